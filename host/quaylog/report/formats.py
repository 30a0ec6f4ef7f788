"""The formats in which a report can be written."""

from collections.abc import Callable, Iterable
from pathlib import Path

from quaylog.output import check_report_target
from quaylog.report.document import Document


def write_document(
    document: Document, target: Path, inputs: Iterable[Path] = (), progress: Callable[[float], None] | None = None
) -> list[str]:
    """As the target's suffix says. Returns warnings for the user."""
    check_report_target(target)
    if target.suffix.lower() == ".docx":
        from quaylog.report.word.writer import write_word

        return write_word(document, target, inputs, progress)
    from quaylog.report.pdf import write_pdf

    return write_pdf(document, target, inputs, progress)
