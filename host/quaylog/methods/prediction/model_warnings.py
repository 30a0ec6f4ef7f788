"""What a model may have left out or counted twice.

A path's first term is the very object that its source's level starts with, so it tells which of a source's
quantities the path carries.
"""

from collections.abc import Iterator, Sequence

from quaylog.acoustics.decibels import energy_sum
from quaylog.methods.imo_onboard.limits import OUTDOOR_ROWS, ROW_OF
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
            "formulas are general ones, not made for ships' engines. Use the maker's levels when they are known."
        )
    yield from _sheltered_decks(model, [room for room in rooms if not room.absorbing])
    rooms = [room for room in rooms if room.absorbing]
    yield from _unheard_sources(model, ship, rooms)
    yield from _blind_rooms(model, ship, rooms)
    yield from _near_fields(model, ship, rooms)
    yield from _outside_the_analysis(model, rooms)
    yield from _counted_twice(rooms)
    if outdoors := [room.name for room in rooms if room.kind and ROW_OF[room.kind] in OUTDOOR_ROWS]:
        yield f"An open deck belongs in a [[deck]]. These are worked out as closed rooms: {', '.join(outdoors)}."


def _sheltered_decks(model: Model, decks: Sequence[RoomLevel]) -> Iterator[str]:
    for deck in decks:
        heard = {path.origin for path in deck.paths}
        if deck.verdict == "pass" and (unheard := [each.name for _, each in model.outlets() if each.name not in heard]):
            yield f'"{deck.name}" may read too low, since it is not among the listeners of: {", ".join(unheard)}.'


def _unheard_sources(model: Model, ship: Ship, rooms: Sequence[RoomLevel]) -> Iterator[str]:
    heard = {path.terms[0] for room in rooms for path in room.paths}
    quantities = (
        (ship.sound_powers, "its airborne sound reaches no room. Say which room it stands in."),
        (ship.vibrations, "its vibration reaches no room. Lead a [[structure]] path from it."),
        (ship.fan_powers, "its duct power reaches no room. Lead a [[duct]] from it."),
    )
    for place, source in model.sources():
        if isinstance(source, Propeller) and not source.cavitates:
            yield (
                f"{place}: is not above its inception speed, so it adds nothing here. For its noise without "
                "cavitation, give the hull's vibration as a [[machine]]."
            )
            continue
        for sources, advice in quantities:
            if source.name in sources and sources.things[source.name][0] not in heard:
                yield f"{place}: {advice}"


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
        yield (
            f"No structure-borne path reaches these rooms, so they may read too low: {', '.join(unreached)}. On a "
            "ship that path is often the loudest. Give each main source its vibration and a [[structure]] path."
        )
    if lacking:
        paths = ", and from ".join(f'"{machine}" to "{room}"' for machine, room in lacking)
        yield (
            "The loudest machine in the next room has no structure-borne path, so a room may read too low. "
            f"Lead a [[structure]] path from {paths}."
        )
    powers = {name: a_weighted(total_db(terms)) for name, terms in ship.sound_powers.things.items()}
    main = max(powers, key=powers.__getitem__, default=None)
    if main and main not in ship.vibrations and main not in dict(lacking) and len(unreached) < len(exposed):
        yield f'The loudest machine, "{main}", has no vibration, so other rooms may read too low. Give its velocity_db.'


def _is_machinery_space(room: RoomLevel) -> bool:
    own_db = max((path.LA for path in room.paths if path.kind == "reverberant"), default=0)
    return (room.limit_db or 0) >= _MACHINERY_LIMIT_DB or own_db >= _LOUD_MACHINE_DB


def _near_fields(model: Model, ship: Ship, rooms: Sequence[RoomLevel]) -> Iterator[str]:
    by_name = {room.name: room for room in rooms}
    for place, machine in model.machines():
        home = by_name[ship.rooms.spelling(machine.room, place)] if machine.room else None
        if home and home.verdict == "pass" and _near_field_could_fail(home, machine):
            yield (
                f'{place}: has no listener_distance_m, so "{home.name}" is judged by its reverberant level. '
                "Near this machine the room may exceed its limit."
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
            yield (
                f'The energy analysis does not carry the airborne sound of {sources} out of "{room.name}", so other '
                f'rooms may read too low. Give each an [[energy.input]] into "{cavity}".'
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
                    "added: check that they are not the same route."
                )
