"""The ways in which an NMEA file says when a sentence came. Each gives a Unix time, or None for no sound one."""

import math
import re
from datetime import UTC, date, datetime

from quaylog.errors import InputError
from quaylog.readers.options import ReadOptions, how_to_give
from quaylog.readers.tables.dates import dates_by_order, likely_orders
from quaylog.readers.time_zones import NAMED_OFFSETS_H, offset_min

# AIS has been carried since 2002. A time outside these years is from a clock that was not set.
_EARLIEST_S, _LATEST_S = datetime(2000, 1, 1, tzinfo=UTC).timestamp(), datetime(2100, 1, 1, tzinfo=UTC).timestamp()
_UNIX = re.compile(r"(?<![0-9.])([0-9]{9,10})(?:[.,]([0-9]{1,9})|([0-9]{3}))?(?![0-9])")
_STAMP = re.compile(
    r"(?<![0-9])(?P<date>[0-9]{8}|[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|[0-9]{1,2}[-/.][0-9]{1,2}[-/.][0-9]{4})"
    r"[ T_,;\t-]*(?P<hour>[0-9]{1,2}):?(?P<minute>[0-9]{2}):?(?P<second>[0-9]{2})(?:[.,:](?P<fraction>[0-9]{1,9}))?"
    r"\s?(?P<half>[AP]M|(?i:[ap]\.?\s?m\b)\.?)? ?(?P<zone>(?:(?:UTC|GMT)[+-][0-9]{1,2}|[+-][0-9]{2})(?::?[0-9]{2})?"
    rf"|Z|UTC|GMT|(?:{'|'.join(NAMED_OFFSETS_H)})\b)?(?![0-9])"
)
_LONGEST_STEP_S = 400
_LOW_128_BYTES = (1 << 1024) - 1
_HEXADECIMAL = [f"{byte:02X}" for byte in range(256)]


def is_sound(sentence: str) -> bool:
    """Whether the text after a leading ! or $ matches the checksum after its star."""
    body, _, checksum = sentence[1:].partition("*")
    return _checksum(body) == checksum[:2].upper()


def _checksum(body: str) -> str:
    """The exclusive or of all the characters, by folding them in halves."""
    number = int.from_bytes(body.encode("ascii", "replace"), "little")
    while high := number >> 1024:
        number = high ^ (number & _LOW_128_BYTES)
    number ^= number >> 512
    number ^= number >> 256
    number ^= number >> 128
    number ^= number >> 64
    number ^= number >> 32
    number ^= number >> 16
    return _HEXADECIMAL[(number ^ number >> 8) & 0xFF]


def unix_time(text: str) -> float | None:
    """In seconds or milliseconds."""
    if len(text) == 10 and text.isascii() and text.isdigit():
        return _believed(float(text))
    found = _UNIX.fullmatch(text)
    return _believed(float(f"{found[1]}.{found[2] or found[3] or 0}")) if found else None


def tag_block(block: str) -> tuple[float | None, str]:
    """The time and the group of an NMEA 4 tag block. ValueError for a wrong checksum, unless that is a mere 00."""
    body, _, checksum = block.partition("*")
    if checksum not in ("", "00") and _checksum(body) != checksum[:2].upper():
        raise ValueError(block)
    time_s, group = None, ""
    for tag in body.split(","):
        if tag[:2] == "c:":
            time_s = unix_time(tag[2:])
        elif tag[:2] == "g:":
            group = tag[2:].rpartition("-")[2]
    return time_s, group


def gatehouse_time(fields: list[str]) -> float | None:
    """$PGHP,1 times the message that follows it."""
    try:
        year, month, day, hour, minute, second, ms = map(int, fields[2:9])
        return _believed(datetime(year, month, day, hour, minute, second, ms * 1000, UTC).timestamp())
    except (ValueError, OverflowError):
        return None


def satellite_time(fields: list[str]) -> float | None:
    """Of an RMC with a valid fix and a date, or a ZDA."""
    try:
        clock = fields[1]
        if fields[0].endswith("ZDA"):
            day, month, year = map(int, fields[2:5])
        elif fields[2] == "A":
            day, month, year = int(fields[9][:2]), int(fields[9][2:4]), 2000 + int(fields[9][4:])
        else:
            return None
        minute = datetime(year, month, day, int(clock[:2]), int(clock[2:4]), tzinfo=UTC)
        return _believed(minute.timestamp() + second) if 0 <= (second := float(clock[4:])) < 61 else None
    except (ValueError, IndexError, OverflowError):
        return None


class Stamps:
    """The timestamps that a recording program put before a file's sentences."""

    def __init__(self, where: object, options: ReadOptions) -> None:
        self.used_zone = False
        self._where, self._zone, self._order = where, options.timezone, options.date_order
        self._days: dict[str, date | None] = {}
        self._last_s = 0.0

    def time(self, text: str) -> float | None:
        found = _STAMP.search(text)
        if not found or (found[0].isdigit() and len(found[0]) != len("yyyymmddhhmmss")):
            # The MMSI of a buoy, such as 992441000, would be a time in 2001.
            numbers = sorted(_UNIX.finditer(text), key=lambda unix: -len(unix[1]))
            return next(filter(None, (unix_time(unix[0]) for unix in numbers)), None)
        if found["date"] not in self._days:
            self._days[found["date"]] = self._day(found["date"])
        day = self._days[found["date"]]
        try:
            return _believed(self._placed(day, found)) if day else None
        except (ValueError, OverflowError, OSError):
            return None

    def time_after(self, text: str) -> float | None:
        """After a sentence, a receiver writes other numbers too, so only a date and time with separators counts."""
        found = _STAMP.search(text)
        return self.time(found[0]) if found and ":" in found[0] else None

    def _day(self, text: str) -> date | None:
        orders = [self._order] if self._order else likely_orders([*filter(self._days.get, self._days), text])
        if len(orders) > 1:
            advice = how_to_give("date_order", *orders)
            raise InputError(f"{self._where}: {text!a} may have the day or the month first. {advice}")
        return dates_by_order(text).get(orders[0]) if orders else None

    def _placed(self, day: date, found: re.Match[str]) -> float:
        hour, minute, second = (int(found[part]) for part in ("hour", "minute", "second"))
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"][0] in "Pp")
        clock = datetime(day.year, day.month, day.day, hour, minute, second)
        fraction_s = float(f"0.{found['fraction'] or 0}")
        if zone := found["zone"]:
            return clock.replace(tzinfo=UTC).timestamp() - 60 * offset_min(zone) + fraction_s
        if self._zone is None:
            raise InputError(
                f"{self._where}: {found[0].strip()!a} does not say its time zone. "
                'Give the zone of the clock that stamped it, such as timezone = "UTC" or "Europe/Amsterdam".'
            )
        self.used_zone = True
        meanings_s = {clock.replace(tzinfo=self._zone, fold=fold).timestamp() for fold in (0, 1)}
        nearest_s = min(meanings_s, key=lambda time_s: abs(time_s - self._last_s))
        # In the hour that comes twice when summer time ends, only the stamp just before can tell which it is.
        if len(meanings_s) > 1 and abs(nearest_s - self._last_s) > _LONGEST_STEP_S:
            return math.nan
        self._last_s = nearest_s
        return self._last_s + fraction_s


def _believed(time_s: float) -> float | None:
    return time_s if _EARLIEST_S <= time_s < _LATEST_S else None
