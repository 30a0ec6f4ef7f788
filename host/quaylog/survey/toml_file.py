"""A user's TOML file into sections, with errors that name the place and suggest the right key."""

import difflib
import math
import os
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar, get_args

from pydantic import ValidationError

from quaylog.errors import InputError, no_such_file
from quaylog.readers.text_files import read_text
from quaylog.survey.fields import FileContext, Section
from quaylog.survey.mistakes import Mistake, mistakes_error, place_text, position_in

if TYPE_CHECKING:
    from pydantic_core import ErrorDetails

Model = TypeVar("Model", bound=Section)

_LARGEST_BYTES = 20_000_000
_MOST_ENTRIES = 20_000
_LONGEST_TEXT = 100_000
_DEEPEST = 20
# The parser's memory grows with the square of the parts of a dotted key.
_ENDLESS_KEY = re.compile(r"""(?<![\w"'-])(?:(?:[\w-]++|"[^"\n]{0,99}"|'[^'\n]{0,99}')[ \t]*+\.[ \t]*+){100}""")
_TOO_DEEP = "is nested too deeply to be a survey or model."
_TOO_LONG_A_NUMBER = "has a whole number of more than 30 digits. Correct it, or put it between quotes."
_NOT_A_SURVEY = " Give a survey or a model here. To begin a survey from a meter's file, run: quaylog review FILE"
_TYPE_ADVICE = {
    "model_type": "must be a table of keys",
    "float_parsing": "must be a number, with a decimal point and no unit",
    "float_type": "must be a number",
    "int_parsing": "must be a whole number",
    "int_from_float": "must be a whole number",
    "string_type": "must be text in quotes",
    "bool_parsing": "must be true or false",
}
# What the parser says of a section or a key that is given twice, when the line itself is right.
_TWICE_ADVICE = (
    (r"Cannot declare .* twice", "This section is already in the file. Move its keys under the first one."),
    (r"Cannot overwrite a value", "This name is already used above. Give it only once."),
)
_SYNTAX_ADVICE = (
    (r"=\s*-?\d+,\d", "Write numbers with a decimal point."),
    (r"[“”‘’„]", "Use straight quotes."),
    (r'".*\\', "Write paths with / or between single quotes."),
    (r"=\s*(True|False|TRUE|FALSE)", "Write true and false in lower case."),
    (r"=\s*\d+[-/.]\d+[-/.]\d+", "Write times like 2026-05-12T09:06:50+02:00."),
    (r"=\s*-?[\d.]+\s*[^\d\s#.]", "Write the number alone: its unit is in the name of the key."),
    (r"=\s*[^\W\d]", "Put text between quotes."),
)


def read_toml(path: Path) -> dict[str, Any]:
    if os.path.isdir(path):
        raise InputError(f"{path}: is a folder, not a TOML file.")
    if not os.path.isfile(path):
        raise no_such_file(path)
    if path.stat().st_size > _LARGEST_BYTES:
        raise InputError(f"{path}: is larger than {_LARGEST_BYTES // 10**6} MB, so it cannot be a survey or a model.")
    return parse_toml(re.sub(r"\r+\n?", "\n", read_text(path)), path)


def parse_toml(text: str, path: Path) -> dict[str, Any]:
    if _ENDLESS_KEY.search(text):
        raise InputError(f"{path.name}: {_TOO_DEEP}")
    try:
        data = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        advice = _syntax_advice(text, str(error))
        if ".toml" not in path.name.lower():
            advice += _NOT_A_SURVEY
        raise InputError(f"{path.name}: is not valid TOML: {error}.{advice}") from error
    except RecursionError as error:
        raise InputError(f"{path.name}: {_TOO_DEEP}") from error
    except ValueError as error:
        line = next((f", line {n}" for n, each in enumerate(text.split("\n"), 1) if re.search(r"[\d_]{99}", each)), "")
        raise InputError(f"{path.name}{line}: {_TOO_LONG_A_NUMBER}") from error
    _check_limits(data, path.name, ())
    return data


