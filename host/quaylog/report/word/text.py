"""Text and fields in a paragraph of a Word file. Text goes only into runs, where Word never evaluates it."""

import re
from typing import Any

from docx.oxml import OxmlElement
from docx.oxml.ns import qn
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from quaylog.report.layout import plain
from quaylog.report.quantities import Quantities

_NOT_IN_XML = re.compile("[\ud800-\udfff\ufffe\uffff]")


def xml_text(text: str | None) -> str:
    return _NOT_IN_XML.sub("\ufffd", plain(text))


def add_text(paragraph: Paragraph, text: str, quantities: Quantities | None = None, style_id: str = "") -> None:
    """With no `quantities`, it is all shown as typed."""
    for piece in quantities.pieces(text) if quantities else [text]:
        if isinstance(piece, str):
            if piece:
                _run(paragraph, piece, style_id)
        else:
            _run(paragraph, piece.symbol, style_id).italic = True
            _run(paragraph, piece.subscript, style_id).font.subscript = True


def add_field(paragraph: Paragraph, instruction: str, shown: str) -> None:
    begin_field(paragraph, instruction)
    paragraph.add_run(shown)
    end_field(paragraph)


def begin_field(paragraph: Paragraph, instruction: str) -> None:
    """What follows, up to `end_field`, is shown until Word updates the field."""
    paragraph.add_run().element.append(element("fldChar", fldCharType="begin"))
    paragraph.add_run().element.append(code := element("instrText"))
    code.text = instruction
    paragraph.add_run().element.append(element("fldChar", fldCharType="separate"))


def end_field(paragraph: Paragraph) -> None:
    paragraph.add_run().element.append(element("fldChar", fldCharType="end"))


def element(name: str, /, **attributes: object) -> Any:
    return OxmlElement(f"w:{name}", {qn(f"w:{key}"): str(value) for key, value in attributes.items()})


def _run(paragraph: Paragraph, text: str, style_id: str) -> Run:
    run = paragraph.add_run(xml_text(text))
    if style_id:
        # By its id, since a search by name for each cell would take minutes in a campaign's tables.
        run.element.style = style_id
    return run
