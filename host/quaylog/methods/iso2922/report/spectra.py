"""The spectra of the passes or points (4.4)."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from quaylog.acoustics.bands import Band
from quaylog.methods.iso2922.corrections import ACCEPTANCE_MARGIN_DB
from quaylog.report import plot_style as style
from quaylog.report.document import Block, Paragraph, Picture
from quaylog.report.spectrum_plot import draw_spectrum
from quaylog.report.survey_blocks import PAGE_WIDTH_IN
from quaylog.survey.assessment import Cell, Table

_MOST_PLOTS = 6
# A table of its own takes half a page.
_MOST_TABLES = 2


def spectrum_blocks(periods: Sequence[dict[str, Any]], tables: Sequence[Table]) -> Iterator[Block]:
    """`periods` are those of the results that have a spectrum, and `tables` are their tables."""
    loudest = sorted(periods, key=lambda each: -each.get("LASmax", each["LAeq"]))[:_MOST_PLOTS]
    if len(periods) > _MOST_PLOTS:
        yield Paragraph(f"The {_MOST_PLOTS} loudest readings are plotted. The tables give the bands of every reading.")
    yield from (_picture(each["name"], each["spectrum"]) for each in periods if each in loudest)
    yield from tables if len(tables) <= _MOST_TABLES else _rows_of_bands(list(zip(periods, tables, strict=True)))


def _rows_of_bands(spectra: Sequence[tuple[dict[str, Any], Table]]) -> Iterator[Table]:
    """A table for each quantity, with a row for each period."""
    groups: dict[tuple[str, tuple[str, ...]], list[list[Cell]]] = {}
    for period, table in spectra:
        bands, *columns = zip(*table.rows, strict=True)
        for quantity, cells in zip(table.columns[1:], columns, strict=True):
            if quantity != "Margin":
                groups.setdefault((quantity, bands), []).append([period["name"].partition(" (")[0], *cells])
    note = next((table.note for _, table in spectra if table.note), "")
    for (quantity, bands), rows in groups.items():
        title = f"{quantity} in each band, at the microphone (dB)"
        yield Table(title, ("Band (Hz)", *bands), merged_rows(rows), note * (quantity != "Background"))


def merged_rows(rows: Sequence[Sequence[Cell]]) -> list[list[Cell]]:
    """Neighbouring periods with the same cells, such as the points that share a background, share a row."""
    merged: list[list[Cell]] = []
    for cells, run in groupby(rows, key=lambda row: row[1:]):
        first, *others = (str(row[0]) for row in run)
        names = [first.partition(" (")[0], *(name.partition(" (")[0].lower() for name in others[-1:])]
        merged.append([(" to " if len(others) > 1 else " and ").join(names) if others else first, *cells])
    return merged


def _picture(name: str, spectrum: dict[str, Any]) -> Picture:
    curve = spectrum["weighting"]
    keys = {f"L{curve}S at LASmax": f"L{curve}S", f"L{curve}eq": f"L{curve}eq", "Background": f"L{curve}eq_background"}
    levels = {
        label: {Band.nearest(float(band)): level for band, level in spectrum[key].items()}
        for label, key in keys.items()
        if spectrum.get(key)
    }
    figure, [axes] = style.new_figure(1, 2.0, PAGE_WIDTH_IN)
    if low := [Band.nearest(float(band)).number for band in spectrum["low_margin_bands"]]:
        look: dict[str, Any] = {"color": style.ALERT, "markersize": 5, "transform": axes.get_xaxis_transform()}
        axes.plot(low, [0.03] * len(low), "*", label=f"under {ACCEPTANCE_MARGIN_DB} dB above background", **look)
    draw_spectrum(axes, levels, bars=len(levels.keys() - {"Background"}))
    return Picture(figure, f"{name}: the spectrum at the microphone, with no corrections.")
