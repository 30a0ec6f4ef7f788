"""Whether a ship that was timed rightly could have sounded like one whose times are all out by as much."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from quaylog_sim.surveys.sound import A_GAINS, BANDS_HZ, Floats, Sound
from quaylog_sim.surveys.vessel import Passage, Source, Vessel

# Low, middle and high bands are compared apart, since a source may be heard in one of them alone.
_GAINS = A_GAINS * np.array(
    [(low < BANDS_HZ) & (high > BANDS_HZ) for low, high in ((30, 170), (170, 2100), (2100, 9000))]
)
# The ranges of `random_vessel`: a source's level over the funnel's, its beam, the bearing of that and its half width.
_LEAST, _MOST = (-30.0, 0.0, 30.0, 15.0), (3.0, 10.0, 170.0, 60.0)
_MOST_SOURCES = 5


def twin_difference_db(passages: Sequence[Passage], late_s: float, background: Sound) -> float:
    """The largest difference in level, at any moment of the passages, from the nearest ship that can be found.

    The times were noted `late_s` after the funnel passed. The twin has its funnel abeam at them, and every source on
    its hull. A search that misses a closer twin only makes a slip count that need not.
    """
    vessel = passages[0].vessel
    moved_m = late_s * float(np.mean([each.speed_m_s for each in passages]))
    moved = [replace(each, from_bow_m=each.from_bow_m - moved_m) for each in vessel.sources]
    funnel_m = vessel.sources[0].from_bow_m
    nearest = min(moved, key=lambda each: abs(each.from_bow_m - funnel_m))
    starts = [[nearest, *(each for each in moved if each is not nearest)]]
    if len(moved) < _MOST_SOURCES:
        starts += [[nearest, *moved], [moved[0], *moved[1:], moved[0]]][: 1 + (nearest is not moved[0])]
    return min(_fitted_db(passages, late_s, background, each) for each in starts)


def _fitted_db(passages: Sequence[Passage], late_s: float, background: Sound, sources: Sequence[Source]) -> float:
    """The first of `sources` becomes the funnel. Each keeps its spectrum."""
    from scipy.optimize import least_squares

    vessel, background_energy = passages[0].vessel, background.energy.mean() * _GAINS @ background.shape.bands
    funnel_m, along = vessel.sources[0].from_bow_m, np.sinh(np.linspace(-2.5, 2.5, 51))

    def levels_db(own: Sequence[Source], after_s: float) -> Floats:
        spectra = np.array([each.shape.bands for each in own]) @ _GAINS.T
        energies = []
        for run in passages:
            ahead_m = along * run.distance_m - funnel_m - after_s * run.speed_m_s
            energies.append(np.array([each.energy(ahead_m, run.distance_m, run.side) for each in own]).T @ spectra)
        return np.asarray(10 * np.log10(np.concatenate(energies) + background_energy).ravel(), dtype=np.float64)

    def twin(values: Floats) -> Vessel:
        """The last value is the funnel's level. Its place is fixed."""
        rows = values[:-1].reshape(-1, 5).copy()
        rows[0, :2] = funnel_m, 0
        names = ("from_bow_m", "level_db", "beam_db", "bearing_deg", "half_beam_deg")
        own = (replace(each, **dict(zip(names, row, strict=True))) for each, row in zip(sources, rows, strict=True))
        return Vessel(vessel.length_m, tuple(own)).louder(values[-1])

    heard_db, funnel_db = levels_db(vessel.sources, late_s), sources[0].level_db
    start = [(s.from_bow_m, s.level_db - funnel_db, max(s.beam_db, 1), s.bearing_deg, s.half_beam_deg) for s in sources]
    least = np.append(np.tile((0, *_LEAST), len(sources)), -np.inf)
    most = np.append(np.tile((vessel.length_m, *_MOST), len(sources)), np.inf)
    fit = least_squares(
        lambda values: levels_db(twin(values).sources, 0) - heard_db,
        np.clip(np.append(start, funnel_db), least + 0.5, most - 0.5),
        bounds=(least, most),
        x_scale=np.append(np.tile((20, 2, 2, 15, 10), len(sources)), 2),
        ftol=1e-2,
        max_nfev=25,
    )
    return float(np.abs(fit.fun).max())
