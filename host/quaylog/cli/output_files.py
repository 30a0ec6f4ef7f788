"""The options that ask for a PDF or a spreadsheet, and the messages that follow one."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import print_written, progress_bar, warn

if TYPE_CHECKING:
    from quaylog.report.document import Document
    from quaylog.survey.assessment import Table

ReportFile = Annotated[Path | None, typer.Option("--report", metavar="FILE.pdf", help="Write the report.")]
TablesFile = Annotated[
    Path | None, typer.Option("--tables", metavar="FILE", help="Write the report's tables, as .xlsx or .csv.")
]


def check_targets(report: Path | None, tables: Path | None) -> None:
    """Refuse a wrong name before the slow work."""
    if report:
        from quaylog.output import check_pdf_target

        check_pdf_target(report)
    if tables:
        from quaylog.report.spreadsheets import check_sheets_target

        check_sheets_target(tables)


def write_report(make_document: Callable[[], "Document"], target: Path, inputs: Sequence[Path]) -> None:
    with progress_bar("Writing the report") as progress:
        from quaylog.report.pdf import write_pdf

        warnings = write_pdf(make_document(), target, inputs, progress)
    for warning in warnings:
        warn(warning)
    print_written(target)


def write_tables(tables: Sequence["Table"], target: Path, inputs: Sequence[Path]) -> None:
    from quaylog.report.spreadsheets import write_sheets

    with progress_bar("Writing the tables"):
        write_sheets(tables, target, inputs)
    print_written(target)
