"""`quaylog assess` on the demo's sea trial beside the first release, and its bands beside uwacan, as whole processes.

    python tests/benchmarks/sea_trial_speed.py [--keep FOLDER] [--only assess|bands]

The environment variable QUAYLOG_BASELINE names a checkout of the release, and PEERS an interpreter that has uwacan.
"""

import argparse
import json
import os
import sys
import tempfile
from pathlib import Path
from unittest import mock

import costs
import numpy as np
from audio import peer_python

from quaylog_sim.sea.scenario import Trial
from quaylog_sim.sea.trial_demo import write_trial

# Each prints the mean square of every file, channel and band from 10 Hz to 50 kHz, re full scale.
OUR_BANDS = """
import json, sys
from pathlib import Path
from quaylog.readers import ReadOptions
from quaylog.readers.audio.hydrophones import Recording, measure
files = [Recording.open(path, ReadOptions(timezone="UTC")) for path in sorted(Path(sys.argv[1]).glob("*.flac"))]
spans = [(each.start, each.end) for each in files]
tables = [each.history.table.drop(columns="flags") for each in measure(files, [0, 1, 2], spans, {})]
print(json.dumps([[(10 ** (table[start:end] / 10)).mean().tolist() for table in tables] for start, end in spans]))
"""
# Less than Quaylog does: spectra of 2 s, a second apart, are summed into bands, and nothing is screened.
# Each file is read whole, since the streaming reader of uwacan 2.4.0 raised an IndexError at the end of one.
UWACAN = """
import json, pathlib, sys, soundfile, uwacan
means = []
for path in sorted(pathlib.Path(sys.argv[1]).glob("*.flac")):
    samples, rate = soundfile.read(path, dtype="float32")
    recording = uwacan.TimeData(samples, samplerate=rate, start_time="2026-05-12T09:00:00Z", dims=("time", "channel"))
    density = uwacan.analysis.Spectrogram.analyze_timedata(
        recording, bands_per_decade=10, min_frequency=10, max_frequency=50_200, frame_step=1).data
    widths = density.frequency * (10**0.05 - 10**-0.05)
    means.append((density.mean("time") * widths).transpose("channel", "frequency").values.tolist())
print(json.dumps(means))
"""


def run(name, command, output, runs=1):
    cost = costs.of_command(command, output.parent, runs, output, good_codes=(0, 3, 4))
    print(f"{name:40}{cost}", flush=True)
    return cost, json.loads(output.read_text("utf-8"))


def radiated_db(assessment):
    return np.array([list(mode["L_URN"].values()) for mode in assessment["results"]["modes"].values()], float)


def assess(survey, scratch):
    arguments, output = ["assess", survey, "--json"], scratch / "answer.json"
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=str(scratch / "numba")):
        first, _ = run("quaylog assess, while pyram is compiled", [*costs.QUAYLOG, *arguments], output)
        ours, found = run("quaylog assess", [*costs.QUAYLOG, *arguments], output, runs=3)
    if baseline := costs.baseline_quaylog():
        theirs, released = run("the baseline", [*baseline, *arguments], output)
        print(f"    {costs.times_ours(theirs, ours)}; {theirs.wall_s / first.wall_s:.1f} times our first run")
        print(f"    L_URN differs by {np.nanmax(np.abs(radiated_db(found) - radiated_db(released))):.4f} dB at most")


def bands(logs, scratch):
    output = scratch / "bands.json"
    ours, found = run("quaylog, the bands alone", [sys.executable, "-c", OUR_BANDS, logs], output)
    if python := peer_python("uwacan", "uwacan", os.environ.get("PEERS")):
        theirs, expected = run("uwacan", [python, "-c", UWACAN, logs], output)
        apart_db = np.abs(10 * np.log10(np.divide(found, expected)))
        print(f"    {costs.times_ours(theirs, ours)}")
        print(f"    A file's band levels differ by {np.median(apart_db):.2f} dB (median), {apart_db.max():.2f} at most")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--keep", type=Path, help="a folder in which the trial is made once, and used again")
    parser.add_argument("--only", choices=["assess", "bands"])
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = (arguments.keep or Path(scratch, "trial")).resolve()
        if not (survey := folder / "survey.toml").exists():
            folder.mkdir(parents=True, exist_ok=True)
            write_trial(folder, Trial(seed=1), "modelled")
        if arguments.only != "bands":
            assess(survey, Path(scratch))
        if arguments.only != "assess":
            bands(folder / "logs", Path(scratch))


if __name__ == "__main__":
    main()
