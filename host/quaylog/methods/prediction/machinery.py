"""Machines (2/3.3), thrusters (2/3.5.2) and fans (2/3.7): their sound power, and the vibration under them."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from quaylog.acoustics.decibels import Floats
from quaylog.methods.prediction.contribution import Term
from quaylog.methods.prediction.data_sheets import Weighting, unweighted
from quaylog.methods.prediction.diesel_estimates import DieselCasing
from quaylog.methods.prediction.fields import Changes, Levels, ModelSection, Name, ShortLength
from quaylog.methods.prediction.rooms import Position
from quaylog.methods.prediction.spectra import FREQUENCIES_HZ, spectrum
from quaylog.survey.fields import Time
from quaylog.survey.log_files import LogFiles

# The document's references: 10⁻⁸ m/s and 10⁻⁵ m/s². Data sheets often have others.
REFERENCE_NM_S = 10.0
REFERENCE_UM_S2 = 10.0


class Pressure(ModelSection):
    """The mean level on a box that stands `distance_m` off the machine: typed in, or a period of a log."""

    distance_m: ShortLength
    length_m: ShortLength
    width_m: ShortLength
    height_m: ShortLength
    levels_db: Levels | None = None
    logs: LogFiles = ()
    start: Time | None = None
    end: Time | None = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.start and self.end and self.end <= self.start:
            raise ValueError("end must come after start")
        return self.one_of("levels_db", "logs").together("start", "end").only_with(("logs",), "start")


class Footprint(ModelSection):
    """The effective source area of A1/3.1."""

    length_m: ShortLength
    width_m: ShortLength
    frame_spacing_m: ShortLength

    @model_validator(mode="after")
    def _lengthwise(self) -> Self:
        if self.width_m > self.length_m * (1 + 1e-9):
            raise ValueError("is wider than it is long: give the longer side as its length")
        return self


class Machine(ModelSection):
    name: Name
    sound_power_db: Levels | None = None
    pressure: Pressure | None = None
    diesel: DieselCasing | None = None
    weighting: Weighting = "Z"
    """Of the sound levels that are typed in. Vibration is always unweighted."""
    room: Name | None = None
    listener_distance_m: ShortLength | None = None
    position: Position = "centre"
    velocity_db: Levels | None = None
    velocity_reference_nm_s: Annotated[float, Field(ge=0.1, le=1e9)] = REFERENCE_NM_S
    acceleration_db: Levels | None = None
    acceleration_reference_um_s2: Annotated[float, Field(ge=0.1, le=1e7)] = REFERENCE_UM_S2
    mount_transfer_db: Changes | None = None
    foundation_transfer_db: Changes | None = None
    footprint: Footprint | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        airborne, vibration = ("sound_power_db", "pressure", "diesel"), ("velocity_db", "acceleration_db")
        self.one_of(*airborne, optional=True).one_of(*vibration, optional=True)
        if not any(getattr(self, key, None) for key in (*airborne, *vibration, "duct_power_db")):
            raise ValueError("needs sound_power_db, pressure, velocity_db or acceleration_db")
        if self.mount_transfer_db and min(self.mount_transfer_db) >= 0 < max(self.mount_transfer_db):
            raise ValueError("mount_transfer_db is added to the level, so write the mounts' isolation as negative")
        typed = (self.sound_power_db, self.pressure and self.pressure.levels_db, getattr(self, "duct_power_db", None))
        if self.weighting != "Z" and not any(typed):
            raise ValueError("has weighting, which applies only to sound_power_db, levels_db or duct_power_db")
        self.only_with(airborne, "room").only_with(("room",), "listener_distance_m")
        self.only_with(("listener_distance_m",), "position")
        self.only_with(("velocity_db",), "velocity_reference_nm_s")
        self.only_with(("acceleration_db",), "acceleration_reference_um_s2")
        return self.only_with(vibration, "mount_transfer_db", "foundation_transfer_db", "footprint")


class Thruster(Machine):
    """Its vibration is that of the tunnel wall, or of the bulkhead and shell that join it."""

    @model_validator(mode="after")
    def _vibrates(self) -> Self:
        return self.one_of("velocity_db", "acceleration_db")


class Fan(Machine):
    """Its casing and feet are those of any machine."""

    duct_power_db: Levels


def box_area_m2(box: Pressure) -> float:
    r, length, width, height = box.distance_m, box.length_m, box.width_m, box.height_m
    return 12 * r**2 + 4 * r * (length + width + 2 * height) + 2 * height * (length + width) + length * width


def sound_power(machine: Machine, measured_db: Floats | None = None) -> list[Term]:
    """`measured_db` is the period of the log that its `pressure` names."""
    if machine.sound_power_db:
        return [Term("Sound power", "2/3.3.1", unweighted(machine.sound_power_db, machine.weighting))]
    if machine.diesel:
        return [machine.diesel.sound_power()]
    box = machine.pressure
    if box is None:
        return []
    levels_db = unweighted(box.levels_db or (), machine.weighting) if measured_db is None else measured_db
    area_m2 = box_area_m2(box)
    return [
        Term(f"Sound pressure at {box.distance_m:.3g} m", "2/3.3.1", levels_db),
        Term(f"Measuring surface, {area_m2:.4g} m²", "2/3.3.1", spectrum(10 * math.log10(area_m2))),
    ]


def to_velocity() -> Term:
    return Term("Acceleration to velocity", "2/3.3.2", 44 - 20 * np.log10(FREQUENCIES_HZ))


def vibration(machine: Machine) -> list[Term]:
    """Lv = Lv0 + TF1 + TF2."""
    if machine.velocity_db:
        shift_db = 20 * math.log10(machine.velocity_reference_nm_s / REFERENCE_NM_S)
        terms = [Term("Velocity re 10 nm/s", "2/3.3.2", spectrum(machine.velocity_db) + shift_db)]
    elif machine.acceleration_db:
        shift_db = 20 * math.log10(machine.acceleration_reference_um_s2 / REFERENCE_UM_S2)
        terms = [Term("Acceleration re 10 µm/s²", "2/3.3.2", spectrum(machine.acceleration_db) + shift_db)]
        terms.append(to_velocity())
    else:
        return []
    transfers = (("Mounts", machine.mount_transfer_db), ("Foundation", machine.foundation_transfer_db))
    return terms + [Term(name, "2/3.3.2", spectrum(change_db)) for name, change_db in transfers if change_db]


def duct_power(fan: Fan) -> list[Term]:
    return [Term("Sound power into the duct", "2/3.7", unweighted(fan.duct_power_db, fan.weighting))]
