"""Intakes and exhausts (2/3.3), and their direct field (A1/1.1) at places in the open air."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, field_validator, model_validator

from quaylog.methods.imo_onboard.limits import OUTDOOR_ROWS, ROW_OF
from quaylog.methods.prediction.contribution import Contribution, Term
from quaylog.methods.prediction.data_sheets import Weighting, unweighted
from quaylog.methods.prediction.diesel_estimates import DieselExhaust, DieselIntake
from quaylog.methods.prediction.ducts import Element, element_terms
from quaylog.methods.prediction.fields import Changes, Length, Levels, Losses, ModelSection, Name
from quaylog.methods.prediction.named_parts import Named, model_error
from quaylog.methods.prediction.rooms import Place, Position, direct_field
from quaylog.methods.prediction.ship import Ship
from quaylog.methods.prediction.spectra import spectrum
from quaylog.survey.fields import Many

_KINDS = [kind for kind, row in ROW_OF.items() if row in (*OUTDOOR_ROWS, "other-work-space")]
# A caution of our own: the sound that goes round a screen, or is reflected past it, limits what it can take off.
_CREDIBLE_SCREENING_DB = 25


class Deck(Place):
    """One place on an open deck. It has no reverberant field."""

    @field_validator("kind")
    @classmethod
    def _in_the_open(cls, kind: str) -> str:
        if kind not in _KINDS:
            raise ValueError(f"is not a kind of open deck. Give {', '.join(_KINDS)}, or make it a [[room]]")
        return kind


class Listener(ModelSection):
    deck: Name
    distance_m: Length
    directivity_db: Changes | None = None
    screening_db: Losses | None = None


class Outlet(ModelSection):
    """An intake or an exhaust. Its sound power is what it would radiate without its `elements`."""

    name: Name
    sound_power_db: Levels | None = None
    diesel: DieselIntake | DieselExhaust | None = None
    weighting: Weighting = "Z"
    elements: Annotated[tuple[Element, ...], Many] = ()
    position: Position = "centre"
    listeners: Annotated[tuple[Listener, ...], Many, Field(min_length=1)]

    @model_validator(mode="after")
    def _one_power(self) -> Self:
        if self.diesel and self.weighting != "Z":
            raise ValueError("has weighting, which applies only to sound_power_db")
        return self.one_of("sound_power_db", "diesel")


class Intake(Outlet):
    diesel: DieselIntake | None = None


class Exhaust(Outlet):
    diesel: DieselExhaust | None = None


def outlet_power(outlet: Outlet) -> list[Term]:
    if outlet.diesel:
        return [outlet.diesel.sound_power()]
    return [Term("Sound power", "2/3.3", unweighted(outlet.sound_power_db or (), outlet.weighting))]


def outlet_paths(outlet: Outlet, decks: Named[Deck], ship: Ship, place: str) -> Iterator[Contribution]:
    ship.used_interpretations.add("open deck")
    radiated = [*ship.outlet_powers[outlet.name], *element_terms(outlet.elements, ship, place)]
    reached: set[str] = set()
    for number, listener in enumerate(outlet.listeners, 1):
        where = f"{place}, listeners {number}"
        if listener.deck in ship.rooms:
            raise model_error(where, f'"{listener.deck}" is a closed room. Give a place in the open air as a [[deck]].')
        if (deck := decks.spelling(listener.deck, where)) in reached:
            raise model_error(
                where, f'names "{deck}" again, so its sound would count twice. Give each place a [[deck]].'
            )
        reached.add(deck)
        terms = [*radiated, direct_field(listener.distance_m, outlet.position)]
        if listener.directivity_db:
            terms.append(Term("Directivity", "2/3.3", spectrum(listener.directivity_db)))
        if listener.screening_db:
            terms.append(Term("Screening", "2/5.1", -spectrum(listener.screening_db)))
            if max(listener.screening_db) > _CREDIBLE_SCREENING_DB:
                ship.warnings.append(
                    f'{place}: up to {max(listener.screening_db):g} dB is subtracted for screening towards "{deck}". '
                    "Sound that goes round the screen, or is reflected past it, is likely to set the level there."
                )
        yield Contribution(outlet.name, "direct", outlet.name, deck, terms)
