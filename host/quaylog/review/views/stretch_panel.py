"""The levels of the selection, or of the chosen period, and its spectrum beside the background's."""

from typing import Any

from nicegui import background_tasks, run

from quaylog.history.columns import OCTAVE
from quaylog.history.zoom import ZoomLevels
from quaylog.review.periods import DrawnPeriod, Span
from quaylog.review.views import charts
from quaylog.review.views.widgets import Redrawn, box, text

_SHOWN = ("LAeq", "LAE", "LASmax", "LAFmax", "LCeq", "LCpeak", "LZeq")
_MOST_SHOWN = 5
_ROWS_AT_ONCE = 20_000


class StretchPanel:
    def __init__(self) -> None:
        self._content = Redrawn("panel stretch")
        self._wanted: Any = object()

    def show(self, levels: ZoomLevels | None, name: str, span_s: Span | None, periods: list[DrawnPeriod]) -> None:
        backgrounds = [each for each in periods if each.kind == "background" and each.span_s not in (None, span_s)]
        nearest = min(backgrounds, key=lambda each: _apart_s(each.span_s, span_s), default=None)
        if (wanted := (levels, name, span_s, nearest)) == self._wanted:
            return
        self._wanted = wanted
        if levels is None or span_s is None:
            with self._content.showing(None):
                text("Levels", "section")
                text("Drag over the time history, or choose a period, to see its levels and spectrum.", "note empty")
        elif span_s[1] - span_s[0] <= _ROWS_AT_ONCE * levels.log.step_s:
            self._make(levels, name, span_s, nearest, _measure(levels, span_s, nearest))
        else:
            self._content.box.clear()
            background_tasks.create(self._make_later(levels, name, span_s, nearest))

    async def _make_later(self, levels: ZoomLevels, name: str, span_s: Span, nearest: DrawnPeriod | None) -> None:
        wanted, measured = self._wanted, await run.io_bound(_measure, levels, span_s, nearest)
        if wanted is self._wanted and not self._content.box.is_deleted:
            self._make(levels, name, span_s, nearest, measured)

    def _make(self, levels: ZoomLevels, name: str, span_s: Span, nearest: DrawnPeriod | None, measured: Any) -> None:
        summary, background, spectra = measured
        with self._content.showing(None):
            text(f"{name} · {_duration(span_s[1] - span_s[0])} · as logged, with nothing excluded", "section plain")
            if summary is None:
                text("These logs have no levels for this selection.", "note empty")
                return
            with box("readings"):
                for quantity in [each for each in _SHOWN if summary.levels[each] is not None][:_MOST_SHOWN]:
                    with box("reading"):
                        text(quantity + "*" * (quantity in summary.derived), "label")
                        text(f"{summary.levels[quantity]:.1f}", "value")
                        beside_db = background and quantity != "LAE" and background.levels[quantity]
                        text(f"{beside_db:.1f}" if beside_db else "", "note")
                if background:
                    text("Background", "note beside")
            if spectra:
                self._make_spectrum(levels, spectra, nearest.label.partition(" · ")[0] if nearest else "")
            remarks = [f"Flags: {', '.join(summary.flags.names).replace('_', ' ')}."] * bool(summary.flags)
            remarks += ["* Derived from other levels, not measured."] * any(each in summary.derived for each in _SHOWN)
            if not spectra:
                remarks.append("These logs have no bands.")
            text(" ".join(remarks), "note")

    def _make_spectrum(self, levels: ZoomLevels, spectra: list[Any], background: str) -> None:
        width = "octaves" if OCTAVE in levels.band_series else "third octaves"
        series = [charts.bars(f"{levels.band_series.removesuffix(OCTAVE)} in {width}", charts.levels(spectra[0]))]
        series += [charts.line(background, charts.levels(each), charts.INK, step="middle") for each in spectra[1:]]
        axes = {
            "xAxis": charts.band_axis((band.label for band in levels.bands), ""),
            "yAxis": charts.axis(splitNumber=3),
        }
        charts.chart(axes | {"series": series, "grid": {"left": 34, "right": 8, "top": 22, "bottom": 20}})


def _measure(levels: ZoomLevels, span_s: Span, background: DrawnPeriod | None) -> Any:
    summary = levels.summary(*span_s)
    quiet_s = background.span_s if background else None
    beside = levels.summary(*quiet_s) if quiet_s else None
    spans_s = [span_s, quiet_s] if quiet_s and beside else [span_s]
    return summary, beside, [levels.spectrum_db(*each) for each in spans_s if levels.bands]


def _apart_s(one: Span | None, other: Span | None) -> float:
    return abs(sum(one or ()) - sum(other or ()))


def _duration(duration_s: float) -> str:
    if duration_s < 600:
        return f"{round(duration_s, 1):g} s"
    return f"{duration_s / 60:.0f} min" if duration_s < 3 * 3600 else f"{duration_s / 3600:.1f} h"
