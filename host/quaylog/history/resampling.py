"""A history at a longer step."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.errors import InputError
from quaylog.history.levels import LevelHistory
from quaylog.history.metadata import Flag

_PARTLY_SAMPLED = (
    "Some rows with band maxima were combined with rows that have none. "
    "For those, the level at the end of the row is used, so a short sound may be underestimated."
)


def resample(history: LevelHistory, step_s: float, origin: pd.Timestamp | None = None) -> LevelHistory:
    """Rows of `step_s`, counted from `origin` or else the first row.

    Equivalent levels are energy means, maxima are maxima, and time-weighted levels are the last value. A row that
    was only partly measured is flagged as a gap, and keeps the time that its levels stand for.
    """
    factor = round(step_s / history.step_s)
    if factor < 1 or abs(factor * history.step_s - step_s) > 1e-6:
        raise InputError(
            f"{history.name}: its rows of {history.step_s:g} s do not add up to rows of {step_s:g} s. "
            "Use steps that are whole multiples of each other."
        )
    if factor == 1 or not len(history):
        return replace(history, step_s=step_s)
    origin = history.start if origin is None else origin
    slots = slots_of(history, step_s, origin)
    starts = np.flatnonzero(np.diff(slots, prepend=slots[0] - 1))
    counts = np.diff(starts, append=len(slots))
    names, lengths_s = [name for name in history.table if name != "flags"], history.lengths_s
    columns = {name: _reduce(name, history.values(name), lengths_s, starts) for name in names}
    if _add_end_levels(history, columns, starts):
        history = history.noted(_PARTLY_SAMPLED)
    flags = np.bitwise_or.reduceat(history.table["flags"].to_numpy(), starts)
    flags[counts < factor] |= np.uint16(Flag.GAP)
    times = pd.to_datetime(origin.value + slots[starts] * round(step_s * 1e9), unit="ns", utc=True)
    index = times.tz_convert(history.table.index.tz).rename("time")
    table = pd.DataFrame(columns, index=index, dtype=np.float32).assign(flags=flags)
    heard = history.table[names].notna().to_numpy().any(axis=1)
    heard_s, all_s = (np.add.reduceat(each, starts).round(6) for each in (lengths_s * heard, lengths_s))
    measured_s = np.where(heard_s > 0, heard_s, all_s)
    partial = np.abs(measured_s - step_s) > 1e-5
    part_rows_s = dict(zip(index.asi8[partial].tolist(), measured_s[partial].tolist(), strict=True))
    trace = _trace(history, counts, factor)
    return replace(history, table=table, step_s=step_s, laf_trace=trace, part_rows_s=part_rows_s)


def slots_of(history: LevelHistory, step_s: float, origin: pd.Timestamp) -> Any:
    """The new row in which the middle of each old row lies."""
    return (history.table.index.asi8 - origin.value + round(history.step_s * 5e8)) // round(step_s * 1e9)


def _reduce(name: str, levels: Floats, lengths_s: Floats, starts: NDArray[np.intp]) -> Any:
    quantity = name.partition("_")[0]
    if quantity.endswith("eq"):
        known = ~np.isnan(levels)
        with np.errstate(invalid="ignore"):
            energy = np.add.reduceat(np.where(known, to_energy(levels) * lengths_s, 0), starts)
            return to_level(energy / np.add.reduceat(known * lengths_s, starts))
    if quantity.endswith(("max", "peak")):
        return np.fmax.reduceat(levels, starts)
    return levels[np.append(starts[1:], len(levels)) - 1]


def _add_end_levels(history: LevelHistory, columns: dict[str, Any], starts: NDArray[np.intp]) -> bool:
    """Where only some of the old rows have a band's maximum, the others count by their ends. True if any did."""
    is_mixed = False
    for name, maxima in columns.items():
        if "max_" in name and (end := name.replace("max_", "_")) in columns and history.table[name].hasnans:
            ends = np.fmax.reduceat(np.where(np.isnan(history.values(name)), history.values(end), np.nan), starts)
            mixed = ~np.isnan(ends + maxima)
            maxima[mixed] = np.maximum(maxima, ends)[mixed]
            is_mixed |= bool(mixed.any())
    return is_mixed


def _trace(history: LevelHistory, counts: NDArray[np.intp], factor: int) -> NDArray[np.float32] | None:
    if history.laf_trace is None:
        return None
    whole = counts == factor
    trace = np.full((len(counts), factor * history.laf_trace.shape[1]), np.nan, np.float32)
    trace[whole] = history.laf_trace[np.repeat(whole, counts)].reshape(-1, trace.shape[1])
    return trace
