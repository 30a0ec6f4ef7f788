"""From a run's own time, which counts samples, to UTC. docs/reference/log-format.md gives the rules."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quaylog_firmware.log import format as qlog

# Closer readings would turn the link's delay into drift.
_CLOSEST_MS = 600_000
# What a clock that is read to the second, and a poor crystal, can explain.
_SLACK_MS = 2000
_MOST_DRIFT = 200e-6
_SAME_MOMENT_MS = 100

Point = tuple[int, int]
"""A time, and an offset at that time."""


class ClockReading(NamedTuple):
    """At `time_ms` of the log, `source` was `offset_ms` ahead of it."""

    time_ms: int
    source: int
    offset_ms: int


class Comparison(NamedTuple):
    """At a host's `time_ms` the real-time clock was `ahead_ms` ahead, if it had a time. Then it `was_set`, or not."""

    time_ms: int
    ahead_ms: int | None
    was_set: bool


class _Interval(NamedTuple):
    """From one comparison to the next: the time on the logger's clock, and how far that was ahead.

    If the clock was then put back, it showed the last `put_back_ms` twice, and a run in them may be of either side.
    """

    first: Point
    last: Point
    put_back_ms: int


@dataclass(frozen=True)
class Correction:
    """Offsets to add to the log's time: straight lines between these points, and level beyond them."""

    times_ms: tuple[int, ...]
    offsets_ms: tuple[int, ...]

    def __call__(self, times_ms: ArrayLike) -> NDArray[np.int64]:
        times = np.asarray(times_ms, dtype=np.int64)
        return np.asarray(times + np.rint(np.interp(times, self.times_ms, self.offsets_ms)).astype(np.int64))


def correction(readings: Iterable[ClockReading], start_ms: int, dated: bool) -> Correction | None:
    """None if nothing tells the true time. `dated` says that the logger's clock was set at `start_ms`."""
    ordered = _in_order(readings)
    if not dated and all(reading.source == qlog.FROM_RTC for reading in ordered):
        return None
    points = [(reading.time_ms, reading.offset_ms) for reading in ordered if reading.source != qlog.FROM_RTC]
    own = [point for spell in _between_settings(ordered) for point in _by_own_clock(spell)]
    if dated and not own and all(time_ms > start_ms for time_ms, _ in points):
        own = [(start_ms, 0)]
    points = own + points
    kept: list[tuple[int, int]] = []
    for point in sorted(points, key=lambda point: point[0])[::-1]:
        if not kept or _leads_to(point, kept[-1]):
            kept.append(point)
    times_ms, offsets_ms = zip(*reversed(kept), strict=True)
    return Correction(times_ms, offsets_ms)


def comparisons(readings: Iterable[ClockReading], dated: bool = True) -> Iterator[Comparison]:
    """Those in one run. The logger reads its real-time clock at the same moment as a host's.

    With no real-time clock, the logger's time is the run's own, from a start that was `dated` until it is set.
    """
    ordered = _in_order(readings)
    has_rtc = any(reading.source == qlog.FROM_RTC for reading in ordered)
    own: ClockReading | None = None
    own_offset_ms = 0 if dated and not has_rtc else None
    for reading in ordered:
        was_set, true_ms = reading.source == qlog.SET_BY_HOST, reading.time_ms + reading.offset_ms
        if reading.source == qlog.FROM_RTC:
            own = reading
        elif own and reading.time_ms - own.time_ms <= _SAME_MOMENT_MS:
            yield Comparison(true_ms, own.offset_ms - reading.offset_ms, was_set)
        elif own_offset_ms is not None:
            yield Comparison(true_ms, own_offset_ms - reading.offset_ms, was_set)
        elif was_set:
            yield Comparison(true_ms, None, was_set)
        if was_set and not has_rtc:
            own_offset_ms = reading.offset_ms


def carried_over_readings(
    readings: Sequence[ClockReading], known: Iterable[Comparison], span_ms: tuple[int, int]
) -> Iterator[ClockReading]:
    """What a host would have told a run at its first and last readings of the logger's clock.

    That clock outlives a run, so its error runs straight between comparisons, whichever runs they fell in.
    """
    own = _own_edges(readings, span_ms)
    # A run's own contact says more than what is carried to within minutes of it.
    margin_ms = _CLOSEST_MS if _hosts(readings) else 0
    for interval in _intervals(known):
        for reading in own if _agree(interval.first, interval.last) else ():
            own_ms = reading.time_ms + reading.offset_ms
            if interval.first[0] + margin_ms <= own_ms <= interval.last[0] - max(interval.put_back_ms, 0) - margin_ms:
                ahead_ms = np.interp(
                    own_ms, [interval.first[0], interval.last[0]], [interval.first[1], interval.last[1]]
                )
                yield ClockReading(reading.time_ms, qlog.FROM_HOST, reading.offset_ms - round(float(ahead_ms)))


