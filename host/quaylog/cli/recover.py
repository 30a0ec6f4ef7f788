"""`quaylog recover`."""

from pathlib import Path
from typing import Annotated

import typer

from quaylog.cli.console import AsJson, print_json, print_line, progress_bar, warn
from quaylog.safe_text import printable


def recover(
    image: Annotated[
        Path,
        typer.Argument(
            metavar="IMAGE", help="A raw image of the card, or a file or folder that a disk checker has saved from it."
        ),
    ],
    folder: Annotated[
        Path,
        typer.Argument(metavar="DIR", help="The folder for the recovered logs. It must not be on the damaged card."),
    ],
    as_json: AsJson = False,
) -> None:
    """Rebuild the logs of a card whose file system is damaged."""
    from dataclasses import asdict

    from quaylog import recovery

    with progress_bar("Searching") as progress:
        found = recovery.recover(image, folder, progress)
    for warning in found.warnings:
        warn(printable(warning))
    if as_json:
        print_json(asdict(found))
        return
    for log in found.logs:
        missing = f", and {log.missing_blocks} missing" if log.missing_blocks else ""
        print_line(f"{log.path.name}  {log.found_blocks} blocks{missing}{'' if log.is_new else '  (already there)'}")
    print_line(f"Recovered {len(found.logs)} log{'s' * (len(found.logs) != 1)} into {folder}.")
    print_line("Logs that were erased may be among them. To see what each holds, run: quaylog info FILE")
