"""The conditions that the runs and their sound show: 303, 304, 501 and 502."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from quaylog.acoustics.decibels import to_energy, to_level, without_rounding_noise
from quaylog.acoustics.propagation.seawater import thermal_noise_db
from quaylog.methods.korean_register.background import (
    band_ranges,
    before_and_after_checks,
    duration_checks,
)
from quaylog.methods.korean_register.runs import RUNS_PER_SIDE, per_side_check, record_check
from quaylog.methods.korean_register.urn.agreement import ALIKE_HZ, agreement_checks
from quaylog.methods.korean_register.urn.background_checks import background_level_checks
from quaylog.methods.korean_register.urn.criteria import CURVES, highest_required_hz
from quaylog.methods.korean_register.urn.geometry import Passage
from quaylog.methods.korean_register.urn.levels import ModeLevels, Reception, RunLevels, depths_m
from quaylog.methods.korean_register.urn.survey import NOMINAL_DISTANCE_M, UrnSurvey
from quaylog.methods.korean_register.urn.trial import Trial
from quaylog.methods.korean_register.urn.uncertainty import LARGEST_DISTANCE_ERROR_M, LARGEST_SENSITIVITY_ERROR_DB
from quaylog.survey.checks import Check, Condition, Status
from quaylog.survey.measurement import Measurement
from quaylog.survey.signal_checks import signal_checks

SHORTEST_STATION_S = 30
_NEAREST_M = 100
_FARTHEST_SHARE = 1.25
_LONGEST_TRACK_GAP_S = 30
_FARTHEST_OFF_COURSE_M = 20
_LARGEST_SPEED_CHANGE_KN = 1
# The result is low by as much. At 11 kn and 200 m, this is a clock that is half a minute out.
_LOUDER_ELSEWHERE_DB = 1.5
# Under this, a louder stretch is the flutter of the sound.
_FLUTTER_DB = 0.5


def mode_checks(survey: UrnSurvey, trial: Trial, levels: ModeLevels, windows: Sequence[Measurement]) -> Iterator[Check]:
    """`windows` has one for each run of any mode."""
    name = f"{levels.mode.capitalize()} mode"
    sides = [run.passage.side for run in levels.runs]
    yield per_side_check(Condition("runs", "304.12, 304.13"), f"Runs in {levels.mode} mode", sides, RUNS_PER_SIDE)
    yield _bandwidth(name, levels)
    yield from background_level_checks(survey, levels)
    yield from agreement_checks(survey, levels)
    yield _noise_floor(levels)
    if levels.quantity == "L_RN":
        yield from _radiated_level(name, survey, levels)
    elif survey.setting(levels.mode).curve:
        yield _own_curve(name, levels)
    yield from _closest_points(survey, levels)
    for run in levels.runs:
        passage = run.passage
        yield _distance(survey, passage)
        yield from trial.model.checks(
            passage.label, levels.source_depth_m, depths_m(survey, passage.line), passage.ranges_m
        )
        yield from _track(survey, passage)
        first = run.receptions[0]
        others = [each for each in windows if each.end <= first.window.start or each.start >= first.window.end]
        span = passage.test_range(survey.vessel.ends_m)
        yield from before_and_after_checks(passage.label, first.background, span, others, "304.4")
        for each in run.receptions:
            yield from _reception(survey, passage, each, levels)


def background_checks(backgrounds: Sequence[Measurement], place: int, levels: ModeLevels) -> Iterator[Check]:
    for each in backgrounds:
        yield from _signal(replace(each, label=f"{each.label}, hydrophone {place + 1}"), levels)


def _signal(period: Measurement, levels: ModeLevels) -> Iterator[Check]:
    return signal_checks(period, "202.1, 203.1", [band.column() for band in levels.bands], sensor="hydrophone")


def _reception(survey: UrnSurvey, passage: Passage, each: Reception, levels: ModeLevels) -> Iterator[Check]:
    window, log = each.window, each.window.log
    yield from _signal(window, levels)
    yield from duration_checks(each.background, "304.4")
    parts = Condition("window", "501.3")
    yield parts.check("pass", "The levels were logged at least once in each tenth of every data window.")
    if log.step_s > without_rounding_noise(passage.part_s):
        found = f"the logging interval of {log.step_s:g} s is longer than a tenth of the data window"
        yield parts.check("fail", f"{passage.label}: {found}, which is {passage.part_s:.1f} s.")
    if window.excluded.mean() > 0.25:
        yield parts.check("warn", f"{passage.label}: more than a quarter of the data window is excluded.")
    if passage.course:
        yield record_check(passage.label, log, passage.course, survey.vessel.ends_m, "304.9")
    else:
        found = f"{passage.label} lasted {window.span_s:g} s; at least {SHORTEST_STATION_S} s on station is advised."
        yield Condition("duration", "404").require(window.span_s >= SHORTEST_STATION_S, found, otherwise="warn")


def _bandwidth(name: str, levels: ModeLevels) -> Check:
    """The guidance's own range is a condition of the trial. A curve that goes further needs more only for a pass."""
    condition, highest_hz = Condition("bandwidth", "303.2, 303.4"), highest_required_hz(levels.mode)
    required = np.array([band.nominal_hz <= highest_hz for band in levels.bands])
    lacking = levels.uncovered & (required | ~np.isnan(levels.limit_db))
    if not lacking.any():
        covered = band_ranges(levels.bands, ~levels.uncovered)
        return condition.check("pass", f"{name}: the measurement covers the bands of {covered}.")
    found = f"{name}: no level was obtained at {band_ranges(levels.bands, lacking)}."
    if (lacking & required).any():
        check = condition.check("fail", f"{found} Every band from 10 to {highest_hz} Hz is required.")
    else:
        check = condition.withhold_pass(f"{found} The limit applies there too, so no pass can be given.")
    return check.advise(
        "Check the sample rate (50 kHz needs 128 kHz, and 100 kHz needs 250 kHz), and the frequency ranges of the "
        "hydrophones, their sensitivity curves and any measured losses."
    )


