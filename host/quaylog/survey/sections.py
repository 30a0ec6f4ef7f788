"""The sections that every survey shares. A method's own survey adds to them."""

from datetime import datetime, tzinfo
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PrivateAttr, model_validator

from quaylog.survey.fields import Compass, Day, FilePath, Level, Many, NotNegative, Positive, Section, Temperature, Time
from quaylog.survey.log_files import LogFiles, ReadingOptions


def require_order(start: datetime | None, end: datetime | None, cpa_time: datetime | None = None) -> None:
    """For the validator of a period."""
    if (start is None) != (end is None):
        raise ValueError("needs both start and end")
    if start and end and end <= start:
        raise ValueError("end must come after start")
    if start and end and cpa_time and not start <= cpa_time <= end:
        raise ValueError("cpa_time must lie between start and end")


class Period(Section):
    """From `start` up to, not including, `end`.

    Without them it is the `mark`-th period of its kind that the logger marked; or the whole of its own `logs`; or
    the next marked period.
    """

    start: Time | None = None
    end: Time | None = None
    mark: Annotated[int, Field(ge=1)] | None = None
    logs: LogFiles = ()
    name: str | None = None
    remark: str | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        require_order(self.start, self.end)
        if self.start and self.mark:
            raise ValueError("takes either start and end, or mark")
        return self


class Passing(Period):
    """A period in which the vessel goes by. It is at its closest at `cpa_time`."""

    cpa_time: Time | None = None

    @model_validator(mode="after")
    def _closest_inside(self) -> Self:
        require_order(self.start, self.end, self.cpa_time)
        return self


class Exclusion(Section):
    """Sound that is not the vessel's, such as a horn or a gull."""

    start: Time
    end: Time
    reason: Annotated[str, Field(min_length=1)]

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        require_order(self.start, self.end)
        return self


class Keep(Section):
    """What the surveyor has looked into and wants in the result: a stretch of sound, or a `period` such as "pass 2"."""

    start: Time | None = None
    end: Time | None = None
    period: str | None = None
    reason: Annotated[str, Field(min_length=1)]

    @model_validator(mode="after")
    def _names_one_thing(self) -> Self:
        require_order(self.start, self.end)
        if bool(self.start) == bool(self.period):
            raise ValueError('takes either start and end, or a period such as "pass 2"')
        return self

    def names(self, label: str) -> bool:
        """The period "Pass 2 (Upstream)" is named by all of that, by "pass 2" or by "Upstream"."""
        number, _, name = label.casefold().partition(" (")
        return bool(self.period) and str(self.period).strip().casefold() in (
            label.casefold(),
            number,
            name[:-1] or None,
        )

    def touches(self, start: datetime, end: datetime) -> bool:
        return bool(self.start and self.end and self.start < end and self.end > start)


class Calibration(Section):
    time: Time
    level_db: Level
    nominal_db: Level | None = None
    adjustment_db: Annotated[float, Field(ge=-20, le=20)] = 0.0


class MeterCheck(Calibration):
    """`logs` are files or folders of the meter that was checked, where there were several."""

    logs: Annotated[tuple[FilePath, ...], Many] = ()


class Vessel(Section):
    name: str | None = None
    imo: str | None = None
    eni: str | None = None
    type: str | None = None
    year_built: Annotated[int, Field(ge=1800, le=2200)] | None = None
    length_m: Positive | None = None
    beam_m: Positive | None = None
    draught_m: Positive | None = None
    gross_tonnage: Positive | None = None
    deadweight_t: Positive | None = None
    main_engine: str | None = None
    propeller: str | None = None
    auxiliaries: str | None = None
    loading: str | None = None


class Instrument(Section):
    # A certificate of blanks must not give the logger a class.
    model_config = ConfigDict(str_strip_whitespace=True)

    model: str | None = None
    serial: str | None = None
    iec_class: Literal[1, 2] | None = None
    certificate: str | None = None
    certificate_date: Day | None = None
    calibrator: str | None = None
    calibrator_class: Literal[1, 2] | None = None
    calibrator_certificate_date: Day | None = None
    windscreen: bool | None = None


class Conditions(Section):
    wind_m_s: NotNegative | None = None
    wind_direction_deg: Compass | None = None
    precipitation_mm_h: NotNegative | None = None
    temperature_c: Temperature | None = None
    humidity_percent: Annotated[float, Field(ge=0, le=100)] | None = None
    pressure_hpa: Annotated[float, Field(ge=500, le=1100)] | None = None
    wave_height_m: NotNegative | None = None
    sea_state: Annotated[int, Field(ge=0, le=9)] | None = None
    water_depth_m: Positive | None = None
    current_m_s: NotNegative | None = None
    microphone_height_m: Positive | None = None


class BankConditions(Conditions):
    """For a microphone that stands on a bank or a quay."""

    microphone_above_surface_m: NotNegative | None = None
    microphone_from_edge_m: NotNegative | None = None


class Site(Section):
    name: str | None = None
    description: str | None = None
    latitude: Annotated[float, Field(ge=-90, le=90)] | None = None
    longitude: Annotated[float, Field(ge=-180, le=180)] | None = None


class Photo(Section):
    path: FilePath
    caption: str = ""


class ReportDetails(Section):
    """`[report]`: who reports to whom. Nothing here changes a result."""

    number: str | None = None
    date: Day | None = None
    company: str | None = None
    address: str | None = None
    client: str | None = None
    author: str | None = None
    measured_by: str | None = None
    supervisor: str | None = None
    purpose: str | None = None
    deviations: str | None = None
    remarks: str | None = None
    logo: FilePath | None = None
    photo: Annotated[tuple[Photo, ...], Many] = ()


class Origin(BaseModel, arbitrary_types_allowed=True, frozen=True):
    """Where a survey was read from, and what its times say of its clock."""

    path: Path = Path("survey.toml")
    named_zone: tzinfo | None = None
    first_zoned_time: datetime | None = None
    has_local_times: bool = False
    tables: tuple[Path, ...] = ()
    """The spreadsheets whose rows are among its periods."""
    table_notes: tuple[str, ...] = ()

    @property
    def shown_zone(self) -> tzinfo | None:
        return self.named_zone or (self.first_zoned_time.tzinfo if self.first_zoned_time else None)


class WholeFile(Section):
    """A survey or a model. It knows where it was read from."""

    _origin: Origin = PrivateAttr(default_factory=Origin)

    @property
    def origin(self) -> Origin:
        return self._origin


class Survey(WholeFile):
    method: str
    timezone: str | None = None
    logs: LogFiles = ()
    reading: ReadingOptions = ReadingOptions()
    vessel: Vessel = Vessel()
    instrument: Instrument = Instrument()
    conditions: Conditions = Conditions()
    site: Site = Site()
    report: ReportDetails = ReportDetails()
    calibration: Annotated[tuple[MeterCheck, ...], Many] = ()
    background: Annotated[tuple[Period, ...], Many] = ()
    exclude: Annotated[tuple[Exclusion, ...], Many] = ()
    keep: Annotated[tuple[Keep, ...], Many] = ()

    def place(self, where: str) -> str:
        """The start of an error message: "survey.toml, pass 2"."""
        return f"{self.origin.path.name}, {where}"

    def keeps(self, label: str) -> bool:
        """Whether a [[keep]] names the period that has this label."""
        return any(each.names(label) for each in self.keep)

    def periods(self) -> list[Period]:
        """Every period of every kind."""
        lists = (value for _, value in self if isinstance(value, tuple))
        return [item for items in lists for item in items if isinstance(item, Period)]
