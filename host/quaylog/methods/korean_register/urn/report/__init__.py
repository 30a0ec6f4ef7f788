"""The URN report of the Korean Register's guidance, in the order of chapter 1, 202.1(2)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.narrow_band import LEAST_PROMINENCE_DB
from quaylog.methods.korean_register.background import band_ranges
from quaylog.methods.korean_register.report_blocks import GUIDANCE, course_sketch
from quaylog.methods.korean_register.runs import WINDOW_DEG
from quaylog.methods.korean_register.urn import tables
from quaylog.methods.korean_register.urn.assessment import TITLE
from quaylog.methods.korean_register.urn.levels import depths_m
from quaylog.methods.korean_register.urn.report import particulars, pictures
from quaylog.methods.korean_register.urn.report.measurement_plan import SEQUENCE, plan
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.methods.korean_register.urn.tones import mean_density
from quaylog.methods.korean_register.urn.trial import BACKGROUND, Trial
from quaylog.report.document import Block, Fact, Facts, Heading, Paragraph
from quaylog.report.survey_blocks import site_facts, time_histories, weather_facts
from quaylog.survey.assessment import Assessment, Cell, Table
from quaylog.survey.checks import pass_is_withheld

__all__ = ["PLAN_TITLE", "first_page", "plan", "sections"]

PLAN_TITLE = TITLE
_OF_THE_SEA_STATE = ("Wind speed", "Wind direction", "Precipitation", "Sea state")
_FIRST_PLOT_IN = 2.1
_BLANK = "\n" + "_" * 45


def first_page(survey: UrnSurvey, trial: Trial, assessment: Assessment) -> Iterator[Block]:
    """There is room for one plot, so it is of the mode with the least margin."""
    modes = assessment.results["modes"]

    def least_margin_db(mode: str) -> float:
        return min((each for each in modes[mode]["margin_db"].values() if each is not None), default=math.inf)

    mode = min(modes, key=least_margin_db)
    picture = pictures.against_limit(mode, modes[mode], _FIRST_PLOT_IN)
    yield replace(picture, caption=picture.caption + " This mode has the least margin." * (len(modes) > 1))


def sections(survey: UrnSurvey, trial: Trial, assessment: Assessment) -> Iterator[Block]:
    yield Heading("Introduction")
    limits = "its criteria"
    if any(survey.setting(mode).curve for mode in survey.measured_modes):
        limits = "the limits below"
    purpose = (
        f"The ship's underwater radiated noise was measured according to chapter 3 of the {GUIDANCE}, and compared "
        f"with {limits}."
    )
    yield Paragraph(survey.report.purpose or purpose)
    yield Facts(particulars.ship_facts(survey).facts, "Ship, propulsion and propellers")
    yield particulars.limit_facts(survey, survey.measured_modes)
    yield from _measurement(survey, trial, assessment)
    yield from _processing(survey, assessment)
    yield from _analysis(assessment)
    yield from _narrow_band(trial, assessment)
    yield Heading("Summary")
    yield summary(assessment)


def _tables(assessment: Assessment, kind: str, mode: str = "") -> list[Table]:
    opening = f"{kind}, {mode} mode" if mode else kind
    return [table for table in assessment.tables if table.title.startswith(opening)]


def _measurement(survey: UrnSurvey, trial: Trial, assessment: Assessment) -> Iterator[Block]:
    yield Heading("Underwater noise measurement")
    yield Heading("Test period and site", 2)
    yield Facts([*site_facts(survey, assessment)[1:], *particulars.sea_facts(survey)])
    weather = [fact for fact in weather_facts(survey) if fact.label in _OF_THE_SEA_STATE or not fact.missing]
    yield Facts([*weather, Fact("Monitoring", survey.monitoring)], "Weather and other measurements")
    yield Heading("Instrumentation", 2)
    first = {line: next(each for each in trial.passages if each.line == line) for line in survey.line_numbers}
    yield pictures.deployment_sketch(
        survey, {n: (each.distance_m, depths_m(survey, n).tolist()) for n, each in first.items()}
    )
    yield from particulars.hydrophone_blocks(survey)
    yield particulars.system_facts(survey, sorted({rate_hz for heard in trial.heard for rate_hz in heard.rates_hz}))
    yield from _calibration(survey, trial)
    yield Heading("Protocol, course and runs", 2)
    if moving := next((each for each in trial.passages if each.course), None):
        yield Paragraph(f"Chapter 3, 304 sets the following test sequence. {SEQUENCE}")
        caption = f"The course in run {moving.run + 1}. The nominal distance is {survey.vessel.nominal_distance_m:g} m."
        yield course_sketch(round(moving.distance_m), WINDOW_DEG, survey.vessel.ends_m, "Hydrophones", caption)
    yield from _tables(assessment, tables.RUNS)
    yield from (
        particulars.operation_facts(survey, mode, survey.setting(mode).speed_kn) for mode in survey.measured_modes
    )
    yield _backgrounds(assessment)
    remarks = {f"Run {n}": (each.name, each.remark) for n, each in enumerate(survey.runs, 1)}
    remarks |= {f"Background {n}": (each.name, each.remark) for n, each in enumerate(survey.background, 1)}
    yield Facts([Fact(label, ": ".join(filter(None, texts))) for label, texts in remarks.items()], "Remarks")
    yield Heading("Data sheet", 2)
    deviations = Fact("Deviations from the plan", survey.report.deviations, "report.deviations")
    signature = [Fact("Surveyor's signature", _BLANK), Fact("Date", _BLANK)]
    yield Facts([deviations, *particulars.participant_facts(survey), *signature])


def _calibration(survey: UrnSurvey, trial: Trial) -> Iterator[Block]:
    scales = [
        Fact(
            f"Hydrophone {number}",
            f"{chain.full_scale_db:.1f} dB re 1 µPa{f' at {chain.at_hz:g} Hz' * bool(chain.curve)}, from {chain.basis}",
        )
        for number, heard in enumerate(trial.heard, 1)
        if (chain := heard.chain)
    ]
    yield Facts(scales, "Peak level at digital full scale")
    log = trial.heard[0].history
    rows: list[list[Cell]] = [
        [
            log.stamp(each.time)[:19].replace("T", " "),
            f"H{each.hydrophone}" if each.hydrophone else "all",
            each.level_db,
            each.nominal_db,
        ]
        for each in sorted(survey.calibration, key=lambda each: each.time)
    ]
    if rows:
        yield Table("Calibration checks on site (dB re 1 µPa)", ("Time", "Hydrophone", "Reading", "Calibrator"), rows)


def _backgrounds(assessment: Assessment) -> Table:
    rows: list[list[Cell]] = [
        [each.label, each.clock_time(each.start), each.clock_time(each.end), each.kept.duration_s, each.leq("LZeq")]
        for each in assessment.measurements
        if each.label.startswith("Background")
    ]
    columns = ("Period", "From", "To", "Measured (s)", "All bands (dB re 1 µPa)")
    return Table("Background measurements at hydrophone 1", columns, rows)


def _processing(survey: UrnSurvey, assessment: Assessment) -> Iterator[Block]:
    modes, propagation = assessment.results["modes"], assessment.results["propagation"]
    yield Heading("Data processing")
    yield particulars.procedure_facts(survey)
    yield Heading("Data quality", 2)
    yield Paragraph(
        "The time histories below are those of hydrophone 1. The section Checks gives the findings on overload, "
        "gaps and other sounds for all hydrophones."
    )
    yield from time_histories(assessment.measurements)
    yield particulars.uncertainty_method(survey)
    yield from _tables(assessment, tables.UNCERTAINTY)
    yield Heading("Background noise adjustments", 2)
    for mode, results in modes.items():
        yield pictures.over_background(mode, results)
        yield from _tables(assessment, tables.BACKGROUNDS, mode)
    yield Heading("Distance adjustments", 2)
    yield Facts(_loss_facts(survey, assessment))
    if "sound_speed_profile" in propagation:
        yield pictures.sound_speed(propagation["sound_speed_profile"], survey.conditions.water_depth_m or 0)
    yield from _tables(assessment, tables.FIT)
    for mode, results in modes.items():
        yield pictures.loss_picture(mode, results)
        yield from _tables(assessment, tables.LOSSES, mode)


def _loss_facts(survey: UrnSurvey, assessment: Assessment) -> list[Fact]:
    found = assessment.results["propagation"]
    seabed = found.get("seabed") and "{:.0f} m/s, {:.0f} kg/m³, {:.2f} dB per wavelength".format(
        *found["seabed"].values()
    )
    water = "salinity_psu" in found and f"{found['water_temperature_c']:.1f} °C, salinity {found['salinity_psu']:.1f}"
    return [
        Fact("Method", particulars.LOSSES[survey.propagation.way]),
        *(
            Fact(f"Source depth in {mode} mode", each["source_depth_m"], unit="m")
            for mode, each in assessment.results["modes"].items()
        ),
        Fact("Spreading factor X", found.get("spreading")),
        Fact("Speed of sound", found.get("sound_speed_m_s"), unit="m/s"),
        Fact("Seabed", seabed),
        Fact("Water properties for absorption", water or None),
        Fact("Depth of the test source", survey.propagation.measured_source_depth_m, unit="m"),
    ]


def _analysis(assessment: Assessment) -> Iterator[Block]:
    yield Heading("Decidecade band analysis")
    for mode, results in assessment.results["modes"].items():
        yield Heading(f"Each hydrophone and each run, {mode} mode", 2)
        yield pictures.by_hydrophone(mode, results)
        yield from _tables(assessment, tables.BY_HYDROPHONE, mode)
        yield Heading(f"All hydrophones and all runs, {mode} mode", 2)
        yield pictures.by_run(mode, results)
        yield from _tables(assessment, tables.BY_RUN, mode)
        yield Heading(f"Radiated noise level of ISO 17208-1, {mode} mode", 2)
        yield Paragraph(tables.RADIATED_MEANING)
        yield pictures.both_quantities(mode, results)
        yield from _tables(assessment, tables.RADIATED_BY_RUN, mode)
        yield Heading(f"Verification against the criteria, {mode} mode", 2)
        yield pictures.against_limit(mode, results)
        yield from _tables(assessment, tables.VERIFICATION, mode)


def _narrow_band(trial: Trial, assessment: Assessment) -> Iterator[Block]:
    yield Heading("Narrow-band analysis")
    for mode, results in assessment.results["modes"].items():
        if (density := mean_density(trial, mode)) is None:
            yield Paragraph(
                f"No narrow-band analysis was made for {mode} mode, because only band levels were supplied."
            )
            continue
        yield pictures.narrow_band(mode, density, mean_density(trial, BACKGROUND), results["narrow_band"]["tones"])
        yield from _tables(assessment, tables.TONES, mode)
        if not results["narrow_band"]["tones"]:
            yield Paragraph(f"No tone is {LEAST_PROMINENCE_DB} dB or more above the surrounding noise in {mode} mode.")


def summary(assessment: Assessment) -> Facts:
    invalid, withheld = assessment.validity == "invalid", pass_is_withheld(assessment.checks)
    outcomes = [_outcome(mode, results, invalid, withheld) for mode, results in assessment.results["modes"].items()]
    return Facts([*outcomes, _notation(assessment)])


def _outcome(mode: str, results: Mapping[str, Any], invalid: bool, withheld: bool) -> Fact:
    if results["met"] and invalid:
        outcome = "would be met if the measurement were valid"
    elif results["met"]:
        outcome = "is not shown to be met" if withheld else "is met"
    else:
        surely_above = set(results["exceeded_bands"]) - set(results["low_margin_bands"])
        outcome = "is not met" if surely_above and not invalid else "is not shown to be met"
    if results["limit_quantity"] == "L_RN":
        sentences = [f"The limit on L_RN from {results['limit_name']} {outcome}. Such a limit earns no notation."]
    elif results["limit_overridden"]:
        sentences = [f"The survey's own curve {outcome}."]
        if not results["table_met"]:
            sentences.append(f"Table 3.1 is not shown to be met, so {results['grade']} is not earned.")
    else:
        sentences = [f"The limit for {results['grade']} {outcome}."]
    bands = [Band.nearest(float(label)) for label in results["L_URN"]]
    for key, words in (
        ("exceeded_bands", "The level is above the limit at"),
        ("uncovered_bands", "No level was obtained at"),
        ("low_margin_bands", "Because of the background, the level is an upper bound at"),
    ):
        if results[key]:
            sentences.append(f"{words} {band_ranges(bands, np.isin(list(results['L_URN']), results[key]))}.")
    return Fact(f"{mode.capitalize()} mode", " ".join(sentences))


def _notation(assessment: Assessment) -> Fact:
    if assessment.validity == "invalid":
        return Fact("Notation", "No notation is earned, because the measurement is invalid.")
    if pass_is_withheld(assessment.checks):
        return Fact("Notation", "No notation is earned, because the checks show that a limit may be exceeded.")
    notation = assessment.results["notation"]
    if not notation:
        return Fact("Notation", "No notation is earned.")
    return Fact("Notation", f"The levels meet the criteria for {notation}. The notation is assigned by the Society.")
