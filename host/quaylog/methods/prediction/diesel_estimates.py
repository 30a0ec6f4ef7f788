"""A diesel engine's sound power, estimated from its rating, for when the maker's figures are not yet known.

The guidance prints no formula (2/3.3.1). These are from section 11.12 of Bies and Hansen's Engineering Noise Control.
Their allowance for the length of a pipe is left out: what a pipe takes off is one of an outlet's elements.
"""

import math
from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import Field

from quaylog.methods.prediction.contribution import Term
from quaylog.methods.prediction.fields import ModelSection
from quaylog.methods.prediction.spectra import spectrum

# How far each octave from 31.5 Hz lies below the overall level.
_SLOW_CASING_DB = (12, 12, 6, 5, 7, 9, 12, 18, 28)
_MEDIUM_CASING_DB = (14, 9, 7, 8, 7, 7, 9, 13, 19)
_FAST_CASING_DB = (22, 14, 7, 7, 8, 6, 7, 13, 20)
_INTAKE_DB = (4, 11, 13, 13, 12, 9, 8, 9, 17)
_EXHAUST_DB = (5, 9, 3, 7, 15, 19, 25, 35, 43)

# The upper bound catches watts typed as kilowatts.
RatedPower = Annotated[float, Field(ge=5, le=100_000)]


class DieselCasing(ModelSection):
    rated_power_kw: RatedPower
    rated_speed_rpm: Annotated[float, Field(ge=40, le=6000)]
    cylinders: Literal["in-line", "V"] = "in-line"

    def sound_power(self) -> Term:
        if self.rated_speed_rpm < 600:
            speed_db, below_db = -5, _SLOW_CASING_DB
        elif self.rated_speed_rpm <= 1500:
            speed_db, below_db = -2, _MEDIUM_CASING_DB
        else:
            speed_db, below_db = 0, _FAST_CASING_DB
        overall_db = 93 + 10 * math.log10(self.rated_power_kw) + speed_db - (self.cylinders == "V")
        return _estimate(self.rated_power_kw, overall_db, below_db)


class DieselIntake(ModelSection):
    """The inlet of a turbocharger."""

    rated_power_kw: RatedPower

    def sound_power(self) -> Term:
        return _estimate(self.rated_power_kw, 95 + 5 * math.log10(self.rated_power_kw), _INTAKE_DB)


class DieselExhaust(ModelSection):
    rated_power_kw: RatedPower
    turbocharged: bool

    def sound_power(self) -> Term:
        overall_db = 120 + 10 * math.log10(self.rated_power_kw) - 6 * self.turbocharged
        return _estimate(self.rated_power_kw, overall_db, _EXHAUST_DB)


def _estimate(power_kw: float, overall_db: float, below_db: Sequence[float]) -> Term:
    return Term(f"Sound power, estimated from {power_kw:g} kW", "estimate", overall_db - spectrum(below_db))
