"""From a model to its prediction: sources first, then their paths, then each room after those that feed it."""

import math
from collections.abc import Iterator, Sequence
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

from quaylog.acoustics.decibels import energy_sum
from quaylog.methods.imo_onboard.limits import limit_db, tonnage_note
from quaylog.methods.prediction import machinery
from quaylog.methods.prediction.airborne import Opening, Partition, airborne_path
from quaylog.methods.prediction.cautions import Caution
from quaylog.methods.prediction.contribution import Contribution
from quaylog.methods.prediction.data_sheets import eight_octave_notes, eight_octave_warnings, pasted_total_warnings
from quaylog.methods.prediction.ducts import duct_paths
from quaylog.methods.prediction.energy.analysis import analyse
from quaylog.methods.prediction.interpretations import INTERPRETATIONS, NOTES
from quaylog.methods.prediction.materials import Materials
from quaylog.methods.prediction.measured_sources import Measured
from quaylog.methods.prediction.model import Model
from quaylog.methods.prediction.model_warnings import model_warnings
from quaylog.methods.prediction.named_parts import Named, model_error, refuse_repeats, with_places
from quaylog.methods.prediction.open_decks import outlet_paths, outlet_power
from quaylog.methods.prediction.propeller import hull_vibration
from quaylog.methods.prediction.results import UNPROVEN, Prediction, RoomLevel
from quaylog.methods.prediction.rooms import Place, direct_field, reverberant_field, room_absorption
from quaylog.methods.prediction.ship import Ship
from quaylog.methods.prediction.structure import structure_path


def solve(model: Model, measured: Measured) -> Prediction:
    """Pure. A mistake in the model is a `ModelError`."""
    ship = _ship(model, measured)
    energy = analyse(model.energy, ship) if model.energy else None
    from_sources = list(_from_sources(model, ship))
    if energy:
        # Where a machine's own room is a cavity, the analysis gives its reverberant field.
        analysed = {("reverberant", *field) for field in energy.reverberant_fields}
        from_sources = [path for path in from_sources if (path.kind, path.origin, path.room) not in analysed]
        from_sources += energy.contributions
    paths = _from_room_to_room(model, ship, from_sources)
    rooms = [
        RoomLevel(
            room.name, room.kind, _limit_db(room, model, place), ship.rooms.things.get(room.name), paths[room.name]
        )
        for place, room in model.rooms_and_decks()
    ]
    interpretations = [each for key, each in INTERPRETATIONS.items() if key in ship.used_interpretations]
    return Prediction(
        design=model.title,
        rooms=rooms,
        ship=ship,
        warnings=[
            *measured.warnings,
            *ship.warnings,
            *model_warnings(model, ship, rooms),
            *eight_octave_warnings(model, rooms),
            *pasted_total_warnings(model),
            *(energy.warnings if energy else ()),
        ],
        notes=[
            UNPROVEN,
            *_limit_notes(model),
            *eight_octave_notes(model),
            *(note for key, note in NOTES.items() if key in ship.used_interpretations),
        ],
        interpretations=[*interpretations, *(energy.interpretations if energy else ())],
        simulated=measured.simulated,
        further_results={"energy": energy.results} if energy else {},
        further_tables=energy.tables if energy else (),
    )


def _ship(model: Model, measured: Measured) -> Ship:
    refuse_repeats(model.rooms_and_decks())
    refuse_repeats([*model.sources(), *model.outlets()])
    refuse_repeats(
        [*model.airborne_paths(), *with_places("structure", model.structure), *with_places("duct", model.duct)]
    )
    materials = Materials(model.material)
    rooms = {
        room.name: room_absorption(room.surfaces, materials, place, room.furnishings, room.volume_m3)
        for place, room in with_places("room", model.room)
    }
    machines = [machine for _, machine in model.machines()]
    powers = {each.name: machinery.sound_power(each, measured.octaves_db.get(each.name)) for each in machines}
    vibrations = {each.name: machinery.vibration(each) for each in machines}
    vibrations |= {each.name: hull_vibration(each) for each in model.propeller}
    ship = Ship(
        materials,
        Named("room", rooms),
        Named("source with a sound power", {name: terms for name, terms in powers.items() if terms}),
        Named("source with a vibration", {name: terms for name, terms in vibrations.items() if terms}),
        Named("fan", {fan.name: machinery.duct_power(fan) for fan in model.fan}),
        {outlet.name: outlet_power(outlet) for _, outlet in model.outlets()},
    )
    if model.estimated_sources():
        ship.used_interpretations.add("diesel")
    if model.propeller:
        ship.used_interpretations.add("propeller")
    if model.propeller or any(each.acceleration_db for each in machines):
        ship.used_interpretations.add("acceleration")
    return ship


