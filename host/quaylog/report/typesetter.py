"""Running Typst on a report, in little memory."""

import json
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from typing import Any

import typst

from quaylog.freed_memory import large_blocks_returned, return_freed_memory
from quaylog.report.fonts import BUNDLED_FONTS
from quaylog.report.table_strips import parts_of, widest_cells

_SOURCES = ("frame.typ", "tables.typ", "strips.typ", "drawing.typ")
_PPI = 220
# Typst's cache drops what this many documents in a row have not used, and has no other way to be emptied.
_CACHED_DOCUMENTS = 11
# The report itself takes about as long as this many parts of its tables.
_REPORT_PARTS = 4


class Typesetter:
    """`folder` is a scratch one, which holds the report's pictures."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._fonts = typst.Fonts(font_paths=[str(BUNDLED_FONTS)])
        for name in _SOURCES:
            (folder / name).write_bytes((files(__package__) / name).read_bytes())
        (folder / "empty.typ").touch()

    def report(self, document: dict[str, Any], progress: Callable[[float], None]) -> bytes:
        """The PDF of what frame.typ reads. The rows of its long tables are replaced by strips."""
        self._make_strips(document, progress)
        self._write("document.json", document)
        with large_blocks_returned():
            pdf = self._pdf_of("frame.typ")
        self._empty_cache()
        return pdf

    def png_of(self, svg: bytes) -> bytes:
        (self._folder / "drawing.svg").write_bytes(svg)
        png = typst.compile(
            str(self._folder / "drawing.typ"), root=str(self._folder), font_paths=self._fonts, format="png", ppi=_PPI
        )
        self._empty_cache()
        return png if isinstance(png, bytes) else png[0]

    def _make_strips(self, document: dict[str, Any], progress: Callable[[float], None]) -> None:
        """The rows are freed when it returns."""
        tables = [block for block in document["blocks"] if block["kind"] == "table"]
        parts = [(table, strips) for table in tables for strips in parts_of(table["rows"])]
        return_freed_memory()
        for number, (table, strips) in enumerate(parts):
            if "strips" not in table:
                table.update(widest=widest_cells(table["rows"]), rows=[], strips=[])
            self._write("strips.json", {"table": table, "strips": strips})
            (self._folder / (name := f"strips-{number}.pdf")).write_bytes(self._pdf_of("strips.typ"))
            table["strips"] += [(name, page) for page in range(1, len(strips) + 1)]
            self._empty_cache()
            progress((number + 1) / (len(parts) + _REPORT_PARTS))

    def _write(self, name: str, data: dict[str, Any]) -> None:
        (self._folder / name).write_text(json.dumps(data, ensure_ascii=False), encoding="utf-8", errors="replace")

    def _pdf_of(self, source: str) -> bytes:
        return typst.compile(str(self._folder / source), root=str(self._folder), font_paths=self._fonts)

    def _empty_cache(self) -> None:
        for _ in range(_CACHED_DOCUMENTS):
            self._pdf_of("empty.typ")
