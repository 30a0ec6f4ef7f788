"""A vessel's fixes, without repeats and jumps, in legs that it can really have sailed."""

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from quaylog.traffic.ais.reception import Fixes
from quaylog.traffic.ais.tracks import Floats

# Over three times the interval at which a moored vessel or a slow one of class B reports.
LONGEST_GAP_S = 600

_FASTEST_M_S = 40
_GNSS_SCATTER_M = 15
_STAMP_JITTER_S = 3
# The share of a step by which turning and changing speed may take a vessel off its reckoned position.
_MANOEUVRE = 0.3
_SHORTEST_RUN = 4
_SAME_INSTANT_S = 0.5
_ECHO_S = 60


def legs_of(fixes: Fixes) -> tuple[list[Fixes], Floats, Floats]:
    """From one vessel's fixes in time order: its legs, the times of repeats, and the times of jumps."""
    repeats = _repeats(fixes)
    kept = fixes[~repeats]
    legs, jumps_s = [], [np.empty(0)]
    for voyage in np.split(kept, np.flatnonzero(np.diff(kept["time_s"]) > LONGEST_GAP_S) + 1):
        if (possible := _possible_steps(voyage)).all():
            legs += [voyage] * bool(len(voyage))
            continue
        strays = _strays(voyage, np.flatnonzero(~possible) + 1)
        sound = voyage[~strays]
        breaks = np.flatnonzero(~_possible_steps(sound)) + 1
        legs += [leg for leg in np.split(sound, breaks) if len(leg)]
        jumps_s += [voyage["time_s"][strays], sound["time_s"][breaks]]
    return legs, fixes["time_s"][repeats], np.concatenate(jumps_s)


def complex_positions(fixes: Fixes) -> NDArray[np.complex128]:
    """North is real and east imaginary, so that an angle is a compass direction."""
    return np.asarray(fixes["north_m"] + 1j * fixes["east_m"])


def _repeats(fixes: Fixes) -> NDArray[np.bool_]:
    """A fix at the time of the last, or one of a moving vessel that another receiver stamped a little earlier."""
    repeats = np.diff(fixes["time_s"], prepend=-np.inf) < _SAME_INSTANT_S
    order = np.lexsort([fixes[key] for key in ("time_s", "east_m", "north_m")])
    by_place = fixes[order]
    echoes = (np.diff(complex_positions(by_place)) == 0) & (np.diff(by_place["time_s"]) < _ECHO_S)
    repeats[order[1:][echoes & (by_place["speed_m_s"][1:] > 1)]] = True
    return np.asarray(repeats)


def _strays(fixes: Fixes, breaks: NDArray[np.intp]) -> NDArray[np.bool_]:
    """Short runs that a jump cuts off. Those that join up with the track beyond the jump are kept."""
    strays = np.zeros(len(fixes), bool)
    runs = list(pairwise([0, *breaks.tolist(), len(fixes)]))
    longest = max(range(len(runs)), key=lambda place: runs[place][1] - runs[place][0])
    for onward, forward in ((runs[longest + 1 :], True), (runs[:longest][::-1], False)):
        anchor = runs[longest][1] - 1 if forward else runs[longest][0]
        for start, stop in onward:
            pair = [anchor, start] if forward else [stop - 1, anchor]
            if stop - start >= _SHORTEST_RUN or _as_reported(fixes[pair])[0]:
                anchor = stop - 1 if forward else start
            else:
                strays[start:stop] = True
    return strays


def _possible_steps(fixes: Fixes) -> NDArray[np.bool_]:
    """A step agrees with the reported motion or, as that may be missing or stuck, with a step beside it."""
    steps, durations_s = np.diff(complex_positions(fixes)), np.diff(fixes["time_s"])
    velocities = steps / durations_s
    alike = abs(np.diff(velocities)) * np.maximum(durations_s[1:], durations_s[:-1]) <= _allowance_m(
        np.minimum(abs(velocities[1:]), abs(velocities[:-1])), np.maximum(durations_s[1:], durations_s[:-1])
    )
    possible = _as_reported(fixes)
    possible[1:] |= alike
    possible[:-1] |= alike
    return np.asarray(possible & (abs(steps) <= _GNSS_SCATTER_M + _FASTEST_M_S * (durations_s + _STAMP_JITTER_S)))


def _as_reported(fixes: Fixes) -> NDArray[np.bool_]:
    steps, durations_s = np.diff(complex_positions(fixes)), np.diff(fixes["time_s"])
    speeds = np.nan_to_num(fixes["speed_m_s"])
    velocities = speeds * np.exp(1j * np.radians(fixes["course_deg"]))
    missed_m = abs(steps - (velocities[1:] + velocities[:-1]) / 2 * durations_s)
    fastest = np.maximum(speeds[1:], speeds[:-1])
    missed_m = np.where(np.isnan(missed_m), abs(steps) - fastest * durations_s, missed_m)
    return np.asarray(missed_m <= _allowance_m(fastest, durations_s))


def _allowance_m(speeds_m_s: Floats, durations_s: Floats) -> Floats:
    return _GNSS_SCATTER_M + speeds_m_s * (_STAMP_JITTER_S + _MANOEUVRE * durations_s)
