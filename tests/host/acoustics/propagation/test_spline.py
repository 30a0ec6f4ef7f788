import numpy as np
import pytest
from scipy.interpolate import make_interp_spline

from quaylog.acoustics.propagation.spline import spline_values


@pytest.mark.parametrize("count", [6, 10, 500])
def test_it_is_scipys_quintic_spline(count):
    random = np.random.default_rng(count)
    values = random.normal(size=(count, 3)) + 1j * random.normal(size=(count, 3))
    places = np.r_[0, 3, count - 1, random.uniform(0, count - 1, 50)]
    expected = make_interp_spline(np.arange(count), values, k=5)(places)
    assert np.abs(spline_values(values, places) - expected).max() < 1e-9
