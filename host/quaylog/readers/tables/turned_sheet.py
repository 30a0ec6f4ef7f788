"""A table that lies on its side: its headings down the first column, and a record in each further column."""

import re
from collections.abc import Iterator
from pathlib import Path

from quaylog.readers.options import ReadOptions
from quaylog.readers.tables import limits
from quaylog.readers.tables.grid import Grid
from quaylog.readers.tables.header_search import grids_of
from quaylog.readers.tables.made_grid import made_sheet
from quaylog.readers.tables.sheet import Sheet

_OVER_BANDS = re.compile(r"(?:.*\b)?(?:freq\w*|bands?)\b.*|f?\W*hz\W*", re.IGNORECASE)
_FREQUENCY = re.compile(r"\d[\d.,]* ?k? ?(?:hz)?", re.IGNORECASE)
_WEIGHTED = re.compile(r"\bdb\W{0,2}([ac])\b|\bl([ac])eq|\b([ac])-weighted", re.IGNORECASE)


def turned_sheets(path: Path, options: ReadOptions) -> Iterator[Sheet]:
    """Each sheet turned upright, if it is short enough to be held whole. Errors name a record by its column."""
    widest: dict[str | None, Grid] = {}
    for grid in grids_of(path, options):
        if _filled_rows(grid) > (_filled_rows(widest[grid.name]) if grid.name in widest else 0):
            widest[grid.name] = grid
    return (_turned(grid) for grid in widest.values() if len(grid.top) < limits.ROWS_ABOVE_HEADER)


def _filled_rows(grid: Grid) -> int:
    """Decimal commas split fewer rows than the true separator does, which splits those of text too."""
    return sum(any(row[1:]) for row in grid.top)


def _turned(grid: Grid) -> Sheet:
    rows = [row for row in grid.top if any(row[1:])]
    width = max(len(row) for row in rows)
    labels, *columns = ([*each] for each in zip(*(row + [""] * (width - len(row)) for row in rows), strict=True))
    skipped = 1
    while not any(labels):
        labels, *columns = columns
        skipped += 1
    over = next((at for at, label in enumerate(labels) if _OVER_BANDS.fullmatch(label[:80])), None)
    if over is not None:
        cells = [each[over] for each in columns if any(each)]
        weightings = {_weighting(cell) or _weighting(labels[over]) for cell in cells}
        # Bands whose columns differ in their weighting are left unread.
        weighting = weightings.pop() if len(weightings) == 1 else None
        labels = [_band_heading(label, weighting) for label in labels]
        labels[over] = "Name" if len(set(cells)) == len(cells) and "name" not in map(str.lower, labels) else ""
    elif not labels[0]:
        labels[0] = "Name"
    records = [[""] * len(labels)] * skipped + columns
    return made_sheet(grid.path, grid.form, labels, records, row_word="column", worksheet=grid.name)


def _weighting(text: str) -> str:
    found = _WEIGHTED.search(text)
    return found[found.lastindex or 0].upper() if found else ""


def _band_heading(label: str, weighting: str | None) -> str:
    if weighting == "" or not _FREQUENCY.fullmatch(label):
        return label
    return f"L{weighting}eq {label}" if weighting else "bands of mixed weighting"
