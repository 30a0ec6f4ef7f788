"""Making, moving and taking over periods, and proposing some."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from quaylog.errors import InputError
from quaylog.readers.file_search import find_readers
from quaylog.review.findings import Remedy
from quaylog.review.form_fields import FILE_KEYS, FormField
from quaylog.review.periods import DrawnPeriod, Span, changes_for_move, new_entry, period_id
from quaylog.review.recordings import Recording, read_recording
from quaylog.review.survey_document import name_in_survey
from quaylog.review.toml_edits import Place, entries
from quaylog.review.workbench import Workbench
from quaylog.survey import proposals
from quaylog.survey.clock import validate_on_clock
from quaylog.survey.log_reader import read_options
from quaylog.survey.proposals import Proposal
from quaylog.survey.sections import Survey

Source = Literal["marks", "events", "ais", "files"]

SOURCES: dict[Source, str] = {
    "marks": "From the logger's marks",
    "events": "From events in the levels",
    "ais": "From AIS",
    "files": "One for each file",
}
NONE_FOUND: dict[Source, str] = {
    "marks": "No other periods are marked in the logs.",
    "events": "No other sound rises 7 dB above the background and falls again.",
    "ais": "No other pass was found in the AIS data. Check that the site's latitude and longitude are given.",
    "files": "Every file already has its period.",
}


def add_period(bench: Workbench, kind: str, span_s: Span) -> str:
    """Gives its id. It is measured in the logs that are shown."""
    shown = bench.recording.place if bench.recording else ()
    keys = {"logs": bench.document.get((*shown, "logs"))} if shown else {}
    return _add(bench, [Proposal(kind, *on_rows(bench, span_s), keys)])


def move_period(bench: Workbench, period: DrawnPeriod, span_s: Span, is_shift: bool = False) -> str:
    """Gives its id. One that was found or proposed is taken over by this."""
    span_s = on_rows(bench, span_s)
    if period.place:
        bench.document.set(changes_for_move(period, period.place, span_s, bench.clock, is_shift))
        return period.id
    assert period.proposal
    changed = replace(period.proposal, start_s=span_s[0], end_s=span_s[1], is_whole_file=False)
    return _take_over(bench, period, changed)


def take_over(bench: Workbench, period: DrawnPeriod) -> str:
    """Write the times that Quaylog found or proposed into the survey. Gives the period's id."""
    if period.place and period.span_s:
        bench.document.set(changes_for_move(period, period.place, period.span_s, bench.clock, is_shift=False))
    return _take_over(bench, period, period.proposal) if period.proposal else period.id


def remove_period(bench: Workbench, period: DrawnPeriod) -> None:
    if period.place:
        bench.document.set({period.place: None})
    bench.proposals = [each for each in bench.proposals if each is not period.proposal]


def add_remedy(bench: Workbench, remedy: Remedy) -> Place:
    """Gives the place of its reason, which is still to be typed."""
    bench.document.add(((remedy.kind,), remedy.keys))
    return remedy.kind, len(entries(bench.document.get((remedy.kind,)))) - 1, "reason"


def take_proposals(bench: Workbench) -> str | None:
    """Gives the id of the last, if any were left."""
    taken, bench.proposals = sorted(bench.proposals, key=lambda each: each.start_s), []
    return _add(bench, taken) if taken else None


def on_rows(bench: Workbench, span_s: Span) -> Span:
    """Whole rows of the log, and at least one."""
    if bench.recording is None:
        return span_s
    levels = bench.recording.levels
    start_s, end_s = sorted(map(levels.row_edge_s, span_s))
    start_s = min(start_s, levels.end_s - levels.log.step_s)
    return start_s, max(end_s, start_s + levels.log.step_s)


def measured_kinds(form: FormField) -> list[FormField]:
    """Those in which the vessel is measured. Any in which it goes by come first."""
    kinds = [each for each in form.period_kinds if each.key != "background" and "reason" not in each]
    return sorted(kinds, key=lambda each: "cpa_time" not in each)


