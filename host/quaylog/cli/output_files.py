"""The options that ask for a report or a spreadsheet, and the messages that follow one."""

import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import print_written, progress_bar, warn

if TYPE_CHECKING:
    from quaylog.report.document import Document
    from quaylog.survey.assessment import Table

ReportFile = Annotated[
    Path | None, typer.Option("--report", metavar="FILE", help="Write the report, as .pdf or .docx.")
]
TablesFile = Annotated[
    Path | None, typer.Option("--tables", metavar="FILE", help="Write the report's tables, as .xlsx or .csv.")
]


def check_targets(report: Path | None, tables: Path | None) -> None:
    """Refuse a wrong name before the slow work."""
    if report:
        from quaylog.output import check_report_target

        check_report_target(report)
    if tables:
        from quaylog.report.spreadsheets import check_sheets_target

        check_sheets_target(tables)


@contextmanager
def reader_may_leave() -> Iterator[None]:
    """For results that are printed before files are written. `head` or a pager that is closed must not cost those."""
    try:
        yield
        sys.stdout.flush()
    except (BrokenPipeError, SystemExit):
        # Rich answers a broken pipe with SystemExit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def write_report(make_document: Callable[[], "Document"], target: Path, inputs: Sequence[Path]) -> None:
    with progress_bar("Writing the report") as progress:
        from quaylog.report.formats import write_document

        warnings = write_document(make_document(), target, inputs, progress)
    for warning in warnings:
        warn(warning)
    print_written(target)


def write_tables(tables: Sequence["Table"], target: Path, inputs: Sequence[Path]) -> None:
    from quaylog.report.spreadsheets import write_sheets

    with progress_bar("Writing the tables"):
        write_sheets(tables, target, inputs)
    print_written(target)
