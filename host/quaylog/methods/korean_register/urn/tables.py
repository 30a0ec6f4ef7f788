"""The tables of a URN assessment. A title opens with its kind, by which the report places it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from quaylog.acoustics.decibels import Floats, energy_mean
from quaylog.methods.korean_register.background import LEAST_MARGIN_DB, Mask, cell_with_margin_mark
from quaylog.methods.korean_register.urn.levels import ModeLevels
from quaylog.methods.korean_register.urn.limit_curves import bandwidths_db
from quaylog.methods.korean_register.urn.radiated_level import ModeQuantities
from quaylog.survey.assessment import Cell, Table

RUNS, VERIFICATION, BY_RUN, BY_HYDROPHONE = "Runs", "Against the limit", "By run", "By hydrophone"
BACKGROUNDS, LOSSES, UNCERTAINTY, TONES, FIT = "Background", "Propagation loss", "Uncertainty", "Tones", "Fitted model"
RADIATED_BY_RUN = "L_RN by run"
RADIATED_MEANING = (
    "L_RN, the radiated noise level of ISO 17208-1, is not corrected for the sea surface. It can be compared between "
    "trials only if they were made in deep water, with hydrophones near 15°, 30° and 45° below the ship."
)

_UNIT = "dB re 1 µPa at 1 m"
_MARK = f"* An upper bound, because it includes levels less than {LEAST_MARGIN_DB} dB above the background."
_MOST_COLUMNS = 12


def runs_table(modes: Mapping[str, Any]) -> Table:
    rows: list[list[Cell]] = []
    for mode, results in modes.items():
        for run in results["runs"]:
            start, end = (datetime.fromisoformat(run[edge]) for edge in ("start", "end"))
            middle, span_s = start + (end - start) / 2 + timedelta(seconds=0.5), (end - start).total_seconds()
            rows.append(
                [run["name"], mode, run["side"], f"{middle:%H:%M:%S}", span_s, run["distance_m"], run["speed_kn"]]
            )
    tracked = dict.fromkeys(
        str(run["run"]) for each in modes.values() for run in each["runs"] if run["geometry_from"] == "track"
    )
    note = "The time is the middle of the data window, and the range is the closest horizontal distance."
    if tracked:
        note += f" The ship's track gave the range and speed of run{'s' * (len(tracked) > 1)} {', '.join(tracked)}."
    return Table(RUNS, ("Run", "Mode", "Side", "Time", "Window (s)", "Range (m)", "Speed (kn)"), rows, note)


def mode_tables(both: ModeQuantities, results: Mapping[str, Any]) -> Iterator[Table]:
    levels = both.source
    yield _verification(both, results)
    for kind, each in ((BY_RUN, levels), (RADIATED_BY_RUN, both.radiated)):
        by_run = {run.passage.label: _cells(run.level_db, run.marked) for run in each.runs}
        yield from _by_band(
            each,
            kind,
            _UNIT,
            {**by_run, "Mean": _cells(each.level_db, each.marked)},
            f"The levels are {each.quantity}.",
        )
    by_hydrophone = {
        f"R{run.passage.run + 1} H{each.place + 1}": _cells(each.source_db.mean(axis=0), each.marked)
        for run in levels.runs
        for each in run.receptions
    }
    note = "R is the run, and H the hydrophone. Each value is the mean L_URN of the ten sub-windows."
    yield from _by_band(levels, BY_HYDROPHONE, _UNIT, by_hydrophone, note)
    yield from _backgrounds(levels)
    losses = {
        f"H{place + 1}": _cells(np.mean([each.loss_db for each in own], axis=(0, 1))) for place, own in _own(levels)
    }
    note = "H is the hydrophone. Each value is the mean over all runs and sub-windows."
    yield from _by_band(levels, LOSSES, "dB re 1 m", losses, note)
    causes = {
        cause.capitalize().replace("_", " "): list(each.values()) for cause, each in results["sigma_parts_db"].items()
    }
    note = f"The standard uncertainty of {both.judged.quantity} from each cause. The last column is the expanded total."
    yield from _by_band(levels, UNCERTAINTY, "dB", {**causes, "k = 2": list(results["uncertainty_db"].values())}, note)
    if results["narrow_band"] and results["narrow_band"]["tones"]:
        yield _tones(levels, results["narrow_band"]["tones"])


def _cells(levels_db: Floats, low_margin: Mask | None = None) -> list[Cell]:
    marks = np.zeros(len(levels_db), np.bool_) if low_margin is None else low_margin
    return [
        cell_with_margin_mark(level, mark) if np.isfinite(level) else None
        for level, mark in zip(levels_db, marks, strict=True)
    ]


def _own(levels: ModeLevels) -> list[tuple[int, Any]]:
    places = sorted({each.place for each in levels.receptions})
    return [(place, [each for each in levels.receptions if each.place == place]) for place in places]


def _by_band(
    levels: ModeLevels, kind: str, unit: str, columns: Mapping[str, Sequence[Cell]], note: str = ""
) -> Iterator[Table]:
    """Too many columns for a page are split."""
    names = list(columns)
    note = f"{note} {_MARK * (kind in (BY_RUN, RADIATED_BY_RUN, BY_HYDROPHONE) and bool(levels.marked.any()))}".strip()
    for first in range(0, len(names), _MOST_COLUMNS):
        shown = names[first : first + _MOST_COLUMNS]
        rows = [[band.label, *(columns[name][row] for name in shown)] for row, band in enumerate(levels.bands)]
        title = f"{kind}, {levels.mode} mode ({unit})" + f", from {shown[0]}" * bool(first)
        yield Table(title, ("Band (Hz)", *shown), rows, note, detail=True)


def _verification(both: ModeQuantities, results: Mapping[str, Any]) -> Table:
    """What the curve limits stands before the limit, in the curve's own terms. The other levels come last."""
    levels, curve = both.judged, both.judged.curve
    widths_db = bandwidths_db(levels.bands) * curve.per_hz
    outcomes = np.select(
        [levels.uncovered, np.isnan(levels.limit_db), levels.undecided, levels.exceeded],
        ["not covered", "no limit", "undecided", "fail"],
        "pass",
    )
    others = [each for each in (both.radiated, both.source) if curve.per_hz or each is not levels]
    columns: dict[str, Sequence[Cell]] = {
        "Band (Hz)": [band.label for band in levels.bands],
        levels.quantity + " per Hz" * curve.per_hz: _cells(levels.level_db - widths_db, levels.marked),
        "Limit": _cells(levels.limit_db - widths_db),
        "Margin": _cells(levels.margin_db, levels.marked),
        "Uncertainty": list(results["uncertainty_db"].values()),
        "Outcome": outcomes.tolist(),
        **{each.quantity: _cells(each.level_db, each.marked) for each in others},
    }
    note = (
        f"The limit applies to {curve.quantity_text} only. The margin is the limit minus the level, and the "
        f"uncertainty is expanded (k = 2). {RADIATED_MEANING} {_MARK * bool(levels.marked.any())}"
    )
    rows = list(zip(*columns.values(), strict=True))
    return Table(f"{VERIFICATION}, {levels.mode} mode ({_UNIT})", tuple(columns), rows, note.strip())


