"""Passes, points and backgrounds that are one reading each."""

from math import log10

import numpy as np
import pytest
from pypdf import PdfReader
from pytest import approx

from host.survey.notebooks import MOVING, STATIONARY, clock_times, shortfalls
from host.survey.surveys import assess, at, changed, check, period, write_survey, write_table
from quaylog.errors import InputError

CHECKS = {"08:58:00", "09:26:40"}


def test_typed_passes_follow_formulae_1_to_3_and_are_valid(tmp_path):
    result = assess(tmp_path, MOVING)
    assert (result.validity, result.verdict) == ("valid", "pass")
    first, second = result.results["passes"]
    assert first["LASmax_25m"] == approx(73.1 + 20 * log10(23 / 25))
    assert second["LAE_25m"] == approx(85.9 + 20 * log10(28 / 25))
    assert first["LAE_background"] == approx(45 + 10 * log10(82))
    assert (first["source"], first["start"], first["LASmax_time"]) == ("typed", None, None)
    assert clock_times(result) == CHECKS and result.span is None
    assert "entered by hand" in result.notes[0]


def test_typed_points_take_table_1(tmp_path):
    result = assess(tmp_path, STATIONARY)
    assert (result.validity, result.verdict) == ("valid", "pass")
    loud, quiet = (each["LAeq_25m"] for each in result.results["points"])
    assert loud == approx(61.3 + 20 * log10(27 / 25))
    assert quiet == approx(53.2 - 0.7 + 20 * log10(24 / 25))
    assert clock_times(result) == CHECKS


@pytest.mark.parametrize(
    ("survey", "changes", "expected"),
    [
        (MOVING, {"observed.overload": None}, {"overload": "unknown"}),
        (MOVING, {"observed.disturbed": None}, {"disturbance": "unknown", "gap": "unknown"}),
        (MOVING, {"observed.whole_passage": None}, {"window": "unknown"}),
        (MOVING, {"heard.impulses": None}, {"tones_and_impulses": "unknown"}),
        (STATIONARY, {"observed.steady": None}, {"steady_level": "unknown"}),
        (MOVING, {"pass.1.overload": True}, {"overload": "fail"}),
        (MOVING, {"background.0.overload": True}, {"overload": "fail"}),
        (MOVING, {"pass.0.whole_passage": False}, {"window": "fail"}),
        (MOVING, {"background.0.duration_s": 100}, {"background_duration": "fail"}),
        (MOVING, {"background.0.LASmax": 67.0}, {"background_margin": "fail"}),
        (STATIONARY, {"point.0.duration_s": 29}, {"duration": "fail"}),
        (MOVING, {"pass.0.LASmax": 77.0}, {"repeats": "warn"}),
        (MOVING, {"calibration.1.level_db": 94.6}, {"calibration_drift": "fail"}),
        (MOVING, {"calibration.1.time": at(60)}, {"calibration_drift": "warn"}),
        (MOVING, {"calibration.1.time": at(3 * 86_400)}, {"calibration_drift": "unknown"}),
        (MOVING, {"calibration": MOVING["calibration"][:1]}, {"calibration_drift": "unknown"}),
        (MOVING, {"pass.0.start": at(1595)}, {"calibration_drift": "unknown"}),
        (MOVING, {"pass.0.start": at(400), "exclude": [period(410, 412, reason="Gull")]}, {"exclusions": "warn"}),
        (
            MOVING,
            {"background": [*MOVING["background"], {"LAeq": 49.0, "LASmax": 53.0, "duration_s": 300}]},
            {"background_current": "warn"},
        ),
    ],
)
def test_what_falls_short_is_named(tmp_path, survey, changes, expected):
    assert shortfalls(assess(tmp_path, changed(survey, changes))) == expected


def test_with_no_time_at_all_the_certificates_cannot_be_judged(tmp_path):
    result = assess(tmp_path, changed(MOVING, {"calibration": None, "timezone": None}))
    assert check(result, "instrument_certificate").status == "unknown"
    assert not clock_times(result)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"pass.0.duration_s": 25}, "only 0.7 dB below LASmax"),
        ({"pass.0.speed_kn": 1.5}, "highest 10 dB take about 179 s"),
        ({"pass.0.LAE": 74.1, "pass.1.LAE": 73.5, "background.0.LAeq": 40.0}, "LAE is only 1.0 dB above LASmax"),
    ],
)
def test_figures_outrank_the_statement_of_a_whole_passage(tmp_path, changes, words):
    result = assess(tmp_path, changed(MOVING, changes))
    assert result.verdict is None and words in check(result, "window").message


def test_a_pass_entered_twice_is_no_repeat_until_it_is_kept(tmp_path):
    twice = changed(MOVING, {"pass.1": MOVING["pass"][0]})
    result = assess(tmp_path, twice)
    assert (shortfalls(result), result.verdict) == ({"duplicate_readings": "warn"}, None)
    kept = changed(twice, {"keep": [{"period": "pass 2", "reason": "Both are in the meter's memory"}]})
    assert assess(tmp_path, kept).validity == "valid"


def test_two_readings_of_one_time_are_one_passage(tmp_path):
    for key in ("start", "cpa_time"):
        survey = changed(MOVING, {"test": "acceptance", f"pass.0.{key}": at(401), f"pass.1.{key}": at(403)})
        assert check(assess(tmp_path, survey), "passes").status == "fail"


