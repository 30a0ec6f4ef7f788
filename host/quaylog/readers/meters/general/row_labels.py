"""Columns that say what each row is of: which instrument, and which frequency weighting."""

import re
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from quaylog.errors import InputError
from quaylog.readers.meters.heading_meanings import Meaning, meaning_of
from quaylog.readers.tables import Sheet, Timed
from quaylog.wording import first_of

_NUMBERED = "(?:id|name|naam|no|nr|number|nummer|code|serial)?"
_INSTRUMENT = re.compile(
    "(?:sensor|capteur|device|gerät|instrument|meter|monitor|logger|node|terminal|station|channel|kanal|kanaal|mic"
    f"|microphone|hydrophone|serial|deveui|센서|채널){_NUMBERED}"
)
_PLACE = re.compile(f"(?:site|location|locatie|position|point|messpunkt|meetpunt|source|unit|지점)?{_NUMBERED}")
_WEIGHTING_HEADING = re.compile(
    r"(?:freq[a-z]*)?(?:weight(?:ing)?|pondération|bewertung|weging)|units?|einheit|eenheid"
)
_WEIGHTING = re.compile(r"(?:db ?)?\(?([acz]|lin(?:ear)?|flat)\)?(?:[- ]?weight(?:ed|ing))?", re.IGNORECASE)
_READING = re.compile(r"-?\d+[.,]\d*[1-9]\d*")
_MOST_LABELS = 1000
_MOST_IN_TURN = 12
_MOST_NAMED = 4


def column_weightings(sheet: Sheet) -> set[str]:
    """Those that the first rows state in a column of their own."""
    return {letter for place in _weighting_columns(sheet) for cell in sheet.sample(place) if (letter := _letter(cell))}


def label_notes(timed: Timed, levels: dict[int, Meaning], unread: list[int]) -> Iterator[str]:
    """Rows that cannot be one history are refused. `levels` and `unread` go by the places of their columns."""
    sheet = timed.sheet
    for place in _weighting_columns(sheet):
        yield from _weighting_notes(timed, place, levels)
    for place in unread:
        key = sheet.headings[place].key
        if key and (_INSTRUMENT.fullmatch(key) or _PLACE.fullmatch(key)):
            yield from _instrument_notes(timed, place)


def _weighting_columns(sheet: Sheet) -> list[int]:
    return [place for place, heading in enumerate(sheet.headings) if _WEIGHTING_HEADING.fullmatch(heading.key)]


def _letter(cell: str) -> str | None:
    found = _WEIGHTING.fullmatch(cell.strip())
    return (found[1].upper() if len(found[1]) == 1 else "Z") if found else None


def _weighting_notes(timed: Timed, place: int, levels: dict[int, Meaning]) -> Iterator[str]:
    sheet = timed.sheet
    stated = {letter for rows, _ in timed.blocks() for cell in rows.distinct(place)[0] if (letter := _letter(cell))}
    says = f"its column {sheet.headings[place].text!r} gives the weighting {' and '.join(sorted(stated))}"
    are_headed = all((own := meaning_of(sheet.headings[column].text)) and own.weighting for column in levels)
    if len(stated) > 1 and not are_headed:
        raise InputError(f"{sheet.place}: {says}. Give the rows of each weighting a file of their own.")
    taken = {str(each.weighting) for each in levels.values()}
    if stated - taken:
        yield f"{sheet.path.name}: {says}, which is not used: its levels are read as {' and '.join(sorted(taken))}."


def _instrument_notes(timed: Timed, place: int) -> Iterator[str]:
    """One meter may be carried from place to place and back, but it is not in two at once."""
    sheet, heading = timed.sheet, timed.sheet.headings[place]
    names, codes = _labels(timed, place)
    # A column may count the rows, or hold what a sensor measured.
    if len(names) < 2 or len(names) == len(codes) > _MOST_NAMED or any(map(_READING.fullmatch, names)):
        return
    order = np.argsort(timed.times.asi8[: len(codes)], kind="stable")
    order = order[codes[order] >= 0]
    changes = np.diff(codes[order]) != 0
    take_turns = len(names) <= _MOST_IN_TURN and changes.sum() >= 2 * len(names) - 1
    at_once = (changes & (np.diff(timed.times.asi8[order]) == 0)).any()
    is_instrument = bool(_INSTRUMENT.fullmatch(heading.key))
    says = f"its column {heading.text!r} names {first_of([repr(name[:40]) for name in names], _MOST_NAMED)}"
    if (is_instrument and at_once) or (take_turns and (at_once or (is_instrument and changes.mean() > 0.1))):
        raise InputError(f"{sheet.place}: {says}, whose rows are mixed. Give the rows of each a file of their own.")
    if is_instrument or take_turns:
        yield (
            f"{sheet.path.name}: {says}, but all its rows are read as one time history. "
            "Are they all from one microphone?"
        )


def _labels(timed: Timed, place: int) -> tuple[list[str], NDArray[np.int16]]:
    """The different cells, and the place of each row's among them, or -1. A column that counts rows has none."""
    names: dict[str, int] = {}
    codes = [np.empty(0, np.int16)]
    for rows, _ in timed.blocks():
        texts, places = rows.distinct(place)
        own = [names.setdefault(text, len(names)) if text else -1 for text in texts]
        if len(names) > _MOST_LABELS:
            return [], codes[0]
        codes.append(np.array(own, np.int16)[places])
    return list(names), np.concatenate(codes)
