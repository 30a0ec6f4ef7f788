"""Columns that say which rows were overloaded, paused or excluded."""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from quaylog.history import Flag
from quaylog.history.columns import NOT_LOGGED
from quaylog.readers.options import how_to_map
from quaylog.readers.tables import Heading, Rows, Sheet

Flags = NDArray[np.uint16]

MARKED = {
    "overload": Flag.OVERLOAD,
    "under_range": Flag.UNDER_RANGE,
    "paused": Flag.PAUSED,
    "excluded": Flag.PAUSED,
    "invalid": Flag.NO_VALUE,
}
KINDS = (*MARKED, "status", "flags", "overload_bit")
"""A "status" holds words, and "flags" may hold a level table's too. An "overload_bit" is the lowest of a number."""

# What a meter writes in place of a level, or before the end of its range.
OUT_OF_RANGE = {
    Flag.OVERLOAD: r"(?i)^>=?|\b(over ?(load(ed)?|range)?|ovld?|ol)\b",
    Flag.UNDER_RANGE: r"(?i)^<=?|\b(under( ?range)?|ur)\b",
}
# In a marker's free text, such as "plane flying over", a short word counts only if it stands alone.
_ALONE = r"(?:^|[;,|/+]) *(?:{})[ \d.=]*(?:$|[;,|/+])"
_STATUS_WORDS = {
    Flag.OVERLOAD: r"\b(over ?(load(ed)?|range)|ovld?)\b|" + _ALONE.format(">|over|ol"),
    Flag.UNDER_RANGE: r"\bunder ?range\b|" + _ALONE.format("<|under|ur"),
    Flag.PAUSED: _ALONE.format("paused?|exclu(ded?|sion)"),
}
_UNCOUNTED = np.uint16(Flag.PAUSED | Flag.NO_VALUE)

_DRESSING = "(?:is|was|marker|mark|flag|status|state|indicator|main|row|data)*"
# A mark that takes levels out could lower a result, so its heading must say nothing else.
_HEADINGS = {
    "overload": r".*(?:overload|overrange|übersteuer|ovld).*|(?:p\d|ch\d)?ovl(?:time)?",
    "under_range": r".*(?:underrange|untersteuer).*",
    "paused": f"{_DRESSING}paused?{_DRESSING}",
    "excluded": f"{_DRESSING}exclu(?:ded?|sion){_DRESSING}",
    "invalid": f"{_DRESSING}invalid{_DRESSING}",
    "status": r"status|state|markers?|marks?",
    "flags": r"flags?",
}
# These may as well head a level or a count.
_SHORT_HEADINGS = {"over": "overload", "ol": "overload", "under": "under_range", "low": "under_range"}
_NO_MARK = re.compile(r"^(?:no|not|non|without|kein)|level|limit|threshold|margin|free")
_SPEAKS_OF = {
    "overload": r"over(?:load|range|st[uy]|belast)|ovl|clip|satura|surcharg|übersteuer|sobrecarg|sovraccar|과부하"
    r"|überlast|^overs$|過負荷|过载|przester",
    "under_range": r"underrange|underload|untersteuer",
    "paused": r"pau[sz][aei]",
    "excluded": r"exclu|esclu|ausschl|ausgeschl|uitgesl|uitsluit|discard|reject|omit|ignore|^included?$|제외",
    "invalid": r"invalid|ungültig|ongeldig|^(?:is)?valid$",
}
REMARKS = re.compile(
    r"(?:comment|remark|note|event|label|annotation|tag)s?|quality|qc|range|bemerkung(?:en)?|opmerking(?:en)?|비고"
)
"""Headings of free text, which is searched but never obeyed."""
# An XL2 writes "---/---" for neither its Leq nor its peak being low.
_NOT_MARKED = re.compile(
    r"[-–—. ]*(/.*)?|0[0.,:]* ?[%s]?|n|no|non|nee|nein|nei|nej|false|falsch|faux|falso|onwaar|off|ok|none|nan|null|n/a"
    r"|f|ne|nie|n[aã]o|ei|falskt|usann|epätosi|нет|아니[오요]|いいえ|否|(?:no|not|nicht|niet) \w+"
    r"|normal|good|valid|included?|keep|run(?:ning)?|measuring|in range"
)


def mark_kind(sheet: Sheet, place: int) -> str | None:
    """Which of `KINDS` a column is, by its heading and its first cells."""
    heading = sheet.headings[place]
    if kind := _SHORT_HEADINGS.get(heading.key):
        numbers = (cell for cell in sheet.sample(place) if re.fullmatch(r"[-+]?\d[\d.,]*", cell))
        return kind if all(re.fullmatch(r"[01]([.,]0*)?", cell) for cell in numbers) else None
    if _NO_MARK.search(heading.key) or heading.unit.startswith("db"):
        return None
    return next((kind for kind, pattern in _HEADINGS.items() if re.fullmatch(pattern, heading.key[:60])), None)


