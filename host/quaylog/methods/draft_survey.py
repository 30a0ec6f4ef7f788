"""A survey whose periods are those marked on the logger. What only the surveyor knows is left out, never guessed."""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import timedelta
from importlib import import_module
from itertools import pairwise
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from quaylog.errors import InputError
from quaylog.history import Mark
from quaylog.methods.registry import PACKAGES
from quaylog.methods.templates import template_sections
from quaylog.safe_text import toml_string
from quaylog.survey.logs import MarkedPeriod, marked_periods
from quaylog.survey.sections import Period
from quaylog_firmware.logger import MARK_KINDS
from quaylog_firmware.ui.marks import DETAILS, GUIDED_TEST

Periods = list[tuple[str, MarkedPeriod]]

_ANOTHER_DAY = timedelta(hours=8)
_SETTING = re.compile(r"""(?P<hashes>#*) ?(?P<key>\w+) = (?P<value>(?:"[^"]*"|[^#])*?)\s*(?:#(?P<remark>.*))?""")
_REMARK_COLUMN = 35
_DETAIL = re.compile(rf"({'|'.join(DETAILS)})=([a-z]+|[1-9][0-9]*(?:[.][0-9]+)?)")


@dataclass(frozen=True)
class Draft:
    """`missing` are the keys without which it cannot be assessed."""

    text: str
    counts: dict[str, int]
    missing: list[str]
    warnings: list[str]


def draft_survey(method: str, marks: Sequence[Mark], logs: Sequence[Path], folder: Path) -> Draft:
    """`marks` are those of `logs`, in time order. `folder` is where the survey will lie."""
    head, example_periods, tail = template_sections(method)
    examples = example_periods + tail
    survey: type[BaseModel] = import_module(PACKAGES[method]).METHOD.survey
    kinds = _period_kinds(survey)
    periods = sorted(((kind, each) for kind in kinds for each in marked_periods(marks, kind)), key=lambda x: x[1].start)
    _refuse_none(method, logs, kinds, periods)
    known = {
        "method": toml_string(method),
        "logs": f"[{', '.join(toml_string(_relative(log, folder)) for log in logs)}]",
    }
    used = periods
    if method == "iso2922":
        used, test = _iso2922_test(periods, marks)
        known |= {"test": toml_string(test)} if test else {}
    details = {(kind, period): _details(marks, kind, period, kinds[kind]) for kind, period in periods}
    blocks = [_block(*each, details[each], kinds[each[0]], examples, each in used) for each in periods]
    counts = {kind: count for kind in kinds if (count := sum(each == kind for each, _ in used))}
    missing = [key for key in _required(survey) if key not in known]
    missing += dict.fromkeys(key for each in used for key in _required(kinds[each[0]]) if key not in details[each])
    text = "\n".join([_head(head, known), "# The periods marked on the logger. Its exclusions apply too.", *blocks])
    text += _notes(marks) + (_head(tail, {}) + "\n" if tail else "")
    return Draft(text, counts, missing, list(_warnings(periods, used)))


def _period_kinds(survey: type[BaseModel]) -> dict[str, type[Period]]:
    return {
        field.alias or name: model
        for name, field in survey.model_fields.items()
        for model in get_args(field.annotation)
        if (field.alias or name) in MARK_KINDS and isinstance(model, type) and issubclass(model, Period)
    }


def _required(model: type[BaseModel]) -> list[str]:
    """Those of a section that is itself required are named in its place."""
    keys = []
    for name, field in model.model_fields.items():
        inner = field.annotation
        if field.is_required() and isinstance(inner, type) and issubclass(inner, BaseModel):
            keys += _required(inner)
        elif field.is_required() and get_args(inner)[1:] != (...,):
            keys.append(field.alias or name)
    return keys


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
            f"{', '.join(map(str, logs))}: no {' or '.join(wanted)} is marked with a start and an end. "
            "Pull the rest of the logs, or leave out --from and type the times in."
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


def _head(head: str, known: dict[str, str]) -> str:
    """Every example that is live in the template becomes a comment, but for what the logs say."""
    lines = []
    for line in head.splitlines():
        found = _SETTING.fullmatch(line)
        if found and not found["hashes"]:
            key = found["key"]
            line = f"{key} = {known[key]}" if key in known else _blank(found)
        lines.append(f"# {line}" if line.startswith("[[") else line)
    return "\n".join(lines)


def _block(
    kind: str, period: MarkedPeriod, details: Mapping[str, str], model: type[Period], examples: str, used: bool
) -> str:
    lines = [f"[[{kind}]]"]
    lines += [f"{edge} = {getattr(period, edge).isoformat(timespec='milliseconds')}" for edge in ("start", "end")]
    lines += [f"{key} = {value}" for key, value in details.items()]
    if not used:
        return "".join(f"## {line}\n" for line in lines)
    shown, required = _example_keys(kind, examples), _required(model)
    for key in (key for key in model.model_fields if key not in details):
        if key in shown and key not in Period.model_fields and key != "cpa_time":
            lines.append(_blank(shown[key]))
        elif key in required:
            lines.append(f"# {key} =")
    return "\n".join(lines) + "\n"


def _example_keys(kind: str, examples: str) -> dict[str, re.Match[str]]:
    """The keys of the template's first period of this kind, but for those of other cases."""
    block = re.search(rf"^(## |# )?\[\[{kind}\]\].*\n((?:.+\n)*)", examples, flags=re.MULTILINE)
    lines = [line.removeprefix(block[1] or "") for line in block[2].splitlines()] if block else []
    return {found["key"]: found for found in map(_SETTING.fullmatch, lines) if found and found["hashes"] != "##"}


def _blank(example: re.Match[str]) -> str:
    """A word stays, as one of the choices. A number or a time goes, so that it cannot be taken for a measurement."""
    value = "" if example["value"][:1].isdigit() else f" {example['value']}"
    return _line(f"# {example['key']} ={value}", example["remark"])


def _line(setting: str, remark: str | None) -> str:
    return f"{setting:{_REMARK_COLUMN - 1}} #{remark}" if remark else setting


def _notes(marks: Sequence[Mark]) -> str:
    notes = [mark for mark in marks if mark.kind == "note" and not mark.text.startswith(GUIDED_TEST)]
    lines = [f"#   {mark.time.isoformat(timespec='seconds')}  {toml_string(mark.text)}\n" for mark in notes]
    return "".join(["\n# Notes marked on the logger:\n", *lines]) if lines else ""


def _warnings(periods: Periods, used: Periods) -> Iterator[str]:
    if left_out := len(periods) - len(used):
        yield f"the logs hold more than one test. The last is used; other periods ({left_out}) are behind ##."
    if any(later.start - earlier.end > _ANOTHER_DAY for (_, earlier), (_, later) in pairwise(used)):
        yield "the periods are from more than one day. Delete any that belong to another survey."


def _relative(log: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(log.resolve(), folder.resolve())).as_posix()
    except ValueError:
        # On Windows, another drive.
        return log.resolve().as_posix()
