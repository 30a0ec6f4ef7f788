"""Spectra as makers give them: from 63 Hz up, and often A-weighted."""

from collections.abc import Iterator, Sequence
from typing import Literal

from pydantic import BaseModel

from quaylog.acoustics.decibels import Floats, energy_sum
from quaylog.methods.prediction.cautions import Caution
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
    if spectra := _spectra_of_eight(model):
        owners = list(dict.fromkeys(f'"{owner}"' if owner else "the energy analysis" for owner, _ in spectra))
        places = [f'{key} of "{owner}"' if owner else key for owner, key in spectra]
        yield Caution(
            f"Some data for {first_of(owners, _MOST_NAMED)} have eight octaves. They are taken as 63 Hz to 8 kHz, and "
            "the value at 63 Hz is also used for 31.5 Hz.",
            f"This applies to {first_of(places, _MOST_NAMED)}.",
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
        yield Caution(
            "Some values at 31.5 Hz are assumed, and that octave affects the A-weighted level of: "
            f"{first_of(exposed, _MOST_NAMED)}.",
            "Ask the maker for the values at 31.5 Hz, and give nine numbers.",
        )


def pasted_total_warnings(model: BaseModel) -> Iterator[str]:
    """Eight octaves and their total make nine numbers too, and each would be read an octave too low."""
    for owner, key, values in _spectra(model):
        if key in _SOURCE_LEVELS and not isinstance(values, FromEight):
            eight_db = spectrum(values)[:-1]
            totals_db = energy_sum(eight_db), energy_sum(eight_db + A_WEIGHTING_DB[1:])
            if any(abs(values[-1] - total_db) <= _TOTAL_SLACK_DB for total_db in totals_db):
                yield Caution(
                    f'A spectrum of "{owner}" ends in {values[-1]:g} dB. That is used as the level at 8 kHz, but it '
                    "equals the total of the other eight values.",
                    f"If it is the data sheet's total, remove it from {key}.",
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
