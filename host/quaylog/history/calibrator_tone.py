"""A calibrator's tone is no sound of the place, so it is taken out before levels are totalled."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.runs import true_runs
from quaylog.acoustics.weightings import SLOW_S
from quaylog.history.levels import LevelHistory
from quaylog.history.metadata import Flag
from quaylog_firmware.meter.calibrator import QUIETEST_TONE_DB

Mask = NDArray[np.bool_]

# The logger flags only the check itself. The tone is the same sound for as long as it stays this near the check's.
_SAME_TONE_DB = 1.0
# Fitting the calibrator and taking it off are loud too.
_HANDLING_S = 2.0
_SLOW_DECAY_DB_S = 10 * np.log10(np.e) / SLOW_S
# Slow rings on until the tone's decay is this far below the sound that follows.
_FADED_DB = 16
_LONGEST_DECAY_S = 30.0
# Slow that is this far above the highest Fast of its row holds an earlier sound.
_RINGING_DB = 1.0
# How far into its neighbours a chunk looks for a check.
_CONTEXT_S = 600


def without_calibrator_tones(chunks: Iterable[LevelHistory]) -> Iterator[LevelHistory]:
    """The same rows, with no levels in those of `calibrator_rows`, which are all flagged as calibrating.

    A tone may reach from one chunk into the next.
    """
    return (_emptied(chunk, rows) for chunk, rows in with_calibrator_rows(chunks))


def calibrator_rows(history: LevelHistory) -> Mask:
    """The rows that are flagged as calibrating, the same tone before and after them, and the decay of Slow from it."""
    return _tone_rows(_trace(history), history.step_s) | _ringing_rows(history)


def with_calibrator_rows(chunks: Iterable[LevelHistory]) -> Iterator[tuple[LevelHistory, Mask]]:
    held, before = None, np.empty((0, 3))
    for chunk, trace in ((chunk, _trace(chunk)) for chunk in chunks):
        if held is not None:
            count = round(_CONTEXT_S / held[0].step_s)
            yield held[0], _rows_between(before, *held, trace[:count])
            before = np.concatenate([before, held[1][-count:]])[-count:]
        held = chunk, trace
    if held is not None:
        yield held[0], _rows_between(before, *held, np.empty((0, 3)))


def _rows_between(before: Floats, chunk: LevelHistory, own: Floats, after: Floats) -> Mask:
    rows = _tone_rows(np.concatenate([before, own, after]), chunk.step_s)
    return rows[len(before) : len(before) + len(chunk)] | _ringing_rows(chunk)


def _trace(history: LevelHistory) -> Floats:
    """For each row: its time in seconds, its level, and 1 if it is flagged."""
    table = history.table
    column = next((name for name in ("LAeq", "LZeq", "LCeq", "LAF", "LAS") if name in table), table.columns[0])
    flagged = (table["flags"].to_numpy() & Flag.CALIBRATING.value) != 0
    return np.column_stack([table.index.asi8 / 1e9, table[column].to_numpy(), flagged])


def _tone_rows(trace: Floats, step_s: float) -> Mask:
    times_s, levels_db, rows = trace[:, 0], trace[:, 1], trace[:, 2] > 0
    for first, stop in true_runs(rows):
        # The check ends on the tone. A-weighting takes 8.6 dB from a tone of 250 Hz.
        tone_db = np.median(levels_db[max(first, stop - max(1, round(3 / step_s))) : stop])
        if not tone_db >= QUIETEST_TONE_DB - 8.6:
            continue
        other = np.flatnonzero(~(abs(levels_db - tone_db) <= _SAME_TONE_DB))
        joined = np.flatnonzero(np.diff(times_s) > 1.5 * step_s)
        began = max(other[other < first].max(initial=-1), joined[joined < first].max(initial=-1)) + 1
        ended = min(other[other >= stop].min(initial=len(rows)), joined[joined >= stop - 1].min(initial=len(rows)) + 1)
        off_s = times_s[ended - 1] + step_s
        decay_s = _decay_s(tone_db, times_s[ended:] - off_s, levels_db[ended:], step_s)
        rows |= (times_s + step_s > times_s[began] - _HANDLING_S) & (times_s < off_s + decay_s)
    return rows


def _ringing_rows(history: LevelHistory) -> Mask:
    """A log that starts just after a check has no row of the tone, but its Slow still rings from it."""
    rows = np.zeros(len(history), bool)
    if not (history.calibrations and all(name in history.table for name in ("LAeq", "LASmax", "LAFmax"))):
        return rows
    times_s = history.table.index.asi8 / 1e9
    starts = np.flatnonzero(np.diff(times_s, prepend=-np.inf) > 1.5 * history.step_s)
    for first in starts:
        ages_s = (times_s[first] - check.time.timestamp() for check in history.calibrations)
        slow_db, fast_db = (history.table[name].iloc[first] for name in ("LASmax", "LAFmax"))
        if slow_db > fast_db + _RINGING_DB and any(0 <= age_s <= _LONGEST_DECAY_S for age_s in ages_s):
            since_s = times_s[first:] - times_s[first]
            rows[first:] |= since_s < _decay_s(slow_db, since_s, history.values("LAeq")[first:], history.step_s)
    return rows


def _decay_s(from_db: float, since_s: Floats, levels_db: Floats, step_s: float) -> float:
    """How long Slow takes to fall from a level to well below the `levels_db` that follow."""
    following_db = levels_db[: np.searchsorted(since_s, max(_LONGEST_DECAY_S, 2 * step_s))]
    fall_db = from_db - np.fmin.reduce(following_db, initial=from_db) + _FADED_DB
    return float(min(_HANDLING_S + fall_db / _SLOW_DECAY_DB_S, _LONGEST_DECAY_S))


def _emptied(history: LevelHistory, rows: Mask) -> LevelHistory:
    if not rows.any():
        return history
    table = history.table.copy()
    table.loc[rows, table.columns != "flags"] = np.nan
    table["flags"] |= rows * np.uint16(Flag.CALIBRATING)
    trace = None if history.laf_trace is None else np.where(rows[:, np.newaxis], np.float32("nan"), history.laf_trace)
    return replace(history, table=table, laf_trace=trace)
