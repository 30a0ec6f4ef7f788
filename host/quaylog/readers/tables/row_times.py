"""The times of a whole table. They are read first, since its last row may settle how its first is meant."""

import datetime as dt
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.errors import Doubt, InputError
from quaylog.history.levels import RELATIVE_ORIGIN, Clock
from quaylog.history.zones import zone_of_rows
from quaylog.readers.doubts import doubt_error
from quaylog.readers.options import ReadOptions, how_to_give
from quaylog.readers.tables.dates import dates_by_order, likely_orders, year_first_days
from quaylog.readers.tables.grid import Progress
from quaylog.readers.tables.headings import Heading, time_columns
from quaylog.readers.tables.rows import Rows
from quaylog.readers.tables.sheet import Sheet
from quaylog.readers.tables.stated_zones import offset_column, stated_zone
from quaylog.readers.tables.time_cells import (
    DAY_NS,
    ELAPSED,
    NO_OFFSET,
    NO_TIME,
    UNDATED,
    Integers,
    Stamps,
    digit_spelling,
    stamps_of,
)
from quaylog.readers.tables.time_parts import are_parts
from quaylog.readers.tables.time_warnings import time_warnings, year_first_warning
from quaylog.readers.time_zones import offset_min, time_index

_ORDER_WORDS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_LONGEST_FOOTER_ROWS = 50
_LONGEST_SPAN_DAYS = 150 * 366


@dataclass(frozen=True)
class Timed:
    """A sheet and the time of each row, in the file's order. `clock` is as for a `LevelHistory`."""

    sheet: Sheet
    times: pd.DatetimeIndex
    clock: Clock
    notes: tuple[str, ...]
    untimed_lines: tuple[int, ...] = ()

    def blocks(self, progress: Progress = None) -> Iterator[tuple[Rows, pd.DatetimeIndex]]:
        """The rows that have a time, and their times."""
        done = 0
        for rows in self.sheet.blocks(progress):
            # A file that is still being written may have grown since its times were read.
            timed = ~np.isin(rows.lines, self.untimed_lines)
            if len(rows := rows.where(timed & (np.cumsum(timed) <= len(self.times) - done))):
                yield rows, self.times[done : done + len(rows)]
                done += len(rows)

    def refuse(self, row: int, column: int, cause: str) -> None:
        """Raise an error about one cell, of the row at this place in `times`."""
        for rows, _ in self.blocks():
            rows.refuse(column, np.arange(len(rows)) == row, cause)
            row -= len(rows)


def read_times(
    sheet: Sheet,
    columns: tuple[int, ...],
    options: ReadOptions | None = None,
    own_zone: dt.tzinfo | None = None,
    own_date: dt.date | None = None,
) -> Timed:
    """`columns` is that of the time, or those of the date and the time of day.

    `own_zone` is the zone that the file's format gives to times with no offset; a heading such as "Time (UTC)" does
    the same. `own_date` is the day that the file gives to times with no date.
    Of `options`, `timezone`, `date_order`, `date`, `audio_start` and `progress` count.
    """
    options = options or ReadOptions()
    blocks, untimed, notes = _stamps(sheet, columns, options.progress)
    dates = {date: line for each in reversed(blocks) for date, line in zip(each.dates, each.first_lines, strict=True)}
    dates.pop(NO_TIME, None)
    days_ns = _days_ns(sheet, columns, dates, options.date_order, own_date or options.date)
    if not (options.date_order or _stated_order(sheet, columns)):
        notes += tuple(year_first_warning(sheet, dates))
    wall_ns, offsets = _on_days(blocks, days_ns)
    if len(wall_ns) and int(wall_ns.max()) - int(wall_ns.min()) > _LONGEST_SPAN_DAYS * DAY_NS:
        raise InputError(f"{sheet.place}: its times span more than 150 years. Look for a mistyped date.")
    if UNDATED in dates:
        wall_ns += _midnights(wall_ns) * DAY_NS
    timed = Timed(sheet, pd.DatetimeIndex(wall_ns.view("M8[ns]"), copy=False), "local", sheet.notes + notes, untimed)
    if ELAPSED in dates and options.audio_start:
        start, clock = time_index(pd.DatetimeIndex([options.audio_start]), options.timezone, sheet.place)
        return replace(timed, times=(start[0] + pd.to_timedelta(wall_ns)).rename("time"), clock=clock)
    is_placed = ELAPSED in dates or (offsets != NO_OFFSET).any() or not len(offsets)
    if own_zone is None and not is_placed:
        if stated := stated_zone(sheet, columns):
            own_zone, warning = stated.for_times(timed.times, options.timezone)
            notes += (f"{sheet.path.name}: {warning}",) if warning else ()
        elif (beside := offset_column(sheet)) is not None:
            offsets = _column_offsets(timed, beside)
    times, clock = _in_zone(timed, offsets, columns[-1], own_zone, options)
    timed = replace(timed, times=times, clock=clock)
    return replace(timed, notes=(*sheet.notes, *notes, *time_warnings(sheet, columns[-1], times, clock, dates)))


