"""Placing the times of a file that may or may not say its zone."""

import re
from contextlib import suppress
from datetime import UTC, timedelta, timezone, tzinfo
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.errors import Doubt, InputError
from quaylog.history.levels import Clock
from quaylog.readers.options import how_to_give

STANDARD_OFFSETS_H = {"CET": 1, "MEZ": 1, "EET": 2, "EST": -5, "MST": -7, "PST": -8, "AEST": 10, "NZST": 12}
"""Of countries that also have summer time."""
NAMED_OFFSETS_H = STANDARD_OFFSETS_H | {
    "CEST": 2, "MESZ": 2, "EEST": 3, "EDT": -4, "MDT": -6, "PDT": -7, "AEDT": 11, "NZDT": 13,
    "KST": 9, "JST": 9, "SGT": 8, "HKT": 8,
}  # fmt: skip
"""Without names that have several meanings, such as BST, CST and IST."""

_HOUR_NS = 3600 * 10**9


def parse_zone(name: str) -> tzinfo:
    """A zone of the IANA database, or a fixed offset: "Europe/Oslo", "+02:00", "UTC-8"."""
    if offset := re.fullmatch(r"(?:UTC)?([+-])(0?\d|1[0-4])(?::?([0-5]\d))?", name.strip(), re.IGNORECASE):
        return timezone(int(f"{offset[1]}1") * timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0)))
    try:
        return UTC if name.upper() in ("UTC", "Z") else ZoneInfo(name)
    except (KeyError, ValueError, OSError) as error:
        raise InputError(f"{name!a}: is not a time zone. Give one like Europe/Oslo, UTC or +02:00.") from error


def offset_min(text: str) -> int:
    """Of "Z", "+02:00", "UTC+5.5" or "CEST". Raises ValueError for anything else."""
    text = re.sub(r"[\s()]", "", text.upper()).replace("GMT", "UTC").replace("−", "-")
    if text in NAMED_OFFSETS_H:
        return 60 * NAMED_OFFSETS_H[text]
    text = re.sub(r"(?<=\d)[A-Z]{3,4}$", "", text)
    for decimals, minutes in ((r"\.0*$", ""), (r"\.(?:50?|30)$", ":30"), (r"\.[47]5$", ":45")):
        text = re.sub(decimals, minutes, text)
    with suppress(InputError):
        if re.fullmatch(r"Z|UTC|(UTC)?[+-][\d:]+", text) and (offset := parse_zone(text).utcoffset(None)) is not None:
            return round(offset.total_seconds() / 60)
    raise ValueError(text)


def time_index(
    times: pd.DatetimeIndex, zone: tzinfo | None, where: object, path: Path | None = None
) -> tuple[pd.DatetimeIndex, Clock]:
    """The index of a history, and its clock. `zone` is that of times without an offset, and the one to show."""
    times = times.as_unit("ns").rename("time")
    if times.tz is not None:
        return times.tz_convert(zone or times.tz), "zoned"
    if zone is None:
        return times.tz_localize(UTC), "local"
    placed = times.tz_localize(zone, ambiguous="NaT", nonexistent="NaT")
    if placed.hasnans:
        placed = _through_repeated_hours(times, np.flatnonzero(placed.isna()), zone)
    if placed.hasnans:
        time = times[placed.isna()][0]
        clock = time.to_pydatetime(warn=False)
        offsets = [clock.replace(tzinfo=zone, fold=fold).isoformat()[-6:] for fold in (0, 1)]
        question = f"Which offset from UTC did the clock have at {time}?"
        raise InputError(
            f"{where}: {time} is skipped or repeated in {zone}, where the clocks change then, "
            f"and the rows do not show which offset the clock kept. {how_to_give('timezone', *offsets)}",
            [Doubt(path, "timezone", question, {offset: f"UTC{offset}" for offset in offsets})] if path else [],
        )
    return placed, "zoned"


def _through_repeated_hours(times: pd.DatetimeIndex, doubtful: NDArray[np.intp], zone: tzinfo) -> pd.DatetimeIndex:
    """The hour that is repeated when summer time ends, told by where the rows step back. NaT where they do not."""
    wall_ns = times.asi8
    direction = -1 if (np.diff(wall_ns) < 0).sum() > (np.diff(wall_ns) > 0).sum() else 1
    summer, known = np.zeros(len(times), np.bool_), np.ones(len(times), np.bool_)
    for run in np.split(doubtful, np.flatnonzero(np.diff(doubtful) > 1) + 1):
        run = run[::direction]
        steps_ns = np.diff(wall_ns[run])
        back = np.flatnonzero(steps_ns <= 0 if len(run) == 2 else steps_ns < 0)
        before, after = (0 <= row < len(times) for row in (run[0] - direction, run[-1] + direction))
        if len(back) == 1:
            summer[run[: back[0] + 1]] = True
        elif not len(back) and before != after:
            # Rows that end in the hour ran into its first round; rows that begin in it ran out of its second.
            inner, outer = (run[0], run[0] - direction) if before else (run[-1], run[-1] + direction)
            summer[run], known[run] = before, abs(wall_ns[inner] - wall_ns[outer]) <= _HOUR_NS
        else:
            known[run] = False
    return times.tz_localize(zone, ambiguous=summer, nonexistent="NaT").where(known)
