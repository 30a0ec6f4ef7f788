from dataclasses import replace

import pytest

from host.methods.imo_onboard.walk import column, walk, written
from host.survey.surveys import at, check
from quaylog.history import Fault, Flag
from quaylog.methods.imo_onboard import assess
from quaylog.methods.survey_file import read_survey
from quaylog.survey.log_reader import read_logs
from quaylog.survey.logs import Logs

SPACES = [("cabin", 50), ("bridge-wing", 66), ("machinery-space", 84)]


def test_every_check_passes_at_its_limit(tmp_path):
    result = walk(tmp_path, SPACES, {"space.0.end": at(15), "calibration.1.level_db": 94.5})
    assert (result.validity, result.verdict, len(result.checks)) == ("valid", "pass", 29)


@pytest.mark.parametrize(
    ("key", "value", "name", "status"),
    [
        ("operation.loaded_or_ballast", False, "loading", "warn"),
        ("operation.straight_course", False, "course", "fail"),
        ("operation.service_speed", False, "speed", "fail"),
        ("operation.engine_percent", 79.9, "main_engines", "fail"),
        ("operation.engine_percent", None, "main_engines", "unknown"),
        ("operation.machinery_normal", False, "machinery", "fail"),
        ("operation.ventilation_normal", False, "ventilation", "fail"),
        ("operation.doors_shut", False, "doors", "warn"),
        ("operation.furnished", False, "furnishing", "warn"),
        ("operation.machinery_positions", False, "machinery_positions", "warn"),
        ("operation.code_followed", False, "code_followed", "warn"),
        ("operation.sea_trial", False, "sea_trial", "warn"),
        ("instrument.iec_class", 2, "instrument_class", "warn"),
        ("instrument.windscreen", False, "windscreen", "warn"),
        ("calibration.1.level_db", 94.6, "calibration_drift", "fail"),
        ("calibration", None, "calibration_drift", "unknown"),
        ("space.0.end", at(14), "duration", "warn"),
        ("space.0.end", at(22), "overlap", "warn"),
    ],
)
def test_each_check_falls_short_alone(tmp_path, key, value, name, status):
    result = walk(tmp_path, SPACES, {key: value})
    short = {each.id: each.status for each in result.checks if each.status != "pass"}
    # A period that runs on into the next space takes in its level.
    besides = {"steady_level": "warn"} if name == "overlap" else {}
    assert short == {name: status} | besides | ({"calibration_level": "unknown"} if key == "calibration" else {})
    assert (column(result, "verdict") == [None] * 3) == (result.verdict is None) == (status == "fail")


def test_a_power_agreed_with_the_administration_passes(tmp_path):
    assert (
        walk(tmp_path, SPACES, {"operation.engine_percent": 60, "operation.engine_as_agreed": True}).validity == "valid"
    )


def test_a_cabin_needs_no_windscreen_or_machinery_positions(tmp_path):
    changes = {"instrument.windscreen": None, "operation.machinery_positions": None}
    assert walk(tmp_path, SPACES[:1], changes).validity == "valid"


@pytest.mark.parametrize(
    ("name", "fault"),
    [("gap", {"drop": range(25, 30)}), ("overload", {"columns": {"flags": [""] * 25 + ["overload"] + [""] * 34}})],
)
def test_a_spoiled_space_voids_the_survey_but_not_the_other_spaces(tmp_path, name, fault):
    result = walk(tmp_path, SPACES, **fault)
    assert (check(result, name).status, result.verdict) == ("fail", None)
    assert column(result, "verdict") == ["pass", None, "pass"]
    assert column(result, "validity") == ["valid", "invalid", "valid"]
    assert [len(each) for each in column(result, "findings")] == [0, 1, 0]


def test_findings_of_many_spaces_are_gathered(tmp_path):
    short = {f"space.{place}.end": at(20 * place + seconds) for place, seconds in enumerate([5, 5, 6, 7, 8, 9, 20, 10])}
    result = walk(tmp_path, [("cabin", 50)] * 8, short | {"calibration.1.level_db": 95})
    assert check(result, "calibration_drift").message.count("calibrator") == 1
    assert check(result, "calibration_drift").message.startswith("Spaces 1–8: ")
    assert check(result, "duration").message.endswith(
        "Space 4: the measurement lasted only 7 s; 15 s is advised. There are similar findings for spaces 5–6, 8."
    )


def test_spaces_lost_with_their_log_leave_the_others_their_numbers(tmp_path):
    survey = read_survey(written(tmp_path, [("cabin", 50)] * 4, drop=range(20, 60)))
    logs = read_logs(survey)
    cut = (Fault(at(20), at(60), Flag.DAMAGED, "The card is damaged."),)
    result = assess(survey, Logs(survey, {files: replace(log, faults=cut) for files, log in logs.histories.items()}))
    assert (column(result, "number"), result.validity) == ([1, 4], "invalid")
    assert "The card is damaged. The same applies to space 3." in check(result, "gap").message
