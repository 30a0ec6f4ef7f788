"""A table of levels by time, and the sums that every method takes over it."""

import math
import re
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta, tzinfo
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_mean, to_energy, to_level
from quaylog.errors import InputError
from quaylog.history.columns import OCTAVE, band_of, series_of
from quaylog.history.metadata import CalibratorCheck, Fault, Flag, Instrument, Mark
from quaylog.wording import first_of

Clock = Literal["zoned", "local", "relative"]

AIR_UPA = 20.0
WATER_UPA = 1.0
REFERENCES_UPA = {"air": AIR_UPA, "water": WATER_UPA}
RELATIVE_ORIGIN = datetime(1970, 1, 1, tzinfo=UTC)

# Up to this many rows, converting every column is quicker than having pandas choose some.
_FEW_ROWS = 2000
_NOTED_TIME = re.compile(r"(?<= at )\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d[+-]\d\d:\d\d")


@dataclass(frozen=True, eq=False)
class LevelHistory:
    """Levels by time, with flags and what is known of the instrument.

    `table` has one row per interval of `step_s`. Its index, `time`, is the start of the interval: sorted, unique,
    in nanoseconds, and always with a time zone. Its columns are those of a level table (`LAeq`, `LZeq_31.5`), NaN
    where there is no value, and `flags`, the bits of `Flag` as uint16. Time that was not measured has no rows.

    `clock` says what the index means: "zoned" is true time; "local" is a wall clock in an unknown zone, held as if
    it were UTC; "relative" counts from the first sample of a recording, which is held at 1970-01-01.

    `laf_trace` has a row for each row of the table: LAF at the end of each equal part of that interval.
    `part_rows_s` maps the start, in nanoseconds, of each row that was not measured for just `step_s` to the time that
    it was. Its equivalent levels are means over that time.
    `derived` maps each column that the instrument did not measure to how it was worked out.
    """

    table: pd.DataFrame
    step_s: float
    clock: Clock = "zoned"
    reference_upa: float = AIR_UPA
    instrument: Instrument = field(default_factory=Instrument)
    simulated: bool = False
    marks: tuple[Mark, ...] = ()
    calibrations: tuple[CalibratorCheck, ...] = ()
    faults: tuple[Fault, ...] = ()
    laf_trace: NDArray[np.float32] | None = None
    derived: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    sources: tuple[Path, ...] = ()
    part_rows_s: dict[int, float] = field(default_factory=dict)
    refused_checks: tuple[CalibratorCheck, ...] = ()

    def __len__(self) -> int:
        return len(self.table)

    def __repr__(self) -> str:
        span = f" from {self.stamp(self.start)}" if len(self) else ""
        return f"<LevelHistory: {len(self)} rows of {self.step_s:g} s{span}>"

    @property
    def name(self) -> str:
        """What to call it in a message."""
        return first_of([path.name for path in self.sources]) if self.sources else "the log"

    @property
    def step(self) -> timedelta:
        return timedelta(seconds=self.step_s)

    @property
    def start(self) -> pd.Timestamp:
        return self.table.index[0]

    @property
    def end(self) -> pd.Timestamp:
        return self.table.index[-1] + self.step

    @property
    def duration_s(self) -> float:
        """The time that was measured, which leaves out any gap."""
        return round(float(self.lengths_s.sum()) if self.part_rows_s else len(self) * self.step_s, 6)

    @property
    def lengths_s(self) -> Floats:
        """The time that was measured in each row."""
        if not self.part_rows_s:
            return np.full(len(self), self.step_s)
        return np.array([self.part_rows_s.get(start, self.step_s) for start in self.table.index.asi8.tolist()])

    def stamp(self, time: datetime) -> str:
        """A time in ISO 8601, with an offset only if the zone is known."""
        if isinstance(time, pd.Timestamp):
            time_ms = round(time.value, -6) // 1_000_000
        else:
            time_ms = round((time - RELATIVE_ORIGIN) // timedelta(microseconds=1), -3) // 1000
        moment = (RELATIVE_ORIGIN + timedelta(milliseconds=time_ms)).astimezone(self.table.index.tz)
        shown = moment if self.clock == "zoned" else moment.replace(tzinfo=None)
        return shown.isoformat(timespec="milliseconds" if moment.microsecond else "seconds")

    def seconds_from(self, origin: datetime) -> Floats:
        """The start of each row."""
        return np.asarray((self.table.index.asi8 - pd.Timestamp(origin).value) / 1e9, dtype=np.float64)

    def between(self, start: datetime, end: datetime) -> "LevelHistory":
        """The rows whose middle lies from `start` up to, not including, `end`."""
        half_ns = round(self.step_s * 5e8)
        edges = [pd.Timestamp(edge).value - half_ns for edge in (start, end)]
        first, last = np.searchsorted(self.table.index.asi8, edges)
        faults = tuple(fault for fault in self.faults if fault.start < end and fault.end >= start)
        return replace(self.rows(slice(int(first), int(last))), faults=faults)

    def rows(self, which: slice | NDArray[np.bool_]) -> "LevelHistory":
        trace = None if self.laf_trace is None else self.laf_trace[which]
        table, parts_s = self.table.iloc[which], self.part_rows_s
        if parts_s:
            parts_s = {start: parts_s[start] for start in table.index.asi8.tolist() if start in parts_s}
        return replace(self, table=table, laf_trace=trace, part_rows_s=parts_s)

    def noted(self, *notes: str) -> "LevelHistory":
        return replace(self, notes=(*self.notes, *notes))

    def in_zone(self, zone: tzinfo) -> "LevelHistory":
        """The same history with its times shown in another zone, those in its notes too."""
        notes = tuple(_NOTED_TIME.sub(lambda time: _moved(time[0], zone), note) for note in self.notes)
        return replace(self, table=self.table.tz_convert(zone), notes=notes)

    def gaps(self) -> list[tuple[pd.Timestamp, pd.Timestamp]]:
        """The stretches between rows that were not measured."""
        index = self.table.index
        before = np.flatnonzero(np.diff(index.asi8) > 1.5e9 * self.step_s)
        return [(index[row] + self.step, index[row + 1]) for row in before]

    @property
    def flags(self) -> Flag:
        """Every flag of any row or fault, and `GAP` if rows are missing."""
        found = Flag(int(np.bitwise_or.reduce(self.table["flags"].to_numpy(), initial=0)))
        for fault in self.faults:
            found |= fault.flag
        return found | Flag.GAP if self.gaps() else found

    def has(self, column: str) -> bool:
        return column in self.table.columns and not pd.isna(self.table[column].to_numpy()).all()

    def bands(self, quantity: str = "LZeq") -> tuple[Band, ...]:
        """The third octaves for which the table has a column of this quantity; for "LZeq_octave", the octaves."""
        named = (name.rpartition("_") for name in self.table.columns.tolist())
        return tuple(sorted(Band.nearest(float(label)) for series, _, label in named if series == quantity))

    @property
    def has_only_octaves(self) -> bool:
        return {series_of(name).endswith(OCTAVE) for name in self.table.columns if band_of(name)} == {True}

    def refuse_only_octaves(self) -> None:
        if self.has_only_octaves:
            raise InputError(
                f"{self.name}: has only octave bands, and third octaves are needed here. "
                "Set the meter to log third octaves."
            )

    def values(self, columns: str | list[str]) -> Floats:
        """One column as a vector, or several as rows by columns."""
        missing = [name for name in ([columns] if isinstance(columns, str) else columns) if name not in self.table]
        if missing:
            if any(band_of(name) and OCTAVE not in name for name in missing):
                self.refuse_only_octaves()
            named = first_of(missing, 4)
            raise InputError(
                f"{self.name}: has no {named}, which is needed here. "
                "Include it when you export the data from the meter."
            )
        if not isinstance(columns, str) and len(self) <= _FEW_ROWS:
            places = [self.table.columns.get_loc(name) for name in columns]
            return np.asarray(self.table.to_numpy(dtype=np.float64)[:, places], dtype=np.float64)
        return np.asarray(self.table[columns].to_numpy(dtype=np.float64), dtype=np.float64)

    def leq(self, column: str = "LAeq") -> float:
        """The energy mean of the rows that have a value; NaN if none has."""
        levels = self.values(column)
        known = ~np.isnan(levels)
        return float(energy_mean(levels[known], weights=self.lengths_s[known])) if known.any() else math.nan

    def maximum(self, column: str) -> float:
        return float(np.fmax.reduce(self.values(column), initial=math.nan))

    def spectrum(self, bands: tuple[Band, ...]) -> Floats:
        """The Z-weighted equivalent level of each band."""
        levels = self.values([band.column() for band in bands])
        lengths_s = self.lengths_s[:, np.newaxis]
        with np.errstate(invalid="ignore"):
            energy = np.nansum(to_energy(levels) * lengths_s, axis=0) / (~np.isnan(levels) * lengths_s).sum(axis=0)
            return np.asarray(to_level(energy), dtype=np.float64)


def _moved(text: str, zone: tzinfo) -> str:
    try:
        return datetime.fromisoformat(text).astimezone(zone).isoformat()
    except (ValueError, OverflowError):
        # A note may quote a user's text, which need only look like a time.
        return text
