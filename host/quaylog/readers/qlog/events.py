"""What the events of a .qlog say."""

import json
import math
import struct
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from quaylog.readers.qlog.blocks import RawEvent
from quaylog_firmware.log import format as qlog

_NUMBER = (int, float)
# Each kind's name, and the fields that it must have, in the order of its payload.
_KINDS: dict[int, tuple[str, dict[str, Any]]] = {
    qlog.HEADER: ("header", {}),
    qlog.END: ("end", {"reason": str}),
    qlog.MARK: ("mark", {"kind": str, "edge": str, "text": str}),
    qlog.CHECK: ("check", {"level_db": _NUMBER, "nominal_db": _NUMBER, "frequency_hz": _NUMBER}),
    qlog.REFUSAL: ("refusal", {"reason": str}),
    qlog.ADJUSTMENT: ("adjustment", {"adjustment_db": _NUMBER, "full_scale_db": _NUMBER}),
    qlog.CLOCK: ("clock", {"day": int, "ms": int, "source": int}),
    qlog.WIND: ("wind", {"pulses": int, "duration_ms": int}),
    qlog.NMEA: ("nmea", {"line": str}),
    qlog.BATTERY: ("battery", {"voltage_mv": int}),
    qlog.AUDIO: ("audio", {"name": str, "rate_hz": int, "full_scale_db": _NUMBER}),
}
KIND_CODES = {name: code for code, (name, _) in _KINDS.items()}


@dataclass(frozen=True)
class Event:
    """`kind` and `fields` are as in docs/reference/log-format.md. An event that is not `dated` has no true time."""

    time: datetime
    kind: str
    fields: dict[str, Any]
    dated: bool = True


def decode(event: RawEvent) -> tuple[str, dict[str, Any]] | None:
    """The kind's name and the fields, or None for a payload that is not what its kind promises."""
    name, required = _KINDS[event.kind]
    try:
        fields = _fields(event, list(required))
    except (ValueError, struct.error):
        return None
    if isinstance(fields, dict) and all(isinstance(fields.get(key), kind) for key, kind in required.items()):
        return name, fields
    return None


def _fields(event: RawEvent, keys: list[str]) -> Any:
    if event.kind in qlog.PACKED:
        return dict(zip(keys, struct.unpack_from(qlog.PACKED[event.kind], event.payload), strict=True))
    text = event.payload.decode(errors="replace")
    if event.kind in qlog.LINES:
        return dict(zip(keys, text.split("\n", len(keys) - 1), strict=True))
    return json.loads(text, parse_float=_decimal, parse_constant=lambda _: None)


def _decimal(text: str) -> float | None:
    """The board's floats are single precision, and it may print 93.97 as 93.970001."""
    value = float(text)
    return float(f"{value:.7g}") if math.isfinite(value) else None
