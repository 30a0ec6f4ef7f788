"""A `Document` to PDF. Typst gets its text as JSON strings, which it never evaluates."""

import json
import re
import tempfile
import unicodedata
import warnings
from collections.abc import Callable, Iterable
from itertools import count, pairwise
from pathlib import Path
from typing import Any

import matplotlib
import typst

from quaylog.errors import QuaylogError
from quaylog.output import check_pdf_target, whole_file
from quaylog.report.document import Block, Document, Facts, Heading, Paragraph, Picture
from quaylog.report.fonts import letters_without_font
from quaylog.report.photographs import prepared_image
from quaylog.report.typesetter import Typesetter
from quaylog.safe_text import without_controls, without_direction_overrides
from quaylog.survey.assessment import Table

# A table with more columns than this turns its pages; one with few rows is kept on one page.
_PORTRAIT_COLUMNS = 14
_UNBROKEN_ROWS = 26
# A column whose longest cell has more letters than this is prose, and shares the width that the others leave.
_PROSE_LETTERS = 30
# A word that no column could hold, in a script that breaks only at spaces, hyphens and slashes.
_LONG_WORD = re.compile(r"[!-,.0-~À-ɏͰ-ӿ]{25,}")
_PIECE_LETTERS = 8


def write_pdf(
    document: Document, target: Path, inputs: Iterable[Path] = (), progress: Callable[[float], None] | None = None
) -> list[str]:
    """Returns warnings for the user."""
    check_pdf_target(target)
    with whole_file(target, inputs) as part, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        laid_out = _Layout(folder).document(document)
        text = json.dumps(laid_out, ensure_ascii=False)
        try:
            part.write_bytes(Typesetter(folder).report(laid_out, progress or (lambda _: None)))
        except typst.TypstError as error:
            raise QuaylogError(f"{target}: could not be laid out: {error}") from error
    found = []
    if missing := document.missing_keys():
        found.append(f'{target.name} shows "not stated" for: {", ".join(missing)}.')
    if letters := letters_without_font(text):
        named = ", ".join(f"U+{ord(letter):04X}" for letter in letters[:8])
        found.append(f"No installed font has {named}, so {target.name} shows boxes. Install one, such as Noto Sans.")
    return found


def _text(text: str | None) -> str:
    """Without control characters, and with places to break a word that no column could hold."""
    spaced = unicodedata.normalize("NFC", text or "").replace("\r\n", "\n")
    spaced = without_controls(spaced, keep="\n")
    pieces = f".{{1,{_PIECE_LETTERS}}}"
    return _LONG_WORD.sub(lambda word: "\u200b".join(re.findall(pieces, word[0])), without_direction_overrides(spaced))


class _Layout:
    """Turns blocks into what frame.typ reads, and writes their pictures beside it."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._numbers = count(1)

    def document(self, document: Document) -> dict[str, Any]:
        answer = document.answer
        return {
            **{key: _text(getattr(document, key)) for key in ("kind", "title", "subject", "company", "number")},
            "issued": document.issued.isoformat(),
            "marks": list(document.marks),
            "logo": self._image(document.logo) if document.logo else None,
            "signer": _text(document.signer.shown) if document.signer else None,
            "figures": [
                [
                    _text(figure.label),
                    _text(figure.shown),
                    "–" if figure.limit is None else f"{figure.limit:g} {figure.unit}",
                    "–" if figure.uncertainty_db is None else f"±{figure.uncertainty_db:.1f} dB",
                ]
                for figure in answer.figures
            ],
            "outcomes": [list(outcome) for outcome in answer.outcomes],
            "reasons": [_text(remark) for remark in answer.remarks],
            "cover": self.block(document.cover),
            "blocks": [
                # A paragraph under a heading leads to what follows, and must not be left behind on a page.
                self.block(block) | {"leads": isinstance(before, Heading)}
                for before, block in pairwise([None, *document.blocks])
                if block is not None
            ],
        }

    def block(self, block: Block) -> dict[str, Any]:
        match block:
            case Heading():
                return {"kind": "heading", "text": _text(block.text), "level": block.level}
            case Paragraph():
                return {"kind": "paragraph", "text": _text(block.text)}
            case Facts():
                rows = [[_text(fact.label), _text(fact.shown), fact.missing] for fact in block.shown]
                return {"kind": "facts", "title": _text(block.title), "rows": rows}
            case Table():
                return self._table(block)
            case Picture():
                return self._picture(block)

    def _table(self, table: Table) -> dict[str, Any]:
        rows = table.shown_rows()
        digests = [column == "SHA-256" for column in table.columns]
        longest = [max((len(row[place]) for row in rows), default=0) for place in range(len(digests))]
        return {
            "kind": "table",
            "title": _text(table.title),
            "note": _text(table.note),
            "columns": [_text(column) for column in table.columns],
            "rows": [
                [cell if whole else _text(cell) for cell, whole in zip(row, digests, strict=True)] for row in rows
            ],
            "numeric": table.numeric_columns(),
            "digest": digests,
            "prose": [letters > _PROSE_LETTERS and not whole for letters, whole in zip(longest, digests, strict=True)],
            "turned": len(table.columns) > _PORTRAIT_COLUMNS,
            "long": len(rows) > _UNBROKEN_ROWS,
        }

    def _picture(self, picture: Picture) -> dict[str, Any]:
        if isinstance(picture.source, Path):
            return {"kind": "photograph", "file": self._image(picture.source), "caption": _text(picture.caption)}
        name = f"{next(self._numbers)}.svg"
        # Text is left as text, so that Typst finds a font for any script that Matplotlib's lacks.
        with matplotlib.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            picture.source.savefig(self._folder / name, metadata={"Date": None})
        return {"kind": "plot", "file": name, "caption": _text(picture.caption)}

    def _image(self, path: Path) -> str:
        suffix, data = prepared_image(path)
        name = f"{next(self._numbers)}{suffix}"
        (self._folder / name).write_bytes(data)
        return name
