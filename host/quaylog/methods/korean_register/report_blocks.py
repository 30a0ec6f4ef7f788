"""Parts of the plans and reports that both chapters of the Korean Register's guidance have."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import Polygon

from quaylog.acoustics.bands import Band
from quaylog.methods.korean_register.background import LEAST_MARGIN_DB
from quaylog.methods.korean_register.runs import HIGHEST_SEA_STATE, RECORD_M, RUNS_PER_SIDE, half_window_m
from quaylog.report import plot_style as style
from quaylog.report import sketch
from quaylog.report.document import Fact, Facts, Picture
from quaylog.survey.sections import Survey
from quaylog.units import KNOT_M_S
from quaylog_firmware import VERSION

GUIDANCE = "Korean Register, Guidance for Radiated Noise from Ships (2024)"
SOFTWARE = Fact("Software", f"Quaylog {VERSION}")


def course_sketch(
    distance_m: float, window_deg: float, ends_m: tuple[float, float] | None, sensor: str, caption: str
) -> Picture:
    """The test range and the data window, to scale. `ends_m` are those of `ship_ends_m`."""
    figure, axes = sketch.new_plan(1.7)
    bow_m, stern_m = ends_m or (0, 0)
    first_m, last_m, half_m = -RECORD_M - bow_m, RECORD_M + stern_m, half_window_m(distance_m, window_deg)
    sketch.draw_course(axes, 1.06 * first_m, 1.06 * last_m)
    window = [(0, -distance_m), (-half_m, 0), (half_m, 0)]
    axes.add_patch(Polygon(window, facecolor=style.SHADES[0], edgecolor=style.MUTED, linewidth=0.6))
    axes.plot([-half_m, half_m], [0, 0], color=style.INK, linewidth=2.5, solid_capstyle="butt")
    axes.plot([first_m, last_m], [0, 0], "|", color=style.INK, markersize=10)
    for along_m, label in (
        (first_m, f"Start (COMEX)\n−{-first_m:.0f} m"),
        (0, f"Data window, ±{window_deg:g}°\n±{half_m:.0f} m"),
        (last_m, f"End (FINEX)\n{last_m:+.0f} m"),
    ):
        axes.annotate(label, (along_m, 0), (0, 8), textcoords="offset points", ha="center", fontsize=style.FONT_PT - 1)
    sketch.draw_microphone(axes, (0, -distance_m), (0, 0), f"{sensor}, {distance_m:g} m")
    axes.set_xlabel("Along the course, from the closest point (m)")
    axes.set_ylabel("Across the course (m)")
    return Picture(
        figure, caption + " The ship's length is not stated, and must be added to the test range." * (ends_m is None)
    )


def run_plan_facts(
    distance_m: float, speed_kn: float | None, window_deg: float, ends_m: tuple[float, float] | None
) -> list[Fact]:
    """The runs to be made, and how long each takes."""

    def stretch(length_m: float) -> str:
        return f"{length_m:.0f} m" + (f", or {length_m / (speed_kn * KNOT_M_S):.0f} s" if speed_kn else "")

    extent = f"From {RECORD_M} m before the bow reaches the closest point until the stern is {RECORD_M} m past it"
    return [
        Fact("Runs", f"{RUNS_PER_SIDE} runs on the port side and {RUNS_PER_SIDE} on the starboard side"),
        Fact("Closest distance", distance_m, unit="m"),
        Fact("Test range", extent + (f": {stretch(2 * RECORD_M + sum(ends_m))}" if ends_m else "")),
        Fact("Data window", f"±{window_deg:g}°: {stretch(2 * half_window_m(distance_m, window_deg))}"),
        Fact("Background", "At least 1 min before and after each run, with the ship 2,000 m away or at its farthest"),
    ]


def planned_weather(survey: Survey, wind_limit: str) -> Facts:
    """In a plan, `[conditions]` holds what is expected."""
    conditions = survey.conditions
    facts = [
        Fact("Limits", f"Wind {wind_limit}, sea state {HIGHEST_SEA_STATE} or less, and no rain or snow"),
        Fact("Expected wind speed", conditions.wind_m_s, unit="m/s"),
        Fact("Expected sea state", conditions.sea_state),
        Fact("Expected wave height", conditions.wave_height_m, unit="m"),
    ]
    return Facts(facts, "Wind and sea")


def ring_low_margins(axes: Axes, lines: Sequence[Mapping[Band, float]]) -> None:
    """`lines` hold only the bands under the margin. Call it before `draw_spectrum`, which makes the legend."""
    points = [(band.number, level_db) for line in lines for band, level_db in line.items()]
    if points:
        look: dict[str, Any] = {"color": style.ALERT, "markerfacecolor": "none", "markersize": 8, "zorder": 3}
        axes.plot(*zip(*points, strict=True), "o", label=f"under {LEAST_MARGIN_DB} dB above background", **look)
