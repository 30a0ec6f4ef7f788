"""Whether the data windows lie where the ship passed. A time that is wrong would give a quiet and plausible result."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from quaylog.acoustics.decibels import to_level
from quaylog.methods.korean_register.arn.hull_fit import STEPS, HullFit
from quaylog.methods.korean_register.arn.levels import Series
from quaylog.methods.korean_register.arn.notation import changes_grade, doubt_check
from quaylog.methods.korean_register.arn.periods import RunObservation
from quaylog.methods.korean_register.arn.run_profile import Profile, moved_db, offsets_m, run_profile
from quaylog.methods.korean_register.arn.survey import ArnSurvey
from quaylog.survey.checks import Check, Condition
from quaylog.units import KNOT_M_S

_CONDITION = Condition("closest_point", "303.3(4)")
# What L_ARN may gain at the loudest part of the runs, and how far a time that fits the levels better may move it.
_LOUDER_ELSEWHERE_DB = 0.9
_OTHER_TIME_DB = 0.8
# What it may owe to times that differ between the runs.
_UNEVEN_TIMES_DB = 0.7
_LOOSE_TIMES_DB = 1.3
# Under this, a difference is the flutter of the sound, and says nothing of the time.
_FLUTTER_DB = 0.3
# The other places that are tried for the funnel, in the steps of HullFit.
_OTHER_PLACES = [sign * steps for steps in (4, 5, 7, 9, 11, 13, 16, 20, 25, 30) for sign in (-1, 1)]
# Misfits. Scatter alone gives up to the first; a ship with over the second is not one that HullFit can describe.
_CLOSE_FIT, _FAIR_FIT = 0.4, 0.8
# A source that beams ahead or astern is loudest beyond the hull, by this share of the distance as a rule.
_BEAM_REACH = 0.3
# The louder another part is, the more plainly the funnel must be heard: by this share of the gain.
_FUNNEL_SHARE = 0.2
# On the flank of a source elsewhere, the level falls by over the first within a fifth of the distance either way.
# It stands under the second above the levels half the distance either way, where a source abeam stands 1 dB.
_FLANK_FALL_DB, _FLANK_BULGE_DB = 1.15, 0.6
# From twice the distance along the track to four times, a source at the funnel loses 5.3 dB, and one behind it less.
_LEAST_FAR_FALL_DB = 4.6
_HEARD_MARGIN_DB = 6


def closest_point_checks(survey: ArnSurvey, runs: Sequence[RunObservation]) -> Iterator[Check]:
    series = Series(runs)
    for each in runs:
        if each.cpa_from == "levels":
            yield _CONDITION.check("warn", f"{each.label}: its closest point is taken to be its loudest moment.")
    unsettled = [each for each in runs if not any(keep.names(each.label) for keep in survey.keep)]
    profiles = [run_profile(survey, each) for each in unsettled]
    if kept := [each.label for each in runs if each not in unsettled]:
        yield _CONDITION.check("pass", f"The surveyor keeps {', '.join(kept)}, whose times are not tested.")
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
    if loudest_db - level_db > _LOUDER_ELSEWHERE_DB:
        found = (
            f"{worst.run.label} is {worst.gain_db(worst.loudest_m):.1f} dB louder round "
            f"{worst.clock_time(worst.loudest_m)} than in its data window, round {worst.clock_time(0)}. "
            f"At the loudest part of each run, L_ARN would be {loudest_db:.1f} dB(A). "
        )
        why = _unlike_a_funnel(survey, series, profiles, fit, doubt_m, loudest_db - level_db)
    why = _better_time(series, profiles, fit, doubt_m) or why
    if why is None:
        fitting = f"{found}The levels fit a ship whose funnel was abeam at the times given."
        return _CONDITION.check("pass", fitting if found else "The data windows lie at the loudest part of the runs.")
    part = "" if survey.cpa_noted_at else " If another part than the funnel was abeam, state it in cpa_noted_at."
    advice = (
        f"Check the times and the meter's clock, or exclude any other sound.{part} If the times are right, add "
        f'[[keep]] with period = "{worst.run.label.partition(" (")[0].lower()}" and a reason, and so for each such run.'
    )
    return doubt_check(_CONDITION, "sailing", level_db, loudest_db, f"{found}{why} {advice}")


def _better_time(series: Series, profiles: Sequence[Profile], fit: HullFit, doubt_m: float) -> str | None:
    """A wrong watch, or times noted at another part, shifts every run alike, so the sound does not fit the hull."""
    plain = fit.misfit(0, False, doubt_m)
    if plain <= _CLOSE_FIT:
        return None
    level_db, oblique, better = series.ship.total_db, fit.misfit(0, True, doubt_m), []
    for place_m in np.multiply(_OTHER_PLACES, fit.step_m):
        other_db = moved_db(series, profiles, offsets_m(profiles) + place_m)
        change_db = other_db - level_db
        far = abs(change_db) > _OTHER_TIME_DB
        louder = change_db > _FLUTTER_DB and (far or changes_grade("sailing", level_db, other_db))
        if not (far or louder):
            continue
        # A ship with no oblique beam is the simpler explanation. It need fit less well if it is a louder one.
        misfit = fit.misfit(place_m, False)
        if (far and misfit < min(_CLOSE_FIT, plain / 1.3)) or (louder and misfit < min(3 * _CLOSE_FIT, plain / 2.7)):
            better.append((0, misfit, abs(place_m), place_m, other_db))
        elif far and oblique > _CLOSE_FIT and (misfit := fit.misfit(place_m, True)) < min(_FAIR_FIT, oblique / 1.7):
            better.append((1, misfit, abs(place_m), place_m, other_db))
    if not better:
        return None
    *_, place_m, other_db = min(better)
    late_s = place_m / np.mean([each.run.track.speed_kn * KNOT_M_S for each in profiles])
    return (
        f"The rise and fall of the levels fit better a ship whose funnel was abeam about {abs(late_s):.0f} s "
        f"{'later' if late_s > 0 else 'earlier'} in every run, for which L_ARN would be {other_db:.1f} dB(A)."
    )


def _unlike_a_funnel(
    survey: ArnSurvey, series: Series, profiles: Sequence[Profile], fit: HullFit, doubt_m: float, gain_db: float
) -> str | None:
    """Why windows that miss the loudest part by `gain_db` are not believed to lie at the funnel."""
    beyond = float(np.median([_beyond_hull(survey, each) for each in profiles]))
    toward = 1 if np.median([each.loudest_m for each in profiles]) > 0 else -1
    side_db, described = _funnel_side_db(series, profiles), fit.misfit(0, True, doubt_m) <= _FAIR_FIT
    if beyond > (1 if described else _BEAM_REACH):
        return "That part would not lie beside the hull."
    if described:
        masked = _on_a_flank(fit, toward) and (side_db < _FLUTTER_DB or _far_fall_db(fit, toward) < _LEAST_FAR_FALL_DB)
    else:
        masked = side_db <= max(_FLUTTER_DB, _FUNNEL_SHARE * gain_db)
    return "The levels show no source at the funnel." if masked else None


def _on_a_flank(fit: HullFit, toward: int) -> bool:
    """In every range of bands that is heard, the level at the funnel only climbs `toward` the loudest part."""
    floor = np.maximum(fit.background[:, None] / 2, 1e-9)
    windows_db = to_level(np.maximum(fit.ship(toward * np.array([-0.2, 0.2]) * STEPS, 0.55 * STEPS), floor))
    close_db = to_level(np.maximum(fit.ship(np.array([-0.5, 0, 0.5]) * STEPS), floor))
    heard = windows_db.max(axis=1) > to_level(floor[:, 0]) + _HEARD_MARGIN_DB
    climbs = windows_db[:, 1] - windows_db[:, 0] > _FLANK_FALL_DB
    return bool((climbs & (close_db @ [-0.5, 1, -0.5] < _FLANK_BULGE_DB))[heard].all())


def _far_fall_db(fit: HullFit, toward: int) -> float:
    """On the side away from the loudest part, where no beam abeam is heard."""
    energy = fit.ship(-toward * np.array([2, 4]) * STEPS).sum(axis=0)
    return float(to_level(np.maximum(energy, max(fit.background.sum() / 3, 1e-9))) @ [1, -1])


def _funnel_side_db(series: Series, profiles: Sequence[Profile]) -> float:
    """How much louder the funnel's side of the loudest part is than the other side, at the funnel or further out.

    One source that passed at another time than was noted falls away alike on both sides.
    """
    loudest_m = np.array([each.loudest_m for each in profiles])
    further_m = np.sign(loudest_m.mean()) * np.array([2 * each.run.track.distance_m for each in profiles])
    return max(
        moved_db(series, profiles, loudest_m - way_m) - moved_db(series, profiles, loudest_m + way_m)
        for way_m in (loudest_m, further_m)
    )


def _beyond_hull(survey: ArnSurvey, profile: Profile) -> float:
    """How far the loudest part lies ahead of the bow or astern of the stern, as a share of the run's distance."""
    bow_m, stern_m = survey.vessel.ends_m or (0, 0)
    return max(0.0, -bow_m - profile.loudest_m, profile.loudest_m - stern_m) / profile.run.track.distance_m


