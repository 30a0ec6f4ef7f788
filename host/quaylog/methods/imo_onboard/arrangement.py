"""The measuring points, marked on the surveyor's pictures of the general arrangement (Code 4.3.1)."""

import io
from collections.abc import Iterator, Sequence
from typing import Any

from PIL import Image

from quaylog.methods.imo_onboard.survey import Arrangement, OnboardSurvey, Space
from quaylog.report import plot_style as style
from quaylog.report.document import Picture
from quaylog.report.photographs import prepared_image, upright_size
from quaylog.report.survey_blocks import PAGE_WIDTH_IN

_TALLEST_IN = 7.5
_DPI = 250
# Shapes tell the verdicts apart in grey.
_MARKS = {
    "pass": ("circle", style.INK, "white"),
    "fail": ("square", style.ALERT, "white"),
    None: ("circle", "white", "black"),
}
_KEY = {
    "pass": "a dark circle is within its limit",
    "fail": "a red square is over its limit",
    None: "a white circle has no verdict",
}

Point = tuple[Space, dict[str, Any]]


def marked_arrangements(survey: OnboardSurvey, results: Sequence[dict[str, Any]]) -> Iterator[Picture]:
    """`results` are those of the spaces."""
    points = [(survey.spaces[each["number"] - 1], each) for each in results]
    for arrangement in survey.arrangement:
        yield _marked(arrangement, [each for each in points if survey.arrangement_of(each[0]) is arrangement])


def _marked(arrangement: Arrangement, points: Sequence[Point]) -> Picture:
    _, data = prepared_image(arrangement.path)
    width, height = upright_size(arrangement.path)
    figure, [axes] = style.new_figure(1, min(PAGE_WIDTH_IN * height / width - 0.4, _TALLEST_IN) + 0.1, PAGE_WIDTH_IN)
    figure.set_dpi(_DPI)
    axes.imshow(Image.open(io.BytesIO(data)), extent=(0, width, height, 0), interpolation="none")
    axes.set_axis_off()
    places: dict[tuple[float, float], list[dict[str, Any]]] = {}
    for space, result in points:
        places.setdefault((space.x_px or 0, space.y_px or 0), []).append(result)
    shown = set()
    for (x_px, y_px), results in places.items():
        # One position may be read in several conditions. It shows the worst of them.
        verdict = min((each["verdict"] for each in results), key=("fail", None, "pass").index)
        shape, fill, ink = _MARKS[verdict]
        shown.add(verdict)
        axes.text(
            x_px,
            y_px,
            ", ".join(str(each["number"]) for each in results),
            color=ink,
            fontsize=style.FONT_PT - 2,
            fontweight="bold",
            ha="center",
            va="center",
            bbox={"boxstyle": f"{shape},pad=0.25", "facecolor": fill, "edgecolor": "black", "linewidth": 0.4},
            zorder=4 if verdict == "fail" else 3,
        )
    decks = f", deck{'s' * (len(arrangement.decks) > 1)} {', '.join(arrangement.decks)}" * bool(arrangement.decks)
    title = (arrangement.caption or f"General arrangement{decks}").rstrip(".")
    key = "; ".join(text for verdict, text in _KEY.items() if verdict in shown)
    return Picture(figure, f"{title}." + f" The numbers are those of the spaces: {key}." * bool(key))
