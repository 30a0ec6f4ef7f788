"""The whole firmware under the board's own MicroPython: its load, its heap, its longest turns, and a pull.

With --flash FILE the installed flash is kept in that file, and used again. --firmware FOLDER installs another
checkout's firmware, to compare. docs/internals/chip-rig.md describes the rig.
"""

import argparse
import ast
import random
import tempfile
from array import array
from functools import cache
from pathlib import Path
from unittest.mock import patch

from quaylog.link.install import build, installer
from quaylog.link.install.shrink import shrink
from quaylog.link.pull import pull
from quaylog_firmware.log import names
from quaylog_firmware.log.folder import LogFolder
from quaylog_firmware.log.writer import LogWriter
from quaylog_firmware.record import level_count
from quaylog_sim.chip.board import Chip
from quaylog_sim.chip.card import add_log
from quaylog_sim.chip.elf import named_elf
from quaylog_sim.chip.profile import profiling
from quaylog_sim.harbour import Harbour, endless_scene

EVERY_OPTION = {"ais": True, "audio": "continuous", "wind_m_s_per_hz": 0.667}
AIS_LINE = b"!AIVDM,1,1,,A,13u?etPv2;0n:dDPwUM1U1Cb069D,0*24\r\n"
AIS_LINES_PER_S = 10
OLD_LOG = "20260613-000000-1a2b3c4d.qlog"
NEXT, SELECT = 1, 2


def installed(firmware=None):
    chip = Chip(named_elf(), Harbour(endless_scene()))
    with patch.object(build, "_SOURCES", firmware / build.PACKAGE if firmware else build._SOURCES):
        installer.install(chip.device, front_end="im72d128")
    return chip.saved_flash()


def logging(flash, settings=None, display=True, radio=False, old_log=None):
    chip = Chip(named_elf(), Harbour(endless_scene()), flash)
    if not display:
        chip.panel.unplug()
    if old_log:
        add_log(chip.sd.sectors, OLD_LOG, old_log)
    chip.run(2)
    client = chip.client()
    client.compare_clock()
    client.config(settings)
    if radio:
        client.request("set_key", key="5a" * 16)
        assert chip.radio.is_advertising
    client.start()
    chip.run(1.2)
    return chip, client


@cache
def source_names():
    """The installer numbers private names, but keeps every function on its line."""
    paths = {
        ".".join(path.relative_to(build._SOURCES.parent).with_suffix("").parts): path
        for path in build._SOURCES.rglob("*.py")
    }
    sources = {module.removesuffix(".__init__"): path.read_text("utf-8") for module, path in paths.items()}
    real_names = {}
    for module, text in shrink(sources).items():
        real, numbered = (
            {node.lineno: node.name for node in ast.walk(ast.parse(each)) if isinstance(node, ast.FunctionDef)}
            for each in (sources[module], text)
        )
        file = module.rpartition(".")[2] + ".py"
        real_names |= {f"{file} {name}": f"{file} {real.get(line, name)}" for line, name in numbered.items()}
    return real_names


def print_functions(profile, options):
    for tally in (profile.by_python_function, profile.by_c_function):
        for name, instructions in tally.most_common(options.functions):
            shown = name if options.firmware else source_names().get(name, name)
            print(f"    {instructions / profile.duration_s:12,.0f} a second  {shown}")


def shares(profile):
    parts = {"cache misses": profile.cache_misses_s, **profile.waits_s}
    points = ", ".join(f"{name} {100 * time_s / profile.duration_s:.1f}" for name, time_s in parts.items())
    return f"awake {100 * profile.awake_s / profile.duration_s:.1f} %, of which {points}"


def losses(profile, client):
    return f"the longest turn is {1000 * profile.longest_turn_s:.0f} ms, and {client.status()['lost_ms']} ms are lost"


