"""All that was received, from files in any order, given back a few hours at a time.

Positions near the site wait in a temporary file, so memory does not grow with the length of a campaign.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from quaylog.errors import QuaylogError
from quaylog.traffic.ais.position_reports import Received, decoded_reports
from quaylog.traffic.ais.tally import Tally
from quaylog.traffic.ais.vessels import Fleet
from quaylog.traffic.site import Site
from quaylog.units import KNOT_M_S

Fixes = NDArray[Any]

# A position report on the site's map. What is not available is NaN.
FIX = np.dtype(
    [
        ("time_s", "f8"),
        ("mmsi", "i8"),
        ("east_m", "f8"),
        ("north_m", "f8"),
        ("speed_m_s", "f8"),
        ("course_deg", "f8"),
        ("heading_deg", "f8"),
        ("precise", "?"),
        ("class_b", "?"),
    ]
)
NEIGHBOURHOOD_M = 1500.0

_SPEED_NOT_AVAILABLE_KN = 102.15
_WATCH_S = 8 * 3600
# Longer than a pass with the drop-outs that it may bridge, so that the end of a watch changes nothing in it.
_MARGIN_S = 3600
_SILENCE_S = 600
_HELD_REPORTS = 20_000


@contextmanager
def new_spool() -> Iterator[IO[bytes]]:
    try:
        with tempfile.TemporaryFile() as spool:
            yield spool
    except OSError as error:
        raise QuaylogError(
            f"The positions from AIS cannot be kept in a temporary file: {error.strerror or error}. Make room on the "
            "disk for temporary files, or set TMPDIR to a folder on another."
        ) from error


class Reception:
    def __init__(self, site: Site, spool: IO[bytes]) -> None:
        self.site, self.tally, self.fleet = site, Tally(), Fleet()
        self.nearest_m = np.inf
        self._spool = spool
        self._held: list[Received] = []
        self._extents: dict[int, list[tuple[int, int]]] = {}
        self._heard: dict[float, list[float]] = {}

    def hear(self, time_s: float) -> None:
        """The receiver was working at this time."""
        if (span_s := self._heard.get(slot := time_s // _SILENCE_S)) is None:
            self._heard[slot] = [time_s, time_s]
        elif time_s > span_s[1]:
            span_s[1] = time_s
        elif time_s < span_s[0]:
            span_s[0] = time_s

    def add_position(self, payload: str, time_s: float, until_s: float | None) -> None:
        self._held.append((payload, time_s, until_s))
        if len(self._held) >= _HELD_REPORTS:
            self._flush()

    def add_reports(self, reports: NDArray[Any]) -> None:
        """They are of the type `REPORT`."""
        reports = reports[_is_vessel(reports["mmsi"])]
        placed = reports[(abs(reports["latitude"]) <= 90) & (abs(reports["longitude"]) <= 180)]
        self.tally.not_available += len(reports) - len(placed)
        self.tally.positions += len(placed)
        fixes = _on_map(placed, self.site)
        distances_m = np.hypot(fixes["east_m"], fixes["north_m"])
        self.nearest_m = distances_m.min(initial=self.nearest_m)
        near = fixes[distances_m <= self.site.reach_m + NEIGHBOURHOOD_M]
        watches = (near["time_s"] // _WATCH_S).astype(int)
        for watch in np.unique(watches).tolist():
            data = near[watches == watch].tobytes()
            self._extents.setdefault(watch, []).append((self._spool.seek(0, 2), len(data)))
            self._spool.write(data)

    def watches(self) -> Iterator[tuple[float, float, Fixes]]:
        """The start and end of each watch, and the fixes in and round it, by vessel and then by time."""
        self._flush()
        for watch in sorted({each + step for each in self._extents for step in (-1, 0, 1)}):
            start_s, end_s = watch * _WATCH_S, (watch + 1) * _WATCH_S
            fixes = np.concatenate([self._fixes_of(watch + step) for step in (-1, 0, 1)])
            fixes = fixes[(fixes["time_s"] >= start_s - _MARGIN_S) & (fixes["time_s"] < end_s + _MARGIN_S)]
            yield start_s, end_s, fixes[np.lexsort([fixes[key] for key in ("north_m", "east_m", "time_s", "mmsi")])]

    def heard(self) -> tuple[tuple[datetime, datetime], ...]:
        periods: list[list[float]] = []
        for first_s, last_s in sorted(self._heard.values()):
            if periods and first_s - periods[-1][1] <= _SILENCE_S:
                periods[-1][1] = last_s
            else:
                periods.append([first_s, last_s])
        return tuple((datetime.fromtimestamp(start, UTC), datetime.fromtimestamp(end, UTC)) for start, end in periods)

    def _flush(self) -> None:
        held, self._held = self._held, []
        self.add_reports(decoded_reports(held))

    def _fixes_of(self, watch: int) -> Fixes:
        parts = []
        for offset, size in self._extents.get(watch, ()):
            self._spool.seek(offset)
            parts.append(self._spool.read(size))
        return np.frombuffer(b"".join(parts), FIX)


def _is_vessel(mmsi: NDArray[np.int64]) -> NDArray[np.bool_]:
    """ITU-R M.585 gives 111… to aircraft, 97… to distress beacons and 99… to aids to navigation."""
    return np.asarray((mmsi > 0) & (mmsi // 1_000_000 != 111) & ~np.isin(mmsi // 10_000_000, (97, 99)))


def _on_map(reports: NDArray[Any], site: Site) -> Fixes:
    fixes = np.zeros(len(reports), FIX)
    for key in ("time_s", "mmsi", "precise", "class_b"):
        fixes[key] = reports[key]
    fixes["east_m"], fixes["north_m"] = site.offset_m(reports["latitude"], reports["longitude"])
    speeds_kn = reports["speed_kn"]
    fixes["speed_m_s"] = np.where(
        (speeds_kn >= 0) & (speeds_kn < _SPEED_NOT_AVAILABLE_KN), speeds_kn * KNOT_M_S, np.nan
    )
    for key in ("course_deg", "heading_deg"):
        fixes[key] = np.where((reports[key] >= 0) & (reports[key] < 360), reports[key], np.nan)
    return fixes
