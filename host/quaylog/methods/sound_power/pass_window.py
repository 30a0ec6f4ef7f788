"""What the microphone heard of one pass: short peaks out, then the loudest window of section 3.4."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from quaylog.acoustics.decibels import Floats, energy_sum, to_energy, to_level
from quaylog.acoustics.events import LONGEST_PEAK_S, QUIET_REACH_S, Mask, running_median, with_gaps_filled
from quaylog.acoustics.runs import true_runs
from quaylog.methods.sound_power.formulas import energy_per_picowatt, in_octaves, loudest_window, row_shares, summed
from quaylog.methods.sound_power.humps import foreign_hump
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.level_stretches import MARGIN_S, Stretch
from quaylog.methods.sound_power.levels_around import LevelsAround, levels_around
from quaylog.methods.sound_power.peaks import SMOOTHING_S, find_peaks, jump_db, without_blows, without_slow
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.survey.checks import Check
from quaylog.survey.level_changes.lost_sound import flat_top
from quaylog.survey.level_changes.steps import Step, find_steps, step_into_window
from quaylog.survey.measurement import Measurement
from quaylog.survey.sections import Exclusion, Keep

SHORT_PEAK, OWN_PEAK = "short peak", "may be the vessel's own"
# A vessel this many times its distance along the waterway is 20 dB down.
_QUIET_WIDTHS = 10
_SHOWN_S = 150
# A top must be this far over the level in the window to make a louder window.
_TOP_DB = 1.15
_LOUDER_BEYOND_DB = 0.3
_FAINTEST = 1e-12
# The times of a sound that the analyst keeps may be this far out.
_KEPT_PLAY_S = 3


@dataclass(frozen=True, slots=True)
class Peak:
    start_s: float
    end_s: float
    highest_db: float
    reason: str


@dataclass(frozen=True, eq=False, slots=True)
class PassWindow:
    start_s: float
    end_s: float
    thirds_db: Floats
    """A-weighted, and averaged over the window."""
    highest_db: float
    """The top of the level in the window, smoothed over a few seconds."""
    at_limit: bool
    """The level was still rising where the search had to end, or is higher within a hull's length beyond it."""
    jump_db: float | None
    """By how much a lasting sound switched on or off, if one did and it reaches into the window."""
    step: Step | None
    """Likewise, for one that shows only in an octave, or in the course of the level."""
    cut_off_s: float
    """For how long the level is flat at its top, as from a meter that clips."""
    blows_db: float
    """What many short peaks, which could not be removed one by one, add to the level."""
    around: LevelsAround
    removed: tuple[Peak, ...]
    removed_share: float
    kept: tuple[Peak, ...]
    """The peaks in the window that were left in, as the vessel's own or by the analyst's word."""
    top_is_kept: bool
    """The analyst keeps the loudest sound in the window."""
    doubt_db: float
    """What the level would lose without the peaks that may or may not be the vessel's."""
    may_be_hidden: bool
    """A louder part of the vessel may have gone by in a gap or an exclusion."""
    transmissions: dict[int, float]
    """By MMSI: the mean over the window, from each other vessel under way."""
    checks: tuple[Check, ...]
    shown_from_s: float
    shown_db: NDArray[np.float32]
    """For a plot: the level round the pass as it was logged, and as it was used."""

    @property
    def level_db(self) -> float:
        return float(energy_sum(self.thirds_db))

    @property
    def middle_s(self) -> float:
        return (self.start_s + self.end_s) / 2


def utc_time(time_s: float) -> datetime:
    return datetime.fromtimestamp(time_s, UTC)


