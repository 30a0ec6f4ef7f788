"""The rows of a spreadsheet as entries of a survey. Its headings are the survey's keys, as people write them."""

import math
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Any

from quaylog.errors import InputError
from quaylog.readers.options import ReadOptions
from quaylog.survey.sections import Survey
from quaylog.units import KNOT_M_S

if TYPE_CHECKING:
    from quaylog.readers.tables import Heading, Rows, Sheet, Timed

_METRES = {"m": 1.0, "ft": 0.3048}
_KNOT_KM_H = 3.6 * KNOT_M_S
_KM_H = {"km/h": 1.0, "kmh": 1.0, "kph": 1.0, "m/s": 3.6, **dict.fromkeys(("kn", "kt", "kts", "knots"), _KNOT_KM_H)}
# By the ending of a key: the units in which its column may come.
_UNITS = {
    "_m": _METRES,
    "_km_h": _KM_H,
    "_kn": {unit: factor / _KNOT_KM_H for unit, factor in _KM_H.items()},
    "_m_s": {unit: factor / 3.6 for unit, factor in _KM_H.items()},
    "_mm_h": {"mm/h": 1.0},
    "_deg": dict.fromkeys(("°", "deg", "degrees"), 1.0),
    "_c": dict.fromkeys(("°c", "c", "degc"), 1.0),
    "_t": {"t": 1.0},
    "_tonnage": {"gt": 1.0},
    "_db": dict.fromkeys(("db", "dba", "db(a)", "a"), 1.0),
}
_NOTHING = ("", "-", "–", "?", "n/a", "na", "nan", "unknown")
ANSWERS = dict.fromkeys(("yes", "y", "true", "x"), True) | dict.fromkeys(("no", "n", "false", "0"), False)


def key_columns(
    headings: Sequence["Heading"], keys: Sequence[str], other_names: Mapping[str, Sequence[str]], options: ReadOptions
) -> dict[str, int]:
    """The column of each key that has one. A heading may lack the key's unit, or have it in brackets."""
    from quaylog.readers.tables import column_of

    found = {}
    for key in keys:
        bare = key.removesuffix(_ending(key) or "")
        names = [options.columns[key]] if key in options.columns else [key, bare, *other_names.get(key, ())]
        column = int(names[0]) - 1 if names[0].isdigit() else column_of(headings, *names)
        if column is not None and 0 <= column < len(headings):
            found[key] = column
    return found


def refuse_bare_speed(sheet: "Sheet", heading: "Heading") -> None:
    """Knots taken for km/h would double a window, and nothing would show it."""
    if heading.key == "speed" and not heading.unit:
        raise InputError(
            f'{sheet.place}: {heading.text!r} does not say its unit. Use the heading "Speed (km/h)" or "Speed (kn)".'
        )


def unread_notes(path: Path, sheet: "Sheet", read: Collection[int]) -> Iterator[str]:
    if unread := [heading.text for at, heading in enumerate(sheet.headings) if heading.text and at not in read]:
        yield f"{path.name}: these columns were not read: {', '.join(unread[:12])}{' …' * (len(unread) > 12)}."


def times_by_line(survey: Survey, timed: "Timed") -> dict[int, datetime]:
    """The time of each row that has one."""
    origin = survey.origin
    if len(timed.times) and (timed.clock == "zoned") == origin.has_local_times:
        raise InputError(
            f"{timed.sheet.place}: its times cannot be compared with the survey's, as only one has a time zone. "
            f'Add timezone = "Europe/Amsterdam", or the zone that applies, at the top of {origin.path.name}.'
        )
    return {
        line: time
        for rows, times in timed.blocks()
        for line, time in zip(rows.lines.tolist(), times.to_pydatetime(), strict=True)
    }


def _ending(key: str) -> str | None:
    return next((ending for ending in _UNITS if key.endswith(ending)), None)


def numbers_or_none(numbers: Sequence[float]) -> list[float | None]:
    return [None if math.isnan(number) else number for number in numbers]


def key_cells(rows: "Rows", column: int, key: str, whole: bool = False, truth: bool = False) -> list[Any]:
    """Numbers in the key's unit, or text; None where a cell is empty. A key may take a `whole` number or a `truth`."""
    ending = _ending(key)
    if ending or whole:
        numbers = rows.numbers(column, _UNITS.get(ending or ""), thousands=ending in ("_t", "_tonnage")).tolist()
        return [int(n) if whole and n is not None and n.is_integer() else n for n in numbers_or_none(numbers)]
    texts = [None if text.lower() in _NOTHING else text for text in rows.texts(column)]
    if key in ("eni", "imo"):
        return [text and re.sub(r"^'|[.,]0+$", "", text) for text in texts]
    return [text and ANSWERS.get(text.lower(), text) for text in texts] if truth else texts
