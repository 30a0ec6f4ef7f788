"""A limit curve: the quantity that it limits, by band or per hertz, and its level in each band."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, to_level

Quantity = Literal["L_URN", "L_RN"]
CurveName = Literal["ices-209"]

OWN_CURVE = "the survey's own curve"


class Piece(NamedTuple):
    """From its first to its last nominal band. `level_db` is at `reference_hz`, or else at the first band."""

    first_hz: float
    last_hz: float
    level_db: float
    slope_db_per_decade: float
    reference_hz: float | None = None

    def limit_db(self, band: Band) -> float:
        return self.level_db + self.slope_db_per_decade * math.log10(
            band.exact_hz / (self.reference_hz or self.first_hz)
        )

    @property
    def formula_text(self) -> str:
        slope_db, reference_hz = self.slope_db_per_decade, self.reference_hz or self.first_hz
        logarithm = "lg f" if reference_hz == 1 else f"lg(f/{reference_hz:g})"
        slope = f" {'−' if slope_db < 0 else '+'} {abs(slope_db):g} {logarithm}" * bool(slope_db)
        return f"{self.level_db:g}{slope} from {self.first_hz:g} to {self.last_hz:g} Hz"


@dataclass(frozen=True)
class Curve:
    """It has `pieces`, or `corners` of hertz and decibels that are joined by straight lines over lg f."""

    name: str
    quantity: Quantity = "L_URN"
    per_hz: bool = False
    pieces: Sequence[Piece] = ()
    corners: Sequence[tuple[float, float]] = ()

    @property
    def highest_hz(self) -> float:
        return self.corners[-1][0] if self.corners else self.pieces[-1].last_hz

    @property
    def quantity_text(self) -> str:
        return self.quantity + " per hertz" * self.per_hz

    @property
    def formula_text(self) -> str:
        corners = ", ".join(f"{level_db:g} dB at {hz:g} Hz" for hz, level_db in self.corners)
        return corners or "; ".join(each.formula_text for each in self.pieces)

    def band_limits_db(self, bands: Sequence[Band]) -> Floats:
        """As levels of whole bands, also for a curve per hertz. NaN where there is none."""
        if self.corners:
            numbers = [Band.nearest(frequency_hz).number for frequency_hz, _ in self.corners]
            levels_db = [level_db for _, level_db in self.corners]
            stated_db = np.interp([band.number for band in bands], numbers, levels_db, np.nan, np.nan)
        else:
            stated_db = np.array([self._piece_limit_db(band) for band in bands])
        return np.asarray(stated_db + bandwidths_db(bands) * self.per_hz, np.float64)

    def _piece_limit_db(self, band: Band) -> float:
        holding = (each for each in self.pieces if each.first_hz <= band.nominal_hz <= each.last_hz)
        return next((each.limit_db(band) for each in holding), math.nan)


def bandwidths_db(bands: Sequence[Band]) -> Floats:
    """A band's level less this is its mean level per hertz."""
    return np.asarray(to_level([band.upper_hz - band.lower_hz for band in bands]), np.float64)


NAMED_CURVES: dict[CurveName, Curve] = {
    # ICES Cooperative Research Report 209 (1995). It starts at 1 Hz, but a trial has no band below 10 Hz.
    "ices-209": Curve("ICES 209", "L_RN", True, (Piece(10, 1000, 135, -1.66, 1), Piece(1000, 100_000, 130, -22))),
}
