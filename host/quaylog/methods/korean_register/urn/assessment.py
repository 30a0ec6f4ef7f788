"""The assessment of a sea trial, in each mode that was run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from quaylog.methods.korean_register.background import BACKGROUND_READING, LEAST_MARGIN_DB
from quaylog.methods.korean_register.notation import notation_figure, notation_unless_invalid
from quaylog.methods.korean_register.urn import criteria, tables
from quaylog.methods.korean_register.urn.blind_spots import blind_spots
from quaylog.methods.korean_register.urn.conditions import SPEED_TOLERANCE_KN, condition_checks
from quaylog.methods.korean_register.urn.levels import ModeLevels, cut_backgrounds, mode_levels
from quaylog.methods.korean_register.urn.limit_curves import OWN_CURVE, bandwidths_db
from quaylog.methods.korean_register.urn.radiated_level import ModeQuantities
from quaylog.methods.korean_register.urn.results import close_bands_text, hydrophone_results, mode_results
from quaylog.methods.korean_register.urn.run_checks import background_checks, mode_checks
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.methods.korean_register.urn.system_checks import drift_checks, system_checks
from quaylog.methods.korean_register.urn.trial import Trial
from quaylog.survey.assessment import Advice, Assessment, Figure, Interpretation
from quaylog.survey.checks import Check
from quaylog.survey.measurement import Measurement

TITLE = "Korean Register underwater radiated noise (URN)"


def assess(survey: UrnSurvey, trial: Trial) -> Assessment:
    backgrounds = cut_backgrounds(survey, trial)
    measured = [ModeQuantities(survey, mode_levels(survey, trial, mode, backgrounds)) for mode in survey.measured_modes]
    modes = [each.judged for each in measured]
    runs = (run for each in modes for run in each.runs if run.passage.line == 1)
    windows = [replace(run.receptions[0].window, label=f"Run {run.passage.run + 1}") for run in runs]
    blind = {each: blind_spots(survey, each) for each in modes}
    checks = [
        *_checks(survey, trial, modes, windows, backgrounds),
        *(spot.check(each) for each in modes for spot in blind[each]),
    ]
    propagation = trial.model.to_dict()
    misfit_db = propagation["fit"]["rms_db"] if propagation.get("fit") else 0
    by_mode: dict[str, Any] = {
        each.judged.mode: mode_results(survey, trial, each, blind[each.judged], misfit_db) for each in measured
    }
    notation = criteria.notation({each.source.mode: each.source.speed_kn for each in measured if each.earns_notation})
    return Assessment(
        method=survey.method,
        title=TITLE,
        results={
            "notation": notation_unless_invalid(notation, checks),
            "modes": by_mode,
            "propagation": propagation,
            "hydrophones": hydrophone_results(survey, trial),
        },
        checks=checks,
        # A band that is not covered is no failure of the ship. The check of the bandwidth rules out a pass.
        within_limits=not any(each.exceeded.any() for each in modes),
        simulated=any(heard.history.simulated for heard in trial.heard),
        figures=[*_figures(modes, by_mode), _notation_figure(modes, notation, checks)],
        tables=[
            tables.runs_table(by_mode),
            *(table for each in measured for table in tables.mode_tables(each, by_mode[each.judged.mode])),
            *tables.fit_tables(propagation),
        ],
        notes=list(dict.fromkeys(_notes(survey, trial, modes, by_mode))),
        interpretations=list(_interpretations(survey)),
        measurements=[*backgrounds[survey.on_line(1)[0]], *windows],
    )


def _checks(
    survey: UrnSurvey,
    trial: Trial,
    modes: Sequence[ModeLevels],
    windows: Sequence[Measurement],
    backgrounds: Sequence[Sequence[Measurement]],
) -> Iterator[Check]:
    last = max(windows, key=lambda each: each.end)
    yield from system_checks(survey, trial, datetime.fromisoformat(last.log.stamp(last.end)).date())
    yield from condition_checks(survey, trial.passages)
    for each in modes:
        yield from mode_checks(survey, trial, each, windows)
    widest = max(modes, key=lambda each: len(each.bands))
    used = {period for each in modes for one in each.receptions for period in one.background.periods}
    for place, own in enumerate(backgrounds):
        yield from background_checks([each for each in own if each in used], place, widest)
        yield from drift_checks(survey, trial, place, windows)


def _figures(modes: Sequence[ModeLevels], results: Mapping[str, Any]) -> Iterator[Figure]:
    """The band with the least margin stands for its mode, in the terms of the curve."""
    for each in modes:
        name = f"{each.grade}{' (own curve)' * results[each.mode]['limit_overridden']}"
        if each.quantity == "L_RN":
            curve = "own curve" if each.curve.name == OWN_CURVE else each.curve.name
            name = f"{each.mode.capitalize()} mode ({curve})"
        if not np.isnan(each.margin_db).all():
            least = int(np.nanargmin(each.margin_db))
            band, width_db = each.bands[least].label, bandwidths_db(each.bands)[least] * each.curve.per_hz
            bound = ", upper bound" * bool(each.marked[least])
            level_db, limit_db = (float(levels_db[least] - width_db) for levels_db in (each.level_db, each.limit_db))
            decimals = next((places for places in (1, 2, 3) if round(level_db, places) != round(limit_db, places)), 4)
            yield Figure(
                f"{name}: {each.curve.quantity_text} at {band} Hz (least margin{bound})",
                round(level_db, 4),
                decimals=decimals,
                limit=round(limit_db, decimals),
                uncertainty_db=results[each.mode]["uncertainty_db"][band],
            )
        if each.exceeded.any():
            yield Figure(f"{name}: bands above the limit", int(each.exceeded.sum()), "", 0)
        if each.uncovered.any():
            yield Figure(f"{name}: bands not covered", int(each.uncovered.sum()), "", 0)


def _notation_figure(modes: Sequence[ModeLevels], notation: str | None, checks: Sequence[Check]) -> Figure:
    if all(each.quantity == "L_RN" for each in modes):
        return Figure("Notation (a limit on L_RN earns none)", None)
    return notation_figure(notation, checks)


def _notes(survey: UrnSurvey, trial: Trial, modes: Sequence[ModeLevels], results: Mapping[str, Any]) -> Iterator[str]:
    for each in modes:
        name, own = f"{each.mode.capitalize()} mode", results[each.mode]
        if each.quantity == "L_RN":
            yield f"{name} is judged on {each.curve.quantity_text} against {each.curve.name}. This earns no notation."
        elif own["limit_overridden"]:
            table = "meet" if each.table_met else "do not meet"
            yield (
                f"{name} is assessed against the survey's own curve. A notation also requires the limit of Table 3.1, "
                f"which the levels {table}."
            )
        if close := close_bands_text(own):
            yield f"In {each.mode} mode, the level is within its uncertainty of the limit at {close}."
    stated = [str(number) for number, run in enumerate(survey.runs, 1) if run.distance_m and run.mode != "thruster"]
    if survey.track and stated:
        yield Advice(f"The track is not used for the runs that state their distance_m: {', '.join(stated)}.")
    for given, heard in zip(survey.hydrophones, trial.heard, strict=True):
        yield from heard.history.notes
        if heard.chain is None and (given.sensitivities or given.gain_db):
            yield "The imported band levels are taken as calibrated, so no sensitivity or gain is applied to them."


def _interpretations(survey: UrnSurvey) -> Iterator[Interpretation]:
    yield Interpretation(
        "401.3",
        "Beaufort force 4 is taken as a wind speed below 8 m/s. Rain is accepted as a deviation, but a stronger wind "
        "or a higher sea state is not.",
    )
    if survey.measured_modes != ["thruster"]:
        yield Interpretation(
            "403.3",
            "The speed in the notation is the stated speed in still water, rounded to the nearest knot. The mean "
            f"speed of the runs may differ from it by {SPEED_TOLERANCE_KN} kn, and is used if no speed is stated.",
        )
    if "thruster" in survey.measured_modes:
        yield Interpretation("404", "In thruster mode the ship holds station, and the whole run is the data window.")
    yield BACKGROUND_READING
    yield Interpretation(
        "502.2(5)",
        f"A level that is less than {LEAST_MARGIN_DB} dB above the background is replaced by the background level, as "
        "in chapter 4. The ship's own level is lower, so each mean that includes it is marked as an upper bound.",
    )
    if survey.propagation.way == "simple":
        yield Interpretation(
            "503.1(2)",
            "The correction for the sea surface (Lloyd's mirror) adds −10 lg[(2u⁴ + 14u²)/(14 + 2u² + u⁴)] dB to the "
            "propagation loss, where u is the wavenumber times the depth of the acoustic centre.",
        )
    else:
        yield Interpretation(
            "503.1",
            f"The {survey.propagation.way} propagation loss includes the reflection from the sea surface, so no "
            "correction for Lloyd's mirror is added.",
        )
    yield Interpretation(
        "ISO 17208-1",
        "L_RN is the received level plus 20 lg(r / 1 m), where r is the slant range at the middle of each "
        "sub-window. It is not corrected for the sea surface or for absorption. The background adjustment and the "
        "averaging are the same as for L_URN.",
    )
    if any(survey.curve(mode).per_hz for mode in survey.measured_modes):
        yield Interpretation(
            "Limit per hertz",
            "The level per hertz is the band level minus 10 lg of the bandwidth in hertz, so a tone is spread over "
            "its band. This level is compared with the curve at the centre of the band.",
        )
    tabled = [mode for mode in survey.measured_modes if survey.curve(mode).quantity == "L_URN"]
    yield Interpretation(
        "Table 3.1" if tabled else "601",
        "".join(f"The limit in {mode} mode is {criteria.CURVES[mode].formula_text}. " for mode in tabled)
        + "Levels are compared with the limit before rounding. A level that equals the limit meets it.",
    )