def _stamps(
    sheet: Sheet, columns: tuple[int, ...], progress: Progress
) -> tuple[list[Stamps], tuple[int, ...], tuple[str, ...]]:
    """Rows with no time are left out if they are remarks, or stand at the end as a summary does."""
    blocks: list[Stamps] = []
    untimed: list[int] = []
    footer: list[int] = []
    in_parts = are_parts(sheet, columns)
    for rows in sheet.blocks(progress):
        if not blocks:
            spelling = digit_spelling(rows, columns[-1])
        blocks.append(stamps := stamps_of(rows, columns, spelling, in_parts))
        missing = np.array([date == NO_TIME for date in stamps.dates])[stamps.date_places]
        if missing.any():
            lacking = rows.where(missing)
            texts, places = lacking.distinct(columns[-1])
            heads = np.array([bool(time_columns([Heading(text)])) for text in texts])[places]
            lacking.refuse(columns[-1], heads, "begins a second table, with other columns. Give it a file of its own.")
            untimed += lacking.lines.tolist()
            figures = [lacking.texts(each).str.match(r"[-+]?[\d.,]+") for each in range(len(sheet.headings))]
            footer += lacking.lines[np.any(figures, axis=0)].tolist()
        if footer and (len(footer) > _LONGEST_FOOTER_ROWS or (rows.lines[~missing] > footer[0]).any()):
            raise InputError(f"{sheet.grid.place(footer[0])}: has values but no time. Add the time, or delete the row.")
    note = f"{sheet.path.name}: rows with no time were left out: {len(untimed)}, from line {min(untimed, default=0)}."
    return blocks, tuple(untimed), (note,) if untimed else ()


def _days_ns(
    sheet: Sheet, columns: tuple[int, ...], lines: dict[str, int], date_order: str | None, day: dt.date | None
) -> dict[str, int]:
    """The start of each date, by its spelling. `lines` has the line on which each first stands."""
    if not lines.keys().isdisjoint((ELAPSED, UNDATED)):
        if len(lines) > 1:
            line = lines.get(UNDATED) or lines[ELAPSED]
            raise InputError(f"{sheet.grid.place(line)}: has no date, as other rows have. Give every row its date.")
        if UNDATED in lines and day is None:
            doubt = Doubt(sheet.path, "date", "On which day does the table begin?", example="2026-05-12")
            raise doubt_error(f"{sheet.place}: its times have no date.", doubt)
        return {ELAPSED: 0, UNDATED: pd.Timestamp(day or 0).value}
    given = date_order or _stated_order(sheet, columns)
    orders = [given] if given else likely_orders(lines)
    if not given and len(set(year_first_days(lines).values())) > 1:
        # With the day first, these dates would jump by years.
        orders = ["dmy", "ymd"]
    if len(orders) > 1:
        date = next(
            date for date in sorted(lines, key=lines.__getitem__) if len(set(dates_by_order(date).values())) > 1
        )
        meanings = {order: f"{dates_by_order(date)[order]} ({_ORDER_WORDS[order]})" for order in orders}
        raise doubt_error(
            f"{sheet.grid.place(lines[date])}: {date!a} may be {' or '.join(meanings.values())}.",
            Doubt(sheet.path, "date_order", f"Which day is {date}?", meanings),
        )
    days = {}
    for date in sorted(lines, key=lines.__getitem__):
        orders = orders or list(dates_by_order(date))
        if orders[0] not in (read := dates_by_order(date)):
            raise InputError(
                f"{sheet.grid.place(lines[date])}: {date!a} is not a date with the {_ORDER_WORDS[orders[0]]}. "
                + (how_to_give("date_order", *read) if given else "Write all dates in one way.")
            )
        days[date] = pd.Timestamp(read[orders[0]]).value
    return days


