"""Seeded ISO 2922 surveys from level tables, against their truth."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from host.methods.iso2922.random_surveys import outcome
from quaylog_sim.surveys.scoring import summary

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--seed", type=int, default=64013)
parser.add_argument("--surveys", type=int, default=1000)
options = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    print(summary([outcome(options.seed, number, Path(scratch)) for number in range(options.surveys)]))
print(f"Seed {options.seed}, in {time.process_time():.0f} s of CPU time")
