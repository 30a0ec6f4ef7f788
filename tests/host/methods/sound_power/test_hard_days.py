"""Passes that meet every condition at first sight, and would give a wrong number."""

import numpy as np
import pytest

from host.methods.sound_power.river import (
    EAST_M,
    GULL,
    LATITUDE,
    LONGITUDE,
    NORTH_M,
    SURVEY,
    UNMANNED,
    River,
    protocol_power_db,
)
from host.survey.surveys import assess, at, changed, check
from promises.ledger import assert_promised_keys
from quaylog.acoustics.events import Event
from quaylog.methods.sound_power.clock_offset import clock_offset_s
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.survey import Particulars
from quaylog.methods.sound_power.tables import SHIPS, USABLE

ONE, TWO = 244000001, 244000002


@pytest.mark.parametrize(
    ("first_s", "last_s", "reasons"),
    [(297, 309, ["one_vessel"]), (288, 313, ["one_vessel"]), (280, 600, ["one_vessel"]), (272, 284, [])],
    ids=["within the window", "over all of it", "from just before it", "over before it"],
)
def test_a_siren_that_outlasts_a_short_peak(tmp_path, first_s, last_s, reasons):
    """The ship's top is 61.7 dB. The siren that is over in time must not draw the window to itself."""
    [found] = River().ship().add(first_s, last_s, 66 if reasons else 58).passes(tmp_path)
    assert found["reasons"][:1] == reasons


@pytest.mark.parametrize(("pump_db", "reasons"), [(56, ["background_margin"]), (53, [])])
def test_a_pump_that_runs_during_the_pass_is_its_residual_noise(tmp_path, pump_db, reasons):
    """The ship gives 60.6 dB in the window, so the margin is 7 dB with the pump at 54.6 dB."""
    [found] = River().ship().add(200, 400, pump_db).passes(tmp_path)
    assert (found["reasons"], found["background_from"]) == (reasons, "beside the pass")
    assert found["LAeq_background"] == pytest.approx(pump_db, abs=0.5)


def test_ships_before_and_after_are_no_residual_noise(tmp_path):
    river = River().ship(230, mmsi=TWO).ship(mmsi=ONE).ship(370, mmsi=TWO + 1)
    found = river.passes(tmp_path, survey=UNMANNED)[1]
    assert (found["reasons"], found["background_from"]) == ([], "quiet time")


def test_a_boat_noted_by_hand_does_not_become_the_ship_in_ais(tmp_path):
    boat = {"cpa_time": at(330), "distance_m": 30, "speed_km_h": 28.8}
    passes = River().ship(300, 80, 4, mmsi=ONE).ship(330, 30, 8, 100).passes(tmp_path, {"pass": [boat]}, UNMANNED)
    assert_promised_keys("sound-power-removed-peak", passes)
    assert [(each["mmsi"], round(each["distance_m"])) for each in passes] == [(ONE, 80), (None, 30)]


def test_a_manned_pass_that_is_given_twice_counts_once(tmp_path):
    assessment = assess(River().ship().write(tmp_path), changed(SURVEY, {"pass": SURVEY["pass"] * 2}))
    assert [each["validity"] for each in assessment.results["passes"]] == ["valid"]
    assert "lists 1 pass twice. Each is counted once." in " ".join(assessment.notes)


def test_with_the_clocks_apart_no_ship_gets_the_sound_of_another(tmp_path):
    river = River(1900)
    for number, time_s in enumerate((200, 500, 690, 1030, 1260, 1500)):
        river.ship(time_s, 50 + 25 * (number % 2), mmsi=ONE + number, ais_late_s=300)
    assessment = assess(river.write(tmp_path), UNMANNED)
    assert assessment.results["passes"][0]["reasons"] == ["clock_offset"]
    assert (assessment.validity, assessment.results["clock_offset_s"]) == ("invalid", pytest.approx(-300, abs=1))
    assert "clock_offset_s = -30" in check(assessment, "clock_offset").message


def test_a_few_passes_among_many_sounds_seldom_show_an_offset():
    rng, found = np.random.default_rng(1), 0
    for _ in range(100):
        known_passes = [KnownPass(s, 50, 18, None, None, Particulars()) for s in np.sort(rng.uniform(0, 10_000, 6))]
        events = [Event(s, s, s, 10, 60, 40, 70) for s in np.sort(rng.uniform(0, 10_000, 40))]
        found += abs(clock_offset_s(known_passes, events, (0, 10_000)) or 0) > 10
    assert found <= 10


def test_a_vessel_that_swings_at_anchor_spoils_no_pass(tmp_path):
    river = River().ship(mmsi=ONE)
    for time_s in range(0, 600, 20):
        north_m, east_m = 150 + 40 * np.sin(time_s / 100), 40 * np.cos(time_s / 100)
        place = {"lat": LATITUDE + north_m / NORTH_M, "lon": LONGITUDE + east_m / EAST_M}
        river.reports.append((time_s, {"type": 1, "mmsi": TWO, "speed": 0.8, "course": 360, "heading": 511} | place))
    [found] = river.passes(tmp_path, survey=UNMANNED)
    assert (found["reasons"], found["LWA"]) == ([], pytest.approx(protocol_power_db(), abs=0.05))


def test_what_the_tables_and_notes_say_of_time_and_of_what_is_lacking(tmp_path):
    (tmp_path / "weather.csv").write_text("time,wind_m_s\n2025-05-12T07:00:00Z,9\n2025-05-12T07:10:00Z,9\n")
    assessment = assess(River().ship().write(tmp_path), changed(SURVEY, {"weather": ["weather.csv"]}))
    assert "weather files have no data for 1 of 1 pass." in " ".join(assessment.notes)
    tables = {table.title: table for table in assessment.tables}
    assert (tables[USABLE].columns[1], tables[USABLE].rows[0][1]) == ("Time (UTC+02:00)", "2026-05-12 09:05:00")
    assert "year built" in tables[SHIPS].note
    assert "Built" not in tables[SHIPS].columns


def test_a_level_that_flutters_keeps_its_own_peaks_and_loses_a_gull(tmp_path):
    """Gusts move it by 2 dB each second, and leave its energy as it was."""
    river, times_s = River(1500), range(150, 1500, 150)
    for time_s in times_s:
        river.ship(time_s, 80, 8)
    gains = 10 ** (np.random.default_rng(1).normal(0, 0.2, 1500))
    river.energies *= (gains / gains.mean())[:, None]
    given = [{"cpa_time": at(time_s), "distance_m": 80, "speed_km_h": 28.8} for time_s in times_s]
    passes = river.add(300, 302, 70, GULL).passes(tmp_path, {"pass": given})
    assert np.mean([each["LWA"] for each in passes]) == pytest.approx(protocol_power_db(80), abs=0.25)
    assert any(each["highest_db"] > 70 for each in passes[1]["removed"])