def test_only_the_times_that_were_given_are_shown(tmp_path):
    result = assess(tmp_path, changed(MOVING, {"pass.0.start": at(400), "pass.1.cpa_time": at(900)}))
    assert result.validity == "valid"
    assert clock_times(result) == CHECKS | {"09:06:40", "09:08:02", "09:15:00"}


def test_a_reading_that_lacks_a_level_says_which(tmp_path):
    with pytest.raises(InputError, match=r"survey.toml, pass 2: needs LASmax\."):
        assess(tmp_path, changed(MOVING, {"pass.1.LASmax": None}))
    with pytest.raises(InputError, match="pass 1: needs bands"):
        assess(tmp_path, changed(MOVING, {"spectrum": {"bands": "octave"}}))


def logged(folder, background_db=45.0):
    """A point source of 73 dB passes at 500 s. Its exposure is that of the maximum for 5π s."""
    energy = 10**7.3 / (1 + ((np.arange(900) + 0.5 - 500) / 5) ** 2) + 10 ** (background_db / 10)
    level_db = (10 * np.log10(energy)).round(2)
    table = write_table(folder / "log.csv", {"LAeq": level_db, "LASmax": level_db})
    return changed(MOVING, {"logs": [str(table)], "vessel.length_m": 20})


EXPOSURE_DB = 73 + 10 * log10(2 * 5 * np.arctan(40 / 5))


def test_typed_and_logged_passes_are_averaged(tmp_path):
    first = period(460, 540, distance_m=25, side="port", doors="shut")
    result = assess(tmp_path, changed(logged(tmp_path), {"pass.0": first}))
    assert result.validity == "valid"
    assert result.results["LAE_25m_mean"] == approx((EXPOSURE_DB + 85.9 + 20 * log10(28 / 25)) / 2, abs=0.05)
    assert "Background 1, Pass 2 were entered by hand" in result.notes[0]
    assert "could not be compared with the logs: Background 1, Pass 2" in result.notes[1]


def test_an_objection_to_a_logged_period_is_not_passed_over(tmp_path):
    with pytest.raises(InputError, match="pass 1: overload is for a reading"):
        assess(tmp_path, changed(logged(tmp_path), {"pass.0": period(460, 540, distance_m=25, overload=True)}))


def test_a_measurement_that_is_both_listed_and_logged_is_taken_from_the_log(tmp_path):
    (tmp_path / "report.csv").write_text(f"time,duration_s,LAeq,LASmax\n{at(460).isoformat()},80,65.6,73.0\n")
    survey = changed(logged(tmp_path), {"pass.0": period(460, 540, distance_m=25)})
    result = assess(tmp_path, changed(survey, {"logs": [*survey["logs"], "report.csv"]}))
    assert result.results["passes"][0]["LASmax_time"] in (at(499).isoformat(), at(500).isoformat())


def test_a_log_outranks_a_typed_background(tmp_path):
    first = period(460, 540, distance_m=25, side="port", doors="shut")
    result = assess(tmp_path, changed(logged(tmp_path, 62.0), {"pass.0": first}))
    assert check(result, "background_current").status == "fail"


@pytest.mark.parametrize("time", [{"start": at(460)}, {"cpa_time": at(500)}])
@pytest.mark.parametrize(("off_db", "status", "verdict"), [(0.3, "pass", "pass"), (-2.5, "warn", None)])
def test_a_typed_pass_is_compared_with_a_log_of_its_time(tmp_path, time, off_db, status, verdict):
    typed = {"LASmax": 73 + off_db, "LAE": round(EXPOSURE_DB, 1) + off_db, "duration_s": 80, "distance_m": 25, **time}
    result = assess(tmp_path, changed(logged(tmp_path), {"pass": [typed]}))
    found = check(result, "reading_against_log")
    assert (found.status, result.verdict) == (status, verdict)
    assert f"LASmax {73 + off_db:g} dB against 73.0 dB" in found.message


def test_the_report_says_that_readings_were_typed_and_draws_no_time_history(tmp_path, quaylog):
    assert quaylog("assess", write_survey(tmp_path, MOVING), "--report", tmp_path / "report.pdf").returncode == 0
    cover, *pages = (page.extract_text() for page in PdfReader(tmp_path / "report.pdf").pages)
    assert "Entered by hand" in cover and "2026-05-12" in cover
    assert not any("Time history" in page or "1970-" in page for page in pages)


@pytest.mark.parametrize("late", ["pass.1.start", "background.0.start"])
def test_a_reading_from_outside_the_session_does_not_gain_by_losing_its_time(tmp_path, late):
    times = {"background.0.start": at(0), "pass.0.start": at(460), "pass.1.start": at(860)}
    timed = changed(MOVING, times | {"observed.between_checks": None})
    assert assess(tmp_path, timed).validity == "valid"
    assert assess(tmp_path, changed(timed, {late: at(5 * 3600)})).validity == "indicative"
    assert shortfalls(assess(tmp_path, changed(timed, {late: None}))) == {"reading_times": "unknown"}


def test_a_weighted_bands_are_seen_where_a_second_weighting_takes_little_off(tmp_path):
    # They sum to 61.3 dB as they stand. IEC 61672-1 takes 3.2 dB off 500 Hz, which leaves 60.0 dB.
    bands = dict.fromkeys(("63", "125", "250", "2000", "4000"), 35.0) | {"500": 58.2, "1000": 58.3}
    result = assess(tmp_path, changed(STATIONARY, {"point.0.bands": bands}))
    assert result.verdict is None and "seem to be A-weighted" in check(result, "reading_figures").message
