"""Sounds without sharp edges, and backgrounds near the vessel's level. The vessel follows the inverse-square law."""

import numpy as np
import pytest

from host.methods.iso2922.trial import passing, run
from host.survey.surveys import at, check, period

SECONDS = np.arange(1200)
SHUT = {"distance_m": 25, "side": "port", "doors": "shut"}
LONE = {"test": "monitoring", "pass": [{"cpa_time": at(420), **SHUT}]}


def source(abeam_s, level_db, half_power_s=6.0):
    away_s = abs(SECONDS - abeam_s)
    return (away_s < 100) * 10 ** (level_db / 10) / (1 + (away_s / half_power_s) ** 2)


def together(levels_db, *energies):
    return 10 * np.log10(10 ** (levels_db / 10) + sum(energies))


@pytest.mark.parametrize("lasting_s", [1, 4])
def test_a_faint_horn_on_a_lone_maximum_is_named_until_it_is_kept(tmp_path, lasting_s):
    levels_db = together(passing((70,)), 10**6.75 * (SECONDS >= 419) * (419 + lasting_s > SECONDS))
    assert "sudden sound at 09:06:59" in check(run(tmp_path, LONE, levels_db), "disturbance").message
    assert run(tmp_path, LONE | {"keep": [period(419, 423, reason="Its fan")]}, levels_db).validity == "valid"


def test_a_boat_that_is_loudest_with_the_vessel_is_named_but_a_louder_pass_is_not(tmp_path):
    with_boat_db = together(passing(), source(420, 69.5, half_power_s=2.5))
    assert "loudest at the same moment" in check(run(tmp_path, {}, with_boat_db), "repeats").message
    assert run(tmp_path, {}, passing((72.8, 70, 73, 73))).validity == "valid"


def test_another_vessel_is_named_though_the_repeat_has_as_many_maxima(tmp_path):
    hulls = [source(time_s, 70) for time_s in (420, 438, 620, 638)]
    levels_db = together(np.full(1200, 40.0), *hulls, source(500, 71))
    changes = {"test": "monitoring", "pass": [period(370, 550, **SHUT), period(570, 690, **SHUT)]}
    assert "Pass 1 has separate maxima" in check(run(tmp_path, changes, levels_db), "repeats").message


def test_a_source_just_above_the_background_is_not_left_out_in_silence(tmp_path):
    levels_db = together(np.full(1200, 60.0), source(420, 73, 3), source(460, 64.5, 8))
    found = run(tmp_path, LONE | {"vessel.length_m": 170}, levels_db)
    assert "the passage seems to last" in check(found, "window").message


def test_gusts_beside_a_lone_pass_are_not_taken_for_the_vessel(tmp_path):
    calm_db = together(np.full(1200, 55.0), source(420, 68, 3), source(100, 58))
    assert run(tmp_path, LONE, calm_db).validity == "valid"
    gusty_db = together(calm_db, source(404, 58.5, 8), source(436, 58.5, 8))
    assert "may be the background's" in check(run(tmp_path, LONE, gusty_db), "background_current").message


def test_a_background_that_rose_by_3_db_is_named_where_it_matters(tmp_path):
    def risen(vessel_db):
        return run(tmp_path, LONE, together(np.where(SECONDS < 310, 58.0, 61.0), source(420, vessel_db, 3)))

    assert "the level stays near 61 dB" in check(risen(71), "background_current").message
    assert risen(82).validity == "valid"


def test_table_1_is_doubted_where_one_gust_sets_the_correction(tmp_path):
    levels_db = together(passing((70,), background_db=50), source(100, 63.8))
    assert "1.3 dB is taken off LASmax" in check(run(tmp_path, LONE, levels_db), "background_current").message


@pytest.mark.parametrize("starboard_db", [69.9, 70.1])
def test_sides_whose_maxima_tie_are_averaged_where_their_exposures_differ(tmp_path, starboard_db):
    levels_db = together(np.full(1200, 40.0), source(420, 70), source(620, starboard_db, 8))
    passes = [period(370, 470, **SHUT), period(570, 670, **SHUT | {"side": "starboard"})]
    found = run(tmp_path, {"test": "monitoring", "pass": passes}, levels_db)
    assert (found.validity, found.results["averaged"]) == ("valid", ["Pass 1", "Pass 2"])


def test_a_hull_must_hold_its_first_maximum_and_its_last(tmp_path):
    """Each is 167 m from the loudest, at 25 m in 6 s, and the vessel is 180 m long."""
    levels_db = together(np.full(1200, 40.0), source(420, 69), source(460, 70), source(500, 69))
    changes = LONE | {"vessel.length_m": 180, "pass": [{"cpa_time": at(440), "speed_kn": 8.1, **SHUT}]}
    assert "maxima at 09:07:00 and 09:08:20" in check(run(tmp_path, changes, levels_db), "window").message


def test_a_horn_just_after_a_short_passage_is_not_taken_for_part_of_it(tmp_path):
    horn = 10**7.7 * (SECONDS >= 425) * (SECONDS < 431)
    levels_db = together(np.full(1200, 57.0), source(420, 68, 2.5), horn)
    assert check(run(tmp_path, LONE, levels_db), "disturbance").status == "warn"


def test_a_risen_background_is_seen_beyond_the_bow_of_a_long_vessel(tmp_path):
    hull = source(390, 73, 5), source(405, 72, 5), source(420, 76.5, 4)
    levels_db = together(np.where(SECONDS < 310, 47.0, 66.0), *hull)
    assert "the level stays near 66 dB" in check(run(tmp_path, LONE, levels_db), "background_current").message


def test_a_horn_that_is_sounded_in_both_passes_is_named(tmp_path):
    levels_db = together(passing(), 10**7.7 * np.isin(SECONDS, (422, 423, 622, 623)))
    assert "Pass 2: a sudden sound" in check(run(tmp_path, {}, levels_db), "disturbance").message
