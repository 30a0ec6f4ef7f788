import io
import json

import pytest
import serial

from host.link.install.bench import mpy
from promises.ledger import assert_promised_keys
from quaylog.errors import DeviceError
from quaylog.link.discovery import connect
from quaylog.link.install import installer
from quaylog.link.install import repl as install_repl
from quaylog.link.selftest import CHECKS
from quaylog.readers import read_history
from quaylog_firmware import VERSION

KEPT = {"settings.1": b"torn", "settings.2": b'{"settings": {"front_end": "iepe"}}', "lib/other.py": b"pass"}
SAME = {"settings.1": b'{"settings": {"front_end": "ics43434"}}'}
NOTE = {"microphone": b"ics43434"}
OLD = {
    "main.py": b"import quaylog_firmware",
    "quaylog_firmware/__init__.py": b"",
    "quaylog_firmware/old/gone.mpy": b"M",
}


def test_a_blank_board_is_installed_and_checks_itself(plug_in, firmware, quaylog):
    bench = plug_in()
    first = quaylog("install", "--device", bench.device, "--front-end", "ics43434")
    assert (first.returncode, first.stderr) == (0, "")
    assert first.stdout.splitlines() == [
        f"{bench.device}: Raspberry Pi Pico 2 W with RP2350, MicroPython 1.28.0.",
        f"Installed firmware {VERSION}; {len(firmware)} files verified.",
        "The front end is ics43434.",
        "The logger is running. To check it, run: quaylog selftest",
    ]
    assert bench.files() == firmware
    assert bench.registers.read_text().split() == ["0x400db000", "0x40000000"]

    with connect(bench.device) as client:
        for name in ("kernel", "heap", "i2s", "card"):
            assert CHECKS[name](client).status == "pass"

    bench.received = b""
    assert "was already installed" in quaylog("install", "--device", bench.device, "--front-end", "ics43434").stdout
    assert b"file.write" not in bench.received


def test_an_update_while_logging(plug_in, firmware, quaylog):
    bench = plug_in(files=firmware | KEPT | {"quaylog_firmware/stale.mpy": b"M"})
    with connect(bench.device) as client:
        client.compare_clock()
        client.config({"name": "north-quay"})
        log = client.start()["log"]
        client.transport.receive(0.3)
    assert "quaylog stop" in quaylog("install", "--device", bench.device, "--front-end", "inmp441").stderr
    update = quaylog("install", "--device", bench.device, "--json")
    assert f"the log '{log}' has been closed" in update.stderr
    result = json.loads(update.stdout)
    assert_promised_keys("install", result)
    assert (result["changed"], result["closed_log"], result["other_program"]) == (True, log, None)
    assert bench.files() == firmware | KEPT
    history = read_history([bench.card / "logs" / log])
    assert len(history.table) > 0
    assert not history.faults
    with connect(bench.device) as client:
        assert client.config()["name"] == "north-quay"
        assert client.status()["log"] == result["log"] not in (None, log)


def install_on(bench, *progress):
    return installer.install(bench.device, *progress, front_end="ics43434")


def at(trigger, action):
    """Do this to the first piece of the host's sending that holds the trigger."""
    seen = []

    def spoil(data):
        if trigger in data and not seen:
            seen.append(data)
            return action(data)
        return data

    return spoil


@pytest.fixture
def tiny(firmware, monkeypatch):
    """A firmware of three files, which is not started."""
    for name in set(firmware) - {"main.py", "quaylog_firmware/__init__.mpy", "quaylog_firmware/meter/kernel.mpy"}:
        del firmware[name]
    monkeypatch.setattr(
        install_repl.Repl,
        "await_firmware",
        lambda repl, settings: {"firmware": VERSION, "settings": settings, "logging": False},
    )
    return firmware


def test_a_plug_pulled_at_each_stage_never_leaves_a_mixture(plug_in, tiny):
    triggers = (b"kernel.mpy', 'wb'", b"remove('/quaylog_firmware')", b"os.rename('/quaylog_new/main.py'")
    for number, trigger in enumerate(triggers):
        bench = plug_in(files=None if number else OLD | KEPT | SAME, spoil=at(trigger, lambda data: None))
        with pytest.raises(DeviceError, match=r"connection was lost.*run quaylog install again"):
            install_on(bench)
        left = {name: data for name, data in bench.files().items() if not name.startswith("quaylog_new/")}
        assert left == OLD | KEPT | SAME if number == 0 else "main.py" not in left
        assert number == 0 or b"__init__.mpy', 'wb'" not in bench.received
    bench = plug_in()
    assert install_on(bench).changed
    assert bench.files() == tiny | KEPT | SAME


