"""Whether a background belongs to a measurement, where either of them may be a reading."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

from quaylog.survey.assessment import Interpretation
from quaylog.survey.background_evidence import background_evidence_checks
from quaylog.survey.checks import Check, Condition
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading

_OLDEST = timedelta(hours=2)
_SAME_DB = 3


def untimed_interpretations(
    backgrounds: Sequence[Measurement], measurements: Sequence[Measurement], clause: str
) -> Iterator[Interpretation]:
    if len(backgrounds) > 2 and not all(each.timed for each in (*backgrounds, *measurements)):
        text = (
            "Where the time of a measurement is not known, the quietest and the loudest background are used in place "
            "of those before and after it."
        )
        yield Interpretation(clause, text)


def background_current_checks(
    measurement: Measurement, backgrounds: Sequence[Measurement], clause: str, **evidence: Any
) -> Iterator[Check]:
    """`evidence` are the options of `background_evidence_checks`, which tests even a typed background against a log."""
    condition, label = Condition("background_current", clause), measurement.label
    untimed = not all(each.timed for each in (measurement, *backgrounds))
    levels_db = [each.leq() for each in backgrounds] if untimed else []
    if levels_db and (apart_db := max(levels_db) - min(levels_db)) > _SAME_DB:
        found = f"The backgrounds differ by {apart_db:.1f} dB, and without times it is not known which of them applies."
        yield condition.check("warn", found).advise("Give each period its start.")
    if not (backgrounds and isinstance(measurement, Reading)):
        now = measurement.start
        placed = [each if each.timed else replace(each, start=now, end=now) for each in backgrounds]
        yield from background_evidence_checks(measurement, placed, clause, **evidence)
    elif untimed:
        yield condition.check("pass", "Periods with no time are assumed to belong to the same session as the others.")
    else:
        age = min(max(each.start - measurement.end, measurement.start - each.end) for each in backgrounds)
        if age > _OLDEST:
            hours = age / timedelta(hours=1)
            yield condition.check(
                "warn", f"{label}: the nearest background was measured {hours:.1f} hours before or after it."
            )
        else:
            yield condition.check("pass", "The background was measured in the same session.")
