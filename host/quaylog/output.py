"""Writing a file whole or not at all, and never over an input."""

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from quaylog.errors import InputError, QuaylogError
from quaylog.packed_files import (
    stored_file,
)


def check_target(target: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse a name that cannot or must not be written, before any slow work is done for it."""
    if target.is_dir():
        raise InputError(f"{target}: is a folder. Give the name of a file to write.")
    if not target.parent.is_dir():
        raise InputError(f"{target}: the folder {target.parent} does not exist. Make it, or choose another.")
    if target.exists() and any(path.exists() and target.samefile(path) for path in map(stored_file, inputs)):
        raise InputError(f"{target}: is an input, and would be lost. Choose another name to write to.")


def check_report_target(target: Path, inputs: Iterable[Path] = ()) -> None:
    if target.suffix.lower() not in (".pdf", ".docx"):
        raise InputError(f"{target}: a report is a PDF or a Word file. End its name in .pdf or .docx.")
    check_target(target, inputs)


@contextmanager
def whole_file(target: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a scratch path with the target's suffix; it replaces the target only if the block ends well."""
    check_target(target, inputs)
    scratch = target.with_name(f".{target.stem[:40]}.{os.getpid()}.part{target.suffix}")
    try:
        yield scratch
        # A network drive may tell only now that it is full.
        with scratch.open("r+b") as file:
            os.fsync(file.fileno())
        scratch.replace(target)
    except OSError as error:
        kept = " The earlier file is unchanged." * os.path.isfile(target)
        advice = " Make room on its disk, and on that for temporary files." * (error.errno == errno.ENOSPC)
        raise QuaylogError(f"{target}: cannot be written: {error.strerror or error}.{kept}{advice}") from error
    finally:
        with suppress(OSError):
            scratch.unlink()
