"""The separate measurements in a meter's files: the rows of its lists, and files that each hold one."""

from dataclasses import dataclass, field, replace
from pathlib import Path

from quaylog.history.levels import RELATIVE_ORIGIN
from quaylog.readers.description import describe
from quaylog.readers.file_search import Paths, find_readers
from quaylog.readers.measurement_lists import ListedMeasurement, file_title, in_time_order, listed_in
from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog import reader as qlog


@dataclass(frozen=True)
class FoundMeasurement:
    """Times are in ISO 8601, and None in a file with no date. `levels` are those of a row in a list."""

    name: str | None
    start: str | None
    end: str | None
    duration_s: float
    files: tuple[Path, ...]
    is_listed: bool = False
    levels: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()


def measurements_in(paths: Paths, options: ReadOptions) -> list[FoundMeasurement]:
    """In time order. None are found in a logger's files, which have marks, or in one time history by itself."""
    files, notes = find_readers(paths, options)
    if qlog in files.values():
        return []
    lists = {path: listed_in(path, reader, options) for path, reader in files.items()}
    found = [_of_row(each, notes) for each in in_time_order(each for rows in lists.values() for each in rows)]
    wholes: dict[object, FoundMeasurement] = {}
    for path in (path for path, rows in lists.items() if not rows and len(files) > 1):
        file = describe(path, files[path], options)
        is_dated = bool(file.start and not file.start.startswith(str(RELATIVE_ORIGIN.year)))
        start, end = (file.start, file.end) if is_dated else (None, None)
        whole = FoundMeasurement(file_title(path), start, end, file.duration_s, (path,), notes=tuple(notes))
        # A meter may write its broadband levels and its spectra to two files.
        first = wholes.setdefault((start, end) if is_dated else path, whole)
        if first is not whole:
            wholes[start, end] = replace(first, files=(*first.files, path))
    return sorted([*found, *wholes.values()], key=lambda each: (each.start or "~", each.name or ""))


def _of_row(row: ListedMeasurement, notes: list[str]) -> FoundMeasurement:
    history = row.history
    start, end = (None, None) if history.clock == "relative" else (history.stamp(row.start), history.stamp(row.end))
    return FoundMeasurement(
        row.name, start, end, row.duration_s, history.sources, True, row.levels, (*notes, *history.notes)
    )
