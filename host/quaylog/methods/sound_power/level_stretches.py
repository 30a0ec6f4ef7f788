"""A stream of levels as overlapping stretches of some hours, so that memory does not grow with the days."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import timedelta
from functools import cached_property
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats, to_energy
from quaylog.acoustics.events import Event, find_events
from quaylog.errors import InputError
from quaylog.freed_memory import keep_freed_memory
from quaylog.history import Flag, LevelHistory, join
from quaylog.history.calibrator_tone import without_calibrator_tones
from quaylog.history.columns import FROM_WEIGHTED_BAND
from quaylog.history.streams import resample_stream
from quaylog.survey.checks import Check
from quaylog.survey.measurement import Measurement
from quaylog.survey.noise_floor import lowest_true_level_db
from quaylog.survey.signal_checks import signal_checks

MARGIN_S = 3600
_LONGEST_ROW_S = 120
_MARGIN, _CORE = timedelta(seconds=MARGIN_S), timedelta(hours=8)
# The sum of 27 bands is at most this far over the highest of them, A-weighting included.
_SUM_OVER_BAND_DB = 16
_NO_SOUND = Flag.CALIBRATING | Flag.DEAD_MICROPHONE | Flag.PAUSED


@dataclass(frozen=True, eq=False)
class Stretch:
    """What happens from `first_s` up to `last_s` belongs to this stretch alone. `log` reaches an hour beyond each.

    The `log` of the last stretch has the marks, checks, notes and sources of the whole stream.
    """

    log: LevelHistory
    first_s: float
    last_s: float
    _faultless: list[tuple[Check, ...]] = field(default_factory=list)

    @cached_property
    def _places(self) -> NDArray[np.intp]:
        steps = np.rint(np.diff(self.log.table.index.asi8) / (self.log.step_s * 1e9))
        return np.append(0, np.cumsum(np.maximum(steps, 1))).astype(np.intp)

    @cached_property
    def _flags(self) -> NDArray[np.uint16]:
        return np.asarray(self.log.table["flags"].to_numpy())

    @cached_property
    def times_s(self) -> Floats:
        """The middle of each row, with rows put in where the log has gaps."""
        middles_s = self.log.table.index.asi8 / 1e9 + self.log.step_s / 2
        return np.asarray(np.interp(np.arange(self._places[-1] + 1), self._places, middles_s))

    @cached_property
    def is_slow(self) -> bool:
        return bool(self.log.bands("LZS"))

    @property
    def calibrating_s(self) -> float:
        """For how long a calibrator was on, or was being fitted or taken off."""
        flagged = self.times_s[self._places[self._flags & int(Flag.CALIBRATING) != 0]]
        return float(((flagged >= self.first_s) & (flagged < self.last_s)).sum() * self.log.step_s)

    def energies(self, columns: Sequence[str], weightings_db: Floats) -> Floats:
        """By row of `times_s` and column; NaN where the microphone was not listening."""
        logged = np.asarray(to_energy(np.add(self.log.table[list(columns)].to_numpy(), weightings_db, order="C")))
        logged[self._flags & int(_NO_SOUND) != 0] = np.nan
        if len(logged) == len(self.times_s):
            return logged
        energies = np.full((len(self.times_s), len(columns)), np.nan)
        energies[self._places] = logged
        return energies

    def signal_checks(self, window: Measurement, lowest_db: float) -> tuple[Check, ...]:
        """They are slow, and alike for every faultless window. `lowest_db` is -inf where a level is lacking."""
        log = self.log
        edges_ns = [round(each.timestamp() * 1e9) for each in (window.start, window.end)]
        first, stop = np.searchsorted(log.table.index.asi8, edges_ns)
        flagged = self._flags[max(first - 2, 0) : stop + 2].any()
        plain = not (flagged or log.faults) and log.step_s == 1
        plain = plain and lowest_db > lowest_true_level_db(log) + _SUM_OVER_BAND_DB
        if plain and self._faultless:
            return self._faultless[0]
        checks = tuple(signal_checks(window, "2.2", log.table.columns[:-1]))
        if plain and all(each.status == "pass" or each.id == "simulated" for each in checks):
            self._faultless.append(checks)
        return checks

    def events(self, levels_db: Floats) -> list[Event]:
        found = find_events(self.times_s, levels_db, self.log.step_s)
        return [event for event in found if self.first_s <= event.time_s < self.last_s]


def _derived(chunk: LevelHistory) -> dict[str, str]:
    """Section 2.2 asks for A-weighted bands. A reader takes that weighting off and the method puts it back."""
    return {name: how for name, how in chunk.derived.items() if not how.startswith(FROM_WEIGHTED_BAND.format("A"))}


def stretches(chunks: Iterable[LevelHistory], columns: Sequence[str]) -> Iterator[Stretch]:
    """Of these columns alone, in rows as near to a second as whole records make."""
    chunks = iter(chunks)
    first = next(chunks)
    if first.step_s > _LONGEST_ROW_S:
        raise InputError(
            f"{first.name}: its rows of {first.step_s:g} s are too long to show a sound that rises and falls. "
            f"Give rows of {_LONGEST_ROW_S} s at most; 1 s is best."
        )
    first.rows(slice(1)).values(list(columns))
    keep_freed_memory()
    slim: Iterable[LevelHistory] = (
        replace(chunk, table=chunk.table.reindex(columns=[*columns, "flags"]), laf_trace=None, derived=_derived(chunk))
        for chunk in without_calibrator_tones(chain([first], chunks))
    )
    if (records := math.floor(1 / first.step_s + 1e-6)) > 1:
        slim = resample_stream(slim, round(records * first.step_s, 9))
    held: list[LevelHistory] = []
    start: pd.Timestamp = first.start - _MARGIN
    for chunk in slim:
        held.append(chunk)
        while chunk.end >= start + _CORE + _MARGIN:
            log = join(held)
            if len(part := log.between(start - _MARGIN, start + _CORE + _MARGIN)):
                yield Stretch(part, start.timestamp(), (start + _CORE).timestamp())
            held = [log.between(start + _CORE - _MARGIN, log.end + _CORE)]
            start = max(start + _CORE, held[0].start - _MARGIN)
    yield Stretch(join(held), start.timestamp(), math.inf)
