"""Spreadsheets of periods, one to a row. Their rows follow the periods that the survey file has itself."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar, get_args

import numpy as np

from quaylog.errors import InputError
from quaylog.readers.options import ReadOptions, how_to_give, how_to_map
from quaylog.survey.fields import FileContext
from quaylog.survey.level_columns import LevelColumn, duration_cells, level_cells, level_columns
from quaylog.survey.log_files import LogFile
from quaylog.survey.log_reader import read_options
from quaylog.survey.mistakes import rows_message
from quaylog.survey.sections import Survey
from quaylog.survey.spreadsheet_rows import key_cells, key_columns, refuse_bare_speed, times_by_line, unread_notes
from quaylog.survey.toml_file import validate
from quaylog.survey.typed_period import TYPED_LEVELS, ReadingSurvey, TypedPeriod

if TYPE_CHECKING:
    from quaylog.readers.tables import Heading, Rows, Sheet

S = TypeVar("S", bound=Survey)

_MOST_ERRORS = 1000
_NOT_COLUMNS = ("start", "end", "cpa_time", "logs", "bands", *TYPED_LEVELS)
_OTHER_NAMES = {
    "name": ("space name", "space", "room", "location", "pass", "point", "run", "description"),
    "kind": ("type", "space type", "type of space", "category"),
    "duration_s": ("duration", "measurement duration", "measurement time", "elapsed time", "elapsed", "seconds"),
    "distance_m": ("dist", "cpa distance", "range"),
    "microphone_height_m": ("height", "mic height"),
    "remark": ("remarks", "comment", "comments", "note", "notes"),
    "overload": ("overloaded", "ovl"),
}
_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d)?( ?[ap]m)?", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?:energy |log )?(?:mean|average|avg|total|sum|gemiddeld(?:e)?|totaal|평균)[.:]?", re.IGNORECASE
)
_OTHER_WORDS = {
    "side": dict.fromkeys(("p", "ps", "port side", "portside", "bb"), "port")
    | dict.fromkeys(("sb", "stb", "stbd", "starboard side"), "starboard"),
    "doors": {"closed": "shut"},
}


def with_table_rows(survey: S) -> S:
    """The survey with a period for each row of the spreadsheets that it names."""
    if not isinstance(survey, ReadingSurvey) or not survey.tables:
        return survey
    whole, notes = survey.model_copy(), list[str]()
    files = [(file, periods) for key, periods in survey.tables.items() for file in getattr(survey, key)]
    for file, periods in files:
        model = get_args(type(survey).model_fields[periods].annotation)[0]
        rows = _read_periods(whole, file, model, notes)
        whole = whole.model_copy(update={periods: (*getattr(whole, periods), *rows)})
    tables = tuple(file.path for file, _ in files)
    whole._origin = whole.origin.model_copy(update={"tables": tables, "table_notes": tuple(notes)})
    try:
        whole.check_periods()
    except ValueError as error:
        raise InputError(
            f"{survey.origin.path.name}: {str(error).rstrip('.')}{'.' * (str(error)[-1] != '?')}"
        ) from None
    return whole


def _read_periods(survey: Survey, file: LogFile, model: type[TypedPeriod], notes: list[str]) -> list[TypedPeriod]:
    options = read_options(survey, file)
    sheet = _sheet(file, model, options)
    levels, columns = _levels(sheet, options), _columns(sheet.headings, model, options)
    if "speed_kn" in columns and "speed_kn" not in options.columns:
        refuse_bare_speed(sheet, sheet.headings[columns["speed_kn"]])
    timing = _time_columns(sheet.headings, model, options, taken=columns.get("duration_s"))
    read = {
        *columns.values(),
        *(each.column for each in levels.values()),
        *(at for own in timing.values() for at in own),
    }
    unread = list(unread_notes(file.path, sheet, read))
    notes += [*sheet.notes, *unread]
    times = {key: _times(survey, sheet, own, options, notes) for key, own in timing.items()}
    advice = "".join(f" {each}" for each in unread)

    def periods_of(rows: "Rows") -> Iterator[TypedPeriod]:
        cells = {key: _cells(rows, column, key, model) for key, column in columns.items()}
        notes.extend(sheet.code_page_notes(each for own in cells.values() for each in own if isinstance(each, str)))
        cells |= {name: level_cells(rows, each) for name, each in levels.items()}
        for row, line in enumerate(rows.lines.tolist()):
            given = {key: own[row] for key, own in cells.items() if own[row] is not None}
            given |= {key: own[line] for key, own in times.items() if line in own}
            where = sheet.grid.place(line)
            period = validate(model, given, where, FileContext(file.path.parent))
            if not (period.levels_db or period.start or period.mark or given.get("cpa_time")):
                raise InputError(f"{where}: has no level and no time. Fill it in, or remove the row.")
            period._row, period._unread = where, advice
            yield period

    periods, errors = list[TypedPeriod](), list[tuple[int, str]]()
    for rows in (_without_summaries(block, notes) for block in sheet.blocks()):
        try:
            periods += periods_of(rows)
        except InputError as error:
            errors += list(islice(_errors_by_row(rows, periods_of), _MOST_ERRORS)) or [(0, str(error))]
    if errors:
        message = rows_message(errors, sheet.grid.place)
        raise InputError(message + advice * ("needs" in message))
    if not periods:
        raise InputError(f"{sheet.place}: has headings, but no rows.")
    return periods


def _errors_by_row(rows: "Rows", read: Callable[["Rows"], Iterator[TypedPeriod]]) -> Iterator[tuple[int, str]]:
    for line in rows.lines.tolist():
        try:
            list(read(rows.where(rows.lines == line)))
        except InputError as error:
            yield from ((line, each) for each in str(error).splitlines())


def _sheet(file: LogFile, model: type[TypedPeriod], options: ReadOptions) -> "Sheet":
    from quaylog.readers.tables import find_sheet, time_columns
    from quaylog.readers.tables.turned_sheet import turned_sheets

    def score(headings: list["Heading"]) -> int:
        keys, levels = _columns(headings, model, options), level_columns(headings, options)
        return len(keys) + len(levels) if (levels and keys) or (time_columns(headings) and (levels or keys)) else 0

    def words(sheet: "Sheet") -> int:
        """Figures in a row or a column can look like bands, so those do not say which way a table lies."""
        keys, levels = _columns(sheet.headings, model, options), level_columns(sheet.headings, options)
        return len(keys) + len(levels.keys() & TYPED_LEVELS) if score(sheet.headings) else 0

    sheet = find_sheet(file.path, score, options)
    if not (sheet and "duration_s" in _columns(sheet.headings, model, options) and words(sheet) > 2):
        turned = [each for each in turned_sheets(file.path, options) if words(each) > (words(sheet) if sheet else 0)]
        if len(turned) > 1:
            raise InputError(f"{file.path}: {len(turned)} sheets hold such a table. {how_to_give('sheet', 'Points')}")
        sheet = turned[0] if turned else sheet
    if sheet is None:
        needed = [key for key, field in model.model_fields.items() if field.is_required()]
        raise InputError(
            f"{file.path}: has no table with a row for each reading, under headings such as "
            f"{', '.join([*needed, 'LAeq'])} and duration_s. For other headings: "
            + how_to_map({"LAeq": "Level", "duration_s": "Seconds"})
        )
    return sheet


def _levels(sheet: "Sheet", options: ReadOptions) -> dict[str, LevelColumn]:
    found = level_columns(sheet.headings, options)
    for name, columns in found.items():
        if len(columns) > 1:
            first, second = (sheet.headings[each.column].text for each in columns[:2])
            advice = how_to_map({name: str(columns[0].column + 1)})
            raise InputError(f"{sheet.place}: both {first!r} and {second!r} could hold {name}. {advice}")
    return {name: columns[0] for name, columns in found.items()}


def _columns(headings: list["Heading"], model: type[TypedPeriod], options: ReadOptions) -> dict[str, int]:
    found = key_columns(headings, [key for key in model.model_fields if key not in _NOT_COLUMNS], _OTHER_NAMES, options)
    lengths = [
        at for at, each in enumerate(headings) if each.key in ("time", "t") and each.unit in ("s", "min", "mm:ss")
    ]
    return {"duration_s": lengths[0]} | found if lengths else found


def _cells(rows: "Rows", column: int, key: str, model: type[TypedPeriod]) -> list[Any]:
    if key == "duration_s":
        return duration_cells(rows, column)
    kind = model.model_fields[key].annotation
    cells = key_cells(rows, column, key, whole=key == "mark", truth=bool in (kind, *get_args(kind)))
    words = _OTHER_WORDS.get(key)
    return [cell and words.get(word := _plain(cell), word) for cell in cells] if words else cells


def _plain(word: str) -> str:
    return unicodedata.normalize("NFKC", word).lower().rstrip(".")


def _without_summaries(rows: "Rows", notes: list[str]) -> "Rows":
    """A mean of the other rows would count as one more reading."""
    is_summary = np.array([bool(_SUMMARY.fullmatch(text)) for text in rows.texts(0)])
    notes += (
        f"{rows.grid.path.name}: line {line} is a mean or a total of other rows, and was not read."
        for line in rows.lines[is_summary]
    )
    return rows.where(~is_summary)


def _time_columns(
    headings: list["Heading"], model: type[TypedPeriod], options: ReadOptions, taken: int | None
) -> dict[str, tuple[int, ...]]:
    """The column that is `taken` holds the duration. A date alone is no time."""
    from quaylog.readers.tables import Heading, column_of, mapped_column, time_columns

    headings = [Heading("") if at == taken else each for at, each in enumerate(headings)]
    day = column_of(headings, "date")
    found = {
        "start": time_columns(headings, "start") or time_columns(headings, ""),
        "end": time_columns(headings, "end"),
    }
    for key, names in {"start": ("start", "time"), "end": ("end",), "cpa_time": ("cpa_time",)}.items():
        mapped = next((options.columns[name] for name in names if name in options.columns), None)
        own = mapped_column(headings, mapped) if mapped else column_of(headings, key, "cpa") if "cpa" in key else None
        if own is not None and key in model.model_fields and headings[own].unit != "m":
            found[key] = (own,) if day is None else (day, own)
    return {key: own for key, own in found.items() if own and own != (day,)}


def _times(
    survey: Survey, sheet: "Sheet", columns: tuple[int, ...], options: ReadOptions, notes: list[str]
) -> dict[int, datetime]:
    """A row may have no time. Times with no date are of the day of the calibrator checks, if that is one day."""
    from quaylog.readers.tables import read_times

    sheet = replace(sheet, telling_columns=columns[-1:], notes=(), _kept=None)
    first = next((rows.texts(columns[-1]).iloc[0] for rows in sheet.blocks()), None)
    if first is None:
        return {}
    origin, day = survey.origin, None
    days = {each.time.astimezone(origin.shown_zone or UTC).date() for each in survey.calibration}
    if len(columns) == len(days) == 1 and not options.date and _TIME_OF_DAY.fullmatch(first):
        day = days.pop()
        notes.append(f"{sheet.path.name}: its times have no date, so the day of the calibrator checks ({day}) is used.")
    timed = read_times(sheet, columns, options, own_date=day)
    for rows in (_without_summaries(block, []) for block in sheet.blocks()):
        wrong = np.isin(rows.lines, timed.untimed_lines) | (timed.clock == "relative")
        rows.refuse(columns[-1], wrong, "is not a time. Put a date and time there, or nothing.")
    notes += timed.notes
    if not (origin.shown_zone or origin.has_local_times):
        # These are the survey's first times, so they set its clock.
        clock = {"first_zoned_time": timed.times[0]} if timed.clock == "zoned" else {"has_local_times": True}
        survey._origin = origin.model_copy(update=clock)
    return times_by_line(survey, timed)
