"""The columns of a spreadsheet that hold the levels and the duration of each reading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from quaylog.acoustics.weightings import band_weightings_db
from quaylog.readers.options import ReadOptions
from quaylog.survey.spreadsheet_rows import numbers_or_none
from quaylog.survey.typed_period import TYPED_LEVELS

if TYPE_CHECKING:
    from quaylog.readers.tables import Heading, Rows

_EXPOSURE = re.compile(r"(?:lae|lea|lax|a?sela?|soundexposurelevel)(?:db|dba)?")
_SECONDS = {
    **dict.fromkeys(("s", "sec", "secs", "seconds"), 1.0),
    **dict.fromkeys(("min", "minutes"), 60.0),
    "h": 3600.0,
}
# A workbook stores a typed 1:22 as 1 h 22 min. Long durations that are all whole minutes may have come about so.
_LONGEST_UNDOUBTED_S = 600
_HOURS_FOR_MINUTES = "is stored as hours and minutes, but may mean minutes and seconds. Give the duration in seconds."
_ON_A_CLOCK = re.compile(r"(?:(\d{1,2}):)?(\d{1,3}):([0-5]\d(?:[.,]\d+)?)")


@dataclass(frozen=True)
class LevelColumn:
    """`weighting_db` is taken off a band whose heading says that it is weighted."""

    column: int
    weighting_db: float = 0.0


def level_columns(headings: Sequence["Heading"], options: ReadOptions) -> dict[str, list[LevelColumn]]:
    """By the name of a level, or "LZeq_63" for a band: every column that could hold it. A column map settles that."""
    from quaylog.readers.meters.heading_meanings import UNSTATED, meaning_of
    from quaylog.readers.tables import mapped_column

    mapped = {name: mapped_column(headings, given) for name, given in options.columns.items()}
    found: dict[str, list[LevelColumn]] = {}
    for column, heading in enumerate(headings):
        meaning, name, weighting_db = meaning_of(heading.text), None, 0.0
        if _EXPOSURE.fullmatch(heading.key) and heading.unit not in ("c", "z", "dbc", "dbz"):
            name = "LAE"
        elif meaning and meaning.band and meaning.kind in ("eq", UNSTATED):
            name, curve = meaning.band.column(), meaning.weighting or options.weighting
            if curve in ("A", "C"):
                weighting_db = float(band_weightings_db("A" if curve == "A" else "C", [meaning.band])[0])
        elif meaning and not meaning.band:
            kind = "eq" if meaning.kind == UNSTATED else meaning.kind
            name = next(
                (each for each in TYPED_LEVELS if each == f"L{meaning.weighting or options.weighting}{kind}"), None
            )
        if name and column not in mapped.values():
            found.setdefault(name, []).append(LevelColumn(column, weighting_db))
    for name, own in mapped.items():
        if own is not None and (name in TYPED_LEVELS or name.startswith("LZeq_")):
            found[name] = [LevelColumn(own)]
    return found


def level_cells(rows: "Rows", own: LevelColumn) -> list[float | None]:
    from quaylog.readers.meters.heading_meanings import UNITS

    return numbers_or_none((rows.numbers(own.column, UNITS, ignoring_heading=True) - own.weighting_db).tolist())


def duration_cells(rows: "Rows", column: int) -> list[float | None]:
    """A number in the unit of the cell or the heading, or else in seconds; or as a meter shows it, 1:22 or 0:01:22."""
    clocks = [_ON_A_CLOCK.fullmatch(text) for text in rows.texts(column)]
    plain = np.array([clock is None for clock in clocks])
    seconds = np.array(
        [
            3600 * int(each[1] or 0) + 60 * int(each[2]) + float(each[3].replace(",", ".")) if each else 0.0
            for each in clocks
        ]
    )
    with_hours = np.array([bool(clock and clock[1]) for clock in clocks])
    if plain.any():
        unit = rows.headings[column].unit
        numbers = rows.where(plain).numbers(column, _SECONDS, ignoring_heading=":" in unit)
        # A workbook holds 0:01:22 as a part of a day.
        in_days = (numbers < 1) & bool(rows.grid.name and unit not in _SECONDS)
        seconds[plain] = np.where(in_days, (numbers * 86_400).round(1), numbers)
        with_hours[plain] = in_days
    if rows.grid.name and not (seconds[with_hours] % 60).any():
        rows.refuse(column, with_hours & (seconds > _LONGEST_UNDOUBTED_S), _HOURS_FOR_MINUTES)
    return numbers_or_none(seconds.tolist())