def unread_mark_notes(name: str, unread: Mapping[int, Heading]) -> Iterator[str]:
    """A note on each column that is not read, though its heading speaks of rows that should not count."""
    for place, heading in unread.items():
        if kind := next((kind for kind, words in _SPEAKS_OF.items() if re.search(words, heading.key)), None):
            yield (
                f"{name}: the column {heading.text[:40]!r} may mark rows as {kind.replace('_', ' ')}, but it is not "
                "read, so all rows are included. Does anything but 0 or No in it mark such a row? "
                + how_to_map({kind: str(place + 1)})
            )


def remark_notes(rows: Rows, column: int, texts: Iterable[str] | None = None) -> list[str]:
    """A note, if a cell speaks of a row that should not count. `texts` are the cells to search, if not all."""
    pattern = re.compile("|".join([*_SPEAKS_OF.values(), "^over$|[ck]alib"]))
    texts = rows.distinct(column)[0] if texts is None else texts
    found = (text for text in texts if pattern.search(text.lower()) and not _NOT_MARKED.fullmatch(text.lower()))
    return [
        f"{rows.grid.path.name}: its column {rows.headings[column].text[:40]!r} says {text[:40]!r}, which is not "
        "acted on. Such rows are included, unless a column headed Exclude or Overload marks them."
        for text in islice(found, 1)
    ]


class RowMarks:
    """What the marks say of a block of rows.

    `uncounted` rows have no levels. In `unlogged` rows, empty cells are levels that only other inputs had.
    """

    def __init__(self, rows: Rows, marks: Mapping[int, str], is_exported: bool) -> None:
        self._rows, self._is_exported = rows, is_exported
        self.flags: Flags = np.zeros(len(rows), np.uint16)
        self.uncounted, self.unlogged = np.zeros((2, len(rows)), np.bool_)
        self.notes: list[str] = []
        for column, kind in marks.items():
            self._read(column, kind)

    def _read(self, column: int, kind: str) -> None:
        texts, places = self._rows.distinct(column)
        name, heading = self._rows.grid.path.name, self._rows.headings[column].text[:40]
        listed = [_listed_flags(text) if kind == "flags" else None for text in texts]
        foreign = np.array([each is None for each in listed])
        if kind == "flags" and self._is_exported:
            known = ", ".join(name.lower() for name in Flag.__members__)
            advice = f"Use any of: {known}. Or should it be ignored? {how_to_map({'flags': ''})}"
            self._rows.refuse(column, foreign[places], f"is not a list of flags. {advice}")
        said = [_said(text.lower(), kind) if own is None else own for text, own in zip(texts, listed, strict=True)]
        bits = np.array([each or 0 for each in said], np.uint16)
        self.flags |= bits[places]
        self.unlogged |= np.array([kind == "flags" and NOT_LOGGED in text.lower() for text in texts])[places]
        uncounted = foreign & ((bits & _UNCOUNTED) != 0)
        self.uncounted |= uncounted[places]
        if uncounted.any() and kind not in ("paused", "invalid"):
            note = f"{name}: the rows that its column {heading!r} excludes are left out, and flagged as paused."
            self.notes.append(note + f" Should they be included? {how_to_map({kind: ''})}" * (kind == "excluded"))
        if uncounted.all() and len(texts) > 1 and kind in MARKED:
            self.notes.append(
                f"{name}: its column {heading!r} has both {texts[0][:20]!r} and {texts[1][:20]!r}, and both leave "
                "a row out. Leave the cell empty where a row should be included."
            )
        if kind == "status":
            self.notes += remark_notes(
                self._rows, column, (text for text, own in zip(texts, said, strict=True) if not own)
            )
        if None in said:
            self.notes.append(
                f"{name}: its column {heading!r} contains marks that are not understood, so those rows are included. "
                f"Do they mean an overload? {how_to_map({'overload': str(column + 1)})}"
            )


def _listed_flags(text: str) -> int | None:
    """None unless every word is a flag of a level table."""
    words = set(re.findall(r"[^\s,;|]+", text.upper())) - {"0", NOT_LOGGED.upper()}
    return sum(Flag[word] for word in words) if words <= set(Flag.__members__) else None


def _said(text: str, kind: str) -> int | None:
    """The flags that a cell sets. None is a mark that is not understood."""
    if _NOT_MARKED.fullmatch(text):
        return 0
    if kind in MARKED:
        return MARKED[kind]
    if kind == "overload_bit":
        number = re.fullmatch(r"([0-9]{1,9})([.,]0*)?", text)
        return Flag.OVERLOAD if number and int(number[1]) % 2 else None
    text = re.sub(r"\b(no|not) \w+", "", text.replace("_", " "))
    bits = sum(flag for flag, pattern in _STATUS_WORDS.items() if re.search(pattern, text))
    return bits or (None if kind == "flags" else 0)
