"""The assessment of a sea trial, in each mode that was run."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np

from quaylog.methods.korean_register.background import BACKGROUND_READING, LEAST_MARGIN_DB, band_ranges
from quaylog.methods.korean_register.notation import notation_figure, notation_unless_invalid
from quaylog.methods.korean_register.urn import criteria, tables
from quaylog.methods.korean_register.urn.blind_spots import blind_spots
from quaylog.methods.korean_register.urn.conditions import SPEED_TOLERANCE_KN, condition_checks
from quaylog.methods.korean_register.urn.levels import ModeLevels, cut_backgrounds, mode_levels
from quaylog.methods.korean_register.urn.limit_curves import OWN_CURVE
from quaylog.methods.korean_register.urn.radiated_level import ModeQuantities
from quaylog.methods.korean_register.urn.results import hydrophone_results, mode_results
from quaylog.methods.korean_register.urn.run_checks import background_checks, mode_checks
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.methods.korean_register.urn.system_checks import drift_checks, system_checks
from quaylog.methods.korean_register.urn.trial import Trial
from quaylog.survey.assessment import Assessment, Figure, Interpretation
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
        within_limits=all(each.met for each in modes),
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
    for each in modes:
        name = f"{each.grade}{' (own curve)' * results[each.mode]['limit_overridden']}"
        if each.quantity == "L_RN":
            curve = "own curve" if each.curve.name == OWN_CURVE else each.curve.name
            name = f"{each.mode.capitalize()} mode, L_RN ({curve})"
        if not np.isnan(each.margin_db).all():
            least = int(np.nanargmin(each.margin_db))
            band, margin_db = each.bands[least].label, float(each.margin_db[least])
            yield Figure(
                f"{name}: least margin, at {band} Hz{' *' * bool(each.marked[least])}",
                margin_db,
                # To one decimal, -0.04 would seem to meet the limit.
                decimals=3 if -0.05 < margin_db < 0 else 1,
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
            yield f"{name} is judged by {each.curve.name}, on {each.curve.quantity_text}. That earns no notation."
        elif own["limit_overridden"]:
            table = "meet" if each.table_met else "do not meet"
            yield f"{name} is judged by the survey's own curve. A notation needs Table 3.1, which the levels {table}."
        if (close := np.abs(each.margin_db) < np.array(list(own["uncertainty_db"].values()), np.float64)).any():
            yield f"{name}: at {band_ranges(each.bands, close)}, the level is nearer to the limit than its uncertainty."
    stated = [str(number) for number, run in enumerate(survey.runs, 1) if run.distance_m and run.mode != "thruster"]
    if survey.track and stated:
        yield f"The track is not used for a run that states its distance_m: {', '.join(stated)}."
    for given, heard in zip(survey.hydrophones, trial.heard, strict=True):
        yield from heard.history.notes
        if heard.chain is None and (given.sensitivities or given.gain_db):
            yield "Level tables are taken as calibrated: no sensitivity or gain is applied to them."


def _interpretations(survey: UrnSurvey) -> Iterator[Interpretation]:
    yield Interpretation(
        "401.3", "Beaufort 4 is a wind below 8 m/s. Rain is a tolerated deviation; more wind or sea is not."
    )
    if survey.measured_modes != ["thruster"]:
        yield Interpretation(
            "403.3",
            "The speed in a notation is the stated one in still water, or else the mean of the runs, to the nearest "
            f"knot. The runs may average {SPEED_TOLERANCE_KN} kn more or less.",
        )
    if "thruster" in survey.measured_modes:
        yield Interpretation("404", "The ship holds station. Each run's period is its data window, in ten equal parts.")
    yield BACKGROUND_READING
    yield Interpretation(
        "502.2(5)",
        f"A level under {LEAST_MARGIN_DB} dB above the background takes the background's level, as in chapter 4. The "
        "ship is below that, so each mean that holds it is an upper bound, and is marked.",
    )
    if survey.propagation.way == "simple":
        yield Interpretation(
            "503.1(2)",
            "Lloyd's mirror adds −10 lg[(2u⁴ + 14u²)/(14 + 2u² + u⁴)] to the loss, where u is the wavenumber times "
            "the depth of the acoustic centre.",
        )
    else:
        yield Interpretation(
            "503.1", "A modelled or measured loss holds the surface already: Lloyd's mirror is not added."
        )
    yield Interpretation(
        "ISO 17208-1",
        "L_RN is the received level plus 20 lg(r / 1 m), with no term for the surface or for absorption. It has the "
        "windows, the background adjustment and the averages of L_URN, and r is the slant range at a window's centre.",
    )
    if any(survey.curve(mode).per_hz for mode in survey.measured_modes):
        yield Interpretation(
            "Limit per hertz",
            "A band's level less 10 lg of its width in hertz is compared with the curve at the band's centre. A tone "
            "is thereby spread over its band.",
        )
    tabled = [mode for mode in survey.measured_modes if survey.curve(mode).quantity == "L_URN"]
    yield Interpretation(
        "Table 3.1" if tabled else "601",
        "".join(f"{mode.capitalize()} mode: {criteria.CURVES[mode].formula_text}. " for mode in tabled)
        + "Unrounded levels are compared, and one equal to the limit meets it.",
    )
