"""The logger's own .qlog files, as level histories or as events."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np

from quaylog.history import CalibratorCheck, Flag, Instrument, LevelHistory
from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog.calibrator_checks import checks_by_file, refused_checks
from quaylog.readers.qlog.events import KIND_CODES, Event
from quaylog.readers.qlog.level_table import Piece, first_piece, pieces, table_of
from quaylog.readers.qlog.run import Log, Progress, Run, checked_logs, runs
from quaylog.threads import in_parallel
from quaylog_firmware.log import format as qlog


def recognises(path: Path, head: bytes) -> bool:
    """By any block's magic and version, or by name, as the first blocks may be damaged."""
    starts = (head[at : at + len(qlog.MAGIC) + 1] for at in range(0, len(head), qlog.BLOCK_BYTES))
    return path.suffix.lower() == qlog.SUFFIX or any(start[:-1] == qlog.MAGIC and start[-1] < 9 for start in starts)


def read(path: Path, options: ReadOptions) -> Iterator[LevelHistory]:
    """One log by itself, in chunks. Files of one run are better read through one `Logs`."""
    return Logs([path], options).read(path, options)


def read_events(
    paths: Iterable[Path], kinds: Collection[str] = tuple(KIND_CODES), options: ReadOptions | None = None
) -> list[Event]:
    """The events of these kinds ("nmea", "wind", …) in time order, on the same clock as the levels."""
    logs = [Log(path, [KIND_CODES[kind] for kind in kinds]) for path in paths]
    found = (event for log, run in runs(logs, options or ReadOptions()).items() for event in run.events(log, kinds))
    return sorted(found, key=lambda event: event.time.timestamp())


class Logs:
    """A reader of these logs, in which what one file knows of the clock serves all the files of its run.

    With `whole`, each file is one chunk, which saves joining the chunks and half the memory.
    `checking` is the progress of checking all the files, which comes before the first chunk.
    """

    recognises = staticmethod(recognises)

    def __init__(
        self, paths: Iterable[Path], options: ReadOptions, whole: bool = False, checking: Progress = None
    ) -> None:
        self._checking = checking
        self._whole = whole
        self._paths = list(paths)
        self._options = options

    @cached_property
    def _logs(self) -> dict[Path, Log]:
        return dict(zip(self._paths, checked_logs(self._paths, self._checking), strict=True))

    @cached_property
    def _runs(self) -> dict[Log, Run]:
        return runs(self._logs.values(), self._options)

    @cached_property
    def _checks(self) -> dict[Path, list[CalibratorCheck]]:
        by_clock: dict[object, list[tuple[Path, Event]]] = {}
        for log, run in self._runs.items():
            events = by_clock.setdefault(log.instrument.serial if run.dated else run, [])
            events += [(log.contents.path, event) for event in run.events(log, ("check", "adjustment"))]
        return {path: checks for events in by_clock.values() for path, checks in checks_by_file(events).items()}

    def read(self, path: Path, options: ReadOptions) -> Iterator[LevelHistory]:
        """At least one chunk, in time order. Each has all the marks, checks and faults of the file."""
        return self._read(path, options)

    def first_row(self, path: Path) -> Iterator[LevelHistory]:
        """The same, cut short after one row."""
        return self._read(path, None)

    def _read(self, path: Path, options: ReadOptions | None) -> Iterator[LevelHistory]:
        log = self._logs[path]
        run, stretches = self._runs.get(log), log.contents.stretches
        rows = sum(stretch.end_ms - stretch.start_ms for stretch in stretches) // log.contents.record_ms
        if run is None or not (rows or run.dated):
            cause = "has no undamaged block" if run is None else "has neither levels nor a true time"
            yield replace(_blank(log), notes=(f"{path.name}: {cause}, and is left out.",))
            return
        facts = replace(_facts(log, run), calibrations=tuple(self._checks.get(path, ())))
        decoded = partial(_with_records, facts, log, run)
        if not rows:
            yield facts
        elif options is None:
            yield decoded([first_piece(log.contents)], 1)
        elif self._whole:
            yield decoded(_reported(pieces(log.contents), rows, options), rows)
        else:
            source = _reported(pieces(log.contents), rows, options)
            yield from in_parallel(lambda piece: decoded([piece], len(piece.words)), source, most_threads=1)


def _blank(log: Log) -> LevelHistory:
    step_s = log.contents.record_ms / 1000
    table, trace = table_of([], 0, log.contents)
    return LevelHistory(
        table, step_s, instrument=Instrument(is_logger=True), laf_trace=trace, sources=(log.contents.path,)
    )


def _facts(log: Log, run: Run) -> LevelHistory:
    return replace(
        _blank(log).in_zone(run.zone),
        clock=run.clock,
        instrument=log.instrument,
        simulated=bool(log.contents.state & qlog.SIMULATED),
        marks=run.marks(log),
        refused_checks=refused_checks(run.events(log, ["refusal"])),
        faults=run.faults(log),
        notes=run.notes(log),
    )


def _reported(source: Iterable[Piece], rows: int, options: ReadOptions) -> Iterator[Piece]:
    done = 0
    for piece in source:
        yield piece
        done += len(piece.words)
        if options.progress:
            options.progress(done / rows)


def _with_records(facts: LevelHistory, log: Log, run: Run, source: Iterable[Piece], rows: int) -> LevelHistory:
    corrected = (Piece(run.correct(times_ms), words) for times_ms, words in source)
    table, trace = table_of(corrected, rows, log.contents)
    if run.began_undated:
        unset = np.uint16(Flag.CLOCK_UNSET)
        table["flags"] = table["flags"] & ~unset if run.dated else table["flags"] | unset
    if run.doubt_ms:
        table["flags"] |= np.uint16(Flag.CLOCK_IN_DOUBT)
    table.index = table.index.tz_convert(run.zone)
    return replace(facts, table=table, laf_trace=trace)
