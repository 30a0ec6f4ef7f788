"""The vessels and the wind that a survey's files know of, for the time history."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from pydantic import ConfigDict

from quaylog.readers import ReadOptions
from quaylog.survey.clock import validate_on_clock
from quaylog.survey.fields import Compass, Positive
from quaylog.survey.log_files import LogFiles, ReadingOptions
from quaylog.survey.log_reader import Progress, read_options
from quaylog.survey.sections import Site as SiteSection
from quaylog.survey.sections import Survey
from quaylog.traffic import Pass, Site, Weather, logs_among, read_traffic, read_weather


class _Reach(SiteSection):
    model_config = ConfigDict(extra="ignore")

    downstream_deg: Compass | None = None
    reach_m: Positive = Site.reach_m


class _Sources(Survey):
    """The part of any survey that says where AIS and weather are to be found."""

    ais: LogFiles = ()
    weather: LogFiles = ()
    clock_offset_s: float = 0.0
    site: _Reach = _Reach()


@dataclass(frozen=True, eq=False)
class Surroundings:
    """`offset_s` is how far the clock of the levels is ahead of AIS and of the weather files."""

    passes: Sequence[Pass] = ()
    logged: Weather = field(default_factory=Weather)
    filed: Weather = field(default_factory=Weather)
    offset_s: float = 0.0

    def wind_m_s(self, start_s: float, end_s: float) -> float | None:
        """The mean at the logger, or else in the weather files."""
        for weather, offset_s in ((self.logged, 0.0), (self.filed, self.offset_s)):
            edges = (datetime.fromtimestamp(edge_s - offset_s, UTC) for edge_s in (start_s, end_s))
            if weather.sources and (wind_m_s := weather.during(*edges).wind_m_s) is not None:
                return wind_m_s
        return None

    def pass_near(self, time_s: float, mmsi: int | None) -> Pass | None:
        own = (each for each in self.passes if each.vessel.mmsi == mmsi)
        return next((each for each in own if abs(each.time.timestamp() + self.offset_s - time_s) <= 120), None)


def read_surroundings(data: dict[str, Any], path: Path, other_ais: Sequence[Path], progress: Progress) -> Surroundings:
    """`other_ais` serves a method that has no key for it. AIS needs the site's latitude and longitude."""
    names = ("timezone", "logs", "reading", "ais", "weather", "clock_offset_s", "site")
    survey = validate_on_clock(_Sources, {key: data[key] for key in names if key in data} | {"method": ""}, path)
    plain = survey.model_copy(update={"reading": ReadingOptions(date_order=survey.reading.date_order)})
    logs = dict.fromkeys(logs_among([file.path for file in survey.logs]), ReadOptions())
    ais = {file.path: read_options(plain, file) for file in survey.ais} or dict.fromkeys(other_ais, ReadOptions())
    site, passes = survey.site, tuple[Pass, ...]()
    if site.latitude is not None and site.longitude is not None and (ais or logs):
        place = Site(site.latitude, site.longitude, site.downstream_deg, site.reach_m)
        passes = read_traffic(ais or logs, place, ReadOptions(progress=progress)).passes
    filed = read_weather({file.path: read_options(plain, file) for file in survey.weather})
    return Surroundings(passes, read_weather(logs, ReadOptions(progress=progress)), filed, survey.clock_offset_s)
