"""Text with a separator between its cells. Arrow splits regular blocks of lines, and the `csv` module the others."""

import codecs
import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv

from quaylog.errors import InputError
from quaylog.packed_files import (
    head_of,
    open_input,
    size_of,
)
from quaylog.readers.tables import limits
from quaylog.readers.tables.grid import Block, Progress
from quaylog.readers.text_files import WESTERN, encoding_of, with_plain_lines

BLOCK_BYTES = 1 << 22

_HEAD_BYTES = 1 << 19
_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars"}
_LINES_IN_A_CELL = 50
_TOO_MANY_CELLS = "has more cells than the header. Check for decimal commas, or a lost line end."
_OPEN_QUOTE = "a quote may be open. Close it, or export the table again."
_TOO_LONG = (
    f"is longer than {limits.LINE_CHARACTERS} characters, so it cannot be a row of a table. Check the line ends."
)


def delimited_grids(path: Path, code_page: str | None) -> list["Delimited"]:
    """The file as each separator that it holds would split it; none if it is not text."""
    head = head_of(path, _HEAD_BYTES)
    encoding = encoding_of(head, code_page)
    text = with_plain_lines(head.decode(encoding, "replace"))
    if text.rstrip("\0")[:2000].count("\0") > 3:
        return []
    lines = text.split("\n")[: limits.ROWS_ABOVE_HEADER + _LINES_IN_A_CELL]
    for number, line in enumerate(lines, 1):
        if len(line) > limits.LINE_CHARACTERS:
            raise InputError(f"{path}, line {number}: {_TOO_LONG}")
    declared = re.match(r'"?sep=([^\w"])', lines[0], re.IGNORECASE)
    separators = [declared[1]] if declared else [each for each in _SEPARATORS if any(each in line for line in lines)]
    is_guessed = encoding == WESTERN and not code_page
    return [Delimited(path, encoding, is_guessed, separator, lines) for separator in separators]


