"""Whether the data windows lie where the ship passed. A time that is wrong would give a quiet and plausible result."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from quaylog.methods.korean_register.arn.funnel_signs import FLUTTER_DB, unlike_a_funnel
from quaylog.methods.korean_register.arn.hull_fit import HullFit
from quaylog.methods.korean_register.arn.levels import Series
from quaylog.methods.korean_register.arn.notation import changes_grade, doubt_check
from quaylog.methods.korean_register.arn.periods import RunObservation
from quaylog.methods.korean_register.arn.run_profile import Profile, moved_db, offsets_m, run_profile
from quaylog.methods.korean_register.arn.survey import ArnSurvey
from quaylog.survey.checks import Check, Condition
from quaylog.units import KNOT_M_S

_CONDITION = Condition("closest_point", "303.3(4)")
# What L_ARN may gain at the loudest part of the runs, unless a source is heard at the funnel.
_LOUDER_ELSEWHERE_DB = 1.0
# How far other times may move L_ARN: those that the levels point to, and those that the scatter of the times allows.
_OTHER_TIME_DB, _LOOSE_TIMES_DB = 0.8, 1.7
# The other places that are tried for the funnel, in the steps of HullFit.
_OTHER_PLACES = [sign * steps for steps in (4, 5, 7, 9, 11, 13, 16, 20, 25, 30) for sign in (-1, 1)]
# Misfits. Scatter alone gives up to the first. A ship with up to the second explains the levels, and one with up to
# the third must be reckoned with if it is louder than was found.
_SCATTER_FIT, _CLOSE_FIT, _FAIR_FIT = 0.45, 0.6, 1.2
# How many times better another time must fit. The second is for times that have the benefit of the doubt.
_BETTER, _FAR_BETTER = 1.8, 3.5


@dataclass(frozen=True)
class _OtherTime:
    """The funnel was abeam `late_s` after the times given. `better` is their misfit over the misfit of this."""

    late_s: float
    level_db: float
    better: float

    def __str__(self) -> str:
        return (
            f"a ship whose funnel was abeam about {abs(self.late_s):.0f} s {'later' if self.late_s > 0 else 'earlier'} "
            f"in every run, for which L_ARN would be {self.level_db:.1f} dB(A)"
        )


def closest_point_checks(survey: ArnSurvey, runs: Sequence[RunObservation]) -> Iterator[Check]:
    series = Series(runs)
    for each in runs:
        if each.cpa_from == "levels":
            yield _CONDITION.check(
                "warn", f"{each.label}: the closest point was not timed, so the loudest moment is used."
            )
    unsettled = [each for each in runs if not survey.keeps(each.label)]
    profiles = [run_profile(survey, each) for each in unsettled]
    if kept := [each.label for each in runs if each not in unsettled]:
        yield _CONDITION.check("pass", f"The times of {', '.join(kept)} are not tested, as the surveyor accepts them.")
    if profiles:
        yield _loudest_part(survey, series, profiles)
    if len(profiles) > 1:
        yield from _like_times(series, profiles)


def _loudest_part(survey: ArnSurvey, series: Series, profiles: Sequence[Profile]) -> Check:
    """A ship may be loudest away from its funnel. The times are believed where the levels show such a ship."""
    level_db, loudest_db = series.ship.total_db, moved_db(series, profiles, [each.loudest_m for each in profiles])
    aligned = zip(profiles, offsets_m(profiles), strict=True)
    traces = [replace(each.trace, along_m=each.trace.along_m - offset_m) for each, offset_m in aligned]
    fit, found, why = HullFit(traces, survey.vessel.ends_m or (0, 0)), "", None
    # The mean of times that scatter is uncertain.
    doubt_m = 0.8 * float(offsets_m(profiles).std(ddof=1)) if len(profiles) > 1 else fit.step_m
    worst = max(profiles, key=lambda each: each.gain_db(each.loudest_m))
    if (gain_db := loudest_db - level_db) > _LOUDER_ELSEWHERE_DB:
        found = (
            f"{worst.run.label} is {worst.gain_db(worst.loudest_m):.1f} dB louder at about "
            f"{worst.clock_time(worst.loudest_m)} than in its data window at {worst.clock_time(0)}. "
            f"At the loudest part of each run, L_ARN would be {loudest_db:.1f} dB(A). "
        )
        if not (_benefit_of_doubt(survey, level_db, loudest_db) and fit.misfit(0, False, doubt_m) <= _SCATTER_FIT):
            described = fit.misfit(0, True, doubt_m) <= _CLOSE_FIT
            why = unlike_a_funnel(survey, series, profiles, fit, described, gain_db)
    others = sorted(_other_times(series, profiles, fit, doubt_m), key=lambda each: -each.better)
    for other in others:
        if other.better > (_FAR_BETTER if _benefit_of_doubt(survey, level_db, other.level_db) else _BETTER):
            why = f"The rise and fall of the levels agree better with {other}."
            break
    if why is None:
        believed = "A ship may be loudest away from its funnel, and the levels do not show the times to be wrong."
        also = f" The levels would also fit {others[0]}." if others and others[0].better > 1 else ""
        lie = f"{found}{believed}" if found else "The data windows lie at the loudest part of the runs."
        return _CONDITION.check("pass", lie + also)
    part = " If a part other than the funnel was timed, state it in cpa_noted_at." * (survey.cpa_noted_at is None)
    check = _CONDITION.check("warn", f"{found}{why}")
    check = check.advise(f"Check the times and the meter's clock, or exclude any other sound.{part}")
    check = check.or_keep(worst.run.label, "the times are right").advise("Do the same for each such run.")
    return doubt_check(check, "sailing", level_db, loudest_db)


def _benefit_of_doubt(survey: ArnSurvey, level_db: float, other_db: float) -> bool:
    """The survey says which part was timed, and the ship would keep its grade if L_ARN were `other_db`."""
    return survey.cpa_noted_at is not None and not changes_grade("sailing", level_db, max(level_db, other_db))


def _other_times(series: Series, profiles: Sequence[Profile], fit: HullFit, doubt_m: float) -> Iterator[_OtherTime]:
    """Those that fit and would matter. A wrong watch, or times noted at another part, shifts every run alike.

    Ships are compared with their like: first the simpler ones, with no oblique beam, and then all.
    """
    level_db, speed_m_s = series.ship.total_db, KNOT_M_S * np.mean([each.run.track.speed_kn for each in profiles])
    for oblique in (False, True):
        if (given := fit.misfit(0, oblique, doubt_m)) <= _SCATTER_FIT:
            return
        for place_m in np.multiply(_OTHER_PLACES, fit.step_m):
            other_db = moved_db(series, profiles, offsets_m(profiles) + place_m)
            louder = other_db > level_db + FLUTTER_DB
            if abs(other_db - level_db) > _OTHER_TIME_DB or (louder and changes_grade("sailing", level_db, other_db)):
                misfit = fit.misfit(place_m, oblique)
                if misfit < (_FAIR_FIT if louder else _CLOSE_FIT):
                    yield _OtherTime(float(place_m / speed_m_s), other_db, given / max(misfit, 1e-6))


def _like_times(series: Series, profiles: Sequence[Profile]) -> Iterator[Check]:
    """Wherever the ship is loudest, it is so at the same place in every run."""
    level_db, centres_m = series.ship.total_db, np.array([each.centre_m for each in profiles])
    aligned_m = centres_m - np.median(centres_m)
    aligned_db = moved_db(series, profiles, aligned_m)
    # Times that scatter have a mean that is uncertain too, which matters where the level is steep.
    doubt_m = 2 * centres_m.std(ddof=1) / np.sqrt(len(profiles))
    others_db = [moved_db(series, profiles, offsets_m(profiles) + sign * doubt_m) for sign in (-1, 1)]
    other_db = max(others_db, key=lambda each_db: abs(each_db - level_db))
    if abs(aligned_db - level_db) > _OTHER_TIME_DB:
        other_db = aligned_db
    elif abs(other_db - level_db) <= _LOOSE_TIMES_DB:
        return
    odd, offset_m = max(zip(profiles, aligned_m, strict=True), key=lambda pair: abs(pair[1]))
    found = (
        f"{odd.run.label}: by its levels, compared with the other runs, the closest point was at "
        f"{odd.clock_time(offset_m)} and not at {odd.clock_time(0)}. With other times, L_ARN could be "
        f"{other_db:.1f} dB(A)."
    )
    yield doubt_check(_CONDITION.check("warn", found).advise("Check the times."), "sailing", level_db, other_db)
