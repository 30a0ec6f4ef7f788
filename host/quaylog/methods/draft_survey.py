"""A survey whose periods are those marked on the logger. What only the surveyor knows is left out, never guessed."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from pathlib import Path

from quaylog.errors import InputError
from quaylog.history import Mark
from quaylog.methods.filled_template import Draft, DraftPeriod, filled_template, paths_text, period_kinds
from quaylog.safe_text import toml_string
from quaylog.survey.logs import MarkedPeriod, marked_periods
from quaylog.survey.sections import Period
from quaylog_firmware.ui.marks import DETAILS, GUIDED_TEST

Periods = list[tuple[str, MarkedPeriod]]

_ANOTHER_DAY = timedelta(hours=8)
_DETAIL = re.compile(rf"({'|'.join(DETAILS)})=([a-z]+|[1-9][0-9]*(?:[.][0-9]+)?)")


def draft_survey(method: str, marks: Sequence[Mark], logs: Sequence[Path], folder: Path) -> Draft:
    """`marks` are those of `logs`, in time order. `folder` is where the survey will lie."""
    kinds = {kind: model for kind, model in period_kinds(method).items() if issubclass(model, Period)}
    periods = sorted(((kind, each) for kind in kinds for each in marked_periods(marks, kind)), key=lambda x: x[1].start)
    _refuse_none(method, logs, kinds, periods)
    known = {"logs": paths_text(logs, folder)}
    used = periods
    if method == "iso2922":
        used, test = _iso2922_test(periods, marks)
        known |= {"test": toml_string(test)} if test else {}
    drafted = [
        DraftPeriod(kind, _times(period) | _details(marks, kind, period, kinds[kind]), is_used=(kind, period) in used)
        for kind, period in periods
    ]
    title = "The periods marked on the logger. Its exclusions apply too."
    return replace(
        filled_template(method, known, title, drafted, _notes(marks)), warnings=list(_warnings(periods, used))
    )


def _times(period: MarkedPeriod) -> dict[str, str]:
    return {edge: getattr(period, edge).isoformat(timespec="milliseconds") for edge in ("start", "end")}


def _details(marks: Sequence[Mark], kind: str, period: MarkedPeriod, model: type[Period]) -> dict[str, str]:
    """What was entered on the logger for this period, as keys with their values in TOML."""
    details, is_latest = {"name": toml_string(period.text)} if period.text else {}, False
    for mark in (mark for mark in marks if mark.kind == kind):
        if mark.edge == "start":
            is_latest = mark.time == period.start
        elif is_latest and mark.edge is None:
            for found in filter(None, map(_DETAIL.fullmatch, mark.text.split())):
                if (key := found[1]) in model.model_fields:
                    details[key] = found[2] if found[2][0].isdigit() else toml_string(found[2])
    return details


def _refuse_none(method: str, logs: Sequence[Path], kinds: dict[str, type[Period]], periods: Periods) -> None:
    wanted = [kind for kind in kinds if kind != "background"]
    if not wanted:
        raise InputError(f"{method} does not take its periods from marks. Leave out --from.")
    if not any(kind in wanted for kind, _ in periods):
        raise InputError(
            f"{', '.join(map(str, logs))}: no {' or '.join(wanted)} is marked with a start and an end. Pull the rest "
            "of the logs; or give a meter's list, or a folder with a file for each measurement; or leave out --from."
        )


def _iso2922_test(periods: Periods, marks: Sequence[Mark]) -> tuple[Periods, str | None]:
    """The periods of the last guided test that has a pass, and its kind. A survey has passes or points, not both."""
    starts = [mark for mark in marks if mark.kind == "note" and mark.text.startswith(GUIDED_TEST)]
    last_kind, last = next((kind, period) for kind, period in reversed(periods) if kind != "background")
    begun = next((mark for mark in reversed(starts) if mark.time <= last.start), None)
    guided = begun if begun and last_kind == "pass" and last.start - begun.time < _ANOTHER_DAY else None
    later = next((mark.time for mark in starts if mark.time > last.start), None)
    used = [
        (kind, period)
        for kind, period in periods
        if kind in ("background", last_kind)
        and not (guided and period.start < guided.time)
        and not (later and period.start >= later)
    ]
    return used, guided.text.removeprefix(GUIDED_TEST) if guided else None


def _notes(marks: Sequence[Mark]) -> str:
    notes = [mark for mark in marks if mark.kind == "note" and not mark.text.startswith(GUIDED_TEST)]
    lines = [f"#   {mark.time.isoformat(timespec='seconds')}  {toml_string(mark.text)}\n" for mark in notes]
    return "".join(["\n# Notes marked on the logger:\n", *lines]) if lines else ""


def _warnings(periods: Periods, used: Periods) -> Iterator[str]:
    if left_out := len(periods) - len(used):
        yield f"the logs hold more than one test. The last is used; other periods ({left_out}) are behind ##."
    if any(later.start - earlier.end > _ANOTHER_DAY for (_, earlier), (_, later) in pairwise(used)):
        yield "the periods are from more than one day. Delete any that belong to another survey."
