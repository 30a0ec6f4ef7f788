"""Periods that are left out of a result. Leaving one out must never be what makes a vessel pass."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.survey.checks import Check, Condition


@dataclass(frozen=True)
class Omission:
    """A period, or a whole side, that the result lacks. `reason` completes a sentence: "was discarded for drift".

    `margin_db` is the limit less the result that would stand with it, or None if its level is unknown.
    `error_db` is how far that level may be out, such as the drift for which it was discarded.
    """

    label: str
    reason: str
    margin_db: float | None = None
    error_db: float = 0.0

    @property
    def could_exceed_limit(self) -> bool:
        return self.margin_db is None or without_rounding_noise(self.margin_db - abs(self.error_db)) < 0


def omission_checks(omissions: Iterable[Omission], clause: str) -> Iterator[Check]:
    """For a survey that has a limit."""
    condition = Condition("omitted_periods", clause)
    yield condition.check("pass", "No period that was left out could have exceeded the limit.")
    for each in omissions:
        if each.could_exceed_limit:
            found = f"{each.label}: the measurement {each.reason}."
            found += " If it had been included, the limit could have been exceeded."
            yield condition.withhold_pass(found).advise("Measure it again.")
