"""Logs out of a card's image or a disk checker's fragments, with no file system.

Every block names its log and its place in it, and has a CRC. So the source is read once, from end to end, and each
sound block is written straight to its place.
"""

import errno
import filecmp
import io
import os
import struct
import tempfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import BinaryIO, NamedTuple

from quaylog.errors import InputError, QuaylogError
from quaylog.packed_files import files_in, is_folder, open_input, stored_size
from quaylog_firmware.log import format as qlog
from quaylog_firmware.log import names

_PIECE_BYTES = 1 << 20
# Twice what the logger puts in a file.
_MOST_BLOCKS = 1 << 21
_HEAD = struct.Struct(qlog.HEAD_LAYOUT)


class _Head(NamedTuple):
    magic: bytes
    version: int
    state: int
    record_ms: int
    file_id: int
    number: int
    ms: int
    day: int
    first_word: int
    words: int


@dataclass(frozen=True)
class RecoveredLog:
    """`missing_blocks` lie before the last block that was found. `is_new` is false if the folder had this very file."""

    path: Path
    found_blocks: int
    missing_blocks: int
    is_new: bool


@dataclass(frozen=True)
class Recovery:
    logs: list[RecoveredLog]
    warnings: list[str]


def recover(source: Path, folder: Path, progress: Callable[[float], None] = lambda fraction: None) -> Recovery:
    """`source` is an image, a device, a fragment or a folder of them. No file in `folder` is changed."""
    if not os.path.exists(source):
        raise InputError(f"{source}: there is no such file or folder. Give a card's image, or a folder of fragments.")
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise InputError(f"{folder}: is a file. Give the image first, and then a folder for the logs.")
    files = _files_under(source)
    warnings: list[str] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".recovering-", dir=folder) as drafts:
            with closing(_Sorter(Path(drafts))) as sorter:
                for block in _blocks_of(files, warnings, progress):
                    sorter.add(block)
            logs = sorted((draft.kept_in(folder) for draft in sorter.drafts.values()), key=lambda log: log.path)
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        raise QuaylogError(
            f"{folder}: cannot be written: {error.strerror}. Make room, or choose a folder on another disk."
        ) from error
    if sorter.newest_version > qlog.VERSION:
        warnings.append(
            f"{source}: blocks of log format {sorter.newest_version} were left out, as this Quaylog reads up to "
            f"format {qlog.VERSION}. Upgrade Quaylog."
        )
    if not logs:
        advice = "Check that it is a raw image of the whole card, as dd makes, or a disk checker's fragments."
        raise InputError(" ".join(warnings[:3]) or f"{source}: contains no part of a Quaylog log. {advice}")
    return Recovery(logs, warnings)


def _files_under(source: Path) -> list[Path]:
    """Hidden files too, since systems hide what they salvage."""
    walked = (Path(place, name) for place, _, found in os.walk(source) for name in found)
    files = sorted(filter(os.path.isfile, walked)) if os.path.isdir(source) else [source]
    return [member for file in files for member in _members(file)]


def _members(file: Path) -> list[Path]:
    with suppress(InputError):
        return files_in(file) if is_folder(file) else [file]
    return [file]


def _blocks_of(files: list[Path], warnings: list[str], progress: Callable[[float], None]) -> Iterator[bytes]:
    """Each block with a right CRC, at any offset, since an image may begin with a header of its own."""
    for done, path in enumerate(files):
        try:
            left, read_bytes, size_bytes = b"", 0, stored_size(path)
            for piece in _pieces(path, warnings):
                data, at = left + piece, 0
                last = len(data) - qlog.BLOCK_BYTES
                while 0 <= (found := data.find(qlog.MAGIC, at)) <= last:
                    block, at = data[found : found + qlog.BLOCK_BYTES], found + 1
                    if zlib.crc32(block) == qlog.CRC_RESIDUE:
                        at = found + qlog.BLOCK_BYTES
                        yield block
                left, read_bytes = data[max(at, last + 1) :], read_bytes + len(piece)
                progress((done + read_bytes / max(size_bytes, read_bytes)) / len(files))
        except InputError as error:
            warnings.append(str(error))


