"""Each fault is put into the simulator, and must be named."""

from types import SimpleNamespace

import numpy as np
import pytest

from firmware.rig import Tone, client_of
from host.link.selftest.rig import FULL_SCALE, FULL_SCALE_DB, Room
from quaylog.link.selftest import CHECKS
from quaylog_firmware.board import pins
from quaylog_firmware.meter import coefficients
from quaylog_sim.board.rp2 import Rp2

RANDOM = np.random.default_rng(2)


def check(simulation, name):
    return CHECKS[name](client_of(simulation.port))


def assert_named(finding, words, status="fail"):
    assert finding.status == status, finding
    assert words in f"{finding.message} {finding.advice}"
    assert finding.advice


def late(samples):
    return samples >> 1 & FULL_SCALE - 1


@pytest.mark.parametrize(
    ("wire", "words"),
    [
        (late, "one bit late"),
        (lambda samples: late(samples - 5000), "one bit late"),
        (lambda samples: late(samples) - FULL_SCALE, "one bit late"),
        (lambda samples: samples << 1, "one bit early"),
        (lambda samples: samples << 1 | samples & 1, "one bit early"),
        (lambda samples: samples * 0, "stuck low in both slots"),
        (lambda samples: samples * 0 - 1, "stuck high"),
        (lambda samples: -(samples & 1), "not driven"),
        (lambda samples: RANDOM.integers(-FULL_SCALE, FULL_SCALE, len(samples)), "floating"),
        (lambda samples: samples - FULL_SCALE // 20, "DC offset of -5.0 %"),
    ],
)
def test_a_misread_microphone(boot, wire, words):
    assert_named(check(boot(Room(wire)), "i2s"), words)


def test_a_part_with_20_bits_and_a_loud_tone_are_no_faults(boot):
    assert check(boot(Room(lambda samples: samples << 4)), "i2s").figures["live_bits"] == 20
    assert check(boot(Tone(126)), "i2s").status == "unknown"


@pytest.mark.parametrize(("heard_db", "status"), [(94.0, "pass"), (100.0, "fail")])
def test_a_calibrator_settles_whether_a_dead_bit_is_a_shift(boot, heard_db, status):
    simulation = boot(Room(lambda samples: samples & ~1, hum_db=heard_db, hum_hz=1000))
    client = client_of(simulation.port)
    client.config({"full_scale_db": FULL_SCALE_DB + 94 - heard_db})
    client.calibrate(94)
    assert check(simulation, "i2s").status == status


def test_the_wrong_slot(boot, monkeypatch):
    monkeypatch.setattr(Rp2.__init__, "__defaults__", (True,))
    simulation = boot()
    assert_named(check(simulation, "i2s"), "wrong slot")
    simulation.run(0.3)
    assert check(simulation, "noise_floor").status == "unknown"
    simulation.logger.start()
    assert_named(check(simulation, "i2s"), "With the log stopped")


@pytest.mark.parametrize(
    ("room", "status", "words"),
    [
        ({"noise_db": 50}, "fail", "hiss, as from a noisy supply"),
        ({"hum_db": 70}, "warn", "a tone near 100 Hz"),
        ({"noise_db": 8}, "fail", "Check front_end"),
    ],
)
def test_noise(boot, room, status, words):
    assert_named(check(boot(Room(**room)), "noise_floor"), words, status)


def test_a_microphone_that_drops_out(boot):
    simulation = boot(Room(lambda samples: samples * (np.arange(len(samples)) % 960 > 100)))
    simulation.run(0.6)
    assert_named(check(simulation, "noise_floor"), "drops out")


def test_a_slow_crystal(boot):
    simulation = boot()
    simulation.board.ds3231.fast_ppm = 500
    finding = check(simulation, "sample_rate")
    assert_named(finding, "crystal is slow")
    assert finding.figures["error_ppm"] == pytest.approx(-500, abs=finding.figures["uncertainty_ppm"])


def test_a_missing_clock(boot):
    simulation = boot()
    del simulation.board.i2c.devices[0x68]
    assert_named(check(simulation, "sample_rate"), "No DS3231")


def test_a_clock_that_stands_still(boot):
    simulation = boot()
    simulation.board.i2c.devices[0x68].read = bytes
    assert_named(check(simulation, "sample_rate"), "does not tick")


def test_a_wrong_kernel(boot, monkeypatch):
    simulation = boot()
    # The pole of the DC blocker, from 0.9997 to 0.99.
    equaliser = np.float32(0.99).tobytes().hex() + coefficients.EQUALISERS["flat"][8:]
    monkeypatch.setitem(coefficients.EQUALISERS, "flat", equaliser)
    assert_named(check(simulation, "kernel"), "at 100 Hz is wrong")


def test_a_slow_processor(boot):
    simulation = boot()
    simulation.board.block_us = 17_000
    finding = check(simulation, "cpu_load")
    assert_named(finding, "machine.freq")
    # The display and the link take a little more.
    assert 100 * 17 / 20 <= finding.figures["load_percent"] < 95


def test_a_full_heap(boot):
    simulation = boot()
    simulation.firmware.identity.simulated = None
    simulation.board.modules["gc"] = SimpleNamespace(collect=lambda: None, mem_free=lambda: 9000)
    assert_named(check(simulation, "heap"), "9 kB free")


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"present": False}, "fail", "no card"),
        ({"stall_ms": 700}, "fail", "too slow"),
        ({"sector_us": 40_000}, "fail", "13 kB/s"),
        ({"sector_us": 10_000}, "warn", "slow for audio"),
        ({"capacity_bytes": 4096}, "fail", "cannot be written"),
    ],
)
def test_a_bad_card(boot, change, status, words):
    simulation = boot()
    setattr(simulation.board.files.card, *change.popitem())
    assert_named(check(simulation, "card"), words, status)
    assert not list(simulation.logs_folder.parent.glob("*.tmp"))


def test_a_card_that_changes_data(boot, monkeypatch):
    simulation = boot()
    monkeypatch.setattr("quaylog_sim.board.volumes.VirtualFile.read", lambda file, count: bytes(count))
    assert_named(check(simulation, "card"), "differs from what was written")


@pytest.mark.parametrize(
    ("cell_mv", "status", "words"), [(3400, "fail", "is low"), (5000, "fail", "too high"), (0, "unknown", "No battery")]
)
def test_the_battery(boot, monkeypatch, cell_mv, status, words):
    monkeypatch.setattr("quaylog_sim.board.adc._Channel.read_u16", lambda channel: cell_mv // 2 * 65535 // 3300)
    assert_named(check(boot(), "battery"), words, status)


@pytest.mark.parametrize(
    ("line_v", "status", "words"), [(0.5, "fail", "shorted"), (23, "fail", "open"), (5, "warn", "4 mA")]
)
def test_the_iepe_cable(boot, line_v, status, words):
    simulation = boot(settings={"front_end": "iepe"})
    simulation.board.adc.pin_mv[pins.IEPE_BIAS_ADC] = round(1000 * line_v / 11)
    assert_named(check(simulation, "iepe_bias"), words, status)
