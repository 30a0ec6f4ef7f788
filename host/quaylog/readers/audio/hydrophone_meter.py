"""One hydrophone's samples into decidecade rows and narrow-band spectra, re digital full scale."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.band_bank import BandBank
from quaylog.acoustics.bands import third_octaves
from quaylog.acoustics.decibels import to_level
from quaylog.acoustics.filtering import Samples
from quaylog.acoustics.narrow_band import Density
from quaylog.history import Flag
from quaylog.readers.audio.meter import LARGEST_SAMPLE, ClipTest

BANDS = third_octaves(10, 100_000)
ROWS_PER_SECOND = 10

_SILENCE_DBFS = -250.0

Rows = tuple[NDArray[np.int64], NDArray[np.float32], NDArray[np.uint16]]
"""Their numbers, their levels by band, and their flags."""


class Second(NamedTuple):
    """Of every channel. The last of a recording may be short."""

    number: int
    frames: Samples
    spectra: set[str]
    """The names of those to which it belongs."""
    earlier_spectra: set[str]
    """The same for the second that begins half a second before it."""


class HydrophoneMeter:
    """For an unbroken stretch of the channel at `place`. It adds to `rows` and `densities`."""

    def __init__(self, rate_hz: int, place: int, rows: list[Rows], densities: dict[str, Density]) -> None:
        self._rate_hz, self._place, self._rows, self._densities = rate_hz, place, rows, densities
        self._bank = BandBank(rate_hz, BANDS, 1 / ROWS_PER_SECOND)
        self._last_half: Samples | None = None

    def take(self, seconds: Sequence[Second], clipped: ClipTest) -> None:
        rate_hz = self._rate_hz
        samples = np.concatenate([each.frames[:, self._place] for each in seconds])
        count = len(samples) * ROWS_PER_SECOND // rate_hz
        edges = -(-np.arange(count + 1) * rate_hz // ROWS_PER_SECOND)
        flags = self._screen(samples[: edges[-1]], edges[:-1], clipped)
        levels = np.maximum(to_level(self._bank.equivalent(samples[: edges[-1]])), _SILENCE_DBFS).T.astype(np.float32)
        levels[flags & Flag.NO_VALUE.value != 0] = np.nan
        self._rows.append((seconds[0].number * ROWS_PER_SECOND + np.arange(count), levels, flags))
        self._average(seconds, samples)

    def _screen(self, samples: Samples, starts: NDArray[np.int64], clipped: ClipTest) -> NDArray[np.uint16]:
        """The flags of each row. Samples that are no numbers are replaced, so that they cannot spoil later rows."""
        lowest, highest = np.minimum.reduceat(samples, starts), np.maximum.reduceat(samples, starts)
        broken = ~(np.maximum(highest, -lowest) < LARGEST_SAMPLE)
        if broken.any():
            for second in np.split(samples, starts[ROWS_PER_SECOND::ROWS_PER_SECOND]):
                sound = np.abs(second) < LARGEST_SAMPLE
                second[~sound] = second[sound].mean() if sound.any() else 0
        flags = np.zeros(len(starts), np.uint16)
        flags[clipped(samples, starts)] = Flag.OVERLOAD.value
        flags[lowest == highest] |= np.uint16(Flag.DEAD_MICROPHONE)
        flags[broken] = Flag.NO_VALUE.value
        return flags

    def _average(self, seconds: Sequence[Second], samples: Samples) -> None:
        """Frames overlap by half."""
        rate_hz, half = self._rate_hz, self._rate_hz // 2
        frames: dict[str, list[Samples]] = {}
        for second, start in zip(seconds, range(0, len(samples) - rate_hz + 1, rate_hz), strict=False):
            own = samples[start : start + rate_hz]
            for name in second.spectra:
                frames.setdefault(name, []).append(own)
            if self._last_half is not None:
                for name in second.earlier_spectra:
                    frames.setdefault(name, []).append(np.concatenate([self._last_half, own[:half]]))
            self._last_half = own[half:]
        for name, each in frames.items():
            density = Density.of(np.stack(each))
            if (gathered := self._densities.setdefault(name, density)) is not density:
                gathered.add(density)