def disagreement_ms(readings: Sequence[ClockReading], known: Iterable[Comparison], span_ms: tuple[int, int]) -> int:
    """How far apart the comparisons are between which a run lies, if that is more than drift explains; or else 0.

    Nothing then tells when the clock jumped, or which computer was wrong.
    """
    if hosts := _hosts(readings):
        pairs = pairwise((each.time_ms, each.offset_ms) for each in hosts)
        return max((abs(later[1] - earlier[1]) for earlier, later in pairs if not _agree(earlier, later)), default=0)
    first_ms, last_ms = (each.time_ms + each.offset_ms for each in _own_edges(readings, span_ms))
    doubts_ms = [0]
    for before, after, put_back_ms in _intervals(known):
        jump_ms = after[1] - before[1]
        if before[0] + min(jump_ms, 0) <= first_ms and last_ms <= after[0] + _SLACK_MS:
            if not _agree(before, after):
                doubts_ms.append(abs(jump_ms))
            elif put_back_ms > _SLACK_MS and first_ms > after[0] - put_back_ms:
                doubts_ms.append(put_back_ms)
    return max(doubts_ms)


def _hosts(readings: Iterable[ClockReading]) -> list[ClockReading]:
    return sorted(reading for reading in readings if reading.source != qlog.FROM_RTC)


def _own_edges(readings: Sequence[ClockReading], span_ms: tuple[int, int]) -> list[ClockReading]:
    """With no real-time clock, a run's own time is the logger's, unless a host set that."""
    own = sorted(reading for reading in readings if reading.source == qlog.FROM_RTC)
    if not readings:
        return [ClockReading(time_ms, qlog.FROM_RTC, 0) for time_ms in span_ms]
    return own[:1] + own[-1:]


def _intervals(known: Iterable[Comparison]) -> Iterator[_Interval]:
    for before, after in pairwise(sorted(set(known), key=lambda each: (each.time_ms, each.ahead_ms is None))):
        first_ms = 0 if before.was_set else before.ahead_ms
        if first_ms is not None and after.ahead_ms is not None:
            first, last = (before.time_ms + first_ms, first_ms), (after.time_ms + after.ahead_ms, after.ahead_ms)
            yield _Interval(first, last, after.ahead_ms * after.was_set)


def _in_order(readings: Iterable[ClockReading]) -> list[ClockReading]:
    """Of readings at one moment, the logger's own clock was read before a host set it."""
    return sorted(set(readings), key=lambda reading: (reading.time_ms, -reading.source))


def _leads_to(earlier: Point, later: Point) -> bool:
    return later[0] - earlier[0] >= _CLOSEST_MS and _agree(earlier, later)


def _agree(earlier: Point, later: Point) -> bool:
    return abs(later[1] - earlier[1]) <= _SLACK_MS + _MOST_DRIFT * abs(later[0] - earlier[0])


def _between_settings(readings: list[ClockReading]) -> list[list[ClockReading]]:
    """A setting ends one spell as a plain comparison, and starts the next."""
    spells: list[list[ClockReading]] = [[]]
    for reading in readings:
        if reading.source == qlog.SET_BY_HOST:
            spells[-1].append(reading._replace(source=qlog.FROM_HOST))
            spells.append([])
        spells[-1].append(reading)
    return spells


def _by_own_clock(spell: list[ClockReading]) -> list[tuple[int, int]]:
    """The readings of the logger's clock, less its error as hosts found it."""
    own = [reading for reading in spell if reading.source == qlog.FROM_RTC]
    hosts = [reading for reading in spell if reading.source != qlog.FROM_RTC]
    if not own or not hosts:
        return [(reading.time_ms, reading.offset_ms) for reading in own]
    errors = {}
    for host in hosts:
        nearest = min(own, key=lambda reading: abs(reading.time_ms - host.time_ms))
        if host.source == qlog.SET_BY_HOST:
            errors[host.time_ms] = 0
        elif abs(nearest.time_ms - host.time_ms) < _CLOSEST_MS:
            errors[host.time_ms] = nearest.offset_ms - host.offset_ms
    if not errors:
        return []
    errors_ms = np.interp([reading.time_ms for reading in own], list(errors), list(errors.values()))
    return [(each.time_ms, each.offset_ms - round(error)) for each, error in zip(own, errors_ms.tolist(), strict=True)]
