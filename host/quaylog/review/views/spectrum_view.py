"""The radiated noise of a ship against the limits of its notation, mode by mode."""

import math
from typing import Any

from quaylog.review.views import charts
from quaylog.review.views.results_view import AssessmentView
from quaylog.review.views.widgets import box, text
from quaylog.survey.assessment import Assessment

Result = dict[str, Any]

_LOW_MARGIN = "Low margin over the background"


class UnderwaterView(AssessmentView):
    def _make(self, assessment: Assessment) -> None:
        text(assessment.title, "title")
        for mode, result in assessment.results["modes"].items():
            text(f"{mode.capitalize()} mode", "section plain")
            quantity = result["limit_quantity"]
            levels_db = result[quantity]

            def on_bands(by_band: Result, bands: Result = levels_db) -> list[float | None]:
                return charts.levels(by_band.get(band) for band in bands)

            runs = [charts.line("Each run", on_bands(run[quantity]), "#44536a") for run in result["runs"]]
            series = [
                *runs,
                charts.line("Limit", on_bands(result["limit_db"]), charts.MAXIMUM, dashed=True),
                charts.line(f"Radiated noise, {quantity}", on_bands(levels_db), charts.LEVEL),
                _points("Over the limit", levels_db, result["exceeded_bands"], charts.ALERT, "circle"),
                _points(_LOW_MARGIN, levels_db, result["low_margin_bands"], charts.MUTED, "triangle"),
            ]
            axes = {"xAxis": charts.band_axis(levels_db), "yAxis": charts.axis("dB re 1 µPa at 1 m", nameGap=34)}
            charts.chart(axes | {"series": series}, "tall")


class AirborneView(AssessmentView):
    """The limits are on the A-weighted total, which therefore stands beside the bands."""

    def _make(self, assessment: Assessment) -> None:
        from quaylog.methods.korean_register.arn.notation import LIMITS_DB

        text(assessment.title, "title")
        for mode, limits_db in LIMITS_DB.items():
            if result := assessment.results[mode]:
                text(mode.capitalize(), "section plain")
                with box("pair"):
                    _bands(result)
                    _total(result["L_ARN"], {grade: each for grade, each in limits_db.items() if math.isfinite(each)})


def _bands(result: Result) -> None:
    bands_db = result["bands"]
    sides = zip(result["sides"].items(), (charts.MAXIMUM, charts.GOOD), strict=True)
    series = [
        charts.bars("The ship at 100 m", charts.levels(bands_db.values())),
        *(
            charts.line(side.capitalize(), charts.levels(x["bands"].values()), colour)
            for (side, x), colour in sides
            if x
        ),
        _points(_LOW_MARGIN, bands_db, result["low_margin_bands"], charts.INK, "triangle"),
    ]
    axes = {"xAxis": charts.band_axis(bands_db), "yAxis": charts.axis("dB re 20 µPa", nameGap=32)}
    charts.chart(axes | {"series": series}, "tall")


def _total(level_db: float, limits_db: dict[str, float]) -> None:
    label = {"color": charts.MAXIMUM, "position": "end"}
    lines = [{"yAxis": each, "label": label | {"formatter": f"{grade}: {each:g}"}} for grade, each in limits_db.items()]
    bar = charts.bars("", charts.levels([level_db])) | {
        "barWidth": 44,
        "label": {"show": True, "position": "insideTop", "fontWeight": "bold"},
        "markLine": {"symbol": "none", "silent": True, "lineStyle": {"color": charts.MAXIMUM}, "data": lines},
    }
    shown_db = [level_db, *limits_db.values()]
    least, most = 5 * math.floor(min(shown_db) / 5) - 10, 5 * math.ceil(max(shown_db) / 5) + 5
    axes = {"xAxis": charts.axis(type="category", data=["Total, dB(A)"]), "yAxis": charts.axis(min=least, max=most)}
    charts.chart(axes | {"series": [bar], "grid": {"left": 34, "right": 56, "top": 30, "bottom": 40}}, "tall narrow")


def _points(name: str, levels_db: Result, chosen: list[str], colour: str, symbol: str) -> charts.Options:
    data = charts.levels(level_db if band in chosen else None for band, level_db in levels_db.items())
    return {"type": "scatter", "name": name if chosen else "", "data": data, "color": colour, "symbol": symbol, "z": 5}
