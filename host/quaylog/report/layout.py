"""What the PDF and the Word file decide alike: the shape of a table, a plot as a drawing, and a contents list."""

import io
import unicodedata
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure as Drawing

from quaylog.report.document import Block, Document, Facts, Heading, Paragraph, Picture
from quaylog.report.photographs import prepared_image
from quaylog.report.quantities import Quantities
from quaylog.safe_text import without_controls, without_direction_overrides
from quaylog.survey.assessment import Table

# A cell with one of these makes its row stand out.
FAILING_WORDS = ("fail", "invalid", "not met")

# A table with more columns than this turns its pages; one with few rows is kept on one page.
_PORTRAIT_COLUMNS = 14
_UNBROKEN_ROWS = 14
_MOST_LARGE_COLUMNS = 10
# A short cell stays on one line, and a very long word is broken.
_SHORT_LETTERS, _LONGEST_WORD = 14, 22
_BOLD_WIDTH = 1.12
# A column whose longest cell has more letters than this is prose, and shares the width that the others leave.
_PROSE_LETTERS = 30
_PAGE_LINES, _LINE_LETTERS, _PICTURE_LINES = 45, 100, 17
_PAGES_WITH_CONTENTS, _MOST_LISTED_HEADINGS = 6, 40


@dataclass(frozen=True)
class TableShape:
    """The lists but `rows` have an item for each column.

    `prose` is 0, or its share of the spare width. `least_letters` is the length of what it cannot break.
    """

    rows: list[list[str]]
    numeric: list[bool]
    digest: list[bool]
    prose: list[float]
    least_letters: list[float]
    small_type: bool
    long: bool

    @classmethod
    def of(cls, table: Table) -> "TableShape":
        rows = table.shown_rows()
        columns = [[row[place] for row in rows] for place in range(len(table.columns))]
        digests = [heading == "SHA-256" for heading in table.columns]
        least = [_least_letters(heading, cells) for heading, cells in zip(table.columns, columns, strict=True)]
        return cls(
            rows=rows,
            numeric=table.numeric_columns(),
            digest=digests,
            prose=[0 if digest else _prose_share(cells) for cells, digest in zip(columns, digests, strict=True)],
            least_letters=least,
            small_type=len(columns) > _MOST_LARGE_COLUMNS or sum(least) + 2 * len(least) > _LINE_LETTERS,
            long=len(rows) > _UNBROKEN_ROWS,
        )


def _least_letters(heading: str, cells: Sequence[str]) -> float:
    lines = (line for cell in cells for line in cell.splitlines())
    words = (word for line in lines for word in ([line] if len(line) <= _SHORT_LETTERS else line.split()))
    bold = _BOLD_WIDTH * max(map(len, heading.split()), default=1)
    return min(max(bold, max(map(len, words), default=1)), _LONGEST_WORD)


def _prose_share(cells: Sequence[str]) -> float:
    if max(map(len, cells), default=0) <= _PROSE_LETTERS:
        return 0
    return min(max(sum(map(len, cells)) / len(cells), _PROSE_LETTERS), 3 * _PROSE_LETTERS)


def turned_blocks(blocks: Sequence[Block]) -> list[bool]:
    """Whether each lies on a turned page. Wide tables share those with the headings that lead to them."""
    turned = [False]
    for block in reversed(blocks):
        is_wide = isinstance(block, Table) and len(block.columns) > _PORTRAIT_COLUMNS
        turned.append(turned[-1] if isinstance(block, Heading) else is_wide)
    return turned[:0:-1]


def plain(text: str | None) -> str:
    """Without control characters, or anything else that would steer a page and not be shown on it."""
    lines = unicodedata.normalize("NFC", text or "").replace("\r\n", "\n")
    return without_direction_overrides(without_controls(lines, keep="\n"))


def image_of(source: Drawing | Path, quantities: Quantities) -> tuple[str, bytes]:
    """A suffix and the image. A plot's text stays text, so that Typst finds a font where Matplotlib has none."""
    if isinstance(source, Path):
        return prepared_image(source)
    quantities.set_in(source)
    data = io.BytesIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        source.savefig(data, format="svg", metadata={"Date": None})
    return ".svg", data.getvalue()


def contents_depth(document: Document) -> int:
    """How many levels of headings its contents list has. Word lays out its own pages, so their number is estimated."""
    headings = sum(isinstance(block, Heading) for block in document.blocks)
    if not headings or 1 + sum(map(_lines, document.blocks)) / _PAGE_LINES < _PAGES_WITH_CONTENTS:
        return 0
    return 1 if headings > _MOST_LISTED_HEADINGS else 2


def _lines(block: Block) -> float:
    match block:
        case Heading():
            return 2
        case Paragraph():
            return 1 + len(block.text) / _LINE_LETTERS
        case Facts():
            return sum(1 + len(fact.shown) // _LINE_LETTERS for fact in block.shown)
        case Table():
            return 3 + sum(1 + sum(len(x) for x in row if isinstance(x, str)) // _LINE_LETTERS for row in block.rows)
        case Picture():
            return _PICTURE_LINES