def _like_times(series: Series, profiles: Sequence[Profile]) -> Iterator[Check]:
    """Wherever the ship is loudest, it is so at the same place in every run."""
    level_db, centres_m = series.ship.total_db, np.array([each.centre_m for each in profiles])
    aligned_m = centres_m - np.median(centres_m)
    aligned_db = moved_db(series, profiles, aligned_m)
    # Times that scatter have a mean that is uncertain too, which matters where the level is steep.
    doubt_m = 2 * centres_m.std(ddof=1) / np.sqrt(len(profiles))
    others_db = [moved_db(series, profiles, offsets_m(profiles) + sign * doubt_m) for sign in (-1, 1)]
    other_db = max(others_db, key=lambda each_db: abs(each_db - level_db))
    if abs(aligned_db - level_db) > _UNEVEN_TIMES_DB:
        other_db = aligned_db
    elif abs(other_db - level_db) <= _LOOSE_TIMES_DB:
        return
    odd, offset_m = max(zip(profiles, aligned_m, strict=True), key=lambda pair: abs(pair[1]))
    found = (
        f"{odd.run.label}: by its levels, the ship was at {odd.clock_time(offset_m)} where it was at the closest point "
        f"of the other runs, and not at {odd.clock_time(0)}. With other times L_ARN could be {other_db:.1f} dB(A)."
    )
    yield doubt_check(_CONDITION, "sailing", level_db, other_db, f"{found} Check the times.")
