"""One key of the survey on the screen: its name, its control, and beside them its clause or what is wrong with it."""

from functools import cache, partial
from pathlib import Path
from typing import Any, Literal
from zoneinfo import available_timezones

from nicegui import ui

from quaylog.review.field_values import shown_value, typed_value
from quaylog.review.findings import Finding
from quaylog.review.form_fields import FormField
from quaylog.review.recordings import file_name
from quaylog.review.survey_document import name_in_survey
from quaylog.review.toml_edits import Place, entries
from quaylog.review.views.file_picker import FilePicker
from quaylog.review.views.page import Page
from quaylog.review.views.widgets import Redrawn, box, button, entry, named, text

_MOST_SIDE_BY_SIDE, _MOST_LETTERS = 4, 26
_FORMS = {"time": "YYYY-MM-DD hh:mm:ss", "date": "YYYY-MM-DD"}


@cache
def time_zones() -> list[str]:
    return ["UTC", *sorted(name for name in available_timezones() if "/" in name and not name.startswith("Etc"))]


def field_row(page: Page, field: FormField, place: Place) -> "FieldRow":
    if field.kind in ("file", "files", "logs"):
        return _FileRow(page, field, place)
    return _ChoiceRow(page, field, place) if field.choices or field.key == "timezone" else _TypedRow(page, field, place)


class FieldRow:
    def __init__(self, page: Page, field: FormField, place: Place) -> None:
        self.page, self.field, self.place = page, field, place
        self._shown: Any = object()
        with box("field") as self.element:
            text(field.label, "label required" if field.required else "label")
            self._make_control()
            self._note = text()
        self.element.props.update(
            {"data-key": ".".join(map(str, place)), "title": f"{place[-1]}\n{field.hint}".strip()}
        )

    def update(self, finding: Finding | None) -> None:
        """A control is set only when the survey's value has changed, so that what is being typed stays."""
        value = self.page.bench.document.get(self.place)
        if (shown := (repr(value), self.page.bench.clock)) != self._shown:
            self._shown = shown
            self._show(value)
        # That a figure is not stated is plain from its empty field. What is to be confirmed is not.
        is_told = finding is not None and (finding.status != "unknown" or self.field.takes_truth)
        self._note.text = finding.message if finding and is_told else self.field.hint
        self._note.classes(replace=f"note {finding.status}" if finding and is_told else "note hint")
        self.element.classes(replace=f"field {self.field.kind} {f'is-{finding.status}' if finding else ''}")

    def _set(self, value: Any) -> None:
        self._shown = None
        self.page.edit(lambda: self.page.bench.document.set({self.place: value}))

    def _make_control(self) -> None:
        raise NotImplementedError

    def _show(self, value: Any) -> None:
        raise NotImplementedError


class _TypedRow(FieldRow):
    def _make_control(self) -> None:
        field = self.field
        default = f"{field.default:g}" if isinstance(field.default, int | float) else ""
        form = field.example if field.kind == "inline" else _FORMS.get(field.kind, default)
        self._input = entry(field.label, self._commit, form)
        self._input.props["suffix"] = field.unit

    def _show(self, value: Any) -> None:
        self._input.value = shown_value(self.field, value, self.page.bench.clock)

    def _commit(self, typed: str) -> None:
        bench = self.page.bench
        table = bench.document.get(self.place[:-1])
        given = [bench.document.get(self.place), *(table.values() if isinstance(table, dict) else ())]
        times_s = [*map(bench.clock.seconds, given), bench.recording.levels.start_s if bench.recording else None]
        self._set(typed_value(self.field, typed, bench.clock, next(filter(None, times_s), None)))


class _ChoiceRow(FieldRow):
    def _make_control(self) -> None:
        field = self.field
        choices = field.choices or time_zones()
        self._values = {_word(each): each for each in choices}
        words = list(self._values)
        self._is_showing = False
        if field.kind == "choice" and len(words) <= _MOST_SIDE_BY_SIDE and len("".join(words)) <= _MOST_LETTERS:
            self._control: ui.toggle | ui.select = ui.toggle(words, clearable=True, on_change=self._commit)
            self._control.props("dense no-caps unelevated no-wrap role=group").props["ripple"] = False
        else:
            mode: Literal["add-unique"] | None = None if field.kind == "choice" else "add-unique"
            self._control = ui.select(
                words, with_input=True, new_value_mode=mode, clearable=True, on_change=self._commit
            )
            self._control.props("dense outlined options-dense")
        named(self._control, field.label)

    def _show(self, value: Any) -> None:
        self._is_showing = True
        value = self.field.default if value is None else value
        word = next((each for each in self._values if each.lower() == _word(value).strip().lower()), None)
        if word is None and value is not None and isinstance(self._control, ui.select):
            self._control.set_options([*self._values, word := str(value)])
        self._control.value = word
        self._is_showing = False

    def _commit(self, event: Any) -> None:
        if not self._is_showing:
            self._set(self._values.get(event.value, event.value))


class _FileRow(FieldRow):
    def _make_control(self) -> None:
        self._files = Redrawn("files")

    def _show(self, value: Any) -> None:
        with self._files.showing(value):
            for at, each in enumerate(entries(value)):
                with box("file-name"):
                    options = (
                        [f"{key} = {each[key]}" for key in each if key != "path"] if isinstance(each, dict) else []
                    )
                    text(file_name(each) + (f" ({', '.join(options)})" if options else ""))
                    button("", partial(self._remove, at), icon="close", tip=f"Remove {file_name(each)}")
            named(button("Choose…", self._choose, icon="folder_open"), f"Choose {self.field.label.lower()}")

    def _given(self) -> list[Any]:
        return entries(self.page.bench.document.get(self.place))

    def _remove(self, place: int) -> None:
        self._set([each for at, each in enumerate(self._given()) if at != place] or None)

    def _choose(self) -> None:
        FilePicker(self.field.label, self.page.bench.document.path.parent, self.field.kind != "file", self._add)

    def _add(self, path: Path) -> None:
        name = name_in_survey(path, self.page.bench.document.path)
        self._set(name if self.field.kind == "file" else [*(each for each in self._given() if each != name), name])


def _word(choice: Any) -> str:
    if isinstance(choice, bool):
        return "Yes" if choice else "No"
    return str(choice)
