"""Notes on times that can be read, but may be meant otherwise."""

import datetime as dt
import re
from collections.abc import Collection, Iterator

import pandas as pd

from quaylog.history.levels import Clock
from quaylog.readers.options import how_to_give
from quaylog.readers.tables.dates import dates_by_order, year_first_days
from quaylog.readers.tables.digit_times import unix_divisor
from quaylog.readers.tables.sheet import Sheet
from quaylog.readers.tables.time_cells import ELAPSED, UNDATED

_LIKELY_YEARS = range(1990, 2060)
# From 1 January 1970 to 6 January 1980, less the 18 leap seconds by which GPS time has led UTC since 2017.
_GPS_TO_UNIX_S = 315_964_800 - 18


def time_warnings(
    sheet: Sheet, column: int, times: pd.DatetimeIndex, clock: Clock, dates: Collection[str]
) -> Iterator[str]:
    """`dates` are those of the rows, as they were spelled."""
    name, cell, heading = sheet.path.name, "".join(sheet.sample(column)[:1]), sheet.headings[column].text
    if not len(times):
        return
    # A clock that goes from 23:59 to 00:00 counts hours.
    is_open = ELAPSED in dates or (UNDATED in dates and times.min().date() == times.max().date())
    if is_open and re.fullmatch(r"\d+:\d\d", cell) and ":" not in heading:
        yield (
            f"{name}: {cell} is taken as hours and minutes. If it is minutes and seconds, add (mm:ss) to its heading."
        )
    if clock != "zoned" or not re.fullmatch(r"[0-9]{9,19}(\.[0-9]*)?|[0-9]\.[0-9]+[eE]\+?[01]?[0-9]", cell):
        return
    count_s = float(cell) / unix_divisor(float(cell))
    if re.search("gps|gnss", heading, re.IGNORECASE) and abs(count_s - times[0].timestamp()) < 1:
        as_gps = dt.datetime.fromtimestamp(count_s + _GPS_TO_UNIX_S, dt.UTC)
        yield (
            f"{name}: {cell} in {heading!r} is taken as Unix time, in {times[0].year}, and not as GPS time, which "
            f"would be {as_gps:%Y-%m-%d %H:%M:%S} UTC. If it is GPS time, add {_GPS_TO_UNIX_S} s to every time."
        )
    elif times[0].year not in _LIKELY_YEARS:
        yield (
            f"{name}: {cell} gives the unlikely year {times[0].year}. If it counts from another day than "
            "1 January 1970, write the times as dates."
        )


def year_first_warning(sheet: Sheet, dates: Collection[str]) -> Iterator[str]:
    """Of dates such as 26.05.19, for which nobody has given an order."""
    if days := year_first_days(dates):
        date = min(days, key=days.__getitem__)
        yield (
            f"{sheet.path.name}: {date} is taken with the day first, as {dates_by_order(date)['dmy']}. "
            f"Is it {days[date]}? {how_to_give('date_order', 'ymd')}"
        )
