"""Samples into the rows that the logger would have written."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.acoustics.averaging import Intervals
from quaylog.acoustics.band_bank import BandBank
from quaylog.acoustics.bands import LOGGER_BANDS
from quaylog.acoustics.broadband import QUANTITIES, ROW_MS, BroadbandMeter
from quaylog.acoustics.decibels import Floats, to_level
from quaylog.acoustics.filter_design import THREE_SECTION_LIMIT
from quaylog.acoustics.filtering import Samples
from quaylog.history import Flag, Instrument, LevelHistory
from quaylog.history.columns import PER_BAND, SILENCE_DB
from quaylog.history.levels import RELATIVE_ORIGIN
from quaylog.readers.audio.dropouts import DropoutFinder
from quaylog.threads import in_lanes

ClipTest = Callable[[Samples, NDArray[np.int64]], NDArray[np.bool_]]

_SETTLING_ROWS = 5
# A table costs as much to make and to use as the filtering of several seconds, whatever its length.
_BLOCKS_A_CHUNK = 4
# No recording holds such a sample, and its square could overflow.
LARGEST_SAMPLE = 1e12


class AudioMeter:
    """Feed it blocks of any length. It gives the rows that each completes, timed from the first sample."""

    def __init__(self, rate_hz: int, full_scale_db: float, clipped: ClipTest) -> None:
        self._full_scale_db, self._clipped = full_scale_db, clipped
        self._dropouts = DropoutFinder(rate_hz)
        self._broadband = BroadbandMeter(rate_hz)
        # The bands that run at the full rate are half of the work, and have a thread to themselves.
        lower = [band for band in LOGGER_BANDS if band.exact_hz <= THREE_SECTION_LIMIT * rate_hz / 2]
        self._banks = [BandBank(rate_hz, bands, ROW_MS / 1000) for bands in (lower, LOGGER_BANDS[len(lower) :])]
        bands = [band for bank in self._banks for band in bank.bands]
        self._columns = [*QUANTITIES, *(band.column(quantity) for quantity in PER_BAND for band in bands)]
        self._intervals = Intervals(Fraction(rate_hz), Fraction(ROW_MS, 1000))
        self._waiting: Samples = np.empty(0)
        self._rows_done = 0

    def feed(self, samples: Samples) -> LevelHistory | None:
        return next(iter([*self.measured([samples])]), None)

    def measured(self, blocks: Iterable[Samples]) -> Iterator[LevelHistory]:
        """The same for a stream, whose next blocks are filtered while the caller uses the last."""
        screened: deque[tuple[NDArray[np.uint16], NDArray[np.int64]]] = deque()

        def steps() -> Iterator[tuple[int, Callable[[], Any]]]:
            for samples, flags, numbers in filter(None, map(self._whole_rows, blocks)):
                screened.append((flags, numbers))
                works = (*(bank.time_weighted for bank in self._banks), self._broadband.feed)
                yield from enumerate(partial(work, samples) for work in works)

        with closing(in_lanes(steps())) as results:
            by_block = (self._rows(*each, *screened.popleft()) for each in zip(results, results, results, strict=True))
            while batch := list(islice(by_block, _BLOCKS_A_CHUNK)):
                yield self._history(*map(np.concatenate, zip(*batch, strict=True)))

    def _whole_rows(self, samples: Samples) -> tuple[Samples, NDArray[np.uint16], NDArray[np.int64]] | None:
        """The samples of the rows that are now complete, with their flags and numbers."""
        if self._waiting.size:
            samples = np.concatenate([self._waiting, samples])
        count = self._intervals.whole_in(len(samples))
        edges = self._intervals.edges(count)
        samples, self._waiting = samples[: edges[-1]], samples[edges[-1] :].copy()
        if not count:
            return None
        numbers = self._rows_done + np.arange(count)
        self._rows_done += count
        self._intervals.advance(count)
        samples, flags = self._screen(samples, edges[:-1])
        flags[numbers < _SETTLING_ROWS] |= np.uint16(Flag.SETTLING)
        return samples, flags, numbers

    def _screen(self, samples: Samples, starts: NDArray[np.int64]) -> tuple[Samples, NDArray[np.uint16]]:
        """Samples that are safe to filter, and the flags of each row."""
        lowest, highest = np.minimum.reduceat(samples, starts), np.maximum.reduceat(samples, starts)
        broken = ~(np.maximum(highest, -lowest) < LARGEST_SAMPLE)
        if broken.any():
            sound = np.flatnonzero(np.abs(samples) < LARGEST_SAMPLE)
            # Bridging the hole makes less of a click in the next row than zeros would.
            samples = (
                np.interp(np.arange(len(samples)), sound, samples[sound]) if sound.size else np.zeros(len(samples))
            )
        clipped = self._clipped(samples, starts)
        dead = (lowest == highest) | (self._dropouts.rows_with_dropouts(samples, starts) & ~clipped)
        flags = (
            broken * Flag.NO_VALUE.value | (~broken & dead) * Flag.DEAD_MICROPHONE.value | clipped * Flag.OVERLOAD.value
        )
        return samples, flags.astype(np.uint16)

    def _rows(
        self,
        lower: Floats,
        upper: Floats,
        weighted: tuple[dict[str, Floats], Floats],
        flags: NDArray[np.uint16],
        numbers: NDArray[np.int64],
    ) -> tuple[NDArray[Any], ...]:
        """The arguments of `_history`, for one block."""
        broadband, fast = weighted
        levels = self._levels(
            np.vstack([*(broadband[name] for name in QUANTITIES), *np.concatenate([lower, upper], axis=1)]).T
        )
        return levels, self._levels(fast), flags, numbers

    def _history(
        self, levels: Samples, trace: Samples, flags: NDArray[np.uint16], numbers: NDArray[np.int64]
    ) -> LevelHistory:
        holes = (flags & Flag.NO_VALUE.value) != 0
        levels[holes] = trace[holes] = np.nan
        index = pd.DatetimeIndex(RELATIVE_ORIGIN + pd.to_timedelta(numbers * ROW_MS, unit="ms"), name="time")
        table = pd.DataFrame(levels, index=index.as_unit("ns"), columns=self._columns)
        instrument = Instrument(full_scale_db=self._full_scale_db)
        return LevelHistory(
            table.assign(flags=flags), ROW_MS / 1000, "relative", instrument=instrument, laf_trace=trace
        )

    def _levels(self, squares: Floats) -> NDArray[np.float32]:
        return np.asarray(np.maximum(to_level(squares) + self._full_scale_db, SILENCE_DB), dtype=np.float32)
