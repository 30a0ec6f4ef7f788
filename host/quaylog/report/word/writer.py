"""The pages of a Word report, in the order and with the numbers of the PDF."""

import io
import tempfile
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, time
from pathlib import Path

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.shared import Mm
from docx.text.paragraph import Paragraph as WordParagraph

from quaylog.output import whole_file
from quaylog.report.document import Block, Document, Fact, Facts, Heading, Paragraph, Picture
from quaylog.report.first_page import FigureRows, is_crowded, remark_lines, remarks
from quaylog.report.layout import TableShape, contents_depth, image_of, turned_blocks
from quaylog.report.quantities import Quantities
from quaylog.report.typesetter import Typesetter
from quaylog.report.word.styles import TEXT_WIDTH_MM, add_styles
from quaylog.report.word.tables import Column, Grid, column_widths_mm
from quaylog.report.word.text import add_field, add_text, begin_field, element, end_field, xml_text
from quaylog.survey.assessment import Table

_PAPER_MM, _MARGIN_MM = (210, 297), 20
_TURNED_WIDTH_MM = _PAPER_MM[1] - 2 * _MARGIN_MM
_LOGO_MM, _PHOTOGRAPH_HEIGHT_MM, _PLOT_HEIGHT_MM = (38, 20), 95, 220
_UNBROKEN_FACTS = 14
# The room for a plot on the first page in LibreOffice, and what a result and a line of remarks take of it.
_FIRST_PLOT_MM, _FIGURE_MM, _REMARK_LINE_MM, _LEAST_PLOT_MM = 130, 7, 3.8, 42


def write_word(
    document: Document, target: Path, inputs: Iterable[Path] = (), progress: Callable[[float], None] | None = None
) -> list[str]:
    """Returns warnings for the user."""
    with whole_file(target, inputs) as part, tempfile.TemporaryDirectory() as scratch:
        writer = _Writer(document, Typesetter(Path(scratch)))
        writer.add_first_page()
        writer.add_body(progress or (lambda _: None))
        writer.file.save(str(part))
    return document.warnings(target)


