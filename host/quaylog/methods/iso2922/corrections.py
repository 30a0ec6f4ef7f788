"""From a reading to a result: background (6.4), distance (10.1.4) and uncertainty (11)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_difference, energy_mean, round_half_up, without_rounding_noise
from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.survey.assessment import Interpretation
from quaylog.survey.checks import Check, Condition, beside_limit
from quaylog.survey.measurement import Measurement, backgrounds_around

REFERENCE_M = 25.0
BACKGROUND_S = 300
ACCEPTANCE_MARGIN_DB = 10
MONITORING_MARGIN_DB = 6
TABLE_1_DB = {6: -1.3, 7: -1.0, 8: -0.7, 9: -0.6, 10: -0.5}
TABLE_2_SIGMA_DB = {"LASmax": 2.6, "LAE": 2.3, "LAeq": 2.1, "LAeq_1m": 1.7}
TWO_SIDED_K, ONE_SIDED_K = 2.0, 1.6

# 10.1.3 tolerates a "slight deviation" in monitoring, and gives no figure.
_TOLERATED_BACKGROUND_S = 240


@dataclass(frozen=True)
class Background:
    """The background periods next to a measurement, one on either side at most."""

    periods: tuple[Measurement, ...]

    @classmethod
    def beside(cls, backgrounds: Sequence[Measurement], measurement: Measurement) -> "Background":
        return cls(tuple(period for period in backgrounds_around(backgrounds, measurement) if period))

    @property
    def _weights(self) -> list[float]:
        return [period.kept.duration_s for period in self.periods]

    def leq(self) -> float | None:
        levels = [period.leq() for period in self.periods]
        return float(energy_mean(levels, weights=self._weights)) if levels else None

    def slow_maximum(self) -> float | None:
        return float(np.max([period.maximum("LASmax") for period in self.periods])) if self.periods else None

    def spectrum(self, bands: tuple[Band, ...]) -> Floats | None:
        if not self.periods or not all(set(bands) <= set(period.log.bands()) for period in self.periods):
            return None
        return self.mean([period.spectrum(bands) for period in self.periods])

    def mean(self, spectra: Sequence[Floats]) -> Floats:
        """Of one spectrum for each period."""
        levels: Floats = energy_mean(spectra, weights=self._weights)
        return levels


@dataclass(frozen=True)
class Corrected:
    """One quantity of one measurement, step by step."""

    quantity: str
    reading_db: float
    background_db: float | None
    background_correction_db: float
    distance_correction_db: float

    @property
    def margin_db(self) -> float | None:
        return None if self.background_db is None else without_rounding_noise(self.reading_db - self.background_db)

    @property
    def result_db(self) -> float:
        return self.reading_db + self.background_correction_db + self.distance_correction_db

    def to_dict(self, reference: str = "25m") -> dict[str, float | None]:
        return {
            self.quantity: self.reading_db,
            f"{self.quantity}_background": self.background_db,
            f"{self.quantity}_background_margin_db": self.margin_db,
            f"{self.quantity}_background_correction_db": self.background_correction_db,
            f"{self.quantity}_distance_correction_db": self.distance_correction_db,
            f"{self.quantity}_{reference}": self.result_db,
        }


def corrected_level(
    survey: Iso2922Survey, quantity: str, reading_db: float, background_db: float | None, distance_db: float
) -> Corrected:
    return Corrected(
        quantity, reading_db, background_db, _background_correction_db(survey, reading_db, background_db), distance_db
    )


def _background_correction_db(survey: Iso2922Survey, reading_db: float, background_db: float | None) -> float:
    """6.4.2. Under 6 dB Table 1 has no row, and the reading stands as an upper bound."""
    if (
        survey.acceptance
        or background_db is None
        or not without_rounding_noise(reading_db - background_db) >= MONITORING_MARGIN_DB
    ):
        return 0.0
    if survey.corrections.background == "energy":
        return float(energy_difference(reading_db, background_db)) - reading_db
    return TABLE_1_DB.get(round_half_up(reading_db - background_db), 0.0)


def distance_correction_db(distance_m: float, k: float = 20) -> float:
    """Formulae (2) and (3)."""
    return k * math.log10(distance_m / REFERENCE_M)


def least_margin_db(survey: Iso2922Survey) -> int:
    return ACCEPTANCE_MARGIN_DB if survey.acceptance else MONITORING_MARGIN_DB


def background_checks(
    survey: Iso2922Survey, label: str, background: Background, levels: Sequence[Corrected]
) -> Iterator[Check]:
    clause, least_db = "6.4.1" if survey.acceptance else "6.4.2", least_margin_db(survey)
    margin, duration = Condition("background_margin", clause), Condition("background_duration", clause)
    if not background.periods:
        for condition in (margin, duration):
            yield condition.check("unknown", "No background was measured.").advise("Add a [[background]].")
        return
    quantity, margin_db = min(((level.quantity, level.margin_db or 0.0) for level in levels), key=lambda x: x[1])
    shown = beside_limit(margin_db, least_db)
    message = f"{label}: {quantity} is {shown} dB above the background; at least {least_db} dB is required."
    met = f"Every level is at least {least_db} dB above the background."
    yield margin.check("pass", met) if margin_db >= least_db else margin.check("fail", message)
    longest_s = max(map(_measured_s, background.periods))
    tolerated = not survey.acceptance and longest_s >= _TOLERATED_BACKGROUND_S
    message = f"The background was measured for {longest_s:g} s; {BACKGROUND_S} s is required."
    yield duration.require(longest_s >= BACKGROUND_S, message, otherwise="warn" if tolerated else "fail")


def _measured_s(period: Measurement) -> float:
    """Taking a gull out does not shorten the five minutes; taking out over a tenth of them does."""
    whole_s, kept_s = period.whole.duration_s, period.kept.duration_s
    return round(whole_s if kept_s >= 0.9 * whole_s else kept_s)


def uncertainty(quantities: Sequence[str]) -> dict[str, Any]:
    """Table 2 and Formula (6)."""
    sigma_db = {quantity: TABLE_2_SIGMA_DB[quantity] for quantity in quantities}
    return {
        "sigma_db": sigma_db,
        "uncertainty_db": {quantity: round(TWO_SIDED_K * sigma, 2) for quantity, sigma in sigma_db.items()},
        "one_sided_uncertainty_db": {quantity: round(ONE_SIDED_K * sigma, 2) for quantity, sigma in sigma_db.items()},
    }


def background_interpretations(survey: Iso2922Survey) -> list[Interpretation]:
    tested = f"The margin above the background is compared with {least_margin_db(survey)} dB before it is rounded."
    if survey.acceptance:
        return [Interpretation("6.4.1", f"{tested} In an acceptance test, no correction is made for the background.")]
    how = "The correction is taken from Table 1, for the margin rounded to a whole decibel."
    if survey.corrections.background == "energy":
        how = "The energy of the background is subtracted from the reading."
    return [Interpretation("6.4.2", f"{tested} {how} The correction for distance is made after that.")]
