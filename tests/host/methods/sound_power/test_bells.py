"""What the shape of a passage shows: a figure that was noted wrongly, a second source, and a meter that clipped."""

import re

import numpy as np
import pytest

from host.methods.sound_power.river import BANDS, SHIP, SURVEY, River, passes_in, protocol_power_db, status
from host.survey.surveys import assess, at, changed, check

PASS = SURVEY["pass"][0] | {"length_m": 30}
KEPT = {"keep": [{"period": "pass 1", "reason": "It is right"}]}
HORN = np.array([1000 < band.nominal_hz < 3000 for band in BANDS]) / 4


def fluttering(river, deviation_db=0.3):
    river.energies *= 10 ** np.random.default_rng(2).normal(0, deviation_db / 10, (len(river.energies), 1))
    return river


def twice(first, second):
    return changed(SURVEY, {"pass": [PASS | first, PASS | {"cpa_time": at(700)} | second]})


@pytest.mark.parametrize(
    ("slip", "hint"),
    [
        ({"distance_m": 62}, ("distance", 50)),
        ({"distance_m": 40}, ("distance", 50)),
        ({"speed_km_h": 10}, ("speed", 18)),
    ],
)
def test_a_slip_within_the_scatter_of_repeats_shows_in_the_width(tmp_path, slip, hint):
    folder = River(1000).ship().ship(700, 70).write(tmp_path)
    assessment = assess(folder, twice(slip, {"distance_m": 70}))
    [found, _] = assessment.results["passes"]
    assert 1 < abs(found["LWA"] - protocol_power_db()) < 2
    assert status(found, "repeats") == "warn"
    name, value = re.search(r"a (\w+) of about (\d+)", check(assessment, "repeats").message).groups()
    assert (name, int(value)) == (hint[0], pytest.approx(hint[1], rel=0.05))


@pytest.mark.parametrize("louder_db", [-1.5, 1.5])
@pytest.mark.parametrize("second_m", [35, 50, 80])
def test_a_change_of_load_is_no_slip(tmp_path, second_m, louder_db):
    folder = fluttering(River(1000).ship().ship(700, second_m, power_db=105 + louder_db)).write(tmp_path)
    assert assess(folder, twice({}, {"distance_m": second_m})).validity == "valid"


@pytest.mark.parametrize("seed", range(4))
def test_a_level_that_wanders_is_no_slip(tmp_path, seed):
    river, steps_db = River(1000).ship().ship(700, 60), np.random.default_rng(seed).normal(0, 0.5, 1029)
    river.energies *= 10 ** (np.convolve(steps_db, 0.8 ** np.arange(30), "valid")[:, None] / 10)
    assert assess(river.write(tmp_path), twice({}, {"distance_m": 60})).validity == "valid"


@pytest.mark.parametrize(("noted_m", "validity"), [(25, "valid"), (34, "indicative")])
def test_a_long_hull_does_not_hide_a_slip(tmp_path, noted_m, validity):
    river = River(1000).ship(290, 25).ship(310, 25).ship(690, 45).ship(710, 45)
    survey = twice({"distance_m": noted_m, "length_m": 110}, {"distance_m": 45, "length_m": 110})
    assert assess(river.write(tmp_path), survey).results["passes"][0]["validity"] == validity


@pytest.mark.parametrize("slip", [{"distance_m": 28}, {"speed_km_h": 33}])
def test_a_bell_that_is_too_wide_shows_in_one_pass(tmp_path, slip):
    [found] = fluttering(River().ship()).passes(tmp_path, {"pass": [PASS | slip]})
    assert status(found, "one_vessel") == "warn"
    assert passes_in(tmp_path, {"pass": [PASS | slip]} | KEPT)[0]["validity"] == "valid"


