"""The quantities of the weather: their units, their possible values, and the time that a row stands for."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from quaylog.errors import Doubt, InputError
from quaylog.readers.doubts import as_choices
from quaylog.readers.options import CHOICES, ReadOptions
from quaylog.readers.tables import Rows, Sheet, Timed
from quaylog.readers.tables.headings import key_of
from quaylog.traffic.ais.tracks import Floats
from quaylog.traffic.table_times import require_zone, unix_times
from quaylog.units import KNOT_M_S


@dataclass(frozen=True)
class _Quantity:
    """`words` matches the letters of a heading before its unit. The first of the `units` is Quaylog's."""

    key: str
    words: str
    units: dict[str, float]
    lowest: float
    highest: float


_MEAN = "(?:mean|avg|average)?"
QUANTITIES = {
    "wind_m_s": _Quantity(
        "wind_m_s",
        f"{_MEAN}(?:wind(?:speed|spd|snelheid|geschwindigkeit)?|ws|wspd){_MEAN}",
        dict.fromkeys(("m/s", "mps", "ms-1", "ms−1", "m/sec"), 1.0)
        | dict.fromkeys(("km/h", "kph", "km/u"), 1 / 3.6)
        | dict.fromkeys(("mph", "mp/h"), 0.44704)
        | dict.fromkeys(("kn", "kt", "kts", "knots"), KNOT_M_S),
        0,
        75,
    ),
    "wind_from_deg": _Quantity(
        "wind_direction_deg",
        "wind(?:dir|direction|from|richting|richtung)|direction|wd|wdir",
        {"°": 1, "deg": 1, "degrees": 1},
        0,
        360,
    ),
    "precipitation_mm_h": _Quantity(
        "precipitation_mm_h",
        "(?:precipitation|precip|rain|rainfall|neerslag|niederschlag|regen)(?:rate|intensity)?",
        {"mm/h": 1, "mm/hr": 1, "in/h": 25.4, "in/hr": 25.4, "mm": 1, "in": 25.4, "inch": 25.4},
        0,
        500,
    ),
    "temperature_c": _Quantity(
        "temperature_c",
        "(?:air|outdoor|outside|luft)?temp(?:erature|eratuur|eratur)?(?:out)?",
        {"°c": 1, "c": 1, "degc": 1, "°f": 1, "f": 1, "degf": 1},
        -70,
        70,
    ),
}
AMOUNTS, _FAHRENHEIT = ("mm", "in", "inch"), ("°f", "f", "degf")
_POINTS = ("N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE", "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW")
# O is east in German and Dutch but west in French and Spanish, so the heading must show the language.
_LETTERS = {"richtung": str.maketrans("O", "E"), "richting": str.maketrans("OZ", "ES")}
_WORDS = {"wind_m_s": ("(?i)^calm$", "0"), "wind_from_deg": ("(?i)^(calm|vrb|var|variable)$", "")}
_HOUR_S = 3600
_LONE_ROW_S = 600
# A gauge tips at each 0.2 mm, so a shorter time without a tip does not show that it rains under 1 mm/h.
_GAUGE_WINDOW_S = 1200


def row_times_s(timed: Timed, notes: list[str]) -> Floats:
    if not len(require_zone(timed).times):
        raise InputError(f"{timed.sheet.place}: holds no weather below its header. Check that the file is whole.")
    notes += timed.notes
    return unix_times(timed.times)


def plausible_values(name: str, values: Floats, sheet: Sheet, notes: list[str]) -> Floats:
    """Markers such as -999, and whatever else no weather can be, become unknown."""
    quantity = QUANTITIES[name]
    impossible = (values < quantity.lowest) | (values > quantity.highest)
    if impossible.any():
        notes.append(
            f"{sheet.path.name}: impossible values of {quantity.key}, such as {values[impossible][0]:g}, "
            f"are taken as unknown: {impossible.sum()}."
        )
    return np.where(impossible, np.nan, values)


def stated_unit(name: str, sheet: Sheet, column: int, options: ReadOptions) -> str:
    """In the heading's brackets, at the end of its words, in the first cells or in the options; or else ""."""
    quantity, heading = QUANTITIES[name], sheet.headings[column]
    if heading.unit:
        return heading.unit
    for unit in quantity.units:
        if key_of(unit) and re.fullmatch(f"(?:{quantity.words}){key_of(unit)}", heading.key):
            return unit
    suffixes = (re.sub(r"^[-+−\d.,]*|\s", "", row[column].lower()) for row in sheet.first_rows)
    given = options.wind_unit if name == "wind_m_s" else None
    return next((suffix for suffix in suffixes if suffix in quantity.units), given or "")


