"""A wrong watch is excused only where a ship that was timed rightly could sound the same."""

import numpy as np

from quaylog_sim.surveys.sound import Sound
from quaylog_sim.surveys.twin_vessel import twin_difference_db
from quaylog_sim.surveys.vessel import Passage, Source, Vessel


def difference_db(sources, late_s):
    return twin_difference_db([Passage(Vessel(300, sources), 0, 100, 5)], late_s, Sound(np.full(1, 1e3)))


def test_a_shift_that_puts_another_source_at_the_funnel_and_all_on_the_hull_has_a_twin():
    assert difference_db((Source(220, 70), Source(145, 70)), -15) < 0.1


def test_a_shift_that_puts_the_only_source_150_m_astern_of_the_stern_has_none():
    assert difference_db((Source(300, 70),), -30) > 1
