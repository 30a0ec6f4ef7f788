"""The .qlog format, which docs/reference/log-format.md describes. The host imports it from here.

A log is a row of blocks, one card sector each: a head, 16-bit words of records, events, zeros and a CRC.
A record is a word of flags and then its levels, and may run on into the next block.
A time is a day since 1970-01-01 and a millisecond of that day, so both are small integers for good.
"""

import struct
from binascii import crc32

from quaylog_firmware import record

SUFFIX = ".qlog"
AUDIO_SUFFIX = ".wav"
MAGIC = b"QLOG"
VERSION = 2
DAY_MS = 86_400_000

BLOCK_BYTES = 512
HEAD = (
    ("magic", "4s"),
    ("version", "B"),
    ("state", "B"),
    ("record_ms", "H"),
    ("file_id", "I"),
    ("number", "I"),
    ("ms", "I"),
    ("day", "H"),
    ("first_word", "B"),
    ("words", "B"),
)
HEAD_LAYOUT = "<" + "".join(code for _, code in HEAD)
HEAD_BYTES = struct.calcsize(HEAD_LAYOUT)
CRC_AT = BLOCK_BYTES - 4
BODY_BYTES = CRC_AT - HEAD_BYTES
# The CRC-32 of any bytes that end in their own CRC-32.
CRC_RESIDUE = 0x2144DF1C

# Bits of `state`. They are in every block, so that no damage can hide them.
SIMULATED = 0x01
EMULATED = 0x02
UNDATED = 0x04

# Kind, bytes of payload, and milliseconds after the block's time. A kind of zero ends a block's events.
EVENT_LAYOUT = "<BHi"
EVENT_BYTES = struct.calcsize(EVENT_LAYOUT)
MAX_PAYLOAD_BYTES = BODY_BYTES - EVENT_BYTES

HEADER, END, MARK, CHECK, REFUSAL, ADJUSTMENT, CLOCK, WIND, NMEA, BATTERY, AUDIO = range(1, 12)

# The payload of any other kind is a JSON object.
PACKED = {CLOCK: "<HIB", WIND: "<HH", BATTERY: "<H"}
LINES = (MARK, NMEA)

# Who told the time in a CLOCK event.
FROM_HOST, SET_BY_HOST, FROM_RTC = range(3)

CONTINUED = "continued"


def record_words(record_ms: int, version: int = VERSION) -> int:
    """A record of format 1 ends before the band maxima."""
    return 1 + (record.level_count(record_ms) if version > 1 else record.TRACE + record_ms // record.TRACE_MS)


def holds_records_of(record_ms: int, version: int = VERSION) -> bool:
    """Whether a block can describe records of this length."""
    fits = record_ms <= record.LONGEST_MS if version > 1 else record_words(record_ms, version) < 256
    return record_ms > 0 and record_ms % record.TRACE_MS == 0 and fits


def is_block_of(block: "bytes | bytearray", file_id: int, number: int) -> bool:
    """Whether this is that block of that file, and neither damage nor what an erased log left."""
    if len(block) != BLOCK_BYTES or crc32(block) != CRC_RESIDUE:
        return False
    head = struct.unpack_from(HEAD_LAYOUT, block)
    return bool(head[0] == MAGIC and head[4] == file_id and head[5] == number)
