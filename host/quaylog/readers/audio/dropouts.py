"""Holes in a recording: samples that stand still for a few milliseconds, with live sound on both sides.

Sound is live if few of its samples repeat the one before, which holds at any word length and gain. A quiet, slow sound
that stands still between two steps repeats most of its samples nearby too. So it is no dropout, and nor is the silence
that pads a recording's ends.
"""

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.runs import run_edges

# A dropout of twice this length covers a whole piece, wherever it begins.
_PIECE_S = 0.001
_LEAST_PIECE = 24
# A rounded peak that is flat for a piece repeats over 40 % of the samples in the next piece but one.
_MOST_REPEATS = 0.25
# The piece beside a hole may hold its edge, so the next is judged.
_REACH = 2


class DropoutFinder:
    """Feed it one block after another. A hole that runs over their join is flagged in the later block."""

    def __init__(self, rate_hz: int) -> None:
        self._width = max(round(_PIECE_S * rate_hz), _LEAST_PIECE)
        self._before: Floats = np.empty(0)

    def rows_with_dropouts(self, samples: Floats, starts: NDArray[np.int64]) -> NDArray[np.bool_]:
        """`starts` is the first sample of each row."""
        margin = 2 * (_REACH + 1) * self._width
        row = len(samples) - starts[-1]
        firsts, stops = self._holes(samples)
        found = np.zeros(len(starts), np.bool_)
        found[np.searchsorted(starts, np.r_[firsts, stops - 1], "right") - 1] = True
        # A hole of two rows covers a whole row, which is flagged as such.
        firsts, stops = self._holes(np.r_[self._before, samples[: 2 * row + margin]])
        join, unseen = len(self._before), (_REACH + 1) * self._width
        found[0] |= ((firsts < join + unseen) & (stops > join - unseen)).any()
        self._before = np.r_[self._before, samples[-2 * row - margin :]][-2 * row - margin :]
        return found

    def _holes(self, samples: Floats) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        width = self._width
        pieces = samples[: len(samples) // width * width].reshape(-1, width)
        still = pieces[:, 0] == pieces[:, -1]
        still[still] = (pieces[still] == pieces[still, :1]).all(axis=1)
        firsts, stops = run_edges(still).T
        inner = (firsts >= _REACH) & (stops <= len(pieces) - _REACH)
        firsts, stops = firsts[inner], stops[inner]
        holes = _is_live(pieces[firsts - _REACH]) & _is_live(pieces[stops + _REACH - 1])
        return firsts[holes] * width, stops[holes] * width


def _is_live(pieces: Floats) -> NDArray[np.bool_]:
    return np.asarray((np.diff(pieces) == 0).mean(axis=1) <= _MOST_REPEATS)
