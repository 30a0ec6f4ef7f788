"""docs/reference/survey-keys.md, from the models that read a survey and the comments of the templates."""

import json
import re
from collections import defaultdict
from dataclasses import replace

from docs.markdown import link, listed, page, table
from quaylog.methods.prediction.fields import OTHER_UNITS
from quaylog.methods.prediction.model import Model
from quaylog.methods.registry import PACKAGES
from quaylog.methods.templates import MODEL, template_lines
from quaylog.review.form_fields import FormField, _fields, method_summaries, survey_form
from quaylog.survey.sections import Period
from quaylog.survey.typed_period import TypedPeriod

OPENING = """\
Use this page to look up a key of a survey file, or of the model for a prediction. To begin a file, run
`quaylog new METHOD`, which writes the keys with examples. [Surveys](surveys.md) explains how a survey is assessed.

Every survey begins with `method`, such as `method = "iso2922"`. A key that is not marked as required may be left out,
but a standard may need it for a valid result. A table in double brackets, such as `[[pass]]`, may be repeated.
The end of a key names its unit: `distance_m` is in metres, and `speed_kn` in knots. Clauses are those of the method's
standard. Write a date like `2026-05-12`, and a time like `2026-05-12T09:06:50+02:00`. A path is relative to the survey.
In a list of logs, an entry may be a table with a `path` and any key of `[reading]`."""
SHARED, PERIODS, READINGS = "Keys of every survey", "Keys of every period", "Keys of a typed reading"
PERIOD_KEYS = {PERIODS: set(Period.model_fields), READINGS: set(TypedPeriod.model_fields) - set(Period.model_fields)}
PERIOD_OPENINGS = {
    PERIODS: "A period is a stretch of time that was measured: a background, a pass, a point, a run or a space. "
    "It runs from `start` up to, but not including, `end`.",
    READINGS: "With these keys a period holds the levels that you read from a meter, and needs no log.",
}
KINDS = {"file": "path", "files": "list of paths", "logs": "list of logs", "inline": "list"}
HEADINGS = ("Key", "Value", "Example", "Meaning")
LONGEST_EXAMPLE = 70
MANY_KEYS = 8


def survey_keys_page():
    surveys = {method: dict(_tables(survey_form(method))) for method in PACKAGES}
    shared = _shared_keys(surveys)
    contents = [SHARED, PERIODS, READINGS, *PACKAGES, MODEL]
    blocks = [OPENING, "\n".join(f"- {link(each, each)}" for each in contents), f"## {SHARED}"]
    for name, keys in shared.items():
        rows = [_row({method: tables[name][key] for method, tables in surveys.items()}) for key in keys]
        blocks += _table_blocks(name, rows)
    # A pass of ISO 2922 has every one of these keys.
    period = surveys["iso2922"]["[[pass]]"]
    for heading, keys in PERIOD_KEYS.items():
        rows = [_row({"": field}) for field in period.fields if field.key in keys]
        blocks += [f"## {heading}", PERIOD_OPENINGS[heading], table(HEADINGS, rows)]
    for method, tables in surveys.items():
        blocks += [f"## {method}", f"{method_summaries()[method]} It adds these keys to those of every survey."]
        blocks += _own_blocks(tables, shared)
    return page("Survey keys", blocks + _model_blocks())


def _tables(form, name=""):
    """Each table as its header is written, with its plain keys. The top of the file has no header."""
    inner = [each for each in form.fields if each.kind in ("table", "list")]
    yield name, replace(form, fields=tuple(each for each in form.fields if each not in inner))
    for each in inner:
        dotted = f"{name.strip('[]')}.{each.key}".lstrip(".")
        yield from _tables(each, f"[[{dotted}]]" if each.kind == "list" else f"[{dotted}]")


def _shared_keys(surveys):
    """The keys that take the same values in every method, by table. Those of periods have their own sections."""
    first, *others = surveys.values()
    return {
        name: [
            each.key
            for each in _without_period_keys(form)
            if all(each.key in other[name] and _value(other[name][each.key]) == _value(each) for other in others)
        ]
        for name, form in first.items()
        if all(name in other for other in others)
    }


