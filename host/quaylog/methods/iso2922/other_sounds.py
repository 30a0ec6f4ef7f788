"""Whether a pass holds a sound that is not the vessel's, and has no sharp edges to give it away (10.1.1)."""

from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from quaylog.acoustics.decibels import to_energy, to_level
from quaylog.methods.iso2922.corrections import distance_correction_db
from quaylog.methods.iso2922.pass_window import COVERED_DB
from quaylog.methods.iso2922.passes import PassBy
from quaylog.methods.iso2922.sudden_sounds import raised_top_checks
from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.survey.checks import Check, Condition
from quaylog.survey.hull_passage import Maximum, smoothed_db
from quaylog.survey.measurement import Measurement

_REPEATS = Condition("repeats", "10.1.1")
# One of two passes that is this much louder than the other raises their mean by 0.6 dB.
UNLIKE_DB = 1.2
_STEP_DB = 2
_TALLER_DB = 1.8
# Speeds differ between passes, and the time between two sources with them, but not by this factor.
_LONGER = 1.5
_LEAST_SHARE = 0.15
_GUST_DB = 2
_TAKEN_IN_DB = 0.8
_OWN = "the sound was the vessel's own"


def other_sound_checks(
    survey: Iso2922Survey, one: PassBy, fellows: Sequence[PassBy], others: Sequence[PassBy]
) -> Iterator[Check]:
    """A doubt that the repeats dispel, by being as loud, is not raised."""
    yield from _unlike_fellows_checks(one, fellows or others)
    yield from _step_checks(one, fellows)
    if not fellows and all(len(each.passage.own) < len(one.passage.own) for each in others):
        yield from _stranger_checks(one)
    if _may_raise_result(one, fellows, others, "LASmax"):
        yield from list(raised_top_checks(survey, one, fellows)) or _taller_checks(survey, one, fellows)
    if _may_raise_result(one, fellows, others, "LAE"):
        yield from _gust_checks(one)


def _above_db(one: PassBy, other: PassBy, quantity: str) -> float:
    """A source's exposure falls by only 10 lg of its distance, so Formula (3) itself makes a farther pass louder."""
    difference_db = one.result_db(quantity) - other.result_db(quantity)
    if quantity != "LAE":
        return difference_db
    one_db, other_db = (
        each.observation.levels[1].distance_correction_db - distance_correction_db(each.given.distance_m, 10)
        for each in (one, other)
    )
    return difference_db - one_db + other_db


def _may_raise_result(one: PassBy, fellows: Sequence[PassBy], others: Sequence[PassBy], quantity: str) -> bool:
    if fellows:
        return fmean(_above_db(one, each, quantity) for each in fellows) > UNLIKE_DB
    # Alone on its side, it counts in full if that is the noisier one, and else not at all.
    across = [each for each in others if each.observation.doors == one.observation.doors]
    return not across or fmean(_above_db(one, each, quantity) for each in across) > UNLIKE_DB / 2


def _unlike_fellows_checks(one: PassBy, fellows: Sequence[PassBy]) -> Iterator[Check]:
    """A vessel's own sources are in every pass, and as far apart."""

    def separate(pass_by: PassBy, prominence_db: float, depth_db: float) -> list[Maximum]:
        inside = [each for each in pass_by.passage.maxima if each.is_in(pass_by.measurement)]
        top_db = max((each.level_db for each in inside), default=0.0)
        return [each for each in inside if each.prominence_db >= prominence_db and each.level_db >= top_db - depth_db]

    def span_s(maxima: Sequence[Maximum]) -> float:
        return (maxima[-1].time - maxima[0].time).total_seconds() + maxima[0].half_power_s + maxima[-1].half_power_s

    maxima = separate(one, 4.5, COVERED_DB)
    for each in fellows if len(maxima) > 1 else ():
        theirs = separate(each, 3, COVERED_DB + 2)
        lacks = len(theirs) < len(maxima) or span_s(maxima) > _LONGER * span_s(theirs)
        if lacks and _above_db(one, each, "LAE") > UNLIKE_DB:
            times = " and ".join(one.measurement.clock_time(maximum.time) for maximum in maxima)
            check = _REPEATS.check(
                "warn",
                f"{one.label} has separate maxima at {times}, and other passes lack one of them. It may be another "
                "vessel's.",
            )
            yield check.advise("Give a start and an end that leave it out.").or_keep(one.label, _OWN)
            return


def _stranger_checks(one: PassBy) -> Iterator[Check]:
    """Where no other pass has as many maxima, only the vessel's length shows that a period holds two vessels."""
    period, passage = one.measurement, one.passage
    for each, other in passage.far_apart:
        loudest = passage.loudest
        share = to_energy(each.level_db - loudest.level_db) * max(1, each.half_power_s / loudest.half_power_s)
        if (
            each.is_in(period)
            and other.is_in(period)
            and share > _LEAST_SHARE
            and each.level_db > loudest.level_db - COVERED_DB
        ):
            times = " and ".join(period.clock_time(time) for time in sorted((each.time, other.time)))
            check = Condition("window", "10.1.1").check(
                "warn",
                f"{one.label} has maxima at {times}, which seem further apart than the vessel is long. One may be "
                "another vessel's.",
            )
            yield check.advise(
                "State vessel.length_m and the pass's speed_kn, or give a start and an end that leave it out."
            ).or_keep(one.label, _OWN)
            return


