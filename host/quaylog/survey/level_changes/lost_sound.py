"""Sound that was lost without a flag, as from a loose plug or a meter that clips. It makes a vessel seem quieter."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.runs import run_edges
from quaylog.survey.checks import Check, Condition
from quaylog.survey.disturbances import LONGEST_ROW_S
from quaylog.survey.measurement import Measurement

_DROPOUT_DB = 10
_EDGE_S = 0.5
# A level that falls within this time of a sharp rise is the end of a horn's blast.
_BLAST_S = 25
_FLAT_DB = (0.1, 0.3)
_LEAST_FLAT_ROWS, _LEAST_FLAT_S = 5, 1.5
# Half as far again from its middle, a round top has fallen 2.3 times as far as at the edge of its flat part, and that
# of two sources together 5 times.
_CORNER = 7
# A level that has fallen further within a row was switched, and did not lead up to a top.
_STEEPEST_FLANK_DB = 6
_CHECK_THE_CABLE = "Check the cable, and measure again."


def dropout_checks(period: Measurement, rows_db: Floats, background_db: float, clause: str) -> Iterator[Check]:
    """`rows_db` has a broadband level for each row that is kept. No ship falls silent within its data window."""
    if np.isnan(rows_db).all():
        return
    # Above the median, for a period that is half lost; below what a long blast of the horn would raise.
    low = rows_db < np.fmax(np.nanpercentile(rows_db, 60), background_db) - _DROPOUT_DB
    if low.any():
        first = period.kept.table.index[int(low.argmax())]
        found = (
            f"{period.label}: from {period.clock_time(first)}, the level is more than {_DROPOUT_DB} dB below the rest "
            f"of the period or the background for {low.sum() * period.log.step_s:g} s. Sound may have been lost."
        )
        yield Condition("signal", clause).withhold_pass(found).at(first).advise(_CHECK_THE_CABLE)


def interruption_checks(
    period: Measurement, clause: str, levels_of: Callable[[Measurement], Floats]
) -> Iterator[Check]:
    """A passing vessel does not fall silent at once and then resume. The lost stretch may have held its maximum."""
    step_s, context = period.log.step_s, timedelta(seconds=_BLAST_S)
    # Twice the context, so that the rise of a blast is seen wherever its end is.
    wide = replace(period, start=period.start - 2 * context, end=period.end + context)
    levels_db, times = levels_of(wide), wide.whole.table.index
    # An edge may lie within a row, and so be shared between two steps.
    lag = max(2, round(_EDGE_S / step_s))
    steps_db = levels_db[lag:] - levels_db[:-lag]
    for row in np.flatnonzero(steps_db < -_DROPOUT_DB):
        after_blast = (steps_db[max(0, row - round(_BLAST_S / step_s)) : row] > _DROPOUT_DB / 2).any()
        resumes = row + np.flatnonzero(steps_db[row:] > _DROPOUT_DB)
        if after_blast or not resumes.size or wide.excluded[row + lag : max(row + lag, resumes[0]) + 1].all():
            continue
        if period.start - context <= times[row] < period.end and times[resumes[0] + lag] > period.start:
            first, last = (times[each + lag] for each in (row, resumes[0]))
            drop_db = -np.nanmin(steps_db[row : row + lag])
            found = (
                f"{period.label}: the level drops at once by {drop_db:.0f} dB at {period.clock_time(first)}, and "
                f"comes back at {period.clock_time(last)}. Sound may have been lost."
            )
            yield Condition("signal", clause).withhold_pass(found).at(first, last).advise(_CHECK_THE_CABLE)
            return


def flat_top(levels_db: Floats, step_s: float, within: slice = slice(None)) -> slice | None:
    """The rows in which a passage's level is cut off: it is flat at its highest `within` these, between sharp corners.

    A row of sources makes a flat top too, but with round shoulders.
    """
    known_db = np.nan_to_num(levels_db, nan=-np.inf)
    searched = np.zeros(len(levels_db), dtype=bool)
    searched[within] = True
    if step_s > LONGEST_ROW_S or not np.isfinite(top_db := known_db[searched].max(initial=-np.inf)):
        return None
    for flat_db in _FLAT_DB:
        flat = abs(known_db - top_db) <= flat_db + 0.001
        for first, stop in run_edges(flat):
            out = max(1, round((stop - first) / 4))
            if stop - first < max(_LEAST_FLAT_ROWS, _LEAST_FLAT_S / step_s) or not searched[first:stop].any():
                continue
            # A fluttering top can stay within the wider band by chance, but not for long.
            if flat_db > _FLAT_DB[0] and stop - first < 2 * _LEAST_FLAT_ROWS:
                continue
            if first < out or stop + out > len(levels_db):
                continue
            beside_db = top_db - levels_db[[first - 1, stop]]
            further_db = top_db - levels_db[[first - out, stop + out - 1]]
            if beside_db.max() < _STEEPEST_FLANK_DB and further_db.mean() > _CORNER * flat_db and further_db.min() > 0:
                return slice(int(first), int(stop))
    return None
