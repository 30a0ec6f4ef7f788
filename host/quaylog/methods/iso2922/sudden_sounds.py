"""Maxima of a pass that are out of character (10.1.1), as distinct from those that a source on board makes."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timedelta

import numpy as np

from quaylog.methods.iso2922.observation import LONGEST_DISTURBANCE_S
from quaylog.methods.iso2922.passes import PassBy
from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.survey.checks import Check, Condition
from quaylog.survey.disturbances import NEGLIGIBLE_DB, Disturbance, disturbance_checks, find_disturbances
from quaylog.survey.hull_passage import smoothed_db
from quaylog.survey.raised_top import raised_top

_CLAUSE = "10.1.1"
_STRONGEST_BEAM_DB = 10
_REPEATED_DB = 1.5
_SPEED_SPREAD = 0.1
# What one pass may add to the mean of several without its being named.
_IN_THE_MEAN_DB = 0.75
# A beam of 30° takes this share of the distance over the speed to go by.
_NARROWEST_BEAM = 0.5
_HORN_ONSET_S = 0.5
# The edges of a horn, over its height. A long one also gets the height of the vessel's maximum under it, and the two
# edges of a short one add up.
_SOFTEST_HORN, _SOFTEST_HORN_ON_TOP = 0.7, 1.7
_SHARPEST_BEAM = 1.5


def sudden_sound_checks(survey: Iso2922Survey, one: PassBy, fellows: Sequence[PassBy]) -> Iterator[Check]:
    repeats = [each for each in fellows if not each.measurement.overlaps(one.measurement)]
    found = [
        each
        for each in find_disturbances(one.measurement, longest_s=LONGEST_DISTURBANCE_S)
        if not _is_rounded(one, each.start, each.end, _SOFTEST_HORN * each.excess_db)
        and not _is_in_every_pass(one, each, repeats)
    ]
    yield from disturbance_checks(survey, one.measurement, found, _CLAUSE, maximum=True)


def raised_top_checks(survey: Iso2922Survey, one: PassBy, fellows: Sequence[PassBy]) -> Iterator[Check]:
    period, search = one.measurement, one.passage.search
    if not np.isfinite(one.passage.calm_db).all():
        return
    top = raised_top(one.passage.calm_db, period.log.step_s, one.passage.rows_of(period))
    if not top or top.excess_db / (1 + len(fellows)) <= _IN_THE_MEAN_DB:
        return
    start, end = (search.whole.start + timedelta(seconds=each) for each in (top.start_s, top.end_s))
    excluded = any(each.start <= end and each.end >= start for each in period.own_exclusions)
    settled = excluded or any(each.touches(start, end) for each in survey.keep)
    if not settled and not _is_rounded(one, start, end, _SOFTEST_HORN_ON_TOP * top.excess_db):
        yield (
            Condition("disturbance", _CLAUSE)
            .check(
                "warn",
                f"{one.label}: a sudden sound at {period.clock_time(start)} sets the maximum. It is "
                f"{top.excess_db:.1f} dB above the smooth rise and fall of the passage.",
            )
            .exclude_or_keep(period.log.stamp(start), period.log.stamp(end))
        )


def _could_be_a_beam(one: PassBy, start: datetime, end: datetime) -> bool:
    lasting_s = (end - start).total_seconds()
    return lasting_s >= max(2 * one.measurement.log.step_s, _NARROWEST_BEAM * one.passage.half_power_s)


def _is_rounded(one: PassBy, start: datetime, end: datetime, edge_db: float) -> bool:
    """Whether it swells and fades as a source on board does, with no edge of `edge_db`."""
    return _could_be_a_beam(one, start, end) and _edge_db(one, start, end) < edge_db


def _edge_db(one: PassBy, start: datetime, end: datetime) -> float:
    """The sharpest edge of a sound.

    The fourth difference of the level is at least the height of a switch, wherever in a row that falls. Slopes and
    gentle bends hardly show in it.
    """
    search, step_s = one.passage.search, one.measurement.log.step_s
    lag, times_s = max(1, round(_HORN_ONSET_S / step_s)), search.whole.seconds_from(start) + step_s / 2
    reach_s = 3 * lag * step_s
    near = (times_s > -reach_s) & (times_s < (end - start).total_seconds() + reach_s)
    changes_db = smoothed_db(search.bridged("LAeq"), step_s, _HORN_ONSET_S)[near]
    if len(changes_db) <= 6 * lag:
        return np.inf
    for _ in range(4):
        changes_db = changes_db[lag:] - changes_db[:-lag]
    return float(np.abs(changes_db).max())


def _is_in_every_pass(one: PassBy, sound: Disturbance, repeats: Sequence[PassBy]) -> bool:
    """A narrow beam on a fast vessel is as sudden as a horn, but the repeats reach the same level at the same place."""
    if not repeats or sound.excess_db > _STRONGEST_BEAM_DB:
        return False
    # A horn may be sounded in every pass too.
    is_switched = _edge_db(one, sound.start, sound.end) > _SHARPEST_BEAM * sound.excess_db
    if is_switched and not _could_be_a_beam(one, sound.start, sound.end):
        return False
    if any(abs(each.result_db("LASmax") - one.result_db("LASmax")) > _REPEATED_DB for each in repeats):
        return False
    if sound.raises_maximum_db > NEGLIGIBLE_DB:
        # Repeats differ by chance, so they do not vouch for a small one. It may be too small to matter instead.
        slight = sound.raises_maximum_db / (1 + len(repeats)) <= _IN_THE_MEAN_DB
        return sound.raises_maximum_db > 2 * _REPEATED_DB or (slight and _could_be_a_beam(one, sound.start, sound.end))
    first_s, last_s = ((edge - one.maximum_time).total_seconds() for edge in (sound.start, sound.end))

    def below_maximum_db(each: PassBy, play_s: float) -> float:
        times_s = each.measurement.whole.seconds_from(each.maximum_time)
        there_db = each.measurement.bridged("LAeq")[(times_s >= first_s - play_s) & (times_s < last_s + play_s)]
        return each.observation.levels[0].reading_db - float(there_db.max(initial=0))

    own_db, play_s = below_maximum_db(one, 0), _SPEED_SPREAD * abs(first_s + last_s) / 2
    allowed_db = min(_REPEATED_DB, sound.excess_db / 3)
    return all(below_maximum_db(each, play_s) < own_db + allowed_db for each in repeats)
