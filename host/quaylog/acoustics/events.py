"""Sounds that rise and fall again in a level history: events as long as a vessel's pass, and short peaks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import grey_opening, median_filter, uniform_filter1d

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.acoustics.runs import true_runs

Mask = NDArray[np.bool_]

LONGEST_PEAK_S = 10
BROAD_PEAK_DB = 3.0
QUIET_REACH_S = 600

_EVENT_RISE_DB, _EVENT_DIP_DB = 7.0, 4.0
_EVENT_MEDIAN_S, _EVENT_MEAN_S = 15, 5
_EVENT_EDGE_DB = 10
_QUIET_PERCENTILE, _QUIET_RANGE_DB = 10, 4
_OCTAVE_PEAK_DB, _PEAK_FOOT_DB = 4.0, 1.0


@dataclass(frozen=True, slots=True)
class Event:
    """Times are on the scale of those given. `level_db` is the top of the smoothed level, free of short peaks."""

    start_s: float
    time_s: float
    end_s: float
    half_width_s: float
    """The time in which it falls by 3 dB, on its steeper side."""
    level_db: float
    background_db: float
    exposure_db: float
    """Of everything that was heard from its start to its end."""


def running_median(levels_db: Floats, width_s: float, step_s: float) -> Floats:
    """Of each column, if there are several. They are laid end to end, since one long series is quickest."""
    half = int(width_s / step_s / 2)
    padded = levels_db.take(np.arange(-half, len(levels_db) + half), axis=0, mode="clip").T
    medians = median_filter(padded.ravel(), 2 * half + 1).reshape(padded.shape).T
    return np.asarray(medians[half : half + len(levels_db)])


def with_gaps_filled(energies: Floats, unknown: Mask) -> Floats:
    """Rows by bands, with the unknown rows filled from their neighbours. At least one row must be known."""
    filled, rows, known = energies.copy(), np.flatnonzero(unknown), np.flatnonzero(~unknown)
    if len(rows):
        places = np.searchsorted(known, rows)
        before, after = known[np.maximum(places - 1, 0)], known[np.minimum(places, len(known) - 1)]
        shares = ((rows - before) / np.maximum(after - before, 1)).clip(0, 1)[:, None]
        filled[rows] = (1 - shares) * energies[before] + shares * energies[after]
    return filled


def quiet_rows(smooth_db: Floats) -> Mask:
    """Those in which a smoothed level is near its lowest."""
    # `np.percentile` takes ten times as long.
    below, share = divmod(_QUIET_PERCENTILE / 100 * (len(smooth_db) - 1), 1)
    pair_db = np.sort(smooth_db)[int(below) : int(below) + 2]
    return np.asarray(smooth_db <= pair_db[0] + share * (pair_db[-1] - pair_db[0]) + _QUIET_RANGE_DB)


def short_peaks(octaves: Floats, step_s: float, allowance_db: Floats) -> Mask:
    """The rows of peaks, from A-weighted energies by row and octave.

    A peak lifts the whole level over its running median by more than a passing source can, which is `allowance_db`;
    or it lifts one octave out of the others, as a gull or a horn does and a change of distance does not.
    """
    levels_db, half = to_level(np.column_stack([octaves.sum(axis=1), octaves])), int(LONGEST_PEAK_S / step_s)
    peaks = np.zeros(len(octaves), bool)
    # Several peaks in a row lift the median, so the second round takes it without those of the first.
    for _ in range(2):
        usual_db = with_gaps_filled(levels_db, peaks)
        whole_db = levels_db[:, 0] - running_median(usual_db[:, 0], 2 * LONGEST_PEAK_S, step_s)
        # Few rows stand out at all, and only they need the median of each octave.
        rows = np.flatnonzero(whole_db > _PEAK_FOOT_DB)
        spans_db = usual_db[:, 1:].T.take(rows[:, None] + np.arange(-half, half + 1), axis=1, mode="clip")
        octaves_db = np.sort(levels_db[rows, 1:] - np.sort(spans_db)[..., half].T)
        common_db, coloured = octaves_db[:, octaves.shape[1] // 2], np.zeros(len(octaves), bool)
        coloured[rows] = whole_db[rows] - common_db > _PEAK_FOOT_DB
        coloured[rows] &= octaves_db[:, -1] - common_db > _OCTAVE_PEAK_DB
        broad_db = whole_db - allowance_db
        peaks, tops = np.zeros(len(octaves), bool), coloured | (broad_db > BROAD_PEAK_DB)
        for first, stop in true_runs(coloured | (broad_db > _PEAK_FOOT_DB)):
            peaks[first:stop] = True in tops[first:stop].tolist()
        if not peaks.any():
            break
    return peaks


def find_events(times_s: Floats, levels_db: Floats, step_s: float) -> list[Event]:
    """From evenly spaced levels, NaN where there are none, and the middle of each row."""
    unknown = np.isnan(levels_db)
    if unknown.all():
        return []
    levels_db = with_gaps_filled(levels_db[:, None], unknown)[:, 0]
    smooth_db = _without_peaks(levels_db, step_s)
    reach = max(round(QUIET_REACH_S / step_s), 1)
    # Of two equal tops, both would be taken for the higher.
    tops = prominent_tops(smooth_db + 1e-9 * np.arange(len(smooth_db)), _EVENT_DIP_DB, reach)
    events = []
    for place, top in enumerate(tops.tolist()):
        around = slice(max(top - reach, 0), top + reach + 1)
        if unknown[top] or smooth_db[top] - smooth_db[around].min() < _EVENT_RISE_DB:
            continue
        known_db = smooth_db[around][~unknown[around]]
        background_db = float(to_level(to_energy(known_db[quiet_rows(known_db)]).mean()))
        if smooth_db[top] - background_db < _EVENT_RISE_DB:
            continue
        before = smooth_db[max(around.start, tops[place - 1] if place else 0) : top + 1][::-1]
        after = smooth_db[top : min(around.stop, tops[place + 1] if place + 1 < len(tops) else around.stop)]
        edge_db = max(smooth_db[top] - _EVENT_EDGE_DB, background_db + BROAD_PEAK_DB)
        first, last = top - _rows_down_to(before, edge_db), top + _rows_down_to(after, edge_db)
        half_db = smooth_db[top] - 3
        rise, fall = _rows_down_to(before, half_db), _rows_down_to(after, half_db)
        crest_db = smooth_db[top] - 1
        middle = top + (_rows_down_to(after, crest_db) - _rows_down_to(before, crest_db)) // 2
        exposure_db = to_level(to_energy(levels_db[first : last + 1]).sum() * step_s)
        figures = (times_s[first], times_s[middle], times_s[last], max(min(rise, fall), 1) * step_s, smooth_db[top])
        events.append(Event(*map(float, (*figures, background_db, exposure_db))))
    return events


def prominent_tops(levels_db: Floats, dip_db: float, reach: int) -> NDArray[np.intp]:
    """The rows from which the level dips this far on both sides, within `reach` rows and before it rises over them.

    No two levels in a row may be equal. Importing `scipy.signal` for this would take as long as a week's passes.
    """
    tops = np.flatnonzero((levels_db[1:-1] > levels_db[:-2]) & (levels_db[1:-1] > levels_db[2:])) + 1
    # Most tops have a higher one close by, so a short look leaves few for the long one.
    for rows in (reach // 32, reach // 8, reach):
        for side in (-1, 1) if rows else ():
            beside = np.clip(tops[:, None] + side * np.arange(1, rows + 1), 0, len(levels_db) - 1)
            falls_db = levels_db[tops, None] - levels_db[beside]
            first = ((falls_db < 0) | (falls_db >= dip_db)).argmax(axis=1)
            tops = tops[falls_db[np.arange(len(tops)), first] >= (dip_db if rows == reach else 0)]
    return tops


def _without_peaks(levels_db: Floats, step_s: float) -> Floats:
    """A flock of gulls can fill most of a median's span, so it is held down to the level between their cries."""
    between_db = grey_opening(levels_db, int(LONGEST_PEAK_S / step_s) + 1, mode="nearest")
    usual_db = np.minimum(running_median(levels_db, _EVENT_MEDIAN_S, step_s), between_db + _PEAK_FOOT_DB)
    return np.asarray(uniform_filter1d(usual_db, max(int(_EVENT_MEAN_S / step_s), 1)))


def _rows_down_to(slope_db: Floats, level_db: float) -> int:
    """Or to the bottom of the slope, if that is higher."""
    return int(np.argmax(slope_db <= max(level_db, slope_db.min())))
