"""The position reports of ITU-R M.1371, types 1, 2, 3, 18 and 19. They are most of AIS, so many are decoded at once."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

# A position report as it is sent. What is not available is NaN, or the value that ITU-R M.1371 gives it.
REPORT = np.dtype(
    [
        ("time_s", "f8"),
        ("mmsi", "i8"),
        ("latitude", "f8"),
        ("longitude", "f8"),
        ("speed_kn", "f8"),
        ("course_deg", "f8"),
        ("heading_deg", "f8"),
        ("precise", "?"),
        ("class_b", "?"),
    ]
)

Received = tuple[str, float, float | None]
"""A payload, and when it came; or, if there is a second time, the times between which it came."""

_CHARACTERS = 24
# Class B has four bits fewer before the speed, and the same fields from there on.
_FIRST_CLASS_B, _CLASS_B_SHORTER_BITS = 18, 4


def decoded_reports(received: Sequence[Received]) -> NDArray[Any]:
    """As `REPORT`. The payloads are whole up to the second of the fix."""
    reports = np.empty(len(received), REPORT)
    if not received:
        return reports
    payloads, times_s, untils_s = zip(*received, strict=True)
    characters = np.array(payloads, f"S{_CHARACTERS}").view(np.uint8).reshape(-1, _CHARACTERS) - np.uint8(48)
    codes = (characters - np.uint8(8) * (characters > 40)).T & 63
    class_b = codes[0] >= _FIRST_CLASS_B

    def bits(first: int, count: int) -> NDArray[np.int64]:
        stop, value = -(-(first + count) // 6), np.zeros(len(reports), np.int64)
        for code in codes[first // 6 : stop]:
            value = value << 6 | code
        return value >> (6 * stop - first - count) & (1 << count) - 1

    def field(first: int, count: int) -> NDArray[np.int64]:
        return np.where(class_b, bits(first - _CLASS_B_SHORTER_BITS, count), bits(first, count))

    def degrees(first: int, count: int) -> NDArray[np.float64]:
        signed = field(first, count) - (field(first, 1) << count)
        return np.round(signed / 600_000, 6)

    seconds = field(137, 6)
    reports["time_s"] = _fix_times_s(np.array(times_s, float), np.array(untils_s, float), seconds)
    reports["mmsi"], reports["class_b"] = bits(8, 30), class_b
    reports["longitude"], reports["latitude"] = degrees(61, 28), degrees(89, 27)
    reports["speed_kn"], reports["course_deg"] = field(50, 10) / 10, field(116, 12) / 10
    reports["heading_deg"] = field(128, 9)
    # Seconds 61 to 63 mark a position that was typed, reckoned or is from a failed receiver.
    reports["precise"] = (field(60, 1) == 1) & (seconds <= 60)
    return reports


def _fix_times_s(
    starts_s: NDArray[np.float64], ends_s: NDArray[np.float64], seconds: NDArray[np.int64]
) -> NDArray[np.float64]:
    """A report names the UTC second of its fix, which may be a little before it was sent."""
    earliest_s = starts_s - 3
    named_s = earliest_s + (seconds - earliest_s) % 60
    between_s = np.where((seconds < 60) & (named_s <= ends_s + 1), named_s, (starts_s + ends_s) / 2)
    return np.where(np.isnan(ends_s), starts_s, between_s)
