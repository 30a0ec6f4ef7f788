"""The frame that every method's report and measurement plan share."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from types import ModuleType

from quaylog.digests import file_sha256
from quaylog.errors import InputError
from quaylog.readers.options import without_how_to_give
from quaylog.report.document import (
    NOT_STATED,
    Answer,
    Block,
    Document,
    Fact,
    Facts,
    Heading,
    Paragraph,
    Picture,
    texts_in,
)
from quaylog.report.findings import checks_table, reasons
from quaylog.survey.assessment import Advice, Assessment, Table
from quaylog.survey.checks import VALIDITY_MEANINGS
from quaylog.survey.method import Assessed
from quaylog.survey.sections import ReportDetails, Survey
from quaylog_firmware import VERSION


def framed_report(assessed: Assessed, template: ModuleType) -> Document:
    """`template` is the method's `report` module."""
    survey, assessment = assessed.survey, assessed.assessment
    sections = list(template.sections(survey, assessed.inputs, assessment))
    answer = _answer(assessed, template, 1 + sum(isinstance(each, Heading) and each.level == 1 for each in sections))
    blocks = [
        *sections,
        Heading("Checks"),
        checks_table(assessment),
        *interpretation_blocks(assessment),
        *remark_blocks(survey.report, assessment.notes),
        *provenance_blocks(() if assessment.anonymous else assessed.sources),
        *(template.appendices(assessment) if hasattr(template, "appendices") else ()),
    ]
    measured = [Fact("Date of measurement", _days(assessment)), *_reading_facts(assessment)]
    return _document(survey, template, "Test report", assessment.title, blocks, measured, answer, _marks(assessment))


def framed_plan(survey: Survey, template: ModuleType) -> Document:
    if not hasattr(template, "plan"):
        raise InputError(f"{survey.origin.path.name}: the method {survey.method} has no measurement plan.")
    blocks = [
        *template.plan(survey),
        *remark_blocks(survey.report, (), measured=False),
        *provenance_blocks([survey.origin.path]),
    ]
    return _document(survey, template, "Measurement plan", template.PLAN_TITLE, blocks, [], Answer(), [])


def _document(
    survey: Survey,
    template: ModuleType,
    kind: str,
    title: str,
    blocks: Sequence[Block],
    dates: Sequence[Fact],
    answer: Answer,
    marks: Sequence[str],
) -> Document:
    details, vessel = survey.report, survey.vessel
    issued = details.date or date.today()
    of_one_vessel = getattr(template, "OF_ONE_VESSEL", True)
    identity = [
        Fact("Vessel", vessel.name, "vessel.name"),
        Fact("IMO number", vessel.imo, None if vessel.eni else "vessel.imo"),
        Fact("ENI number", vessel.eni),
    ]
    cover = [
        *(identity if of_one_vessel else ()),
        Fact("Place", survey.site.name, "site.name"),
        *dates,
        Fact("Client", details.client),
        Fact("Company", details.company, "report.company"),
        Fact("Address", details.address, "report.address"),
        Fact("Measured by", details.measured_by, "report.measured_by"),
        Fact("Author", details.author, "report.author"),
        Fact("Date of issue", issued),
    ]
    return Document(
        kind=kind,
        title=title,
        subject=(vessel.name if of_one_vessel else survey.site.name) or "",
        issued=issued,
        cover=Facts(cover),
        blocks=[_without_empty_columns(each) if isinstance(each, Table) else each for each in blocks],
        answer=answer,
        marks=marks,
        company=details.company,
        number=details.number,
        logo=details.logo,
        signer=Fact("Supervisor", details.supervisor, "report.supervisor"),
        verbatim=list(texts_in(survey)),
    )


