"""A long campaign as copies of a simulated one, each moved to later dates. Simulating it all would be slow."""

import re
import shutil
import struct
import zlib
from datetime import date, timedelta
from functools import reduce
from itertools import takewhile
from operator import xor

import numpy as np

from quaylog_firmware.log import format as qlog
from quaylog_sim.traffic.campaign import START

DAY_S = 86_400
DAY_AT = struct.calcsize("<" + "".join(code for _, code in takewhile(lambda field: field[0] != "day", qlog.HEAD)))


def write_repeats(source, source_days, folder, days):
    """It ends at the midnight after `days`, or with the end of a copy. The survey is written last."""
    for name in ("logs", "ais"):
        (folder / name).mkdir(parents=True, exist_ok=True)
    heading, *rows = (source / "weather.csv").read_text(encoding="utf-8").splitlines(keepends=True)
    weather = [heading]
    for shift in range(0, days, source_days):
        weather += [f"{date.fromisoformat(row[:10]) + timedelta(shift)}{row[10:]}" for row in rows]
        for name, moved in (("logs", moved_log), ("ais", moved_ais)):
            for path in sorted((source / name).iterdir()):
                day = date.fromisoformat(path.name[:8]) + timedelta(shift)
                if (day - START.date()).days <= days:
                    # Two copies share the day on which they meet.
                    with (folder / name / f"{day:%Y%m%d}{path.name[8:]}").open("ab") as file:
                        file.write(moved(path, shift))
    (folder / "weather.csv").write_text("".join(weather), encoding="utf-8")
    shutil.copy(source / "survey.toml", folder)


def moved_log(path, shift):
    data = np.fromfile(path, np.uint8).reshape(-1, qlog.BLOCK_BYTES)
    days, crcs = data[:, DAY_AT : DAY_AT + 2].view("<u2")[:, 0], data[:, qlog.CRC_AT :].view("<u4")[:, 0]
    changes = days ^ (days + shift)
    days += shift
    # A CRC is linear, so the same change to any block makes the same change to its CRC.
    for change in np.unique(changes).tolist():
        changed = (bytes(DAY_AT) + change.to_bytes(2, "little")).ljust(qlog.CRC_AT, b"\0")
        crcs[changes == change] ^= zlib.crc32(changed) ^ zlib.crc32(bytes(qlog.CRC_AT))
    for place, header in enumerate(data[:2, : qlog.CRC_AT]):
        text = re.sub(rb'(?<="start":\[)\d+', lambda day: b"%d" % (int(day[0]) + shift), header.tobytes())
        header[:], crcs[place] = np.frombuffer(text, np.uint8), zlib.crc32(text)
    return data


def moved_ais(path, shift):
    """A tag block whose checksum was wrong is as wrong afterwards."""

    def moved(tag):
        time = b"%d" % (int(tag[1]) + shift * DAY_S)
        return b"\\c:%s*%02X" % (time, reduce(xor, tag[1] + time, int(tag[2], 16)))

    return re.sub(rb"\\c:(\d+)\*([0-9A-F]{2})", moved, path.read_bytes())
