"""The length of a table's rows, and their order in time."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from quaylog.errors import InputError
from quaylog.history.joining import CLOSEST_ROWS
from quaylog.readers.tables import Timed
from quaylog.readers.tables.time_cells import DAY_NS, Integers

# So many equal gaps in a row, each of at least so many steps, are no lost rows but a longer step.
_OTHER_STEPS = ((3, 5), (20, 2))


@dataclass(frozen=True)
class Spacing:
    """`order` sorts the rows, and is None if they are in order. `part_rows` are too short to be kept."""

    step_ns: int
    order: NDArray[np.intp] | None
    part_rows: tuple[int, ...]


def spacing_of(timed: Timed, column: int, stated_s: float | None, stamps: str) -> Spacing:
    times_ns = timed.times.asi8
    steps_ns, order = np.diff(times_ns), None
    if (steps_ns <= 0).any():
        order = np.argsort(times_ns, kind="stable")
        steps_ns = np.diff(times_ns[order])
    if not (stated_s or steps_ns.any()):
        raise InputError(
            f"{timed.sheet.place}: has rows at one time only, so the length of a row is unknown. "
            "Give two or more, or a column duration_s."
        )
    step_ns = round(stated_s * 1e9) if stated_s else _usual_step_ns(steps_ns[steps_ns > 0])
    crowded = steps_ns < CLOSEST_ROWS * step_ns
    part_rows = []
    # A meter that is started or stopped by hand cuts one row short.
    if len(steps_ns) > 2 and crowded.sum() == 1 and crowded[edge := 0 if stamps == "start" else -1] and steps_ns[edge]:
        crowded[edge] = False
        part_rows.append(edge % len(times_ns) if order is None else int(order[edge]))
    if (crowded := crowded & (steps_ns > 0)).any():
        row = int(crowded.argmax()) + 1
        cause = f"breaks the step of {step_ns / 1e9:g} s. Give each step a file of its own, or add a column duration_s."
        timed.refuse(row if order is None else int(order[row]), column, cause)
    if order is not None:
        _refuse_wrapped_clock(timed, column, step_ns)
    if not stated_s and (later := _longer_step(steps_ns, step_ns)) is not None:
        cause = (
            f"begins rows that are {steps_ns[later] / 1e9:g} s apart, where others are {step_ns / 1e9:g} s. "
            "Give each step a file of its own; or if all rows are as long, add a column duration_s."
        )
        timed.refuse(later if order is None else int(order[later]), column, cause)
    return Spacing(step_ns, order, tuple(part_rows))


def _refuse_wrapped_clock(timed: Timed, column: int, step_ns: int) -> None:
    """Rows that would follow each other but for half a day, or a whole one, must not be sorted."""
    wall_ns = timed.times.tz_localize(None).asi8
    steps_ns, hours = np.diff(wall_ns), wall_ns[1:] % DAY_NS // (DAY_NS // 24)
    if (steps_ns > 0).sum() <= (steps_ns < 0).sum() or step_ns > DAY_NS // 24:
        return
    for back_ns, hour, cause in (
        (DAY_NS, 0, "follows the row above, but has the date of the day before. Correct the dates, or sort the rows."),
        (DAY_NS // 2, 1, "follows the row above on a 12-hour clock. Add AM and PM, or write the hours up to 24."),
    ):
        if (wrapped := (np.abs(steps_ns + back_ns - step_ns) < step_ns / 2) & (hours == hour)).any():
            timed.refuse(int(wrapped.argmax()) + 1, column, cause)


def _longer_step(steps_ns: Integers, step_ns: int) -> int | None:
    """The place at which a meter was set to a longer step."""
    gaps = np.flatnonzero(steps_ns > 1.5 * step_ns)
    carries_on = (np.diff(gaps) == 1) & (np.abs(np.diff(steps_ns[gaps])) < step_ns / 2)
    firsts = np.flatnonzero(np.append(True, ~carries_on))[: len(gaps)]
    counts, factors = np.diff(firsts, append=len(gaps)), np.round(steps_ns[gaps[firsts]] / step_ns)
    found = np.any([(counts >= count) & (factors >= factor) for count, factor in _OTHER_STEPS], axis=0)
    return int(gaps[firsts[found.argmax()]]) if found.any() else None


def _usual_step_ns(steps_ns: NDArray[np.int64]) -> int:
    """Gaps are left out, and stamps that were rounded (60 and 70 ms for 1/16 s) are averaged."""
    typical = np.quantile(steps_ns, 0.25, method="lower" if len(steps_ns) < 3 else "higher")
    usual = steps_ns[np.abs(steps_ns - typical) <= (1 - CLOSEST_ROWS) * typical]
    median, mean = float(np.median(usual)), float(usual.mean())
    if abs(mean - median) < 1e-3 * median and not np.ptp(usual):
        return round(median)
    uncertainty = float(np.ptp(usual)) / len(usual) + 1e-3 * mean
    likely = (1e9 * round(mean / 1e9), 1e9 / max(round(1e9 / mean), 1), median)
    return round(next((each for each in likely if abs(each - mean) <= uncertainty), float(f"{mean:.3g}")))
