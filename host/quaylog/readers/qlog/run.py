"""The logs of one run, put on one clock, and what each says beside its levels."""

import math
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from quaylog.history import Fault, Flag, Instrument, Mark
from quaylog.history.levels import RELATIVE_ORIGIN, Clock
from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog.blocks import scan
from quaylog.readers.qlog.clock import (
    ClockReading,
    Comparison,
    Correction,
    carried_over_readings,
    comparisons,
    correction,
    disagreement_ms,
)
from quaylog.readers.qlog.events import Event, decode
from quaylog.threads import in_parallel
from quaylog_firmware.log import format as qlog

Progress = Callable[[float], None] | None

_FACTS = frozenset({qlog.HEADER, qlog.END, qlog.MARK, qlog.CHECK, qlog.REFUSAL, qlog.ADJUSTMENT, qlog.CLOCK})
_UNWRITTEN_MS = 2000
_NOTED_OFFSET_MS = 1000
_LAST_DAY = 0xFFFF
_PLAIN_ENDS = ("stopped", "calibration", "clock", "schedule", qlog.CONTINUED)


class Log:
    """One file, checked from end to end, with its events on its own time."""

    def __init__(self, path: Path, kinds: Collection[int] = ()) -> None:
        self.contents = scan(path, _FACTS | set(kinds))
        self.events = [(raw.time_ms, *decoded) for raw in self.contents.events if (decoded := decode(raw))]
        self.header: dict[str, Any] = {}
        for _, part in self.of_kind("header"):
            for key, value in part.items():
                earlier = self.header.get(key)
                self.header[key] = earlier | value if isinstance(earlier, dict) and isinstance(value, dict) else value
        run = _typed(self.header.get("run"), dict) or {}
        first_ms = self.contents.stretches[0].start_ms if self.contents.stretches else 0
        self.start_ms = min(first_ms, _time_ms(self.header.get("start"), first_ms - self._most_lost_ms()))
        self.run = _typed(run.get("id"), int) or self.contents.file_id, _time_ms(run.get("start"), self.start_ms)

    def _most_lost_ms(self) -> int:
        """The time that the blocks before the first sound one could hold."""
        lost = self.contents.stretches[0].blocks.start if self.contents.stretches else 0
        record_ms = self.contents.record_ms
        return math.ceil(lost * qlog.BODY_BYTES / 2 / self.contents.record_words) * record_ms

    def of_kind(self, kind: str) -> list[tuple[int, dict[str, Any]]]:
        return [(time_ms, fields) for time_ms, name, fields in self.events if name == kind]

    def readings(self) -> Iterator[ClockReading]:
        told = [(time_ms, [*fields.values()]) for time_ms, fields in self.of_kind("clock")]
        for _, part in self.of_kind("header"):
            if len(contact := _typed(part.get("contact"), list) or []) == 5:
                told.append((_time_ms(contact[:2], -1), contact[2:]))
        for time_ms, (day, ms, source) in told:
            true_ms = _time_ms([day, ms], -1)
            if min(time_ms, true_ms) >= 0 and source in (qlog.FROM_HOST, qlog.SET_BY_HOST, qlog.FROM_RTC):
                yield ClockReading(time_ms, source, true_ms - time_ms)

    @property
    def instrument(self) -> Instrument:
        return Instrument(
            model="Quaylog, emulated" if self.contents.state & qlog.EMULATED else "Quaylog",
            serial=_typed(self.header.get("serial"), str),
            firmware=_typed(self.header.get("firmware"), str),
            front_end=_typed(self.header.get("front_end"), str),
            full_scale_db=_typed(self.header.get("full_scale_db"), (int, float)),
            is_logger=True,
        )


_checked: ContextVar[dict[Path, Log] | None] = ContextVar("checked", default=None)


@contextmanager
def logs_checked_once() -> Iterator[None]:
    """Meanwhile, the readers of levels, AIS and wind share one check of each log."""
    token = _checked.set({})
    try:
        yield
    finally:
        _checked.reset(token)


def checked_logs(paths: Sequence[Path], progress: Progress = None) -> list[Log]:
    logs = {} if (shared := _checked.get()) is None else shared
    new = [path for path in paths if path not in logs]
    for count, log in enumerate(in_parallel(Log, new) if len(new) > 1 else map(Log, new), 1):
        logs[log.contents.path] = log
        if progress:
            progress(count / len(new))
    return [logs[path] for path in paths]


