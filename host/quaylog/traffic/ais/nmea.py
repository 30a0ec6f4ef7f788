"""AIS in NMEA 0183 files, however they are timed."""

import io
import re
from collections.abc import Iterator
from pathlib import Path

from quaylog.errors import InputError
from quaylog.packed_files import (
    head_of,
    open_input,
    size_of,
)
from quaylog.readers.options import ReadOptions
from quaylog.readers.text_files import encoding_of
from quaylog.traffic.ais import ais_catcher, nmea_times
from quaylog.traffic.ais.messages import Assembler, Message, receive_message
from quaylog.traffic.ais.reception import Reception

_SIGN = re.compile(r"![A-Z-]{2}VD[MO],[1-9],[1-9],|\$[A-Z]{2}(RMC|ZDA),")
_START = re.compile(r"(?:\\([^\\]*)\\)?([!$][A-Z0-9-]{4,6},[^*]*(?:\*[0-9A-Fa-f]{2})?)")
_TIME_KEY = re.compile(r'"(?:time|timestamp|ts)"\s*:([^,}]*)')
_LONGEST_LINE = 1000
_BLOCK_CHARACTERS = 1 << 18
# A report names only the second of its fix, so times further apart leave its minute in doubt.
_LONGEST_TICK_S = 61
_MOST_BETWEEN_TICKS = 5000
_MOST_AFTER_LAST_TICK = 100


def recognises(path: Path) -> bool:
    """By an AIS sentence near the start; or by other NMEA, as a receiver may hear no vessel for hours."""
    head = head_of(path)
    return bool(_SIGN.search(head.decode(encoding_of(head), "replace")))


def read_nmea(path: Path, reception: Reception, options: ReadOptions) -> list[str]:
    """Add a file to the reception, and give any notes on it."""
    stamps, tally = nmea_times.Stamps(path, options), reception.tally
    reader, messages, timed = _Reader(reception, stamps), tally.messages, tally.messages - tally.untimed
    for line in _lines(path, options):
        reader.read(line)
    reader.close()
    if tally.messages > messages and tally.messages - tally.untimed == timed:
        raise InputError(
            f"{path}: its AIS sentences have no times. Record them with tag blocks, with a timestamp before each, "
            "or along with the RMC or ZDA sentences of a GNSS receiver. AIS-catcher adds times with -M T."
        )
    return [f"{path.name}: its timestamps have no time zone, and were read as {options.timezone}."] * stamps.used_zone


def _lines(path: Path, options: ReadOptions) -> Iterator[str]:
    """An overlong line comes as its first part alone."""
    size, rest = size_of(path), ""
    with open_input(path) as raw, io.TextIOWrapper(raw, encoding_of(head_of(path)), "replace") as file:
        while text := file.read(_BLOCK_CHARACTERS):
            *lines, rest = (rest + text.replace("\ufeff", "")).split("\n")
            rest = rest[: ais_catcher.LONGEST_JSON_LINE + 1]
            yield from lines
            if options.progress:
                options.progress(min(raw.tell() / max(size, 1), 1))
    yield rest


class _Reader:
    def __init__(self, reception: Reception, stamps: nmea_times.Stamps) -> None:
        self._reception, self._stamps = reception, stamps
        self._assembler = Assembler(reception.tally)
        self._announced_s: float | None = None
        self._tick_s: float | None = None
        self._waiting: list[Message] = []

    def read(self, line: str) -> None:
        if ais_catcher.is_json(line) and len(line) <= ais_catcher.LONGEST_JSON_LINE:
            self._read_json(line)
            return
        found = _START.search(line) if len(line) <= _LONGEST_LINE else None
        announced_s, self._announced_s = self._announced_s, None
        if not found:
            if line.strip(" \t,;\0\x1a") and not line.startswith("#"):
                self._reception.tally.broken += 1
            else:
                self._announced_s = announced_s
        elif found[2][0] == "$":
            self._read_time(found[2])
        elif found[2][3:5] == "VD":
            self._read_ais(line, found, announced_s)

    def close(self) -> None:
        self._assembler.close()
        few = self._tick_s is not None and len(self._waiting) <= _MOST_AFTER_LAST_TICK
        self._release(self._tick_s if few else None)

    def _read_json(self, line: str) -> None:
        for sentence, time_s in ais_catcher.json_sentences(line):
            if time_s is None:
                keyed = _TIME_KEY.search(line)
                time_s = self._stamps.time(keyed[1] if keyed else line.partition("{")[0])
            if found := _START.search(sentence.replace("\\\\", "\\")):
                self._read_ais(found.string, found, time_s)

    def _read_time(self, sentence: str) -> None:
        gatehouse = sentence.startswith("$PGHP,1,")
        if not (gatehouse or sentence[3:7] in ("RMC,", "ZDA,")):
            return
        fields = sentence.partition("*")[0].split(",")
        if not nmea_times.is_sound(sentence):
            self._reception.tally.broken += 1
        elif gatehouse:
            self._announced_s = nmea_times.gatehouse_time(fields)
        elif (tick_s := nmea_times.satellite_time(fields)) is not None:
            self._release(tick_s)
            self._tick_s = tick_s

    def _read_ais(self, line: str, found: re.Match[str], announced_s: float | None) -> None:
        try:
            time_s, group = nmea_times.tag_block(found[1]) if found[1] else (None, "")
        except ValueError:
            self._reception.tally.broken += 1
            return
        time_s = time_s or announced_s
        if not time_s and found.start():
            time_s = self._stamps.time(line[: found.start()])
        # The US Coast Guard's receivers put the time last.
        time_s = time_s or nmea_times.unix_time(line[found.end() :].replace(";", ",").rpartition(",")[2].strip())
        time_s = time_s or ais_catcher.stamped_time(line[found.end() :])
        if not time_s and self._tick_s is None:
            time_s = self._stamps.time_after(line[found.end() :])
        if not (whole := self._assembler.add(found[2], time_s, group)):
            return
        if whole[1] is None and self._tick_s is not None:
            self._waiting.append(whole[0])
            if len(self._waiting) > _MOST_BETWEEN_TICKS:
                self._release(None)
                self._tick_s = None
        else:
            receive_message(self._reception, *whole)

    def _release(self, tick_s: float | None) -> None:
        """Messages are timed by the sentences on both sides, so that a clock that has stopped times nothing."""
        last_s = self._tick_s
        timed = last_s is not None and tick_s is not None and abs(tick_s - last_s) <= _LONGEST_TICK_S
        for message in self._waiting:
            receive_message(self._reception, message, last_s if timed else None, tick_s)
        self._waiting.clear()
