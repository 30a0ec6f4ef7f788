import sys

import numpy as np
import pytest

from host.acoustics.propagation.references import pekeris_loss_db
from host.acoustics.propagation.sites import NO_SEABED, THERMOCLINE, UNIFORM, against_toolbox, against_two_paths
from quaylog.acoustics.bands import Band, third_octaves
from quaylog.acoustics.propagation import marching
from quaylog.acoustics.propagation.eigenrays import eigenrays
from quaylog.acoustics.propagation.loss import band_loss_db, doubtful_rays
from quaylog.acoustics.propagation.ocean import Ocean, Seabed, SoundSpeedProfile
from quaylog.errors import InputError

SITES = ["shallow", "shallow-gradient", "deep-gradient"]
SHALLOW = Ocean(60, UNIFORM, Seabed.named("sand"))
HIGH = third_octaves(1000, 100_000)


def test_deep_water_is_within_1_db_of_two_paths_in_every_band():
    differences_db = against_two_paths(third_octaves(10, 100_000), 4.2, [27, 58, 100, 170], [100, 115])
    assert np.abs(differences_db).max() < 1


def test_a_source_above_the_first_grid_point_is_a_dipole():
    assert np.abs(against_two_paths(third_octaves(10, 40), 0.5, [100, 300], [600])).max() < 0.5


@pytest.mark.parametrize("name", SITES)
def test_the_parabolic_equation_is_within_1_5_db_of_scooter(name):
    assert np.abs(against_toolbox(name, "scooter", third_octaves(10, 200), slice(3))).max() < 1.5


def test_the_parabolic_equations_last_band_is_within_1_5_db_of_scooter():
    assert np.abs(against_toolbox("shallow-gradient", "scooter", [Band.nearest(800)], slice(1, 2))).max() < 1.5


@pytest.mark.parametrize("name", SITES)
def test_rays_are_within_1_5_db_of_bellhop_and_of_scooter(name):
    assert np.abs(against_toolbox(name, "bellhop", HIGH, slice(3))).max() < 1.5
    assert np.abs(against_toolbox(name, "scooter", HIGH[:1], slice(3))).max() < 1.5


def test_steep_echoes_are_added_in_phase():
    ocean, bands, points = Ocean(400, UNIFORM, Seabed.named("gravel")), third_octaves(10, 25), ([54, 200], [200, 230])
    exact_db = np.stack([pekeris_loss_db(band, 12, 1500, 400, ocean.seabed, 4.2, *points) for band in bands], -1)
    assert band_loss_db(ocean, bands, 4.2, *points) == pytest.approx(exact_db, abs=0.5)


@pytest.mark.parametrize("gradient_per_s", [0.2, -0.2])
@pytest.mark.parametrize("depth_m", [100, 101, 140])
def test_a_ray_in_a_linear_gradient_has_the_closed_forms_time_and_strength(gradient_per_s, depth_m):
    profile = SoundSpeedProfile((0, 400), (1500, 1500 + 400 * gradient_per_s))
    (paths,) = eigenrays(Ocean(400, profile, NO_SEABED), 100, depth_m, np.array([500.0]))
    slant_m, speeds_m_s = np.hypot(500, depth_m - 100), profile.speed_m_s([100, depth_m])
    bend = abs(gradient_per_s) * slant_m / (2 * np.sqrt(speeds_m_s.prod()))
    first = paths.time_s.argmin()
    assert paths.time_s[first] == pytest.approx(2 * np.arcsinh(bend) / abs(gradient_per_s), abs=1e-7)
    assert paths.amplitude[first] == pytest.approx(1 / (slant_m * np.hypot(1, bend)), rel=0.01)


def test_a_hydrophone_level_with_the_source_hears_it():
    assert np.abs(against_two_paths(HIGH, 10, [10], [200])).max() < 0.1


def test_noise_in_a_cast_hardly_moves_the_loss():
    depths_m = np.linspace(0, 60, 1500)
    noise_m_s = np.random.default_rng(1).normal(0, 0.1, len(depths_m))
    cast = SoundSpeedProfile.from_cast(depths_m, THERMOCLINE.speed_m_s(depths_m) + noise_m_s)
    noisy, smooth = (
        band_loss_db(Ocean(60, profile, SHALLOW.seabed), HIGH, 6, [20, 55], [200]) for profile in (cast, THERMOCLINE)
    )
    assert noisy == pytest.approx(smooth, abs=0.5)


def test_a_shadow_is_called_doubtful():
    # The ray that grazes the surface has a radius of 1540 m, and reaches 5 m after 124 m and 15 m after 215 m.
    ocean = Ocean(60, SoundSpeedProfile((0, 60), (1540, 1480)), SHALLOW.seabed)
    assert doubtful_rays(ocean, 5, [15], [100, 400]).tolist() == [[False, True]]


def test_bands_come_back_in_the_order_asked_and_progress_runs_to_one():
    bands, told = [Band(5), Band(-15), Band(0), Band(-20)], []
    together = band_loss_db(SHALLOW, bands, 4, [30], [200], told.append)
    assert together[0, 0] == pytest.approx([band_loss_db(SHALLOW, [band], 4, [30], [200]).item() for band in bands])
    assert told == sorted(told) and told[0] < told[-1] == 1


@pytest.mark.parametrize(
    ("source_m", "depth_m", "range_m", "words"),
    [(0, 30, 200, "source's depth"), (4, 70, 200, "below the seabed"), (4, -30, 200, "-30 m"), (4, 30, 0.2, "range")],
)
def test_a_point_out_of_the_water_or_out_of_range_is_refused(source_m, depth_m, range_m, words):
    with pytest.raises(InputError, match=words):
        band_loss_db(SHALLOW, HIGH, source_m, [depth_m], [range_m])


def test_without_pyram_rays_work_and_low_bands_name_the_extra(monkeypatch):
    marching._recording_model.cache_clear()
    monkeypatch.setitem(sys.modules, "pyram.PyRAM", None)
    assert np.isfinite(band_loss_db(SHALLOW, HIGH, 4, [30], [200])).all()
    with pytest.raises(InputError, match='its "underwater" extra'):
        band_loss_db(SHALLOW, [Band(-10)], 4, [30], [200])
