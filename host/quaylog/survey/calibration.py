"""What the calibrator checks round a measurement say of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from typing import Any

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.history import CalibratorCheck
from quaylog.history.columns import SILENCE_DB
from quaylog.survey.assessment import Table
from quaylog.survey.calibrator_drift import LARGEST_DRIFT_DB, ChecksAround, checks_around, drift_db
from quaylog.survey.checks import Check, Condition, Status, decimals_to_tell_apart
from quaylog.survey.logs import Logs
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.survey.typed_period import TypedPeriod
from quaylog_firmware.meter.calibrator import LEVEL_TOLERANCE_DB

# A check this far from a period is not of its session.
_SESSION_REACH = timedelta(hours=24)
# Twice the drift allowed, and the class 2 limit at 1 kHz: beyond it the meter is not measuring to any class.
_LARGEST_OFFSET_DB = 1.0
# A calibrator's levels are 10 or 20 dB apart.
_ANOTHER_LEVEL_DB = 9.0
_USUAL_LEVELS_DB = (94.0, 114.0, 124.0)
_ANOTHER_LEVEL = "If the calibrator's level was changed, state it for each check (calibration.nominal_db)."


def checks_around_period(logs: Logs, measurement: Measurement) -> ChecksAround:
    """A reading with no time may lie anywhere from the first check to the last, so any drift bears on it."""
    checks = logs.calibrations(measurement.log)
    if measurement.timed or not checks:
        return logs.checks_around(measurement.log, measurement.start, measurement.sure_end)
    return checks_around(checks, checks[0].time, max(checks[-1].time, checks[0].time + timedelta(seconds=1)))


def calibration_checks(logs: Logs, measurement: Measurement, clause: str, drifted: Status = "fail") -> Iterator[Check]:
    """`drifted` is the status for too much drift: "warn" where the method has discarded the period and goes on."""
    found, label = checks_around_period(logs, measurement), measurement.label
    drift = Condition("calibration_drift", clause)
    if found.drifted:
        check = drift.check(drifted, f"{label}: the calibrator reading {_change(found)}")
        yield check.advise(_ANOTHER_LEVEL * _may_be_another_level(found))
    elif not (found.before and found.after):
        lacking = "after" if found.before else "before" if found.after else "before or after"
        message = f"No calibrator check is logged or stated {lacking} the measurements."
        if isinstance(measurement, Reading) and measurement.timed and (found.before or found.after):
            message = f"{label}: no calibrator check is stated {lacking} it."
        yield drift.check("unknown", message)
    elif not measurement.timed:
        yield _untimed_check(logs, found, drift)
    elif max(measurement.start - found.before.time, found.after.time - measurement.end) > _SESSION_REACH:
        yield drift.check("warn", f"{label}: a calibrator check was made more than a day before or after it.")
    elif logs.shares_checks(measurement.log):
        yield drift.unknown("The meter on which each calibrator check was made", "calibration.logs")
    else:
        yield drift.check("pass", f"The calibrator reading {_change(found)}")
    level = Condition("calibration_level", clause)
    if _fell_to_a_lower_level(found, logs.calibrations(measurement.log)):
        yield level.withhold_pass(
            "The logger recorded the closing calibrator check at a lower calibrator level than the opening check. "
            "If the calibrator's level was not changed, the microphone has lost that much sensitivity."
        ).advise("Check the logger again at the level of the opening check.")
    for check in _level_checks(found, measurement, level):
        # What is wrong with a discarded period takes nothing more from the others.
        discarded = found.drifted and drifted != "fail" and check.status != "pass"
        yield replace(check, status=drifted, withholds_pass=False) if discarded else check


def _untimed_check(logs: Logs, found: ChecksAround, drift: Condition) -> Check:
    """The surveyor states that the readings lie between the checks. That needs one session, with room for them all."""
    assert found.before and found.after
    between = found.after.time - found.before.time
    untimed = (each for each in logs.survey.periods() if not each.start and not getattr(each, "cpa_time", None))
    needed_s = sum(each.measured_s for each in untimed if isinstance(each, TypedPeriod) and each.levels_db)
    if between > _SESSION_REACH:
        return drift.unknown("The calibrator checks were made on different days, and the time of each reading", "start")
    if needed_s > between.total_seconds() + 60:
        found_text = f"The readings last {needed_s / 60:.0f} min in all, but the calibrator checks are only"
        return drift.check("warn", f"{found_text} {between / timedelta(minutes=1):.0f} min apart.")
    assumed = "Readings with no time are taken to lie between the first check and the last."
    return drift.check("pass", f"The calibrator reading {_change(found)} {assumed}")


def _fell_to_a_lower_level(found: ChecksAround, checks: Sequence[CalibratorCheck]) -> bool:
    """The logger takes 94 or 114 dB, whichever is nearer, so a loss of 20 dB would look like no drift."""
    before, after = found.before, found.after
    if found.drifted or not (before and after and after.frequency_hz):
        return False
    return all(before.level_db - each.level_db > _ANOTHER_LEVEL_DB for each in checks if each.time >= after.time)


def _change(found: ChecksAround) -> str:
    change_db = found.drift_db or 0.0
    text = f"changed by {_signed(change_db)} dB; {LARGEST_DRIFT_DB} dB is allowed."
    if any(check and not check.heard_tone for check in (found.before, found.after)) or abs(change_db) > -SILENCE_DB:
        return "could not be taken, as the logger heard no tone."
    if any(check and check.refused for check in (found.before, found.after)):
        return f"{text} The logger refused the check, because the level was too far from the calibrator's."
    return text


def _may_be_another_level(found: ChecksAround) -> bool:
    made = [check for check in (found.before, found.after) if check]
    unnamed = any(check.nominal_db is None for check in made) and not any(check.refused for check in made)
    return unnamed and _ANOTHER_LEVEL_DB < abs(found.drift_db or 0.0) <= -SILENCE_DB


def _level_checks(found: ChecksAround, measurement: Measurement, condition: Condition) -> Iterator[Check]:
    """The check after a period speaks for it where none before does, and where it is beyond any drift."""
    made = [check for check in (found.before, found.after) if check]
    if not made:
        yield condition.check("unknown", "No calibrator check shows that the meter read the right level.")
    elif silent := next((check for check in made if not check.heard_tone), None):
        found_text = f"The logger heard no tone in the calibrator check at {measurement.clock_time(silent.time)}"
        yield condition.check("fail", f"{found_text}, and no later check shows that the microphone worked.").at(
            silent.time
        )
    else:
        first = next((check for check in made if check.nominal_db is not None), made[0])
        yield _level_check(first, first is found.before, condition)
        closing = _level_check(last := made[-1], False, condition)
        far_out = last.refused or abs(drift_db(first, last)) > LEVEL_TOLERANCE_DB
        if first is not last and (far_out or (closing.withholds_pass and not found.drifted)):
            yield closing
    if found.repeated:
        read = f"{found.repeated.level_db:.1f} dB at {measurement.clock_time(found.repeated.time)}"
        yield condition.check(
            "warn", f"A closing calibrator check read {read}. It was repeated, and the repeat is used."
        ).at(found.repeated.time)


def _level_check(check: CalibratorCheck, is_opening: bool, condition: Condition) -> Check:
    """The measurements follow an opening check, so that is judged by the reading that its adjustment left."""
    adjustment_db = check.adjustment_db if is_opening else 0.0
    read_db = check.level_db + adjustment_db
    found = f"{'Before' if is_opening else 'After'} the measurements, the meter read {check.level_db:.2f} dB"
    if round(adjustment_db, 2):
        found += f" and was adjusted to {read_db:.2f} dB"
    nominal_db = check.nominal_db or min(_USUAL_LEVELS_DB, key=lambda usual_db: abs(usual_db - read_db))
    offset_db = without_rounding_noise(read_db - nominal_db)
    if check.nominal_db is not None:
        return condition.require(
            abs(offset_db) <= LARGEST_DRIFT_DB,
            f"{found}, which is {_against(offset_db)} the calibrator's {nominal_db:g} dB.",
            otherwise="warn" if abs(offset_db) <= _LARGEST_OFFSET_DB else "fail",
        )
    if abs(offset_db) <= _LARGEST_OFFSET_DB:
        return condition.check("pass", f"{found}, which is within 1 dB of the usual {nominal_db:g} dB.")
    return condition.withhold_pass(
        f"{found}, which is more than 1 dB from the usual calibrator levels of 94, 114 and 124 dB."
    ).advise("State the calibrator's level (calibration.nominal_db).")


def _against(offset_db: float) -> str:
    size = _signed(offset_db)[1:]
    return f"{size} dB {'above' if offset_db > 0 else 'below'}" if float(size) else "equal to"


def _signed(change_db: float) -> str:
    return f"{change_db:+z.{decimals_to_tell_apart(abs(change_db), [LARGEST_DRIFT_DB, _LARGEST_OFFSET_DB])}f}"


def calibration_results(logs: Logs, measurements: Sequence[Measurement]) -> list[dict[str, Any]]:
    """The checks that enclose the measurements, each with its change from the one before."""
    results: dict[CalibratorCheck, dict[str, Any]] = {}
    for log, found in dict.fromkeys((each.log, checks_around_period(logs, each)) for each in measurements):
        checks = logs.calibrations(log)
        for earlier, check in pairwise([None, *(each for each in checks if each.heard_tone)]):
            if check is not None and check not in results and check in (found.before, found.after, found.repeated):
                results[check] = {
                    "time": log.stamp(check.time),
                    "level_db": check.level_db,
                    "nominal_db": check.nominal_db,
                    "drift_db": drift_db(earlier, check) if earlier else None,
                    "adjustment_db": check.adjustment_db,
                    **({"refused": True} if check.refused else {}),
                }
    return [results[check] for check in sorted(results, key=lambda check: check.time)]


def calibration_table(results: Sequence[dict[str, Any]]) -> Table:
    columns = ("Time", "Reading (dB)", "Calibrator (dB)", "Change (dB)", "Then adjusted (dB)")
    rows = [
        (each["time"][:19].replace("T", " "), each["level_db"], each["nominal_db"], each["drift_db"], adjusted or None)
        for each in results
        for adjusted in [each["adjustment_db"]]
    ]
    return Table("Calibrator checks", columns, rows, decimals=dict.fromkeys(columns, 2), detail=True)
