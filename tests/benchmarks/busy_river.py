"""From AIS to passes, for an hour of 20 vessels and of ten times as many: busy_river.py [SEED]"""

import sys
import tempfile
import time
from pathlib import Path

from quaylog.traffic import Site, read_traffic
from quaylog_sim.traffic import river
from quaylog_sim.traffic.campaign import START, draw_river
from quaylog_sim.traffic.receiver import voyage_lines

SITE = Site(river.LATITUDE, river.LONGITUDE, river.DOWNSTREAM_DEG)
RUNS = 5


def write_hour(path, vessels, seed):
    start_s = round(START.timestamp())
    voyages, *_ = draw_river(start_s, start_s + 3600, seed, 24 * vessels)
    lines = sorted((line for voyage in voyages for line in voyage_lines(voyage)), key=lambda line: line[0])
    path.write_text("".join(f"{line}\n" for _, line in lines), encoding="ascii")


def measure(path):
    """The least CPU time, and the number of messages."""
    times_s = []
    for _ in range(RUNS):
        began_s = time.process_time()
        traffic = read_traffic(path, SITE)
        times_s.append(time.process_time() - began_s)
    neighbours = sum(len(each.neighbours) for each in traffic.passes)
    counts = f"{traffic.tally.messages:,} messages, {len(traffic.passes)} passes, {neighbours:,} tracks of neighbours"
    print(f"{counts}: {min(times_s):.3f} s CPU")
    return min(times_s), traffic.tally.messages


def main(seed=1):
    with tempfile.TemporaryDirectory() as folder:
        found = []
        for vessels in (20, 200):
            write_hour(path := Path(folder, f"{vessels}.nmea"), vessels, seed)
            found.append(measure(path))
    (few_s, few), (many_s, many) = found
    print(f"{many / few:.1f} times the messages took {many_s / few_s:.1f} times as long")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
