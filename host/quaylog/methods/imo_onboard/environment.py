"""The Code's rules on instruments and surroundings. `code_followed` vouches for those that no figure contradicts."""

from collections.abc import Iterator
from datetime import date

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.methods.imo_onboard.limits import OUTDOOR_ROWS, ROW_OF
from quaylog.methods.imo_onboard.survey import OnboardSurvey
from quaylog.survey.certificates import calibrator_class_check, certificate_check
from quaylog.survey.checks import Check, Condition

STRONGEST_WIND_FORCE = 4
# The top of force 4.
STRONGEST_WIND_M_S = 7.9
HIGHEST_WAVES_M = 1.0
# Sea state 3 has waves of 0.5 to 1.25 m.
HIGHEST_SEA_STATE = 3
LEAST_DRAUGHTS = 5
# The Code gives no figure for rain that influences a measurement. This is the most that counts as drizzle.
HEAVIEST_RAIN_MM_H = 1.0
CERTIFICATE_MONTHS = 24


def code_checks(survey: OnboardSurvey, day: date | None) -> Iterator[Check]:
    """`day` is the last on which a space was measured."""
    followed = survey.operation.code_followed
    checks = [*_instrument_checks(survey, day), *_surroundings_checks(survey)]
    for check in checks:
        if followed and check.status == "unknown":
            vouched = f"{check.finding} The surveyor confirms that the Code's rule was followed."
            yield Check(check.id, check.clause, "pass", vouched, keys=check.keys)
        else:
            yield check
    condition, key = Condition("code_followed", "Code 2, 3"), "operation.code_followed"
    if followed and any(check.status == "warn" for check in checks):
        message = "The surveyor states that the Code was followed, but the survey's own figures show that it was not."
        yield condition.check("warn", message).of_keys(key)
    else:
        statement = (
            "the Code's other rules were followed, such as those on personnel, positions, the choice of spaces, "
            "open vents and outside noise"
        )
        yield condition.confirmed(statement, followed, key=key, otherwise="warn")


def _instrument_checks(survey: OnboardSurvey, day: date | None) -> Iterator[Check]:
    yield calibrator_class_check(survey.instrument, "Code 2.2.1")
    for name, what, key in (
        ("instrument_certificate", "the meter", "certificate_date"),
        ("calibrator_certificate", "the calibrator", "calibrator_certificate_date"),
    ):
        issued, condition = getattr(survey.instrument, key), Condition(name, "Code 2.2.2")
        yield certificate_check(
            condition, what, issued, day, CERTIFICATE_MONTHS, key=f"instrument.{key}", otherwise="warn"
        )


def _surroundings_checks(survey: OnboardSurvey) -> Iterator[Check]:
    conditions, waves = survey.conditions, Condition("waves", "Code 3.5")
    wind, force, speed_m_s = Condition("wind", "Code 3.5"), conditions.wind_force, conditions.wind_m_s
    if force is not None:
        key = "conditions.wind_force"
        yield wind.within("The wind force", force, "", key=key, most=STRONGEST_WIND_FORCE, otherwise="warn")
    if speed_m_s is not None or force is None:
        key = "conditions.wind_m_s"
        yield wind.within("The wind speed", speed_m_s, "m/s", key=key, most=STRONGEST_WIND_M_S, otherwise="warn")
    if conditions.sea_state is not None:
        yield waves.within(
            "The sea state",
            conditions.sea_state,
            "",
            key="conditions.sea_state",
            most=HIGHEST_SEA_STATE,
            otherwise="warn",
        )
    if conditions.wave_height_m is not None or conditions.sea_state is None:
        height_m, key = conditions.wave_height_m, "conditions.wave_height_m"
        yield waves.within("The wave height", height_m, "m", key=key, most=HIGHEST_WAVES_M, otherwise="warn")
    if any(ROW_OF.get(space.kind) in OUTDOOR_ROWS for space in survey.spaces):
        yield Condition("precipitation", "Code 3.5").within(
            "Precipitation during the measurements on deck",
            conditions.precipitation_mm_h,
            "mm/h",
            key="conditions.precipitation_mm_h",
            most=HEAVIEST_RAIN_MM_H,
            otherwise="warn",
        )
    if survey.is_sea_trial:
        yield from _depth_checks(survey)


def _depth_checks(survey: OnboardSurvey) -> Iterator[Check]:
    condition, draught_m = Condition("water_depth", "Code 3.5"), survey.vessel.deepest_draught_m
    depth_m, under_keel_m = survey.conditions.water_depth_m, survey.conditions.depth_under_keel_m
    if depth_m is None and under_keel_m is None:
        yield condition.unknown("The water depth", "conditions.water_depth_m")
    elif draught_m is None:
        yield condition.unknown("The draught, which sets the required water depth,", "vessel.draught_m")
    else:
        least_m = without_rounding_noise(LEAST_DRAUGHTS * draught_m)
        required = f"at least {LEAST_DRAUGHTS} times the draught, {least_m:g} m, is required"
        from_keel_m = None if under_keel_m is None else without_rounding_noise(under_keel_m + draught_m)
        for key, total_m in (("water_depth_m", depth_m), ("depth_under_keel_m", from_keel_m)):
            if total_m is not None:
                check = condition.require(total_m >= least_m, f"The water is {total_m:g} m deep; {required}.", "warn")
                yield check.of_keys(f"conditions.{key}", "vessel.draught_m")
