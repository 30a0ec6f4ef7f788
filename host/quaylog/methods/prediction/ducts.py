"""From a fan through a duct into a room (2/5.5, A1/5)."""

import math
from collections.abc import Iterator, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from quaylog.acoustics.decibels import Floats, to_level
from quaylog.methods.prediction import reference_tables
from quaylog.methods.prediction.contribution import Contribution, Term
from quaylog.methods.prediction.fields import Length, ModelSection, Name, ShortLength, Size
from quaylog.methods.prediction.paths import PathSection
from quaylog.methods.prediction.reference_tables import material_text
from quaylog.methods.prediction.rooms import Position, Surfaces, direct_field, reverberant_field, room_absorption
from quaylog.methods.prediction.ship import Ship
from quaylog.methods.prediction.spectra import FREQUENCIES_HZ, SOUND_SPEED_M_S, spectrum
from quaylog.survey.fields import Many

# A caution of our own: the table's 9 dB a metre would let 10 m of lining take off 90 dB.
_CREDIBLE_RUN_DB = 50


class Element(ModelSection):
    """A plenum, a silencer, a straight run, a branch or a turn."""

    plenum: Surfaces | None = None
    outlet_area_m2: Size | None = None
    silencer: Name | None = None
    straight: Name | None = None
    length_m: Length | None = None
    branch_area_m2: Size | None = None
    total_area_m2: Size | None = None
    turn: Name | None = None

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        self.one_of("plenum", "silencer", "straight", "branch_area_m2", "turn")
        self.together("plenum", "outlet_area_m2").together("straight", "length_m")
        self.together("branch_area_m2", "total_area_m2")
        if self.turn and self.turn.casefold() in reference_tables.SILENCER_DB:
            raise ValueError(f'"{self.turn}" is a silencer, not a turn')
        if self.silencer and self.silencer.casefold() in reference_tables.TURN_DB:
            raise ValueError(f'"{self.silencer}" is a turn, not a silencer')
        if (self.branch_area_m2 or 0) > (self.total_area_m2 or 0):
            raise ValueError("the total area is that of all ducts that leave the branch, this one among them")
        return self


class Duct(PathSection):
    elements: Annotated[tuple[Element, ...], Many] = ()
    outlet: Literal["flush", "free"]
    outlet_diameter_mm: Annotated[float, Field(ge=10, le=10_000)]
    listener_distance_m: ShortLength | None = None
    position: Position = "centre"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        return self.only_with(("listener_distance_m",), "position")


def plenum_db(room_constant_m2: Floats, outlet_area_m2: float) -> Floats:
    """A1/5.1. R/A has no unit, so the constant is −6 in SI as in US units; and a box cannot amplify."""
    return spectrum(np.maximum(to_level(room_constant_m2 / outlet_area_m2) - 6, 0))


def end_reflection_db(diameter_m: float, flush: bool) -> Floats:
    """A1/5.11."""
    ratio = (0.8 if flush else 1) * SOUND_SPEED_M_S / (math.pi * FREQUENCIES_HZ * diameter_m)
    return spectrum(to_level(1 + ratio**1.88))


def duct_paths(duct: Duct, ship: Ship, place: str) -> Iterator[Contribution]:
    """The reverberant field of the outlet and, for a listener near it, its direct field."""
    fan, to = ship.fan_powers.spelling(duct.origin, place), ship.rooms.spelling(duct.to, place)
    end_db = end_reflection_db(duct.outlet_diameter_mm / 1000, duct.outlet == "flush")
    terms = [
        *ship.fan_powers.things[fan],
        *element_terms(duct.elements, ship, place),
        Term(f"End reflection, {duct.outlet_diameter_mm:.4g} mm, {duct.outlet}", "A1/5.11", -end_db),
    ]
    yield Contribution(duct.name, "duct", fan, to, [*terms, reverberant_field(ship.rooms.things[to])])
    if duct.listener_distance_m:
        direct = direct_field(duct.listener_distance_m, duct.position)
        yield Contribution(duct.name, "direct", fan, to, [*terms, direct])


def element_terms(elements: Sequence[Element], ship: Ship, place: str) -> list[Term]:
    return [_element(each, ship, f"{place}, elements {number}") for number, each in enumerate(elements, 1)]


def _element(element: Element, ship: Ship, place: str) -> Term:
    if element.plenum and element.outlet_area_m2:
        ship.used_interpretations.add("plenum")
        room_constant_m2 = room_absorption(element.plenum, ship.materials, place).room_constant_m2
        return Term("Plenum", "A1/5.1", -plenum_db(room_constant_m2, element.outlet_area_m2))
    if element.straight and element.length_m:
        return _straight(element.straight, element.length_m, ship, place)
    if element.branch_area_m2 and element.total_area_m2:
        share = element.branch_area_m2 / element.total_area_m2
        return Term(f"Branch, {100 * share:.3g} %", "A1/5.7", spectrum(to_level(share)))
    if element.silencer:
        loss_db = ship.materials.find("attenuation_db", element.silencer, place)
        return Term(f"Silencer: {material_text(element.silencer)}", "A1/5.3", -loss_db)
    turn = str(element.turn)
    if turn.casefold() in reference_tables.TURN_DB:
        ship.used_interpretations.add("turn")
    return Term(material_text(turn), "A1/5.9", -ship.materials.find("attenuation_db", turn, place))


def _straight(material: str, length_m: float, ship: Ship, place: str) -> Term:
    loss_db = length_m * ship.materials.find("attenuation_db_per_m", material, place)
    if material.casefold() in reference_tables.DUCT_DB_PER_M:
        ship.used_interpretations.add("straight duct")
    if loss_db.max() > _CREDIBLE_RUN_DB:
        ship.warnings.append(
            f"{place}: the calculated attenuation is up to {loss_db.max():.0f} dB. In practice, flow noise and sound "
            "in the duct wall will set the level. Neither is modelled."
        )
    return Term(f"{material_text(material)}, {length_m:.3g} m", "A1/5.5", -loss_db)
