"""One period of a survey, cut from its log, with the surveyor's exclusions laid over it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_mean, exposure_level, to_energy, to_level
from quaylog.acoustics.weightings import SLOW_S
from quaylog.history import Flag, LevelHistory
from quaylog.survey.sections import Exclusion

# Shares of a row's energy: 1 dB over the sound that follows shows a tail; under 0.1 dB it no longer matters.
_TAIL_SEEN = 0.26
_TAIL_GONE = 0.023
# Slow falls by 4.3 dB/s, so nothing rings for longer.
_LONGEST_TAIL = timedelta(seconds=30)


@dataclass(frozen=True, eq=False)
class Measurement:
    """`label` is its name in messages: "Pass 2". `log` is the whole history that it is cut from."""

    label: str
    start: datetime
    end: datetime
    log: LevelHistory
    exclusions: Sequence[Exclusion] = ()
    remark: str | None = None

    @property
    def span_s(self) -> float:
        return (self.end - self.start).total_seconds()

    @property
    def timed(self) -> bool:
        """A reading may have no time. Its `start` and `end` then mean nothing."""
        return True

    @property
    def by_hand(self) -> bool:
        """Whether its levels were typed in. Nothing then says which meter read them."""
        return False

    @property
    def sure_end(self) -> datetime:
        """The earliest at which it can have ended."""
        return self.end

    @cached_property
    def whole(self) -> LevelHistory:
        """Every row of the period, excluded or not."""
        return self.log.between(self.start, self.end)

    @cached_property
    def excluded(self) -> NDArray[np.bool_]:
        """The rows of `whole` that touch an exclusion."""
        starts_s = self.whole.seconds_from(self.start)
        mask = np.zeros(len(starts_s), dtype=bool)
        for exclusion in self.exclusions:
            first_s, last_s = ((edge - self.start).total_seconds() for edge in (exclusion.start, exclusion.end))
            mask |= (starts_s + self.log.step_s > first_s + 1e-6) & (starts_s < last_s - 1e-6)
        return mask

    @cached_property
    def kept(self) -> LevelHistory:
        return self.whole.rows(~self.excluded) if self.excluded.any() else self.whole

    @property
    def own_exclusions(self) -> list[Exclusion]:
        return [each for each in self.exclusions if each.start < self.end and each.end > self.start]

    def overlaps(self, other: "Measurement") -> bool:
        return self.start < other.sure_end and self.sure_end > other.start

    @cached_property
    def _follows_other_sound(self) -> bool:
        """An exclusion or a calibrator check came just before it."""
        since = self.start - _LONGEST_TAIL
        ends = [*(each.end for each in self.exclusions), *(each.time for each in self.log.calibrations)]
        calibrating = Flag.CALIBRATING in self.log.between(since, self.start).flags
        return calibrating or any(since < end <= self.start for end in ends)

    def leq(self, column: str = "LAeq") -> float:
        return self.kept.leq(column)

    def spectrum(self, bands: tuple[Band, ...]) -> Floats:
        return self.kept.spectrum(bands)

    def bridged(self, column: str) -> Floats:
        """A column of `whole` in which excluded and empty rows are filled from their neighbours."""
        levels = self.whole.values(column)
        sound = ~self.excluded & ~np.isnan(levels)
        if sound.all() or not sound.any():
            return np.where(sound, levels, np.nan)
        rows = np.arange(len(levels))
        energy = to_energy(levels)
        return np.asarray(to_level(np.interp(rows, rows[sound], energy[sound])), dtype=np.float64)

    def exposure(self, column: str = "LAeq") -> float:
        """The vessel sounded during an exclusion too, so leaving the time out would understate its exposure."""
        return float(exposure_level(energy_mean(self.bridged(column)), self.whole.duration_s))

    def hidden(self, column: str, time_constant_s: float = SLOW_S) -> NDArray[np.bool_]:
        """The excluded rows, and those after them in which a time-weighted `column` still rings from that sound."""
        mask = self.excluded.copy()
        firsts = np.flatnonzero(np.insert(mask, 0, self._follows_other_sound)[:-1] & ~mask)
        if not firsts.size or not self.whole.has("LAeq"):
            return mask
        weighted, equivalent = to_energy(self.whole.values(column)), to_energy(self.whole.values("LAeq"))
        step_s = self.log.step_s
        for first in firsts:
            own = equivalent[first : first + math.ceil(time_constant_s / step_s)].mean()
            if (foreign := weighted[first] - own) > _TAIL_SEEN * own:
                tail = foreign * np.exp(-np.arange(len(mask) - first) * step_s / time_constant_s)
                mask[first:] |= np.logical_and.accumulate(tail > _TAIL_GONE * weighted[first:])
        return mask

    def loudest_row(self, column: str, time_constant_s: float = SLOW_S) -> int | None:
        """The place in `whole` of the highest time-weighted level that is the vessel's own."""
        levels = np.where(self.hidden(column, time_constant_s), np.nan, self.whole.values(column))
        return None if np.isnan(levels).all() else int(np.nanargmax(levels))

    def maximum(self, column: str, time_constant_s: float = SLOW_S) -> float:
        row = self.loudest_row(column, time_constant_s)
        return math.nan if row is None else float(self.whole.values(column)[row])

    def clock_time(self, time: datetime) -> str:
        return self.log.stamp(time)[11:19]

    def to_dict(self) -> dict[str, Any]:
        """The keys with which every period opens in the results."""
        return {
            "name": self.label,
            "start": self.log.stamp(self.start),
            "end": self.log.stamp(self.end),
            "duration_s": self.kept.duration_s,
            "flags": self.whole.flags.names,
            "excluded": [
                {"start": self.log.stamp(each.start), "end": self.log.stamp(each.end), "reason": each.reason}
                for each in self.own_exclusions
            ],
        }


