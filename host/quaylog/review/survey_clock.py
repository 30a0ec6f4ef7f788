"""Times between the survey's text, the time axis and the keyboard. On the axis they are Unix times."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, time, timedelta, tzinfo
from typing import Any

from quaylog.errors import InputError
from quaylog.readers.time_zones import parse_zone

_TIME_OF_DAY = re.compile(r"\d\d?:\d\d(:\d\d([.,]\d+)?)?")


@dataclass(frozen=True)
class SurveyClock:
    """With no `zone`, times are those of a wall clock in an unknown zone, and are held as if they were UTC."""

    zone: tzinfo | None = None
    writes_offsets: bool = True
    middle_s: float | None = field(default=None, compare=False)
    """Of the survey's own times, if they lie within a day. It dates a time of day where there is no log."""

    @classmethod
    def of(cls, data: dict[str, Any], log_zone: tzinfo | None = None) -> "SurveyClock":
        times = list(_times(data))
        clock = cls._of_zone(data, times, log_zone)
        times_s = [time_s for each in times if (time_s := clock.seconds(each)) is not None]
        is_one_day = times_s and max(times_s) - min(times_s) < timedelta(days=1).total_seconds()
        return replace(clock, middle_s=(min(times_s) + max(times_s)) / 2) if is_one_day else clock

    @classmethod
    def _of_zone(cls, data: dict[str, Any], times: list[datetime], log_zone: tzinfo | None) -> "SurveyClock":
        has_bare_times = any(each.tzinfo is None for each in times)
        with suppress(InputError):
            if "timezone" in data:
                return cls(parse_zone(str(data["timezone"])), writes_offsets=not has_bare_times)
        zoned = [each for each in times if each.tzinfo]
        return cls(min(zoned).tzinfo if zoned else None if has_bare_times else log_zone)

    @property
    def name(self) -> str:
        return str(self.zone) if self.zone else "Meter's clock"

    def seconds(self, value: Any) -> float | None:
        """None for what is no time."""
        if (moment := _as_time(value)) is None or not 1970 <= moment.year < 2200:
            return None
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone or UTC)).timestamp()

    def written(self, time_s: float) -> datetime:
        """As it is to stand in the survey."""
        moment = self._moment(time_s)
        is_bare = self.zone is None or not (self.writes_offsets or _is_repeated(moment))
        return moment.replace(tzinfo=None) if is_bare else datetime.fromisoformat(moment.isoformat())

    def text(self, time_s: float) -> str:
        moment = self._moment(time_s)
        shown = moment if _is_repeated(moment) else moment.replace(tzinfo=None)
        return shown.isoformat(" ", "milliseconds" if moment.microsecond else "seconds")

    def time_of_day(self, time_s: float) -> str:
        return f"{self._moment(time_s):%H:%M:%S}"

    def typed(self, text: str, near_s: float | None) -> datetime | None:
        """A date and time; or a time of day, which is then the one nearest to `near_s`, or else to `middle_s`."""
        near_s = self.middle_s if near_s is None else near_s
        text, moment = text.strip(), None
        if not _TIME_OF_DAY.fullmatch(text):
            moment = _as_time(re.sub(r"(?<=[ T])(?=\d:)", "0", text))
        elif near_s is not None:
            with suppress(ValueError):
                near = self._moment(near_s).replace(tzinfo=None)
                same_day = datetime.combine(near, time.fromisoformat(re.sub(r"^(?=\d:)", "0", text)))
                moment = min((same_day + timedelta(days) for days in (-1, 0, 1)), key=lambda each: abs(each - near))
        if moment is None or moment.tzinfo or (time_s := self.seconds(moment)) is None:
            return moment
        # The survey's own rules ask for the offset of a time in the hour when the clocks change.
        return moment if _is_repeated(moment.replace(tzinfo=self.zone)) else self.written(time_s)

    def _moment(self, time_s: float) -> datetime:
        return (datetime.fromtimestamp(0, UTC) + timedelta(milliseconds=round(time_s * 1000))).astimezone(
            self.zone or UTC
        )


def _is_repeated(moment: datetime) -> bool:
    return moment.replace(fold=0).utcoffset() != moment.replace(fold=1).utcoffset()


def _as_time(value: Any) -> datetime | None:
    if isinstance(value, str) and ":" in value:
        with suppress(ValueError):
            return datetime.fromisoformat(value.strip())
    return value if isinstance(value, datetime) else None


def _times(value: Any) -> Iterator[datetime]:
    if isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _times(each)
    elif moment := _as_time(value):
        yield moment
