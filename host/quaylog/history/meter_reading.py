"""One measurement of a meter that kept no time history of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path

from quaylog.history.levels import Clock
from quaylog.history.metadata import Instrument


@dataclass(frozen=True, eq=False)
class MeterReading:
    """`levels_db` has the names of a level table's columns, and `LAE`. `place` is its row: "all.csv, line 3".

    `start` has a time zone, and `clock` says what it means, as for a `LevelHistory`. `overload` is None where the
    meter does not say.
    """

    levels_db: Mapping[str, float]
    duration_s: float
    start: datetime | None = None
    clock: Clock = "zoned"
    name: str | None = None
    overload: bool | None = None
    instrument: Instrument = field(default_factory=Instrument)
    source: Path | None = None
    place: str = ""
    notes: tuple[str, ...] = ()
