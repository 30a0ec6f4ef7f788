"""Background noise in the Korean Register's Guidance for Radiated Noise from Ships: 502 of chapters 3 and 4."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_difference, energy_mean
from quaylog.survey.assessment import Cell, Interpretation, Marked
from quaylog.survey.checks import Check, Condition
from quaylog.survey.measurement import Measurement, backgrounds_around

Mask = NDArray[np.bool_]

LEAST_MARGIN_DB = 3
# What the bands under that margin may add to a result that is still the ship's.
NEGLIGIBLE_DB = 0.5
SHORTEST_RUN_BACKGROUND_S = 60
# The guidance sets no time. A background from another tide or another shift says little of the measurement's.
_FARTHEST = timedelta(hours=2)

BACKGROUND_READING = Interpretation(
    "502", "The background is the energy mean of the nearest background before a measurement and the nearest after it."
)


@dataclass(frozen=True)
class Background:
    """The nearest period before a measurement and the nearest after it."""

    before: Measurement | None
    after: Measurement | None

    @classmethod
    def beside(cls, backgrounds: Sequence[Measurement], measurement: Measurement) -> "Background":
        return cls(*backgrounds_around(backgrounds, measurement))

    @property
    def periods(self) -> list[Measurement]:
        return [period for period in (self.before, self.after) if period]

    def spectrum(self, bands: tuple[Band, ...]) -> Floats:
        """NaN where there is no period."""
        if not self.periods:
            return np.full(len(bands), np.nan)
        return np.asarray(energy_mean([period.spectrum(bands) for period in self.periods]), dtype=np.float64)


@dataclass(frozen=True, eq=False)
class Adjusted:
    """502, band by band. The two arrays may have any shapes that broadcast."""

    reading_db: Floats
    background_db: Floats

    @property
    def margin_db(self) -> Floats:
        return self.reading_db - self.background_db

    @property
    def low_margin(self) -> Mask:
        return np.round(self.margin_db, 4) < LEAST_MARGIN_DB

    @property
    def level_db(self) -> Floats:
        """A band under the margin takes the background's level (chapter 4, 502.2(2)), which the ship's is below.

        With no background, the reading stands.
        """
        subtracted_db = energy_difference(self.reading_db, self.background_db)
        adjusted_db = np.where(self.low_margin, self.background_db, subtracted_db)
        return np.where(np.isnan(self.background_db), self.reading_db, adjusted_db)


def cell_with_margin_mark(level_db: float, low_margin: bool | np.bool_) -> Cell:
    return Marked(float(level_db)) if low_margin else float(level_db)


def band_labels(bands: Sequence[Band], chosen: Mask) -> list[str]:
    return [band.label for band, is_chosen in zip(bands, chosen, strict=True) if is_chosen]


def band_ranges(bands: Sequence[Band], chosen: Mask) -> str:
    """For a message: "31.5 to 63, 8000 Hz"."""
    places = np.flatnonzero(chosen)
    stretches = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
    ends = (dict.fromkeys(bands[place].label for place in (each[0], each[-1])) for each in stretches)
    return ", ".join(" to ".join(labels) for labels in ends) + " Hz"


def before_and_after_checks(
    label: str,
    background: Background,
    span: tuple[datetime, datetime],
    others: Sequence[Measurement],
    clause: str,
) -> Iterator[Check]:
    """`span` is when the ship sounded. `others` are the measurements from which a background should part this one."""
    condition = Condition("background_before_after", clause)
    before, after = background.before, background.after
    for period in background.periods:
        if period.start < span[1] and period.end > span[0]:
            yield condition.check(
                "fail", f"{label} overlaps {period.label.lower()}, which therefore includes the ship."
            )
    if not (before and after):
        lacking = "after" if before else "before" if after else "before or after"
        yield condition.check("fail", f"{label}: no background was measured {lacking} it.")
    elif max(span[0] - before.end, after.start - span[1]) > _FARTHEST:
        yield condition.check("warn", f"{label}: a background was measured more than 2 hours before or after it.")
    elif any(before.end <= other.start and other.end <= after.start for other in others):
        yield condition.check(
            "warn", f"{label} shares its backgrounds with other measurements, instead of having its own."
        )
    else:
        yield condition.check("pass", "The background was measured before and after.")


def duration_checks(background: Background, clause: str) -> Iterator[Check]:
    """The minute at the start and the end of a run."""
    condition = Condition("background_duration", clause)
    for period in background.periods:
        measured_s = min(period.kept.duration_s, period.span_s)
        met = measured_s >= SHORTEST_RUN_BACKGROUND_S
        found = "Every background is long enough" if met else f"{period.label} lasts {measured_s:g} s"
        yield condition.require(met, f"{found}; at least {SHORTEST_RUN_BACKGROUND_S} s is required.")
