"""Sections 5 and 6, against sums done by hand."""

import math
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from host.methods.korean_register.arn.ships import (
    A_DB,
    BERTH,
    BERTH_DB,
    BOTH,
    LABELS,
    SAILING,
    SAILING_DB,
    set_to,
    total,
)
from host.methods.korean_register.arn.simulated import Day, survey_through_firmware, true_db
from host.survey.surveys import assess, at, changed, check, period
from quaylog import InputError
from quaylog.methods.korean_register.arn.notation import grade_of
from quaylog.methods.korean_register.background import Adjusted


def near(level_db):
    return pytest.approx(level_db, abs=0.002)


def test_totals_are_the_a_weighted_sums(assessed):
    results = assessed(BOTH).results
    for mode, band_db in (("berth", BERTH_DB), ("sailing", SAILING_DB)):
        assert results[mode]["bands"] == near(dict.fromkeys(LABELS, band_db))
        assert results[mode]["L_ARN"] == near(band_db + total(A_DB))
        assert results[mode]["L_ARN_160"] == near(band_db + total(A_DB[:8]))
    point = results["berth"]["points"][0]
    reading_db = total([BERTH_DB, 10]) + total(A_DB)
    assert [point[name] - reading_db for name in ("LAeq", "LCeq", "LAFmax")] == near([0, 2, 1])
    assert results["notation"] == "ARN(S2, B1)"


def test_each_side_counts_for_half_however_many_points_it_has(assessed):
    points = [*BERTH["point"][:4], BERTH["point"][4] | {"distance_m": 120}]
    berth = assessed(BERTH, {"point": points}).results["berth"]
    assert berth["sides"]["starboard"]["bands"]["500"] == near(BERTH_DB + 20 * math.log10(1.2))
    assert berth["bands"]["500"] == near(BERTH_DB + 10 * math.log10((1 + 1.2**2) / 2))


def test_the_background_is_the_energy_mean_of_the_nearest_two(assessed):
    points = assessed(BERTH, edit=set_to(20, 0, 60)).results["berth"]["points"]
    assert [points[place]["bands_background"]["500"] for place in (0, 4)] == near([10 * math.log10(55), 10])


def test_a_masked_band_takes_the_background_and_marks_what_holds_it(assessed):
    berth = assessed(BERTH, {"point.0.distance_m": 80}, set_to(12, 70, 100, ["1000"])).results["berth"]
    assert berth["points"][0]["bands"]["1000"] == near(10 + 20 * math.log10(0.8))
    holders = [berth["points"][0], berth["sides"]["port"], berth]
    assert [each["low_margin_bands"] for each in holders] == [["1000"]] * 3
    assert berth["low_margin_totals"] == ["L_ARN", "LCeq_100m"]
    assert berth["sides"]["starboard"]["low_margin_bands"] == berth["points"][1]["low_margin_totals"] == []
    lowest_db = BERTH_DB + 20 * math.log10(0.8) + total(np.delete(A_DB, LABELS.index("1000")))
    assert berth["points"][0]["L_ARN_lower_bound"] == near(lowest_db)


@given(st.floats(0, 120), st.floats(0, 120))
def test_the_adjusted_level_is_never_below_the_ship(ship_db, background_db):
    adjusted = Adjusted(np.array([total([ship_db, background_db])]), np.array([background_db]))
    assert adjusted.level_db[0] >= ship_db - 1e-6
    assert adjusted.level_db[0] == near(background_db if adjusted.low_margin[0] else ship_db)


def test_without_a_background_the_reading_stands_and_is_invalid(assessed):
    assessment = assessed(BERTH, {"background": None})
    assert assessment.results["berth"]["bands"]["500"] == near(total([BERTH_DB, 10]))
    assert assessment.validity == "invalid"


@pytest.mark.parametrize(("changes", "duration_s"), [({}, 22), ({"window_deg": 45}, 38), ({"run.0.speed_kn": 5}, 44)])
def test_the_window_is_2_d_tan_over_v(assessed, changes, duration_s):
    assert assessed(SAILING, changes).results["sailing"]["runs"][0]["duration_s"] == duration_s


