"""From a survey of spaces to its assessment."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice

from quaylog.methods.imo_onboard import exposure_tables, limits, tables
from quaylog.methods.imo_onboard.conditions import condition_checks, gathered_checks, period_checks, ship_checks
from quaylog.methods.imo_onboard.exposure import crew_exposures, exposure_checks
from quaylog.methods.imo_onboard.notes import interpretations, survey_notes
from quaylog.methods.imo_onboard.notices import notice_tables, warning_notices
from quaylog.methods.imo_onboard.plan_points import refuse_misplaced_points
from quaylog.methods.imo_onboard.reading_checks import (
    not_at_sea_checks,
    reading_checks,
    same_space_checks,
    unjudged_living_spaces,
)
from quaylog.methods.imo_onboard.spaces import (
    OWN,
    JudgedSpace,
    Levels,
    space_numbers_text,
)
from quaylog.methods.imo_onboard.survey import OnboardSurvey, Space
from quaylog.survey.assessment import Assessment
from quaylog.survey.calibration import calibration_results, calibration_table
from quaylog.survey.checks import Check
from quaylog.survey.logs import Logs
from quaylog.survey.lost_periods import LostPeriods
from quaylog.survey.measurement import Measurement
from quaylog.survey.omissions import omission_checks
from quaylog.survey.reading import reading_notes
from quaylog.survey.reading_checks import duplicate_checks


def assess(survey: OnboardSurvey, logs: Logs) -> Assessment:
    on_table_2 = any(survey.own_limit_db(each) is None and not survey.is_for_reference(each) for each in survey.spaces)
    if on_table_2 and survey.vessel.gross_tonnage is None:
        logs.refuse("vessel", "needs gross_tonnage, on which the IMO limits depend.")
    refuse_misplaced_points(survey)
    lost_periods = LostPeriods()
    cut = lost_periods.cut_the_rest(
        lambda place: (place, logs.measure_one("space", survey.spaces, place)), len(survey.spaces)
    )
    measurements = [measurement for _, measurement in cut]
    of_ship = list(ship_checks(survey, measurements))
    conditions = dict.fromkeys(each.condition for each in survey.spaces)
    of_condition = {condition: [*condition_checks(survey, condition), *of_ship] for condition in conditions}
    spaces = [
        _judge(survey, at, each, period_checks(logs, each, measurements), of_condition[survey.spaces[at].condition])
        for at, each in cut
    ]
    crew, notices = crew_exposures(survey, spaces), warning_notices(spaces)
    within_limits = [each.margin_db >= 0 for each in spaces if each.margin_db is not None]
    within_limits += [each.is_within_limits for each in crew if each.is_within_limits is not None]
    calibrations = calibration_results(logs, measurements)
    return Assessment(
        method=survey.method,
        title=f"Noise on board, against {_rules(survey, spaces, on_table_2)}",
        results={
            "gross_tonnage": survey.vessel.gross_tonnage,
            "spaces": [each.to_dict() for each in spaces],
            "crew": [each.to_dict() for each in crew],
            "warning_notices": [each.to_dict() for each in notices],
            "calibrations": calibrations,
        },
        checks=[
            *(check for checks in of_condition.values() for check in checks),
            *not_at_sea_checks(survey, spaces),
            *gathered_checks(spaces),
            *same_space_checks(survey, spaces),
            *duplicate_checks(measurements, OWN),
            *exposure_checks(crew),
            *_lost(survey, spaces, lost_periods),
        ],
        within_limits=all(within_limits) if within_limits else None,
        simulated=logs.simulated,
        figures=[
            *tables.figures(spaces, len(survey.spaces)),
            *exposure_tables.figures(crew),
        ],
        tables=[
            *tables.space_tables(spaces),
            *exposure_tables.crew_tables(crew),
            *notice_tables(notices),
            *([calibration_table(calibrations)] if calibrations else []),
        ],
        notes=[*reading_notes(measurements), *survey_notes(logs, survey, spaces, crew, on_table_2), *logs.notes],
        interpretations=list(interpretations(survey)),
        measurements=measurements,
        span=_span_of_calibrations(survey, measurements),
    )


def _span_of_calibrations(
    survey: OnboardSurvey, measurements: Sequence[Measurement]
) -> tuple[datetime, datetime] | None:
    """The report form asks when the measurement began and ended. Readings with no time lie between the checks."""
    if all(each.timed for each in measurements) or not survey.calibration:
        return None
    times = [each.time for each in survey.calibration]
    times += [edge for each in measurements if each.timed for edge in (each.start, each.end)]
    zone = survey.origin.shown_zone
    first, last = (pick(times).astimezone(zone or UTC) for pick in (min, max))
    return (first, last) if zone else (first.replace(tzinfo=None), last.replace(tzinfo=None))


def _judge(
    survey: OnboardSurvey, place: int, measurement: Measurement, of_period: Iterable[Check], of_ship: Sequence[Check]
) -> JudgedSpace:
    given = survey.spaces[place]
    space = JudgedSpace(
        number=place + 1,
        given=given,
        measurement=measurement,
        levels=Levels.of(measurement),
        imo_limit_db=_imo_limit_db(given, survey.vessel.gross_tonnage),
        own_limit_db=survey.own_limit_db(given),
        whole_decibels=survey.limits.whole_decibels,
        for_reference=survey.is_for_reference(given),
        checks=tuple(of_period),
        ship_checks=of_ship,
    )
    return replace(space, checks=(*space.checks, *reading_checks(survey, measurement, space.limit_db)))


def _lost(survey: OnboardSurvey, spaces: Sequence[JudgedSpace], lost_periods: LostPeriods) -> Iterator[Check]:
    """A flat battery can take fifty spaces, so only the first is told in full."""
    lost = sorted(set(range(1, len(survey.spaces) + 1)) - {each.number for each in spaces})
    for check in islice(lost_periods.checks(OWN), 1):
        others = f" The same applies to {space_numbers_text(lost[1:])}." if lost[1:] else ""
        yield replace(check, message=check.message + others)
    if not lost:
        yield from omission_checks(unjudged_living_spaces(spaces), "Code 3.3.4")


def _imo_limit_db(space: Space, gross_tonnage: float | None) -> int | None:
    return limits.limit_db(space.kind, gross_tonnage) if gross_tonnage and space.kind in limits.KINDS else None


def _rules(survey: OnboardSurvey, spaces: Sequence[JudgedSpace], on_table_2: bool) -> str:
    imo = "the IMO limits" + (f" for {survey.vessel.gross_tonnage:,.10g} GT" if on_table_2 else "")
    if all(each.own_limit_db is None for each in spaces):
        return imo
    if on_table_2:
        return f"{imo} and " + (survey.limits.name or "the survey's own")
    return survey.limits.name or "the survey's own limits"
