"""From weather files to one `Weather`."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quaylog.readers.options import ReadOptions, how_to_map
from quaylog.readers.qlog.blocks import wind
from quaylog.readers.qlog.run import Log, Run
from quaylog.remembering import remembered
from quaylog.threads import in_parallel
from quaylog.traffic.files import Files, Named, find_files
from quaylog.traffic.weather import dwd
from quaylog.traffic.weather.recognition import weather_file
from quaylog.traffic.weather.series import Records, Source, Weather

_FORMATS = (
    "Weather is read from Quaylog logs, the files of KNMI, DWD, NDBC, Meteostat and Open-Meteo, and tables with a time "
    "and any of wind_m_s, wind_direction_deg, precipitation_mm_h and temperature_c. For other headings: "
    + how_to_map({"time": "When", "wind_m_s": "WS"})
    + " Give wind_unit there too, unless the heading names the unit."
)
_WIND_STEP_S = 10


@remembered
def read_weather(paths: Named, options: ReadOptions | None = None) -> Weather:
    """Read logs, tables and services' files, or folders of them. No files, or logs without wind, know nothing."""
    files = find_files(paths, options or ReadOptions())
    notes: list[str] = []
    read = dict(_logged_wind(files, notes))
    for path, own in files.others.items():
        if path.name.startswith(dwd.METADATA_PREFIX) and path not in files.named:
            continue
        if found := weather_file(path, own):
            read[path] = found.read(own, notes)
        else:
            notes.append(files.pass_over(path, _FORMATS))
    return Weather.of((each for records in read.values() for each in records), read, notes)


def _logged_wind(files: Files, notes: list[str]) -> Iterator[tuple[Path, list[Records]]]:
    runs = files.runs()
    for log, found in zip(runs, in_parallel(lambda log: _wind_of(log, runs[log]), runs), strict=True):
        files.report_done(log)
        if isinstance(found, str):
            notes.append(f"{log.contents.path.name}: its wind is left out, as {found}")
        elif found:
            yield log.contents.path, [found]


def _wind_of(log: Log, run: Run) -> Records | str | None:
    """Or why it cannot be used."""
    if not (chunks := list(wind(log.contents))):
        return None
    times_ms, counts = (np.concatenate(parts) for parts in zip(*chunks, strict=True))
    settings = log.header.get("settings")
    settings = settings if isinstance(settings, dict) else {}
    factor, offset_m_s = settings.get("wind_m_s_per_hz"), settings.get("wind_offset_m_s") or 0
    if not (isinstance(factor, int | float) and isinstance(offset_m_s, int | float)):
        return "the log does not give the anemometer's factor."
    if not run.dated:
        return "the logger's clock was not set."
    if not counts["pulses"].any():
        return "the anemometer never turned. Check its cable."
    return _wind_records(run.correct(times_ms) / 1000, counts, factor, offset_m_s)


def _wind_records(ends_s: NDArray[Any], counts: NDArray[Any], factor: float, offset_m_s: float) -> Records:
    """In steps of ten seconds, so that a year of them is small."""
    pulses, durations_s = counts["pulses"].astype(float), np.maximum(counts["duration_ms"], 1) / 1000
    runs_m = factor * pulses + offset_m_s * durations_s * (pulses > 0)
    firsts = np.flatnonzero(np.diff((ends_s - durations_s / 2) // _WIND_STEP_S, prepend=-1))
    speeds_m_s = np.add.reduceat(runs_m, firsts) / np.add.reduceat(durations_s, firsts)
    return Records(
        "wind_m_s", Source.LOGGER, (ends_s - durations_s)[firsts], np.maximum.reduceat(ends_s, firsts), speeds_m_s
    )
