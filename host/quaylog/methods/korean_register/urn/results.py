"""The keys of `results`, with every value that is needed to redo the sum."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.methods.korean_register.background import band_labels, band_ranges
from quaylog.methods.korean_register.urn.blind_spots import BlindSpot
from quaylog.methods.korean_register.urn.geometry import MIDDLE
from quaylog.methods.korean_register.urn.levels import Reception, RunLevels
from quaylog.methods.korean_register.urn.limit_curves import bandwidths_db
from quaylog.methods.korean_register.urn.radiated_level import ModeQuantities
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.methods.korean_register.urn.tones import narrow_band_results
from quaylog.methods.korean_register.urn.trial import Trial
from quaylog.methods.korean_register.urn.uncertainty import expanded_db, standard_uncertainties_db
from quaylog.survey.band_results import by_band


def mode_results(
    survey: UrnSurvey, trial: Trial, both: ModeQuantities, blind: Sequence[BlindSpot], misfit_db: float
) -> dict[str, Any]:
    levels, source, radiated = both.judged, both.source, both.radiated
    bands = levels.bands
    causes_db = standard_uncertainties_db(survey, levels, blind, misfit_db)
    return {
        "grade": levels.grade,
        "met": levels.met,
        "table_met": source.table_met,
        "speed_kn": None if levels.mode == "thruster" else levels.speed_kn,
        "source_depth_m": levels.source_depth_m,
        "L_URN": by_band(bands, source.level_db),
        "L_RN": by_band(bands, radiated.level_db),
        "L_RN_per_hz": by_band(bands, radiated.level_db - bandwidths_db(bands)),
        "limit_name": levels.curve.name,
        "limit_quantity": levels.quantity,
        "limit_per_hz": levels.curve.per_hz,
        "limit_db": by_band(bands, levels.limit_db),
        "limit_overridden": bool(survey.setting(levels.mode).curve),
        "margin_db": by_band(bands, levels.margin_db),
        "exceeded_bands": band_labels(bands, levels.exceeded),
        "uncovered_bands": band_labels(bands, levels.uncovered),
        "low_margin_bands": band_labels(bands, levels.marked),
        "low_margin_share": by_band(bands, levels.low_margin_share),
        "blind_spots_db": {
            each.cause: by_band(bands, np.where(levels.uncovered, np.nan, each.largest_db)) for each in blind
        },
        "uncertainty_db": by_band(bands, expanded_db(causes_db)),
        "sigma_parts_db": {cause: by_band(bands, each_db) for cause, each_db in causes_db.items()},
        "narrow_band": narrow_band_results(trial, source),
        "runs": [_run(survey, bands, *pair) for pair in zip(source.runs, radiated.runs, strict=True)],
    }


def close_bands_text(results: Mapping[str, Any]) -> str:
    """The bands of one mode whose level is within its uncertainty of the limit. Empty if there are none."""
    margin_db, error_db = (np.array(list(results[key].values()), np.float64) for key in ("margin_db", "uncertainty_db"))
    close = np.abs(margin_db) < error_db
    return band_ranges([Band.nearest(float(label)) for label in results["margin_db"]], close) if close.any() else ""


def _run(survey: UrnSurvey, bands: Sequence[Band], run: RunLevels, radiated: RunLevels) -> dict[str, Any]:
    passage, log = run.passage, run.receptions[0].window.log
    return {
        "name": passage.label,
        "run": passage.run + 1,
        "line": passage.line,
        "side": passage.side,
        "geometry_from": "track" if passage.sailed else "survey",
        "cpa_time": passage.course and log.stamp(passage.course.cpa_time),
        "distance_m": passage.distance_m,
        "speed_kn": passage.speed_kn,
        "start": log.stamp(passage.window[0]),
        "end": log.stamp(passage.window[1]),
        "ranges_m": passage.ranges_m[:, MIDDLE].tolist(),
        "backgrounds": [each.label for each in run.receptions[0].background.periods],
        "L_URN": by_band(bands, run.level_db),
        "L_URN_windows": by_band(bands, run.parts_db),
        "L_RN": by_band(bands, radiated.level_db),
        "low_margin_bands": band_labels(bands, run.marked),
        "hydrophones": [_reception(survey, bands, each) for each in run.receptions],
    }


def _reception(survey: UrnSurvey, bands: Sequence[Band], each: Reception) -> dict[str, Any]:
    low_margin = each.adjusted.low_margin
    return {
        "hydrophone": each.place + 1,
        "depth_m": survey.hydrophones[each.place].depth_m,
        "flags": each.window.whole.flags.names,
        "background_db": by_band(bands, each.adjusted.background_db),
        "background_variation_db": by_band(bands, each.variation_db),
        "received_db": by_band(bands, each.received_db),
        "loss_db": by_band(bands, each.loss_db),
        "L_URN_windows": by_band(bands, each.source_db),
        "low_margin_windows": {
            band.label: (np.flatnonzero(parts) + 1).tolist()
            for band, parts in zip(bands, low_margin.T, strict=True)
            if parts.any()
        },
    }


def hydrophone_results(survey: UrnSurvey, trial: Trial) -> list[dict[str, Any]]:
    return [
        {
            "line": given.line,
            "depth_m": given.depth_m,
            "reference_upa": heard.history.reference_upa,
            "rates_hz": list(heard.rates_hz),
            "full_scale_db": heard.chain and heard.chain.full_scale_db,
            "calibrated_by": heard.chain and heard.chain.basis,
        }
        for given, heard in zip(survey.hydrophones, trial.heard, strict=True)
    ]
