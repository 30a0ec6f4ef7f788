"""`quaylog live`."""

import json
import sys
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import terminal
from quaylog.cli.device.contact import Device, contact
from quaylog.errors import InputError

if TYPE_CHECKING:
    from quaylog.link.client import Client, Fields

_SCREEN_EVERY_S = 0.2
_LINE_EVERY_S = 1.0


def live(
    fast: Annotated[bool, typer.Option("--fast", help="Show the Fast time weighting, and not Slow.")] = False,
    seconds: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Stop after this many seconds. Otherwise, press Ctrl-C to stop."),
    ] = None,
    device: Device = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a line of JSON every second.")] = False,
) -> None:
    """Show the logger's levels and spectrum as they are measured. This does not start or stop a log."""
    from quaylog.cli.device import live_text

    if seconds is not None and not seconds > 0:
        raise InputError(f"--seconds {seconds:g}: must be more than 0.")
    console = terminal()
    on_screen = sys.stdout.isatty() and not (as_json or console.is_dumb_terminal)
    with contact(device) as (client, _), suppress(KeyboardInterrupt):
        readings = _readings(client, _SCREEN_EVERY_S if on_screen else _LINE_EVERY_S, seconds)
        if not on_screen:
            for reading in readings:
                print(json.dumps(reading) if as_json else live_text.line(reading, fast), flush=True)
            return
        from rich.live import Live

        picture = live_text.Picture(fast, blocks=not (console.options.ascii_only or console.legacy_windows))
        with Live(console=console, auto_refresh=False) as screen:
            for reading in readings:
                screen.update(picture.draw(reading, console.width, console.height), refresh=True)


def _readings(client: "Client", every_s: float, duration_s: float | None) -> "Iterator[Fields]":
    """At least one."""
    from quaylog.link.live import read_live

    began_s = due_s = time.monotonic()
    while True:
        if reading := read_live(client):
            yield reading
            due_s = max(due_s + every_s, time.monotonic())
            if duration_s is not None and due_s - began_s > duration_s + 1e-6:
                return
        # Nothing is due from the logger, so this is a pause that notices a pulled cable.
        client.transport.receive(max(0.0, due_s - time.monotonic()) if reading else _SCREEN_EVERY_S)
