"""Opening an input that may be packed. Nothing is unpacked to disk, and nothing is held whole.

A gzip file is read as the file that it holds. A zip archive is a folder: its members have paths such as
`logs.zip/may/a.csv`, which only the functions here can open.
"""

import gzip
import io
import os
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from pathlib import Path
from typing import Any, BinaryIO, cast

from quaylog.errors import InputError, no_such_file

UNPACKED_BYTES = 64 * 10**9
PACKING = 100
"""Tables pack about ten times. It counts only past `FREELY_UNPACKED_BYTES`."""
FREELY_UNPACKED_BYTES = 250 * 10**6
MEMBERS = 20_000

_GZIP, _ZIP = b"\x1f\x8b\x08", b"PK\3\4"
_OTHER_PACKINGS = {
    "twice with gzip": _GZIP,
    "with bzip2": b"BZh9",
    "with xz": b"\xfd7zXZ\0",
    "with 7-Zip": b"7z\xbc\xaf\x27\x1c",
    "with RAR": b"Rar!\x1a\x07",
    "with Zstandard": b"\x28\xb5\x2f\xfd",
}
_PIECE_BYTES = 1 << 20
# Workbooks and other documents are zip archives too.
_OF_A_DOCUMENT = {"[Content_Types].xml", "xl/workbook.xml", "mimetype"}
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError, struct.error)


def is_folder(path: Path) -> bool:
    """A folder, a zip archive, or a folder in one."""
    return os.path.isdir(path) or bool(_members_under(path))


def is_file(path: Path) -> bool:
    """A regular file or a member of an archive. An archive itself is both a file and a folder."""
    return os.path.isfile(path) or _member(path) is not None


def is_packed(path: Path) -> bool:
    """Whether a library that opens files by name would fail to read it."""
    return _member(path) is not None or _magic(path).startswith(_GZIP)


def files_in(folder: Path) -> list[Path]:
    """The files directly in a folder and all those in its archives, without hidden and lock files."""
    if not os.path.isdir(folder):
        return _members_under(folder)
    with _named_errors(folder):
        files = [path for path in sorted(folder.iterdir()) if os.path.isfile(path) and not _is_hidden(path.name)]
    found = []
    for file in files:
        try:
            found += _members_under(file) or [file]
        except InputError:
            # Opening it gives the same error, and the caller may then pass it over.
            found.append(file)
    return found


def stored_file(path: Path) -> Path:
    """The archive that holds a member; any other path as it is."""
    if os.path.exists(path):
        return path
    return next((parent for parent in path.parents if os.path.isfile(parent)), path)


def stored_size(path: Path) -> int:
    """Of the file as it is packed. It is known at once, and serves to share out progress."""
    with _named_errors(path):
        return member.compress_size if (member := _member(path)) else path.stat().st_size


def size_of(path: Path) -> int:
    """Unpacked. A packed file is read through once for this, which also shows that it is whole."""
    with _named_errors(path):
        return _unpacked_size(path, _version(stored_file(path))) if is_packed(path) else path.stat().st_size


def head_of(path: Path, count: int = 1 << 16) -> bytes:
    with open_input(path) as file, _named_errors(path):
        head = file.read(count)
    if head.startswith(_ZIP) and os.path.isfile(path):
        _members_under(path)
    elif head[257:262] == b"ustar" or (head.startswith(_ZIP) and path.suffix.lower() == ".zip"):
        raise InputError(f"{path}: is a tar archive, or an archive inside another. Unpack it first.")
    elif kind := next((kind for kind, magic in _OTHER_PACKINGS.items() if head.startswith(magic)), None):
        raise InputError(f"{path}: is packed {kind}. Unpack it first.")
    return head


def open_input(path: Path) -> io.BufferedReader:
    """The unpacked bytes. The file can seek, though a step back in a packed one unpacks it from its start again."""
    with _named_errors(path):
        return io.BufferedReader(_Unpacked(path)) if is_packed(path) else path.open("rb")


def open_stored(path: Path) -> io.BufferedReader:
    """The bytes that have this name: those of a member, but a gzip file still packed."""
    with _named_errors(path):
        return io.BufferedReader(_Unpacked(path, through_gzip=False)) if _member(path) else path.open("rb")


