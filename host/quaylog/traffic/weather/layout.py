"""How a weather service lays out its files."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from quaylog.errors import InputError
from quaylog.readers.options import ReadOptions
from quaylog.readers.tables import Rows, Sheet, Timed, mapped_column, read_times
from quaylog.traffic.ais.tracks import Floats
from quaylog.traffic.table_times import stamp_columns
from quaylog.traffic.weather import quantities
from quaylog.traffic.weather.series import Records, Source

_DAY_S = 86_400
_LARGEST = {"year": 2200, "month": 12, "day": 31, "hour": 23, "minute": 59}


@dataclass(frozen=True)
class Column:
    """The first of `headings` that a file has is read."""

    headings: tuple[str, ...]
    unit: str
    """Where the heading names none; "" if the service has no fixed one."""
    ends_at_stamp: bool
    missing: tuple[float, ...] = ()


@dataclass(frozen=True)
class Layout:
    name: str
    columns: Mapping[str, Column]
    """By the field of `PeriodWeather`."""
    times: Callable[[Sheet, ReadOptions], Timed]
    station: tuple[str, ...] = ()
    """The headings of a column that tells stations apart."""
    step_s: Callable[[Sheet], float] | None = None
    """The length of a row, where the service fixes it. Otherwise it is found from the times."""

    def places(self, sheet: Sheet, options: ReadOptions) -> dict[str, int]:
        """A column map may be meant for another file, so it counts only where it fits."""
        found = {}
        for name, column in self.columns.items():
            mapped = mapped_column(sheet.headings, options.columns.get(quantities.QUANTITIES[name].key, ""))
            if (place := sheet.column(*column.headings) if mapped is None else mapped) is not None:
                found[name] = place
        return found

    def read(self, sheet: Sheet, options: ReadOptions, notes: list[str]) -> list[Records]:
        if not (places := self.places(sheet, options)):
            raise InputError(
                f"{sheet.place}: is from {self.name}, but holds no wind, rain or temperature by the hour or less. "
                "Download the hourly values, of one model."
            )
        timed = self.times(sheet, options)
        times_s = quantities.row_times_s(timed, notes)
        blocks = [rows for rows, _ in timed.blocks()]
        if (station := sheet.column(*self.station)) is not None:
            require_one_station(sheet, {text for rows in blocks for text in rows.distinct(station)[0]})
        step_s = self.step_s(sheet) if self.step_s else None
        if not step_s and len(steps_s := np.diff(np.unique(times_s))) and steps_s.min() >= _DAY_S - 3600:
            raise InputError(
                f"{sheet.place}: has one row a day, which is too coarse for a single pass. Download the hourly values."
            )
        records = []
        for name, place in places.items():
            column = self.columns[name]
            edges_s = quantities.intervals(times_s, column.ends_at_stamp, step_s)
            unit = quantities.stated_unit(name, sheet, place, options) or column.unit
            values = np.concatenate([quantities.values_of(name, rows, place, unit) for rows in blocks])
            values = quantities.plausible_values(name, _without(values, column.missing), sheet, notes)
            if not unit:
                quantities.settle_missing_unit(name, sheet, place, values, edges_s, notes)
            if unit in quantities.AMOUNTS:
                values = values * 3600 / (edges_s[1] - edges_s[0])
            records.append(Records(name, Source.STATION, *edges_s, values))
        return records


def require_one_station(sheet: Sheet, stations: set[str]) -> None:
    if len(stations) > 1:
        raise InputError(f"{sheet.place}: holds {len(stations)} stations. Download only the one nearest the site.")


def timed_by_stamps(sheet: Sheet, options: ReadOptions) -> Timed:
    """A service gives UTC unless it is asked for another zone, so the survey's zone is not taken without a word."""
    when = stamp_columns(sheet.headings, options) or (0,)
    timed = read_times(sheet, when, replace(options, timezone=None, progress=None))
    if timed.clock != "local" or options.timezone is None:
        return timed
    timed = read_times(sheet, when, replace(options, progress=None))
    note = (
        f"{sheet.path.name}: its times have no time zone, and were read as {options.timezone}. Its source gives UTC "
        'unless it is asked for another zone; for such a file, put timezone = "UTC" beside its path.'
    )
    return timed if str(options.timezone) == "UTC" else replace(timed, notes=(*timed.notes, note))


def timed_by_parts(sheet: Sheet, parts: Callable[[Rows], Mapping[str, Floats]]) -> Timed:
    """For rows that give their year, month, day, hour and perhaps minute in UTC, each as a number."""
    times_ns = [np.empty(0, np.int64)]
    for rows in sheet.blocks():
        table = pd.DataFrame(parts(rows))
        whole = ((table >= 0) & (table % 1 == 0) & (table <= [_LARGEST[name] for name in table])).all(axis=1)
        whole &= table["year"] >= 1900
        times = pd.to_datetime(table.where(whole, 1).astype(int), errors="coerce")
        rows.refuse(0, np.array(~whole | times.isna()), "begins a row with no valid time. Take that row out.")
        times_ns.append(pd.DatetimeIndex(times).as_unit("ns").asi8)
    return Timed(sheet, pd.to_datetime(np.concatenate(times_ns), utc=True), "zoned", ())


def _without(values: Floats, markers: tuple[float, ...]) -> Floats:
    return np.where(np.isin(values, markers), np.nan, values)
