import hashlib
import io
from datetime import date

import pytest
from PIL import Image
from pypdf import PdfReader

from host.methods.iso2922.trial import MOVING, STATIONARY, run
from host.report.pdfs import pages
from quaylog import InputError
from quaylog.report.document import Document, Fact, Facts
from quaylog.report.pdf import write_pdf
from quaylog.report.photographs import prepared_image
from quaylog.survey.assessment import Table

MARKUP = '#panic("x") *b* _i_ $x^2$ <l> @ref [a] \\ `c` // no'


def report(quaylog, folder, changes, survey=MOVING, **columns):
    run(folder, changes, survey=survey, **columns)
    outcome = quaylog("assess", folder / "survey.toml", "--report", folder / "report.pdf")
    return outcome, pages(folder / "report.pdf") if (folder / "report.pdf").exists() else None


def test_a_valid_report_answers_on_its_first_page(quaylog, tmp_path):
    Image.new("RGB", (3000, 2000), "teal").save(tmp_path / "site.jpg")
    Image.new("RGBA", (200, 80), "navy").save(tmp_path / "logo.png")
    details = {"company": "Acme Acoustics", "logo": "logo.png", "photo": [{"path": "site.jpg", "caption": "The quay"}]}
    outcome, text = report(quaylog, tmp_path, {"limits.LASmax_25m": 75, "vessel.name": MARKUP, "report": details})
    assert outcome.returncode == 0
    assert all(part in text[0] for part in ("70 dB", "75 dB", "±5.2 dB", "PASS", "VALID", "Signature", MARKUP))
    for number, page in enumerate(text, 1):
        assert f"Page {number} of {len(text)}" in page
        assert "Acme Acoustics" in page
        assert "INDICATIVE" not in page
    for name in ("survey.toml", "levels.csv"):
        assert hashlib.sha256((tmp_path / name).read_bytes()).hexdigest() in " ".join(text)
    assert sum(len(page.images) for page in PdfReader(tmp_path / "report.pdf").pages) == 2
    assert "not stated" in text[0]
    assert "report.address" in outcome.stderr


def test_an_invalid_simulated_result_is_marked_on_every_page(quaylog, tmp_path):
    outcome, text = report(quaylog, tmp_path, {"conditions.wind_m_s": 9}, STATIONARY, origin="simulated")
    assert outcome.returncode == 3
    assert all("INVALID·SIMULATED" in page.replace(" ", "") for page in text)
    assert "The wind speed is 9 m/s" in text[0]


def document(subject="", blocks=(), **keys):
    return Document("Test report", "Title", subject, date(2026, 5, 12), Facts([]), blocks, **keys)


def test_a_script_that_no_font_covers_is_warned_of(tmp_path):
    [warning] = write_pdf(document("Ωμέγα Волга \U0010fffd"), tmp_path / "a.pdf")
    assert "Ωμέγα Волга" in pages(tmp_path / "a.pdf")[0]
    assert "No installed font has U+10FFFD, so" in warning


def test_an_override_of_direction_reverses_no_figure(tmp_path):
    write_pdf(document(number="17\u202e"), tmp_path / "a.pdf")
    assert "17 · 2026-05-12" in pages(tmp_path / "a.pdf")[0]


@pytest.mark.parametrize(
    "block",
    [
        Table("Tall", ("Name", "Level"), [["a\n" * 6 + f"row{row}", 1.0] for row in range(20)]),
        Facts([Fact("Remarks", "a\n" * 120 + "row19")]),
    ],
)
def test_a_short_text_of_many_lines_does_not_run_off_the_page(tmp_path, block):
    write_pdf(document(blocks=[block]), tmp_path / "a.pdf")
    _, first, *others = pages(tmp_path / "a.pdf")
    assert "row19" not in first
    assert "row19" in others[-1]


def test_sixteen_bit_grey_keeps_its_tone(tmp_path):
    Image.new("I;16", (4, 4), 0x8000).save(tmp_path / "grey.png")
    _, data = prepared_image(tmp_path / "grey.png")
    assert Image.open(io.BytesIO(data)).getpixel((0, 0)) == (128, 128, 128, 255)


def test_xml_that_is_no_svg_is_named(tmp_path):
    (tmp_path / "logo.svg").write_text("<html></html>")
    with pytest.raises(InputError, match=r"logo\.svg: cannot be read as a picture"):
        prepared_image(tmp_path / "logo.svg")


@pytest.mark.parametrize(("content", "cause"), [(None, "no such picture"), (b"text", "cannot be read as a picture")])
def test_a_bad_picture_is_named_and_nothing_is_written(quaylog, tmp_path, content, cause):
    if content:
        (tmp_path / "logo.png").write_bytes(content)
    outcome, text = report(quaylog, tmp_path, {"report.logo": "logo.png"})
    assert (outcome.returncode, text, cause in outcome.stderr) == (2, None, True)


def test_a_row_that_is_taller_than_a_page_is_broken(tmp_path):
    table = Table("Checks", ("Outcome", "Finding"), [["met", "Point 1 is too near. " * 500 + "The last word."]])
    write_pdf(document(blocks=[table]), tmp_path / "a.pdf")
    _, first, *others = pages(tmp_path / "a.pdf")
    assert "The last word." not in first
    assert "The last word." in others[-1]
