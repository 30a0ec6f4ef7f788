from dataclasses import replace
from datetime import date

import pytest

from host.report.pdfs import pages
from quaylog.report.document import Answer, Document, Fact, Facts
from quaylog.report.first_page import FigureRows, remarks
from quaylog.report.pdf import write_pdf
from quaylog.report.quantities import Quantities, Quantity
from quaylog.survey.assessment import Figure


def document(figures=(), cover=(), facts=()):
    return Document("Test report", "Title", "", date(2026, 5, 12), Facts(cover), [Facts(facts)], Answer(figures))


@pytest.mark.parametrize(("level_db", "is_near"), [(69, False), (70, True), (80, True), (81, False)])
def test_a_result_within_its_uncertainty_of_the_limit_is_said_to_be(level_db, is_near):
    said = remarks(document([Figure("LASmax", level_db, limit=75, uncertainty_db=5.2)]))
    assert any("LASmax: the result is within its uncertainty of the limit" in each for each in said) == is_near


def test_an_invalid_result_is_not_said_to_be_within_its_uncertainty():
    near = document([Figure("LASmax", 76, limit=75, uncertainty_db=5.2)])
    assert not remarks(replace(near, marks=["invalid"]))


def test_a_plan_names_what_it_lacks_in_the_pdf_too(tmp_path):
    write_pdf(replace(document(facts=[Fact("Loading", None, "a.b")]), kind="Measurement plan"), tmp_path / "a.pdf")
    assert "This measurement plan should state the following" in pages(tmp_path / "a.pdf")[0]


def test_a_full_first_page_is_set_smaller_to_keep_the_signature_on_it(tmp_path):
    full = document([Figure(f"Space {number}", 50.0) for number in range(42)])
    write_pdf(replace(full, signer=Fact("Supervisor", "Kim")), tmp_path / "a.pdf")
    assert all(words in pages(tmp_path / "a.pdf")[0] for words in ("Space 41", "Kim", "Signature"))


def test_only_a_figure_over_its_limit_stands_out():
    figures = [Figure("a", 75.0, limit=75), Figure("b", 75.1, limit=75), Figure("c", 99.0), Figure("d", None, limit=75)]
    assert FigureRows.of(figures).failing == [False, True, False, False]


def test_what_the_survey_left_out_is_named_once_and_the_cover_speaks_for_itself():
    place, loading = Fact("Place", None, "site.name"), Fact("Loading", None, "vessel.loading")
    facts = [
        place,
        loading,
        loading,
        Fact("IMO number", None, "vessel.imo"),
        Fact("Beam", None),
        Fact("Type", "Tug", "a.b"),
    ]
    [said] = remarks(document(cover=[place], facts=facts))
    assert said.endswith(": loading; IMO number.")


@pytest.mark.parametrize(
    ("name", "symbol", "subscript"),
    [
        ("LAeq", "L", "Aeq"),
        ("LASmax", "L", "ASmax"),
        ("LAE", "L", "AE"),
        ("LCpeak", "L", "Cpeak"),
        ("LAF90", "L", "AF90"),
        ("L_URN", "L", "URN"),
        ("L'WA", "L′", "WA"),
        ("LEX_24h", "L", "EX,24h"),
        ("LEX,24h", "L", "EX,24h"),
        ("Lden", "L", "den"),
    ],
)
def test_a_quantity_is_set_with_its_subscript(name, symbol, subscript):
    assert list(Quantities().pieces(f"Mean {name}, dB")) == ["Mean ", Quantity(symbol, subscript), ", dB"]


@pytest.mark.parametrize("text", ["LAS PALMAS", "LA Paloma", "logs/LAeq.csv", "LAST", "Pass 1 (MV LAE): 3 dB", "CLAE"])
def test_names_and_files_are_not_taken_for_quantities(text):
    assert list(Quantities(["MV LAE", "LAeq"]).pieces(text)) == [text]
