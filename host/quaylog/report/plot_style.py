"""One look for every plot. Series differ in weight, dash and marker as well as colour, so they can be told in grey.

Nothing here touches pyplot or Matplotlib's global settings, so a notebook's own plots are left as they were.
"""

import math
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from textwrap import fill
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.container import BarContainer
from matplotlib.figure import Figure

from quaylog.errors import InputError
from quaylog.output import check_target, whole_file
from quaylog.safe_text import printable

INK = "#12355b"
ACCENT = "#d9822b"
ALERT = "#b3202c"
MUTED = "#6b7280"
SHADES = ("#dce6f1", "#ececec")
FONT_PT = 9
# A scale of levels covers at least the first, and at most the second.
LEAST_RANGE_DB = 20
DEEPEST_DB = 100

SERIES: tuple[dict[str, Any], ...] = (
    {"color": INK, "linestyle": "-", "marker": "o"},
    {"color": ACCENT, "linestyle": "--", "marker": "s"},
    {"color": MUTED, "linestyle": ":", "marker": "^"},
    {"color": "#2a9d8f", "linestyle": "-.", "marker": "D"},
)

_LONGEST_LEGEND_LINE = 70
_FORMATS = (".png", ".svg", ".pdf")


def new_figure(panels: int = 1, panel_height_in: float = 3.0, width_in: float = 9.0) -> tuple[Figure, list[Axes]]:
    """A figure with its panels one above another."""
    figure = Figure(figsize=(width_in, panels * panel_height_in + 0.4), dpi=150, layout="constrained")
    column = list(figure.subplots(panels, 1, squeeze=False)[:, 0])
    for axes in column:
        style_axes(axes)
    return figure, column


def style_axes(axes: Axes) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#d1d5db", linewidth=0.5)
    axes.set_axisbelow(True)
    axes.tick_params(labelsize=FONT_PT - 1)
    for label in (axes.xaxis.label, axes.yaxis.label, axes.xaxis.get_offset_text()):
        label.set_fontsize(FONT_PT)


def level_label(reference_upa: float) -> str:
    return f"Level (dB re {reference_upa:g} µPa)"


def plot_text(text: str) -> str:
    """Users' text as Matplotlib should show it: never as mathematics, and without control characters."""
    return printable(text, " ").replace("$", r"\$")


def add_legend(axes: Axes) -> None:
    """Above the panel, where it can hide no data."""
    handles, labels = axes.get_legend_handles_labels()
    bars_first = sorted(zip(labels, handles, strict=True), key=lambda entry: not isinstance(entry[1], BarContainer))
    entries = dict(bars_first)
    fitted_legend(axes, axes.bbox.width, entries, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)


def fitted_legend(owner: Axes | Figure, width_px: float, entries: Mapping[str, Artist], **look: Any) -> None:
    """In as many rows as it needs to be no wider than `width_px`. `entries` are by their labels."""
    labels = [fill(label, _LONGEST_LEGEND_LINE) for label in entries]
    for columns in sorted({math.ceil(len(labels) / rows) for rows in range(1, len(labels) + 1)}, reverse=True):
        legend = owner.legend(entries.values(), labels, ncols=columns, frameon=False, fontsize=FONT_PT - 1, **look)
        with warnings.catch_warnings():
            # Only its width is wanted here. Whoever writes the file reports the letters that have no font.
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            if columns == 1 or legend.get_window_extent().width <= width_px:
                return
        legend.remove()


def check_plot_target(target: Path, inputs: Iterable[Path] = ()) -> None:
    if target.suffix.lower() not in _FORMATS:
        raise InputError(f"{target}: a plot cannot be written in this format. End its name in .png, .svg or .pdf.")
    check_target(target, inputs)


def save_figure(figure: Figure, target: Path, inputs: Iterable[Path] = ()) -> None:
    check_plot_target(target)
    with whole_file(target, inputs) as scratch:
        figure.savefig(scratch)
