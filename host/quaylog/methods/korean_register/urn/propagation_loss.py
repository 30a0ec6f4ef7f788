"""Propagation loss without a model: the simple law of 503.1(2), and losses measured on site (205.3)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_mean, to_level
from quaylog.methods.korean_register.urn.curve_files import MeasuredLosses
from quaylog.methods.korean_register.urn.geometry import MIDDLE
from quaylog.survey.checks import Check, Condition

NOMINAL_ANGLES_DEG = (15, 30, 45)
ANGLE_TOLERANCE_DEG = 5
_DEEP_FROM_M = 100
# How far a measured loss is trusted from the depths and the range at which it was measured.
_DEPTH_SHARE, _SOURCE_SHARE, _RANGE_SHARE = 0.1, 0.15, 0.25


class LossModel(Protocol):
    """One way of finding N_PL. `ranges_m` are horizontal, as (parts, places within the part)."""

    def loss_db(self, bands: Sequence[Band], source_depth_m: float, depths_m: Floats, ranges_m: Floats) -> Floats:
        """As (hydrophones, parts, bands); NaN where it is not known."""

    def checks(self, label: str, source_depth_m: float, depths_m: Floats, ranges_m: Floats) -> Iterator[Check]:
        """Whether it holds for one passage."""

    def to_dict(self) -> dict[str, Any]: ...


def lloyds_mirror_db(frequency_hz: Floats, source_depth_m: float, sound_speed_m_s: float) -> Floats:
    """ISO 17208-2, for the mean of hydrophones at 15°, 30° and 45°."""
    u = 2 * np.pi * frequency_hz * source_depth_m / sound_speed_m_s
    return np.asarray(-to_level((2 * u**4 + 14 * u**2) / (14 + 2 * u**2 + u**4)), np.float64)


def angles_deg(depths_m: Floats, distance_m: float) -> Floats:
    return np.degrees(np.arctan2(depths_m, distance_m))


@dataclass(frozen=True)
class SimpleLaw:
    water_depth_m: float
    sound_speed_m_s: float

    @property
    def spreading(self) -> int:
        return 20 if self.water_depth_m >= _DEEP_FROM_M else 19

    def loss_db(self, bands: Sequence[Band], source_depth_m: float, depths_m: Floats, ranges_m: Floats) -> Floats:
        total_m = np.hypot(depths_m[:, None], ranges_m[:, MIDDLE])
        mirror_db = lloyds_mirror_db(np.array([band.exact_hz for band in bands]), source_depth_m, self.sound_speed_m_s)
        return np.asarray(self.spreading * np.log10(total_m)[..., None] + mirror_db, np.float64)

    def checks(self, label: str, source_depth_m: float, depths_m: Floats, ranges_m: Floats) -> Iterator[Check]:
        found = angles_deg(np.sort(depths_m), float(ranges_m.min()))
        misses = np.abs(found[:, None] - NOMINAL_ANGLES_DEG).round(2)
        near = max(misses.min(axis=0).max(), misses.min(axis=1).max()) <= ANGLE_TOLERANCE_DEG
        angles = ", ".join(f"{angle:.0f}°" for angle in found)
        condition = Condition("propagation", "302.5, 503.1(2)")
        if near:
            found_text = "The hydrophones lie near 15°, 30° and 45° below the ship, as the simple law assumes."
            yield condition.check("pass", found_text)
        else:
            yield condition.check(
                "warn",
                f"The hydrophones lie at {angles} below the ship, but the simple law assumes 15°, 30° and 45°. At "
                "smaller angles, the levels at low frequencies can be up to 10 dB too low.",
            ).advise("Use a modelled propagation loss.")

    def to_dict(self) -> dict[str, Any]:
        return {"loss": "simple", "spreading": self.spreading, "sound_speed_m_s": self.sound_speed_m_s}


@dataclass(frozen=True)
class MeasuredLaw:
    """What the loss has beyond spherical spreading is interpolated over range, and held beyond the ends."""

    measured: MeasuredLosses

    def loss_db(self, bands: Sequence[Band], source_depth_m: float, depths_m: Floats, ranges_m: Floats) -> Floats:
        known, centres_m = self.measured, ranges_m[:, MIDDLE]
        numbers = np.array([Band.nearest(frequency_hz).number for frequency_hz in known.frequency_hz])
        excess_db = known.loss_db - 20 * np.log10(np.hypot(known.range_m, known.depth_m))
        loss_db = np.full((len(depths_m), len(centres_m), len(bands)), np.nan)
        for row, depth_m in enumerate(depths_m):
            for column, band in enumerate(bands):
                own = self._at_depth(depth_m) & (numbers == band.number)
                if len(at_m := np.unique(known.range_m[own])):
                    means_db = [-energy_mean(-excess_db[own & (known.range_m == each)]) for each in at_m]
                    loss_db[row, :, column] = np.interp(centres_m, at_m, means_db)
        return np.asarray(loss_db + 20 * np.log10(np.hypot(depths_m[:, None], centres_m))[..., None], np.float64)

    def _at_depth(self, depth_m: float) -> Any:
        misses_m = np.abs(self.measured.depth_m - depth_m)
        return (misses_m <= misses_m.min() + 0.02 * depth_m) & (misses_m <= _DEPTH_SHARE * depth_m)

    def checks(self, label: str, source_depth_m: float, depths_m: Floats, ranges_m: Floats) -> Iterator[Check]:
        condition, known = Condition("propagation", "205.3"), self.measured
        yield condition.check("pass", "The losses were measured at the depths and ranges of the trial.")
        if not math.isclose(known.source_depth_m, source_depth_m, rel_tol=_SOURCE_SHARE):
            # Under Lloyd's mirror, the loss at low frequency goes with the square of the source's depth.
            error_db = 20 * math.log10(source_depth_m / known.source_depth_m)
            yield condition.check(
                "warn" if abs(error_db) <= 3 else "fail",
                f"The losses were measured with a source {known.source_depth_m:g} m deep, but the acoustic centre is "
                f"{source_depth_m:g} m deep. This changes the levels at low frequencies by {error_db:+.1f} dB.",
            ).advise('Fit a model to the measured losses, with loss = "modelled".')
        for depth_m in depths_m:
            at_m = known.range_m[self._at_depth(depth_m)]
            if not len(at_m):
                yield condition.check("fail", f"No loss was measured for the hydrophone at {depth_m:g} m.")
            elif np.abs(at_m / ranges_m.mean() - 1).min() > _RANGE_SHARE:
                yield condition.check("warn", f"{label}: no loss was measured near the distance of this run.")

    def to_dict(self) -> dict[str, Any]:
        return {"loss": "measured", "source_depth_m": self.measured.source_depth_m}
