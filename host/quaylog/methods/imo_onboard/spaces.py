"""The levels of one space, against its limit."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

import numpy as np

from quaylog.acoustics.bands import octaves
from quaylog.acoustics.decibels import round_half_up, without_rounding_noise
from quaylog.history import LevelHistory
from quaylog.history.octaves import octave_levels_db
from quaylog.methods.imo_onboard.survey import Space
from quaylog.survey.assessment import Verdict, verdict_of
from quaylog.survey.band_results import by_band
from quaylog.survey.checks import Check, Validity, decimals_to_tell_apart, validity_of
from quaylog.survey.measurement import Measurement

OWN = "Quaylog"
"""In place of a clause, for a check that is our own practice."""
# ABS section 3, 1.
OCTAVES = octaves(31.5, 8000)
# Code 5.1.2 and 5.1.4.
PROTECTION_LAEQ_DB = 85
PROTECTION_LCPEAK_DB = 135


@dataclass(frozen=True)
class Levels:
    """None stands for a level that the log lacks in any row of the period."""

    laeq_db: float | None
    lceq_db: float | None
    lcpeak_db: float | None
    octaves_db: dict[str, float | None] | None

    @classmethod
    def of(cls, measurement: Measurement) -> "Levels":
        log = measurement.kept
        laeq_db = log.leq("LAeq")
        bands_db = octave_spectrum_db(log)
        return cls(
            laeq_db if np.isfinite(laeq_db) else None,
            log.leq("LCeq") if _measured(log, "LCeq") else None,
            log.maximum("LCpeak") if _measured(log, "LCpeak") else None,
            bands_db if any(level is not None for level in bands_db.values()) else None,
        )

    @property
    def need_protection(self) -> bool:
        return (
            without_rounding_noise(self.laeq_db or 0) > PROTECTION_LAEQ_DB
            or without_rounding_noise(self.lcpeak_db or 0) > PROTECTION_LCPEAK_DB
        )


def _measured(log: LevelHistory, column: str) -> bool:
    return column in log.table and column not in log.derived and not np.isnan(log.values(column)).any()


def octave_spectrum_db(log: LevelHistory) -> dict[str, float | None]:
    """LZeq by octave; None where it, or one of its thirds, is lacking in any row."""

    def leq(column: str) -> float:
        return log.leq(column) if column in log.table and log.table[column].notna().all() else np.nan

    return by_band(OCTAVES, octave_levels_db(log, OCTAVES, leq))


@dataclass(frozen=True, eq=False)
class JudgedSpace:
    """`number` is its place in the survey. `checks` are those of its own period, and `ship_checks` bear on all."""

    number: int
    given: Space
    measurement: Measurement
    levels: Levels
    imo_limit_db: float | None
    own_limit_db: float | None
    whole_decibels: bool
    for_reference: bool
    checks: tuple[Check, ...]
    ship_checks: Sequence[Check]

    @property
    def validity(self) -> Validity:
        return validity_of([*self.ship_checks, *self.checks])

    @property
    def name(self) -> str:
        """As typed in the survey, or as marked on the logger."""
        label = self.measurement.label
        return self.given.name or label.partition(" (")[2].removesuffix(")") or label

    @property
    def title(self) -> str:
        """With its condition, unless that is the usual one at sea: "Cabin 12 (thruster)"."""
        return titled(self.name, self.given)

    @property
    def identity(self) -> tuple[str, str, str | None]:
        """What the positions in one space share."""
        return name_key(self.name), self.given.kind, self.given.deck

    @property
    def limit_db(self) -> float | None:
        if self.for_reference:
            return None
        return self.imo_limit_db if self.own_limit_db is None else self.own_limit_db

    @property
    def judged_db(self) -> float | None:
        level_db = self.levels.laeq_db
        return round_half_up(level_db) if self.whole_decibels and level_db is not None else level_db

    @property
    def margin_db(self) -> float | None:
        return self.margin_to_db(self.limit_db)

    def margin_to_db(self, limit_db: float | None) -> float | None:
        """Negative above the limit."""
        return None if limit_db is None or self.judged_db is None else without_rounding_noise(limit_db - self.judged_db)

    @property
    def decimals(self) -> int:
        """So that a level just over its limit is not shown as equal to it."""
        return 1 if self.margin_db is None else decimals_to_tell_apart(self.margin_db, [0], fewest=1)

    @property
    def verdict(self) -> Verdict | None:
        return verdict_of(None if self.margin_db is None else self.margin_db >= 0, [*self.ship_checks, *self.checks])

    def to_dict(self) -> dict[str, Any]:
        return {
            **self.measurement.to_dict(),
            "number": self.number,
            "name": self.name,
            "kind": self.given.kind,
            "deck": self.given.deck,
            "condition": self.given.condition,
            "LAeq": self.levels.laeq_db,
            "LCeq": self.levels.lceq_db,
            "LCpeak": self.levels.lcpeak_db,
            "octaves": self.levels.octaves_db,
            "limit_db": self.limit_db,
            "imo_limit_db": self.imo_limit_db,
            "margin_db": self.margin_db,
            "verdict": self.verdict,
            "validity": self.validity,
            "findings": [check.message for check in self.checks if check.status != "pass"],
            "hearing_protection": self.levels.need_protection,
        }


def name_key(name: str) -> str:
    """Letter case, spacing and the keyboard on which they were typed do not tell two names apart."""
    return re.sub(r"[\s_]+", "-", unicodedata.normalize("NFKC", name).strip().casefold().replace("’", "'"))


def titled(name: str, space: Space) -> str:
    words = [space.condition] * (space.condition != "sea") + ["emergency"] * space.emergency_equipment
    return f"{name} ({', '.join(words)})" if words else name


def space_numbers_text(numbers: Iterable[int]) -> str:
    """Such as: space 4; spaces 1–3, 7."""
    ordered = sorted(set(numbers))
    runs = ([number for _, number in run] for _, run in groupby(enumerate(ordered), lambda each: each[1] - each[0]))
    shown = ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
    return f"space{'s' * (len(ordered) > 1)} {shown}"