def _pieces(path: Path, warnings: list[str]) -> Iterator[bytes]:
    """A sector that a failing card cannot read comes as zeros."""
    offset = unreadable = 0
    with open_input(path) as file:
        try:
            while True:
                try:
                    piece = file.read(_PIECE_BYTES)
                except OSError:
                    sectors = [_sector(file, at) for at in range(offset, offset + _PIECE_BYTES, qlog.BLOCK_BYTES)]
                    unreadable += sectors.count(None)
                    piece = b"".join(bytes(qlog.BLOCK_BYTES) if sector is None else sector for sector in sectors)
                    if offset >= file.seek(0, io.SEEK_END):
                        raise
                    file.seek(offset + len(piece))
                if not piece:
                    break
                offset += len(piece)
                yield piece
        except OSError as error:
            raise InputError(f"{path}: cannot be read past byte {offset}: {error.strerror}.") from error
    if unreadable:
        warnings.append(f"{path}: {unreadable} of its sectors could not be read. ddrescue may get more of them.")


def _sector(file: BinaryIO, offset: int) -> bytes | None:
    with suppress(OSError):
        file.seek(offset)
        return file.read(qlog.BLOCK_BYTES)
    return None


@dataclass
class _Draft:
    """A log being put together. `first` is its earliest block, and `found` has a 1 for each block that it has."""

    path: Path
    first: _Head
    found: bytearray = field(default_factory=bytearray)

    def kept_in(self, folder: Path) -> RecoveredLog:
        head = self.first
        undated = head.state & qlog.UNDATED
        name = Path(names.undated_name(head.file_id) if undated else names.dated_name(head.file_id, head.day, head.ms))
        found_blocks, missing_blocks = self.found.count(1), self.found.count(0)
        targets = (folder / (name.with_stem(f"{name.stem}-{number}") if number > 1 else name) for number in count(1))
        while True:
            target = next(targets)
            try:
                target.touch(exist_ok=False)
            except FileExistsError:
                if target.is_file() and filecmp.cmp(self.path, target, shallow=False):
                    return RecoveredLog(target, found_blocks, missing_blocks, is_new=False)
            else:
                self.path.replace(target)
                return RecoveredLog(target, found_blocks, missing_blocks, is_new=True)


class _Sorter:
    """Writes each block to the draft of its log. One file is open at a time, as a card may hold thousands."""

    def __init__(self, folder: Path) -> None:
        self.drafts: dict[tuple[int, ...], _Draft] = {}
        self.newest_version = 0
        self._folder = folder
        self._file: BinaryIO = io.BytesIO()
        self._open: _Draft | None = None
        self._next_number = 0

    def add(self, block: bytes) -> None:
        head = _Head._make(_HEAD.unpack_from(block))
        self.newest_version = max(self.newest_version, head.version)
        if not 0 < head.version <= qlog.VERSION or head.number >= _MOST_BLOCKS or head.ms >= qlog.DAY_MS:
            return
        log = (head.file_id, head.version, head.state, head.record_ms)
        if (draft := self.drafts.get(log)) is None:
            if not qlog.holds_records_of(head.record_ms, head.version):
                return
            draft = self.drafts[log] = _Draft(self._folder / str(len(self.drafts)), head)
            draft.path.touch()
        if head.number >= len(draft.found):
            draft.found += bytes(head.number + 1 - len(draft.found))
        if not draft.found[head.number]:
            draft.found[head.number] = 1
            draft.first = head if head.number < draft.first.number else draft.first
            self._write(draft, head.number, block)

    def _write(self, draft: _Draft, number: int, block: bytes) -> None:
        if draft is not self._open:
            self._file.close()
            self._file, self._open, self._next_number = draft.path.open("r+b"), draft, 0
        if number != self._next_number:
            self._file.seek(number * qlog.BLOCK_BYTES)
        self._file.write(block)
        self._next_number = number + 1

    def close(self) -> None:
        self._file.close()
