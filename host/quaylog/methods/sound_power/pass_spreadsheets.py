"""Manned passes, or additions, from a spreadsheet whose headings are the survey's keys."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, TypeVar

from quaylog.errors import InputError
from quaylog.methods.sound_power.survey import Addition, MannedPass, SoundPowerSurvey
from quaylog.readers.options import ReadOptions, how_to_map
from quaylog.survey.fields import FileContext
from quaylog.survey.log_files import LogFile
from quaylog.survey.log_reader import read_options
from quaylog.survey.spreadsheet_rows import key_cells, key_columns, refuse_bare_speed, times_by_line, unread_notes
from quaylog.survey.toml_file import validate

if TYPE_CHECKING:
    from quaylog.readers.tables import Heading

Row = TypeVar("Row", MannedPass, Addition)

_WHOLE = ("mmsi", "year_built", "angle_deg")
_OTHER_NAMES = {
    "name": ("vessel", "ship name", "vessel name"),
    "eni": ("eni number",),
    "imo": ("imo number",),
    "ship_class": ("class", "ship type", "type"),
    "wind_m_s": ("wind speed",),
    "precipitation_mm_h": ("rain",),
    "photograph": ("photo",),
    "remark": ("remarks", "comment"),
}
_NOT_COLUMNS = ("cpa_time", "start", "end", "mark", "logs")
_TRUTHS = ("photograph", "reject", "reefers", "daytime")


def read_rows(survey: SoundPowerSurvey, file: LogFile, model: type[Row], notes: list[str]) -> Iterator[tuple[str, Row]]:
    """Each row, after its place for messages."""
    from quaylog.readers.tables import find_sheet, read_times

    options = read_options(survey, file)
    needed = ("distance_m", "speed_km_h") if model is MannedPass else ()

    def score(headings: list["Heading"]) -> int:
        found = _columns(headings, model, options)
        return len(found) if all(key in found for key in needed) else 0

    sheet = find_sheet(file.path, score, options)
    if sheet is None:
        wanted = "cpa_time, distance_m and speed_km_h" if needed else "cpa_time or mmsi, and what is to be added"
        raise InputError(
            f"{file.path}: has no table with the headings {wanted}. For other headings: "
            + how_to_map({"cpa_time": "When", "distance_m" if needed else "source_height_m": "Metres"})
        )
    columns: dict[str, int] = _columns(sheet.headings, model, options)
    timing: tuple[int, ...] = _time_columns(sheet.headings, options)
    if needed and "speed_km_h" not in options.columns:
        refuse_bare_speed(sheet, sheet.headings[columns["speed_km_h"]])
    if needed and not timing:
        raise InputError(f"{sheet.place}: has no column cpa_time, for the time of each closest approach. Add one.")
    notes += unread_notes(file.path, sheet, (*columns.values(), *timing))
    timed = read_times(sheet, timing, options) if timing else None
    notes += timed.notes if timed else ()
    times = times_by_line(survey, timed) if timed else {}
    doubts: list[str] = []
    for rows in sheet.blocks():
        cells = {key: key_cells(rows, at, key, key in _WHOLE, key in _TRUTHS) for key, at in columns.items()}
        doubts = doubts or sheet.code_page_notes(
            each for own in cells.values() for each in own if isinstance(each, str)
        )
        for row, line in enumerate(rows.lines.tolist()):
            given = {key: own[row] for key, own in cells.items() if own[row] is not None}
            if line in times or not timing:
                where = sheet.grid.place(line)
                given |= {"cpa_time": times[line]} if timing else {}
                yield where, validate(model, given, where, FileContext(file.path.parent))
    notes += doubts


def _columns(headings: list["Heading"], model: type[MannedPass | Addition], options: ReadOptions) -> dict[str, int]:
    return key_columns(headings, [key for key in model.model_fields if key not in _NOT_COLUMNS], _OTHER_NAMES, options)


def _time_columns(headings: list["Heading"], options: ReadOptions) -> tuple[int, ...]:
    from quaylog.readers.tables import column_of, time_columns

    own = column_of(headings, options.columns.get("cpa_time", "cpa_time"), "cpa")
    if own is None:
        return time_columns(headings)
    date = column_of(headings, "date")
    return (own,) if date is None else (date, own)
