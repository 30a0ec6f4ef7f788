"""A `Document` to PDF. Typst gets its text as JSON strings, which it never evaluates."""

import json
import re
import tempfile
from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

import typst

from quaylog.errors import QuaylogError
from quaylog.output import whole_file
from quaylog.report.document import Block, Document, Facts, Heading, Paragraph, Picture
from quaylog.report.first_page import FigureRows, is_crowded, remarks
from quaylog.report.fonts import letters_without_font
from quaylog.report.layout import FAILING_WORDS, TableShape, contents_depth, image_of, plain, turned_blocks
from quaylog.report.photographs import prepared_image
from quaylog.report.quantities import Quantities
from quaylog.report.typesetter import Typesetter
from quaylog.survey.assessment import Table

# A word that no column could hold, in a script that breaks only at spaces, hyphens and slashes.
_LONG_WORD = re.compile(r"[!-,.0-~À-ɏͰ-ӿ]{25,}")
_PIECE_LETTERS = 8


def write_pdf(
    document: Document, target: Path, inputs: Iterable[Path] = (), progress: Callable[[float], None] | None = None
) -> list[str]:
    """Returns warnings for the user."""
    with whole_file(target, inputs) as part, tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        laid_out = _Layout(folder, Quantities(document.verbatim)).document(document)
        letters = letters_without_font(json.dumps(laid_out, ensure_ascii=False))
        try:
            part.write_bytes(Typesetter(folder).report(laid_out, progress or (lambda _: None)))
        except typst.TypstError as error:
            raise QuaylogError(f"{target}: could not be laid out: {error}") from error
    found = document.warnings(target)
    if letters:
        named = ", ".join(f"U+{ord(letter):04X}" for letter in letters[:8])
        found.append(f"No installed font has {named}, so {target.name} shows boxes. Install one, such as Noto Sans.")
    return found


def _breakable(text: str | None) -> str:
    """With places to break a word that no column could hold."""
    pieces = f".{{1,{_PIECE_LETTERS}}}"
    return _LONG_WORD.sub(lambda word: "\u200b".join(re.findall(pieces, word[0])), plain(text))


class _Layout:
    """Turns blocks into what frame.typ reads, and writes their pictures beside it."""

    def __init__(self, folder: Path, quantities: Quantities) -> None:
        self._folder = folder
        self._quantities = quantities
        self._files = count(1)
        self._tables = count(1)

    def document(self, document: Document) -> dict[str, Any]:
        answer, figures = document.answer, FigureRows.of(document.answer.figures)
        return {
            **{key: _breakable(getattr(document, key)) for key in ("kind", "title", "subject", "company", "number")},
            "issued": document.issued.isoformat(),
            "marks": list(document.marks),
            "logo": self._file(*prepared_image(document.logo)) if document.logo else None,
            "signer": _breakable(document.signer.shown) if document.signer else None,
            "figures": asdict(figures) | {"rows": [list(map(self._text, row)) for row in figures.rows]},
            "outcomes": [list(map(self._text, outcome)) for outcome in answer.outcomes],
            "reasons": list(map(self._text, remarks(document))),
            "deciding": self._blocks(answer.blocks),
            "cover": [[fact.label, _breakable(fact.shown), fact.missing] for fact in document.cover.shown],
            "contents": contents_depth(document),
            "crowded": is_crowded(document),
            "blocks": self._blocks(document.blocks),
        }

    def _text(self, text: str) -> str:
        """Control codes set a quantity apart, as no other text has any left."""
        return "".join(
            _breakable(piece) if isinstance(piece, str) else f"\1{piece.symbol}\2{piece.subscript}\1"
            for piece in self._quantities.pieces(text)
        )

    def _blocks(self, blocks: Sequence[Block]) -> list[dict[str, Any]]:
        # A paragraph under a heading leads to what follows, and must not be left behind on a page.
        return [
            self._block(block) | {"leads": isinstance(before, Heading), "turned": turned}
            for before, block, turned in zip([None, *blocks], blocks, turned_blocks(blocks), strict=False)
        ]

    def _block(self, block: Block) -> dict[str, Any]:
        match block:
            case Heading():
                return {"kind": "heading", "text": self._text(block.text), "level": block.level}
            case Paragraph():
                return {"kind": "paragraph", "text": self._text(block.text)}
            case Facts():
                rows = [[self._text(fact.label), self._text(fact.shown), fact.missing] for fact in block.shown]
                return {"kind": "facts", "title": self._text(block.title), "rows": rows}
            case Table():
                return self._table(block)
            case Picture():
                kind = "photograph" if isinstance(block.source, Path) else "plot"
                file = self._file(*image_of(block.source, self._quantities))
                return {"kind": kind, "file": file, "caption": self._text(block.caption)}

    def _table(self, table: Table) -> dict[str, Any]:
        shape = TableShape.of(table)
        return {
            **{
                key: getattr(shape, key)
                for key in ("numeric", "digest", "prose", "least_letters", "small_type", "long")
            },
            "kind": "table",
            "failing-words": FAILING_WORDS,
            "title": table.title and self._text(f"Table {next(self._tables)}: {table.title}"),
            "note": self._text(table.note),
            "columns": list(map(self._text, table.columns)),
            "rows": [
                [cell if whole else self._text(cell) for cell, whole in zip(row, shape.digest, strict=True)]
                for row in shape.rows
            ],
        }

    def _file(self, suffix: str, data: bytes) -> str:
        name = f"{next(self._files)}{suffix}"
        (self._folder / name).write_bytes(data)
        return name
