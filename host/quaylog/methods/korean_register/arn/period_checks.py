"""The conditions of sections 2 to 5 that bear on each point and each run."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.methods.korean_register.arn.agreement import agreement_checks
from quaylog.methods.korean_register.arn.blind_spots import LARGEST_VARIATION_DB, blind_spot_checks
from quaylog.methods.korean_register.arn.closest_point import closest_point_checks
from quaylog.methods.korean_register.arn.levels import BANDS, BROADBAND, REFERENCE_M, Observation, Series
from quaylog.methods.korean_register.arn.notation import Mode
from quaylog.methods.korean_register.arn.periods import RunObservation
from quaylog.methods.korean_register.arn.readings import enclosing_checks, run_reading_checks
from quaylog.methods.korean_register.arn.survey import ArnRun, ArnSurvey
from quaylog.methods.korean_register.background import (
    LEAST_MARGIN_DB,
    duration_checks,
)
from quaylog.methods.korean_register.runs import RUNS_PER_SIDE, SIDES, WINDOW_DEG, per_side_check, record_check
from quaylog.survey.calibration import calibration_checks
from quaylog.survey.checks import Check, Condition, beside_limit
from quaylog.survey.logs import Logs
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.survey.reading_backgrounds import background_current_checks
from quaylog.survey.reading_checks import levels_checks
from quaylog.survey.repeats import Repeat, by_passage

SHORTEST_POINT_S = 30
LOWEST_MICROPHONE_M = 4
NEAREST_M, FARTHEST_M = 80, 120
# The guidance gives no tolerance on speed.
SPEED_TOLERANCE_KN = 1
_TOLERATED_SPEED_KN = 2
_FEWEST_WINDOW_ROWS = 5
_LEAST_WINDOW_SHARE = 0.75
_BAND_COLUMNS = [band.column() for band in BANDS]


def point_checks(survey: ArnSurvey, logs: Logs, points: Sequence[Observation]) -> Iterator[Check]:
    yield from _shared_checks(survey, logs, points, "berth")
    distance, duration = Condition("distance", "302.1"), Condition("duration", "301.2")
    for each in points:
        measurement = each.measurement
        met = NEAREST_M <= each.given.distance_m <= FARTHEST_M
        found = (
            "The distance of every point is acceptable"
            if met
            else f"{each.label}: the distance is {each.given.distance_m:g} m"
        )
        yield distance.require(met, f"{found}; {NEAREST_M} to {FARTHEST_M} m is required.")
        measured_s = min(measurement.kept.duration_s, measurement.span_s)
        met = measured_s >= SHORTEST_POINT_S
        found = "Every point is long enough" if met else f"{each.label} lasts {measured_s:g} s"
        yield duration.require(met, f"{found}; at least {SHORTEST_POINT_S} s is required.")
        other_side = [other for other in points if other.given.side != each.given.side]
        yield from enclosing_checks(
            survey,
            f"The {each.given.side} side",
            each,
            (measurement.start, measurement.sure_end),
            _of_same_log(each, other_side),
            "302.3",
        )
        yield from background_current_checks(
            measurement,
            each.background.periods,
            "302.3",
            least_margin_db=LEAST_MARGIN_DB,
            passing=False,
            subtracted=True,
        )
        if without_rounding_noise(each.margin_db) < LEAST_MARGIN_DB:
            shown = beside_limit(each.margin_db, LEAST_MARGIN_DB)
            message = f"{each.label} is {shown} dB(A) above the background; at least 3 dB is required."
            yield Condition("background_margin", "302.3").check("fail", message)


def run_checks(survey: ArnSurvey, logs: Logs, runs: Sequence[Observation]) -> Iterator[Check]:
    yield from _shared_checks(survey, logs, runs, "sailing")
    ends_m = survey.vessel.ends_m
    for each in runs:
        others = _of_same_log(each, [other for other in runs if other is not each])
        assert isinstance(each.given, ArnRun)
        yield _run_distance(each)
        if isinstance(each, RunObservation):
            yield record_check(each.label, each.measurement.log, each.track, ends_m, "303.2")
            yield _window(survey, each)
        elif isinstance(each.measurement, Reading):
            yield from run_reading_checks(survey, each.given, each.measurement)
        yield from enclosing_checks(survey, each.label, each, _sounding(each, ends_m), others, "303.3(1)")
        yield from duration_checks(each.background, "303.3(1)")
        yield _speed(survey, each.label, each.given.speed_kn)
        yield from background_current_checks(
            each.measurement,
            each.background.periods,
            "303.3(1)",
            least_margin_db=LEAST_MARGIN_DB,
            passing=True,
            subtracted=True,
            others=[other.measurement for other in runs],
            negligible_db=LARGEST_VARIATION_DB,
        )
    if logged := [each for each in runs if isinstance(each, RunObservation)]:
        yield from closest_point_checks(survey, logged)
    yield _passages(runs, ends_m)


def _sounding(run: Observation, ends_m: tuple[float, float] | None) -> tuple[datetime, datetime]:
    """The test range; or, of a reading, the time that it surely took."""
    if isinstance(run, RunObservation):
        return run.track.test_range(ends_m)
    return run.measurement.start, run.measurement.sure_end


def _passages(runs: Sequence[Observation], ends_m: tuple[float, float] | None) -> Check:
    """Two meters that hear one passage make one run."""
    moments = {run.label: run.track.cpa_time for run in runs if isinstance(run, RunObservation)}
    heard = {
        side: [
            Repeat(run.label, 0, *_sounding(run, ends_m), moments.get(run.label))
            for run in runs
            if run.given.side == side
        ]
        for side in SIDES
    }
    sides = [side for side in SIDES for _ in by_passage(heard[side])]
    what = "Runs" if len(sides) == len(runs) else "Runs (a passage counts once, even if several meters measured it)"
    return per_side_check(Condition("runs", "303.3(6)"), what, sides, RUNS_PER_SIDE)


def _of_same_log(one: Observation, others: Sequence[Observation]) -> list[Measurement]:
    """Two meters that measure both sides at once rightly have their backgrounds at the same times."""
    serial = one.measurement.log.instrument.serial
    alike = (each.measurement for each in others if each.measurement.log.instrument.serial == serial)
    return [each for each in alike if not each.overlaps(one.measurement)]


def _shared_checks(survey: ArnSurvey, logs: Logs, observations: Sequence[Observation], mode: Mode) -> Iterator[Check]:
    for period in dict.fromkeys(period for each in observations for period in each.background.periods):
        yield from levels_checks(survey, period, "202.1", _BAND_COLUMNS)
        yield from (check for check in calibration_checks(logs, period, "202.3") if check.status == "fail")
    steady_clause = "402.1" if mode == "berth" else None
    for each in observations:
        logged = [column for column in BROADBAND if each.measurement.kept.has(column)]
        read = [column for column in logged if column == "LAFmax" or column not in each.measurement.log.derived]
        yield from levels_checks(survey, each.measurement, "202.1", [*_BAND_COLUMNS, *read], steady_clause)
        for column in (column for column in logged if column not in read):
            how = each.measurement.log.derived[column].rstrip(".")
            message = f"{column} was not measured, but derived ({how}). L_ARN does not depend on it."
            yield Condition("derived", "202.1").check("pass", message)
        yield from calibration_checks(logs, each.measurement, "202.3")
        fast = "LAFmax" in logged
        message = "LAFmax was measured." if fast else "LAFmax cannot be reported, as no Fast level was measured."
        yield Condition("time_weighting", "202.5").require(fast, message, otherwise="warn")
        yield Condition("microphone_height", "301.2").within(
            f"{each.label}: the microphone's height" if each.given.microphone_height_m else "The microphone's height",
            survey.height_m(each.given),
            "m",
            key="conditions.microphone_height_m",
            least=LOWEST_MICROPHONE_M,
        )
    yield from blind_spot_checks(survey, mode, Series(observations))
    yield from agreement_checks(survey, mode, Series(observations))


def _run_distance(run: Observation) -> Check:
    """303.1 allows only more than 100 m. 301.3 corrects for any difference, so the berth's 80 m is tolerated."""
    distance_m = run.given.distance_m
    met = distance_m >= REFERENCE_M
    found = "Every run is far enough from the microphone" if met else f"{run.label}: the distance is {distance_m:g} m"
    message = f"{found}; at least {REFERENCE_M} m is required."
    return Condition("distance", "303.1").require(met, message, "warn" if distance_m >= NEAREST_M else "fail")


