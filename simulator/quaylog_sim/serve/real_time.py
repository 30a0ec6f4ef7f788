"""Keeps a simulated logger in step with the computer's clock, and its USB port joined to a socket."""

import time
from collections.abc import Callable
from contextlib import closing
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from quaylog.errors import InputError
from quaylog_firmware.settings import SETTINGS
from quaylog_sim.harbour import Source
from quaylog_sim.runner import SimulatedLogger, flat_settings
from quaylog_sim.serve.board_file import BoardFile
from quaylog_sim.serve.cable import Cable
from quaylog_sim.serve.quay import Quay

_STEP_S = 0.005
_CATCH_UP_STEP_S = 0.05
_MILLISECOND = timedelta(milliseconds=1)
# Further behind than this, this program has been suspended: the logger is told that it stalled, and logs a gap.
_MOST_LAG_S = 30.0
# From here on, the device commands find the logger's clock wrong.
_NOTICED_LAG_S = 2.0


def serve(
    folder: Path,
    port: int,
    sound: Source,
    full_scale_db: float | None,
    ready: Callable[[str], None],
    should_stop: Callable[[], bool],
    watch: Callable[[SimulatedLogger, str], bool] = lambda simulation, url: True,
    falls_behind: Callable[[], None] = lambda: None,
) -> None:
    """`full_scale_db` is that of a recording, and None for a simulated sound. `ready` is told the pyserial URL.

    `watch` is called between steps, and ends the run by returning False. `falls_behind` is called once, if the
    computer cannot keep up.
    """
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: is a file. Give --card a folder, which is made if it is missing.")
    kept = BoardFile.read(folder)
    settings = _settings(kept, full_scale_db)
    kept.recorded = full_scale_db is not None
    with closing(Cable(port)) as cable, _boot(folder, sound, kept, settings) as simulation:
        kept.write(folder)
        ready(cable.url)
        _pace(simulation, cable, kept, folder, lambda: should_stop() or not watch(simulation, cable.url), falls_behind)


def _settings(kept: BoardFile, full_scale_db: float | None) -> dict[str, Any]:
    """A recording needs the flat front end, and the harbour gets the microphone back after one."""
    if full_scale_db is not None:
        return flat_settings(full_scale_db)
    return {"front_end": SETTINGS["front_end"].default, "full_scale_db": None} if kept.recorded else {}


def _boot(folder: Path, sound: Source, kept: BoardFile, settings: dict[str, Any]) -> SimulatedLogger:
    simulation = SimulatedLogger(
        sound, folder, start=None, settings=settings, recorded=kept.recorded, unique_id=bytes.fromhex(kept.serial)
    )
    if isinstance(sound, Quay):
        sound.logger = simulation.logger
    return simulation


def _pace(
    simulation: SimulatedLogger,
    cable: Cable,
    kept: BoardFile,
    folder: Path,
    should_stop: Callable[[], bool],
    falls_behind: Callable[[], None],
) -> None:
    has_kept_up = True
    began, began_s = datetime.now(UTC), time.monotonic() - simulation.time_s
    origin = began - timedelta(seconds=simulation.time_s)
    simulation.set_clock(began + kept.clock_ahead_ms * _MILLISECOND)
    while simulation.running and not should_stop():
        lag_s = time.monotonic() - began_s - simulation.time_s
        if has_kept_up and lag_s > _NOTICED_LAG_S:
            has_kept_up = False
            falls_behind()
        if lag_s > _MOST_LAG_S:
            simulation.board.clock.charge("stall", round(lag_s * 1e6))
        cable.carry(simulation.board.usb, max(-lag_s, 0.0))
        if lag_s > -_STEP_S:
            simulation.run(min(max(lag_s, _STEP_S), _CATCH_UP_STEP_S))
        ahead_ms = (simulation.now() - origin - timedelta(seconds=simulation.time_s)) // _MILLISECOND
        if abs(ahead_ms - kept.clock_ahead_ms) > 2:
            kept.clock_ahead_ms = ahead_ms
            kept.write(folder)
