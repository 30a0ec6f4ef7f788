"""Cells of time taken apart: the date as it was spelled, the time of day, and the offset."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from quaylog.readers.tables.dates import EXCEL_EPOCH, dates_by_order
from quaylog.readers.tables.digit_times import Spelling, calendar_spelling, unix_divisor
from quaylog.readers.tables.grid import Cells
from quaylog.readers.tables.rows import Rows
from quaylog.readers.tables.time_parts import joined_parts
from quaylog.readers.time_zones import offset_min

Integers = NDArray[np.int64]

DAY_NS = 86_400 * 10**9
NO_OFFSET = -32768
ELAPSED, UNDATED, ABSOLUTE, NO_TIME = "<elapsed>", "", "1970-01-01", "<none>"
"""What stands for the date of seconds from a start, of a time of day, of a count from 1970, and of no time."""

_TRIED_ROWS = 2000
_CLOCK = r"^(?P<date>|.*?[^\d:])(?P<h>\d\d?):(?P<m>\d\d)(?::(?P<s>\d\d(?:[.,]\d+)?))?\s*(?P<rest>|[^\d:.,].*)$"
_RESPELLINGS = (
    (r"^(\d{8}|\d{4}-\d\d-\d\d)[T_ -]?(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4"),
    (r"^(\d{4})[-_.](\d\d)[-_.](\d\d)[-_.](\d\d)[-_.](\d\d)[-_.](\d\d)", r"\1-\2-\3 \4:\5:\6"),
    (r"(\d)(?:h|時|时|시) ?(\d\d)(?:m|分|분) ?(\d\d)(?:s|秒|초)$", r"\1:\2:\3"),
    (r" kl\.? ", " "),
    (r"^(\d{8})[T_ ]?(\d\d)(\d\d)(\D|$)", r"\1 \2:\3\4"),
    (r"^(\d{8}|\d{4}-\d\d-\d\d)[T_ ](\d\d)(Z?)$", r"\1 \2:00\3"),
    (r"(\d[T_ ]+\d\d?)[.-](\d\d)[.-](\d\d)", r"\1:\2:\3"),
    (r"(\d[T_ ]+\d\d?)[.h](\d\d)$", r"\1:\2"),
    (r"(\d:\d\d:\d\d):(\d{3})$", r"\1.\2"),
)
_REORDERINGS = (
    (r"(오전|오후|上午|下午|午前|午後) ?(\d[\d:.]+)", r"\2 \1"),
    (r"^(\w+ \w+ +\d+) ([\d:]+(?: [A-Z]{3,4})?) (\d{4})$", r"\1 \3 \2"),
    (r"^(.*\d:\d\d(?::\d\d)?(?: [AP]M)?),? (\d{1,4}[-/.]\w+[-/.]\d+)$", r"\2 \1"),
)
_WITH_EXPONENT = re.compile(r"[1-9](?:[.,]([0-9]{1,20}))?[eE]\+?0*(?:[7-9]|1[0-9])")
_SPREADSHEET_DECIMALS = 5
_PERIOD = re.compile(r"(\d\d?:\d\d(?::\d\d)?) ?[-–] ?(\d\d?:\d\d(?::\d\d)?)$")
MINUTES_AND_SECONDS = re.compile(r"(?<![\w:])(?:mm?|min):(?:ss?|sec)\b", re.IGNORECASE)
_PAST_MIDNIGHT = re.compile(r"\d[ T]+(?!0?0:00(:00)?(?![:\d])|12:00(:00)? AM)\d\d?:\d\d")
_HALVES = {"am": 0, "오전": 0, "上午": 0, "午前": 0, "pm": 12, "오후": 12, "下午": 12, "午後": 12}
_ELAPSED_UNITS_S = {"s": 1.0, "sec": 1.0, "seconds": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0}
_NOT_A_TIME = "is not a date and time. Write it like 2026-05-12T09:00:00+02:00."


@dataclass
class Stamps:
    """Row `n` is `clock_ns[n]` after the start of `dates[date_places[n]]`, on a clock `offsets_min[n]` ahead of UTC."""

    dates: list[str]
    date_places: NDArray[np.int32]
    clock_ns: Integers
    offsets_min: NDArray[np.int16]
    first_lines: list[int] = field(default_factory=list)


def digit_spelling(rows: Rows, column: int) -> Spelling | None:
    """The first block settles it for the whole table."""
    return calendar_spelling(_time_texts(rows, column)[:_TRIED_ROWS].to_pylist())


def stamps_of(rows: Rows, columns: tuple[int, ...], spelling: Spelling | None = None, in_parts: bool = False) -> Stamps:
    """`columns` is that of the time, or those of the date and the time of day. `spelling` is that of the last."""
    # A column of dates that holds the time of day too is the whole stamp, whatever stands beside it.
    if len(columns) > 1 and not in_parts and any(map(_PAST_MIDNIGHT.search, rows.distinct(columns[0])[0][:3])):
        columns = columns[:1]
    if in_parts:
        stamps = _of_texts(rows, columns[-1], joined_parts(rows, columns))
    else:
        stamps = _of_column(rows, columns[-1], len(columns) > 1, spelling)
    if len(columns) > 1 and not in_parts:
        texts, places = rows.distinct(columns[0])
        dates = [re.sub(r"[ T]+\d\d?:\d\d.*", "", text) if re.search(r"\d|^$", text) else NO_TIME for text in texts]
        undated = np.array([date == UNDATED for date in stamps.dates])[stamps.date_places]
        stamps.date_places = np.where(undated, len(stamps.dates) + places, stamps.date_places).astype(np.int32)
        stamps.dates += dates
    used, first_rows, places = np.unique(stamps.date_places, return_index=True, return_inverse=True)
    dates = [stamps.dates[place] for place in used]
    for place, date in enumerate(dates):
        if date not in (ELAPSED, UNDATED, NO_TIME) and not dates_by_order(date):
            rows.refuse(columns[0], places == place, _NOT_A_TIME)
    return Stamps(dates, places.astype(np.int32), stamps.clock_ns, stamps.offsets_min, list(rows.lines[first_rows]))


def is_half_of_day(text: str) -> bool:
    """AM and PM may have a column of their own, after that of the time."""
    return text.strip().lower() in _HALVES


def _time_texts(rows: Rows, column: int) -> Cells:
    cells = rows.columns[column]
    if pa.types.is_floating(cells.type) and 1e8 <= abs(pc.max(cells).as_py() or 0) < 2**53:
        # Arrow would write a long number with an exponent.
        with suppress(pa.ArrowException):
            return cells.cast(pa.int64()).cast(pa.string()).fill_null("")
    texts = pc.utf8_trim(rows.cells(column), "'=\"")
    if any(map(_WITH_EXPONENT.fullmatch, texts[:3].to_pylist())):
        return _written_out(rows, column, texts.to_pylist())
    return texts


def _written_out(rows: Rows, column: int, texts: list[str]) -> Cells:
    """2.026051909E+09 may be a calendar spelling, which shows only in its digits."""
    found = [_WITH_EXPONENT.fullmatch(text) for text in texts]
    decimals = [len(each[1] or "") for each in found if each]
    if max(decimals) <= _SPREADSHEET_DECIMALS and len({each[0] for each in found if each}) < len(decimals):
        cause = "has lost its last digits, as in a spreadsheet's narrow column. Save the times with all their digits."
        rows.refuse(column, np.array([bool(each) for each in found]), cause)
    return pa.array(
        [f"{Decimal(text.replace(',', '.')):f}" if each else text for text, each in zip(texts, found, strict=True)]
    )


def _of_column(rows: Rows, column: int, is_clock: bool, spelling: Spelling | None) -> Stamps:
    if pa.types.is_timestamp(rows.columns[column].type):
        return _of_moments(rows, column)
    texts = _time_texts(rows, column)
    if spelling:
        return _of_texts(rows, column, pc.replace_substring_regex(texts, spelling.pattern, spelling.replacement))
    if len(texts) and texts[0].as_py().startswith("("):
        texts = pc.utf8_trim(texts, "()")
    if column + 1 < len(rows.columns) and len(texts) and is_half_of_day(str(rows.columns[column + 1][0])):
        texts = pc.binary_join_element_wise(texts, rows.cells(column + 1), " ")
    if _are_periods(texts[:2].to_pylist()):
        texts = pc.replace_substring_regex(texts, _PERIOD.pattern, r"\1")
    if MINUTES_AND_SECONDS.search(rows.headings[column].text):
        texts = pc.replace_substring_regex(texts, r"^(\d):", r"0\1:")
        texts = pc.replace_substring_regex(texts, r"^(\d\d:\d\d(?:[.,]\d+)?)$", r"0:\1")
    if not pc.any(pc.match_substring(texts, ":")).as_py():
        numeric = pc.match_substring_regex(texts, r"^-?\d+([.,]\d+)?([eE][-+]?\d+)?$")
        compact = pc.match_substring_regex(texts, r"^(19|20)\d{6}(\d{4}|\d{6})?$")
        only_numbers = pc.all(pc.equal(numeric, pc.match_substring_regex(texts, r"\d"))).as_py()
        if only_numbers and not pc.any(compact).as_py():
            numbers = pc.replace_substring(pc.if_else(numeric, texts, "nan"), ",", ".").cast(pa.float64())
            return _of_numbers(rows, column, np.array(numbers), is_clock)
        if is_clock:
            texts = pc.replace_substring_regex(texts, r"^(\d\d?)\.(\d\d)\.(\d\d)", r"\1:\2:\3")
    return _of_texts(rows, column, texts)


def _are_periods(texts: list[str]) -> bool:
    """In "09:00-10:00", the second time is an end and no offset if the next row's differs as its start does."""
    found = [each for text in texts if (each := _PERIOD.search(text))]
    return len(found) == 2 and found[0][2] != found[1][2] and "T" not in texts[0][-13:]


