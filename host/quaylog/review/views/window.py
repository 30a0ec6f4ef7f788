"""The whole page: the bar at the top, one view, and the side panel."""

import asyncio
from collections.abc import Callable
from functools import partial
from importlib.resources import files

from nicegui import ui

from quaylog.review.findings import Link
from quaylog.review.form_fields import METHOD_TITLES
from quaylog.review.logger_link import LoggerLink
from quaylog.review.views.commands import Commands, OutsideChange
from quaylog.review.views.levels_view import LevelsView
from quaylog.review.views.logger_view import LoggerView
from quaylog.review.views.page import Page, View
from quaylog.review.views.passes_view import PassesView
from quaylog.review.views.results_view import ResultsView
from quaylog.review.views.side_panel import SidePanel
from quaylog.review.views.spaces_view import SpacesView
from quaylog.review.views.spectrum_view import AirborneView, UnderwaterView
from quaylog.review.views.survey_view import SurveyView
from quaylog.review.views.widgets import Redrawn, box, row_button, set_class, text
from quaylog.review.workbench import Workbench

ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 16 16"><rect width="16" height="16" rx="3" fill="#141a23"/>'
    '<path d="M1 12C5 12 6 3 8 3s3 9 7 9" fill="none" stroke="#4cc9f0" stroke-width="1.8"/></svg>'
)

_LEVELS, _SURVEY, _PASSES, _RESULTS, _LOGGER = "Levels", "Survey", "Passes", "Results", "Logger"
# A method that is not named here has the views that all share.
_OWN_VIEWS: dict[str | None, dict[str, Callable[[Page], View]]] = {
    "sound-power": {_PASSES: PassesView},
    "kr-urn": {"Spectrum": UnderwaterView},
    "kr-arn": {"Spectrum": AirborneView},
    "imo-onboard": {"Spaces": SpacesView},
}


class Window:
    def __init__(self, bench: Workbench, logger: LoggerLink | None, prefix: str) -> None:
        self._page, self._logger = Page(bench, prefix, self._follow), logger
        self._name = _LEVELS
        self._other: View | None = None
        own = files(__package__)
        styles = "".join((own / name).read_text("utf-8") for name in ("page.css", "timeline.css"))
        ui.add_head_html(f"<style>{styles}</style><script>{(own / 'keys.js').read_text('utf-8')}</script>")
        self._make()
        if logger and "logs" not in bench.document.data:
            self._open(_LOGGER)
        elif bench.method and bench.shown_place is None:
            # Its readings are typed, or its logs are still to be chosen.
            self._open(_SURVEY)
        self._listen()
        self.update()

    def update(self) -> None:
        bench, document = self._page.bench, self._page.bench.document
        views = self._views()
        if self._name not in (_LEVELS, *views):
            self._open(_LEVELS)
        method = METHOD_TITLES.get(bench.method or "")
        self._state.text = " · ".join(filter(None, [method, "Saved" if document.is_saved else "Not saved"]))
        set_class(self._state, "unsaved", not document.is_saved)
        if self._tabs.needs(names := [_LEVELS, *views]):
            with self._tabs.showing(names):
                self._tab_buttons = {name: row_button(partial(self._show, name), "tab", name) for name in names}
        for name, tab in self._tab_buttons.items():
            set_class(tab, "chosen", name == self._name)
        for view in (self._commands, self._side, self._other or self._levels):
            view.update()
        self._show_progress()

    def _make(self) -> None:
        with box("window") as self._window:
            with ui.element("header").classes("bar"):
                text("Quaylog", "brand")
                self._tabs = Redrawn("tabs")
                with box("file grow"):
                    path = self._page.bench.document.path
                    text(path.name, "heading").props["title"] = str(path)
                    self._state = text("", "note state")
                with box("progress") as self._progress:
                    self._task, self._share = text("", "note"), box("share")
                self._commands = Commands(self._page)
            OutsideChange(self._page)
            with box("body"):
                with ui.element("main").classes("main"):
                    with box("view") as self._levels_box:
                        self._levels = LevelsView(self._page)
                    self._other_box = box("view")
                self._side = SidePanel(self._page)
        self._other_box.visible = False
        ui.timer(0.25, self._show_progress)

    def _views(self) -> dict[str, Callable[[Page], View]]:
        """Beside that of the levels, which keeps its zoom and is never made again."""
        method, logger = self._page.bench.method, self._logger
        views: dict[str, Callable[[Page], View]] = {_SURVEY: SurveyView, **_OWN_VIEWS.get(method, {})}
        views |= {_RESULTS: ResultsView} if method else {}
        return views | ({_LOGGER: lambda page: LoggerView(page, logger)} if logger else {})

    def _listen(self) -> None:
        """Changes that come together, from any thread, are shown once."""
        loop, client, listeners = asyncio.get_running_loop(), ui.context.client, self._page.bench.listeners
        is_due = False

        def show() -> None:
            nonlocal is_due
            is_due = False
            if not client.is_deleted:
                with self._window:
                    self.update()

        def changed() -> None:
            nonlocal is_due
            if not is_due and not loop.is_closed():
                is_due = True
                loop.call_soon_threadsafe(show)

        listeners.add(changed)
        client.on_delete(lambda: listeners.discard(changed))

    def _show_progress(self) -> None:
        pulling = self._logger and self._logger.pulling
        progress = ("Pulling", pulling[0]) if pulling else self._page.bench.progress
        progress = progress or (("Writing the report", 1) if self._commands.is_writing else None)
        self._progress.visible = progress is not None
        if progress:
            self._task.text = f"{progress[0]}… {progress[1]:.0%}".removesuffix(" 100%")
            self._share.style(f"--share: {progress[1]:.0%}")

    def _open(self, name: str) -> None:
        if name != self._name:
            self._name = name
            self._levels_box.visible, self._other_box.visible = name == _LEVELS, name != _LEVELS
            self._other_box.clear()
            with self._other_box:
                self._other = None if name == _LEVELS else self._views()[name](self._page)

    def _show(self, name: str) -> None:
        self._open(name)
        self.update()

    def _follow(self, link: Link) -> None:
        bench, place = self._page.bench, link.place or ()
        is_period = len(place) > 1 and any(each.key == place[0] for each in bench.form.period_kinds)
        if link.pass_number:
            self._show(_PASSES)
            if isinstance(self._other, PassesView):
                self._other.go_to(link.pass_number)
        elif link.span_s or (is_period and bench.recording):
            self._show(_LEVELS)
            self._levels.go_to(link)
        elif link.place is None:
            self._show(_RESULTS)
        else:
            self._show(_SURVEY)
            if isinstance(self._other, SurveyView):
                self._other.go_to(place)
