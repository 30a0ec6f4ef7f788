"""The survey's keys, a table at a time."""

from collections import Counter
from functools import partial

from nicegui import ui

from quaylog.review import kept_details
from quaylog.review.form_fields import METHOD_TITLES, FormField
from quaylog.review.opening import choose_method
from quaylog.review.toml_edits import Place, entries
from quaylog.review.views.form import Form, ListForm, findings_by_place, optional_table_button
from quaylog.review.views.page import Page, tell
from quaylog.review.views.widgets import Redrawn, Rows, box, button, named, row_button, set_class, set_words, text

_GENERAL = ""


class SurveyView:
    def __init__(self, page: Page) -> None:
        self.page = page
        self._key = _GENERAL
        self._form: Form | ListForm | None = None
        with box("survey-view"):
            self._index = Rows("index")
            with box("sheet"):
                self._heading, self._sheet = Redrawn("heading"), Redrawn()

    def update(self) -> None:
        form, document = self.page.bench.form, self.page.bench.document
        self._key = self._key if self._key in form else _GENERAL
        tables = [each for each in form.fields if each.fields and each not in form.period_kinds] + form.period_kinds
        places = findings_by_place(self.page)
        wanting = Counter(place[0] if place[0] in form and form[str(place[0])].fields else _GENERAL for place in places)
        counts = {each.key: len(entries(document.get((each.key,)))) for each in tables if each.kind == "list"}
        labels = {_GENERAL: "General", **{each.key: each.label for each in tables}}
        rows = self._index.show({key: partial(row_button, partial(self._choose, key), "item") for key in labels})
        for key, row in rows.items():
            set_class(row, "chosen", key == self._key)
            set_words(row, labels[key] + (f" ({counts[key]})" if counts.get(key) else ""), str(wanting[key] or ""))
        field = form[self._key] if self._key else None
        is_given = field is None or field.kind == "list" or field.default is not None or self._key in document.data
        if self._sheet.needs(sheet := (self.page.bench.method, self._key, is_given)):
            self._make_heading(field, is_given)
            with self._sheet.showing(sheet):
                self._form = self._make_form(field) if is_given else None
        if self._form:
            self._form.update()

    def go_to(self, place: Place) -> None:
        field = self.page.bench.form.at(place[:1])
        self._choose(field.key if field and field.fields else _GENERAL)
        if self._form:
            self._form.go_to(place)

    def _choose(self, key: str) -> None:
        self._key = key
        self.update()

    def _make_form(self, field: FormField | None) -> Form | ListForm:
        if field is None:
            return Form(self.page, [each for each in self.page.bench.form.fields if not each.fields], ())
        if field.kind == "list":
            return ListForm(self.page, field, (field.key,))
        return Form(self.page, field.fields, (field.key,))

    def _make_heading(self, field: FormField | None, is_given: bool) -> None:
        with self._heading.showing(None):
            text(field.label if field else "General", "title")
            text(field.hint if field else f"Time zone shown: {self.page.bench.clock.name}", "note hint grow")
            if field is None and self.page.bench.method:
                self._make_method_chooser()
            if field and field.kind == "table":
                optional_table_button(self.page, field, (field.key,), is_given)
            if field and (word := kept_details.KEPT_TABLES.get(field.key)):
                use = button(f"Use the saved {word}", partial(self._use_kept, field))
                use.enabled = kept_details.has_kept(field.key)
                button(f"Save this {word} for other surveys", partial(self._keep, field))

    def _make_method_chooser(self) -> None:
        bench = self.page.bench
        text("Method", "note")
        chooser = ui.select(METHOD_TITLES, value=bench.method)
        chooser.on_value_change(lambda event: self.page.edit(partial(choose_method, bench, event.value)))
        named(chooser, "Method").props("dense outlined options-dense")

    def _keep(self, field: FormField) -> None:
        def keep() -> None:
            kept_details.keep(self.page.bench.document, field.key)
            tell(f"The {kept_details.KEPT_TABLES[field.key]} is saved on this computer.")
            self._make_heading(field, True)

        self.page.edit(keep)

    def _use_kept(self, field: FormField) -> None:
        self.page.edit(lambda: self.page.bench.document.set(kept_details.kept_changes(field)))
