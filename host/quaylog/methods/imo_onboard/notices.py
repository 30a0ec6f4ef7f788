"""The spaces in which hearing protection is required, and which therefore need a warning notice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from quaylog.methods.imo_onboard.spaces import PROTECTION_LAEQ_DB, PROTECTION_LCPEAK_DB, JudgedSpace, space_numbers_text
from quaylog.survey.assessment import Cell, Table
from quaylog.survey.checks import decimals_to_tell_apart, validity_of

NOTICES = "Spaces that need a warning notice"
_MOST_IN_TERMINAL = 10


@dataclass(frozen=True)
class Notice:
    """`points` are the positions of one space that are over either level, in any condition."""

    points: Sequence[JudgedSpace]

    def to_dict(self) -> dict[str, Any]:
        levels = [each.levels for each in self.points]
        return {
            "name": self.points[0].name,
            "deck": self.points[0].given.deck,
            "numbers": [each.number for each in self.points],
            "LAeq": max((each.laeq_db for each in levels if each.laeq_db is not None), default=None),
            "LCpeak": max((each.lcpeak_db for each in levels if each.lcpeak_db is not None), default=None),
        }


def warning_notices(spaces: Sequence[JudgedSpace]) -> list[Notice]:
    by_space: dict[object, list[JudgedSpace]] = {}
    for each in spaces:
        if each.levels.need_protection:
            by_space.setdefault(each.identity, []).append(each)
    return [Notice(points) for points in by_space.values()]


def notice_tables(notices: Sequence[Notice]) -> Iterator[Table]:
    found = [each.to_dict() for each in notices]
    rows: list[list[Cell]] = [
        [
            each["name"],
            each["deck"],
            space_numbers_text(each["numbers"]).partition(" ")[2],
            each["LAeq"],
            each["LCpeak"],
        ]
        for each in found
    ]
    if rows:
        decimals = max(decimals_to_tell_apart(each["LAeq"] or 0, [PROTECTION_LAEQ_DB], fewest=1) for each in found)
        yield Table(
            NOTICES,
            ("Space", "Deck", "No.", "Highest LAeq (dB)", "Highest LCpeak (dB)"),
            rows,
            f"Hearing protection is required where LAeq is over {PROTECTION_LAEQ_DB} dB or LCpeak is over "
            f"{PROTECTION_LCPEAK_DB} dB (Code 5.1).",
            {"Highest LAeq (dB)": decimals},
            detail=len(rows) > _MOST_IN_TERMINAL,
        )


def notice_notes(spaces: Sequence[JudgedSpace], count: int) -> Iterator[str]:
    """`count` includes the spaces that were lost with their log."""
    loud = [each.number for each in spaces if each.levels.need_protection]
    if loud:
        yield f"Hearing protection and a warning notice are required in {space_numbers_text(loud)}."
    usable = [
        each.number for each in spaces if each.levels.laeq_db is not None and validity_of(each.checks) != "invalid"
    ]
    if unknown := set(range(1, count + 1)) - {*loud, *usable}:
        yield f"It is not known whether a warning notice is needed in {space_numbers_text(unknown)}."
