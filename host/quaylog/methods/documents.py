"""The report and the measurement plan of a survey, from its method's `report` module."""

from dataclasses import replace
from importlib import import_module
from types import ModuleType

from quaylog.methods.registry import PACKAGES
from quaylog.methods.templates import in_template_order
from quaylog.report.document import Document
from quaylog.report.frame import framed_plan, framed_report
from quaylog.survey.method import Assessed
from quaylog.survey.sections import Survey


def report_document(assessed: Assessed) -> Document:
    return _with_key_order(framed_report(assessed, _report_module(assessed.survey)), assessed.survey)


def plan_document(survey: Survey) -> Document:
    return _with_key_order(framed_plan(survey, _report_module(survey)), survey)


def _with_key_order(document: Document, survey: Survey) -> Document:
    return replace(document, key_order=in_template_order(survey.method, document.missing_keys()))


def _report_module(survey: Survey) -> ModuleType:
    return import_module(f"{PACKAGES[survey.method]}.report")
