"""A Parquet file, as a grid whose first row is the names of its columns."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from quaylog.errors import InputError
from quaylog.packed_files import (
    open_input,
)
from quaylog.readers.tables import limits
from quaylog.readers.tables.grid import Block, Cells, Progress

_BLOCK_CELLS = 1_000_000


class Parquet:
    name: str | None = None
    form = "Parquet"
    is_code_page_guessed = False

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._opened() as file:
            self.top = [list(file.schema_arrow.names)]
            if file.metadata.num_rows > limits.ROWS:
                raise InputError(f"{path}: has more than {limits.ROWS // 10**6} million rows. Save it in parts.")

    def place(self, line: int | None = None) -> str:
        return f"{self.path}, row {line}" if line else str(self.path)

    def blocks(self, first: int, width: int, progress: Progress) -> Iterator[Block]:
        line = 1
        with self._opened() as file:
            for group in range(file.num_row_groups):
                for batch in file.iter_batches(_BLOCK_CELLS // width, [group], use_threads=False):
                    yield np.arange(line, line + len(batch)), [_plain(cells) for cells in batch.columns[:width]]
                    line += len(batch)
                    if progress:
                        progress((line - 1) / file.metadata.num_rows)

    @contextmanager
    def _opened(self) -> Iterator[pyarrow.parquet.ParquetFile]:
        try:
            with open_input(self.path) as source:
                yield pyarrow.parquet.ParquetFile(source, pre_buffer=False)
        except (pa.ArrowException, OSError, UnicodeDecodeError) as error:
            raise InputError(
                f"{self.path}: is not a complete Parquet file. Copy it again, or export it again."
            ) from error


def _plain(cells: Cells) -> Cells:
    """Numbers and moments as they are, and all else as text."""
    kind = cells.type
    if pa.types.is_floating(kind) or pa.types.is_integer(kind) or pa.types.is_timestamp(kind):
        return cells
    if pa.types.is_duration(kind):
        return pa.array(cells.to_numpy(zero_copy_only=False) / np.timedelta64(1, "s"))
    try:
        return cells.cast(pa.string()).fill_null("")
    except pa.ArrowException:
        return pa.repeat("?", len(cells))
