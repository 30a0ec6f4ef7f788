"""Passes from AIS: other vessels, additions, clocks, and the edges of files and days."""

import json
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pandas as pd
import pytest

from host.methods.sound_power.river import GULL, POWER_DB, SURVEY, UNMANNED, River, passes_in, protocol_power_db, status
from host.survey.surveys import assess, at, changed, check, write_survey
from promises.ledger import assert_promised_keys
from quaylog.errors import InputError
from quaylog.methods.sound_power import level_stretches
from quaylog_sim.traffic import write_campaign
from quaylog_sim.traffic.scoring import score

ONE, TWO, THREE = 244000001, 244000002, 244000003


@pytest.mark.parametrize(
    ("other", "outcome"),
    [
        # Two like ships x apart give each other about 1 / (1 + (x/D)²), which is 5 % near 4.4 D.
        ({"time_s": 335, "mmsi": TWO}, "fail"),
        ({"time_s": 360, "mmsi": TWO}, "pass"),
        ({"time_s": 360, "mmsi": TWO, "power_db": POWER_DB + 10}, "fail"),
        ({"time_s": 300, "mmsi": TWO, "distance_m": 80}, "fail"),
        ({"time_s": 300, "mmsi": TWO, "distance_m": 450}, "pass"),
        ({"time_s": 350, "power_db": POWER_DB + 6}, "fail"),
        ({"time_s": 420, "power_db": POWER_DB + 6}, "pass"),
    ],
)
def test_another_vessel_spoils_a_pass_by_its_share_of_the_sound(tmp_path, other, outcome):
    passes = River().ship(mmsi=ONE).ship(speed_m_s=-5, **other).passes(tmp_path, survey=UNMANNED)
    [own] = [each for each in passes if each["mmsi"] == ONE]
    assert status(own, "one_vessel") == outcome


def test_a_boat_in_front_of_a_slow_ship_makes_too_sharp_a_top(tmp_path):
    river = River(900).ship(450, 85, 1.5).ship(450, 40, 5, POWER_DB + 6)
    changes = {"pass.0.cpa_time": at(450), "pass.0.distance_m": 85, "pass.0.speed_km_h": 5.4}
    assert river.passes(tmp_path, changes)[0]["reasons"] == ["one_vessel"]


def test_two_manned_passes_spoil_each_other(tmp_path):
    both = [SURVEY["pass"][0], SURVEY["pass"][0] | {"cpa_time": at(310), "eni": "09900001"}]
    passes = River().ship().ship(310).passes(tmp_path, {"pass": both})
    assert [each["reasons"] for each in passes] == [["one_vessel"]] * 2


def test_vessels_lashed_together_are_one_and_a_moored_one_is_none(tmp_path):
    river = River().ship(distance_m=54).track(ONE, 300, 50, 5).track(TWO, 300, 58, 5).track(THREE, 300, 10, 0, 60)
    [found] = river.passes(tmp_path, survey=UNMANNED)
    assert (found["lashed"], found["reasons"], found["ship_class"]) == ([TWO], [], "coupled convoy")
    assert found["LWA"] == pytest.approx(protocol_power_db(54), abs=0.05)


@pytest.fixture(scope="module")
def four_ships(tmp_path_factory):
    river = River(1900)
    for time_s, mmsi in ((300, ONE), (620, TWO), (1050, THREE), (1600, ONE)):
        river.ship(time_s, mmsi=mmsi)
    return river.ship(1320, 40, 6, 98).add(800, 803, 75, GULL).write(tmp_path_factory.mktemp("river"))


def test_additions_for_a_ship_and_for_a_pass(four_ships):
    (four_ships / "ships.csv").write_text(
        f"MMSI;ENI;Source height (m);Photo;Reefers\n{ONE};9900007;2,5;yes;no\n5;;3;;\n"
    )
    additions = [{"cpa_time": at(1590), "source_height_m": 4}, {"cpa_time": at(620), "mmsi": TWO, "reject": True}]
    assessment = assess(four_ships, changed(UNMANNED, {"addition": additions, "addition_tables": ["ships.csv"]}))
    passes = assessment.results["passes"]
    assert [each["validity"] for each in passes] == ["valid", "invalid", "indicative", "valid"]
    assert [each["source_height_m"] for each in passes] == [2.5, None, None, 4]
    assert (passes[0]["eni"], passes[0]["reefers"], assessment.results["sample"]["ships"]) == ("09900007", False, 2)
    assert "No pass was found for the ship in 1 addition" in " ".join(assessment.notes)
    with pytest.raises(InputError, match="addition 1: no pass of that ship lies within"):
        passes_in(four_ships, {"addition": [{"cpa_time": at(620), "mmsi": ONE}]}, UNMANNED)


def test_a_manned_pass_takes_the_place_of_the_same_pass_in_ais(four_ships):
    passes = passes_in(four_ships, {"ais": ["ais.nmea"], "pass.0.distance_m": 52})
    assert [each["mmsi"] for each in passes] == [ONE, TWO, THREE, ONE]
    assert (passes[0]["distance_m"], passes[0]["validity"]) == (52, "valid")


