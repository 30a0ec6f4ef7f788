"""The frame that every method's report and measurement plan share."""

import os
import re
from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path
from types import ModuleType

from quaylog.digests import file_sha256
from quaylog.errors import InputError
from quaylog.report.document import Answer, Block, Document, Fact, Facts, Heading, Paragraph, Picture
from quaylog.survey.assessment import Assessment, Table
from quaylog.survey.checks import VALIDITY_MEANINGS, Check
from quaylog.survey.method import Assessed
from quaylog.survey.sections import ReportDetails, Survey
from quaylog_firmware import VERSION

_MOST_REASONS = 4
_LONGEST_REASON = 220


def framed_report(assessed: Assessed, template: ModuleType) -> Document:
    """`template` is the method's `report` module."""
    survey, assessment = assessed.survey, assessed.assessment
    blocks = [
        *template.sections(survey, assessed.inputs, assessment),
        Heading("Checks"),
        checks_table(assessment),
        *interpretation_blocks(assessment),
        *remark_blocks(survey.report, assessment.notes),
        *provenance_blocks(() if assessment.anonymous else assessed.sources),
        *(template.appendices(assessment) if hasattr(template, "appendices") else ()),
    ]
    measured = [Fact("Date of measurement", _days(assessment)), *_reading_facts(assessment)]
    return _document(
        survey, template, "Test report", assessment.title, blocks, measured, _answer(assessment), _marks(assessment)
    )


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
        blocks=blocks,
        answer=answer,
        marks=marks,
        company=details.company,
        number=details.number,
        logo=details.logo,
        signer=Fact("Supervisor", details.supervisor, "report.supervisor"),
    )


def _days(assessment: Assessment) -> str | None:
    if assessment.span is None:
        return None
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


def _answer(assessment: Assessment) -> Answer:
    outcomes = [
        ("Verdict", assessment.verdict or "none", assessment.verdict_reason),
        ("Validity", assessment.validity, VALIDITY_MEANINGS[assessment.validity]),
    ]
    return Answer(assessment.figures, outcomes, _reasons(assessment))


def _reasons(assessment: Assessment) -> list[str]:
    """Why the result is not valid, in as few lines as the first page has room for."""
    gravest = "fail" if assessment.validity == "invalid" else "warn"
    checks = sorted(assessment.checks, key=lambda check: not check.withholds_pass)
    messages = [_finding(check) for check in checks if check.status == gravest]
    reasons = [
        text if len(text) <= _LONGEST_REASON else f"{text[:_LONGEST_REASON].rpartition(' ')[0]} …" for text in messages
    ]
    if len(reasons) > _MOST_REASONS:
        reasons[_MOST_REASONS:] = [f"{len(reasons) - _MOST_REASONS} more: see Checks."]
    if unknown := sum(check.status == "unknown" for check in assessment.checks):
        reasons.append(f"Conditions not known to be met: {unknown}. See Checks.")
    return reasons


def checks_table(assessment: Assessment) -> Table:
    order = ("fail", "warn", "unknown", "pass")
    checks = sorted(assessment.checks, key=lambda check: order.index(check.status))
    rows = [[check.status, check.id, check.clause, _finding(check)] for check in checks]
    return Table("Conditions of the standard", ("Status", "Check", "Clause", "Finding"), rows)


def _finding(check: Check) -> str:
    """A client has no use for the names of survey keys."""
    return re.sub(r" \([a-z_]+\.[a-z_]+\)", "", check.message)


def interpretation_blocks(assessment: Assessment) -> Iterator[Block]:
    if assessment.interpretations:
        yield Heading("How the standard was read")
        yield Paragraph(
            "Where a clause is unclear or misprinted, and the result depends on it, it was read as follows."
        )
        yield Facts([Fact(each.clause, each.text) for each in assessment.interpretations])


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
    yield Paragraph(f"Made with Quaylog {VERSION}{' from these files' * bool(sources)}.")
    if not sources:
        return
    rows = [[_name_from(sources[0].parent, path), file_sha256(path)] for path in dict.fromkeys(sources)]
    yield Table("Inputs", ("File", "SHA-256"), rows)


def _name_from(folder: Path, path: Path) -> str:
    inside = Path(os.path.abspath(path)).is_relative_to(os.path.abspath(folder))
    return Path(os.path.relpath(path, folder)).as_posix() if inside else path.name
