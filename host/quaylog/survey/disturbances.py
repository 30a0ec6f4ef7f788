"""Short sounds that are out of character with the rest of a period, such as a bang or a horn.

They are named, never removed: only the surveyor knows whose they were. A passing source, however fast or
directional, rises out of its own flanks. A disturbance stands on edges that its flanks do not lead up to.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import product

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.acoustics.runs import run_edges
from quaylog.acoustics.weightings import SLOW_S
from quaylog.survey.checks import Check, Condition
from quaylog.survey.measurement import Measurement
from quaylog.survey.sections import Survey

Mask = NDArray[np.bool_]

# A ship's long blast lasts 4 to 6 s.
LONGEST_S = 8.0
NEGLIGIBLE_DB = 0.3
_SHORT_WIDTHS_S = (0.1, 0.2, 0.4, 0.7, 1.5)
LONGEST_ROW_S = 2.0
_LEAST_STEP_DB = 2.0
_DEVIATIONS = 5.0
# A source's level is steepest on its shoulders, by about this much over the slope of its flanks.
_SHOULDER = 1.5
_MOST_NAMED = 3
_ONSETS_AT_ONCE = 2000


@dataclass(frozen=True)
class Disturbance:
    """`excess_db` is its height over the sound round it. The others are what it adds to the period's levels."""

    start: datetime
    end: datetime
    excess_db: float
    raises_leq_db: float
    raises_maximum_db: float