def _period_groups(form):
    return [heading for heading, keys in PERIOD_KEYS.items() if all(key in form for key in keys)]


def _without_period_keys(form):
    inherited = set().union(*(PERIOD_KEYS[heading] for heading in _period_groups(form)))
    return [each for each in form.fields if each.key not in inherited]


def _own_blocks(tables, shared):
    """A table that has the keys of an earlier one refers to it."""
    earlier = {}
    for name, form in tables.items():
        own = {(each.key, _value(each)): each for each in _without_period_keys(form)}
        own = {pair: each for pair, each in own.items() if each.key not in shared.get(name, ())}
        sources = [link(each.lower(), each) for each in _period_groups(form)]
        for other, pairs in earlier.items():
            if (pairs == own.keys() and len(pairs) > 2) or (pairs < own.keys() and len(pairs) >= MANY_KEYS):
                sources.append(f"keys of `{other}`")
                own = {pair: each for pair, each in own.items() if pair not in pairs}
                break
        earlier[name] = set(own)
        if own or sources:
            rows = [_row({"": each}) for each in own.values()]
            taken = f"It takes the {' and the '.join(sources)}." * bool(sources)
            yield from _table_blocks(name, rows, _table_comment(form), taken)


def _table_comment(form):
    """A table that the template writes on one line is shown as it stands there."""
    if form.example.endswith(("]", "}")):
        return f"```toml\n{form.key} = {form.example}{form.hint and f'  # {form.hint}'}\n```"
    return _sentence(form.hint)


def _model_blocks():
    tables = dict(_tables(FormField("", "table", fields=tuple(_fields(Model, "", template_lines(MODEL))))))
    units = listed([f"`{other}` for `{si}`" for si, other, _ in OTHER_UNITS])
    return [
        f"## {MODEL}",
        "This is the model for `quaylog predict`. It is not a survey, but its `[vessel]` and `[report]` take the "
        "keys of a survey's. A list of levels or losses has nine numbers, for the octaves from 31.5 Hz to 8 kHz, or "
        "eight from 63 Hz. For a loss or a coefficient, one number may stand for all nine. "
        f"The end of a key may name another unit: {units}.",
        *_own_blocks({name: each for name, each in tables.items() if not re.match(r"\[+(vessel|report)", name)}, {}),
    ]


def _table_blocks(name, rows, *paragraphs):
    heading = f"### `{name}`" if name else "### At the top of the file"
    return [heading, *paragraphs, table(HEADINGS, rows)] if rows or any(paragraphs) else []


def _row(fields):
    """One key, as each of the methods has it."""
    field = next(iter(fields.values()))
    example = next((each.example for each in fields.values() if 0 < len(each.example) <= LONGEST_EXAMPLE), "")
    is_bare = field.kind in ("number", "time", "date") or re.fullmatch(r"true|false|[\[{].*", example)
    is_bare = is_bare or (field.kind in ("choice", "inline") and re.fullmatch(r"[-\d.]+", example))
    return (
        f"`{field.key}`",
        _value(field),
        example and (f"`{example}`" if is_bare else f'`"{example}"`'),
        _meaning(fields),
    )


def _value(field):
    value = "table" if field.example.startswith("{") else KINDS.get(field.kind, field.kind)
    if field.kind == "choice":
        value = listed([f"`{json.dumps(each)}`" for each in field.choices], "or")
    elif field.takes_truth:
        value += ", `true` or `false`"
    default = field.default[0] if isinstance(field.default, tuple) and field.default else field.default
    if field.required:
        return f"{value}; **required**"
    return value if default in (None, "", ()) else f"{value}; default `{json.dumps(default)}`"


def _meaning(fields):
    """A comment that only some of the methods make stands under their names."""
    methods = defaultdict(list)
    for method, field in fields.items():
        if field.hint:
            methods[_sentence(field.hint)].append(f"`{method}`")
    return "<br>".join(
        hint if len(names) == len(fields) else f"{', '.join(names)}: {hint}" for hint, names in methods.items()
    )


def _sentence(hint):
    """Without the other choices, with which a template's comment may begin."""
    hint = re.sub(r'^Or "[^:;]*": (.)', lambda found: found[1].upper(), hint)
    return hint and hint.rstrip(".:") + "."
