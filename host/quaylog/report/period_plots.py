"""A plot of its own for each pass, run, point or background. Several share a figure, and a scale where they can."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta, timezone
from textwrap import shorten
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from quaylog.history.overview import Overview
from quaylog.report import plot_style as style
from quaylog.report.history_plot import HATCHING, Period, draw_levels, time_position
from quaylog.survey.measurement import Measurement

# Up to so many periods: the columns, the height of a row in inches, and the rows of one figure.
_GRIDS = ((1, 1, 2.0, 1), (6, 2, 1.9, 3), (math.inf, 3, 1.35, 3))
# In inches: beside a panel, above it for its title, under it for its times, and above the figure for the legend.
_LEFT_IN, _BETWEEN_IN, _TITLE_IN, _TIMES_IN, _LEGEND_IN, _AXIS_LABEL_IN = 0.6, 0.4, 0.24, 0.26, 0.24, 0.18
_TIME_LABEL_IN = 0.6
_LETTER_IN = 0.068
_TICK_STEPS_S = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21_600, 43_200, 86_400)
# One scale for all would flatten the plots if it had to be wider than this.
_WIDEST_SHARED_DB = 55
_LONGEST_MARGIN = timedelta(seconds=30)
_SMALL_PT = style.FONT_PT - 1


def period_figures(
    periods: Sequence[Measurement], closest: Mapping[str, datetime], width_in: float, derived: bool
) -> list[tuple[Figure, list[Measurement]]]:
    """Each figure with the periods that it shows. The other arguments are those of `time_histories`."""
    _, columns, row_in, rows = next(grid for grid in _GRIDS if len(periods) <= grid[0])
    groups: list[list[Measurement]] = []
    for each in periods:
        if not groups or len(groups[-1]) == columns * rows or _time_label(groups[-1][0]) != _time_label(each):
            groups.append([])
        groups[-1].append(each)
    dated = len({each.log.stamp(each.start)[:10] for each in periods}) > 1
    figures = [_empty_grid(len(group), columns, row_in, width_in) for group in groups]
    for figure, group in zip(figures, groups, strict=True):
        for axes, each in zip(figure.axes, group, strict=True):
            _draw_period(axes, each, closest.get(each.label), dated, derived)
        _label_grid(figure, group[0], columns)
    _share_scale([axes for figure in figures for axes in figure.axes])
    return list(zip(figures, groups, strict=True))


def _empty_grid(count: int, columns: int, row_in: float, width_in: float) -> Figure:
    """It is laid out by hand, since a constrained layout of sixty panels takes many seconds."""
    height_in = math.ceil(count / columns) * row_in + _LEGEND_IN + _AXIS_LABEL_IN
    figure = Figure(figsize=(width_in, height_in), dpi=150)
    pitch_in = (width_in - _LEFT_IN + _BETWEEN_IN - 0.25) / columns
    for place in range(count):
        row, column = divmod(place, columns)
        left_in, bottom_in = _LEFT_IN + column * pitch_in, height_in - _LEGEND_IN - (row + 1) * row_in + _TIMES_IN
        size = (pitch_in - _BETWEEN_IN) / width_in, (row_in - _TITLE_IN - _TIMES_IN) / height_in
        style.style_axes(figure.add_axes((left_in / width_in, bottom_in / height_in, *size)))
    return figure


def _draw_period(axes: Axes, period: Measurement, closest: datetime | None, dated: bool, derived: bool) -> None:
    margin = max(min((period.end - period.start) / 4, _LONGEST_MARGIN), period.log.step)
    first, last = period.start - margin, period.end + margin
    log = period.log.between(first, last)
    if "LASmax" in log.derived and not derived:
        log = replace(log, table=log.table.drop(columns="LASmax"))
    overview = Overview(log)
    draw_levels(axes, overview, [Period("", period.start, period.end)])

    def at(time: datetime) -> float:
        return float(time_position(overview, pd.Timestamp(time).value))

    axes.axvspan(at(period.start), at(period.end), color=style.SHADES[0], lw=0, zorder=0, label="measurement period")
    for each in period.own_exclusions:
        axes.axvspan(at(each.start), at(each.end), label="excluded", **HATCHING)
    if closest:
        axes.axvline(at(closest), color=style.MUTED, linestyle="--", linewidth=0.9, label="closest point")
    if "LASmax" in log.table and (row := period.loudest_row("LASmax")) is not None:
        _mark_maximum(axes, at(period.whole.table.index[row] + log.step / 2), period.maximum("LASmax"))
    axes.set_xlim(at(first), at(last))
    width_in = axes.bbox.width / axes.figure.dpi
    times, labels = _ticks(period, first, last, width_in)
    axes.set_xticks([at(time) for time in times], labels)
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    title = _title(period, dated, int(width_in / _LETTER_IN))
    axes.set_title(style.plot_text(title), loc="left", fontsize=_SMALL_PT, fontweight="bold", pad=3, y=1)


def _title(period: Measurement, dated: bool, letters: int) -> str:
    day = f", {period.log.stamp(period.start)[:10]}" * dated
    return shorten(period.label, max(letters - len(day), 14), placeholder=" …") + day


def _mark_maximum(axes: Axes, position: float, level_db: float) -> None:
    look: dict[str, Any] = {"color": style.INK, "markerfacecolor": "white", "markersize": 4.5, "zorder": 3}
    axes.plot(position, level_db, "o", label="maximum", **look)
    text: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "fontsize": _SMALL_PT - 0.5}
    axes.annotate(f"{level_db:.1f}", (position, level_db), (0, 4), **text)
    bottom, top = axes.get_ylim()
    axes.set_ylim(bottom, max(top, level_db + 0.24 * (level_db - bottom)))


def _ticks(period: Measurement, first: datetime, last: datetime, width_in: float) -> tuple[list[datetime], list[str]]:
    """At round times of the clock. The plot keeps the offset of its start, even if summer time ends within it."""
    start = first.astimezone(_zone(period))
    least_s = (last - first).total_seconds() * _TIME_LABEL_IN / width_in
    step = timedelta(seconds=next((each for each in _TICK_STEPS_S if each >= least_s), least_s))
    midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
    # A time at the very edge would run into that of the next panel.
    edge = (last - first) * 0.1 / width_in
    counts = range(math.ceil((first + edge - midnight) / step), math.floor((last - edge - midnight) / step) + 1)
    times = [midnight + count * step for count in counts]
    return times, [time.strftime("%H:%M:%S" if step.total_seconds() < 60 else "%H:%M") for time in times]


def _zone(period: Measurement) -> timezone:
    return timezone(period.start.astimezone(period.log.start.tzinfo).utcoffset() or timedelta())


def _time_label(period: Measurement) -> str:
    unzoned = "Time from the start" if period.log.clock == "relative" else "Time (the meter's clock)"
    return f"Time ({_zone(period)})" if period.log.clock == "zoned" else unzoned


def _label_grid(figure: Figure, first: Measurement, columns: int) -> None:
    for axes in figure.axes[-columns:]:
        axes.set_xlabel(_time_label(first), fontsize=_SMALL_PT, labelpad=2)
    figure.supylabel(style.level_label(first.log.reference_upa), fontsize=style.FONT_PT, x=0.005)
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    spacing: dict[str, Any] = {"columnspacing": 1.2, "handlelength": 1.5, "handletextpad": 0.5, "borderaxespad": 0}
    style.fitted_legend(
        figure, 0.96 * figure.bbox.width, entries, loc="upper right", bbox_to_anchor=(0.98, 1), **spacing
    )


def _share_scale(panels: Sequence[Axes]) -> None:
    bottoms, tops = zip(*(axes.get_ylim() for axes in panels), strict=True) if panels else ((0,), (0,))
    if max(tops) - min(bottoms) <= _WIDEST_SHARED_DB:
        for axes in panels:
            axes.set_ylim(min(bottoms), max(tops))