def sudden_rows(
    levels_db: Floats, step_s: float, half_power_s: float | None = None, longest_s: float = LONGEST_S
) -> Mask:
    """The rows of a series of levels, without NaN, that hold a disturbance.

    `half_power_s` is the vessel's distance over its speed, where that is known. It allows for a narrow beam.
    """
    from scipy.ndimage import median_filter

    count = len(levels_db)
    found = np.zeros(count, dtype=bool)
    if count < 5 or step_s > longest_s:
        return found
    flank = max(1, round(0.9 / step_s)) | 1
    guards = (0, max(1, round(0.4 / step_s)))
    widths = sorted({max(1, round(width_s / step_s)) for width_s in (*_SHORT_WIDTHS_S, *range(1, int(longest_s) + 1))})
    pad = widths[-1] + max(guards) + 2 * flank + 1
    padded = _reflected(levels_db, pad)
    flanks = median_filter(padded, flank) if flank > 1 else padded
    least_db = np.maximum(_LEAST_STEP_DB, _DEVIATIONS * flutter_db(levels_db, step_s))

    earlier = np.minimum(*(flanks[pad - lead - flank // 2 - 1 :][:count] for lead in guards))
    onsets = np.flatnonzero(levels_db - earlier > least_db / 2)
    # Every shape of a peak is a row, and every onset a column.
    width, lead, lag = np.array(list(product(widths, guards, guards))).T[..., None]
    reach = (lead + lag + flank + 1) / 2
    beam_db = _beam_db(width * step_s / 2, reach * step_s, half_power_s) if half_power_s else 0.0
    for first in range(0, len(onsets), _ONSETS_AT_ONCE):
        rows = onsets[first : first + _ONSETS_AT_ONCE]
        at = rows + pad
        top = np.minimum.accumulate(padded[at + np.arange(widths[-1])[:, None]])[width[:, 0] - 1]
        before, after = at - lead - flank // 2 - 1, at + width + lag + flank // 2
        left, right = flanks[before], flanks[after]
        slope = (left - flanks[before - flank] + right - flanks[after + flank]) / 2 / flank
        own_db = np.maximum(_SHOULDER * np.maximum(slope, 0) * reach, beam_db)
        stands = top - (left + right) / 2 > least_db[rows] + own_db
        shapes, columns = np.nonzero(stands & (top - np.maximum(left, right) > least_db[rows] / 2))
        edges = rows[columns] - lead[shapes, 0], rows[columns] + width[shapes, 0] + lag[shapes, 0]
        for start, stop in zip(*(each.tolist() for each in edges), strict=True):
            found[max(0, start) : stop] = True
    return found


def _reflected(levels_db: Floats, rows: int) -> Floats:
    """As `np.pad` gives, which is slow for the short series of a campaign's passes."""
    if rows >= len(levels_db):
        return np.pad(levels_db, rows, mode="reflect")
    return np.concatenate([levels_db[rows:0:-1], levels_db, levels_db[-2 : -rows - 2 : -1]])


def _beam_db(edge_s: Floats, reach_s: Floats, half_power_s: float) -> Floats:
    """What a source with a beam of 40° loses between the edge of a peak and its flank."""
    beam_s = half_power_s * math.tan(math.radians(20))
    return np.asarray(10 * np.log10((beam_s**2 + (edge_s + reach_s) ** 2) / (beam_s**2 + edge_s**2)))


def flutter_db(levels_db: Floats, step_s: float) -> Floats:
    """The standard deviation of the level from one second to the next, over the minute round each row."""
    from scipy.ndimage import median_filter

    lag = max(1, round(1 / step_s))
    padded = _reflected(levels_db, lag)
    bends = np.abs(levels_db - (padded[: -2 * lag] + padded[2 * lag :]) / 2)
    stride = max(1, lag // 3)
    typical = median_filter(bends[::stride], round(60 / step_s / stride) | 1, mode="mirror")
    # The median of a normal deviation's size is 0.6745 of it, and a bend has 1.5 times a level's variance.
    return np.asarray(np.repeat(typical, stride)[: len(levels_db)] / 0.6745 / math.sqrt(1.5), dtype=np.float64)


def find_disturbances(
    measurement: Measurement,
    levels_of: Callable[[Measurement], Floats] | None = None,
    half_power_s: float | None = None,
    longest_s: float = LONGEST_S,
) -> list[Disturbance]:
    """Those that are not excluded, in time order. `levels_of` gives a level for each row; by default it is LAeq."""
    context = timedelta(seconds=2 * longest_s)
    wide = replace(measurement, start=measurement.start - context, end=measurement.end + context)
    step_s, times = wide.log.step_s, wide.whole.table.index
    levels_db = levels_of(wide) if levels_of else wide.bridged("LAeq")
    known = np.isfinite(levels_db) & ~wide.excluded
    if not known.any():
        return []
    levels_db = interpolated_db(levels_db, ~known)
    sudden = sudden_rows(levels_db, step_s, half_power_s, longest_s)
    # A bang far shorter than a row hardly lifts the row's mean.
    if levels_of is None and step_s >= 0.5 and wide.whole.has("LAFmax") and "LAFmax" not in wide.log.derived:
        fast_db = wide.whole.values("LAFmax")
        sudden |= sudden_rows(interpolated_db(fast_db, ~known | ~np.isfinite(fast_db)), step_s, half_power_s)
    inside = np.isin(times.asi8, measurement.whole.table.index.asi8)
    if sudden.all() or not sudden.any() or not inside.any():
        return []
    calm_db = np.minimum(levels_db, interpolated_db(levels_db, sudden))
    calm, excess_db = to_energy(calm_db), levels_db - calm_db
    calm_maximum = _slow(calm, step_s)[inside].max()
    disturbances = []
    for first, last in run_edges(sudden):
        loud = first + np.flatnonzero(excess_db[first:last] > min(1.0, excess_db[first:last].max() / 3))
        if not loud.size:
            continue
        rows = slice(loud[0], loud[-1] + 1)
        energy = calm.copy()
        energy[rows] = to_energy(levels_db[rows])
        disturbances.append(
            Disturbance(
                times[loud[0]],
                times[loud[-1]] + wide.log.step,
                float(excess_db[rows].max()),
                float(to_level(energy[inside].sum() / calm[inside].sum())),
                float(to_level(_slow(energy, step_s)[inside].max() / calm_maximum)),
            )
        )
    return [each for each in disturbances if max(each.raises_leq_db, each.raises_maximum_db) > 0.001]


def interpolated_db(levels_db: Floats, missing: Mask) -> Floats:
    """With a straight line, in decibels, across the `missing` rows."""
    rows = np.arange(len(levels_db))
    if missing.all():
        return np.zeros(len(levels_db))
    return np.asarray(np.interp(rows, rows[~missing], levels_db[~missing]), dtype=np.float64)


def _slow(energy: Floats, step_s: float) -> Floats:
    """The highest in each row, which is at its start while an earlier sound dies away."""
    from scipy.signal import lfilter

    decay = math.exp(-step_s / SLOW_S)
    at_ends = lfilter([1 - decay], [1, -decay], energy, zi=[decay * energy[0]])[0]
    return np.asarray(np.maximum(at_ends, np.insert(at_ends[:-1], 0, energy[0])), dtype=np.float64)


def disturbance_checks(
    survey: Survey, measurement: Measurement, found: Sequence[Disturbance], clause: str, maximum: bool = False
) -> Iterator[Check]:
    """The check `disturbance`. It warns of those that change the equivalent level or, with `maximum`, the Slow one."""
    condition, label = Condition("disturbance", clause), measurement.label
    unsettled = []
    for each in found:
        keep = next((one for one in survey.keep if one.names(label) or one.touches(each.start, each.end)), None)
        if keep is None:
            unsettled.append(each)
        else:
            yield condition.check(
                "pass", f"{label}: the surveyor keeps a sudden sound. Reason: {keep.reason.rstrip('.')}."
            )

    def effect_db(disturbance: Disturbance) -> float:
        return max(disturbance.raises_leq_db, disturbance.raises_maximum_db if maximum else 0.0)

    together_db = to_level(1 + sum(to_energy(each.raises_leq_db) - 1 for each in unsettled))
    if max([together_db, *map(effect_db, unsettled)]) <= NEGLIGIBLE_DB:
        if len(unsettled) == len(found):
            yield _none_found(survey, measurement, condition, maximum)
        return
    ranked = sorted(unsettled, key=effect_db, reverse=True)
    named = [each for each in ranked[:_MOST_NAMED] if effect_db(each) > NEGLIGIBLE_DB] or ranked[:_MOST_NAMED]
    for each in sorted(named, key=lambda each: each.start):
        raised = "maximum" if effect_db(each) > each.raises_leq_db else "equivalent level"
        check = condition.check(
            "warn",
            f"{label}: a sudden sound at {measurement.clock_time(each.start)} is {each.excess_db:.0f} dB above the "
            f"sound before and after it, and raises the {raised} by {effect_db(each):.1f} dB.",
        )
        yield check.exclude_or_keep(measurement.log.stamp(each.start), measurement.log.stamp(each.end))
    if len(ranked) > len(named) == _MOST_NAMED:
        more = condition.check("warn", f"{label} has {len(ranked)} such sounds in all.")
        yield more.or_keep(label, "they are all the vessel's own")


def _none_found(survey: Survey, measurement: Measurement, condition: Condition, maximum: bool) -> Check:
    """In long rows a bang can set the maximum and leave no other trace."""
    label, step_s = measurement.label, measurement.log.step_s
    if step_s <= LONGEST_ROW_S:
        return condition.check("pass", "No sudden sound was found that changes a result.")
    coarse = f"The logging interval of {step_s:g} s is too long to show a short sound"
    if not maximum or survey.keeps(label):
        return condition.check("pass", f"{coarse}, so this rests on the surveyor's observation.")
    return condition.check("unknown", f"{label}: {coarse.lower()}.").or_keep(label, "no other sound was heard")
