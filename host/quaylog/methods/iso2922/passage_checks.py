"""Whether a pass's period holds the whole passage of the vessel, and nothing else (10.1.1)."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np

from quaylog.acoustics.decibels import to_energy, to_level
from quaylog.methods.iso2922.corrections import ACCEPTANCE_MARGIN_DB
from quaylog.methods.iso2922.pass_window import COVERED_DB, closest_check, coverage_check, widest_period
from quaylog.methods.iso2922.passes import PassBy, has_found_period
from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.methods.iso2922.verdict import room_db
from quaylog.survey.checks import Check, Condition
from quaylog.survey.hull_passage import Maximum, smoothed_db
from quaylog.survey.level_changes.passing import passing_checks
from quaylog.survey.measurement import Measurement

_WINDOW = Condition("window", "10.1.1")
# The highest 10 dB of a point source hold 0.85 dB less than the widest period does.
_LEFT_OUT_DB = 0.9
_UNLIKE_DB = 1.2
_RISEN_DB = 4
_STEP_DB = 2
# The distance over the speed of a fast vessel, for when the speed is not stated.
_SHORT_HALF_POWER_S = 2.5


def passage_checks(
    survey: Iso2922Survey, one: PassBy, fellows: Sequence[PassBy], others: Sequence[PassBy]
) -> Iterator[Check]:
    """`fellows` are the other passes with the same doors and side. With none, any `others` show the vessel's shape."""
    period, observation = one.measurement, one.observation
    yield coverage_check(period, observation.levels[0].reading_db, observation.background.leq())
    yield from filter(None, [closest_check(period, one.given.cpa_time), _exclusion_check(survey, one)])
    yield from _risen_background_checks(one)
    yield from passing_checks(survey, period, "4.2", one.passage.half_power_s, observation.background.leq())
    if any(each.names(one.label) for each in survey.keep):
        return
    keep = f'or add [[keep]] with period = "{one.label.partition(" (")[0].lower()}" and a reason'
    if has_found_period(one.given):
        yield from _doubtful_checks(one, fellows)
    else:
        yield from _left_out_checks(one, fellows, keep)
    yield from _unlike_fellows_checks(one, fellows or others, keep)
    yield from _step_checks(one, fellows, keep)
    if not fellows:
        yield from _stranger_checks(one, keep)


def _holds(period: Measurement, maximum: Maximum) -> bool:
    return period.start <= maximum.time < period.end


def _risen_background_checks(one: PassBy) -> Iterator[Check]:
    """A period that is found against too low a background takes the louder one in, as if it were the vessel."""
    steady_db, stated_db = one.passage.steady_db, one.passage.background_db
    if steady_db is None or stated_db is None or steady_db <= stated_db + _RISEN_DB:
        return
    if one.measurement.leq() - steady_db < ACCEPTANCE_MARGIN_DB:
        found = f"{one.label}: the level stays near {steady_db:.0f} dB before and after the vessel"
        advice = f"though the background was measured at {stated_db:.0f} dB. Measure the background again."
        yield Condition("background_current", "6.4").check("warn", f"{found}, {advice}")


def _doubtful_checks(one: PassBy, fellows: Sequence[PassBy]) -> Iterator[Check]:
    """What is not beside a repeat too is a stranger's sound."""

    def in_doubt(each: PassBy, depth_db: float) -> list[Maximum]:
        left_out = (maximum for maximum in each.passage.doubtful if not _holds(each.measurement, maximum))
        return [maximum for maximum in left_out if maximum.level_db > each.passage.loudest.level_db - depth_db]

    if any(len(each.passage.own) <= len(one.passage.own) and not in_doubt(each, COVERED_DB + 3) for each in fellows):
        return
    for each in in_doubt(one, COVERED_DB):
        yield _WINDOW.withhold_pass(
            f"{one.label}: the period leaves out a maximum of {each.level_db:.0f} dB at "
            f"{one.measurement.clock_time(each.time)}, which may be another part of a long vessel. "
            "Check vessel.length_m and the pass's speed_kn, or give its start and end."
        )


def _own_exposure(one: PassBy, *periods: Measurement) -> float:
    """Of the rows in any of these periods, without bangs and the background."""
    passage = one.passage
    times = passage.search.whole.table.index
    inside = np.any([(times >= each.start) & (times < each.end) for each in periods], axis=0)
    own = to_energy(passage.calm_db[inside]) - (
        0 if passage.background_db is None else to_energy(passage.background_db)
    )
    return max(float(np.nansum(own)), 1e-9)