def load(title, chip, client, options):
    has_ais = client.config()["ais"]
    with profiling(chip.core) as profile:
        for _ in range(options.seconds * AIS_LINES_PER_S):
            if has_ais:
                chip.uart.send(AIS_LINE)
            chip.run(1 / AIS_LINES_PER_S)
    free_bytes = client.request("selftest", step="heap")["free_bytes"]
    kernel, other = (
        count / profile.duration_s / 1e6 for count in (profile.kernel_instructions, profile.other_instructions)
    )
    print(f"{title}: {kernel:.1f} million instructions a second in the kernel, and {other:.2f} million outside it")
    print(f"    {shares(profile)}")
    print(f"    {profile.turns / profile.duration_s:.0f} turns a second; {losses(profile, client)}")
    print(f"    {free_bytes / 1000:.0f} kB of {chip.heap_bytes() / 1000:.0f} kB are free")
    print_functions(profile, options)


def no_display(flash, options):
    load("No display", *logging(flash, display=False), options)


def display(flash, options):
    load("The display", *logging(flash), options)


def every_option(flash, options):
    load("The display, BLE, AIS, wind and audio", *logging(flash, EVERY_OPTION, radio=True), options)


def sound_log(size_bytes):
    """From the firmware's own writer."""
    with tempfile.TemporaryDirectory() as folder, patch.object(names, "new_id", lambda: names.id_in(OLD_LOG)):
        writer = LogWriter(LogFolder(folder + "/logs"), {}, 100, 20_617, 0)
        while writer.length < size_bytes:
            writer.add_record(array("h", [5000] * level_count(100)), 0)
        writer.close("stopped")
        return Path(folder, "logs", writer.name).read_bytes()


def log_pull(flash, options):
    usb_pull("a log", sound_log(102_400 * options.seconds), flash, options)


def audio_pull(flash, options):
    """Bytes that do not prove themselves, so that the logger reads them again for their SHA-256."""
    usb_pull("audio or a damaged log", random.Random(0).randbytes(102_400 * options.seconds), flash, options)


def usb_pull(what, data, flash, options):
    chip, client = logging(flash, old_log=data)
    with tempfile.TemporaryDirectory() as folder, profiling(chip.core) as profile:
        fetched_bytes = sum(log.fetched_bytes for log in pull(client, Path(folder)))
        assert Path(folder, OLD_LOG).read_bytes() == data
    rate = fetched_bytes / profile.duration_s
    print(f"A verified pull of {what}, {fetched_bytes / 1000:.0f} kB, while logging: {rate / 1000:.0f} kB/s")
    print(f"    {profile.other_instructions / fetched_bytes:.0f} instructions a byte; {losses(profile, client)}")
    print(f"    {shares(profile)}")
    print_functions(profile, options)


def turns(flash, options):
    chip, client = logging(flash)
    actions = {
        "A setting": lambda: client.config({"name": "north-bank"}),
        "The menu": lambda: chip.press(SELECT),
        "The guided test": lambda: [chip.press(button) for button in (NEXT, SELECT)],
        "Every option": lambda: client.config({"ais": True, "audio": "loud"}),
        "The self-test": lambda: client.request("selftest", step="kernel", cycles=20, peak=1000, blocks=5),
        "Stop and start": lambda: (client.stop(), client.start()),
    }
    for title, action in actions.items():
        with profiling(chip.core) as profile:
            chip.run(0.05)
            action()
            chip.run(1)
        print(f"{title}: {losses(profile, client)}")
        print_functions(profile, options)


def heap(flash, options):
    """All that can be loaded at once."""
    chip, client = logging(flash, EVERY_OPTION | {"audio": "loud"}, radio=True)
    for button in (SELECT, NEXT, SELECT):
        chip.press(button)
    free_bytes = client.request("selftest", step="heap")["free_bytes"]
    print(f"Every option, with audio=loud, the guided test and the self-test: {free_bytes / 1000:.0f} kB are free")


PARTS = {part.__name__: part for part in (no_display, display, every_option, log_pull, audio_pull, turns, heap)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), metavar="PART", help=", ".join(PARTS))
    parser.add_argument("--seconds", type=int, default=20)
    parser.add_argument("--functions", type=int, default=0, help="List so many of the dearest functions.")
    parser.add_argument("--flash", type=Path)
    parser.add_argument("--firmware", type=Path)
    options = parser.parse_args()
    flash = options.flash.read_bytes() if options.flash and options.flash.exists() else installed(options.firmware)
    if options.flash:
        options.flash.write_bytes(flash)
    for name in options.parts:
        PARTS[name](flash, options)
