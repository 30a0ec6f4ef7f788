"""From the files and folders that a user names to one history."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from quaylog.errors import Doubt, InputError
from quaylog.history import LevelHistory, join
from quaylog.history.levels import REFERENCES_UPA
from quaylog.history.streams import merge, with_rows
from quaylog.packed_files import (
    is_folder,
    stored_size,
)
from quaylog.readers.audio import reader as audio
from quaylog.readers.audio.split_recording import Take
from quaylog.readers.doubts import doubt_error, with_later_doubts
from quaylog.readers.file_search import Paths, Reader, as_paths, find_readers
from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog import reader as qlog
from quaylog.remembering import remembered, remembered_stream
from quaylog.wording import first_of

_TABLE_SUFFIXES = (".csv", ".xlsx", ".parquet")
# Of the time that logs take, for a progress bar.
_CHECKING_SHARE = 0.15


@remembered
def read_history(paths: Paths, options: ReadOptions | None = None) -> LevelHistory:
    """Read files, or folders of them, as one history. Formats are recognised by content."""
    return join(list(_chunks(paths, options or ReadOptions(), whole=True)))


def _size_bytes(chunk: LevelHistory) -> int:
    return int(4 * chunk.table.size)


@remembered_stream(_size_bytes)
def stream_history(paths: Paths, options: ReadOptions | None = None) -> Iterator[LevelHistory]:
    """The same as a stream: at least one chunk, none empty, in time order, with one step and set of columns."""
    return _chunks(paths, options or ReadOptions(), whole=False)


def input_files(paths: Paths, options: ReadOptions | None = None) -> list[Path]:
    """Every file that would be read, and any other table in a named folder, so that no output is written over one."""
    options = options or ReadOptions()
    files = [
        file for path in as_paths(paths) for file in (find_readers(path, options)[0] if is_folder(path) else [path])
    ]
    folders = (path for path in as_paths(paths) if os.path.isdir(path))
    tables = [file for folder in folders for file in folder.iterdir() if file.suffix.lower() in _TABLE_SUFFIXES]
    return [*files, *tables, *filter(None, [options.calibrator_recording])]


def _chunks(paths: Paths, options: ReadOptions, whole: bool) -> Iterator[LevelHistory]:
    files, notes = find_readers(paths, options)
    if options.one_take and len(parts := [path for path, reader in files.items() if reader is audio]) > 1:
        take = Take.of(parts)
        files = {path: reader for path, reader in files.items() if reader is not audio} | {take.first: take}
    if len(files) == 1:
        [(path, reader)] = files.items()
        if whole and reader is qlog:
            reader = qlog.Logs([path], options, whole=True)
        chunks = with_rows(reader.read(path, options))
    else:
        chunks = _merged(files, options)
    found = False
    for chunk in filter(len, chunks):
        found = True
        if options.medium and chunk.reference_upa != REFERENCES_UPA[options.medium]:
            raise InputError(
                f"{chunk.name}: its levels are re {chunk.reference_upa:g} µPa, so they are not of sound in "
                f"{options.medium}. Check that it is the right file."
            )
        yield chunk.noted(*notes)
    if not found:
        name = first_of([str(path) for path in files])
        raise InputError(f"{name}: holds no levels. Check that it is the right file, and that it is complete.")


def _merged(files: dict[Path, Reader], options: ReadOptions) -> Iterator[LevelHistory]:
    sizes = {path: stored_size(path) for path in files}
    total, done = sum(sizes.values()) or 1, dict.fromkeys(files, 0.0)

    logs = [path for path, reader in files.items() if reader is qlog]
    checking = _CHECKING_SHARE * sum(sizes[path] for path in logs) / total
    progress = options.progress or (lambda _: None)

    def report(path: Path, fraction: float) -> None:
        done[path] = fraction * sizes[path]
        progress(checking + (1 - checking) * sum(done.values()) / total)

    # What one log knows of its clock's drift serves the other files of its run.
    readers = files | dict.fromkeys(logs, qlog.Logs(logs, options, checking=lambda share: progress(checking * share)))
    try:
        heads = _first_rows(readers, options)
    except InputError as error:
        raise with_later_doubts(error, options, partial(_first_rows, readers)) from error
    inputs = [
        (head, partial(readers[path].read, path, replace(options, progress=partial(report, path))))
        for path, head in heads.items()
    ]
    return merge(inputs) if inputs else iter(())


def _first_rows(readers: dict[Path, Reader], options: ReadOptions) -> dict[Path, LevelHistory]:
    """The time zone is a doubt only where times with a zone and times without one meet."""
    quiet = replace(options, progress=None)
    found = {
        path: _first_row(reader.first_row(path) if isinstance(reader, qlog.Logs) else reader.read(path, quiet))
        for path, reader in readers.items()
    }
    heads = {path: head for path, head in found.items() if head is not None}
    clocks = {head.clock: path for path, head in reversed(heads.items()) if len(head)}
    if clocks.keys() == {"local", "zoned"}:
        question = "In which time zone did its clock run?"
        raise doubt_error(
            f"{clocks['local']}: has times without a zone, but {clocks['zoned'].name} has times with one. {question}",
            Doubt(clocks["local"], "timezone", question, example="Europe/Amsterdam"),
        )
    return heads


def _first_row(chunks: Iterator[LevelHistory]) -> LevelHistory | None:
    rowless = []
    for chunk in chunks:
        if len(chunk):
            # Choosing by a mask copies the row, where a slice would keep the whole chunk alive.
            return chunk.rows(np.arange(len(chunk)) == 0)
        rowless.append(chunk)
    return join(rowless) if rowless else None
