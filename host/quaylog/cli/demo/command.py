"""`quaylog demo`."""

import os
import shlex
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import typer

from quaylog.cli.console import progress_bar, terminal
from quaylog.cli.demo import campaign as campaign_demo
from quaylog.cli.demo import sea_trial as sea_trial_demo
from quaylog.errors import InputError

_OPENING = """\
A simulated tug is surveyed to ISO 2922: calibrator, 5 min of background, two
passes, calibrator. Those 7 minutes of sound go through the logger's firmware on
an emulated processor, which takes about a minute.
"""


def demo(
    folder: Annotated[
        Path | None,
        typer.Argument(
            metavar="DIR", help="The folder for the survey, its logs and its report. By default, quaylog-demo."
        ),
    ] = None,
    campaign: Annotated[
        bool, typer.Option("--campaign", help="Simulate three days by a river, with AIS, for the sound-power method.")
    ] = False,
    sea_trial: Annotated[
        bool, typer.Option("--sea-trial", help="Simulate a sea trial of underwater noise, for the kr-urn method.")
    ] = False,
) -> None:
    """Simulate a survey, assess it and write its report. It needs no hardware.

    A second run replaces the files of the first, but never one that you have edited.
    """
    from quaylog_sim.demo.folder import SURVEY, check_folder, default_folder, holds_a_run

    if campaign and sea_trial:
        raise InputError("--campaign and --sea-trial are two demos. Give one of them.")
    folder = folder or default_folder()
    check_folder(folder)
    if holds_a_run(folder):
        print(f"This will replace the demo in {folder}. To keep both, give another folder.\n", file=sys.stderr)
    if campaign or sea_trial:
        chosen = campaign_demo if campaign else sea_trial_demo
        chosen.run(folder)
        steps = chosen.next_steps(folder, _quoted(folder / SURVEY))
    else:
        _survey_a_tug(folder)
        steps = _next_steps(folder)
    _print_next_steps(
        steps | {"See this survey in your browser, and change it there": f"quaylog review {_quoted(folder / SURVEY)}"}
    )


def _survey_a_tug(folder: Path) -> None:
    print(_OPENING, file=sys.stderr)

    from quaylog.cli.assessment_text import print_assessment, print_table
    from quaylog_sim.demo.pass_by import run_demo

    with progress_bar("Simulating") as update:
        shown = run_demo(folder, update)
    print_assessment(shown.assessment)
    print_table(terminal(), shown.beside_truth)
    print(
        f"The calibrator read {shown.notes.first_check_db:.2f} dB, and {shown.notes.last_check_db:.2f} dB at the end, "
        f"after an adjustment of {shown.notes.adjustment_db:+.2f} dB."
    )


def _next_steps(folder: Path) -> dict[str, str]:
    from quaylog_sim.demo.folder import LOGS, PLOT, REPORT, SURVEY

    survey, logs = _quoted(folder / SURVEY), _quoted(folder / LOGS)
    return {
        "Open the report, and the plot that compares the result with the "
        "true levels": f"{folder / REPORT}\n    {folder / PLOT}",
        "Edit the survey (delete its [[exclude]], or move a pass), and assess it again": (
            f"quaylog assess {survey} --report mine.pdf"
        ),
        "See the levels of the whole log": f"quaylog levels {logs}",
        "Export the levels for a spreadsheet": f"quaylog export {logs} --out levels.csv",
        "Run a simulated logger, and give it commands from a second terminal": (
            f"quaylog sim serve --card {_quoted(folder / 'card')} --port 5922 --calibrator-db 94\n"
            "    quaylog status --device socket://127.0.0.1:5922"
        ),
        "Start a survey of your own": "quaylog new iso2922",
    }


def _print_next_steps(steps: dict[str, str]) -> None:
    terminal().print("\nWhat to try next", style="bold")
    for purpose, command in steps.items():
        print(f"{purpose}:\n    {command}")


def _quoted(path: Path) -> str:
    return subprocess.list2cmdline([path]) if os.name == "nt" else shlex.quote(str(path))