def offered_sources(form: FormField) -> list[Source]:
    kinds = measured_kinds(form)
    passing, has_logs = any("cpa_time" in each for each in kinds), any("logs" in each for each in kinds)
    offered = {"marks": has_logs, "events": passing, "ais": passing, "files": has_logs}
    return [source for source in SOURCES if offered[source]]


def propose(bench: Workbench, source: Source) -> list[Proposal]:
    """Those that no period of the survey covers already. It may take as long as reading the logs."""
    kinds, recording = measured_kinds(bench.form), bench.recording
    if source == "files":
        found = _for_each_file(bench, _usual_kind(bench, kinds))
    elif recording is None:
        found = []
    else:
        found = _from_recording(bench, recording, source, kinds)
    taken = [
        each.span_s for each in bench.periods() if each.place and each.span_s and "reason" not in bench.form[each.kind]
    ]
    return [
        each for each in found if not any(start_s < each.end_s and end_s > each.start_s for start_s, end_s in taken)
    ]


def first_proposals(bench: Workbench) -> list[Proposal]:
    """From the best source that has any, for a survey whose method has just been chosen."""
    if bench.document.get(("ais",)):
        return []
    for source in offered_sources(bench.form):
        found = propose(bench, source)
        if any(each.kind != "background" for each in found) and (source != "files" or len(found) > 1):
            return found
    return []


def _from_recording(bench: Workbench, recording: Recording, source: Source, kinds: list[FormField]) -> list[Proposal]:
    levels, near = recording.levels, bench.surroundings
    if source == "marks":
        return proposals.from_marks(levels.log, ["background", *(each.key for each in kinds)])
    if source == "events":
        found = proposals.from_events(levels.log, levels.quantity, kinds[0].key)
    else:
        found = proposals.from_ais(near.passes, kinds[0].key, levels.start_s, levels.end_s, near.offset_s)
    spans_s = (on_rows(bench, (each.start_s, each.end_s)) for each in found)
    return [replace(each, start_s=start_s, end_s=end_s) for each, (start_s, end_s) in zip(found, spans_s, strict=True)]


def _usual_kind(bench: Workbench, kinds: list[FormField]) -> str:
    return next((each for each in kinds if bench.document.get((each.key,))), kinds[0]).key


def _for_each_file(bench: Workbench, kind: str) -> list[Proposal]:
    data, path = bench.document.data, bench.document.path
    keys = {key: data[key] for key in ("method", *FILE_KEYS) if key in data}
    survey = validate_on_clock(Survey, keys, path)
    found = []
    for given, named in zip(entries(data.get("logs")), survey.logs, strict=True):
        for file in find_readers(named.path, read_options(survey, named))[0]:
            name = name_in_survey(file, path)
            logs = [given | {"path": name} if isinstance(given, dict) else name]
            levels = read_recording(keys | {"logs": logs}, path, (), None, None).levels
            own = "background" if "background" in file.stem.lower() else kind
            found.append(Proposal(own, levels.start_s, levels.end_s, {"logs": logs, "name": file.stem}, None, True))
    return found


def _take_over(bench: Workbench, period: DrawnPeriod, taken: Proposal) -> str:
    if period.origin == "proposed":
        bench.proposals = [each for each in bench.proposals if each is not period.proposal]
        return _add(bench, [taken])
    if period.kind != "background":
        raise InputError("An exclusion that was marked on the logger cannot be changed. Draw another to exclude more.")
    # A survey that has a background of its own no longer uses the logger's, so all of them are taken over.
    fellows = [each for each in bench.periods() if each.kind == period.kind and each.origin == "found"]
    _add(bench, [taken if each.id == period.id else each.proposal for each in fellows if each.proposal])
    return period_id((period.kind, [each.id for each in fellows].index(period.id)))


def _add(bench: Workbench, added: Sequence[Proposal]) -> str:
    form, clock = bench.form, bench.clock
    bench.document.add(*(((each.kind,), new_entry(form[each.kind], each, clock)) for each in added))
    kind = added[-1].kind
    return period_id((kind, len(entries(bench.document.get((kind,)))) - 1))
