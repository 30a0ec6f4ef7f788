"""From AIS sentences to whole messages, and what those of ITU-R M.1371 say of vessels."""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from pyais.bit_vector import bit_vector
from pyais.exceptions import AISBaseException
from pyais.messages import MAX_PAYLOAD_LEN, MSG_CLASS

from quaylog.traffic.ais.nmea_times import is_sound
from quaylog.traffic.ais.reception import Reception
from quaylog.traffic.ais.tally import Tally
from quaylog.traffic.ais.vessels import eni_number, hull_dimensions, imo_number

# Navico's GoFree adds a field after the fill bits.
_SENTENCE = re.compile(
    r"![A-Z-]{2}VD[MO],([1-9]),([1-9]),([0-9]?,[A-Z0-9]?),([0-W`-w]+),([0-5])(?:,[0-9]*)?\*[0-9A-Fa-f]{2}"
)
# Each type that is read, by the first character of its payload, and the bits up to its last field that is used.
_POSITION_BITS = {"1": 143, "2": 143, "3": 143, "B": 139, "C": 301}
_STATIC_BITS = {"5": 302, "8": 56, "C": 301, "H": 160}
_INLAND_STATIC = (200, 10)
_INLAND_STATIC_BITS = 155
# Other stations' sentences may come between the parts of a message, but not this many.
_PART_WAITS_SENTENCES = 50
_LONGEST_CONVOY_M, _WIDEST_CONVOY_M, _DEEPEST_INLAND_M = 800, 100, 20


class Message(NamedTuple):
    """The payload has six bits to a character."""

    payload: str
    fill_bits: int


class Assembler:
    """Joins the parts of messages. A message has the time of its first part that has one."""

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._count = 0
        self._open: dict[object, tuple[int, float | None, list[str]]] = {}

    def add(self, text: str, time_s: float | None, group: str = "") -> tuple[Message, float | None] | None:
        """The message that this sentence completes. `group` tells apart the messages of a feed's several stations."""
        self._count += 1
        found = _SENTENCE.fullmatch(text)
        if not (found and is_sound(text)) or found[2] > found[1] or len(found[4]) > MAX_PAYLOAD_LEN:
            self._tally.broken += 1
            return None
        if found[1] == "1":
            return Message(found[4], int(found[5])), time_s
        key, number = group or (text[:6], found[3], found[1]), int(found[2])
        began, first_s, parts = self._open.pop(key, (self._count, None, []))
        if number != len(parts) + 1 or self._count - began > _PART_WAITS_SENTENCES:
            self._tally.broken += len(parts) + (number > 1)
            if number > 1:
                return None
            began, first_s, parts = self._count, None, []
        parts.append(found[4])
        time_s = time_s if first_s is None else first_s
        if len(parts) == int(found[1]):
            return Message("".join(parts), int(found[5])), time_s
        self._open[key] = began, time_s, parts
        if len(self._open) > _PART_WAITS_SENTENCES:
            self._tally.broken += len(self._open.pop(next(iter(self._open)))[2])
        return None

    def close(self) -> None:
        self._tally.broken += sum(len(parts) for _, _, parts in self._open.values())
        self._open.clear()


def receive_message(reception: Reception, message: Message, time_s: float | None, until_s: float | None = None) -> None:
    """A message that came at `time_s`, or at some time between that and `until_s`."""
    reception.tally.messages += 1
    if time_s is None:
        reception.tally.untimed += 1
        return
    reception.hear(time_s)
    payload, fill_bits = message
    if needed_bits := _POSITION_BITS.get(payload[0]):
        if 6 * len(payload) - fill_bits < needed_bits:
            reception.tally.broken += 1
            return
        reception.add_position(payload, time_s, until_s)
    if payload[0] in _STATIC_BITS:
        try:
            stated = _statement(message)
        except (AISBaseException, ValueError):
            reception.tally.broken += 1
            return
        if stated:
            reception.fleet.add(stated[0], time_s, stated[1])


@lru_cache(maxsize=4096)
def _statement(message: Message) -> tuple[int, dict[str, Any]] | None:
    """An MMSI and the facts of its vessel, which are sent again every few minutes. None for other binary messages."""
    bits = bit_vector(message.payload.encode(), message.fill_bits)
    kind = bits.get(0, 6)
    inland = kind == 8 and (bits.get(40, 10), bits.get(50, 6)) == _INLAND_STATIC
    if len(bits) < (_INLAND_STATIC_BITS if inland else _STATIC_BITS[message.payload[0]]):
        raise ValueError(message)
    if kind == 8 and not inland:
        return None
    said: Any = MSG_CLASS[kind].from_vector(bits)
    return said.mmsi, _inland_facts(said) if inland else _static_facts(said)


def _static_facts(said: Any) -> dict[str, Any]:
    facts = {
        "name": getattr(said, "shipname", None) or None,
        "imo": imo_number(getattr(said, "imo", 0)),
        "ship_type": int(getattr(said, "ship_type", 0)) or None,
        "draught_m": getattr(said, "draught", None) or None,
    }
    sides = [getattr(said, f"to_{side}", None) or 0 for side in ("bow", "stern", "port", "starboard")]
    # A ship's boat, 98…, sends its mother's MMSI in place of its own size.
    return facts if said.mmsi // 10_000_000 == 98 else facts | hull_dimensions(*sides)


def _inland_facts(said: Any) -> dict[str, Any]:
    return {
        "eni": eni_number(said.vin.strip()),
        "inland_type": int(said.shiptype) or None,
        "length_m": said.length if 0 < said.length <= _LONGEST_CONVOY_M else None,
        "beam_m": said.beam if 0 < said.beam <= _WIDEST_CONVOY_M else None,
        "draught_m": said.draught if 0 < said.draught <= _DEEPEST_INLAND_M else None,
    }