def _without_empty_columns(table: Table) -> Table:
    """A table with a note keeps them, since the note may speak of them."""
    filled = [place for place in range(len(table.columns)) if any(row[place] is not None for row in table.rows)]
    if table.note or len(filled) in (0, len(table.columns)):
        return table
    rows = [[row[place] for place in filled] for row in table.rows]
    return replace(table, columns=[table.columns[place] for place in filled], rows=rows)


def _days(assessment: Assessment) -> str | None:
    """An anonymous report withholds them."""
    if assessment.span is None:
        return None if assessment.anonymous else NOT_STATED
    return " to ".join(dict.fromkeys(time.date().isoformat() for time in assessment.span))


def _reading_facts(assessment: Assessment) -> Iterator[Fact]:
    """Readings with no time have only the dates of their calibrator checks."""
    periods = assessment.measurements
    if not all(each.timed for each in periods):
        days = [each["time"][:10] for each in assessment.results.get("calibrations", ())]
        yield Fact("Calibrator checks", " to ".join(dict.fromkeys(days[:1] + days[-1:])))
    if typed := sum(each.by_hand for each in periods):
        share = "" if typed == len(periods) else f": {typed} of {len(periods)} periods"
        yield Fact("Readings", f"Entered by hand{share}")


def _marks(assessment: Assessment) -> list[str]:
    return [assessment.validity] * (assessment.validity != "valid") + ["simulated"] * assessment.simulated


def _answer(assessed: Assessed, template: ModuleType, checks_section: int) -> Answer:
    assessment = assessed.assessment
    outcomes = [
        ("Verdict", assessment.verdict or "none", as_sentence(assessment.verdict_reason)),
        ("Validity", assessment.validity, as_sentence(VALIDITY_MEANINGS[assessment.validity])),
    ]
    blocks = (
        template.first_page(assessed.survey, assessed.inputs, assessment) if hasattr(template, "first_page") else ()
    )
    return Answer(assessment.figures, outcomes, list(reasons(assessment, checks_section)), list(blocks))


def as_sentence(text: str) -> str:
    return f"{text[:1].upper()}{text[1:].removesuffix('.')}."


def interpretation_blocks(assessment: Assessment) -> Iterator[Block]:
    if assessment.interpretations:
        yield Heading("How the standard was applied")
        yield Paragraph("The result depends on the following formulas and interpretations.")
        yield Facts([Fact(_clause_label(each.clause), each.text) for each in assessment.interpretations])


def _clause_label(clause: str) -> str:
    """A bare number would be taken for a section of the report."""
    return f"Clause {clause}" if re.fullmatch(r"[\d.()]+(,.*)?", clause) else clause


def remark_blocks(details: ReportDetails, notes: Sequence[str], measured: bool = True) -> Iterator[Block]:
    stated = Facts(
        [
            Fact(
                "Deviations from the plan or the standard",
                details.deviations,
                "report.deviations" if measured else None,
            ),
            Fact("Remarks", details.remarks),
        ]
    )
    notes = [without_how_to_give(note) for note in notes if not isinstance(note, Advice)]
    if stated.shown or notes:
        yield Heading("Remarks")
        yield stated
        yield from map(Paragraph, notes)
    if details.photo:
        yield Heading("Photographs")
        yield from (Picture(photo.path, photo.caption) for photo in details.photo)


def provenance_blocks(sources: Sequence[Path]) -> Iterator[Block]:
    """The first source is the survey or model; the others are named as seen from it."""
    yield Heading("Software and inputs")
    yield Paragraph(f"This document was made with Quaylog {VERSION}{' from the files below' * bool(sources)}.")
    if not sources:
        return
    rows = [[_name_from(sources[0].parent, path), file_sha256(path)] for path in dict.fromkeys(sources)]
    yield Table("Inputs", ("File", "SHA-256"), rows)


def _name_from(folder: Path, path: Path) -> str:
    inside = Path(os.path.abspath(path)).is_relative_to(os.path.abspath(folder))
    return Path(os.path.relpath(path, folder)).as_posix() if inside else path.name
