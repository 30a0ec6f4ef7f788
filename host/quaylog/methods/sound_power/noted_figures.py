"""Section 3.1: a distance or speed that was noted wrongly shows beside the other passes of the vessel.

Whatever its length and its beams, a vessel's sound exposure times D·v is the same in every pass. The width of its bell
follows D/v. A change of load moves the first alone, and a wrong figure moves both by the same factor.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

import numpy as np

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.methods.sound_power.bell import Bell
from quaylog.methods.sound_power.known_passes import KnownPass

# On another day a ship may have another load, or other machines running.
SAME_VOYAGE = timedelta(hours=12)
# A figure that is out by less than 0.7 dB, or 17 %, moves L'WA by under 1 dB.
_FACTORS = to_energy(np.concatenate([[0], np.arange(0.7, 12, 0.05), -np.arange(0.7, 12, 0.05)]))
# Sound power rises by anything from nothing to 40 lg V, and the air takes anything up to 0.007 dB in a metre.
_SLOPE_DB, _SLOPE_DEVIATION_DB, _AIR_DB_M = 15, 12, 0.003
# Standard deviations of the exposure and of the width, in decibels.
_SCATTER_DB, _OTHER_SIDE_DB, _OTHER_VOYAGE_DB = np.array([[0.4, 0.1], [1.0, 0.7], [2.0, 0.7]])[:, :, None]
_NOISE_DB, _GROWTH_DEVIATION = 7, 0.15
# The scatter holds the usual flutter. More of it blurs the width further than the exposure.
_USUAL_FLUTTER_DB, _BY_FLUTTER = 0.25, np.array([[0.6], [2.0]])
# In squared standard deviations. It is less likely that a slip happens to equal the figure of another pass.
_LEAST_GAIN, _LEAST_GAIN_IF_ALIKE, _ALIKE = 3.5, 6, 1.1
_LEFT_SHARE, _CLEARING, _UNLIKE = 0.3, 2, 4
# The air and the ground take their part of the far flanks, so those are compared only at similar distances.
_UNLIKE_SKIRTS_DB, _SKIRT_FLUTTERS, _SIMILAR_DISTANCE = 1.5, 5, 1.5


@dataclass(frozen=True, eq=False)
class NotedPass:
    known_pass: KnownPass
    bell: Bell
    through_water_km_h: float


def likely_figure(own: NotedPass, fellows: Sequence[NotedPass]) -> tuple[str, float] | None:
    """The key of a figure and another value for it, if that reconciles both the exposure and the width."""
    found = []
    same = np.ones(len(_FACTORS))
    for key, factors in (("distance_m", (_FACTORS, same)), ("speed_km_h", (same, _FACTORS))):
        by_fellow = np.array([_misfits(own, each, *factors) for each in fellows])
        # One other pass that agrees with the figures as noted shows that the vessel's passes scatter this much.
        if by_fellow[:, :, 0].sum(axis=1).min() < _LEAST_GAIN:
            return None
        of_exposure, of_width = by_fellow.mean(axis=0)
        # A width that bears the noted figure out clears it, whatever the exposure.
        misfits = np.where(of_width > of_width[0] + _CLEARING, np.inf, of_exposure + of_width)
        noted = getattr(own.known_pass, key)
        is_alike = any(1 / _ALIKE <= getattr(each.known_pass, key) / noted <= _ALIKE for each in fellows)
        least_gain, best = _LEAST_GAIN_IF_ALIKE if is_alike else _LEAST_GAIN, misfits.argmin()
        if misfits[best] < min(misfits[0] - least_gain, _LEFT_SHARE * misfits[0]):
            found.append((misfits[best], key, float(noted * _FACTORS[best])))
    return min(found)[1:] if found else None


def is_unlike(own: NotedPass, fellows: Sequence[NotedPass]) -> bool:
    """Whether both the exposure and the width differ from those of every other pass, as with a second source."""
    return all(_misfits(own, each, np.ones(1), np.ones(1)).min() > _UNLIKE for each in fellows)


def has_wider_skirts(own: NotedPass, fellows: Sequence[NotedPass]) -> bool:
    """Whether the far flanks are louder, for the exposure, than in the other passes, as with a distant vessel."""
    theirs_db = [
        each.bell.skirts_db
        for each in fellows
        if each.bell.skirts_db is not None
        if 1 / _SIMILAR_DISTANCE <= each.known_pass.distance_m / own.known_pass.distance_m <= _SIMILAR_DISTANCE
    ]
    allowed_db = max(theirs_db, default=np.inf) + max(_UNLIKE_SKIRTS_DB, _SKIRT_FLUTTERS * own.bell.flutter_db)
    return own.bell.skirts_db is not None and own.bell.skirts_db > allowed_db


def _misfits(own: NotedPass, fellow: NotedPass, distance_factors: Floats, speed_factors: Floats) -> Floats:
    """How far exposure and width disagree, in squared standard deviations, with each factor on the figures of `own`."""
    one, other = own.known_pass, fellow.known_pass
    distances_m, speeds_km_h = one.distance_m * distance_factors, one.speed_km_h * speed_factors
    further_db, faster_db = to_level(distances_m / other.distance_m), to_level(speeds_km_h / other.speed_km_h)
    louder_db = own.bell.exposure_db - fellow.bell.exposure_db + further_db + faster_db
    through_water_km_h = np.maximum(own.through_water_km_h + speeds_km_h - one.speed_km_h, 1)
    decades = np.log10(through_water_km_h / max(fellow.through_water_km_h, 1))
    air_db = _AIR_DB_M * (distances_m - other.distance_m)
    louder_db += air_db - _SLOPE_DB * decades

    # The bell of a short hull grows as D does. That of sources which lie far apart grows more slowly.
    widths_m = own.bell.width_s * speeds_km_h / 3.6, fellow.bell.width_s * other.speed_km_h / 3.6
    near_width_m, near_m = np.where(further_db < 0, *widths_m), np.minimum(distances_m, other.distance_m)
    length_m = one.stated.length_m or other.stated.length_m
    spread = np.minimum(near_width_m / near_m, (length_m or np.inf) / near_width_m)
    wider_db = to_level(widths_m[0] / widths_m[1]) - further_db / np.sqrt(1 + spread**2 / 2)

    # D is to the centre, and a source may lie anywhere across the beam.
    beam_m = one.stated.beam_m or min(3 + (length_m or 110) / 10, 23)
    across_db = to_level((1 + beam_m / 4 / distances_m) / (1 + beam_m / 4 / other.distance_m))
    variances = _steady_variances(own, fellow) + across_db**2
    variances[0] += (_SLOPE_DEVIATION_DB * decades[0]) ** 2 + air_db**2
    variances[1] += (_GROWTH_DEVIATION * np.minimum(spread, 1) * further_db) ** 2
    return np.asarray(np.array([louder_db, wider_db]) ** 2 / variances)


def _steady_variances(own: NotedPass, fellow: NotedPass) -> Floats:
    """Of the exposure and of the width: what does not depend on the figure that is tried."""
    one, other = own.known_pass, fellow.known_pass
    variances = _SCATTER_DB**2 + sum((_NOISE_DB * each.bell.other_share) ** 2 for each in (own, fellow))
    variances += _BY_FLUTTER**2 * sum(max(each.bell.flutter_db**2 - _USUAL_FLUTTER_DB**2, 0) for each in (own, fellow))
    variances += sum(error_db**2 / 3 for error_db in (*one.errors_db, *other.errors_db))
    if any(len({getattr(each.stated, key) for each in (one, other)} - {None}) > 1 for key in ("side", "direction")):
        variances += _OTHER_SIDE_DB**2
    if abs(one.time_s - other.time_s) > SAME_VOYAGE.total_seconds():
        variances += _OTHER_VOYAGE_DB**2
    return np.asarray(variances)
