"""Vessels that are lashed together, and so pass as one."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quaylog.traffic.ais.closest_approach import Approach, size_m
from quaylog.traffic.ais.tracks import Track

# Two hulls touch, to within the errors of two positions.
_SIDE_BY_SIDE_M, _END_TO_END_M = 8, 20
# They stay so for minutes, to within those errors and a second of rounding in each one's times.
_SHORTEST_TOGETHER_S = 150
_PLAY_M, _PLAY_S = 8, 2
_LONGEST_APART_S = 600


@dataclass(frozen=True, slots=True)
class Passer:
    approach: Approach
    track: Track


def convoys(passers: Sequence[Passer]) -> list[list[Passer]]:
    """Each passer in one group, the leading vessel first: the longest that is identified."""
    ordered = sorted(passers, key=lambda passer: passer.approach.time_s)
    groups = [[passer] for passer in ordered]
    for earlier, later in _touching([passer.approach for passer in ordered]):
        if groups[earlier] is not groups[later] and _stay_together(ordered[earlier], ordered[later]):
            joined, parts = groups[earlier] + groups[later], (groups[earlier], groups[later])
            groups = [joined if group is parts[0] or group is parts[1] else group for group in groups]
    return [sorted(group, key=_rank) for group in {id(group): group for group in groups}.values()]


def as_one(group: Sequence[Passer]) -> tuple[Approach, float | None]:
    """The approach of the middle of the box round all the hulls, and that box's length."""
    leader = group[0].approach
    if len(group) == 1:
        return leader, leader.vessel.length_m
    corners = np.array(
        [
            _offset(leader, passer.approach) + sign * complex(*size_m(passer.approach.vessel)) / 2
            for passer in group
            for sign in (-1, 1)
        ]
    )
    ahead_m, aside_m = ((part.min() + part.max()) / 2 for part in (corners.real, corners.imag))
    whole = replace(
        leader,
        time_s=leader.time_s - float(ahead_m) / leader.speed_m_s,
        place=leader.place + 1j * float(aside_m) * leader.course,
        distance_error_m=math.sqrt(sum(passer.approach.distance_error_m**2 for passer in group) / len(group)),
    )
    sized = all(passer.approach.vessel.length_m for passer in group)
    return whole, round(float(np.ptp(corners.real)), 1) if sized else None


def _rank(passer: Passer) -> tuple[bool, float, int]:
    vessel = passer.approach.vessel
    return not (vessel.eni or vessel.imo), -(vessel.length_m or 0), vessel.mmsi


def _offset(one: Approach, other: Approach) -> complex:
    """How far the other is ahead of the one, and to starboard of its course."""
    return (other.place - one.place) / one.course + (one.time_s - other.time_s) * one.speed_m_s


def _touching(approaches: Sequence[Approach]) -> Iterator[tuple[int, int]]:
    """The places of the pairs whose hulls touch as they pass. `approaches` are in time order."""
    if len(approaches) < 2:
        return
    times_s, speeds_m_s = np.array([(each.time_s, each.speed_m_s) for each in approaches]).T
    places, courses = np.array([(each.place, each.course) for each in approaches]).T
    half_lengths_m, half_beams_m = np.array([size_m(each.vessel) for each in approaches]).T / 2
    for later, first in enumerate(np.searchsorted(times_s, times_s - _LONGEST_APART_S).tolist()):
        if first < later:
            own = slice(first, later)
            offsets = (places[later] - places[own]) / courses[own] + (times_s[own] - times_s[later]) * speeds_m_s[own]
            touch = abs(offsets.real) <= half_lengths_m[own] + half_lengths_m[later] + _END_TO_END_M
            touch &= abs(offsets.imag) <= half_beams_m[own] + half_beams_m[later] + _SIDE_BY_SIDE_M
            yield from ((first + at, later) for at in np.flatnonzero(touch)[::-1].tolist())


def _stay_together(one: Passer, other: Passer) -> bool:
    first, second = one.track, other.track
    times_s = first.times_s[(first.times_s >= second.times_s[0]) & (first.times_s <= second.times_s[-1])]
    if len(times_s) < 2 or times_s[-1] - times_s[0] < _SHORTEST_TOGETHER_S:
        return False
    east_m, north_m = (
        np.interp(times_s, first.times_s, own) - np.interp(times_s, second.times_s, others)
        for own, others in ((first.east_m, second.east_m), (first.north_m, second.north_m))
    )
    ranks = np.arange(len(times_s))
    nearest_m, furthest_m = np.interp([0.1 * ranks[-1], 0.9 * ranks[-1]], ranks, np.sort(np.hypot(east_m, north_m)))
    return bool(furthest_m - nearest_m <= _PLAY_M + _PLAY_S * one.approach.speed_m_s)
