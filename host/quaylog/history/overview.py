"""A history of any length, thinned to what a plot can show without losing a maximum or a flag."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.acoustics.decibels import to_energy, to_level
from quaylog.history.columns import OCTAVE
from quaylog.history.levels import LevelHistory

MOST_POINTS = 4000

_EQUIVALENT = ("LAeq", "LCeq", "LZeq")


class Overview:
    """Each point is the energy mean of `quantity`, and the highest LASmax, over up to `point_s`.

    `quantity` is the first of LAeq, LCeq and LZeq that the history has, or else the sum of its bands, or else its first
    column. `facts` is the first chunk without its rows, and with the sources of all.
    """

    def __init__(self, first: LevelHistory) -> None:
        self.facts = first.rows(np.zeros(len(first), dtype=bool))
        self.start: pd.Timestamp = first.start
        self.point_s = first.step_s
        self._columns = [name for name in _EQUIVALENT if name in first.table][:1]
        series = "LZeq" if first.bands() else f"LZeq{OCTAVE}"
        bands = [band.column(series) for band in first.bands(series)]
        self._columns = self._columns or bands or [first.table.columns[0]]
        self.quantity: str = self._columns[0] if len(self._columns) == 1 else "Sum of bands"
        self._points = pd.DataFrame()
        self.add(first)

    @classmethod
    def of(cls, chunks: Iterable[LevelHistory]) -> "Overview":
        chunks = iter(chunks)
        overview = cls(next(chunks))
        for chunk in chunks:
            overview.add(chunk)
        return overview

    def add(self, chunk: LevelHistory) -> None:
        sources = tuple(dict.fromkeys([*self.facts.sources, *chunk.sources]))
        self.facts = replace(self.facts, simulated=self.facts.simulated or chunk.simulated, sources=sources)
        energy = to_energy(chunk.values(self._columns)).sum(axis=1)
        starts_ns = chunk.table.index.asi8
        rows = pd.DataFrame(
            {
                "start_ns": starts_ns,
                "end_ns": starts_ns + round(chunk.step_s * 1e9),
                "energy": np.nan_to_num(energy),
                "count": (~np.isnan(energy)).astype(np.int64),
                "LASmax": chunk.values("LASmax") if "LASmax" in chunk.table else np.nan,
                "flags": chunk.table["flags"].to_numpy(),
            }
        )
        rows = pd.concat([self._points, rows], ignore_index=True) if len(self._points) else rows
        while len(starts := self._point_starts(rows["start_ns"])) > MOST_POINTS:
            self.point_s *= 2
        combine = {"start_ns": np.minimum, "end_ns": np.maximum, "LASmax": np.fmax, "flags": np.bitwise_or}
        self._points = pd.DataFrame(
            {name: combine.get(name, np.add).reduceat(rows[name].to_numpy(), starts) for name in rows}
        )

    def points(self) -> pd.DataFrame:
        """The columns `start_ns`, `end_ns`, `level`, `LASmax` and `flags`."""
        level = to_level(self._points["energy"] / self._points["count"])
        return self._points.drop(columns=["energy", "count"]).assign(level=level)

    def _point_starts(self, starts_ns: pd.Series) -> NDArray[np.intp]:
        slots = (starts_ns.to_numpy() - self.start.value + round(self.facts.step_s * 5e8)) // round(self.point_s * 1e9)
        return np.flatnonzero(np.diff(slots, prepend=-1))
