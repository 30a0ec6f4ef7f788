"""A long table as strips of a few rows, which are laid out beforehand and placed in the report as they are.

Typst holds about 8 kB for each cell until a document is done, so the tables of 1,000 passes would take 700 MB at once.
"""

import heapq
from collections.abc import Iterator, Sequence

Row = Sequence[str]
Strip = list[Row]

# In lines of cells.
_PART_LINES = 2500
_SHORT_TABLE_LINES = 2000
_STRIP_LINES = 10
# Of a narrow column of prose.
_LINE_LETTERS = 40
# A strip cannot break, so a table with a row that might not fit on a page is left whole.
_MOST_ROW_LINES = 30
_WIDEST_CELLS = 20


def parts_of(rows: Sequence[Row]) -> list[list[Strip]]:
    """The strips, in parts that are small enough to lay out at once. A short table has none."""
    heights = [max(map(_lines, row), default=1) for row in rows]
    if not rows or sum(heights) * len(rows[0]) <= _SHORT_TABLE_LINES or max(heights) > _MOST_ROW_LINES:
        return []
    strips = list(_strips(rows, heights))
    count = max(_PART_LINES // (_STRIP_LINES * len(rows[0])), 1)
    return [strips[first : first + count] for first in range(0, len(strips), count)]


def widest_cells(rows: Sequence[Row]) -> list[list[str]]:
    """For each column, the lines that are likely to set its width."""
    columns = (
        dict.fromkeys(line for cell in column for line in cell.split("\n")) for column in zip(*rows, strict=True)
    )
    return [heapq.nlargest(_WIDEST_CELLS, lines, key=_rough_width) for lines in columns]


def _strips(rows: Sequence[Row], heights: Sequence[int]) -> Iterator[Strip]:
    strip: Strip = []
    lines = 0
    for row, height in zip(rows, heights, strict=True):
        if strip and lines + height > _STRIP_LINES:
            yield strip
            strip, lines = [], 0
        strip.append(row)
        lines += height
    yield strip


def _lines(cell: str) -> int:
    return 1 + cell.count("\n") + len(cell) // _LINE_LETTERS


def _rough_width(line: str) -> float:
    """Capitals are wider than other letters, and those of East Asia wider still."""
    return sum(2 if letter >= "\u1100" else 1.4 if letter.isupper() else 1 for letter in line)
