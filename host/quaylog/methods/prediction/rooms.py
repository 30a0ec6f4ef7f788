"""Rooms (2/7.3), and the direct and reverberant fields of a sound power in one (A1/1.1)."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from quaylog.acoustics.decibels import Floats, to_level
from quaylog.methods.imo_onboard.limits import KINDS, kind_named
from quaylog.methods.prediction.contribution import Term
from quaylog.methods.prediction.fields import Areas, ModelSection, Name, Size
from quaylog.methods.prediction.materials import Materials
from quaylog.methods.prediction.named_parts import model_error
from quaylog.methods.prediction.ship import RoomAbsorption
from quaylog.methods.prediction.spectra import LABELS, spectrum
from quaylog.survey.fields import Many
from quaylog.survey.toml_file import suggestion

Position = Literal["centre", "bulkhead", "corner"]
DIRECTIVITY: dict[Position, int] = {"centre": 2, "bulkhead": 4, "corner": 8}


class Surface(ModelSection):
    material: Name
    area_m2: Size


class Furnishing(ModelSection):
    """An exposed surface, or the absorption area that a laboratory gives for one piece."""

    material: Name | None = None
    area_m2: Size | None = None
    absorption_area_m2: Areas | None = None
    count: Annotated[int, Field(ge=1, le=100_000)] = 1

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        return self.one_of("material", "absorption_area_m2").together("material", "area_m2")


Surfaces = Annotated[tuple[Surface, ...], Many, Field(min_length=1)]


class Place(ModelSection):
    """Where a level is predicted and judged."""

    name: Name
    kind: str | None = None
    limit_db: Annotated[float, Field(ge=0, le=150)] | None = None

    @field_validator("kind")
    @classmethod
    def _in_the_table(cls, given: str) -> str:
        kind = kind_named(given)
        if kind not in KINDS:
            raise ValueError(f"is not in the table of limits. {suggestion(kind, list(KINDS))}")
        return kind


class Room(Place):
    volume_m3: Size | None = None
    surfaces: Surfaces
    furnishings: Annotated[tuple[Furnishing, ...], Many] = ()


def room_absorption(
    surfaces: Sequence[Surface],
    materials: Materials,
    place: str,
    furnishings: Sequence[Furnishing] = (),
    volume_m3: float | None = None,
) -> RoomAbsorption:
    """R = S·α/(1 − α), where α is the mean over boundaries and furnishings alike."""
    parts = list(_absorbers(surfaces, furnishings, materials, place))
    surface_m2 = sum(area_m2 for area_m2, _ in parts)
    absorption_area_m2 = np.sum([absorption_m2 for _, absorption_m2 in parts], axis=0)
    mean = absorption_area_m2 / surface_m2
    for label, coefficient in zip(LABELS, mean, strict=True):
        if not 1e-6 < coefficient < 0.999:
            raise model_error(
                place,
                f"its mean absorption at {label} Hz is {coefficient:.3g}, and a room constant needs one above 0 and "
                "below 1. List every surface, with its own material.",
            )
    # No shape encloses a volume with less surface than a sphere does.
    if volume_m3 and surface_m2 < (least_m2 := (36 * math.pi * volume_m3**2) ** (1 / 3)):
        raise model_error(
            place,
            f"its surfaces come to {surface_m2:.4g} m², but it takes over {least_m2:.4g} m² to enclose "
            f"{volume_m3:.4g} m³. List the deck, the deckhead and every bulkhead.",
        )
    return RoomAbsorption(surface_m2, absorption_area_m2, absorption_area_m2 / (1 - mean), volume_m3)


def _absorbers(
    surfaces: Sequence[Surface], furnishings: Sequence[Furnishing], materials: Materials, place: str
) -> Iterator[tuple[float, Floats]]:
    """The area of each, and its absorption area."""
    for number, surface in enumerate(surfaces, 1):
        coefficients = materials.find("absorption", surface.material, f"{place}, surfaces {number}")
        yield surface.area_m2, surface.area_m2 * coefficients
    for number, piece in enumerate(furnishings, 1):
        if piece.material and piece.area_m2:
            coefficients = materials.find("absorption", piece.material, f"{place}, furnishings {number}")
            yield piece.count * piece.area_m2, piece.count * piece.area_m2 * coefficients
        elif piece.absorption_area_m2:
            yield 0.0, piece.count * spectrum(piece.absorption_area_m2)


def reverberant_field(room: RoomAbsorption) -> Term:
    """From sound power to sound pressure level."""
    return Term("Room constant", "2/7.3", 6 - to_level(room.room_constant_m2))


def direct_field(distance_m: float, position: Position) -> Term:
    directivity = DIRECTIVITY[position]
    change_db = -20 * math.log10(distance_m) + 10 * math.log10(directivity) - 11
    return Term(f"Direct field at {distance_m:.3g} m, Q = {directivity}", "A1/1.1", spectrum(change_db))