def _left_out_checks(one: PassBy, fellows: Sequence[PassBy], keep: str) -> Iterator[Check]:
    """The ends of a period are 10 dB down in the trough between two sources on board too."""
    if not one.passage.own:
        return
    period, whole = one.measurement, widest_period(one.passage)
    added_db = float(to_level(_own_exposure(one, period, whole) / _own_exposure(one, period)))
    if added_db <= _LEFT_OUT_DB:
        return
    # A repeat that has nothing beside its period, and agrees with this one, shows that the other sound is a stranger's.
    for each in fellows:
        alone = all(_holds(each.measurement, maximum) for maximum in each.passage.own)
        outside = any(not _holds(period, maximum) for maximum in one.passage.own)
        if alone and outside and each.result_db("LAE") - one.result_db("LAE") < added_db / 2:
            return
    start, end = (period.clock_time(edge) for edge in (min(period.start, whole.start), max(period.end, whole.end)))
    yield _WINDOW.withhold_pass(
        f"{one.label}: the passage seems to last from {start} to {end}, and would then have {added_db:.1f} dB more "
        f"exposure than the period holds. Widen the period, exclude any other sound beside it, {keep}."
    )


def _unlike_fellows_checks(one: PassBy, fellows: Sequence[PassBy], keep: str) -> Iterator[Check]:
    """A vessel's own sources are in every pass."""

    def separate(pass_by: PassBy, prominence_db: float, depth_db: float) -> list[Maximum]:
        inside = [each for each in pass_by.passage.maxima if _holds(pass_by.measurement, each)]
        top_db = max((each.level_db for each in inside), default=0.0)
        return [each for each in inside if each.prominence_db >= prominence_db and each.level_db >= top_db - depth_db]

    maxima = separate(one, 4.5, COVERED_DB)
    fewer = [each for each in fellows if len(separate(each, 3, COVERED_DB + 2)) < len(maxima)]
    if len(maxima) > 1 and any(one.result_db("LAE") - each.result_db("LAE") > _UNLIKE_DB for each in fewer):
        times = " and ".join(one.measurement.clock_time(each.time) for each in maxima)
        yield Condition("repeats", "10.1.1").check(
            "warn",
            f"{one.label} has separate maxima at {times}, and other passes have fewer. One may be another vessel's. "
            f"Give a start and an end that leave it out, {keep}.",
        )


def _stranger_checks(one: PassBy, keep: str) -> Iterator[Check]:
    """With no repeat, only the vessel's length shows that a period holds two vessels."""
    period, passage = one.measurement, one.passage
    for each in passage.far:
        if _holds(period, each) and each.level_db > passage.loudest.level_db - COVERED_DB / 2:
            times = " and ".join(period.clock_time(time) for time in sorted((each.time, passage.loudest.time)))
            yield _WINDOW.check(
                "warn",
                f"{one.label} has maxima at {times}, which seem further apart than the vessel is long. One may be "
                f"another vessel's. State the pass's speed_kn, give a start and an end that leave it out, {keep}.",
            )
            return


def _step_checks(one: PassBy, fellows: Sequence[PassBy], keep: str) -> Iterator[Check]:
    """A horn may begin or end under the vessel's maximum, and so show only one of its edges."""
    step_db, row = _sharpest_step(one.measurement)
    quieter = [each for each in fellows if one.result_db("LAE") - each.result_db("LAE") > _UNLIKE_DB]
    if step_db >= _STEP_DB and any(_sharpest_step(each.measurement)[0] < step_db / 2 for each in quieter):
        time = one.measurement.clock_time(one.measurement.whole.table.index[row])
        found = f"{one.label} is louder than its repeats, and its level changes abruptly at {time}"
        yield Condition("repeats", "10.1.1").check("warn", f"{found}. Exclude any other sound there, {keep}.")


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
        return condition.check("fail", f"{one.label}: over half of its exposure is excluded, and not measured.")
    if hidden[max(0, row - rows) : row + rows + 1].any():
        half_power_s = hull.distance_m / hull.speed_m_s if hull.speed_m_s else _SHORT_HALF_POWER_S
        could_hide_db = 10 * math.log10(1 + (hidden.sum() * step_s / 2 / half_power_s) ** 2)
        message = f"{one.label}: an exclusion adjoins the maximum, and may hide it."
        rooms_db = [room_db(survey, f"{name}_25m", one.result_db(name)) for name in ("LASmax", "LAE")]
        return condition.withhold_pass(message) if min(rooms_db) < could_hide_db else condition.check("warn", message)
    reasons = "; ".join(exclusion.reason for exclusion in period.own_exclusions)
    return condition.check("pass", f"{one.label}: excluded away from the maximum: {reasons}.")
