"""The keys of a survey for the ARN notation."""

import re
from collections.abc import Mapping
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, field_validator, model_validator

from quaylog.methods.korean_register.arn import notation
from quaylog.methods.korean_register.arn.notation import Mode
from quaylog.methods.korean_register.runs import WINDOW_DEG, Run, ship_ends_m
from quaylog.survey.fields import Many, NotNegative, Positive, Section, Side
from quaylog.survey.log_files import LogFiles
from quaylog.survey.sections import Instrument, Period, Site, Vessel
from quaylog.survey.typed_period import Observed, ReadingSurvey, TypedPeriod

Position = Literal["stern-half", "stern-quarter", "funnel", "bow-quarter", "bow-half"]
Count = Annotated[int, Field(ge=0)]

# 302.2: from the auxiliary engines' funnel outlet toward the bow, in ship lengths.
OFFSETS: dict[Position, float] = {
    "stern-half": -0.5,
    "stern-quarter": -0.25,
    "funnel": 0.0,
    "bow-quarter": 0.25,
    "bow-half": 0.5,
}
POSITION_NAMES: dict[Position, str] = {
    "stern-half": "L/2 astern of the funnel",
    "stern-quarter": "L/4 astern of the funnel",
    "funnel": "abeam of the funnel",
    "bow-quarter": "L/4 ahead of the funnel",
    "bow-half": "L/2 ahead of the funnel",
}
_FASTER_TYPES = re.compile(r"container|\b(car|vehicles?)\b.*carrier|\bpct?c\b", re.IGNORECASE)


class RunObserved(Observed):
    whole_passage: bool | None = Field(default=None, description="303.2: recorded from 800 m ahead to 800 m astern")
    centred: bool | None = Field(default=None, description="A run's reading is centred on the closest point")


class Point(TypedPeriod):
    distance_m: Positive
    side: Side
    position: Position | None = None
    microphone_height_m: Positive | None = None


class ArnRun(RunObserved, TypedPeriod, Run):
    microphone_height_m: Positive | None = None


class ArnVessel(Vessel):
    funnel_from_stern_m: NotNegative | None = None
    funnel_height_m: Positive | None = None

    @property
    def ends_m(self) -> tuple[float, float] | None:
        return ship_ends_m(self.length_m, self.funnel_from_stern_m)

    @property
    def positions(self) -> list[Position]:
        """302.2. With the funnel amidships or forward, the half-length point goes astern, to stay beside the ship."""
        length_m, funnel_m = self.length_m, self.funnel_from_stern_m
        forward = length_m is not None and funnel_m is not None and funnel_m >= length_m / 2
        return [position for position in OFFSETS if position != ("bow-half" if forward else "stern-half")]


class ArnInstrument(Instrument):
    microphone: str | None = None
    windscreen_diameter_cm: Positive | None = None
    distance_meter: str | None = None
    distance_error_percent: NotNegative | None = None
    distance_certificate: str | None = None
    time_signals: str | None = None


class ArnSite(Site):
    clear_path: bool | None = None
    background_sources: str | None = None


class Machinery(Section):
    """Chapter 1, 202.2(2)(C)(c). Nothing here changes a result."""

    auxiliary_engines: Count | None = None
    funnel_outlets: Count | None = None
    silencer: bool | None = None
    auxiliary_max_kw: Annotated[tuple[Positive, ...], Many] = ()
    auxiliary_max_rpm: Annotated[tuple[Positive, ...], Many] = ()
    moored_max_kw: NotNegative | None = None
    moored_average_kw: NotNegative | None = None
    reefers_max: Count | None = None
    reefers_average: Count | None = None


class Source(Section):
    """One kind of sound source on board (102.1)."""

    name: Annotated[str, Field(min_length=1)]
    count: Count = 1
    running: Count | None = None
    from_stern_m: NotNegative | None = None


