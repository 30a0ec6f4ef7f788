"""The sea trial from end to end: its files, its survey, and its result beside the truth."""

from collections.abc import Callable
from dataclasses import asdict
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from string import Template

from matplotlib.figure import Figure

from quaylog.acoustics.bands import Band
from quaylog.history.levels import WATER_UPA
from quaylog.methods.documents import report_document
from quaylog.methods.survey_file import assess_file
from quaylog.report import plot_style
from quaylog.report.pdf import write_pdf
from quaylog.report.spectrum_plot import draw_spectrum
from quaylog.survey.assessment import Assessment, Cell, Table
from quaylog_sim.demo.folder import LOGS, PLOT, REPORT, SURVEY, staging_folder
from quaylog_sim.sea import scenario
from quaylog_sim.sea.recorder import write_audio, write_track
from quaylog_sim.sea.scenario import Trial

_RECORDING_SHARE, _READING_SHARE = 0.6, 0.25


def can_model() -> bool:
    return find_spec("pyram") is not None


def run_sea_trial(folder: Path, trial: Trial, progress: Callable[[float, str], None]) -> Assessment:
    """Leave the survey, its audio and track, a plot and the report in `folder`."""
    with staging_folder(folder) as scratch:
        loss = "modelled" if can_model() else "simple"
        survey = write_trial(scratch, trial, loss, lambda done: progress(_RECORDING_SHARE * done, "Recording"))
        assessed = assess_file(survey, lambda done: progress(_RECORDING_SHARE + _READING_SHARE * done, "Assessing"))
        write_pdf(report_document(assessed), scratch / REPORT)
        plot_style.save_figure(_truth_figure(assessed.assessment), scratch / PLOT)
    return assessed.assessment


def write_trial(folder: Path, trial: Trial, loss: str, progress: Callable[[float], None] | None = None) -> Path:
    """Gives the path of the survey."""
    (folder / LOGS).mkdir()
    write_audio(trial, folder / LOGS, progress)
    write_track(trial, folder / LOGS / "ship.nmea")
    (folder / SURVEY).write_text(_survey_text(trial, loss), encoding="utf-8")
    return folder / SURVEY


def _survey_text(trial: Trial, loss: str) -> str:
    head = Template((files(__package__) / "survey_template.toml").read_text(encoding="utf-8")).substitute(
        asdict(scenario.SEA),
        loss=loss,
        length_m=scenario.LENGTH_M,
        aft_draught_m=scenario.AFT_DRAUGHT_M,
        centre_m=scenario.CENTRE_FROM_STERN_M,
        antenna_m=scenario.ANTENNA_FROM_STERN_M,
        latitude=scenario.LATITUDE,
        longitude=scenario.LONGITUDE,
        speed_kn=scenario.SPEED_KN,
    )
    hydrophones = (
        f"[[hydrophone]]\nchannel = {number}\ndepth_m = {depth_m}\nsensitivity_db = {sensitivity_db}\n"
        f"gain_db = {scenario.GAIN_DB}\nfull_scale_v = {scenario.FULL_SCALE_V}\nfrequency_range_hz = [5, 120000]\n"
        'sensitivity_uncertainty_db = 1.0\nmodel = "Simulated"\ncertificate_date = 2026-01-15\n'
        for number, (depth_m, sensitivity_db) in enumerate(
            zip(scenario.DEPTHS_M, scenario.SENSITIVITIES_DB, strict=True), 1
        )
    )
    backgrounds = (
        f"[[background]]\nstart = {_stamp(start_s + 2)}\nend = {_stamp(start_s + trial.background_s)}\n"
        for start_s in trial.background_starts_s
    )
    runs = (f'[[run]]\nmode = "normal"\ncpa_time = {_stamp(leg.closest_s)}\n' for leg in trial.legs)
    return "\n".join([head, *hydrophones, *backgrounds, *runs])


def _stamp(seconds: int) -> str:
    return scenario.time_at(seconds).isoformat()


def measured_db(assessment: Assessment) -> dict[Band, float]:
    levels = assessment.results["modes"]["normal"]["L_URN"]
    return {Band.nearest(float(label)): level_db for label, level_db in levels.items() if level_db is not None}


def errors_db(assessment: Assessment) -> dict[Band, float]:
    return {band: level_db - scenario.true_level_db(band) for band, level_db in measured_db(assessment).items()}


def truth_table(assessment: Assessment) -> Table:
    errors = errors_db(assessment)
    worst = max(errors, key=lambda band: abs(errors[band]))
    rows: list[list[Cell]] = [
        [band.label, level_db, scenario.true_level_db(band), errors[band]]
        for band, level_db in measured_db(assessment).items()
        if band.number % 5 == 0 or band == worst
    ]
    note = f"The largest difference in any band is {errors[worst]:+.1f} dB, at {worst.label} Hz."
    return Table(
        "Compared with the true levels of the simulation (dB re 1 µPa at 1 m)",
        ("Band (Hz)", "Measured", "True", "Difference"),
        rows,
        note,
    )


def _truth_figure(assessment: Assessment) -> Figure:
    measured = measured_db(assessment)
    figure, [axes] = plot_style.new_figure(1, 4)
    figure.suptitle(f"{assessment.title} (simulated sound)", x=0.01, ha="left", fontsize=11, fontweight="bold")
    draw_spectrum(
        axes, {"L_URN": measured, "True": {band: scenario.true_level_db(band) for band in measured}}, WATER_UPA
    )
    axes.set_ylabel("Level (dB re 1 µPa at 1 m)")
    return figure
