import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from types import SimpleNamespace

import pytest

from quaylog.errors import DeviceError
from quaylog.history.metadata import Flag
from quaylog.link.client import Client, time_of
from quaylog.link.pull import pull
from quaylog.link.usb.transport import SerialTransport
from quaylog.readers import read_history
from quaylog_sim.harbour import Calibrator
from quaylog_sim.runner import SimulatedLogger
from quaylog_sim.serve import real_time
from quaylog_sim.serve.board_file import BoardFile
from quaylog_sim.serve.quay import Quay

AHEAD = timedelta(days=3)


@contextmanager
def served(folder):
    """Ends by killing it outright."""
    command = [sys.executable, "-c", "from quaylog.cli.app import main; main()", "sim", "serve", "--port", "0"]
    with subprocess.Popen([*command, "--card", folder], stdout=subprocess.PIPE, text=True) as process:
        try:
            url = process.stdout.readline().split()[5].rstrip(".")
            assert url.startswith("socket://127.0.0.1:")
            with Client(SerialTransport.open(url)) as host:
                yield host
        finally:
            process.kill()


def test_card_flash_and_clock_outlive_a_kill_and_logging_resumes(tmp_path):
    with served(tmp_path / "logger") as host:
        host.config({"name": "Kai 3"})
        host.compare_clock(set_clock=True, now=lambda: datetime.now(UTC) + AHEAD)
        host.start()
        while (before := host.status())["elapsed_s"] < 1:
            time.sleep(0.2)
        with pytest.raises(DeviceError), Client(SerialTransport.open(host.transport.name)) as second:
            second.stop()
    with served(tmp_path / "logger") as host:
        after = host.status()
        assert abs(time_of(after["clock"]) - datetime.now(UTC) - AHEAD) < timedelta(minutes=1)
        assert after["log"] not in (None, before["log"])
        host.stop()
        pull(host, tmp_path / "pulled")
    assert (after["serial"], after["settings"]["name"]) == (before["serial"], "Kai 3")
    cut = read_history([tmp_path / "pulled" / before["log"]])
    assert cut.duration_s >= before["elapsed_s"] - 0.4
    history = read_history([tmp_path / "pulled"])
    assert history.simulated
    assert [fault.flag for fault in history.faults] == [Flag.UNCLOSED]


@pytest.mark.parametrize(("turn_s", "warnings"), [(0.01, 0), (1.0, 1)])
def test_a_computer_that_cannot_keep_up_is_told_so_once(tmp_path, monkeypatch, turn_s, warnings):
    turns, told = [], []
    monkeypatch.setattr(real_time, "time", SimpleNamespace(monotonic=lambda: len(turns) * turn_s))

    def should_stop():
        turns.append(None)
        return len(turns) > 6

    real_time.serve(tmp_path, 0, Quay(None), None, print, should_stop, falls_behind=lambda: told.append(None))
    assert len(told) == warnings


def test_the_calibrator_is_on_only_during_a_check(tmp_path):
    quay = Quay(Calibrator(94.4))
    with SimulatedLogger(quay, tmp_path, settings={"front_end": "iepe"}) as simulation:
        quay.logger = logger = simulation.logger
        logger.calibrate()
        simulation.run(10, until=lambda: not logger.calibration.is_waiting())
        simulation.run(0.4)
        status = logger.status()
    assert status["calibration"]["last"]["level_db"] == pytest.approx(94.4, abs=0.05)
    assert status["levels"]["LAeq"] < 70


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("--audio", "a.wav"), "--full-scale"),
        (("--full-scale", "120"), "--audio"),
        (("--audio", "a.wav", "--full-scale", "120"), "no such file"),
        (("--calibrator-db", "9.4"), "Try 94"),
        (("--card", "damaged"), "board.json"),
        (("--card", "damaged/board.json"), "is a file"),
    ],
)
def test_bad_arguments_are_named(quaylog, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "damaged").mkdir()
    (tmp_path / "damaged" / "board.json").write_text("[1]")
    done = quaylog("sim", "serve", "--card", "new", "--port", 0, *arguments)
    assert (done.returncode, said in done.stderr) == (2, True)
    assert not (tmp_path / "new").exists()


def test_a_port_in_use_is_named(quaylog, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = quaylog("sim", "serve", "--card", tmp_path, "--port", taken.getsockname()[1])
    assert (done.returncode, "--port" in done.stderr) == (1, True)


def test_version_1_of_the_board_file_is_read():
    assert BoardFile.read(Path(__file__).parent / "samples" / "board-v1") == BoardFile("e6614c311b2f5a27", -1250, False)
