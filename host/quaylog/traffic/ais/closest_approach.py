"""A vessel's closest approaches to the microphone, and how well they are known.

Places are complex: north is real and east imaginary. docs/reference/traffic.md gives the budget of errors.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from quaylog.traffic.ais.legs import complex_positions
from quaylog.traffic.ais.reception import Fixes
from quaylog.traffic.ais.vessels import Vessel
from quaylog.units import KNOT_M_S

SLOWEST_M_S = 2 / 3.6

# A pass comes this much nearer and goes this much further again, which no scatter of a moored vessel does.
_SWING_M = 20
_COVERAGE = 1.96
# Assumed standard deviations across the track, of a fix that is flagged as accurate and of one that is not.
_PRECISE_GNSS_M, _PLAIN_GNSS_M = 1.2, 2.0
_WHOLE_METRES_M = 0.4
_COMPASS_ERROR_RAD, _DRIFT_ANGLE_RAD = math.radians(1.0), math.radians(1.5)
_LARGEST_DRIFT_ANGLE_RAD = math.radians(20)
# Between fixes, a vessel on a straight reach is taken to wander as on a curve of this radius.
_WANDER_RADIUS_M = 5000
_SPEED_ERROR_M_S = 0.05 * KNOT_M_S
_SPEED_WANDER_PER_S = 0.02 / 60
_STAMP_ERROR_S = 0.5
_USUAL_SIZE_M = {"A": (110.0, 12.0), "B": (12.0, 4.0), None: (110.0, 12.0)}
_SHORTEST_HALF_WINDOW_S, _LONGEST_HALF_WINDOW_S = 20, 600


@dataclass(frozen=True, slots=True)
class Approach:
    """The middle of a hull, abeam of the microphone. Errors are bounds that hold 95 times in 100."""

    vessel: Vessel
    time_s: float
    place: complex
    course: complex
    """Of unit length, like `heading`."""
    heading: complex
    speed_m_s: float
    distance_error_m: float
    speed_error_m_s: float
    longest_gap_s: float


@dataclass(frozen=True, slots=True)
class _Line:
    """The straight, steady motion that best fits some fixes."""

    time_s: float
    place: complex
    velocity: complex
    across_scatter_m: float
    speed_scatter_m_s: float


def size_m(vessel: Vessel) -> tuple[float, float]:
    """Length and beam, or the usual ones of its class."""
    length_m, beam_m = _USUAL_SIZE_M[vessel.ais_class]
    return vessel.length_m or length_m, vessel.beam_m or beam_m


def antenna_place(vessel: Vessel) -> complex:
    """From the middle of a hull that heads north."""
    return complex(vessel.antenna_forward_m or 0, vessel.antenna_starboard_m or 0)


def closest_moments(leg: Fixes, reach_m: float) -> Iterator[tuple[float, float]]:
    """The time and distance of each closest approach of the antenna, along straight lines between fixes."""
    points, times_s = complex_positions(leg), leg["time_s"]
    steps = np.diff(points)
    shares = np.clip(-(points[:-1] * steps.conjugate()).real / np.maximum(abs(steps) ** 2, 1e-9), 0, 1)
    nearest_m = abs(points[:-1] + shares * steps)
    if len(leg) < 3 or nearest_m.min() > reach_m:
        return
    moments_s = times_s[:-1] + shares * np.diff(times_s)
    furthest_m, best = abs(points[0]), None
    for moment_s, near_m, end_m in zip(moments_s.tolist(), nearest_m.tolist(), abs(points[1:]).tolist(), strict=True):
        if near_m <= (best[1] if best else min(reach_m, furthest_m - _SWING_M)):
            best = moment_s, near_m
        if best and end_m >= best[1] + _SWING_M:
            yield best
            furthest_m, best = end_m, None
        furthest_m = max(furthest_m, end_m)


def closest_approach(leg: Fixes, moment_s: float, distance_m: float, vessel: Vessel) -> Approach | None:
    """None for a vessel that stopped or turned back there, and did not pass."""
    times_s = leg["time_s"]
    rough = _fitted(_around(leg, moment_s, _SHORTEST_HALF_WINDOW_S))
    if (rough_m_s := abs(rough.velocity)) < SLOWEST_M_S:
        return None
    half_s = min(max(math.sqrt(3) * distance_m / rough_m_s, _SHORTEST_HALF_WINDOW_S), _LONGEST_HALF_WINDOW_S)
    fixes = _around(leg, moment_s + (vessel.antenna_forward_m or 0) / rough_m_s, half_s)
    line = _fitted(fixes)
    if abs(line.velocity) < SLOWEST_M_S:
        return None
    course = line.velocity / abs(line.velocity)
    heading, heading_error_rad = _heading(fixes, course)
    middle = line.place - antenna_place(vessel) * heading
    ahead_m = (middle / course).real
    time_s = line.time_s - ahead_m / abs(line.velocity)
    if abs(time_s - moment_s) > half_s + size_m(vessel)[0] / abs(line.velocity):
        return None
    after = int(np.clip(np.searchsorted(times_s, time_s), 1, len(leg) - 1))
    bracket = leg[after - 1 : after + 1]
    speed_m_s, speed_error_m_s = _speed(fixes, line, float(abs(bracket["time_s"] - time_s).min()))
    gnss_m = _PRECISE_GNSS_M if fixes["precise"].mean() > 0.5 else _PLAIN_GNSS_M
    distance_error_m = math.hypot(
        gnss_m, line.across_scatter_m, _on_board_m(vessel, heading_error_rad), _unseen_m(bracket, time_s, speed_m_s)
    )
    return Approach(
        vessel,
        time_s,
        middle - ahead_m * course,
        course,
        heading,
        speed_m_s,
        _COVERAGE * distance_error_m,
        _COVERAGE * speed_error_m_s,
        float(np.diff(_bracketing(leg, time_s, half_s)["time_s"]).max()),
    )


def _bracketing(leg: Fixes, moment_s: float, half_s: float) -> Fixes:
    """The fixes of a window, and one more on each side."""
    first, stop = np.searchsorted(leg["time_s"], [moment_s - half_s, moment_s + half_s])
    return leg[min(max(first - 1, 0), len(leg) - 2) : max(stop + 1, 2)]


def _around(leg: Fixes, moment_s: float, half_s: float) -> Fixes:
    """The fixes of a window if there are two on each side of its middle; otherwise those beyond it too."""
    inside = leg[abs(leg["time_s"] - moment_s) <= half_s]
    before = int((inside["time_s"] < moment_s).sum())
    return inside if min(before, len(inside) - before) >= 2 else _bracketing(leg, moment_s, half_s)


def _fitted(fixes: Fixes) -> _Line:
    time_s, place = float(fixes["time_s"].mean()), complex(complex_positions(fixes).mean())
    spans_s, offsets = fixes["time_s"] - time_s, complex_positions(fixes) - place
    spread_s2 = float(spans_s @ spans_s)
    velocity = complex(spans_s @ offsets) / spread_s2
    misses = (offsets - velocity * spans_s) * cmath.exp(-1j * cmath.phase(velocity))
    freedom = max(len(fixes) - 2, 1)
    along_m, across_m = (math.sqrt(float(part @ part) / freedom) for part in (misses.real, misses.imag))
    along_m = max(along_m, math.hypot(_PRECISE_GNSS_M, _STAMP_ERROR_S * abs(velocity)))
    return _Line(time_s, place, velocity, across_m, along_m / math.sqrt(spread_s2))


def _heading(fixes: Fixes, course: complex) -> tuple[complex, float]:
    """The compass, if it lies along the course, ahead or astern; or else the course. And the error of that."""
    headings_deg = fixes["heading_deg"][~np.isnan(fixes["heading_deg"])]
    if len(headings_deg):
        heading = cmath.exp(1j * cmath.phase(np.exp(1j * np.radians(headings_deg)).mean()))
        if abs((heading / course).imag) < math.sin(_LARGEST_DRIFT_ANGLE_RAD):
            return heading, _COMPASS_ERROR_RAD
    return course, _DRIFT_ANGLE_RAD


def _on_board_m(vessel: Vessel, heading_error_rad: float) -> float:
    """The error of going from the antenna to the centre line. An antenna that is not placed may be anywhere."""
    length_m, beam_m = size_m(vessel)
    across_m = beam_m / math.sqrt(12) if vessel.antenna_starboard_m is None else _WHOLE_METRES_M
    arm_m = length_m / 2 if vessel.antenna_forward_m is None else vessel.antenna_forward_m
    return math.hypot(across_m, arm_m * heading_error_rad)


def _unseen_m(bracket: Fixes, time_s: float, speed_m_s: float) -> float:
    """How far a curve leaves the chord between the fixes either side, by wander and by their change of course."""
    before_m, after_m = abs(bracket["time_s"] - time_s) * speed_m_s
    turn_rad = math.radians(np.nan_to_num((np.diff(bracket["course_deg"])[0] + 180) % 360 - 180))
    return float(before_m * after_m / 2 * math.hypot(1 / _WANDER_RADIUS_M, turn_rad / (before_m + after_m)))


def _speed(fixes: Fixes, line: _Line, unseen_s: float) -> tuple[float, float]:
    """The reported speed, which is from Doppler shifts and so the finer, checked against the positions."""
    reported = fixes["speed_m_s"][~np.isnan(fixes["speed_m_s"])]
    sailed_m_s = abs(line.velocity)
    wander_m_s = sailed_m_s * _SPEED_WANDER_PER_S * unseen_s
    if not len(reported) or reported.mean() < SLOWEST_M_S:
        return sailed_m_s, math.hypot(line.speed_scatter_m_s, wander_m_s)
    speed_m_s = float(reported.mean())
    unexplained_m_s = max(abs(speed_m_s - sailed_m_s) - _COVERAGE * line.speed_scatter_m_s, 0)
    return speed_m_s, math.hypot(_SPEED_ERROR_M_S, float(reported.std()), unexplained_m_s, wander_m_s)
