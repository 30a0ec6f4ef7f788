"""The checks in a report: all in a table, and on the first page those that keep a result from being valid."""

import re
from collections.abc import Iterable, Iterator

from quaylog.survey.assessment import Assessment, Table
from quaylog.survey.checks import Check, Status

OUTCOMES: dict[Status, str] = {"fail": "not met", "warn": "warning", "unknown": "not confirmed", "pass": "met"}
_MOST_REASONS = 3
_REASON_LETTERS = 230
_MOST_TITLES = 8


def gravest_first(checks: Iterable[Check]) -> list[Check]:
    return sorted(checks, key=lambda check: (list(OUTCOMES).index(check.status), not check.withholds_pass))


def checks_table(assessment: Assessment) -> Table:
    rows = [[OUTCOMES[each.status], each.title, each.clause, each.finding] for each in gravest_first(assessment.checks)]
    return Table("Requirements and findings", ("Outcome", "Check", "Clause", "Finding"), rows)


def reasons(assessment: Assessment, section: int) -> Iterator[str]:
    """In as few lines as the first page has room for. `section` is the number of that on the checks."""
    gravest = "fail" if assessment.validity == "invalid" else "warn"
    checks = gravest_first(assessment.checks)
    told = [check for check in checks if check.status == gravest][:_MOST_REASONS]
    yield from (f"{check.title}: {_opening(check.finding)}" for check in told)
    for status, lead in (("fail", "Also not met"), ("warn", "Warnings"), ("unknown", "Not confirmed")):
        if titles := [check.title for check in checks if check.status == status and check not in told]:
            more = len(titles) - _MOST_TITLES
            lead = "Further warnings" if status == gravest == "warn" else lead
            yield f"{lead} (section {section}): {'; '.join(titles[:_MOST_TITLES])}{f'; and {more} more' * (more > 0)}."


def _opening(finding: str) -> str:
    """As many whole sentences as there is room for, and at least one."""
    opening, *sentences = re.split(r"(?<=\.) (?=[A-Z])", finding)
    for sentence in sentences:
        if len(opening) + len(sentence) > _REASON_LETTERS:
            return f"{opening} …"
        opening += f" {sentence}"
    return opening
