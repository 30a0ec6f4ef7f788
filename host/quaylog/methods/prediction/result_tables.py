"""A prediction as tables for people. The terminal, the report and the spreadsheets show the same ones."""

import math
from collections.abc import Iterator, Mapping, Sequence

from quaylog.acoustics.decibels import Floats
from quaylog.methods.prediction.contribution import Contribution, PathKind, total_db
from quaylog.methods.prediction.reference_tables import material_text
from quaylog.methods.prediction.results import Prediction, RoomLevel
from quaylog.methods.prediction.spectra import LABELS
from quaylog.survey.assessment import Cell, Table

# Of a larger ship, the terminal and the report go into detail only for those with the least margin.
MOST_DETAILED_ROOMS = 20
_PROPERTIES = {
    "transmission_loss_db": "Transmission loss, dB",
    "loss_factor": "Loss factor",
    "radiation_efficiency_db": "10 lg σ, dB",
    "absorption": "Absorption",
    "attenuation_db": "Attenuation, dB",
    "attenuation_db_per_m": "Attenuation, dB/m",
}


_KINDS: dict[PathKind, str] = {
    "direct": "Direct field",
    "reverberant": "Reverberant field",
    "airborne": "Airborne",
    "structure": "Structure-borne",
    "duct": "Duct-borne",
    "energy": "Energy analysis",
}


def path_label(path: Contribution) -> str:
    """A source in a room has two paths of one name."""
    return f"{path.name}, {path.kind} field" if path.kind in ("direct", "reverberant") else path.name


def rooms_table(prediction: Prediction) -> Table:
    rows: list[list[Cell]] = [
        [room.name, room.LA, room.limit_db, room.margin_db, room.verdict, path_label(room.paths[0])]
        for room in prediction.rooms
    ]
    columns = ("Room", "LA (dB)", "Limit (dB)", "Margin (dB)", "Verdict", "Loudest path")
    places = max(room.decimals for room in prediction.rooms)
    return Table("Predicted levels", columns, rows, decimals={"LA (dB)": places, "Margin (dB)": places})


def octaves_table(prediction: Prediction) -> Table:
    rows = [[room.name, *room.octaves_db.tolist()] for room in prediction.rooms]
    return Table("Octaves, dB re 20 µPa", ("Room", *LABELS), rows)


def ranking_table(rooms: Sequence[RoomLevel], most_paths: int | None = None, named: bool = True) -> Table:
    rows: list[list[Cell]] = [
        [room.name, path.name, _KINDS[path.kind], path.origin, path.LA, room.share_percent(path)]
        for room in rooms
        for path in room.paths[:most_paths]
    ]
    first = 0 if named else 1
    cut = any(len(room.paths[:most_paths]) < len(room.paths) for room in rooms)
    title = f"The {most_paths} loudest paths into each room" if cut else "Paths, loudest first"
    columns = ("Room", "Path", "Kind", "From", "LA (dB)", "Share (%)")
    return Table(title, columns[first:], [row[first:] for row in rows], decimals={"Share (%)": 0})


def terms_table(path: Contribution, with_clauses: bool = True) -> Table:
    rows = [[term.name, *[term.clause] * with_clauses, *term.octaves_db.tolist()] for term in path.terms]
    rows.append(["Level from this path", *[""] * with_clauses, *path.octaves_db.tolist()])
    title = f"{path.room}: {path_label(path)}, {path.LA:.1f} dB(A)"
    return Table(title, ("Term (dB)", *["Clause"] * with_clauses, *LABELS), rows)


def all_terms_table(prediction: Prediction) -> Table:
    rows = [
        [room.name, path_label(path), *row]
        for room in prediction.rooms
        for path in room.paths
        for row in terms_table(path).rows
    ]
    return Table("Terms, dB", ("Room", "Path", "Term", "Clause", *LABELS), rows)