def measure_pass(
    survey: SoundPowerSurvey, known_pass: KnownPass, stretch: Stretch, energies: Floats, exclusions: Sequence[Exclusion]
) -> PassWindow | None:
    """`energies` are those of the stretch, A-weighted, by row and third octave. None if no sound was logged then."""
    step_s, length_s, half_width_s = stretch.log.step_s, known_pass.window_s, known_pass.half_width_s
    earliest_s, latest_s = known_pass.search_s
    searched_s = max(known_pass.time_s - earliest_s, latest_s - known_pass.time_s) + length_s / 2
    if searched_s > MARGIN_S:
        return None
    reach_s = min(max(QUIET_REACH_S, _QUIET_WIDTHS * half_width_s, 2 * searched_s), MARGIN_S)
    times_s, logged = _excerpt(stretch, energies, known_pass.time_s, reach_s)
    origin_s, logged_db = times_s[0] - step_s / 2, to_level(summed(logged))
    missing = np.isnan(logged_db)
    searched = abs(times_s - (earliest_s + latest_s) / 2) <= (latest_s - earliest_s + length_s + step_s) / 2
    own_exclusions = [e for e in exclusions if e.start.timestamp() < times_s[-1] and e.end.timestamp() > origin_s]
    reasons, excluded = _reasons(times_s, step_s, own_exclusions)
    vouched, is_vouched = _reasons(times_s, step_s, survey.keep)
    unknown = missing | excluded
    if missing[searched].all() or unknown.all():
        return None
    first, stop = np.flatnonzero(searched)[[0, -1]] + np.array([-1, 1]) * (math.ceil(LONGEST_PEAK_S / step_s) + 2)
    near = slice(max(first, 0), stop)
    whole = with_gaps_filled(in_octaves(logged), unknown)
    peaks = find_peaks(whole, near, half_width_s, step_s, stretch.is_slow)
    foreign = _not_vouched_for(peaks.foreign, is_vouched)
    reasons[foreign & ~unknown] = SHORT_PEAK
    settled = maximum_filter1d(is_vouched | (peaks.foreign & ~foreign), 2 * math.ceil(_KEPT_PLAY_S / step_s) + 1)
    bridged = unknown | foreign
    used = with_gaps_filled(logged, bridged)
    totals = summed(used)
    used_db = to_level(totals)

    limits_s = [edge_s - length_s / 2 - origin_s for edge_s in (earliest_s, latest_s)]

    def loudest(energies: Floats, limits_s: list[float]) -> tuple[float, Floats, float]:
        start_s = loudest_window(energies, step_s, length_s, *limits_s)
        shares = row_shares(len(energies), step_s, start_s, length_s)
        return start_s, shares, float(to_level(shares @ energies))

    start_s, shares, level_db = loudest(totals, limits_s)
    at_limit = start_s in limits_s
    if known_pass.where and known_pass.hull_s:
        # A mistyped time can leave a lesser top of the hull within the search, and the loudest beyond it.
        hull_s = [
            max(start_s - known_pass.hull_s, 0),
            min(start_s + known_pass.hull_s, len(totals) * step_s - length_s),
        ]
        at_limit |= loudest(totals, hull_s)[2] > level_db + _LOUDER_BEYOND_DB
    inside, doubtful, doubt_db = shares > 0, peaks.doubtful.copy(), 0.0
    if hump := foreign_hump(without_slow(whole, step_s) if stretch.is_slow else whole, inside, half_width_s, step_s):
        doubtful[hump] = True
    if (unsettled := _not_vouched_for(doubtful, is_vouched))[inside & ~bridged].any():
        doubt_db = level_db - loudest(with_gaps_filled(totals[:, None], unsettled)[:, 0], limits_s)[2]
    vouched[(peaks.own | doubtful) & ~is_vouched] = OWN_PEAK
    middle_s = origin_s + start_s + length_s / 2
    shown = abs(times_s - middle_s) <= max(_SHOWN_S, 2 * length_s)
    # A gap or an exclusion at the loudest moment pushes the window aside, so the moment itself is judged too.
    expected_s = middle_s if known_pass.where else known_pass.time_s + known_pass.engine_lag_s
    edges_s = min(expected_s - step_s, middle_s - length_s / 2), max(expected_s + step_s, middle_s + length_s / 2)
    judged = Measurement("The window", utc_time(edges_s[0]), utc_time(edges_s[1]), stretch.log, own_exclusions)
    possible = (times_s >= earliest_s) & (times_s <= latest_s) & ~inside
    possible &= abs(times_s - middle_s) <= known_pass.longest_hull_s + length_s
    smooth_db, octaves = running_median(used_db, SMOOTHING_S, step_s), in_octaves(used)
    top = np.flatnonzero(inside)[smooth_db[inside].argmax()]
    beside = abs(times_s - middle_s) <= max(1.5 * length_s, length_s / 2 + 2 * LONGEST_PEAK_S)
    steady = beside & ~bridged & ~peaks.foreign
    sharp = without_slow(octaves, step_s) if stretch.is_slow else octaves
    steps = find_steps(times_s[steady], sharp[steady], step_s, half_width_s, float(to_energy(level_db)))
    steps = [each for each in steps if not settled[abs(times_s - each.time_s).argmin()]]
    flanked = beside | inside
    flat = flat_top(np.where(bridged, np.nan, used_db)[flanked], step_s, slice(*true_runs(inside[flanked])[0]))
    is_whole = not (own_exclusions or missing[near].any())
    return PassWindow(
        start_s=origin_s + start_s,
        end_s=origin_s + start_s + length_s,
        thirds_db=to_level(shares @ used),
        highest_db=float(smooth_db[top]),
        at_limit=at_limit,
        jump_db=jump_db(
            used_db, smooth_db, (times_s - middle_s) / length_s, settled, peaks.flutter_db, half_width_s, step_s
        ),
        step=step_into_window(steps, origin_s + start_s, origin_s + start_s + length_s),
        cut_off_s=(flat.stop - flat.start) * step_s if flat else 0.0,
        blows_db=level_db - float(to_level(shares @ to_energy(without_blows(used_db, smooth_db, beside, settled)))),
        around=levels_around(known_pass, middle_s, times_s, octaves, ~unknown, step_s),
        removed=_listed(times_s, logged_db, reasons, searched & ~missing, step_s),
        removed_share=float(shares[bridged].sum()),
        kept=_listed(times_s, logged_db, vouched, inside & ~bridged, step_s),
        top_is_kept=bool(settled[top]),
        doubt_db=doubt_db,
        may_be_hidden=_highest_hidden_db(times_s, used_db, unknown, possible, half_width_s) > level_db + _TOP_DB,
        transmissions={
            track.vessel.mmsi: float(
                shares[inside] @ energy_per_picowatt(track.distance_m(times_s[inside] - survey.clock_offset_s))
            )
            for track in known_pass.neighbours
        },
        checks=stretch.signal_checks(judged, float(used_db[near].min()) if is_whole else -math.inf),
        shown_from_s=float(times_s[shown][0] - step_s / 2),
        shown_db=np.array([logged_db[shown], np.where(missing, np.nan, used_db)[shown]], np.float32),
    )


