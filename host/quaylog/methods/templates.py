"""The commented files that `quaylog new` writes."""

import re
import tomllib
from collections.abc import Iterable
from importlib.resources import files

from quaylog.errors import InputError
from quaylog.methods.registry import PACKAGES
from quaylog.survey.toml_file import suggestion

MODEL = "onboard-model"
TEMPLATES = PACKAGES | {MODEL: "quaylog.methods.prediction"}

_HEADER = re.compile(r"(?P<hashes>#*) ?\[\[?(?P<name>[\w.]+)\]\]?\s*(?:#\s*(?P<remark>.*))?")
_SETTING = re.compile(r'(?P<hashes>#*) ?(?P<name>\w+) = (?P<value>(?:"[^"]*"|[^#])*?)\s*(?:#\s*(?P<remark>.*))?')


def template(name: str) -> str:
    """A line "# key" is a key to fill in; "## key" is for another case, or takes the place of others."""
    return "".join(template_sections(name))


def template_sections(name: str) -> tuple[str, str, str]:
    """The text before the example periods, those periods, and the text after them."""
    if name not in TEMPLATES:
        raise InputError(f'There is no method "{name}". {suggestion(name, list(TEMPLATES))}')
    text = (files(TEMPLATES[name]) / "template.toml").read_text(encoding="utf-8")
    head, _, rest = text.partition("#!periods\n")
    periods, _, tail = rest.partition("#!end_of_periods\n")
    return _with_shared_parts(head), _with_shared_parts(periods), _with_shared_parts(tail)


def template_lines(name: str) -> dict[str, re.Match[str]]:
    """The first line that shows each key or table, by its dotted name."""
    found: dict[str, re.Match[str]] = {}
    table = ""
    for line in template(name).splitlines():
        if header := _HEADER.fullmatch(line):
            table = header["name"] + "."
            found.setdefault(header["name"], header)
        elif setting := _SETTING.fullmatch(line):
            found.setdefault(table + setting["name"], setting)
    return found


def in_template_order(name: str, keys: Iterable[str]) -> list[str]:
    """Each dotted key once, in the order in which the file that `quaylog new` writes has them."""
    shown = [line.split(".") for line in template_lines(name)]

    def line_number(key: str) -> int:
        # [mode.normal] stands for its whole family, and a period's key may be named without its table.
        parts = key.split(".")
        in_table = [at for at, each in enumerate(shown) if each[0] == parts[0]]
        named = [at for at in in_table or range(len(shown)) if shown[at][-1] == parts[-1]]
        return [*named, *in_table, len(shown)][0]

    return sorted(dict.fromkeys(keys), key=line_number)


def _with_shared_parts(text: str) -> str:
    parts = tomllib.loads((files(__package__) / "template_parts.toml").read_text(encoding="utf-8"))
    return re.sub(r"^#!(\w+)\n", lambda line: parts[line[1]], text, flags=re.MULTILINE)
