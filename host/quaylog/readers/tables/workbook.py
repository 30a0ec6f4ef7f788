"""The sheets of an XLSX workbook. Calamine holds a sheet as a full rectangle, so its size is checked first."""

import datetime as dt
import re
import zipfile
import zlib
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import python_calamine as calamine

from quaylog.errors import InputError
from quaylog.packed_files import (
    open_input,
    stored_size,
)
from quaylog.readers.tables import limits
from quaylog.readers.tables.grid import Block, Cells, Progress

_BLOCK_CELLS = 250_000
_FILLED = rb""" r=["']%s["'][^<>/]*>\s*<(?!/)"""
_FILLED_COLUMN = re.compile(_FILLED % rb"([A-Z]{1,4})\d+")
_LAST_FILLED_ROW = re.compile(rb"(?s).*" + _FILLED % rb"[A-Z]+(\d{1,10})")
_AS_CSV = "Save it as CSV, or in parts."


def workbook_grids(path: Path) -> list["Worksheet"]:
    """Its visible worksheets; none if the archive is no workbook."""
    try:
        with open_input(path) as file, zipfile.ZipFile(file) as archive:
            if "xl/workbook.xml" not in archive.namelist():
                return []
            _check_size(path, archive)
        with open_input(path) as file:
            book = calamine.CalamineWorkbook.from_filelike(file)
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        RuntimeError,
        OSError,
        ValueError,
        calamine.CalamineError,
    ) as error:
        raise _damaged(path) from error
    return [
        Worksheet(path, book, sheet.name)
        for sheet in book.sheets_metadata
        if sheet.typ == calamine.SheetTypeEnum.WorkSheet and sheet.visible == calamine.SheetVisibleEnum.Visible
    ]


class Worksheet:
    form = "an XLSX workbook"
    is_code_page_guessed = False

    def __init__(self, path: Path, book: calamine.CalamineWorkbook, name: str) -> None:
        self.path, self._book, self._name = path, book, name
        self.name: str | None = name
        self.top = [[_text(cell) for cell in row] for row in islice(self._rows(), limits.ROWS_ABOVE_HEADER)]

    @cached_property
    def _sheet(self) -> calamine.CalamineSheet:
        try:
            return self._book.get_sheet_by_name(self._name)
        except calamine.CalamineError as error:
            raise _damaged(self.path) from error

    def _rows(self) -> Iterator[list[Any]]:
        return iter(self._sheet.iter_rows() if self._sheet.height else ())

    def place(self, line: int | None = None) -> str:
        return f"{self.path}, sheet {self.name!r}" + (f", row {line}" if line else "")

    def blocks(self, first: int, width: int, progress: Progress) -> Iterator[Block]:
        rows, line = islice(self._rows(), first, None), first + 1
        while block := list(islice(rows, _BLOCK_CELLS // self._sheet.width + 1)):
            columns = [_cells(column) for column in islice(zip(*block, strict=True), width)]
            yield np.arange(line, line + len(block)), columns
            line += len(block)
            if progress:
                progress(min(line / self._sheet.height, 1))


def _cells(column: tuple[Any, ...]) -> Cells:
    if set(map(type, column)) <= {float, int}:
        return pa.array(column, pa.float64())
    return pa.array([_text(cell) for cell in column], pa.string())


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    if isinstance(cell, dt.timedelta):
        return repr(cell / dt.timedelta(days=1))
    return str(cell).strip()


def _check_size(path: Path, archive: zipfile.ZipFile) -> None:
    unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > min(limits.UNPACKED_WORKBOOK_BYTES, max(limits.WORKBOOK_PACKING * stored_size(path), 10**8)):
        raise InputError(
            f"{path}: unpacks to {unpacked / 1e9:.1f} GB; the limits are {limits.UNPACKED_WORKBOOK_BYTES // 10**9} GB "
            f"and {limits.WORKBOOK_PACKING} times its own size. {_AS_CSV}"
        )
    extents = [_extent(archive, name) for name in archive.namelist() if re.match(r"xl/\w*sheets/[^/]+$", name)]
    for rows, columns, _ in extents:
        if columns > limits.COLUMNS or rows * columns > limits.SHEET_CELLS:
            raise InputError(
                f"{path}: a sheet spans {rows} rows and {columns} columns; the limits are {limits.COLUMNS} columns "
                f"and {limits.SHEET_CELLS // 10**6} million cells. Delete any stray cell far out. Or: {_AS_CSV}"
            )
    spanned, filled = sum(rows * columns for rows, columns, _ in extents), sum(count for _, _, count in extents)
    if spanned > max(limits.FREE_WORKBOOK_CELLS, limits.CELLS_PER_FILLED_CELL * filled):
        rows, columns, count = max(extents, key=lambda extent: extent[0] * extent[1] - extent[2])
        raise InputError(
            f"{path}: a sheet has only {count} cells, but they reach row {rows} and column {_letters(columns)}. "
            "Delete the stray cell far out (Ctrl+End goes there), or save the table as CSV."
        )


def _extent(archive: zipfile.ZipFile, name: str) -> tuple[int, int, int]:
    """The last row and column that hold something, and the filled cells. A sheet often misstates its own size."""
    rows, letters, count, tail = 0, {b"A"}, 0, b""
    with archive.open(name) as member:
        while piece := member.read(1 << 22):
            data, tail = tail + piece, piece[-200:]
            count += (piece.count(b"v>") + piece.count(b"is>")) // 2
            letters.update(_FILLED_COLUMN.findall(data))
            if last := _LAST_FILLED_ROW.match(data):
                rows = max(rows, int(last[1]))
    widest = max(letters, key=lambda each: (len(each), each))
    return rows, sum((letter - 64) * 26**power for power, letter in enumerate(reversed(widest))), count


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def _damaged(path: Path) -> InputError:
    return InputError(f"{path}: is not a complete XLSX workbook. Copy it again, or open it and save it again.")
