import numpy as np
import pytest
from scipy.signal import find_peaks

from quaylog.acoustics.events import prominent_tops


@pytest.mark.parametrize("reach", [1, 5, 40, 600])
@pytest.mark.parametrize("rows", [1, 2, 50, 20_000])
def test_they_are_the_peaks_that_scipy_finds(rows, reach):
    levels_db = np.random.default_rng(rows).normal(0, 1.5, rows).cumsum()
    expected, _ = find_peaks(levels_db, prominence=4, wlen=2 * reach + 1)
    assert prominent_tops(levels_db, 4, reach).tolist() == expected.tolist()
