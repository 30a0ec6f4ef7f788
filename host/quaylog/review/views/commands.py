"""Undo, save and the downloads, and what to do when another program has changed the survey's file."""

from collections.abc import Callable
from functools import partial

from nicegui import run, ui

from quaylog.errors import QuaylogError
from quaylog.review.downloads import FORMATS, download
from quaylog.review.views.page import Page, tell
from quaylog.review.views.widgets import Redrawn, box, button, text


class Commands:
    def __init__(self, page: Page) -> None:
        self.page, document = page, page.bench.document
        self.is_writing = False
        with box("line") as self._line:
            self._undo = self._command("undo", "", document.undo, "Undo (Ctrl+Z)")
            self._redo = self._command("redo", "", document.redo, "Redo (Ctrl+Y)")
            self._save = self._command("save", "Save", document.save, "Save the survey (Ctrl+S)")
            self._report = button(
                "Get the report", partial(self._download, ".pdf"), "primary", "download", "Save, and download the PDF"
            )
            with button("", lambda: None, icon="expand_more", tip="Other downloads") as self._others, ui.menu():
                for suffix, words in FORMATS.items():
                    ui.menu_item(words, partial(self._download, suffix)).props("dense")

    def update(self) -> None:
        bench = self.page.bench
        self._undo.enabled, self._redo.enabled = bench.document.can_undo, bench.document.can_redo
        self._report.enabled = self._others.enabled = bench.outcome.assessed is not None and not self.is_writing

    def _command(self, name: str, label: str, change: Callable[[], None], tip: str) -> ui.button:
        return button(label, partial(self.page.edit, change), icon=name, tip=tip).props(f"data-command={name}")

    async def _download(self, suffix: str) -> None:
        bench, self.is_writing = self.page.bench, True
        self.update()
        with self._line:
            try:
                bench.document.save()
                made = await run.io_bound(download, bench, suffix)
            except (QuaylogError, OSError) as error:
                tell(str(error), is_fault=True)
            else:
                ui.download.content(made.content, made.name)
                for warning in made.warnings:
                    tell(warning)
            finally:
                self.is_writing = False
                bench.tell_listeners()


class OutsideChange:
    """A change is taken over at once if no work would be lost by that. Otherwise the user chooses."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self._banner = Redrawn("banner")
        ui.timer(1, self.update, immediate=False)

    def update(self) -> None:
        bench, document = self.page.bench, self.page.bench.document
        message = ""
        if document.changed_outside():
            message = f"{document.path.name} was changed by another program, and you have changes that are not saved."
            if document.is_saved:
                try:
                    document.load()
                    bench.changed()
                    message = ""
                    tell(f"{document.path.name} was changed by another program, and has been read again.")
                except (QuaylogError, OSError) as error:
                    message = f"Another program changed the survey, and it cannot be read now. {error}"
        if self._banner.needs(message):
            with self._banner.showing(message):
                if message:
                    text(message, "grow")
                    button("Use that version", partial(self.page.edit, document.load), tip="Undo restores your version")
                    button("Save mine as a copy", partial(self.page.edit, self._save_copy))
                    button("Save mine over it", partial(self.page.edit, partial(document.save, True)), "danger")

    def _save_copy(self) -> None:
        document = self.page.bench.document
        tell(f"Your version is in {document.save_copy('copy').name}.")
        document.load()
