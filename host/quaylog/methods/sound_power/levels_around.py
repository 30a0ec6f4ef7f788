"""What was heard round a pass, apart from the pass: the evidence of its residual noise."""

from dataclasses import dataclass

import numpy as np

from quaylog.acoustics.decibels import Floats, to_level
from quaylog.acoustics.events import LONGEST_PEAK_S, QUIET_REACH_S, Mask, quiet_rows, running_median
from quaylog.methods.sound_power.formulas import summed
from quaylog.methods.sound_power.known_passes import KnownPass

# A vessel this many times its distance along the waterway is 10 dB down.
_OWN_WIDTHS = 3
# Beyond the hull, a flank runs from where a monopole is 7 dB down to where it is 16 dB down.
_FLANK_WIDTHS = (2, 6)
_SHORTEST_QUIET_S, _SHORTEST_FLANK_S = 20, 5
_MOMENTS = 25


@dataclass(frozen=True, eq=False, slots=True)
class MeanSound:
    """The mean A-weighted energy in each octave over some rows, and moments that are spread over those rows."""

    times_s: Floats
    octaves: Floats

    @property
    def energy(self) -> float:
        return float(self.octaves.sum())


@dataclass(frozen=True, eq=False, slots=True)
class LevelsAround:
    quiet: MeanSound | None
    flanks: tuple[MeanSound, ...]
    """Just before the vessel came and just after it went, as far as those times were logged."""
    block_times_s: Floats
    block_energies: Floats
    """Over stretches as long as the window, to show how the residual noise comes and goes."""


def levels_around(
    known_pass: KnownPass, middle_s: float, times_s: Floats, octaves: Floats, heard: Mask, step_s: float
) -> LevelsAround:
    """`octaves` are energies by row, without gaps or foreign peaks. `heard` are the rows that were really logged."""

    def mean(rows: Mask, shortest_s: float) -> MeanSound | None:
        own_s = times_s[rows]
        if len(own_s) * step_s < shortest_s:
            return None
        moments = ((np.arange(_MOMENTS) + 0.5) * len(own_s) / _MOMENTS).astype(int)
        return MeanSound(own_s[moments], rows @ octaves / len(own_s))

    totals, after_s = summed(octaves), times_s - middle_s
    near_s, far_s = (known_pass.hull_s + widths * known_pass.half_width_s for widths in _FLANK_WIDTHS)
    far_s = max(far_s, near_s + _SHORTEST_QUIET_S)
    beside = heard & (abs(after_s) >= near_s) & (abs(after_s) <= far_s)
    flanks = (mean(beside & (side * after_s > 0), _SHORTEST_FLANK_S) for side in (-1, 1))
    free = heard & (abs(after_s) > _OWN_WIDTHS * known_pass.half_width_s)
    quiet = None
    if free.sum() * step_s >= _SHORTEST_QUIET_S:
        lowest = free.copy()
        lowest[free] = quiet_rows(running_median(to_level(totals), 2 * LONGEST_PEAK_S, step_s)[free])
        quiet = mean(lowest, 0)
    rows = max(round(known_pass.window_s / step_s), 1)
    usable = heard & (abs(after_s) >= near_s) & (abs(after_s) <= max(QUIET_REACH_S, far_s))
    blocks = np.stack([times_s, totals, usable])[:, : len(totals) // rows * rows].reshape(3, -1, rows).mean(axis=2)
    return LevelsAround(quiet, tuple(filter(None, flanks)), *blocks[:2, blocks[2] == 1])
