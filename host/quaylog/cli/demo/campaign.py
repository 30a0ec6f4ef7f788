"""`quaylog demo --campaign`."""

import sys
from pathlib import Path

from quaylog.cli.console import progress_bar, terminal

_OPENING = """\
A logger stands by a simulated river for three days, with AIS and an anemometer.
Ships meet, gulls cry, and some boats have no transponder.
"""


def run(folder: Path) -> None:
    print(_OPENING, file=sys.stderr)

    from quaylog.cli.assessment_text import print_assessment, print_table
    from quaylog_sim.demo.campaign import run_campaign

    with progress_bar("Simulating") as update:
        assessment, beside_truth = run_campaign(folder, update)
    print_assessment(assessment)
    print_table(terminal(), beside_truth)


def next_steps(folder: Path, survey: str) -> dict[str, str]:
    from quaylog_sim.demo.folder import PASSES, PLOT, REPORT

    return {
        "Open the report, the table of passes and the plot of one pass": "\n    ".join(
            str(folder / name) for name in (REPORT, PASSES, PLOT)
        ),
        "List what was heard, with and without AIS": f"quaylog events {survey}",
        "Plot another pass": f"quaylog assess {survey} --plot pass.png --pass 12",
        "Write a report for publication": f"quaylog assess {survey} --anonymous --report public.pdf",
        "Start a campaign of your own": "quaylog new sound-power",
    }
