"""The commonest recording, a 24-bit WAV file, which NumPy unpacks three times as fast as libsndfile does."""

from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

SAMPLE_BYTES = 3


class Wave24:
    """What `AudioFile` uses of a `SoundFile`. `file` stands at the first sample."""

    format = "WAV"

    def __init__(self, file: BinaryIO, channels: int, frames: int) -> None:
        self._file, self._first, self._frame_bytes = file, file.tell(), SAMPLE_BYTES * channels
        self._end = self._first + frames * self._frame_bytes

    def seek(self, frame: int) -> None:
        self._file.seek(min(self._first + frame * self._frame_bytes, self._end) if frame >= 0 else self._end)

    def read(self, out: NDArray[Any]) -> NDArray[Any]:
        # Each sample is read as a word, whose lowest byte belongs to the one before.
        data = b"\0" + self._file.read(min(len(out) * self._frame_bytes, self._end - self._file.tell()))
        out = out[: (len(data) - 1) // self._frame_bytes]
        words = np.ndarray(out.size, "<i4", data, strides=(SAMPLE_BYTES,))
        out[...] = (words >> 8).reshape(out.shape)
        out *= 2.0**-23
        return out