def _from_sources(model: Model, ship: Ship) -> Iterator[Contribution]:
    for place, machine in model.machines():
        if machine.room:
            name, room = machine.name, ship.rooms.spelling(machine.room, place)
            power = ship.sound_powers.things[name]
            yield Contribution(name, "reverberant", name, room, [*power, reverberant_field(ship.rooms.things[room])])
            if machine.listener_distance_m:
                direct = direct_field(machine.listener_distance_m, machine.position)
                yield Contribution(name, "direct", name, room, [*power, direct])
    footprints = {source.name: source.footprint for _, source in model.sources()}
    for place, path in with_places("structure", model.structure):
        yield structure_path(path, footprints[ship.vibrations.spelling(path.origin, place)], ship, place)
    for place, duct in with_places("duct", model.duct):
        yield from duct_paths(duct, ship, place)
    for place, outlet in model.outlets():
        yield from outlet_paths(outlet, Named.of("deck", model.deck), ship, place)


def _from_room_to_room(model: Model, ship: Ship, from_sources: Sequence[Contribution]) -> dict[str, list[Contribution]]:
    """Every room's paths, ranked."""
    paths: dict[str, list[Contribution]] = {room.name: [] for _, room in model.rooms_and_decks()}
    for path in from_sources:
        paths[path.room].append(path)
    places = {room.name: place for place, room in with_places("room", model.room)}
    leaving: dict[str, list[tuple[str, Partition | Opening]]] = {name: [] for name in paths}
    for place, crossing in model.airborne_paths():
        leaving[ship.rooms.spelling(crossing.origin, place)].append((place, crossing))
    for name in _upstream_first(model, ship):
        paths[name] = _ranked(paths[name], places[name])
        reverberant_db = energy_sum([path.octaves_db for path in paths[name] if path.kind != "direct"])
        for place, crossing in leaving[name]:
            arriving = airborne_path(crossing, reverberant_db, ship, place)
            paths[arriving.room].append(arriving)
    for place, deck in with_places("deck", model.deck):
        if not paths[deck.name]:
            raise model_error(place, "nothing reaches it. Name it among the listeners of an intake or an exhaust.")
        paths[deck.name] = _ranked(paths[deck.name], place)
    return paths


def _ranked(paths: Sequence[Contribution], place: str) -> list[Contribution]:
    heard = [path for path in paths if math.isfinite(path.LA)]
    if not heard:
        silent = f' Its path "{paths[0].name}" carries no sound.' if paths else ""
        raise model_error(place, f"nothing reaches it.{silent} Put a source in it, lead a path to it, or take it out.")
    return sorted(heard, key=lambda path: -path.LA)


def _upstream_first(model: Model, ship: Ship) -> list[str]:
    order: TopologicalSorter[str] = TopologicalSorter({room.name: () for room in model.room})
    places = {}
    for place, crossing in model.airborne_paths():
        origin, to = ship.rooms.spelling(crossing.origin, place), ship.rooms.spelling(crossing.to, place)
        order.add(to, origin)
        places[origin, to] = place
    try:
        return list(order.static_order())
    except CycleError as error:
        circle = error.args[1]
        last = max((places[pair] for pair in pairwise(circle)), key=list(places.values()).index)
        raise model_error(
            last,
            f"closes a cycle: {' to '.join(circle)}. Keep the paths from louder rooms to quieter ones, or couple the "
            "rooms in [energy].",
        ) from None


def _limit_db(room: Place, model: Model, place: str) -> float | None:
    if room.limit_db is not None or room.kind is None:
        return room.limit_db
    if model.vessel.gross_tonnage is None:
        raise model_error(
            place, "its limit depends on the ship's size. Add gross_tonnage to [vessel], or limit_db here."
        )
    return float(limit_db(room.kind, model.vessel.gross_tonnage))


def _limit_notes(model: Model) -> Iterator[str]:
    rooms = [room for _, room in model.rooms_and_decks()]
    if own := [room.name for room in rooms if room.limit_db is not None]:
        yield f"The model sets its own limit, not that of the IMO table, for: {', '.join(own)}."
    from_the_table = any(room.kind and room.limit_db is None for room in rooms)
    if from_the_table and (note := tonnage_note(model.vessel.gross_tonnage or 0)):
        yield note
    unjudged = [room.name for room in rooms if room.kind is None and room.limit_db is None]
    if 0 < len(unjudged) < len(rooms):
        finding = f"These rooms have no limit, and do not count in the verdict: {', '.join(unjudged)}."
        yield Caution(finding, "To judge them, give kind or limit_db.")