def _step_checks(one: PassBy, fellows: Sequence[PassBy]) -> Iterator[Check]:
    """A horn may begin or end under the vessel's maximum, and so show only one of its edges."""
    quieter = [each for each in fellows if _above_db(one, each, "LAE") > UNLIKE_DB]
    if not quieter:
        return
    step_db, row = _sharpest_step(one.measurement)
    if step_db >= _STEP_DB and any(_sharpest_step(each.measurement)[0] < step_db / 2 for each in quieter):
        time = one.measurement.clock_time(one.measurement.whole.table.index[row])
        found = f"{one.label} is louder than the other passes, and its level changes abruptly at {time}"
        yield _REPEATS.check("warn", f"{found}.").advise("Exclude any other sound there.").or_keep(one.label, _OWN)


def _sharpest_step(period: Measurement) -> tuple[float, int]:
    """By how much a change in two seconds exceeds those on either side of it, in the highest 10 dB; and its row."""
    step_s = period.log.step_s
    levels_db, lag = smoothed_db(period.bridged("LAeq"), step_s, 1), max(1, round(1 / step_s))
    if len(levels_db) <= 6 * lag or not np.isfinite(levels_db).all():
        return 0.0, 0
    changes_db = np.abs(levels_db[2 * lag :] - levels_db[: -2 * lag])
    sharp_db = changes_db[2 * lag : -2 * lag] - np.maximum(changes_db[: -4 * lag], changes_db[4 * lag :])
    sharp_db[levels_db[3 * lag : -3 * lag] < levels_db.max() - COVERED_DB] = 0
    return float(sharp_db.max()), int(sharp_db.argmax()) + 3 * lag


def _taller_checks(survey: Iso2922Survey, one: PassBy, fellows: Sequence[PassBy]) -> Iterator[Check]:
    """A louder or nearer vessel has more exposure too. A boat or a car that is loudest with it adds far less."""
    if not fellows or any(each.touches(one.measurement.start, one.measurement.end) for each in survey.keep):
        return
    maximum_db = min(_above_db(one, each, "LASmax") for each in fellows)
    exposure_db = max(
        max(_above_db(one, each, "LAE"), one.result_db("LAE") - each.result_db("LAE")) for each in fellows
    )
    if maximum_db > _TALLER_DB and maximum_db - exposure_db > UNLIKE_DB:
        check = _REPEATS.check(
            "warn",
            f"{one.label}: its maximum at {one.measurement.clock_time(one.maximum_time)} is {maximum_db:.1f} dB above "
            "those of the other passes, but its exposure is not as much higher. Another sound may have been loudest "
            "at the same moment.",
        )
        yield check.at(one.maximum_time).advise("Measure again.").or_keep(one.label, _OWN)


def _gust_checks(one: PassBy) -> Iterator[Check]:
    """Where the level is no higher than a gust's, the vessel accounts only for the flank of a receding source."""
    period, passage, gusts_db = one.measurement, one.passage, one.observation.levels[0].background_db
    if gusts_db is None or passage.background_db is None or not passage.own:
        return
    rows = passage.rows_of(period)
    own = to_energy(passage.calm_db[rows]) - to_energy(passage.background_db)
    clear = np.flatnonzero(passage.smooth_calm_db[rows] > gusts_db + _GUST_DB)
    if not clear.size or not own.sum() > 0:
        return
    sources = [each.row - rows.start for each in passage.own if clear[0] <= each.row - rows.start <= clear[-1]]
    sources = sources or [int(own.argmax())]
    half_power_s, edge = max(passage.half_power_s, passage.loudest.half_power_s), to_energy(gusts_db + _GUST_DB)
    added = 0.0
    for source, last, flank in (
        (sources[0], clear[0], slice(clear[0])),
        (sources[-1], clear[-1], slice(clear[-1] + 1, None)),
    ):
        away = half_power_s**2 + ((np.arange(len(own)) - source) * period.log.step_s) ** 2
        added += (own - (edge - to_energy(passage.background_db)) * away[last] / away)[flank].sum()
    if (added_db := -to_level(max(1 - added / own.sum(), 0.01))) > _TAKEN_IN_DB:
        check = Condition("background_current", "6.4").check(
            "warn",
            f"{one.label}: {added_db:.1f} dB of its exposure comes from sound before and after the vessel. That sound "
            "is hardly louder than the maximum of the background, and may be the background's.",
        )
        yield check.advise("Make another pass.").or_keep(one.label, _OWN)