def test_figures_within_the_protocols_accuracy_are_no_slip(tmp_path):
    loose = PASS | {"distance_m": 45.5, "speed_km_h": 19.7, "length_m": 10}
    loose |= {"distance_error_m": 4.5, "speed_error_km_h": 1.9}
    assert fluttering(River().ship(), 0.6).passes(tmp_path, {"pass": [loose]})[0]["validity"] == "valid"


def test_a_second_vessel_makes_the_bell_too_wide(tmp_path):
    [found] = fluttering(River().ship().ship(322, power_db=104)).passes(tmp_path, {"pass": [PASS]})
    assert status(found, "one_vessel") == "warn"


@pytest.mark.parametrize(("length_m", "validity"), [(30, "valid"), (135, "indicative")])
def test_only_a_short_inland_vessel_is_fast(tmp_path, length_m, validity):
    changes = {"pass": [PASS | {"speed_km_h": 45, "length_m": length_m}]}
    assert River().ship(speed_m_s=12.5).passes(tmp_path, changes)[0]["validity"] == validity


@pytest.mark.parametrize(("distance_m", "power_db"), [(30, 103), (15, 102)], ids=["kept", "top removed"])
def test_a_car_that_is_loudest_with_the_ship(tmp_path, distance_m, power_db):
    river = fluttering(River().ship(300, 80, 4).ship(304, distance_m, 12, power_db))
    [found] = river.passes(tmp_path, {"pass": [PASS | {"distance_m": 80, "speed_km_h": 14.4}]})
    assert found["LWA"] > protocol_power_db(80) + 1
    assert status(found, "short_peaks") == "warn"


def test_a_faint_horn_on_the_top_of_a_near_fast_ship(tmp_path):
    river = River().ship(300, 30, 7).add(298, 302, 64, HORN).add(297, 298, 61, HORN).add(302, 303, 61, HORN)
    [found] = fluttering(river).passes(tmp_path, {"pass": [PASS | {"distance_m": 30, "speed_km_h": 25.2}]})
    assert found["validity"] != "valid" or found["LWA"] < protocol_power_db(30) + 0.5


def test_clipping_that_the_meter_did_not_flag(tmp_path):
    river = fluttering(River().ship())
    river.energies = np.outer(np.minimum(river.energies.sum(axis=1), 10**5.8), SHIP)
    assert status(river.passes(tmp_path)[0], "overload") == "warn"


def test_a_lasting_drop_of_3_db(tmp_path):
    river = fluttering(River().ship())
    river.energies[296:] /= 2
    assert status(river.passes(tmp_path)[0], "one_vessel") == "warn"


def test_a_wide_second_source_shows_beside_the_ships_other_pass(tmp_path):
    river = River(1400).ship(290).ship(310).ship(990).ship(1010).ship(1000, 120, 3, 113)
    survey = twice({"length_m": 110}, {"length_m": 110, "cpa_time": at(1000)})
    assert status(assess(river.write(tmp_path), survey).results["passes"][1], "repeats") == "warn"


@pytest.mark.parametrize("side", [-1, 1])
def test_a_louder_boat_just_beside_the_ship_does_not_take_its_window(tmp_path, side):
    river = fluttering(River().ship().ship(300 + 26 * side, 30, power_db=108))
    [found] = river.passes(tmp_path, {"pass": [PASS | {"length_m": 20}]})
    assert found["LWA"] > protocol_power_db() + 3
    assert status(found, "window") == "warn"


def test_a_time_that_was_noted_loosely_is_no_second_top(tmp_path):
    [found] = fluttering(River().ship(275)).passes(tmp_path, {"pass": [PASS]})
    assert found["validity"] == "valid"


def test_a_distant_vessel_shows_in_the_skirts_of_one_repeat(tmp_path):
    river = fluttering(River(1000, 25).ship(300, 30).ship(700, 30).ship(300, 120, 2, 105))
    first, second = river.passes(tmp_path, twice({"distance_m": 30}, {"distance_m": 30}))
    assert (status(first, "repeats"), second["validity"]) == ("warn", "valid")
