"""The passage of a whole hull, found in the levels round a loosely noted time.

Each source on board makes a maximum as it goes by. Two maxima are one vessel's if the way made between them fits its
length. Where the speed is not stated, the shape of the maxima gives it: a source is 3 dB down when it has gone as far
as it is distant.
"""

import math
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from functools import cached_property
from itertools import product

import numpy as np

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.survey.disturbances import Mask, interpolated_db, sudden_rows
from quaylog.survey.measurement import Measurement

SMOOTHING_S = 3
LOOSENESS_S = 30
FARTHEST_REACH = timedelta(seconds=600)
_PROMINENCE_DB = 3
CLEAR_OF_BACKGROUND_DB = 6
_LONGEST_HULL_M = 300
# A beam narrows a maximum, so the way that its shape gives may be too long by this factor. Few vessels have both the
# narrowest beam and the longest hull, so less is allowed where the length is not known.
_BEAM_FACTOR = 2.6
_USUAL_BEAM_FACTOR = 1.8
_DOUBT = 1.3
_SPEED_ERROR = 1.2
# A receding vessel stays within 2 dB of its median for under half of the time. A steady background does for longer.
_STEADY_DB = 2
_STEADY_SHARE, _SETTLED_SHARE = 0.55, 0.8
_FLANK_S = (50, 240)


@dataclass(frozen=True)
class Hull:
    distance_m: float
    length_m: float | None = None
    speed_m_s: float | None = None


@dataclass(frozen=True)
class Maximum:
    """`half_power_s` is half of the time for which it is within 3 dB of its top."""

    row: int
    time: datetime
    level_db: float
    prominence_db: float
    half_power_s: float

    def is_in(self, period: Measurement) -> bool:
        return period.start <= self.time < period.end


@dataclass(frozen=True)
class _Way:
    """How far the vessel went in some time: by its stated speed, and by the shape of the levels."""

    by_speed_m: float | None
    by_shape_m: float

    def is_within(self, reach_m: float, beam_factor: float) -> bool:
        if self.by_speed_m is None:
            return self.by_shape_m <= reach_m * beam_factor
        # The levels outrank a speed that was stated far too high.
        return self.by_speed_m <= reach_m * _SPEED_ERROR or self.by_shape_m <= reach_m * _SPEED_ERROR


