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

# Each spectrum in full takes a page. Of more than the first number, only the second are given so.
_MOST_IN_FULL, _LOUDEST = 6, 2


def spectrum_blocks(periods: Sequence[dict[str, Any]], tables: Sequence[Table]) -> Iterator[Block]:
    """`periods` are those of the results that have a spectrum, and `tables` are their tables."""
    spectra = list(zip(periods, tables, strict=True))
    many = len(spectra) > _MOST_IN_FULL
    loudest = sorted(spectra, key=lambda each: -each[0].get("LASmax", each[0]["LAeq"]))[:_LOUDEST]
    if many:
        yield Paragraph("The two loudest readings are shown in full. The band levels of all readings follow them.")
    for period, table in loudest if many else spectra:
        yield _picture(period["name"], period["spectrum"])
        yield table
    if many:
        yield from _rows_of_bands(spectra)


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
        yield Table(title, ("Band (Hz)", *bands), _merged(rows), note * (quantity != "Background"))


def _merged(rows: Sequence[list[Cell]]) -> list[list[Cell]]:
    """Neighbours with the same levels, such as the points that share a background, share a row."""
    runs = [list(run) for _, run in groupby(rows, key=lambda row: row[1:])]
    return [[f"{run[0][0]}" + f" to {str(run[-1][0]).lower()}" * (len(run) > 1), *run[0][1:]] for run in runs]


def _picture(name: str, spectrum: dict[str, Any]) -> Picture:
    curve = spectrum["weighting"]
    keys = {f"L{curve}S at LASmax": f"L{curve}S", f"L{curve}eq": f"L{curve}eq", "Background": f"L{curve}eq_background"}
    levels = {
        label: {Band.nearest(float(band)): level for band, level in spectrum[key].items()}
        for label, key in keys.items()
        if spectrum.get(key)
    }
    figure, [axes] = style.new_figure(1, 2.2, PAGE_WIDTH_IN)
    if low := [Band.nearest(float(band)).number for band in spectrum["low_margin_bands"]]:
        look: dict[str, Any] = {"color": style.ALERT, "markersize": 5, "transform": axes.get_xaxis_transform()}
        axes.plot(low, [0.03] * len(low), "*", label=f"under {ACCEPTANCE_MARGIN_DB} dB above background", **look)
    draw_spectrum(axes, levels, bars=len(levels.keys() - {"Background"}))
    return Picture(figure, f"{name}: the spectrum at the microphone, with no corrections.")
