"""Hydrophones that read low in some bands only, as with a high-pass filter left on or a wrong sensitivity curve."""

from collections.abc import Iterator

import numpy as np

from quaylog.acoustics.decibels import Floats, energy_mean, to_level
from quaylog.acoustics.propagation.interference import two_path_energies
from quaylog.methods.korean_register.background import band_ranges
from quaylog.methods.korean_register.urn.geometry import MIDDLE
from quaylog.methods.korean_register.urn.levels import ModeLevels, RunLevels, depths_m
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.survey.checks import Check, Condition

# The source's depth as a share of the one assumed, which comes first.
_DEPTH_RATIOS = (1.0, *np.geomspace(0.5, 1.5, 13))
# What Lloyd's mirror may leave unexplained in one band where it decides the verdict, and in an octave anywhere.
_DECISIVE_DB, _LARGEST_DB = 4.0, 8.0
_OCTAVE_BANDS = 3


def hydrophone_band_checks(survey: UrnSurvey, levels: ModeLevels) -> Iterator[Check]:
    """The surface parts the hydrophones by up to 9 dB in the low bands, and more in its nulls. That is allowed for."""
    spreads_db, gains_db = np.array([_unexplained_db(survey, levels, run) for run in levels.runs]).swapaxes(0, 1)
    other_db = levels.level_db + np.where(spreads_db > _DECISIVE_DB, gains_db, 0).mean(axis=0)
    odd = levels.decisive_bands(other_db) & (other_db > levels.level_db)
    wide = np.median(spreads_db, axis=0) > _LARGEST_DB
    if (np.convolve(wide, np.ones(_OCTAVE_BANDS)) == _OCTAVE_BANDS).any():
        odd |= wide
    if odd.any():
        found = (
            f"{levels.mode.capitalize()} mode: at {band_ranges(levels.bands, odd)}, the hydrophones' results differ by "
            f"up to {spreads_db[:, odd].max():.1f} dB more than Lloyd's mirror explains, so the level may be up to "
            f"{(other_db - levels.level_db)[odd].max():.1f} dB too low."
        )
        advice = "Check the sensitivity and any filter of each hydrophone."
        yield levels.doubt_check(Condition("spread", "202.3"), other_db, found).advise(advice)


def _unexplained_db(survey: UrnSurvey, levels: ModeLevels, run: RunLevels) -> tuple[Floats, Floats]:
    """In each band, the spread that neither the loss nor the surface explains, and the gain if the loudest is right."""
    heard_db = np.array([each.source_db.mean(axis=0) for each in run.receptions])
    losses_db = np.array([each.loss_db.mean(axis=0) for each in run.receptions])
    own_m, ranges_m = depths_m(survey, run.passage.line)[:, None], run.passage.ranges_m[:, MIDDLE]
    speed_m_s = survey.conditions.speed_of_sound_m_s
    mirrors = (
        two_path_energies(levels.bands, r * levels.source_depth_m, own_m, ranges_m, speed_m_s) for r in _DEPTH_RATIOS
    )
    # As (cases, hydrophones, bands): what each would read for a source of 0 dB. In the first, the loss is right.
    expected_db = np.array([np.zeros_like(heard_db), *(to_level(each).mean(axis=1) + losses_db for each in mirrors)])
    sources_db = heard_db - expected_db
    # A level that the background hides is only an upper bound, so it cannot show that another is too low.
    loudest_db = np.where([each.marked for each in run.receptions], -np.inf, sources_db).max(axis=1)
    spread_db = (loudest_db - sources_db.min(axis=1)).min(axis=0)
    lifted_db = np.max([energy_mean(np.maximum(heard_db, expected_db[n] + loudest_db[n])) for n in (0, 1)], axis=0)
    return np.nan_to_num(spread_db.clip(0)), np.nan_to_num(lifted_db - energy_mean(heard_db))
