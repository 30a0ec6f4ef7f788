"""The modelled loss by band: parabolic equation below 1 kHz and rays from there up, Ch 3, 503.1(1)(C)."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, to_level
from quaylog.acoustics.propagation.geometry import Geometry
from quaylog.acoustics.propagation.interference import audible_paths, band_energies
from quaylog.acoustics.propagation.ocean import Ocean
from quaylog.acoustics.propagation.parabolic import parabolic_energies
from quaylog.errors import InputError
from quaylog.own_process import in_own_process

Progress = Callable[[float], None] | None

FIRST_RAY_BAND = Band.nearest(1000)
# The energy of the direct and surface paths, as a share of what straight rays would bring, where rays are trusted.
_TRUSTED_SHARES = (0.55, 1.8)


@in_own_process
def band_loss_db(
    ocean: Ocean,
    bands: Sequence[Band],
    source_depth_m: float,
    receiver_depths_m: ArrayLike,
    ranges_m: ArrayLike,
    progress: Progress = None,
) -> Floats:
    """Loss re 1 m as (depths, ranges, bands). Ranges are horizontal; `progress` is told the share done."""
    geometry, shape = _grid(source_depth_m, receiver_depths_m, ranges_m)
    return point_loss_db(ocean, bands, geometry, progress).reshape(*shape, len(bands))


def point_loss_db(ocean: Ocean, bands: Sequence[Band], geometry: Geometry, progress: Progress = None) -> Floats:
    """Loss re 1 m as (points, bands)."""
    paths = [audible_paths(each, ocean.seabed, ocean.bottom_speed_m_s) for each in geometry.paths(ocean)]
    low = sorted({band for band in bands if band < FIRST_RAY_BAND})
    high = sorted({band for band in bands if band >= FIRST_RAY_BAND})
    energies = np.empty((len(paths), len(low) + len(high)))
    # The parabolic equation takes nearly all the time, and a band's grows with the square of its frequency.
    work = np.cumsum([band.exact_hz**2 for band in low])
    for place, column in enumerate(parabolic_energies(ocean, geometry, paths, low)):
        energies[:, place] = column
        if progress:
            progress(0.9 * work[place] / work[-1])
    for place, each in enumerate(paths):
        energies[place, len(low) :] = band_energies(each, ocean, high, geometry.mean_depths_m[place])
    _require_sound(energies, geometry)
    if progress:
        progress(1.0)
    return np.asarray(-to_level(energies[:, [(low + high).index(band) for band in bands]]))


def doubtful_rays(
    ocean: Ocean, source_depth_m: float, receiver_depths_m: ArrayLike, ranges_m: ArrayLike
) -> NDArray[np.bool_]:
    """Where, as (depths, ranges), a hydrophone is in a shadow or near a focus, so that rays are not to be trusted."""
    geometry, shape = _grid(source_depth_m, receiver_depths_m, ranges_m)
    refracted = [np.sum(np.abs(each.amplitude[each.bottom_bounces == 0]) ** 2) for each in geometry.paths(ocean)]
    straight = geometry.slants_m**-2 + geometry.image_slants_m**-2
    shares = (np.array(refracted) / straight).reshape(shape)
    return np.asarray((shares < _TRUSTED_SHARES[0]) | (shares > _TRUSTED_SHARES[1]))


def _grid(source_depth_m: float, depths_m: ArrayLike, ranges_m: ArrayLike) -> tuple[Geometry, tuple[int, ...]]:
    depths, ranges = np.meshgrid(np.asarray(depths_m, float), np.asarray(ranges_m, float), indexing="ij")
    return Geometry(source_depth_m, depths.ravel(), ranges.ravel()), depths.shape


def _require_sound(energies: Floats, geometry: Geometry) -> None:
    for place in np.flatnonzero(~(energies > 0).all(axis=1)):
        raise InputError(
            f"The model brings no sound to the hydrophone at {geometry.depths_m[place]:g} m from "
            f"{geometry.ranges_m[place]:g} m away. Check the profile and the seabed, or use measured losses."
        )
