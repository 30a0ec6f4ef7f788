"""Whether a pass's period holds the whole passage of the vessel (10.1.1)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from statistics import fmean

import numpy as np

from quaylog.acoustics.decibels import energy_difference, to_energy, to_level
from quaylog.methods.iso2922.corrections import ACCEPTANCE_MARGIN_DB
from quaylog.methods.iso2922.other_sounds import UNLIKE_DB, other_sound_checks
from quaylog.methods.iso2922.pass_window import COVERED_DB, closest_check, coverage_check, widest_period
from quaylog.methods.iso2922.passes import PassBy, has_found_period
from quaylog.methods.iso2922.sudden_sounds import sudden_sound_checks
from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.methods.iso2922.verdict import room_db
from quaylog.survey.checks import Check, Condition
from quaylog.survey.hull_passage import CLEAR_OF_BACKGROUND_DB, SMOOTHING_S, Maximum
from quaylog.survey.level_changes.passing import passing_checks
from quaylog.survey.measurement import Measurement

_WINDOW = Condition("window", "10.1.1")
# The highest 10 dB of a point source hold 0.85 dB less than the widest period does.
_LEFT_OUT_DB = 0.9
_SAME_SOURCE_DB = 2
_LEAST_RISE_DB, _RISEN_DB = 2, 4
_WRONG_CORRECTION_DB = 0.75
# The chance error of one maximum, which adds to that of its correction.
_TOLERANCE_DB, _CHANCE_DB = 1.0, 0.4
_GUST_DB, _HIGHEST_GUST_DB = 1.5, 7
# The distance over the speed of a fast vessel, for when the speed is not stated.
_SHORT_HALF_POWER_S = 2.5


def passage_checks(
    survey: Iso2922Survey, one: PassBy, fellows: Sequence[PassBy], others: Sequence[PassBy]
) -> Iterator[Check]:
    """`fellows` are the other passes with the same doors and side. With none, any `others` show the vessel's shape."""
    period, observation = one.measurement, one.observation
    maximum = observation.levels[0]
    yield from sudden_sound_checks(survey, one, fellows)
    yield coverage_check(period, maximum.reading_db, observation.background.leq(), maximum.background_db)
    yield from filter(None, [closest_check(period, one.given.cpa_time), _exclusion_check(survey, one)])
    yield from _risen_background_checks(one)
    may_clip = _may_have_clipped(one, fellows, others)
    yield from passing_checks(
        survey, period, "4.2", one.passage.half_power_s, observation.background.leq(), may_clip=may_clip
    )
    if survey.keeps(one.label):
        return
    if has_found_period(one.given):
        yield from _doubtful_checks(one, fellows, others)
    yield from _left_out_checks(one, fellows)
    yield from _overcorrection_checks(one, fellows)
    yield from other_sound_checks(survey, one, fellows, others)


def _may_have_clipped(one: PassBy, fellows: Sequence[PassBy], others: Sequence[PassBy]) -> bool:
    """A top is flat by chance if the meter read higher in another pass, and the repeats are no louder at 25 m."""
    period = one.measurement
    same_log = (each.measurement for each in others if each.measurement.log is period.log)
    read_higher = any(each.maximum("LASmax") > period.maximum("LASmax") + _CHANCE_DB for each in same_log)
    lost_db = [each.result_db("LASmax") - one.result_db("LASmax") for each in fellows]
    return not (read_higher and lost_db and max(lost_db) < UNLIKE_DB)


def _risen_background_checks(one: PassBy) -> Iterator[Check]:
    """A period that is found against too low a background takes the louder one in, as if it were the vessel."""
    steady_db, stated_db = one.passage.steady_db, one.passage.background_db
    if steady_db is None or stated_db is None or steady_db <= stated_db + _LEAST_RISE_DB:
        return
    level_db = one.measurement.leq()
    corrected_db = level_db + one.observation.levels[1].background_correction_db
    matters = not corrected_db - energy_difference(level_db, steady_db) <= _WRONG_CORRECTION_DB
    if matters or (steady_db > stated_db + _RISEN_DB and level_db - steady_db < ACCEPTANCE_MARGIN_DB):
        found = f"{one.label}: the level stays near {steady_db:.0f} dB before and after the vessel"
        advice = f"though the background was measured at {stated_db:.0f} dB. Measure the background again."
        yield Condition("background_current", "6.4").check("warn", f"{found}, {advice}")


