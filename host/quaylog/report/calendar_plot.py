"""Levels as calendars: Lden on the days of each month, or the level of each hour of each date."""

import calendar
import math
from collections.abc import Sequence
from datetime import date, timedelta

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from quaylog.acoustics.decibels import to_energy, to_level
from quaylog.history.hours import EQUIVALENT
from quaylog.history.periods import FULL_COVERAGE, PeriodLevels
from quaylog.report.plot_style import FONT_PT, INK, MUTED, SHADES

_COLOURS = colormaps["YlOrBr"].with_extremes(bad=SHADES[1])
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_MOST_DATE_LABELS = 12


def days_figure(days: Sequence[PeriodLevels], width_in: float = 9.0, simulated: bool = False) -> Figure:
    name = _quantity(days, EQUIVALENT).replace("LAeq", "Lden")
    by_date = {day.start.date(): day for day in days}
    months = list(dict.fromkeys((day.year, day.month) for day in by_date))
    across = min(len(months), 2 if len(months) <= 4 else 3)
    down = math.ceil(len(months) / across)
    weeks = max(len(calendar.Calendar().monthdayscalendar(*month)) for month in months)
    figure = Figure(figsize=(width_in, down * (0.5 + weeks * width_in / 24) + 0.4), dpi=150, layout="constrained")
    panels = list(figure.subplots(down, across, squeeze=False).ravel())
    scale = _scale([day.levels[name] for day in days if day.has_enough_data])
    for axes in panels:
        axes.set_axis_off()
    for axes, (year, month) in zip(panels, months, strict=False):
        axes.set(xlim=(0, 7), ylim=(weeks, -0.5))
        axes.set_title(f"{_MONTHS[month - 1]} {year}", fontsize=FONT_PT + 1, color=INK)
        for column, weekday in enumerate(("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")):
            axes.text(column + 0.5, -0.2, weekday, ha="center", va="center", fontsize=FONT_PT - 2, color=MUTED)
        for row, week in enumerate(calendar.Calendar().monthdayscalendar(year, month)):
            for column, number in enumerate(week):
                if number:
                    _draw_day(axes, (column, row), number, by_date.get(date(year, month, number)), name, scale)
    key = "Days begin at 07:00. Grey: too little data. * Over 10 % of the day, evening or night is missing."
    _finish(figure, panels, scale, f"{name}, dB", key, simulated)
    return figure


def _draw_day(
    axes: Axes, corner: tuple[int, int], number: int, day: PeriodLevels | None, name: str, scale: Normalize
) -> None:
    level_db = day.levels[name] if day and day.has_enough_data else None
    fill = "white" if day is None else SHADES[1] if level_db is None else _COLOURS(scale(level_db))
    ink = "white" if level_db is not None and scale(level_db) > 0.62 else "black"
    axes.add_patch(Rectangle(corner, 1, 1, facecolor=fill, edgecolor="#d1d5db", linewidth=0.6, clip_on=False))
    x, y = corner
    axes.text(x + 0.06, y + 0.08, str(number), va="top", fontsize=FONT_PT - 3, color=ink if day else MUTED)
    if day:
        text = "-" if level_db is None else f"{level_db:.1f}" + "*" * (day.lowest_coverage < FULL_COVERAGE)
        axes.text(x + 0.5, y + 0.64, text, ha="center", va="center", fontsize=FONT_PT - 1, color=ink)


def hours_figure(hours: Sequence[PeriodLevels], width_in: float = 9.0, simulated: bool = False) -> Figure:
    """The hour that is repeated when summer time ends shows the energy mean of its two rounds."""
    name = _quantity(hours, EQUIVALENT)
    dates = list(dict.fromkeys(hour.start.date() for hour in hours))
    columns = {day: place for place, day in enumerate(dates)}
    exposures, coverages = np.zeros((2, 24, len(dates)))
    for hour in hours:
        if hour.has_enough_data and (level_db := hour.levels[name]) is not None:
            cell = hour.start.hour, columns[hour.start.date()]
            exposures[cell] += hour.coverage * to_energy(level_db)
            coverages[cell] += hour.coverage
    levels_db = to_level(exposures / np.where(coverages > 0, coverages, np.nan))
    scale = _scale(levels_db[coverages > 0].tolist())
    figure = Figure(figsize=(width_in, 1.6 + width_in / 4), dpi=150, layout="constrained")
    axes = figure.subplots()
    axes.imshow(levels_db, _COLOURS, scale, aspect="auto", interpolation="none", extent=(0, len(dates), 24, 0))
    edges_h = [0, 7, 12, 19, 23]
    axes.set_yticks(edges_h, [f"{hour:02}:00" for hour in edges_h])
    axes.hlines([7, 19, 23], 0, len(dates), color=INK, linewidth=0.6, linestyle="--")
    every = math.ceil(len(dates) / _MOST_DATE_LABELS)
    with_years = dates[-1] - dates[0] > timedelta(days=300)
    labels = [
        f"{day.day} {_MONTHS[day.month - 1]}" + f"\n{day.year}" * (with_years or day == dates[0]) for day in dates
    ]
    axes.set_xticks(np.arange(0, len(dates), every) + 0.5, labels[::every])
    axes.tick_params(labelsize=FONT_PT - 1)
    _finish(figure, [axes], scale, f"{name}, dB", "Grey: less than half of the hour was measured.", simulated)
    return figure


def _quantity(periods: Sequence[PeriodLevels], names: Sequence[str]) -> str:
    return next((name for name in names if any(each.levels[name] is not None for each in periods)), names[0])


def _scale(levels_db: Sequence[float | None]) -> Normalize:
    """At least 10 dB wide, so that small differences do not look large."""
    known = [level_db for level_db in levels_db if level_db is not None] or [50.0]
    lowest_db = 5 * math.floor(min(known) / 5)
    return Normalize(lowest_db, max(5 * math.ceil(max(known) / 5), lowest_db + 10))


def _finish(figure: Figure, panels: Sequence[Axes], scale: Normalize, label: str, key: str, simulated: bool) -> None:
    bar = figure.colorbar(ScalarMappable(scale, _COLOURS), ax=list(panels), fraction=0.04, pad=0.02, aspect=30)
    bar.set_label(label, fontsize=FONT_PT)
    bar.ax.tick_params(labelsize=FONT_PT - 1)
    figure.supxlabel("Simulated sound. " * simulated + key, fontsize=FONT_PT - 1, color=MUTED)
