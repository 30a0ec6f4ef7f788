"""Rounded results against the survey's limits. The standard itself sets none."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from quaylog.acoustics.decibels import round_half_up, without_rounding_noise
from quaylog.methods.iso2922.corrections import ONE_SIDED_K, TABLE_2_SIGMA_DB, TWO_SIDED_K
from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.survey.assessment import Advice, Figure


@dataclass(frozen=True)
class Judged:
    """`key` names its limit and `quantity` its column of Table 2. One that is only stated has no limit."""

    key: str
    quantity: str
    label: str
    unrounded_db: float
    binding: bool = True

    @property
    def level_db(self) -> int:
        return round_half_up(self.unrounded_db)

    def limit_db(self, survey: Iso2922Survey) -> float | None:
        return getattr(survey.limits, self.key) if self.binding else None

    def figure(self, survey: Iso2922Survey) -> Figure:
        uncertainty_db = TWO_SIDED_K * TABLE_2_SIGMA_DB[self.quantity]
        return Figure(self.label, self.level_db, decimals=0, limit=self.limit_db(survey), uncertainty_db=uncertainty_db)


def within_limits(survey: Iso2922Survey, judged: Sequence[Judged]) -> bool | None:
    outcomes = [each.level_db <= limit_db for each in judged if (limit_db := each.limit_db(survey)) is not None]
    return all(outcomes) if outcomes else None


def room_db(survey: Iso2922Survey, key: str, unrounded_db: float) -> float:
    """How much a result may rise before, rounded, it exceeds its limit. It is negative for one that does."""
    limit_db: float | None = getattr(survey.limits, key)
    if limit_db is None:
        return math.inf
    # A half is rounded upward, so the last level that passes is just under it.
    return without_rounding_noise(math.floor(limit_db) + 0.4999 - without_rounding_noise(unrounded_db))


def limit_notes(survey: Iso2922Survey, judged: Sequence[Judged]) -> list[str]:
    """For the terminal. A report has its own words for a result that is near its limit."""
    notes: list[str] = []
    for each in judged:
        limit_db, reach_db = each.limit_db(survey), ONE_SIDED_K * TABLE_2_SIGMA_DB[each.quantity]
        if limit_db is not None:
            near = abs(each.level_db - limit_db) < reach_db
            notes.append(
                Advice(
                    f"{each.label} is {'nearer to' if near else 'farther from'} its limit than the one-sided 95 % "
                    f"uncertainty of {reach_db:.1f} dB (k = 1.6). The verdict makes no allowance for uncertainty."
                )
            )
    return notes
