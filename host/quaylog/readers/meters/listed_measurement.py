"""One row of a meter's list of measurements."""

import math
from dataclasses import dataclass

import pandas as pd

from quaylog.history import LevelHistory

ROUNDING_S = 1.0
"""A meter writes a start and a duration in whole seconds, so one measurement may seem to run into the next."""


@dataclass(frozen=True, eq=False)
class ListedMeasurement:
    """`history` has one row, as long as the measurement. `place` is its file and line, to begin a message."""

    history: LevelHistory
    place: str
    name: str | None = None
    lae_db: float | None = None

    @property
    def start(self) -> pd.Timestamp:
        return self.history.start

    @property
    def end(self) -> pd.Timestamp:
        return self.history.end

    @property
    def duration_s(self) -> float:
        return self.history.step_s

    @property
    def levels(self) -> dict[str, float]:
        """Those that the row has, by their names in a level table, and `LAE`."""
        row = self.history.table.drop(columns="flags").iloc[0]
        # A history holds single precision, in which 67.3 is 67.300003.
        levels = {str(name): round(float(level), 4) for name, level in row.items() if not math.isnan(level)}
        return levels if self.lae_db is None else levels | {"LAE": self.lae_db}
