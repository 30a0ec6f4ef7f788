"""Mean squares over consecutive intervals, and Slow and Fast within each, from a stream of samples.

An interval need not be a whole number of samples. It holds those whose time falls in it, at any rate, so the
stages of a multirate bank never drift apart.
"""

import math
from fractions import Fraction

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.filtering import Filter, Samples
from quaylog.acoustics.weightings import FAST_S, SLOW_S

MEAN, SLOW, FAST = range(3)

# Maxima are looked for this often at least. Fast falls 0.07 dB in that time, which is the most that one is missed by.
_TICK_S = Fraction(2, 1000)
_ROWS_AT_ONCE = 100
# In digital silence, a smaller square would become subnormal in single precision, and many times slower.
_NEGLIGIBLE = 1e-32


class Intervals:
    """Cuts a stream of samples into intervals of `step_s`."""

    def __init__(self, rate_hz: Fraction, step_s: Fraction) -> None:
        self._length = rate_hz * step_s
        self._done = 0
        self._weights = _weights(math.ceil(self._length), rate_hz)
        self._totals: Floats = self._weights.sum(axis=1, keepdims=True)

    def whole_in(self, sample_count: int) -> int:
        """How many intervals the next samples complete."""
        return int((math.ceil(self._done * self._length) + sample_count) / self._length) - self._done

    def edges(self, count: int) -> NDArray[np.int64]:
        """Where each of the next intervals starts, and the last one ends, counted from the next sample."""
        numbers = np.arange(self._done, self._done + count + 1, dtype=np.int64)
        edges = -(-numbers * self._length.numerator // self._length.denominator)
        return np.asarray(edges - edges[0], dtype=np.int64)

    def advance(self, count: int) -> None:
        self._done += count

    def mean_squares(self, signal: Samples, count: int) -> Floats:
        """Of each of the next intervals."""
        rows = self.rows(signal, count, self._weights.shape[1])
        return np.asarray(np.vecdot(rows, rows) / self.total_weights(count)[MEAN])

    def means(self, squares: Samples, count: int) -> Floats:
        """Of one signal, over each of the next intervals: the plain mean, and the means for Slow and Fast."""
        rows = self.rows(squares, count, self._weights.shape[1])
        return np.asarray(_weighted_sums(rows, self._weights) / self.total_weights(count))

    def rows(self, squares: Samples, count: int, width: int) -> Samples:
        """The next intervals, each filled up to `width` with zeros at its start."""
        if self._length == width:
            return squares.reshape(*squares.shape[:-1], count, width)
        edges, longest = self.edges(count), self._weights.shape[1]
        padded = np.concatenate([np.zeros((*squares.shape[:-1], width), squares.dtype), squares], axis=-1)
        rows = sliding_window_view(padded, width, axis=-1)[..., edges[1:], :]
        rows[..., : width - longest] = 0
        rows[..., np.diff(edges) < longest, width - longest] = 0
        return rows

    def total_weights(self, count: int) -> Floats:
        """What the weighted sums of each of the next intervals are divided by."""
        if self._length.denominator == 1:
            return self._totals
        short = np.diff(self.edges(count)) < self._weights.shape[1]
        return np.asarray(self._totals - self._weights[:, :1] * short)


class Detectors:
    """Slow and Fast at the end of each interval and at their highest in it, for several signals at one rate."""

    def __init__(self, intervals: Intervals, rate_hz: Fraction, step_s: Fraction) -> None:
        self._intervals = intervals
        width, longest = math.ceil(rate_hz * step_s), max(int(rate_hz * _TICK_S), 1)
        # Ticks that fill the interval exactly save copying it.
        tick = next((each for each in range(longest, longest // 2, -1) if width % each == 0), longest)
        self._tick_weights = _weights(tick, rate_hz)
        self._ages_s = np.arange(-(-width // tick))[::-1] * tick / float(rate_hz)
        self._detectors = [_Detector(constant_s, self._ages_s, step_s) for constant_s in (SLOW_S, FAST_S)]

    def ticks(self, squares: Samples, count: int) -> Samples:
        """One signal's plain and weighted sums over each tick, as (3, channels…, intervals, ticks)."""
        tick = self._tick_weights.shape[1]
        rows = self._intervals.rows(squares, count, tick * len(self._ages_s)).reshape(-1, tick)
        return _weighted_sums(rows, self._tick_weights).reshape(3, *squares.shape[:-1], count, -1)

    def __call__(self, ticks: Samples) -> list[Floats]:
        """From the signals' ticks, stacked: the mean, Slow and Fast at the end, and the highest Slow and Fast."""
        totals = self._intervals.total_weights(ticks.shape[-2])
        (slow, slow_max), (fast, fast_max) = (
            detector(ticks[place], totals[place]) for place, detector in zip((SLOW, FAST), self._detectors, strict=True)
        )
        return [ticks[MEAN] @ np.ones(ticks.shape[-1], ticks.dtype) / totals[MEAN], slow, fast, slow_max, fast_max]


class _Detector:
    """Within an interval, an average is what is left of its value at the start, and of each tick since."""

    def __init__(self, time_constant_s: float, ages_s: Floats, step_s: Fraction) -> None:
        kept = math.exp(-step_s / time_constant_s)
        ages = np.arange(_ROWS_AT_ONCE + 1) - np.arange(_ROWS_AT_ONCE + 1)[:, None]
        self._left_of_rows = np.triu(kept ** np.abs(ages))
        self._share = 1 - kept
        self._left_of_start = np.exp((ages_s[:, None] - float(step_s)) / time_constant_s).astype(np.float32)
        self._left_of_ticks = np.tril(np.exp(-np.abs(ages_s[:, None] - ages_s) / time_constant_s)).astype(np.float32)
        self._last: Floats | None = None

    def __call__(self, ticks: Samples, totals: Floats) -> tuple[Floats, Floats]:
        # Ticks come first here, since NumPy is slow to find the highest along a short last axis.
        shape = ticks.shape[:-1]
        sums = self._left_of_ticks @ ticks.reshape(-1, ticks.shape[-1]).T
        gains = self._share / totals
        before = np.zeros((*shape[:-1], 1)) if self._last is None else self._last
        at_edges = np.concatenate([before, sums[-1].reshape(shape) * gains], axis=-1)
        for first in range(0, shape[-1], _ROWS_AT_ONCE):
            part = at_edges[..., first : first + _ROWS_AT_ONCE + 1]
            part[...] = part @ self._left_of_rows[: part.shape[-1], : part.shape[-1]]
        at_edges[at_edges < _NEGLIGIBLE] = 0
        starts, ends, self._last = at_edges[..., :-1], at_edges[..., 1:], at_edges[..., -1:]
        sums += self._left_of_start * (starts / gains).astype(sums.dtype).ravel()
        return ends, np.maximum(sums.max(axis=0).reshape(shape) * gains, ends)


def _weights(width: int, rate_hz: Fraction) -> Floats:
    """Of consecutive samples, in the plain mean and in Slow and Fast at the last of them."""
    ages_s = np.arange(width)[::-1] / float(rate_hz)
    return np.array([np.ones(width), np.exp(-ages_s / SLOW_S), np.exp(-ages_s / FAST_S)])


def _weighted_sums(rows: Samples, weights: Floats) -> Samples:
    """As (weights, rows)."""
    if rows.shape[1] == 1:
        return np.broadcast_to(rows.T, (len(weights), len(rows)))
    return np.asarray(weights.astype(rows.dtype) @ rows.T)


def time_weighting(time_constant_s: float, step_s: Fraction) -> Filter:
    """Turns the weighted means of intervals into the exponential average of IEC 61672-1 at the end of each."""
    kept = math.exp(-step_s / time_constant_s)
    return Filter(np.array([[1 - kept, 0, 0, 1, -kept, 0]]))
