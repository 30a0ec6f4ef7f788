"""What the first page of the report adds to the figures, which name only the worst spaces and the worst exposure."""

from collections.abc import Iterator
from dataclasses import replace

from quaylog.methods.imo_onboard.limits import tonnage_note
from quaylog.methods.imo_onboard.survey import OnboardSurvey
from quaylog.methods.imo_onboard.tables import ALL_SPACES, MOST_FIGURES, also_over_text, limit_note, shortened
from quaylog.report.document import Block, Paragraph
from quaylog.survey.assessment import Assessment, Table
from quaylog.survey.logs import Logs
from quaylog.wording import first_of

_MOST_ROWS = 5


def first_page(survey: OnboardSurvey, logs: Logs, assessment: Assessment) -> Iterator[Block]:
    yield from _other_spaces(assessment, next(each for each in assessment.tables if each.title == ALL_SPACES))
    if len(over := [shortened(each["name"]) for each in assessment.results["crew"] if each["verdict"] == "fail"]) > 1:
        yield Paragraph(f"These categories of crew are over a limit: {first_of(over, _MOST_ROWS)}.")
    if (note := tonnage_note(assessment.results["gross_tonnage"] or 0)) and note in assessment.notes:
        yield Paragraph(note)


def _other_spaces(assessment: Assessment, table: Table) -> Iterator[Table]:
    over = [pair for pair in zip(assessment.results["spaces"], table.rows, strict=True) if pair[0]["verdict"] == "fail"]
    others = sorted(over, key=lambda pair: pair[0]["margin_db"])[MOST_FIGURES:]
    if others:
        rows = [[number, shortened(str(name)), *rest] for _, (number, name, *rest) in others[:_MOST_ROWS]]
        note = f"{limit_note(rows)} {also_over_text([each['number'] for each, _ in others[_MOST_ROWS:]])}".strip()
        yield replace(table, title="Other spaces over their limit (dB)", rows=rows, note=note)
