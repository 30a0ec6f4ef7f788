"""What the device commands share: the --device option, the contact with a logger, and their words for it."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import warn

if TYPE_CHECKING:
    from quaylog.link.client import Client, Fields

Device = Annotated[
    str | None,
    typer.Option(
        "--device",
        metavar="PORT",
        help="The logger: a serial port, ble:NAME, or a URL such as socket://127.0.0.1:5922. By "
        "default, the only logger on USB.",
    ),
]

_NOTABLE_OFFSET_MS = 2000


@contextmanager
def contact(device: str | None, set_clock: bool = False) -> Iterator[tuple["Client", "Fields"]]:
    """Connect, and compare clocks. Yields the client, and the comparison."""
    from quaylog.link.discovery import connect

    with connect(device) as client:
        clock = client.compare_clock(set_clock)
        if clock["changed"]:
            typer.echo("The logger's clock has been set from this computer's.", err=True)
        elif abs(clock["offset_ms"]) >= _NOTABLE_OFFSET_MS:
            warn(
                f"the logger's clock is {offset_text(clock['offset_ms'])}. "
                "If this computer's is right, run: quaylog config --set-clock"
            )
        yield client, clock


def offset_text(offset_ms: int) -> str:
    amount = f"{abs(offset_ms) / 1000:.2f} s" if abs(offset_ms) < 60_000 else duration_text(abs(offset_ms) / 1000)
    return f"{amount} {'ahead of' if offset_ms >= 0 else 'behind'} this computer"


def duration_text(duration_s: float) -> str:
    minutes, seconds = divmod(round(duration_s), 60)
    hours, minutes = divmod(minutes, 60)
    days, hours = divmod(hours, 24)
    if days:
        return f"{days} d {hours} h"
    if hours:
        return f"{hours} h {minutes} min"
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"


def size_text(size_bytes: int) -> str:
    for unit, scale in (("GB", 1e9), ("MB", 1e6), ("kB", 1e3)):
        if size_bytes >= scale:
            return f"{size_bytes / scale:.1f} {unit}"
    return f"{size_bytes} B"


def time_text(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M:%S} UTC"


def check_json(check: "Fields") -> "Fields":
    """A calibrator check, with `time` in place of the firmware's day and millisecond."""
    from quaylog.link.client import time_of

    keys = ("level_db", "nominal_db", "frequency_hz", "drift_db", "adjustment_db")
    return {"time": time_of(check)} | {key: check[key] for key in keys}


def check_text(check: "Fields") -> str:
    drift = "first check" if check["drift_db"] is None else f"drift {check['drift_db']:+.2f} dB since the check before"
    return f"{check['level_db']:.2f} dB for {check['nominal_db']:g} dB at {check['frequency_hz']:.0f} Hz; {drift}"
