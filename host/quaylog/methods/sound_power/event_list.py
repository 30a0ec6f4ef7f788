"""The events of a stream of levels, each with the vessels that were passing then."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np

from quaylog.acoustics.decibels import to_level
from quaylog.acoustics.events import Event
from quaylog.acoustics.weightings import band_weightings_db
from quaylog.history import LevelHistory
from quaylog.history.excerpt import Moment, excerpt
from quaylog.methods.sound_power.campaign import read_known_passes, stream_levels
from quaylog.methods.sound_power.clock_offset import clock_check, clock_offset_s
from quaylog.methods.sound_power.formulas import THIRDS
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.level_stretches import stretches
from quaylog.methods.sound_power.meters import logs_by_meter
from quaylog.methods.sound_power.pass_window import utc_time
from quaylog.methods.sound_power.residual_noise import possible_sources
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.readers.qlog.run import logs_checked_once
from quaylog.survey.log_reader import Progress, part_of_progress


@logs_checked_once()
def survey_events(
    survey: SoundPowerSurvey, start: Moment | None, end: Moment | None, progress: Progress
) -> dict[str, Any]:
    """Those of a survey's logs, with its traffic. `start` and `end` are as `excerpt` takes them."""
    notes: list[str] = []
    known_passes, *_ = read_known_passes(survey, notes, part_of_progress(progress, 0, 2))
    files, *_ = logs_by_meter(survey, lambda own: stream_levels(survey, None, own))
    chunks = excerpt(stream_levels(survey, part_of_progress(progress, 1, 2), files), start, end)
    return list_events(chunks, known_passes, notes, survey.clock_offset_s)


def list_events(
    chunks: Iterable[LevelHistory],
    known_passes: Sequence[KnownPass] | None,
    notes: Sequence[str] = (),
    offset_s: float = 0,
) -> dict[str, Any]:
    """The keys of `events --json`. `known_passes` is None where nothing is known of the traffic."""
    chunks = iter(chunks)
    first = next(chunks)
    columns, weightings_db = ["LAeq"], np.zeros(1)
    for quantity in ("LZS", "LZeq"):
        if set(THIRDS) <= set(first.bands(quantity)):
            columns, weightings_db = [band.column(quantity) for band in THIRDS], band_weightings_db("A", THIRDS)
    events: list[Event] = []
    calibrating_s = 0.0
    for stretch in stretches(chain([first], chunks), columns):
        events += stretch.events(np.maximum(to_level(stretch.energies(columns, weightings_db).sum(axis=1)), -100))
        calibrating_s += stretch.calibrating_s
    log, notes = stretch.log, [*stretch.log.notes, *notes]
    if calibrating_s:
        notes.append(f"The calibrator's tone is left out: {calibrating_s:.0f} s, including its fitting and removal.")
    found_s = clock_offset_s(known_passes or (), events, (first.start.timestamp(), log.end.timestamp()))
    if found_s is not None and (check := clock_check(found_s, offset_s)).status != "pass":
        notes.append(check.message)
    return {
        "events": [_event(event, log, known_passes) for event in events],
        "simulated": log.simulated,
        "notes": notes,
    }


def _event(event: Event, log: LevelHistory, known_passes: Sequence[KnownPass] | None) -> dict[str, Any]:
    def when(time_s: float) -> str | float:
        return round(time_s, 1) if log.clock == "relative" else log.stamp(utc_time(round(time_s)))

    return {
        "time": when(event.time_s),
        "start": when(event.start_s),
        "end": when(event.end_s),
        "duration_s": round(event.end_s - event.start_s, 3),
        "highest_db": event.level_db,
        "LAE": event.exposure_db,
        "LAeq_background": event.background_db,
        "vessels": None
        if known_passes is None
        else [_vessel(known_passes[at]) for at in possible_sources(known_passes, event.time_s)],
    }


def _vessel(known_pass: KnownPass) -> dict[str, Any]:
    stated = {key: getattr(known_pass.stated, key) for key in ("mmsi", "eni", "imo", "name")}
    return stated | {"distance_m": known_pass.distance_m, "speed_km_h": known_pass.speed_km_h}
