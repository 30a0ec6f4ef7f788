"""quaylog calibrate, start, stop and mark."""

from enum import StrEnum
from typing import Annotated

import typer

from quaylog.cli.console import AsJson, print_json, print_line, progress_bar
from quaylog.cli.device import contact as words
from quaylog.cli.device.contact import Device, contact


def calibrate(
    calibrator_db: Annotated[
        float | None,
        typer.Option(metavar="DB", help="The level on the calibrator's certificate. By default, 94 or 114 dB."),
    ] = None,
    adjust: Annotated[
        bool,
        typer.Option(
            "--adjust", help="After the check, change the sensitivity so that the logger reads the calibrator's level."
        ),
    ] = False,
    device: Device = None,
    as_json: AsJson = False,
) -> None:
    """Check the logger against a sound calibrator.

    The reading is logged. Without --adjust, nothing is changed.
    """
    from quaylog.link.client import CheckRefusedError

    with contact(device) as (client, _):
        typer.echo("Fit the calibrator and switch it on.", err=True)
        try:
            with progress_bar("Checking") as update:
                # Beside the bar there is room for what is wrong, but not for the advice after it.
                reading = client.calibrate(calibrator_db, lambda done, message: update(done, message.split(". ")[0]))
        except CheckRefusedError as refusal:
            if as_json:
                print_json({"accepted": False, "reason": refusal.reason})
            raise
        check = words.check_json(reading)
        if not as_json:
            print_line(f"Read {words.check_text(check)}.")
        if adjust:
            check = words.check_json(client.adjust()["last"])
    if as_json:
        print_json({"accepted": True, **check})
    elif adjust:
        print_line(f"Adjusted by {check['adjustment_db']:+.2f} dB, to read {check['nominal_db']:g} dB.")


def start(device: Device = None, as_json: AsJson = False) -> None:
    """Start logging."""
    with contact(device) as (client, _):
        name = client.start()["log"]
    if as_json:
        print_json({"log": name})
    else:
        print_line(f"Logging to {name}." if name else "Started. It will log at the times in its schedule.")


def stop(device: Device = None, as_json: AsJson = False) -> None:
    """Stop logging, and close the log."""
    with contact(device) as (client, _):
        ended = client.stop()
    if as_json:
        print_json({"log": ended["log"], "elapsed_s": ended["elapsed_s"]})
    elif ended["log"] is None:
        print_line("Stopped. It was waiting to log, so no log was open.")
    else:
        print_line(f"Stopped {ended['log']} after {words.duration_text(ended['elapsed_s'])}.")


class _Edge(StrEnum):
    START = "start"
    END = "end"


def mark(
    text: Annotated[
        list[str] | None, typer.Argument(metavar="TEXT", help="A remark to store with the mark.", show_default=False)
    ] = None,
    kind: Annotated[
        str,
        typer.Option(
            "--kind", metavar="KIND", help="What is marked: note, background, pass, point, run, space or exclude."
        ),
    ] = "note",
    edge: Annotated[
        _Edge | None, typer.Option(metavar="start|end", help="Whether a period starts or ends here.")
    ] = None,
    device: Device = None,
    as_json: AsJson = False,
) -> None:
    """Mark this moment in the log.

    For example: quaylog mark --kind pass --edge start "upstream, port side"
    """
    note, edge_name = " ".join(text or []), edge and edge.value
    with contact(device) as (client, _):
        time = client.mark(note, kind, edge_name)
    if as_json:
        print_json({"time": time, "kind": kind, "edge": edge_name, "text": note})
    else:
        what = f"the {edge_name} of {kind}" if edge_name else kind
        print_line(f"Marked {what} at {words.time_text(time)}" + (f": {note}" if note else "."))
