"""The conditions on the measuring system and its deployment: section 2, 302 and 303."""

from collections.abc import Iterator, Sequence
from datetime import date

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.history import CalibratorCheck
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.methods.korean_register.urn.trial import Trial
from quaylog.methods.korean_register.urn.uncertainty import LARGEST_DISTANCE_ERROR_M, LARGEST_SENSITIVITY_ERROR_DB
from quaylog.survey.calibrator_drift import LARGEST_DRIFT_DB, checks_around
from quaylog.survey.certificates import certificate_check
from quaylog.survey.checks import Check, Condition
from quaylog.survey.measurement import Measurement

HYDROPHONES_PER_LINE = 3
_RANGE_HZ = (10, 100_000)
_LARGEST_OFFSET_DB = 1.0
# The quietest pistonphones give 114 dB re 20 µPa, which is 140 dB re 1 µPa.
_QUIETEST_PISTONPHONE_DB = 138


def system_checks(survey: UrnSurvey, trial: Trial, day: date) -> Iterator[Check]:
    yield from _hydrophones(survey)
    yield from _vouched_for(survey)
    yield Condition("distance_accuracy", "204.3").within(
        "The largest error of the distance measurement",
        survey.instrument.distance_error_m,
        "m",
        key="instrument.distance_error_m",
        most=LARGEST_DISTANCE_ERROR_M,
    )
    if not trial.antenna_placed:
        what = "The position on board of the antenna or of the acoustic centre"
        stated = survey.vessel.acoustic_centre_from_stern_m is not None
        key = "track.antenna_from_stern_m" if stated else "vessel.acoustic_centre_from_stern_m"
        yield Condition("track", "204.2").unknown(what, key)
    yield from _certificates(survey, day)
    yield from _pistonphones(trial)
    yield from _unused_gains(survey, trial)
    for number in survey.line_numbers:
        yield from _deployment(survey, number)


def _hydrophones(survey: UrnSurvey) -> Iterator[Check]:
    for line in survey.line_numbers:
        count = len({survey.hydrophones[place].depth_m for place in survey.on_line(line)})
        depths = f"{count} depths" if count > 1 else "one depth"
        message = f"Line {line} has hydrophones at {depths}; at least {HYDROPHONES_PER_LINE} are required."
        yield Condition("hydrophones", "202.2, 302.6").require(count >= HYDROPHONES_PER_LINE, message)
    reach = Condition("hydrophone_range", "202.1, 202.2")
    for each in survey.hydrophones:
        if each.frequency_range_hz is None:
            yield reach.unknown("The frequency range of a hydrophone", "hydrophone.frequency_range_hz")
        else:
            lowest_hz, highest_hz = each.frequency_range_hz
            message = f"A hydrophone's range is {lowest_hz:g} to {highest_hz:g} Hz; 10 to 100000 Hz is required."
            yield reach.require(lowest_hz <= _RANGE_HZ[0] and highest_hz >= _RANGE_HZ[1], message, otherwise="warn")
        yield Condition("sensitivity_uncertainty", "202.3").within(
            "The uncertainty of a hydrophone's sensitivity",
            each.sensitivity_uncertainty_db,
            "dB",
            key="hydrophone.sensitivity_uncertainty_db",
            most=LARGEST_SENSITIVITY_ERROR_DB,
        )


def _vouched_for(survey: UrnSurvey) -> Iterator[Check]:
    for name, clause, key, statement in (
        ("omnidirectional", "202.2", "omnidirectional", "the hydrophones are omnidirectional over their range"),
        ("acquisition", "203", "meets_iso_17208", "recording and processing meet the ISO 17208 series"),
        ("calibration_standard", "206.1", "calibrated_to_iec_60565", "the system was calibrated to IEC 60565-1"),
        ("synchronous", "303.1", "synchronous", "sound, distance and speed were recorded on one clock"),
        ("system_verified", "304.2, 304.3", "verified", "the system was calibrated and tested before the runs"),
    ):
        yield Condition(name, clause).confirmed(statement, getattr(survey.instrument, key), key=f"instrument.{key}")


def _certificates(survey: UrnSurvey, day: date) -> Iterator[Check]:
    system = survey.instrument
    dated = [
        ("hydrophone", "206.2", "a hydrophone", each.certificate_date, 24, "hydrophone.certificate_date")
        for each in survey.hydrophones
    ]
    key = "instrument.calibrator_certificate_date"
    dated.append(("calibrator", "206.3", "the calibrator", system.calibrator_certificate_date, 12, key))
    dated.append(("instrument", "206.4", "the recorder", system.certificate_date, 24, "instrument.certificate_date"))
    if survey.propagation.way == "modelled":
        key = "instrument.profiler_certificate_date"
        dated.append(("profiler", "206.5", "the profiler", system.profiler_certificate_date, 24, key))
    for name, clause, what, issued, months, key in dated:
        condition = Condition(f"{name}_certificate", clause)
        yield certificate_check(condition, what, issued, day, months, key=key, otherwise="fail")


