"""The period of a pass-by (10.1.1): finding it near a time, and checking that it covers the highest 10 dB."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.decibels import (
    Floats,
    energy_difference,
    energy_mean,
    to_energy,
    to_level,
    without_rounding_noise,
)
from quaylog.survey.checks import Check, Condition, beside_limit
from quaylog.survey.hull_passage import (
    FARTHEST_REACH,
    LOOSENESS_S,
    SMOOTHING_S,
    HullPassage,
    quietest_between,
    smoothed_db,
)
from quaylog.survey.measurement import Measurement

COVERED_DB = 10
# A period ends 25 dB down, which leaves out 0.2 dB of a point source's exposure, or where the vessel is no louder
# than the background. Where it is 10 dB down and the level rises again by 3 dB, another source has begun.
_DEEPEST_DB = 25
_ANOTHER_SOURCE_DB = 3
_NARROWING_STEP_DB = 0.5
_STRONGEST_GUST_DB = 6


def search_period(near: Measurement, noted: Sequence[datetime], taken: Sequence[Measurement]) -> Measurement:
    """Where the passage at the start of `near` may lie: short of the periods `taken`, and of the other `noted` ones."""
    time = near.start
    fences = [edge for period in taken for edge in (period.start, period.end)]
    before, after = [each for each in noted if each < time], [each for each in noted if each > time]
    for start, end in [(max(before, default=time), time), (time, min(after, default=time))]:
        if timedelta(0) < end - start < 3 * FARTHEST_REACH:
            fences.append(quietest_between(replace(near, start=start, end=end)))
    earliest = max([time - FARTHEST_REACH, *(fence for fence in fences if fence < time)])
    return replace(near, start=earliest, end=min([time + FARTHEST_REACH, *(each for each in fences if each > time)]))


def widest_period(passage: HullPassage) -> Measurement:
    """From where the vessel is first heard until it fades. It never splits a row."""
    if not passage.own:
        looseness = timedelta(seconds=LOOSENESS_S)
        return replace(passage.search, start=passage.noted - looseness, end=passage.noted + looseness)
    return passage.between(*_rows_above(passage, _floor_db(passage)))


def choose_period(passage: HullPassage, shortfall_db: Callable[[Measurement], float]) -> Measurement:
    """The longest permitted period that keeps its margin over the background, or else the one nearest to doing so."""
    widest = widest_period(passage)
    if not passage.own or not shortfall_db(widest):
        return widest
    best, least_db = widest, shortfall_db(widest)
    for period in _narrower_periods(passage):
        if not covers_highest_db(period, passage.background_db):
            break
        if (short_db := shortfall_db(period)) < least_db:
            best, least_db = period, short_db
        if not least_db:
            break
    return best


def _narrower_periods(passage: HullPassage) -> Iterator[Measurement]:
    # The highest 10 dB count from the level as measured, even where a narrow beam is as sudden as a bang.
    near = abs(passage.search.whole.seconds_from(passage.loudest.time)) <= SMOOTHING_S
    top_db = np.fmax.reduce(passage.levels_db[near], initial=passage.loudest.level_db)
    floors_db = np.arange(_floor_db(passage), top_db - COVERED_DB / 2, _NARROWING_STEP_DB)
    spans = dict.fromkeys(_rows_above(passage, float(floor_db)) for floor_db in floors_db)
    return (passage.between(*rows) for rows in spans)


def _floor_db(passage: HullPassage) -> float:
    peak_db, background_db = passage.loudest.level_db, passage.background_db
    if background_db is None:
        return peak_db - _DEEPEST_DB
    # More than must be covered, so that the check does not turn on the noise in one row.
    covered_db = float(to_level(to_energy(peak_db - COVERED_DB - 2) + to_energy(background_db)))
    return max(peak_db - _DEEPEST_DB, min(background_db + 3, covered_db))


def _rows_above(passage: HullPassage, floor_db: float) -> tuple[int, int]:
    """From before the first of the vessel's maxima above a level until after the last."""
    top, levels_db, faulty = passage.loudest, passage.levels_db, passage.faulty
    covered_db = top.level_db - COVERED_DB - 1
    rows = [
        each.row
        for each in passage.own
        if each is top
        or each.level_db > max(floor_db, covered_db)
        or (each.level_db > floor_db and not faulty[min(each.row, top.row) : max(each.row, top.row)].any())
    ]
    first, last = rows[0], rows[-1]
    return (
        first - _extent(levels_db[first::-1], faulty[first::-1], floor_db, covered_db),
        last + _extent(levels_db[last:], faulty[last:], floor_db, covered_db),
    )