class _Writer:
    def __init__(self, document: Document, typesetter: Typesetter) -> None:
        self.file = docx.Document()
        self._document, self._typesetter = document, typesetter
        self._quantities = Quantities(document.verbatim)
        self._counts: Counter[str] = Counter()
        self._width_mm = TEXT_WIDTH_MM
        add_styles(self.file)
        self._describe_file()
        self._set_paper(turned=False)
        self._add_header_and_footer()

    def add_first_page(self) -> None:
        document, answer = self._document, self._document.answer
        if document.logo:
            holder = self.file.add_paragraph()
            holder.alignment = WD_ALIGN_PARAGRAPH.RIGHT
            # In a frame, which the title flows round.
            place = {"wrap": "around", "hAnchor": "margin", "xAlign": "right", "vAnchor": "text", "y": 1}
            holder._p.get_or_add_pPr().insert(0, element("framePr", w=Mm(_LOGO_MM[0]).twips, hSpace=280, **place))
            self._add_image(holder, *image_of(document.logo, self._quantities), *_LOGO_MM)
        kind = f"{document.kind.upper()}   {document.number or ''}".strip()
        for text, style in ((kind, "Report Kind"), (document.title, "Title"), (document.subject, "Subtitle")):
            if text:
                add_text(self.file.add_paragraph(style=style), text)
        if answer.figures:
            figures = FigureRows.of(answer.figures)
            others = [Column(36, "TableNumber")] * (len(figures.headings) - 2)
            grid = self._grid([Column(135 - 36 * len(others), "TableText"), Column(35, "Result"), *others])
            grid.add_headings(figures.headings)
            grid.add_rows(figures.rows, figures.failing)
            self._add_gap()
        if answer.outcomes:
            grid = self._grid([Column(22, "TableText"), Column(30, "Outcome"), Column(118, "TableText")])
            grid.add_rows(
                [(a, word if word in ("fail", "invalid") else word.upper(), b) for a, word, b in answer.outcomes]
            )
            self._add_gap()
        for remark in remarks(document):
            self._add_paragraph(remark, "List Bullet")
        room_mm = _FIRST_PLOT_MM - _FIGURE_MM * len(answer.figures) - _REMARK_LINE_MM * remark_lines(document)
        for block in answer.blocks:
            if isinstance(block, Picture):
                self._add_picture(block, max(room_mm, _LEAST_PLOT_MM))
            else:
                self._add_block(block)
        self._add_gap()
        self._add_cover()

    def add_body(self, progress: Callable[[float], None]) -> None:
        blocks = self._document.blocks
        start = len(self.file.paragraphs)
        if depth := contents_depth(self._document):
            self._add_contents(depth)
        for number, (block, turned) in enumerate(zip(blocks, turned_blocks(blocks), strict=True)):
            if turned != (self._width_mm == _TURNED_WIDTH_MM):
                self.file.add_section()
                self._set_paper(turned)
            self._add_block(block, follows_heading=number > 0 and isinstance(blocks[number - 1], Heading))
            progress(number / len(blocks))
        for first in self.file.paragraphs[start:][:1]:
            first.paragraph_format.page_break_before = True

    def _describe_file(self) -> None:
        document, properties = self._document, self.file.core_properties
        properties.title = xml_text(" · ".join(filter(None, [document.kind, document.subject])))[:255]
        properties.author = properties.last_modified_by = xml_text(document.company)[:255]
        properties.comments = ""
        properties.created = properties.modified = datetime.combine(document.issued, time())
        # The picture of another document, which python-docx's template holds for file managers to show.
        relations = self.file.part.package.rels
        for name in [name for name, each in relations.items() if each.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
            del relations[name]
        # Without this, Word opens the file in the compatibility mode of Word 2007.
        uri = "http://schemas.microsoft.com/office/word"
        [compatibility] = self.file.settings.element.xpath("w:compat")
        compatibility[:] = [element("compatSetting", name="compatibilityMode", uri=uri, val=15)]

    def _set_paper(self, turned: bool) -> None:
        section = self.file.sections[-1]
        section.orientation = WD_ORIENT.LANDSCAPE if turned else WD_ORIENT.PORTRAIT
        section.page_width, section.page_height = map(Mm, sorted(_PAPER_MM, reverse=turned))
        section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Mm(_MARGIN_MM)
        section.header_distance = section.footer_distance = Mm(10)
        self._width_mm = _TURNED_WIDTH_MM if turned else TEXT_WIDTH_MM

    def _add_header_and_footer(self) -> None:
        """The marks stand in the footer, so that a letterhead in the header's place does not take them away."""
        document, section = self._document, self.file.sections[0]
        add_text(section.header.paragraphs[0], _joined(document.company, document.subject))
        footer = section.footer.paragraphs[0]
        if document.marks:
            add_text(footer, f"{' · '.join(document.marks).upper()}   ", style_id="Strong")
        add_text(footer, _joined(document.kind, document.number, document.issued.isoformat()))
        footer.add_run(" · Page ")
        add_field(footer, "PAGE", "1")
        footer.add_run(" of ")
        add_field(footer, "NUMPAGES", "1")

    def _add_cover(self) -> None:
        document = self._document
        cells = [text for fact in document.cover.shown for text in (fact.label, fact.shown)]
        pair = [Column(34, "TableLabel"), Column(51, "TableText")]
        columns = pair * 2 if is_crowded(document) else [Column(52, "TableLabel"), Column(118, "TableText")]
        cells += [""] * (-len(cells) % len(columns))
        rows = [cells[first : first + len(columns)] for first in range(0, len(cells), len(columns))]
        if rows:
            Grid(self.file, columns, None, long=True).add_rows(rows)
        if document.signer:
            self._add_gap()
            lines = Grid(self.file, [Column(each, "TableText") for each in (64, 64, 42)], None, long=False)
            lines.add_rows([[f"\n\n{document.signer.shown}", "", ""], ["Supervisor", "Signature", "Date"]])

    def _add_contents(self, depth: int) -> None:
        """Only Word knows the page numbers. It adds them when the list is updated."""
        self.file.add_paragraph("Contents", "TOC Heading")
        numbers, entries = [0, 0], list[WordParagraph]()
        for place, heading in enumerate(each for each in self._document.blocks if isinstance(each, Heading)):
            numbers = [numbers[0] + 1, 0] if heading.level == 1 else [numbers[0], numbers[1] + 1]
            if heading.level <= depth:
                entries.append(entry := self.file.add_paragraph(style=f"toc {heading.level}"))
                if len(entries) == 1:
                    begin_field(entry, rf'TOC \o "1-{depth}" \h \z')
                before = len(entry._p)
                entry.add_run(f"{'.'.join(map(str, numbers[: heading.level]))}\t")
                add_text(entry, heading.text, self._quantities)
                link = element("hyperlink", anchor=_bookmark(place + 1))
                link.extend(entry._p[before:])
                entry._p.append(link)
        end_field(entries[-1])

    def _add_block(self, block: Block, follows_heading: bool = False) -> None:
        match block:
            case Heading():
                self._counts["Heading"] += 1
                heading, number = self._add_paragraph(block.text, f"Heading {block.level}"), self._counts["Heading"]
                heading._p.insert(1, element("bookmarkStart", id=number, name=_bookmark(number)))
                heading._p.append(element("bookmarkEnd", id=number))
            case Paragraph():
                self._add_paragraph(block.text, "Body Text").paragraph_format.keep_with_next = follows_heading or None
            case Facts():
                self._add_facts(block.title, block.shown)
            case Table():
                self._add_table(block)
            case Picture():
                self._add_picture(block, _PHOTOGRAPH_HEIGHT_MM if isinstance(block.source, Path) else _PLOT_HEIGHT_MM)

    def _add_picture(self, picture: Picture, height_mm: float) -> None:
        holder, image = self.file.add_paragraph(style="Figure"), image_of(picture.source, self._quantities)
        self._add_image(holder, *image, TEXT_WIDTH_MM, height_mm, picture.caption)
        self._add_caption("Figure", picture.caption)

    def _add_facts(self, title: str, facts: Sequence[Fact]) -> None:
        if facts:
            if title:
                self._add_paragraph(title, "Caption").paragraph_format.keep_with_next = True
            columns = [Column(52, "TableLabel"), Column(self._width_mm - 52, "TableText")]
            self._grid(columns, len(facts) > _UNBROKEN_FACTS).add_rows([(each.label, each.shown) for each in facts])
            self._add_gap()

    def _add_table(self, table: Table) -> None:
        if table.title:
            self._add_caption("Table", table.title).paragraph_format.keep_with_next = True
        shape = TableShape.of(table)
        widths_mm = column_widths_mm(shape, self._width_mm)
        columns = [
            Column(width_mm, f"Table{'Small' * (shape.small_type or digest)}{'Number' if numeric else 'Text'}")
            for width_mm, numeric, digest in zip(widths_mm, shape.numeric, shape.digest, strict=True)
        ]
        grid = self._grid(columns, shape.long or any(shape.prose))
        grid.add_headings(table.columns)
        grid.add_rows(shape.rows, keeps_next=bool(table.note))
        if table.note:
            self._add_paragraph(table.note, "Table Note")
        else:
            self._add_gap()

    def _grid(self, columns: Sequence[Column], long: bool = False) -> Grid:
        return Grid(self.file, columns, self._quantities, long)

    def _add_gap(self) -> None:
        """Word joins two tables that have nothing between them."""
        self.file.add_paragraph(style="Table Gap")

    def _add_paragraph(self, text: str, style: str) -> WordParagraph:
        paragraph = self.file.add_paragraph(style=style)
        add_text(paragraph, text, self._quantities)
        return paragraph

    def _add_caption(self, kind: str, text: str) -> WordParagraph:
        self._counts[kind] += 1
        caption = self.file.add_paragraph(f"{kind} ", "Caption")
        add_field(caption, rf"SEQ {kind} \* ARABIC", str(self._counts[kind]))
        add_text(caption, f": {text}" if text else "", self._quantities)
        return caption

    def _add_image(
        self, holder: WordParagraph, suffix: str, data: bytes, width_mm: float, height_mm: float, described: str = ""
    ) -> None:
        """As large as fits in the width and the height."""
        image = holder.add_run().add_picture(io.BytesIO(self._typesetter.png_of(data) if suffix == ".svg" else data))
        scale = min(Mm(width_mm) / image.width, Mm(height_mm) / image.height)
        image.width, image.height = (Mm(each.mm * scale) for each in (image.width, image.height))
        image._inline.attrib.update(dict.fromkeys(("distT", "distB", "distL", "distR"), "0"))
        image._inline.docPr.set("descr", xml_text(described))


def _joined(*parts: str | None) -> str:
    return " · ".join(" ".join(part.split())[:60] for part in parts if part)


def _bookmark(number: int) -> str:
    return f"_Toc{number:09}"