def _pistonphones(trial: Trial) -> Iterator[Check]:
    for number, heard in enumerate(trial.heard, 1):
        if not heard.chain or heard.chain.calibrator_db is None:
            continue
        if heard.chain.calibrator_offset_db is not None:
            yield _offset_check(number, heard.chain.calibrator_offset_db)
        elif heard.chain.calibrator_db < _QUIETEST_PISTONPHONE_DB:
            yield (
                Condition("calibration_level", "206.3")
                .check(
                    "warn",
                    f"The stated level of {heard.chain.calibrator_db:g} dB re 1 µPa is low for a pistonphone. If it is "
                    "re 20 µPa, every result is 26 dB too low.",
                )
                .advise("In that case, add 26.0 dB to calibrator_db.")
            )


def _unused_gains(survey: UrnSurvey, trial: Trial) -> Iterator[Check]:
    """A pistonphone is loud, so it is often recorded at a lower gain than the ship."""
    for number, (given, heard) in enumerate(zip(survey.hydrophones, trial.heard, strict=True), 1):
        if heard.chain and given.gain_db and not given.has_known_chain:
            yield (
                Condition("calibration_level", "206.3")
                .check(
                    "warn",
                    f"Hydrophone {number} is calibrated by {heard.chain.basis}, so its stated gain is not applied.",
                )
                .advise("Remove gain_db if the calibration was made at the same gain as the trial.")
            )


def _offset_check(number: int, offset_db: float) -> Check:
    return Condition("calibration_level", "202.3, 206.3").require(
        abs(without_rounding_noise(offset_db)) <= _LARGEST_OFFSET_DB,
        f"The reading of hydrophone {number} differed from the pistonphone's level by {offset_db:+z.1f} dB.",
        otherwise="warn" if abs(without_rounding_noise(offset_db)) <= LARGEST_SENSITIVITY_ERROR_DB else "fail",
    )


def _deployment(survey: UrnSurvey, number: int) -> Iterator[Check]:
    line = survey.line(number)
    yield Condition("decoupled", "302.2").confirmed(
        "the hydrophone line hung free of any support vessel", line.decoupled, key="line.decoupled"
    )
    mooring = Condition("mooring", "302.3")
    if line.anchored is False and survey.in_deep_water:
        yield mooring.check("pass", "The hydrophone line floated free, which is allowed in deep water.")
    else:
        yield mooring.confirmed(
            "the hydrophone line was anchored", line.anchored, key="line.anchored", otherwise="warn"
        )
    yield Condition("line_broadcast", "302.4").confirmed(
        "the position of the hydrophone line was broadcast by AIS",
        line.broadcast,
        key="line.broadcast",
        otherwise="warn",
    )


def drift_checks(survey: UrnSurvey, trial: Trial, place: int, windows: Sequence[Measurement]) -> Iterator[Check]:
    """206.3 sets no limit on the change. That of the airborne methods warns, and that of 202.3 fails."""
    condition = Condition("calibration_drift", "206.3")
    own = [
        CalibratorCheck(each.time, each.level_db, each.nominal_db, adjustment_db=each.adjustment_db)
        for each in sorted(survey.calibration, key=lambda each: each.time)
        if each.hydrophone in (None, place + 1)
    ]
    for window in windows:
        found = checks_around(own, window.start, window.end)
        if (before := found.before) and before.nominal_db is not None:
            yield _offset_check(place + 1, before.level_db + before.adjustment_db - before.nominal_db)
        elif (after := found.after) and after.nominal_db is not None:
            yield _offset_check(place + 1, after.level_db - after.nominal_db)
        elif not ((chain := trial.heard[place].chain) and chain.calibrator_db):
            what = "The nominal level of the pistonphone"
            yield Condition("calibration_level", "206.3").unknown(what, "calibration.nominal_db")
        if not (found.before and found.after) or found.drift_db is None:
            yield condition.unknown(
                "A pistonphone check of each hydrophone before and after the runs", "calibration.level_db"
            )
            continue
        yield condition.require(
            abs(found.drift_db) <= LARGEST_DRIFT_DB,
            f"The reading of hydrophone {place + 1} changed by {found.drift_db:+z.2f} dB between the checks.",
            otherwise="warn" if abs(found.drift_db) <= LARGEST_SENSITIVITY_ERROR_DB else "fail",
        )
