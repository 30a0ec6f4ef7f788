"""The bell that a passage draws in the level. Its width is set by D/v and the hull, so it tests the figures noted."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import uniform_filter1d

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.pass_window import PassWindow

# Shares of the top: 3, 6 and 9 dB down.
_DEPTHS = (1 / 2, 1 / 4, 1 / 8)
# A flank is judged only where it is this many times the other sound, which may come and go.
_CLEAR = 3
_FLUTTER_S = 3
_SMOOTHING_WIDTHS, _MONOPOLE_WIDTH = 0.5, 3.03
# A surveyor's time may be this far from the hull's.
_TIMING_S = 10
_SECOND_TOP_DB = 3
# The skirts lie this many times D/v beyond the hull, and count where they are 8 dB over the other sound.
_SKIRT_WIDTHS, _SKIRT_CLEAR = (3, 7), 6


@dataclass(frozen=True, slots=True)
class Bell:
    exposure_db: float
    """Of the whole passage, without the other sound."""
    width_s: float
    """A measure that grows with the bell's duration, and is 1 for a monopole whose D/v is 1 s."""
    other_share: float
    """The other sound, as a share of the top."""
    flutter_db: float
    """How far the level strays from a smooth course over a few seconds, as with the engine's load or in gusty air."""
    lasts_s: float
    lasts_db: float
    """For `lasts_s`, the level is this much nearer to its top than any sources along the hull would leave it."""
    second_top_s: float | None
    """From the time noted, to a swell that lies at that time but too far from the top to be of the same hull."""
    skirts_db: float | None
    """The power that the far flanks show, over that which the exposure shows. A change of load leaves it as it is."""


def measure_bell(known_pass: KnownPass, pass_window: PassWindow, times_s: Floats, other: Floats) -> Bell | None:
    """`other` is the energy of all known other sound in the rows shown."""
    step_s = times_s[1] - times_s[0]
    heard = np.isfinite(pass_window.shown_db[1])
    own = np.interp(times_s, times_s[heard], to_energy(pass_window.shown_db[1][heard].astype(float))) - other
    smooth = uniform_filter1d(own, round(_SMOOTHING_WIDTHS * known_pass.half_width_s / step_s) | 1, mode="nearest")
    inside = np.flatnonzero((times_s > pass_window.start_s - step_s) & (times_s < pass_window.end_s + step_s))
    top = inside[smooth[inside].argmax()]
    if smooth[top] <= 0:
        return None
    of_hull = abs(times_s - times_s[top]) <= known_pass.longest_hull_s

    def rows_over(share: float) -> slice:
        """The level may dip between the sources of one hull."""
        over = smooth >= share * smooth[top]
        first, last = np.flatnonzero(over & of_hull)[[0, -1]]
        below = np.flatnonzero(~over)
        return slice(max(below[below < first], default=-1) + 1, min(below[below > last], default=len(over)))

    lasting = [(-math.inf, 0.0)]
    for share in _DEPTHS:
        rows = rows_over(share)
        if share * smooth[top] > _CLEAR * other[rows].max():
            lasts_s = float((rows.stop - rows.start) * step_s)
            lasting.append((float(to_level(share / _widest_bell(known_pass, (lasts_s - step_s) / 2))), lasts_s))
    foot = _DEPTHS[-1] * smooth[top]
    body = own[rows]
    crest = np.maximum(body - foot, 0)
    # Beyond the foot the energy falls with the square of the time, so the two tails hold foot × duration.
    exposure = (body.sum() + foot * len(body)) * step_s
    return Bell(
        exposure_db=float(to_level(exposure)),
        width_s=float(crest.sum() ** 2 / (crest**2).sum() * step_s / _MONOPOLE_WIDTH),
        other_share=float(other[rows].mean() / smooth[top]),
        flutter_db=_flutter_db(to_level(np.maximum(own, foot / 10)), rows, max(round(_FLUTTER_S / step_s), 1)),
        lasts_s=max(lasting)[1],
        lasts_db=max(lasting)[0],
        second_top_s=_second_top_s(known_pass, times_s - known_pass.time_s, np.where(smooth > other, smooth, 0), top),
        skirts_db=_skirts_db(known_pass, times_s - np.average(times_s[rows], weights=crest), own, other, exposure),
    )


def _second_top_s(known_pass: KnownPass, times_s: Floats, own: Floats, top: int) -> float | None:
    """Once the hull has gone by, its level falls as a monopole's does. A swell there is another source.

    It matters if it lies at the time noted, since it may then be the vessel, and the top something louder.
    """
    hull_s, width_s = known_pass.longest_hull_s, known_pass.half_width_s
    for side in (slice(top, None), slice(top, None, -1)):
        from_top_s = abs(times_s[side] - times_s[top])
        powers = own[side] * (width_s**2 + from_top_s**2)
        beyond = (from_top_s > max(hull_s, width_s)) & (powers > 0)
        least = np.minimum.accumulate(np.where(beyond, powers, np.inf))
        noted = abs(times_s[side]) <= min(hull_s + _TIMING_S + width_s / 2, abs(times_s[top]))
        if (swells := beyond & noted & (powers > least * to_energy(_SECOND_TOP_DB))).any():
            return float(times_s[side][swells][own[side][swells].argmax()])
    return None


def _skirts_db(known_pass: KnownPass, times_s: Floats, own: Floats, other: Floats, exposure: float) -> float | None:
    """It is 0 dB for a monopole. `times_s` count from the middle of the bell."""
    width_s = known_pass.half_width_s
    near_s, far_s = (known_pass.hull_s / 2 + widths * width_s for widths in _SKIRT_WIDTHS)
    skirts = (abs(times_s) >= near_s) & (abs(times_s) <= far_s)
    if far_s > min(-times_s[0], times_s[-1]) or own[skirts].sum() <= _SKIRT_CLEAR * other[skirts].sum():
        return None
    return float(to_level(np.mean((own * (width_s**2 + times_s**2))[skirts]) * math.pi / width_s / exposure))


def _flutter_db(levels_db: Floats, body: slice, lag: int) -> float:
    """A fourth difference leaves little of the bell itself, and has 70 times the variance of what it is taken from."""
    means_db = uniform_filter1d(levels_db, lag, mode="nearest")[max(body.start - 4 * lag, 0) : body.stop + 4 * lag]
    for _ in range(4):
        means_db = means_db[lag:] - means_db[:-lag]
    return float(np.median(abs(means_db)) / 0.6745 / math.sqrt(70)) if len(means_db) else 0.0


def _widest_bell(known_pass: KnownPass, from_middle_s: float) -> float:
    """The share of its top that a monopole at each end of the hull leaves at this time. Beams only narrow it."""
    end_s = known_pass.longest_hull_s / 2
    times_s = np.append(np.linspace(0, end_s, 20), max(from_middle_s, end_s))
    energies = (1 / (known_pass.half_width_s**2 + (times_s[:, None] + [-end_s, end_s]) ** 2)).sum(axis=1)
    return float(energies[-1] / energies.max())
