"""502: the margin above the background, its change over a run, and what the rest of the record says of it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from quaylog.acoustics.decibels import Floats, energy_mean, to_energy, to_level
from quaylog.methods.korean_register.background import LEAST_MARGIN_DB, NEGLIGIBLE_DB, Adjusted, band_ranges
from quaylog.methods.korean_register.dead_bands import with_holes_filled_db
from quaylog.methods.korean_register.urn.levels import ModeLevels, Reception, RunLevels, final_level_db
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.survey.checks import Check, Condition

LARGEST_VARIATION_DB = 3
# With this much margin, the background changes a level by under 0.5 dB whatever it does.
_AMPLE_MARGIN_DB = 10
_LULL_S = 30


def background_level_checks(survey: UrnSurvey, levels: ModeLevels) -> Iterator[Check]:
    name = f"{levels.mode.capitalize()} mode"
    yield _margin(name, levels)
    yield _variation(name, levels)
    yield _evidence(name, survey, levels)


def _margin(name: str, levels: ModeLevels) -> Check:
    condition = Condition("background_margin", "502.2")
    if any(not each.background.periods for each in levels.receptions):
        return condition.check("fail", f"{name}: no background was measured, so the levels are not adjusted for it.")
    if not levels.marked.any():
        return condition.check("pass", f"Every level is at least {LEAST_MARGIN_DB} dB above the background.")
    where = band_ranges(levels.bands, levels.marked)
    found = f"{name}: at {where}, some levels are less than {LEAST_MARGIN_DB} dB above the background"
    if levels.undecided.any() and (levels.undecided == levels.exceeded).all():
        hidden = band_ranges(levels.bands, levels.undecided)
        return condition.check("fail", f"{found}. It cannot be decided whether the limit is met at {hidden}.")
    filled_db = final_level_db([np.array([_filled_db(each) for each in run.receptions]) for run in levels.runs])
    judged = ~np.isnan(np.fmin(levels.limit_db, levels.table_limit_db))
    if (judged & (filled_db > levels.level_db + NEGLIGIBLE_DB)).any():
        lost = "Some are so far below the neighbouring bands that they may not have been recorded."
        return condition.withhold_pass(f"{found}. {lost}")
    if (judged & (levels.level_db - levels.least_db > NEGLIGIBLE_DB)).any() or levels.decisive_bands(
        levels.least_db
    ).any():
        return condition.check("warn", f"{found}. These results are upper bounds, to be judged by the Society.")
    return condition.check("pass", f"{found}. They add at most {NEGLIGIBLE_DB} dB to any band that has a limit.")


def _filled_db(each: Reception) -> Floats:
    mean_db = each.source_db.mean(axis=0)
    filled_db = with_holes_filled_db(mean_db, np.asarray(each.adjusted.low_margin.all(axis=0)))
    return np.asarray(each.source_db + filled_db - mean_db, np.float64)


def _variation(name: str, levels: ModeLevels) -> Check:
    unsteady = np.any(
        [
            (np.abs(each.variation_db).round(4) > LARGEST_VARIATION_DB)
            & (each.adjusted.margin_db < _AMPLE_MARGIN_DB).any(axis=0)
            for each in levels.receptions
        ],
        axis=0,
    )
    condition = Condition("background_variation", "502.2(2)")
    if not unsteady.any():
        found = f"The background changed by at most {LARGEST_VARIATION_DB} dB over a run, wherever it affects a result."
        return condition.check("pass", found)
    found = f"the background changed by more than {LARGEST_VARIATION_DB} dB over a run"
    return condition.check("warn", f"{name}: {found}, at {band_ranges(levels.bands, unsteady)}.")


def _evidence(name: str, survey: UrnSurvey, levels: ModeLevels) -> Check:
    """The test range holds the background too, so its quietest part tests the one that was measured."""
    condition = Condition("background_current", "502.2(1)")
    if any(not each.background.periods for each in levels.receptions):
        return condition.check("unknown", f"{name}: no background was measured.")
    other_db = final_level_db([_with_lulls_db(survey, levels, run) for run in levels.runs])
    if not (moved := np.abs(other_db - levels.level_db) > NEGLIGIBLE_DB).any():
        return condition.check("pass", "The quietest part of each run is consistent with the measured background.")
    found = (
        f"{name}: at {band_ranges(levels.bands, moved)}, the quietest parts of the runs show that the background "
        "differed from the one that was measured."
    )
    advice = "Check the times of the backgrounds, and look for other sounds."
    return levels.doubt_check(condition, other_db, found).advise(advice)


def _with_lulls_db(survey: UrnSurvey, levels: ModeLevels, run: RunLevels) -> Floats:
    """Its levels at 1 m with the background that the quietest half minute of the test range shows."""
    lulls_db = np.array([_lull_db(survey, levels, run, each) for each in run.receptions])
    stated_db = np.array([each.adjusted.background_db for each in run.receptions])
    heard_db = np.array([energy_mean(each.received_db) for each in run.receptions])
    # A ship that passes is far quieter 800 m off, unless a null hides it, and no null hides it from every hydrophone.
    steady = (heard_db < lulls_db + LEAST_MARGIN_DB).all(axis=0) & bool(run.passage.course)
    louder = steady & (lulls_db > stated_db + LARGEST_VARIATION_DB)
    quieter = lulls_db < stated_db - LARGEST_VARIATION_DB
    shown_db = np.select([quieter, louder], [lulls_db, lulls_db - LEAST_MARGIN_DB], stated_db)
    pairs = zip(run.receptions, shown_db, strict=True)
    return np.array([Adjusted(each.received_db, own_db).level_db + each.loss_db for each, own_db in pairs])


def _lull_db(survey: UrnSurvey, levels: ModeLevels, run: RunLevels, each: Reception) -> Floats:
    start, end = run.passage.test_range(survey.vessel.ends_m)
    rows = replace(each.window, start=start, end=end).kept
    energy = to_energy(rows.table.reindex(columns=[band.column() for band in levels.bands]).to_numpy(np.float64))
    blocks = np.array_split(energy, max(1, int(rows.duration_s // _LULL_S)))
    return np.asarray(to_level(np.fmin.reduce([block.mean(axis=0) for block in blocks if len(block)])))
