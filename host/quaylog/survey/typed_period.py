"""The keys of a period whose levels may be typed in, and of a survey that has such periods."""

import math
import re
from collections.abc import Mapping
from datetime import timedelta
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, Field, PrivateAttr, field_validator, model_validator

from quaylog.acoustics.bands import Band
from quaylog.history.columns import OCTAVE
from quaylog.survey.fields import Many, Section
from quaylog.survey.level_conflicts import level_conflicts
from quaylog.survey.log_files import LogFiles
from quaylog.survey.sections import Period, Survey

TYPED_LEVELS = ("LAeq", "LAE", "LASmax", "LAFmax", "LCeq", "LCpeak")
# From a sound level meter's own noise to more than its microphone can take.
_LOWEST_DB, _HIGHEST_DB, _LOWEST_BAND_DB = 15, 180, -20
_FREQUENCY = re.compile(r"(\d{1,5}(?:[.,]\d+)?) ?(k?)(?:hz)?")
_BAND_KEY = re.compile(r"LZeq_(?=\d)")


def _measurable(level_db: float) -> float:
    if not _LOWEST_DB <= level_db <= _HIGHEST_DB:
        raise ValueError(f"must be a level from {_LOWEST_DB} to {_HIGHEST_DB} dB: check its decimal point")
    return level_db


def _measurable_band(level_db: float) -> float:
    if not _LOWEST_BAND_DB <= level_db <= _HIGHEST_DB:
        raise ValueError(f"must be a level from {_LOWEST_BAND_DB} to {_HIGHEST_DB} dB: check its decimal point")
    return level_db


TypedLevel = Annotated[float, AfterValidator(_measurable)]


class Observed(Section):
    """What a log would show, as the surveyor states it: in `[observed]` for every reading, or in a period for one."""

    overload: bool | None = Field(default=None, description="Whether the meter showed an overload")
    disturbed: bool | None = Field(default=None, description="Whether another sound or a pause spoiled a reading")
    steady: bool | None = Field(default=None, description="Whether the sound was steady")
    between_checks: bool | None = Field(
        default=None, description="Whether a reading with no time was taken between the calibrator checks"
    )


