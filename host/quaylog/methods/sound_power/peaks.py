"""Section 3.1: which short peaks are not the ship's.

A source on board, however narrow its beam, swells and fades as the ship goes by. A bang, a horn or a gull does not.
"""

import math
from dataclasses import dataclass

import numpy as np

from quaylog.acoustics.decibels import Floats, to_level
from quaylog.acoustics.events import BROAD_PEAK_DB, LONGEST_PEAK_S, Mask, running_median, short_peaks, with_gaps_filled
from quaylog.acoustics.runs import true_runs
from quaylog.acoustics.weightings import SLOW_S
from quaylog.methods.sound_power.formulas import summed
from quaylog.survey.disturbances import sudden_rows

# A beam that is 3 dB down at 10° from its axis gains at most this share of its energy, in the time D/v.
_STEEPEST_BEAM = 4.3
# A sound that switches on within a row gains at least half of its energy in one step. A beam of a near, fast ship
# can do that too, and then the two cannot be told apart.
_SWITCHED = 0.45
_STRONGEST_BEAM = 10 ** (15 / 10)
_FLUTTER_DEVIATIONS, _ONE_DEVIATION_SHARE = 3.5, 0.16
_LEAST_STEP_DB, _FOOT_DB, _AUDIBLE_DB = 2.0, 1.0, 0.4
_NEGLIGIBLE_RING = 0.1
_BRIEF_S = 3
# How much further than a passing monopole the level must move within two rows, and how much steeper a beam can be.
_JUMP_DB, _BEAM_OVER_MONOPOLE = 4, 9
SMOOTHING_S = 5
# A ship has few beams that are so narrow. Hammering has more.
_FEWEST_BLOWS = 5


@dataclass(frozen=True, eq=False)
class Peaks:
    """Masks of rows. The `doubtful` may be the ship's or not, and are among the `own`."""

    foreign: Mask
    own: Mask
    doubtful: Mask
    flutter_db: float


def _flutter_db(heard: Floats, near: slice, step_s: float) -> float:
    """How far gusts and the ship itself move the level. It is judged by the dips, which no other sound makes."""
    reach = math.ceil(LONGEST_PEAK_S / step_s)
    first = max(near.start - reach, 0)
    levels_db = to_level(heard[first : near.stop + reach].sum(axis=1))
    deviations_db = levels_db - running_median(levels_db, 2 * LONGEST_PEAK_S, step_s)
    deviations_db = np.sort(deviations_db[near.start - first : near.stop - first])
    return _FLUTTER_DEVIATIONS * -float(deviations_db[round(_ONE_DEVIATION_SHARE * (len(deviations_db) - 1))])


def find_peaks(octaves: Floats, near: slice, half_width_s: float, step_s: float, is_slow: bool) -> Peaks:
    """From A-weighted energies by row and octave, without gaps. `near` are the rows in which the window may lie."""
    heard = without_slow(octaves, step_s) if is_slow else octaves
    foreign, own, doubtful = np.zeros((3, len(heard)), bool)
    steepest = _STEEPEST_BEAM * step_s / half_width_s

    def sort_out(found: Mask, energies: Floats) -> None:
        for rows, steepness in _steepness(found, energies, near, step_s):
            is_own = steepness <= steepest
            foreign[rows] |= not is_own
            own[rows] |= is_own
            doubtful[rows] |= is_own and steepness > _SWITCHED

    flutter_db = _flutter_db(heard, near, step_s)
    allowance_db = np.full(len(heard), max(flutter_db - BROAD_PEAK_DB, 0.0))
    # A near, fast vessel is itself a short peak: its top stands over the running median by what a monopole's does.
    allowance_db[near] += 10 * math.log10(1 + (LONGEST_PEAK_S / 2 / half_width_s) ** 2)
    standing_out = short_peaks(heard, step_s, allowance_db)
    brief = standing_out.copy()
    for first, stop in true_runs(standing_out):
        brief[first:stop] = (stop - first) * step_s <= _BRIEF_S or stop <= near.start or first >= near.stop
    # Brief and sudden sounds go first, so that a bang on top of a fan's peak does not take the fan with it.
    sort_out(brief, heard)
    rest = with_gaps_filled(heard, foreign)
    sort_out(_sudden(rest, near, half_width_s, step_s), rest)
    if (longer := standing_out & ~brief & ~foreign).any():
        sort_out(longer, with_gaps_filled(heard, foreign))
    if is_slow:
        foreign = _with_ringing(foreign, octaves, heard, step_s)
    return Peaks(foreign, own & ~foreign, doubtful & ~foreign, flutter_db)


def _with_total(octaves: Floats) -> Floats:
    return np.column_stack([summed(octaves), octaves])


