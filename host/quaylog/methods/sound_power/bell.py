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
    return Bell(
        exposure_db=float(to_level((body.sum() + foot * len(body)) * step_s)),
        width_s=float(crest.sum() ** 2 / (crest**2).sum() * step_s / _MONOPOLE_WIDTH),
        other_share=float(other[rows].mean() / smooth[top]),
        flutter_db=_flutter_db(to_level(np.maximum(own, foot / 10)), rows, max(round(_FLUTTER_S / step_s), 1)),
        lasts_s=max(lasting)[1],
        lasts_db=max(lasting)[0],
    )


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
