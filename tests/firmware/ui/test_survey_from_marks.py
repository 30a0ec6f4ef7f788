import tomllib
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from quaylog.errors import InputError
from quaylog.history import Mark
from quaylog.methods.draft_survey import draft_survey
from quaylog.methods.registry import PACKAGES
from quaylog.methods.survey_file import read_survey
from quaylog.survey.logs import marked_periods

START = datetime(2026, 6, 14, 9, tzinfo=UTC)
KINDS = {"iso2922": ["pass"], "kr-arn": ["point", "run"], "imo-onboard": ["space"]}


def marks(*steps, text=""):
    """A minute apart: "pass" is a whole period, "pass discard" a mark with no edge, and a number is hours of rest."""
    made, time = [], START
    for step in steps:
        time += timedelta(hours=step) if isinstance(step, int) else timedelta(minutes=1)
        kind, _, words = str(step).partition(" ")
        if words:
            made.append(Mark(time, kind, "start", "") if words == "start" else Mark(time, kind, None, words))
        elif isinstance(step, str):
            made += [Mark(time, kind, "start", text), Mark(time + timedelta(seconds=40), kind, "end")]
    return made


def drafted(method, made):
    draft = draft_survey(method, made, [Path("job/logs")], Path("job"))
    return draft, tomllib.loads(draft.text)


@pytest.mark.parametrize("method", [method for method in KINDS if method in PACKAGES])
def test_nothing_is_made_up_and_assess_names_what_is_missing(method, tmp_path):
    draft, survey = drafted(method, marks("background", *KINDS[method]))
    assert {key: value for key, value in survey.items() if value and not isinstance(value, list)} == {"method": method}
    assert survey["logs"] == ["logs"]
    assert all(set(period) == {"start", "end"} for kind in KINDS[method] for period in survey[kind])
    (tmp_path / "survey.toml").write_text(draft.text, "utf-8")
    with pytest.raises(InputError) as refusal:
        read_survey(tmp_path / "survey.toml")
    assert draft.missing
    for key in draft.missing:
        assert f"needs {key}" in str(refusal.value)
        assert f"\n# {key} =" in draft.text


def test_what_was_entered_for_a_pass_goes_with_that_pass_alone():
    steps = ("pass", "pass distance_m=27 side=port doors=shut", "pass", "pass distance_m=99", "pass discard")
    draft, survey = drafted("iso2922", marks(*steps, "pass", 'pass side=starboard distance_m=2"5 speed_kn=9'))
    assert [{key: each[key] for key in set(each) - {"start", "end"}} for each in survey["pass"]] == [
        {"distance_m": 27, "side": "port", "doors": "shut"},
        {"side": "starboard"},
    ]
    assert ("distance_m" in draft.missing, draft.text.count("\n# distance_m =")) == (True, 1)
    assert "distance_m" not in drafted("iso2922", marks(*steps))[0].missing


@given(st.text(min_size=1))
def test_text_stays_text(text):
    made = [*marks("pass", text=text), Mark(START, "note", None, text)]
    assert [period["name"] for period in drafted("iso2922", made)[1]["pass"]] == [text]


def test_only_the_last_guided_test_with_a_pass_is_used():
    first = ("note ISO 2922 test: acceptance", "background", "pass", "pass")
    second = ("note ISO 2922 test: monitoring", "background", "point", "pass")
    draft, survey = drafted("iso2922", marks(*first, *second, *first[:2]))
    assert (survey["test"], draft.counts) == ("monitoring", {"background": 1, "pass": 1})
    assert [survey[kind][0]["start"].minute for kind in ("background", "pass")] == [6, 8]
    assert draft.text.count("## [[pass]]\n## start") == 2
    assert "more than one test" in draft.warnings[0]


def test_marks_of_another_day_are_pointed_out_and_take_no_kind_of_test_from_it():
    draft, survey = drafted("iso2922", marks("note ISO 2922 test: monitoring", "pass", 30, "pass"))
    assert "test" not in survey
    assert "more than one day" in draft.warnings[0]


@pytest.mark.parametrize(
    ("steps", "minutes"),
    [
        (("pass", "pass", "pass discard", "pass discard"), [1]),
        (("pass", "pass start", "pass discard", "pass"), [1, 4]),
        (("pass discard", "pass", "point discard", "pass gull"), [2]),
    ],
)
def test_discard_withdraws_only_the_period_begun_last(steps, minutes):
    assert [period.start.minute for period in marked_periods(marks(*steps), "pass")] == minutes


def test_logs_with_no_marks_write_nothing(hand, quaylog, tmp_path):
    hand.simulation.logger.start()
    hand.wait(1)
    hand.simulation.logger.stop()
    done = quaylog("new", "iso2922", tmp_path / "survey.toml", "--from", hand.simulation.logs_folder)
    assert (done.returncode, "no pass or point is marked" in done.stderr) == (2, True)
    assert not (tmp_path / "survey.toml").exists()
