"""A slip is traceless only if some clean vessel gives the same levels."""

from dataclasses import replace

import pytest

from quaylog_sim.surveys.look_alike import Heard, has_look_alike
from quaylog_sim.surveys.sound import ticks
from quaylog_sim.surveys.vessel import Passage, Source, Vessel

TIMES_S = ticks(400)
PASSAGE = Passage(Vessel(15, (Source(12, 70),)), 200, 60, 5)


def heard(distance_m):
    return Heard(replace(PASSAGE, distance_m=distance_m), PASSAGE.energy(TIMES_S))


@pytest.mark.parametrize(
    ("noted_m", "repeats", "traceless"), [(60, 1, True), (85, 0, True), (85, 1, False), (15, 0, False)]
)
def test_a_beam_can_mimic_a_nearer_ship_unless_it_comes_back(noted_m, repeats, traceless):
    assert has_look_alike(heard(noted_m), [heard(60)] * repeats, [15], 0) == traceless


def test_a_boat_well_behind_a_short_hull_leaves_a_trace():
    energy = PASSAGE.energy(TIMES_S) + PASSAGE.energy(TIMES_S - 60)
    assert not has_look_alike(Heard(PASSAGE, energy), [], [15], 0)
