"""Speed and memory of `quaylog assess` on three channels at 192 kHz, as a whole process.

    python tests/benchmarks/hydrophones.py [--runs 4] [--modelled] [--report] [--keep FOLDER]

One RF64 file holds runs and backgrounds end to end, so that every sample is filtered: none can be passed over.
The environment variable QUAYLOG_BASELINE names a checkout of the first release, to be run too.
"""

import argparse
import json
import sys
import tempfile
from datetime import UTC, datetime, timedelta
from pathlib import Path

import costs
import numpy as np
import soundfile
import tomli_w

RATE_HZ = 192_000
BACKGROUND_S, RUN_S = 60, 240
START = datetime(2026, 5, 12, 9, tzinfo=UTC)


def at(seconds):
    return START + timedelta(seconds=seconds)


def write_audio(path, runs):
    seconds = runs * (BACKGROUND_S + RUN_S) + BACKGROUND_S
    if path.exists() and soundfile.info(path).duration >= seconds:
        return seconds
    loud = np.random.default_rng(0).normal(0, 2**26, (RATE_HZ, 3)).astype(np.int32)
    quiet = loud // 30
    with soundfile.SoundFile(path, "w", RATE_HZ, 3, "PCM_24", format="RF64") as file:
        for second in range(seconds):
            file.write(quiet if second % (BACKGROUND_S + RUN_S) < BACKGROUND_S else loud)
    return seconds


def survey(runs, modelled):
    starts_s = [number * (BACKGROUND_S + RUN_S) for number in range(runs + 1)]
    chain = {"sensitivity_db": -170, "gain_db": 50, "full_scale_v": 2.5}
    return {
        "method": "kr-urn",
        "logs": [{"path": "trial.wav", "audio_start": START}],
        "vessel": {"length_m": 100, "aft_draught_m": 6},
        "conditions": {"water_depth_m": 300},
        "propagation": {"seabed_type": "sand", "sound_speed_profile": [[0, 1500], [300, 1490]]} if modelled else {},
        "hydrophone": [{"channel": n, "depth_m": depth_m, **chain} for n, depth_m in enumerate((54, 115, 200), 1)],
        "background": [{"start": at(start_s), "end": at(start_s + BACKGROUND_S)} for start_s in starts_s],
        "run": [
            {
                "cpa_time": at(start_s + BACKGROUND_S + RUN_S / 2),
                "distance_m": 200 + number % 7,
                "speed_kn": 13.9,
                "side": ("port", "starboard")[number % 2],
            }
            for number, start_s in enumerate(starts_s[:-1])
        ],
    }


def run(name, quaylog, folder, audio_s, report):
    command = [*quaylog, "assess", "survey.toml", "--json", *["--report", "r.pdf"] * report]
    cost = costs.of_command(command, folder, output=(answer := folder / "answer.json"), good_codes=(0, 3, 4))
    assessment = json.loads(answer.read_text(encoding="utf-8"))
    if assessment["validity"] == "invalid":
        sys.exit(f"The trial is invalid: {[each for each in assessment['checks'] if each['status'] == 'fail']}")
    print(f"{name:14}{audio_s / 60:.0f} min of audio:{cost}{audio_s / cost.wall_s:6.0f} x real time", flush=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=4, help="each adds 5 min, and 0.5 GB of scratch file")
    parser.add_argument("--modelled", action="store_true")
    parser.add_argument("--report", action="store_true")
    parser.add_argument("--keep", type=Path, help="a folder in which the audio is made once, and used again")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        (folder := arguments.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
        audio_s = write_audio(folder / "trial.wav", arguments.runs)
        (folder / "survey.toml").write_text(tomli_w.dumps(survey(arguments.runs, arguments.modelled)), "utf-8")
        run("quaylog", costs.QUAYLOG, folder, audio_s, arguments.report)
        if baseline := costs.baseline_quaylog():
            run("the baseline", baseline, folder, audio_s, arguments.report)


if __name__ == "__main__":
    main()
