"""Which of the files that a user names, or that a folder holds, are read, and by which reader."""

import os
import re
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Protocol

from quaylog.errors import InputError, no_such_file
from quaylog.history import LevelHistory
from quaylog.packed_files import (
    files_in,
    head_of,
    is_file,
    is_folder,
    stored_file,
)
from quaylog.readers.audio import reader as audio
from quaylog.readers.audio.formats import is_wave_or_flac, refuse_other_audio
from quaylog.readers.meters.reader import LevelFile, reason_for_refusal
from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog import reader as qlog
from quaylog.wording import first_of

Paths = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]

_FORMATS = (
    "Give a Quaylog log; audio, such as WAV or FLAC; or a table of times and levels as CSV, TSV, XLSX or Parquet."
)
_NEVER_PASSED_OVER = (".qlog", ".wav", ".flac")
_XL2_MEASUREMENT = re.compile(r".*_SLM_\d+(?=_)")


class Reader(Protocol):
    """A module, or an object, that knows one format. It gives a file's chunks in time order."""

    def read(self, path: Path, options: ReadOptions) -> Iterator[LevelHistory]: ...


def as_paths(paths: Paths) -> list[Path]:
    found = [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths]
    if not found:
        raise InputError(f"No input was named. {_FORMATS}")
    return found


def find_readers(
    paths: Paths, options: ReadOptions, is_other: Callable[[Path], bool] = lambda _: False
) -> tuple[dict[Path, Reader], list[str]]:
    """Each file once, with its reader; and notes of what was not read.

    `is_other` is asked about files that are not levels. One that it accepts is neither an error nor noted.
    """
    given = as_paths(paths)
    files: dict[Path, tuple[Path, Reader]] = {}
    notes: list[str] = []
    for path in given:
        if is_folder(path):
            found = _in_folder(path, options, notes, is_other)
        else:
            try:
                found = {path: _required(path, options, len(given) == 1)}
            except InputError:
                if is_file(path) and is_other(path):
                    continue
                raise
        for file, reader in found.items():
            files.setdefault(file.resolve(), (file, reader))
    # A pattern such as * names an XL2's log, report and recording of each measurement.
    measurements: dict[object, dict[Path, Reader]] = {}
    for path, reader in files.values():
        prefix = _XL2_MEASUREMENT.match(path.name)
        measurements.setdefault((path.parent, prefix[0]) if prefix else path, {})[path] = reader
    kept = {path: reader for each in measurements.values() for path, reader in _without_companions(each).items()}
    notes += _listing_notes(
        "Not read, because a log already contains their levels", [p for p, _ in files.values() if p not in kept]
    )
    return kept, notes


def _in_folder(
    folder: Path, options: ReadOptions, notes: list[str], is_other: Callable[[Path], bool]
) -> dict[Path, Reader]:
    calibrator = options.calibrator_recording and Path(os.path.realpath(options.calibrator_recording))
    paths = [path for path in files_in(folder) if path.resolve() != calibrator]
    found: dict[Path, Reader] = {}
    refused: dict[Path, InputError] = {}
    for path in paths:
        try:
            if reader := _log_or_audio(path) or LevelFile.recognised(path, options, keep=len(paths) == 1):
                found[path] = reader
        except InputError as error:
            # A log or a recording that cannot be opened would be missed in the result.
            if path.suffix.lower() in _NEVER_PASSED_OVER or not os.access(stored_file(path), os.R_OK):
                raise
            refused[path] = error
    # Beside other inputs, a table with no heading for its time is more likely a list of results than a history.
    unsure = {path for path, reader in found.items() if isinstance(reader, LevelFile) and not reader.has_headed_time}
    if unsure != found.keys() and not options.columns:
        found = {path: reader for path, reader in found.items() if path not in unsure}
    if known := {path for path in paths if path not in found and is_other(path)}:
        if not found:
            return {}
        paths = [path for path in paths if path not in known]
        refused = {path: error for path, error in refused.items() if path not in known}
    if not found and len(paths) == 1 and not os.path.isdir(folder):
        _required(paths[0], options, is_alone=True)
    if not found:
        raise next(iter(refused.values()), None) or InputError(
            f"{folder}: holds no logs, audio or level tables. Name the folder that they are directly in, "
            "or name one file to see why it is not read."
        )
    # An MP3 file among other measurements is more likely a spoken note than one of them.
    others = {path for path, reader in found.items() if reader is audio and not is_wave_or_flac(head_of(path, 12))}
    kept = _without_companions({path: found[path] for path in found if path not in others} or found)
    archives = sorted({stored_file(path) for path in kept} - kept.keys() - {stored_file(folder)})
    notes += _listing_notes(f"{folder}: the files in its archives are read too", archives)
    notes += [f"Not read: {error}" for error in refused.values()]
    notes += _listing_notes(
        f"{folder}: not read, because they contain neither levels nor audio", sorted({*paths} - {*found, *refused})
    )
    notes += _listing_notes(f"{folder}: recordings and reports beside the logs, not read", sorted(found.keys() - kept))
    return kept


def _without_companions(found: dict[Path, Reader]) -> dict[Path, Reader]:
    """An instrument's recordings give way to its logs, and its reports to both."""
    reports = {path for path, reader in found.items() if isinstance(reader, LevelFile) and reader.is_report}
    recordings = {path for path, reader in found.items() if reader is audio}
    logs = [
        path for path, reader in found.items() if reader is qlog or (isinstance(reader, LevelFile) and reader.is_log)
    ]
    companions = reports | recordings if logs else reports if recordings else set()
    return {path: reader for path, reader in found.items() if path not in companions}


def _listing_notes(cause: str, paths: list[Path]) -> list[str]:
    return [f"{cause}: {first_of([path.name for path in paths], 3)}."] if paths else []


def _required(path: Path, options: ReadOptions, is_alone: bool) -> Reader:
    if not is_file(path):
        if os.path.exists(path):
            raise InputError(f"{path}: is not a regular file. Save the data to a file first.")
        raise no_such_file(path, "file or folder")
    if reader := _log_or_audio(path) or LevelFile.recognised(path, options, keep=is_alone):
        return reader
    cause = "is in no known format" if head_of(path) else "is empty"
    raise reason_for_refusal(path, options) or InputError(f"{path}: {cause}. {_FORMATS}")


def _log_or_audio(path: Path) -> Reader | None:
    head = head_of(path)
    if audio.recognises(path, head):
        return audio
    refuse_other_audio(path, head)
    return qlog if qlog.recognises(path, head) else None
