"""The list of commands, and the one place where an error becomes a message and an exit code."""

import os
import sys
from importlib import import_module

import typer

from quaylog.errors import QuaylogError
from quaylog.freed_memory import share_one_heap
from quaylog.safe_text import as_message
from quaylog_firmware import VERSION

# Each command, in the order of the help, and the module of this package that has a function or a group of its name.
COMMANDS = {
    "demo": "demo.command",
    "info": "info",
    "levels": "levels",
    "export": "export",
    "events": "events",
    "review": "review",
    "new": "new",
    "plan": "assess",
    "assess": "assess",
    "predict": "predict",
    "devices": "device.status",
    "install": "device.install",
    "status": "device.status",
    "selftest": "device.selftest",
    "config": "device.status",
    "key": "device.key",
    "calibrate": "device.measuring",
    "start": "device.measuring",
    "stop": "device.measuring",
    "mark": "device.measuring",
    "live": "device.live",
    "pull": "device.logs",
    "erase": "device.logs",
    "recover": "recover",
    "sim": "sim",
}


def _print_version(asked: bool) -> None:
    if asked:
        print(f"quaylog {VERSION}")
        raise typer.Exit


def _root(
    version: bool = typer.Option(False, "--version", callback=_print_version, is_eager=True, help="Show the version."),
) -> None:
    """Measure the noise of ships. To see it work with no hardware, run: quaylog demo"""


def _application(arguments: list[str]) -> typer.Typer:
    """Only the command that is asked for is imported."""
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
    app.callback()(_root)
    for name in arguments[:1] if arguments and arguments[0] in COMMANDS else COMMANDS:
        command = getattr(import_module(f"quaylog.cli.{COMMANDS[name]}"), name)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def main() -> None:
    share_one_heap()
    for stream in (sys.stdout, sys.stderr):
        # A redirected stream on Windows has a legacy code page, which lacks some of the signs that we print.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        _application(sys.argv[1:])()
    except QuaylogError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(error.exit_code)
    except KeyboardInterrupt:
        # Typer does the same, but only once the command has been imported.
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        print(as_message(f"Error: {place}{error.strerror or error}."), file=sys.stderr)
        sys.exit(1)
