"""Printing that every command shares: JSON on standard output, progress and warnings on standard error."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from quaylog.cli.json_text import json_pieces
from quaylog.safe_text import as_message, printable

if TYPE_CHECKING:
    from rich.console import Console

AsJson = Annotated[bool, typer.Option("--json", help="Print the result as JSON, with nothing else on standard output.")]


def terminal(stderr: bool = False) -> "Console":
    """A console on which users' text is never read as markup."""
    from rich.console import Console

    return Console(stderr=stderr, markup=False, highlight=False, emoji=False)


def warn(message: str) -> None:
    print(f"Warning: {as_message(message)}", file=sys.stderr)


def print_written(path: Path) -> None:
    """For a file that is written beside a command's results, which have standard output to themselves."""
    print(f"Wrote {as_message(str(path))}", file=sys.stderr)


def print_line(text: str) -> None:
    """Print a line that may hold text from a file or a logger, which must not steer the terminal."""
    print(printable(text))


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print_line(f"Note: {note}")


def warn_of_code_page(toml: Path) -> None:
    """For a survey or a model that has been read."""
    from quaylog.readers.text_files import code_page_doubt

    if doubt := code_page_doubt(toml):
        warn(doubt)


def print_json(value: Any) -> None:
    sys.stdout.writelines(json_pieces(value))
    print()


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[..., None]]:
    """Yield `update(fraction, note="")`. The bar shows only on a terminal, and leaves nothing behind.

    Until the first update, it only shows that work goes on.
    """
    if not sys.stderr.isatty():
        yield lambda fraction, note="": None
        return
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeRemainingColumn

    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeRemainingColumn(),
        TextColumn("{task.fields[note]}", markup=False),
    )
    with Progress(*columns, console=terminal(stderr=True), transient=True) as progress:
        task = progress.add_task(title, total=None, note="")
        yield lambda fraction, note="": progress.update(task, total=1.0, completed=fraction, note=note)
