"""The weather at a site, by period."""

import cmath
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import datetime
from enum import IntEnum
from pathlib import Path

import numpy as np

from quaylog.traffic.ais.tracks import Floats

_Held = list[tuple[float, float]]
"""Values, each with the seconds for which it holds in a period."""

_COVERED_SHARE = 0.8
# Directions that cancel out this far are those of a variable wind.
_STEADY_DIRECTION = 0.5


class Source(IntEnum):
    """The better comes first."""

    LOGGER = 0
    TABLE = 1
    STATION = 2


@dataclass(frozen=True, eq=False)
class Records:
    """Values of one field of `PeriodWeather`, each for the interval between two Unix times. NaN is no value."""

    quantity: str
    source: Source
    starts_s: Floats
    ends_s: Floats
    values: Floats


@dataclass(frozen=True, slots=True)
class PeriodWeather:
    """The weather of one period. What no source covers is None."""

    wind_m_s: float | None = None
    """The mean."""
    wind_from_deg: float | None = None
    precipitation_mm_h: float | None = None
    """The highest rate of any record that touches the period."""
    temperature_c: float | None = None
    wind_at_site: bool = False
    """False for the wind of a weather station, which is measured elsewhere and at 10 m."""


class _Series:
    """All the records of one quantity from one kind of source."""

    def __init__(self, parts: list[Records]) -> None:
        self._starts_s, self._ends_s, self._values = (
            np.concatenate([getattr(part, name)[~np.isnan(part.values)] for part in parts], dtype=np.float64)
            for name in ("starts_s", "ends_s", "values")
        )
        if (self._starts_s[1:] < self._starts_s[:-1]).any():
            order = np.argsort(self._starts_s, kind="stable")
            self._starts_s, self._ends_s, self._values = self._starts_s[order], self._ends_s[order], self._values[order]
        self._longest_s = float((self._ends_s - self._starts_s).max(initial=0))

    def covering(self, start_s: float, end_s: float) -> _Held | None:
        """The values that touch a period, if together they cover it."""
        near = slice(*self._starts_s.searchsorted((start_s - self._longest_s, end_s)).tolist())
        records = (each[near].tolist() for each in (self._starts_s, self._ends_s, self._values))
        held, reached_s, covered_s = [], start_s, 0.0
        for first_s, last_s, value in zip(*records, strict=True):
            if last_s > start_s:
                first_s, last_s = max(first_s, start_s), min(last_s, end_s)
                held.append((value, last_s - first_s))
                covered_s += max(last_s, reached_s) - max(first_s, reached_s)
                reached_s = max(last_s, reached_s)
        return held if covered_s >= _COVERED_SHARE * (end_s - start_s) else None


@dataclass(frozen=True)
class Weather:
    """Each quantity comes from the best source that covers the period: the logger, then a table, then a station."""

    sources: tuple[Path, ...] = ()
    notes: tuple[str, ...] = ()
    _series: dict[tuple[str, Source], _Series] = field(default_factory=dict, repr=False)

    @classmethod
    def of(cls, records: Iterable[Records], sources: Iterable[Path] = (), notes: Iterable[str] = ()) -> "Weather":
        parts: dict[tuple[str, Source], list[Records]] = {}
        for each in records:
            parts.setdefault((each.quantity, each.source), []).append(each)
        return cls(tuple(sources), tuple(notes), {key: _Series(own) for key, own in parts.items()})

    def during(self, start: datetime, end: datetime) -> PeriodWeather:
        """An instant stands for the second that follows it."""
        period_s = start.timestamp(), max(end.timestamp(), start.timestamp() + 1)
        wind, direction, rain, temperature = (
            self._best(quantity, *period_s)
            for quantity in ("wind_m_s", "wind_from_deg", "precipitation_mm_h", "temperature_c")
        )
        return PeriodWeather(
            wind_m_s=_mean(wind[1]) if wind else None,
            wind_from_deg=_mean_direction_deg(direction[1]) if direction else None,
            precipitation_mm_h=round(max(rain[1])[0], 6) if rain else None,
            temperature_c=_mean(temperature[1]) if temperature else None,
            wind_at_site=bool(wind and wind[0] != Source.STATION),
        )

    def _best(self, quantity: str, start_s: float, end_s: float) -> tuple[Source, _Held] | None:
        for source in Source:
            if (series := self._series.get((quantity, source))) and (found := series.covering(start_s, end_s)):
                return source, found
        return None


def _mean(held: _Held) -> float:
    """Rounded, so that a steady 5.0 m/s is not over a limit of 5.0."""
    return round(sum(value * lasts_s for value, lasts_s in held) / _duration_s(held), 6)


def _mean_direction_deg(held: _Held) -> float | None:
    mean = sum(cmath.rect(lasts_s, math.radians(degrees)) for degrees, lasts_s in held) / _duration_s(held)
    return round(math.degrees(cmath.phase(mean)), 6) % 360 if abs(mean) >= _STEADY_DIRECTION else None


def _duration_s(held: _Held) -> float:
    return sum(lasts_s for _, lasts_s in held)
