"""Even times for rows whose stamps come early or late, as a phone's do."""

from dataclasses import replace

import numpy as np
import pandas as pd

from quaylog.readers.tables import Timed
from quaylog.readers.tables.time_cells import Integers

_SECOND_NS = 10**9
_STEADY_NS = 5_000_000
_LATEST_STEPS = 1.5
_SHORTEST_STEP_SHARE = 0.9


def with_even_times(timed: Timed) -> tuple[Timed, float | None]:
    """The rows one step apart, and that step. A stamp that is over one and a half steps late begins a new run.

    Times that jitter does not explain come back as they are, with no step.
    """
    times_ns = timed.times.asi8
    if len(times_ns) < 2:
        return timed, 1.0
    direction = -1 if times_ns[-1] < times_ns[0] else 1
    times_ns = times_ns[::direction]
    steps_ns = np.diff(times_ns)
    nominal_ns = _nominal_step_ns(steps_ns)
    step_ns = _without_overrun(times_ns, nominal_ns)
    if steps_ns.min() < -nominal_ns or step_ns < _SHORTEST_STEP_SHARE * nominal_ns:
        return timed, None
    even_ns = np.arange(len(times_ns)) * step_ns
    starts_ns = (times_ns - even_ns).tolist()
    for row in range(1, len(starts_ns)):
        if starts_ns[row] - starts_ns[row - 1] <= _LATEST_STEPS * step_ns:
            starts_ns[row] = starts_ns[row - 1]
    even_ns += starts_ns
    notes = timed.notes
    if (moved_s := np.abs(even_ns - times_ns).max() / 1e9) >= 0.1:
        name = timed.sheet.path.name
        notes += (
            f"{name}: its time stamps are irregular by up to {moved_s:.1f} s. The rows are taken as evenly spaced.",
        )
    times = pd.to_datetime(even_ns[::direction], utc=True).tz_convert(timed.times.tz).rename("time")
    return replace(timed, times=times, notes=notes), step_ns / 1e9


def _nominal_step_ns(steps_ns: Integers) -> int:
    """Whole seconds, unless the stamps are steady at another step."""
    low, median, high = np.quantile(steps_ns, (0.1, 0.5, 0.9), method="nearest")
    if len(steps_ns) > 2 and high - low < _STEADY_NS < median:
        return int(round(median, -6))
    return max(round(median / _SECOND_NS), 1) * _SECOND_NS


def _without_overrun(times_ns: Integers, step_ns: int) -> int:
    """A phone whose sound runs fast against its clock makes more rows than seconds. Each is then a little shorter."""
    lags_ns = times_ns - times_ns[0] - np.arange(len(times_ns)) * step_ns
    overruns_ns = np.maximum.accumulate(lags_ns) - lags_ns
    if overruns_ns[worst := int(overruns_ns.argmax())] <= 2 * step_ns:
        return step_ns
    return step_ns - int(overruns_ns[worst]) // (worst - int(lags_ns[:worst].argmax()))
