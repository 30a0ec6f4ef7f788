"""Runs, sides and hydrophones that should agree, and sounds within a run that are not the ship's."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from quaylog.acoustics.decibels import Floats, energy_mean, energy_sum, to_energy, to_level
from quaylog.methods.korean_register.background import Mask, band_ranges
from quaylog.methods.korean_register.runs import SIDES
from quaylog.methods.korean_register.urn.geometry import PARTS
from quaylog.methods.korean_register.urn.hydrophone_bands import hydrophone_band_checks
from quaylog.methods.korean_register.urn.levels import ModeLevels, RunLevels
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.survey.checks import Check, Condition
from quaylog.survey.disturbances import NEGLIGIBLE_DB, Disturbance, disturbance_checks, find_disturbances
from quaylog.survey.level_changes.lost_sound import dropout_checks
from quaylog.survey.level_changes.passing import passing_checks
from quaylog.survey.measurement import Measurement
from quaylog.survey.repeats import Repeat, far_from_fellows, repeat_checks
from quaylog.units import KNOT_M_S

# Above this, Lloyd's mirror averages out within a band at any angle, and absorption is still small.
ALIKE_HZ = (1000, 10_000)
_RUNS_DB, _SIDES_DB = 3.0, 6.0
_LARGEST_HYDROPHONE_SPREAD_DB = 6
# Allowed where the verdict would change if the quietest read like the others. One that reads 4 dB low takes off 1 dB.
_DECISIVE_SPREAD_DB = 4
# No propagation explains this much, and a hydrophone that hears nothing takes 1.8 dB off the mean of three.
_IMPOSSIBLE_SPREAD_DB = 15
# One run that is this far from the others, in one band, moves the mean of four by 2.5 dB.
_BAND_DB = 10
# A narrow band of steady noise strays by several decibels from one row to the next.
_FLUCTUATION_DB = 10


def agreement_checks(survey: UrnSurvey, levels: ModeLevels) -> Iterator[Check]:
    alike = np.array([ALIKE_HZ[0] <= band.nominal_hz <= ALIKE_HZ[1] for band in levels.bands]) & ~levels.uncovered
    if not alike.any():
        for name, clause in (("spread", "202.3"), ("repeats", "304.12")):
            yield Condition(name, clause).check("unknown", "There are no levels from 1 to 10 kHz to compare.")
        return
    yield from _hydrophones(levels, alike)
    yield from hydrophone_band_checks(survey, levels)
    yield from _runs(survey, levels, alike)
    yield from _bands(survey, levels)
    for run in levels.runs:
        yield from _sounds(survey, levels, run, alike)


def _hydrophones(levels: ModeLevels, alike: Mask) -> Iterator[Check]:
    """A wrong gain, sensitivity or channel shows as one hydrophone that differs from the rest, in one run or all."""
    condition, name = Condition("spread", "202.3"), f"{levels.mode.capitalize()} mode"
    heard_db = {run: np.array([each.source_db[:, alike].mean() for each in run.receptions]) for run in levels.runs}
    worst = max(levels.runs, key=lambda run: float(np.ptp(heard_db[run])))
    spread_db = float(np.ptp(heard_db[worst]))
    lifted_db = np.mean([energy_mean(np.maximum(own, np.median(own))) - energy_mean(own) for own in heard_db.values()])
    decisive = levels.decisive_bands(levels.level_db + lifted_db).any()
    if spread_db <= (_DECISIVE_SPREAD_DB if decisive else _LARGEST_HYDROPHONE_SPREAD_DB):
        yield condition.check(
            "pass", f"{name}: from 1 to 10 kHz, the hydrophones' results agree within {spread_db:.1f} dB."
        )
        return
    odd = worst.receptions[int(np.abs(heard_db[worst] - np.median(heard_db[worst])).argmax())]
    found = (
        f"{worst.passage.label}: from 1 to 10 kHz, the hydrophones' results differ by {spread_db:.1f} dB. "
        f"Hydrophone {odd.place + 1} differs the most."
    )
    advice = "Check the calibration of each hydrophone."
    if spread_db > _IMPOSSIBLE_SPREAD_DB:
        yield condition.check("fail", found).advise(advice)
        return
    gain_db = np.mean([own_db.max() - energy_mean(own_db) for own_db in heard_db.values()])
    yield levels.doubt_check(condition, levels.level_db + gain_db, found).advise(advice)


def _runs(survey: UrnSurvey, levels: ModeLevels, alike: Mask) -> Iterator[Check]:
    condition = Condition("repeats", "304.12")
    repeats = {run: _repeat(run, float(run.level_db[alike].mean())) for run in levels.runs}
    groups = [([run for run in levels.runs if run.passage.side == side], _RUNS_DB) for side in SIDES]
    groups = [each for each in (*groups, (list(levels.runs), _SIDES_DB)) if len(each[0]) > 1]
    usual_m = float(np.median([run.passage.distance_m for run in levels.runs])) if len(levels.runs) > 2 else None
    if not groups:
        yield condition.check("unknown", f"{levels.mode.capitalize()} mode has no repeated runs to compare.")
    for group, allowed_db in groups:
        own = [repeats[run] for run in group]
        quantity = f"The mean level from 1 to 10 kHz on {'one side' if allowed_db == _RUNS_DB else 'both sides'}"
        loudest_db = max(each.level_db for each in own)
        gain_db = sum(loudest_db - each.level_db for each in far_from_fellows(own, allowed_db)) / len(levels.runs)
        for check in repeat_checks(survey, own, condition.clause, quantity, allowed_db, usual_m):
            if check.status == "pass":
                yield check
            else:
                doubt = levels.doubt_check(condition, levels.level_db + gain_db, check.message)
                yield replace(doubt, advice=check.advice, remedies=check.remedies)


def _bands(survey: UrnSurvey, levels: ModeLevels) -> Iterator[Check]:
    """Each band is judged by itself, so a few that differ in one run matter, where they decide the verdict."""
    for run in levels.runs if len(levels.runs) > 2 else ():
        if survey.keeps(run.passage.label):
            continue
        off_db = run.level_db - np.median([each.level_db for each in levels.runs if each is not run], axis=0)
        other_db = levels.level_db - np.where(np.abs(off_db) > 2 * _RUNS_DB, off_db, 0) / len(levels.runs)
        odd = (levels.decisive_bands(other_db) & (other_db != levels.level_db)) | (np.abs(off_db) > _BAND_DB)
        if odd.any():
            found = (
                f"{run.passage.label} differs from the other runs by up to {np.abs(off_db[odd]).max():.1f} dB, at "
                f"{band_ranges(levels.bands, odd)}."
            )
            yield levels.doubt_check(Condition("repeats", "304.12"), other_db, found).or_keep(run.passage.label)


def _repeat(run: RunLevels, level_db: float) -> Repeat:
    passage, (start, end) = run.passage, run.passage.window
    moment = (start + (end - start) / 2).astimezone(run.receptions[0].window.log.start.tzinfo)
    return Repeat(passage.label, level_db, start, end, moment, passage.distance_m)


def _sounds(survey: UrnSurvey, levels: ModeLevels, run: RunLevels, alike: Mask) -> Iterator[Check]:
    """Each band is judged by itself, so those over the limit are searched too: a thump may be heard in them alone."""
    half_power_s = run.passage.distance_m / (run.passage.speed_kn * KNOT_M_S) if run.passage.course else None

    def rows_db(period: Measurement, bands: Mask = alike) -> Floats:
        columns = [band.column() for band, chosen in zip(levels.bands, bands, strict=True) if chosen]
        return np.asarray(energy_sum(period.whole.values(columns), axis=1), np.float64)

    for each in run.receptions:
        window = each.window
        yield from dropout_checks(window, rows_db(window)[~window.excluded], np.nan, "202.1")
        named = replace(window, label=f"Run {run.passage.run + 1} (hydrophone {each.place + 1})")
        if half_power_s:
            yield from passing_checks(survey, named, "202.1", half_power_s, None, rows_db)
        # A sound within one of the ten parts counts for far less in their arithmetic mean than in the window's energy.
        found = [_in_parts(one, window) for one in find_disturbances(named, rows_db, half_power_s)]
        if levels.exceeded.any() and all(one.raises_leq_db <= NEGLIGIBLE_DB for one in found):
            over = find_disturbances(named, partial(rows_db, bands=levels.exceeded), half_power_s)
            found = [_in_parts(one, window) for one in over if one.excess_db > _FLUCTUATION_DB] or found
        yield from disturbance_checks(survey, named, found, "401.7")


def _in_parts(found: Disturbance, window: Measurement) -> Disturbance:
    """504.2: what it adds to the mean of the ten parts' levels."""
    parts = max(1.0, (found.end - found.start).total_seconds() / window.span_s * PARTS)
    raised_db = to_level(1 + (to_energy(found.raises_leq_db) - 1) * PARTS / parts) * parts / PARTS
    return replace(found, raises_leq_db=float(raised_db))
