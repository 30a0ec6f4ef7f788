"""Plots of a history: its levels by time, with periods shaded, and its spectrum."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from itertools import cycle, pairwise
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.dates import SECONDLY, AutoDateLocator, ConciseDateFormatter, num2date
from matplotlib.figure import Figure

from quaylog.history import Flag
from quaylog.history.overview import Overview
from quaylog.history.summary import Summary
from quaylog.report import plot_style as style
from quaylog.report.spectrum_plot import draw_spectrum

HATCHING: dict[str, Any] = {"fill": False, "hatch": "////", "edgecolor": style.MUTED, "lw": 0.6, "zorder": 0.4}
_NS_PER_DAY = 86_400e9
_ABOVE_PERIODS_DB = 6
_SHORT_PLOT = timedelta(days=2)
# The width of a letter of a label, as a share of the narrowest plot's.
_LETTER_SHARE = 0.011
_DOUBTFUL = Flag.UNDER_RANGE | Flag.GAP | Flag.DEAD_MICROPHONE | Flag.DAMAGED | Flag.NO_VALUE


@dataclass(frozen=True)
class Period:
    """A stretch to shade. One that is `excluded` is hatched instead."""

    label: str
    start: datetime
    end: datetime
    excluded: bool = False


def overview_figure(overview: Overview, summary: Summary, periods: Sequence[Period] = (), title: str = "") -> Figure:
    """The time history, above the spectrum if there are bands."""
    thirds, octaves = ({name: own for name, own in each.items() if own} for each in (summary.bands, summary.octaves))
    spectra = thirds or octaves
    figure, panels = style.new_figure(2 if spectra else 1)
    heading = style.plot_text(title or overview.facts.name) + (" (simulated sound)" if summary.simulated else "")
    figure.suptitle(heading, x=0.01, ha="left", fontsize=style.FONT_PT + 2, fontweight="bold")
    draw_history(panels[0], overview, periods)
    if spectra:
        draw_spectrum(panels[1], spectra, overview.facts.reference_upa)
    return figure


def draw_history(axes: Axes, overview: Overview, periods: Sequence[Period] = ()) -> None:
    upright = _crowded(overview.points(), periods)
    draw_levels(axes, overview, upright_labels=upright)
    _shade(axes, overview, periods, upright)
    _label_time(axes, overview)
    axes.margins(x=0.005)
    axes.set_ylabel(style.level_label(overview.facts.reference_upa))
    style.add_legend(axes)


def draw_levels(axes: Axes, overview: Overview, scale_to: Sequence[Period] = (), upright_labels: bool = False) -> None:
    """The curves and their flags. A loud sound outside `scale_to`, such as a calibrator's, runs off the top."""
    points = overview.points()
    label = f"{overview.quantity}, {overview.point_s:g} s"
    axes.plot(*_steps(overview, points, "level"), color=style.INK, linewidth=0.8, label=label)
    if points["LASmax"].notna().any():
        axes.plot(*_steps(overview, points, "LASmax"), color=style.ACCENT, linewidth=1.6, label="LASmax", zorder=1.9)
    _scale_levels(axes, points, scale_to, upright_labels)
    _mark_flags(axes, overview, points)


def time_position(overview: Overview, times_ns: Any) -> Any:
    """Seconds for a recording with no clock; else days since 1970, which are Matplotlib's dates."""
    return np.asarray(times_ns) / (1e9 if overview.facts.clock == "relative" else _NS_PER_DAY)


def _steps(overview: Overview, points: pd.DataFrame, column: str) -> tuple[Any, Any]:
    """A level for the length of each point, with NaN to lift the pen at a gap."""
    edges_ns = points[["start_ns", "end_ns"]].to_numpy()
    gaps = np.flatnonzero(edges_ns[1:, 0] - edges_ns[:-1, 1] > overview.facts.step_s * 5e8)
    times, levels = time_position(overview, edges_ns.ravel()), np.repeat(points[column].to_numpy(np.float64), 2)
    return np.insert(times, 2 * gaps + 2, np.nan), np.insert(levels, 2 * gaps + 2, np.nan)


def _edges_ns(period: Period) -> tuple[int, int]:
    return pd.Timestamp(period.start).value, pd.Timestamp(period.end).value


