"""Keys, and the device commands over BLE, as a user types them."""

import io
import json
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from bleak.exc import BleakBluetoothNotAvailableError
from bleak.exc import BleakBluetoothNotAvailableReason as Reason

from host.link.ble.rig import SERIAL
from quaylog.link.ble import keys

USB, BLE = ("--device", "COM3"), ("--device", "ble:quaylog")
SAMPLES = Path(__file__).with_name("samples")


def test_a_measurement_with_no_cable(quay, quaylog, tmp_path):
    sim = quay.boot(measuring=True)
    assert sim.board.radio.ble is None and sim.logger.status()["radio"] == "off"
    assert "--device ble:quaylog" in quaylog("key", "new", *USB).stdout
    assert "name=Ærø quay" in quaylog("config", "name=Ærø quay", *BLE).stdout

    def run(*words):
        result = quaylog(*words, "--json", "--device", "BLE:ærø Quay")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    assert run("calibrate")["level_db"] == pytest.approx(94, abs=0.02)
    name = run("start")["log"]
    assert run("mark", "horn")["text"] == "horn"
    assert "radio" in run("status")["flags"]
    assert "radio" in run("live", "--seconds", "0.1")["flags"]
    assert run("stop")["log"] == name
    run("pull", "out")
    assert (tmp_path / "out" / name).read_bytes() == (sim.logs_folder / name).read_bytes()
    assert name in run("erase")["erased"]
    secret = keys.load(SERIAL).secret
    public = json.dumps([sim.logger.status(), sim.logger.config()]).encode() + b"".join(
        path.read_bytes() for top in ("out", "logger/card") for path in (tmp_path / top).rglob("*") if path.is_file()
    )
    assert secret not in public and secret.hex().encode() not in public


def test_a_key_outlasts_a_power_cut_goes_to_a_second_laptop_and_is_removed(quay, quaylog, monkeypatch):
    quay.with_key().cut_power()
    sim = quay.boot()
    line = quaylog("key", "show").stdout
    shutil.rmtree(keys.folder())
    assert "no key for any logger" in quaylog("status", *BLE).stderr
    saved = f' "{line.strip().upper()}"\r\n'.encode("utf-16")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(saved)))
    assert quaylog("key", "add").returncode == quaylog("status", "--device", f"ble:{SERIAL}").returncode == 0
    if sys.platform != "win32":
        assert [path.stat().st_mode & 0o777 for path in (keys.folder(), *keys.folder().iterdir())] == [0o700, 0o600]
    assert quaylog("key", "remove", *BLE).returncode == 2
    assert quaylog("key", "remove", *USB).returncode == 0
    assert not sim.board.radio.ble.active() and not keys.serials()
    sim.cut_power()
    assert quay.boot().board.radio.ble is None


def test_the_radio_is_not_switched_on_in_the_middle_of_a_log(quay, quaylog):
    quay.boot().logger.start()
    assert "Stop logging first" in quaylog("key", "new", *USB).stderr and not keys.serials()


def test_a_logger_whose_radio_is_dead_says_so_and_logs(quay, quaylog):
    sim = quay.boot()
    sim.board.radio.BLE().is_broken = True
    assert "radio did not start" in quaylog("key", "new", *USB).stderr
    assert quaylog("start", *USB).returncode == 0 and sim.logger.status()["radio"] == "failed"


def test_loggers_of_one_name_are_told_apart(quay, quaylog):
    quay.with_key()
    for last in (2, 3):
        quay.with_key(place=str(last), unique_id=bytes(7) + bytes([last]))
    (keys.folder() / "0000000000000003.json").unlink()
    result = quaylog("stop", *BLE)
    assert result.returncode == 2 and f"ble:0000000000000002 (quaylog), ble:{SERIAL} (quaylog)" in result.stderr
    assert quaylog("devices", "--ble").stdout.splitlines() == [
        "ble:0000000000000002: quaylog (serial 0000000000000002), not logging",
        "ble:0000000000000003 (quaylog): this computer has no key for it.",
        f"ble:{SERIAL}: quaylog (serial {SERIAL}), not logging",
    ]


def test_a_name_that_is_not_heard_lists_those_that_are(quay, quaylog):
    quay.with_key()
    result = quaylog("status", "--device", "ble:north")
    assert result.returncode == 1 and f"In range: ble:{SERIAL} (quaylog)" in result.stderr
    assert quaylog("status", "--device", "ble:").returncode == 2


@pytest.mark.parametrize(
    ("error", "advice"),
    [
        (BleakBluetoothNotAvailableError("", Reason.NO_BLUETOOTH), "has no adapter"),
        (BleakBluetoothNotAvailableError("", Reason.POWERED_OFF), "Switch it on"),
        (BleakBluetoothNotAvailableError("", Reason.DENIED_BY_USER), "privacy settings"),
        (FileNotFoundError(2, "No such file or directory"), "BlueZ is running"),
    ],
)
def test_a_computer_with_no_bluetooth_is_told_what_to_do(quay, quaylog, error, advice):
    class Failing(quay.adapter.scanner):
        async def start(self):
            raise error

    quay.adapter = replace(quay.adapter, scanner=Failing)
    keys.save(keys.Key(SERIAL, bytes(16)))
    result = quaylog("status", *BLE)
    assert result.returncode == 1 and advice in result.stderr


def test_keys_stored_in_version_1_still_fit(quay, quaylog, tmp_path):
    for sample, place in (("key-v1.json", f"config/keys/{SERIAL}.json"), ("radio-key-v1", "logger/flash/radio-key")):
        (tmp_path / place).parent.mkdir(parents=True)
        shutil.copy(SAMPLES / sample, tmp_path / place)
    quay.boot()
    assert quaylog("status", *BLE).returncode == 0


@pytest.mark.parametrize("stored", [b"", b"\xff\xfe\x00", b"[]", b'{"version": 1, "key": "12"}', b'{"version": 2}'])
def test_a_key_file_that_cannot_be_used_is_named(quaylog, stored):
    keys.save(keys.Key(SERIAL, bytes(16))).write_bytes(stored)
    result = quaylog("key", "show")
    assert result.returncode == 2 and f"{SERIAL}.json: is " in result.stderr
