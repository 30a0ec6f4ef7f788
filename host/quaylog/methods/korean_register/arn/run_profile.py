"""The level that a run would have with its data window at any other place along the track."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.methods.korean_register.arn.hull_fit import Trace
from quaylog.methods.korean_register.arn.levels import A_WEIGHTS_DB, BANDS, Series
from quaylog.methods.korean_register.arn.periods import RunObservation
from quaylog.methods.korean_register.arn.survey import ArnSurvey
from quaylog.methods.korean_register.background import Mask
from quaylog.survey.disturbances import sudden_rows
from quaylog.units import KNOT_M_S

# An exhaust that a fan masks in the A-weighted level may still be heard in the low bands, or a fan in the high ones.
_RANGES_HZ = ((31.5, 160), (200, 2000), (2500, 8000))
_GAINS = to_energy(A_WEIGHTS_DB) * [[low <= band.nominal_hz <= high for band in BANDS] for low, high in _RANGES_HZ]


@dataclass(frozen=True, eq=False)
class Profile:
    """The ship's A-weighted level in a data window whose middle is `along_m` past the closest point."""

    run: RunObservation
    trace: Trace
    along_m: Floats
    level_db: Floats

    def gain_db(self, along_m: float) -> float:
        moved_db, own_db = np.interp([along_m, 0], self.along_m, self.level_db)
        return float(moved_db - own_db)

    @cached_property
    def loudest_m(self) -> float:
        return float(self.along_m[self.level_db.argmax()])

    @cached_property
    def centre_m(self) -> float:
        """Steadier from run to run than the loudest place, which may jump between two sources."""
        return float(np.average(self.along_m, weights=to_energy(2 * (self.level_db - self.level_db.max()))))

    def clock_time(self, along_m: float) -> str:
        return self.run.measurement.clock_time(self.run.track.time_at(along_m))


def run_profile(survey: ArnSurvey, run: RunObservation) -> Profile:
    """Without bangs, which have a check of their own."""
    window, track = run.measurement, run.track
    start, end = track.test_range(survey.vessel.ends_m)
    search, step_s = replace(window, start=min(start, window.start), end=max(end, window.end)), window.log.step_s
    along_m = (search.whole.seconds_from(track.cpa_time) + step_s / 2) * track.speed_kn * KNOT_M_S
    energy = _GAINS @ to_energy(search.whole.values([band.column() for band in BANDS])).T
    background = np.nan_to_num(_GAINS @ to_energy(run.adjusted.background_db))
    known = np.isfinite(energy).all(axis=0) & (energy > 0).all(axis=0) & ~search.excluded
    if not known.any():
        nothing = Trace(np.zeros(1), np.zeros((len(_GAINS), 1)), background, track.distance_m)
        return Profile(run, nothing, np.zeros(1), np.zeros(1))

    def bridged(rows: Mask) -> Floats:
        levels_db = [np.interp(along_m, along_m[rows], to_level(each[rows])) for each in energy]
        return np.asarray(to_energy(np.array(levels_db)), np.float64)

    energy = bridged(known)
    if (calm := ~sudden_rows(to_level(energy.sum(axis=0)), step_s, run.half_power_s)).any():
        energy = np.minimum(energy, bridged(calm))
    mean = np.full(len(window.whole), 1 / len(window.whole))
    heard = np.convolve(energy.sum(axis=0), mean, "valid")
    level_db = to_level(np.maximum(heard - background.sum(), heard / 2))
    trace = Trace(along_m, energy, background, track.distance_m)
    return Profile(run, trace, np.convolve(along_m, mean, "valid"), level_db)


def offsets_m(profiles: Sequence[Profile]) -> Floats:
    """Where each run's window would lie if all were timed alike, at the mean of the times given."""
    centres_m = np.array([each.centre_m for each in profiles])
    return np.asarray(centres_m - centres_m.mean(), np.float64)


def moved_db(series: Series, profiles: Sequence[Profile], along_m: Sequence[float] | Floats) -> float:
    """L_ARN with the data windows at other places."""
    return series.total_with({each.run: each.gain_db(at_m) for each, at_m in zip(profiles, along_m, strict=True)})
