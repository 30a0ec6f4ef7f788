"""A lasting sound that switches on or off, or a signal that is partly lost, while a vessel passes.

A passing ship bends the level, and a beam bends it sharply. Only a switch leaves two straight lines that do not meet.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats, to_energy, to_level

_LINE_ROWS = 6
_SIDES = slice(_LINE_ROWS), slice(-_LINE_ROWS, None)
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
    own = np.array([*range(octaves.shape[1] + 1), *range(1, octaves.shape[1] + 1)])
    # One row lies between the lines, since the switch may fall inside it.
    spans = np.arange(len(times_s) - 2 * _LINE_ROWS)[:, None] + np.arange(2 * _LINE_ROWS + 1)
    spans_s, spans_db = times_s[spans], levels_db[spans].transpose(0, 2, 1)
    middles_s = (spans_s[:, _LINE_ROWS - 1] + spans_s[:, -_LINE_ROWS]) / 2
    sides = [(spans_s[:, side] - middles_s[:, None], spans_db[..., side]) for side in _SIDES]
    (before_db, after_db), slopes, leverages = zip(*(_line(*side) for side in sides), strict=True)
    changes_db = after_db - before_db
    counts = abs(changes_db) > _LEAST_STEP_DB
    # The rules below imply this, and it leaves few spans and columns for them.
    counts &= (spans_db[..., -_LINE_ROWS] - spans_db[..., _LINE_ROWS - 1]) * np.sign(
        changes_db
    ) > _SUDDEN_SHARE * _LEAST_STEP_DB
    rows, columns = np.nonzero(counts)
    energies = to_energy([before_db[rows, own[columns]], after_db[rows, own[columns]]])
    counts[rows, columns] = (abs(energies[1] - energies[0]) > _LEAST_SHARE * window_energy) & _are_borne_out(
        spans_s[rows],
        spans_db[rows, columns],
        changes_db[rows, columns],
        np.array([each[rows, columns] for each in slopes]),
        step_s,
        half_width_s,
    )
    if not counts.any():
        return []
    lines = zip(sides, (before_db, after_db), slopes, strict=True)
    variances = np.mean([_variances(*side, at_zero_db, slope) for side, at_zero_db, slope in lines], axis=0)
    variances = np.maximum(variances, np.median(variances, axis=0)) * np.sum(leverages, axis=0)[:, None]
    deviations = counts * abs(changes_db) / np.sqrt(variances + 1e-6)
    return [
        Step(float(middles_s[row]), float(changes_db[row, own[deviations[row].argmax()]]))
        for row in np.flatnonzero(deviations.max(axis=1) > _DEVIATIONS)
    ]


def _are_borne_out(
    spans_s: Floats, spans_db: Floats, changes_db: Floats, slopes: Floats, step_s: float, half_width_s: float
) -> NDArray[np.bool_]:
    """Lines on the flanks of a narrow beam miss each other too, but the rows do not bear them out."""
    signs, sizes_db = np.sign(changes_db), abs(changes_db)
    outward_db = (spans_db[:, -_LINE_ROWS:] - spans_db[:, _LINE_ROWS - 1 :: -1]) * signs[:, None]
    # A step down on a rising flank is partly made up by the rise, which both lines share.
    against = np.maximum(0, (-signs * slopes).min(axis=0))
    against *= (abs(slopes[1] - slopes[0]) * step_s < _SAME_SLOPE_DB) & (outward_db[:, 0] > _LEAST_STEP_DB)
    outward_db += against[:, None] * (spans_s[:, -_LINE_ROWS:] - spans_s[:, _LINE_ROWS - 1 :: -1])
    beam_db = _BEAM_OVER_MONOPOLE * 10 / math.log(10) * 2 * step_s / half_width_s
    # Where a beam could be as steep, the rows beside it lead up to it.
    beside_db = np.diff(spans_db)[:, [_LINE_ROWS - 2, -_LINE_ROWS + 1]] * signs[:, None]
    counts = (outward_db[:, 0] > beam_db) | (beside_db.max(axis=1) < _LEADING_SHARE * sizes_db)
    counts &= outward_db[:, 0] > _SUDDEN_SHARE * sizes_db
    counts &= outward_db.min(axis=1) > _LASTING_SHARE * sizes_db
    return np.asarray(counts & (spans_s[:, -1] - spans_s[:, 0] <= (2 * _LINE_ROWS + _LONGEST_BREAK_ROWS) * step_s))


def _line(times_s: Floats, levels_db: Floats) -> tuple[Floats, Floats, Floats]:
    """For each span and column: its level at time 0 and its slope; for each span, the leverage."""
    mean_s = times_s.sum(axis=1, keepdims=True) / _LINE_ROWS
    from_mean_s = times_s - mean_s
    spread = (from_mean_s**2).sum(axis=1, keepdims=True)
    to_slope = from_mean_s / spread
    fits = np.stack([1 / _LINE_ROWS - to_slope * mean_s, to_slope], axis=1) @ levels_db.transpose(0, 2, 1)
    return fits[:, 0], fits[:, 1], (1 / _LINE_ROWS + mean_s**2 / spread)[:, 0]


def _variances(times_s: Floats, levels_db: Floats, at_zero_db: Floats, slopes: Floats) -> Floats:
    residuals_db = levels_db - at_zero_db[..., None] - slopes[..., None] * times_s[:, None]
    return np.asarray(np.einsum("ijk,ijk->ij", residuals_db, residuals_db) / (_LINE_ROWS - 2))


def step_into_window(steps: list[Step], start_s: float, end_s: float) -> Step | None:
    """The largest in the window; or else one beside it, if its louder side is the window's and no other undoes it."""
    found = [each for each in steps if start_s - _EDGE_S <= each.time_s <= end_s + _EDGE_S]
    found += [each for each in [one for one in steps if one.time_s < start_s][-1:] if each.change_db > 0]
    found += [each for each in [one for one in steps if one.time_s > end_s][:1] if each.change_db < 0]
    return max(found, key=lambda each: abs(each.change_db), default=None)
