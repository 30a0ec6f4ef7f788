"""The samples of a recording, a block at a time."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import soundfile
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats
from quaylog.errors import Doubt, InputError, no_such_file
from quaylog.packed_files import (
    head_of,
    is_file,
    is_packed,
    open_input,
    size_of,
)
from quaylog.readers.audio.formats import HOW_TO_CONVERT, is_wave_or_flac, refuse_other_audio
from quaylog.readers.audio.ogg_pages import bytes_before_damage
from quaylog.readers.audio.unclosed_wave import Samples, damage_of, stated_size
from quaylog.readers.audio.wave_24 import SAMPLE_BYTES, Wave24
from quaylog.threads import read_ahead

LOWEST_RATE_HZ = 8_000
HIGHEST_RATE_HZ = 768_000

# The largest positive sample of each lossless encoding. A deeper file may hold a 16-bit converter's samples.
_CLIP_LEVELS = {
    "PCM_U8": 1 - 2.0**-7,
    "PCM_S8": 1 - 2.0**-7,
    **dict.fromkeys(("PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"), 1 - 2.0**-15),
    **dict.fromkeys(("ALAC_16", "ALAC_20", "ALAC_24", "ALAC_32", "DWVW_16", "DWVW_24"), 1 - 2.0**-15),
}
# Every other encoding is lossy. µ-law ends at this level, and the others blur a clipped peak.
_LOSSY_CLIP_LEVEL = 0.98
_LOSSY_NAMES = {"MPEG_LAYER_III": "MP3", "VORBIS": "Vorbis", "OPUS": "Opus", "ULAW": "µ-law", "ALAW": "A-law"}
_FLOAT_STOPS = (1.0, 1 - 2.0**-15, 1 - 2.0**-23)
_OVER_24_BITS = ("PCM_32", "ALAC_32", "DOUBLE")
_UNKNOWN_FRAMES = 1 << 62


@dataclass
class AudioFile:
    """A recording. `truncated` says that its header misstates its length; for FLAC, only once it is read."""

    path: Path
    rate_hz: int
    channels: int
    frames: int
    encoding: str
    truncated: bool
    unstated_samples: range | None = None
    """The bytes that hold the samples, if the header says that there are none."""
    readable_bytes: int | None = None
    """Those before damage that the decoder would pass over."""

    @classmethod
    def open(cls, path: Path) -> "AudioFile":
        if not is_file(path):
            raise no_such_file(path)
        damage, readable_bytes = damage_of(path), bytes_before_damage(path)
        truncated = bool(damage or readable_bytes)
        with sound_file(path, readable_bytes) as sound:
            audio = cls(path, sound.samplerate, sound.channels, sound.frames, sound.subtype, truncated)
        audio.readable_bytes = readable_bytes
        if not LOWEST_RATE_HZ <= audio.rate_hz <= HIGHEST_RATE_HZ:
            raise InputError(f"{path}: has a sample rate of {audio.rate_hz} Hz. Record at 8 to 768 kHz.")
        if damage and damage.samples and not audio.lossy_format:
            audio.unstated_samples = damage.samples
            with audio._opened() as sound:
                audio.frames = sound.frames
        return audio

    @property
    def duration_s(self) -> float:
        return self.frames / self.rate_hz

    @property
    def lossy_format(self) -> str | None:
        if self.encoding in _CLIP_LEVELS:
            return None
        return _LOSSY_NAMES.get(self.encoding, self.encoding.replace("_", " "))

    def clipped(self, samples: Floats, starts: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Whether each stretch of samples, from one start to the next, is clipped.

        A float file can pass full scale unharmed: it is clipped where it stops at full scale, or goes flat above.
        """
        peaks = np.maximum(np.maximum.reduceat(samples, starts), -np.minimum.reduceat(samples, starts))
        clipped = np.asarray(peaks >= _CLIP_LEVELS.get(self.encoding, _LOSSY_CLIP_LEVEL))
        if self.encoding in ("FLOAT", "DOUBLE"):
            ends = np.append(starts[1:], len(samples))
            for row in np.flatnonzero(clipped & ~np.isin(peaks, _FLOAT_STOPS)):
                at_peak = np.abs(samples[starts[row] : ends[row]]) == peaks[row]
                clipped[row] = (at_peak[2:] & at_peak[1:-1] & at_peak[:-2]).any()
        return clipped

    def channel_index(self, channel: int | None) -> int:
        """The place of a channel that is counted from 1. Only a mono file needs none to be named."""
        if channel is None and self.channels > 1:
            choices = {str(number): f"Channel {number}" for number in range(1, self.channels + 1)}
            raise InputError(
                f"{self.path}: has {self.channels} channels. Choose one with --channel, from 1 to {self.channels}.",
                [Doubt(self.path, "channel", "Which channel is to be measured?", choices)],
            )
        if channel is not None and not 1 <= channel <= self.channels:
            raise InputError(f"{self.path}: has no channel {channel}. Give --channel from 1 to {self.channels}.")
        return (channel or 1) - 1

    def samples(self, channel: int | None = None, block_frames: int = 1 << 16) -> Iterator[Floats]:
        """One channel, with full scale at 1. Float files may hold NaN, or pass full scale."""
        index = self.channel_index(channel)
        return (block[:, 0].astype(np.float64, copy=False) for block in self.blocks(block_frames, [index]))

    def excerpt(self, channel: int, first: int, count: int) -> Floats:
        """Up to `count` samples of one channel, from the frame `first`."""
        block = np.empty((count, 1))
        with self._opened() as sound:
            try:
                sound.seek(first)
            except soundfile.LibsndfileError:
                return block[:0, 0]
            return block[: self._fill(sound, block, [self.channel_index(channel)]), 0]

    def blocks(self, block_frames: int = 1 << 16, indices: Sequence[int] | None = None) -> Iterator[NDArray[Any]]:
        """Every channel, or those at `indices`, as frames by channels. Only the last block is short.

        They are in single precision where that loses nothing.
        """
        blocks = self._blocks(block_frames, indices)
        # libsndfile reads these through Python, and there it would swallow Ctrl-C, which only the main thread gets.
        return read_ahead(blocks) if is_packed(self.path) or self.unstated_samples or self.readable_bytes else blocks

    def _blocks(self, block_frames: int, indices: Sequence[int] | None) -> Iterator[NDArray[Any]]:
        precision = np.float64 if self.encoding in _OVER_24_BITS else np.float32
        chosen = list(range(self.channels) if indices is None else indices)
        with self._opened() as sound:
            done, filled = 0, block_frames
            while filled == block_frames:
                block = np.empty((block_frames, len(chosen)), precision)
                if filled := self._fill(sound, block, chosen):
                    yield block[:filled]
                done += filled
        # An MP3 file need not state its length, which is then estimated.
        stated = self.frames - (self.rate_hz + self.frames // 50) * self.encoding.startswith("MPEG")
        self.truncated |= done < stated and self.frames < _UNKNOWN_FRAMES

    @contextmanager
    def _opened(self) -> Iterator[soundfile.SoundFile]:
        if self.encoding == "PCM_24" and not self.truncated:
            with open_input(self.path) as file:
                if stated_size(file) == self.frames * self.channels * SAMPLE_BYTES:
                    yield Wave24(file, self.channels, self.frames)
                    return
        if self.unstated_samples is None:
            with sound_file(self.path, self.readable_bytes) as sound:
                yield sound
            return
        with (
            Samples(self.path, self.unstated_samples) as samples,
            soundfile.SoundFile(samples, "r", self.rate_hz, self.channels, self.encoding, "LITTLE", "RAW") as sound,
        ):
            yield sound

    def _fill(self, sound: soundfile.SoundFile, block: NDArray[Any], chosen: list[int]) -> int:
        """A decoder that meets damage loses all of that call, so FLAC is read in smaller pieces."""
        step = (1 << 17) // self.channels
        if sound.format == "FLAC":
            # A tag after the last sample would be taken for damage.
            step, block = 1 << 12, block[: sound.frames - sound.tell()]
        spare = None if chosen == list(range(self.channels)) else np.empty((step, self.channels), block.dtype)
        filled = 0
        try:
            while len(part := block[filled : filled + step]):
                if not (count := len(sound.read(out=part if spare is None else spare[: len(part)]))):
                    break
                if spare is not None:
                    part[:count] = spare[:count, chosen]
                filled += count
        except soundfile.LibsndfileError:
            self.truncated = True
        return filled


class _SoundFile(soundfile.SoundFile):  # type: ignore[misc]
    def seekable(self) -> bool:
        """soundfile seeks after each read of a file that can. FLAC is then decoded twice, and MP3 loses saved bits."""
        return False


@contextmanager
def sound_file(path: Path, readable_bytes: int | None = None) -> Iterator[soundfile.SoundFile]:
    """libsndfile is given the open file, since it can open neither a packed one nor every name."""
    # It cannot pass on an error from a packed file, so any damage must show first.
    size_of(path)
    with Samples(path, range(readable_bytes)) if readable_bytes else open_input(path) as file:
        try:
            sound = _SoundFile(file if readable_bytes or is_packed(path) else file.fileno(), closefd=False)
        except soundfile.LibsndfileError as error:
            refuse_other_audio(path, head := head_of(path))
            cause = f"{error.error_string.rstrip('.')}. Give a whole WAV, RF64 or FLAC file"
            advice = "" if is_wave_or_flac(head) else f", or convert it with: {HOW_TO_CONVERT}"
            raise InputError(f"{path}: cannot be read as audio: {cause}{advice}.") from error
        with sound:
            yield sound
