"""An assessment's tables as XLSX or CSV, where text never becomes a formula."""

import csv
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from quaylog.errors import InputError
from quaylog.output import check_target, whole_file
from quaylog.report.findings import gravest_first
from quaylog.report.workbooks import new_workbook
from quaylog.survey.assessment import Assessment, Cell, Marked, Table

_LONGEST_SHEET_NAME = 31
_WIDEST_COLUMN = 70


def check_sheets_target(target: Path, inputs: Iterable[Path] = ()) -> None:
    if target.suffix.lower() not in (".xlsx", ".csv"):
        raise InputError(f"{target}: tables cannot be written in this format. End its name in .xlsx or .csv.")
    check_target(target, inputs)


def assessment_tables(assessment: Assessment) -> list[Table]:
    answer: list[list[Cell]] = [[f.label, f.value, f.unit, f.limit, f.uncertainty_db] for f in assessment.figures]
    outcomes = {
        "Method": assessment.title,
        "Validity": assessment.validity,
        "Verdict": assessment.verdict or "none",
        "Sound": "simulated" if assessment.simulated else "measured",
    }
    answer += [[label, word, None, None, None] for label, word in outcomes.items()]
    result = Table("Result", ("Item", "Value", "Unit", "Limit", "Uncertainty, k = 2 (dB)"), answer)
    checks = [[each.status, each.id, each.clause, each.finding] for each in gravest_first(assessment.checks)]
    conditions = Table("Conditions of the standard", ("Status", "Check", "Clause", "Finding"), checks)
    return [result, *assessment.tables, conditions]


def write_sheets(tables: Sequence[Table], target: Path, inputs: Iterable[Path] = ()) -> None:
    """XLSX has a sheet for each table. CSV has them one under another, each below its title if there are several."""
    check_sheets_target(target)
    with whole_file(target, inputs) as scratch:
        (_write_csv if target.suffix.lower() == ".csv" else _write_xlsx)(tables, scratch)


def _lines(table: Table) -> Iterator[list[str | float | None]]:
    """A marked number stays a number; a last column says which are marked."""
    marked = any(isinstance(cell, Marked) for row in table.rows for cell in row)
    yield [*table.columns, *["Marked"] * marked]
    for row in table.rows:
        signs = [
            f"{cell.sign} {name}" for name, cell in zip(table.columns, row, strict=True) if isinstance(cell, Marked)
        ]
        yield [*map(_value, row), *["; ".join(signs) or None] * marked]


def _value(cell: Cell) -> str | float | None:
    value = cell.value if isinstance(cell, Marked) else cell
    if isinstance(value, float):
        return float(f"{value:.7g}") if math.isfinite(value) else None
    return value


def _write_csv(tables: Sequence[Table], path: Path) -> None:
    # The byte-order mark is what makes Excel read the file as UTF-8.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        for table in tables:
            lines = list(_lines(table))
            if len(tables) > 1:
                lines.insert(0, [table.title])
                lines += [[table.note], []] if table.note else [[]]
            writer.writerows([_inert(cell) if isinstance(cell, str) else cell for cell in line] for line in lines)


def _inert(text: str) -> str:
    """Where a spreadsheet splits at semicolons, it sees a cell begin after each, too."""
    return re.sub(r"(^|[;\t\r\n])(?=\s*[=+\-@])", r"\1'", text)


def _write_xlsx(tables: Sequence[Table], path: Path) -> None:
    with new_workbook(path) as book:
        bold = book.add_format({"bold": True, "text_wrap": True})
        for name, table in zip(_sheet_names(tables), tables, strict=True):
            sheet, lines = book.add_worksheet(name), list(_lines(table))
            sheet.freeze_panes(1, 0)
            for column, cells in enumerate(zip(*lines, strict=True)):
                places = (table.decimals or {}).get(str(cells[0]), 1)
                decimal = book.add_format({"num_format": f"0.{'0' * places}".rstrip(".")})
                width = max(len(cell) if isinstance(cell, str) else 8 for cell in (*cells[1:], str(cells[0])[:14]))
                sheet.set_column(column, column, min(width + 2, _WIDEST_COLUMN))
                for row, cell in enumerate(cells):
                    if isinstance(cell, str):
                        sheet.write_string(row, column, cell, None if row else bold)
                    elif cell is not None:
                        sheet.write_number(row, column, cell, decimal if isinstance(cell, float) else None)
            for row, text in enumerate([table.note, table.title if table.title != name else ""], len(lines) + 1):
                if text and len(tables) > 1:
                    sheet.write_string(row, 0, text)


def _sheet_names(tables: Sequence[Table]) -> list[str]:
    names: list[str] = []
    for number, table in enumerate(tables, 1):
        # Excel counts an emoji as two letters.
        plain = re.sub(r"[][:*?/\\'\x00-\x1f\ufffe-\U0010ffff]", " ", table.title)
        name = " ".join(plain.split())[:_LONGEST_SHEET_NAME].strip()
        taken = not name or name.lower() in ("history", *map(str.lower, names))
        names.append(f"{name[: _LONGEST_SHEET_NAME - 6]} ({number})" if taken else name)
    return names