def _speed(survey: ArnSurvey, label: str, speed_kn: float) -> Check:
    condition, planned_kn = Condition("speed", "403.1"), survey.planned_speed_kn
    if planned_kn is None:
        return condition.unknown("The planned speed, or the type of ship from which it follows,", "operation.speed_kn")
    wanted = f"the {planned_kn:g} kn " + ("of the plan" if survey.operation.speed_kn else "for this type of ship")
    off_kn = without_rounding_noise(abs(speed_kn - planned_kn))
    if off_kn <= SPEED_TOLERANCE_KN:
        return condition.check("pass", f"Every run is within {SPEED_TOLERANCE_KN} kn of {wanted}.")
    message = f"{label}: the speed of {speed_kn:g} kn differs by {off_kn:g} kn from {wanted}."
    return condition.check("warn" if off_kn <= _TOLERATED_SPEED_KN else "fail", message)


def _window(survey: ArnSurvey, run: RunObservation) -> Check:
    condition, window = Condition("window", "504.3"), run.measurement
    if len(window.whole) < _FEWEST_WINDOW_ROWS:
        found = f"{run.label}: the logging interval of {window.log.step_s:g} s is too long"
        return condition.check("fail", f"{found} for a data window of {window.span_s:.0f} s.")
    if len(window.kept) < _LEAST_WINDOW_SHARE * len(window.whole):
        return condition.check("warn", f"{run.label}: over a quarter of the data window is excluded.")
    message = f"The data window is ±{survey.window_deg:g}° about the closest point"
    if survey.window_deg > WINDOW_DEG:
        return condition.check("warn", f"{message}, which gives a lower level than ±{WINDOW_DEG:g}°.")
    return condition.check("pass", f"{message}.")
