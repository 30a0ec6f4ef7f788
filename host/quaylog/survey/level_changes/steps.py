"""A lasting sound that switches on or off, or a signal that is partly lost, while a vessel passes.

A passing ship bends the level, and a beam bends it sharply. Only a switch leaves two straight lines that do not meet.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from quaylog.acoustics.decibels import Floats, to_energy, to_level

_LINE_ROWS = 6
_LONGEST_BREAK_ROWS = 12
_LEAST_STEP_DB, _DEVIATIONS = 2.0, 7.0
# Without this share of its energy, the level in the window would be 1 dB lower.
_LEAST_SHARE = 0.2
_SUDDEN_SHARE, _LASTING_SHARE, _BEAM_OVER_MONOPOLE = 0.7, 0.3, 3
_LEADING_SHARE = 0.1
_SAME_SLOPE_DB = 0.6
_EDGE_S = 3


@dataclass(frozen=True, slots=True)
class Step:
    """`change_db` is in the whole level, or in the octave that shows it best."""

    time_s: float
    change_db: float


def find_steps(
    times_s: Floats, octaves: Floats, step_s: float, half_width_s: float, window_energy: float
) -> list[Step]:
    """In time order, from the A-weighted energies of the rows that are left when gaps and short peaks are taken out."""
    if len(times_s) <= 2 * _LINE_ROWS:
        return []
    totals = octaves.sum(axis=1, keepdims=True)
    # Distance and gusts move all octaves alike, so each is also judged against the rest.
    rest = np.maximum(totals - octaves, 1e-6 * totals)
    levels_db = to_level(np.hstack([totals, octaves, octaves / rest]))
    own = [*range(octaves.shape[1] + 1), *range(1, octaves.shape[1] + 1)]
    # One row lies between the lines, since the switch may fall inside it.
    spans_s, spans_db = (sliding_window_view(each, 2 * _LINE_ROWS + 1, axis=0) for each in (times_s, levels_db))
    middles_s = (spans_s[:, _LINE_ROWS - 1] + spans_s[:, -_LINE_ROWS]) / 2
    (before_db, after_db), slopes, scatters, leverages = zip(
        *(
            _line(spans_s[:, side] - middles_s[:, None], spans_db[..., side])
            for side in (slice(_LINE_ROWS), slice(-_LINE_ROWS, None))
        ),
        strict=True,
    )
    variances = np.mean(scatters, axis=0)
    variances = np.maximum(variances, np.median(variances, axis=0)) * np.sum(leverages, axis=0)[:, None]
    changes_db = after_db - before_db
    counts = abs(changes_db) > _LEAST_STEP_DB
    counts &= abs(to_energy(after_db) - to_energy(before_db))[:, own] > _LEAST_SHARE * window_energy
    # Lines on the flanks of a narrow beam miss each other too, but the rows do not bear them out.
    outward_db = spans_db[..., -_LINE_ROWS:] - spans_db[..., _LINE_ROWS - 1 :: -1]
    # A step down on a rising flank is partly made up by the rise, which both lines share.
    against = np.maximum(0, np.min(-np.sign(changes_db) * np.array(slopes), axis=0))
    against *= np.ptp(slopes, axis=0) * step_s < _SAME_SLOPE_DB
    against *= outward_db[..., 0] * np.sign(changes_db) > _LEAST_STEP_DB
    apart_s = spans_s[:, -_LINE_ROWS:] - spans_s[:, _LINE_ROWS - 1 :: -1]
    outward_db = outward_db * np.sign(changes_db)[..., None] + against[..., None] * apart_s[:, None]
    beam_db = _BEAM_OVER_MONOPOLE * 10 / math.log(10) * 2 * step_s / half_width_s
    # Where a beam could be as steep, the rows beside it lead up to it.
    beside_db = np.diff(spans_db)[..., [_LINE_ROWS - 2, -_LINE_ROWS + 1]] * np.sign(changes_db)[..., None]
    counts &= (outward_db[..., 0] > beam_db) | (beside_db.max(axis=2) < _LEADING_SHARE * abs(changes_db))
    counts &= outward_db[..., 0] > _SUDDEN_SHARE * abs(changes_db)
    counts &= outward_db.min(axis=2) > _LASTING_SHARE * abs(changes_db)
    counts &= (spans_s[:, -1] - spans_s[:, 0] <= (2 * _LINE_ROWS + _LONGEST_BREAK_ROWS) * step_s)[:, None]
    deviations = counts * abs(changes_db) / np.sqrt(variances + 1e-6)
    return [
        Step(float(middles_s[row]), float(changes_db[row, own[deviations[row].argmax()]]))
        for row in np.flatnonzero(deviations.max(axis=1) > _DEVIATIONS)
    ]


def _line(times_s: Floats, levels_db: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """For each span and column: its level at time 0, its slope and the variance; for each span, the leverage."""
    mean_s = times_s.mean(axis=1, keepdims=True)
    from_mean_s = (times_s - mean_s)[:, None]
    spread = (from_mean_s**2).sum(axis=2)
    mean_db, slopes = levels_db.mean(axis=2), (levels_db * from_mean_s).sum(axis=2) / spread
    residuals_db = levels_db - mean_db[..., None] - slopes[..., None] * from_mean_s
    variances = (residuals_db**2).sum(axis=2) / (_LINE_ROWS - 2)
    return mean_db - slopes * mean_s, slopes, variances, (1 / _LINE_ROWS + mean_s**2 / spread)[:, 0]


def step_into_window(steps: list[Step], start_s: float, end_s: float) -> Step | None:
    """The largest in the window; or else one beside it, if its louder side is the window's and no other undoes it."""
    found = [each for each in steps if start_s - _EDGE_S <= each.time_s <= end_s + _EDGE_S]
    found += [each for each in [one for one in steps if one.time_s < start_s][-1:] if each.change_db > 0]
    found += [each for each in [one for one in steps if one.time_s > end_s][:1] if each.change_db < 0]
    return max(found, key=lambda each: abs(each.change_db), default=None)
