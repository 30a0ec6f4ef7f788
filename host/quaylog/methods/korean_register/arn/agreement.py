"""Runs, points and sides that should agree, and sounds within them that are not the ship's."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from quaylog.acoustics.decibels import to_level
from quaylog.methods.korean_register.arn.levels import (
    REFERENCE_M,
    Observation,
    Series,
    a_weighted_db,
    a_weighted_rows_db,
)
from quaylog.methods.korean_register.arn.notation import Mode, doubt_check
from quaylog.methods.korean_register.arn.periods import RunObservation
from quaylog.methods.korean_register.arn.run_profile import offsets_m, run_profile
from quaylog.methods.korean_register.arn.survey import POSITION_NAMES, ArnSurvey, Point
from quaylog.methods.korean_register.runs import SIDES
from quaylog.survey.checks import Check, Condition
from quaylog.survey.disturbances import disturbance_checks, find_disturbances
from quaylog.survey.level_changes.lost_sound import dropout_checks
from quaylog.survey.level_changes.passing import passing_checks
from quaylog.survey.level_changes.steady import level_change, steady_check
from quaylog.survey.repeats import Repeat, far_from_fellows, repeat_checks
from quaylog.units import KNOT_M_S

# Two runs are half of a side, so more than this in one of them can move L_ARN by 1 dB.
RUNS_DB = 2.0
SIDES_DB = 6.0
_LOOSE_S = 10
_CLAUSES: dict[Mode, str] = {"berth": "302.2", "sailing": "303.3(6)"}


def agreement_checks(survey: ArnSurvey, mode: Mode, series: Series) -> Iterator[Check]:
    repeats = {each: _repeat(each) for each in series.observations}
    condition, level_db = Condition("repeats", _CLAUSES[mode]), series.ship.total_db
    groups = [each for each in _groups(survey, mode, series.observations) if len(each[1]) > 1]
    usual_m = float(np.median([REFERENCE_M, *(each.given.distance_m for each in series.observations)]))
    if not groups:
        yield condition.check("unknown", f"{mode.capitalize()}: there are no repeated measurements to compare.")
    for quantity, group, allowed_db in groups:
        own = [repeats[each] for each in group]
        if far_from_fellows(own, allowed_db) and not far_from_fellows(_timed_alike(survey, group, own), allowed_db):
            agreed = f"{quantity}: the runs agree within {allowed_db:g} dB at the same place along the hull."
            yield condition.check("pass", agreed)
            continue
        checks = list(repeat_checks(survey, own, condition.clause, quantity, allowed_db, usual_m))
        odd, loudest_db = far_from_fellows(own, allowed_db), max(each.level_db for each in own)
        # If it is the quieter one that is wrong, the ship is as loud as the other says.
        other_db = series.total_with(
            {each: loudest_db - repeats[each].level_db for each in group if repeats[each] in odd}
        )
        for check in checks:
            yield check if check.status == "pass" else doubt_check(check, mode, level_db, other_db)
    for each in series.logged:
        period = each.measurement
        found = find_disturbances(
            period, a_weighted_rows_db, each.half_power_s if isinstance(each, RunObservation) else None
        )
        yield from disturbance_checks(survey, period, found, "401.6")
        background_db = a_weighted_db(each.adjusted.background_db)
        yield from dropout_checks(period, a_weighted_rows_db(period)[~period.excluded], background_db, "202.1")
        if isinstance(each, RunObservation):
            yield from passing_checks(survey, period, "202.1", each.half_power_s, background_db, a_weighted_rows_db)
    if mode == "berth" and series.logged:
        yield from _steady_checks(survey, series)


def _timed_alike(survey: ArnSurvey, group: Sequence[Observation], repeats: Sequence[Repeat]) -> Sequence[Repeat]:
    """Where the level is steep, times that are a little loose part the runs. `closest_point` judges that."""
    profiles = [run_profile(survey, each) for each in group if isinstance(each, RunObservation)]
    if not profiles:
        return repeats
    loose_m = _LOOSE_S * profiles[0].run.track.speed_kn * KNOT_M_S
    moves = zip(repeats, profiles, offsets_m(profiles).clip(-loose_m, loose_m), strict=True)
    return [replace(each, level_db=each.level_db + profile.gain_db(at_m)) for each, profile, at_m in moves]


def _steady_checks(survey: ArnSurvey, series: Series) -> Iterator[Check]:
    """402.1: the load is kept constant. If it fell, the ship is as loud as the louder stretches say."""
    condition = Condition("steady_level", "402.1")
    changes = {
        each: change for each in series.logged if (change := level_change(survey, each.measurement, a_weighted_rows_db))
    }
    if not changes:
        yield steady_check(condition)
    other_db = series.total_with({each: change.gain_db for each, change in changes.items()})
    for change in changes.values():
        yield doubt_check(change.check(condition), "berth", series.ship.total_db, other_db)


def _groups(
    survey: ArnSurvey, mode: Mode, observations: Sequence[Observation]
) -> Iterator[tuple[str, Sequence[Observation], float]]:
    """What is compared, among which, and within how much."""
    if mode == "sailing":
        for side in SIDES:
            yield f"L_ARN on the {side} side", [each for each in observations if each.given.side == side], RUNS_DB
        yield "L_ARN", observations, SIDES_DB
        return
    # A source at one end of the ship is up to 3/4 L along from the farthest point.
    along_db = float(to_level(1 + np.square(0.75 * (survey.vessel.length_m or 300) / REFERENCE_M)))
    yield "L_ARN at berth", observations, round(SIDES_DB + along_db)
    positions = {each: each.given.position for each in observations if isinstance(each.given, Point)}
    for position in dict.fromkeys(filter(None, positions.values())):
        yield (
            f"L_ARN {POSITION_NAMES[position]}",
            [each for each in positions if positions[each] == position],
            SIDES_DB,
        )


def _repeat(each: Observation) -> Repeat:
    period = each.measurement
    moment = each.track.cpa_time if isinstance(each, RunObservation) else period.start
    shown = moment.astimezone(period.log.start.tzinfo) if period.timed else None
    return Repeat(each.label, each.spectrum.total_db, period.start, period.end, shown, each.given.distance_m)
