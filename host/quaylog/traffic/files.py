"""The files that a user names for AIS or weather, each once and with its options."""

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from quaylog.errors import InputError, no_such_file
from quaylog.packed_files import (
    files_in,
    head_of,
    is_file,
    is_folder,
    stored_size,
)
from quaylog.readers.file_search import Paths
from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog import reader as qlog
from quaylog.readers.qlog.run import Log, Run, checked_logs, runs

Named = Paths | Mapping[Path, ReadOptions]
"""Files or folders; or each of them with options of its own."""


@dataclass(frozen=True)
class Files:
    """The options of each file report its progress as a share of the whole."""

    logs: dict[Path, ReadOptions]
    others: dict[Path, ReadOptions]
    named: frozenset[Path]
    """Those that were not merely found in a folder."""

    def runs(self) -> dict[Log, Run]:
        """Each log that has a sound block, and the run whose clock it shares."""
        return runs(checked_logs(list(self.logs)), ReadOptions())

    def report_done(self, log: Log) -> None:
        if progress := self.logs[log.contents.path].progress:
            progress(1.0)

    def pass_over(self, path: Path, advice: str) -> str:
        """The note on a file in no known format. One that was asked for by name is an error."""
        if path in self.named:
            raise InputError(f"{path}: {'is in no known format' if head_of(path) else 'is empty'}. {advice}")
        return f"{path.name}: is in no known format, and was not read. {advice}"


def find_files(paths: Named, options: ReadOptions) -> Files:
    listed = [paths] if isinstance(paths, str | os.PathLike) else paths
    given: dict[Path, ReadOptions] = dict.fromkeys(map(Path, listed), options)
    if isinstance(paths, Mapping):
        given |= {Path(path): own for path, own in paths.items()}
    found: dict[Path, tuple[Path, ReadOptions]] = {}
    for path, own in given.items():
        for file in _files_at(path):
            found.setdefault(file.resolve(), (file, own))
    shares = _Shares({path: stored_size(path) for path, _ in found.values()}, options.progress)
    files = {path: replace(own, progress=partial(shares.report, path)) for path, own in found.values()}
    logs = {path: own for path, own in files.items() if qlog.recognises(path, head_of(path))}
    return Files(logs, {path: own for path, own in files.items() if path not in logs}, frozenset(given))


def logs_among(paths: Iterable[Path]) -> list[Path]:
    """The Quaylog logs in these files and folders of levels. Only they can also hold AIS and wind."""
    return [file for path in paths for file in _files_at(path) if qlog.recognises(file, head_of(file))]


def _files_at(path: Path) -> list[Path]:
    if is_folder(path):
        return files_in(path)
    if not is_file(path):
        raise no_such_file(path, "file or folder")
    return [path]


class _Shares:
    def __init__(self, sizes: dict[Path, int], progress: Callable[[float], None] | None) -> None:
        self._sizes, self._progress = sizes, progress
        self._total, self._done = sum(sizes.values()) or 1, dict.fromkeys(sizes, 0.0)

    def report(self, path: Path, fraction: float) -> None:
        self._done[path] = max(self._done[path], fraction * self._sizes[path])
        if self._progress:
            self._progress(sum(self._done.values()) / self._total)