def input_tables(prediction: Prediction) -> Iterator[Table]:
    ship = prediction.ship
    quantities = (
        ("LW", ship.sound_powers.things),
        ("LW, duct", {**ship.fan_powers.things, **ship.outlet_powers}),
        ("Lv", ship.vibrations.things),
    )
    levels = [
        [name, quantity, *_finite(total_db(terms))]
        for quantity, sources in quantities
        for name, terms in sources.items()
    ]
    note = "LW is the sound power level re 1 pW. Lv is the velocity level under the source, re 10 nm/s."
    if levels:
        yield Table("Sources, dB", ("Source", "Quantity", *LABELS), levels, note)
    constants: list[list[Cell]] = [
        [name, room.surface_m2, *room.room_constant_m2.tolist()] for name, room in ship.rooms.things.items()
    ]
    if constants:
        note = "Surface is the total area of the room's boundaries."
        yield Table("Room constants, m²", ("Room", "Surface", *LABELS), constants, note)
    used = [
        [material_text(name), _PROPERTIES[key], *row.tolist()]
        for (key, name), row in sorted(ship.materials.used.items())
    ]
    for title, places, rows in (
        ("Materials: coefficients", 3, [row for row in used if "dB" not in row[1]]),
        ("Materials: decibels", 2, [row for row in used if "dB" in row[1]]),
    ):
        if rows:
            yield Table(title, ("Material", "Property", *LABELS), rows, decimals=dict.fromkeys(LABELS, places))


def _finite(levels_db: Floats) -> list[Cell]:
    return [level if math.isfinite(level) else None for level in levels_db.tolist()]


def comparison_tables(prediction: Prediction) -> Iterator[Table]:
    if not (comparison := prediction.further_results.get("comparison")):
        return
    rooms, others = {room.name: room for room in prediction.rooms}, comparison["rooms"]
    rows = [
        [each["name"], each["LA"], room.LA, each["change_db"], each["verdict"], room.verdict]
        for each in others
        for room in [rooms[each["name"]]]
    ]
    columns = ("Room", "Other LA (dB)", "This LA (dB)", "Change (dB)", "Other verdict", "This verdict")
    note = (
        f'This design is "{prediction.design}", and the other is "{comparison["design"]}". A negative change means '
        "that this design is quieter."
    )
    yield Table("Two designs", columns, rows, note)
    changes = [_octave_row(each["name"], each["octave_changes_db"]) for each in others]
    yield Table("Change by octave, dB", ("Room", *LABELS), changes)


def survey_tables(prediction: Prediction) -> Iterator[Table]:
    if not (survey := prediction.further_results.get("survey")):
        return
    rooms, measured = {room.name: room for room in prediction.rooms}, survey["rooms"]
    rows = [[m["name"], rooms[m["name"]].LA, m["LAeq"], m["difference_db"], m["positions"]] for m in measured]
    columns = ("Room", "Predicted LA (dB)", "Measured LAeq (dB)", "Difference (dB)", "Positions")
    note = (
        "The difference is the predicted level minus the energy mean of the measured positions. "
        f"The survey is {survey['validity']}{', and its sound is simulated' * survey['simulated']}."
    )
    yield Table("Prediction beside the survey", columns, rows, note)
    if differences := [_octave_row(m["name"], m["octave_differences_db"]) for m in measured if m["octaves"]]:
        yield Table("Difference by octave, dB", ("Room", *LABELS), differences)


def _octave_row(name: str, octaves: Mapping[str, float]) -> list[Cell]:
    return [name, *octaves.values()]


def remarks_table(prediction: Prediction) -> Table:
    """So that a spreadsheet, once passed on, still says what its figures are worth."""
    rows = [["Design", prediction.design], ["Verdict", prediction.verdict or "none"]]
    rows += [["Warning", text] for text in prediction.warnings] + [["Note", text] for text in prediction.notes]
    rows += [[each.clause, each.text] for each in prediction.interpretations]
    return Table("Remarks", ("Item", "Text"), rows)


def spreadsheet_tables(prediction: Prediction) -> list[Table]:
    return [
        rooms_table(prediction),
        octaves_table(prediction),
        *comparison_tables(prediction),
        *survey_tables(prediction),
        ranking_table(prediction.rooms),
        all_terms_table(prediction),
        *input_tables(prediction),
        *prediction.further_tables,
        remarks_table(prediction),
    ]
