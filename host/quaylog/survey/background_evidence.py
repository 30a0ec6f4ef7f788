"""A stated background, tested against its age and against what the log shows round the measurement."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np

from quaylog.acoustics.decibels import Floats, energy_difference, energy_mean, to_energy, to_level
from quaylog.history import Flag
from quaylog.survey.checks import Check, Condition
from quaylog.survey.measurement import Measurement

# No standard sets a time. A background from another tide or shift needs the log's support; one from another day is
# no measurement of this day's.
_UNSUPPORTED_AGE = timedelta(hours=2)
_OLDEST = timedelta(hours=12)
_REACH = timedelta(minutes=3)
_BLOCK_S = 10
# A vessel that moves away loses 3 dB in a minute until it is over two minutes off, so a level minute is not its sound.
_STEADY_S = 60
_SAME_DB = 3
# Further below a reading than this, a background adds under 0.5 dB to it.
_HARMLESS_MARGIN_DB = 10
_NOT_AMBIENT = Flag.CALIBRATING | Flag.DEAD_MICROPHONE | Flag.SETTLING


def background_evidence_checks(
    measurement: Measurement,
    backgrounds: Sequence[Measurement],
    clause: str,
    *,
    least_margin_db: float,
    passing: bool,
    subtracted: bool = False,
    others: Sequence[Measurement] = (),
    negligible_db: float = 0.0,
) -> Iterator[Check]:
    """`backgrounds` are those used for this measurement, and `others` the survey's other passes or runs.

    Only round a vessel that is `passing` can the log show a louder background: one that lies still sounds there too.
    A quieter one matters only where the background is `subtracted`. A louder one that leaves the margin, and adds
    no more than `negligible_db` to the result, is passed: a gust or the vessel's own distant sound adds that much.
    """
    condition, label = Condition("background_current", clause), measurement.label
    if not backgrounds:
        yield condition.check("unknown", "No background measurement is given.").advise("Add a [[background]].")
        return
    supported = False
    if all(each.whole.has("LAeq") for each in (measurement, *backgrounds)):
        level_db, stated_db = measurement.leq(), float(energy_mean([each.leq() for each in backgrounds]))
        near_db = residual_near(measurement, others)
        shown = (
            f"{label}: the log shows a background of {near_db or 0:.1f} dB around this period, but the measured "
            f"background is {stated_db:.1f} dB"
        )
        supported = near_db is not None and near_db <= stated_db + _SAME_DB
        if near_db is not None and passing and not supported and level_db - near_db < _HARMLESS_MARGIN_DB:
            margin = f"{shown}. The LAeq of the period is {level_db - near_db:.1f} dB above the background in the log"
            if level_db - near_db < least_margin_db:
                yield condition.check("fail", f"{margin}; {least_margin_db:g} dB is required.")
            else:
                added_db = float(energy_difference(level_db, stated_db) - energy_difference(level_db, near_db))
                if added_db > negligible_db:
                    yield condition.check("warn", f"{margin}, so the result may be {added_db:.1f} dB too high.")
        elif near_db is not None and subtracted and level_db - stated_db < _HARMLESS_MARGIN_DB:
            # A gusty background is quieter in its lulls than on average, so lulls are compared with lulls.
            lulls_db = [_lull_db(_blocks_db(each, each.start, each.end)) for each in backgrounds]
            if near_db < max(filter(None, lulls_db), default=stated_db) - _SAME_DB and near_db < stated_db - _SAME_DB:
                yield condition.withhold_pass(f"{shown}, so too much may have been subtracted.")
    ages = {each: max(each.start - measurement.end, measurement.start - each.end) for each in backgrounds}
    nearest, furthest = min(ages, key=ages.__getitem__), max(ages, key=ages.__getitem__)
    if ages[furthest] > _OLDEST:
        yield condition.check("warn", f"{_away(furthest, ages[furthest], label)}.").advise(
            "Measure the background on the same day."
        )
    elif ages[nearest] > _UNSUPPORTED_AGE and not supported:
        yield condition.check(
            "warn", f"{_away(nearest, ages[nearest], label)}, and the log does not confirm its level."
        )
    else:
        yield condition.check(
            "pass", "The background was measured in the same session, and the log does not contradict it."
        )


def residual_near(measurement: Measurement, others: Sequence[Measurement] = ()) -> float | None:
    """The steady LAeq to which the log falls within three minutes of a period; None if it does not settle there."""
    start, end = measurement.start, measurement.end
    apart = [each for each in others if each is not measurement and not each.overlaps(measurement)]
    outside_db = np.concatenate(
        [_blocks_db(measurement, start - _REACH, start, apart), _blocks_db(measurement, end, end + _REACH, apart)]
    )
    blocks_db = np.concatenate([outside_db, _blocks_db(measurement, start, end)])
    if not len(outside_db):
        return None
    ceiling_db, block_s = blocks_db.min() + _SAME_DB, max(_BLOCK_S, measurement.log.step_s)
    steady_s, outside_s = (int((each <= ceiling_db).sum()) * block_s for each in (blocks_db, outside_db))
    return _lull_db(blocks_db) if steady_s >= _STEADY_S and outside_s >= _STEADY_S / 2 else None


def _lull_db(blocks_db: Floats) -> float | None:
    return float(energy_mean(blocks_db[blocks_db <= blocks_db.min() + _SAME_DB])) if len(blocks_db) else None


def _blocks_db(measurement: Measurement, start: datetime, end: datetime, without: Sequence[Measurement] = ()) -> Floats:
    """The LAeq of each ten seconds that the measurement's log holds whole between two times."""
    rows = replace(measurement, start=start, end=end).kept
    levels_db, times_s = rows.values("LAeq"), rows.seconds_from(start)
    usable = ~np.isnan(levels_db) & ((rows.table["flags"].to_numpy() & _NOT_AMBIENT.value) == 0)
    for each in without:
        usable &= (times_s < (each.start - start).total_seconds()) | (times_s >= (each.end - start).total_seconds())
    block_s = max(_BLOCK_S, rows.step_s)
    places = ((times_s[usable] + rows.step_s / 2) // block_s).astype(np.intp).clip(0)
    counts, energies = np.bincount(places), np.bincount(places, to_energy(levels_db[usable]))
    whole = counts * rows.step_s >= 0.8 * block_s
    return np.asarray(to_level(energies[whole] / counts[whole]), dtype=np.float64)


def _away(background: Measurement, age: timedelta, label: str) -> str:
    hours = age / timedelta(hours=1)
    time = f"{hours:.1f} hours" if hours < 48 else f"{hours / 24:.0f} days"
    return f"{label}: {background.label} was measured {time} away from this period"
