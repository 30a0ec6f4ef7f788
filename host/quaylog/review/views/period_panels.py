"""Under the time history: the list of periods, and the keys of the one that is chosen."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from nicegui import run, ui

from quaylog.errors import QuaylogError
from quaylog.review import period_edits
from quaylog.review.form_fields import FormField
from quaylog.review.periods import DrawnPeriod
from quaylog.review.toml_edits import Place
from quaylog.review.views.form import Form, findings_by_place
from quaylog.review.views.page import Page, tell
from quaylog.review.views.timeline import look_of
from quaylog.review.views.widgets import Redrawn, Rows, box, button, row_button, set_words, text

Choose = Callable[[str | None], None]

_MOST_LISTED = 300
_ORIGINS = {
    "found": "Quaylog found these times. Accept them to write them in the survey, or drag the period to change them.",
    "proposed": "This period is only proposed. Accept it, or drag it, to put it in the survey.",
}


class PeriodList:
    def __init__(self, page: Page, choose: Choose) -> None:
        self.page, self._choose = page, choose
        with box("panel periods") as self._panel:
            self._heading, self._absence = Redrawn("section line"), text("", "note empty")
            self._list, self._offer = Rows("list"), Redrawn("offer")

    def show(self, periods: list[DrawnPeriod], chosen: str | None) -> None:
        bench = self.page.bench
        if self._heading.needs(bench.method):
            with self._heading.showing(bench.method):
                text("Periods", "grow")
                if sources := period_edits.offered_sources(bench.form):
                    with button("Propose", lambda: None, icon="auto_fix_high"), ui.menu():
                        for source in sources:
                            ui.menu_item(period_edits.SOURCES[source], partial(self._propose, source)).props("dense")
        wanting = {place[:2] for place in findings_by_place(self.page)}
        listed = periods[:_MOST_LISTED]
        rows = self._list.show({x.id: partial(row_button, partial(self._choose, x.id), "item") for x in listed})
        for each in listed:
            states = [
                look_of(each.kind),
                each.origin,
                "chosen" * (each.id == chosen),
                "wanting" * (each.place in wanting),
            ]
            rows[each.id].classes(replace=" ".join(["item", *states]))
            set_words(rows[each.id], each.label, self._time(each))
        self._absence.text = (
            ""
            if periods
            else "To add a period, drag in its lane above the time history."
            if bench.method
            else "Choose a method first."
        )
        if self._offer.needs(count := len(bench.proposals)):
            with self._offer.showing(count):
                if count:
                    take = partial(period_edits.take_proposals, bench)
                    button(f"Accept all {count}", lambda: self._choose(self.page.edit(take)), "primary")
                    button("Dismiss", lambda: self.page.edit(bench.proposals.clear))

    def _time(self, period: DrawnPeriod) -> str:
        return self.page.bench.clock.time_of_day(period.span_s[0]) if period.span_s else ""

    async def _propose(self, source: period_edits.Source) -> None:
        bench = self.page.bench
        await run.io_bound(bench.wait_until_idle)
        with self._panel:
            try:
                bench.proposals = await run.io_bound(period_edits.propose, bench, source)
            except QuaylogError as error:
                return tell(str(error), is_fault=True)
            if not bench.proposals:
                tell(period_edits.NONE_FOUND[source])
        return bench.tell_listeners()


class PeriodEditor:
    def __init__(self, page: Page, choose: Choose) -> None:
        self.page, self._choose = page, choose
        self._form: Form | None = None
        with box("panel editor"):
            self._heading = Redrawn("section line plain")
            with box("list"):
                self._note, self._fields = text(), Redrawn()

    def show(self, period: DrawnPeriod | None) -> None:
        if self._heading.needs(period):
            with self._heading.showing(period):
                self._make_heading(period)
        place = period.place if period else None
        if self._fields.needs(place):
            with self._fields.showing(place):
                self._form = (
                    Form(self.page, _in_order(self.page.bench.form[str(place[0])]), place, "compact") if place else None
                )
        finding = findings_by_place(self.page).get(place) if place else None
        usual = _ORIGINS.get(period.origin, "") if period else "Choose a period to see its times and its details."
        self._note.text = finding.message if finding else usual
        self._note.classes(replace=f"note whole {finding.status if finding else '' if period else 'empty'}")
        if self._form:
            self._form.update()

    def go_to(self, place: Place) -> None:
        if self._form:
            self._form.go_to(place)

    def remove(self, period: DrawnPeriod) -> None:
        self.page.edit(partial(period_edits.remove_period, self.page.bench, period))
        self._choose(None)

    def _make_heading(self, period: DrawnPeriod | None) -> None:
        text(period.label if period else "Period", "grow" if period else "grow note")
        if period and period.origin != "stated" and period.span_s and period.span_s[0] < period.span_s[1]:
            take = partial(period_edits.take_over, self.page.bench, period)
            button("Accept", lambda: self._choose(self.page.edit(take) or period.id), "primary")
        if period and (period.place or period.origin == "proposed"):
            button("", partial(self.remove, period), icon="delete_outline", tip="Remove this period")


def _in_order(kind: FormField) -> list[FormField]:
    """The times first, and then what is required."""
    fields = [replace(each, is_usual=True) if each.key in ("start", "end") else each for each in kind.fields]
    return sorted(fields, key=lambda each: (each.key != "start", each.key != "end", not each.required))
