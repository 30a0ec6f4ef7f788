"""The `Assessment`: what every method returns, and all that the terminal, the JSON and the report show."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Any, Literal

from quaylog.survey.checks import Check, Validity, gravest_by_id, pass_is_withheld, validity_of
from quaylog.survey.measurement import Measurement

Verdict = Literal["pass", "fail"]


def verdict_of(within_limits: bool | None, checks: Sequence[Check]) -> Verdict | None:
    if within_limits is None or validity_of(checks) == "invalid":
        return None
    if not within_limits:
        return "fail"
    return None if pass_is_withheld(checks) else "pass"


@dataclass(frozen=True)
class Figure:
    """One line of the answer: a level or a notation, beside its limit and its expanded uncertainty (k = 2)."""

    label: str
    value: float | str | None
    unit: str = "dB"
    decimals: int = 1
    limit: float | None = None
    uncertainty_db: float | None = None

    @property
    def shown(self) -> str:
        if self.value is None or isinstance(self.value, str):
            return self.value or "none"
        return f"{self.value:.{self.decimals}f} {self.unit}".strip()


@dataclass(frozen=True)
class Marked:
    """A number that carries a sign wherever it is shown. The table's note says what the sign means."""

    value: float
    sign: str = "*"


Cell = str | int | float | Marked | None


@dataclass(frozen=True)
class Table:
    """Rows for people. A float is shown to 0.1, or to the `decimals` of its column; a spreadsheet gets it whole."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    note: str = ""
    decimals: dict[str, int] | None = None
    detail: bool = False
    """Too long for the terminal: shown in reports and spreadsheets only."""

    def shown_rows(self) -> list[list[str]]:
        places = [(self.decimals or {}).get(column, 1) for column in self.columns]
        return [[_shown(cell, decimals) for cell, decimals in zip(row, places, strict=True)] for row in self.rows]

    def numeric_columns(self) -> list[bool]:
        """A column with no value at all is aligned as numbers are."""
        columns = ([row[place] for row in self.rows if row[place] is not None] for place in range(len(self.columns)))
        return [not cells or not all(isinstance(cell, str) for cell in cells) for cells in columns]


def _shown(cell: Cell, decimals: int) -> str:
    if isinstance(cell, Marked):
        return _shown(cell.value, decimals) + cell.sign
    if cell is None or cell != cell:
        return "–"
    return f"{cell:z.{decimals}f}" if isinstance(cell, float) else str(cell)


class Advice(str):
    """A note for whoever edits the survey. The terminal and the JSON show it, and reports leave it out."""

    __slots__ = ()


@dataclass(frozen=True)
class Interpretation:
    """How a clause that can be read in more than one way was applied, where the result depends on it."""

    clause: str
    text: str


@dataclass(frozen=True)
class Assessment:
    """Results, checks and a verdict. `within_limits` is None where the survey sets no limit."""

    method: str
    title: str
    results: dict[str, Any]
    checks: Sequence[Check]
    within_limits: bool | None = None
    simulated: bool = False
    figures: Sequence[Figure] = ()
    tables: Sequence[Table] = ()
    notes: Sequence[str] = ()
    interpretations: Sequence[Interpretation] = ()
    measurements: Sequence[Measurement] = ()
    span: tuple[datetime, datetime] | None = None
    """When it was measured, on the survey's clock. It is that of the `measurements` unless given."""
    anonymous: bool = False
    """Times and identities are left out, so a report must not name the input files either."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "checks", gravest_by_id(self.checks))
        if self.span is None and (timed := [each for each in self.measurements if each.timed]):
            first, last = min(timed, key=lambda each: each.start), max(timed, key=lambda each: each.end)
            edges = (first.log.stamp(first.start), last.log.stamp(last.end))
            object.__setattr__(self, "span", tuple(map(datetime.fromisoformat, edges)))

    def __repr__(self) -> str:
        return f"<Assessment: {self.title}, {self.validity}, verdict {self.verdict}>"

    @property
    def validity(self) -> Validity:
        return validity_of(self.checks)

    @property
    def verdict(self) -> Verdict | None:
        return verdict_of(self.within_limits, self.checks)

    @property
    def verdict_reason(self) -> str:
        """Why the verdict is what it is, or why there is none."""
        if self.verdict:
            return "The result is within every limit." if self.verdict == "pass" else "At least one limit is exceeded."
        if self.validity == "invalid":
            return "No verdict is given, because the measurement is invalid."
        if self.within_limits is None:
            return "No verdict is given, because no limit is specified."
        return "No verdict is given: the result is within the limits, but a check shows that the true level may not be."

    def to_dict(self) -> dict[str, Any]:
        """The keys of `assess --json`."""
        return {
            "method": self.method,
            "validity": self.validity,
            "verdict": self.verdict,
            "simulated": self.simulated,
            "results": self.results,
            "checks": [check.to_dict() for check in self.checks],
            "notes": list(self.notes),
            "readings": [asdict(each) for each in self.interpretations],
        }
