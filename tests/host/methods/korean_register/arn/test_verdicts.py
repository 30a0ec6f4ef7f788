"""Long ships and loose surveyors: a result is right, or it is not valid."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from host.methods.korean_register.arn.random_surveys import outcome
from host.methods.korean_register.arn.ships import (
    A_DB,
    BACKGROUND_DB,
    BERTH,
    LABELS,
    POINTS_S,
    RUNS_S,
    SAILING,
    SAILING_DB,
    set_to,
    total,
)
from host.survey.surveys import assess, at, changed, check, period
from quaylog.acoustics.propagation.air import absorption_db_per_km

COLUMNS = [f"LZeq_{label}" for label in LABELS]
SPEED_M_S = 10 * 1852 / 3600
# The mean of 1 / (1 + x²) over ±tan 30°.
WINDOW_DB = 10 * math.log10(math.pi / 6 / math.tan(math.pi / 6))
LONG = changed(SAILING, {"vessel.length_m": 150, "vessel.funnel_from_stern_m": 18, "notation_sought": "S2"})


def passing(sources):
    """`sources` maps metres ahead of the funnel to the A-weighted level abeam, at 100 m."""

    def edit(table):
        for cpa_s in RUNS_S:
            along_m = (np.arange(-185, 185) + 0.5) * SPEED_M_S
            ship_db = total([db - 10 * np.log10(1 + ((along_m + m) / 100) ** 2) for m, db in sources.items()], axis=0)
            band_db = total([ship_db - total(A_DB), np.full(370, BACKGROUND_DB)], axis=0).astype(np.float32)
            rows = table.index[cpa_s - 185 : cpa_s + 185]
            table.loc[rows, COLUMNS] = np.tile(band_db[:, None], 25)
            table.loc[rows, "LAeq"] = band_db + np.float32(total(A_DB))
        return table

    return edit


def noted(early_s, places=range(4)):
    return {f"run.{place}.cpa_time": at(RUNS_S[place] - early_s) for place in places}


@pytest.mark.parametrize("early_s", [16, -16, 8])
def test_a_window_beside_the_passing_earns_no_stricter_notation(assessed, early_s):
    found = assessed(LONG, noted(early_s), passing({0: 58.2 - WINDOW_DB + 0.1 * abs(early_s) - 0.8}))
    assert found.results["sailing"]["L_ARN"] < 58
    assert (found.verdict, found.results["notation"], check(found, "closest_point").status) == (None, None, "warn")


@pytest.mark.parametrize(("part", "ahead_m"), [("funnel", 0), ("bow", 132), ("amidships", 57), ("stern", -18)])
def test_a_time_noted_at_any_part_finds_the_funnel(assessed, part, ahead_m):
    found = assessed(LONG, {"cpa_noted_at": part, **noted(ahead_m / SPEED_M_S)}, passing({0: 59.4 - WINDOW_DB}))
    assert (found.validity, found.verdict, found.results["notation"]) == ("valid", "fail", "ARN(S1)")
    assert found.results["sailing"]["L_ARN"] == pytest.approx(59.4, abs=0.05)


def test_a_ship_that_is_loudest_at_its_bow_is_valid_when_timed_at_its_funnel(assessed):
    ship = passing({0: 50, 130: 55})
    assert assessed(LONG, edit=ship).validity == "valid"
    mistimed = assessed(LONG, noted(-25, [2]), ship)
    assert (mistimed.validity, "Run 3: by its levels" in check(mistimed, "closest_point").message) == (
        "indicative",
        True,
    )


@pytest.mark.parametrize("early_s", [-22, -15, 15])
def test_a_wrong_clock_is_named_though_the_funnel_is_vouched_for(assessed, early_s):
    found = assessed(LONG, {"cpa_noted_at": "funnel", **noted(early_s)}, passing({0: 59.4}))
    assert (check(found, "closest_point").status, found.verdict) == ("warn", None)


def test_a_wrong_watch_that_puts_the_window_on_a_louder_source_is_named(assessed):
    """No window is louder than these, but the exhaust would then lie 110 m astern of the stern."""
    found = check(assessed(LONG, noted(25), passing({0: 52, 130: 55})), "closest_point")
    assert (found.status, "abeam about 25 s later in every run" in found.message) == ("warn", True)


def test_a_late_watch_is_named_on_a_ship_with_several_sources(assessed):
    """The level falls away slowly toward the stern, as if a funnel were heard there."""
    found = assessed(LONG, noted(-15), passing({0: 55, 60: 54, 125: 56}))
    assert (check(found, "closest_point").status, found.verdict) == ("warn", None)


@pytest.mark.parametrize(
    ("funnel_db", "stated", "status"), [(46, "funnel", "pass"), (50.5, "funnel", "warn"), (46, None, "warn")]
)
def test_a_masked_funnel_is_believed_if_it_is_stated_and_no_grade_is_at_stake(assessed, funnel_db, stated, status):
    """A source 8 dB louder lies 100 m ahead. Abeam of it the ship reads 54 dB(A), or just over the 58 of S2."""
    ship = passing({0: funnel_db, 100: funnel_db + 8})
    found = check(assessed(LONG, {"cpa_noted_at": stated} if stated else {}, ship), "closest_point")
    assert (found.status, "At the loudest part of each run" in found.message) == (status, True)


@pytest.mark.parametrize(("late_s", "ship"), [(30, {0: 59.4}), (16, {0: 57, 70: 55, 125: 53})])
def test_a_slip_that_would_earn_a_grade_is_caught_with_or_without_the_part_stated(assessed, late_s, ship):
    for stated in ({}, {"cpa_noted_at": "funnel"}):
        found = assessed(LONG, stated | noted(-late_s), passing(ship))
        assert found.results["sailing"]["L_ARN"] < 58
        assert (check(found, "closest_point").status, found.verdict) == ("warn", None)


def test_loose_times_on_a_steep_flank_are_no_disagreement_between_runs(assessed):
    found = assessed(LONG, noted(6, [0]) | noted(-6, [2]), passing({0: 50, 110: 59}))
    first, _, third, _ = (run["L_ARN"] for run in found.results["sailing"]["runs"])
    assert (first - third > 2, check(found, "repeats").status) == (True, "pass")


def test_times_that_the_surveyor_keeps_are_not_said_to_be_tested(assessed):
    kept = [{"period": f"run {number}", "reason": "Timed by GPS"} for number in (1, 2, 3, 4)]
    found = assessed(LONG, {"keep": kept, **noted(-15)}, passing({0: 59.4}))
    assert (found.validity, "are not tested" in check(found, "closest_point").message) == ("valid", True)


def test_a_load_that_falls_during_every_point_earns_no_notation(assessed):
    """The ship reads 46.9 dB(A) at berth, and 7 dB less for two thirds of each point."""

    def edit(table):
        for start_s in POINTS_S:
            table.loc[table.index[start_s + 10 : start_s + 35], [*COLUMNS, "LAeq"]] -= np.float32(7)
        return table

    found = assessed(BERTH, {"notation_sought": "B2"}, edit)
    assert (found.results["berth"]["grade"], found.verdict, found.results["notation"]) == ("B2", None, None)
    assert (check(found, "steady_level").status, found.figures[-1].value) == ("warn", "withheld")


def test_a_mistyped_distance_is_named(assessed):
    found = assessed(LONG, {"run.2.distance_m": 160}, passing({0: 52}))
    assert (found.validity, "Run 3 may be mistyped" in check(found, "repeats").message) == ("indicative", True)
    assert check(found, "repeats").message.count("may be mistyped") == 1


@pytest.mark.parametrize(("survey", "second"), [(SAILING, RUNS_S[1] + 3), (BERTH, POINTS_S[5] + 9)])
def test_a_bang_is_named_until_it_is_excluded_or_kept(assessed, survey, second):
    bang, moment = (
        set_to(52 if survey is SAILING else 44, second, second + 1),
        period(second, second + 1, reason="Hatch"),
    )
    assert f"{at(second):%H:%M:%S}" in check(assessed(survey, edit=bang), "disturbance").message
    assert [check(assessed(survey, {key: [moment]}, bang), "disturbance").status for key in ("exclude", "keep")] == [
        "pass"
    ] * 2


def test_a_bang_in_a_background_does_not_buy_a_notation(assessed):
    """The ship reads 46.9 dB(A) at berth. Taking off the bang would leave it under the 45 dB(A) of B2."""
    found = assessed(BERTH, {"notation_sought": "B2"}, set_to(34.8, 195, 255))
    assert (found.results["berth"]["grade"], found.verdict, found.results["notation"]) == ("B2", None, None)


def test_one_passage_heard_by_two_meters_is_one_run(tmp_path, steady_log):
    (tmp_path / "other.csv").write_text((tmp_path / steady_log).read_text())
    runs = [run | {"logs": [log]} for run in SAILING["run"][:2] for log in (steady_log, "other.csv")]
    found = check(assess(tmp_path, changed(SAILING, {"logs": [steady_log], "run": runs})), "runs")
    assert (found.status, "1 on the port side and 1 on the starboard side" in found.message) == ("fail", True)


def test_the_air_absorbs_as_in_the_table_of_iso_9613_2():
    assert absorption_db_per_km([1000, 3981, 7943], 10, 70) == pytest.approx([3.7, 32.8, 117], rel=0.015)


def test_a_distant_run_owns_to_the_absorption_that_it_lacks(assessed):
    found = check(assessed(SAILING, {f"run.{place}.distance_m": 200 for place in range(4)}), "absorption")
    assert found.status == "warn"


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.sets(st.integers(0, 3), min_size=1), st.integers(3, 60), st.integers(0, 24), st.sampled_from([None, 0, 3]))
@example({0, 1, 2, 3}, 2220, 15, None)
@example({1}, 60, 0, None)
def test_losing_sound_never_improves_a_notation(assessed, places, lost_s, first_band, dropped):
    """The ship reads 58.2 dB(A). What is lost reads as a meter's own noise, with no flag."""

    def edit(table):
        table = passing({0: 58.2 - WINDOW_DB})(table)
        for place in places:
            start_s = max(0, RUNS_S[place] - lost_s // 2)
            table.loc[table.index[start_s : start_s + lost_s], COLUMNS[first_band:]] = np.float32(5)
        return table

    found = assessed(LONG, {} if dropped is None else {f"run.{dropped}": None}, edit)
    assert (found.verdict != "pass", found.results["notation"] in (None, "ARN(S1)")) == (True, True)


def test_a_sample_of_the_benchmark(tmp_path):
    outcomes = [outcome(1, number, tmp_path) for number in range(8)]
    assert [each for each in outcomes if each.valid_and_wrong] == []
    assert {each.valid_and_right for each in outcomes if not each.troubles} == {True}


@pytest.mark.parametrize(("below_db", "status"), [(9.5, "pass"), (5.5, "warn")])
def test_a_louder_background_round_a_run_matters_by_what_it_adds(assessed, below_db, status):
    """One that is 9.5 dB below the reading adds 0.5 dB to it, and one that is 5.5 dB below, 1.4 dB."""

    def edit(table):
        table = set_to(SAILING_DB - below_db, RUNS_S[0] - 190, RUNS_S[0] - 30)(table)
        return set_to(SAILING_DB - below_db, RUNS_S[0] + 30, RUNS_S[0] + 195)(table)

    found = check(assessed(SAILING, {"background.1": period(840, 900)}, edit), "background_current")
    assert (found.status, "1.4 dB too high" in found.message) == (status, status == "warn")
