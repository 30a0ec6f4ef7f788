"""The seabed that best explains measured losses, Ch 3, 503.1(1)(A).

The search is by rays in every band, since their geometry is found once for all seabeds. The full model then judges
each candidate, and what it finds the rays to lack is added to them for the next round.
"""

from collections.abc import Sequence
from dataclasses import astuple, dataclass, fields, replace
from itertools import product

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, to_level
from quaylog.acoustics.propagation.geometry import Geometry
from quaylog.acoustics.propagation.interference import audible_paths, coherence_matrix, mean_square_pressure
from quaylog.acoustics.propagation.loss import Progress, point_loss_db
from quaylog.acoustics.propagation.ocean import Ocean, Seabed, require_within
from quaylog.errors import InputError
from quaylog.own_process import in_own_process

# The search runs from fluid mud to moraine, in shares of the way from the first of these to the second.
_LOWEST, _HIGHEST = np.array([1400.0, 1100.0, 0.0]), np.array([2100.0, 2400.0, 1.6])
_GRID = np.array(list(product(*((np.arange(count) + 0.5) / count for count in (28, 6, 5)))))
_STARTS = 4
_ROUNDS = 3
# Below this, rays turn too sharply at the critical angle, so they count for less in the first search and the intervals.
_RAYS_HOLD_HZ = 500
_SETTLED_DB = 0.1
# A slight pull toward the seabed that was given keeps a parameter there when the measurements say nothing of it.
_PULL_DB = 0.5
# No measured loss is better than this, however well the model happens to follow it.
_LEAST_SCATTER_DB = 0.5
_COVERAGE = 2
_FEWEST_MEASUREMENTS = 4


@dataclass(frozen=True)
class MeasuredLoss:
    source_depth_m: float
    receiver_depth_m: float
    range_m: float
    band: Band
    loss_db: float


@dataclass(frozen=True)
class Interval:
    """The values of a parameter that fit about as well as the best (95 %), with the other two free.

    It is `constrained` if that is under half of the range searched, and the best is not at an end of the range.
    """

    lowest: float
    highest: float
    constrained: bool


@dataclass(frozen=True)
class SeabedFit:
    """Arrays are in the order of the measurements. `intervals` is keyed by the names of Seabed's fields."""

    seabed: Seabed
    modelled_db: Floats
    differences_db: Floats  # modelled less measured
    rms_db: float
    rms_before_db: float  # with the seabed that was given
    intervals: dict[str, Interval]


@in_own_process
def fit_seabed(ocean: Ocean, measured: Sequence[MeasuredLoss], progress: Progress = None) -> SeabedFit:
    """Least squares in decibels. The seabed of `ocean` is kept if none is found that does better."""
    if len(measured) < _FEWEST_MEASUREMENTS:
        raise InputError(
            f"Fitting the seabed's three parameters takes at least {_FEWEST_MEASUREMENTS} measured losses, and there "
            f"are {len(measured)}. Give more bands or ranges, or give the seabed without a fit."
        )
    measured_db = np.array([each.loss_db for each in measured])
    require_within("A measured loss", measured_db, 0, 200, "dB")
    rays = _RayLosses(ocean, measured)
    tried = {ocean.seabed: _full_losses_db(ocean, measured, progress, 0)}
    grid_db = rays.losses_db(_GRID)
    weights = rays.trust / rays.trust.max()
    starts = _GRID[np.argsort(np.square(weights * (grid_db - measured_db)).sum(axis=1))[:_STARTS]]
    lack_db = np.zeros_like(measured_db)
    for turn in range(1, _ROUNDS + 1):
        shares = _refine(rays, measured_db - lack_db, weights, starts, _shares(ocean.seabed))
        seabed = _seabed(shares)
        tried[seabed] = _full_losses_db(replace(ocean, seabed=seabed), measured, progress, turn)
        expected_db, lack_db = lack_db, tried[seabed] - rays.loss_db(shares)
        starts, weights = shares[None], np.ones_like(weights)
        if _rms(lack_db - expected_db) < _SETTLED_DB:
            break
    best = min(tried, key=lambda each: _rms(tried[each] - measured_db))
    differences_db = tried[best] - measured_db
    intervals = _intervals(rays, grid_db, _shares(best), differences_db)
    if progress:
        progress(1.0)
    before_db = _rms(tried[ocean.seabed] - measured_db)
    return SeabedFit(best, tried[best], differences_db, _rms(differences_db), before_db, intervals)


