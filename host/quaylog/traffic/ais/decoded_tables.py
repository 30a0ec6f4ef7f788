"""AIS that is already decoded: the tables of the Danish Maritime Authority and of MarineCadastre, and their like."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.readers.options import ReadOptions
from quaylog.readers.tables import Heading, Rows, Sheet, column_of, find_sheet, mapped_column, read_times
from quaylog.traffic.ais.position_reports import REPORT
from quaylog.traffic.ais.reception import Reception
from quaylog.traffic.ais.tracks import Floats
from quaylog.traffic.ais.vessels import eni_number, hull_dimensions, imo_number
from quaylog.traffic.table_times import check_mapped, require_zone, stamp_columns, unix_times
from quaylog.units import KNOT_M_S

_NAMES = {
    "mmsi": ("mmsi",),
    "latitude": ("latitude", "lat"),
    "longitude": ("longitude", "lon", "long"),
    "speed_kn": ("sog", "speed over ground", "speed_kn"),
    "course_deg": ("cog", "course over ground", "course"),
    "heading_deg": ("heading", "true heading"),
    "station": ("type of mobile", "transceiver class", "transceiver"),
    "name": ("name", "vessel name", "ship name"),
    "imo": ("imo",),
    "eni": ("eni",),
    "ship_type": ("ship type", "vessel type"),
    "length_m": ("length",),
    "beam_m": ("width", "beam"),
    "draught_m": ("draught", "draft"),
    **{
        letter: (letter, f"size {letter}", f"dimension to {side}", f"to {side}")
        for letter, side in zip("abcd", ("bow", "stern", "port", "starboard"), strict=True)
    },
}
_DEGREES = dict.fromkeys(("°", "deg", "degrees"), 1.0)
_METRES = {"m": 1.0, "ft": 0.3048}
_UNITS = {
    "speed_kn": dict.fromkeys(("kn", "kt", "kts", "knots"), 1.0) | {"m/s": 1 / KNOT_M_S, "km/h": 1 / 1.852},
    **dict.fromkeys(("latitude", "longitude", "course_deg", "heading_deg"), _DEGREES),
    **dict.fromkeys(("length_m", "beam_m", "draught_m", *"abcd"), _METRES),
}
_SIZES = ("length_m", "beam_m", "draught_m")
# The Danish tables give the type of ship in words. These are their codes in ITU-R M.1371.
_SHIP_TYPES = {
    "wig": 20, "fishing": 30, "towing": 31, "towing long/wide": 32, "dredging": 33, "diving": 34, "military": 35,
    "sailing": 36, "pleasure": 37, "hsc": 40, "pilot": 50, "sar": 51, "tug": 52, "port tender": 53,
    "anti-pollution": 54, "law enforcement": 55, "medical": 58, "passenger": 60, "cargo": 70, "tanker": 80, "other": 90,
}  # fmt: skip
_NO_VESSEL = "(?i)base station|aton|sar airborne|search and rescue|man overboard|emergency"
# A national file lists thousands of vessels. Static data is kept for those that come this near.
_STATIC_WITHIN_M = 20_000


def find_ais_table(path: Path, options: ReadOptions) -> Sheet | None:
    def score(headings: list[Heading]) -> int:
        found = _columns(headings, options)
        timed = stamp_columns(headings, options)
        return len(found) if timed and {"mmsi", "latitude", "longitude"} <= found.keys() else 0

    return find_sheet(path, score, options)


def read_ais_table(sheet: Sheet, reception: Reception, options: ReadOptions) -> list[str]:
    """Add a table to the reception, and give any notes on it. Both publishers' times are in UTC."""
    check_mapped(sheet, _NAMES, options)
    danish = sheet.column("type of mobile") is not None
    published = danish or sheet.column("BaseDateTime") is not None
    order = options.date_order or ("dmy" if danish else None)
    own = replace(options, date_order=order, progress=None)
    timed = require_zone(read_times(sheet, stamp_columns(sheet.headings, options), own, UTC if published else None))
    columns = _columns(sheet.headings, options)
    reception.tally.untimed += len(timed.untimed_lines)
    reception.tally.messages += len(timed.untimed_lines) + len(timed.times)
    notes: list[str] = []
    for rows, times in timed.blocks(options.progress):
        times_s = unix_times(times)
        for time_s in pd.Series(times_s).groupby(times_s // 60).agg(["min", "max"]).to_numpy().ravel().tolist():
            reception.hear(time_s)
        afloat = ~_texts(rows, columns, "station").str.match(_NO_VESSEL).to_numpy(bool)
        if afloat.any():
            _receive(rows.where(afloat), times_s[afloat], columns, reception)
        if not notes and "name" in columns and sheet.grid.is_code_page_guessed:
            notes = sheet.code_page_notes(rows.distinct(columns["name"])[0])
    return notes if len(timed.times) else [f"{sheet.path.name}: holds no AIS below its header."]


def _columns(headings: Sequence[Heading], options: ReadOptions) -> dict[str, int]:
    found = {
        key: mapped_column(headings, options.columns[key]) if key in options.columns else column_of(headings, *names)
        for key, names in _NAMES.items()
    }
    return {key: column for key, column in found.items() if column is not None}


def _numbers(rows: Rows, columns: dict[str, int], key: str) -> Floats:
    if key not in columns:
        return np.full(len(rows), np.nan)
    numbers = rows.numbers(columns[key], _UNITS.get(key), thousands=key == "mmsi")
    return np.where(np.abs(numbers) < 2**31, numbers, np.nan)


def _texts(rows: Rows, columns: dict[str, int], key: str) -> pd.Series:
    return rows.texts(columns[key]) if key in columns else pd.Series([""] * len(rows), dtype=str)


def _receive(rows: Rows, times_s: Floats, columns: dict[str, int], reception: Reception) -> None:
    reports = np.zeros(len(rows), REPORT)
    reports["time_s"] = times_s
    mmsi = _numbers(rows, columns, "mmsi")
    named = (mmsi > 0) & (mmsi < 2**30)
    reception.tally.broken += int((~named).sum())
    reports["mmsi"] = np.where(named, mmsi, 0)
    for key in ("latitude", "longitude", "speed_kn", "course_deg", "heading_deg"):
        reports[key] = _numbers(rows, columns, key)
    reports["class_b"] = _texts(rows, columns, "station").str.fullmatch("(?i)(class )?b").to_numpy(bool)
    reception.add_reports(reports)
    distances_m = np.hypot(*reception.site.offset_m(reports["latitude"], reports["longitude"]))
    near = named & np.isin(reports["mmsi"], reports["mmsi"][distances_m < _STATIC_WITHIN_M])
    if near.any():
        _add_static(rows.where(near), reports[near], columns, reception)


def _add_static(rows: Rows, reports: NDArray[Any], columns: dict[str, int], reception: Reception) -> None:
    said = {key: _texts(rows, columns, key).to_numpy() for key in ("name", "imo", "eni", "ship_type")}
    said |= {key: np.nan_to_num(_numbers(rows, columns, key)).clip(0) for key in (*_SIZES, *"abcd")}
    table = pd.DataFrame({"mmsi": reports["mmsi"], "hour": reports["time_s"] // 3600, **said})
    spans = table.assign(time_s=reports["time_s"]).groupby(list(table))["time_s"].agg(["min", "max"]).reset_index()
    for row in spans.to_dict("records"):
        for edge in ("min", "max"):
            reception.fleet.add(row["mmsi"], row[edge], _facts(row))


def _facts(row: dict[str, Any]) -> dict[str, Any]:
    imo, code = (re.fullmatch(r"(?i)(?:imo ?)?([0-9]{1,9})(?:[.,]0*)?", row[key]) for key in ("imo", "ship_type"))
    sizes = {key: row[key] for key in _SIZES if row[key]}
    return {
        "name": row["name"] or None,
        "imo": imo_number(int(imo[1])) if imo else None,
        "eni": eni_number(row["eni"]),
        "ship_type": (int(code[1]) or None) if code else _SHIP_TYPES.get(row["ship_type"].lower()),
        **hull_dimensions(*(row[side] for side in "abcd")),
        **sizes,
    }
