"""From a model's `[energy]` table to what it brings to each room, and to its results and tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quaylog.acoustics.decibels import Floats, to_level
from quaylog.methods.prediction.contribution import Contribution, Term
from quaylog.methods.prediction.energy.balance import Balance
from quaylog.methods.prediction.energy.couplings import build_links
from quaylog.methods.prediction.energy.power_inputs import build_drives, responses_to
from quaylog.methods.prediction.energy.sections import Energy
from quaylog.methods.prediction.energy.steady_state import FEWEST_MODES, State
from quaylog.methods.prediction.energy.subsystems import build_subsystems
from quaylog.methods.prediction.ship import Ship
from quaylog.methods.prediction.spectra import LABELS, by_octave
from quaylog.survey.assessment import Cell, Interpretation, Marked, Table
from quaylog.wording import first_of

_MOST_ROWS = 60
_INTERPRETATIONS = (
    Interpretation(
        "A2/1, coupling",
        "Coupling loss factors are calculated with the angular frequency ω. The transmission at a junction and the "
        "radiation efficiency of a plate are taken from the theory of bending waves.",
    ),
    Interpretation(
        "A2/3, balance",
        "The power balance is solved for the energy per mode, Eᵢ/nᵢ. Each subsystem loses power by its own damping "
        "and by its coupling to every other subsystem.",
    ),
)


@dataclass(frozen=True, eq=False)
class Analysis:
    contributions: Sequence[Contribution]
    results: dict[str, Any]
    tables: Sequence[Table]
    warnings: Sequence[str]
    reverberant_fields: set[tuple[str, str]]
    """Each source and room whose reverberant field is among the contributions, and must not be added again."""
    interpretations: Sequence[Interpretation] = _INTERPRETATIONS


def analyse(energy: Energy, ship: Ship) -> Analysis:
    state = solve(energy, ship)
    rooms, drives = state.subsystems.rooms, (each.drive for each in state.responses)
    return Analysis(
        contributions=list(_contributions(state)),
        results=_results(state),
        tables=list(_tables(state)),
        warnings=list(state.warnings()),
        reverberant_fields={(each.origin, rooms[each.rows[0]]) for each in drives if each.rows[0] in rooms},
    )


def solve(energy: Energy, ship: Ship) -> State:
    subsystems = build_subsystems(energy, ship)
    balance = Balance(subsystems.modal_density_per_hz, subsystems.loss_factor, build_links(energy, subsystems, ship))
    return State(subsystems, balance, responses_to(build_drives(energy.input, subsystems, ship), subsystems, balance))


def _contributions(state: State) -> Iterator[Contribution]:
    subsystems = state.subsystems
    for response in state.responses:
        drive = response.drive
        transfers_db = to_level(response.unit_energy_j * subsystems.square_per_j)
        entry = first_of([subsystems.names[row] for row in drive.rows])
        for row, room in subsystems.rooms.items():
            if np.isfinite(transfers_db[row]).all():
                transfer = Term(f"Energy flow from {entry}", "A2/3", transfers_db[row])
                yield Contribution(
                    f"{drive.origin} by way of {entry}", "energy", drive.origin, room, [*drive.terms, transfer]
                )


def _results(state: State) -> dict[str, Any]:
    subsystems, coupling = state.subsystems, state.coupling_loss_factor()
    entries = [
        {
            "name": name,
            "octaves": _levels(state.levels_db[row]),
            "modes": by_octave(state.modes[row]),
            "loss_factor": by_octave(subsystems.loss_factor[row]),
            "coupling_loss_factor": by_octave(coupling[row]),
            "fed_by": feeder,
            "fed_percent": 100 * share,
        }
        for row, (name, (feeder, share)) in enumerate(zip(subsystems.names, state.feeders, strict=True))
    ]
    for row in range(subsystems.plate_count, len(entries)):
        entries[row] |= {"room": subsystems.rooms.get(row), "LA": _finite(state.a_weighted_db[row])}
    return {
        "plates": entries[: subsystems.plate_count],
        "cavities": entries[subsystems.plate_count :],
        "input_w": by_octave(state.input_w.sum(axis=0)),
        "dissipated_w": by_octave(state.dissipated_w.sum(axis=0)),
    }


def _finite(level_db: float) -> float | None:
    """A silent source, such as a propeller that does not cavitate, leaves no level."""
    return float(level_db) if level_db > -np.inf else None


def _levels(levels_db: Floats) -> dict[str, float | None]:
    return dict(zip(LABELS, map(_finite, levels_db.tolist()), strict=True))


def _tables(state: State) -> Iterator[Table]:
    count, rows = state.subsystems.plate_count, np.arange(len(state.subsystems.names))
    for title, kind, own in (
        ("Energy analysis: sound pressure (dB re 20 µPa)", "Cavity", rows[count:]),
        ("Energy analysis: velocity (dB re 10 nm/s)", "Plate", rows[:count]),
    ):
        loudest = own[np.argsort(-state.a_weighted_db[own], kind="stable")[:_MOST_ROWS]]
        few = (state.modes[loudest] < FEWEST_MODES).any()
        notes = [f"* This level is uncertain, because the octave has fewer than {FEWEST_MODES} modes."] * bool(few)
        notes += [f"The table shows the highest {len(loudest)} of {len(own)}."] * (len(own) > _MOST_ROWS)
        if own.size:
            yield Table(title, (kind, *LABELS), [_octave_cells(state, row) for row in loudest], " ".join(notes))
            yield Table(
                f"What feeds each {kind.lower()}",
                (kind, "A-weighted (dB)", "Fed most by", "Share (%)"),
                [_feeder_cells(state, row) for row in loudest],
                decimals={"Share (%)": 0},
            )


def _octave_cells(state: State, row: int) -> list[Cell]:
    levels = zip(map(_finite, state.levels_db[row]), state.modes[row] < FEWEST_MODES, strict=True)
    return [
        state.subsystems.names[row],
        *(Marked(level_db) if few and level_db is not None else level_db for level_db, few in levels),
    ]


def _feeder_cells(state: State, row: int) -> list[Cell]:
    feeder, share = state.feeders[row]
    fed: list[Cell] = [feeder or "its input", 100 * share] if share else [None, None]
    return [state.subsystems.names[row], _finite(state.a_weighted_db[row]), *fed]
