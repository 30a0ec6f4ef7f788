"""The class of the calibrator, and the dates of certificates."""

from collections.abc import Iterator, Sequence
from datetime import UTC, date

from quaylog.survey.checks import Check, Condition, Status
from quaylog.survey.measurement import Measurement
from quaylog.survey.sections import Instrument, Survey


def calibrator_class_check(instrument: Instrument, clause: str) -> Check:
    condition, stated = Condition("calibrator_class", clause), instrument.calibrator_class
    if stated is None:
        return condition.unknown("The calibrator's IEC 60942 class", "instrument.calibrator_class")
    return condition.require(stated == 1, f"The calibrator is of class {stated}; class 1 is required.", "warn").of_keys(
        "instrument.calibrator_class"
    )


def day_measured(survey: Survey, measurements: Sequence[Measurement]) -> date | None:
    """The last, if there were several. Readings with no time are of the day of the last calibrator check."""
    days: list[date] = [each.whole.end.date() for each in measurements if each.timed]
    if len(days) < len(measurements):
        days += [each.time.astimezone(survey.origin.shown_zone or UTC).date() for each in survey.calibration]
    return max(days, default=None)


def certificate_check(
    condition: Condition, what: str, issued: date | None, used: date | None, months: int, *, key: str, otherwise: Status
) -> Check:
    """A certificate holds up to and including the same day, `months` later."""
    if issued is None:
        return condition.unknown(f"The date of the certificate of {what}", key)
    if used is None:
        return condition.unknown(
            f"The age of the certificate of {what} is unknown, because the date of the measurement", "start"
        )
    if issued > used:
        return condition.check(
            "warn", f"The certificate of {what} ({issued}) is dated later than the measurement."
        ).of_keys(key)
    age = ((used.year - issued.year) * 12 + used.month - issued.month, used.day)
    fresh = age <= (months, issued.day)
    message = f"The certificate of {what} ({issued}) was {'not ' if fresh else ''}over {months} months old at the time."
    return condition.require(fresh, message, otherwise).of_keys(key)


def meter_certificate_checks(instrument: Instrument, used: date | None, clause: str) -> Iterator[Check]:
    """Two years for the meter and one for the calibrator, where a standard does no more than recommend them."""
    for name, what, key, months in (
        ("instrument_certificate", "the meter", "certificate_date", 24),
        ("calibrator_certificate", "the calibrator", "calibrator_certificate_date", 12),
    ):
        issued, condition = getattr(instrument, key), Condition(name, clause)
        yield certificate_check(condition, what, issued, used, months, key=f"instrument.{key}", otherwise="warn")
