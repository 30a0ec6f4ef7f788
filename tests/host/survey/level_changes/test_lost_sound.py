import numpy as np
import pytest

from quaylog.survey.level_changes.lost_sound import flat_top


def row_of_sources(length_m, step_s):
    """Twenty equal ones, at 25 m and 3 m/s, logged to a tenth of a decibel."""
    ahead_m = 3 * np.arange(-200, 200, step_s)[:, None] - np.linspace(-length_m / 2, length_m / 2, 20)
    return np.round(10 * np.log10((1e9 / (ahead_m**2 + 25**2)).sum(axis=1)), 1)


@pytest.mark.parametrize("step_s", [0.1, 1])
@pytest.mark.parametrize("length_m", [0, 50, 100, 300])
def test_a_top_is_flat_only_if_it_was_cut_off(length_m, step_s):
    levels_db = row_of_sources(length_m, step_s)
    assert flat_top(levels_db, step_s) is None
    assert flat_top(np.minimum(levels_db, levels_db.max() - 2), step_s)


def test_a_sound_that_is_switched_on_and_off_was_not_cut_off():
    assert flat_top(np.repeat([40.0, 70, 40], 30), 1) is None