def _crowded(points: pd.DataFrame, periods: Sequence[Period]) -> bool:
    """Whether the labels would run into each other if they lay flat."""
    letter_ns = _LETTER_SHARE * (points["end_ns"].max() - points["start_ns"].min())
    labels = sorted((sum(_edges_ns(each)) / 2, len(each.label) + 1) for each in periods if not each.excluded)
    return any(later - earlier < letter_ns * (one + other) / 2 for (earlier, one), (later, other) in pairwise(labels))


def _scale_levels(axes: Axes, points: pd.DataFrame, periods: Sequence[Period], upright_labels: bool) -> None:
    """Digital silence is left below the frame, and there is room above for labels and flags."""
    levels = points[["level", "LASmax"]]
    if math.isnan(top := levels.max().max()):
        return
    inside = np.zeros(len(points), dtype=bool)
    for start_ns, end_ns in map(_edges_ns, periods):
        inside |= ((points["end_ns"] > start_ns) & (points["start_ns"] < end_ns)).to_numpy()
    top = np.fmin(top, levels[inside].max().max() + _ABOVE_PERIODS_DB)
    bottom = max(levels.min().min(), top - style.DEEPEST_DB)
    spread = max(top - bottom, style.LEAST_RANGE_DB)
    middle = (top + bottom) / 2
    axes.set_ylim(middle - 0.56 * spread, middle + (0.9 if upright_labels else 0.68) * spread)


def _mark_flags(axes: Axes, overview: Overview, points: pd.DataFrame) -> None:
    for flags, height, marker, colour in ((Flag.OVERLOAD, 0.9, "v", style.ALERT), (_DOUBTFUL, 0.02, "x", style.MUTED)):
        bits = points["flags"].to_numpy() & flags.value
        if bits.any():
            times = time_position(overview, points["start_ns"][bits != 0])
            label = ", ".join(Flag(int(np.bitwise_or.reduce(bits))).names).replace("_", " ")
            look: dict[str, Any] = {"color": colour, "markersize": 4, "transform": axes.get_xaxis_transform()}
            axes.plot(times, np.full(len(times), height), marker, label=label, **look)


def _shade(axes: Axes, overview: Overview, periods: Sequence[Period], upright: bool) -> None:
    for period, shade in zip(periods, cycle(style.SHADES)):
        start, end = time_position(overview, _edges_ns(period))
        if period.excluded:
            axes.axvspan(start, end, ymax=0.88, **HATCHING)
        else:
            axes.axvspan(start, end, color=shade, linewidth=0, zorder=0)
        axes.text(
            (start + end) / 2,
            0.06 if period.excluded else 0.98,
            style.plot_text(period.label),
            transform=axes.get_xaxis_transform(),
            ha="center",
            va="bottom" if period.excluded else "top",
            rotation=90 if upright else 0,
            fontsize=style.FONT_PT - 1,
            bbox={"facecolor": "white", "edgecolor": "none", "pad": 1} if period.excluded else None,
        )


def _label_time(axes: Axes, overview: Overview) -> None:
    if overview.facts.clock == "relative":
        axes.set_xlabel("Time from the start (s)")
        return
    zone = overview.start.tz
    # Matplotlib finds no ticks in the hour that repeats when summer time ends, so a short plot keeps one offset.
    first, last = (num2date(edge, zone) for edge in axes.get_xlim())  # type: ignore[no-untyped-call]
    if last - first < _SHORT_PLOT and (first.utcoffset() != last.utcoffset() or first.fold or last.fold):
        zone = timezone(overview.start.utcoffset())
    locator = AutoDateLocator(tz=zone, minticks=4, maxticks={SECONDLY: 9})  # type: ignore[no-untyped-call]
    days = ["", "%Y", "%Y-%m", "%Y-%m-%d", "%Y-%m-%d", "%Y-%m-%d"]
    ticks = ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S.%f"]
    zeros = ["", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M:%S.%f"]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(ConciseDateFormatter(locator, zone, ticks, days, zeros))  # type: ignore[no-untyped-call]
    axes.set_xlabel(f"Time ({zone})" if overview.facts.clock == "zoned" else "Time (the meter's clock)")
