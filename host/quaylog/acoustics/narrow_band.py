"""Spectra in lines of 1 Hz, by Welch's method, and the tones that stand out of them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from quaylog.acoustics.decibels import Floats, to_level
from quaylog.acoustics.filtering import Samples, offset_of

LEAST_PROMINENCE_DB = 6
_LOWEST_HZ = 10
# A Hann window spreads a tone over two lines each way. A ship of 25 kn, seen over ±30°, shifts it by 0.43 %.
_TONE_LINES, _DOPPLER_SHARE = 2, 0.005
_FLOOR_LINES, _FLOOR_SHARE = 8, 0.04


@dataclass
class Density:
    """The mean square in each hertz, averaged over frames. Line n is at n Hz."""

    total: Floats
    frames: int = 1

    @classmethod
    def of(cls, seconds: Samples) -> "Density":
        """From frames of exactly one second, with time as the last axis."""
        frames = np.atleast_2d(seconds)
        window, gain = _hann(frames.shape[-1], frames.dtype)
        frames = frames - offset_of(frames)
        # With any other norm, NumPy works in double precision.
        parts = np.fft.rfft(np.multiply(frames, window, out=frames), norm="forward").view(frames.dtype)
        squares = np.einsum("ij,ij->j", parts, parts).astype(np.float64)
        return cls((squares[::2] + squares[1::2]) * gain, len(frames))

    def add(self, other: "Density") -> None:
        """Of two sample rates, the lines of the lower are kept."""
        count = min(self.total.shape[-1], other.total.shape[-1])
        self.total = self.total[..., :count] + other.total[..., :count]
        self.frames += other.frames

    @property
    def mean(self) -> Floats:
        return self.total / self.frames


@lru_cache(maxsize=2)
def _hann(length: int, precision: np.dtype) -> tuple[Samples, float]:
    """And what turns the square of a line into a density."""
    window = np.hanning(length + 1)[:-1]
    return window.astype(precision), 2 * length / float(window @ window)


@dataclass(frozen=True)
class Tone:
    """`level_db` is that of the tone alone. `prominence_db` is its highest line over the noise round it."""

    frequency_hz: float
    level_db: float
    prominence_db: float
    lines: slice


def strongest_tones(density: Floats, most: int) -> list[Tone]:
    """From the mean square in each line, strongest first. Lines that are NaN hold none."""
    floor = _floor(density)
    with np.errstate(divide="ignore", invalid="ignore"):
        prominence_db = np.nan_to_num(to_level(density / floor), posinf=0)
    prominence_db[:_LOWEST_HZ] = 0
    peaks = np.flatnonzero(prominence_db >= LEAST_PROMINENCE_DB)
    taken, tones = np.zeros(len(density), np.bool_), []
    for peak in peaks[np.argsort(-density[peaks])].tolist():
        half = max(_TONE_LINES, round(_DOPPLER_SHARE * peak))
        lines = slice(peak - half, min(peak + half + 1, len(density)))
        if taken[peak - 1 : peak + 2].any():
            continue
        excess = np.where(taken[lines], 0, np.nan_to_num(density[lines] - floor[lines])).clip(0)
        taken[lines] = True
        frequency_hz = float(np.average(np.arange(lines.start, lines.stop), weights=excess))
        tones.append(Tone(frequency_hz, float(to_level(excess.sum())), float(prominence_db[peak]), lines))
    return sorted(tones, key=lambda tone: -tone.level_db)[:most]


def _floor(density: Floats) -> Floats:
    """The running median, which a tone does not lift."""
    known = np.flatnonzero(~np.isnan(density))
    if not len(known):
        return density
    centres = np.unique(np.geomspace(max(known[0], 1), max(known[-1], 1), 400).round().astype(int))
    halves = np.maximum(_FLOOR_LINES, (_FLOOR_SHARE * centres).astype(int))
    medians = [
        np.median(density[max(centre - half, known[0]) : min(centre + half, known[-1]) + 1])
        for centre, half in zip(centres, halves, strict=True)
    ]
    return np.asarray(np.interp(np.arange(len(density)), centres, medians), dtype=np.float64)