def settle_missing_unit(
    name: str, sheet: Sheet, column: int, values: Floats, edges_s: tuple[Floats, Floats], notes: list[str]
) -> None:
    """A column that names no unit is in Quaylog's own, unless another is as likely. Zeros need no unit."""
    text, quantity = sheet.headings[column].text, QUANTITIES[name]
    if name != "wind_from_deg" and np.nan_to_num(values).any():
        if name == "wind_m_s":
            units = CHOICES["wind_unit"]
            raise InputError(
                f"{sheet.place}: {text!a} does not say its unit. End its heading in one, like [km/h], or in the "
                f"survey give wind_unit beside the file's path, as one of: {', '.join(units)}.",
                [Doubt(sheet.path, "wind_unit", f"In which unit is {text}?", as_choices(units))],
            )
        is_hourly = np.median(edges_s[1] - edges_s[0]) == _HOUR_S
        if name == "precipitation_mm_h" and not is_hourly and not re.search("(?i)rate|intensity", text):
            raise InputError(
                f"{sheet.place}: {text!a} may be a rate, or the amount in each row. End its heading in [mm/h] or [mm]."
            )
        notes.append(f"{sheet.path.name}: {text!a} has no unit, and was read as {quantity.key}.")


@np.errstate(over="ignore")
def values_of(name: str, rows: Rows, column: int, unit: str) -> Floats:
    units = QUANTITIES[name].units
    if name == "wind_from_deg":
        texts, places = rows.distinct(column)
        letters = next((each for word, each in _LETTERS.items() if word in rows.headings[column].key), {})
        points = [text.upper().translate(letters) for text in texts]
        if any(point in _POINTS for point in points):
            return np.array([22.5 * _POINTS.index(point) if point in _POINTS else np.nan for point in points])[places]
    if name in _WORDS:
        columns = list(rows.columns)
        columns[column] = pc.replace_substring_regex(rows.cells(column), *_WORDS[name])
        rows = replace(rows, columns=columns)
    if rows.headings[column].unit:
        values = rows.numbers(column, units)
    else:
        # The rows' own reading scales cells that carry a unit, and the bare ones must be scaled alike.
        factor = units.get(unit, 1)
        values = rows.numbers(column, {each: own / factor for each, own in units.items()}) * factor
    return (values - 32) / 1.8 if unit in _FAHRENHEIT else values


def intervals(times_s: Floats, at_end: bool, step_s: float | None = None) -> tuple[Floats, Floats]:
    """A row lasts until the next. Before a gap and at the end it lasts the usual step, and never over an hour.

    With `at_end`, it reaches back from its time in the same way.
    """
    if at_end:
        return -intervals(-times_s, False, step_s)[1], times_s
    if step_s:
        return times_s, times_s + step_s
    distinct_s, places = np.unique(times_s, return_inverse=True)
    steps_s = np.diff(distinct_s)
    usual_s = np.sort(steps_s)[(len(steps_s) - 1) // 2] if len(steps_s) else _LONE_ROW_S
    durations_s = np.append(np.where(steps_s <= 1.5 * usual_s, steps_s, usual_s), usual_s)
    return times_s, times_s + np.minimum(durations_s, _HOUR_S)[places]


def rates_mm_h(starts_s: Floats, ends_s: Floats, amounts_mm: Floats) -> Floats:
    """The amount round each row, over the time round it that was gauged."""
    _, rows = np.unique(starts_s, return_index=True)
    known = ~np.isnan(amounts_mm[rows])
    middles_s = (starts_s + ends_s) / 2
    first, stop = np.searchsorted(middles_s[rows], [middles_s - _GAUGE_WINDOW_S / 2, middles_s + _GAUGE_WINDOW_S / 2])
    fallen_mm, gauged_s = (
        np.append(0, np.cumsum(np.where(known, each[rows], 0))) for each in (amounts_mm, ends_s - starts_s)
    )
    rates = (fallen_mm[stop] - fallen_mm[first]) * _HOUR_S / np.maximum(gauged_s[stop] - gauged_s[first], 1e-9)
    return np.where(np.isnan(amounts_mm), np.nan, rates)
