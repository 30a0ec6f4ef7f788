"""What stands between a survey and `valid`, each with the fields and the moments that it speaks of.

An error opens with its place, as "survey.toml, pass 2, distance_m:".
"""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from quaylog.errors import Doubt, InputError
from quaylog.review.form_fields import FormField
from quaylog.review.toml_edits import Place
from quaylog.safe_text import as_message
from quaylog.survey.checks import Status
from quaylog.survey.mistakes import MistakesError

# What an error advises for the command line, the page asks as a question.
_ADVICE = re.compile(r" Give --.*")
_ZONE_ADVICE = re.compile(r' (?:Add timezone = "|Give --timezone )')


@dataclass(frozen=True)
class Link:
    """To a field or a period at `place`; to a stretch of time; or to a pass of a campaign; or else to the results."""

    label: str
    place: Place | None = None
    span_s: tuple[float, float] | None = None
    pass_number: int | None = None


@dataclass(frozen=True)
class Remedy:
    """An entry for the list `kind` that settles a finding, once the user has given it a reason."""

    label: str
    kind: str
    keys: dict[str, Any]


@dataclass(frozen=True)
class Finding:
    """An "error" keeps the survey from being assessed. `stray` is a key that only has to be taken out."""

    status: Status | Literal["error"]
    heading: str
    message: str
    links: tuple[Link, ...] = ()
    stray: Place | None = None
    doubt: Doubt | None = None
    remedies: tuple[Remedy, ...] = ()


def place_label(form: FormField, place: Place) -> str:
    label = ""
    for at, part in enumerate(place):
        field = form.at(place[: at + 1])
        label += f" {part + 1}" if isinstance(part, int) else f" › {field.label if field else part}"
    return label.removeprefix(" › ")


def in_words(message: str, form: FormField) -> str:
    """With the page's name for each table, and for each key that is given with its table."""

    def key_in_words(found: re.Match[str]) -> str:
        place = tuple(found[0].split("."))
        return f"“{place_label(form, place)}”" if form.at(place) else found[0]

    message = re.sub(r"(?<![\w./\[-])[a-z]+(?:\.[a-z][a-z0-9_]{2,})+\b", key_in_words, message)
    return re.sub(r"\[\[?(\w+)\]\]?", lambda x: f"“{form[x[1]].label}”" if x[1] in form else x[0], message)


def error_findings(error: Exception, path: Path, form: FormField) -> list[Finding]:
    doubts = error.doubts if isinstance(error, InputError) else ()
    message = as_message("\n".join(error.by_entry)) if isinstance(error, MistakesError) else str(error)
    lines = [line.replace(f"{path.parent}/", "") if path.parent.name else line for line in message.splitlines()]
    if doubts:
        causes = " ".join(_ADVICE.sub("", line) for line in lines)
        return [Finding("error", each.path.name, "" if at else causes, doubt=each) for at, each in enumerate(doubts)]
    return [_error_finding(line, path, form) for line in lines]


def _error_finding(line: str, path: Path, form: FormField) -> Finding:
    if more := re.fullmatch(r"\.\.\. and (\d+) more\.", line):
        return Finding("error", f"And {more[1]} more", "They are listed when the points above have been settled.")
    found = re.fullmatch(rf"{re.escape(path.name)}((?:, [\w.-]+(?: \d+)?)*): (.*)", line)
    words = re.split(r"[, ]+", found[1])[1:] if found else []
    place: Place = tuple(int(word) - 1 if word.isdigit() else word for word in words)
    message, table = found[2] if found else line, form.at(place)
    if not place and (advice := _ZONE_ADVICE.search(message)):
        cause, question = message[: advice.start()], "In which time zone did the meter's clock run?"
        return Finding(
            "error", "Time zone", _sentence(cause) if found else cause, doubt=Doubt(path, "timezone", question)
        )
    if stray := re.match(r'unknown key "(.*?)"\.', message):
        return Finding("error", place_label(form, place) or "Survey", _sentence(message), stray=(*place, stray[1]))
    if place and message.startswith("must be a table of keys"):
        return Finding("error", place_label(form, place), _sentence(message), stray=place)
    if table and (named := re.match(r"needs (\w+)[.,]?(?= =| or|$|,)", message)) and named[1] in table:
        places = [(*place, named[1])]
        message = "This is required." if re.fullmatch(r'needs \w+( = ".*")?\.', message) else message
    elif place:
        places = [place]
    else:
        places = [(key,) for key in re.findall(r"(?<=\[\[)\w+|timezone|\w+(?= =)", message) if key in form]
        if "reading" in form:
            places += [("reading", key) for key in re.findall(r"\w+_\w+|\w+(?= =)", message) if key in form["reading"]]
        places = places or ([] if found else [("logs",)])
    links = tuple(Link(place_label(form, each), each) for each in dict.fromkeys(places))
    heading = links[0].label if len(links) == 1 else "Survey" if found else "Files"
    return Finding("error", heading, in_words(_sentence(message) if found else message, form), links)


def _sentence(cause: str) -> str:
    """An error's cause follows its place, and so has no subject of its own."""
    has_none = re.match(r"(needs|must|has|is|takes|ends|starts|lasts|asks|sets|falls|names|holds|seeks)\b", cause)
    return f"It {cause}" if has_none else cause[:1].upper() + cause[1:]
