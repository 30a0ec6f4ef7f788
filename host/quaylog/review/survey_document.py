"""The text of a survey while it is edited: its undo, its saving, and changes that another program makes to the file."""

import os
import shutil
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import Any

from quaylog.errors import InputError
from quaylog.output import whole_file
from quaylog.readers.text_files import read_text
from quaylog.review.toml_edits import Place, value_at, with_entry, with_value
from quaylog.survey.toml_file import parse_toml, read_toml

_OPENING = "# A survey for Quaylog. Open it with quaylog review, or assess it with quaylog assess.\n"


class ChangedOutsideError(InputError):
    """Saving would lose what another program wrote."""


class SurveyDocument:
    """`data` is what `quaylog assess` would read from `text`. An edit replaces both, and never changes them."""

    def __init__(self, path: Path) -> None:
        """The file need not exist yet."""
        self.path = path
        self._undone: list[str] = []
        self._earlier: list[str] = []
        self._saved_bytes: bytes | None = None
        self._saved_text: str | None = None
        self._show(self._read() if path.exists() else _OPENING)

    @property
    def is_saved(self) -> bool:
        return self.text == self._saved_text

    @property
    def can_undo(self) -> bool:
        return bool(self._earlier)

    @property
    def can_redo(self) -> bool:
        return bool(self._undone)

    def get(self, place: Place) -> Any:
        return value_at(self.data, place)

    def set(self, changes: Mapping[Place, Any]) -> None:
        """As one step. None takes a key, a table or an entry out."""
        text = self.text
        for place, value in changes.items():
            self._require_tables(place)
            text = with_value(text, place, value)
        self._step(text)

    def add(self, *added: tuple[Place, Mapping[str, Any]]) -> None:
        """Entries of lists, as one step."""
        text = self.text
        for place, keys in added:
            self._require_tables((*place, 0, ""))
            text = with_entry(text, place, keys)
        self._step(text)

    def forget_steps(self) -> None:
        self._earlier.clear()

    def undo(self) -> None:
        if self._earlier:
            self._undone.append(self.text)
            self._show(self._earlier.pop())

    def redo(self) -> None:
        if self._undone:
            self._earlier.append(self.text)
            self._show(self._undone.pop())

    def changed_outside(self) -> bool:
        """A file that has gone is no change, since saving then loses nothing."""
        try:
            return self.path.read_bytes() != self._saved_bytes
        except OSError:
            return False

    def load(self) -> None:
        """Take the file's text, as a step that can be undone."""
        self._step(self._read())

    def save(self, overwrite: bool = False) -> None:
        if not overwrite and self.changed_outside():
            raise ChangedOutsideError(f"{self.path.name}: was changed by another program, so it was not overwritten.")
        if overwrite or not self.is_saved or not self.path.exists():
            self._saved_bytes, self._saved_text = self._write(self.path), self.text

    def save_copy(self, word: str) -> Path:
        """Beside the survey, under a name that no file has."""
        copy = free_name(self.path.with_stem(f"{self.path.stem}-{word}"))
        self._write(copy)
        return copy

    def _require_tables(self, place: Place) -> None:
        for at, part in enumerate(place):
            if isinstance(part, str) and not isinstance(self.get(place[:at]), dict | None):
                name = ".".join(each for each in place[:at] if isinstance(each, str))
                raise InputError(f"{self.path.name}, {name}: must be a table of keys. Remove it first.")

    def _write(self, path: Path) -> bytes:
        line_end = "\r\n" if b"\r" in (self._saved_bytes or b"") else "\n"
        written, target = self.text.replace("\n", line_end).encode(), path.resolve()
        with whole_file(target) as scratch:
            with scratch.open("wb") as file:
                file.write(written)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, scratch)
        return written

    def _read(self) -> str:
        read_toml(self.path)
        saved = self.path.read_bytes()
        self._saved_bytes, self._saved_text = saved, read_text(self.path)
        return self._saved_text

    def _step(self, text: str) -> None:
        if text != (before := self.text):
            self._show(text)
            self._earlier.append(before)
            self._undone.clear()

    def _show(self, text: str) -> None:
        self.data: dict[str, Any] = parse_toml(text, self.path)
        self.text: str = text


def free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}-{number}") if number > 1 else path for number in count(1))
    return next(name for name in names if not name.exists())


def name_in_survey(path: Path, survey: Path) -> str:
    try:
        return Path(os.path.relpath(path.resolve(), survey.parent.resolve())).as_posix()
    except ValueError:
        # On Windows, another drive.
        return path.resolve().as_posix()
