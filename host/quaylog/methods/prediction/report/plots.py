"""The plots of a prediction's report."""

import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from quaylog.methods.prediction.result_tables import path_label
from quaylog.methods.prediction.results import Prediction, RoomLevel
from quaylog.methods.prediction.spectra import A_WEIGHTING_DB, LABELS
from quaylog.report import plot_style as style
from quaylog.report.document import Picture
from quaylog.report.survey_blocks import PAGE_WIDTH_IN

_ROOMS_A_PLOT = 28
_PATHS_A_PLOT = 3
_RANGE_DB = 50
_LONGEST_LABEL = 32


def levels_pictures(prediction: Prediction) -> Iterator[Picture]:
    for first in range(0, len(prediction.rooms), _ROOMS_A_PLOT):
        yield _levels_picture(prediction.rooms[first : first + _ROOMS_A_PLOT], prediction)


def _levels_picture(rooms: Sequence[RoomLevel], prediction: Prediction) -> Picture:
    figure, [axes] = style.new_figure(panel_height_in=0.6 + 0.26 * len(rooms), width_in=PAGE_WIDTH_IN)
    others, measured = _beside(prediction, "comparison"), _beside(prediction, "survey")
    series: tuple[tuple[str, list[float | None], dict[str, Any]], ...] = (
        ("Limit", [room.limit_db for room in rooms], {"marker": "|", "color": style.ALERT, "ms": 14, "mew": 2}),
        (
            "Other design",
            [others.get(r.name, {}).get("LA") for r in rooms],
            {**style.SERIES[1], "mfc": "none", "ms": 9},
        ),
        ("Measured", [measured.get(r.name, {}).get("LAeq") for r in rooms], style.SERIES[3]),
        ("Predicted", [room.LA for room in rooms], style.SERIES[0]),
    )
    for label, levels_db, look in series:
        if any(level is not None for level in levels_db):
            [marks] = axes.plot(np.array(levels_db, dtype=float), range(len(rooms)), label=label, **look)
            marks.set_linestyle("none")
    axes.set_yticks(range(len(rooms)), [_short(room.name) for room in rooms])
    axes.set_ylim(len(rooms) - 0.5, -0.5)
    axes.set_xlabel("A-weighted level (dB re 20 µPa)")
    style.add_legend(axes)
    return Picture(figure, "The A-weighted level of each room.")


def room_picture(room: RoomLevel, prediction: Prediction) -> Picture:
    """A-weighted, so that the highest point is the octave to treat."""
    figure, [axes] = style.new_figure(panel_height_in=1.9, width_in=PAGE_WIDTH_IN)
    # Fixed margins keep the octaves of every room in line, and spare a large ship's report a layout for each.
    figure.set_layout_engine(None)
    figure.subplots_adjust(left=0.08, right=0.66, bottom=0.19, top=0.97)
    total_db, alone = room.octaves_db + A_WEIGHTING_DB, len(room.paths) == 1
    label = _short(path_label(room.paths[0]) if alone else "All paths")
    axes.plot(LABELS, total_db, label=label, linewidth=2.2, markersize=4, **style.SERIES[0])
    for path, look in zip(() if alone else room.paths[:_PATHS_A_PLOT], style.SERIES[1:], strict=False):
        label = _short(path_label(path))
        axes.plot(LABELS, path.octaves_db + A_WEIGHTING_DB, label=label, linewidth=1, markersize=3, **look)
    if octaves := _beside(prediction, "survey").get(room.name, {}).get("octaves"):
        measured_db = np.array(list(octaves.values())) + A_WEIGHTING_DB
        axes.plot(LABELS, measured_db, "x", label="Measured", color=style.ALERT)
    axes.set_ylim(bottom=max(axes.get_ylim()[0], total_db.max() - _RANGE_DB))
    axes.set(xlabel="Octave band (Hz)", ylabel="A-weighted level (dB)")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=style.FONT_PT - 1)
    paths = ", in total and from the loudest paths" * (not alone)
    return Picture(figure, f'The A-weighted octave-band levels for "{room.name}"{paths}.')


def _beside(prediction: Prediction, key: str) -> dict[str, dict[str, Any]]:
    return {room["name"]: room for room in prediction.further_results.get(key, {}).get("rooms", ())}


def _short(text: str) -> str:
    # Matplotlib leaves a label that starts with an underscore out of the legend.
    lines = textwrap.wrap(text, _LONGEST_LABEL, max_lines=2, placeholder=" …")
    return "\n".join(f" {style.plot_text(line)}" for line in lines)
