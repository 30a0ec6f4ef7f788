"""What was measured beside the harbour's truth, as a table and as a plot."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any

from matplotlib.figure import Figure

from quaylog.acoustics.bands import Band, third_octaves
from quaylog.history import LevelHistory
from quaylog.history.overview import Overview
from quaylog.report import plot_style
from quaylog.report.history_plot import Period, draw_history
from quaylog.report.spectrum_plot import draw_spectrum
from quaylog.survey.assessment import Assessment, Cell, Table
from quaylog_sim.demo import scenario
from quaylog_sim.harbour import Truth, true_levels

_PLOTTED_BANDS = third_octaves(20, 16_000)
_NUMBER_COLUMNS = ("Measured", "True", "Difference")


def truth_table(assessment: Assessment) -> Table:
    results = assessment.results
    readings = [(results["backgrounds"][0], "LAeq")]
    readings += [(each, quantity) for each in results["passes"] for quantity in ("LASmax", "LAE")]
    rows: list[list[Cell]] = []
    for period, quantity in readings:
        true_db = getattr(_truth(period), quantity)
        rows.append([period["name"], quantity, period[quantity], true_db, period[quantity] - true_db])
    return Table(
        "Compared with the true levels of the simulation (dB, at the microphone)",
        ("Period", "Level", *_NUMBER_COLUMNS),
        rows,
        note="The true levels come from the simulator's formulas, and do not include the horn.",
        decimals=dict.fromkeys(_NUMBER_COLUMNS, 2),
    )


def truth_figure(assessment: Assessment, history: LevelHistory) -> Figure:
    background, passes = assessment.results["backgrounds"][0], assessment.results["passes"]
    periods = [Period(each["name"], *_span(each)) for each in (background, *passes)]
    periods += [Period("Horn", *_span(horn), excluded=True) for each in passes for horn in each["excluded"]]
    spectra: dict[str, dict[Band, float]] = {}
    for period in (passes[0], background):
        measured_db, true_db = history.between(*_span(period)).spectrum(_PLOTTED_BANDS), _truth(period).band_LZeq
        spectra[f"{period['name']}, LZeq"] = dict(zip(_PLOTTED_BANDS, measured_db, strict=True))
        spectra[f"{period['name']}, true"] = {band: true_db[band] for band in _PLOTTED_BANDS}

    figure, (above, below) = plot_style.new_figure(2)
    figure.suptitle(f"{assessment.title} (simulated sound)", x=0.01, ha="left", fontsize=11, fontweight="bold")
    draw_history(above, Overview(history.in_zone(scenario.ZONE)), periods)
    draw_spectrum(below, spectra)
    return figure


def _span(period: Mapping[str, Any]) -> tuple[datetime, datetime]:
    return datetime.fromisoformat(period["start"]), datetime.fromisoformat(period["end"])


def _truth(period: Mapping[str, Any]) -> Truth:
    return true_levels(scenario.SCENE_WITHOUT_HORN, *map(scenario.seconds_at, _span(period)))
