"""Cutting the points and the runs' data windows from the logs."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import combinations
from typing import Any, Literal

import numpy as np
import pandas as pd

from quaylog.methods.korean_register.arn.levels import BANDS, Observation
from quaylog.methods.korean_register.arn.survey import ArnRun, ArnSurvey, Point
from quaylog.methods.korean_register.background import Adjusted, Background, band_ranges
from quaylog.methods.korean_register.runs import Track, half_window_m
from quaylog.survey.logs import Logs
from quaylog.survey.measurement import Measurement
from quaylog.units import KNOT_M_S
from quaylog_firmware.ui.marks import DISCARD

CpaFrom = Literal["survey", "mark", "levels"]


@dataclass(frozen=True, eq=False)
class RunObservation(Observation):
    track: Track
    cpa_from: CpaFrom

    @property
    def half_power_s(self) -> float:
        return self.track.distance_m / (self.track.speed_kn * KNOT_M_S)

    def to_dict(self) -> dict[str, Any]:
        cpa_time = self.measurement.log.stamp(self.track.cpa_time)
        return {**super().to_dict(), "cpa_time": cpa_time, "cpa_from": self.cpa_from, "speed_kn": self.track.speed_kn}


@dataclass(frozen=True, eq=False)
class RunReading(Observation):
    """A run whose data window was read as one measurement."""

    given: ArnRun

    def to_dict(self) -> dict[str, Any]:
        noted = self.given.cpa_time
        timing = {"cpa_time": noted and self.measurement.log.stamp(noted), "cpa_from": noted and "survey"}
        return {**super().to_dict(), **timing, "speed_kn": self.given.speed_kn}


def observe_point(survey: ArnSurvey, logs: Logs, backgrounds: Sequence[Measurement], place: int) -> Observation:
    return _observe(logs, survey.points[place], logs.measure_one("point", survey.points, place), backgrounds)


def observe_run(survey: ArnSurvey, logs: Logs, backgrounds: Sequence[Measurement], place: int) -> Observation:
    given, where = survey.runs[place], f"run {place + 1}"
    if reading := logs.reading("run", survey.runs, place):
        seen = _observe(logs, given, reading, backgrounds)
        return RunReading(given, reading, seen.background, seen.adjusted)
    cpa_time, cpa_from = _closest(survey, logs, place)
    if cpa_from != "levels":
        cpa_time += timedelta(seconds=survey.noted_ahead_m / (given.speed_kn * KNOT_M_S))
    track = Track(cpa_time, given.distance_m, given.speed_kn)
    window = logs.cut(where, logs.of(given, where), *track.window(survey.window_deg), given.name, remark=given.remark)
    seen = _observe(logs, given, window, backgrounds)
    return RunObservation(given, window, seen.background, seen.adjusted, track, cpa_from)


def refuse_overlap(logs: Logs, observations: Sequence[Observation]) -> None:
    """One period entered twice would count as two. Separate meters may measure at once."""
    for one, other in combinations((each.measurement for each in observations), 2):
        if one.log is other.log and min(one.end, other.end) - max(one.start, other.start) > one.log.step:
            logs.refuse(other.label.lower(), f"overlaps {one.label.lower()} in the same log. Check its times.")


def _loudest_time(search: Measurement, span_s: float) -> datetime:
    """The middle of the loudest `span_s`. Decibels are averaged, not energy, so that a horn hardly moves it."""
    rows = max(1, round(span_s / search.log.step_s))
    levels_db = pd.Series(search.bridged("LAeq")).rolling(rows, center=True, min_periods=1).mean()
    time: datetime = search.whole.table.index[int(np.argmax(levels_db.fillna(-np.inf)))] + search.log.step / 2
    return time


def _closest(survey: ArnSurvey, logs: Logs, place: int) -> tuple[datetime, CpaFrom]:
    given = survey.runs[place]
    if given.cpa_time:
        return given.cpa_time, "survey"
    run = logs.measure_one("run", survey.runs, place)
    moments = (mark for mark in run.log.marks if mark.kind == "run" and not mark.edge and mark.text != DISCARD)
    abeam = [mark.time for mark in moments if run.start < mark.time < run.end]
    if len(abeam) > 1:
        logs.refuse(f"run {place + 1}", f"has {len(abeam)} marks of its closest point. Give its cpa_time.")
    if abeam:
        return abeam[0], "mark"
    return _loudest_time(run, 2 * half_window_m(given.distance_m) / (given.speed_kn * KNOT_M_S)), "levels"


def _observe(
    logs: Logs, given: Point | ArnRun, measurement: Measurement, backgrounds: Sequence[Measurement]
) -> Observation:
    background = Background.beside(backgrounds, measurement)
    adjusted = Adjusted(measurement.spectrum(BANDS), background.spectrum(BANDS))
    if np.isnan(adjusted.margin_db).any():
        for period in (measurement, *background.periods):
            _refuse_empty_bands(logs, period)
    return Observation(given, measurement, background, adjusted)


def _refuse_empty_bands(logs: Logs, measurement: Measurement) -> None:
    """A sum that lacks a band would read low."""
    if (empty := np.isnan(measurement.spectrum(BANDS))).any():
        cause = f"the log has no level at {band_ranges(BANDS, empty)}. Every band from 31.5 to 8000 Hz is needed."
        logs.refuse(measurement.label.lower(), cause)