class TypedPeriod(Observed, Period):
    """With any level it is a reading. That needs its `duration_s`, or a `start` and an `end`, and no log."""

    NEEDED_LEVELS: ClassVar[tuple[tuple[str, ...], ...]] = ()
    """A reading needs one level of each of these groups, and the first is asked for."""

    LAeq: TypedLevel | None = None
    LAE: TypedLevel | None = None
    LASmax: TypedLevel | None = None
    LAFmax: TypedLevel | None = None
    LCeq: TypedLevel | None = None
    LCpeak: TypedLevel | None = None
    bands: dict[str, Annotated[float, AfterValidator(_measurable_band)]] = Field(
        default_factory=dict, description='Unweighted Leq by frequency, such as { "31.5" = 62.0, 40 = 61.3 }'
    )
    duration_s: Annotated[float, Field(ge=1, le=86_400)] | None = None

    _row: str | None = PrivateAttr(default=None)
    _unread: str = PrivateAttr(default="")

    @property
    def row(self) -> str | None:
        """Its place in a spreadsheet, if it came from one: "passes.csv, line 3"."""
        return self._row

    @property
    def levels_db(self) -> dict[str, float]:
        """Under the names of a level table's columns. Bands that are all an octave apart are octaves."""
        bands = {Band.nearest(float(label)): level_db for label, level_db in self.bands.items()}
        quantity = "LZeq" + OCTAVE * (len(bands) > 1 and all(band.number % 3 == 0 for band in bands))
        return {
            **{name: level_db for name in TYPED_LEVELS if (level_db := getattr(self, name)) is not None},
            **{band.column(quantity): bands[band] for band in sorted(bands)},
        }

    @property
    def measured_s(self) -> float:
        """0 where it states neither its duration nor its times."""
        return self.duration_s or ((self.end - self.start).total_seconds() if self.start and self.end else 0.0)

    @property
    def time_slack(self) -> timedelta:
        """How far its times may be out. Those in a notebook are often whole minutes."""
        times = [getattr(self, key) for key in ("start", "end", "cpa_time") if key in self.model_fields_set]
        return timedelta(seconds=2 if any(time and (time.second or time.microsecond) for time in times) else 60)

    @model_validator(mode="before")
    @classmethod
    def _as_in_a_level_table(cls, given: Any) -> Any:
        """`time` stands for `start`, and `LZeq_63` for a band."""
        if not isinstance(given, dict):
            return given
        others = {key: value for key, value in given.items() if not _BAND_KEY.match(key)}
        if len(others) < len(given) and "bands" not in given:
            given = others | {"bands": {_BAND_KEY.sub("", key): given[key] for key in given if key not in others}}
        if "time" in given and "start" not in given:
            given = {"start" if key == "time" else key: value for key, value in given.items()}
        return given

    @field_validator("bands", mode="before")
    @classmethod
    def _by_band(cls, given: Any) -> Any:
        if isinstance(given, dict) and list(given) == ["LZeq"]:
            given = given["LZeq"]
        if not isinstance(given, dict):
            raise ValueError('must be written like { "31.5" = 62.0, 40 = 61.3 }')
        levels: dict[str, Any] = {}
        for key, value in given.items():
            # TOML reads the key 31.5 as the key 5 in a table 31.
            parts = {f"{key}.{n}": each for n, each in value.items()} if isinstance(value, dict) else {key: value}
            for frequency, level in parts.items():
                if (label := _band_label(str(frequency))) in levels:
                    raise ValueError(f"has the band of {label} Hz twice")
                levels[label] = level
        return levels

    def model_post_init(self, context: Any, /) -> None:
        if self.start and self.duration_s and not self.end:
            self.__dict__["end"] = self.start + timedelta(seconds=self.duration_s)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        span_s = (self.end - self.start).total_seconds() if self.start and self.end else None
        if span_s and self.duration_s and abs(span_s - self.duration_s) > self.time_slack.total_seconds():
            raise ValueError(f"duration_s is {self.duration_s:g}, but start and end are {span_s:g} s apart")
        if not self.levels_db:
            if self.duration_s and not (self.start or self.logs or self.mark):
                raise ValueError("has a duration_s, but no level. Give the levels that were read, or its start")
        elif missing := self._missing_keys():
            raise ValueError(f"needs {' and '.join(missing)}")
        elif conflict := next(level_conflicts(self.levels_db, self.measured_s), None):
            raise ValueError(f"{conflict} Check these figures")
        return self

    def _missing_keys(self) -> list[str]:
        levels = [group[0] for group in self.NEEDED_LEVELS if not any(getattr(self, key) for key in group)]
        return levels + ["duration_s, the time for which its levels were measured"] * (not self.measured_s)


def _band_label(text: str) -> str:
    found = _FREQUENCY.fullmatch(text.strip().lower())
    frequency_hz = float(found[1].replace(",", ".")) * (1000 if found[2] else 1) if found else 0
    if not 6 <= frequency_hz <= 21_000 or abs(math.log(frequency_hz / Band.nearest(frequency_hz).exact_hz)) > 0.03:
        raise ValueError(f'"{text[:20]}" is not the frequency of a third octave, such as 31.5, 40 or 1250')
    return Band.nearest(frequency_hz).label


class ReadingSurvey(Survey):
    """A survey whose periods may be readings. `TABLES` maps each key that names spreadsheets to its periods."""

    TABLES: ClassVar[Mapping[str, str]] = {}

    observed: Observed = Observed()
    background: Annotated[tuple[TypedPeriod, ...], Many] = ()
    background_tables: LogFiles = ()

    @property
    def tables(self) -> dict[str, str]:
        """The keys that name a spreadsheet here, each with the periods that its rows follow."""
        keys = {"background_tables": "background", **self.TABLES}
        return {key: periods for key, periods in keys.items() if getattr(self, key)}

    def check_periods(self) -> None:
        """Raise a ValueError for what is wrong with the periods as a whole, those from spreadsheets among them."""

    @model_validator(mode="after")
    def _periods_unless_awaited(self) -> Self:
        if not self.tables:
            self.check_periods()
        return self
