"""Spectra as makers give them: from 63 Hz up, and often A-weighted."""

from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import BaseModel

from quaylog.acoustics.decibels import Floats, energy_sum
from quaylog.methods.prediction.fields import FromEight
from quaylog.methods.prediction.results import RoomLevel
from quaylog.methods.prediction.spectra import A_WEIGHTING_DB, OCTAVES, spectrum
from quaylog.wording import first_of

Weighting = Literal["Z", "A"]

# An octave this far under the total would, if it were 10 dB higher, raise the total by 1 dB.
_HARMLESS_DB = 15
_MOST_NAMED = 10
_SOURCE_LEVELS = ("sound_power_db", "duct_power_db", "levels_db", "power_db", "velocity_db", "acceleration_db")
# A data sheet rounds its octaves and their total to whole decibels.
_TOTAL_SLACK_DB = 1


def unweighted(levels_db: Sequence[float], weighting: Weighting) -> Floats:
    """Of eight octaves, it is the unweighted level of 63 Hz that stands in for 31.5 Hz."""
    found_db = spectrum(levels_db) - A_WEIGHTING_DB * (weighting == "A")
    if isinstance(levels_db, FromEight):
        found_db[0] = found_db[1]
    return found_db


def eight_octave_notes(model: BaseModel) -> Iterator[str]:
    if places := [f'{key} of "{owner}"' if owner else key for owner, key in _spectra_of_eight(model)]:
        yield (
            "These have eight octaves, which are taken as 63 Hz to 8 kHz, with the value of 63 Hz for 31.5 Hz too: "
            f"{first_of(places, _MOST_NAMED)}."
        )


def eight_octave_warnings(model: BaseModel, rooms: Sequence[RoomLevel]) -> Iterator[str]:
    """What a source or a path assumes is followed to the rooms. A material or a plate may be on any path."""
    owners = {owner for owner, _ in _spectra_of_eight(model)}
    anywhere = bool(owners - {name for room in rooms for path in room.paths for name in (path.name, path.origin)})
    reached: dict[str, list[float]] = {}
    for room in sorted(rooms, key=lambda room: -room.octaves_db[0]):
        suspects = owners | {name for name, levels_db in reached.items() if levels_db}
        reached[room.name] = [p.octaves_db[0] for p in room.paths if anywhere or suspects & {p.name, p.origin}]
    exposed = [
        room.name
        for room in rooms
        if reached[room.name] and energy_sum(reached[room.name]) + A_WEIGHTING_DB[0] > room.LA - _HARMLESS_DB
    ]
    if exposed:
        yield (
            "The model assumes some values at 31.5 Hz, and that octave adds to the A-weighted level of: "
            f"{first_of(exposed, _MOST_NAMED)}. Ask the maker for it, and give nine numbers."
        )


def pasted_total_warnings(model: BaseModel) -> Iterator[str]:
    """Eight octaves and their total make nine numbers too, and each would be read an octave too low."""
    for owner, key, values in _spectra(model):
        if key in _SOURCE_LEVELS and not isinstance(values, FromEight):
            eight_db = spectrum(values)[:-1]
            totals_db = energy_sum(eight_db), energy_sum(eight_db + A_WEIGHTING_DB[1:])
            if any(abs(values[-1] - total_db) <= _TOTAL_SLACK_DB for total_db in totals_db):
                yield (
                    f'{key} of "{owner}" ends in {values[-1]:g}, which is read as the octave of 8 kHz, but is also the '
                    "total of the other eight. If it is the data sheet's total, take it out."
                )


def _spectra_of_eight(model: BaseModel) -> list[tuple[str, str]]:
    return [(owner, key) for owner, key, values in _spectra(model) if isinstance(values, FromEight)]


def _spectra(section: BaseModel, owner: str = "") -> Iterator[tuple[str, str, tuple[float, ...]]]:
    """The name of the part that has each, its key and its values."""
    owner = getattr(section, "name", None) or owner
    for key, value in section:
        if isinstance(value, tuple) and len(value) == len(OCTAVES) and isinstance(value[0], float):
            yield owner, key, value
        for part in value if isinstance(value, tuple) else [value]:
            if isinstance(part, BaseModel):
                yield from _spectra(part, owner)
