"""A grid that a reader has put together, from a file that is not laid out as a table."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa

from quaylog.readers.tables import limits
from quaylog.readers.tables.grid import Block, Progress
from quaylog.readers.tables.headings import Heading
from quaylog.readers.tables.sheet import Sheet

_BLOCK_ROWS = 20_000


def made_sheet(
    path: Path,
    form: str,
    names: list[str],
    rows: Sequence[list[str]],
    row_word: str = "record",
    worksheet: str | None = None,
) -> Sheet:
    """Each row has a cell for each name. Errors count the rows from 1, and call one a `row_word`."""
    grid = _MadeGrid(path, form, names, rows, row_word)
    grid.name = worksheet
    return Sheet(grid, range(1), [Heading(name) for name in names])


class _MadeGrid:
    name: str | None = None
    is_code_page_guessed = False

    def __init__(self, path: Path, form: str, names: list[str], rows: Sequence[list[str]], row_word: str) -> None:
        self.path, self.form, self._rows, self._row_word = path, form, rows, row_word
        self.top = [names, *rows[: limits.ROWS_ABOVE_HEADER]]

    def place(self, line: int | None = None) -> str:
        return f"{self.path}, {self._row_word} {line}" if line else str(self.path)

    def blocks(self, first: int, width: int, progress: Progress) -> Iterator[Block]:
        for start in range(0, len(self._rows), _BLOCK_ROWS):
            rows = self._rows[start : start + _BLOCK_ROWS]
            yield np.arange(len(rows)) + start + 1, [pa.array(cells, pa.string()) for cells in zip(*rows, strict=True)]