def _of_moments(rows: Rows, column: int) -> Stamps:
    times = pd.DatetimeIndex(rows.columns[column].to_pandas())
    rows.refuse(column, np.asarray((times.year < 1900) | (times.year > 2200)), _NOT_A_TIME)
    times = times.as_unit("ns")
    wall_ns = times.tz_localize(None).asi8
    offsets = np.full(len(times), NO_OFFSET) if times.tz is None else (wall_ns - times.asi8) // (60 * 10**9)
    return Stamps([ABSOLUTE, NO_TIME], times.isna().astype(np.int32), wall_ns, offsets.astype(np.int16))


def _of_numbers(rows: Rows, column: int, numbers: NDArray[np.float64], is_clock: bool) -> Stamps:
    """A part of a day, seconds from a start, an Excel serial, or a Unix time in s, ms, µs or ns."""
    missing, heading = np.isnan(numbers), rows.headings[column]
    first = 0.0 if missing.all() else numbers[~missing][0]
    numbers = np.where(missing, first, numbers).clip(-1e30, 1e30)
    unit_s = _ELAPSED_UNITS_S.get(heading.unit, 1.0 if re.match("elapsed|sec|times$", heading.key) else None)
    date, offset = ABSOLUTE, NO_OFFSET
    # A counter of milliseconds passes 1e8 on its second day.
    if first >= (1e11 if heading.unit == "ms" else 1e8):
        seconds, offset = numbers / unix_divisor(first), 0
        wrong = ~((seconds > 1e8) & (seconds < 7e9))
    elif unit_s:
        date, seconds = ELAPSED, numbers * unit_s
        wrong = (seconds < 0) | (seconds > 1e8)
    elif is_clock and first < 1e4:
        date, seconds, wrong = UNDATED, _seconds_of_days(numbers), (numbers < 0) | (numbers > 1)
    else:
        seconds = _seconds_of_days(numbers) + (EXCEL_EPOCH - pd.Timestamp(0).date()).days * 86_400
        # Seconds since midnight are as large as serials, but are rounder than any that hold a time of day.
        are_round = "dat" not in heading.key and len(numbers) > 1 and (np.round(numbers, 3) == numbers).all()
        wrong = (seconds < 0) | (seconds > 7e9) | are_round
    # Beside a date, 103000 is more likely half past ten, and a long number is a date.
    advice = "" if is_clock or first > 1e7 or heading.key == "day" else " If it counts seconds, add (s) to its heading."
    rows.refuse(column, wrong & ~missing, _NOT_A_TIME + advice)
    clock_ns = np.round(np.where(wrong, 0, seconds) * 1e6).astype(np.int64) * 1000
    return Stamps([date, NO_TIME], missing.astype(np.int32), clock_ns, np.full(len(numbers), offset, np.int16))


