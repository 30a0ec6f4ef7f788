"""The field at one frequency by pyram's split-step Padé parabolic equation, on a grid made for steep, short paths."""

import math
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import numpy as np

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.propagation import seawater, spline
from quaylog.acoustics.propagation.geometry import Geometry
from quaylog.acoustics.propagation.ocean import Complexes, Ocean, Seabed, SoundSpeedProfile
from quaylog.errors import InputError
from quaylog.freed_memory import return_freed_memory
from quaylog.threads import in_parallel, stop_if_cancelled

_PADE_TERMS = 6
# The expansion is centred on a wave at this angle rather than a level one, which carries it to about 80°.
# It must stay under 45°: from there on, the self-starter divides by zero for some wave that propagates.
_CENTRE_RAD = math.radians(40)
_STEPS_A_WAVELENGTH = 2
_FEWEST_STEPS = 5
_POINTS_A_WAVELENGTH = 20
_FEWEST_POINTS = 60
_NEAR_WAVELENGTHS = 3
# Below the seabed come a clear layer and a sponge, each this thick, and thicker for the flat waves of a long range.
_LAYER_WAVELENGTHS = 6
_LAYER_SHARE_OF_RANGE = 0.05
_SPONGE_DB_PER_WAVELENGTH = 10


def pressure_fields(ocean: Ocean, frequencies_hz: Floats, geometry: Geometry) -> Complexes:
    """As (frequencies, points)."""
    _recording_model()
    return np.array(list(in_parallel(lambda hz: pressure_field(ocean, hz, geometry), frequencies_hz)))


def pressure_field(ocean: Ocean, frequency_hz: float, geometry: Geometry) -> Complexes:
    """Pressure at each point re the source's at 1 m, with time as exp(-iωt)."""
    slowest_m_s = min(float(_water(ocean)["cw"].min()), ocean.seabed.speed_m_s)
    field = _march(ocean, frequency_hz, geometry, slowest_m_s)
    near = geometry.ranges_m < _NEAR_WAVELENGTHS * slowest_m_s / frequency_hz
    if near.any():
        field += near * _near_field(ocean, frequency_hz, geometry, slowest_m_s)
    return field


def _near_field(ocean: Ocean, frequency_hz: float, geometry: Geometry, slowest_m_s: float) -> Complexes:
    """What the march misses close to the source, found on the same grid in uniform water, where the answer is known.

    A parabolic equation is a far-field one, and does not let evanescent waves die as they should.
    """
    speed_m_s = float(ocean.profile.speed_m_s(geometry.source_depth_m))
    uniform = Ocean(ocean.depth_m, SoundSpeedProfile((0,), (speed_m_s,)), Seabed(speed_m_s, seawater.DENSITY_KG_M3, 0))
    direct, image = (
        np.exp(2j * np.pi * frequency_hz * path_m / speed_m_s) / path_m
        for path_m in (geometry.slants_m, geometry.image_slants_m)
    )
    return np.asarray(direct - image - _march(uniform, frequency_hz, geometry, slowest_m_s))


def _march(ocean: Ocean, frequency_hz: float, geometry: Geometry, slowest_m_s: float) -> Complexes:
    ranges_m = geometry.ranges_m
    depths_m, which_depth = np.unique(geometry.depths_m, return_inverse=True)
    wavelength_m = slowest_m_s / frequency_hz
    step_m = min(wavelength_m / _STEPS_A_WAVELENGTH, ranges_m.min() / _FEWEST_STEPS)
    # pyram puts the seabed half way between two points.
    points = max(math.ceil(ocean.depth_m / wavelength_m * _POINTS_A_WAVELENGTH), _FEWEST_POINTS)
    spacing_m = ocean.depth_m / (points + 0.5)
    # A source above the first point would put pressure on the surface itself. So close to it, the field is
    # proportional to the source's depth.
    source_depth_m = max(geometry.source_depth_m, 1.001 * spacing_m)
    reference_m_s = slowest_m_s / math.cos(_CENTRE_RAD)
    steps = math.ceil(ranges_m.max() / step_m) + spline.DEGREE
    model = _recording_model()(
        frequency_hz,
        source_depth_m,
        source_depth_m,
        **_water(ocean),
        **_seabed(ocean, frequency_hz, ranges_m.max(), spacing_m),
        np=_PADE_TERMS,
        c0=reference_m_s,
        dr=step_m,
        dz=spacing_m,
        rmax=(steps + 1.5) * step_m,
        zmplt=0,
        lyrw=0,
    )
    envelope = model.envelope(depths_m / spacing_m)
    at_ranges = spline.spline_values(envelope, ranges_m / step_m - 1)
    carrier = np.exp(2j * np.pi * frequency_hz * ranges_m / reference_m_s + 1j * np.pi / 4) / np.sqrt(ranges_m)
    return np.asarray(
        at_ranges[np.arange(len(ranges_m)), which_depth] * carrier * geometry.source_depth_m / source_depth_m
    )


