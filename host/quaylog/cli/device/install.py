"""quaylog install."""

import sys
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import AsJson, print_json, print_line, progress_bar, warn
from quaylog.errors import DeviceError

if TYPE_CHECKING:
    from quaylog.link.install.installer import Installation


def install(
    front_end: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The microphone: ics43434, iepe, im72d128 or inmp441. A new board needs it."),
    ] = None,
    device: Annotated[
        str | None,
        typer.Option("--device", metavar="PORT", help="A serial port. By default, the one MicroPython board on USB."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Put the firmware on a Pico 2 W that has MicroPython. Settings and logs are kept; an open log is closed."""
    from quaylog.link.install.installer import MICROPHONES, UnnamedMicrophoneError

    try:
        done = _install(device, front_end)
    except UnnamedMicrophoneError:
        if not sys.stdin.isatty():
            raise
        question = f"Which microphone is fitted ({', '.join(MICROPHONES)})?"
        while (front_end := typer.prompt(question, prompt_suffix=" ", err=True).strip().lower()) not in MICROPHONES:
            typer.echo("Type one of those names.", err=True)
        done = _install(device, front_end)
    if as_json:
        print_json(_as_json(done))
    else:
        for line in _lines(done):
            print_line(line)


def _install(device: str | None, front_end: str | None) -> "Installation":
    from quaylog.link.install.installer import install as put_on_board

    try:
        with progress_bar("Installing") as update:
            return put_on_board(device, update, lambda name: warn(f"the log {name!r} has been closed."), front_end)
    except KeyboardInterrupt:
        raise DeviceError("Interrupted. Run quaylog install again to finish.") from None


def _as_json(done: "Installation") -> dict[str, object]:
    return {
        "device": done.device,
        "serial": done.after["serial"],
        "micropython": done.interpreter.release,
        "firmware": done.after["firmware"],
        "front_end": done.after["settings"]["front_end"],
        "changed": done.changed,
        "other_program": done.other_program,
        "closed_log": done.before["log"] if done.before else None,
        "log": done.after["log"],
    }


def _lines(done: "Installation") -> list[str]:
    firmware, files = done.after["firmware"], f"{done.file_count} files verified"
    lines = [
        f"{done.device}: {done.interpreter.machine}, MicroPython {done.interpreter.release}.",
        f"Installed firmware {firmware}; {files}."
        if done.changed
        else f"Firmware {firmware} was already installed; {files}.",
        f"The front end is {done.after['settings']['front_end']}.",
    ]
    if done.other_program:
        lines.append(f"The board's own main.py is kept on it as {done.other_program}.")
    if done.after["logging"]:
        lines.append(f"Logging continues in {done.after['log']}.")
    elif done.before and done.before["logging"]:
        lines.append("The logger is running, but no longer logging. To continue, run: quaylog start")
    else:
        lines.append("The logger is running. To check it, run: quaylog selftest")
    return lines
