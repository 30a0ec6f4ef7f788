"""A method's template with real periods in place of its examples."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import get_args

from pydantic import BaseModel

from quaylog.methods.registry import PACKAGES
from quaylog.methods.templates import template_sections
from quaylog.safe_text import printable, toml_string
from quaylog.survey.sections import Period
from quaylog_firmware.logger import MARK_KINDS

_SETTING = re.compile(r"""(?P<hashes>#*) ?(?P<key>\w+) = (?P<value>(?:"[^"]*"|[^#])*?)\s*(?:#(?P<remark>.*))?""")
_REMARK_COLUMN = 35


@dataclass(frozen=True)
class DraftPeriod:
    """The values of `keys` are in TOML. One that is not used is written as a comment."""

    kind: str
    keys: Mapping[str, str]
    is_used: bool = True
    comment: str = ""


@dataclass(frozen=True)
class Draft:
    """`missing` are the keys without which it cannot be assessed."""

    text: str
    counts: dict[str, int]
    missing: list[str]
    warnings: list[str] = field(default_factory=list)


def filled_template(
    method: str, known: Mapping[str, str], title: str, periods: Sequence[DraftPeriod], notes: str = ""
) -> Draft:
    """`known` are keys at the top of the file, with their values in TOML. `notes` follow the periods."""
    head, example_periods, tail = template_sections(method)
    kinds, known = period_kinds(method), {"method": toml_string(method), **known}
    used = [each for each in periods if each.is_used]
    counts = {kind: count for kind in kinds if (count := sum(each.kind == kind for each in used))}
    missing = [key for key in _required(_survey_model(method)) if key not in known]
    missing += dict.fromkeys(key for each in used for key in _required(kinds[each.kind]) if key not in each.keys)
    blocks = [_block(each, kinds[each.kind], example_periods + tail) for each in periods]
    text = "\n".join([_head(head, known), f"# {title}", *blocks]) + notes + (_head(tail, {}) + "\n" if tail else "")
    return Draft(text, counts, missing)


def _survey_model(method: str) -> type[BaseModel]:
    model: type[BaseModel] = import_module(PACKAGES[method]).METHOD.survey
    return model


def period_kinds(method: str) -> dict[str, type[BaseModel]]:
    """Each kind of period that the method has, such as "pass", with its keys."""
    return {
        kind: model
        for name, info in _survey_model(method).model_fields.items()
        for model in get_args(info.annotation)
        if (kind := info.alias or name) in MARK_KINDS and kind != "exclude" and isinstance(model, type)
    }


def _required(model: type[BaseModel]) -> list[str]:
    """Those of a section that is itself required are named in its place."""
    keys = []
    for name, info in model.model_fields.items():
        inner = info.annotation
        if info.is_required() and isinstance(inner, type) and issubclass(inner, BaseModel):
            keys += _required(inner)
        elif info.is_required() and get_args(inner)[1:] != (...,):
            keys.append(info.alias or name)
    return keys


def _head(head: str, known: Mapping[str, str]) -> str:
    """Every example that is live in the template becomes a comment, but for what the logs say."""
    lines = []
    for line in head.splitlines():
        found = _SETTING.fullmatch(line)
        if found and not found["hashes"]:
            key = found["key"]
            line = f"{key} = {known[key]}" if key in known else _blank(found)
        lines.append(f"# {line}" if line.startswith("[[") else line)
    return "\n".join(lines)


def _block(period: DraftPeriod, model: type[BaseModel], examples: str) -> str:
    comment = f"# {printable(period.comment, ' ')}\n" if period.comment else ""
    lines = [f"[[{period.kind}]]", *(f"{key} = {value}" for key, value in period.keys.items())]
    if not period.is_used:
        return comment + "".join(f"## {line}\n" for line in lines)
    shown, required = _example_keys(period.kind, examples), _required(model)
    # A method whose periods are no `Period` cannot find the closest point itself.
    settled = (*Period.model_fields, "cpa_time") if issubclass(model, Period) else Period.model_fields
    for key in (key for key in model.model_fields if key not in period.keys):
        if key in shown and key not in settled:
            lines.append(_blank(shown[key]))
        elif key in required:
            lines.append(f"# {key} =")
    return comment + "\n".join(lines) + "\n"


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


def paths_text(paths: Iterable[Path], folder: Path) -> str:
    """A list in TOML, as seen from the survey's folder."""
    return f"[{', '.join(toml_string(_relative(path, folder)) for path in paths)}]"


def _relative(log: Path, folder: Path) -> str:
    try:
        return Path(os.path.relpath(log.resolve(), folder.resolve())).as_posix()
    except ValueError:
        # On Windows, another drive.
        return log.resolve().as_posix()