def _seconds_of_days(days: NDArray[np.float64]) -> NDArray[np.float64]:
    """The roundest times that the decimals allow: 46154.37501 is 09:00:01."""
    places = next((count for count in range(4, 9) if (np.round(days, count) == days).all()), 9)
    seconds, allowance_s = days * 86_400, 43_201 / 10**places
    for unit_s in (60, 1, 0.1):
        if (np.abs((rounded := np.round(seconds / unit_s) * unit_s) - seconds) <= allowance_s).all():
            return rounded
    return np.round(seconds, 3)


def _of_texts(rows: Rows, column: int, texts: Cells) -> Stamps:
    has_digit = pc.match_substring_regex(texts, r"\d")
    texts = pc.if_else(has_digit, texts, f"{NO_TIME} 0:00")
    parts = pc.extract_regex(texts, _CLOCK)
    if parts.null_count:
        for pattern, replacement in (*_RESPELLINGS, *_REORDERINGS):
            texts = pc.if_else(parts.is_null(), pc.replace_substring_regex(texts, pattern, replacement), texts)
        # A spreadsheet shows midnight as the date alone.
        texts = pc.replace_substring_regex(texts, "^([^:]*)$", r"\1 0:00")
    elif re.search("|".join(pattern for pattern, _ in _REORDERINGS), texts[0].as_py()):
        for pattern, replacement in _REORDERINGS:
            texts = pc.replace_substring_regex(texts, pattern, replacement)
        parts = None
    if parts is None or parts.null_count:
        parts = pc.extract_regex(texts, _CLOCK)
    rows.refuse(column, np.array(parts.is_null()), _NOT_A_TIME)
    hours, minutes = (np.array(parts.field(name).cast(pa.int64())) for name in "hm")
    padded = pc.utf8_rpad(pc.replace_substring(parts.field("s"), ",", "."), 1, "0")
    seconds = np.array(padded.cast(pa.float64()))
    halves, offsets = _suffixes(rows, column, parts.field("rest"))
    wrong = (minutes > 59) | (seconds >= 61) | (hours * 3600 + minutes + seconds > 86_400)
    rows.refuse(column, wrong | ((halves >= 0) & (hours > 12)), _NOT_A_TIME)
    hours = np.where(halves >= 0, hours % 12 + halves, hours)
    clock_ns = (hours * 60 + minutes) * 60 * 10**9 + np.round(seconds * 1e9).astype(np.int64)
    dates = parts.field("date").dictionary_encode()
    spelled = [re.sub(r"(?<![a-z])[Tt]$|[\s,_-]+$", "", date) for date in dates.dictionary.to_pylist()]
    heading = rows.headings[column]
    if heading.key.startswith("elapsed") or MINUTES_AND_SECONDS.search(heading.text):
        spelled = [date or ELAPSED for date in spelled]
    return Stamps(spelled, np.array(dates.indices, np.int32), clock_ns, offsets)


def _suffixes(rows: Rows, column: int, rests: Cells) -> tuple[Integers, NDArray[np.int16]]:
    """The hours that AM or PM adds, or -1; and the offset."""
    encoded = rests.dictionary_encode()
    places, found = np.array(encoded.indices), []
    for place, rest in enumerate(encoded.dictionary.to_pylist()):
        # Java and JavaScript write the zone's name after its offset.
        rest = re.sub(r"(?<=\d\d)\s*(\[.*\]|\(.*\))$", "", rest.lower().strip())
        rest = re.sub(r"^(uhr|uur|h)$", "", re.sub(r"^([ap])\.\s?m\.?", r"\1m", rest))
        half = _HALVES.get(rest[:2], -1)
        zone = rest[2:].strip() if half >= 0 else rest
        try:
            found.append((half, offset_min(zone) if zone else NO_OFFSET))
        except ValueError:
            rows.refuse(column, places == place, "does not end in a known time zone. Write an offset, such as +02:00.")
    halves, offsets = np.array(found, np.int64).T
    return halves[places], offsets.astype(np.int16)[places]
