"""From the path of a survey to its assessment."""

from importlib import import_module
from pathlib import Path
from typing import Any

from quaylog.errors import InputError
from quaylog.methods.registry import PACKAGES
from quaylog.survey.clock import validate_on_clock
from quaylog.survey.log_reader import Progress
from quaylog.survey.method import Assessed, Method
from quaylog.survey.period_tables import with_table_rows
from quaylog.survey.sections import Survey
from quaylog.survey.toml_file import read_toml, suggestion


def assess_file(path: Path, progress: Progress = None) -> Assessed:
    return assess_survey(read_survey(path), progress)


def assess_survey(survey: Survey, progress: Progress = None) -> Assessed:
    method, survey = _method(survey.method), with_table_rows(survey)
    inputs = method.read(survey, progress)
    return Assessed(survey, inputs, method.assess(survey, inputs))


def read_survey(path: Path) -> Survey:
    return survey_of(read_toml(path), path)


def survey_of(data: dict[str, Any], path: Path) -> Survey:
    """The survey that a file at `path` with these keys would hold."""
    if "method" not in data:
        raise InputError(f'{path.name}: needs a first line such as method = "iso2922". See: quaylog new --help')
    name = str(data["method"]).strip().lower()
    if name not in PACKAGES:
        raise InputError(f'{path.name}: unknown method "{name}". {suggestion(name, list(PACKAGES))}')
    return validate_on_clock(survey_model(name), data | {"method": name}, path)


def survey_model(name: str) -> type[Survey]:
    return _method(name).survey


def _method(name: str) -> Method[Any, Any]:
    method: Method[Any, Any] = import_module(PACKAGES[name]).METHOD
    return method
