"""The tables of the report, and every check."""

from quaylog.report.findings import OUTCOMES
from quaylog.review.views.page import Page
from quaylog.review.views.widgets import Redrawn, box, table, text
from quaylog.survey.assessment import Assessment


class AssessmentView:
    """A view that is made again from each new assessment."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self._content = Redrawn("sheet")

    def update(self) -> None:
        if self._content.needs(assessed := self.page.bench.outcome.assessed):
            with self._content.showing(assessed):
                if assessed:
                    self._make(assessed.assessment)
                else:
                    text("There is no result yet. The panel on the right says what is needed.", "absence")

    def _make(self, assessment: Assessment) -> None:
        raise NotImplementedError


class ResultsView(AssessmentView):
    def _make(self, assessment: Assessment) -> None:
        text(assessment.title, "title")
        for each in assessment.tables:
            with box("part"):
                text(each.title, "section plain")
                table(each.columns, each.shown_rows(), each.numeric_columns())
                text(each.note, "note")
        with box("part"):
            text("Checks", "section plain")
            checks = sorted(assessment.checks, key=lambda check: list(OUTCOMES).index(check.status))
            rows = ([OUTCOMES[each.status].capitalize(), each.title, each.clause, each.finding] for each in checks)
            table(["Status", "Check", "Clause", "Finding"], rows)
        if assessment.notes:
            with box("part"):
                text("Notes", "section plain")
                for note in assessment.notes:
                    text(note, "paragraph")
