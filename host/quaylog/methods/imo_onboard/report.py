"""The report of a survey of noise on board."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from quaylog.acoustics.bands import Band
from quaylog.methods.imo_onboard.arrangement import marked_arrangements
from quaylog.methods.imo_onboard.exposure_tables import CREW, SHARES
from quaylog.methods.imo_onboard.first_page import first_page
from quaylog.methods.imo_onboard.notices import NOTICES
from quaylog.methods.imo_onboard.particulars import particulars
from quaylog.methods.imo_onboard.spaces import titled
from quaylog.methods.imo_onboard.survey import OnboardSurvey
from quaylog.methods.imo_onboard.tables import ALL_SPACES, OCTAVE_LEVELS, shortened
from quaylog.report import plot_style as style
from quaylog.report.document import Block, Heading, Picture
from quaylog.report.spectrum_plot import draw_spectrum
from quaylog.report.survey_blocks import (
    PAGE_WIDTH_IN,
    time_histories,
)
from quaylog.survey.assessment import Assessment, Table
from quaylog.survey.checks import decimals_to_tell_apart
from quaylog.survey.logs import Logs

__all__ = ["appendices", "first_page", "sections"]

Numbered = Sequence[tuple[int, dict[str, Any]]]

_MOST_BARS = 55
_BAR_IN = 0.15
_LONGEST_NAME = 28
_OF_HEARING = (CREW, SHARES, NOTICES)


def sections(survey: OnboardSurvey, logs: Logs, assessment: Assessment) -> Iterator[Block]:
    spaces = [
        (number, each | {"label": _label(number, titled(shortened(each["name"], _LONGEST_NAME), given))})
        for each in assessment.results["spaces"]
        for number, given in [(each["number"], survey.spaces[each["number"] - 1])]
    ]
    titles = [table.title for table in assessment.tables]
    after_verdicts = titles.index(ALL_SPACES) + 1
    yield Heading("Results")
    yield from assessment.tables[:after_verdicts]
    yield from _margins([(number, each) for number, each in spaces if each["verdict"]])
    if of_hearing := [table for table in assessment.tables if table.title in _OF_HEARING]:
        yield Heading("Exposure and hearing protection")
        yield from of_hearing
    if pictures := list(marked_arrangements(survey, assessment.results["spaces"])):
        yield Heading("Measuring points")
        yield from pictures
    yield Heading("Measurements")
    for table in (table for table in assessment.tables[after_verdicts:] if table.title not in _OF_HEARING):
        yield table
        if table.title == OCTAVE_LEVELS:
            yield from _spectra(spaces)
    yield from _remarks(survey, spaces)
    yield Heading("Ship, trial and instruments")
    yield from particulars(survey, logs, assessment)


def appendices(assessment: Assessment) -> Iterator[Block]:
    if pictures := list(time_histories(assessment.measurements)):
        yield Heading("Time histories")
        yield from pictures


def _label(number: int, name: str) -> str:
    return name if name == f"Space {number}" else f"{name} (no. {number})"


def _margins(spaces: Numbered) -> Iterator[Picture]:
    """On as few pages as will hold them, each with the same scale."""
    if not spaces:
        return
    margins_db = [each["margin_db"] for _, each in spaces]
    reach_db = (min(*margins_db, 0) - 2, max(*margins_db, 0) + 2)
    size = math.ceil(len(spaces) / math.ceil(len(spaces) / _MOST_BARS))
    for first in range(0, len(spaces), size):
        yield _margin_bars(spaces[first : first + size], reach_db)


def _margin_bars(spaces: Numbered, reach_db: tuple[float, float]) -> Picture:
    figure, [axes] = style.new_figure(1, 0.3 + _BAR_IN * len(spaces), PAGE_WIDTH_IN)
    colours = [style.ALERT if each["verdict"] == "fail" else style.INK for _, each in spaces]
    margins_db = [each["margin_db"] for _, each in spaces]
    bars = axes.barh(range(len(spaces)), margins_db, 0.65, color=colours)
    labels = [f"{each:z.{decimals_to_tell_apart(each, [0], fewest=1)}f}" for each in margins_db]
    axes.bar_label(bars, labels, padding=2, fontsize=style.FONT_PT - 2)
    axes.set_yticks(
        range(len(spaces)), [style.plot_text(each["label"]) for _, each in spaces], fontsize=style.FONT_PT - 2
    )
    axes.axvline(0, color="black", linewidth=0.8)
    axes.grid(axis="y", visible=False)
    room_db = 0.03 * (reach_db[1] - reach_db[0])
    axes.set(xlim=(reach_db[0] - room_db, reach_db[1] + room_db), ylim=(len(spaces) - 0.4, -0.6))
    axes.set_xlabel("Margin below the limit (dB)")
    return Picture(
        figure, "The limit minus LAeq in each space. A bar to the left of zero shows a space over its limit."
    )


def _spectra(spaces: Numbered) -> Iterator[Picture]:
    judged = [(number, each) for number, each in spaces if each["verdict"] and each["octaves"]]
    worst = sorted(judged, key=lambda pair: pair[1]["margin_db"])[: len(style.SERIES)]
    if not worst:
        return
    lines = {
        each["label"]: {Band.nearest(float(band)): level for band, level in each["octaves"].items()}
        for _, each in worst
    }
    figure, [axes] = style.new_figure(1, 2.6, PAGE_WIDTH_IN)
    draw_spectrum(axes, lines, bars=len(lines))
    yield Picture(figure, "Unweighted octave-band levels in the spaces with the least margin.")


def _remarks(survey: OnboardSurvey, spaces: Numbered) -> Iterator[Table]:
    rows = []
    for number, each in spaces:
        excluded = [
            f"The time from {one['start'][11:19]} to {one['end'][11:19]} is excluded: {one['reason'].rstrip('.')}."
            for one in each["excluded"]
        ]
        if said := " ".join(filter(None, [*excluded, survey.spaces[number - 1].remark])):
            rows.append([number, each["name"], said])
    if rows:
        yield Table("Exclusions and remarks", ("No.", "Space", "Remark"), rows)
