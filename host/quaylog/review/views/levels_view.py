"""The time history, with its tools above it and the periods under it."""

from functools import partial
from typing import Any

from nicegui import ui

from quaylog.readers.audio.clips import LONGEST_CLIP_S, clip_span_s
from quaylog.review import period_edits
from quaylog.review.findings import Link
from quaylog.review.periods import DrawnPeriod, Span, period_id
from quaylog.review.recordings import logs_key, named_recordings
from quaylog.review.toml_edits import Place
from quaylog.review.views.page import Page, tell
from quaylog.review.views.period_panels import PeriodEditor, PeriodList
from quaylog.review.views.stretch_panel import StretchPanel
from quaylog.review.views.timeline import Timeline, look_of
from quaylog.review.views.widgets import Redrawn, box, button, entry, named, set_class, text


class LevelsView:
    def __init__(self, page: Page) -> None:
        self.page = page
        self._chosen: str | None = None
        self._selection: Span | None = None
        self._timeline: Timeline | None = None
        self._drawn: tuple[Any, ...] = ()
        self._revision = 0
        with box("levels-view"):
            with box("toolbar") as self._toolbar:
                self._make_tools()
            self._plot = Redrawn("plot")
            with box("panels"):
                self._list, self._editor = PeriodList(page, self.choose), PeriodEditor(page, self.choose)
                self._stretch = StretchPanel()

    def update(self) -> None:
        bench, recording = self.page.bench, self.page.bench.recording
        periods = bench.periods()
        period = next((each for each in periods if each.id == self._chosen), None)
        if self._plot.needs(state := "levels" if recording else self._absence()):
            with self._plot.showing(state):
                self._timeline = self._make_timeline() if recording else None
                if not recording:
                    self._make_absence(state)
        if self._timeline and recording:
            drawn = recording.levels, bench.surroundings, bench.clock, bench.stated_checks(), bench.campaign_passes()
            self._revision, self._drawn = self._revision + (drawn != self._drawn), drawn
            self._timeline.show_log(recording.levels, list(bench.stated_checks()), self._revision)
            self._timeline.show_periods(bench.form.period_kinds, periods, self._chosen)
            self._timeline.show_selection(self._selection)
        self._update_tools()
        self._list.show(periods, self._chosen)
        self._editor.show(period)
        name = period.label.partition(" · ")[0] if period and not self._selection else "Selection"
        self._stretch.show(recording.levels if recording else None, name, self._span_s(), periods)

    def choose(self, name: str | None, reveal: bool = True) -> None:
        self._chosen, self._selection, bench = name, None, self.page.bench
        period = self._period(name)
        if period and period.place:
            bench.show_logs_of(period.place)
        self.update()
        if period and period.span_s and reveal:
            self._run("reveal", *period.span_s)

    def go_to(self, link: Link) -> None:
        if link.span_s:
            self._select(*link.span_s)
            self._run("frame", *link.span_s)
        elif link.place and link.place[1:]:
            self.choose(period_id(link.place))
            self._editor.go_to(link.place)

    def _absence(self) -> str:
        bench = self.page.bench
        if not named_recordings(bench.document.data, bench.form):
            return f"The survey names no {logs_key(bench.form)} yet."
        if bench.recording_findings and bench.outcome.assessed:
            return "The files list measurements, and hold no time history to show. Their levels are under Results."
        if bench.recording_findings:
            return "The files cannot be read yet. The panel on the right says why."
        return "Reading the files…"

    def _make_absence(self, state: str) -> None:
        with box("absence"):
            text(state)
            if not state.endswith("…"):
                link = Link("", (logs_key(self.page.bench.form),))
                button("Choose the files", partial(self.page.follow, link), icon="folder_open")

    def _make_timeline(self) -> Timeline:
        timeline = Timeline(self.page.prefix)
        timeline.on("choose", lambda event: self.choose(event.args, reveal=False))
        timeline.on("stretch", lambda event: self._select(*event.args))
        timeline.on("create", lambda event: self._create(event.args[0], (event.args[1], event.args[2])))
        timeline.on("move", lambda event: self._move(*event.args))
        timeline.on("remove", lambda event: self._remove(event.args))
        timeline.on("mark", lambda event: self._open_mark(*event.args))
        timeline.on("silent", lambda: tell("The audio cannot be played.", is_fault=True))
        return timeline

    def _make_tools(self) -> None:
        self._recordings = Redrawn("recordings")
        button("", partial(self._run, "zoom", 0.5), icon="zoom_in", tip="Zoom in (+)")
        button("", partial(self._run, "zoom", 2), icon="zoom_out", tip="Zoom out (-)")
        button("", partial(self._run, "whole"), icon="zoom_out_map", tip="Show all (Home)")
        self._frame = button("", self._zoom_to_selection, icon="center_focus_strong", tip="Zoom to the selection")
        box("rule")
        self._edges = [
            entry(f"Selection {word}", partial(self._type_edge, at), f"Select {word}").classes("edge")
            for at, word in enumerate(("from", "to"))
        ]
        self._typed_edges: tuple[Any, ...] = ()
        self._edges_s: list[float | None] = [None, None]
        self._marking = Redrawn("line")
        box("grow")
        self._play = button("", self._play_selection, icon="play_arrow", tip="Play the selection")
        self._stop = button("", partial(self._run, "stop"), icon="stop", tip="Stop playing")

    def _update_tools(self) -> None:
        bench, recording, span_s = self.page.bench, self.page.bench.recording, self._span_s()
        names = named_recordings(bench.document.data, bench.form)
        if self._recordings.needs(shown := (names, bench.shown_place)):
            with self._recordings.showing(shown):
                if len(places := list(names)) > 1:
                    chooser = ui.select(dict(enumerate(names.values())), value=places.index(bench.shown_place or ()))
                    chooser.on_value_change(lambda event: bench.show_recording(places[event.value]))
                    named(chooser, "Logs shown").props("dense outlined options-dense")
        # These buttons are never disabled, or Tab would pass them by while the typed selection is on its way.
        if self._marking.needs(bench.method):
            with self._marking.showing(bench.method):
                text("Mark as" if bench.method else "", "note")
                for kind in bench.form.period_kinds:
                    made = button(kind.label, partial(self._mark_selection, kind.key), f"kind {look_of(kind.key)}")
                    named(made, f"Mark as {kind.label.lower()}")
        set_class(self._marking.box, "idle", self._selection is None)
        if (edges := (self._selection, bench.clock)) != self._typed_edges:
            self._typed_edges, self._edges_s = edges, [*(self._selection or (None, None))]
            for at, edge in enumerate(self._edges):
                edge.value = bench.clock.text(self._selection[at])[11:] if self._selection else ""
        self._frame.enabled = span_s is not None
        self._play.visible = self._stop.visible = bool(recording and recording.sounds)
        self._play.enabled = bool(recording and span_s and clip_span_s(recording.sounds, *span_s))

    def _period(self, name: str | None) -> DrawnPeriod | None:
        return next((each for each in self.page.bench.periods() if each.id == name), None)

    def _span_s(self) -> Span | None:
        """Of the selection, or else of the chosen period."""
        return self._selection or (period.span_s if (period := self._period(self._chosen)) else None)

    def _run(self, method: str, *arguments: float) -> None:
        if self._timeline:
            self._timeline.run_method(method, *arguments)

    def _select(self, start_s: float | None, end_s: float | None) -> None:
        bench = self.page.bench
        self._selection = None if start_s is None or end_s is None else period_edits.on_rows(bench, (start_s, end_s))
        self.update()

    def _type_edge(self, at: int, typed: str) -> None:
        """The other field is left alone, since it is being typed in by now."""
        bench, edges_s = self.page.bench, self._edges_s
        first_s = bench.recording.levels.start_s if bench.recording else None
        edges_s[at] = bench.clock.seconds(bench.clock.typed(typed, edges_s[at] or edges_s[1 - at] or first_s))
        start_s, end_s = edges_s
        is_whole = start_s is not None and end_s is not None
        self._selection = (
            period_edits.on_rows(bench, (start_s, end_s)) if start_s and end_s and start_s < end_s else None
        )
        self._typed_edges = self._selection, bench.clock
        self.update()
        if self._selection:
            self._run("reveal", *self._selection)
        elif edges_s[at] is None and typed.strip():
            tell("Write a time like 09:07:20 or 2026-05-12 09:07:20.", is_fault=True)
        elif is_whole and at:
            tell("The selection must end after it starts.", is_fault=True)

    def _mark_selection(self, kind: str) -> None:
        if self._selection:
            self._create(kind, self._selection)
        else:
            tell("Select a stretch first: drag over the time history, or type its times.")

    def _create(self, kind: str, span_s: Span) -> None:
        if name := self.page.edit(partial(period_edits.add_period, self.page.bench, kind, span_s)):
            self.choose(name, reveal=False)
            place: Place = (kind, int(name.rpartition("-")[2]) - 1)
            if required := [each.key for each in self.page.bench.form[kind].fields if each.required]:
                self._editor.go_to((*place, next((key for key in required if key not in ("start", "end")), "start")))

    def _move(self, name: str, start_s: float, end_s: float, is_shift: bool) -> None:
        if period := self._period(name):
            moved = self.page.edit(
                partial(period_edits.move_period, self.page.bench, period, (start_s, end_s), is_shift)
            )
            self.choose(moved or name, reveal=False)
        if self._timeline:
            # The page holds the period where it was dropped, until it is sent the periods again.
            self._timeline.update()

    def _remove(self, name: str) -> None:
        if period := self._period(name):
            self._editor.remove(period)

    def _open_mark(self, kind: str, time_s: float) -> None:
        if kind == "ais" and (number := self.page.bench.pass_number_near(time_s)):
            self.page.follow(Link("", pass_number=number))

    def _zoom_to_selection(self) -> None:
        if span_s := self._span_s():
            self._run("frame", *span_s)

    def _play_selection(self) -> None:
        recording, span_s = self.page.bench.recording, self._span_s()
        if recording and span_s and (played_s := clip_span_s(recording.sounds, *span_s)):
            self._run("play", *played_s)
            if played_s[1] - played_s[0] >= LONGEST_CLIP_S:
                tell(f"The first {LONGEST_CLIP_S} s are played.")
