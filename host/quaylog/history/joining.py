"""Several histories of one microphone as one."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.errors import InputError
from quaylog.history.columns import in_order
from quaylog.history.levels import LevelHistory
from quaylog.history.metadata import Instrument
from quaylog.history.resampling import resample

CLOSEST_ROWS = 0.75
"""Rows that start less than this part of a step apart measure the same time."""

SAME_LEVEL_DB = 0.051
"""One copy of a row may have been rounded to 0.1 dB."""

_SAME_TIME_NS = 1_000_000
_ONE_TAKE = "If they are the parts of one recording, give --one-take (in a survey: one_take = true)."
_CLOCKS = {"zoned": "times with a zone", "local": "times without a zone", "relative": "no start time"}


def join(parts: Sequence[LevelHistory]) -> LevelHistory:
    """Put histories together in time order, at the longest of their steps.

    A row that several hold counts once, with the columns and flags of all. They must agree on its levels.
    """
    if len(parts) == 1:
        return parts[0]
    check_joinable(parts)
    step_s = max(part.step_s for part in parts if len(part) or not any(map(len, parts)))
    filled = [at_longer_step(part, step_s) for part in _runs([part for part in parts if len(part)], step_s)] or [
        parts[0]
    ]
    table, trace = _rows(filled)
    return replace(
        filled[0],
        table=table,
        laf_trace=trace,
        instrument=_common_instrument([part.instrument for part in parts]),
        simulated=any(part.simulated for part in parts),
        marks=_by_time(part.marks for part in parts),
        calibrations=_by_time(part.calibrations for part in parts),
        refused_checks=_by_time(part.refused_checks for part in parts),
        faults=_distinct(part.faults for part in parts),
        derived={name: how for part in parts for name, how in part.derived.items()},
        notes=_distinct(part.notes for part in (*parts, *filled)),
        sources=_distinct(part.sources for part in parts),
        part_rows_s={start: length_s for part in filled for start, length_s in part.part_rows_s.items()},
    )


def check_joinable(parts: Sequence[LevelHistory]) -> None:
    first = next(filter(len, parts), parts[0])
    named = next((part for part in parts if part.instrument.serial), first)
    for part in parts:
        if len(part) and part.clock != first.clock:
            raise InputError(
                f"{first.name} has {_CLOCKS[first.clock]}, but {part.name} has {_CLOCKS[part.clock]}. "
                + _remedy(first, part)
            )
        if part.reference_upa != first.reference_upa:
            raise InputError(f"{first.name} and {part.name}: one is in air and one in water. Read them separately.")
        if part.instrument.serial not in (None, "", named.instrument.serial):
            raise InputError(
                f"{named.name} and {part.name}: are from two instruments, {named.instrument.serial!a} and "
                f"{part.instrument.serial!a}. Read the files of each instrument separately."
            )


def _remedy(*parts: LevelHistory) -> str:
    undated = next((part for part in parts if part.clock == "relative"), None)
    if undated is None:
        return (
            'Give --timezone Europe/Amsterdam, or the zone that applies (in a survey: timezone = "Europe/Amsterdam").'
        )
    if undated.instrument.is_logger:
        return f"The logger's clock was not set for {undated.name}: move it to another folder, and read it alone."
    return (
        "Read them separately, or give the recording's start time with --audio-start (in a survey: audio_start, "
        "beside its path)."
    )


def at_longer_step(part: LevelHistory, step_s: float, origin: pd.Timestamp | None = None) -> LevelHistory:
    """A part at the step of those that it is joined to, with a note if that is not its own."""
    if part.step_s == step_s:
        return part
    note = f"Rows of {part.step_s:g} s were combined into rows of {step_s:g} s, the longest step among the inputs."
    return replace(resample(part, step_s, origin), notes=(*part.notes, note))


def _runs(parts: list[LevelHistory], step_s: float) -> list[LevelHistory]:
    """Parts of a shorter step are joined first, so that no new row is split between two of them."""
    shorter = [part for part in parts if part.step_s != step_s]
    return [part for part in parts if part.step_s == step_s] + ([join(shorter)] if shorter else [])


def _rows(parts: list[LevelHistory]) -> tuple[pd.DataFrame, NDArray[np.float32] | None]:
    table = pd.concat([part.table.tz_convert(parts[0].table.index.tz) for part in parts])
    if any(not part.table.columns.equals(table.columns) for part in parts):
        table = table[in_order(table.columns)]
    trace = _stacked_traces(parts)
    if (np.diff(table.index.asi8) >= CLOSEST_ROWS * 1e9 * parts[0].step_s).all():
        return table, trace
    order = np.argsort(table.index.asi8, kind="stable")
    owners = np.repeat(np.arange(len(parts)), [len(part) for part in parts])[order]
    table, starts = _without_repeats(table.iloc[order], parts, owners)
    return table, None if trace is None else np.fmax.reduceat(trace[order], starts)


def _without_repeats(
    table: pd.DataFrame, parts: list[LevelHistory], owners: NDArray[np.intp]
) -> tuple[pd.DataFrame, NDArray[np.intp]]:
    """The rows of a sorted table with each time once, and where each time first stood."""
    steps_ns = np.diff(table.index.asi8)
    repeats = steps_ns < _SAME_TIME_NS
    starts = np.flatnonzero(np.append(True, ~repeats))
    levels = table.drop(columns="flags")
    values = levels.to_numpy()
    highest = np.fmax.reduceat(values, starts)
    differing = (highest - np.fmin.reduceat(values, starts) > SAME_LEVEL_DB).any(axis=1)
    staggered = np.flatnonzero(~repeats & (steps_ns < CLOSEST_ROWS * 1e9 * parts[0].step_s))
    if (conflicts := np.append(starts[differing], staggered)).size:
        row = conflicts.min()
        raise _conflict(parts[owners[row]], parts[owners[row + 1]], table.index[row + 1])
    kept = np.where(np.isnan(values[starts]), highest, values[starts])
    flags = np.bitwise_or.reduceat(table["flags"].to_numpy(), starts)
    return pd.DataFrame(kept, index=table.index[starts], columns=levels.columns).assign(flags=flags), starts


def _conflict(one: LevelHistory, other: LevelHistory, time: pd.Timestamp) -> InputError:
    if one.clock == "relative":
        return InputError(
            f"{one.name} and {other.name}: have no start times, so their order is unknown. "
            f"{_ONE_TAKE} Otherwise read them separately, or export each with its own --audio-start and read "
            "the tables."
        )
    return InputError(
        f"{one.name} and {other.name}: both cover {one.stamp(time)}, but with different rows. "
        "Read the files of two microphones separately, give each recording its own start time, or leave one file out."
        + f" {_ONE_TAKE}"
        * (one.laf_trace is not None and not one.instrument.is_logger)
    )


def _stacked_traces(parts: list[LevelHistory]) -> NDArray[np.float32] | None:
    """NaN stands in for a part that has no trace."""
    widths = {part.laf_trace.shape[1] for part in parts if part.laf_trace is not None}
    if len(widths) != 1:
        return None
    width = widths.pop()
    return np.concatenate(
        [
            np.full((len(part), width), np.nan, np.float32) if part.laf_trace is None else part.laf_trace
            for part in parts
        ]
    )


def _common_instrument(instruments: list[Instrument]) -> Instrument:
    """What is known of some parts and denied by none."""
    facts: dict[str, Any] = {}
    described = [asdict(instrument) for instrument in dict.fromkeys(instruments)]
    for name in described[0]:
        stated = {each[name] for each in described} - {None}
        facts[name] = stated.pop() if len(stated) == 1 else None
    facts["is_logger"] = any(instrument.is_logger for instrument in instruments)
    return Instrument(**facts)


def _by_time(groups: Iterable[tuple[Any, ...]]) -> tuple[Any, ...]:
    return tuple(sorted(_distinct(groups), key=lambda event: event.time))


def _distinct(groups: Iterable[tuple[Any, ...]]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(chain.from_iterable(groups)))
