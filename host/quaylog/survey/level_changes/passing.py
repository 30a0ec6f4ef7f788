"""What a passing vessel cannot do to the level: fall silent, stop at a ceiling, or step to another level."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import timedelta

import numpy as np

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.acoustics.runs import run_edges
from quaylog.survey.checks import Check, Condition
from quaylog.survey.disturbances import LONGEST_ROW_S, sudden_rows
from quaylog.survey.level_changes.lost_sound import flat_top, interruption_checks
from quaylog.survey.level_changes.steps import Step, find_steps
from quaylog.survey.measurement import Measurement
from quaylog.survey.sections import Survey

_CONTEXT = timedelta(seconds=20)
# Shorter rows flutter too much to lie on a line.
_SHORTEST_ROW_S = 0.3
_OWN_SOUND = "the sound was the vessel's own"
_NEGLIGIBLE_DB = 0.5
_CLEAR_OF_BACKGROUND_DB = 6


def passing_checks(
    survey: Survey,
    period: Measurement,
    clause: str,
    half_power_s: float,
    background_db: float | None,
    levels_of: Callable[[Measurement], Floats] = lambda period: period.whole.values("LAeq"),
    *,
    may_clip: bool = True,
) -> Iterator[Check]:
    """The check `signal`. `half_power_s` is the distance over the speed, and `levels_of` gives each row's level."""
    if period.log.step_s > LONGEST_ROW_S or survey.keeps(period.label):
        return
    if interruptions := list(interruption_checks(period, clause, levels_of)):
        yield from interruptions
        return
    condition, label = Condition("signal", clause), period.label
    wide = replace(period, start=period.start - _CONTEXT, end=period.end + _CONTEXT)
    levels_db, times_s = np.where(wide.excluded, np.nan, levels_of(wide)), wide.whole.seconds_from(period.start)
    inside = slice(*np.searchsorted(times_s + period.log.step_s / 2, [0, period.span_s]))
    if not np.isfinite(levels_db[inside]).any():
        return
    if may_clip and (flat := flat_top(levels_db, period.log.step_s, inside)):
        first, last = (wide.whole.table.index[row] for row in (flat.start, flat.stop))
        check = condition.withhold_pass(
            f"{label}: the level stops at a ceiling of {levels_db[flat].max():.1f} dB from {period.clock_time(first)} "
            f"to {period.clock_time(last)}. The meter may have been overloaded."
        )
        yield check.at(first, last).advise("Measure again on a higher range.").or_keep(label, _OWN_SOUND)
    for step in _steps(times_s, levels_db, period.log.step_s, half_power_s, inside):
        time, slack = period.start + timedelta(seconds=step.time_s), timedelta(seconds=2)
        settled = any(each.touches(time - slack, time + slack) for each in survey.keep)
        if not settled and _effect_db(step, times_s[inside], levels_db[inside], background_db) > _NEGLIGIBLE_DB:
            check = condition.withhold_pass(
                f"{label}: the level {'rises' if step.change_db > 0 else 'falls'} at once by {abs(step.change_db):.0f} "
                f"dB at {period.clock_time(time)}, which a passing vessel does not cause. Another sound may have been "
                f"measured, or some of the signal may have been lost."
            )
            yield check.at(time).advise("Exclude the other sound, or measure again.").or_keep(label, _OWN_SOUND)
            return


def _steps(times_s: Floats, levels_db: Floats, step_s: float, half_power_s: float, inside: slice) -> list[Step]:
    """A sudden sound has an edge at either end, and a check of its own."""
    known = np.isfinite(levels_db)
    count = max(1, round(_SHORTEST_ROW_S / step_s))
    whole = len(levels_db) // count * count
    energies = to_energy(np.interp(times_s, times_s[known], levels_db[known]))[:whole].reshape(-1, count).mean(axis=1)
    middles_s = times_s[:whole].reshape(-1, count).mean(axis=1) + step_s / 2
    used = np.asarray(known[:whole].reshape(-1, count).all(axis=1))
    mean = np.nanmean(to_energy(levels_db[inside]))
    steps = find_steps(middles_s[used], energies[used, None], count * step_s, half_power_s, mean / 4)
    if not steps:
        return []
    sudden, jumps_db = sudden_rows(to_level(energies), count * step_s), 2 * np.gradient(to_level(energies))
    for first, stop in run_edges(sudden):
        rows = slice(max(first - 1, 0), stop + 1)
        edges_db = min(jumps_db[rows].max(), -jumps_db[rows].min())
        start_s, end_s = middles_s[rows][[0, -1]]
        steps = [each for each in steps if not (start_s <= each.time_s <= end_s and edges_db > abs(each.change_db) / 2)]
    return steps


def _effect_db(step: Step, times_s: Floats, levels_db: Floats, background_db: float | None) -> float:
    """On the period's energy: whether the quieter side lost signal, or the louder side holds another sound."""
    times_s, levels_db = times_s[np.isfinite(levels_db)], levels_db[np.isfinite(levels_db)]
    energies, gain = to_energy(levels_db), to_energy(abs(step.change_db))
    quieter = (times_s > step.time_s) == (step.change_db < 0)
    if quieter.all() or not quieter.any():
        return 0.0
    low_db = np.median(levels_db[quieter][np.argsort(abs(times_s[quieter] - step.time_s))[:3]])
    if background_db is not None and low_db < background_db + _CLEAR_OF_BACKGROUND_DB:
        return 0.0
    other = to_energy(low_db) * (gain - 1)
    outward = energies[~quieter][:: 1 if step.change_db > 0 else -1]
    added = other * np.logical_and.accumulate(outward > other).sum()
    lost = energies[quieter].sum() * (gain - 1)
    return float(max(to_level(1 + lost / energies.sum()), -to_level(1 - added / energies.sum())))
