"""The conditions of sections 2 to 4 that the survey states, each as a named check."""

from collections.abc import Iterator, Sequence
from datetime import date

from quaylog.methods.korean_register.arn.survey import POSITION_NAMES, ArnInstrument, ArnSurvey, Position
from quaylog.methods.korean_register.runs import (
    SIDES,
    loading_check,
    per_side_check,
    plan_check,
    rudder_check,
    sea_state_checks,
)
from quaylog.survey.certificates import calibrator_class_check, day_measured, meter_certificate_checks
from quaylog.survey.checks import Check, Condition
from quaylog.survey.measurement import Measurement
from quaylog.survey.signal_checks import instrument_class

WIND_BELOW_M_S = 7
POINTS_PER_SIDE = 4
_EVERY_SIDE: set[Position] = {"stern-quarter", "funnel", "bow-quarter"}


def stated_checks(survey: ArnSurvey, measurements: Sequence[Measurement]) -> Iterator[Check]:
    yield instrument_class(survey.instrument, [each.log for each in measurements], "202.1")
    yield from _equipment(survey.instrument)
    yield from _certificates(survey.instrument, day_measured(survey, measurements))
    yield from _general(survey)
    yield from _berth(survey) if survey.points else ()
    yield from _sailing(survey) if survey.runs else ()


def _equipment(instrument: ArnInstrument) -> Iterator[Check]:
    yield calibrator_class_check(instrument, "202.1")
    windscreen = Condition("windscreen", "202.2")
    if instrument.windscreen is False:
        yield windscreen.check("fail", "No windscreen was used.")
    else:
        key = "instrument.windscreen_diameter_cm"
        yield windscreen.within("The windscreen's diameter", instrument.windscreen_diameter_cm, "cm", key=key, least=6)
    yield Condition("distance_accuracy", "202.6").within(
        "The distance meter's error",
        instrument.distance_error_percent,
        "%",
        key="instrument.distance_error_percent",
        most=2,
    )


def _certificates(instrument: ArnInstrument, day: date | None) -> Iterator[Check]:
    """Chapter 4 sets no intervals. These are from 206 of chapter 3, so they only warn."""
    yield from meter_certificate_checks(instrument, day, "202.7")
    yield Condition("distance_certificate", "202.7").stated(
        "The distance meter's certificate", instrument.distance_certificate, key="instrument.distance_certificate"
    )


def _general(survey: ArnSurvey) -> Iterator[Check]:
    conditions = survey.conditions
    yield loading_check(survey.vessel)
    yield plan_check(survey.operation.as_planned, "401.2, 403.3, 403.4")
    yield from sea_state_checks(conditions, "401.3")
    wind = Condition("wind", "401.3")
    yield wind.below("The wind speed", conditions.wind_m_s, "m/s", key="conditions.wind_m_s", limit=WIND_BELOW_M_S)
    yield Condition("precipitation", "401.3").within(
        "Precipitation", conditions.precipitation_mm_h, "mm/h", key="conditions.precipitation_mm_h", most=0
    )
    yield Condition("clear_path", "302.1, 401.6").confirmed(
        "no barrier or large reflector affected the sound", survey.site.clear_path, key="site.clear_path"
    )


def _berth(survey: ArnSurvey) -> Iterator[Check]:
    sides = [point.side for point in survey.points]
    yield per_side_check(Condition("points", "302.2"), "Points", sides, POINTS_PER_SIDE)
    yield from _positions(survey)
    yield Condition("berth_load", "402.1").confirmed(
        "the ship ran steadily at its normal load at berth",
        survey.operation.normal_berth_load,
        key="operation.normal_berth_load",
    )


def _positions(survey: ArnSurvey) -> Iterator[Check]:
    condition = Condition("positions", "302.2")
    for side in SIDES:
        given = [point.position for point in survey.points if point.side == side]
        lacking = sorted(_EVERY_SIDE - set(given))
        if not {"bow-half", "stern-half"} & set(given):
            lacking += [position for position in survey.vessel.positions if position.endswith("half")]
        if not lacking:
            yield condition.check("pass", "Each side was measured abeam of the funnel, and at L/4 and L/2 from it.")
        elif None in given:
            yield condition.unknown("The position of each point along the ship", "point.position")
        else:
            places = " or ".join(POSITION_NAMES[position] for position in lacking)
            yield condition.check("fail", f"The {side} side has no point {places}.")


def _sailing(survey: ArnSurvey) -> Iterator[Check]:
    operation = survey.operation
    yield Condition("background_distance", "303.3(1)").confirmed(
        "the ship was 2,000 m away, or at its farthest, for each background",
        operation.away_for_background,
        key="operation.away_for_background",
    )
    yield Condition("steady_engines", "303.3(3)").confirmed(
        "the speed and the engines were steady in each run", operation.steady_engines, key="operation.steady_engines"
    )
    yield rudder_check(operation.rudder_deg, "403.2")
