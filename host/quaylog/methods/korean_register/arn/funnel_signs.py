"""Whether a source is heard at the funnel, in runs whose data windows miss the loudest part."""

from collections.abc import Sequence

import numpy as np

from quaylog.acoustics.decibels import to_level
from quaylog.methods.korean_register.arn.hull_fit import STEPS, HullFit
from quaylog.methods.korean_register.arn.levels import Series
from quaylog.methods.korean_register.arn.run_profile import Profile, moved_db
from quaylog.methods.korean_register.arn.survey import ArnSurvey

# Under this, a difference is the flutter of the sound, and says nothing of the time.
FLUTTER_DB = 0.3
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


def unlike_a_funnel(
    survey: ArnSurvey, series: Series, profiles: Sequence[Profile], fit: HullFit, described: bool, gain_db: float
) -> str | None:
    """Why windows that miss the loudest part by `gain_db` are not believed to lie at the funnel.

    The benefit of the doubt is wider if a ship that was timed rightly has `described` the levels.
    """
    beyond = float(np.median([_beyond_hull(survey, each) for each in profiles]))
    toward = 1 if np.median([each.loudest_m for each in profiles]) > 0 else -1
    side_db = _funnel_side_db(series, profiles)
    if beyond > (1 if described else _BEAM_REACH):
        return "That part would lie beyond the ends of the hull."
    if described:
        masked = _on_a_flank(fit, toward) and (side_db < FLUTTER_DB or _far_fall_db(fit, toward) < _LEAST_FAR_FALL_DB)
    else:
        masked = side_db <= max(FLUTTER_DB, _FUNNEL_SHARE * gain_db)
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
