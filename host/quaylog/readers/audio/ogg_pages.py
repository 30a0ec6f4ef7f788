"""Damage in an Ogg file (RFC 3533). A decoder passes over a bad page, so all later sound would come too early."""

import struct
import zlib
from pathlib import Path

from quaylog.packed_files import open_input

_MAGIC = b"OggS"
_HEAD = struct.Struct("<4sxB8xIIIB")
_CRC_AT = 22
_LAST_PAGE = 4
_MIRRORED = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def bytes_before_damage(path: Path) -> int | None:
    """Up to the first page that is spoilt, missing or cut short. None if there is none, or for another format."""
    next_numbers: dict[int, int] = {}
    whole_bytes = 0
    with open_input(path) as file:
        while head := file.read(_HEAD.size):
            if len(head) < _HEAD.size or not head.startswith(_MAGIC):
                return whole_bytes or None
            _, kind, stream, number, crc, segments = _HEAD.unpack(head)
            sizes = file.read(segments)
            page = head[:_CRC_AT] + bytes(4) + head[_CRC_AT + 4 :] + sizes + file.read(sum(sizes))
            if _crc(page) != crc or next_numbers.get(stream, number) != number:
                return whole_bytes or None
            next_numbers[stream] = number + 1
            whole_bytes += len(page)
            # Only the first stream is decoded, and a tag may follow it.
            if kind & _LAST_PAGE and stream == next(iter(next_numbers)):
                break
    return None


def _crc(page: bytes) -> int:
    """Ogg has zlib's polynomial, with the bits in the opposite order and none inverted."""
    mirrored = zlib.crc32(page.translate(_MIRRORED), 0xFFFFFFFF) ^ 0xFFFFFFFF
    return int.from_bytes(mirrored.to_bytes(4, "little").translate(_MIRRORED), "big")
