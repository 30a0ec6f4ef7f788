"""Writing a simulated campaign to a folder, a day at a time."""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path

import numpy as np

from quaylog.errors import InputError
from quaylog_sim.traffic import river
from quaylog_sim.traffic.climate import DAY_S
from quaylog_sim.traffic.logger import CHECK_S, Logger
from quaylog_sim.traffic.receiver import moored_lines, voyage_lines
from quaylog_sim.traffic.schedule import draw_voyages
from quaylog_sim.traffic.ships import Voyage
from quaylog_sim.traffic.surroundings import Surroundings
from quaylog_sim.traffic.truth import TruePass, true_pass

START = datetime(2026, 5, 4, 8, tzinfo=UTC)

_HOUR_S = 3600
_VISIT_EVERY_S = 7 * DAY_S
_SHORTEST_S = 600
_SHIPS_PER_DAY = 1000 / 30
_SURVEY = f"""\
# A campaign by a river. The vessels, the weather and the sound are simulated.
# The calibrator checks and the wind at the microphone are in the logs.
method = "sound-power"
logs = ["logs"]
ais = ["ais"]
weather = ["weather.csv"]
timezone = "Europe/Amsterdam"

[instrument]
calibrator = "Simulated, 94 dB at 1 kHz"
windscreen = true

[conditions]
microphone_height_m = {river.MICROPHONE_HEIGHT_M}

[site]
name = "Simulated river"
latitude = {river.LATITUDE}
longitude = {river.LONGITUDE}
downstream_deg = {river.DOWNSTREAM_DEG}
current_km_h = {river.CURRENT_KM_H}
"""


@dataclass(frozen=True)
class Campaign:
    survey: Path
    passes: tuple[TruePass, ...]
    """In time order."""


def write_campaign(
    folder: Path,
    days: float,
    *,
    seed: int = 1,
    start: datetime = START,
    ships_per_day: float = _SHIPS_PER_DAY,
    clock_offset_s: float = 0.0,
    progress: Callable[[float], None] | None = None,
) -> Campaign:
    """Write logs/, ais/, weather.csv and survey.toml. The logger's clock is ahead by `clock_offset_s`."""
    start_s = round(start.timestamp())
    end_s = start_s + round(days * DAY_S)
    if end_s - start_s < _SHORTEST_S:
        raise InputError(f"A campaign of {days:g} days is too short. Give at least 0.01.")
    _make_folders(folder)
    voyages, surroundings, logger_rng = draw_river(start_s, end_s, seed, ships_per_day)
    checks_s = [*range(start_s, end_s - 2 * CHECK_S, _VISIT_EVERY_S), end_s - CHECK_S]
    logger = Logger(folder / "logs", start_s + clock_offset_s, [each - start_s for each in checks_s], logger_rng)
    try:
        for first_s, last_s in _parts(start_s, end_s, DAY_S):
            if first_s > start_s:
                logger.next_file()
            _write_ais(folder / "ais", voyages, surroundings, first_s, last_s)
            for hour in _parts(first_s, last_s, _HOUR_S):
                _log(logger, voyages, surroundings, *hour)
                if progress:
                    progress((hour[1] - start_s) / (end_s - start_s))
    finally:
        logger.close()
    surroundings.climate.write_table(folder / "weather.csv", start_s, end_s)
    (folder / "survey.toml").write_text(_SURVEY, encoding="utf-8")
    passes = (true_pass(each, _about(voyages, *each.span_s), surroundings, checks_s) for each in voyages)
    return Campaign(folder / "survey.toml", tuple(passes))


def draw_river(
    start_s: int, end_s: int, seed: int, ships_per_day: float = _SHIPS_PER_DAY
) -> tuple[list[Voyage], Surroundings, np.random.Generator]:
    """All that makes a sound, and the generator that is left for the logger."""
    traffic_rng, surroundings_rng, logger_rng = np.random.default_rng(seed).spawn(3)
    voyages = draw_voyages(traffic_rng, start_s, end_s, ships_per_day)
    return voyages, Surroundings.drawn(surroundings_rng, start_s, end_s), logger_rng


def _make_folders(folder: Path) -> None:
    if there := [name for name in ("logs", "ais", "weather.csv", "survey.toml") if (folder / name).exists()]:
        raise InputError(f"{folder}: already holds {there[0]}. Give a new folder.")
    for name in ("logs", "ais"):
        (folder / name).mkdir(parents=True)


def _parts(start_s: int, end_s: int, step_s: int) -> list[tuple[int, int]]:
    return list(pairwise([start_s, *range(start_s - start_s % step_s + step_s, end_s, step_s), end_s]))


def _about(voyages: list[Voyage], start_s: float, end_s: float) -> list[Voyage]:
    """Those under way in this time. None takes more than an hour to come or to go."""
    first, stop = (bisect_left(voyages, s, key=lambda each: each.time_s) for s in (start_s - _HOUR_S, end_s + _HOUR_S))
    return [each for each in voyages[first:stop] if each.span_s[0] < end_s and each.span_s[1] > start_s]


def _write_ais(folder: Path, voyages: list[Voyage], surroundings: Surroundings, start_s: int, end_s: int) -> None:
    lines = [line for voyage in _about(voyages, start_s, end_s) for line in voyage_lines(voyage)]
    lines += moored_lines(surroundings, start_s, end_s)
    lines.sort(key=lambda line: line[0])
    if text := "".join(f"{line}\n" for time_s, line in lines if start_s <= time_s < end_s):
        (folder / f"{datetime.fromtimestamp(start_s, UTC):%Y%m%d}.nmea").write_text(text, encoding="ascii")


def _log(logger: Logger, voyages: list[Voyage], surroundings: Surroundings, start_s: int, end_s: int) -> None:
    times_s = np.arange(start_s + 0.5, end_s, dtype=np.float64)
    temperature_c = float(surroundings.climate.temperature_c(times_s.mean(keepdims=True))[0])
    energies = surroundings.residual(times_s, temperature_c) + surroundings.gulls(times_s) + surroundings.bangs(times_s)
    for voyage in _about(voyages, start_s, end_s):
        under_way = slice(*np.searchsorted(times_s, voyage.span_s))
        energies[under_way] += voyage.sound(times_s[under_way], temperature_c)
    logger.add(energies, surroundings.climate.wind_m_s(times_s))
