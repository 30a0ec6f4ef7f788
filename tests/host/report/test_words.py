"""A report goes to a client, so nothing in it may be meant for the terminal or for whoever edits the survey."""

import re
import shutil
import tomllib
from pathlib import Path

import pytest
from matplotlib.figure import Figure as Drawing
from matplotlib.text import Text

from host.survey.surveys import changed, write_survey
from quaylog.methods.documents import report_document
from quaylog.methods.survey_file import assess_file
from quaylog.report.document import Facts, Heading, Paragraph, Picture
from quaylog.survey.check_titles import TITLES

CASES = Path(__file__).parents[2] / "cases"
STORM = {"conditions.wind_m_s": 25, "conditions.precipitation_mm_h": 8}
SPOILED = [
    ("iso2922-acceptance", STORM | {"background": None, "calibration": None, "pass.0.distance_m": 12}),
    ("iso2922-typed", {"observed": {"overload": True}, "pass.0.LASmax": 80, "calibration.1.nominal_db": None}),
    ("kr-arn", STORM | {"calibration.1.level_db": 114, "run.0.distance_m": 20}),
    ("kr-urn", STORM | {"run.0.distance_m": 40}),
    ("imo-onboard", STORM | {"calibration": None}),
    ("sound-power-manned", STORM | {"pass.0.distance_m": 500}),
]
# Keys and check ids are in lower case, with an underscore or a dot. Quantities begin with a capital.
NOT_FOR_CLIENTS = re.compile(
    r"\b[a-z]+(?:_[a-z0-9]+)+\b|\b[a-z]{3,}\.[a-z]{3,}\b|\[\[?[a-z_]+\]\]?|--[a-z][a-z-]*|(?i:misprint|our copy)"
)
FILE_NAME = re.compile(r"[\w-]+\.(?:csv|toml|nmea)\b")


def texts_of(block):
    match block:
        case Heading(text) | Paragraph(text):
            return [text]
        case Facts():
            return [block.title, *(text for fact in block.shown for text in (fact.label, fact.shown))]
        case Picture(source, caption):
            drawn = source.findobj(Text) if isinstance(source, Drawing) else ()
            return [caption, *(each.get_text() for each in drawn if "$" not in each.get_text())]
    return [block.title, block.note, *block.columns, *(cell for row in block.shown_rows() for cell in row)]


def report_texts(document):
    answer = document.answer
    yield from (document.title, *answer.remarks, *(text for outcome in answer.outcomes for text in outcome))
    yield from (text for figure in answer.figures for text in (figure.label, figure.shown))
    for block in (document.cover, *answer.blocks, *document.blocks):
        yield from texts_of(block)


@pytest.mark.parametrize(
    ("case", "changes"),
    [
        *(pytest.param(path.parent.name, {}, id=path.parent.name) for path in sorted(CASES.glob("*/survey.toml"))),
        *(pytest.param(case, changes, id=f"{case}-spoiled") for case, changes in SPOILED),
    ],
)
def test_no_key_check_id_section_or_option_reaches_a_report(tmp_path, case, changes):
    folder = shutil.copytree(CASES / case, tmp_path / case)
    survey = changed(tomllib.loads((folder / "survey.toml").read_text(encoding="utf-8")), changes)
    assessed = assess_file(write_survey(folder, survey))
    assert not changes or assessed.assessment.validity != "valid"
    assert {check.id for check in assessed.assessment.checks} <= TITLES.keys()
    texts = list(report_texts(report_document(assessed)))
    assert len(texts) > 100
    found = {word: text for text in texts for word in NOT_FOR_CLIENTS.findall(FILE_NAME.sub("", text))}
    assert found == {}
