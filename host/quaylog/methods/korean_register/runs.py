"""A run past the sensor, as chapters 3 (304) and 4 (303) of the Korean Register's guidance both lay it out."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Self

import numpy as np
from pydantic import model_validator

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.history import Flag, LevelHistory
from quaylog.survey.checks import Check, Condition
from quaylog.survey.fields import Positive, Side
from quaylog.survey.sections import Conditions, Passing, Vessel
from quaylog.units import KNOT_M_S

SIDES: tuple[Side, Side] = ("port", "starboard")
WINDOW_DEG = 30.0
RECORD_M = 800
RUNS_PER_SIDE = 2
HIGHEST_SEA_STATE = 3
RUDDER_BELOW_DEG = 2
# The top of sea state 3 in the code of the World Meteorological Organization.
_HIGHEST_WAVE_M = 1.25
_UNRECORDED = Flag.GAP | Flag.DAMAGED | Flag.PAUSED


class Run(Passing):
    """`start` and `end`, or the logger's marks, enclose the whole run. The data window lies round `cpa_time`."""

    distance_m: Positive
    speed_kn: Positive
    side: Side

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        if self.speed_kn < 0.5 or self.distance_m > 10_000:
            raise ValueError("needs speed_kn of at least 0.5, and distance_m of at most 10000")
        return self


def half_window_m(distance_m: float, window_deg: float = WINDOW_DEG) -> float:
    return distance_m * math.tan(math.radians(window_deg))


@dataclass(frozen=True)
class Track:
    """A straight course at a steady speed. The ship's reference point is at its closest at `cpa_time`."""

    cpa_time: datetime
    distance_m: float
    speed_kn: float

    def time_at(self, along_m: float) -> datetime:
        return self.cpa_time + timedelta(seconds=along_m / (self.speed_kn * KNOT_M_S))

    def along_m(self, time: datetime) -> float:
        return (time - self.cpa_time).total_seconds() * self.speed_kn * KNOT_M_S

    def window(self, window_deg: float = WINDOW_DEG) -> tuple[datetime, datetime]:
        half_m = half_window_m(self.distance_m, window_deg)
        return self.time_at(-half_m), self.time_at(half_m)

    def test_range(self, ends_m: tuple[float, float] | None) -> tuple[datetime, datetime]:
        """From COMEX to FINEX. `ends_m` are those of `ship_ends_m`."""
        bow_m, stern_m = ends_m or (0, 0)
        return self.time_at(-RECORD_M - bow_m), self.time_at(RECORD_M + stern_m)


def ship_ends_m(length_m: float | None, reference_from_stern_m: float | None) -> tuple[float, float] | None:
    """From the reference point to the bow and to the stern. One that is not stated is taken to be amidships."""
    if length_m is None:
        return None
    stern_m = length_m / 2 if reference_from_stern_m is None else reference_from_stern_m
    return length_m - stern_m, stern_m


def record_check(label: str, log: LevelHistory, track: Track, ends_m: tuple[float, float] | None, clause: str) -> Check:
    """The log runs unbroken from 800 m before the bow reaches the closest point until the stern is 800 m past it."""
    condition = Condition("record_length", clause)
    first, last = _unbroken(log, track.cpa_time)
    bow_m, stern_m = ends_m or (0, 0)
    before_m, after_m = (
        without_rounding_noise(-track.along_m(first) - bow_m),
        without_rounding_noise(track.along_m(last) - stern_m),
    )
    short = [
        f"{math.floor(max(reach_m, 0))} m {where}"
        for reach_m, where in ((before_m, "before the bow reaches"), (after_m, "after the stern passes"))
        if reach_m < RECORD_M
    ]
    if short:
        found = f"{label}: the record is unbroken for only {' and '.join(short)} the closest point"
        return condition.check("fail", f"{found}; {RECORD_M} m is required.")
    if ends_m is None:
        return condition.unknown("The ship's length, on which the test range depends,", "vessel.length_m")
    return condition.check("pass", f"Each record is unbroken from {RECORD_M} m ahead to {RECORD_M} m astern.")


def _unbroken(log: LevelHistory, time: datetime) -> tuple[datetime, datetime]:
    """The stretch round `time` in which no row is missing."""
    holes = log.table.index[np.flatnonzero(log.table["flags"].to_numpy() & int(_UNRECORDED))]
    breaks = [*log.gaps(), *((start, start + log.step) for start in holes)]
    first = max([log.start, *(min(end, time) for start, end in breaks if start <= time)])
    return first, min([log.end, *(max(start, time) for start, end in breaks if end > time)])


def per_side_check(condition: Condition, what: str, sides: Sequence[Side], least: int) -> Check:
    port, starboard = (sides.count(side) for side in SIDES)
    message = (
        f"{what}: {port} on the port side and {starboard} on the starboard side; each side needs at least {least}."
    )
    return condition.require(min(port, starboard) >= least, message)


def sea_state_checks(conditions: Conditions, clause: str) -> Iterator[Check]:
    sea = Condition("sea_state", clause)
    if conditions.sea_state is not None or conditions.wave_height_m is None:
        yield sea.within("The sea state", conditions.sea_state, "", key="conditions.sea_state", most=HIGHEST_SEA_STATE)
    if conditions.wave_height_m is not None:
        key = "conditions.wave_height_m"
        yield sea.within("The wave height", conditions.wave_height_m, "m", key=key, most=_HIGHEST_WAVE_M)


def rudder_check(rudder_deg: float | None, clause: str) -> Check:
    what, key = "The largest rudder angle", "operation.rudder_deg"
    return Condition("rudder", clause).below(what, rudder_deg, "degrees", key=key, limit=RUDDER_BELOW_DEG)


def loading_check(vessel: Vessel) -> Check:
    return Condition("loading", "401.1").stated("The loading condition", vessel.loading, key="vessel.loading")


def plan_check(as_planned: bool | None, clause: str) -> Check:
    statement, key = "the machinery ran as in the approved plan", "operation.as_planned"
    return Condition("as_planned", clause).confirmed(statement, as_planned, key=key, otherwise="warn")
