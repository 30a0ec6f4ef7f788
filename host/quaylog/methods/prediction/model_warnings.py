"""What a model may have left out or counted twice.

A path's first term is the very object that its source's level starts with, so it tells which of a source's
quantities the path carries.
"""

from collections.abc import Iterator, Sequence

from quaylog.acoustics.decibels import energy_sum
from quaylog.methods.imo_onboard.limits import OUTDOOR_ROWS, ROW_OF
from quaylog.methods.prediction.cautions import Caution
from quaylog.methods.prediction.contribution import total_db
from quaylog.methods.prediction.machinery import Machine
from quaylog.methods.prediction.model import Model
from quaylog.methods.prediction.propeller import Propeller
from quaylog.methods.prediction.results import RoomLevel
from quaylog.methods.prediction.rooms import direct_field
from quaylog.methods.prediction.ship import Ship
from quaylog.methods.prediction.spectra import a_weighted

_NEAREST_LISTENER_M = 2.0
# No structure radiates as much as a machinery space may have, or as a loud machine gives its own room.
_MACHINERY_LIMIT_DB, _LOUD_MACHINE_DB = 90, 70


def model_warnings(model: Model, ship: Ship, rooms: Sequence[RoomLevel]) -> Iterator[str]:
    if estimated := model.estimated_sources():
        yield (
            f"The sound power of these sources is an estimate from the rated power: {', '.join(estimated)}. The "
            "formulas are general ones, not made for ships' engines. The maker's levels should be used once known."
        )
    yield from _sheltered_decks(model, [room for room in rooms if not room.absorbing])
    rooms = [room for room in rooms if room.absorbing]
    yield from _unheard_sources(model, ship, rooms)
    yield from _blind_rooms(model, ship, rooms)
    yield from _near_fields(model, ship, rooms)
    yield from _outside_the_analysis(model, rooms)
    yield from _counted_twice(rooms)
    if outdoors := [room.name for room in rooms if room.kind and ROW_OF[room.kind] in OUTDOOR_ROWS]:
        finding = f"These open decks are calculated as closed rooms: {', '.join(outdoors)}."
        yield Caution(finding, "Give each as a [[deck]].")


def _sheltered_decks(model: Model, decks: Sequence[RoomLevel]) -> Iterator[str]:
    for deck in decks:
        heard = {path.origin for path in deck.paths}
        if deck.verdict == "pass" and (unheard := [each.name for _, each in model.outlets() if each.name not in heard]):
            finding = f'The level on "{deck.name}" may be too low, because it leaves out: {", ".join(unheard)}.'
            yield Caution(finding, "Add the deck to their listeners.")


def _unheard_sources(model: Model, ship: Ship, rooms: Sequence[RoomLevel]) -> Iterator[str]:
    heard = {path.terms[0] for room in rooms for path in room.paths}
    quantities = (
        (ship.sound_powers, "airborne sound", "Give the room in which it stands."),
        (ship.vibrations, "vibration", "Add a [[structure]] path from it."),
        (ship.fan_powers, "duct power", "Add a [[duct]] from it."),
    )
    for place, source in model.sources():
        if isinstance(source, Propeller) and not source.cavitates:
            yield Caution(
                f"{place}: the ship is not above its inception speed for cavitation, so the propeller adds no noise.",
                "For its noise without cavitation, give the hull's vibration as a [[machine]].",
            )
            continue
        for sources, quantity, advice in quantities:
            if source.name in sources and sources.things[source.name][0] not in heard:
                yield Caution(f"{place}: its {quantity} reaches no room.", advice)


