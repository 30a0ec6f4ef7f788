"""All the mistakes of a file as one error: in the order of the file, and each said once."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from quaylog.errors import InputError
from quaylog.wording import number_ranges

Place = tuple[int | str, ...]

_MOST_LINES = 8


class Mistake(NamedTuple):
    """`place` counts entries from 0, as `("pass", 0, "distance_m")`."""

    place: Place
    cause: str


class MistakesError(InputError):
    """Its message joins the entries that share a mistake. `by_entry` has a line for each, for a form to point at."""

    def __init__(self, message: str = "", by_entry: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.by_entry = by_entry


def mistakes_error(name: str, mistakes: Iterable[Mistake]) -> MistakesError:
    """`name` is what messages call the file."""
    listed = list(dict.fromkeys(mistakes))
    shared: dict[tuple[Place, Place, str], list[int]] = {}
    for place, cause in listed:
        at = next((at for at, part in enumerate(place) if isinstance(part, int)), len(place))
        numbers = [part + 1 for part in place[at : at + 1] if isinstance(part, int)]
        shared.setdefault((place[:at], place[at + 1 :], cause), []).extend(numbers)
    lines = [
        f"{name}{place_text(before)}{f' {number_ranges(numbers)}' * bool(numbers)}{place_text(after)}: {cause}"
        for (before, after, cause), numbers in shared.items()
    ]
    by_entry = [f"{name}{place_text(place)}: {cause}" for place, cause in listed]
    return MistakesError("\n".join(_first_lines(lines)), _first_lines(by_entry))


def rows_message(errors: Iterable[tuple[int, str]], place: Callable[[int], str]) -> str:
    """`errors` are the number of a table's row with a message, which begins with its `place` if the row is at fault."""
    shared: dict[str, list[tuple[int, str]]] = {}
    for line, message in errors:
        shared.setdefault(message.removeprefix(place(line)), []).append((line, message))
    lines = []
    for cause, ((_, message), *others) in shared.items():
        also = f" The same holds for {number_ranges([line for line, _ in others])}." if others else ""
        lines.append(message if cause == message else message + also)
    return "\n".join(_first_lines(lines))


def _first_lines(lines: list[str]) -> list[str]:
    return lines[:_MOST_LINES] + [f"... and {len(lines) - _MOST_LINES} more."] * (len(lines) > _MOST_LINES)


def place_text(place: Place) -> str:
    return "".join(f" {part + 1}" if isinstance(part, int) else f", {part}" for part in place)


def position_in(data: Any, place: Place) -> list[float]:
    """Sorts places as the file has them. What is missing comes after its table's keys, and before its inner tables."""
    position: list[float] = []
    for part in place:
        if isinstance(part, int):
            position.append(part)
            # One table may stand for a list of one.
            data = data[part] if isinstance(data, list | tuple) and part < len(data) else data
        elif isinstance(data, dict) and part in data:
            position.append(list(data).index(part))
            data = data[part]
        else:
            values = list(data.values()) if isinstance(data, dict) else []
            return [*position, max((at for at, each in enumerate(values) if not _is_table(each)), default=-1) + 0.5]
    return position


def _is_table(value: Any) -> bool:
    return isinstance(value, dict) or (isinstance(value, list) and any(isinstance(each, dict) for each in value))
