"""A block of a table's rows, and their cells as text or as numbers."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats
from quaylog.errors import InputError
from quaylog.readers.tables.grid import Cells, Grid
from quaylog.readers.tables.headings import Heading, unit_of

_NO_VALUE = re.compile(
    r"[-–—.,_*?/ ]*|#.*|n[./]?[ad]\.?|nan|null|none|nil|missing|unknown|undefined|no ?(data|value)|invalid|err(or)?"
)
_NUMBER = re.compile(r"([-+]?(?:inf(?:inity)?|(?:\d[\d.,' ]*\d|\d[.,]?|[.,]\d+)(?:e[-+]?\d+)?))\s*(\D.*)?")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?")


@dataclass(frozen=True)
class Rows:
    """Columns are named by their place among the sheet's headings. `lines` has each row's number in its file."""

    grid: Grid
    headings: Sequence[Heading]
    lines: NDArray[np.int64]
    columns: list[Cells]
    decimal_mark: str | None = None

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, chosen: NDArray[np.bool_]) -> "Rows":
        if chosen.all():
            return self
        mask = pa.array(chosen)
        return replace(self, lines=self.lines[chosen], columns=[cells.filter(mask) for cells in self.columns])

    def cells(self, column: int) -> Cells:
        """As an Arrow array of trimmed text."""
        cells = self.columns[column]
        if pa.types.is_timestamp(cells.type):
            cells = cells.cast(pa.timestamp(cells.type.unit))
        return pc.utf8_trim_whitespace(cells.cast(pa.string()).fill_null(""))

    def texts(self, column: int) -> pd.Series:
        """Trimmed, and "" where a cell is empty."""
        return self.cells(column).to_pandas()

    def distinct(self, column: int) -> tuple[list[str], NDArray[np.intp]]:
        """Each different text, and for each row the place of its own among them."""
        encoded = self.cells(column).dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy().astype(np.intp)

    def numbers(
        self,
        column: int,
        units: Mapping[str, float] | None = None,
        thousands: bool = False,
        ignoring_heading: bool = False,
    ) -> Floats:
        """NaN for an empty cell or a marker such as "n/a". Any other text is refused.

        `units` maps each unit that may stand in a cell or the heading, in lower case and without spaces, to its
        factor. A comma is a decimal mark, unless `thousands` says that values can reach 1000.
        """
        cells, stated = self.columns[column], "" if ignoring_heading else self.headings[column].unit
        if units and stated and stated not in units:
            raise InputError(
                f"{self.grid.place()}: the unit of {self.headings[column].text!r} is not known. "
                f"Use one of: {', '.join(units)}."
            )
        factor = (units or {}).get(stated, 1.0)
        if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
            return np.asarray(cells.to_numpy(zero_copy_only=False), np.float64) * factor
        if pa.types.is_string(cells.type) and not (thousands and self.decimal_mark == ","):
            plain = _cast(cells if thousands or self.decimal_mark != "," else pc.replace_substring(cells, ",", "."))
            if plain is not None:
                return plain * factor
        texts, places = self.distinct(column)
        values = np.empty(len(texts))
        for place, text in enumerate(texts):
            try:
                values[place] = _number(text, units or {}, factor, thousands, self.decimal_mark)
            except ValueError as error:
                self.refuse(column, places == place, f"in {self.headings[column].text[:40]!r} {error}")
        return values[places]

    def refuse(self, column: int, wrong: NDArray[np.bool_], cause: str) -> None:
        """If any row is wrong, raise an error that names the first: "log.csv, line 7: '6x' " and the cause."""
        if wrong.any():
            row = int(wrong.argmax())
            raise InputError(f"{self.grid.place(self.lines[row])}: {self.cells(column)[row].as_py()[:40]!a} {cause}")


def _cast(cells: Cells) -> Floats | None:
    """A cast that fails is slow, so a few cells go first."""
    try:
        cells[:4].cast(pa.float64())
        return np.asarray(cells.cast(pa.float64()), np.float64)
    except pa.ArrowInvalid:
        return None


def _number(text: str, units: Mapping[str, float], factor: float, thousands: bool, decimal_mark: str | None) -> float:
    text = unicodedata.normalize("NFKC", text).lower().lstrip("'=").strip('" ').replace("’", "'")
    if _NO_VALUE.fullmatch(text):
        return np.nan
    found = _NUMBER.fullmatch(re.sub("^[−–]", "-", text))
    unit = unit_of(found[2] or "") if found else ""
    if found and (not unit or unit in units):
        digits = _without_groups(found[1], decimal_mark) if thousands else found[1]
        if not re.search(r"[' ]|[.,].*[.,]", digits):
            return float(digits.replace(",", ".")) * units.get(unit, factor)
    raise ValueError("is not a number. Enter a number, or leave the cell empty.")


def _without_groups(digits: str, decimal_mark: str | None) -> str:
    grouped = _GROUPED.fullmatch(digits)
    if grouped is None:
        return digits
    if grouped[1] in ".," and len(re.findall("[.,]", digits)) == 1:
        if decimal_mark is None and grouped[1] == ",":
            raise ValueError("may have a decimal comma, or one between thousands. Write it with a point, or none.")
        if grouped[1] == (decimal_mark or "."):
            return digits
    return digits.replace(grouped[1], "")
