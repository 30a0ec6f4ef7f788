"""A faint sound on the very top of a passage, where it is too low to stand out and still sets the maximum.

The reciprocal of a passing source's energy is a parabola in time. The seconds on either side of the top therefore say
how high it should be. A beam stands above that parabola too, but it thins out toward its edges, and a horn does not.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.survey.disturbances import LONGEST_ROW_S, flutter_db

_FLANK_ROWS, _WIDEST_ROWS = 2, 6
# The parabola is less sure across a wider top.
_LEAST_DB, _PER_ROW_DB = 0.9, 0.25
_DEVIATIONS = 3
_EDGE_SHARE = 0.5


@dataclass(frozen=True)
class RaisedTop:
    """Its times are from the start of the first row."""

    start_s: float
    end_s: float
    excess_db: float


def raised_top(levels_db: Floats, step_s: float, within: slice = slice(None)) -> RaisedTop | None:
    """Of the loudest second `within` these rows, in a series of levels without NaN."""
    count, reach = max(1, round(1 / step_s)), _FLANK_ROWS + _WIDEST_ROWS - 1
    seconds_db = to_level(to_energy(levels_db[: len(levels_db) // count * count]).reshape(-1, count).mean(axis=1))
    first, stop, _ = (each // count for each in within.indices(len(levels_db)))
    if step_s > LONGEST_ROW_S or stop <= first or len(seconds_db) <= 2 * reach:
        return None
    top = first + int(seconds_db[first:stop].argmax())
    near_db = np.pad(seconds_db, reach, mode="reflect")[top : top + 2 * reach + 1] - seconds_db[top]
    deviation_db = flutter_db(seconds_db, count * step_s)[top]
    found = []
    for width in range(1, _WIDEST_ROWS + 1):
        size, inner = width + 2 * _FLANK_ROWS, slice(_FLANK_ROWS, -_FLANK_ROWS)
        flanks, powers = np.delete(np.arange(size), inner), np.vander(np.arange(size), 3)
        weights = powers @ np.linalg.pinv(powers[flanks])
        spans_db = sliding_window_view(near_db, size)[_WIDEST_ROWS - width : _WIDEST_ROWS]
        above_db = spans_db + to_level(np.maximum(to_energy(-spans_db[:, flanks]) @ weights.T, 1e-3))
        excess_db, leverage = above_db[:, inner].mean(axis=1), np.hypot(1, np.linalg.norm(weights[inner].mean(axis=0)))
        unsure_db = leverage * np.maximum(np.linalg.norm(above_db[:, flanks], axis=1), _DEVIATIONS * deviation_db)
        stands = excess_db > np.maximum(_LEAST_DB + _PER_ROW_DB * (width - 1), unsure_db)
        stands &= above_db[:, [_FLANK_ROWS, -_FLANK_ROWS - 1]].min(axis=1) > _EDGE_SHARE * excess_db
        for place in np.flatnonzero(stands):
            start_s = float(top - width + 1 + place) * count * step_s
            found.append(RaisedTop(start_s, start_s + width * count * step_s, float(excess_db[place])))
    return max(found, key=lambda each: each.excess_db, default=None)