def _extent(outward_db: Floats, faulty: NDArray[np.bool_], floor_db: float, covered_db: float) -> int:
    """The number of rows from a maximum to the end of the period."""
    lowest = np.fmin.accumulate(outward_db)
    risen = (outward_db > lowest + _ANOTHER_SOURCE_DB) | np.append(faulty[1:], False)
    stops = np.flatnonzero((outward_db <= floor_db) | (risen & (lowest < covered_db)))
    reached_db = outward_db[: stops[0] + 1 if stops.size else None]
    return 0 if np.isnan(reached_db).all() else int(np.nanargmin(reached_db))


def _smoothed(measurement: Measurement) -> Floats:
    return smoothed_db(measurement.bridged("LAeq"), measurement.log.step_s)


def _level_at(measurement: Measurement, edge: datetime, inside_db: float) -> float:
    """The seconds just inside a period lie up its flank, so those just outside count too, unless they are louder."""
    half = timedelta(seconds=SMOOTHING_S / 2)
    if measurement.log.step > half:
        return inside_db
    across_db = replace(measurement, start=edge - half, end=edge + half).whole.values("LAeq")
    return float(np.fmin(inside_db, energy_mean(across_db))) if len(across_db) else inside_db


def covers_highest_db(measurement: Measurement, background_db: float | None) -> bool:
    return coverage_check(measurement, measurement.maximum("LASmax"), background_db).status == "pass"


def coverage_check(
    measurement: Measurement, slow_maximum_db: float, background_db: float | None, gusts_db: float | None = None
) -> Check:
    """The note to 10.1.1. At the ends, what counts is the excess over `gusts_db`, the background's LASmax."""
    levels = _smoothed(measurement)
    edge_db = max(
        _level_at(measurement, measurement.start, levels[0]), _level_at(measurement, measurement.end, levels[-1])
    )
    condition = Condition("window", "10.1.1")
    # A row of a minute can hold the maximum at its very edge, and still average 10 dB below it.
    if measurement.log.step_s > SMOOTHING_S and measurement.loudest_row("LASmax") in (0, len(levels) - 1):
        found = f"{measurement.label}: the maximum lies in the first or last {measurement.log.step_s:g} s of the period"
        message = f"{found}, so the period may miss part of the highest {COVERED_DB} dB."
        return condition.check("fail", message).advise("Widen the period.")
    own_db = edge_db
    if background_db is not None:
        gusts_db = float(np.clip(gusts_db or 0, background_db, background_db + _STRONGEST_GUST_DB))
        if edge_db <= max(background_db + 3, gusts_db):
            return condition.check("pass", f"{measurement.label}: the period begins and ends in the background.")
        own_db = float(energy_difference(edge_db, gusts_db))
    down_db = without_rounding_noise(slow_maximum_db - own_db)
    if down_db >= COVERED_DB:
        return condition.check("pass", f"{measurement.label} covers the highest {COVERED_DB} dB of the passage.")
    shown = beside_limit(down_db, COVERED_DB, 1)
    found = f"{measurement.label}: the period begins or ends only {shown} dB below the maximum"
    message = f"{found}, so it misses part of the highest {COVERED_DB} dB."
    return condition.check("fail", message).advise("Widen the period.")


def closest_check(measurement: Measurement, cpa_time: datetime | None) -> Check | None:
    """A period found round a louder neighbour has its 10 dB and its margin, like the vessel's own.

    A time that is merely rough lies on the flank or in the background, and is no louder than the period's edge.
    """
    if cpa_time is None or measurement.start <= cpa_time <= measurement.end:
        return None
    half = max(timedelta(seconds=SMOOTHING_S), measurement.log.step) / 2
    stated_db = replace(measurement, start=cpa_time - half, end=cpa_time + half).leq()
    edge_db = _smoothed(measurement)[0 if cpa_time < measurement.start else -1]
    if not stated_db > edge_db + _ANOTHER_SOURCE_DB:
        return None
    found = f"{measurement.label}: the period leaves out the sound at {measurement.clock_time(cpa_time)}"
    message = f"{found}, when the vessel was closest. It may cover a louder neighbour instead."
    check = Condition("window", "10.1.1").check("fail", message)
    return check.advise("Give the pass a start and an end, or exclude the other sound.")
