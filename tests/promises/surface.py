"""What the product offers today, as pairs of a place and a name.

At a release, add them to `promised/` with: PYTHONPATH=tests python -m promises.surface
"""

import contextlib
import csv
import inspect
import io
import json
import re
import tempfile
import tomllib
from dataclasses import fields
from importlib import import_module
from pathlib import Path
from typing import Literal, get_args, get_origin

import tomli_w
import typer
from pydantic import BaseModel

import quaylog
from promises.ledger import keys_of, promise
from quaylog.cli.app import _application
from quaylog.errors import Doubt
from quaylog.methods.prediction.fields import OTHER_UNITS
from quaylog.methods.prediction.model import Model
from quaylog.methods.registry import PACKAGES
from quaylog.methods.templates import MODEL, template
from quaylog.readers import qlog
from quaylog.readers.options import ReadOptions
from quaylog.survey.log_files import LogFile

CASES = Path(__file__).parents[1] / "cases"
SAMPLE_LOG = Path(__file__).parents[1] / "firmware" / "log" / "samples" / "format-1.qlog"
FORMATS = {name: import_module(package).METHOD.survey for name, package in PACKAGES.items()} | {MODEL: Model}


def _kinds(annotation):
    yield annotation
    for inner in () if get_origin(annotation) is Literal else get_args(annotation):
        yield from _kinds(inner)


def _fields(place, section):
    """An entry of `logs` takes the keys of `[reading]`, which are listed once."""
    for name, field in section.model_fields.items():
        key, kinds = field.alias or name, list(_kinds(field.annotation))
        yield place, key, kinds
        for kind in kinds:
            if inspect.isclass(kind) and issubclass(kind, BaseModel) and kind is not LogFile:
                yield from _fields(f"{place}.{key}", kind)


def survey_keys():
    return {(place, key) for name, section in FORMATS.items() for place, key, _ in _fields(name, section)}


def survey_words():
    """The choices of each key that has some, the keys of one file, and the units that a model may use."""
    choices = {
        (f"{place}.{key}", str(choice))
        for name, section in FORMATS.items()
        for place, key, kinds in _fields(name, section)
        for kind in kinds
        if get_origin(kind) is Literal
        for choice in get_args(kind)
    }
    return choices | {("a file", key) for key in LogFile.model_fields} | {(si, other) for si, other, _ in OTHER_UNITS}


def _json(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed, contextlib.redirect_stderr(io.StringIO()):
        _application([arguments[0]])([*map(str, arguments), "--json"], standalone_mode=False)
    return json.loads(printed.getvalue())


def _surveys(folder):
    """The worked cases, and ISO 2922 once more on a log with bands and an exclusion."""
    yield from sorted(CASES.glob("*/survey.toml"))
    berth = tomllib.loads((CASES / "kr-arn" / "survey.toml").read_text())
    point = berth["point"][0]
    gull = {"start": point["start"], "end": point["start"] + (point["end"] - point["start"]) / 10, "reason": "Gull"}
    survey = {"method": "iso2922", "test": "monitoring", "logs": str(CASES / "kr-arn" / "levels.csv")}
    survey |= {"point": point, "background": berth["background"][0], "exclude": gull}
    (folder / "bands.toml").write_text(tomli_w.dumps(survey), encoding="utf-8")
    yield folder / "bands.toml"


def _prediction(folder):
    model, space = folder / "model.toml", tomllib.loads((CASES / "imo-onboard" / "survey.toml").read_text())
    model.write_text(template(MODEL), encoding="utf-8")
    space["logs"], space["space"][0]["name"] = str(CASES / "imo-onboard" / "levels.csv"), "Cabin"
    (folder / "spaces.toml").write_text(tomli_w.dumps(space), encoding="utf-8")
    return _json("predict", model, "--compare", model, "--survey", folder / "spaces.toml")


def outputs():
    """The keys of `--json`, the ids of checks, and the columns of `--passes`."""
    river, found = CASES / "sound-power-campaign", set()
    with tempfile.TemporaryDirectory() as scratch:
        passes = Path(scratch) / "passes.csv"
        for survey in _surveys(Path(scratch)):
            answer = _json("assess", survey, *(("--passes", passes) if survey.parent == river else ()))
            found |= keys_of(f"assess {answer['method']}", answer)
            found |= {(f"checks of {answer['method']}", check["id"]) for check in answer["checks"]}
        columns = next(csv.reader(passes.read_text(encoding="utf-8-sig").splitlines()))
        found |= {("assess --passes", column) for column in columns} | keys_of("predict", _prediction(Path(scratch)))
    found |= keys_of("events", _json("events", river / "survey.toml"))
    return found.union(*(keys_of(name, _json(name, river / "levels.csv")) for name in ("levels", "info")))


def check_ids():
    """From the source, for the checks that no worked case calls for."""
    sources = Path(quaylog.__file__).parent.rglob("*.py")
    return {("check", name) for path in sources for name in re.findall(r'Condition\("(\w+)"', path.read_text("utf-8"))}


def _options(place, command):
    yield from ((place, flag) for each in command.params for flag in each.opts + each.secondary_opts if flag[0] == "-")
    for name, inner in getattr(command, "commands", {}).items():
        yield place, name
        yield from _options(f"{place} {name}", inner)


def commands():
    return set(_options("quaylog", typer.main.get_command(_application([]))))


def python_names():
    """Every name that could be promised. Only those that the manual shows are, so that file is written by hand."""
    assessment = quaylog.assess(CASES / "imo-onboard" / "survey.toml")
    history = quaylog.read(CASES / "imo-onboard" / "levels.csv")
    things = {"Assessment": assessment, "Check": assessment.checks[0], "LevelHistory": history}
    return (
        {("quaylog", name) for name in quaylog.__all__ if hasattr(quaylog, name)}
        | {(place, name) for place, thing in (things | {"flags": history.flags}).items() for name in dir(thing)}
        | {("readers.qlog", name) for name in qlog.__all__}
        | {("read_events", name) for name in inspect.signature(qlog.read_events).parameters}
        | {("Event", name) for name in dir(qlog.read_events([SAMPLE_LOG])[0])}
        | {("InputError", name) for name in dir(quaylog.InputError())}
        | {("a doubt", field.name) for field in fields(Doubt)}
        | {("read", field.name) for field in fields(ReadOptions)}
    )


OFFERED = {
    "survey-keys": survey_keys,
    "survey-words": survey_words,
    "outputs": outputs,
    "check-ids": check_ids,
    "commands": commands,
    "python": python_names,
}


if __name__ == "__main__":
    for each_kind in OFFERED.keys() - {"python"}:
        promise(each_kind, OFFERED[each_kind]())
