"""Requests and replies, the same on every transport. docs/reference/link-format.md describes them."""

import json
import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    Message = bytes | bytearray

VERSION = 1

REQUEST, DONE, REFUSED, WORKING, PART = range(5)

TOKEN_BYTES = 8
MAX_REQUEST_BYTES = 1024
MAX_READ_BYTES = 4096
# Only a host that asks for parts gets more than 8,192.
MAX_PART_BYTES = 16_384
MAX_REPLY_BYTES = MAX_PART_BYTES + 64

# Version, kind, token, length of the JSON. Every version keeps the first three, so that a mismatch can be named.
_HEADER = "<BB8sH"
HEADER_BYTES = struct.calcsize(_HEADER)
_PLACE = '{{"offset":{:10}}}'
DATA_AT = HEADER_BYTES + len(_PLACE.format(0))


def pack(kind: int, token: bytes, text: str = "{}", data: bytes = b"") -> bytes:
    """A message of a JSON object, given as text, and raw data."""
    encoded = text.encode()
    return struct.pack(_HEADER, VERSION, kind, token, len(encoded)) + encoded + data


def blank(count: int) -> bytearray:
    """A reply of raw data, to be filled from `DATA_AT` and then given to `finish`. It saves the heap a copy."""
    return bytearray(DATA_AT + count)


def finish(reply: bytearray, kind: int, token: bytes, offset: int) -> bytearray:
    reply[:DATA_AT] = pack(kind, token, _PLACE.format(offset))
    return reply


def header(message: bytes) -> "tuple[int, int, bytes]":
    """The version, kind and token of a message of at least HEADER_BYTES."""
    return message[0], message[1], message[2 : 2 + TOKEN_BYTES]


def body(message: bytes) -> "tuple[dict[str, object], bytes]":
    """The JSON object and the raw data of a message of this version. Raises ValueError if it is malformed."""
    end = HEADER_BYTES + struct.unpack_from(_HEADER, message)[3]
    fields = json.loads(message[HEADER_BYTES:end].decode())
    if end > len(message) or not isinstance(fields, dict):
        raise ValueError("not a whole JSON object")
    return fields, message[end:]
