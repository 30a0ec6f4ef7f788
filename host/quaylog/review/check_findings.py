"""The checks that are not met, as findings. A check has its keys, times and remedies, and its finding names periods."""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from quaylog.review.findings import Finding, Link, Remedy, in_words, place_label
from quaylog.review.form_fields import FormField
from quaylog.review.periods import Span
from quaylog.review.survey_clock import SurveyClock
from quaylog.review.toml_edits import Place, entries, value_at
from quaylog.survey.assessment import Assessment
from quaylog.survey.checks import Check
from quaylog.survey.remedies import ExcludeOrKeep, KeepPeriod

_ORDER = ("fail", "warn", "unknown")
_TIME = r"(?:\d{4}-\d\d-\d\d[T ])?\d\d:\d\d:\d\d(?:\.\d+)?(?:[+-]\d\d:\d\d)?"
_MOMENT = re.compile(rf"(?<![\d:])({_TIME})(?: to ({_TIME}))?")
_KEY_IN_BRACKETS = re.compile(r" \([a-z]+\.[a-z_]+\)")


def check_findings(assessment: Assessment, data: dict[str, Any], form: FormField, clock: SurveyClock) -> list[Finding]:
    short = sorted((each for each in assessment.checks if each.status != "pass"), key=_rank)
    return [
        Finding(
            check.status,
            f"{check.title} · {check.clause}",
            _for_the_page(check, form),
            tuple(dict.fromkeys(_links(check, assessment, data, form, clock))),
            remedies=tuple(_remedies(check, form, clock)),
        )
        for check in short
    ]


def _rank(check: Check) -> tuple[int, bool, bool]:
    """The gravest first. Among those, a sound to exclude or keep leads, since it is often the cause of the others."""
    names_a_sound = any(isinstance(each, ExcludeOrKeep) for each in check.remedies)
    return _ORDER.index(check.status), not names_a_sound, not check.remedies


def _for_the_page(check: Check, form: FormField) -> str:
    """The links take the place of the keys and times that are to be typed in a file."""
    message = check.message
    for key in check.keys:
        message = message.replace(f" ({key})", "")
    for remedy in check.remedies:
        message = message.replace(
            remedy.advice,
            f"If {remedy.when}, keep {remedy.period} and give a reason."
            if isinstance(remedy, KeepPeriod)
            else "Exclude it if it is not the vessel's sound, or keep it if it is.",
        )
    return in_words(_KEY_IN_BRACKETS.sub("", message), form)


def _remedies(check: Check, form: FormField, clock: SurveyClock) -> Iterator[Remedy]:
    stretches_s = _stretches_s(check, clock)
    for start_s, end_s in stretches_s:
        which = "it" if len(stretches_s) == 1 else clock.time_of_day(start_s)
        keys = {"start": clock.written(start_s), "end": clock.written(end_s)}
        yield from (Remedy(f"{kind.capitalize()} {which}", kind, keys) for kind in ("exclude", "keep") if kind in form)
    periods = dict.fromkeys(each.period for each in check.remedies if isinstance(each, KeepPeriod))
    yield from (Remedy(f"Keep {period}", "keep", {"period": period}) for period in periods if "keep" in form)


def _stretches_s(check: Check, clock: SurveyClock) -> list[Span]:
    """Those that are to be excluded or kept."""
    return _in_seconds(((each.start, each.end) for each in check.remedies if isinstance(each, ExcludeOrKeep)), clock)


def _in_seconds(spans: Iterable[tuple[Any, Any]], clock: SurveyClock) -> list[Span]:
    edges_s = (map(clock.seconds, span) for span in spans)
    return [(start_s, end_s) for start_s, end_s in edges_s if start_s is not None and end_s is not None]


