import subprocess

import pytest

from quaylog.acoustics.bands import Band
from quaylog.acoustics.propagation.loss import band_loss_db
from quaylog.acoustics.propagation.ocean import Ocean, Seabed, SoundSpeedProfile
from quaylog.errors import InputError, QuaylogError
from quaylog.own_process import processes_allowed

DEEP = Ocean(4000, SoundSpeedProfile((0,), (1500,)), Seabed(1500, 1024, 0))


@pytest.fixture
def started(monkeypatch):
    processes, start = [], subprocess.Popen

    def noted(*arguments, **named):
        processes.append(start(*arguments, **named))
        return processes[-1]

    monkeypatch.setattr(subprocess, "Popen", noted)
    return processes


def loss_db(depth_m=100, progress=None):
    return band_loss_db(DEEP, [Band.nearest(2000)], 4, [depth_m], [200], progress).item()


def test_the_result_and_the_progress_come_back(started):
    here_db, shares = loss_db(), []
    assert not started
    with processes_allowed():
        assert loss_db(progress=shares.append) == pytest.approx(here_db, abs=1e-9)
    assert shares == [1]
    assert len(started) == 1


def test_an_error_comes_back_as_it_was_raised():
    with processes_allowed(), pytest.raises(InputError, match="5000 m is below the seabed"):
        loss_db(5000)


def test_a_process_that_dies_is_an_error_with_no_traceback(monkeypatch):
    monkeypatch.setattr("quaylog.own_process._PROGRAM", "pass")
    with processes_allowed(), pytest.raises(QuaylogError, match="ended before it had a result"):
        loss_db()
