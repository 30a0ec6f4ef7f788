"""The A-, C- and Z-weighted quantities of a level record, from a stream of samples."""

from fractions import Fraction

import numpy as np

from quaylog.acoustics.averaging import FAST, SLOW, Intervals, time_weighting
from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.filter_design import weighting_sections
from quaylog.acoustics.filtering import Filters, Samples, offset_of
from quaylog.acoustics.weightings import FAST_S, SLOW_S
from quaylog_firmware.record import TRACE_MS

ROW_MS = 100
QUANTITIES = ("LAeq", "LCeq", "LZeq", "LASmax", "LAFmax", "LCpeak", "LAS", "LAF")

# Slow and Fast are exact at the end of each millisecond. Fast falls 0.035 dB in that time, the most that a maximum
# between two of them can be missed by.
_TICK_S = Fraction(1, 1000)


class BroadbandMeter:
    """Feed it blocks that hold whole rows of ROW_MS. It gives squared pressures, named as their levels are."""

    def __init__(self, rate_hz: int) -> None:
        self._weightings = Filters([weighting_sections(curve, rate_hz) for curve in ("A", "C", "Z")])
        self._rows = Intervals(Fraction(rate_hz), ROW_MS * _TICK_S)
        self._ticks = Intervals(Fraction(rate_hz), _TICK_S)
        self._slow, self._fast = time_weighting(SLOW_S, _TICK_S), time_weighting(FAST_S, _TICK_S)
        self._offset: Samples | None = None

    def feed(self, samples: Samples) -> tuple[dict[str, Floats], Floats]:
        """A value for each row of each quantity; and Fast every TRACE_MS, as rows by values."""
        if self._offset is None:
            self._offset = offset_of(samples)
        count = self._rows.whole_in(len(samples))
        a_weighted, c_weighted, z_weighted = self._weightings(samples - self._offset)
        squares = {
            name: self._rows.mean_squares(signal, count)
            for name, signal in (("LAeq", a_weighted), ("LCeq", c_weighted), ("LZeq", z_weighted))
        }
        ticks = self._ticks.means(np.square(a_weighted, out=a_weighted), count * ROW_MS)
        slow = self._slow(ticks[SLOW]).reshape(count, ROW_MS)
        fast = self._fast(ticks[FAST]).reshape(count, ROW_MS)
        squares |= {
            "LASmax": slow.max(axis=1),
            "LAFmax": fast.max(axis=1),
            "LCpeak": np.maximum.reduceat(np.square(c_weighted, out=c_weighted), self._rows.edges(count)[:-1]),
            "LAS": slow[:, -1],
            "LAF": fast[:, -1],
        }
        self._rows.advance(count)
        self._ticks.advance(count * ROW_MS)
        return squares, fast[:, TRACE_MS - 1 :: TRACE_MS]
