"""Recordings of hydrophones, all channels in one pass, into decidecade rows and narrow-band spectra.

Only the stretches that are asked for are filtered and kept, so memory does not grow with the length of a recording.
Levels are re digital full scale: the caller knows each channel's sensitivity.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.filter_design import can_filter
from quaylog.acoustics.filtering import Samples
from quaylog.acoustics.narrow_band import Density
from quaylog.errors import InputError
from quaylog.freed_memory import keep_freed_memory
from quaylog.history import LevelHistory, join
from quaylog.history.levels import WATER_UPA, Clock
from quaylog.readers.audio.hydrophone_meter import BANDS, ROWS_PER_SECOND, HydrophoneMeter, Rows, Second
from quaylog.readers.audio.reader import marked_if_lossy
from quaylog.readers.audio.samples import AudioFile, sound_file
from quaylog.readers.audio.tags import tags_of
from quaylog.readers.options import ReadOptions
from quaylog.readers.time_zones import time_index
from quaylog.remembering import remembered
from quaylog.threads import in_lanes

Span = tuple[datetime, datetime]
_Step = tuple[int, Callable[[], None]]

SIMULATED = "Simulated by Quaylog"
"""The comment that marks a recording as made up."""

# The 10 Hz filter has settled to 0.1 dB by then.
_LEAD_IN_S = 2
# A FLAC that was streamed states no length.
_LONGEST_S = 30 * 86_400
# Fewer, longer steps spend less of their time in Python.
_BATCH_FRAMES = 600_000


@dataclass(frozen=True, eq=False)
class Recording:
    """`start_from` says where in the file its start stood, if the user did not give it."""

    audio: AudioFile
    start: datetime
    clock: Clock
    start_from: str | None
    simulated: bool

    @classmethod
    def open(cls, path: Path, options: ReadOptions) -> "Recording":
        audio = AudioFile.open(path)
        tags = tags_of(path, audio.rate_hz)
        if tags.instrument.model:
            raise InputError(f"{path}: is from a meter for sound in air ({tags.instrument.model}), not a hydrophone.")
        if (first := options.audio_start or tags.start) is None:
            raise InputError(
                f"{path}: does not say when it began. In the survey, name it as "
                f'logs = [{{ path = "{path.name}", audio_start = 2026-05-12T09:00:00+02:00 }}].'
            )
        times, clock = time_index(pd.DatetimeIndex([first]), options.timezone, path)
        with sound_file(path) as sound:
            simulated = sound.comment == SIMULATED
        return cls(audio, times[0], clock, None if options.audio_start else tags.start_from, simulated)

    @property
    def end(self) -> datetime:
        return self.start + timedelta(seconds=min(self.audio.duration_s, _LONGEST_S))


@dataclass(frozen=True, eq=False)
class Channel:
    """`history` is None if the recordings hold none of the time asked for. `densities` have a line to each hertz."""

    history: LevelHistory | None
    densities: dict[str, Floats]


@dataclass
class _Request:
    """Times are Unix times. `densities` gathers the answer, for each channel."""

    indices: Sequence[int]
    wanted: list[tuple[float, float]]
    averaged: list[tuple[float, float, str]]
    densities: list[dict[str, Density]]

    def wants(self, first_s: float, last_s: float) -> bool:
        return any(start_s - _LEAD_IN_S < last_s and first_s < end_s for start_s, end_s in self.wanted)

    def names_at(self, first_s: float) -> set[str]:
        """Of the spectra to which the second from `first_s` belongs."""
        return {name for start_s, end_s, name in self.averaged if start_s <= first_s and first_s + 1 <= end_s}


@remembered
def measure(
    recordings: Sequence[Recording],
    indices: Sequence[int],
    wanted: Sequence[Span],
    averaged: Mapping[str, Sequence[Span]],
    progress: Callable[[float], None] | None = None,
) -> list[Channel]:
    """A channel for each of `indices`, with rows over `wanted`, and a spectrum for each name in `averaged`."""
    request = _Request(
        indices,
        [(start.timestamp(), end.timestamp()) for start, end in wanted],
        [(start.timestamp(), end.timestamp(), name) for name, spans in averaged.items() for start, end in spans],
        [{} for _ in indices],
    )
    used = [each for each in recordings if request.wants(each.start.timestamp(), each.end.timestamp())]
    keep_freed_memory()
    streams: list[_Stream] = []
    for _ in in_lanes(_steps(used, request, streams, progress)):
        pass
    return [_channel(streams, request, place) for place in range(len(indices))]


def _steps(
    recordings: list[Recording], request: _Request, streams: list["_Stream"], progress: Callable[[float], None] | None
) -> Iterator[_Step]:
    """Reads the recordings into `streams`, and gives the work on each channel as it arises."""
    total_s, done_s = sum((each.end - each.start).total_seconds() for each in recordings), 0.0
    for recording in sorted(recordings, key=lambda each: each.start):
        if not (streams and streams[-1].goes_on_in(recording)):
            if streams:
                yield from streams[-1].close()
            streams.append(_Stream(recording, request))
        stream = streams[-1]
        yield from stream.go_on_in(recording)
        for block in recording.audio.blocks(recording.audio.rate_hz, request.indices):
            yield from stream.feed(block)
            done_s += len(block) / recording.audio.rate_hz
            if progress:
                progress(min(done_s / total_s, 1))
            if not request.wants(stream.now_s - 1, recording.end.timestamp() + 2):
                break
    if streams:
        yield from streams[-1].close()


def _channel(streams: Sequence["_Stream"], request: _Request, place: int) -> Channel:
    parts = [stream.history(place) for stream in streams if stream.rows[place]]
    densities = {name: density.mean for name, density in request.densities[place].items()}
    return Channel(join(parts) if parts else None, densities)


class _Stream:
    """Samples that follow on without a break, from one file or from several, taken a second at a time."""

    def __init__(self, first: Recording, request: _Request) -> None:
        self.recordings: list[Recording] = []
        self.rows: list[list[Rows]] = [[] for _ in request.indices]
        self._first, self._request, self._rate_hz = first, request, first.audio.rate_hz
        self._seconds = 0
        self._waiting: Samples = np.empty((0, len(request.indices)))
        self._batch: list[Second] = []
        self._meters: list[HydrophoneMeter] = []

    @property
    def now_s(self) -> float:
        return self._first.start.timestamp() + self._seconds + len(self._waiting) / self._rate_hz

    def goes_on_in(self, recording: Recording) -> bool:
        """A recorder that splits its files names them to the whole second."""
        allowed_s = 1.0 if recording.start_from else 0.5 / ROWS_PER_SECOND
        return recording.audio.rate_hz == self._rate_hz and abs(recording.start.timestamp() - self.now_s) <= allowed_s

    def go_on_in(self, recording: Recording) -> Iterator[_Step]:
        yield from self._hand_over()
        self.recordings.append(recording)

    def feed(self, block: Samples) -> Iterator[_Step]:
        samples = np.concatenate([self._waiting, block]) if len(self._waiting) else block
        if len(samples) >= self._rate_hz:
            yield from self._take(samples[: self._rate_hz])
            self._seconds += 1
            samples = samples[self._rate_hz :]
        self._waiting = samples.copy()

    def close(self) -> Iterator[_Step]:
        if len(self._waiting) * ROWS_PER_SECOND >= self._rate_hz:
            yield from self._take(self._waiting)
        yield from self._hand_over()
        self._waiting, self._meters = self._waiting[:0].copy(), []

    def _take(self, frames: Samples) -> Iterator[_Step]:
        request, first_s = self._request, self._first.start.timestamp() + self._seconds
        if not request.wants(first_s, first_s + 1):
            yield from self._hand_over()
            self._meters = []
            return
        self._batch.append(Second(self._seconds, frames, request.names_at(first_s), request.names_at(first_s - 0.5)))
        # The first second goes alone, since the DC offset is taken from it.
        if not self._meters or (len(self._batch) + 1) * self._rate_hz > _BATCH_FRAMES:
            yield from self._hand_over()

    def _hand_over(self) -> Iterator[_Step]:
        batch, self._batch = self._batch, []
        if batch:
            self._meters = self._meters or [
                HydrophoneMeter(self._rate_hz, place, rows, self._request.densities[place])
                for place, rows in enumerate(self.rows)
            ]
            yield from enumerate(partial(each.take, batch, self.recordings[-1].audio.clipped) for each in self._meters)

    def history(self, place: int) -> LevelHistory:
        numbers, levels, flags = (np.concatenate(parts) for parts in zip(*self.rows[place], strict=True))
        times: Any = self._first.start + pd.to_timedelta(numbers * (1000 // ROWS_PER_SECOND), unit="ms")
        table = pd.DataFrame(
            levels,
            index=pd.DatetimeIndex(times, name="time").as_unit("ns"),
            columns=[band.column() for band in BANDS if can_filter(band, self._rate_hz)],
        )
        cut = [each.audio.path.name for each in self.recordings if each.audio.truncated]
        history = LevelHistory(
            table.assign(flags=flags),
            1 / ROWS_PER_SECOND,
            self._first.clock,
            WATER_UPA,
            simulated=any(each.simulated for each in self.recordings),
            notes=tuple(f"{name}: is cut short or damaged; what could be read was measured." for name in cut),
            sources=tuple(each.audio.path for each in self.recordings),
        )
        return marked_if_lossy(history, (each.audio for each in self.recordings))
