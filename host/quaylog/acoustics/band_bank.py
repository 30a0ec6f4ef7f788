"""A multirate bank of class 1 third-octave filters, for any rate, range of bands and number of channels."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from functools import cached_property
from itertools import islice

import numpy as np

from quaylog.acoustics.averaging import Detectors, Intervals
from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.filter_design import THREE_SECTION_LIMIT, band_sections, can_filter, halving_sections
from quaylog.acoustics.filtering import Filters, Samples, offset_of

# Halving further would save nothing, and would leave a row too few samples.
_LOWEST_RATE_HZ = 500


class _Stage:
    """The bands that run at one rate, from the highest, and the low-pass that leads to the next stage."""

    def __init__(self, rate_hz: Fraction, step_s: Fraction, bands: list[Band], halves: bool) -> None:
        self.intervals = Intervals(rate_hz, step_s)
        self.band_count = len(bands)
        designs = [band_sections(band, float(rate_hz)) for band in bands] + [halving_sections()] * halves
        self.filters = Filters(designs, halve_last=halves)
        self._rate_hz, self._step_s = rate_hz, step_s

    @cached_property
    def detectors(self) -> Detectors:
        return Detectors(self.intervals, self._rate_hz, self._step_s)


class BandBank:
    """Mean squares by band, in rows of `step_s`. `bands` are those asked for that the rate covers, from the lowest.

    Feed it blocks of any length, with time as the last axis and any channels before it. Results have the shape
    (channels…, bands, rows). Samples of a row that is not yet whole wait for the next block.
    """

    def __init__(self, rate_hz: int, bands: Iterable[Band], step_s: float = 0.1) -> None:
        self.bands = tuple(sorted(band for band in bands if can_filter(band, rate_hz)))
        step = Fraction(step_s).limit_denominator(100_000)
        rate = Fraction(rate_hz)
        by_rate: dict[Fraction, list[Band]] = {rate: []}
        for band in reversed(self.bands):
            while band.exact_hz <= THREE_SECTION_LIMIT * rate / 2 and rate / 2 >= max(_LOWEST_RATE_HZ, 2 / step_s):
                by_rate[rate := rate / 2] = []
            by_rate[rate].append(band)
        self._stages = [_Stage(each, step, own, halves=each > rate) for each, own in by_rate.items()]
        self._offset: Samples | None = None
        self._waiting: Samples | None = None

    def equivalent(self, samples: Samples) -> Floats:
        samples, count = self._whole_rows(samples)
        means = np.empty((*samples.shape[:-1], len(self.bands), count))
        for stage, signals, places in self._stages_of(samples, count):
            for place, signal in zip(places, signals, strict=True):
                means[..., place, :] = stage.intervals.mean_squares(signal, count)
        return means

    def time_weighted(self, samples: Samples) -> Floats:
        """Along a new first axis: the mean over each row, Slow and Fast at its end, and their highest values in it."""
        samples, count = self._whole_rows(samples)
        results = np.empty((5, *samples.shape[:-1], len(self.bands), count))
        for stage, signals, places in self._stages_of(samples, count):
            ticks = [stage.detectors.ticks(np.square(signal, out=signal), count) for signal in signals]
            results[..., places, :] = stage.detectors(np.stack(ticks, axis=-3))
        return results

    def _stages_of(self, samples: Samples, count: int) -> Iterator[tuple[_Stage, Iterator[Samples], range]]:
        """Each stage that has bands, with their signals and their places."""
        if not (count and self.bands):
            return
        if self._offset is None:
            self._offset = offset_of(samples)
        samples, highest = samples - self._offset, len(self.bands) - 1
        for stage in self._stages:
            outputs = stage.filters(samples)
            if stage.band_count:
                yield stage, islice(outputs, stage.band_count), range(highest, highest - stage.band_count, -1)
            samples, highest = next(outputs, samples), highest - stage.band_count
            stage.intervals.advance(count)

    def _whole_rows(self, samples: Samples) -> tuple[Samples, int]:
        if self._waiting is not None and self._waiting.size:
            samples = np.concatenate([self._waiting, samples], axis=-1)
        intervals = self._stages[0].intervals
        count = intervals.whole_in(samples.shape[-1])
        end = intervals.edges(count)[-1]
        self._waiting = samples[..., end:].copy()
        return samples[..., :end], count