class Operation(Section):
    as_planned: bool | None = None
    auxiliary_load_kw: Annotated[tuple[NotNegative, ...], Many] = ()
    reefers_plugged: Count | None = None
    normal_berth_load: bool | None = None
    speed_kn: Positive | None = None
    engine_kw: NotNegative | None = None
    shaft_rpm: NotNegative | None = None
    pitch: str | None = None
    steady_engines: bool | None = None
    rudder_deg: NotNegative | None = None
    away_for_background: bool | None = None


class ArnSurvey(ReadingSurvey):
    """It may have no periods: the plan is made from it before any exist."""

    TABLES: ClassVar[Mapping[str, str]] = {"point_tables": "points", "pass_tables": "runs"}

    notation_sought: str | None = None
    cpa_noted_at: Literal["funnel", "bow", "amidships", "stern"] | None = None
    window_deg: Annotated[float, Field(ge=5, le=80)] = WINDOW_DEG
    uncertainty_db: Positive | None = None
    schedule: str | None = None
    vessel: ArnVessel = ArnVessel()
    instrument: ArnInstrument = ArnInstrument()
    site: ArnSite = ArnSite()
    machinery: Machinery = Machinery()
    operation: Operation = Operation()
    observed: RunObserved = RunObserved()
    point_tables: LogFiles = ()
    pass_tables: LogFiles = ()
    sources: Annotated[tuple[Source, ...], Many] = Field(default=(), alias="source")
    points: Annotated[tuple[Point, ...], Many] = Field(default=(), alias="point")
    runs: Annotated[tuple[ArnRun, ...], Many] = Field(default=(), alias="run")

    @property
    def sought(self) -> dict[Mode, str]:
        return notation.parse_notation(self.notation_sought) if self.notation_sought else {}

    @property
    def measured_modes(self) -> list[Mode]:
        periods: dict[Mode, tuple[Period, ...]] = {"berth": self.points, "sailing": self.runs}
        return [mode for mode in periods if periods[mode]]

    @property
    def planned_modes(self) -> list[Mode]:
        return sorted(self.sought) or self.measured_modes or ["berth", "sailing"]

    @property
    def planned_speed_kn(self) -> float | None:
        """403.1. It is unknown if neither the speed nor the ship's type is stated."""
        if self.operation.speed_kn or not self.vessel.type:
            return self.operation.speed_kn
        return 12.0 if _FASTER_TYPES.search(self.vessel.type) else 10.0

    @property
    def noted_ahead_m(self) -> float:
        """How far ahead of the funnel the part lies whose passing was noted."""
        bow_m, stern_m = self.vessel.ends_m or (0, 0)
        return {"bow": bow_m, "amidships": (bow_m - stern_m) / 2, "stern": -stern_m}.get(self.cpa_noted_at or "", 0)

    def height_m(self, given: Point | ArnRun) -> float | None:
        return given.microphone_height_m or self.conditions.microphone_height_m

    @field_validator("notation_sought", mode="before")
    @classmethod
    def _as_written(cls, given: Any) -> str:
        text = ", ".join(map(str, given)) if isinstance(given, list) else str(given)
        return notation.notation_text(notation.parse_notation(text).values())

    @model_validator(mode="after")
    def _on_board(self) -> Self:
        if self.cpa_noted_at not in (None, "funnel") and None in (
            self.vessel.length_m,
            self.vessel.funnel_from_stern_m,
        ):
            raise ValueError(
                "needs vessel.length_m and vessel.funnel_from_stern_m to find the funnel from cpa_noted_at"
            )
        places_m = {"funnel_from_stern_m": self.vessel.funnel_from_stern_m}
        places_m |= {f"from_stern_m of source {n}": each.from_stern_m for n, each in enumerate(self.sources, 1)}
        for key, place_m in places_m.items():
            if place_m and self.vessel.length_m and place_m > self.vessel.length_m:
                raise ValueError(f"{key} is {place_m:g} m, but the vessel's length_m is {self.vessel.length_m:g} m")
        return self
