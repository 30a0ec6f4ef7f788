"""The periods on the time history: those that the survey states, those that Quaylog found, and those it proposes."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from quaylog.history import LevelHistory
from quaylog.review.form_fields import FormField
from quaylog.review.survey_clock import SurveyClock
from quaylog.review.toml_edits import Place, entries
from quaylog.survey.logs import marked_periods
from quaylog.survey.method import Assessed
from quaylog.survey.proposals import Proposal

Origin = Literal["stated", "found", "proposed"]
Span = tuple[float, float]


@dataclass(frozen=True)
class DrawnPeriod:
    """`place` is its entry in the survey, if it has one. Without a `span_s` it is listed, and not drawn."""

    id: str
    kind: str
    label: str
    origin: Origin
    span_s: Span | None
    place: Place | None = None
    cpa_s: float | None = None
    proposal: Proposal | None = None


def period_id(place: Place) -> str:
    return f"{place[0]}-{int(place[1]) + 1}"


def drawn_periods(
    data: dict[str, Any],
    form: FormField,
    clock: SurveyClock,
    assessed: Assessed | None,
    log: LevelHistory | None,
    proposals: Sequence[Proposal],
) -> list[DrawnPeriod]:
    found = _found_spans(assessed)
    periods = []
    for kind in form.period_kinds:
        given = entries(data.get(kind.key))
        periods += [_stated(kind, at, each, clock, found.get((kind.key, at))) for at, each in enumerate(given)]
        # The logger's exclusions always apply, and its backgrounds do where the survey has none.
        if log is not None and (kind.key == "exclude" or (kind.key == "background" and not given)):
            periods += _marked(kind, log, proposals)
        periods += [
            DrawnPeriod(f"proposed-{at + 1}", kind.key, _proposed_label(kind, each), "proposed", span_s, proposal=each)
            for at, each in enumerate(proposals)
            if each.kind == kind.key
            for span_s in [(each.start_s, each.end_s)]
        ]
    return periods


def new_entry(kind: FormField, proposal: Proposal, clock: SurveyClock) -> dict[str, Any]:
    """A period that is a whole file needs no times."""
    times_s = {"start": proposal.start_s, "end": proposal.end_s, "cpa_time": proposal.cpa_s}
    times = {key: clock.written(time_s) for key, time_s in times_s.items() if time_s is not None}
    keys = proposal.keys if proposal.is_whole_file else times | proposal.keys
    return {key: value for key, value in keys.items() if key in kind}


def changes_for_move(
    period: DrawnPeriod, place: Place, span_s: Span, clock: SurveyClock, is_shift: bool
) -> dict[Place, Any]:
    """The changes that give a period these times. One that is found round its `cpa_time` is shifted by that."""
    if is_shift and period.origin == "found" and period.cpa_s is not None and period.span_s:
        return {(*place, "cpa_time"): clock.written(period.cpa_s + span_s[0] - period.span_s[0])}
    start, end = map(clock.written, span_s)
    return {(*place, "start"): start, (*place, "end"): end, (*place, "mark"): None}


def _found_spans(assessed: Assessed | None) -> dict[tuple[str, int], Span]:
    spans_s = {}
    for each in assessed.assessment.measurements if assessed else ():
        if each.timed and (named := re.match(r"([a-z]+) (\d+)", each.label.lower())):
            spans_s[named[1], int(named[2]) - 1] = each.start.timestamp(), each.end.timestamp()
    return spans_s


def _stated(kind: FormField, at: int, given: Any, clock: SurveyClock, found_s: Span | None) -> DrawnPeriod:
    given = given if isinstance(given, dict) else {}
    start_s, end_s, cpa_s = (clock.seconds(given.get(key)) for key in ("start", "end", "cpa_time"))
    name = given.get("name") or given.get("reason") or given.get("period")
    name = None if str(name).lower() == f"{kind.label} {at + 1}".lower() else name
    label, place = f"{kind.label} {at + 1}" + (f" · {name}" if name else ""), (kind.key, at)
    if start_s is not None and end_s is not None and start_s < end_s:
        return DrawnPeriod(period_id(place), kind.key, label, "stated", (start_s, end_s), place, cpa_s)
    span_s = found_s or (None if cpa_s is None else (cpa_s, cpa_s))
    origin: Origin = "found" if span_s and "duration_s" not in given else "stated"
    return DrawnPeriod(period_id(place), kind.key, label, origin, span_s, place, cpa_s)


def _marked(kind: FormField, log: LevelHistory, proposals: Sequence[Proposal]) -> Iterator[DrawnPeriod]:
    offered = {(each.kind, each.start_s) for each in proposals}
    for number, each in enumerate(marked_periods(log.marks, kind.key), 1):
        span_s = each.start.timestamp(), each.end.timestamp()
        if (kind.key, span_s[0]) not in offered:
            keys = {"reason": each.text or "Marked on the logger"} | ({"name": each.text} if each.text else {})
            label, proposal = f"{kind.label} · {each.text or 'marked on the logger'}", Proposal(kind.key, *span_s, keys)
            yield DrawnPeriod(f"marked-{kind.key}-{number}", kind.key, label, "found", span_s, proposal=proposal)


def _proposed_label(kind: FormField, proposal: Proposal) -> str:
    return f"{kind.label} · {proposal.keys.get('name') or 'proposed'}"
