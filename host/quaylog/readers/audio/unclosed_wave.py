"""WAV files whose header misstates their length, as one does when its recorder lost power."""

import io
import re
import struct
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from quaylog.packed_files import (
    open_input,
    size_of,
)

_UNKNOWN_SIZE = 0xFFFFFFFF
_LONGEST_PADDING = 4096
_SEARCH_BYTES = 1 << 20


@dataclass(frozen=True)
class Damage:
    """`samples` is the range of bytes that hold samples, where the header says that there are none."""

    samples: range | None = None


def damage_of(path: Path) -> Damage | None:
    """libsndfile reads what there is of a cut WAV without a word, so the header is compared with the size here.

    A recorder that lost power leaves the opposite: samples, not another chunk, beyond the stated end.
    """
    file_bytes = size_of(path)
    with open_input(path) as file:
        if (size := stated_size(file)) is None:
            return None
        first = file.tell()
        if size == _UNKNOWN_SIZE:
            return Damage() if file_bytes > _UNKNOWN_SIZE else None
        if (beyond := file_bytes - first - size) <= _LONGEST_PADDING:
            return Damage() if beyond < 0 else None
        file.seek(first + size)
        if _is_chunk(file.read(9), beyond):
            return None
        return Damage(None if size else range(first, _end_of_sound(file, first, file_bytes)))


class Samples(io.RawIOBase):
    """A part of a file, such as all but its header, as if that were the whole."""

    def __init__(self, path: Path, samples: range) -> None:
        self._file, self._samples = open_input(path), samples
        self.seek(0)

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        origins = {io.SEEK_SET: self._samples.start, io.SEEK_CUR: self._file.tell(), io.SEEK_END: self._samples.stop}
        return self._file.seek(origins[whence] + offset) - self._samples.start

    def tell(self) -> int:
        return self._file.tell() - self._samples.start

    def readinto(self, buffer: Any, /) -> int:
        data = self._file.read(max(min(len(buffer), self._samples.stop - self._file.tell()), 0))
        buffer[: len(data)] = data
        return len(data)

    def close(self) -> None:
        self._file.close()
        super().close()


def stated_size(file: BinaryIO) -> int | None:
    """That of the samples, at whose start the file is left."""
    if file.read(12)[:4] not in (b"RIFF", b"RF64"):
        return None
    long_size = _UNKNOWN_SIZE
    while len(header := file.read(8)) == 8:
        name, size = struct.unpack("<4sI", header)
        body = file.tell()
        if name == b"data":
            return long_size if size == _UNKNOWN_SIZE else int(size)
        if name == b"ds64":
            long_size = int.from_bytes(file.read(16)[8:], "little")
        file.seek(body + size + size % 2)
    return None


def _is_chunk(head: bytes, room: int) -> bool:
    found = re.match(rb"\0?[ -~]{4}(....)", head, re.DOTALL)
    return head.startswith(b"ID3") or bool(found and int.from_bytes(found[1], "little") <= room)


def _end_of_sound(file: BinaryIO, first: int, end: int) -> int:
    """A recorder may have filled the file with zeros beforehand. They are no silence that it heard."""
    while end > first:
        start = file.seek(max(end - _SEARCH_BYTES, first))
        kept = len(file.read(end - start).rstrip(b"\0"))
        if kept:
            # The last sample may itself end in a few zero bytes.
            return end if end - start - kept < 64 and end == file.seek(0, io.SEEK_END) else start + kept
        end = start
    return first
