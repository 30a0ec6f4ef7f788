"""Recordings, measured as the logger would measure them.

libsndfile is loaded only once a file is known to be audio.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from quaylog.acoustics.filtering import Samples
from quaylog.errors import Doubt, InputError
from quaylog.freed_memory import keep_freed_memory
from quaylog.history import Fault, Flag, LevelHistory
from quaylog.history.levels import AIR_UPA, REFERENCES_UPA, RELATIVE_ORIGIN
from quaylog.history.streams import with_last
from quaylog.readers.audio.formats import is_audio
from quaylog.readers.audio.meter import AudioMeter
from quaylog.readers.audio.tags import Tags, tags_of
from quaylog.readers.doubts import with_later_doubts
from quaylog.readers.options import ReadOptions, how_to_give
from quaylog.readers.time_zones import time_index

if TYPE_CHECKING:
    from quaylog.readers.audio.samples import AudioFile

_BLOCK_FRAMES = 500_000
_UNREADABLE = "is cut short, or its recorder never closed it. Copy it again, or repair its header in an audio editor."
_TOO_SHORT = "holds less than one row of 100 ms. Give a longer recording."


def recognises(path: Path, head: bytes) -> bool:
    return is_audio(head)


def read(path: Path, options: ReadOptions, later: Sequence[Path] = ()) -> Iterator[LevelHistory]:
    """`later` are the files in which the same take carries on."""
    from quaylog.readers.audio.samples import AudioFile

    audio, *_ = files = [AudioFile.open(each) for each in (path, *later)]
    tags = tags_of(path, audio.rate_hz)

    def settled(trial: ReadOptions) -> tuple[float, tuple[str, ...]]:
        audio.channel_index(trial.channel)
        return _calibration(path, trial, tags)

    try:
        full_scale_db, notes = settled(options)
    except InputError as error:
        raise with_later_doubts(error, options, settled) from error
    notes += _range_notes(audio) + lossy_notes(audio) + start_notes(path, tags, options)
    calibrator = options.calibrator_recording and AudioFile.open(options.calibrator_recording)
    if later:
        notes += (f"{path.name} to {later[-1].name}: these {len(files)} files are read as one continuous recording.",)
    reference_upa = AIR_UPA if tags.instrument.model else REFERENCES_UPA[options.medium or "air"]
    measured_s = 0.0
    for chunk, is_last in with_last(_measured(files, full_scale_db, options)):
        measured_s += chunk.duration_s
        chunk = replace(chunk, instrument=tags.instrument, simulated=tags.simulated, reference_upa=reference_upa)
        chunk = marked_if_lossy(chunk, [audio, calibrator] if calibrator else [audio])
        chunk = at_start_time(
            replace(chunk, notes=notes, sources=(path, *later)), options.audio_start or tags.start, options
        )
        if is_last and (cut := next((each for each in files if each.truncated), None)):
            cause = "was never closed" if cut.unstated_samples else "is cut short or damaged"
            message = f"{cut.path.name}: {cause}; the recording could be read for {measured_s:g} s."
            chunk = replace(chunk, faults=(Fault(chunk.end, chunk.end, Flag.DAMAGED, message),))
        yield chunk
    if not measured_s:
        raise InputError(f"{path}: {_UNREADABLE if audio.truncated else _TOO_SHORT}")


def measure(samples: ArrayLike, rate_hz: int, full_scale_db: float) -> LevelHistory:
    """The history of one channel that is already in memory, with full scale at 1."""
    meter = AudioMeter(rate_hz, full_scale_db, lambda block, starts: np.maximum.reduceat(np.abs(block), starts) >= 1)
    history = meter.feed(np.asarray(samples, dtype=np.float64))
    if history is None:
        raise InputError(f"The signal {_TOO_SHORT}")
    return history


def _measured(files: list["AudioFile"], full_scale_db: float, options: ReadOptions) -> Iterator[LevelHistory]:
    rate_hz, frames = files[0].rate_hz, sum(audio.frames for audio in files)
    # Whole seconds are whole rows at any rate, so that no block has to be copied onto the rest of the last.
    block_frames = max(_BLOCK_FRAMES // rate_hz, 1) * rate_hz
    meter = AudioMeter(rate_hz, full_scale_db, files[0].clipped)
    keep_freed_memory()
    frames_done = 0.0
    for chunk in meter.measured(_blocks(files, options.channel, block_frames)):
        frames_done += chunk.duration_s * rate_hz
        if options.progress:
            options.progress(min(frames_done / frames, 1))
        yield chunk


def _blocks(files: list["AudioFile"], channel: int | None, block_frames: int) -> Iterator[Samples]:
    for audio in files:
        for number, block in enumerate(audio.blocks(2 * block_frames, [audio.channel_index(channel)])):
            # Long blocks spend less of their time in Python, and a short first one sets the threads going sooner.
            yield from np.split(block[:, 0], [] if number else [block_frames])
        # The time of whatever follows a loss is unknown.
        if audio.truncated:
            return


def _calibration(path: Path, options: ReadOptions, tags: Tags) -> tuple[float, tuple[str, ...]]:
    from quaylog.readers.audio.calibrator_recording import full_scale_from

    recording, full_scale_db = options.calibrator_recording, options.full_scale_db
    if recording is not None and full_scale_db is not None:
        raise InputError(f"{path}: has two calibrations. Give --full-scale or --calibrator-recording, not both.")
    if recording is not None:
        full_scale_db = full_scale_from(recording, options.calibrator_db, options.channel)
        taken = f"{recording.name}, taken as {options.calibrator_db:g} dB"
        return full_scale_db, (f"Calibrated by {taken}: full scale is {full_scale_db:.2f} dB.",)
    if tags.full_scale_db is not None:
        if full_scale_db is None or abs(full_scale_db - tags.full_scale_db) < 0.05:
            return tags.full_scale_db if full_scale_db is None else full_scale_db, ()
        return full_scale_db, (
            f"{path.name}: states a full scale of {tags.full_scale_db:g} dB, not the {full_scale_db:g} given.",
        )
    if full_scale_db is None:
        question = "What is the peak sound pressure level at digital full scale, in dB?"
        raise InputError(
            f"{path}: audio has no levels until it is calibrated. Give --full-scale DB, the peak level at digital "
            "full scale, or --calibrator-recording FILE (in a survey: full_scale_db or calibrator_recording).",
            [Doubt(path, "full_scale_db", question, example="128.1")],
        )
    return full_scale_db, ()


def _range_notes(audio: "AudioFile") -> tuple[str, ...]:
    half_khz = audio.rate_hz / 2000
    if half_khz < 20:
        return (f"{audio.path.name}: holds no sound above {half_khz:g} kHz, so the broadband levels may be too low.",)
    if half_khz > 24:
        return (f"{audio.path.name}: LZeq includes any ultrasound, up to {half_khz:g} kHz.",)
    return ()


def lossy_notes(audio: "AudioFile") -> tuple[str, ...]:
    if not audio.lossy_format:
        return ()
    return (
        f"{audio.path.name}: is lossy audio ({audio.lossy_format}). Its encoder may have dropped or added sound, most "
        "of all in quiet and in high bands, so its levels are only indicative. Record as WAV or FLAC.",
    )


def marked_if_lossy(history: LevelHistory, files: Iterable["AudioFile"]) -> LevelHistory:
    """As derived levels, which every export, assessment and report names."""
    if not (lossy := next((each.lossy_format for each in files if each.lossy_format), None)):
        return history
    return replace(history, derived=dict.fromkeys(history.table.columns.drop("flags"), f"from lossy {lossy} audio"))


def start_notes(path: Path, tags: Tags, options: ReadOptions) -> tuple[str, ...]:
    if options.audio_start or not (tags.start and tags.start_from):
        return ()
    return (
        f"{path.name}: its start, {tags.start.isoformat(' ', 'seconds')}, is taken from {tags.start_from}. "
        "Is that wrong? " + how_to_give("audio_start", "2026-05-12T09:00:00+02:00"),
    )


def at_start_time(chunk: LevelHistory, first_sample: datetime | None, options: ReadOptions) -> LevelHistory:
    if first_sample is None:
        return chunk
    start, clock = time_index(pd.DatetimeIndex([first_sample]), options.timezone, "The start of the audio")
    index = (start[0] + (chunk.table.index - RELATIVE_ORIGIN)).rename("time")
    return replace(chunk, table=chunk.table.set_axis(index), clock=clock)
