"""What the log and the survey's own figures show counts for more than what the surveyor states."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from host.methods.imo_onboard.walk import SURVEY, column, walk
from host.survey.surveys import assess, at, changed, check, period, write_table

CABIN = [("cabin", 50)]
RANK = {"valid": 0, "indicative": 1, "invalid": 2}


def short(result):
    return {each.id for each in result.checks if each.status != "pass"}


def cabin(folder, levels_db, step_s=1.0, changes=None):
    write_table(folder / "levels.csv", {"LAeq": levels_db}, step_s)
    space = period(0, len(levels_db) * step_s, kind="cabin")
    return assess(folder, changed(SURVEY | {"space": [space]}, changes or {}))


@pytest.mark.parametrize(
    ("key", "value", "name"),
    [
        ("conditions.wind_m_s", 8.0, "wind"),
        ("conditions.wind_force", 5, "wind"),
        ("conditions.depth_under_keel_m", 35.9, "water_depth"),
        ("vessel.draught_aft_m", 9.1, "water_depth"),
        ("conditions.wave_height_m", 1.1, "waves"),
        ("conditions.sea_state", 4, "waves"),
        ("conditions.water_depth_m", 44, "water_depth"),
        ("instrument.calibrator_class", 2, "calibrator_class"),
        ("instrument.certificate_date", date(2024, 5, 11), "instrument_certificate"),
        ("instrument.calibrator_certificate_date", date(2014, 1, 15), "calibrator_certificate"),
    ],
)
def test_a_figure_outranks_the_statement_that_the_code_was_followed(tmp_path, key, value, name):
    result = walk(tmp_path, CABIN, {key: value})
    assert (result.validity, short(result)) == ("indicative", {name, "code_followed"})


def test_the_statement_vouches_only_for_what_has_no_figure(tmp_path):
    assert walk(tmp_path, CABIN, {"conditions": None}).validity == "valid"
    silent = walk(tmp_path, CABIN, {"conditions": None, "operation.code_followed": None})
    assert short(silent) == {"wind", "waves", "water_depth", "code_followed"}


@pytest.mark.parametrize("key", ["operation.speed_kn", "operation.shaft_rpm"])
def test_a_ship_that_lay_still_was_not_at_service_speed(tmp_path, key):
    assert check(walk(tmp_path, CABIN, {key: 0}), "speed").status == "fail"


@pytest.mark.parametrize("step_s", [0.1, 1.0])
def test_a_bang_is_named_until_it_is_excluded_or_kept(tmp_path, step_s):
    levels_db = np.random.default_rng(1).normal(53, 0.3, round(20 / step_s))
    assert cabin(tmp_path, levels_db, step_s).validity == "valid"
    levels_db[round(8 / step_s) : round(9 / step_s)] = 68
    result = cabin(tmp_path, levels_db, step_s)
    assert (short(result), result.verdict) == ({"disturbance"}, "fail")
    assert "Space 1: a sudden sound at 09:00:08" in check(result, "disturbance").message
    excluded = cabin(tmp_path, levels_db, step_s, {"exclude": [period(8, 9, reason="door")]})
    assert (excluded.validity, excluded.verdict) == ("valid", "pass")
    # 10 lg((19 * 10^5.3 + 10^6.8) / 20)
    note = "Space 1 passes only because part of its time is excluded. Over the whole period, LAeq is 57.0 dB."
    assert note in excluded.notes
    kept = cabin(tmp_path, levels_db, step_s, {"keep": [period(8, 9, reason="the steering gear")]})
    assert (kept.validity, kept.verdict) == ("valid", "fail")


@pytest.mark.parametrize(("loud_db", "quiet_db", "verdict"), [(57, 40, None), (52, 40, "pass")])
def test_a_period_that_runs_on_into_a_quieter_place_is_named(tmp_path, loud_db, quiet_db, verdict):
    result = cabin(tmp_path, [loud_db] * 15 + [quiet_db] * 20)
    assert (short(result), result.verdict, column(result, "verdict")) == ({"steady_level"}, verdict, [verdict])


@pytest.mark.parametrize(
    ("level_db", "validity", "verdict"),
    [(32, "valid", "pass"), (20, "indicative", None), (0, "invalid", None), (-15, "invalid", None)],
)
def test_a_cabin_that_is_too_quiet_to_be_true_does_not_pass(tmp_path, level_db, validity, verdict):
    result = walk(tmp_path, [("cabin", level_db)])
    assert (result.validity, result.verdict) == (validity, verdict)


@pytest.mark.parametrize(
    ("kind", "name", "levels_db", "validity"),
    [
        ("cabin", "Cabin 204", (50, 53), "valid"),
        ("cabin", "Cabin 204", (45, 53), "indicative"),
        ("cabin", "Cabin", (45, 53), "valid"),
        ("machinery-space", "Engine room", (92, 106), "valid"),
    ],
)
def test_readings_of_one_space_must_agree(tmp_path, kind, name, levels_db, validity):
    result = walk(tmp_path, [(kind, each) for each in levels_db], {"space.0.name": name, "space.1.name": name})
    assert result.validity == validity


@pytest.mark.parametrize(("kind", "level_db", "verdict"), [("cabin", 62, None), ("machinery-space", 115, "pass")])
def test_emergency_equipment_excuses_no_cabin(tmp_path, kind, level_db, verdict):
    assert walk(tmp_path, [*CABIN, (kind, level_db)], {"space.1.emergency_equipment": True}).verdict == verdict


@settings(max_examples=12)
@given(
    levels_db=st.lists(st.floats(40, 54), min_size=1, max_size=2),
    over_db=st.floats(55.1, 70),
    losses_db=st.lists(st.floats(0.6, 90), min_size=2, max_size=2).map(sorted),
    nominal=st.booleans(),
    from_the_start=st.booleans(),
)
def test_a_microphone_that_loses_sensitivity_passes_no_loud_cabin(
    tmp_path_factory, levels_db, over_db, losses_db, nominal, from_the_start
):
    ranks = []
    for loss_db in losses_db:
        # An error of under 1 dB in both checks is within the meter's class.
        loss_db += from_the_start * 0.5
        readings_db = (max(94 - loss_db * from_the_start, 1), max(94 - loss_db, 1))
        checks = [
            {"time": at(time_s), "level_db": level_db} | ({"nominal_db": 94} if nominal else {})
            for time_s, level_db in zip((-60, 4000), readings_db, strict=True)
        ]
        spaces = [("cabin", level_db - loss_db) for level_db in (*levels_db, over_db)]
        result = walk(tmp_path_factory.mktemp("walk"), spaces, {"calibration": checks})
        assert result.verdict != "pass"
        ranks.append(RANK[result.validity])
    assert 0 < ranks[0] <= ranks[1]


@settings(max_examples=12)
@given(first=st.integers(20, 39), count=st.integers(1, 20), written=st.sampled_from([np.nan, 0.0, -15.0, "no row"]))
def test_no_loss_of_the_loud_cabins_rows_gives_a_pass(tmp_path_factory, first, count, written):
    lost = range(first, min(first + min(count, 19), 40))
    levels_db = np.repeat([50.0, 55.1, 50.0], 20)
    levels_db[lost] = np.nan if written == "no row" else written
    fault = {"columns": {"LAeq": levels_db}, "drop": lost if written == "no row" else ()}
    assert walk(tmp_path_factory.mktemp("walk"), CABIN * 3, **fault).verdict != "pass"


@pytest.mark.parametrize(
    ("levels_db", "verdict"),
    [
        ([57] * 6 + [51.5] * 24, None),
        ([56, 56, 56, 26, 26] * 6, None),
        ([53] * 10 + [58.5] * 12 + [53] * 8, "fail"),
        ([53] * 29 + [67], "fail"),
    ],
    ids=["falls by 5.5 dB", "loose cable", "talk", "runs on for a second"],
)
def test_a_reading_of_two_levels_is_named(tmp_path, levels_db, verdict):
    result = cabin(tmp_path, levels_db + np.random.default_rng(1).normal(0, 0.3, 30))
    assert (result.validity, result.verdict) == ("indicative", verdict)


@pytest.mark.parametrize("period_s", [4, 7, 12, 20])
def test_a_beat_or_a_swell_is_one_level(tmp_path, period_s):
    result = cabin(tmp_path, 50 + 2.5 * np.sin(2 * np.pi * (np.arange(40) + 0.5) / period_s))
    assert check(result, "steady_level").status == "pass"


@pytest.mark.parametrize("changes", [{}, {"keep": [period(20, 21, reason="the steering gear")]}])
@pytest.mark.parametrize("levels_db", [[57] * 10 + [45] * 20, [18] * 30], ids=["falls", "too quiet"])
def test_a_bang_hides_no_other_fault_of_the_reading(tmp_path, levels_db, changes):
    levels_db = [*levels_db[:20], levels_db[20] + 15, *levels_db[21:]]
    assert cabin(tmp_path, levels_db, changes=changes).verdict is None


@pytest.mark.parametrize(("kind", "validity"), [("bridge-wing", "indicative"), ("cabin", "valid")])
def test_rain_bears_on_spaces_on_deck(tmp_path, kind, validity):
    assert walk(tmp_path, [(kind, 50)], {"conditions.precipitation_mm_h": 25}).validity == validity


@pytest.mark.parametrize("key", ["operation.engine_percent", "operation.engine_rpm"])
def test_no_agreement_covers_engines_that_stood_still(tmp_path, key):
    assert check(walk(tmp_path, CABIN, {key: 0, "operation.engine_as_agreed": True}), "main_engines").status == "fail"


def test_a_closing_reading_far_from_every_usual_level_withholds_a_pass(tmp_path):
    result = walk(tmp_path, CABIN, {"calibration.0.level_db": 93.1, "calibration.1.level_db": 92.7})
    assert (short(result), result.verdict) == ({"calibration_level"}, None)


def test_the_check_of_overload_claims_no_more_than_a_table_shows(tmp_path):
    assert "does not record overloads" in check(walk(tmp_path, CABIN), "overload").message
