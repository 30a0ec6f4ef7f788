"""Band energies from the parabolic equation: which frequencies it is run at, and over what bottom."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.propagation import marching, seawater
from quaylog.acoustics.propagation.eigenrays import Paths
from quaylog.acoustics.propagation.geometry import Geometry
from quaylog.acoustics.propagation.interference import FEWEST_FREQUENCIES, band_energies, slices_hz
from quaylog.acoustics.propagation.ocean import Ocean, Seabed

_MOST_FREQUENCIES = 64
_FREQUENCIES_A_FRINGE = 1.2
# A path weaker than this share of the whole may alias, which moves a band by 0.3 dB at most.
_RESOLVED_SHARE = 0.035
_STEEP_DEG, _STEEPEST_DEG, _PAST_CRITICAL_DEG = 55, 75, 25


def parabolic_energies(ocean: Ocean, geometry: Geometry, paths: list[Paths], bands: list[Band]) -> Iterator[Floats]:
    """The mean squared pressure at each point, a band at a time."""
    steep = _is_steep(ocean, geometry)
    groups = [
        (chosen, solve(ocean, geometry.where(chosen), [paths[index] for index in np.flatnonzero(chosen)], bands))
        for chosen, solve in ((~steep, _whole_field), (steep, _open_water_and_echoes))
        if chosen.any()
    ]
    for _ in bands:
        energies = np.empty(len(paths))
        for chosen, by_band in groups:
            energies[chosen] = next(by_band)
        yield energies


def _is_steep(ocean: Ocean, geometry: Geometry) -> NDArray[np.bool_]:
    """Where even the flattest echo from the seabed is well past the critical angle.

    Such echoes run toward the vertical, which no parabolic equation reaches, and there rays are all but exact.
    """
    drop_m = 2 * ocean.depth_m - geometry.source_depth_m - geometry.depths_m
    critical_deg = math.degrees(math.acos(min(ocean.bottom_speed_m_s / ocean.seabed.speed_m_s, 1)))
    limit_deg = np.clip(critical_deg + _PAST_CRITICAL_DEG, _STEEP_DEG, _STEEPEST_DEG)
    return np.asarray(np.degrees(np.arctan2(drop_m, geometry.ranges_m)) > limit_deg)


def _whole_field(ocean: Ocean, geometry: Geometry, paths: list[Paths], bands: list[Band]) -> Iterator[Floats]:
    spread_s = _spread_s(ocean, paths)
    for band in bands:
        centres_hz, _ = _frequencies_hz(spread_s, band)
        yield np.mean(np.abs(marching.pressure_fields(ocean, centres_hz, geometry)) ** 2, axis=0)


def _open_water_and_echoes(ocean: Ocean, geometry: Geometry, paths: list[Paths], bands: list[Band]) -> Iterator[Floats]:
    """The parabolic equation in water with no seabed, and the seabed's echoes added to it in phase as rays."""
    depth_m = min(ocean.depth_m, max(geometry.depths_m.max(), geometry.source_depth_m) + geometry.ranges_m.max() / 4)
    more_water = Seabed(float(ocean.profile.speed_m_s(depth_m)), seawater.DENSITY_KG_M3, 0)
    open_water = replace(ocean, depth_m=max(depth_m, 5), seabed=more_water)
    spread_s = _spread_s(ocean, [each.where(each.bottom_bounces == 0) for each in paths])
    echoes = [each.where(each.bottom_bounces > 0) for each in paths]
    alone = [
        band_energies(each, ocean, bands, mean_m) for each, mean_m in zip(echoes, geometry.mean_depths_m, strict=True)
    ]
    points = np.repeat(np.arange(len(paths)), [len(each.time_s) for each in echoes])
    amplitudes = np.concatenate([each.over(ocean.seabed, ocean.bottom_speed_m_s) for each in echoes])
    times_s = np.concatenate([each.time_s for each in echoes])
    delays_s = times_s - (geometry.slants_m / ocean.profile.speed_m_s(geometry.mean_depths_m))[points]
    for band, echo_energies in zip(bands, np.transpose(alone), strict=True):
        centres_hz, width_hz = _frequencies_hz(spread_s, band)
        fields = marching.pressure_fields(open_water, centres_hz, geometry)
        echo_fields = np.exp(2j * np.pi * np.outer(centres_hz, times_s)) * amplitudes * np.sinc(width_hz * delays_s)
        crossed = np.bincount(points, np.mean(fields[:, points].conj() * echo_fields, axis=0).real, len(paths))
        yield np.mean(np.abs(fields) ** 2, axis=0) + 2 * crossed + echo_energies


def _spread_s(ocean: Ocean, paths: list[Paths]) -> float:
    """The longest time, at any point, from the first path to the latest of any weight."""
    spread_s = 0.0
    for each in paths:
        strengths = np.abs(each.over(ocean.seabed, ocean.bottom_speed_m_s))
        times_s = each.time_s[strengths > _RESOLVED_SHARE * np.linalg.norm(strengths)]
        spread_s = max(spread_s, np.ptp(times_s) if len(times_s) else 0)
    return spread_s


def _frequencies_hz(spread_s: float, band: Band) -> tuple[Floats, float]:
    """Enough frequencies to sample the fringes of paths that are so far apart."""
    fringes = spread_s * (band.upper_hz - band.lower_hz)
    # The root adds frequencies where fringes are few, and so do not average each other out.
    count = FEWEST_FREQUENCIES + round(_FREQUENCIES_A_FRINGE * fringes + 2 * math.sqrt(fringes))
    return slices_hz(band, min(count, _MOST_FREQUENCIES))