def _likely_correction_db(one: PassBy) -> float:
    """What the background adds to LASmax at its mean level."""
    reading_db, mean_db = one.observation.levels[0].reading_db, one.observation.background.leq()
    return 0.0 if mean_db is None else reading_db - float(energy_difference(reading_db, mean_db))


def _overcorrection_checks(one: PassBy, fellows: Sequence[PassBy]) -> Iterator[Check]:
    """Table 1 takes the background to be at its own maximum just when the vessel is. A gusty one seldom is."""
    maximum, likely_db = one.observation.levels[0], _likely_correction_db(one)
    too_much_db = [
        -each.observation.levels[0].background_correction_db - _likely_correction_db(each) for each in (one, *fellows)
    ]
    if min(too_much_db[0], fmean(too_much_db)) > _TOLERANCE_DB - _CHANCE_DB / math.sqrt(len(too_much_db)):
        check = Condition("background_current", "6.4.2").check(
            "warn",
            f"{one.label}: {-maximum.background_correction_db:.1f} dB is taken off LASmax for the background's "
            f"maximum, but at its mean level the background adds only {likely_db:.1f} dB, so the result may be too "
            "low.",
        )
        yield check.advise("Measure again when the background is steadier.").or_keep(one.label)


def _doubtful_checks(one: PassBy, fellows: Sequence[PassBy], others: Sequence[PassBy]) -> Iterator[Check]:
    """What is not beside every pass with the same doors is a stranger's sound."""

    def in_doubt(each: PassBy, depth_db: float) -> list[Maximum]:
        left_out = (maximum for maximum in each.passage.doubtful if not maximum.is_in(each.measurement))
        if not each.passage.own:
            return []
        # No source on board is needed for what the background reached by itself.
        gusts_db = min(
            (each.observation.levels[0].background_db or 0), (each.passage.background_db or 0) + _HIGHEST_GUST_DB
        )
        lowest_db = max(each.passage.loudest.level_db - depth_db, gusts_db + _GUST_DB)
        return [maximum for maximum in left_out if maximum.level_db > lowest_db]

    alike = [each for each in others if each.observation.doors == one.observation.doors]
    if any(len(each.passage.own) <= len(one.passage.own) and not in_doubt(each, COVERED_DB + 3) for each in alike):
        return

    def is_repeated(maximum: Maximum, fellow: PassBy) -> bool:
        """A source on board is as far below the loudest in every pass. The vessel on its way back is not."""
        if not fellow.passage.own:
            return True
        top, below_db = fellow.passage.loudest, one.passage.loudest.level_db - maximum.level_db
        beside = (each for each in fellow.passage.maxima if each is not top)
        return any(abs(top.level_db - each.level_db - below_db) <= _SAME_SOURCE_DB for each in beside)

    for each in in_doubt(one, COVERED_DB):
        if not all(is_repeated(each, fellow) for fellow in fellows):
            continue
        check = _WINDOW.withhold_pass(
            f"{one.label}: the period leaves out a maximum of {each.level_db:.0f} dB at "
            f"{one.measurement.clock_time(each.time)}, which may be another part of a long vessel."
        )
        yield check.at(each.time).advise("Check vessel.length_m and the pass's speed_kn, or give its start and end.")


def _own_exposure(one: PassBy, *periods: Measurement) -> float:
    """Of the rows in any of these periods, without bangs and the background."""
    passage = one.passage
    times = passage.search.whole.table.index
    inside = np.any([(times >= each.start) & (times < each.end) for each in periods], axis=0)
    own = to_energy(passage.calm_db[inside]) - (
        0 if passage.background_db is None else to_energy(passage.background_db)
    )
    return max(float(np.nansum(own)), 1e-9)


def _faint_source_beside(one: PassBy) -> Measurement | None:
    """Sound of the highest 10 dB that the period leaves out, and that is too near the background to be a maximum."""
    passage, period = one.passage, one.measurement
    rows = passage.rows_of(period)
    if passage.background_db is None or not passage.own or rows.stop <= rows.start:
        return None
    background, levels_db = to_energy(passage.background_db), passage.smooth_calm_db
    own = to_energy(levels_db) - background
    faint = passage.within_hull & (levels_db < passage.background_db + CLEAR_OF_BACKGROUND_DB + 1)
    faint &= own > max(background, own[passage.loudest.row] * to_energy(-COVERED_DB - 1))
    # What the background reached by itself needs no source on board. Its Slow maximum is above that of three seconds.
    faint &= levels_db > (one.observation.levels[0].background_db or 0) - 1
    # It rises again from the lowest level between it and the period, unlike the flank of what the period holds.
    trough_db = np.full(len(own), np.inf)
    trough_db[rows.start :: -1] = np.minimum.accumulate(levels_db[rows.start :: -1])
    trough_db[rows.stop - 1 :] = np.minimum.accumulate(levels_db[rows.stop - 1 :])
    faint &= levels_db > trough_db + _LEAST_RISE_DB
    if faint.sum() * period.log.step_s < SMOOTHING_S:
        return None
    first, last = np.flatnonzero(faint)[[0, -1]]
    flank = round(passage.half_power_s / period.log.step_s)
    return passage.between(max(first - flank, 0), min(last + flank, len(own) - 1))


