"""Levels by hour or by day, as JSON and as tables."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timezone
from itertools import compress
from statistics import fmean
from typing import Any

from quaylog.history.metadata import Flag
from quaylog.history.periods import (
    FULL_COVERAGE,
    LEAST_COVERAGE,
    PARTS,
    ROW_PERCENTILES,
    PeriodLevels,
    PeriodTotals,
    overall_coverages,
)
from quaylog.history.summary import PERCENTILES
from quaylog.survey.assessment import Cell, Marked, Table
from quaylog.wording import first_of

COVERAGE = "Coverage (%)"
DAY_RULE = (
    "A day runs from 07:00 to 07:00: day to 19:00, evening to 23:00, then night. Lden adds 5 dB to the evening and "
    "10 dB to the night. A part of the day has no level, and the day no Lden, if less than half of it was measured."
)
_DOUBTS = {
    Flag.OVERLOAD: "Overloaded at times, so the levels are too low",
    Flag.CLOCK_UNSET: "The logger's clock was not set",
    Flag.CLOCK_IN_DOUBT: "The logger's clock may be wrong",
}
_MOST_NAMED = 10


def period_json(period: PeriodLevels) -> dict[str, Any]:
    return {
        "start": period.start.isoformat(),
        "end": period.end.isoformat(),
        **{name: None if level_db is None else round(level_db, 3) for name, level_db in period.levels.items()},
        "coverage": period.coverage,
        **{f"coverage_{PARTS[name][0]}": share for name, share in period.part_coverages.items()},
        "enough_data": period.has_enough_data,
        "note": period.note,
        "flags": period.flags.names,
    }


def full_table(periods: Sequence[PeriodLevels], totals: PeriodTotals, origin: str | None) -> Table:
    """For a file: a column for each key of the JSON, and the `origin` of a level table."""
    rows: list[dict[str, Any]] = [period_json(period) | {"origin": origin} for period in periods]
    for row in rows:
        row |= {"enough_data": "yes" if row["enough_data"] else "no", "flags": " ".join(row["flags"])}
    decimals = {name: 3 for name in rows[0] if name.startswith("coverage")}
    return Table(f"Levels by {totals.by}", list(rows[0]), [list(row.values()) for row in rows], decimals=decimals)


def short_table(periods: Sequence[PeriodLevels], totals: PeriodTotals) -> Table:
    """For people: the chief levels, without those that the input cannot give."""

    def given(*names: str) -> list[str]:
        return [name for name in names if any(period.levels[name] is not None for period in periods)]

    is_daily = totals.by == "day"
    names = given("LAeq") or given("LCeq", "LZeq")
    names += [*PARTS, "Lden"] if is_daily else given("LASmax", "LAFmax", "LCpeak")
    percentiles = given(*PERCENTILES) or given(*ROW_PERCENTILES)
    names += percentiles[::2] if is_daily else percentiles
    changes_offset = len({period.start.utcoffset() for period in periods}) > 1
    rows: list[list[Cell]] = [
        [
            _label(period.start, is_daily, changes_offset),
            *(_cell(period, name) for name in names),
            _percent(period.coverage),
        ]
        for period in periods
    ]
    if is_daily and len(periods) > 1:
        overall, coverages = totals.overall(), overall_coverages(periods)
        cells = [_marked(overall[name], coverages[name]) if name in overall else "" for name in names]
        rows.append(["All days", *cells, _percent(fmean(period.coverage for period in periods))])
    columns = [totals.by.capitalize(), *names, COVERAGE]
    notes = [*_remarks(periods, [str(row[0]) for row in rows]), *[DAY_RULE] * is_daily]
    if any(isinstance(cell, Marked) for row in rows for cell in row):
        notes.append("* More than a tenth of this period was not measured.")
    if set(percentiles) & set(ROW_PERCENTILES):
        notes.append(f"The percentiles are those of LAeq in rows of {totals.step_s:g} s, not of LAF.")
    return Table(f"Levels by {totals.by}, dB", columns, rows, " ".join(notes))


def zone_advice(totals: PeriodTotals, how_to_name_zone: str) -> str:
    """`how_to_name_zone` is the start of a sentence: "Give --timezone Europe/Oslo". Empty if a zone is named."""
    lacks_zone = totals.clock == "local" or (totals.clock == "zoned" and totals.zone.utcoffset(None) is not None)
    return f"{how_to_name_zone}, or the zone that applies, to follow the local time." * lacks_zone


def period_notes(totals: PeriodTotals, how_to_name_zone: str = "") -> Iterator[str]:
    """They hold the `zone_advice` only if `how_to_name_zone` is given."""
    advice = f" {zone_advice(totals, how_to_name_zone)}" if how_to_name_zone else ""
    if totals.clock == "local":
        yield f"The times have no zone, so hours and days follow the meter's own clock.{advice}"
    elif totals.clock == "zoned" and (offset := totals.zone.utcoffset(None)) is not None:
        name = timezone(offset).tzname(None)
        yield f"Hours and days follow {name} throughout, with no change to or from summer time.{advice}"
    if totals.by == "day" and totals.overall()["Lden"] is not None:
        coverages = overall_coverages(totals.periods())
        if short := [
            f"{_percent(coverages[n])} % of the {PARTS[n][0]}s" for n in PARTS if coverages[n] < LEAST_COVERAGE
        ]:
            yield f"The Lden over all days rests on only {', '.join(short)}, and may not represent the whole time."
    if totals.dead_s:
        yield f"{totals.dead_s:.6g} s with a dead microphone or a paused meter count as not measured in these periods."
    if totals.has_split_rows:
        yield "A row that spans a full hour is shared between the two hours by time. Its maxima count in both."


def _label(start: datetime, is_daily: bool, with_offset: bool) -> str:
    if is_daily:
        return start.date().isoformat()
    return (start if with_offset else start.replace(tzinfo=None)).isoformat(" ", "minutes")


def _cell(period: PeriodLevels, name: str) -> Cell:
    return _marked(period.levels[name], period.part_coverages.get(name, period.lowest_coverage))


def _percent(share: float) -> int:
    return int(100 * share + 1e-6)


def _marked(level_db: float | None, coverage: float) -> Cell:
    return Marked(level_db) if level_db is not None and coverage < FULL_COVERAGE else level_db


def _remarks(periods: Sequence[PeriodLevels], labels: Sequence[str]) -> Iterator[str]:
    concerned = {"Too little data": [not period.has_enough_data for period in periods]}
    concerned |= {words: [flag in period.flags for period in periods] for flag, words in _DOUBTS.items()}
    for words, which in concerned.items():
        if named := list(compress(labels, which)):
            yield f"{words}: {first_of(named, _MOST_NAMED)}."