def _water(ocean: Ocean) -> dict[str, Floats]:
    depths_m = np.unique(np.clip([0.0, *ocean.profile.depths_m, ocean.depth_m], 0, ocean.depth_m))
    return {
        "z_ss": depths_m,
        "rp_ss": np.zeros(1),
        "cw": ocean.profile.speed_m_s(depths_m)[:, None],
        "rbzb": np.array([[0.0, ocean.depth_m]]),
    }


def _seabed(ocean: Ocean, frequency_hz: float, range_m: float, spacing_m: float) -> dict[str, Floats]:
    seabed = ocean.seabed
    layer_m = max(_LAYER_WAVELENGTHS * seabed.speed_m_s / frequency_hz, _LAYER_SHARE_OF_RANGE * range_m)
    # The floor must fall on a point, or pyram samples the profile at depths that are not its grid's.
    floor_m = (math.ceil(2 * layer_m / spacing_m) + 0.501) * spacing_m
    sponge = np.linspace(-1, 1, 21).clip(min=0)[:, None] ** 2
    return {
        "z_sb": np.linspace(0, floor_m, len(sponge)),
        "rp_sb": np.zeros(1),
        "cb": np.full_like(sponge, seabed.speed_m_s),
        "rhob": np.full_like(sponge, seabed.density_kg_m3 / seawater.DENSITY_KG_M3),
        "attn": seabed.attenuation_db_per_wavelength + _SPONGE_DB_PER_WAVELENGTH * sponge,
    }


def require_pyram() -> None:
    """For a caller that has long work to do before it needs the model."""
    if find_spec("pyram") is None:
        raise _no_pyram("is not installed")


def _no_pyram(cause: str) -> InputError:
    return InputError(
        f"The modelled loss below 1 kHz needs the pyram package, which {cause}. "
        'Install Quaylog again with its "underwater" extra, as its README shows. Or use loss = "simple", or measured '
        "losses."
    )


def _compiled_pyram() -> Any:
    """pyram asks numba neither to keep what it compiles nor to let other threads run, so we ask on its behalf."""
    numba: Any = import_module("numba")
    plain = numba.jit
    numba.jit = partial(plain, cache=True, nogil=True)
    try:
        # There may be no folder for the cache, or a damaged one.
        with suppress(Exception):
            import_module("pyram.PyRAM")
    finally:
        numba.jit = plain
    return import_module("pyram.PyRAM")


@cache
def _recording_model() -> Any:
    """pyram compiles itself on import, which takes seconds the first time, so that waits until a band needs it."""
    return_freed_memory()
    try:
        pyram = _compiled_pyram()
    except ImportError as error:
        raise _no_pyram(f"cannot be loaded ({error})") from error

    class Recording(pyram.PyRAM):  # type: ignore[misc, name-defined]
        """pyram keeps one depth, or all of them at great cost. This keeps the hydrophones'."""

        def envelope(self, places: Floats) -> Complexes:
            """The field at each step, as (steps, places), where a place is a depth counted in grid points."""
            self._points = places.astype(int) + np.arange(2)[:, None]
            self._kept: list[Complexes] = []
            self.run()
            above, below = (np.array(self._kept) * self.f3[self._points]).transpose(1, 0, 2)
            return np.asarray(above + (below - above) * (places % 1))

        def updat(self) -> None:
            """Called before each step, to bring in what changes with range. Here nothing does."""
            stop_if_cancelled()
            self._kept.append(self.u[self._points])

    return Recording
