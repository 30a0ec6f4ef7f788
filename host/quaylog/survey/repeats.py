"""Repeats must agree: a pass or run far from its fellows is named, until the surveyor corrects or keeps it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from statistics import median

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.survey.checks import Check, Condition, beside_limit
from quaylog.survey.sections import Survey


@dataclass(frozen=True, eq=False)
class Repeat:
    """One of several results that should be equal. `moment` is its loudest or closest; `level_db` is corrected."""

    label: str
    level_db: float
    start: datetime
    end: datetime
    moment: datetime | None = None
    distance_m: float | None = None

    def holds(self, other: "Repeat") -> bool:
        return self.start <= (other.moment or other.start + (other.end - other.start) / 2) < self.end


def by_passage(repeats: Sequence[Repeat]) -> list[list[Repeat]]:
    """A list for each passage of the vessel. It has several entries where several meters heard it."""
    passages: list[list[Repeat]] = []
    for each in repeats:
        same = next((group for group in passages if any(one.holds(each) or each.holds(one) for one in group)), None)
        if same is None:
            passages.append([each])
        else:
            same.append(each)
    return passages


def far_from_fellows(repeats: Sequence[Repeat], allowed_db: float) -> list[Repeat]:
    """Those beyond `allowed_db` from the median, or from all of a larger group. Of two equal groups, both."""
    ranked = sorted((each for each in repeats if math.isfinite(each.level_db)), key=lambda each: each.level_db)
    if len(ranked) < 2:
        return []
    groups = [ranked[:1]]
    for lower, higher in pairwise(ranked):
        if without_rounding_noise(higher.level_db - lower.level_db) > allowed_db:
            groups.append([])
        groups[-1].append(higher)
    largest = max(groups, key=len)
    if sum(len(group) == len(largest) for group in groups) > 1:
        return [each for each in repeats if each in ranked]
    middle_db = median(each.level_db for each in largest)
    agreeing = [each for each in largest if without_rounding_noise(abs(each.level_db - middle_db)) <= allowed_db]
    return [each for each in repeats if each in ranked and each not in agreeing]


def repeat_checks(
    survey: Survey,
    repeats: Sequence[Repeat],
    clause: str,
    quantity: str,
    allowed_db: float = 3.0,
    usual_m: float | None = None,
) -> Iterator[Check]:
    """The check `repeats`, for one set of like periods. `quantity` is a subject, such as "LASmax at 25 m".

    `usual_m` is the survey's usual distance, by which to tell whose is mistyped where only two differ.
    """
    condition = Condition("repeats", clause)
    if len(repeats) < 2:
        return
    if not far_from_fellows(repeats, allowed_db):
        yield condition.check("pass", f"{quantity}: repeated results agree within {allowed_db:g} dB.")
        return
    reasons = {each: reason for each in repeats if (reason := _reason_to_keep(survey, each))}
    for each, reason in reasons.items():
        yield condition.check("pass", f"The results differ, and the surveyor keeps {each.label}. Reason: {reason}.")
    unsettled = [each for each in repeats if each not in reasons]
    odd = far_from_fellows(unsettled, allowed_db)
    if len(odd) == len(unsettled) and odd:
        levels_db = [each.level_db for each in odd]
        listed = ", ".join(f"{each.level_db:.1f} dB in {each.label}{_when(each)}" for each in odd)
        apart = beside_limit(max(levels_db) - min(levels_db), allowed_db, 1)
        found = f"{quantity} is {listed}. They differ by {apart} dB, and repeats should agree within {allowed_db:g} dB."
        loudest = max(odd, key=lambda each: each.level_db)
        hint, suspect = _hint_among(odd, usual_m, allowed_db)
        yield _with_advice(condition.check("warn", found + hint), odd, suspect or loudest)
        return
    fellows = [each for each in unsettled if each not in odd and math.isfinite(each.level_db)]
    for each in odd:
        off_db = each.level_db - median(one.level_db for one in fellows)
        how = f"{beside_limit(abs(off_db), allowed_db, 1)} dB {'above' if off_db > 0 else 'below'} its repeats"
        found = f"{each.label}{_when(each)}: {quantity} is {each.level_db:.1f} dB, which is {how}."
        yield _with_advice(condition.check("warn", found + _distance_hint(each, fellows, allowed_db)), [each], each)


def _reason_to_keep(survey: Survey, repeat: Repeat) -> str | None:
    """A sound that is kept explains why its period stands out."""
    keeps = (each for each in survey.keep if each.names(repeat.label) or each.touches(repeat.start, repeat.end))
    return next((each.reason.rstrip(".") for each in keeps), None)


def _when(repeat: Repeat) -> str:
    return f" at {repeat.moment:%H:%M:%S}" if repeat.moment else ""


def _distance_hint(odd: Repeat, fellows: Sequence[Repeat], allowed_db: float) -> str:
    """Said where the level would agree, by either law of spreading, with the distance that the others have."""
    distances_m = [each.distance_m for each in fellows if each.distance_m]
    if not odd.distance_m or not distances_m:
        return ""
    usual_m, off_db = median(distances_m), odd.level_db - median(each.level_db for each in fellows)
    if all(abs(off_db - k * math.log10(odd.distance_m / usual_m)) > min(allowed_db, abs(off_db) / 2) for k in (10, 20)):
        return ""
    distances = f"{round(odd.distance_m, 1):g} m, beside {round(usual_m, 1):g} m for its repeats"
    return f" The distance of {odd.label} may be mistyped: {distances}."


def _hint_among(odd: Sequence[Repeat], usual_m: float | None, allowed_db: float) -> tuple[str, Repeat | None]:
    """With no majority, the levels cannot say whose distance is wrong. The usual distance may."""
    hints = {each: _distance_hint(each, [one for one in odd if one is not each], allowed_db) for each in odd}
    distances_m = {each: each.distance_m for each in odd if hints[each] and each.distance_m}
    if len(distances_m) < 2:
        return "".join(hints.values()), next(iter(distances_m), None)
    if usual_m:
        strays = {each: abs(math.log(own_m / usual_m)) for each, own_m in distances_m.items()}
        *_, second, first = sorted(strays, key=strays.__getitem__)
        if strays[first] > 2 * strays[second]:
            return hints[first], first
    listed = ", ".join(f"{round(own_m, 1):g} m in {each.label}" for each, own_m in distances_m.items())
    return f" One of the distances may be mistyped: {listed}.", None


def _with_advice(check: Check, odd: Sequence[Repeat], suspect: Repeat) -> Check:
    for each in odd:
        check = check.at(each.moment) if each.moment else check
    return check.advise("Check the distance and the times, exclude any other sound, or measure again.").or_keep(
        suspect.label
    )