def _backgrounds(levels: ModeLevels) -> Iterator[Table]:
    columns: dict[str, list[Cell]] = {}
    for place, own in _own(levels):
        least_db = np.min([each.adjusted.margin_db for each in own], axis=(0, 1))
        columns[f"H{place + 1} level"] = _cells(energy_mean([each.adjusted.background_db for each in own]))
        columns[f"H{place + 1} change"] = _cells(np.max([np.abs(each.variation_db) for each in own], axis=0))
        columns[f"H{place + 1} margin"] = _cells(least_db, least_db.round(4) < LEAST_MARGIN_DB)
    note = (
        "For each hydrophone (H), the table gives the mean background level, its largest change over a run, and the "
        f"least margin of any sub-window above it. A margin of less than {LEAST_MARGIN_DB} dB is marked *."
    )
    return _by_band(levels, BACKGROUNDS, "dB re 1 µPa", columns, note)


def _tones(levels: ModeLevels, tones: Sequence[Mapping[str, Any]]) -> Table:
    rows: list[list[Cell]] = [
        [
            each["frequency_hz"],
            cell_with_margin_mark(each["received_db"], each["low_margin"]),
            each["source_db"],
            each["prominence_db"],
        ]
        for each in tones
    ]
    note = "The level at 1 m is an estimate, made with the mean propagation loss of the tone's band."
    note += " * This tone is also present in the background." * any(each["low_margin"] for each in tones)
    columns = ("Frequency (Hz)", "Received", "At 1 m", "Above the noise")
    return Table(f"{TONES}, {levels.mode} mode (dB re 1 µPa)", columns, rows, note)


def fit_tables(propagation: Mapping[str, Any]) -> Iterator[Table]:
    """503.1(1)(A): the best parameters, and the differences that remain."""
    if not (fit := propagation.get("fit")):
        return
    names = ("Sound speed (m/s)", "Density (kg/m³)", "Attenuation (dB a wavelength)")
    rows: list[list[Cell]] = []
    for name, (key, value) in zip(names, propagation["seabed"].items(), strict=True):
        found = fit["intervals"][key]
        rows.append([name, value, found["lowest"], found["highest"], "yes" if found["constrained"] else "no"])
    note = (
        f"The r.m.s. difference between the modelled and the measured losses is {fit['rms_db']:.1f} dB. Before the "
        f"fit it was {fit['rms_before_db']:.1f} dB."
    )
    columns = ("Parameter", "Best", "From (95 %)", "To (95 %)", "Fixed by the data")
    yield Table(f"{FIT}: the seabed", columns, rows, note, dict.fromkeys(columns, 2))
    headings = ("Depth (m)", "Range (m)", "Band (Hz)", "Measured", "Modelled", "Difference")
    yield Table(f"{FIT}: losses (dB)", headings, [list(each.values()) for each in fit["losses"]], detail=True)