def _noise_floor(levels: ModeLevels) -> Check:
    """An error of calibration that all hydrophones share shows only against the sea itself."""
    floor_db = np.array([thermal_noise_db(band) for band in levels.bands])
    below_db = np.nan_to_num([floor_db - each.adjusted.background_db for each in levels.receptions]).max(axis=0)
    condition, worst = Condition("noise_floor", "202.1, 202.3"), int(below_db.argmax())
    if below_db[worst] <= LARGEST_SENSITIVITY_ERROR_DB:
        return condition.check("pass", "No background level is below the thermal noise of water.")
    return condition.check(
        "warn",
        f"At {levels.bands[worst].label} Hz, a background level is {below_db[worst]:.0f} dB below the thermal noise of "
        "water. That is not possible, so the measured levels are too low.",
    ).advise(
        "Check the sensitivity, the gain and any filter. Levels must be re 1 µPa; those re 20 µPa are 26 dB lower."
    )


def _own_curve(name: str, levels: ModeLevels) -> Check:
    """A survey's curve gives the verdict. The notation is the Register's, so it needs the Register's curve too."""
    condition = Condition("limit_curve", "601.1")
    if not levels.above_table.any():
        return condition.check("pass", f"{name}: no level is above the limit of Table 3.1.")
    found = (
        f"{name}: the levels are up to {np.nanmax(levels.level_db - levels.table_limit_db):.1f} dB above the limit of "
        f"Table 3.1, at {band_ranges(levels.bands, levels.above_table)}. The survey's own curve earns no notation."
    )
    advice = ""
    if levels.mode == "thruster":
        found += f" The limit of Table 3.1 is taken as {CURVES['thruster'].formula_text}."
        advice = "Before you rely on this, ask the Society to confirm that curve."
    return condition.require(bool(levels.exceeded.any()), found, otherwise="warn").advise(advice)


def _radiated_level(name: str, survey: UrnSurvey, levels: ModeLevels) -> Iterator[Check]:
    found = f"{name}: L_RN is compared with {levels.curve.name} in place of Table 3.1, so no notation is earned."
    yield Condition("limit_curve", "601.1").check("pass", found)
    condition, least_m = Condition("deep_water", "ch. 1, 102.3"), survey.vessel.deep_water_from_m
    if not survey.in_deep_water:
        found = f"The water is not deeper than {least_m:g} m, so reflections from the seabed may have raised L_RN."
        yield condition.check("warn", found)
    elif survey.vessel.length_m is None:
        yield condition.unknown("The ship's length, which sets the water depth needed for L_RN,", "vessel.length_m")
    else:
        yield condition.check("pass", f"The water is deeper than {least_m:g} m, as L_RN assumes.")