def _links(
    check: Check, assessment: Assessment, data: dict[str, Any], form: FormField, clock: SurveyClock
) -> list[Link]:
    moments = _moments(check, assessment, clock)
    periods = [] if is_campaign(assessment) else list(_periods(check, data, form))
    passes = list(_passes(check, assessment)) if is_campaign(assessment) else []
    places = list(_fields(check, periods, data, form, takes_lists=not passes))
    if places:
        passes = [each for each in passes if each.label.lower() in check.finding.lower()]
    else:
        # A check such as `calibration_drift` or `passes` is of the table that its name begins with.
        tables = [form[key] for key in (check.id.partition("_")[0], check.id.removesuffix("es")) if key in form]
        places = [(each.key,) for each in tables if not ((periods or passes) and each in form.period_kinds)]
        places += periods
    if not check.remedies:
        places += [(key,) for key in re.findall(r"\[\[(\w+)\]\]", check.message) if key in form]
    return [*moments, *(Link(place_label(form, place), place) for place in places), *passes] or [Link("Results")]


def _passes(check: Check, assessment: Assessment) -> Iterator[Link]:
    """Of a campaign: those that the check names, or else the first that it concerns."""
    passes = sorted(assessment.results["passes"], key=lambda each: bool(each["reasons"]))
    concerned = (
        each["number"]
        for each in passes
        if any((x["id"], x["status"]) == (check.id, check.status) for x in each["checks"])
    )
    first = next(concerned, 1 if passes and "passes" in check.id else None)
    for number in re.findall(r"\b[Pp]ass (\d+)", check.finding) or filter(None, [first]):
        yield Link(f"Pass {number}", pass_number=int(number))


def is_campaign(assessment: Assessment) -> bool:
    """Its passes are numbered in time order, whether the survey lists them or not."""
    return "yield" in assessment.results


def _periods(check: Check, data: dict[str, Any], form: FormField) -> Iterator[Place]:
    for key, number in re.findall(r"\b([a-z]+) ([1-9]\d*)\b(?![.:]\d)", check.finding.lower()):
        if key in form and form[key].kind == "list" and value_at(data, place := (key, int(number) - 1)) is not None:
            yield place


def _moments(check: Check, assessment: Assessment, clock: SurveyClock) -> list[Link]:
    """A stretch that is given whole comes before, and stands for, the times within it."""
    spans_s = _stretches_s(check, clock) + _in_seconds(check.spans or _times_named(check, assessment, clock), clock)
    whole_s = [each for each in spans_s if each[1] > each[0]]
    spans_s = whole_s + [each for each in spans_s if not any(a - 2 <= each[0] <= b for a, b in whole_s)]
    return [Link(clock.time_of_day(span_s[0]), span_s=span_s) for span_s in spans_s]


def _times_named(check: Check, assessment: Assessment, clock: SurveyClock) -> Iterator[tuple[Any, Any]]:
    """For a check that has no `spans`. A time of day is on the day of the period that was named before it."""
    for found in _MOMENT.finditer(check.finding):
        before = check.finding[: found.start()]
        named = [each for each in assessment.measurements if each.label in before]
        period = max(named, key=lambda each: before.rfind(each.label), default=None)
        near_s = clock.seconds(period.start if period else assessment.span[0] if assessment.span else None)
        yield clock.typed(found[1], near_s), clock.typed(found[2] or found[1], near_s)


def _fields(
    check: Check, periods: list[Place], data: dict[str, Any], form: FormField, takes_lists: bool
) -> Iterator[Place]:
    """A key of a list's entries is that of the periods named, or else of those that lack it, or else of all."""
    named = re.findall(r"\b[a-z]+\.[a-z_]{3,}\b", check.message)
    for key in check.keys or [*filter(None, [check.missing_key]), *named] or [check.id]:
        *tables, name = key.split(".")
        lists = [each for each in form.fields if each.kind == "list" and name in each and tables in ([], [each.key])]
        if lists and (tables or name not in form):
            own = [(each.key, at) for each in lists for at in range(len(entries(data.get(each.key))))]
            lacking = [each for each in own if value_at(data, (*each, name)) is None]
            chosen = [each for each in periods if each in own] or lacking or own
            if takes_lists:
                yield from ((*each, name) for each in chosen) if chosen else [(lists[0].key,)]
        elif (field := form.at((*tables, name))) and not field.fields:
            yield *tables, name