def test_a_run_with_no_closest_time_is_centred_on_its_loudest_part_and_not_on_a_horn(assessed):
    def edit(table):
        return set_to(70, 540, 542)(set_to(47, 629, 651)(table))

    assessment = assessed(SAILING, {"run.0.cpa_time": None, "run.0.start": at(470), "run.0.end": at(820)}, edit)
    run = assessment.results["sailing"]["runs"][0]
    assert run["cpa_time"].startswith(at(640).isoformat()[:19])
    assert (run["cpa_from"], check(assessment, "closest_point").status) == ("levels", "warn")


@pytest.mark.parametrize(
    ("mode", "limit_db", "grades"),
    [("sailing", 58, "S2 S1"), ("sailing", 63, "S1 SM"), ("berth", 45, "B2 B1"), ("berth", 50, "B1 BM")],
)
def test_table_4_1(mode, limit_db, grades):
    assert [grade_of(mode, limit_db), grade_of(mode, limit_db + 0.01)] == grades.split()


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({}, None),
        ({"notation_sought": "ARN(S1, B1)"}, "pass"),
        ({"notation_sought": "bm"}, "pass"),
        ({"notation_sought": ["S2", "B2"]}, "fail"),
        ({"notation_sought": "B1", "conditions.wind_m_s": 9}, None),
    ],
)
def test_the_verdict_is_on_the_notation_sought(assessed, changes, verdict):
    assert assessed(BOTH, changes).verdict == verdict


def test_a_level_just_over_a_limit_is_not_shown_as_on_it(assessed):
    distance_m = 100 * 10 ** ((50.02 - BERTH_DB - total(A_DB)) / 20)
    assessment = assessed(BERTH, {f"point.{place}.distance_m": float(distance_m) for place in range(8)})
    assert (assessment.figures[0].shown, assessment.figures[-1].value) == ("50.02 dB(A)", "ARN(BM)")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"point": None}, "needs a [[point]]"),
        ({"notation_sought": "S2"}, "seeks S2, but has no [[run]]"),
        ({"notation_sought": "B1, B2"}, "must name one of"),
        ({"vessel.funnel_from_stern_m": 101}, "funnel_from_stern_m is 101 m"),
        ({"point.1": BERTH["point"][0]}, "point 2: overlaps point 1"),
        ({"point.0": period(3000, 3030, side="port", distance_m=100)}, "the log stops at"),
    ],
)
def test_a_mistake_is_named(tmp_path, steady_log, changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        assess(tmp_path, changed(BERTH, {"logs": [steady_log], **changes}))


@pytest.mark.parametrize(("where", "span_s"), [("point 1", (70, 100)), ("background 1", (0, 60))])
def test_an_empty_band_is_refused(assessed, where, span_s):
    with pytest.raises(InputError, match=f"{where}: the log has no level at 6300 to 8000 Hz"):
        assessed(BERTH, edit=set_to(math.nan, *span_s, ["6300", "8000"]))


def test_the_firmware_recovers_a_simulated_ship(tmp_path):
    """The short form of benchmarks/arn_survey.py: too short to be valid, but with every step of the sum."""
    day = Day(now_s=2)
    day.background(4)
    day.point("port", 84, 6)
    day.point("starboard", 117, 6)
    day.run("starboard", 125, speed_kn=30, course_m=150)
    day.background(4)
    assessment = survey_through_firmware(day, tmp_path, calibrating=False, changes={})
    berth, sailing = assessment.results["berth"], assessment.results["sailing"]
    assert berth["L_ARN"] == pytest.approx(true_db("berth"), abs=0.3)
    assert sailing["L_ARN"] == pytest.approx(true_db("sailing", sides=["starboard"]), abs=0.3)
    assert assessment.simulated
    assert sailing["runs"][0]["cpa_from"] == "mark"


def test_an_invalid_survey_has_its_grade_but_no_notation(assessed):
    assessment = assessed(BERTH, {"conditions.wind_m_s": 9})
    assert (assessment.results["notation"], assessment.results["berth"]["grade"]) == (None, "B1")
    assert (assessment.figures[-1].label, assessment.figures[-1].value) == (
        "Notation if the survey were valid",
        "ARN(B1)",
    )
