"""A meter's lists of measurements, and its reports of one measurement each, told from time histories."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from quaylog.errors import InputError
from quaylog.history import join
from quaylog.history.joining import SAME_LEVEL_DB, check_joinable
from quaylog.packed_files import is_file, is_folder, stored_size
from quaylog.readers.file_search import Paths, Reader, as_paths, find_readers
from quaylog.readers.meters.listed_measurement import ROUNDING_S, ListedMeasurement
from quaylog.readers.meters.reader import LevelFile, with_all_doubts
from quaylog.readers.options import ReadOptions
from quaylog.remembering import remembered

__all__ = ["ListedMeasurement", "file_title", "in_time_order", "listed_in", "read_lists"]

_LARGEST_BYTES = 4_000_000


@remembered
def read_lists(paths: Paths, options: ReadOptions | None = None) -> tuple[tuple[ListedMeasurement, ...], list[Path]]:
    """The measurements in time order, and the paths that hold time histories: `paths` itself, if none is a list."""
    options, given = options or ReadOptions(), as_paths(paths)
    if not any(map(_may_hold_a_list, given)):
        return (), given
    files, notes = find_readers(given, options)
    lists = {path: listed_in(path, reader, options) for path, reader in files.items()}
    if not any(lists.values()):
        return (), given
    listed = (replace(each, history=each.history.noted(*notes)) for rows in lists.values() for each in rows)
    return in_time_order(listed), [path for path, rows in lists.items() if not rows]


def _may_hold_a_list(path: Path) -> bool:
    try:
        return is_folder(path) or (is_file(path) and stored_size(path) <= _LARGEST_BYTES)
    except OSError:
        return True


def listed_in(path: Path, reader: Reader, options: ReadOptions) -> list[ListedMeasurement]:
    """Empty if any of the file is a time history. The only measurement of a file is named after it."""
    if not isinstance(reader, LevelFile) or reader.is_log or stored_size(path) > _LARGEST_BYTES:
        return []
    from quaylog.readers.meters.general.list_sheet import ListSheet

    listed: list[ListedMeasurement] = []
    try:
        for layout in reader.sheets(path, options):
            if (rows := ListSheet(layout, options).measurements()) is None:
                return []
            listed += rows
    except InputError as error:
        raise with_all_doubts(error, path, options) from error
    if len({each.start for each in listed}) == 1:
        return [replace(each, name=each.name or file_title(path)) for each in listed]
    return listed


def file_title(path: Path) -> str:
    return Path(path.name.removesuffix(".gz")).stem


def in_time_order(listed: Iterable[ListedMeasurement]) -> tuple[ListedMeasurement, ...]:
    """Rows of one measurement, such as its broadband levels and its spectrum, become one. Others may not overlap."""
    kept: list[ListedMeasurement] = []
    for each in sorted(listed, key=lambda each: each.start):
        last = kept[-1] if kept else each
        if last.history.clock != each.history.clock or last.history.reference_upa != each.history.reference_upa:
            check_joinable([last.history, each.history])
        if kept and (each.start, each.duration_s) == (last.start, last.duration_s):
            kept[-1] = _as_one(last, each)
        elif kept and each.start < last.end - timedelta(seconds=ROUNDING_S):
            raise InputError(
                f"{each.place}: starts at {each.history.stamp(each.start)}, before the measurement of {last.place} "
                "has ended. Read the files of two meters separately, or correct the times."
            )
        else:
            kept.append(each)
    return tuple(kept)


def _as_one(one: ListedMeasurement, other: ListedMeasurement) -> ListedMeasurement:
    check_joinable([one.history, other.history])
    levels = one.levels
    if differing := [
        name for name, level in other.levels.items() if abs(levels.get(name, level) - level) > SAME_LEVEL_DB
    ]:
        raise InputError(
            f"{other.place}: has the time of {one.place}, but another {differing[0]}. "
            "Read the files of two meters separately, or correct the times."
        )
    lae_db = other.lae_db if one.lae_db is None else one.lae_db
    return ListedMeasurement(join([one.history, other.history]), one.place, one.name or other.name, lae_db)
