"""Beside every view: the result, and what stands between the survey and `valid`. Before that, the choice of method."""

from collections.abc import Callable
from functools import partial

from nicegui import run, ui

from quaylog.errors import Doubt, QuaylogError
from quaylog.review.answers import answer
from quaylog.review.findings import Finding, Link, Remedy
from quaylog.review.form_fields import METHOD_TITLES, method_summaries
from quaylog.review.opening import choose_method
from quaylog.review.period_edits import add_remedy, first_proposals, take_proposals
from quaylog.review.views.field_rows import time_zones
from quaylog.review.views.page import Page, tell
from quaylog.review.views.widgets import Redrawn, Rows, box, button, entry, named, row_button, set_class, text
from quaylog.survey.assessment import Assessment
from quaylog.survey.checks import VALIDITY_MEANINGS

_MOST_LINKS = 8
_MOST_BUTTONS = 6


class SidePanel:
    def __init__(self, page: Page) -> None:
        self.page = page
        with ui.element("aside").classes("side") as self._panel:
            self._result = Redrawn("result")
            self._findings = Rows("findings")
        self._result.box.props("aria-live=polite")

    def update(self) -> None:
        bench, outcome = self.page.bench, self.page.bench.outcome
        set_class(self._panel, "stale", not bench.is_current)
        if self._result.needs(shown := (outcome, bench.method)):
            with self._result.showing(shown):
                if outcome.assessed:
                    _result(outcome.assessed.assessment)
                elif bench.method and outcome.data is not None:
                    text("Not assessed", "validity none")
                    text("The survey cannot be assessed until the points below are settled.", "note")
                elif bench.method:
                    text("The result follows when the files have been read.", "note")
        asks_zone = bool(bench.recording and not bench.method and bench.clock.name in ("UTC", "Meter's clock"))
        asks_zone &= "timezone" not in bench.document.data
        findings = outcome.findings
        makers: dict[str, Callable[[], ui.element]] = {}
        if bench.proposals:
            makers["offer"] = self._make_offer
        if findings:
            heading = f"{'Needed for a valid result' if outcome.assessed else 'Needed for a result'} ({len(findings)})"
            makers[heading] = partial(text, heading, "section")
        elif outcome.assessed:
            makers["done"] = partial(text, "Every check has passed. The report is ready to download.", "note done")
        makers |= {repr(each): partial(self._make_finding, each) for each in findings}
        makers |= {"zone": self._ask_zone} if asks_zone else {}
        self._findings.show(makers | ({} if bench.method else {"methods": self._make_methods}))

    def _make_finding(self, finding: Finding) -> ui.element:
        with box(f"finding {finding.status}") as made:
            if finding.doubt:
                text(finding.heading, "heading")
                self._ask(finding.doubt, finding.message)
                return made
            with row_button(partial(self._follow, finding), "statement"):
                text(finding.heading, "heading")
                text(finding.message, "message")
            if finding.stray:
                remove = partial(self.page.bench.document.set, {finding.stray: None})
                button("Remove it", partial(self.page.edit, remove))
            if len(finding.links) > 1:
                with box("links"):
                    for link in finding.links[:_MOST_LINKS]:
                        row_button(partial(self.page.follow, link), "link", link.label)
            if finding.remedies:
                with box("links"):
                    for remedy in finding.remedies:
                        button(remedy.label, partial(self._remedy, remedy))
        return made

    def _remedy(self, remedy: Remedy) -> None:
        """The list may be older than the survey, as after a double click."""
        bench = self.page.bench
        if bench.is_current and (place := self.page.edit(partial(add_remedy, bench, remedy))):
            self.page.follow(Link("", place))

    def _make_offer(self) -> ui.element:
        with box("finding unknown") as made:
            text("Proposed periods", "heading")
            text("The dashed periods are not in the survey yet. Accept them, or drag your own.", "message")
            with box("links"):
                button("Accept them", partial(self.page.edit, partial(take_proposals, self.page.bench)))
        return made

    def _follow(self, finding: Finding) -> None:
        if finding.links:
            self.page.follow(finding.links[0])

    def _ask(self, doubt: Doubt, cause: str) -> None:
        def give(value: str | None) -> None:
            if value:
                self.page.edit(lambda: answer(self.page.bench, doubt, value))

        text(cause, "message")
        text(doubt.question, "question")
        if 0 < len(doubt.choices) <= _MOST_BUTTONS:
            with box("links"):
                for value, words in doubt.choices.items():
                    button(words, partial(give, value))
        elif doubt.choices or doubt.option == "timezone":
            choices = dict(doubt.choices) or time_zones()
            chooser = ui.select(choices, with_input=True, on_change=lambda event: give(event.value))
            named(chooser, doubt.question).props("dense outlined options-dense")
        else:
            entry(doubt.question, give, f"Such as {doubt.example}")

    def _ask_zone(self) -> ui.element:
        bench = self.page.bench
        cause = "The times are shown in UTC." if bench.clock.zone else "The files do not give a time zone."
        with box("finding unknown") as made:
            text("Time zone", "heading")
            question = "In which time zone were the measurements made?"
            self._ask(Doubt(bench.document.path, "timezone", question), f"{cause} This question is optional.")
        return made

    def _make_methods(self) -> ui.element:
        with box() as made:
            text("Choose a method", "section")
            for name, summary in method_summaries().items():
                with row_button(partial(self._choose, name), "method"):
                    text(METHOD_TITLES[name], "heading")
                    text(summary, "message")
        return made

    async def _choose(self, method: str) -> None:
        bench = self.page.bench
        self.page.edit(lambda: choose_method(bench, method))
        await run.io_bound(bench.wait_until_idle)
        try:
            bench.proposals = await run.io_bound(first_proposals, bench)
        except QuaylogError as error:
            with self._panel:
                tell(str(error), is_fault=True)
        bench.tell_listeners()


def _result(assessment: Assessment) -> None:
    with box("line"):
        text(assessment.validity, f"validity {assessment.validity}")
        if assessment.verdict:
            text(f"Verdict: {assessment.verdict}", f"verdict {assessment.verdict}")
    text(VALIDITY_MEANINGS[assessment.validity] + " The sound is simulated." * assessment.simulated, "note")
    if not assessment.verdict and assessment.within_limits is not None:
        text(assessment.verdict_reason, "note")
    with box("figures"):
        for figure in assessment.figures:
            with box("figure"):
                text(figure.label, "label")
                text(figure.shown, "value long" if isinstance(figure.value, str) else "value")
                limit = [] if figure.limit is None else [f"limit {figure.limit:g} {figure.unit}"]
                spread = [] if figure.uncertainty_db is None else [f"±{figure.uncertainty_db:.1f} dB (k = 2)"]
                if limit or spread:
                    text(" · ".join(limit + spread), "note")
