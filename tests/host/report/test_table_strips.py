import re
from datetime import date

from pypdf import PdfReader

from host.report.pdfs import pages
from quaylog.report.document import Document, Facts, Paragraph
from quaylog.report.pdf import write_pdf
from quaylog.report.table_strips import parts_of
from quaylog.survey.assessment import Table


def test_a_long_table_keeps_every_row_its_headings_and_its_columns(tmp_path):
    columns = ["Pass", "Ship", "Side", *(f"Band {number}" for number in range(8))]
    rows = [[row, "#WWWWWWWWWWWW" if row == 200 else "i", "port", *[row / 10] * 8] for row in range(251)]
    table, done = Table("Passes", columns, rows, note="The note."), []
    assert len(parts_of(table.shown_rows())) > 1
    document = Document("Test report", "Title", "", date(2026, 5, 12), Facts([]), [table, Paragraph("The end.")])
    write_pdf(document, tmp_path / "a.pdf", progress=done.append)
    _, *text = pages(tmp_path / "a.pdf")
    assert all("Pass Ship Side" in page for page in text)
    assert re.findall(r"(\d+) (?:i|#W+) port", " ".join(text)) == [str(row) for row in range(251)]
    assert "Passes The note. Pass Ship Side" in text[0]
    assert "25.0 The end." in text[-1]
    assert 0 < done[0] < done[-1] <= 1

    lefts = set()

    def note_place(shown, matrix, text_matrix, *_):
        if shown.strip() == "port":
            lefts.add(round(matrix[4] + text_matrix[4], 1))

    for page in PdfReader(tmp_path / "a.pdf").pages:
        page.extract_text(visitor_text=note_place)
    assert len(lefts) == 1


def test_a_table_with_a_row_that_may_need_to_break_is_left_whole():
    rows = [["1", "short"]] * 2000
    assert parts_of(rows)
    assert not parts_of([*rows, ["2", "long " * 2000]])