@pytest.mark.parametrize(("given_s", "outcome"), [(5, "pass"), (-25, "warn"), (3600, "warn")])
def test_a_steady_clock_offset_is_warned_of_with_its_remedy(four_ships, given_s, outcome):
    assessment = assess(four_ships, changed(UNMANNED, {"clock_offset_s": given_s}))
    assert check(assessment, "clock_offset").status == outcome
    assert assessment.results["clock_offset_s"] == pytest.approx(0, abs=1.5)


def test_a_known_offset_is_allowed_for(tmp_path):
    [found] = River().ship(mmsi=ONE, ais_late_s=-90).passes(tmp_path, {"clock_offset_s": 90}, UNMANNED)
    assert (found["cpa_time"], found["reasons"]) == (at(300).isoformat(), [])


def test_events_with_and_without_ais(quaylog, four_ships):
    alone = json.loads(quaylog("events", four_ships / "levels.csv", "--json").stdout)["events"]
    seconds = [(datetime.fromisoformat(each["time"]) - at(0)).total_seconds() for each in alone]
    assert seconds == pytest.approx([300, 620, 1050, 1320, 1600], abs=1)
    assert {each["vessels"] for each in alone} == {None}
    survey = write_survey(four_ships, UNMANNED)
    known = json.loads(quaylog("events", survey, "--json").stdout)["events"]
    assert [[vessel["mmsi"] for vessel in each["vessels"]] for each in known] == [[ONE], [TWO], [THREE], [], [ONE]]
    assert "Events: 2, 1 of them with no known vessel" in quaylog("events", survey, "--from", "1200").stdout
    assert quaylog("events", survey, "--sheet", "A").returncode == 2


def test_wind_from_a_weather_station_is_a_deviation(four_ships):
    (four_ships / "knmi.txt").write_text("# STN,YYYYMMDD,   HH,   DD,   FH,    T,   RH\n260,20260512,8,90,30,140,0\n")
    found = passes_in(four_ships, {"weather": ["knmi.txt"]}, UNMANNED)[0]
    assert (found["wind_m_s"], status(found, "wind_position")) == (3, "warn")


@pytest.mark.parametrize(
    "abeam",
    [datetime(2026, 5, 12, 22, tzinfo=UTC), *(datetime(2026, *day, 1, tzinfo=UTC) for day in ((3, 29), (10, 25)))],
    ids=["midnight", "summer time", "winter time"],
)
def test_a_pass_across_two_files_and_a_change_of_day_or_clock_counts_once(tmp_path, abeam):
    river = River(start=abeam - pd.Timedelta(seconds=300)).ship(mmsi=ONE)
    table, zone = river.table(), ZoneInfo("Europe/Amsterdam")
    river.write(tmp_path)
    table["time"] = [datetime.fromisoformat(each).astimezone(zone).isoformat() for each in table["time"]]
    table[:300].to_csv(tmp_path / "before.csv", index=False)
    table[300:].to_csv(tmp_path / "after.csv", index=False)
    logs = [{"path": "after.csv", "encoding": "ascii"}, "before.csv"]
    [found] = passes_in(tmp_path, {"logs": logs, "timezone": zone.key}, UNMANNED)
    assert (found["cpa_time"], found["reasons"]) == (abeam.astimezone(zone).isoformat(), [])
    assert found["LWA"] == pytest.approx(protocol_power_db(), abs=0.05)


def test_a_pass_on_the_edge_of_two_stretches_counts_once(tmp_path, monkeypatch):
    River(4000).ship(mmsi=ONE).write(tmp_path)
    whole = assess(tmp_path, UNMANNED).results
    monkeypatch.setattr(level_stretches, "_CORE", pd.Timedelta(seconds=level_stretches.MARGIN_S + 300))
    assert assess(tmp_path, UNMANNED).results == whole
    assert whole["yield"]["usable"] == 1


def test_a_simulated_busy_night(tmp_path):
    """The short form of tests/benchmarks/campaign.py, over a midnight and the change to summer time."""
    campaign = write_campaign(tmp_path, 0.4, seed=5, start=datetime(2026, 3, 28, 20, tzinfo=UTC), ships_per_day=80)
    results = assess(tmp_path, changed(UNMANNED, {"logs": ["logs"], "ais": ["ais"]}) | _SIMULATED).results
    assert_promised_keys("sound-power-fleet", results)
    found = score(campaign.passes, results["passes"])
    assert len(results["passes"]) == sum(bool(each.mmsis) for each in campaign.passes)
    assert len(found.clean) >= 10
    assert found.clean_kept >= 0.95 * len(found.clean)
    assert found.spoiled_kept == 0
    assert found.accurate("LWA_less_residual") >= 0.95 * len(found.kept)


_SIMULATED = {"weather": ["weather.csv"], "conditions": {"microphone_height_m": 6}, "timezone": "Europe/Amsterdam"}
