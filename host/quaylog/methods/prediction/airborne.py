"""From room to room through a partition (2/5.1, A1/1.3) or a large opening (A1/1.5)."""

import math
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.methods.prediction.cautions import Caution
from quaylog.methods.prediction.contribution import Contribution, Term
from quaylog.methods.prediction.fields import ModelSection, Name, Size, Thickness
from quaylog.methods.prediction.named_parts import model_error
from quaylog.methods.prediction.paths import PathSection
from quaylog.methods.prediction.reference_tables import material_text
from quaylog.methods.prediction.rooms import reverberant_field
from quaylog.methods.prediction.ship import Ship
from quaylog.methods.prediction.spectra import AIR_DENSITY_KG_M3, FREQUENCIES_HZ, LABELS, SOUND_SPEED_M_S, spectrum
from quaylog.survey.fields import Many, NotNegative

# At 125 Hz the plates of Table 1 lose 19 dB or more, and its boards nothing.
_PLATE_OCTAVE, _PLATE_LOSS_DB = LABELS.index("125"), 10


class Layer(ModelSection):
    """A material by name, or a plate that follows the mass law."""

    material: Name | None = None
    surface_mass_kg_m2: Size | None = None
    thickness_mm: Thickness | None = None
    density_kg_m3: Annotated[float, Field(ge=10, le=25_000)] | None = None
    incidence_deg: Annotated[float, Field(ge=0, lt=90)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _from_name(cls, given: Any) -> Any:
        return {"material": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        self.one_of("material", "surface_mass_kg_m2", "thickness_mm").together("thickness_mm", "density_kg_m3")
        if self.material is None and self.incidence_deg is None:
            raise ValueError("needs incidence_deg for the mass law: 0 is head on, which gives the highest loss")
        return self.only_with(("surface_mass_kg_m2", "thickness_mm"), "incidence_deg")

    @property
    def mass_kg_m2(self) -> float:
        return self.surface_mass_kg_m2 or (self.thickness_mm or 0) / 1000 * (self.density_kg_m3 or 0)


class Opening(PathSection):
    area_m2: Size


class Partition(PathSection):
    area_m2: Size
    layers: Annotated[tuple[Layer, ...], Many, Field(min_length=1, max_length=10)]
    open_area_m2: NotNegative = 0.0

    @model_validator(mode="after")
    def _not_all_open(self) -> Self:
        if self.open_area_m2 >= self.area_m2:
            raise ValueError("its open area must be less than its area. For a hole alone, use [[opening]]")
        return self


def mass_law_db(mass_kg_m2: float, incidence_deg: float) -> Floats:
    reactance = 2 * math.pi * FREQUENCIES_HZ * mass_kg_m2 * math.cos(math.radians(incidence_deg))
    return spectrum(to_level(1 + (reactance / (2 * AIR_DENSITY_KG_M3 * SOUND_SPEED_M_S)) ** 2))


def with_openings_db(loss_db: Floats, open_share: float) -> Floats:
    """The sound through the holes and through the rest. It tends to the document's limit, −10 lg(open share)."""
    return spectrum(-to_level(open_share + (1 - open_share) * to_energy(-loss_db)))


def airborne_path(path: Partition | Opening, origin_db: Floats, ship: Ship, place: str) -> Contribution:
    """`origin_db` is the reverberant level of the room that it starts from."""
    origin, to = ship.rooms.spelling(path.origin, place), ship.rooms.spelling(path.to, place)
    for name in (origin, to):
        if path.area_m2 > (surface_m2 := ship.rooms.things[name].surface_m2):
            raise model_error(place, f'its {path.area_m2:.4g} m² is more than all {surface_m2:.4g} m² of "{name}".')
    crossing = _partition(path, ship, place) if isinstance(path, Partition) else _opening(path, ship, place)
    ship.used_interpretations.add("source room")
    terms = [Term(f"Reverberant level in {origin}", "2/7.3", origin_db), *crossing]
    arriving = Contribution(path.name, "airborne", origin, to, terms)
    if louder := [label for label, gain in zip(LABELS, arriving.octaves_db - origin_db, strict=True) if gain > 0]:
        ship.warnings.append(
            Caution(
                f'{place}: this path makes "{to}" louder than "{origin}" at {", ".join(louder)} Hz, which is not '
                "possible. The formula gives too high a level for a large opening into a room with little absorption.",
                "Model the two rooms as one.",
            )
        )
    return arriving


def _opening(opening: Opening, ship: Ship, place: str) -> list[Term]:
    ship.used_interpretations.add("large opening")
    area = Term(f"Opening of {opening.area_m2:.4g} m²", "A1/1.5", spectrum(to_level(opening.area_m2)))
    return [area, reverberant_field(ship.rooms.find(opening.to, place))]


def _partition(partition: Partition, ship: Ship, place: str) -> list[Term]:
    terms = [_layer(layer, ship, f"{place}, layers {number}") for number, layer in enumerate(partition.layers, 1)]
    if len(terms) > 1:
        ship.used_interpretations.add("layers")
    if sum(-term.octaves_db[_PLATE_OCTAVE] >= _PLATE_LOSS_DB for term in terms) > 1:
        ship.warnings.append(
            Caution(
                f"{place}: the losses of two plates are added, which overstates a double wall.",
                "Give the loss of the whole wall as one material, or give only the extra loss of the second leaf.",
            )
        )
    if partition.open_area_m2:
        ship.used_interpretations.add("openings")
        closed_db = -np.sum([term.octaves_db for term in terms], axis=0)
        share = partition.open_area_m2 / partition.area_m2
        terms.append(Term(f"Openings, {100 * share:.3g} %", "2/5.1", closed_db - with_openings_db(closed_db, share)))
    absorption_m2 = ship.rooms.find(partition.to, place).absorption_area_m2
    return [*terms, Term("Ratio of area to room absorption", "2/5.1", to_level(partition.area_m2 / absorption_m2))]


def _layer(layer: Layer, ship: Ship, place: str) -> Term:
    if layer.material:
        loss_db = ship.materials.find("transmission_loss_db", layer.material, place)
        return Term(material_text(layer.material), "2/5.1", -loss_db)
    ship.used_interpretations.add("mass law")
    name = f"Mass law, {layer.mass_kg_m2:.3g} kg/m² at {layer.incidence_deg:g}°"
    return Term(name, "A1/1.3", -mass_law_db(layer.mass_kg_m2, layer.incidence_deg or 0))
