"""The commented files that `quaylog new` writes."""

import re
import tomllib
from importlib.resources import files

from quaylog.errors import InputError
from quaylog.methods.registry import PACKAGES
from quaylog.survey.toml_file import suggestion

MODEL = "onboard-model"
TEMPLATES = PACKAGES | {MODEL: "quaylog.methods.prediction"}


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


def _with_shared_parts(text: str) -> str:
    parts = tomllib.loads((files(__package__) / "template_parts.toml").read_text(encoding="utf-8"))
    return re.sub(r"^#!(\w+)\n", lambda line: parts[line[1]], text, flags=re.MULTILINE)
