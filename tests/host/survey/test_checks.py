import ast
from dataclasses import replace
from pathlib import Path

import pytest

import quaylog
from quaylog.readers.options import how_to_give, how_to_map, without_how_to_give
from quaylog.survey.check_titles import TITLES
from quaylog.survey.checks import Condition, gravest_by_id
from quaylog.survey.measurement import label_of
from quaylog.survey.remedies import ExcludeOrKeep, KeepPeriod
from quaylog.wording import counted, with_unit

WIND = Condition("wind", "6.3.1")


def test_every_condition_in_the_source_has_a_title():
    sources = (path.read_text(encoding="utf-8") for path in Path(quaylog.__file__).parent.rglob("*.py"))
    calls = (node for text in sources if "Condition(" in text for node in ast.walk(ast.parse(text)))
    ids = {
        node.args[0].value
        for node in calls
        if isinstance(node, ast.Call) and ast.unparse(node.func) == "Condition"
        if isinstance(node.args[0], ast.Constant)
    }
    assert len(ids) > 100
    assert ids - TITLES.keys() == set()


def test_a_finding_leaves_out_the_key_that_the_message_names():
    check = WIND.unknown("The wind", "conditions.wind_m_s")
    assert check.message == "The wind is not stated (conditions.wind_m_s)."
    assert check.finding == "The wind is not stated."
    assert WIND.confirmed("it was calm", None, key="calm").finding == "It is not stated that it was calm."


def test_advice_stays_out_of_the_finding_when_checks_are_labelled_and_merged():
    gust = WIND.check("warn", "There was a gust.")
    first = gust.or_keep("Pass 1 (port)", "it did no harm").advise("See --all-checks.")
    second = gust.exclude_or_keep("2026-05-04T09:00:00", "2026-05-04T09:00:03")
    (merged,) = gravest_by_id(
        replace(check, message=f"Pass {number}: {check.message}") for number, check in enumerate((first, second), 1)
    )
    assert merged.finding == "Pass 1: There was a gust. Pass 2: There was a gust."
    assert 'If it did no harm, add [[keep]] with period = "pass 1" and a reason. See --all-checks.' in merged.message
    assert "start = 2026-05-04T09:00:00, end = 2026-05-04T09:00:03" in merged.to_dict()["message"]
    assert merged.remedies == (
        KeepPeriod("pass 1", "it did no harm"),
        ExcludeOrKeep("2026-05-04T09:00:00", "2026-05-04T09:00:03"),
    )


@pytest.mark.parametrize("question", ["", " Is it the end?", " Is 'Lp 1.5 m' A-weighted?"])
@pytest.mark.parametrize("advice", [how_to_give("stamps", "end"), how_to_map({"LAeq": "3"})])
def test_a_readers_note_is_reported_without_its_option(question, advice):
    note = "a.csv: it is damaged. Each time is taken as the start of 0.5 s."
    assert without_how_to_give(f"{note}{question} {advice}") == note


def test_what_holds_for_several_periods_is_said_once():
    other = Condition("wind", "6.3, 6.3.1")
    checks = [
        WIND.check("warn", "Pass 1: it blew.").advise("Wait."),
        other.check("warn", "Pass 2 (Upstream): it rained.").advise("Wait."),
        WIND.check("warn", "Background 1: it blew.").advise("Wait."),
    ]
    (merged,) = gravest_by_id(checks)
    assert merged.message == "Pass 1 and Background 1: it blew. Pass 2 (Upstream): it rained. Wait."
    assert merged.clause == "6.3.1, 6.3"


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (WIND.below("It", 1, "degrees", key="k", limit=2).message, "It is 1 degree; it must be below 2 degrees."),
        (with_unit(1, "m/s"), "1 m/s"),
        (with_unit(1, "degrees", ".1f"), "1.0 degrees"),
        (with_unit(4, ""), "4"),
        (counted(1, "pass"), "1 pass"),
        (counted(1200, "pass"), "1,200 passes"),
        (counted(0, "entry", "entries"), "0 entries"),
    ],
)
def test_a_number_agrees_with_its_unit_or_noun(shown, expected):
    assert shown == expected


@pytest.mark.parametrize("name", ["Background", "background 1", "1"])
def test_a_name_that_adds_nothing_is_left_out_of_a_label(name):
    assert label_of("background 1", name) == "Background 1"
