"""How well sources on a hull, one of them at the funnel, can explain the rise and fall of the level in the runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from quaylog.acoustics.decibels import Floats

# Places along the track are counted in steps, of which this many make the runs' mean distance.
STEPS = 10
_REACH = 4 * STEPS
_KERNEL = np.arange(-3 * _REACH, 3 * _REACH + 1)
# A beam is its bearing from the bow and its half width, in degrees. Sums of these make the beams between them.
_ABEAM = ((90, 15), (90, 30), (90, 55))
_OBLIQUE = (
    *((bearing, 15) for bearing in (30, 40, 50, 60, 70, 80, 100, 110, 120, 130, 140, 150, 165)),
    *((bearing, width) for bearing in (30, 60, 120, 165) for width in (30, 55)),
)
_BEAM_GAIN = 10
# The sources lie inboard of the side and above the water.
_ACROSS = 1.05
# The funnel's energy is at least this share of all the other sources', outside their beams.
_FUNNEL_SHARE = 0.3
# How far the mean of the runs strays: a share of the ship's energy, and a share of a gusty background's.
_SHIP_SCATTER, _BACKGROUND_SCATTER = 0.03, 0.25


@dataclass(frozen=True, eq=False)
class Trace:
    """One run. `energy` is A-weighted, as (ranges of bands, rows), with the funnel `along_m` past the closest point.

    It holds the background, which has one energy for each range.
    """

    along_m: Floats
    energy: Floats
    background: Floats
    distance_m: float

    def mean_energy(self, middles_m: Floats, half_m: float) -> Floats:
        """Over the stretch of track round each of `middles_m`, less the background, at a distance of 1 m."""
        middles_m = middles_m.clip(self.along_m[0], self.along_m[-1])
        places_m = middles_m[:, None] + np.linspace(-half_m, half_m, 31)
        means = np.array([np.interp(places_m, self.along_m, each).mean(axis=1) for each in self.energy])
        return np.asarray((means - self.background[:, None]) * self.distance_m**2, np.float64)


@dataclass(frozen=True, eq=False)
class HullFit:
    """`ends_m` are from the funnel to the bow and to the stern."""

    traces: Sequence[Trace]
    ends_m: tuple[float, float]

    @cached_property
    def step_m(self) -> float:
        return float(np.mean([each.distance_m for each in self.traces])) / STEPS

    @cached_property
    def background(self) -> Floats:
        """The mean of the runs in each range of bands, on the scale of `ship`."""
        return np.asarray(np.mean([each.background * each.distance_m**2 for each in self.traces], axis=0), np.float64)

    def ship(self, places: Sequence[float] | Floats, half_steps: float = 1.5) -> Floats:
        """The mean energy of the runs round each place, as (ranges of bands, places)."""
        runs = [each.mean_energy(np.multiply(places, self.step_m), half_steps * self.step_m) for each in self.traces]
        return np.asarray(np.mean(runs, axis=0), np.float64)

    @cached_property
    def _places(self) -> Floats:
        places = np.arange(-_REACH, _REACH + 1, 2.0)
        first_m, last_m = max(each.along_m[0] for each in self.traces), min(each.along_m[-1] for each in self.traces)
        return np.asarray(places[(first_m <= places * self.step_m) & (places * self.step_m <= last_m)], np.float64)

    @cached_property
    def _heard(self) -> tuple[Floats, Floats]:
        """The ship's energy at each place, and how far that may stray."""
        ship = self.ship(self._places).sum(axis=0)
        return ship, _SHIP_SCATTER * np.abs(ship) + _BACKGROUND_SCATTER * self.background.sum()

    @cached_property
    def _sources(self) -> Floats:
        """The energy of a source that is `_KERNEL` steps ahead of the microphone: with no beam, then with each."""
        bearings_deg, widths_deg = np.array([*_ABEAM, *_OBLIQUE]).T[:, :, None, None]
        along = _KERNEL * self.step_m / np.array([[each.distance_m] for each in self.traces])
        off = (np.degrees(np.arctan2(_ACROSS, -along)) - bearings_deg) / widths_deg
        gains = np.concatenate([np.ones((1, *along.shape)), 1 + (_BEAM_GAIN - 1) * np.exp2(-(off**2))])
        return np.asarray((gains / (_ACROSS**2 + along**2)).mean(axis=1), np.float64)

    def misfit(self, funnel_m: float, oblique: bool, doubt_m: float = 0) -> float:
        """In units of the scatter, if the funnel was abeam at `funnel_m`, give or take `doubt_m`.

        Unless `oblique`, every source radiates alike ahead and astern. It is infinite if there is too little to fit.
        """
        from scipy.optimize import nnls

        if len(self._places) < _REACH / 2 or not self._heard[1].all():
            return np.inf
        (ship, scatter), kinds = self._heard, self._sources[: None if oblique else 1 + len(_ABEAM)]

        def sources_at(steps: Floats) -> Floats:
            ahead = np.rint(self._places - steps[:, None] - _KERNEL[0]).astype(np.intp).clip(0, len(_KERNEL) - 1)
            return kinds[:, ahead]

        funnel, doubt = funnel_m / self.step_m, 0.5 + doubt_m / self.step_m
        bow, stern = funnel - self.ends_m[0] / self.step_m - doubt, funnel + self.ends_m[1] / self.step_m + doubt
        hull = sources_at(np.linspace(bow, stern, min(int(stern - bow) // 2, _REACH) + 2))
        funnels = sources_at(funnel + np.array([-doubt, 0, doubt]) * 1.01)
        ships = [funnels, *(hull + _FUNNEL_SHARE * each for each in funnels[0, [0, 2] if doubt_m else [1]])]
        columns = np.concatenate([each.reshape(-1, len(ship)) for each in ships]) / scatter
        residual = nnls(columns.T / columns.max(axis=1), ship / scatter, maxiter=50 * len(columns))[1]
        return float(residual / np.sqrt(len(ship)))
