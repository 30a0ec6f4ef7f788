"""The tables of a Word report."""

from collections.abc import Sequence
from dataclasses import dataclass

from docx.document import Document as WordFile
from docx.shared import Mm
from docx.table import Table as WordTable
from docx.text.paragraph import Paragraph

from quaylog.report.layout import FAILING_WORDS, TableShape
from quaylog.report.quantities import Quantities
from quaylog.report.word.styles import ALERT_SHADE
from quaylog.report.word.text import add_text, element

# Word's unit for a share of the page's width.
_WHOLE_WIDTH = 5000
# A row with more letters than this may be taller than a page.
_UNBROKEN_LETTERS = 1500
_LONGEST_LINE = 150


@dataclass(frozen=True)
class Column:
    """`style_id` is that of its paragraphs."""

    width_mm: float
    style_id: str


class Grid:
    """A table as wide as the text, whatever margins a letterhead gives it. A `long` one may break between its rows."""

    def __init__(self, file: WordFile, columns: Sequence[Column], quantities: Quantities | None, long: bool) -> None:
        self._columns, self._quantities, self._long = columns, quantities, long
        self._table: WordTable = file.add_table(0, len(columns), "Report Table")
        self._table.autofit = False
        self._shares = [round(_WHOLE_WIDTH * each.width_mm / sum(x.width_mm for x in columns)) for each in columns]
        for own, column in zip(self._table.columns, columns, strict=True):
            own.width = Mm(column.width_mm)
        self._set("tblW", type="pct", w=_WHOLE_WIDTH)
        self._set("tblLook", val="0000", firstRow=0)

    def add_headings(self, headings: Sequence[str]) -> None:
        """They are repeated on each page, and never stand alone on one."""
        self._set("tblLook", val="0020", firstRow=1)
        self._add_row(headings, ["Strong"] * len(headings), keeps_next=True, is_header=True)

    def add_rows(self, rows: Sequence[Sequence[str]], failing: Sequence[bool] = (), keeps_next: bool = False) -> None:
        """A row stands out if it is `failing` or says so. `keeps_next` holds the last one to what follows the table."""
        for number, row in enumerate(rows):
            styles = ["Failing" if cell in FAILING_WORDS else "" for cell in row]
            shown = [cell.upper() if style else cell for cell, style in zip(row, styles, strict=True)]
            # No row of a long table is left alone at the foot or the head of a page.
            keeps = keeps_next if number == len(rows) - 1 else not self._long or number in (0, len(rows) - 2)
            self._add_row(shown, styles, keeps, is_failing=any(styles) or bool(failing and failing[number]))

    def _set(self, name: str, **attributes: object) -> None:
        settings = self._table._tbl.tblPr
        settings.replace(settings.xpath(f"w:{name}")[0], element(name, **attributes))

    def _add_row(
        self,
        texts: Sequence[str],
        styles: Sequence[str],
        keeps_next: bool,
        is_header: bool = False,
        is_failing: bool = False,
    ) -> None:
        # Table.add_row would look through the whole table for each row.
        self._table._tbl.append(row := element("tr"))
        if sum(len(text) + 60 * text.count("\n") for text in texts) <= _UNBROKEN_LETTERS:
            row.get_or_add_trPr().append(element("cantSplit"))
        if is_header:
            row.get_or_add_trPr().append(element("tblHeader"))
        for text, style_id, column, share in zip(texts, styles, self._columns, self._shares, strict=True):
            row.append(cell := element("tc"))
            cell.extend([settings := element("tcPr"), content := element("p")])
            settings.append(element("tcW", type="pct", w=share))
            if is_failing:
                settings.append(element("shd", val="clear", color="auto", fill=ALERT_SHADE))
            content.append(manner := element("pPr"))
            manner.extend([element("pStyle", val=column.style_id), *[element("keepNext")] * keeps_next])
            add_text(Paragraph(content, self._table), text, self._quantities, style_id)


def column_widths_mm(shape: TableShape, whole_mm: float) -> list[float]:
    """Each column has room for its longest word. What is left goes to those whose cells would wrap."""
    letter_mm, margins_mm = (1.4, 2.8) if shape.small_type else (1.7, 4.2)
    least = [margins_mm + letter_mm * letters for letters in shape.least_letters]
    wanted = [
        max([own, *(margins_mm + letter_mm * min(len(row[place]), _LONGEST_LINE) for row in shape.rows)])
        for place, own in enumerate(least)
    ]
    if sum(wanted) <= whole_mm or sum(least) >= whole_mm:
        widths = wanted if sum(wanted) <= whole_mm else least
        return [each * whole_mm / sum(widths) for each in widths]
    share = (whole_mm - sum(least)) / (sum(wanted) - sum(least))
    return [own + share * (want - own) for own, want in zip(least, wanted, strict=True)]