def _blind_rooms(model: Model, ship: Ship, rooms: Sequence[RoomLevel]) -> Iterator[str]:
    """A path that is left out counts as silent, which matters where the room passes."""
    by_name = {room.name: room for room in rooms}
    vibrations = {terms[0] for terms in ship.vibrations.things.values()}
    exposed = [room for room in rooms if room.verdict == "pass" and not _is_machinery_space(room)]
    unreached: list[str] = []
    lacking: list[tuple[str, str]] = []
    for room in exposed:
        if shaking := {path.origin for path in room.paths if path.terms[0] in vibrations}:
            neighbours = [by_name[path.origin] for path in room.paths if path.kind == "airborne"]
            loudest = dict.fromkeys(name for each in neighbours for name in _machines_in(each)[:1])
            lacking += [(name, room.name) for name in loudest if name not in shaking]
        else:
            unreached.append(room.name)
    if unreached:
        yield Caution(
            f"No structure-borne path reaches these rooms, so their levels may be too low: {', '.join(unreached)}. On "
            "a ship, that path is often the loudest.",
            "Give each main source its vibration and a [[structure]] path.",
        )
    if lacking:
        paths = ", and from ".join(f'"{machine}" to "{room}"' for machine, room in lacking)
        yield Caution(
            "The loudest machine in a neighbouring room has no structure-borne path to these rooms, so their levels "
            f"may be too low: {', '.join(dict.fromkeys(room for _, room in lacking))}.",
            f"Add a [[structure]] path from {paths}.",
        )
    powers = {name: a_weighted(total_db(terms)) for name, terms in ship.sound_powers.things.items()}
    main = max(powers, key=powers.__getitem__, default=None)
    if main and main not in ship.vibrations and main not in dict(lacking) and len(unreached) < len(exposed):
        finding = f'No vibration is given for the loudest machine, "{main}", so levels in other rooms may be too low.'
        yield Caution(finding, "Give its velocity_db.")


def _is_machinery_space(room: RoomLevel) -> bool:
    own_db = max((path.LA for path in room.paths if path.kind == "reverberant"), default=0)
    return (room.limit_db or 0) >= _MACHINERY_LIMIT_DB or own_db >= _LOUD_MACHINE_DB


def _near_fields(model: Model, ship: Ship, rooms: Sequence[RoomLevel]) -> Iterator[str]:
    by_name = {room.name: room for room in rooms}
    for place, machine in model.machines():
        home = by_name[ship.rooms.spelling(machine.room, place)] if machine.room else None
        if home and home.verdict == "pass" and _near_field_could_fail(home, machine):
            yield Caution(
                f'"{home.name}" is judged by its reverberant level, without the direct sound of "{machine.name}". '
                "Near this machine the room may exceed its limit.",
                f"Give listener_distance_m for {place}.",
            )


def _machines_in(room: RoomLevel) -> list[str]:
    """The loudest first."""
    return [path.origin for path in room.paths if path.kind == "reverberant"]


def _near_field_could_fail(room: RoomLevel, machine: Machine) -> bool:
    """A survey measures 1 m from each machine (Code 3.11), which is some 2 m from the centre of a small one."""
    power = next(
        (path.terms[:-1] for path in room.paths if (path.kind, path.origin) == ("reverberant", machine.name)), ()
    )
    if machine.listener_distance_m or not power or room.limit_db is None:
        return False
    direct_db = a_weighted(total_db([*power, direct_field(_NEAREST_LISTENER_M, machine.position)]))
    return float(energy_sum([room.LA, direct_db])) > room.limit_db


def _outside_the_analysis(model: Model, rooms: Sequence[RoomLevel]) -> Iterator[str]:
    """Only an input drives the analysis, so a machine that merely stands in a cavity's room is not heard beyond it."""
    cavities = model.energy.cavity if model.energy else ()
    cavity_of = {cavity.room.casefold(): cavity.name for cavity in cavities if cavity.room}
    for room in rooms if len(cavity_of) > 1 else ():
        sources = ", ".join(f'"{path.origin}"' for path in room.paths if path.kind == "reverberant")
        if sources and (cavity := cavity_of.get(room.name.casefold())):
            yield Caution(
                f'The energy analysis does not carry the airborne sound of {sources} out of "{room.name}", so levels '
                "in other rooms may be too low.",
                f'Give each source an [[energy.input]] into "{cavity}".',
            )


def _counted_twice(rooms: Sequence[RoomLevel]) -> Iterator[str]:
    by_name = {room.name: room for room in rooms}
    for room in rooms:
        analysed = {path.terms[0] for path in room.paths if path.kind == "energy"}
        for path in (each for each in room.paths if each.kind in ("airborne", "structure", "reverberant")):
            feeding = by_name[path.origin].paths if path.kind == "airborne" else [path]
            for source in dict.fromkeys(each.origin for each in feeding if each.terms[0] in analysed):
                yield (
                    f'"{source}" reaches "{room.name}" both by the energy analysis and by "{path.name}". The two are '
                    "added, so the level is too high if they are the same route."
                )