def _distance(survey: UrnSurvey, passage: Passage) -> Check:
    condition, length_m = Condition("distance", "304.8"), survey.vessel.length_m
    nominal_m, distance_m = survey.vessel.nominal_distance_m, round(passage.distance_m, 1)
    least_m = length_m if length_m and length_m >= NOMINAL_DISTANCE_M else _NEAREST_M
    if distance_m < least_m:
        within_error = distance_m >= least_m - LARGEST_DISTANCE_ERROR_M
        found = f"{passage.label}: the ship passed at {distance_m:g} m; at least {least_m:g} m is required."
        return condition.check("warn" if within_error else "fail", found)
    if length_m is None:
        return condition.unknown("The ship's length, which sets the required distance,", "vessel.length_m")
    if distance_m > _FARTHEST_SHARE * nominal_m:
        found = f"the ship passed at {distance_m:g} m, far beyond the nominal distance of {nominal_m:g} m."
        return condition.check("warn", f"{passage.label}: {found}")
    farthest_m = _FARTHEST_SHARE * nominal_m
    return condition.check("pass", f"In each run, the closest distance was between {least_m:g} and {farthest_m:g} m.")


def _track(survey: UrnSurvey, passage: Passage) -> Iterator[Check]:
    if (sailed := passage.sailed) is None:
        return
    track, straight, label = (
        Condition("track", "204.1, 304.10"),
        Condition("course", "304.7, 304.8"),
        passage.label,
    )
    yield track.check("pass", "The ship's track covers the test range of each run.")
    if sailed.window_gap_s > _LONGEST_TRACK_GAP_S:
        status: Status = "fail" if sailed.window_gap_s > 4 * _LONGEST_TRACK_GAP_S else "warn"
        yield track.check(status, f"{label}: the track has a gap of {sailed.window_gap_s:.0f} s in the data window.")
    elif sailed.range_gap_s > 2 * _LONGEST_TRACK_GAP_S:
        yield track.check("warn", f"{label}: the track does not cover the whole test range.")
    line = survey.line(passage.line)
    if line.anchored is False and not (line.files or line.mmsi):
        found = f"Line {passage.line} floated free, but the distances were measured to a fixed position."
        yield track.check("warn", found).advise("Give the track of its buoy as line.files.")
    if passage.line == 1 and survey.runs[passage.run].side not in (None, passage.side):
        found = f"the track shows that the {passage.side} side faced the hydrophones, but the other side is stated."
        yield track.check("warn", f"{label}: {found}")
    yield straight.check("pass", "The track shows a straight course and a steady speed in each run.")
    if sailed.off_course_m > _FARTHEST_OFF_COURSE_M:
        yield straight.check("warn", f"{label}: the ship strayed {sailed.off_course_m:.0f} m from a straight course.")
    if sailed.speed_change_kn > _LARGEST_SPEED_CHANGE_KN:
        yield straight.check("warn", f"{label}: the speed changed by {sailed.speed_change_kn:.1f} kn.")


def _closest_points(survey: UrnSurvey, levels: ModeLevels) -> Iterator[Check]:
    """A wrong clock, or a time noted at the bow, puts the data window where the ship reads too low."""
    condition = Condition("closest_point", "303.1, 501.2")
    loudest = {run: _loudest_window(survey, run) for run in levels.runs if run.passage.course}
    missed_db = [each[0] for each in loudest.values() if each and each[0] > _FLUTTER_DB]
    other_db = levels.level_db + sum(missed_db) / len(levels.runs)
    allowed_db = _FLUTTER_DB if levels.decisive_bands(other_db).any() else _LOUDER_ELSEWHERE_DB
    for run, found in loudest.items():
        label = run.passage.label
        if found is None:
            message = f"{label}: the time of the closest point cannot be checked without levels from 1 to 10 kHz."
            yield condition.check("unknown", message)
        elif found[0] <= allowed_db or survey.keeps(label):
            message = "Each data window covers the loudest part of its run, or was accepted by the surveyor."
            yield condition.check("pass", message)
        else:
            message = f"{label}: the level around {found[1]} is {found[0]:.1f} dB higher than in the data window."
            yield levels.doubt_check(condition, other_db, message).advise("Check cpa_time and the recorder's clock.")


def _loudest_window(survey: UrnSurvey, run: RunLevels) -> tuple[float, str] | None:
    """How much louder it is than the data window, and when."""
    window, (start, end) = run.receptions[0].window, run.passage.test_range(survey.vessel.ends_m)
    whole, count = replace(window, start=start, end=end).kept, len(window.kept)
    columns = [band.column() for band in whole.bands() if ALIKE_HZ[0] <= band.nominal_hz <= ALIKE_HZ[1]]
    if not columns or len(whole) < count:
        return None
    sums = np.convolve(np.nansum(to_energy(whole.values(columns)), axis=1), np.ones(count), "valid")
    louder_db = float(to_level(sums.max()) - to_level(np.nansum(to_energy(window.kept.values(columns)))))
    return louder_db, window.clock_time(whole.table.index[int(sums.argmax()) + count // 2])
