"""The sketches and spectra of an ARN plan and report."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes

from quaylog.acoustics.bands import Band
from quaylog.methods.korean_register.arn.levels import A_WEIGHTS_DB, BANDS
from quaylog.methods.korean_register.arn.survey import OFFSETS, ArnSurvey, ArnVessel, Point
from quaylog.methods.korean_register.report_blocks import ring_low_margins
from quaylog.methods.korean_register.runs import SIDES
from quaylog.report import plot_style as style
from quaylog.report import sketch
from quaylog.report.document import Picture
from quaylog.report.spectrum_plot import draw_spectrum, draw_steps
from quaylog.report.survey_blocks import PAGE_WIDTH_IN
from quaylog.survey.fields import Side

# Where a funnel is drawn if the survey does not place it, as a share of the length from the stern.
_USUAL_FUNNEL = 0.2
_SMALL_PT = style.FONT_PT - 1


def ship_sketch(survey: ArnSurvey) -> Picture:
    """The contour, with the funnel and the sources that the survey places."""
    figure, axes = sketch.new_plan(1.7)
    _, half, _ = _draw_ship(axes, survey.vessel)
    at_place: dict[float, list[str]] = {}
    for number, source in enumerate(survey.sources, 1):
        if source.from_stern_m is not None:
            at_place.setdefault(source.from_stern_m, []).append(str(number))
    for order, (along_m, numbers) in enumerate(sorted(at_place.items())):
        across_m = half * (-0.6 if order % 2 else 0.6)
        axes.plot(along_m, across_m, "^", color=style.INK, markersize=5, label="sound source" if not order else None)
        axes.annotate(
            ", ".join(numbers), (along_m, across_m), (5, 0), textcoords="offset points", va="center", size=_SMALL_PT
        )
    style.add_legend(axes)
    caption = (
        "The ship from above."
        + " The numbers are those of the table of sound sources. Only positions along the ship are true."
        * bool(at_place)
    )
    return Picture(figure, caption + _assumed(survey.vessel))


def berth_sketch(survey: ArnSurvey, points: Sequence[Point]) -> Picture:
    figure, axes = sketch.new_plan(3.2)
    length, half, funnel_m = _draw_ship(axes, survey.vessel)
    for side in SIDES:
        here = [(number, point) for number, point in enumerate(points, 1) if point.side == side]
        places_m = [
            funnel_m + OFFSETS[point.position] * length if point.position else length * (order + 0.5) / len(here)
            for order, (_, point) in enumerate(here)
        ]
        _draw_side(axes, side, half, [(m, n, point.distance_m) for m, (n, point) in zip(places_m, here, strict=True)])
    style.add_legend(axes)
    caption = "The measurement points at the berth by number, seen from above. The port side is at the top."
    if any(point.position is None for point in points):
        caption += " Points whose position is not stated are spread evenly."
    return Picture(figure, caption + _assumed(survey.vessel))


def _draw_side(axes: Axes, side: Side, half_m: float, points: Sequence[tuple[float, int, float]]) -> None:
    """Each is a place along the ship, a number and a distance. Repeats at one place share a label."""
    sign = 1 if side == "port" else -1
    for along_m, _, distance_m in points:
        together = [each for each in points if each[0] == along_m]
        outermost = distance_m == max(each[2] for each in together)
        label = ", ".join(str(each[1]) for each in together) * outermost
        sketch.draw_microphone(axes, (along_m, sign * (half_m + distance_m)), (along_m, sign * half_m), label)


def _draw_ship(axes: Axes, vessel: ArnVessel) -> tuple[float, float, float]:
    """Returns the length, the half beam and the funnel's place, as drawn."""
    length, half = sketch.draw_hull(axes, vessel.length_m, vessel.beam_m)
    funnel_m = _USUAL_FUNNEL * length if vessel.funnel_from_stern_m is None else vessel.funnel_from_stern_m
    axes.plot(funnel_m, 0, "s", color=style.ACCENT, markeredgecolor=style.INK, markersize=6, label="funnel outlet")
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    for text, along_m, shift, align in (("Stern", 0, -6, "right"), ("Bow", length, 6, "left")):
        look: dict[str, Any] = {"ha": align, "va": "center", "size": _SMALL_PT, "bbox": backing}
        axes.annotate(text, (along_m, 0), (shift, 0), textcoords="offset points", **look)
    return length, half, funnel_m


def _assumed(vessel: ArnVessel) -> str:
    given = {"length": vessel.length_m, "beam": vessel.beam_m, "funnel's position": vessel.funnel_from_stern_m}
    lacking = [name for name, value in given.items() if value is None]
    return f" What is not stated ({', '.join(lacking)}) is drawn as an example." * bool(lacking)


def ship_spectra(mode: str, result: Mapping[str, Any]) -> Picture:
    figure, (above, below) = style.new_figure(2, 1.9, PAGE_WIDTH_IN)
    means = {"Ship": result, **{side.capitalize(): each for side, each in result["sides"].items() if each}}
    _draw(above, {name: (_line(each["bands"]), each["low_margin_bands"]) for name, each in means.items()})
    weighted = {band: level + a for (band, level), a in zip(_line(result["bands"]).items(), A_WEIGHTS_DB, strict=True)}
    _draw(below, {"Ship, A-weighted": (weighted, result["low_margin_bands"])})
    return Picture(
        figure, f"{mode.capitalize()}: the corrected band levels at 100 m, unweighted (above) and A-weighted (below)."
    )


def measured_spectra(mode: str, measurements: Sequence[Mapping[str, Any]]) -> Picture:
    """A panel for each side: every reading and every background."""
    sides = {side: [each for each in measurements if each["side"] == side] for side in SIDES}
    sides = {side: here for side, here in sides.items() if here}
    figure, panels = style.new_figure(len(sides), 1.9, PAGE_WIDTH_IN)
    for axes, (side, here) in zip(panels, sides.items(), strict=True):
        for order, each in enumerate(each for each in here if each["backgrounds"]):
            draw_steps(axes, _line(each["bands_background"]), color=style.INK, label=None if order else "Background")
        lines = {e["name"].partition(" (")[0]: (_line(e["bands_measured"]), e["low_margin_bands"]) for e in here}
        _draw(axes, lines, bars=len(lines) if len(lines) <= len(style.SERIES) else 0)
        axes.set_ylabel(f"{side.capitalize()} (dB re 20 µPa)")
    return Picture(
        figure, f"{mode.capitalize()}: the band levels at the microphone with no corrections, and their backgrounds."
    )


def _line(levels_db: Mapping[str, float | None]) -> dict[Band, float]:
    return {band: float("nan") if (level := levels_db[band.label]) is None else level for band in BANDS}


def _draw(axes: Axes, lines: Mapping[str, tuple[dict[Band, float], Sequence[str]]], bars: int = 1) -> None:
    ring_low_margins(axes, [{band: line[band] for band in line if band.label in low} for line, low in lines.values()])
    draw_spectrum(axes, {name: line for name, (line, _) in lines.items()}, bars=bars)