def _excerpt(stretch: Stretch, energies: Floats, time_s: float, reach_s: float) -> tuple[Floats, Floats]:
    """The middles and energies of rows that span the reach either side, NaN beyond the ends of the log."""
    step_s = stretch.log.step_s
    nearest = min(int(np.searchsorted(stretch.times_s, time_s)), len(energies) - 1)
    half = math.ceil(reach_s / step_s) + 1
    offsets = np.arange(-half, half + 1) + round((time_s - stretch.times_s[nearest]) / step_s)
    rows = nearest + offsets
    logged = energies.take(rows, axis=0, mode="clip")
    np.maximum(logged, _FAINTEST, out=logged)
    logged[(rows < 0) | (rows >= len(energies))] = np.nan
    return stretch.times_s[nearest] + offsets * step_s, logged


def _reasons(times_s: Floats, step_s: float, given: Sequence[Exclusion | Keep]) -> tuple[NDArray[np.object_], Mask]:
    """The reason for each row that touches one of the times given, and which rows have one."""
    reasons, touch_s = np.empty(len(times_s), object), step_s / 2 - 1e-3
    reasons.fill("")
    for each in given:
        if each.start and each.end:
            rows = (times_s + touch_s > each.start.timestamp()) & (times_s - touch_s < each.end.timestamp())
            reasons[rows] = each.reason
    return reasons, reasons != "" if given else np.zeros(len(times_s), bool)


def _not_vouched_for(peaks: Mask, is_vouched: Mask) -> Mask:
    """A peak is kept whole if the analyst's times touch it."""
    left = peaks.copy()
    for first, stop in true_runs(peaks) if is_vouched.any() else ():
        left[first:stop] = not is_vouched[first:stop].any()
    return left


def _highest_hidden_db(times_s: Floats, levels_db: Floats, unknown: Mask, possible: Mask, half_width_s: float) -> float:
    """The highest top of a monopole in the `possible` rows that were not heard, given the levels at their edges."""
    highest_db = -math.inf
    for first, stop in true_runs(unknown):
        tops_s = times_s[first:stop][possible[first:stop]]
        edges = [row for row in (first - 1, stop) if 0 <= row < len(times_s)]
        if len(tops_s):
            tops_db = [levels_db[row] + to_level(1 + ((tops_s - times_s[row]) / half_width_s) ** 2) for row in edges]
            highest_db = max(highest_db, float(np.min(tops_db, axis=0).max()))
    return highest_db


def _listed(
    times_s: Floats, levels_db: Floats, reasons: NDArray[np.object_], rows: Mask, step_s: float
) -> tuple[Peak, ...]:
    found = (
        Peak(times_s[first] - step_s / 2, times_s[stop - 1] + step_s / 2, float(levels_db[first:stop].max()), str(why))
        for why in set(reasons[rows].tolist()) - {""}
        for first, stop in true_runs(rows & (reasons == why))
    )
    return tuple(sorted(found, key=lambda each: each.start_s))
