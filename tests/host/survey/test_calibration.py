"""The rules on calibrator checks that all methods share, on the checks that a logger writes."""

from array import array
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from firmware.log import known
from host.survey.surveys import assess, at, check
from quaylog.history import CalibratorCheck
from quaylog.survey.calibrator_drift import checks_around
from quaylog_firmware import record
from quaylog_firmware.log.folder import LogFolder
from quaylog_firmware.meter.calibrator import _ADVICE, LEVEL_TOLERANCE_DB

START = datetime(2026, 6, 14, 23, 59, 58, tzinfo=UTC)


def assessed(tmp_path, opening, closing, level_db=54, **keys):
    """A cabin of 20 s between attempts at a check. Each is a reading, or the firmware's reason for a refusal."""
    writer = known.start(LogFolder(str(tmp_path)), 1000)

    def attempt(attempts):
        for each in attempts:
            writer.skip(30)
            if isinstance(each, str):
                writer.refusal(_ADVICE[each].format(0.3))
            elif each == 114:
                writer.check(114.0, 114.0, 1000.0, None)
            elif abs(each - 94) > LEVEL_TOLERANCE_DB:
                writer.refusal(_ADVICE["level"].format(each, 94))
            else:
                writer.check(each, 94.0, 1000.0, None)
        writer.skip(30)

    attempt(opening)
    for _ in range(20):
        writer.add_record(array("h", [100 * level_db] * record.level_count(1000)), 0)
    attempt(closing)
    writer.close("stopped")
    start = START + timedelta(seconds=30 * len(opening) + 30)
    space = {"start": start, "end": start + timedelta(seconds=20), "kind": "cabin"}
    return assess(
        tmp_path,
        {"method": "imo-onboard", "logs": [writer.name], "vessel": {"gross_tonnage": 12_000}, "space": [space], **keys},
    )


def test_a_meter_that_was_adjusted_is_reported_with_what_it_read_before(tmp_path):
    stated = {"level_db": 94.2, "nominal_db": 94, "adjustment_db": -0.2}
    found = assessed(tmp_path, [], [], calibration=[{"time": START, **stated}])
    assert check(found, "calibration_level").message == (
        "Before the measurements, the meter read 94.20 dB and was adjusted to 94.00 dB, "
        "which is equal to the calibrator's 94 dB."
    )


@pytest.mark.parametrize(
    ("opening", "closing", "drift", "level"),
    [
        ([94], [94], "pass", "pass"),
        ([94], [93], "fail", "pass"),
        ([94], [85], "fail", "fail"),
        ([94], [99], "fail", "fail"),
        ([94], ["no_tone"], "fail", "fail"),
        ([94], ["dead_microphone"], "fail", "fail"),
        ([94], ["unsteady"], "unknown", "pass"),
        ([85], [85], "pass", "fail"),
        ([], [85], "unknown", "fail"),
        ([], [], "unknown", "unknown"),
        pytest.param([85, "no_tone", 94], ["no_tone", 94], "pass", "pass", id="attempts that were repeated"),
        pytest.param([94], [85, 94], "pass", "warn", id="seated again after a refusal"),
        pytest.param([94], [93, 94], "pass", "warn", id="seated again after a low reading"),
        pytest.param([94], [85] * 12 + [94], "fail", "fail", id="right again only much later"),
    ],
)
def test_a_refused_check_counts(tmp_path, opening, closing, drift, level):
    result = assessed(tmp_path, opening, closing)
    assert (check(result, "calibration_drift").status, check(result, "calibration_level").status) == (drift, level)
    assert result.verdict == (None if "fail" in (drift, level) else "pass")


@pytest.mark.parametrize(("level_db", "status"), [(20, "pass"), (12, "fail"), (-15, "fail")])
def test_a_level_far_below_the_front_ends_own_noise_fails(tmp_path, level_db, status):
    # The front end's noise is 22 dB, and this one is adjusted by -3 dB.
    assert check(assessed(tmp_path, [94], [94], level_db), "signal").status == status


def test_a_stated_check_does_not_make_good_a_refused_one(tmp_path):
    stated = {"time": START + timedelta(seconds=90), "level_db": 94.0}
    assert assessed(tmp_path, [94], [85], calibration=[stated]).validity == "invalid"


@pytest.mark.parametrize(("closing", "verdict"), [([94], None), ([94, 114], "pass"), ([114], "pass")])
def test_a_loss_of_20_db_does_not_pass_for_another_calibrator(tmp_path, closing, verdict):
    assert assessed(tmp_path, [114], closing).verdict == verdict


def logged(time_s, level_db):
    refused = abs(level_db - 94) > LEVEL_TOLERANCE_DB
    return CalibratorCheck(
        at(time_s), level_db if level_db > 70 else -100.0, 94.0, None if refused else 1000.0, refused=refused
    )


@settings(max_examples=200)
@given(
    changes_db=st.lists(st.floats(0, 24), min_size=2, max_size=2).map(sorted),
    sign=st.sampled_from([-1, 1]),
    earlier=st.lists(st.floats(60, 100), max_size=2),
    later=st.lists(st.tuples(st.integers(101, 40_000), st.floats(60, 100)), max_size=3),
)
def test_a_larger_change_is_never_forgiven_where_a_smaller_is_not(changes_db, sign, earlier, later):
    before = [*(logged(-500 + place, level_db) for place, level_db in enumerate(earlier)), logged(-10, 94)]
    after = [logged(*each) for each in sorted(later)]
    smaller, larger = (
        checks_around([*before, logged(100, max(94 + sign * change_db, 70.1)), *after], at(0), at(20))
        for change_db in changes_db
    )
    assert larger.drifted >= smaller.drifted
