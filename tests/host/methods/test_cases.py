"""The worked cases, whose answers follow from the source documents."""

import json
from datetime import datetime
from pathlib import Path

import pytest

from quaylog.methods.registry import PACKAGES

CASES = [
    case
    for case in sorted((Path(__file__).parents[2] / "cases").iterdir())
    if any(case.name.startswith(method) for method in PACKAGES)
]


def assert_holds(wanted, got, tolerance, where):
    if isinstance(wanted, dict) and "$any" in wanted:
        assert got in wanted["$any"], where
    elif isinstance(wanted, dict) and "$about" in wanted:
        assert got == pytest.approx(wanted["$about"], abs=wanted["$within"]), where
    elif isinstance(wanted, dict) and "$time" in wanted:
        assert datetime.fromisoformat(got) == datetime.fromisoformat(wanted["$time"]), where
    elif isinstance(wanted, dict):
        for key, value in wanted.items():
            assert_holds(value, got[key], tolerance, f"{where}.{key}")
    elif isinstance(wanted, list):
        for place, pair in enumerate(zip(wanted, got, strict=True)):
            assert_holds(*pair, tolerance, f"{where}[{place}]")
    else:
        assert got == (pytest.approx(wanted, abs=tolerance) if isinstance(wanted, float) else wanted), where


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_worked_case(quaylog, case):
    expected = json.loads((case / "expected.json").read_text())
    run = quaylog("assess", case / "survey.toml", "--json")
    answer = json.loads(run.stdout)
    assert run.returncode == expected["exit"]
    assert_holds(expected["answer"], answer, expected.get("tolerance_db", 0.01), "answer")
    assert set(expected.get("failed_checks", [])) <= {
        check["id"] for check in answer["checks"] if check["status"] == "fail"
    }


def test_levels_by_day(quaylog, monkeypatch):
    monkeypatch.chdir(CASES[0].parent / "levels-by-day")
    expected = json.loads(Path("expected.json").read_text())
    run = quaylog(*expected["command"])
    assert run.returncode == expected["exit"]
    assert_holds(expected["answer"], json.loads(run.stdout), expected["tolerance_db"], "answer")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_terminal_gives_the_same_outcome(quaylog, case):
    run = quaylog("assess", case / "survey.toml")
    assert run.returncode == json.loads((case / "expected.json").read_text())["exit"]
    assert "Validity" in run.stdout
