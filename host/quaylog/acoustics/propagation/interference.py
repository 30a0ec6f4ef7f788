"""The energy of a set of paths in a band, with their interference averaged exactly, so that no fringe can alias."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, to_energy
from quaylog.acoustics.propagation import seawater
from quaylog.acoustics.propagation.eigenrays import Paths
from quaylog.acoustics.propagation.ocean import Complexes, Ocean, Seabed

# 503.1(1)(E)(h)
FEWEST_FREQUENCIES = 3
# A path this far below the strongest moves the sum by 0.03 dB at most.
_FAINTEST = 0.003
# Bands are taken together, up to this many pairs of paths in all.
_MOST_PAIRS = 100_000


def slices_hz(band: Band, count: int) -> tuple[Floats, float]:
    """The centres of equal slices of a band, and their width."""
    width_hz = (band.upper_hz - band.lower_hz) / count
    return band.lower_hz + width_hz * (np.arange(count, dtype=np.float64) + 0.5), width_hz


def audible_paths(paths: Paths, seabed: Seabed, water_speed_m_s: float) -> Paths:
    strengths = np.abs(paths.over(seabed, water_speed_m_s))
    return paths.where(strengths > _FAINTEST * strengths.max(initial=0))


def coherence_matrix(paths: Paths, ocean: Ocean, band: Band, mean_depth_m: float) -> Complexes:
    """The matrix that `energy` takes: the band's mean of each path's phasor times each other's, with absorption."""
    [phasors], [within_slice] = _phasors(paths, ocean, (band,), mean_depth_m)
    return np.asarray(phasors.T @ phasors.conj() * within_slice / FEWEST_FREQUENCIES)


def _phasors(paths: Paths, ocean: Ocean, bands: tuple[Band, ...], mean_depth_m: float) -> tuple[Complexes, Floats]:
    """For each band: each path's phasor in each slice, and how far each pair of paths keeps in step within one."""
    centres_hz, widths_hz, absorption = _slices(bands, ocean.temperature_c, ocean.salinity_psu, mean_depth_m)
    lengths_km = paths.time_s * ocean.profile.speed_m_s(mean_depth_m) / 1000
    phasors = to_energy(-absorption * lengths_km / 2) * np.exp(2j * np.pi * centres_hz * paths.time_s)
    return phasors, np.sinc(widths_hz * np.subtract.outer(paths.time_s, paths.time_s))


@lru_cache(maxsize=256)
def _slices(bands: tuple[Band, ...], temperature_c: float, salinity_psu: float, depth_m: float) -> tuple[Floats, ...]:
    """Their centres, widths and absorption, as (bands, slices, 1)."""
    centres_hz, widths_hz = map(np.array, zip(*(slices_hz(band, FEWEST_FREQUENCIES) for band in bands), strict=True))
    absorption = seawater.absorption_db_per_km(centres_hz, temperature_c, salinity_psu, depth_m)
    return centres_hz[..., None], widths_hz[:, None, None], absorption[..., None]


def mean_square_pressure(amplitudes: Complexes, coherences: Complexes) -> Floats:
    """The mean squared pressure. Paths are the last axis of `amplitudes`."""
    return np.asarray((amplitudes @ coherences * amplitudes.conj()).sum(axis=-1).real)


def band_energies(paths: Paths, ocean: Ocean, bands: Sequence[Band], mean_depth_m: float) -> Floats:
    amplitudes = paths.over(ocean.seabed, ocean.bottom_speed_m_s)
    energies = np.empty(len(bands))
    count = max(_MOST_PAIRS // max(len(amplitudes), 1) ** 2, 1)
    for first in range(0, len(bands), count):
        phasors, within_slice = _phasors(paths, ocean, tuple(bands[first : first + count]), mean_depth_m)
        pressures = phasors * amplitudes
        parts = np.hstack([pressures.real, pressures.imag])
        energies[first : first + count] = (parts @ within_slice * parts).sum(axis=(1, 2)) / FEWEST_FREQUENCIES
    return energies


def two_path_energies(
    bands: Sequence[Band], source_depth_m: float, depths_m: Floats, ranges_m: Floats, sound_speed_m_s: float
) -> Floats:
    """Lloyd's mirror in deep, uniform water, re 1 m. Depths and ranges broadcast, and the bands are a last axis."""
    direct_m, image_m = (np.hypot(ranges_m, depths_m + sign * source_depth_m)[..., None] for sign in (-1, 1))
    lower_hz, upper_hz = np.array([(band.lower_hz, band.upper_hz) for band in bands]).T
    delay_s = (image_m - direct_m) / sound_speed_m_s
    coherence = np.cos(np.pi * (lower_hz + upper_hz) * delay_s) * np.sinc((upper_hz - lower_hz) * delay_s)
    return np.asarray(direct_m**-2 + image_m**-2 - 2 * coherence / (direct_m * image_m), np.float64)
