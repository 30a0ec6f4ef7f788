"""Through the structure (2/5.3, A1/3), and from its surfaces into a room (2/7.1)."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, field_validator, model_validator

from quaylog.acoustics.decibels import Floats, energy_sum, to_level
from quaylog.methods.prediction.cautions import Caution
from quaylog.methods.prediction.contribution import Contribution, Term
from quaylog.methods.prediction.fields import Changes, Length, Losses, ModelSection, Name, Size, Thickness
from quaylog.methods.prediction.machinery import REFERENCE_NM_S, Footprint
from quaylog.methods.prediction.named_parts import model_error
from quaylog.methods.prediction.paths import PathSection
from quaylog.methods.prediction.plating import Metal, Shape, bare_radiation_db, junction_loss_db
from quaylog.methods.prediction.reference_tables import material_text
from quaylog.methods.prediction.rooms import reverberant_field
from quaylog.methods.prediction.ship import Ship
from quaylog.methods.prediction.spectra import AIR_DENSITY_KG_M3, FREQUENCIES_HZ, SOUND_SPEED_M_S, spectrum
from quaylog.survey.fields import Many, NotNegative

# W = ρc·S·σ·v²: the power level of 1 m² that moves at the reference velocity, with σ = 1.
_PISTON_DB = 10 * math.log10(AIR_DENSITY_KG_M3 * SOUND_SPEED_M_S * (REFERENCE_NM_S * 1e-9) ** 2 / 1e-12)
# Distances are scaled off a drawing.
_DRAWING_TOLERANCE = 0.05
_DAMPING_LAYERS = ("free-layer", "constrained-layer")

PanelSide = Annotated[float, Field(ge=0.1, le=50)]


class Step(ModelSection):
    """A stretch of plating, an intersection or a pillar."""

    plate: Name | None = None
    length_m: Length | None = None
    thickness_mm: Thickness | None = None
    intersection: Shape | None = None
    intersection_db: Losses | None = None
    pillar: bool | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if self.pillar is False:
            raise ValueError("has pillar = false: leave the key out")
        self.one_of("plate", "intersection", "intersection_db", "pillar")
        return self.together("plate", "length_m", "thickness_mm")


class Radiator(ModelSection):
    """A material with a radiation efficiency, or bare plating."""

    material: Name | None = None
    metal: Metal | None = None
    thickness_mm: Thickness | None = None
    frame_spacing_m: PanelSide = 0.6
    span_m: PanelSide = 2.4
    area_m2: Size
    floating_floor_db: Changes | None = None
    """Its insertion loss, which is negative near its resonance."""

    @field_validator("floating_floor_db")
    @classmethod
    def _a_loss(cls, loss_db: tuple[float, ...]) -> tuple[float, ...]:
        if max(loss_db) <= 0 > min(loss_db):
            raise ValueError("is an insertion loss, so write what the floor takes off as positive")
        return loss_db

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        self.one_of("material", "metal").together("metal", "thickness_mm")
        return self.only_with(("metal",), "frame_spacing_m", "span_m")


class StructurePath(PathSection):
    junction_distances_m: Annotated[tuple[NotNegative, ...], Field(min_length=2, max_length=2)] | None = None
    steps: Annotated[tuple[Step, ...], Many] = ()
    radiators: Annotated[tuple[Radiator, ...], Many, Field(min_length=1)]


def spreading_db(footprint: Footprint, r1_m: float, r2_m: float) -> float:
    """A1/3.1: the ratio of the perimeters of two ellipses with the same foci. Inside the first nothing is lost."""
    a, b, frame = footprint.length_m, footprint.width_m, footprint.frame_spacing_m
    inner_m = a + 2 * frame
    outer_m = max(r1_m + r2_m, inner_m)
    foci_m2 = (a - b) * (a + b + 4 * frame)
    return 10 * math.log10(outer_m * (1 - 0.35 * foci_m2 / outer_m**2) / (inner_m * (1 - 0.35 * foci_m2 / inner_m**2)))


def damping_db(length_m: float, thickness_m: float, loss_factor: Floats) -> Floats:
    """A1/3.3, for one plate."""
    return spectrum(0.066 * np.sqrt(FREQUENCIES_HZ) * length_m * loss_factor / math.sqrt(thickness_m))


def structure_path(path: StructurePath, footprint: Footprint | None, ship: Ship, place: str) -> Contribution:
    origin, to = ship.vibrations.spelling(path.origin, place), ship.rooms.spelling(path.to, place)
    room = ship.rooms.things[to]
    if (area_m2 := sum(each.area_m2 for each in path.radiators)) > room.surface_m2 * (1 + 1e-9):
        raise model_error(place, f'radiates from {area_m2:.4g} m², more than all {room.surface_m2:.4g} m² of "{to}".')
    terms = [
        *ship.vibrations.things[origin],
        *_source_room(path, footprint, ship, place),
        *_steps(path.steps, ship, place),
        *_radiation(path.radiators, ship, place),
        reverberant_field(room),
    ]
    return Contribution(path.name, "structure", origin, to, terms)


def _source_room(path: StructurePath, footprint: Footprint | None, ship: Ship, place: str) -> Iterator[Term]:
    if path.junction_distances_m is None:
        return
    if footprint is None:
        raise model_error(place, f'has junction distances, so "{path.origin}" needs a footprint.')
    r1_m, r2_m = path.junction_distances_m
    length_m, slack_m = footprint.length_m, _DRAWING_TOLERANCE * footprint.length_m
    if not abs(r1_m - r2_m) - slack_m <= length_m <= r1_m + r2_m + slack_m or max(r1_m, r2_m) > 1000:
        raise model_error(
            place,
            f"no junction lies {r1_m:.3g} m and {r2_m:.3g} m from the two ends of a footprint {length_m:.3g} m long. "
            "Measure to the junction's midpoint from each end.",
        )
    if r1_m + r2_m < length_m + 2 * footprint.frame_spacing_m:
        ship.used_interpretations.add("spreading")
    yield Term("Spreading in the source room", "A1/3.1", spectrum(-spreading_db(footprint, r1_m, r2_m)))


def _steps(steps: Sequence[Step], ship: Ship, place: str) -> Iterator[Term]:
    intersections = 0
    for number, step in enumerate(steps, 1):
        if step.plate and step.length_m and step.thickness_mm:
            loss_factor = ship.materials.find("loss_factor", step.plate, f"{place}, steps {number}")
            ship.used_interpretations.add("damping")
            if step.plate.casefold() in _DAMPING_LAYERS:
                ship.used_interpretations.add("damping layer")
                ship.warnings.append(
                    Caution(
                        f"{place}, step {number}: the table's loss factor of {loss_factor[0]:g} may overstate the "
                        "effect of the damping layer.",
                        "Give the maker's figure for this plate as a [[material]].",
                    )
                )
            loss_db = damping_db(step.length_m, step.thickness_mm / 1000, loss_factor)
            name = f"{material_text(step.plate)}, {step.length_m:.3g} m of {step.thickness_mm:.3g} mm"
            yield Term(name, "A1/3.3", -loss_db)
        elif step.intersection:
            intersections += 1
            ship.used_interpretations.add("intersection")
            loss_db = junction_loss_db(step.intersection) / math.sqrt(intersections)
            yield Term(f"Intersection {intersections}, {step.intersection} (default)", "A1/3.5", -loss_db)
        elif step.intersection_db:
            intersections += 1
            loss_db = spectrum(step.intersection_db) / math.sqrt(intersections)
            yield Term(f"Intersection {intersections}", "A1/3.5", -loss_db)
        else:
            yield Term("Pillar", "2/5.3.1", spectrum(0))


def _efficiency_db(radiator: Radiator, ship: Ship, place: str) -> Floats:
    if not (radiator.metal and radiator.thickness_mm):
        return ship.materials.find("radiation_efficiency_db", str(radiator.material), place)
    ship.used_interpretations.add("bare plating")
    thickness_mm, spacing_m, span_m = radiator.thickness_mm, radiator.frame_spacing_m, radiator.span_m
    name = f"Bare {radiator.metal}, {thickness_mm:.3g} mm, panels of {spacing_m:.3g} by {span_m:.3g} m"
    efficiency_db = bare_radiation_db(radiator.metal, thickness_mm, spacing_m, span_m)
    ship.materials.used["radiation_efficiency_db", name] = efficiency_db
    return efficiency_db


def _radiation(radiators: Sequence[Radiator], ship: Ship, place: str) -> Iterator[Term]:
    """From the velocity of the structure to the sound power of all its surfaces."""
    ship.used_interpretations.add("radiation")
    bare_db = np.array(
        [
            _efficiency_db(each, ship, f"{place}, radiators {number}") + to_level(each.area_m2)
            for number, each in enumerate(radiators, 1)
        ]
    )
    area_m2 = sum(each.area_m2 for each in radiators)
    yield Term(f"Radiation from {area_m2:.4g} m²", "2/7.1", energy_sum(bare_db) + _PISTON_DB)
    if any(each.floating_floor_db for each in radiators):
        treated_db = bare_db - [spectrum(each.floating_floor_db or 0) for each in radiators]
        yield Term("Floating floor", "2/5.3.3", energy_sum(treated_db) - energy_sum(bare_db))
