"""The fields of a survey's forms, from the models that read it and the comments of its template."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from functools import cache
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from quaylog.methods.registry import PACKAGES
from quaylog.methods.survey_file import survey_model
from quaylog.methods.templates import template, template_lines
from quaylog.review.key_names import label_and_unit
from quaylog.review.toml_edits import Place
from quaylog.survey.fields import Section
from quaylog.survey.log_files import LogFile
from quaylog.survey.sections import Survey

Kind = Literal["text", "number", "choice", "time", "date", "file", "files", "logs", "inline", "table", "list"]
METHOD_TITLES = {
    "iso2922": "ISO 2922",
    "kr-arn": "Korean Register, airborne noise",
    "kr-urn": "Korean Register, underwater noise",
    "imo-onboard": "IMO Code, noise on board",
    "sound-power": "Sound power of passing ships",
}


@dataclass(frozen=True)
class FormField:
    """A key. A "table" or a "list" of tables has `fields`; "inline" is a value that is typed as TOML."""

    key: str
    kind: Kind
    label: str = ""
    unit: str = ""
    hint: str = ""
    example: str = ""
    choices: tuple[Any, ...] = ()
    """For text, they are suggestions."""
    default: Any = None
    required: bool = False
    is_usual: bool = False
    """The template shows it for the ordinary case."""
    takes_truth: bool = False
    fields: tuple["FormField", ...] = ()

    def __getitem__(self, key: str) -> "FormField":
        return next(each for each in self.fields if each.key == key)

    def __contains__(self, key: object) -> bool:
        return any(each.key == key for each in self.fields)

    def at(self, place: Place) -> "FormField | None":
        field = self
        for key in (part for part in place if isinstance(part, str)):
            if key not in field:
                return None
            field = field[key]
        return field

    @property
    def period_kinds(self) -> list["FormField"]:
        """The lists whose entries have a start and an end, from the background to the exclusions."""
        kinds = [each for each in self.fields if each.kind == "list" and "start" in each and "end" in each]
        return sorted(kinds, key=lambda each: (each.key != "background", "reason" in each))


@cache
def survey_form(method: str | None) -> FormField:
    """With no method, or an unknown one, it has the keys that say which files to read and how."""
    if method not in PACKAGES:
        shared = _fields(Survey, "", template_lines(next(iter(PACKAGES))))
        return FormField("", "table", fields=tuple(each for each in shared if each.key in FILE_KEYS))
    fields = _fields(survey_model(method), "", template_lines(method))
    return FormField("", "table", fields=tuple(each for each in fields if each.key != "method"))


FILE_KEYS = ("timezone", "logs", "reading")


def method_summaries() -> dict[str, str]:
    """The sentence with which each method's template opens."""
    return {name: template(name).partition("\n")[0].lstrip("# ") for name in PACKAGES}


def _fields(model: type[Section], prefix: str, lines: dict[str, re.Match[str]]) -> list[FormField]:
    order = {name: at for at, name in enumerate(lines)}
    fields = [_field(model, info.alias or name, info, prefix, lines) for name, info in model.model_fields.items()]
    return sorted(fields, key=lambda each: order.get(prefix + each.key, len(order)))


def _field(model: type[Section], key: str, info: FieldInfo, prefix: str, lines: dict[str, re.Match[str]]) -> FormField:
    types = list(_types(info.annotation))
    section = next((each for each in types if isinstance(each, type) and issubclass(each, Section)), None)
    choices = tuple(model.choices(key) or ([True, False] if bool in types and str not in types else []))
    kind = _kind(types, section, choices)
    # A key that the template shows for one table of a family, such as [mode.normal], means the same in the others.
    family = f"{prefix.partition('.')[0]}."
    kin = (each for name, each in lines.items() if prefix and name.startswith(family) and name.endswith(f".{key}"))
    line = lines.get(prefix + key) or next(kin, None)
    label, unit = label_and_unit(key, is_number=kind in ("number", "inline"))
    return FormField(
        key,
        kind,
        label,
        unit,
        hint=_hint((line and line["remark"]) or info.description or "", kind),
        example=(line.groupdict().get("value") or "").strip('"') if line else "",
        choices=choices or tuple(info.examples or ()),
        default=None if info.is_required() or info.default_factory else info.default,
        required=info.is_required(),
        is_usual=bool(line and line["hashes"] != "##"),
        takes_truth=bool in types,
        fields=tuple(_fields(section, f"{prefix}{key}.", lines)) if section and kind in ("table", "list") else (),
    )


def _types(annotation: Any) -> Iterator[Any]:
    yield get_origin(annotation) or annotation
    if get_origin(annotation) is not Literal:
        for inner in get_args(annotation):
            yield from _types(inner)


def _kind(types: Sequence[Any], section: type[Section] | None, choices: Sequence[Any]) -> Kind:
    many = tuple in types or list in types
    if section is LogFile:
        return "logs" if many else "file"
    if Path in types:
        return "files" if many else "file"
    if dict in types or (many and not section):
        return "inline"
    if section:
        return "list" if many else "table"
    plain: dict[Any, Kind] = {datetime: "time", date: "date", float: "number", int: "number"}
    return "choice" if choices else next((kind for each, kind in plain.items() if each in types), "text")


def _hint(remark: str, kind: Kind) -> str:
    if kind == "choice":
        remark = re.sub(r'(?:[:,]? ?(?:or )?"[^"]*")+$', "", remark)
    remark = re.sub(r"^(?=\d+\.\d[\d.]*(:|$)|\d{3}(:|$))", "Clause ", remark)
    return re.sub(r"^(?!re )[a-z](?=[a-z]*\b)", lambda letter: letter[0].upper(), remark)
