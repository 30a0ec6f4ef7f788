import zipfile
from datetime import date

import docx
import pytest
from docx.enum.section import WD_ORIENT
from PIL import Image

from host.methods.iso2922.trial import MOVING, run
from quaylog import InputError
from quaylog.report.document import Document, Fact, Facts, Heading, Paragraph, Picture
from quaylog.report.formats import write_document
from quaylog.survey.assessment import Table

MARKUP = '</w:t><w:fldSimple w:instr="INCLUDETEXT x"/> { DATE } =1+1 & LAeq'


def written(folder, blocks, **keys):
    document = Document("Test report", "Title", "Heron", date(2026, 5, 12), Facts([]), blocks, **keys)
    write_document(document, folder / "a.docx")
    return docx.Document(folder / "a.docx")


def styled(file, style):
    return [paragraph.text for paragraph in file.paragraphs if paragraph.style.name == style]


def rows(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def test_a_word_report_has_the_result_with_real_headings_tables_and_captions(quaylog, tmp_path):
    (tmp_path / "logo.svg").write_text('<svg xmlns="http://www.w3.org/2000/svg" width="90" height="30"/>')
    details = {"company": "Acme Acoustics", "logo": "logo.svg", "remarks": MARKUP}
    run(tmp_path, {"limits.LASmax_25m": 68, "vessel.name": MARKUP, "report": details}, survey=MOVING)
    outcome = quaylog("assess", tmp_path / "survey.toml", "--report", tmp_path / "report.DOCX")
    assert outcome.returncode == 4
    file = docx.Document(tmp_path / "report.DOCX")
    assert rows(file.tables[0])[1][1:] == ["70 dB", "68 dB", "±5.2 dB"]
    assert rows(file.tables[1])[0][:2] == ["Verdict", "FAIL"]
    [calibrations] = [each for each in map(rows, file.tables) if "Reading (dB)" in each[0]]
    assert "Then adjusted (dB)" not in calibrations[0]
    assert "Checks" in styled(file, "Heading 1")
    captions = styled(file, "Caption")
    assert sum(each.startswith("Figure ") for each in captions) == len(file.inline_shapes) - 1 > 0
    assert any(each.startswith("Table 1: ") for each in captions)
    assert styled(file, "Subtitle") == [MARKUP]
    cells = [cell for table in file.tables for row in table.rows for cell in row.cells if cell.text == MARKUP]
    assert len(cells) >= 3
    assert all(len(cell.paragraphs[0].runs) == 1 for cell in cells)
    assert {field.text.split()[0] for field in file.element.xpath("//w:instrText")} <= {"SEQ", "TOC"}
    assert not file.element.xpath("//w:fldSimple")


def test_a_quantity_has_an_italic_symbol_and_a_subscript(tmp_path):
    paragraph = written(tmp_path, [Paragraph("So L_URN is low.")]).paragraphs[-1]
    assert [(each.text, bool(each.italic), bool(each.font.subscript)) for each in paragraph.runs] == [
        ("So ", False, False),
        ("L", True, False),
        ("URN", False, True),
        (" is low.", False, False),
    ]


def test_a_table_repeats_its_header_and_shades_only_its_failing_rows(tmp_path):
    table = Table("Spaces", ("Space", "Level", "Verdict"), [["Mess", 59.04, "pass"], ["Cabin", 61.0, "fail"]])
    [shown] = written(tmp_path, [table]).tables
    assert rows(shown) == [["Space", "Level", "Verdict"], ["Mess", "59.0", "pass"], ["Cabin", "61.0", "FAIL"]]
    assert [bool(row._tr.xpath(".//w:tblHeader")) for row in shown.rows] == [True, False, False]
    assert [bool(row._tr.xpath(".//w:shd")) for row in shown.rows] == [False, False, True]


def test_a_long_table_leaves_no_row_alone_on_a_page(tmp_path):
    [shown] = written(tmp_path, [Table("Passes", ("Pass",), [[number] for number in range(1, 21)])]).tables
    assert [row.cells[0].text for row in shown.rows if row._tr.xpath(".//w:keepNext")] == ["Pass", "1", "19"]


def test_a_wide_table_turns_its_own_pages_only(tmp_path):
    wide = Table("Bands", [str(number) for number in range(20)], [[1.0] * 20])
    file = written(tmp_path, [Paragraph("Before"), Heading("Wide"), wide, Paragraph("After")])
    assert [each.orientation for each in file.sections] == [WD_ORIENT.PORTRAIT, WD_ORIENT.LANDSCAPE, WD_ORIENT.PORTRAIT]


def test_only_a_long_report_has_contents_and_each_entry_leads_to_its_heading(tmp_path):
    assert not styled(written(tmp_path, [Heading("Results")]), "toc 1")
    long = Table("Passes", ("Pass",), [[number] for number in range(300)])
    file = written(tmp_path, [Heading("Results"), Heading("Passes", 2), long, Heading("Checks")])
    assert styled(file, "toc 1") + styled(file, "toc 2") == ["1\tResults", "2\tChecks", "1.1\tPasses"]
    assert file.element.xpath("//w:hyperlink/@w:anchor") == file.element.xpath("//w:bookmarkStart/@w:name")


def test_a_heading_and_its_opening_paragraph_stay_with_what_they_introduce(tmp_path):
    file = written(tmp_path, [Heading("Method"), Paragraph("As follows."), Paragraph("More.")])
    assert [each.paragraph_format.keep_with_next for each in file.paragraphs[-2:]] == [True, None]


def test_the_marks_outlast_a_letterhead_in_the_header(tmp_path):
    file = written(tmp_path, [], marks=["invalid", "simulated"])
    assert file.sections[0].footer.paragraphs[0].text.startswith("INVALID · SIMULATED")


def test_characters_that_xml_cannot_hold_do_not_spoil_the_file(tmp_path):
    file = written(tmp_path, [Facts([Fact("Remarks", "a\x00b\x0b\udcff\uffff\u202ec\r\nd")])], company="\x01" * 300)
    assert rows(file.tables[0]) == [["Remarks", "a b \ufffd\ufffdc\nd"]]


def test_a_photograph_keeps_its_shape_and_loses_its_metadata(tmp_path):
    exif = Image.Exif()
    exif[0x010F] = "Camera maker"
    Image.new("RGB", (300, 600), "teal").save(tmp_path / "site.jpg", exif=exif)
    [image] = written(tmp_path, [Picture(tmp_path / "site.jpg", "The quay")]).inline_shapes
    assert image.height / image.width == pytest.approx(2, abs=0.01)
    with zipfile.ZipFile(tmp_path / "a.docx") as packed:
        assert not any(b"Camera maker" in packed.read(name) for name in packed.namelist())


def test_another_format_is_refused(tmp_path):
    document = Document("Test report", "Title", "", date(2026, 5, 12), Facts([]), [])
    with pytest.raises(InputError, match=r"End its name in \.pdf or \.docx"):
        write_document(document, tmp_path / "a.doc")
