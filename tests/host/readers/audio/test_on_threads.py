"""Long recordings are cut into blocks, chunks and lanes, none of which may show in the levels."""

from datetime import UTC, datetime

import numpy as np
import pytest
import soundfile
from scipy import signal

from quaylog import threads
from quaylog.acoustics.bands import Band
from quaylog.acoustics.filter_design import band_sections, weighting_sections
from quaylog.readers import ReadOptions, read_history
from quaylog.readers.audio import hydrophones, reader

RATE_HZ, SECONDS = 8000, 90
TOP = Band.nearest(2000)


@pytest.fixture
def recording(tmp_path, monkeypatch):
    monkeypatch.setattr(reader, "_BLOCK_FRAMES", 11 * RATE_HZ)
    monkeypatch.setattr(hydrophones, "_BATCH_FRAMES", 7 * RATE_HZ)
    random = np.random.default_rng(0)
    swell = 10 ** np.repeat(random.uniform(-3, -1, (2 * SECONDS, 2)), RATE_HZ // 2, axis=0)
    soundfile.write(path := tmp_path / "a.flac", random.normal(size=swell.shape) * swell, RATE_HZ, "PCM_24")
    return path


def in_air(path):
    return read_history([path], ReadOptions(full_scale_db=0, channel=2)).table


def in_water(path):
    opened = hydrophones.Recording.open(path, ReadOptions(audio_start=datetime(2026, 5, 12, tzinfo=UTC)))
    whole = [(opened.start, opened.end)]
    return hydrophones.measure([opened], [0, 1], whole, {"all": whole})[1]


def rows_db(squares, reduce):
    return pytest.approx(10 * np.log10(reduce(squares.reshape(-1, RATE_HZ // 10), axis=1))[5:], abs=0.01)


def test_every_row_is_that_of_one_plain_recursion(recording):
    samples = soundfile.read(recording)[0][:, 1]
    a_weighted, band = (
        signal.sosfilt(sections, samples) ** 2
        for sections in (weighting_sections("A", RATE_HZ), band_sections(TOP, RATE_HZ))
    )
    kept = np.exp(-1 / RATE_HZ)
    table, heard = in_air(recording)[5:], in_water(recording)
    assert table["LAeq"].to_numpy() == rows_db(a_weighted, np.mean)
    assert table[TOP.column("LZSmax")].to_numpy() == rows_db(signal.lfilter([1 - kept], [1, -kept], band), np.max)
    assert heard.history.values(TOP.column())[5:] == rows_db(band, np.mean)
    assert heard.densities["all"][1:-1] == pytest.approx(signal.welch(samples, RATE_HZ, nperseg=RATE_HZ)[1][1:-1], 1e-4)


def test_the_number_of_cores_changes_no_bit(recording, monkeypatch):
    found = []
    for count in (1, 4):
        monkeypatch.setattr(threads, "core_count", lambda count=count: count)
        heard = in_water(recording)
        found.append(
            [np.array(each).tobytes() for each in (in_air(recording), heard.history.table, heard.densities["all"])]
        )
    assert found[0] == found[1]
