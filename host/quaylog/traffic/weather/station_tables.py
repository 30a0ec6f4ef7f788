"""Weather in a table of a user's own, or from a weather station at the site."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from quaylog.errors import InputError
from quaylog.readers.options import ReadOptions, how_to_map
from quaylog.readers.tables import Heading, Sheet, find_sheet, find_sheets, mapped_column, read_times, time_columns
from quaylog.readers.tables.headings import key_of
from quaylog.readers.tables.time_content import time_candidates
from quaylog.traffic.ais.tracks import Floats
from quaylog.traffic.table_times import check_mapped, stamp_columns
from quaylog.traffic.weather import quantities
from quaylog.traffic.weather.quantities import QUANTITIES
from quaylog.traffic.weather.series import Records, Source

_EXTREME = re.compile(r"(?i)[(\[,] ?(gust|max|min|peak|high|low)")


def find_weather_table(path: Path, options: ReadOptions) -> Sheet | None:
    def score(headings: list[Heading]) -> int:
        return len(_columns(headings, options)) if stamp_columns(headings, options) else 0

    def without_time(headings: list[Heading]) -> int:
        found = _columns(headings, options)
        return len(found) if found.keys() & {"wind_m_s", "precipitation_mm_h"} else 0

    if sheet := find_sheet(path, score, options):
        return sheet
    sheets = [sheet for sheet in find_sheets(path, without_time, options) if len(time_candidates(sheet)) == 1]
    return sheets[0] if len(sheets) == 1 else None


def read_weather_table(sheet: Sheet, options: ReadOptions, notes: list[str]) -> list[Records]:
    """A row's time is the start of its interval, unless its heading or `options.stamps` says that it is the end."""
    check_mapped(sheet, (quantity.key for quantity in QUANTITIES.values()), options)
    when, columns = stamp_columns(sheet.headings, options), _columns(sheet.headings, options)
    if not when:
        [when] = time_candidates(sheet)
        notes.append(f"{sheet.path.name}: the time is taken from column {when[-1] + 1}, which holds dates or times.")
    timed = read_times(sheet, when, replace(options, progress=None))
    times_s = quantities.row_times_s(timed, notes)
    at_end = options.stamps == "end" or (not options.stamps and when == time_columns(sheet.headings, "end"))
    edges_s = quantities.intervals(times_s, at_end)
    notes += _unread(sheet, columns, when)
    records = []
    for name, (column, *others) in columns.items():
        _settle_column(name, sheet, column, others, notes)
        unit = quantities.stated_unit(name, sheet, column, options)
        values = np.concatenate([quantities.values_of(name, rows, column, unit) for rows, _ in timed.blocks()])
        values = quantities.plausible_values(name, values, sheet, notes)
        if not unit and name == "wind_m_s" and name in options.columns:
            notes.append(f"{sheet.path.name}: its wind has no unit, and was read in m/s. If not, give wind_unit.")
        elif not unit:
            quantities.settle_missing_unit(name, sheet, column, values, edges_s, notes)
        if name == "wind_m_s" and _disagree(times_s, values):
            notes.append(
                f"{sheet.path.name}: rows of one time differ in wind, and are averaged. Are they all from one station?"
            )
        if unit in quantities.AMOUNTS:
            values = quantities.rates_mm_h(*edges_s, values)
        records.append(Records(name, Source.TABLE, *edges_s, values))
    return records


def weather_columns(sheet: Sheet, options: ReadOptions) -> dict[str, int]:
    return {name: places[0] for name, places in _columns(sheet.headings, options).items()}


def _columns(headings: Sequence[Heading], options: ReadOptions) -> dict[str, list[int]]:
    """The columns that could hold each quantity. Those in a unit of another, such as "Wind (°)", are a last resort."""
    columns = {}
    for name, quantity in QUANTITIES.items():
        if quantity.key in options.columns:
            mapped = mapped_column(headings, options.columns[quantity.key])
            found = [] if mapped is None else [mapped]
        else:
            pattern = re.compile(f"(?:{quantity.words})(?:{'|'.join(map(key_of, quantity.units))})?")
            found = [
                place
                for place, heading in enumerate(headings)
                if pattern.fullmatch(heading.key) and not _EXTREME.search(heading.text)
            ]
            found = [place for place in found if headings[place].unit in ("", *quantity.units)] or found
        if found:
            columns[name] = found
    return columns


def _settle_column(name: str, sheet: Sheet, column: int, others: list[int], notes: list[str]) -> None:
    """The wind decides whether a pass counts, so its column is never guessed."""
    if not others:
        return
    key, texts = QUANTITIES[name].key, [sheet.headings[place].text for place in (column, *others)]
    doubt = f"has more than one column for {key}: {', '.join(map(ascii, texts))}."
    if name == "wind_m_s":
        raise InputError(f"{sheet.place}: {doubt} {how_to_map({key: str(column + 1)})}")
    notes.append(f"{sheet.path.name}: {doubt} The first is read.")


def _unread(sheet: Sheet, columns: dict[str, list[int]], when: tuple[int, ...]) -> list[str]:
    read = {*when, *(place for places in columns.values() for place in places)}
    texts = [each.text[:40] for place, each in enumerate(sheet.headings) if each.text and place not in read]
    lacking = [QUANTITIES[name].key for name in ("wind_m_s", "precipitation_mm_h") if name not in columns]
    if not (texts and lacking):
        return []
    return [
        f"{sheet.path.name}: no column is known as {' or '.join(lacking)}. Is it among "
        f"{', '.join(map(ascii, texts[:8]))}? {how_to_map({lacking[0]: 'HEADING'})}"
        + " Give wind_unit there too, unless the heading names the unit."
        * (lacking[0] == "wind_m_s")
    ]


def _disagree(times_s: Floats, values: Floats) -> bool:
    order = np.argsort(times_s, kind="stable")
    return bool(((np.diff(times_s[order]) == 0) & (np.abs(np.diff(values[order])) > 0)).any())