class Run:
    """The logs that are at hand from one start of the logger to its stop. `known` is from all its runs."""

    def __init__(self, logs: list[Log], options: ReadOptions, known: Collection[Comparison] = ()) -> None:
        self.began_undated = bool(logs[0].contents.state & qlog.UNDATED)
        start_ms = logs[0].run[1]
        readings = _readings(logs)
        span_ms = start_ms, max(log.contents.stretches[-1].end_ms for log in logs)
        known = () if self.began_undated and not readings else known
        carried = carried_over_readings(readings, known, span_ms)
        found = correction([*readings, *carried], start_ms, not self.began_undated)
        self.doubt_ms = disagreement_ms(readings, known, span_ms)
        self.dated = found is not None
        self.correct = found or Correction((start_ms,), (-start_ms,))
        self.clock: Clock = "zoned" if self.dated else "relative"
        self.zone = options.timezone if options.timezone and self.dated else UTC

    def times(self, times_ms: list[int]) -> list[datetime]:
        moments = (RELATIVE_ORIGIN + timedelta(milliseconds=each) for each in self.correct(times_ms).tolist())
        return [moment.astimezone(self.zone) for moment in moments]

    def events(self, log: Log, kinds: Collection[str]) -> list[Event]:
        chosen = [event for event in log.events if event[1] in kinds]
        times = self.times([time_ms for time_ms, _, _ in chosen])
        return [Event(time, kind, fields, self.dated) for time, (_, kind, fields) in zip(times, chosen, strict=True)]

    def marks(self, log: Log) -> tuple[Mark, ...]:
        marks = sorted(self.events(log, ["mark"]), key=lambda mark: mark.time.timestamp())
        return tuple(Mark(m.time, m.fields["kind"], m.fields["edge"] or None, m.fields["text"]) for m in marks)

    def faults(self, log: Log) -> tuple[Fault, ...]:
        name, faults = log.contents.path.name, []
        next_block, end_ms = 0, log.start_ms
        for stretch in log.contents.stretches:
            if lost := stretch.blocks.start - next_block:
                message = (
                    f"{name}: {lost} damaged block{'s' * (lost > 1)} at byte {next_block * qlog.BLOCK_BYTES}. "
                    f"Lost: up to {(stretch.start_ms - end_ms) / 1000:g} s of levels, and any mark or check made then."
                )
                start, end = self.times([end_ms, stretch.start_ms])
                faults.append(Fault(start, end, Flag.DAMAGED, message))
            next_block, end_ms = stretch.blocks.stop, stretch.end_ms
        if not log.of_kind("end"):
            message = (
                f"{name}: was not closed. "
                "The power or the card failed, the copy is incomplete, or the logger was still logging."
            )
            start, end = self.times([end_ms, end_ms + _UNWRITTEN_MS])
            faults.append(Fault(start, end, Flag.UNCLOSED, message))
        return tuple(faults)

    def notes(self, log: Log) -> tuple[str, ...]:
        """Those on calibration name no file, so that a repeat in the next log is the same note."""
        own = [*self._clock_notes(log)]
        for end in self.events(log, ["end"]):
            if end.fields["reason"] not in _PLAIN_ENDS:
                own.append(f"ended at {_when(end)}, with the reason {end.fields['reason']!r}.")
        if log.header.get("began") == "restart":
            own.append("began when the logger restarted, as it does after a hang or a fault.")
        if not log.header:
            own.append("the header is lost, and with it the serial number and settings.")
        notes = [f"{log.contents.path.name}: {note}" for note in own]
        for event in self.events(log, ["refusal"]):
            notes.append(f"A calibrator check at {_when(event)} was refused: {event.fields['reason']!r}")
        for event in self.events(log, ["adjustment"]):
            notes.append(f"The sensitivity was adjusted by {event.fields['adjustment_db']:+.2f} dB at {_when(event)}.")
        if log.contents.state & qlog.EMULATED:
            notes.append("Measured by the firmware on an emulated board.")
        return tuple(notes)

    def _clock_notes(self, log: Log) -> Iterator[str]:
        edges_ms = [log.start_ms, log.contents.stretches[-1].end_ms]
        offsets_ms = self.correct(edges_ms) - edges_ms
        if self.doubt_ms:
            doubt = f"{self.doubt_ms / 1000:.0f} s"
            yield f"two comparisons of the logger's clock disagree by {doubt}, so its times may be out by that much."
        if not self.dated:
            yield "the logger's clock was not set, so times count from the start of logging."
        elif self.began_undated:
            yield (
                "the logger's clock was not set at the start; the times are calculated back from when a "
                "computer set it."
            )
        elif abs(offsets_ms).max() >= _NOTED_OFFSET_MS:
            first_s, last_s = offsets_ms / 1000
            yield f"its clock is corrected, by {first_s:+.1f} s at the start and {last_s:+.1f} s at the end."


def runs(logs: Iterable[Log], options: ReadOptions) -> dict[Log, Run]:
    """The run of each log that has a sound block."""
    groups: dict[tuple[int, int], list[Log]] = {}
    for log in logs:
        if log.contents.stretches:
            groups.setdefault(log.run, []).append(log)
    known: dict[str | None, list[Comparison]] = {}
    for group in groups.values():
        if serial := group[0].instrument.serial:
            dated = not group[0].contents.state & qlog.UNDATED
            known.setdefault(serial, []).extend(comparisons(_readings(group), dated))
    made = {key: Run(group, options, known.get(group[0].instrument.serial, ())) for key, group in groups.items()}
    return {log: made[key] for key, group in groups.items() for log in group}


def _readings(logs: Iterable[Log]) -> list[ClockReading]:
    return [reading for log in logs for reading in log.readings()]


def _when(event: Event) -> str:
    return event.time.isoformat(timespec="seconds") if event.dated else f"{event.time.timestamp():.0f} s"


def _typed(value: Any, kind: Any) -> Any:
    return value if isinstance(value, kind) else None


def _time_ms(pair: Any, otherwise: int) -> int:
    match pair:
        case [int(day), int(ms)] if 0 <= day <= _LAST_DAY and abs(ms) < 1 << 32:
            return day * qlog.DAY_MS + ms
    return otherwise
