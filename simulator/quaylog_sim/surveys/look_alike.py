"""Whether a slip leaves no trace: it does if a clean survey, of some other vessel, could have given the same levels."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import product

import numpy as np

from quaylog_sim.surveys.sound import TICK_S, Floats
from quaylog_sim.surveys.vessel import Passage, Source, Vessel

# The levels of a clean survey flutter by 0.2 to 0.6 dB.
_SAME_DB = 0.5
_MOST_SOURCES, _LOOSEST_S = 5, 10
_COMPARED_SHARE, _MOMENTS = 0.1, 40


@dataclass(frozen=True, eq=False)
class Heard:
    """A passage with the distance and speed that were noted, and the energy at each tick that was really heard."""

    noted: Passage
    energy: Floats


def has_look_alike(slipped: Heard, repeats: Sequence[Heard], lengths_m: Sequence[float], residual: float) -> bool:
    """Whether one vessel, of one of these lengths, gives each course within 0.5 dB (r.m.s.) down to 10 dB from its top.

    Its sources are of the kinds that `random_vessel` draws. `residual` is the mean energy of the residual noise.
    """
    for length_m in lengths_m:
        others = [_shares(each, length_m, 0, residual) for each in repeats]
        reach_s = _LOOSEST_S + length_m / 2 / slipped.noted.speed_m_s
        for shift_s in sorted(np.linspace(-reach_s, reach_s, 25), key=abs):
            if _fits([_shares(slipped, length_m, shift_s, residual), *others]):
                return True
    return False


@cache
def _sources(length_m: float) -> list[Source]:
    half_beam_m = min(3 + length_m / 10, 23.0) / 2
    beams = [(0, 90, 45), *product([10], range(30, 171, 20), (15, 25, 60))]
    places = product(np.linspace(0, length_m, 4 + round(length_m / 15)), (0, half_beam_m), beams)
    return [Source(from_bow_m, 0, *beam, inboard_m=inboard_m) for from_bow_m, inboard_m, beam in places]


def _shares(heard: Heard, length_m: float, shift_s: float, residual: float) -> tuple[Floats, Floats]:
    """As shares of all sound at some moments: what each possible source gives, and what has to be explained."""
    first, last = np.flatnonzero(heard.energy > _COMPARED_SHARE * heard.energy.max())[[0, -1]]
    rows = np.linspace(first, last, _MOMENTS).astype(int)
    vessel = Vessel(length_m, tuple(_sources(length_m)))
    passage = replace(heard.noted, vessel=vessel, amidships_s=heard.noted.amidships_s + shift_s)
    energies = np.column_stack([each.energy for each in passage.sounds((rows + 0.5) * TICK_S)])
    totals = heard.energy[rows] + residual
    return energies / totals[:, None], heard.energy[rows] / totals


def _fits(passages: Sequence[tuple[Floats, Floats]]) -> bool:
    """The faintest source is dropped until few enough are left."""
    from scipy.optimize import nnls

    offered, wanted = (np.concatenate(each) for each in zip(*passages, strict=True))
    offered = offered / offered.max()
    while True:
        powers = nnls(offered, wanted, maxiter=10_000)[0]
        errors_db = 10 * np.log10(np.maximum(1 + offered @ powers - wanted, 1e-3)).reshape(len(passages), -1)
        if np.sqrt((errors_db**2).mean(axis=1)).max() > _SAME_DB:
            return False
        if np.count_nonzero(powers) <= _MOST_SOURCES:
            return True
        offered = offered[:, np.argsort(-powers * offered.sum(axis=0))[: np.count_nonzero(powers) - 1]]
