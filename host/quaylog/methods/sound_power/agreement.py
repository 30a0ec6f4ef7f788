"""Repeats must agree: the passes of one ship, and one passage as several meters heard it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from statistics import median
from typing import Any

from quaylog.methods.sound_power.campaign import ObservedPass
from quaylog.methods.sound_power.campaign_levels import CampaignLevels
from quaylog.methods.sound_power.known_passes import is_same_passage
from quaylog.methods.sound_power.noted_figures import SAME_VOYAGE, NotedPass, has_wider_skirts, is_unlike, likely_figure
from quaylog.methods.sound_power.residual_noise import Surroundings
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.survey.checks import Check, Condition
from quaylog.survey.repeats import Repeat, far_from_fellows, repeat_checks

Result = dict[str, Any]

_ALLOWED_DB = 3.0
_ONE_PASSAGE_DB = 2.0
# The sum gives a long hull too little when it is near, so a further pass may well be the louder. A nearer one may not.
_NEARER_DB, _SAME_DISTANCE = 2.0, 1.1
# Sound power rises with speed by anything from nothing to 40 lg V, and the protocol leaves the slope to be found.
_SLOPE_DB = 20
_ANOTHER_VOYAGE_DB = 3.0
_MOST_FELLOWS = 4


def agreement_checks(
    survey: SoundPowerSurvey,
    passes: Sequence[ObservedPass],
    results: Sequence[Result],
    surroundings: Mapping[CampaignLevels, Surroundings],
) -> dict[int, list[Check]]:
    """By the place of the pass. Only usable passes are compared, so rejecting one settles a difference."""
    # A peak that is kept does not show that the distance was typed right.
    survey = survey.model_copy(update={"keep": tuple(each for each in survey.keep if each.period)})
    usable = [place for place, each in enumerate(results) if not each["reasons"]]
    by_ship: dict[Any, list[int]] = {}
    for place in usable:
        by_ship.setdefault(results[place]["ship"], []).append(place)
    checks: dict[int, list[Check]] = {}

    def compare(places: Sequence[int], levels_db: Sequence[float], quantity: str, allowed_db: float) -> None:
        repeats = {place: _repeat(results[place], level_db) for place, level_db in zip(places, levels_db, strict=True)}
        odd = far_from_fellows(list(repeats.values()), allowed_db)
        found = list(repeat_checks(survey, list(repeats.values()), "3.1", quantity, round(allowed_db, 1)))
        agrees = [replace(found[0], status="pass", message=f"{quantity} agrees with most of its repeats.")]
        for place, repeat in repeats.items():
            checks.setdefault(place, []).extend(found if repeat in odd or not odd else agrees)

    for places in (each for each in by_ship.values() if len(each) > 1):
        own = [results[place] for place in places]
        through_water = all(each["speed_through_water_km_h"] for each in own)
        speeds = [abs(each["speed_through_water_km_h" if through_water else "speed_km_h"]) for each in own]
        changes_db = [_SLOPE_DB * math.log10(speed / median(speeds)) for speed in speeds]
        times = [datetime.fromisoformat(each["start"]) for each in own]
        besides_db = max(changes_db) - min(changes_db) + _ANOTHER_VOYAGE_DB * (max(times) - min(times) > SAME_VOYAGE)
        levels_db = [each["LWA"] - change_db for each, change_db in zip(own, changes_db, strict=True)]
        compare(places, levels_db, "The vessel's L'WA at its median speed", round(_ALLOWED_DB + besides_db, 1))
        if all(check.status == "pass" for place in places for check in checks[place]):
            repeats = dict(zip(places, map(_repeat, own, levels_db), strict=True))
            unsettled = [each for each in repeats.values() if not survey.keeps(each.label)]
            for place, repeat in repeats.items():
                if passes[place].known_pass.where and repeat in unsettled:
                    checks[place] += _typed_distance_checks(repeat, unsettled, _NEARER_DB + besides_db)
        noted = {
            place: NotedPass(each.known_pass, bell, abs(speed))
            for place, speed in zip(places, speeds, strict=True)
            if (each := passes[place]).known_pass.where and each.pass_window
            if all(check.status == "pass" for check in checks[place])
            if not survey.keeps(f"Pass {results[place]['number']}")
            if (bell := surroundings[each.heard].of(each.known_pass, each.pass_window).bell)
        }
        for place, one in noted.items():
            checks[place] += _noted_figure_checks(f"Pass {results[place]['number']}", one, list(noted.values()))
    for places in _heard_twice(passes, usable):
        compare(places, [results[place]["LWA"] for place in places], "L'WA of one passage", _ONE_PASSAGE_DB)
    return checks


def _typed_distance_checks(own: Repeat, repeats: Sequence[Repeat], allowed_db: float) -> Iterator[Check]:
    """A long ship's L'WA changes with its distance, which can hide a slip from the plain comparison."""
    ratios = {each: (each.distance_m or 1) / (own.distance_m or 1) for each in repeats if each is not own}
    no_nearer = [each.level_db for each, ratio in ratios.items() if ratio >= 1 / _SAME_DISTANCE]
    no_further = [each.level_db for each, ratio in ratios.items() if ratio <= _SAME_DISTANCE]
    for sign, levels_db, how, where in ((1, no_nearer, "above", "nearer"), (-1, no_further, "below", "further away")):
        if levels_db and (off_db := sign * (own.level_db - median(levels_db))) > allowed_db:
            yield _warning(
                own.label,
                f"L'WA is {off_db:.1f} dB {how} that of the vessel's passes that were no {where}; "
                f"at most {allowed_db:.1f} dB is expected.",
            )


def _warning(label: str, finding: str) -> Check:
    check = Condition("repeats", "3.1").check("warn", f"{label}: {finding}")
    return check.advise("Check the distances and speeds of the vessel's passes.").or_keep(label)


def _noted_figure_checks(label: str, own: NotedPass, passes: Sequence[NotedPass]) -> Iterator[Check]:
    fellows = [each for each in passes if each is not own]
    fellows.sort(key=lambda each: abs(each.known_pass.time_s - own.known_pass.time_s))
    if not (fellows := fellows[:_MOST_FELLOWS]):
        return
    if likely := likely_figure(own, fellows):
        key, value = likely
        name, unit = ("distance", "m") if key == "distance_m" else ("speed", "km/h")
        yield _warning(
            label,
            f"The {name} is noted as {getattr(own.known_pass, key):g} {unit}, but the sound exposure and the duration "
            f"would agree with the vessel's other passes at a {name} of about {value:.0f} {unit}.",
        )
    elif is_unlike(own, fellows) or has_wider_skirts(own, fellows):
        yield _warning(
            label,
            "The sound exposure and the course of the level differ from those of the vessel's other passes. "
            "Another source may have been heard in one of them.",
        )


def _heard_twice(passes: Sequence[ObservedPass], usable: Sequence[int]) -> list[list[int]]:
    if len({passes[place].heard for place in usable}) < 2:
        return []
    passages: list[list[int]] = []
    for place in usable:
        same = (each for each in passages if is_same_passage(passes[each[0]].known_pass, passes[place].known_pass))
        if passage := next(same, None):
            passage.append(place)
        else:
            passages.append([place])
    return [each for each in passages if len(each) > 1]


def _repeat(result: Result, level_db: float) -> Repeat:
    start, end = (datetime.fromisoformat(result[key]) for key in ("start", "end"))
    return Repeat(f"Pass {result['number']}", level_db, start, end, start + (end - start) / 2, result["distance_m"])