def smoothed_db(levels_db: Floats, step_s: float, span_s: float = SMOOTHING_S) -> Floats:
    rows = max(1, round(span_s / step_s))
    if not len(levels_db):
        return levels_db
    known, middle = ~np.isnan(levels_db), slice((rows - 1) // 2, (rows - 1) // 2 + len(levels_db))
    sums, counts = (
        np.convolve(each, np.ones(rows))[middle] for each in (np.where(known, to_energy(levels_db), 0), known)
    )
    return np.asarray(to_level(sums / np.where(counts, counts, np.nan)), dtype=np.float64)


def quietest_between(period: Measurement) -> datetime:
    """Where one passage gives way to the next, in a period that runs from a time in one to a time in the other."""
    levels_db = smoothed_db(period.bridged("LAeq"), period.log.step_s, period.span_s / 8)
    if not np.isfinite(levels_db).any():
        return period.start + (period.end - period.start) / 2
    time: datetime = period.whole.table.index[int(np.nanargmin(levels_db))]
    return time


@dataclass(frozen=True, eq=False)
class HullPassage:
    """`search` is the stretch of log that no other period claims, and `noted` a time at any part of the hull.

    Where the surveyor has `stated` a period, the loudest maximum in that is taken for the vessel's.
    """

    search: Measurement
    noted: datetime
    hull: Hull
    background_db: float | None
    stated: Measurement | None = None

    @cached_property
    def levels_db(self) -> Floats:
        """Smoothed LAeq for each row of the search."""
        return smoothed_db(self.search.bridged("LAeq"), self.search.log.step_s)

    @cached_property
    def faulty(self) -> Mask:
        """The rows of the search that are flagged or empty, or that lie next to a gap."""
        whole = self.search.whole
        faulty = (whole.table["flags"].to_numpy() != 0) | np.isnan(whole.values("LAeq"))
        jumps = np.diff(whole.seconds_from(self.search.start)) > 1.5 * whole.step_s
        return np.asarray(faulty | np.append(jumps, False) | np.insert(jumps, 0, False), dtype=bool)

    @cached_property
    def calm_db(self) -> Floats:
        """LAeq without bangs, which are no sources that pass."""
        levels_db = self.search.bridged("LAeq")
        if (missing := ~np.isfinite(levels_db)).all():
            return levels_db
        levels_db = interpolated_db(levels_db, missing)
        sudden = sudden_rows(levels_db, self.search.log.step_s)
        return levels_db if sudden.all() else np.minimum(levels_db, interpolated_db(levels_db, sudden))

    @cached_property
    def smooth_calm_db(self) -> Floats:
        return smoothed_db(self.calm_db, self.search.log.step_s)

    @cached_property
    def maxima(self) -> list[Maximum]:
        """Every one in the search that stands clear of the background, whoever made it."""
        from scipy.signal import find_peaks, peak_widths

        levels_db, step_s, times = self.smooth_calm_db, self.search.log.step_s, self.search.whole.table.index
        if not np.isfinite(levels_db).any():
            return []
        lowest_db = None if self.background_db is None else self.background_db + CLEAR_OF_BACKGROUND_DB
        # Two rows of equal height on one top would each have its whole prominence.
        levels_db = levels_db + 1e-9 * np.arange(len(levels_db))
        rows, found = find_peaks(levels_db, height=lowest_db, prominence=_PROMINENCE_DB)
        down_3_db = (np.full(len(rows), 3.0), found["left_bases"], found["right_bases"])
        widths = peak_widths(levels_db, rows, rel_height=1, prominence_data=down_3_db)[0]
        return [
            Maximum(int(row), times[row], float(levels_db[row]), float(prominence_db), float(width * step_s / 2))
            for row, prominence_db, width in zip(rows, found["prominences"], widths, strict=True)
        ]

    @cached_property
    def own(self) -> list[Maximum]:
        """The vessel's, in time order. Where none is in reach of the noted time, the loudest moment near it."""
        if self.stated:
            in_reach = [each for each in self.maxima if each.is_in(self.stated)]
        else:
            in_reach = [each for each in self.maxima if self._fits_hull(self._way_from_noted(each))]
        if not in_reach:
            return self._loudest_near_noted()
        anchor = max(in_reach, key=lambda each: each.level_db)
        return [each for each in self.maxima if self._fits_hull(self._way_between(anchor, each))]

    @property
    def loudest(self) -> Maximum:
        return max(self.own, key=lambda each: each.level_db)

    @property
    def half_power_s(self) -> float:
        """The distance over the speed: as stated, or else as the narrowest maximum shows it."""
        if self.hull.speed_m_s:
            return self.hull.distance_m / self.hull.speed_m_s
        return min((each.half_power_s for each in self.own), default=LOOSENESS_S)

    @cached_property
    def within_hull(self) -> Mask:
        """The rows at which another source on board could be abeam."""
        way_m = abs(self.search.whole.seconds_from(self.loudest.time)) * self.hull.distance_m / self.half_power_s
        allowed = _SPEED_ERROR if self.hull.speed_m_s else _USUAL_BEAM_FACTOR
        return np.asarray(way_m <= ((self.hull.length_m or _LONGEST_HULL_M) + self.hull.distance_m) * allowed)

    @cached_property
    def doubtful(self) -> list[Maximum]:
        """Those that are left out, but would be the vessel's if it had a narrower beam, or were longer than stated."""
        ways = {
            each: self._way_between(self.loudest, each) for each in self.maxima if self.own and each not in self.own
        }
        return [
            each
            for each, way in ways.items()
            if self._fits_hull(way, _DOUBT) or way.is_within(_LONGEST_HULL_M + self.hull.distance_m, _USUAL_BEAM_FACTOR)
        ]

    @cached_property
    def far_apart(self) -> list[tuple[Maximum, Maximum]]:
        """Each maximum with a strong one of the vessel's, if one hull could hold both only with unusual beams."""
        reach_m = (self.hull.length_m or _LONGEST_HULL_M) + self.hull.distance_m
        # Few vessels come near the longest hull, so no beam is allowed for on top of that.
        beam_factor = _USUAL_BEAM_FACTOR if self.hull.length_m else 1.0
        strong = [each for each in self.own if each.level_db >= self.loudest.level_db - _PROMINENCE_DB]
        pairs = product(self.maxima, strong)
        return [pair for pair in pairs if not self._way_between(*pair).is_within(reach_m, beam_factor)]

    @cached_property
    def steady_db(self) -> float | None:
        """The level that holds both before and after the loudest moment, if one does. No passing vessel makes that."""
        if not self.own:
            return None
        row, step_s = self.loudest.row, self.search.log.step_s
        levels_db, medians_db = smoothed_db(self.calm_db, step_s, 10), []
        for outward_db in (levels_db[row::-1], levels_db[row:]):
            flank_db = outward_db[: round(_FLANK_S[1] / step_s)]
            medians_db.append(float(np.median(flank_db)))
            steady = np.abs(flank_db - medians_db[-1]) <= _STEADY_DB
            # A long hull takes up much of a short flank before the level settles.
            holds = steady.mean() >= _STEADY_SHARE or steady[steady.argmax() :].mean() >= _SETTLED_SHARE
            if not holds or steady.sum() * step_s < _FLANK_S[0]:
                return None
        return min(medians_db)

    def _fits_hull(self, way: _Way, stretch: float = 1.0) -> bool:
        beam_factor = _BEAM_FACTOR if self.hull.length_m else _USUAL_BEAM_FACTOR
        return way.is_within((self.hull.length_m or _LONGEST_HULL_M) + self.hull.distance_m, beam_factor * stretch)

    def _way_in(self, seconds: float, half_power_s: float, at_least_m: float = 0.0) -> _Way:
        by_speed_m = seconds * self.hull.speed_m_s if self.hull.speed_m_s else None
        return _Way(by_speed_m, max(seconds * self.hull.distance_m / half_power_s, at_least_m))

    def _way_from_noted(self, maximum: Maximum) -> _Way:
        seconds = abs((maximum.time - self.noted).total_seconds())
        return self._way_in(max(0.0, seconds - LOOSENESS_S), maximum.half_power_s)

    def _way_between(self, one: Maximum, other: Maximum) -> _Way:
        """A maximum is broadened by sources close together, or by distance, so the narrower one gives the speed."""
        first, last = sorted((one.row, other.row))
        # Half way between two point sources, each gives 1 / (1 + (way / 2 distance)²) of its maximum.
        ratio = to_energy([one.level_db, other.level_db]).sum() / to_energy(self.smooth_calm_db[first : last + 1].min())
        by_trough_m = 2 * self.hull.distance_m * math.sqrt(max(ratio - 1, 0)) if one is not other else 0.0
        seconds = abs((one.time - other.time).total_seconds())
        return self._way_in(seconds, min(one.half_power_s, other.half_power_s), by_trough_m)

    def _loudest_near_noted(self) -> list[Maximum]:
        near = np.abs(self.search.whole.seconds_from(self.noted)) <= LOOSENESS_S
        levels_db = np.where(near, self.smooth_calm_db, np.nan)
        if np.isnan(levels_db).all():
            return []
        row = int(np.nanargmax(levels_db))
        return [Maximum(row, self.search.whole.table.index[row], float(levels_db[row]), 0.0, LOOSENESS_S)]

    def rows_of(self, period: Measurement) -> slice:
        middles_s = self.search.whole.seconds_from(period.start) + self.search.log.step_s / 2
        return slice(*np.searchsorted(middles_s, [0, period.span_s]).tolist())

    def between(self, first: int, last: int) -> Measurement:
        """The period of these rows of the search, both included."""
        times = self.search.whole.table.index
        return replace(self.search, start=times[first], end=times[last] + self.search.log.step)