class Delimited:
    name: str | None = None

    def __init__(self, path: Path, encoding: str, is_guessed: bool, separator: str, lines: list[str]) -> None:
        self.path, self._encoding, self._separator = path, encoding, separator
        self.is_code_page_guessed = is_guessed
        shown = encoding.removesuffix("-sig").upper() + " (assumed)" * is_guessed
        self.form = f"text in {shown}, with {_SEPARATORS.get(separator, ascii(separator))}"
        self.top: list[list[str]] = []
        self._lines_above = [0]
        reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
        try:
            for cells in islice(reader, limits.ROWS_ABOVE_HEADER):
                self.top.append([cell.strip() for cell in cells])
                self._lines_above.append(reader.line_num)
        except csv.Error:
            # The rows above an open quote may still hold the header, and reading on will name the line.
            pass

    def place(self, line: int | None = None) -> str:
        return f"{self.path}, line {line}" if line else str(self.path)

    def blocks(self, first: int, width: int, progress: Progress) -> Iterator[Block]:
        line, skipped = 1, self._lines_above[first]
        for text in self._texts(progress):
            if line <= skipped:
                *above, text = text.split("\n", skipped + 1 - line)
                line += len(above)
            if count := text.count("\n"):
                yield self._regular(text, line, count, width) or self._ragged(text, line, width)
            line += count

    def _texts(self, progress: Progress) -> Iterator[str]:
        """Whole lines, and whole quoted cells, each ended by a line feed."""
        size, rest, lines = size_of(self.path), "", 0
        decoder = codecs.getincrementaldecoder(self._encoding)("replace")
        with open_input(self.path) as file:
            while data := file.read(BLOCK_BYTES):
                text = rest + self._decoded(decoder, data)
                # A carriage return at the end may be half of a line end.
                whole = text.rstrip("\r") if text[-3:] != "\r\r\r" else text
                plain = with_plain_lines(whole)
                cut = _last_row_end(plain)
                rest = plain[cut:] + text[len(whole) :]
                lines += plain.count("\n", 0, cut)
                if len(plain) - plain.rfind("\n") > limits.LINE_CHARACTERS and rest.strip("\0"):
                    raise InputError(f"{self.place(lines + 1)}: {_TOO_LONG}")
                yield plain[:cut]
                if progress:
                    progress(file.tell() / size)
        if rest := with_plain_lines(rest).rstrip("\0"):
            yield (rest.removesuffix("\n") if rest.endswith("\n") else self._without_cut_cell(rest)) + "\n"

    def _without_cut_cell(self, last_line: str) -> str:
        """A file that stops in the middle of a row may stop in the middle of a number: 8 for 85.3."""
        widths = [len(row) for row in self.top if any(row)][-6:-1]
        is_cut = len(widths) > 1 and '"' not in last_line and last_line.count(self._separator) + 1 < min(widths)
        return last_line[: last_line.rfind(self._separator) + 1] if is_cut else last_line

    def _decoded(self, decoder: codecs.IncrementalDecoder, data: bytes) -> str:
        text = decoder.decode(data)
        # A file may be plain ASCII for its first megabytes, and only then show that it is not UTF-8.
        if self._encoding == "utf-8" and "\ufffd" in text and text.replace("\ufffd", "").isascii():
            self.is_code_page_guessed = True
            return data.decode(WESTERN, "replace")
        return text

    def _regular(self, text: str, line: int, count: int, width: int) -> Block | None:
        cells = text.count(self._separator, 0, text.index("\n")) + 1
        if '"' in text:
            cells = width
            if f'{self._separator} "' in text or text.count('"') % 2:
                return None
        if not width <= cells <= limits.COLUMNS:
            return None
        names, data = [str(place) for place in range(cells)], text.encode(errors="replace")
        try:
            table = pyarrow.csv.read_csv(
                pa.BufferReader(data),
                pyarrow.csv.ReadOptions(column_names=names, use_threads=False, block_size=len(data) + 1),
                pyarrow.csv.ParseOptions(delimiter=self._separator, ignore_empty_lines=False),
                pyarrow.csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
            )
        except (pa.ArrowInvalid, ValueError):
            return None
        columns = [column.combine_chunks() for column in table.columns]
        if len(table) != count or any(column.unique().to_pylist() != [""] for column in columns[width:]):
            return None
        return np.arange(line, line + count), columns[:width]

    def _ragged(self, text: str, line: int, width: int) -> Block:
        reader = csv.reader(io.StringIO(text), delimiter=self._separator, skipinitialspace=True)
        rows, lines = [], [line]
        try:
            for cells in reader:
                is_open = bool(cells) and cells[-1].endswith("\n") and text.endswith(cells[-1])
                if is_open or (line + reader.line_num - lines[-1] > 1 and self._holds_rows(cells, width)):
                    raise InputError(f"{self.place(lines[-1])}: {_OPEN_QUOTE}")
                if len(cells) > width and "".join(cells[width:]).strip() and not cells[0].startswith("#"):
                    raise InputError(f"{self.place(lines[-1])}: {_TOO_MANY_CELLS}")
                rows.append(cells[:width] + [""] * (width - len(cells)))
                lines.append(line + reader.line_num)
        except csv.Error as error:
            raise InputError(f"{self.place(lines[-1])}: has a cell that does not end: {_OPEN_QUOTE}") from error
        return np.array(lines[:-1]), [pa.array(column, pa.string()) for column in zip(*rows, strict=True)]

    def _holds_rows(self, cells: list[str], width: int) -> bool:
        """Whether two stray quotes have made one cell of several rows."""
        lines = (line for cell in cells for line in cell.split("\n")[1:])
        return any(line.count(self._separator) >= width - 1 and re.search(r"\d:\d\d", line) for line in lines)


def _last_row_end(text: str) -> int:
    """After the last line feed that is outside quotes; or after the very last, if a quote stands alone."""
    last = end = text.rfind("\n") + 1
    quotes = text.count('"', 0, end)
    for _ in range(_LINES_IN_A_CELL):
        if quotes % 2 == 0:
            return end
        end, after = text.rfind("\n", 0, max(end - 1, 0)) + 1, end
        quotes -= text.count('"', end, after)
    return last
