"""One pass-by: its period, the passage of the hull round it, and its corrected levels."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property, partial

from quaylog.acoustics.decibels import exposure_level
from quaylog.history import LevelHistory
from quaylog.methods.iso2922.corrections import (
    ACCEPTANCE_MARGIN_DB,
    Background,
    Corrected,
    corrected_level,
    distance_correction_db,
    least_margin_db,
)
from quaylog.methods.iso2922.observation import Observation, observe
from quaylog.methods.iso2922.pass_window import choose_period, search_period
from quaylog.methods.iso2922.sound_character import band_levels
from quaylog.methods.iso2922.survey import Iso2922Survey, Pass
from quaylog.survey.hull_passage import Hull, HullPassage
from quaylog.survey.logs import Logs
from quaylog.survey.lost_periods import LostPeriodError, LostPeriods
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.survey.repeats import Repeat
from quaylog.units import KNOT_M_S


@dataclass(frozen=True, eq=False)
class MeasuredPass:
    """A pass that may be one reading."""

    given: Pass
    observation: Observation

    @property
    def label(self) -> str:
        return self.observation.label

    @property
    def measurement(self) -> Measurement:
        return self.observation.measurement

    def result_db(self, quantity: str) -> float:
        return self.observation.result_db(quantity)

    def repeat(self, quantity: str) -> Repeat:
        period, cpa_time = self.measurement, self.given.cpa_time
        # One that has only the time of its closest point lies round that.
        reach = timedelta(seconds=period.span_s / 2 if cpa_time and period.start == period.end else 0)
        moment = cpa_time and cpa_time.astimezone(period.log.start.tzinfo)
        edges = period.start - reach, period.end + reach
        return Repeat(self.label, self.result_db(quantity), *edges, moment, self.given.distance_m)


@dataclass(frozen=True, eq=False)
class PassBy(MeasuredPass):
    """A pass with its time history."""

    passage: HullPassage

    @cached_property
    def maximum_time(self) -> datetime:
        return _maximum_time(self.measurement)

    def repeat(self, quantity: str) -> Repeat:
        period = self.measurement
        level_db = self.result_db(quantity)
        return Repeat(self.label, level_db, period.start, period.end, self.maximum_time, self.given.distance_m)


def logged_passes(passes: Sequence[MeasuredPass]) -> list[PassBy]:
    return [each for each in passes if isinstance(each, PassBy)]


def has_found_period(given: Pass) -> bool:
    return given.cpa_time is not None and not given.start and not given.mark


def observe_passes(
    survey: Iso2922Survey, logs: Logs, backgrounds: Sequence[Measurement], lost_periods: LostPeriods
) -> list[MeasuredPass]:
    stated: dict[int, Measurement] = {}
    for place, given in enumerate(survey.passes):
        if reading := logs.reading("pass", survey.passes, place):
            stated[place] = reading
        elif not has_found_period(given):
            with suppress(LostPeriodError):
                stated[place] = logs.measure_one("pass", survey.passes, place)
    passes = lost_periods.cut_the_rest(partial(_observe_pass, survey, logs, backgrounds, stated), len(survey.passes))
    _refuse_overlap(logs, logged_passes(passes))
    return passes


def _observe_pass(
    survey: Iso2922Survey, logs: Logs, backgrounds: Sequence[Measurement], stated: dict[int, Measurement], place: int
) -> MeasuredPass:
    given, where = survey.passes[place], f"pass {place + 1}"
    if isinstance(reading := stated.get(place), Reading):
        return MeasuredPass(given, _observe(survey, logs, given, reading, backgrounds))
    log = logs.of(given, where)
    if given.cpa_time and has_found_period(given):
        logs.cut(where, log, given.cpa_time - log.step, given.cpa_time + log.step, excluding=False)
        measurement, noted = None, given.cpa_time
    else:
        measurement = stated.get(place) or logs.measure_one("pass", survey.passes, place)
        noted = _maximum_time(measurement)
    others = [each for other, each in enumerate(survey.passes) if other != place and each.logs == given.logs]
    search = search_period(
        Measurement(where, noted, noted, log, logs.exclusions),
        [each.cpa_time for each in others if each.cpa_time and has_found_period(each)],
        [*backgrounds, *(each for other, each in stated.items() if other != place and _bounds(each, log))],
    )
    hull = Hull(given.distance_m, survey.vessel.length_m, given.speed_kn and given.speed_kn * KNOT_M_S)
    passage = HullPassage(search, noted, hull, Background.beside(backgrounds, search).leq(), measurement)
    if measurement is None:
        period = choose_period(passage, partial(_shortfall_db, survey, given, backgrounds))
        measurement = logs.cut(where, log, period.start, period.end, given.name, remark=given.remark)
    return PassBy(given, _observe(survey, logs, given, measurement, backgrounds), passage)


def _bounds(period: Measurement, log: LevelHistory) -> bool:
    """Whether a pass that is sought in this log must keep out of the period."""
    return period.log is log or (
        isinstance(period, Reading) and period.logged is not None and period.start < period.end
    )


def _observe(
    survey: Iso2922Survey, logs: Logs, given: Pass, measurement: Measurement, backgrounds: Sequence[Measurement]
) -> Observation:
    background = Background.beside(backgrounds, measurement)
    maximum = corrected_level(
        survey,
        "LASmax",
        measurement.maximum("LASmax"),
        background.slow_maximum(),
        distance_correction_db(given.distance_m),
    )
    levels = (maximum, _exposure(survey, given, measurement, background))
    return observe(survey, logs, given, measurement, background, levels)


def _exposure(survey: Iso2922Survey, given: Pass, measurement: Measurement, background: Background) -> Corrected:
    background_db = background.leq()
    # Formula (1), over the duration of the pass itself.
    exposure_db = None if background_db is None else exposure_level(background_db, measurement.whole.duration_s)
    distance_db = distance_correction_db(given.distance_m, survey.corrections.exposure_k)
    return corrected_level(survey, "LAE", measurement.exposure(), exposure_db, distance_db)


def _shortfall_db(survey: Iso2922Survey, given: Pass, backgrounds: Sequence[Measurement], period: Measurement) -> float:
    """By how much a period misses the margins of 6.4 that depend on its length."""
    background = Background.beside(backgrounds, period)
    margin_db = _exposure(survey, given, period, background).margin_db
    shortfalls_db = [0.0] if margin_db is None else [0.0, least_margin_db(survey) - margin_db]
    bands = band_levels(survey, period, background) if survey.spectrum else None
    if bands and bands.margins_db is not None:
        shortfalls_db += (ACCEPTANCE_MARGIN_DB - bands.margins_db).tolist()
    return max(shortfalls_db)


def _refuse_overlap(logs: Logs, passes: Sequence[PassBy]) -> None:
    """One passage entered twice would pass for two that agree."""
    for place, each in enumerate(passes):
        for other in passes[:place]:
            together = abs(each.maximum_time - other.maximum_time) < timedelta(seconds=1)
            if together and other.measurement.log is each.measurement.log:
                logs.refuse(
                    each.label.lower(), f"has the same maximum as {other.label.lower()}. Check the times of both."
                )


def _maximum_time(measurement: Measurement) -> datetime:
    time: datetime = measurement.whole.table.index[measurement.loudest_row("LASmax") or 0]
    return time
