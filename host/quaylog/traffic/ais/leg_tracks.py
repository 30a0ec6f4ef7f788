"""From legs to the tracks of the middles of hulls.

On a busy river every vessel is the neighbour of many, so one track under way serves all the passes that it is near.
"""

import cmath
import math
from collections.abc import Callable, Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray

from quaylog.traffic.ais.closest_approach import SLOWEST_M_S, antenna_place
from quaylog.traffic.ais.legs import complex_positions
from quaylog.traffic.ais.reception import Fixes
from quaylog.traffic.ais.tracks import Floats, Track
from quaylog.traffic.ais.vessels import Vessel

# A vessel that falls silent is still there: one under way is reckoned onward, and a moored one is held in place.
_RECKONED_S, _HELD_S = 120, 400
_MOORED_WITHIN_M = 25


def own_track(leg: Fixes, vessel: Vessel, span_s: tuple[float, float]) -> Track:
    """Over the span, and up to one fix beyond each end."""
    first, stop = np.searchsorted(leg["time_s"], span_s)
    return _under_way(leg[max(first - 1, 0) : stop + 1], vessel)


def neighbour_tracks(
    leg: Fixes, moments_s: Floats, spans_s: Floats, vessel_at: Callable[[float], Vessel]
) -> Iterator[tuple[int, Track]]:
    """The place of each pass in whose span the leg's vessel was there, and its track."""
    times_s = leg["time_s"]

    def present(margin_s: float) -> NDArray[np.bool_]:
        return np.asarray((times_s[0] - margin_s < spans_s[:, 1]) & (times_s[-1] + margin_s > spans_s[:, 0]))

    if not len(near := np.flatnonzero(present(_HELD_S))):
        return
    rows = (np.searchsorted(times_s, spans_s[near]) - [1, 0]).clip(0, len(leg) - 1)
    sailed_m, sailed_s = (abs(each[rows[:, 1]] - each[rows[:, 0]]) for each in (complex_positions(leg), times_s))
    may_lie_still = sailed_m <= 2 * _MOORED_WITHIN_M + SLOWEST_M_S * sailed_s
    slow_fixes = np.append(0, np.cumsum(~(leg["speed_m_s"] > SLOWEST_M_S)))
    may_lie_still &= slow_fixes[rows[:, 1] + 1] > slow_fixes[rows[:, 0]]
    first, last = vessel_at(moments_s[near].min()), vessel_at(moments_s[near].max())
    is_unchanged = first == last
    under_way = cache(lambda vessel: _under_way(_reckoned_onward(leg), vessel))
    moored = cache(lambda vessel, first_row, last_row: _moored(leg[first_row : last_row + 1], vessel))
    usual = under_way(first) if is_unchanged and not may_lie_still.all() else None
    each_pass = zip(near.tolist(), may_lie_still.tolist(), present(_RECKONED_S)[near].tolist(), strict=True)
    for at, (place, may_lie, is_reckoned) in enumerate(each_pass):
        vessel = first if is_unchanged else vessel_at(moments_s[place])
        if may_lie and (track := moored(vessel, *rows[at].tolist())):
            yield place, track
        elif is_reckoned:
            yield place, usual or under_way(vessel)


def _moored(fixes: Fixes, vessel: Vessel) -> Track | None:
    points = complex_positions(fixes)
    centre = complex(np.median(points.real), np.median(points.imag))
    if not _lies_still(fixes, abs(points - centre).max()):
        return None
    if not np.isnan(heading_deg := fixes["heading_deg"][-1]):
        centre -= antenna_place(vessel) * cmath.rect(1, math.radians(heading_deg))
    times_s = np.add(fixes["time_s"][[0, -1]], [-_HELD_S, _HELD_S])
    return Track(vessel, times_s, np.full(2, centre.imag), np.full(2, centre.real), moored=True)


def _reckoned_onward(leg: Fixes) -> Fixes:
    fixes = leg.take(np.arange(-1, len(leg) + 1), mode="clip")
    ends, reckoned_s = fixes[:: len(fixes) - 1], np.array([-_RECKONED_S, _RECKONED_S])
    onward = np.nan_to_num(ends["speed_m_s"] * np.exp(1j * np.radians(ends["course_deg"]))) * reckoned_s
    ends["time_s"] += reckoned_s
    ends["east_m"] += onward.imag
    ends["north_m"] += onward.real
    return fixes


def _lies_still(fixes: Fixes, strayed_m: float) -> bool:
    """One that swings at anchor, or whose fixes wander, strays further than one at a berth but never gathers way."""
    speeds_m_s = fixes["speed_m_s"]
    if (speeds_m_s < SLOWEST_M_S).all():
        return bool(strayed_m <= _MOORED_WITHIN_M + SLOWEST_M_S * np.ptp(fixes["time_s"]) / 2)
    return bool(strayed_m <= _MOORED_WITHIN_M and np.median(np.nan_to_num(speeds_m_s)) <= SLOWEST_M_S)


def _under_way(fixes: Fixes, vessel: Vessel) -> Track:
    points = complex_positions(fixes)
    angles = np.radians(np.where(np.isnan(fixes["heading_deg"]), fixes["course_deg"], fixes["heading_deg"]))
    if (lacking := np.isnan(angles)).any():
        angles = np.where(lacking, np.angle(np.gradient(points)), angles)
    middles = points - antenna_place(vessel) * np.exp(1j * angles)
    return Track(vessel, fixes["time_s"].copy(), middles.imag.copy(), middles.real.copy())
