"""The time and memory of `assess` on a campaign, beside the checkout that QUAYLOG_BASELINE names.

The parts are: month (30 days and 1,000 ships), report (50 days, for 1,000 usable passes) and year (300 days beside 30,
which takes 13 GB of disk while it runs). With a baseline, its simulator makes the month, so that both can read it.
"""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path

import costs
from repeated_campaign import write_repeats

DAYS, SEED = 30, 2026
REPORT_DAYS, LONG_DAYS = 50, 300
SIMULATE = (
    "import pathlib, sys; from quaylog_sim.traffic import write_campaign; "
    f"write_campaign(pathlib.Path(sys.argv[1]), {DAYS}, seed={SEED})"
)


def simulated_month(folder, baseline):
    if not ((month := folder / f"{DAYS}-days-seed-{SEED}") / "survey.toml").exists():
        *python, code = baseline or costs.QUAYLOG
        subprocess.run([*python, code.replace(costs.QUAYLOG[-1], SIMULATE), month], check=True)
    return month


def repeated(month, folder, days):
    if not ((copies := folder / f"{days}-days-repeated") / "survey.toml").exists():
        write_repeats(month, DAYS, copies, days)
    return copies


def assess(name, quaylog, campaign, scratch, *options, runs=1):
    output = scratch / "assessment.json"
    cost = costs.of_command(
        [*quaylog, "assess", campaign / "survey.toml", "--json", *options], runs=runs, output=output
    )
    counts = json.loads(output.read_text(encoding="utf-8"))["results"]["yield"]
    print(f"{name:36}{cost}  {counts['usable']:,} of {counts['passes']:,} passes usable", flush=True)
    return cost


def beside_baseline(name, baseline, *arguments, runs=1):
    ours = assess(name, costs.QUAYLOG, *arguments, runs=runs)
    if baseline:
        print(f"The baseline takes {costs.times_ours(assess('The baseline', baseline, *arguments, runs=runs), ours)}")
    return ours


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=["month", "report", "year"], default=["month", "report"])
    parser.add_argument("--keep", type=Path, help="a folder in which the input is kept, and found again")
    parser.add_argument("--runs", type=int, default=1, help="of the month, for a median")
    arguments, baseline, ours = parser.parse_args(), costs.baseline_quaylog(), None
    # As in a user's shell. The baseline would otherwise write its JSON a token at a time.
    os.environ.pop("PYTHONUNBUFFERED", None)
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        month = simulated_month(kept := arguments.keep or scratch, baseline)
        if "month" in arguments.parts:
            print("Target: 2 times as fast as the baseline")
            ours = beside_baseline(f"{DAYS} days", baseline, month, scratch, runs=arguments.runs)
        if "report" in arguments.parts:
            print("Target: 500 MB")
            campaign, report = repeated(month, kept, REPORT_DAYS), scratch / "report.pdf"
            beside_baseline(f"{REPORT_DAYS} days, with the report", baseline, campaign, scratch, "--report", report)
        if "year" in arguments.parts:
            ours = ours or assess(f"{DAYS} days", costs.QUAYLOG, month, scratch)
            long = assess(f"{LONG_DAYS} days", costs.QUAYLOG, repeated(month, scratch, LONG_DAYS), scratch)
            times, memory = long.cpu_s / ours.cpu_s, long.peak_mb / ours.peak_mb
            print(f"Ten times the days: {times:.1f} times the CPU time, {memory:.2f} times the memory")


if __name__ == "__main__":
    main()
