"""From a survey of spaces to its assessment."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import islice

from quaylog.acoustics.decibels import round_half_up, without_rounding_noise
from quaylog.methods.imo_onboard import exposure_tables, limits, tables
from quaylog.methods.imo_onboard.conditions import condition_checks, gathered_checks, period_checks, ship_checks
from quaylog.methods.imo_onboard.exposure import Exposure, crew_exposures, exposure_checks, exposure_notes
from quaylog.methods.imo_onboard.notices import notice_notes, notice_tables, warning_notices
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
from quaylog.survey.assessment import Assessment, Interpretation
from quaylog.survey.calibration import calibration_results, calibration_table
from quaylog.survey.checks import Check
from quaylog.survey.logs import Logs, marked_periods
from quaylog.survey.lost_periods import LostPeriods
from quaylog.survey.measurement import Measurement
from quaylog.survey.omissions import omission_checks
from quaylog.survey.reading import reading_notes
from quaylog.survey.reading_checks import duplicate_checks
from quaylog.wording import first_of


def assess(survey: OnboardSurvey, logs: Logs) -> Assessment:
    on_table_2 = any(survey.own_limit_db(each) is None and not survey.is_for_reference(each) for each in survey.spaces)
    if on_table_2 and survey.vessel.gross_tonnage is None:
        logs.refuse("vessel", "needs gross_tonnage, on which the IMO limits depend.")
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
            *tables.figures(spaces, len(survey.spaces), survey.vessel.gross_tonnage if on_table_2 else None),
            *exposure_tables.figures(crew),
        ],
        tables=[
            *tables.space_tables(spaces),
            *exposure_tables.crew_tables(crew),
            *notice_tables(notices),
            *([calibration_table(calibrations)] if calibrations else []),
        ],
        notes=[
            *reading_notes(measurements),
            *_limit_notes(survey, spaces, on_table_2),
            *notice_notes(spaces, len(survey.spaces)),
            *exposure_notes(crew, spaces),
            *_report_notes(survey, spaces),
            *_left_out_notes(logs, spaces),
            *_excluded_exposure_notes(survey, spaces, crew),
            *logs.notes,
        ],
        interpretations=list(_interpretations(survey)),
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
        yield replace(check, message=f"{check.message} Likewise {space_numbers_text(lost[1:])}.") if lost[1:] else check
    if not lost:
        yield from omission_checks(unjudged_living_spaces(spaces), "Code 3.3.4")


def _imo_limit_db(space: Space, gross_tonnage: float | None) -> int | None:
    return limits.limit_db(space.kind, gross_tonnage) if gross_tonnage and space.kind in limits.KINDS else None


def _rules(survey: OnboardSurvey, spaces: Sequence[JudgedSpace], on_table_2: bool) -> str:
    if all(each.own_limit_db is None for each in spaces):
        return "the IMO limits"
    if on_table_2:
        return "the IMO limits and " + (survey.limits.name or "the survey's own")
    return survey.limits.name or "the survey's own limits"


def _limit_notes(survey: OnboardSurvey, spaces: Sequence[JudgedSpace], on_table_2: bool) -> Iterator[str]:
    if on_table_2 and (note := limits.tonnage_note(survey.vessel.gross_tonnage or 0)):
        yield note
    passed = [each for each in spaces if each.verdict == "pass"]
    if lax := [each.number for each in passed if (each.margin_to_db(each.imo_limit_db) or 0) < 0]:
        yield f"Within the survey's own limit, but over the IMO limit: {space_numbers_text(lax)}."
    if near := [each.number for each in spaces if _turns_on_rounding(each)]:
        how = "rounded to whole decibels" if survey.limits.whole_decibels else "unrounded"
        yield f"Levels are judged {how}. The verdict turns on that for {space_numbers_text(near)}."
    if stated := [each.number for each in spaces if each.given.emergency_equipment]:
        numbers = space_numbers_text(stated)
        yield f"With emergency equipment running, for reference and not judged (Code 3.3.4): {numbers}."
    if stated := [each.number for each in spaces if each.for_reference and not each.given.emergency_equipment]:
        numbers = space_numbers_text(stated)
        yield f"The surveyor states that the limits do not apply with a thruster running. Not judged: {numbers}."


def _turns_on_rounding(space: JudgedSpace) -> bool:
    level_db, limit_db = space.levels.laeq_db, space.limit_db
    if space.verdict is None or level_db is None or limit_db is None:
        return False
    return (without_rounding_noise(level_db) <= limit_db) != (round_half_up(level_db) <= limit_db)


def _report_notes(survey: OnboardSurvey, spaces: Sequence[JudgedSpace]) -> Iterator[str]:
    unmarked = [each.number for each in spaces if each.given.x_px is None]
    if unmarked and survey.arrangement:
        yield f"Not marked on the general arrangement: {space_numbers_text(unmarked)}."
    if survey.background:
        yield "The survey's backgrounds are not used: the limits are on all the sound in a space."


def _left_out_notes(logs: Logs, spaces: Sequence[JudgedSpace]) -> Iterator[str]:
    for each in spaces:
        whole_db = each.measurement.whole.leq() if each.verdict == "pass" and each.measurement.own_exclusions else 0
        if whole_db and replace(each, levels=replace(each.levels, laeq_db=whole_db)).verdict == "fail":
            yield f"{each.measurement.label} passes only without what is excluded. With it, LAeq is {whole_db:.1f} dB."
    marked = (
        Measurement("", one.start, one.end, log)
        for log in logs.histories.values()
        for one in marked_periods(log.marks, "space")
    )
    unlisted = [one for one in marked if not any(one.overlaps(each.measurement) for each in spaces)]
    if times := list(dict.fromkeys(one.clock_time(one.start) for one in unlisted)):
        yield f"The logger marked spaces that the survey does not list, and that are not judged: at {first_of(times)}."


def _excluded_exposure_notes(
    survey: OnboardSurvey, spaces: Sequence[JudgedSpace], crew: Sequence[Exposure]
) -> Iterator[str]:
    if crew and any(each.measurement.own_exclusions for each in spaces):
        uncut = [replace(each, levels=Levels.of(replace(each.measurement, exclusions=()))) for each in spaces]
        for kept, whole in zip(crew, crew_exposures(survey, uncut), strict=True):
            if kept.verdict == "pass" and whole.is_within_limits is False:
                yield f"{kept.given.name}: the exposure is within its limits only without what is excluded."


def _interpretations(survey: OnboardSurvey) -> Iterator[Interpretation]:
    how = "rounded to the nearest decibel, halves upward," if survey.limits.whole_decibels else "unrounded"
    yield Interpretation(
        "ABS section 3, Table 2",
        f"The IMO limits are those of the ABS Guidance Notes on Onboard Noise Analysis (2019). The LAeq of each "
        f"position is compared {how} with its limit, and may equal it. Nothing is allowed for uncertainty or "
        "furnishing. The verdict covers the spaces listed, and no others.",
    )
    yield Interpretation(
        "How to measure",
        'The guidance does not say. A check marked "Code" is from that clause of IMO resolution MSC.337(91); one '
        f'marked "{OWN}" is this program\'s own. The rest of the Code is left to the surveyor, who confirms it.',
    )
    if survey.crew:
        yield Interpretation(
            "Code 5.1 and appendix 4",
            "The daily exposure is the energy mean over 24 hours of the levels at the ear, and is judged unrounded. "
            "A protector's attenuation is taken off where LAeq is over 85 dB. A space with several positions counts "
            "with the one that gives the highest level at the ear. Readings in port, or with a thruster or emergency "
            "equipment running, count where the hours name them or the space has no others.",
        )
