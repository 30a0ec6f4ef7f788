"""One pass of a campaign: its level in time, and its track round the microphone."""

from typing import TYPE_CHECKING, Any

import numpy as np

from quaylog.review.views import charts
from quaylog.review.views.widgets import text
from quaylog.traffic import Pass, Track

if TYPE_CHECKING:
    from quaylog.methods.sound_power.campaign import ObservedPass

Result = dict[str, Any]

_REACH = 3
"""How far the plan reaches to each side, in closest distances."""


def history_chart(result: Result, observed: "ObservedPass", step_s: float) -> None:
    if (window := observed.pass_window) is None:
        text("The log has no usable levels for this pass.", "absence")
        return
    time_s, (logged_db, used_db) = observed.known_pass.time_s, window.shown_db
    middles_s = (window.shown_from_s - time_s + (np.arange(len(used_db)) + 0.5) * step_s).round(1).tolist()
    edges_s = [round(edge_s - time_s, 1) for edge_s in (window.start_s, window.end_s)]
    shade = {"silent": True, "itemStyle": {"color": "#4cc9f018"}, "data": [[{"xAxis": each} for each in edges_s]]}
    removed_db = np.where(abs(logged_db - used_db) > 0.01, logged_db, np.nan)
    series = [
        charts.line("LAeq", list(zip(middles_s, charts.levels(used_db), strict=True)), charts.LEVEL, markArea=shade),
        charts.line("L'Amax", [[each, round(result["LAmax"], 1)] for each in edges_s], charts.MAXIMUM),
    ]
    if (residual_db := result["LAeq_background"]) is not None:
        ends = [[each, round(residual_db, 1)] for each in (middles_s[0], middles_s[-1])]
        series.append(charts.line("Residual noise", ends, charts.MUTED, dashed=True))
    if removed := [point for point in zip(middles_s, charts.levels(removed_db), strict=True) if point[1] is not None]:
        series.append({"type": "scatter", "name": "Removed", "data": removed, "color": charts.ALERT, "symbolSize": 5})
    across = charts.axis("Time from the closest point (s)", min=round(middles_s[0]), max=round(middles_s[-1]))
    across["axisLabel"] |= {"showMinLabel": False, "showMaxLabel": False}
    charts.chart({"xAxis": across, "yAxis": charts.axis("dB", nameGap=30), "series": series})


def track_chart(result: Result, observed: "ObservedPass", found: Pass | None, offset_s: float) -> None:
    """A pass that is not in AIS is drawn as it was stated: a straight line at its distance."""
    reach_m = 50 * int(np.ceil(_REACH * result["distance_m"] / 50))
    window = observed.pass_window
    span_s = (
        (window.start_s - offset_s, window.end_s - offset_s)
        if window
        else (found.time.timestamp(),) * 2
        if found
        else None
    )
    if found and span_s:
        series = [each for track in found.neighbours for each in _track("Other vessels", track, span_s, charts.MAXIMUM)]
        series += _track("This vessel", found.track, span_s, charts.LEVEL)
        names = "East (m)", "North (m)"
    else:
        series = [
            charts.line("As stated", [[x, result["distance_m"]] for x in (-reach_m, reach_m)], charts.LEVEL, True)
        ]
        names = "Along the course (m)", "From the microphone (m)"
    series.append(
        {"type": "scatter", "name": "Microphone", "data": [[0, 0]], "color": charts.INK, "symbol": "triangle"}
    )
    across, up = (charts.axis(name, min=-reach_m, max=reach_m, interval=reach_m / 2) for name in names)
    # Equal sides keep the angles true.
    grid = {"left": 54, "top": 28, "width": 200, "height": 200, "outerBoundsMode": "none"}
    options = {
        "xAxis": across,
        "yAxis": up | {"nameGap": 38},
        "series": series,
        "grid": grid,
        "tooltip": {"show": False},
    }
    charts.chart(options, "plan")


def _track(name: str, track: Track, span_s: tuple[float, float], colour: str) -> list[charts.Options]:
    """All of it thinly, and thickly where it was during the window, with a dot where the window ends."""
    whole = np.column_stack([track.east_m, track.north_m]).round(1).tolist()
    times_s = np.linspace(*span_s, 12)
    times_s = times_s[(times_s >= track.times_s[0]) & (times_s <= track.times_s[-1])]
    during = np.column_stack([np.interp(times_s, track.times_s, each) for each in (track.east_m, track.north_m)])
    return [
        charts.line(name, whole, colour, lineStyle={"width": 1, "opacity": 0.45}),
        charts.line(name, during.round(1).tolist(), colour, lineStyle={"width": 4}),
        {"type": "scatter", "name": name, "data": during[-1:].round(1).tolist(), "color": colour, "symbolSize": 9},
    ]
