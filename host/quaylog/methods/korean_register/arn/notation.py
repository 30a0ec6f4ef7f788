"""The criteria of Table 4.1, and the notations of chapter 1, 103.2."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.survey.checks import Check

Mode = Literal["sailing", "berth"]

# Strictest first. M says only that the ship was measured.
LIMITS_DB: dict[Mode, dict[str, float]] = {
    "sailing": {"S2": 58, "S1": 63, "SM": math.inf},
    "berth": {"B2": 45, "B1": 50, "BM": math.inf},
}


def meets_grade(mode: Mode, grade: str, level_db: float) -> bool:
    return without_rounding_noise(level_db) <= LIMITS_DB[mode][grade]


def grade_of(mode: Mode, level_db: float) -> str:
    return next(grade for grade in LIMITS_DB[mode] if meets_grade(mode, grade, level_db))


def changes_grade(mode: Mode, level_db: float, other_db: float) -> bool:
    return grade_of(mode, level_db) != grade_of(mode, other_db)


def doubt_check(check: Check, mode: Mode, level_db: float, other_db: float) -> Check:
    """For a warning that L_ARN may truly be `other_db`. If that would lose its grade, no pass or notation is given."""
    return replace(check, withholds_pass=other_db > level_db and changes_grade(mode, level_db, other_db))


def notation_text(grades: Iterable[str]) -> str:
    return f"ARN({', '.join(sorted(grades, reverse=True))})"


def parse_notation(notation: str) -> dict[Mode, str]:
    """From "ARN(S2, B1)", or "S2, B1"."""
    grades = re.findall(r"[^\s,()]+", notation.strip().upper().removeprefix("ARN"))
    by_mode = {mode: grade for grade in grades for mode in LIMITS_DB if grade in LIMITS_DB[mode]}
    if not grades or len(by_mode) != len(grades):
        raise ValueError('must name one of S1, S2 and SM, one of B1, B2 and BM, or one of each, as in "ARN(S2, B1)"')
    return by_mode