def _step_deviations_db(levels_db: Floats) -> Floats:
    """By column: the standard deviation of the change from one row to the next that flutter alone makes."""
    bends_db = np.sort(abs(np.diff(levels_db, 2, axis=0)), axis=0)
    return np.asarray(bends_db[len(bends_db) // 2] / 0.6745 / math.sqrt(3))


def _sudden(octaves: Floats, near: slice, half_width_s: float, step_s: float) -> Mask:
    """In the whole level, and in the octave whose level steps furthest beyond its own flutter."""
    series = _with_total(octaves[near])
    levels_db, found = to_level(series), np.zeros(len(octaves), bool)
    bends_db = abs(np.diff(levels_db, 2, axis=0)).max(axis=0)
    standing = bends_db / np.maximum(_LEAST_STEP_DB / 2, 6 * _step_deviations_db(levels_db))
    for column in {0, int(standing.argmax())}:
        rows = sudden_rows(levels_db[:, column], step_s, half_width_s) if standing[column] > 1 else found[:0]
        if rows.any() and not rows.all():
            excess_db = levels_db - to_level(with_gaps_filled(series, rows))
            for first, stop in true_runs(excess_db[:, column] > _FOOT_DB):
                found[near][first:stop] |= excess_db[first:stop, 0].max() > _AUDIBLE_DB
    return found


def _steepness(found: Mask, octaves: Floats, near: slice, step_s: float) -> list[tuple[slice, float]]:
    """Each run of rows, and its largest step as a share of its height: in all, or in the octave that it lifts most."""
    if not found.any():
        return []
    series, reach = _with_total(octaves), round(LONGEST_PEAK_S / step_s)
    flutter = 2 * _step_deviations_db(to_level(series[near])) * math.log(10) / 10
    runs = []
    for first, stop in true_runs(found):
        rows = series[max(first - 2, 0) : stop + 2]
        usual = np.sort(series[max(first - reach, 0) : stop + reach], axis=0)
        usual = usual[len(usual) // 3]
        heights = rows.max(axis=0) - usual
        steps = (abs(np.diff(rows, axis=0)) - flutter * np.sqrt(rows[1:] * rows[:-1])).max(axis=0)
        shares = steps / np.maximum(heights, 1e-6 * usual)
        judged = [0, 1 + int(heights[1:].argmax()), 1 + int((heights[1:] ** 2 / usual[1:]).argmax())]
        too_high = heights[0] > _STRONGEST_BEAM * usual[0] and shares[0] > _SWITCHED
        runs.append((slice(first, stop), math.inf if too_high else float(shares[judged].max())))
    return runs


def without_slow(energies: Floats, step_s: float) -> Floats:
    """The mean in each row that leads to these Slow readings at the rows' ends. It has the edges that Slow blurs."""
    kept = math.exp(-step_s / SLOW_S)
    means = (energies - kept * np.concatenate([energies[:1], energies[:-1]])) / (1 - kept)
    return np.asarray(np.maximum(means, energies / 4))


def _with_ringing(foreign: Mask, slow: Floats, means: Floats, step_s: float) -> Mask:
    ringing = foreign.copy()
    for first, stop in true_runs(foreign):
        excess = slow[stop - 1].sum() / means[max(first - 1, 0)].sum() - 1
        ringing[stop : stop + int(math.log(max(excess / _NEGLIGIBLE_RING, 1)) * SLOW_S / step_s)] = True
    return ringing


def without_blows(levels_db: Floats, smooth_db: Floats, beside: Mask, settled: Mask) -> Floats:
    """Blows that follow each other closely pass for flutter. These are the levels without them, if there are many."""
    smooth_db = np.where(settled, levels_db, smooth_db)
    blows = true_runs(beside & (levels_db - smooth_db > BROAD_PEAK_DB))
    return smooth_db if len(blows) >= _FEWEST_BLOWS else levels_db


def jump_db(
    levels_db: Floats,
    smooth_db: Floats,
    windows_from_middle: Floats,
    settled: Mask,
    flutter_db: float,
    half_width_s: float,
    step_s: float,
) -> float | None:
    """A siren or a pump that outlasts a short peak gives itself away by its edges, which a median keeps."""
    changes_db, windows = smooth_db[2:] - smooth_db[:-2], windows_from_middle[1:-1]
    monopole_db = 10 / math.log(10) * 2 * step_s / half_width_s
    least_db = monopole_db + max(_JUMP_DB, flutter_db)
    if not (abs(changes_db[abs(windows) <= 1.5]) > least_db).any():
        return None
    # The flank of a beam is steep too, but the rows on one side or the other lead up to it.
    steps_db = np.pad(np.diff(levels_db), 1) * np.array([[1], [-1]])
    beside_db = np.where(changes_db > 0, *np.maximum(steps_db[:, :-3], steps_db[:, 3:]))
    is_beam = (abs(changes_db) < _BEAM_OVER_MONOPOLE * monopole_db) & (beside_db > abs(changes_db) / 5)
    changes_db = np.where(is_beam | settled[1:-1], 0, changes_db)
    found_db = [*abs(changes_db[abs(windows) <= 0.5])]
    # Beside the window, going toward it, a rise counts unless a fall follows. The louder ship hides some of that fall.
    for side in (-1, 1):
        inward_db = -side * changes_db[(side * windows > 0.5) & (side * windows <= 1.5)][::-side]
        found_db += [*inward_db[(inward_db > least_db) | (inward_db < -_JUMP_DB / 2)][-1:]]
    return float(max(found_db)) if max(found_db, default=0) > least_db else None
