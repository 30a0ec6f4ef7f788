"""The errors that Quaylog raises. Each message names the place, the cause and what to do."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from quaylog.safe_text import as_message


@dataclass(frozen=True)
class Doubt:
    """A question about a file, which one reading option answers."""

    path: Path
    option: str
    """A keyword of `quaylog.read`, and the survey key of the same name."""
    question: str
    choices: Mapping[str, str] = field(default_factory=dict)
    """Each value that the option can take, and the words to show for it. With none, the answer is typed."""
    example: str = ""
    """How an answer is written. It is no default."""
    column: str | None = None
    """With the option `columns`: the name in the column map, such as "LAeq", whose column is asked for."""


class QuaylogError(Exception):
    """The root of Quaylog's errors; raised as it is for a fault of the system, such as a full disk."""

    exit_code = 1

    def __str__(self) -> str:
        """A message may quote a file, which must not steer the terminal that shows it."""
        return as_message(super().__str__())


class DeviceError(QuaylogError):
    """A logger cannot be reached, or has refused."""


class InputError(QuaylogError):
    """A file or an argument cannot be used. `doubts` are the questions whose answers would let it be read."""

    exit_code = 2

    def __init__(self, message: str = "", doubts: Iterable[Doubt] = ()) -> None:
        super().__init__(message)
        self.doubts = tuple(doubts)


def no_such_file(path: Path, what: str = "file") -> InputError:
    """An editor may add an ending to the name that was typed, and Windows then hides that ending."""
    saved_as = next((path.name + end for end in (".txt", path.suffix) if os.path.isfile(f"{path}{end}")), None)
    advice = f"There is one named {saved_as}. Rename it, or give that name." if saved_as else "Check the name."
    return InputError(f"{path}: there is no such {what}. {advice}")
