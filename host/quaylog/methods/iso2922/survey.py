"""The keys of an ISO 2922 survey."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from quaylog.survey.fields import Level, Many, NotNegative, Positive, Section, Side
from quaylog.survey.log_files import LogFiles
from quaylog.survey.sections import BankConditions, Instrument, Passing, Site
from quaylog.survey.typed_period import Observed, ReadingSurvey, TypedPeriod

Doors = Literal["shut", "open"]


class PassObserved(Observed):
    whole_passage: bool | None = Field(default=None, description="10.1.1: a reading covers the highest 10 dB")


class Pass(PassObserved, TypedPeriod, Passing):
    NEEDED_LEVELS = (("LASmax",), ("LAE", "LAeq", "bands"))

    distance_m: Positive
    side: Side | None = None
    doors: Doors | None = None
    speed_kn: Positive | None = None


class Point(TypedPeriod):
    distance_m: Positive
    component: str | None = None
    side: Literal["port", "starboard", "bow", "stern"] | None = None
    doors: Doors | None = None


class Iso2922Instrument(Instrument):
    anemometer_error_percent: NotNegative | None = None
    tachometer_error_rpm: NotNegative | None = None
    distance_error_m: NotNegative | None = None


class Iso2922Site(Site):
    nearest_reflector_m: NotNegative | None = None
    clear_path: bool | None = None
    depth_sufficient: bool | None = None
    berth: str | None = None


class Operation(Section):
    current: Literal["against", "slack", "with"] | None = None
    straight_course: bool | None = None
    steady_engines: bool | None = None
    engine_percent: Annotated[float, Field(ge=0, le=130)] | None = None
    engine_as_agreed: bool | None = None
    engine_rpm: NotNegative | None = None
    shaft_rpm: NotNegative | None = None
    pitch: str | None = None
    minimum_loading: bool | None = None
    auxiliaries_normal: bool | None = None
    normal_operation: bool | None = None


class Limits(Section):
    LASmax_25m: Level | None = None
    LAE_25m: Level | None = None
    LAeq_25m: Level | None = None
    LAeq_1m: Level | None = None


class Corrections(Section):
    background: Literal["table", "energy"] = "table"
    exposure_k: Literal[10, 20] = 20


class Spectrum(Section):
    bands: Literal["third-octave", "octave"] = "third-octave"
    weighting: Literal["Z", "C"] = "Z"
    lowest_hz: Annotated[float, Field(ge=10, le=20_000)] = 31.5
    highest_hz: Annotated[float, Field(ge=10, le=20_000)] = 8000

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.highest_hz < 2 * self.lowest_hz:
            raise ValueError("highest_hz must be at least twice lowest_hz")
        return self


class AudibleCharacter(Section):
    """The surveyor's own remarks for 10.1.5."""

    tones: str | None = None
    impulses: str | None = None


class Iso2922Survey(ReadingSurvey):
    TABLES: ClassVar[Mapping[str, str]] = {"pass_tables": "passes", "point_tables": "points"}

    test: Literal["acceptance", "monitoring"]
    instrument: Iso2922Instrument = Iso2922Instrument()
    conditions: BankConditions = BankConditions()
    site: Iso2922Site = Iso2922Site()
    operation: Operation = Operation()
    limits: Limits = Limits()
    corrections: Corrections = Corrections()
    spectrum: Spectrum | None = None
    heard: AudibleCharacter = AudibleCharacter()
    observed: PassObserved = PassObserved()
    pass_tables: LogFiles = ()
    point_tables: LogFiles = ()
    passes: Annotated[tuple[Pass, ...], Many] = Field(default=(), alias="pass")
    points: Annotated[tuple[Point, ...], Many] = Field(default=(), alias="point")

    @property
    def acceptance(self) -> bool:
        return self.test == "acceptance"

    def check_periods(self) -> None:
        if bool(self.passes) == bool(self.points):
            raise ValueError("needs either [[pass]] for a moving vessel or [[point]] for a stationary one, not both")
        judged = {"LASmax_25m", "LAE_25m"} if self.passes else set()
        judged |= {"LAeq_1m" if point.component else "LAeq_25m" for point in self.points}
        if idle := sorted(self.limits.model_fields_set - judged):
            raise ValueError(f"sets a limit on {idle[0]}, but measures only {' and '.join(sorted(judged))}")
