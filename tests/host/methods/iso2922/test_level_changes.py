"""Sound that stops, is lost or is another's, for longer than a bang lasts."""

import numpy as np
import pytest

from host.methods.iso2922.trial import CLOSEST_S, HALF_POWER_S, STATIONARY, passing, run, steady
from host.survey.surveys import at, check, period


def test_a_vessel_that_falls_silent_during_a_point_does_not_pass(tmp_path):
    levels_db = steady((60, 67, 60))
    levels_db[510:560] = 40
    found = run(tmp_path, {"limits.LAeq_25m": 65}, levels_db, STATIONARY)
    assert (found.results["LAeq_25m"], found.verdict, check(found, "steady_level").status) == (62, None, "warn")


@pytest.mark.parametrize(
    "settled",
    [{"keep": [{"period": "point 2", "reason": "Its crane"}]}, {"exclude": [period(515, 545, reason="Lorry")]}],
)
def test_a_lorry_beside_a_point_is_named_until_it_is_settled(tmp_path, settled):
    lorry = 10**7.2 * np.exp(-(((np.arange(1200) - 530) / 8) ** 2))
    levels_db = 10 * np.log10(10 ** (steady() / 10) + lorry)
    whole = {"point.1.end": at(560)}
    assert "Point 2: the level is 7" in check(run(tmp_path, whole, levels_db, STATIONARY), "steady_level").message
    assert run(tmp_path, whole | settled, levels_db, STATIONARY).validity == "valid"


def test_passes_whose_maxima_are_lost_do_not_pass(tmp_path):
    levels_db = passing((78, 78, 78, 78))
    for closest_s in CLOSEST_S:
        levels_db[closest_s - 7 : closest_s + 7] -= 30
    found = run(tmp_path, {"limits.LASmax_25m": 75}, levels_db)
    assert (found.verdict, "Pass 1: the level drops at once" in check(found, "signal").message) == (None, True)


def test_two_blasts_of_a_horn_are_no_loss_of_sound(tmp_path):
    levels_db = passing()
    levels_db[[430, 431, 436, 437]] = 90
    assert check(run(tmp_path, levels=levels_db), "signal").status == "pass"


def test_another_vessel_in_a_lone_pass_is_named(tmp_path):
    """45 s at 25 m in 6 s are 190 m, and the vessel is 40 m long."""
    other = 10**7.7 / (1 + ((np.arange(1200) - 465) / HALF_POWER_S) ** 2)
    levels_db = 10 * np.log10(10 ** (passing((74,)) / 10) + other)
    lone = [{"cpa_time": at(420), "distance_m": 25, "side": "port", "doors": "shut"}]
    found = run(tmp_path, {"test": "monitoring", "pass": lone, "vessel.length_m": 40}, levels_db)
    assert (found.validity, "another vessel's" in check(found, "window").message) == ("indicative", True)


def test_a_maximum_that_the_other_side_lacks_is_named(tmp_path):
    other = 10**7.7 / (1 + ((np.arange(1200) - 665) / HALF_POWER_S) ** 2)
    levels_db = 10 * np.log10(10 ** (passing((74, 74)) / 10) + other)
    sides = {420: "port", 620: "starboard"}
    passes = [{"cpa_time": at(time_s), "distance_m": 25, "side": sides[time_s], "doors": "shut"} for time_s in sides]
    found = run(tmp_path, {"test": "monitoring", "pass": passes, "vessel.length_m": 166}, levels_db)
    assert (found.validity, "Pass 2 has separate maxima" in check(found, "repeats").message) == ("indicative", True)


@pytest.mark.parametrize("from_s", [506, 520])
def test_a_point_that_loses_3_db_for_good_is_named(tmp_path, from_s):
    levels_db = steady((60, 66, 60)) + np.random.default_rng(1).normal(0, 0.5, 1200)
    levels_db[from_s:560] -= 3
    found = run(tmp_path, {"limits.LAeq_25m": 65}, levels_db, STATIONARY)
    assert (found.verdict, check(found, "steady_level").status) == (None, "warn")


@pytest.mark.parametrize(("kept", "verdict"), [((), None), (range(1, 5), "pass")])
def test_passes_that_stop_at_a_ceiling_do_not_pass_until_they_are_kept(tmp_path, kept, verdict):
    keep = [{"period": f"pass {number}", "reason": "The range was right"} for number in kept]
    found = run(tmp_path, {"limits.LASmax_25m": 75, "keep": keep}, np.minimum(passing((77,) * 4), 74.8))
    assert (found.verdict, "a ceiling of 74.8 dB" in check(found, "signal").message) == (verdict, not kept)


def test_a_pass_that_loses_4_db_for_good_does_not_pass(tmp_path):
    levels_db = passing((77,) * 4)
    levels_db[408:] -= 4
    found = run(tmp_path, {"limits.LASmax_25m": 75}, levels_db)
    assert (found.verdict, "falls at once by 4 dB at 09:06:4" in check(found, "signal").message) == (None, True)