def _on_days(blocks: list[Stamps], days_ns: dict[str, int]) -> tuple[Integers, NDArray[np.int16]]:
    walls, offsets = [np.empty(0, np.int64)], [np.empty(0, np.int16)]
    while blocks:
        stamps = blocks.pop(0)
        timed = np.array([date != NO_TIME for date in stamps.dates])[stamps.date_places]
        starts_ns = np.array([days_ns.get(date, 0) for date in stamps.dates])[stamps.date_places]
        walls.append((starts_ns + stamps.clock_ns)[timed])
        offsets.append(stamps.offsets_min[timed])
    return np.concatenate(walls), np.concatenate(offsets)


def _midnights(clock_ns: Integers) -> Integers:
    """The days that times of day have passed since the earliest, whichever way they run."""
    days = np.cumsum(-np.round(np.diff(clock_ns, prepend=clock_ns[:1]) / DAY_NS).astype(np.int64))
    if len(days) > 1 and (np.diff(clock_ns) > 0).mean() > 0.5:
        days = np.cumsum(np.diff(clock_ns, prepend=clock_ns[:1]) < -DAY_NS // 2)
    return np.asarray(days - days.min(), np.int64)


def _stated_order(sheet: Sheet, columns: tuple[int, ...]) -> str | None:
    found = re.search(r"\b([dmy])\1+[-/.]([dmy])\2+[-/.]([dmy])\3+", sheet.headings[columns[0]].text.lower())
    return order if found and (order := "".join(found.groups())) in _ORDER_WORDS else None


def _column_offsets(timed: Timed, column: int) -> NDArray[np.int16]:
    offsets = []
    for rows, _ in timed.blocks():
        texts, places = rows.distinct(column)
        minutes = np.zeros(len(texts), np.int16)
        for place, text in enumerate(texts):
            try:
                minutes[place] = offset_min(text)
            except ValueError:
                rows.refuse(column, places == place, "is not a known time zone. Write an offset, such as +02:00.")
        offsets.append(minutes[places])
    return np.concatenate(offsets)


def _in_zone(
    timed: Timed, offsets: NDArray[np.int16], column: int, own_zone: dt.tzinfo | None, options: ReadOptions
) -> tuple[pd.DatetimeIndex, Clock]:
    times, where, stated = timed.times, timed.sheet.place, offsets != NO_OFFSET
    if stated.any():
        if not stated.all():
            cause = "differs from the first row in having an offset. Give all times one, or none."
            timed.refuse(int((stated != stated[0]).argmax()), column, cause)
        utc = pd.to_datetime(times.asi8 - offsets.astype(np.int64) * 60 * 10**9, utc=True)
        return time_index(utc.tz_convert(options.timezone or zone_of_rows(utc, offsets)), options.timezone, where)
    if len(times) and times.min().year == RELATIVE_ORIGIN.year:
        return time_index(times, None, where)[0], "relative"
    if own_zone:
        try:
            times = time_index(times, own_zone, where, timed.sheet.path)[0]
        except InputError:
            # The error asks for the offset that the clock kept, so that answer must count.
            if not isinstance(options.timezone, dt.timezone):
                raise
    return time_index(times, options.timezone, where, timed.sheet.path)
