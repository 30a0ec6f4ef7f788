"""The uncertainty of a mode's level in each band. The guidance asks for one (chapter 1, 202.1) but gives no method."""

import math
from collections.abc import Sequence

import numpy as np

from quaylog.acoustics.decibels import Floats, energy_mean
from quaylog.methods.korean_register.background import Adjusted
from quaylog.methods.korean_register.urn.blind_spots import BlindSpot
from quaylog.methods.korean_register.urn.levels import ModeLevels
from quaylog.methods.korean_register.urn.survey import Loss, UrnSurvey

COVERAGE = 2
# 202.3 and 204.3: the largest allowed, which stand in for figures that a survey lacks.
LARGEST_SENSITIVITY_ERROR_DB = 2.5
LARGEST_DISTANCE_ERROR_M = 10
ASSUMED_LOSS_ERRORS_DB: dict[Loss, float] = {"simple": 3.0, "modelled": 1.5, "measured": 1.5}
"""Expanded, and our own assumption: `propagation.uncertainty_db` replaces it."""

_RECTANGULAR = 1 / math.sqrt(3)


def standard_uncertainties_db(
    survey: UrnSurvey, levels: ModeLevels, blind: Sequence[BlindSpot], misfit_db: float = 0
) -> dict[str, Floats]:
    """By cause. `misfit_db` is the r.m.s. difference of a fitted model from the measured losses."""
    stated_db = (each.sensitivity_uncertainty_db for each in survey.hydrophones)
    sensitivity_db = np.mean([LARGEST_SENSITIVITY_ERROR_DB if each is None else each for each in stated_db])
    expanded_db = survey.propagation.uncertainty_db
    assumed_db = max(ASSUMED_LOSS_ERRORS_DB[survey.propagation.way] / COVERAGE, misfit_db)
    causes_db = {
        # Hydrophones that one laboratory calibrated err together, so three of them are no better than one.
        "sensitivity": sensitivity_db * _RECTANGULAR,
        "distance": _distance_db(survey, levels),
        "propagation": assumed_db if expanded_db is None else expanded_db / COVERAGE,
        "hydrophones": np.mean(
            [_of_mean_db([each.source_db.mean(axis=0) for each in run.receptions]) for run in levels.runs], axis=0
        ),
        "runs": _of_mean_db([run.level_db for run in levels.runs]),
        "background": _background_db(levels),
        **{each.cause: each.largest_db * _RECTANGULAR for each in blind},
    }
    if levels.quantity == "L_RN":
        # Its 20 lg r is a definition, not an estimate of the loss.
        del causes_db["propagation"]
    return {cause: np.where(levels.uncovered, np.nan, each_db) for cause, each_db in causes_db.items()}


def expanded_db(causes_db: dict[str, Floats]) -> Floats:
    return np.asarray(COVERAGE * np.sqrt(np.sum(np.square(list(causes_db.values())), axis=0)), np.float64)


def _of_mean_db(levels_db: list[Floats]) -> Floats:
    if len(levels_db) < 2:
        return np.zeros_like(levels_db[0])
    return np.asarray(np.std(levels_db, axis=0, ddof=1) / math.sqrt(len(levels_db)), np.float64)


def _distance_db(survey: UrnSurvey, levels: ModeLevels) -> float:
    stated_m = survey.instrument.distance_error_m
    error_m = LARGEST_DISTANCE_ERROR_M if stated_m is None else stated_m
    nearest_m = min(run.passage.distance_m for run in levels.runs)
    return 20 * math.log10(1 + error_m / nearest_m) * _RECTANGULAR


def _background_db(levels: ModeLevels) -> Floats:
    """The true background lay between the quieter and the louder of the two that were measured."""
    bounds_db = []
    for choose in (np.fmin, np.fmax):
        runs_db = [
            energy_mean(
                [
                    Adjusted(each.received_db, choose(each.before_db, each.after_db)).level_db + each.loss_db
                    for each in run.receptions
                ]
            ).mean(axis=0)
            for run in levels.runs
        ]
        bounds_db.append(np.mean(runs_db, axis=0))
    return np.asarray(np.abs(bounds_db[1] - bounds_db[0]) / 2 * _RECTANGULAR, np.float64)
