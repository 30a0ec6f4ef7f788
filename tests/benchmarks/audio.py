"""Speed and memory of the audio path beside two peers, each as a whole process.

    python tests/benchmarks/audio.py [--minutes 10] [--peers PYTHON] [--keep FOLDER]

PYTHON is an interpreter that has the peers. The environment variable PEERS can name it too, and
QUAYLOG_BASELINE names a checkout of the first release.
"""

import argparse
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import costs
import numpy as np
import soundfile

RATE_HZ = 48_000
GET_PEERS = """python3.13 -m venv .venv/peers
    .venv/peers/bin/pip install "phonometry==3.3.*" soundlevelmeter soundfile uwacan
    make bench NAMES=audio PEERS=.venv/peers/bin/python"""
# Less than Quaylog does: no Slow or Fast by band, which would need every band's signal in memory at once.
PHONOMETRY = """
import sys, soundfile, phonometry
samples, rate = soundfile.read(sys.argv[1])
phonometry.octave_filter(samples, rate, fraction=3, limits=[10, 20000])
weighted = phonometry.weighting_filter(samples, rate, "A")
phonometry.weighting_filter(samples, rate, "C")
phonometry.time_weighting(weighted, rate, "fast")
phonometry.time_weighting(weighted, rate, "slow")
"""
METRICS = ["LAeq", "LCeq", "LASmax", "LAFmax", *(f"LZ{kind}:bands:1/3:10-20000" for kind in ("eq", "Smax", "Fmax"))]


def write_noise(path, seconds):
    random = np.random.default_rng(0)
    if not (path.exists() and soundfile.info(path).duration == seconds):
        with soundfile.SoundFile(path, "w", RATE_HZ, 1, "PCM_24") as file:
            for _ in range(seconds):
                file.write(random.normal(0, 0.05, RATE_HZ))
    return path


def peer_python(name, module, peers):
    """The interpreter, if it has this peer."""
    python = peers and shutil.which(peers)
    if python and not subprocess.call([python, "-c", f"import soundfile, {module}"], stderr=subprocess.DEVNULL):
        return os.path.abspath(python)
    print(f"Skipped: {name} is not found" + f" in {peers}" * bool(peers) + f". To get the peers:\n    {GET_PEERS}")
    return None


def commands(peers):
    """Each takes the file last."""
    levels = ["levels", "--full-scale", "120"]
    found = {"quaylog levels": [*costs.QUAYLOG, *levels]}
    if baseline := costs.baseline_quaylog():
        found["the baseline"] = [*baseline, *levels]
    for name, module, arguments in (
        ("phonometry", "phonometry", ["-c", PHONOMETRY]),
        ("soundlevelmeter", "slm", ["-m", "slm", "--fs-db", "120", "--measure", *METRICS, "--file"]),
    ):
        if python := peer_python(name, module, peers):
            found[name] = [python, *arguments]
    return found


def run(name, command, path, runs):
    cost = costs.of_command([*command, path], path.parent, runs)
    print(f"{name:34}{cost}{soundfile.info(path).duration / cost.wall_s:6.0f} x real time")
    return cost


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=10)
    parser.add_argument("--peers", default=os.environ.get("PEERS"))
    parser.add_argument("--keep", type=Path, help="a folder in which the audio is made once, and used again")
    arguments = parser.parse_args()
    found = commands(arguments.peers)
    with tempfile.TemporaryDirectory() as scratch:
        (folder := (arguments.keep or Path(scratch)).resolve()).mkdir(parents=True, exist_ok=True)
        # A first run leaves bytecode and compiled functions in their caches.
        short = write_noise(folder / "short.wav", 2)
        for command in found.values():
            costs.of_command([*command, short], folder)
        mono = write_noise(folder / "mono.wav", 60 * arguments.minutes)
        ours = run("quaylog levels", found.pop("quaylog levels"), mono, runs=5)
        for name, command in found.items():
            print(f"    {costs.times_ours(run(name, command, mono, runs=1), ours)}")


if __name__ == "__main__":
    main()