def _left_out_checks(one: PassBy, fellows: Sequence[PassBy]) -> Iterator[Check]:
    """A period's ends are 10 dB down in the trough between two sources on board too, or in the background there."""
    period, faint = one.measurement, _faint_source_beside(one)
    if not one.passage.own or (has_found_period(one.given) and not faint):
        return
    whole = widest_period(one.passage)
    if faint:
        whole = replace(whole, start=min(whole.start, faint.start), end=max(whole.end, faint.end))
    added_db = float(to_level(_own_exposure(one, period, whole) / _own_exposure(one, period)))
    if added_db <= _LEFT_OUT_DB:
        return
    # A repeat that has nothing beside its period, and agrees with this one, shows that the other sound is a stranger's.
    outside = faint or any(not maximum.is_in(period) for maximum in one.passage.own)
    for each in fellows:
        alone = all(maximum.is_in(each.measurement) for maximum in each.passage.own) and not _faint_source_beside(each)
        if alone and outside and each.result_db("LAE") - one.result_db("LAE") < added_db / 2:
            return
    start, end = (period.clock_time(edge) for edge in (min(period.start, whole.start), max(period.end, whole.end)))
    check = _WINDOW.withhold_pass(
        f"{one.label}: the passage seems to last from {start} to {end}, and would then have {added_db:.1f} dB more "
        "exposure than was measured in the period."
    )
    yield check.advise("Widen the period, or exclude any other sound beside it.").or_keep(
        one.label, "the period is right"
    )


def one_hull_checks(passes: Sequence[PassBy]) -> Iterator[Check]:
    """The bow and the stern of one passage, entered as two passes, would stand for two passages."""
    for one, other in combinations(passes, 2):
        hull, both = one.passage.hull, [*one.passage.own[:1], *other.passage.own[:1]]
        if one.measurement.log is other.measurement.log and hull.length_m and len(both) == 2:
            speed_m_s = hull.speed_m_s or hull.distance_m / min(each.half_power_s for each in both)
            if abs((one.maximum_time - other.maximum_time).total_seconds()) * speed_m_s < 1.2 * hull.length_m:
                found = f"{one.label} and {other.label} are no further apart than the vessel is long"
                yield Condition("passes", "10.1.2").withhold_pass(
                    f"{found}, and may be one passage. Check their times."
                )


def _exclusion_check(survey: Iso2922Survey, one: PassBy) -> Check | None:
    """An exclusion beside the loudest moment may hide the vessel's own maximum."""
    period, hull = one.measurement, one.passage.hull
    if not period.own_exclusions:
        return None
    hidden, row, step_s = period.hidden("LASmax"), period.loudest_row("LASmax") or 0, period.log.step_s
    rows = max(1, round(1 / step_s))
    condition = Condition("exclusions", "10.1.1")
    energy = to_energy(period.bridged("LAeq"))
    if np.nansum(energy[period.excluded]) > np.nansum(energy) / 2:
        return condition.check("fail", f"{one.label}: over half of the sound exposure falls in excluded time.")
    if hidden[max(0, row - rows) : row + rows + 1].any():
        half_power_s = hull.distance_m / hull.speed_m_s if hull.speed_m_s else _SHORT_HALF_POWER_S
        could_hide_db = 10 * math.log10(1 + (hidden.sum() * step_s / 2 / half_power_s) ** 2)
        message = f"{one.label}: an excluded interval next to the maximum may hide a higher level."
        rooms_db = [room_db(survey, f"{name}_25m", one.result_db(name)) for name in ("LASmax", "LAE")]
        return condition.withhold_pass(message) if min(rooms_db) < could_hide_db else condition.check("warn", message)
    reasons = "; ".join(exclusion.reason for exclusion in period.own_exclusions)
    return condition.check("pass", f"{one.label}: the excluded time ({reasons}) is away from the maximum.")
