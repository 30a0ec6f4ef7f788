"""`quaylog demo --sea-trial`."""

import sys
from pathlib import Path

from quaylog.cli.console import progress_bar, terminal, warn

_OPENING = """\
A simulated ferry runs four times past three hydrophones, for the Korean
Register's URN notation. That makes 17 minutes of audio at 128 kHz, some 300 MB,
and takes a minute or two.
"""


def run(folder: Path) -> None:
    print(_OPENING, file=sys.stderr)

    from quaylog.cli.assessment_text import print_assessment, print_table
    from quaylog_sim.sea.scenario import Trial
    from quaylog_sim.sea.trial_demo import can_model, run_sea_trial, truth_table

    if not can_model():
        warn(
            "this demo uses the simple law of propagation loss. For the modelled loss, install Quaylog again with its "
            '"underwater" extra, as its README shows.'
        )
    with progress_bar("Simulating") as update:
        assessment = run_sea_trial(folder, Trial(), update)
    print_assessment(assessment)
    print_table(terminal(), truth_table(assessment))


def next_steps(folder: Path, survey: str) -> dict[str, str]:
    """`survey` is its path, quoted for the shell."""
    from quaylog_sim.demo.folder import PLOT, REPORT
    from quaylog_sim.sea.trial_demo import can_model

    change = 'set loss = "simple"' if can_model() else "change a hydrophone's gain_db"
    return {
        "Open the report, and the plot beside the truth": f"{folder / REPORT}\n    {folder / PLOT}",
        f"Edit the survey (for example, {change}), and assess it again": f"quaylog assess {survey}",
        "Write its measurement plan": f"quaylog plan {survey} --out plan.pdf",
        "Begin a survey of your own": "quaylog new kr-urn",
    }
