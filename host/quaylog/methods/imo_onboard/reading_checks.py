"""Whether a reading is the steady noise of its space: no bang, no change of level, and like its repeats."""

from collections.abc import Iterator, Sequence

import numpy as np

from quaylog.methods.imo_onboard.limits import OUTDOOR_ROWS, ROW_OF
from quaylog.methods.imo_onboard.spaces import OWN, JudgedSpace, space_numbers_text
from quaylog.methods.imo_onboard.survey import OnboardSurvey
from quaylog.survey.checks import Check, Condition
from quaylog.survey.disturbances import disturbance_checks, find_disturbances
from quaylog.survey.level_changes.steady import level_change
from quaylog.survey.measurement import Measurement
from quaylog.survey.omissions import Omission
from quaylog.survey.reading import Reading
from quaylog.survey.repeats import Repeat, repeat_checks

_SMALL_ROOMS = ("cabin", "office", "radio-room", "radar-room", "pantry")
_WORK_SPACES = ("machinery-space", "workshop", "other-work-space", "unoccupied-space")
# Positions differ too, the more as the space is larger and holds its own sources.
_SMALL_ROOM_DB, _LARGE_ROOM_DB, _WORK_SPACE_DB = 5, 10, 20
# The quietest cabins under way have some 35 dB(A).
_QUIETEST_DB = 25
_LARGEST_CHANGE_DB = 6


def reading_checks(survey: OnboardSurvey, measurement: Measurement, limit_db: float | None) -> Iterator[Check]:
    if isinstance(measurement, Reading):
        if measurement.leq() < _QUIETEST_DB:
            yield _steady_level_check(survey, measurement, limit_db)
    elif measurement.kept.has("LAeq"):
        yield from disturbance_checks(survey, measurement, find_disturbances(measurement), OWN)
        yield _steady_level_check(survey, measurement, limit_db)


def _steady_level_check(survey: OnboardSurvey, measurement: Measurement, limit_db: float | None) -> Check:
    steady, label = Condition("steady_level", OWN), measurement.label
    if keep := next((each for each in survey.keep if each.names(label)), None):
        return steady.check("pass", f"{label}: the surveyor accepts the reading. Reason: {keep.reason.rstrip('.')}.")
    if (level_db := np.nanmedian(measurement.kept.values("LAeq"))) < _QUIETEST_DB:
        found = f"{label}: the level is {level_db:.1f} dB, which is too quiet for a ship in operation."
        check = steady.withhold_pass(found).advise("Check the microphone and the meter's range.")
        return check.or_keep(label, "the level is right")
    change = level_change(survey, measurement, largest_db=_LARGEST_CHANGE_DB)
    if not change:
        return steady.check("pass", "Each space's level is plausible, and no lasting change of level was found.")
    over = limit_db is not None and change.high_db > limit_db
    return change.check(steady, withholds_pass=over)


def same_space_checks(survey: OnboardSurvey, spaces: Sequence[JudgedSpace]) -> Iterator[Check]:
    """Readings under one name. A name that is only the kind, as the logger's menu gives it, identifies no space."""
    by_name: dict[tuple[object, ...], list[JudgedSpace]] = {}
    for each in spaces:
        if each.levels.laeq_db is not None and each.identity[0] != each.given.kind:
            by_name.setdefault((*each.identity, each.given.emergency_equipment, each.given.condition), []).append(each)
    for alike in by_name.values():
        periods = ((each.measurement, each.levels.laeq_db or 0.0) for each in alike)
        repeats = [Repeat(period.label, level_db, period.start, period.end) for period, level_db in periods]
        yield from repeat_checks(survey, repeats, OWN, f"LAeq in {alike[0].title}", _allowed_db(alike[0].given.kind))


def _allowed_db(kind: str) -> int:
    row = ROW_OF.get(kind)
    if row in _SMALL_ROOMS:
        return _SMALL_ROOM_DB
    return _WORK_SPACE_DB if row in (None, *_WORK_SPACES, *OUTDOOR_ROWS) else _LARGE_ROOM_DB


def _is_living_space(space: JudgedSpace) -> bool:
    return ROW_OF.get(space.given.kind) not in (None, *_WORK_SPACES)


def not_at_sea_checks(survey: OnboardSurvey, spaces: Sequence[JudgedSpace]) -> Iterator[Check]:
    """A reading in port, or with a thruster running, does not stand for a cabin's level under way."""
    at_sea = {each.identity for each in spaces if each.given.condition == "sea"}
    lacking = [each.number for each in spaces if _is_living_space(each) and each.identity not in at_sea]
    if lacking and survey.is_sea_trial:
        found = f"No measurement in the normal condition at sea was made for {space_numbers_text(lacking)}."
        yield Condition("sea_trial", "Code 3.3").check("warn", found)


def unjudged_living_spaces(spaces: Sequence[JudgedSpace]) -> Iterator[Omission]:
    """Code 3.3.4 is for the spaces that hold emergency equipment. It excuses no cabin from its limit."""
    judged = {each.identity for each in spaces if not each.for_reference}
    for each in spaces:
        limit_db = each.imo_limit_db if each.own_limit_db is None else each.own_limit_db
        if _is_living_space(each) and each.identity not in judged and limit_db is not None:
            running = "emergency equipment" if each.given.emergency_equipment else "a thruster"
            reason = f"was measured only with {running} running, so it is not judged"
            yield Omission(each.measurement.label, reason, each.margin_to_db(limit_db))
