"""A named check of one condition of a standard, and what a list of them makes of a result."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Literal

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.survey.check_titles import title_of
from quaylog.survey.joined_messages import joined
from quaylog.survey.remedies import ExcludeOrKeep, KeepPeriod, Remedy
from quaylog.wording import with_unit

Status = Literal["pass", "warn", "unknown", "fail"]
Validity = Literal["valid", "indicative", "invalid"]

VALIDITY_MEANINGS: dict[Validity, str] = {
    "valid": "All the requirements that were checked are met.",
    "indicative": "Some requirements of the standard were not confirmed.",
    "invalid": "At least one requirement of the standard is not met.",
}
_GRAVITY: dict[Status, int] = {"pass": 0, "unknown": 1, "warn": 2, "fail": 3}


@dataclass(frozen=True)
class Check:
    """`missing_key` is the survey key that would settle a check that is unknown.

    A check that `withholds_pass` has found that the true level may be over the limit, whatever the result shows.
    `keys` are the survey keys that it judged. `advice` is the parts of `message` that are meant for whoever edits the
    survey, and not for the reader of a report. `remedies` are the entries that this advice asks for.
    `spans` are the stretches of time that it speaks of.
    """

    id: str
    clause: str
    status: Status
    message: str
    missing_key: str | None = None
    withholds_pass: bool = False
    keys: tuple[str, ...] = field(default=(), compare=False)
    advice: tuple[str, ...] = field(default=(), compare=False)
    remedies: tuple[Remedy, ...] = field(default=(), compare=False)
    spans: tuple[tuple[datetime, datetime], ...] = field(default=(), compare=False)

    @property
    def title(self) -> str:
        return title_of(self.id)

    @property
    def finding(self) -> str:
        """The message as a report gives it: without advice, survey keys or options."""
        finding = self.message
        for part in sorted(self.advice, key=len, reverse=True):
            finding = finding.replace(f" {part}", "")
        return finding

    def advise(self, advice: str) -> "Check":
        """With sentences added that name survey keys, sections or options. Reports leave them out."""
        return replace(self, message=f"{self.message} {advice}", advice=(*self.advice, advice)) if advice else self

    def or_keep(self, label: str, when: str = "the result is right") -> "Check":
        """With the advice to keep the period that has this label. `when` is a clause that follows "If"."""
        return self._with_remedy(KeepPeriod(label.partition(" (")[0].lower(), when))

    def exclude_or_keep(self, start: str, end: str) -> "Check":
        """With the advice to exclude or keep a stretch of time. Its edges are from `LevelHistory.stamp`."""
        return self._with_remedy(ExcludeOrKeep(start, end))

    def _with_remedy(self, remedy: Remedy) -> "Check":
        return replace(self.advise(remedy.advice), remedies=(*self.remedies, remedy))

    def at(self, start: datetime, end: datetime | None = None) -> "Check":
        """With a moment or a stretch of time that the review page can show."""
        return replace(self, spans=(*self.spans, (start, end or start)))

    def of_keys(self, *keys: str) -> "Check":
        return replace(self, keys=keys)

    def to_dict(self) -> dict[str, str]:
        return {"id": self.id, "clause": self.clause, "status": self.status, "message": self.message}


@dataclass(frozen=True)
class Condition:
    """A condition of a standard. Its methods judge it and word the outcome."""

    id: str
    clause: str

    def check(self, status: Status, message: str) -> Check:
        return Check(self.id, self.clause, status, message)

    def require(self, met: bool, message: str, otherwise: Status = "fail") -> Check:
        return self.check("pass" if met else otherwise, message)

    def withhold_pass(self, message: str) -> Check:
        """A warning that leaves a verdict of fail standing, and takes away one of pass."""
        return Check(self.id, self.clause, "warn", message, withholds_pass=True)

    def unknown(self, what: str, key: str) -> Check:
        return self._lacks(f"{what} is not stated", key)

    def _lacks(self, finding: str, key: str) -> Check:
        return Check(self.id, self.clause, "unknown", f"{finding} ({key}).", key, keys=(key,), advice=(f"({key})",))

    def within(
        self,
        what: str,
        value: float | None,
        unit: str,
        *,
        key: str,
        least: float | None = None,
        most: float | None = None,
        otherwise: Status = "fail",
    ) -> Check:
        """Compare a figure with limits that belong to the allowed range. `key` is where a survey gives it."""
        if value is None:
            return self.unknown(what, key)
        met = (least is None or without_rounding_noise(value) >= least) and (
            most is None or without_rounding_noise(value) <= most
        )
        if least is not None and most is not None:
            allowed = f"{least:g} to {with_unit(most, unit)} is required"
        elif least is not None:
            allowed = f"at least {with_unit(least, unit)} is required"
        else:
            allowed = f"at most {with_unit(most, unit)} is allowed" if most else "none is allowed"
        shown = round(value, decimals_to_tell_apart(value, [limit for limit in (least, most) if limit is not None]))
        return self.require(met, f"{what} is {with_unit(shown, unit, '.10g')}; {allowed}.", otherwise).of_keys(key)

    def below(self, what: str, value: float | None, unit: str, *, key: str, limit: float) -> Check:
        """For a limit that is itself outside the allowed range."""
        if value is None:
            return self.unknown(what, key)
        message = f"{what} is {with_unit(value, unit)}; it must be below {with_unit(limit, unit)}."
        return self.require(value < limit, message).of_keys(key)

    def stated(self, what: str, text: str | None, *, key: str) -> Check:
        """For what has only to be on record."""
        return self.check("pass", f"{what} is stated.").of_keys(key) if text else self.unknown(what, key)

    def confirmed(self, statement: str, answer: bool | None, *, key: str, otherwise: Status = "fail") -> Check:
        """A condition that only the surveyor can vouch for. `statement` is a clause that follows "that"."""
        if answer is None:
            return self._lacks(f"It is not stated that {statement}", key)
        message = f"The surveyor {'confirms' if answer else 'denies'} that {statement}."
        return self.require(answer, message, otherwise).of_keys(key)


def decimals_to_tell_apart(value: float, limits: Iterable[float], fewest: int = 2) -> int:
    """Enough decimals that a figure beside a limit does not seem to lie on it."""
    missed = {limit for limit in limits if without_rounding_noise(value) != limit}
    return next((places for places in range(fewest, 4) if round(value, places) not in missed), 4)


def beside_limit(value: float, limit: float, fewest: int = 2) -> str:
    return f"{value:z.{decimals_to_tell_apart(value, [limit], fewest)}f}"


def gravest_by_id(checks: Iterable[Check]) -> tuple[Check, ...]:
    """One check for each id, with the gravest status. Where any falls short, only those speak."""
    by_id: dict[str, list[Check]] = {}
    for check in checks:
        by_id.setdefault(check.id, []).append(check)
    return tuple(_gravest(group) if len(group) > 1 else group[0] for group in by_id.values())


def _gravest(group: list[Check]) -> Check:
    ranked = sorted(group, key=lambda check: -_GRAVITY[check.status])
    speaking = [check for check in ranked if check.status != "pass"] or ranked
    clauses = ", ".join(dict.fromkeys(clause for check in speaking for clause in check.clause.split(", ")))
    messages = list(dict.fromkeys(check.message for check in speaking))
    advice = tuple(dict.fromkeys(part for check in speaking for part in check.advice))
    missing_key = ranked[0].missing_key if len(messages) == 1 else None
    return replace(
        ranked[0],
        clause=clauses,
        message=joined(messages, advice),
        missing_key=missing_key,
        withholds_pass=pass_is_withheld(group),
        keys=tuple(dict.fromkeys(key for check in speaking for key in check.keys)),
        advice=advice,
        remedies=tuple(dict.fromkeys(remedy for check in speaking for remedy in check.remedies)),
        spans=tuple(dict.fromkeys(span for check in speaking for span in check.spans)),
    )


def pass_is_withheld(checks: Iterable[Check]) -> bool:
    return any(check.withholds_pass for check in checks)


def validity_of(checks: Iterable[Check]) -> Validity:
    statuses = {check.status for check in checks}
    if "fail" in statuses:
        return "invalid"
    return "valid" if statuses <= {"pass"} else "indicative"
