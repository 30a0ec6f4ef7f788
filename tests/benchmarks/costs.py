"""What a command or a call costs in time and memory. A command's cost needs Linux or macOS."""

import os
import statistics
import subprocess
import sys
import time
from typing import NamedTuple

QUAYLOG = (sys.executable, "-c", "from quaylog.cli.app import main; main()")

# A child's peak memory starts from its parent's, so a small process stands between the benchmark and the command.
_LAUNCHER = """
import os, sys, time
report, *command = sys.argv[1:]
began_s = time.perf_counter()
_, status, usage = os.wait4(os.posix_spawnp(command[0], command, os.environ), 0)
figures = (time.perf_counter() - began_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
os.write(int(report), " ".join(map(str, figures)).encode())
sys.exit(os.waitstatus_to_exitcode(status))
"""
_PEAK_UNIT_BYTES = 1 if sys.platform == "darwin" else 1024


class Cost(NamedTuple):
    wall_s: float
    cpu_s: float
    peak_mb: float

    def __str__(self):
        return f"{self.wall_s:7.2f} s wall{self.cpu_s:7.2f} s CPU{self.peak_mb:6.0f} MB"


def median(costs):
    walls_s, cpus_s, peaks_mb = zip(*costs, strict=True)
    return Cost(statistics.median(walls_s), statistics.median(cpus_s), max(peaks_mb))


def of_command(command, folder=None, runs=1, output=os.devnull, good_codes=(0,)):
    """The whole process: its median times and greatest memory. Bytecode is cached, as an installed wheel's is."""
    return median(_run(list(map(str, command)), folder, output, good_codes) for _ in range(runs))


def _run(command, folder, output, good_codes):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    reading, writing = os.pipe()
    launcher = [sys.executable, "-S", "-c", _LAUNCHER, str(writing), *command]
    with open(reading) as report, open(output, "wb") as printed:
        code = subprocess.call(launcher, cwd=folder, env=environment, stdout=printed, pass_fds=[writing])
        os.close(writing)
        if code not in good_codes:
            sys.exit(f"Exit code {code} from: {' '.join(command)}")
        wall_s, cpu_s, peak = map(float, report.read().split())
    return Cost(wall_s, cpu_s, peak * _PEAK_UNIT_BYTES / 1e6)


def baseline_quaylog():
    """Like QUAYLOG, for the checkout that the environment variable QUAYLOG_BASELINE names. None if there is none."""
    if not (checkout := os.environ.get("QUAYLOG_BASELINE")):
        print("Skipped: the baseline. To get it:\n    git worktree add ../baseline c90a96c")
        print("    export QUAYLOG_BASELINE=../baseline")
        return None
    folders = [os.path.abspath(os.path.join(checkout, name)) for name in ("host", "firmware", "simulator")]
    if not all(map(os.path.isdir, folders)):
        sys.exit(f"QUAYLOG_BASELINE: {checkout} is not a checkout of Quaylog.")
    return (*QUAYLOG[:2], f"import sys; sys.path[:0] = {folders!r}; {QUAYLOG[2]}")


def times_ours(theirs, ours):
    return f"{theirs.wall_s / ours.wall_s:.1f} times ours by the clock, {theirs.cpu_s / ours.cpu_s:.1f} by CPU"


def timed(name, work, runs=1):
    """Call it in this process, print its median times, and return its result."""
    walls_s, cpus_s = [], []
    for _ in range(runs):
        wall_s, cpu_s = time.perf_counter(), time.process_time()
        result = work()
        walls_s.append(time.perf_counter() - wall_s)
        cpus_s.append(time.process_time() - cpu_s)
    print(f"{name}: {statistics.median(walls_s):.2f} s wall, {statistics.median(cpus_s):.2f} s CPU")
    return result
