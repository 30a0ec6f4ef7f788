"""What a newcomer meets: the first part of a template, and the list of what is wrong or missing."""

import re
import tomllib
from pathlib import Path

import pytest

from host.survey.surveys import write_survey
from quaylog import InputError
from quaylog.methods.documents import report_document
from quaylog.methods.registry import PACKAGES
from quaylog.methods.survey_file import assess_file, read_survey
from quaylog.methods.templates import in_template_order, template
from quaylog.review.findings import error_findings
from quaylog.review.form_fields import survey_form

CASES = Path(__file__).parents[2] / "cases"
PASS = {"cpa_time": "2026-05-12T09:00:00"}


def refusal(folder, survey):
    with pytest.raises(InputError) as raised:
        assess_file(write_survey(folder, survey))
    return raised.value


def first_part(method):
    first, banner, _ = template(method).partition("# ==== Part 2")
    assert banner
    return first


@pytest.mark.parametrize("method", ["iso2922", "kr-arn", "kr-urn", "sound-power"])
def test_the_second_part_of_a_template_sets_nothing(tmp_path, method):
    (tmp_path / "survey.toml").write_text(first_part(method), encoding="utf-8")
    assert read_survey(tmp_path / "survey.toml").method == method
    whole, first = tomllib.loads(template(method)), tomllib.loads(first_part(method))
    assert all(whole[key] == first[key] if key in first else whole[key] in ({}, {"normal": {}}) for key in whole)


def test_a_dozen_lines_give_a_result(tmp_path):
    text = first_part("iso2922").replace('["logs"]', f"['{CASES / 'iso2922-acceptance/levels.csv'}']")
    (tmp_path / "survey.toml").write_text(text, encoding="utf-8")
    assert len(re.findall(r"(?m)^\w+ = ", text)) <= 12
    assert assess_file(tmp_path / "survey.toml").assessment.validity == "indicative"


def test_mistakes_are_listed_once_in_the_order_of_the_file(tmp_path):
    passes = [PASS | {"distance_m": 25} if number in (4, 6) else PASS for number in range(10)]
    (tmp_path / "survey.toml").write_text(
        'method = "iso2922"\n'
        + "".join("[[pass]]\n" + "".join(f"{key} = {value!r}\n" for key, value in each.items()) for each in passes)
        + "[conditions]\nwind_m_s = -1\n[vessel]\nlength_m = 0\n",
        encoding="utf-8",
    )
    with pytest.raises(InputError) as raised:
        read_survey(tmp_path / "survey.toml")
    places = [line.partition(":")[0].removeprefix("survey.toml") for line in str(raised.value).splitlines()]
    assert places == ["", ", pass 1 to 4, 6 and 8 to 10", ", conditions, wind_m_s", ", vessel, length_m"]


def test_the_browser_still_leads_to_each_entry(tmp_path):
    error = refusal(tmp_path, {"method": "iso2922", "test": "acceptance", "pass": [PASS] * 3})
    assert str(error) == "survey.toml, pass 1 to 3: needs distance_m."
    findings = error_findings(error, tmp_path / "survey.toml", survey_form("iso2922"))
    assert [each.links[0].place for each in findings] == [("pass", number, "distance_m") for number in range(3)]


def test_a_sea_trial_lists_all_that_it_lacks_at_once(tmp_path):
    error = refusal(tmp_path, {"method": "kr-urn", "hydrophone": [{"depth_m": 50}], "run": [PASS] * 4})
    assert re.findall(r", (.*): needs (\w+)", str(error)) == [
        ("run 1 to 4", "distance_m"),
        ("vessel", "aft_draught_m"),
        ("conditions", "water_depth_m"),
    ]


@pytest.mark.parametrize("method", PACKAGES)
def test_keys_are_put_in_the_order_of_the_template(method):
    keys = ["report.author", "vessel.imo", "report.company", "vessel.name", "report.author"]
    assert in_template_order(method, keys) == ["vessel.name", "vessel.imo", "report.company", "report.author"]


def test_a_key_of_a_period_may_be_named_alone():
    keys = ["site.clear_path", "doors", "side"]
    assert in_template_order("iso2922", keys) == ["side", "doors", "site.clear_path"]


def test_a_report_lists_its_missing_keys_table_by_table():
    missing = report_document(assess_file(CASES / "iso2922-acceptance/survey.toml")).missing_keys()
    headers = re.findall(r"(?m)^[# ]*\[\[?(\w+)", template("iso2922"))
    tables = [headers.index(key.partition(".")[0]) for key in missing]
    assert (len(set(tables)) > 2, tables, len(missing)) == (True, sorted(tables), len(set(missing)))
