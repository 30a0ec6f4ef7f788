"""The report and its tables, of the survey as it is saved."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from quaylog.errors import InputError
from quaylog.review.workbench import Workbench

_REPORTS = {".pdf": "Report (PDF)", ".docx": "Report (Word)"}
FORMATS = _REPORTS | {".xlsx": "Tables (Excel)", ".csv": "Tables (CSV)"}


@dataclass(frozen=True)
class Download:
    name: str
    content: bytes
    warnings: list[str]


def download(bench: Workbench, suffix: str) -> Download:
    """A report names the survey's file and its logs by their checksums, so all must be as they were assessed."""
    from quaylog.methods.documents import report_document
    from quaylog.report.formats import write_document
    from quaylog.report.spreadsheets import assessment_tables, write_sheets

    bench.changed()
    bench.wait_until_idle()
    outcome, document, warnings = bench.outcome, bench.document, []
    if outcome.assessed is None:
        raise InputError("The survey cannot be assessed, so it has no report yet.")
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder) / f"{document.path.stem}-{'report' if suffix in _REPORTS else 'tables'}{suffix}"
        if suffix in _REPORTS:
            warnings = write_document(report_document(outcome.assessed), target)
        else:
            write_sheets(assessment_tables(outcome.assessed.assessment), target)
        if outcome.data is not document.data or not document.is_saved or document.changed_outside():
            raise InputError("The survey was changed while its report was being written. Download it again.")
        return Download(target.name, target.read_bytes(), warnings)
