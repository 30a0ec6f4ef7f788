"""The styles of a Word report."""

from docx.document import Document as WordFile
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Mm, Pt, RGBColor

TEXT_WIDTH_MM = 170
ALERT_SHADE = "FBE9EA"

_FONT = "Arial"
_INK, _ALERT, _MUTED, _FAINT, _BLACK = "12355B", "B3202C", "505050", "C8C8C8", "000000"
_HEADING_NUMBERS = 90

# Name: the style that it is based on, its size, its colour, whether it is bold, and the space before and after it.
_PARAGRAPHS: dict[str, tuple[str | None, float, str, bool, float, float]] = {
    "Normal": (None, 10, _BLACK, False, 0, 6),
    "Body Text": ("Normal", 10, _BLACK, False, 6, 6),
    "Report Kind": ("Normal", 11, _MUTED, False, 0, 4),
    "Title": ("Normal", 17, _INK, True, 0, 4),
    "Subtitle": ("Normal", 14, _BLACK, False, 0, 8),
    "Heading 1": ("Normal", 14, _INK, True, 16, 6),
    "Heading 2": ("Normal", 12, _INK, True, 12, 4),
    "TOC Heading": ("Normal", 14, _INK, True, 0, 6),
    "toc 1": ("Normal", 9.5, _BLACK, False, 2, 0),
    "toc 2": ("Normal", 9.5, _BLACK, False, 0, 0),
    "List Bullet": ("Normal", 9, _BLACK, False, 0, 2),
    "Caption": ("Normal", 9, _INK, True, 8, 4),
    "Figure": ("Normal", 10, _BLACK, False, 8, 0),
    "Table Text": ("Normal", 9, _BLACK, False, 1, 1),
    "Table Label": ("Table Text", 9, _MUTED, False, 1, 1),
    "Table Number": ("Table Text", 9, _BLACK, False, 1, 1),
    "Table Small Text": ("Table Text", 7.5, _BLACK, False, 1, 1),
    "Table Small Number": ("Table Number", 7.5, _BLACK, False, 1, 1),
    "Table Note": ("Normal", 8.5, _BLACK, False, 3, 4),
    "Table Gap": ("Normal", 3, _BLACK, False, 0, 0),
    "Result": ("Table Number", 11, _BLACK, True, 1, 1),
    "Outcome": ("Table Text", 11, _BLACK, True, 1, 1),
    "Header": ("Normal", 8.5, _MUTED, False, 0, 0),
    "Footer": ("Normal", 8.5, _MUTED, False, 0, 0),
}

_TABLE = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
<w:name w:val="Report Table"/><w:basedOn w:val="TableNormal"/>
<w:tblPr>
<w:tblBorders><w:bottom w:val="single" w:sz="2" w:color="{_FAINT}"/>
<w:insideH w:val="single" w:sz="2" w:color="{_FAINT}"/></w:tblBorders>
<w:tblCellMar><w:top w:w="20" w:type="dxa"/><w:left w:w="60" w:type="dxa"/>
<w:bottom w:w="20" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>
</w:tblPr>
<w:tblStylePr w:type="firstRow"><w:tcPr><w:tcBorders><w:bottom w:val="single" w:sz="6" w:color="{_INK}"/></w:tcBorders>
<w:vAlign w:val="bottom"/></w:tcPr></w:tblStylePr>
</w:style>"""


def add_styles(file: WordFile) -> None:
    styles = file.styles
    styles.element.append(parse_xml(_TABLE))
    for name, (base, size_pt, colour, bold, before_pt, after_pt) in _PARAGRAPHS.items():
        is_words_own = name.startswith("toc")
        style = styles[name] if name in styles else styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, is_words_own)
        for inherited in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:tabs | w:pPr/w:contextualSpacing"):
            inherited.getparent().remove(inherited)
        style.base_style = styles[base] if base else None
        style.font.size, style.font.bold, style.font.color.rgb = Pt(size_pt), bold, RGBColor.from_string(colour)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before_pt), Pt(after_pt), 1
    styles["Normal"].font.name = _FONT
    for language in styles.element.xpath("w:docDefaults//w:lang"):
        language.set(f"{{{language.nsmap['w']}}}val", "en-GB")
    styles["Figure"].paragraph_format.keep_with_next = True
    styles["Figure"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    styles["Table Number"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    styles["Table Number"].paragraph_format.right_indent = Mm(2)
    styles["Table Small Number"].paragraph_format.right_indent = Mm(0.5)
    for name in ("toc 1", "toc 2"):
        stops = styles[name].paragraph_format.tab_stops
        stops.add_tab_stop(Mm(10))
        stops.add_tab_stop(Mm(TEXT_WIDTH_MM), WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    failing = styles.add_style("Failing", WD_STYLE_TYPE.CHARACTER).font
    failing.bold, failing.color.rgb = True, RGBColor.from_string(_ALERT)
    _number_headings(file)


def _number_headings(file: WordFile) -> None:
    """Word counts them itself, so that a section can be added or taken out."""
    levels = "".join(
        f'<w:lvl w:ilvl="{level}"><w:start w:val="1"/><w:numFmt w:val="decimal"/><w:pStyle w:val="Heading{level + 1}"/>'
        f'<w:lvlText w:val="{pattern}"/><w:pPr><w:ind w:left="567" w:hanging="567"/></w:pPr></w:lvl>'
        for level, pattern in enumerate(("%1", "%1.%2"))
    )
    numbering = file.part.numbering_part.element
    scheme = f'<w:abstractNum {nsdecls("w")} w:abstractNumId="{_HEADING_NUMBERS}">{levels}</w:abstractNum>'
    numbering.insert(0, parse_xml(scheme))
    number = numbering.add_num(_HEADING_NUMBERS).numId
    for level in range(2):
        listed = file.styles[f"Heading {level + 1}"].element.get_or_add_pPr().get_or_add_numPr()
        listed.get_or_add_ilvl().val, listed.get_or_add_numId().val = level, number