def _check_limits(value: Any, name: str, where: tuple[int | str, ...]) -> None:
    if len(where) > _DEEPEST:
        raise InputError(f"{name}: {_TOO_DEEP}")
    if isinstance(value, int) and abs(value) >= 10**30:
        raise InputError(f"{name}{place_text(where)}: {_TOO_LONG_A_NUMBER}")
    if isinstance(value, float) and math.isfinite(value) and value and not 1e-20 <= abs(value) <= 1e20:
        raise InputError(f"{name}{place_text(where)}: cannot be {value:g}. Check its exponent.")
    if isinstance(value, str) and len(value) > _LONGEST_TEXT:
        raise InputError(f"{name}{place_text(where)}: is longer than {_LONGEST_TEXT} characters. Shorten it.")
    if isinstance(value, dict | list):
        if len(value) > _MOST_ENTRIES:
            raise InputError(f"{name}{place_text(where)}: has more than {_MOST_ENTRIES} entries. Divide the survey.")
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            _check_limits(inner, name, (*where, key))


def _syntax_advice(text: str, error: str) -> str:
    found = re.search(r"line (\d+)", error)
    if not found:
        return ""
    line = text.split("\n")[int(found[1]) - 1].strip()[:120]
    twice = next((advice for pattern, advice in _TWICE_ADVICE if re.match(pattern, error)), "")
    advice = twice or next((advice for pattern, advice in _SYNTAX_ADVICE if re.search(pattern, line)), "")
    return f" The line is: {line!r}. {advice}".rstrip()


def validate(model: type[Model], data: dict[str, Any], name: str, context: FileContext) -> Model:
    """`name` is what messages call the file."""
    try:
        return model.model_validate(data, context=context)
    except ValidationError as failure:
        errors = sorted(failure.errors(), key=lambda error: position_in(data, error["loc"]))
        raise mistakes_error(name, (_explain(model, error) for error in errors)) from None


def suggestion(word: str, choices: list[str]) -> str:
    near = difflib.get_close_matches(word.lower(), [choice.lower() for choice in choices], n=1, cutoff=0.6)
    if near:
        return f'Did you mean "{next(choice for choice in choices if choice.lower() == near[0])}"?'
    return f"Choose from: {', '.join(choices)}."


def _explain(model: type[Section], error: "ErrorDetails") -> Mistake:
    where = error["loc"]
    if error["type"] == "extra_forbidden":
        return Mistake(where[:-1], f'unknown key "{where[-1]}". {_key_advice(model, where)}')
    if error["type"] == "missing":
        return Mistake(where[:-1], f"needs {_wanted(_section_at(model, where[:-1]), str(where[-1]))}.")
    cause = _TYPE_ADVICE.get(error["type"]) or re.sub(r"^Value error, ", "", error["msg"])
    cause = re.sub(r"^(Input|String|Tuple) should", "must", cause).replace(" after validation", "")
    given = error["input"]
    shown = f" (it is {str(given)[:60]!r})" if isinstance(given, str) else f" (it is {given})"
    sentence = cause.rstrip(".") + ("" if isinstance(given, dict | list | tuple) else shown)
    return Mistake(where, f"{sentence}{'' if sentence.endswith('?') else '.'}")


def _wanted(section: type[Section], key: str) -> str:
    if choices := section.choices(key):
        return f"{key} = " + " or ".join(f'"{choice}"' for choice in choices)
    return " or ".join(section.spellings(key))


def _section_at(model: type[Section], where: tuple[int | str, ...]) -> type[Section]:
    for part in where:
        model = _sections(model).get(str(part), model)
    return model


def _key_advice(model: type[Section], where: tuple[int | str, ...]) -> str:
    key, section = str(where[-1]), _section_at(model, where[:-1])
    if section is not model and key in _keys(model):
        return "It belongs at the top of the file, above every [section]."
    homes = [name for name, inner in _sections(model).items() if key in _keys(inner)]
    advice = suggestion(key, _keys(section))
    return f"It belongs under [{homes[0]}]." if len(homes) == 1 else advice


def _keys(model: type[Section]) -> list[str]:
    return [info.alias or name for name, info in model.model_fields.items()]


def _sections(model: type[Section]) -> dict[str, type[Section]]:
    return {
        info.alias or name: inner for name, info in model.model_fields.items() for inner in _models(info.annotation)
    }


def _models(annotation: Any) -> Iterator[type[Section]]:
    if not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, Section):
        yield annotation
    for inner in get_args(annotation):
        yield from _models(inner)
