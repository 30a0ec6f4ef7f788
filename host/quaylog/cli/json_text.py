"""Results as indented JSON. The standard library indents in Python, a token at a time, which is slow for a campaign."""

import json
import math
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from pathlib import Path
from typing import Any

_INDENT = "  "
# The entries of lists down to this depth, such as the passes in the results, are pieces of their own.
_STREAMED_LEVELS = 3


def json_pieces(value: Any, newline: str = "\n", levels: int = _STREAMED_LEVELS) -> Iterator[str]:
    """NaN and infinities are null, other numbers are rounded, and arrays, dates and paths are made plain."""
    if not (levels and isinstance(value, dict | list | tuple) and value):
        yield _text(value, newline)
        return
    inner = newline + _INDENT
    if isinstance(value, dict):
        (before, closing), entries = "{}", ((f"{_quoted(str(key))}: ", item) for key, item in value.items())
    else:
        (before, closing), entries = "[]", (("", item) for item in value)
    for label, item in entries:
        yield before + inner + label
        yield from json_pieces(item, inner, levels - 1)
        before = ","
    yield newline + closing


def _text(value: Any, newline: str) -> str:
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, float):
        return _number(float(value))
    if value is None:
        return "null"
    inner = newline + _INDENT
    if isinstance(value, dict):
        entries = [f"{inner}{_quoted(str(key))}: {_text(item, inner)}" for key, item in value.items()]
        return f"{{{','.join(entries)}{newline}}}" if entries else "{}"
    if isinstance(value, list | tuple):
        return f"[{','.join([inner + _text(item, inner) for item in value])}{newline}]" if value else "[]"
    if hasattr(value, "tolist"):
        return _text(value.tolist(), newline)
    if isinstance(value, date):
        return _quoted(value.isoformat())
    return json.dumps(str(value) if isinstance(value, Path) else value)


@lru_cache(maxsize=1024)
def _quoted(text: str) -> str:
    return json.dumps(text)


def _number(value: float) -> str:
    if not math.isfinite(value):
        return "null"
    return repr(round(value, 6) if abs(value) >= 1e-2 else float(f"{value:.5g}"))
