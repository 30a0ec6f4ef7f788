"""quaylog pull and erase."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import AsJson, print_json, print_line, progress_bar, warn
from quaylog.cli.device.contact import Device, contact, size_text
from quaylog_firmware.log.format import AUDIO_SUFFIX

if TYPE_CHECKING:
    from quaylog.link.pull import Pulled


def pull(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="The folder for the logs. It is made if it does not exist.")
    ],
    device: Device = None,
    as_json: AsJson = False,
) -> None:
    """Copy the logger's new logs into a folder, and verify them. Logging goes on meanwhile."""
    from quaylog.link.pull import IncompletePullError, pull

    try:
        with contact(device) as (client, _), progress_bar("Pulling") as update:
            pulled = pull(client, folder, update)
    except IncompletePullError as error:
        _print_pulled(error.pulled, as_json)
        raise
    _print_pulled(pulled, as_json)
    if as_json:
        return
    fetched_bytes = sum(log.fetched_bytes for log in pulled)
    news = f"{size_text(fetched_bytes)} fetched" if fetched_bytes else "nothing new"
    count = _count([log.name for log in pulled])
    print_line(f"{count} verified in {folder}; {news}." if pulled else "The card has no logs.")


def _print_pulled(pulled: list["Pulled"], as_json: bool) -> None:
    for log in pulled:
        if log.fetched_bytes and log.path.name != log.name:
            warn(
                f"{log.path.with_name(log.name)} differs from the file on the logger, and has not been changed. "
                f"The logger's file is saved as {log.path}"
            )
        if log.fetched_bytes and not as_json:
            print_line(
                f"{log.path.name}  {size_text(log.size_bytes)}{'  (still being written)' if log.is_open else ''}"
            )
    if as_json:
        keys = ("name", "path", "size_bytes", "fetched_bytes")
        print_json({"logs": [{key: getattr(log, key) for key in keys} | {"open": log.is_open} for log in pulled]})


def erase(
    names: Annotated[
        list[str] | None, typer.Argument(metavar="LOG", help="Erase only these logs.", show_default=False)
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Also erase logs that have not been pulled.")] = False,
    device: Device = None,
    as_json: AsJson = False,
) -> None:
    """Erase from the card the logs that a pull has verified. The log being written is never erased."""
    from quaylog.link.erase import erase

    with contact(device) as (client, _), progress_bar("Erasing") as update:
        erased, kept = erase(client, names or [], force, update)
    if as_json:
        print_json({"erased": [log.name for log in erased], "kept": [log.name for log in kept]})
        return
    for log in kept:
        print_line(f"Kept {log.name}: {'it is being written' if log.is_open else 'it has not all been pulled'}.")
    size = size_text(sum(log.size_bytes for log in erased))
    print_line(f"Erased {_count([log.name for log in erased])}, {size}." if erased else "Nothing was erased.")
    if not all(log.is_open for log in kept):
        print_line("Run quaylog pull DIR first, or add --force to lose what has not been pulled.")


def _count(names: list[str]) -> str:
    audio = sum(name.endswith(AUDIO_SUFFIX) for name in names)
    counts = {"log": len(names) - audio, "audio file": audio}
    return " and ".join(f"{count} {noun}{'s' if count > 1 else ''}" for noun, count in counts.items() if count)