def label_of(where: str, name: str | None) -> str:
    """A name that only repeats "pass 2", or its kind or its number, is left out."""
    says_more = name and name.strip().lower() not in (where.lower(), *where.lower().rsplit(" ", 1))
    return where.capitalize() + (f" ({name})" if says_more else "")


def backgrounds_around(
    backgrounds: Sequence[Measurement], period: Measurement
) -> tuple[Measurement | None, Measurement | None]:
    """The nearest background before a period and the nearest after it, by their middles.

    Where a time is lacking, any of them may be the nearest. The two that differ most are taken, in the survey's order.
    """
    if not all(each.timed for each in (period, *backgrounds)):
        ranked = sorted(backgrounds, key=lambda each: each.leq())
        first, second, *_ = [*(each for each in backgrounds if each in ranked[:1] + ranked[-1:]), None, None]
        return first, second
    middle, own = period.start + (period.end - period.start) / 2, _of_same_meter(backgrounds, period)
    by_middle = sorted(((each.start + (each.end - each.start) / 2, each) for each in own), key=lambda x: x[0])
    before = [each for time, each in by_middle if time <= middle]
    after = [each for time, each in by_middle if time > middle]
    return before[-1] if before else None, after[0] if after else None


def _of_same_meter(backgrounds: Sequence[Measurement], period: Measurement) -> list[Measurement]:
    """Its own meter's, if that has any. A file with no serial number is another meter's if it ran at the same time."""
    serial = period.log.instrument.serial
    alike = [each for each in backgrounds if each.log.instrument.serial == serial or each.by_hand or period.by_hand]
    in_log = [each for each in alike if each.log is period.log]
    return [each for each in alike or backgrounds if each in in_log or not any(map(each.overlaps, in_log))]


def start_times(periods: Sequence[Measurement]) -> dict[Measurement, str | None]:
    """In time order, for a table, and then those with no time. They have their dates if those differ."""
    timed = sorted((each for each in periods if each.timed), key=lambda each: each.start)
    stamps = {each: each.log.stamp(each.start) for each in timed}
    first = 11 if len({stamp[:10] for stamp in stamps.values()}) == 1 else 0
    shown = {
        each: stamp[first:19].replace("T", " ") if each.start < each.end else None for each, stamp in stamps.items()
    }
    return shown | {each: None for each in periods if not each.timed}