class _RayLosses:
    """The measurements as rays would give them, for any seabed."""

    def __init__(self, ocean: Ocean, measured: Sequence[MeasuredLoss]) -> None:
        self._water_m_s = ocean.bottom_speed_m_s
        self.trust = np.minimum([each.band.exact_hz / _RAYS_HOLD_HZ for each in measured], 1)
        self._points = []
        hardest = _seabed(np.array([1.0, 1.0, 0.0]))
        for geometry, members in _by_source(measured):
            for paths, depth_m, rows in zip(geometry.paths(ocean), geometry.mean_depths_m, members, strict=True):
                heard = audible_paths(paths, hardest, self._water_m_s)
                self._points.append(
                    (heard, {row: coherence_matrix(heard, ocean, measured[row].band, depth_m) for row in rows})
                )

    def losses_db(self, shares: Floats) -> Floats:
        """As (seabeds, measurements)."""
        seabeds = [_seabed(each) for each in shares]
        energies = np.empty((len(seabeds), len(self.trust)))
        for paths, coherences in self._points:
            amplitudes = np.array([paths.over(seabed, self._water_m_s) for seabed in seabeds])
            for row, matrix in coherences.items():
                energies[:, row] = mean_square_pressure(amplitudes, matrix)
        return np.asarray(-to_level(energies))

    def loss_db(self, shares: Floats) -> Floats:
        return np.asarray(self.losses_db(shares[None])[0])


def _by_source(measured: Sequence[MeasuredLoss]) -> list[tuple[Geometry, list[list[int]]]]:
    """The distinct points of each source depth, and the rows of `measured` at each point."""
    sources: dict[float, dict[tuple[float, float], list[int]]] = {}
    for row, each in enumerate(measured):
        sources.setdefault(each.source_depth_m, {}).setdefault((each.receiver_depth_m, each.range_m), []).append(row)
    return [
        (Geometry(depth_m, *np.array(list(points), dtype=np.float64).T), list(points.values()))
        for depth_m, points in sources.items()
    ]


def _full_losses_db(ocean: Ocean, measured: Sequence[MeasuredLoss], progress: Progress, turn: int) -> Floats:
    losses_db = np.empty(len(measured))
    sources = _by_source(measured)
    for done, (geometry, members) in enumerate(sources, turn * len(sources)):
        bands = sorted({measured[row].band for rows in members for row in rows})
        table_db = point_loss_db(ocean, bands, geometry, _part(progress, done, (_ROUNDS + 1) * len(sources)))
        for point_db, rows in zip(table_db, members, strict=True):
            losses_db[rows] = [point_db[bands.index(measured[row].band)] for row in rows]
    return losses_db


def _part(progress: Progress, done: int, parts: int) -> Progress:
    return progress and (lambda share: progress((done + share) / parts))


def _refine(rays: _RayLosses, target_db: Floats, weights: Floats, starts: Floats, given: Floats) -> Floats:
    # Most trials fit no seabed, and need not wait for this.
    from scipy.optimize import least_squares

    def misfits_db(shares: Floats) -> Floats:
        return np.concatenate([weights * (rays.loss_db(shares) - target_db), _PULL_DB * (shares - given)])

    found = [least_squares(misfits_db, start, bounds=(0, 1), xtol=1e-4, ftol=1e-5) for start in starts]
    return np.asarray(min(found, key=lambda each: each.cost).x)


def _intervals(rays: _RayLosses, grid_db: Floats, best: Floats, differences_db: Floats) -> dict[str, Interval]:
    """From the slopes at the best seabed, widened to take in any other on the grid that does as well."""
    misfit_db2 = np.square(differences_db).sum()
    variance_db2 = max(misfit_db2 / (len(differences_db) - len(best)), _LEAST_SCATTER_DB**2)
    step = 1e-3
    best_db = rays.loss_db(best)
    slopes_db = rays.trust * (rays.losses_db(best + step * np.eye(len(best))) - best_db) / step
    # The small constant keeps the inverse finite for a parameter that has no effect at all.
    covariance = np.linalg.inv(slopes_db @ slopes_db.T / variance_db2 + 1e-6 * np.eye(len(best)))
    reach = _COVERAGE * np.sqrt(np.diag(covariance))
    grid_misfits_db2 = np.square(rays.trust * (grid_db - best_db) + differences_db).sum(axis=1)
    rivals = _GRID[grid_misfits_db2 < misfit_db2 + _COVERAGE**2 * variance_db2]
    plausible = np.vstack([best - reach, best + reach, rivals]).clip(0, 1)
    constrained = (np.ptp(plausible, axis=0) < 0.5) & (best > step) & (best < 1 - step)
    lowest, highest = astuple(_seabed(plausible.min(axis=0))), astuple(_seabed(plausible.max(axis=0)))
    return {
        field.name: Interval(lowest[place], highest[place], bool(constrained[place]))
        for place, field in enumerate(fields(Seabed))
    }


def _seabed(shares: Floats) -> Seabed:
    return Seabed(*(_LOWEST + shares * (_HIGHEST - _LOWEST)).tolist())


def _shares(seabed: Seabed) -> Floats:
    return np.asarray(((np.array(astuple(seabed)) - _LOWEST) / (_HIGHEST - _LOWEST)).clip(0, 1))


def _rms(values_db: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(values_db))))
