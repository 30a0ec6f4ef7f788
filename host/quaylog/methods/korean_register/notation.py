"""The notation of a survey, as both chapters of the Korean Register's guidance give it."""

from collections.abc import Sequence

from quaylog.survey.assessment import Figure
from quaylog.survey.checks import Check, pass_is_withheld, validity_of


def notation_unless_invalid(notation: str | None, checks: Sequence[Check]) -> str | None:
    """For `results`. It is None wherever a verdict of pass would be, lest a script take it for an award."""
    return None if validity_of(checks) == "invalid" or pass_is_withheld(checks) else notation


def notation_figure(notation: str | None, checks: Sequence[Check]) -> Figure:
    if validity_of(checks) == "invalid":
        return Figure("Notation if the survey were valid", notation)
    return Figure("Notation that the levels meet", "withheld" if notation and pass_is_withheld(checks) else notation)