class _Unpacked(io.RawIOBase):
    """It moves only when it is read, so asking for the size by a seek to the end costs no second unpacking."""

    def __init__(self, path: Path, through_gzip: bool = True) -> None:
        self._path, self._position, self._size = path, 0, -1
        self._opened = ExitStack()
        self._packed_bytes = stored_size(path)
        self._stream: Any = self._opened.enter_context(stored_file(path).open("rb"))
        if member := _member(path):
            self._stream = _member_stream(path, self._stream, member)
        if through_gzip and self._stream.peek(len(_GZIP)).startswith(_GZIP):
            self._stream = gzip.GzipFile(fileobj=self._stream)

    def readable(self) -> bool:
        return True

    def seekable(self) -> bool:
        return True

    def tell(self) -> int:
        return self._position

    def seek(self, offset: int, whence: int = io.SEEK_SET, /) -> int:
        if whence == io.SEEK_END:
            self._size = size_of(self._path)
        self._position = max(offset + {io.SEEK_SET: 0, io.SEEK_CUR: self._position, io.SEEK_END: self._size}[whence], 0)
        return self._position

    def readinto(self, buffer: Any, /) -> int:
        if 0 <= self._size <= self._position:
            return 0
        with _named_errors(self._path):
            if self._stream.tell() > self._position:
                self._stream.seek(0)
            while (ahead := self._position - self._stream.tell()) and self._next(ahead):
                pass
            data = self._next(len(buffer))
        memoryview(buffer).cast("B")[: len(data)] = data
        self._position += len(data)
        return len(data)

    def _next(self, count: int) -> bytes:
        data = cast(bytes, self._stream.read(min(count, _PIECE_BYTES)))
        _check_size(self._path, self._stream.tell(), self._packed_bytes)
        return data

    def close(self) -> None:
        self._opened.close()
        super().close()


def _member_stream(path: Path, archive: BinaryIO, member: zipfile.ZipInfo) -> zipfile.ZipExtFile:
    """Opened by its place, since `ZipFile` would read the whole list of members again for each."""
    if member.flag_bits & 1:
        raise InputError(f"{path}: is locked with a password. Unpack it first.")
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{path}: is packed by another method than Deflate. Unpack it first.")
    archive.seek(member.header_offset)
    name_bytes, extra_bytes = struct.unpack("<26xHH", archive.read(30))
    archive.seek(name_bytes + extra_bytes, io.SEEK_CUR)
    return zipfile.ZipExtFile(archive, "r", member)


@lru_cache(maxsize=1024)
def _unpacked_size(path: Path, version: tuple[int, ...]) -> int:
    with open_input(path) as file:
        return sum(map(len, iter(lambda: file.read(_PIECE_BYTES), b"")))


def _check_size(path: Path, unpacked_bytes: int, packed_bytes: int) -> None:
    if unpacked_bytes > min(UNPACKED_BYTES, max(PACKING * packed_bytes, FREELY_UNPACKED_BYTES)):
        raise InputError(
            f"{path}: unpacks to more than the limit, which is {UNPACKED_BYTES // 10**9} GB, and past "
            f"{FREELY_UNPACKED_BYTES // 10**6} MB is {PACKING} times the packed size. If you trust it, unpack it first."
        )


def _member(path: Path) -> zipfile.ZipInfo | None:
    archive = stored_file(path)
    return None if archive == path else _members(archive).get(path)


def _members_under(path: Path) -> list[Path]:
    members = _members(stored_file(path))
    return [] if path in members else [member for member in members if member.is_relative_to(path)]


def _members(archive: Path) -> dict[Path, zipfile.ZipInfo]:
    """Empty for a file that is no zip archive of inputs."""
    return _listing(archive, _version(archive)) if _magic(archive) == _ZIP else {}


@lru_cache(maxsize=16)
def _listing(archive: Path, version: tuple[int, ...]) -> dict[Path, zipfile.ZipInfo]:
    try:
        with zipfile.ZipFile(archive) as opened:
            members = opened.infolist()
    except (*_DAMAGE, OSError, ValueError, NotImplementedError) as error:
        if archive.suffix.lower() == ".zip":
            raise _damaged(archive) from error
        return {}
    if not _OF_A_DOCUMENT.isdisjoint(member.filename for member in members):
        return {}
    if len(members) > MEMBERS:
        raise InputError(f"{archive}: holds more than {MEMBERS} files. Unpack it first.")
    _check_size(archive, sum(member.file_size for member in members), archive.stat().st_size)
    found: dict[Path, zipfile.ZipInfo] = {}
    for member in members:
        # No name may lead out of the archive, to a real file.
        parts = [part for part in member.filename.replace("\\", "/").split("/") if part not in ("", ".", "..")]
        if parts and not member.is_dir() and not any(map(_is_hidden, parts)):
            path = archive.joinpath(*(part.replace(":", "_") for part in parts))
            if found.setdefault(path, member).CRC != member.CRC:
                raise InputError(f"{path}: the archive holds two different files of this name. Unpack it first.")
    return dict(sorted(found.items()))


def _is_hidden(name: str) -> bool:
    return name.startswith((".", "~$", "__MACOSX"))


def _magic(path: Path) -> bytes:
    if not os.path.isfile(path):
        return b""
    with _named_errors(path), path.open("rb") as file:
        return file.read(4)


def _version(path: Path) -> tuple[int, ...]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


@contextmanager
def _named_errors(path: Path) -> Iterator[None]:
    try:
        yield
    except _DAMAGE as error:
        raise _damaged(path) from error
    except FileNotFoundError as error:
        raise no_such_file(path) from error
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}. Check its name and permissions.") from error


def _damaged(path: Path) -> InputError:
    return InputError(f"{path}: is packed, and is damaged or cut short. Copy it again.")
