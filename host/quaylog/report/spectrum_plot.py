"""Band levels as bars, with stepped lines for what they are compared with."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from quaylog.acoustics.bands import Band
from quaylog.report import plot_style as style

BandLevels = Mapping[Band, float | None]

_BARS = ("#b4c9e1", "#f3cfa5", "#d1d5db", "#b5e0da")
_BAR_SHARE = 0.8
_MOST_NAMED_BANDS = 12
_SHORTEST_BAR_DB = 4


def draw_spectrum(axes: Axes, spectra: Mapping[str, BandLevels], reference_upa: float = 20, bars: int = 1) -> None:
    """The first `bars` spectra are bars, side by side. The others are stepped lines.

    Draw any marks first: the scale and the legend take in all that the axes hold.
    """
    bands = sorted({band for levels in spectra.values() for band in levels})
    numbers, named = np.array([band.number for band in bands]), list(spectra.items())
    for place, (name, levels) in enumerate(named[bars:], bars):
        look = style.SERIES[place % len(style.SERIES)]
        # The colours come round again after four, and then take other dashes.
        dashes = style.SERIES[(place + place // len(style.SERIES)) % len(style.SERIES)]["linestyle"]
        draw_steps(axes, levels, label=style.plot_text(name), color=look["color"], linestyle=dashes)
    heights = [_heights(levels, bands) for _, levels in named[:bars]]
    for each in heights:
        axes.update_datalim(np.column_stack([numbers, each]))
    bottom = _scale_levels(axes, _SHORTEST_BAR_DB if heights else 0)
    spacing = _spacing(bands)
    for place, ((name, _), each, colour) in enumerate(zip(named, heights, cycle(_BARS))):
        width = _BAR_SHARE * spacing / len(heights)
        shown = each > bottom
        middles = numbers[shown] + (place - (len(heights) - 1) / 2) * width
        axes.bar(middles, each[shown] - bottom, width, bottom, color=colour, label=style.plot_text(name))
    _label_bands(axes, bands, spacing)
    axes.set_ylabel(style.level_label(reference_upa))
    style.add_legend(axes)


def draw_steps(axes: Axes, levels: BandLevels, **look: Any) -> None:
    """A line that is level across each band, such as a limit or a background. `look` is Matplotlib's."""
    bands = sorted(levels)
    half = _spacing(bands) / 2
    edges = [band.number + side for band in bands for side in (-half, half)]
    axes.plot(edges, np.repeat(_heights(levels, bands), 2), **{"linewidth": 1.3, **look})


def _heights(levels: BandLevels, bands: list[Band]) -> Any:
    heights = np.array([levels.get(band) for band in bands], dtype=np.float64)
    return np.where(np.isfinite(heights), heights, np.nan)


def _spacing(bands: list[Band]) -> int:
    """Three for octaves."""
    return 3 if len(bands) > 1 and all(band.number % 3 == 0 for band in bands) else 1


def _scale_levels(axes: Axes, below_db: float) -> float:
    """Returns the bottom of the scale, on which the bars stand."""
    axes.autoscale_view()
    bottom, top = axes.get_ylim()
    lacking_db = max(style.LEAST_RANGE_DB - (top - bottom), 0)
    bottom = max(bottom - max(lacking_db / 2, below_db), top - style.DEEPEST_DB)
    axes.set_ylim(bottom, top + lacking_db / 2)
    return bottom


def _label_bands(axes: Axes, bands: list[Band], spacing: int) -> None:
    named = bands if len(bands) <= _MOST_NAMED_BANDS else [band for band in bands if band.number % 3 == 0]
    labels = [f"{band.nominal_hz / 1000:g}k" if band.nominal_hz >= 1000 else band.label for band in named]
    axes.set_xticks([band.number for band in named], labels)
    axes.set_xticks([band.number for band in bands], minor=True)
    if bands:
        axes.set_xlim(bands[0].number - 0.8 * spacing, bands[-1].number + 0.8 * spacing)
    axes.set_xlabel("Octave band (Hz)" if spacing == 3 else "Third-octave band (Hz)")
