"""The keys of a survey for the URN notation."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from quaylog.acoustics.bands import Band
from quaylog.methods.korean_register.runs import ship_ends_m
from quaylog.methods.korean_register.urn.criteria import CURVES, LETTERS, Mode
from quaylog.methods.korean_register.urn.equipment import (
    Hydrophone,
    Line,
    MeasuringSystem,
    Pairs,
    ShipTrack,
    SystemCheck,
)
from quaylog.methods.korean_register.urn.limit_curves import NAMED_CURVES, OWN_CURVE, Curve, CurveName, Quantity
from quaylog.survey.fields import Compass, Many, NotNegative, Positive, Section, Side, Time
from quaylog.survey.log_files import LogFile
from quaylog.survey.sections import Conditions, ReportDetails, Site, Survey, Vessel, require_order

Loss = Literal["simple", "modelled", "measured"]
Distance = Annotated[float, Field(ge=10, le=10_000)]
Speed = Annotated[float, Field(ge=0.5, le=60)]
Depth = Annotated[float, Field(ge=0.1, le=50)]

NOMINAL_DISTANCE_M = 200.0
# Chapter 1, 102.6(1)(A)
_SOURCE_DEPTH_SHARE = 0.7


class Stretch(Section):
    """`[[background]]`"""

    start: Time
    end: Time
    name: str | None = None
    remark: str | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        require_order(self.start, self.end)
        return self


class UrnRun(Section):
    """`side` faced line 1, and `distance_m` has a figure for each line. Without it, the track gives the geometry."""

    mode: Mode = "normal"
    cpa_time: Time | None = None
    start: Time | None = None
    end: Time | None = None
    distance_m: Annotated[tuple[Distance, ...], Many] = ()
    speed_kn: Annotated[float, Field(ge=0, le=60)] | None = None
    side: Side | None = None
    name: str | None = None
    remark: str | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        require_order(self.start, self.end, self.cpa_time)
        if self.mode == "thruster":
            if not (self.start and self.distance_m and self.side):
                raise ValueError("holds station in thruster mode, so it needs start, end, distance_m and side")
        elif self.distance_m:
            if not (self.cpa_time and self.side and (self.speed_kn or 0) >= 0.5):
                raise ValueError("needs cpa_time, side and a speed_kn of at least 0.5 beside its distance_m")
        elif not (self.cpa_time or self.start):
            raise ValueError("needs cpa_time, or start and end, by which it is found in the track")
        return self


class UrnVessel(Vessel):
    aft_draught_m: Depth | None = None
    thruster_depth_m: Depth | None = None
    acoustic_centre_from_stern_m: NotNegative | None = None
    thrusters: str | None = None

    @property
    def ends_m(self) -> tuple[float, float] | None:
        return ship_ends_m(self.length_m, self.acoustic_centre_from_stern_m)

    @property
    def nominal_distance_m(self) -> float:
        """304.8"""
        return max(NOMINAL_DISTANCE_M, self.length_m or 0)

    @property
    def deep_water_from_m(self) -> float:
        """Chapter 1, 102.3."""
        return max(150, 1.5 * (self.length_m or 0))

    def source_depth_m(self, mode: Mode) -> float | None:
        if mode == "thruster":
            return self.thruster_depth_m
        return self.aft_draught_m and round(_SOURCE_DEPTH_SHARE * self.aft_draught_m, 6)


class SeaConditions(Conditions):
    sound_speed_m_s: Annotated[float, Field(ge=1380, le=1700)] | None = None
    water_temperature_c: Annotated[float, Field(ge=-2, le=40)] | None = None
    salinity_psu: Annotated[float, Field(ge=0, le=45)] | None = None
    current_direction_deg: Compass | None = None
    current_change_kn: NotNegative | None = None
    current_assessed: bool | None = None
    tide: str | None = None
    forecast: str | None = None

    @property
    def speed_of_sound_m_s(self) -> float:
        return self.sound_speed_m_s or 1500.0


class SeaSite(Site):
    seabed: str | None = None
    depth_variation_percent: NotNegative | None = None
    clear_of_traffic: bool | None = None
    background_sources: str | None = None


class Propagation(Section):
    """503. Without `loss`, it is the best way for which the section has what is needed."""

    loss: Loss | None = None
    sound_speed_profile: Pairs = ()
    profile_file: LogFile | None = None
    seabed_type: Literal["clay", "silt", "sand", "gravel", "moraine"] | None = None
    seabed_speed_m_s: Positive | None = None
    seabed_density_kg_m3: Positive | None = None
    seabed_attenuation_db_per_wavelength: NotNegative | None = None
    measured_file: LogFile | None = None
    measured_source_depth_m: Depth | None = None
    uncertainty_db: NotNegative | None = None

    @property
    def seabed_figures(self) -> list[float]:
        stated = (self.seabed_speed_m_s, self.seabed_density_kg_m3, self.seabed_attenuation_db_per_wavelength)
        return [each for each in stated if each is not None]

    @property
    def has_profile(self) -> bool:
        return bool(self.sound_speed_profile or self.profile_file)

    @property
    def way(self) -> Loss:
        modelled = self.has_profile or self.seabed_type or self.seabed_figures
        return self.loss or ("modelled" if modelled else "measured" if self.measured_file else "simple")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if len(self.seabed_figures) not in (0, 3) or (self.seabed_figures and self.seabed_type):
            raise ValueError("takes seabed_type, or all three of the seabed's speed, density and attenuation")
        if self.sound_speed_profile and self.profile_file:
            raise ValueError("takes sound_speed_profile or profile_file, not both")
        if (self.measured_file is None) != (self.measured_source_depth_m is None):
            raise ValueError("needs both measured_file and measured_source_depth_m")
        return self


class Setting(Section):
    """`[mode.normal]`: how the ship runs in one mode."""

    speed_kn: Speed | None = None
    engine_percent: Annotated[float, Field(ge=0, le=120)] | None = None
    engine_kw: NotNegative | None = None
    shaft_rpm: NotNegative | None = None
    pitch: str | None = None
    machinery: str | None = None
    service_speed: bool | None = None
    seagoing_pitch: bool | None = None
    towing_as_required: bool | None = None
    thrusters_only: bool | None = None
    limit: CurveName | None = None
    limit_curve: Pairs = ()
    limit_quantity: Quantity | None = None
    limit_per_hz: bool | None = None

    @property
    def curve(self) -> Curve | None:
        """What takes the place of Table 3.1."""
        if self.limit_curve:
            return Curve(OWN_CURVE, self.limit_quantity or "L_URN", bool(self.limit_per_hz), corners=self.limit_curve)
        return NAMED_CURVES[self.limit] if self.limit else None

    @model_validator(mode="after")
    def _curve_keeps_its_quantity(self) -> Self:
        if self.limit and self.limit_curve:
            raise ValueError("takes limit or limit_curve, not both")
        curve = self.curve or CURVES["normal"]
        if self.limit_quantity not in (None, curve.quantity) or self.limit_per_hz not in (None, curve.per_hz):
            raise ValueError(
                f"{curve.name} limits {curve.quantity} {'per hertz' if curve.per_hz else 'by band'}, and nothing else. "
                "Take out limit_quantity and limit_per_hz, or give the limit_curve that they describe"
            )
        return self

    @model_validator(mode="after")
    def _curve_in_range(self) -> Self:
        if not all(10 <= hz <= 100_000 and 50 <= level_db <= 250 for hz, level_db in self.limit_curve):
            raise ValueError("limit_curve must be pairs of 10 to 100000 Hz and 50 to 250 dB re 1 µPa at 1 m")
        if any(Band.nearest(low[0]) == Band.nearest(high[0]) for low, high in pairwise(self.limit_curve)):
            raise ValueError("limit_curve has two corners in one band")
        return self


class Settings(Section):
    normal: Setting | None = None
    quiet: Setting | None = None
    research: Setting | None = None
    seismic: Setting | None = None
    thruster: Setting | None = None


class Operation(Section):
    as_planned: bool | None = None
    steady_engines: bool | None = None
    rudder_deg: NotNegative | None = None
    away_for_background: bool | None = None
    idle_for_background: bool | None = None


class Participants(ReportDetails):
    in_charge: str | None = None
    owner_representative: str | None = None
    shipyard_representative: str | None = None
    surveyor: str | None = None


class UrnSurvey(Survey):
    """It may have no periods: the plan is made from it before any exist."""

    schedule: str | None = None
    monitoring: str | None = None
    vessel: UrnVessel = UrnVessel()
    conditions: SeaConditions = SeaConditions()
    site: SeaSite = SeaSite()
    report: Participants = Participants()
    propagation: Propagation = Propagation()
    operation: Operation = Operation()
    settings: Settings = Field(default=Settings(), alias="mode")
    track: ShipTrack | None = None
    lines: Annotated[tuple[Line, ...], Many] = Field(default=(), alias="line", max_length=2)
    hydrophones: Annotated[tuple[Hydrophone, ...], Many] = Field(default=(), alias="hydrophone")
    runs: Annotated[tuple[UrnRun, ...], Many] = Field(default=(), alias="run")
    # A meter's class, its logs and its marks mean nothing under water, so these three have keys of their own.
    calibration: Annotated[tuple[SystemCheck, ...], Many] = ()  # type: ignore[assignment]
    instrument: MeasuringSystem = MeasuringSystem()  # type: ignore[assignment]
    background: Annotated[tuple[Stretch, ...], Many] = ()  # type: ignore[assignment]

    @property
    def line_numbers(self) -> list[int]:
        return sorted({each.line for each in self.hydrophones}) or [1]

    @property
    def measured_modes(self) -> list[Mode]:
        return [mode for mode in LETTERS if any(run.mode == mode for run in self.runs)]

    @property
    def planned_modes(self) -> list[Mode]:
        stated = [mode for mode in LETTERS if mode in self.measured_modes or getattr(self.settings, mode)]
        return stated or ["normal"]

    @property
    def in_deep_water(self) -> bool:
        return (self.conditions.water_depth_m or 0) > self.vessel.deep_water_from_m

    def setting(self, mode: Mode) -> Setting:
        return getattr(self.settings, mode) or Setting()

    def curve(self, mode: Mode) -> Curve:
        return self.setting(mode).curve or CURVES[mode]

    def line(self, number: int) -> Line:
        return self.lines[number - 1] if number <= len(self.lines) else Line()

    def on_line(self, number: int) -> list[int]:
        """The places of its hydrophones in the survey's list."""
        return [place for place, each in enumerate(self.hydrophones) if each.line == number]

    @model_validator(mode="after")
    def _fits_together(self) -> Self:
        water_m, length_m = self.conditions.water_depth_m, self.vessel.length_m
        if self.line_numbers == [2]:
            raise ValueError("has hydrophones on line 2, but none on line 1")
        for number, each in enumerate(self.hydrophones, 1):
            if water_m and each.depth_m > water_m:
                raise ValueError(f"hydrophone {number} is {each.depth_m:g} m deep, but the water only {water_m:g} m")
        for number, check in enumerate(self.calibration, 1):
            if (check.hydrophone or 0) > len(self.hydrophones):
                raise ValueError(f"calibration {number} is of hydrophone {check.hydrophone}, which is not there")
        for number, run in enumerate(self.runs, 1):
            if self.hydrophones and len(run.distance_m) not in (0, len(self.line_numbers)):
                raise ValueError(f"run {number} needs one distance_m for each line of hydrophones, like [200, 210]")
        on_board_m = (self.vessel.acoustic_centre_from_stern_m, self.track and self.track.antenna_from_stern_m)
        if length_m and any(place_m and place_m > length_m for place_m in on_board_m):
            raise ValueError(f"a distance from the stern is more than the vessel's length_m of {length_m:g} m")
        return self
