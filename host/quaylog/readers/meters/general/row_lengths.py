"""The lengths that a table's rows state for themselves."""

import re
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats
from quaylog.errors import InputError
from quaylog.history import Flag, LevelHistory
from quaylog.history.joining import CLOSEST_ROWS
from quaylog.readers.meters.heading_meanings import SECONDS_IN
from quaylog.readers.options import how_to_map
from quaylog.readers.tables import Rows, Timed

_LONGEST_ROW_S = 40 * 86_400
_CLOCK = re.compile(r"(?:(\d{1,3})d ?)?(\d{1,4}):(\d\d?):(\d\d?(?:\.\d+)?)")


def stated_lengths_s(timed: Timed, ends: Timed | None, duration_column: int | None) -> Floats | None:
    """The length that each row gives itself, by its end or its duration."""
    if ends is not None and len(ends.times) == len(timed.times):
        lengths_s: Floats = (ends.times.asi8 - timed.times.asi8) / 1e9
        # An end with no date of its own may be past midnight.
        return np.where(lengths_s < 0, lengths_s + 86_400, lengths_s)
    if duration_column is None:
        return None
    return np.concatenate([_durations_s(rows, duration_column) for rows, _ in timed.blocks()])


def step_of_lengths(timed: Timed, lengths_s: Floats, is_exported: bool) -> tuple[float, dict[int, float]]:
    """The step, and the length of each row that differs from it, by its time. A row may be cut short, but not long."""
    step_s = float(np.fmax.reduce(lengths_s) if is_exported else np.sort(lengths_s)[len(lengths_s) // 2])
    if len(lengths_s) > 1 and lengths_s[-1] == 0:
        # A meter that writes whole seconds was stopped within the first second of its last row.
        lengths_s = np.append(lengths_s[:-1], min(step_s, 1) / 2)
    odd = ~((lengths_s > 0) & (lengths_s <= (2 - CLOSEST_ROWS) * step_s))
    if odd.any() or not 1e-4 < step_s < _LONGEST_ROW_S:
        raise InputError(
            f"{timed.sheet.place}: its rows are not all of one length: that of {timed.times[odd.argmax()]:%F %T} lasts "
            f"{lengths_s[odd.argmax()]:g} s. "
            "A time history is needed here, and a list of measurements cannot replace it. "
            "If it is a time history, give each length a file of its own."
        )
    # A meter's own lengths are rounded: 60 and 70 ms for 1/16 s, or 59 and 61 s for a minute.
    differing = np.abs(lengths_s - step_s) > (0 if is_exported else 0.011 + 0.02 * step_s)
    return step_s, dict(zip(timed.times.asi8[differing].tolist(), lengths_s[differing].tolist(), strict=True))


def with_part_rows(chunk: LevelHistory, part_rows_s: dict[int, float]) -> LevelHistory:
    chunk = replace(chunk, part_rows_s=part_rows_s).rows(slice(None))
    flags = chunk.table["flags"].to_numpy()
    short = (chunk.lengths_s < CLOSEST_ROWS * chunk.step_s) & (flags == 0)
    return replace(chunk, table=chunk.table.assign(flags=np.where(short, np.uint16(Flag.GAP), flags)))


def _durations_s(rows: Rows, column: int) -> NDArray[np.float64]:
    texts, places = rows.distinct(column)
    clocks = [_CLOCK.fullmatch(text.replace(",", ".").strip("()")) for text in texts]
    if any(clocks) and all(clock or not text for clock, text in zip(clocks, texts, strict=True)):
        return np.array([_clock_s(clock) if clock else np.nan for clock in clocks])[places]
    heading = rows.headings[column]
    if not (heading.unit or heading.key.endswith("s") or re.search(r"\d ?[a-z]", texts[0])):
        # A workbook holds 0:01:22 as a part of a day.
        if rows.grid.name and not ((days := rows.numbers(column)) >= 1).any():
            return (days * 86_400).round(3)
        advice = how_to_map({"duration_s": ""})
        rows.refuse(
            column,
            places == 0,
            f"is a duration with no unit. Change its heading to duration_s. Or should it be ignored? {advice}",
        )
    return rows.numbers(column, SECONDS_IN)


def _clock_s(clock: re.Match[str]) -> float:
    return (int(clock[1] or 0) * 24 + int(clock[2])) * 3600 + int(clock[3]) * 60 + float(clock[4])
