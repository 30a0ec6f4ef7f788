"""The logger that was named with --device: its status, its live level, and a pull."""

from nicegui import run, ui

from quaylog.errors import QuaylogError
from quaylog.link.client import Fields
from quaylog.review.logger_link import LoggerLink, Rows
from quaylog.review.recordings import file_name
from quaylog.review.toml_edits import entries
from quaylog.review.views import charts
from quaylog.review.views.page import Page, tell
from quaylog.review.views.widgets import Redrawn, box, button, text

_FOLDER = "logs"
_SHOWN = ("LAS", "LAF", "LAeq", "LCpeak")


class LoggerView:
    def __init__(self, page: Page, logger: LoggerLink) -> None:
        self.page, self._logger = page, logger
        with box("sheet logger") as self._sheet:
            with box("heading"):
                text(f"Logger at {logger.device}", "title grow")
                self._pull = button("Pull the logs", self._pull_logs, "primary", "download")
            self._fault = text("", "note error")
            self._readings = Redrawn("readings live")
            axes = {"xAxis": charts.band_axis([]), "yAxis": charts.axis("dB", min=0, max=120, nameGap=30)}
            self._spectrum = charts.chart(axes | {"series": [charts.bars("LZS in third octaves", [])]})
            self._status = Redrawn("status")
            ui.timer(0.5, self._look)

    def update(self) -> None:
        self._pull.enabled = self._logger.pulling is None

    async def _look(self) -> None:
        if self._logger.pulling:
            return
        try:
            rows, live = await run.io_bound(self._logger.look)
            fault = ""
        except QuaylogError as error:
            rows, live, fault = [], None, str(error)
        if not self._sheet.is_deleted:
            self._fault.text = fault
            self._show(rows, live)

    def _show(self, rows: Rows, live: Fields | None) -> None:
        with self._readings.showing(None):
            for name in _SHOWN:
                level_db = live.get(name) if live else None
                with box("reading"):
                    text(name, "label")
                    text("–" if level_db is None else f"{level_db:.1f}", "value")
        bands_db = live["bands"]["LZS"] if live else {}
        self._spectrum.options["xAxis"] = charts.band_axis(bands_db)
        self._spectrum.options["series"][0]["data"] = charts.levels(bands_db.values())
        if self._status.needs(rows):
            with self._status.showing(rows):
                for label, words in rows:
                    text(label, "note")
                    text(words)

    async def _pull_logs(self) -> None:
        """Into a folder beside the survey, which becomes one of its logs."""
        bench, document, client = self.page.bench, self.page.bench.document, self._sheet.client
        self._pull.enabled, folder = False, document.path.parent / _FOLDER
        try:
            count = await run.io_bound(self._logger.pull, folder)
            message, is_fault = f"The logs were copied to {folder} and verified. New or updated files: {count}.", False
        except QuaylogError as error:
            message, is_fault = str(error), True
        given = entries(document.get(("logs",)))
        if any(folder.glob("*.qlog")) and all((folder.parent / file_name(each)) != folder for each in given):
            document.set({("logs",): [*given, _FOLDER]})
        bench.changed()
        with client:
            tell(message, is_fault)
