"""`quaylog review`."""

import signal
import sys
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from quaylog.cli.console import warn, warn_of_code_page
from quaylog.freed_memory import lasting_imports


def review(
    paths: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[SURVEY.toml | INPUT...]",
            help="The survey to open, by default survey.toml. To begin a new one, give logs, audio or a meter's files.",
            show_default=False,
        ),
    ] = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65_535, help="The port for the page. With 0, a free one is chosen.")
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help="Print the page's address, and do not open a browser.")
    ] = False,
    device: Annotated[
        str | None,
        typer.Option(
            "--device",
            metavar="PORT",
            help="A logger whose live levels and logs the page can fetch: a serial port, ble:NAME or a URL.",
        ),
    ] = None,
) -> None:
    """Work on a survey in the browser.

    You can see and hear the sound, mark the periods, fill in the survey and write its report. Press Ctrl-C to end.
    """
    with lasting_imports():
        from quaylog.cli.device.status import status_rows
        from quaylog.review.logger_link import LoggerLink
        from quaylog.review.opening import open_workbench
        from quaylog.review.server import Server

    bench = open_workbench(paths or [])
    document, server = bench.document, Server(port)
    if document.path.exists():
        warn_of_code_page(document.path)
    logger = LoggerLink(device, status_rows) if device else None
    print(server.address, flush=True)
    print("Open this address in a browser on this computer. Ctrl-C ends the review.", file=sys.stderr)
    if not no_browser:
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    for name in ("SIGTERM", "SIGHUP"):
        with suppress(AttributeError):
            signal.signal(getattr(signal, name), signal.default_int_handler)
    try:
        with suppress(KeyboardInterrupt):
            server.run(bench, logger)
    finally:
        if document.can_undo and not document.is_saved:
            warn(f"{document.path.name} had changes that were not saved. They are in {document.save_copy('unsaved')}")
        if logger:
            logger.close()
