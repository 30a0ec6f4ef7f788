"""Section 5: from the bands at the microphone to the airborne noise level of the ship."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from quaylog.acoustics.bands import third_octaves
from quaylog.acoustics.decibels import Floats, energy_mean, energy_sum
from quaylog.acoustics.weightings import FAST_S, band_weightings_db
from quaylog.methods.korean_register.arn.survey import ArnRun, Point
from quaylog.methods.korean_register.background import Adjusted, Background, Mask, band_labels
from quaylog.methods.korean_register.runs import SIDES
from quaylog.survey.band_results import by_band
from quaylog.survey.fields import Side
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading

BANDS = third_octaves(31.5, 8000)
REFERENCE_M = 100
A_WEIGHTS_DB = band_weightings_db("A", BANDS)
BROADBAND = ("LAeq", "LCeq", "LAFmax")
_C_WEIGHTS_DB = band_weightings_db("C", BANDS)
_UP_TO_160 = np.array([band.nominal_hz <= 160 for band in BANDS])


def a_weighted_db(bands_db: Floats) -> float:
    return float(energy_sum(bands_db + A_WEIGHTS_DB))


def a_weighted_rows_db(period: Measurement) -> Floats:
    """The sum of the bands in each row, excluded or not."""
    bands_db = period.whole.values([band.column() for band in BANDS])
    return np.asarray(energy_sum(bands_db + A_WEIGHTS_DB, axis=1), np.float64)


def _known(level_db: float) -> float | None:
    return level_db if math.isfinite(level_db) else None


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Unweighted bands at 100 m. `least_db` is what they would be if the ship were silent wherever it was masked."""

    bands_db: Floats
    least_db: Floats
    low_margin: Mask

    @classmethod
    def mean(cls, spectra: Sequence["Spectrum"]) -> "Spectrum":
        """504.2. A band is marked if it is in any of the parts."""
        return cls(
            energy_mean([each.bands_db for each in spectra]),
            energy_mean([each.least_db for each in spectra]),
            np.any([each.low_margin for each in spectra], axis=0),
        )

    @property
    def total_db(self) -> float:
        """L_ARN (504.5)."""
        return a_weighted_db(self.bands_db)

    @property
    def low_frequency_db(self) -> float:
        return float(energy_sum((self.bands_db + A_WEIGHTS_DB)[_UP_TO_160]))

    @property
    def c_weighted_db(self) -> float:
        return float(energy_sum(self.bands_db + _C_WEIGHTS_DB))

    @property
    def marked(self) -> bool:
        return bool(self.low_margin.any())

    @property
    def low_frequency_marked(self) -> bool:
        return bool(self.low_margin[_UP_TO_160].any())

    def to_dict(self) -> dict[str, Any]:
        return {
            "L_ARN": self.total_db,
            "L_ARN_160": self.low_frequency_db,
            "LCeq_100m": self.c_weighted_db,
            "L_ARN_lower_bound": _known(a_weighted_db(self.least_db)),
            "low_margin_totals": ["L_ARN", "LCeq_100m"] * self.marked + ["L_ARN_160"] * self.low_frequency_marked,
            "low_margin_bands": band_labels(BANDS, self.low_margin),
            "bands": by_band(BANDS, self.bands_db),
        }


@dataclass(frozen=True, eq=False)
class Observation:
    """A point at the berth, or the data window of a run."""

    given: Point | ArnRun
    measurement: Measurement
    background: Background
    adjusted: Adjusted

    @property
    def label(self) -> str:
        return self.measurement.label

    @property
    def distance_correction_db(self) -> float:
        """503."""
        return 20 * math.log10(self.given.distance_m / REFERENCE_M)

    @cached_property
    def spectrum(self) -> Spectrum:
        bands_db, low = self.adjusted.level_db + self.distance_correction_db, self.adjusted.low_margin
        return Spectrum(bands_db, np.where(low, -np.inf, bands_db), low)

    @property
    def margin_db(self) -> float:
        """Of the A-weighted sums. NaN with no background."""
        return a_weighted_db(self.adjusted.reading_db) - a_weighted_db(self.adjusted.background_db)

    def to_dict(self) -> dict[str, Any]:
        adjusted = self.adjusted
        return {
            **self.measurement.to_dict(),
            "side": self.given.side,
            "distance_m": self.given.distance_m,
            **broadband_levels(self.measurement),
            "backgrounds": [period.label for period in self.background.periods],
            "background_margin_db": _known(self.margin_db),
            "distance_correction_db": self.distance_correction_db,
            **self.spectrum.to_dict(),
            "bands_measured": by_band(BANDS, adjusted.reading_db),
            "bands_background": by_band(BANDS, adjusted.background_db),
            "bands_background_margin_db": by_band(BANDS, adjusted.margin_db),
            "bands_background_correction_db": by_band(BANDS, adjusted.level_db - adjusted.reading_db),
        }


def broadband_levels(measurement: Measurement) -> dict[str, float | None]:
    """As read at the microphone (chapter 1, 202.2(2)(C)(e)). What the log cannot give is None."""
    levels_db: dict[str, float | None] = dict.fromkeys(BROADBAND)
    for name in filter(measurement.kept.has, BROADBAND):
        levels_db[name] = _known(measurement.maximum(name, FAST_S) if name == "LAFmax" else measurement.leq(name))
    return levels_db


@dataclass(frozen=True, eq=False)
class Series:
    """All the points, or all the runs. Each side counts for half, however many it has (504.2)."""

    observations: Sequence[Observation]

    @property
    def logged(self) -> list[Observation]:
        """Those that have a time history."""
        return [each for each in self.observations if not isinstance(each.measurement, Reading)]

    @property
    def sides(self) -> dict[Side, Spectrum]:
        spectra = {side: [each.spectrum for each in self.observations if each.given.side == side] for side in SIDES}
        return {side: Spectrum.mean(spectra[side]) for side in SIDES if spectra[side]}

    @property
    def ship(self) -> Spectrum:
        return Spectrum.mean(list(self.sides.values()))

    def total_with(self, gains_db: Mapping[Observation, float | Floats]) -> float:
        """L_ARN if some of the observations were louder, in every band alike or by a spectrum."""
        sides_db = [
            [each.spectrum.bands_db + gains_db.get(each, 0) for each in self.observations if each.given.side == side]
            for side in SIDES
        ]
        return a_weighted_db(energy_mean([energy_mean(each) for each in sides_db if each]))

    def to_dict(self) -> dict[str, Any]:
        sides = self.sides
        return {**self.ship.to_dict(), "sides": {s: sides[s].to_dict() if s in sides else None for s in SIDES}}
