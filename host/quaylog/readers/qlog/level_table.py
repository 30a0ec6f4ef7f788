"""The records of a .qlog as a level table."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.acoustics.bands import LOGGER_BANDS
from quaylog.errors import InputError
from quaylog.history.columns import in_order
from quaylog.readers.qlog.band_maxima import unpack_maxima
from quaylog.readers.qlog.blocks import Contents, records
from quaylog.threads import in_parallel
from quaylog_firmware import record

_STORED = [*record.BROADBAND, *(band.column(quantity) for quantity in record.PER_BAND for band in LOGGER_BANDS)]
_MAXIMA = [band.column(quantity) for quantity in record.BAND_MAXIMA for band in LOGGER_BANDS]
_WORDS = [1 + _STORED.index(name) for name in in_order(_STORED)]
_LEAST_ROWS = 10_000
_OPENING_BLOCKS = 16
_MOST_ROWS_ON_ONE_CORE = 50_000
# Rows are turned into columns this many at a time, which fits the processor's cache.
# With fewer, threads spend their time handing over the interpreter's lock.
_TURNED_ROWS = 8192


class Piece(NamedTuple):
    """The start of each record, and its words."""

    times_ms: NDArray[np.int64]
    words: NDArray[np.int16]


def pieces(contents: Contents) -> Iterator[Piece]:
    """Short stretches are gathered, so that a log full of gaps does not come as many small tables."""
    times, gathered, rows = [], [], 0
    for stretch in contents.stretches:
        start_ms = stretch.start_ms
        for words in records(contents, stretch):
            times.append(start_ms + contents.record_ms * np.arange(len(words), dtype=np.int64))
            gathered.append(words)
            start_ms, rows = start_ms + contents.record_ms * len(words), rows + len(words)
            if rows >= _LEAST_ROWS:
                yield Piece(np.concatenate(times), np.concatenate(gathered) if len(gathered) > 1 else words)
                times, gathered, rows = [], [], 0
        if start_ms != stretch.end_ms:
            raise _changed(contents)
    if rows:
        yield Piece(np.concatenate(times), np.concatenate(gathered))


def first_piece(contents: Contents) -> Piece:
    """The first record alone."""
    for stretch in contents.stretches:
        for words in records(contents, stretch, _OPENING_BLOCKS):
            return Piece(np.array([stretch.start_ms]), words[:1])
    raise _changed(contents)


def _changed(contents: Contents) -> InputError:
    return InputError(f"{contents.path}: changed while it was being read. Try again.")


def table_of(source: Iterable[Piece], rows: int, contents: Contents) -> tuple[pd.DataFrame, NDArray[np.float32]]:
    """The table, in UTC, and the trace of pieces that have `rows` records in all."""
    times_ns, flags = np.empty(rows, np.int64), np.empty(rows, np.uint16)
    has_maxima = contents.version > 1
    names = in_order(_STORED + _MAXIMA * has_maxima)
    columns = np.empty((len(names), rows), np.float32)
    trace = np.empty((rows, contents.record_ms // record.TRACE_MS), np.float32)
    trace_end = 1 + record.TRACE + trace.shape[1]

    def fill(placed: tuple[int, Piece]) -> None:
        done, piece = placed
        times_ns[done : done + len(piece.words)] = piece.times_ms * 1_000_000
        for row in range(0, len(piece.words), _TURNED_ROWS):
            words = piece.words[row : row + _TURNED_ROWS]
            place, done = slice(done, done + len(words)), done + len(words)
            flags[place] = words[:, 0]
            levels = words.T[_WORDS]
            _to_decibels(levels, columns[: len(_WORDS), place])
            _to_decibels(words[:, 1 + record.TRACE : trace_end], trace[place])
            if has_maxima:
                maxima = unpack_maxima(words.T[trace_end:], levels[record.BAND_SLOW :], contents.record_ms)
                _to_decibels(maxima, columns[len(_WORDS) :, place])

    deque((in_parallel if rows > _MOST_ROWS_ON_ONE_CORE else map)(fill, _placed(source)), 0)
    index = pd.DatetimeIndex(times_ns.view("M8[ns]"), name="time").tz_localize("UTC")
    table = pd.DataFrame(columns.T, index=index, columns=names, copy=False)
    table["flags"] = flags
    return table, trace


def _placed(source: Iterable[Piece]) -> Iterator[tuple[int, Piece]]:
    row = 0
    for piece in source:
        yield row, piece
        row += len(piece.words)


def _to_decibels(hundredths: NDArray[np.int16], levels: NDArray[np.float32]) -> None:
    np.divide(hundredths, 100, out=levels, dtype=np.float32)
    if hundredths.min() == record.NO_LEVEL:
        levels[hundredths == record.NO_LEVEL] = np.nan
