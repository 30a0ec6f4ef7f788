"""A steady difference between the clock of the levels and that of AIS."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import pdtrc

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.events import Event
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.survey.checks import Check, Condition

# An engine room can lie this far, in time, from the antenna.
LARGEST_OFFSET_S = 10
# Far enough for a mistake of time zone in Europe.
_SOUGHT_S = 3 * 3600
_AGREEING_S = 12
_FEWEST_PASSES = 3
_LEAST_SHARE = 0.4
_LARGEST_CHANCE = 0.05

CLOCK = Condition("clock_offset", "3.1")


def clock_offset_s(
    known_passes: Sequence[KnownPass], events: Sequence[Event], span_s: tuple[float, float]
) -> float | None:
    """How much later the sound comes than AIS says, if enough passes agree on that."""
    expected_s = np.array([each.time_s + each.engine_lag_s for each in known_passes if not each.where])
    heard_s = np.array([event.time_s for event in events])
    reaches = np.searchsorted(heard_s, expected_s[:, None] + [-_SOUGHT_S, _SOUGHT_S])
    lags_s = np.sort(
        np.concatenate([[], *(heard_s[slice(*rows)] - s for rows, s in zip(reaches, expected_s, strict=True))])
    )
    if not len(lags_s):
        return None
    firsts, stops = np.searchsorted(lags_s, lags_s - _AGREEING_S), np.searchsorted(lags_s, lags_s + _AGREEING_S)
    # Ships that come at even intervals fit several offsets: one that is nearly as good as the best, and smaller, wins.
    votes = stops - firsts
    best = min(np.flatnonzero(votes >= 0.9 * votes.max()), key=lambda place: abs(lags_s[place]))
    offset_s = float(np.median(lags_s[firsts[best] : stops[best]]))
    offset_s = float(np.median(lags_s[abs(lags_s - offset_s) <= _AGREEING_S]))
    logged = int(((expected_s + offset_s >= span_s[0]) & (expected_s + offset_s <= span_s[1])).sum())
    if votes[best] < max(_FEWEST_PASSES, _LEAST_SHARE * min(logged, len(events))):
        return None
    return offset_s if abs(offset_s) <= LARGEST_OFFSET_S or _chance(votes[best], lags_s) < _LARGEST_CHANCE else None


def _chance(votes: int, lags_s: Floats) -> float:
    """That so many agree somewhere by luck. Among a few passes and many sounds, three always do."""
    offsets = max(np.ptp(lags_s) / (2 * _AGREEING_S), 1)
    # A span that slides has about `votes` times the chances of spans laid end to end.
    return float(votes * offsets * pdtrc(votes - 1, (len(lags_s) - votes) / offsets))


def mismatch_checks(known_pass: KnownPass, offset_s: float | None) -> Iterator[Check]:
    """On a busy river such a window can hold another vessel's pass, and meet every other condition."""
    if offset_s is not None and not known_pass.where and abs(offset_s) > known_pass.reach_s:
        yield CLOCK.check("fail", f"The clocks are {abs(offset_s):.0f} s apart, so the sound is not this vessel's.")


def clock_check(offset_s: float, allowed_for_s: float) -> Check:
    if abs(offset_s) <= LARGEST_OFFSET_S:
        return CLOCK.check("pass", f"The sound and AIS agree in time to within {max(abs(offset_s), 1):.0f} s.")
    return CLOCK.check(
        "warn",
        f"The sound always comes {abs(offset_s):.0f} s {'after' if offset_s > 0 else 'before'} the passes in AIS.",
    ).advise(
        f"Check the clocks and the time zone, or put clock_offset_s = {allowed_for_s + offset_s:.0f} at the top of "
        "the survey."
    )
