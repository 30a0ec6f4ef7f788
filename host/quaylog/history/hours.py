"""The hours of a local clock, and the sums of a history's broadband levels in each."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime, tzinfo

import numpy as np

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.history.calibrator_tone import Mask
from quaylog.history.levels import LevelHistory
from quaylog.history.metadata import Flag
from quaylog.history.summary import LEAST_KNOWN

HOUR_S = 3600
EQUIVALENT = ("LAeq", "LCeq", "LZeq")
MAXIMA = ("LASmax", "LAFmax", "LCpeak")
COLUMNS = (*EQUIVALENT, *MAXIMA)


@dataclass(frozen=True, slots=True)
class Sums:
    """Over some hours. The arrays follow `COLUMNS`, `EQUIVALENT` and `MAXIMA`."""

    measured_s: float
    known_s: Floats
    exposures: Floats
    maxima_db: Floats
    flags: Flag

    @classmethod
    def of(cls, parts: Iterable["Sums"]) -> "Sums":
        total = cls(0.0, np.zeros(len(COLUMNS)), np.zeros(len(EQUIVALENT)), np.full(len(MAXIMA), np.nan), Flag(0))
        for part in parts:
            total = cls(
                total.measured_s + part.measured_s,
                total.known_s + part.known_s,
                total.exposures + part.exposures,
                np.fmax(total.maxima_db, part.maxima_db),
                total.flags | part.flags,
            )
        return total

    def levels(self) -> dict[str, float | None]:
        with np.errstate(invalid="ignore", divide="ignore"):
            levels_db = [*to_level(self.exposures / self.known_s[: len(EQUIVALENT)]), *self.maxima_db]
        given = (self.known_s > 0) & (self.known_s >= LEAST_KNOWN * self.measured_s - 1e-6)
        found = {name: float(level) if ok else None for name, level, ok in zip(COLUMNS, levels_db, given, strict=True)}
        exposure_db = float(to_level(self.exposures[0])) if given[0] else None
        return {name: found[name] for name in EQUIVALENT} | {"LAE": exposure_db} | found


def hour_edges_s(first_s: float, last_s: float, zone: tzinfo) -> list[int]:
    """Unix times of the full hours on the clock, from the last one up to `first_s` to the first one from `last_s`."""

    def past_the_hour_s(time_s: int) -> int:
        wall = datetime.fromtimestamp(time_s, zone)
        return 60 * wall.minute + wall.second

    edges = [(whole_s := int(first_s // 1)) - past_the_hour_s(whole_s)]
    while edges[-1] < last_s or len(edges) < 2:
        edges.append(edges[-1] + HOUR_S - past_the_hour_s(edges[-1]))
    return edges


def sums_by_hour(chunk: LevelHistory, counted: Mask, zone: tzinfo) -> Iterator[tuple[int, Sums]]:
    """The start of each hour that has rows, and the sums of its `counted` ones. Rows are an hour long at most.

    A row that reaches into the next hour gives each of the two its share of the time, and both its maxima.
    """
    starts_s, lengths_s = chunk.table.index.asi8 / 1e9, chunk.lengths_s
    levels_db = np.full((len(chunk), len(COLUMNS)), np.nan, order="F")
    energies = np.zeros((len(chunk), len(EQUIVALENT)), order="F")
    known = np.zeros(levels_db.shape, bool, order="F")
    for place, name in enumerate(COLUMNS):
        if name in chunk.table:
            levels_db[:, place] = np.where(counted, chunk.table[name].to_numpy(), np.nan)
            known[:, place] = ~np.isnan(levels_db[:, place])
            if name in EQUIVALENT:
                energies[:, place] = np.where(known[:, place], to_energy(levels_db[:, place]), 0)
    maxima_db = levels_db[:, len(EQUIVALENT) :]
    flags = chunk.table["flags"].to_numpy()
    # Times are held to a millisecond, so less than that is no part of an hour.
    ends_s, first, time_s = starts_s + chunk.step_s - 1e-3, 0, starts_s[0]
    while first < len(chunk):
        time_s = max(time_s, starts_s[first] + 1e-3)
        start_s, end_s = hour_edges_s(time_s, time_s, zone)[:2]
        rows = slice(first, int(np.searchsorted(starts_s, end_s - 1e-3, "right")))
        outside_s = np.maximum(start_s - starts_s[rows], 0) + np.maximum(starts_s[rows] + chunk.step_s - end_s, 0)
        within_s = lengths_s[rows] * np.maximum(1 - outside_s / chunk.step_s, 0)
        yield (
            start_s,
            Sums(
                float(within_s @ counted[rows]),
                within_s @ known[rows],
                within_s @ energies[rows],
                np.fmax.reduce(maxima_db[rows], axis=0, initial=np.nan),
                Flag(int(np.bitwise_or.reduce(flags[rows], initial=0))),
            ),
        )
        first, time_s = int(np.searchsorted(ends_s, end_s, "right")), end_s
