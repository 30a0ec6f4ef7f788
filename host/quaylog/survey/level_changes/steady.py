"""Whether a steady source keeps one level. A fan that stops, a lorry, an open door or a loose plug leaves two."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np

from quaylog.acoustics.decibels import Floats, energy_mean, to_energy, to_level, without_rounding_noise
from quaylog.survey.checks import Check, Condition
from quaylog.survey.disturbances import Disturbance, Mask, find_disturbances
from quaylog.survey.measurement import Measurement
from quaylog.survey.sections import Keep, Survey

LARGEST_CHANGE_DB = 5
_BLOCK_S = 5
# Two distinct levels are this far apart, in decibels and in the standard deviations of each. A swell makes 4.2 of
# those. Levels that are also apart in time need fewer than those that alternate.
_DISTINCT_DB, _ALTERNATING_DEVIATIONS, _LASTING_DEVIATIONS = 2.5, 6, 4.5
_NEGLIGIBLE_DB = 0.5
# The beat of two engines changes between its levels more often.
_MOST_SWITCHES = 4


@dataclass(frozen=True)
class LevelChange:
    """The two levels of a period, each with a moment at which it holds. `gain_db` is the higher less the mean."""

    period: Measurement
    low_db: float
    low_time: datetime
    high_db: float
    high_time: datetime
    gain_db: float

    def check(self, condition: Condition, withholds_pass: bool = False) -> Check:
        label, clock_time = self.period.label, self.period.clock_time
        found = (
            f"{label}: the level is {self.high_db:.0f} dB at {clock_time(self.high_time)}, but {self.low_db:.0f} dB at "
            f"{clock_time(self.low_time)}, so the sound was not steady."
        )
        return (
            Check(condition.id, condition.clause, "warn", found, withholds_pass=withholds_pass)
            .at(self.high_time)
            .at(self.low_time)
            .advise("Check the start and end, exclude any other sound, or measure again.")
            .or_keep(label, "the vessel's own sound varies in this way")
        )


def level_change(
    survey: Survey,
    period: Measurement,
    levels_of: Callable[[Measurement], Floats] | None = None,
    largest_db: float = LARGEST_CHANGE_DB,
) -> LevelChange | None:
    """Short sounds have a check of their own, so this judges the rest, less what the surveyor keeps.

    `levels_of` gives a level for each row; by default it is LAeq.
    """
    if survey.keeps(period.label):
        return None
    rows_db = levels_of(period) if levels_of else period.whole.values("LAeq")
    # A longer one may be all that is left of a level that fell.
    short = [each for each in find_disturbances(period, levels_of) if (each.end - each.start).seconds < _BLOCK_S]
    times_s, levels_db = _seconds(period, rows_db, [*survey.keep, *short])
    if len(levels_db) < 2:
        return None
    found = _between_blocks(levels_db, max(period.log.step_s, 1), largest_db) or _two_levels(levels_db, largest_db)
    if not found:
        return None
    (low_db, low_time), (high_db, high_time) = (
        (level_db, period.start + timedelta(seconds=times_s[row])) for level_db, row in found
    )
    return LevelChange(period, low_db, low_time, high_db, high_time, max(0.0, high_db - energy_mean(levels_db)))


def steady_check(condition: Condition) -> Check:
    return condition.check("pass", "No point has an unexplained, lasting change of level.")


def _seconds(period: Measurement, rows_db: Floats, settled: Sequence[Keep | Disturbance]) -> tuple[Floats, Floats]:
    """The time from the start and the level of each second, or of each longer row, outside the `settled` times."""
    times_s, known = period.whole.seconds_from(period.start), np.isfinite(rows_db) & ~period.excluded
    for each in settled:
        if each.start and each.end:
            first_s, last_s = ((edge - period.start).total_seconds() for edge in (each.start, each.end))
            known &= (times_s + period.log.step_s <= first_s + 1e-6) | (times_s >= last_s - 1e-6)
    seconds, places, counts = np.unique(np.floor(times_s[known] + 1e-6), return_inverse=True, return_counts=True)
    return seconds, to_level(np.bincount(places, to_energy(rows_db[known])) / counts)


def _between_blocks(levels_db: Floats, step_s: float, largest_db: float) -> list[tuple[float, int]] | None:
    """The quietest and the loudest five seconds, each as its level and its middle."""
    count = min(len(levels_db), max(1, int(len(levels_db) * step_s // _BLOCK_S)))
    parts = np.array_split(np.arange(len(levels_db)), count)
    blocks = [(float(np.median(levels_db[rows])), int(rows[len(rows) // 2])) for rows in parts]
    return [min(blocks), max(blocks)] if without_rounding_noise(max(blocks)[0] - min(blocks)[0]) > largest_db else None


def _two_levels(levels_db: Floats, largest_db: float) -> list[tuple[float, int]] | None:
    for high, deviations in _partings(levels_db):
        low_db, high_db = energy_mean(levels_db[~high]), energy_mean(levels_db[high])
        apart_db, switches = without_rounding_noise(high_db - low_db), np.count_nonzero(np.diff(high))
        distinct = apart_db > max(_DISTINCT_DB, deviations * np.std(levels_db - np.where(high, high_db, low_db)))
        beats = apart_db <= largest_db and switches > _MOST_SWITCHES
        # After a fall that lasts, the higher level may be the true one, however early it ended.
        falls = switches == 1 and high[:_BLOCK_S].all()
        usual_db = high_db if falls or high.mean() > 0.5 else low_db
        if distinct and not beats and abs(energy_mean(levels_db) - usual_db) > _NEGLIGIBLE_DB:
            return [(db, int(np.flatnonzero(rows)[rows.sum() // 2])) for db, rows in ((low_db, ~high), (high_db, high))]
    return None


def _partings(levels_db: Floats) -> Iterator[tuple[Mask, float]]:
    """The louder seconds, parted from the rest at a level and then at a time, with the deviations that each needs."""
    about_db, before = levels_db - levels_db.mean(), np.arange(1, len(levels_db))

    def best_cut(ordered_db: Floats) -> int:
        return int(np.argmax(np.cumsum(ordered_db)[:-1] ** 2 / (before * before[::-1])))

    if (high := about_db > np.sort(about_db)[best_cut(np.sort(about_db))]).any():
        yield high, _ALTERNATING_DEVIATIONS
    early = np.arange(len(levels_db)) <= best_cut(about_db)
    if min(early.sum(), (~early).sum()) >= _BLOCK_S:
        yield early if about_db[early].sum() > 0 else ~early, _LASTING_DEVIATIONS
