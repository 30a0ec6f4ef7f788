"""The levels of each hour or day of a stream, with Lday, Levening, Lnight and Lden. No rows are kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta, tzinfo
from itertools import groupby, pairwise
from typing import Literal

import numpy as np

from quaylog.acoustics.decibels import to_energy, to_level
from quaylog.errors import InputError
from quaylog.history.calibrator_tone import Mask
from quaylog.history.columns import BROADBAND, SILENCE_DB
from quaylog.history.hours import HOUR_S, Sums, hour_edges_s, sums_by_hour
from quaylog.history.levels import LevelHistory
from quaylog.history.metadata import Flag
from quaylog.history.summary import LEAST_KNOWN, PERCENTILES, FastDistribution

By = Literal["hour", "day"]
Levels = dict[str, float | None]

DAY_STARTS_H = 7
# The word for each part of a day, its usual hours and its penalty in Lden.
PARTS = {"Lday": ("day", 12, 0), "Levening": ("evening", 4, 5), "Lnight": ("night", 8, 10)}
ROW_PERCENTILES = {"LA10": 10, "LA50": 50, "LA90": 90}
LEAST_COVERAGE, FULL_COVERAGE = 0.5, 0.9

# By the hours since the day began.
_PART_OF_HOUR = [name for name, (_, hours, _) in PARTS.items() for _ in range(hours)]
_NO_SOUND = Flag.DEAD_MICROPHONE | Flag.PAUSED
_LONGEST_PERCENTILE_ROW_S = 1.0
_LONGEST_LISTED_GAP_DAYS = 31


@dataclass(frozen=True, slots=True)
class PeriodLevels:
    """An hour or a day. `part_coverages` has the keys of `PARTS` for a day, and none for an hour."""

    start: datetime
    end: datetime
    levels: Levels
    coverage: float
    part_coverages: dict[str, float]
    flags: Flag

    @property
    def lowest_coverage(self) -> float:
        return min([self.coverage, *self.part_coverages.values()])

    @property
    def has_enough_data(self) -> bool:
        return self.lowest_coverage >= LEAST_COVERAGE

    @property
    def note(self) -> str | None:
        """What is lacking, if more than a tenth is."""
        if not self.coverage:
            return "No data."
        shares = {PARTS[name][0]: share for name, share in self.part_coverages.items()} or {"hour": self.coverage}
        short = [
            f"{int(100 * share + 1e-6)} % of the {word}" for word, share in shares.items() if share < FULL_COVERAGE
        ]
        return f"{'Incomplete' if self.has_enough_data else 'Too little data'}: {', '.join(short)}." if short else None


class PeriodTotals:
    """Give it the chunks of a stream in order. Hours and days follow `zone`, or else that of the `first` chunk.

    A row whose level is under `lowest_db` is taken to be from a dead microphone.
    """

    def __init__(self, first: LevelHistory, by: By, zone: tzinfo | None = None, lowest_db: float = SILENCE_DB) -> None:
        _refuse_unfit(first, by, zone)
        self.by = by
        self.zone: tzinfo = zone or first.table.index.tz
        self.clock, self.step_s = first.clock, first.step_s
        self.dead_s = 0.0
        self.has_split_rows = False
        self._lowest_db = max(lowest_db, SILENCE_DB + 0.001)
        self._column = next(name for name in BROADBAND if name in first.table)
        self._hours: dict[int, Sums] = {}
        self._percentiles: dict[int, Levels] = {}
        self._open: tuple[int, FastDistribution, FastDistribution] | None = None
        self._open_s = 0.0

    def add(self, chunk: LevelHistory, of_calibrator: Mask) -> None:
        table = chunk.table[[name for name in (*BROADBAND, "flags") if name in chunk.table]]
        levels_db, flags = chunk.values(self._column), table["flags"].to_numpy()
        silent = (levels_db < self._lowest_db) & ~of_calibrator
        dead = (silent | (flags & _NO_SOUND.value != 0)) & ~of_calibrator
        flags = flags | of_calibrator * np.uint16(Flag.CALIBRATING) | silent * np.uint16(Flag.DEAD_MICROPHONE)
        chunk = replace(chunk, table=table.assign(flags=flags))
        counted = ~(np.isnan(levels_db) | dead | of_calibrator)
        self.dead_s += float(chunk.lengths_s[dead].sum())
        starts_s, hours_s = table.index.asi8 / 1e9, []
        for start_s, sums in sums_by_hour(chunk, counted, self.zone):
            self._hours[start_s] = Sums.of([self._hours[start_s], sums]) if start_s in self._hours else sums
            hours_s.append(start_s)
        before = np.searchsorted(starts_s, hours_s, "right") - 1
        into_row_s = (hours_s - starts_s[before])[before >= 0]
        self.has_split_rows |= bool(((into_row_s >= 1) & (into_row_s <= self.step_s - 1)).any())
        if self.step_s <= _LONGEST_PERCENTILE_ROW_S or chunk.laf_trace is not None:
            self._add_percentiles(chunk.rows(counted), list(dict.fromkeys(map(self._period_start_s, hours_s))))

    def _add_percentiles(self, chunk: LevelHistory, periods_s: Sequence[int]) -> None:
        edges = np.searchsorted(chunk.table.index.asi8 / 1e9 + self.step_s / 2, periods_s[1:]).tolist()
        for start_s, (first, stop) in zip(periods_s, pairwise([0, *edges, len(chunk)]), strict=True):
            if first == stop:
                continue
            if self._open is None or self._open[0] != start_s:
                self._close_percentiles()
                self._open, self._open_s = (start_s, FastDistribution(), FastDistribution()), 0.0
            part = chunk.rows(slice(first, stop))
            self._open_s += part.duration_s
            self._open[1].add(part)
            if self._column == "LAeq" and self.step_s <= _LONGEST_PERCENTILE_ROW_S:
                self._open[2].add(replace(part, laf_trace=part.values(["LAeq"]).astype(np.float32)))

    def _close_percentiles(self) -> None:
        if self._open:
            start_s, fast, of_rows = self._open
            self._percentiles[start_s] = {
                name: level_db
                for names, distribution in ((PERCENTILES, fast), (ROW_PERCENTILES, of_rows))
                for name, percent in names.items()
                if distribution.known_s > LEAST_KNOWN * self._open_s
                and not np.isnan(level_db := distribution.exceeded(percent))
            }

    def periods(self) -> list[PeriodLevels]:
        """From the first row to the last, with the empty ones between, unless those fill more than a month."""
        self._close_percentiles()
        return self.hours() if self.by == "hour" else list(self._days())

    def hours(self) -> list[PeriodLevels]:
        """They have percentiles only if the totals are by hour."""
        return [
            self._period(start_s, end_s, self._hours.get(start_s) or Sums.of([]), self.by == "hour")
            for first_s, last_s in self._runs_s()
            for start_s, end_s in pairwise(hour_edges_s(first_s, last_s + 1, self.zone))
        ]

    def overall(self) -> Levels:
        """Each part of the day over all that was measured of it, and their Lden."""
        parts = self._part_sums(list(self._hours))
        return _day_levels(parts, {name: parts[name].measured_s / (HOUR_S * PARTS[name][1]) for name in PARTS})

    def day_of(self, time_s: float) -> date:
        """By the clock on the wall, so that a night is an hour shorter or longer when summer time starts or ends."""
        return (datetime.fromtimestamp(time_s, self.zone).replace(tzinfo=None) - timedelta(hours=DAY_STARTS_H)).date()

    def _days(self) -> Iterator[PeriodLevels]:
        for first_s, last_s in self._runs_s():
            after = self.day_of(last_s) + timedelta(days=1)
            edges_s = hour_edges_s(self._period_start_s(first_s), self._day_start_s(after), self.zone)
            for _, group in groupby(pairwise(edges_s), lambda hour: self.day_of(hour[0])):
                hours = list(group)
                parts = self._part_sums([start_s for start_s, _ in hours])
                lengths_s = {name: sum(b - a for a, b in hours if self._part_of(a) == name) for name in PARTS}
                coverages = {name: _share(parts[name].measured_s, lengths_s[name]) for name in PARTS}
                day = self._period(hours[0][0], hours[-1][1], Sums.of(parts.values()), True)
                yield replace(day, levels=day.levels | _day_levels(parts, coverages), part_coverages=coverages)

    def _period(self, start_s: int, end_s: int, sums: Sums, with_percentiles: bool) -> PeriodLevels:
        percentiles = self._percentiles.get(start_s, {}) if with_percentiles else {}
        levels = sums.levels() | dict.fromkeys([*PERCENTILES, *ROW_PERCENTILES]) | percentiles
        start, end = (datetime.fromtimestamp(edge_s, self.zone) for edge_s in (start_s, end_s))
        if self.clock != "zoned":
            start, end = start.replace(tzinfo=None), end.replace(tzinfo=None)
        return PeriodLevels(start, end, levels, _share(sums.measured_s, end_s - start_s), {}, sums.flags)

    def _runs_s(self) -> Iterator[tuple[int, int]]:
        starts_s = np.array(sorted(self._hours))
        breaks = np.flatnonzero(np.diff(starts_s) > _LONGEST_LISTED_GAP_DAYS * 24 * HOUR_S) + 1
        return ((int(run[0]), int(run[-1])) for run in np.split(starts_s, breaks) if len(run))

    def _part_sums(self, starts_s: Sequence[int]) -> dict[str, Sums]:
        measured = [(self._part_of(start_s), self._hours[start_s]) for start_s in starts_s if start_s in self._hours]
        return {name: Sums.of(sums for part, sums in measured if part == name) for name in PARTS}

    def _part_of(self, start_s: int) -> str:
        return _PART_OF_HOUR[(datetime.fromtimestamp(start_s, self.zone).hour - DAY_STARTS_H) % 24]

    def _period_start_s(self, hour_start_s: int) -> int:
        return hour_start_s if self.by == "hour" else self._day_start_s(self.day_of(hour_start_s))

    def _day_start_s(self, day: date) -> int:
        return round(datetime.combine(day, time(DAY_STARTS_H), self.zone).timestamp())


def overall_coverages(days: Sequence[PeriodLevels]) -> dict[str, float]:
    """The share of all these days that was measured: of each part, and for Lden the least of those."""
    shares = {name: float(np.mean([day.part_coverages[name] for day in days])) for name in PARTS}
    return shares | {"Lden": min(shares.values())}


def _share(measured_s: float, length_s: float) -> float:
    return min(round(measured_s / length_s, 6), 1.0)


def _day_levels(parts: dict[str, Sums], coverages: dict[str, float]) -> Levels:
    """Lden weights the parts by 12, 4 and 8 hours, also when the clocks change."""
    levels = {name: parts[name].levels()["LAeq"] if coverages[name] >= LEAST_COVERAGE else None for name in PARTS}
    weighted = [
        hours / 24 * to_energy(level_db + penalty_db)
        for name, (_, hours, penalty_db) in PARTS.items()
        if (level_db := levels[name]) is not None
    ]
    return levels | {"Lden": float(to_level(sum(weighted))) if len(weighted) == len(PARTS) else None}


def _refuse_unfit(first: LevelHistory, by: By, zone: tzinfo | None) -> None:
    if first.step_s > HOUR_S:
        raise InputError(
            f"{first.name}: its rows of {first.step_s / HOUR_S:g} h are too long for levels by {by}. "
            "Give rows of an hour or less."
        )
    if not any(name in first.table for name in BROADBAND):
        raise InputError(
            f"{first.name}: has only bands, and levels by {by} need LAeq. "
            "Include it when you export the data from the meter."
        )
    if first.clock == "relative" and (by == "day" or zone):
        raise InputError(f"{first.name}: has no start time, so its time of day is unknown. Give --audio-start.")
    if first.clock == "local" and zone:
        raise InputError(
            f"{first.name}: has times without a zone. Give --timezone too, with the offset that its clock kept, "
            "such as +01:00."
        )
