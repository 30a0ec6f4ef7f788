"""The text of a file, however it was saved."""

import codecs
import re
from collections.abc import Iterable
from pathlib import Path

from quaylog.errors import InputError
from quaylog.packed_files import open_input

WESTERN = "cp1252"
LARGEST_WHOLE_BYTES = 200_000_000

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_DECLARED = re.compile(rb"#.*coding\s*[:=]\s*\"?([-\w]+)")
# Western words have an accent here and there; Korean, Greek or Russian ones have nothing else.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}")
# These signs have one byte in the Windows code pages of Europe, so a wrong guess does not change them.
_CHANGEABLE = re.compile(r"[^\x00-\x7f\xa0°±µ§©®«»·–—‘’“”…]")
_TOML_TEXT = re.compile(r"""#.*|("(?:[^"\\\n]|\\.)*"|'[^'\n]*')""")


def encoding_of(head: bytes, code_page: str | None = None) -> str:
    """The encoding that the start of a file shows; else `code_page`, or the Western one."""
    if marked := next((name for mark, name in _MARKS if head.startswith(mark)), None):
        return marked
    even, odd = head[0:2000:2].count(0), head[1:2000:2].count(0)
    if max(even, odd) > len(head[:2000]) / 4 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(head)
    # A stray byte does not make a code page of a file whose other accents are UTF-8.
    if 0 < 2 * text.count("\ufffd") >= len(text) - len(text.encode("ascii", "ignore")):
        return code_page or WESTERN
    return code_page if code_page and head.isascii() else "utf-8"


def first_changeable(texts: Iterable[str]) -> str | None:
    """The first of these that another code page would spell otherwise."""
    return next(filter(_CHANGEABLE.search, texts), None)


def code_page_doubt(path: Path) -> str | None:
    """A warning, if the code page of a TOML file is a guess on which one of its texts depends."""
    data = path.read_bytes()
    if _DECLARED.match(data) or encoding_of(data + b"\n") != WESTERN:
        return None
    if text := first_changeable(quoted[1:-1] for quoted in _TOML_TEXT.findall(read_text(path))):
        return (
            f"{path.name}: is not UTF-8, and is read as Windows-1252, which gives {text[:60]!r}. If that is misspelt, "
            "save the file as UTF-8, or name its code page in its first line, like # coding: cp1250."
        )
    return None


def with_plain_lines(text: str) -> str:
    """Every line end as a line feed, with no byte-order marks of joined files and no DOS end mark."""
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text.replace("\ufeff", "").rstrip("\x1a")


def whole_text(path: Path) -> str:
    """A meter's or an app's file that cannot be read a row at a time."""
    with open_input(path) as file:
        data = file.read(LARGEST_WHOLE_BYTES + 1)
    if len(data) > LARGEST_WHOLE_BYTES:
        raise InputError(f"{path}: is larger than {LARGEST_WHOLE_BYTES // 10**6} MB. Export it in parts.")
    return with_plain_lines(data.decode(encoding_of(data[: 1 << 16]), "replace"))


def read_text(path: Path) -> str:
    """A file that people type. One that is neither Unicode nor Western says so in a first line: `# coding: cp949`."""
    data = path.read_bytes()
    declared = _DECLARED.match(data)
    encoding = encoding_of(data + b"\n", declared[1].decode() if declared else None)
    if encoding == WESTERN and not declared and (found := _NOT_WESTERN.search(data)):
        line = len(data[: found.end()].splitlines())
        raise InputError(
            f"{path}, line {line}: is in a code page that cannot be determined. Save the file as UTF-8, "
            "or name the code page in its first line, like # coding: cp949."
        )
    try:
        text = data.decode(encoding, "surrogateescape" if encoding.startswith("utf-8") else "replace")
    except (LookupError, ValueError) as error:
        raise InputError(f"{path}, line 1: {encoding!a} is not an encoding. Save the file as UTF-8.") from error
    # Bytes that are not UTF-8 were typed in an older editor, and no-break spaces were pasted from a web page.
    text = re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) & 0xFF]).decode(WESTERN, "replace"), text)
    return with_plain_lines(text).replace("\xa0", " ")
