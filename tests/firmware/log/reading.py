"""Reading logs back, and holding them to what `known` put in."""

from datetime import UTC, datetime, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from firmware.log import known
from quaylog.history import join
from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog import reader as qlog

START = datetime(2026, 6, 14, 23, 59, 58, tzinfo=UTC)
SAMPLES = {version: Path(__file__).parent / "samples" / f"format-{version}.qlog" for version in (1, 2)}
_BANDS = "10 12.5 16 20 25 31.5 40 50 63 80 100 125 160 200 250 315 400 500 630 800 1000 1250 1600 2000 2500 3150"
_BANDS += " 4000 5000 6300 8000 10000 12500 16000 20000"
STORED = ["LAeq", "LCeq", "LZeq", "LAS", "LAF", "LASmax", "LAFmax", "LCpeak"]
STORED += [f"{quantity}_{band}" for quantity in ("LZeq", "LZS", "LZF") for band in _BANDS.split()]
MAXIMA = [f"{quantity}_{band}" for quantity in ("LZSmax", "LZFmax") for band in _BANDS.split()]


def at(seconds):
    return START + timedelta(seconds=seconds)


def read(*paths, **options):
    options = ReadOptions(**options)
    logs = qlog.Logs(paths, options)
    return join([chunk for path in paths for chunk in logs.read(path, options)])


@cache
def _right_maxima(number, record_ms):
    """As docs/reference/log-format.md says: the last words are one long integer, with a field for each maximum."""
    levels = known.levels(number, record_ms)
    packed, maxima = int.from_bytes(levels[110 + record_ms // 20 :].tobytes(), "little"), []
    for place, end in enumerate(levels[42:110]):
        packed, excess = divmod(packed, 2 ** {100: (5, 8), 1000: (8, 11)}[record_ms][place // 34])
        maxima.append(end + 2 * excess)
    return maxima


def right_records(history, start=START):
    """The number of each record, having checked that its time, levels and flags are those that were written."""
    numbers, rest = np.divmod(history.table.index.asi8 - pd.Timestamp(start).value, round(history.step_s * 1e9))
    assert not rest.any()
    levels = np.hstack([history.values(STORED), history.laf_trace])
    expected = known.hundredths(numbers[:, None], np.arange(110 + round(history.step_s * 50))) / 100
    np.testing.assert_allclose(levels, expected, rtol=0, atol=1e-4)
    if history.has(MAXIMA[0]):
        maxima = [_right_maxima(number, round(history.step_s * 1000)) for number in numbers.tolist()]
        np.testing.assert_allclose(history.values(MAXIMA), np.array(maxima) / 100, rtol=0, atol=1e-4)
    assert history.table["flags"].tolist() == [known.flags(number) for number in numbers]
    return numbers.tolist()
