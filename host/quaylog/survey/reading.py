"""A period that is one reading of a meter, and has no time history."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from quaylog.acoustics.decibels import Floats, exposure_level
from quaylog.errors import InputError
from quaylog.history import LevelHistory
from quaylog.history.columns import in_order
from quaylog.history.derived_levels import with_derived
from quaylog.history.levels import RELATIVE_ORIGIN
from quaylog.survey.measurement import Measurement
from quaylog.survey.sections import Exclusion, Survey
from quaylog.survey.typed_period import TypedPeriod
from quaylog.wording import first_of


@dataclass(frozen=True, eq=False, repr=False)
class ReadingRow(LevelHistory):
    """The levels of a reading as one row of its own length, so that a method's sums take it as they take a log."""

    place: str = ""
    advice: str = ""
    """What to add to the error about a level that it lacks."""
    timed: bool = True

    @property
    def name(self) -> str:
        return self.place

    def with_derived(self) -> "ReadingRow":
        """LAeq and LCeq from the bands. A maximum cannot be worked out from one row."""
        derived = with_derived(self)
        maxima = [name for name in derived.derived if name.endswith("max") and name not in self.derived]
        how = {name: text for name, text in derived.derived.items() if name not in maxima}
        return replace(self, table=derived.table.drop(columns=maxima), derived=how)

    def values(self, columns: str | list[str]) -> Floats:
        missing = [name for name in ([columns] if isinstance(columns, str) else columns) if name not in self.table]
        if not missing:
            return super().values(columns)
        bands = [name.rpartition("_")[2] for name in missing if "_" in name]
        if bands and self.has_only_octaves and any("octave" not in name for name in missing):
            raise InputError(f"{self.place}: has only octave bands, and third octaves are needed here.")
        wanted = f"bands, with the unweighted Leq at {first_of(bands, 4)} Hz" if bands else " and ".join(missing)
        raise InputError(f"{self.place}: needs {wanted}.{self.advice}")


@dataclass(frozen=True, eq=False, kw_only=True)
class Reading(Measurement):
    """`levels_db` are as read, by hand or from a meter's list. `logged` is the same period in a log or a list.

    With only a `cpa_time`, it starts and ends then. With no time it has none to show, and overlaps nothing.
    `touching` are the exclusions that it meets, which cannot be taken out of it.
    """

    log: ReadingRow
    given: TypedPeriod
    levels_db: Mapping[str, float]
    logged: Measurement | None = None
    touching: Sequence[Exclusion] = ()
    may_be_logged: bool = False
    """The survey has logs, but with no time it cannot be sought in them."""

    @property
    def timed(self) -> bool:
        return self.log.timed

    @property
    def by_hand(self) -> bool:
        return not self.log.sources

    @property
    def span_s(self) -> float:
        return self.log.step_s

    @cached_property
    def whole(self) -> LevelHistory:
        return self.log

    @property
    def sure_end(self) -> datetime:
        return max(self.start, self.end - self.given.time_slack) if self.by_hand else self.end

    def exposure(self, column: str = "LAeq") -> float:
        if column == "LAeq" and "LAE" in self.levels_db:
            return self.levels_db["LAE"]
        return super().exposure(column)

    def to_dict(self) -> dict[str, Any]:
        edges = {} if self.start < self.end else {"start": None, "end": None}
        return super().to_dict() | edges | {"source": "typed" if self.by_hand else "list"}


def typed_row(survey: Survey, period: TypedPeriod, where: str) -> ReadingRow:
    """LAE and the duration give LAeq exactly, so that does not count as derived."""
    levels_db, origin = period.levels_db, survey.origin
    duration_s = period.measured_s
    if (lae_db := levels_db.pop("LAE", None)) is not None:
        levels_db.setdefault("LAeq", lae_db - float(exposure_level(0, duration_s)))
    time = period.start or getattr(period, "cpa_time", None)
    index = pd.DatetimeIndex([time or RELATIVE_ORIGIN], name="time").as_unit("ns").tz_convert(origin.shown_zone or UTC)
    table = pd.DataFrame({name: [levels_db[name]] for name in in_order(levels_db)}, index=index)
    row = ReadingRow(
        table.assign(flags=np.uint16(0)),
        duration_s,
        clock="zoned" if origin.shown_zone else "local",
        timed=time is not None,
        advice=period._unread,
        place=period.row or survey.place(where),
    )
    return row.with_derived()


def reading_notes(periods: Sequence[Measurement]) -> list[str]:
    """What a report must say of the periods that have no time history."""
    notes = []
    for by_hand, how in ((True, "were entered by hand"), (False, "were taken from the meter's list of measurements")):
        labels = [each.label for each in periods if isinstance(each, Reading) and each.by_hand == by_hand]
        if labels:
            which = "The readings" if len(labels) == len(periods) else f"The readings of {first_of(labels, 8)}"
            notes.append(
                f"{which} {how}, and have no time history. Conditions that could only be checked in a time history "
                "rest on the surveyor's statement."
            )
    if unmatched := [each.label for each in periods if isinstance(each, Reading) and each.may_be_logged]:
        notes.append(f"Readings with no time could not be compared with the logs: {first_of(unmatched, 8)}.")
    return notes
