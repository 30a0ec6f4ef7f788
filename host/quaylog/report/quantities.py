"""The names of quantities in a report's text, set as the standards set them: an italic L and an upright subscript."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from matplotlib.figure import Figure as Drawing
from matplotlib.text import Text

_SUBSCRIPT = r"[ACZ](?:eq|E|[SF]?m(?:ax|in)|peak|[SF]?\d{0,2})|WA?|pA?|v|EX|day|evening|night|den|_[A-Z]{1,3}"
# Not part of a longer word or of a file's name, nor the first word of a name such as LAS PALMAS.
_QUANTITY = re.compile(
    rf"(?<![\w/\\.-])(?!L[A-Z]+ [A-Z][A-Za-z]{{2}})L(['′]?)({_SUBSCRIPT})((?:[_,]\d+[mh])?)(?![\w/\\]|\.\w)"
)
# Matplotlib's formulas have no font for the scripts from Armenian on.
_OTHER_SCRIPT = re.compile("[\u0530-\u1fff\u2e80-\U0010ffff]")


class Quantity(NamedTuple):
    symbol: str
    subscript: str


class Quantities:
    """`verbatim` is what the user typed. It is never set, even where it reads like a quantity."""

    def __init__(self, verbatim: Iterable[str] = ()) -> None:
        self._verbatim = {text for text in verbatim if _QUANTITY.search(text) and not _QUANTITY.fullmatch(text)}

    def pieces(self, text: str) -> Iterator[str | Quantity]:
        done = 0
        typed = [found.span() for each in self._verbatim for found in re.finditer(re.escape(each), text)]
        for found in _QUANTITY.finditer(text):
            if not any(start <= found.start() < end for start, end in typed):
                yield text[done : found.start()]
                yield Quantity("L′" if found[1] else "L", found[2].lstrip("_") + found[3].replace("_", ","))
                done = found.end()
        yield text[done:]

    def set_in(self, drawing: Drawing) -> None:
        for label in drawing.findobj(Text):
            if not _OTHER_SCRIPT.search(text := label.get_text()):
                label.set_text("".join(map(_formula, self.pieces(text))))


def _formula(piece: str | Quantity) -> str:
    if isinstance(piece, str):
        return piece
    symbol, subscript = piece.symbol.replace("′", r"^{\prime}"), piece.subscript.replace(",", "{,}")
    return rf"${symbol}_{{\mathrm{{{subscript}}}}}$"