def test_ctrl_c_leaves_the_old_firmware_and_can_be_run_again(plug_in, tiny):
    def interrupt(fraction):
        raise KeyboardInterrupt

    bench = plug_in(files=OLD | SAME)
    with pytest.raises(KeyboardInterrupt):
        install_on(bench, interrupt)
    assert OLD.items() <= bench.files().items()
    install_on(bench)
    assert bench.files() == tiny | SAME


def test_a_break_never_leaves_another_microphones_profile_in_force(plug_in, tiny):
    bench = plug_in(files=OLD | KEPT, spoil=at(b"kernel.mpy', 'wb'", lambda data: None))
    with pytest.raises(DeviceError):
        install_on(bench)
    assert "main.py" not in bench.files()
    bench = plug_in()
    installer.install(bench.device, front_end="inmp441")
    assert bench.files() == tiny | KEPT | {"microphone": b"inmp441"}


def test_a_byte_changed_on_the_way_is_found_and_sent_again(plug_in, tiny):
    spoiled = at(b"What the board", lambda data: data.replace(b"What the board", b"What the bored"))
    bench = plug_in(spoil=spoiled)
    install_on(bench)
    assert b"bored" in bench.received
    assert bench.files() == tiny | NOTE


def test_a_flash_that_never_verifies_keeps_the_old_firmware(plug_in, tiny):
    bench = plug_in(files=OLD | SAME, spoil=lambda data: data.replace(b"What the board", b"What the bored"))
    with pytest.raises(DeviceError, match="differ from those sent"):
        install_on(bench)
    assert OLD.items() <= bench.files().items()


def test_a_full_flash_is_named(plug_in, tiny):
    bench = plug_in(files={"photo": bytes(40_000)}, flash_kib=64)
    with pytest.raises(DeviceError, match="flash is full"):
        install_on(bench)


def test_a_new_board_must_be_told_its_microphone(plug_in, tiny, quaylog, monkeypatch):
    bench = plug_in()
    refused = quaylog("install", "--device", bench.device)
    assert refused.returncode == 2
    assert "--front-end: ics43434, iepe, im72d128, inmp441" in refused.stderr
    assert quaylog("install", "--device", bench.device, "--front-end", "sph0645").returncode == 2
    assert bench.files() == {}

    keyboard = io.StringIO("sph0645\nINMP441\n")
    keyboard.isatty = lambda: True
    monkeypatch.setattr("sys.stdin", keyboard)
    assert "The front end is inmp441." in quaylog("install", "--device", bench.device).stdout


def test_another_program_is_kept(plug_in, tiny):
    theirs = {"main.py": b"blink()", "main.py.1": b"older"}
    bench = plug_in(files=theirs)
    assert install_on(bench).other_program == "main.py.2"
    assert bench.files() == tiny | NOTE | {"main.py.1": b"older", "main.py.2": b"blink()"}


def test_a_board_left_in_the_middle_of_a_transfer(plug_in, tiny):
    bench = plug_in()
    with serial.Serial(bench.device) as port:
        port.write(b"\r\x01\x05A\x01file.write(b'half")
    install_on(bench)
    assert bench.files() == tiny | NOTE


def test_firmware_that_does_not_start_shows_its_error(plug_in, firmware, quaylog):
    del firmware["quaylog_firmware/assembly.mpy"]
    result = quaylog("install", "--device", plug_in(files=firmware | KEPT).device)
    assert result.returncode == 1
    assert "did not start" in result.stderr
    assert "ImportError: no module named 'quaylog_firmware.assembly'" in result.stderr


def test_a_wrong_board_is_left_as_it_was(plug_in, quaylog):
    bench = plug_in(files={"main.py": b"blink()"}, _machine="Raspberry Pi Pico W with RP2040", _mpy=mpy(architecture=4))
    result = quaylog("install", "--device", bench.device)
    assert result.returncode == 1
    assert "this is a Raspberry Pi Pico W with RP2040" in result.stderr
    assert bench.files() == {"main.py": b"blink()"}
    assert not bench.registers.exists()
    assert bench.received.endswith(b"\x02\x04")
