"""Complete surveys of typed readings, which are valid as they stand."""

import json
import re
import tomllib
from pathlib import Path

from host.survey.surveys import changed

_CASE = tomllib.loads((Path(__file__).parents[2] / "cases" / "iso2922-typed" / "survey.toml").read_text())

MOVING = changed(
    _CASE,
    {
        "test": "monitoring",
        "observed": {"overload": False, "disturbed": False, "between_checks": True, "whole_passage": True},
        "heard": {"tones": "None", "impulses": "None"},
    },
)
STATIONARY = changed(
    MOVING,
    {
        "pass": None,
        "limits": {"LAeq_25m": 65},
        "observed.steady": True,
        "point": [
            {"LAeq": 61.3, "duration_s": 40, "distance_m": 27, "side": "port", "doors": "shut"},
            {"LAeq": 53.2, "duration_s": 35, "distance_m": 24, "side": "bow", "doors": "shut"},
        ],
    },
)


def shortfalls(assessment):
    return {each.id: each.status for each in assessment.checks if each.status != "pass"}


def clock_times(assessment):
    """Every time of day in the JSON and the tables."""
    text = json.dumps([assessment.to_dict(), [table.shown_rows() for table in assessment.tables]])
    return set(re.findall(r"\d\d:\d\d:\d\d", text))
