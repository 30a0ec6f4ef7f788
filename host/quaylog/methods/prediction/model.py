"""A model file: the sources, rooms and paths of a ship."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

from quaylog.errors import InputError
from quaylog.methods.prediction.airborne import Opening, Partition
from quaylog.methods.prediction.ducts import Duct
from quaylog.methods.prediction.energy.sections import Energy
from quaylog.methods.prediction.fields import ModelSection, Name
from quaylog.methods.prediction.machinery import Fan, Machine, Thruster
from quaylog.methods.prediction.materials import Material
from quaylog.methods.prediction.named_parts import with_places
from quaylog.methods.prediction.open_decks import Deck, Exhaust, Intake, Outlet
from quaylog.methods.prediction.propeller import Propeller
from quaylog.methods.prediction.rooms import Place, Room
from quaylog.methods.prediction.structure import StructurePath
from quaylog.survey.clock import validate_on_clock
from quaylog.survey.fields import Many
from quaylog.survey.sections import ReportDetails, Vessel, WholeFile
from quaylog.survey.toml_file import read_toml


class ModelVessel(ModelSection, Vessel):
    pass


class Model(ModelSection, WholeFile):
    design: Name | None = None
    timezone: str | None = None
    vessel: ModelVessel = ModelVessel()
    report: ReportDetails = ReportDetails()
    material: Annotated[tuple[Material, ...], Many] = ()
    room: Annotated[tuple[Room, ...], Many] = ()
    deck: Annotated[tuple[Deck, ...], Many] = ()
    machine: Annotated[tuple[Machine, ...], Many] = ()
    propeller: Annotated[tuple[Propeller, ...], Many] = ()
    thruster: Annotated[tuple[Thruster, ...], Many] = ()
    fan: Annotated[tuple[Fan, ...], Many] = ()
    intake: Annotated[tuple[Intake, ...], Many] = ()
    exhaust: Annotated[tuple[Exhaust, ...], Many] = ()
    partition: Annotated[tuple[Partition, ...], Many] = ()
    opening: Annotated[tuple[Opening, ...], Many] = ()
    structure: Annotated[tuple[StructurePath, ...], Many] = ()
    duct: Annotated[tuple[Duct, ...], Many] = ()
    energy: Energy | None = None

    @property
    def title(self) -> str:
        return self.design or self.origin.path.name

    def machines(self) -> Iterator[tuple[str, Machine]]:
        """Thrusters and fans too, each with its place."""
        yield from with_places("machine", self.machine)
        yield from with_places("thruster", self.thruster)
        yield from with_places("fan", self.fan)

    def sources(self) -> Iterator[tuple[str, Machine | Propeller]]:
        yield from self.machines()
        yield from with_places("propeller", self.propeller)

    def outlets(self) -> Iterator[tuple[str, Outlet]]:
        yield from with_places("intake", self.intake)
        yield from with_places("exhaust", self.exhaust)

    def estimated_sources(self) -> list[str]:
        """The names of those whose sound power is estimated from a rating."""
        sources: list[tuple[str, Machine | Outlet]] = [*self.machines(), *self.outlets()]
        return [source.name for _, source in sources if source.diesel]

    def rooms_and_decks(self) -> Iterator[tuple[str, Place]]:
        yield from with_places("room", self.room)
        yield from with_places("deck", self.deck)

    def airborne_paths(self) -> Iterator[tuple[str, Partition | Opening]]:
        yield from with_places("partition", self.partition)
        yield from with_places("opening", self.opening)


def read_model(path: Path) -> Model:
    data = read_toml(path)
    if "method" in data:
        raise InputError(f"{path.name}: names a method, so it is a survey. Run: quaylog assess {path}")
    if not (data.get("room") or data.get("deck")):
        raise InputError(f"{path.name}: has no [[room]]. Start from the example: quaylog new onboard-model")
    return validate_on_clock(Model, data, path)
