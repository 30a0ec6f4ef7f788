"""Stationary vessels (6.5, 9.4, 10.2)."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import combinations

from quaylog.methods.iso2922 import tables
from quaylog.methods.iso2922.conditions import (
    deviation_status,
    distance_check,
    doors_check,
    for_all_periods,
    length_notes,
    stated_checks,
)
from quaylog.methods.iso2922.corrections import (
    Background,
    background_interpretations,
    corrected_level,
    distance_correction_db,
    uncertainty,
)
from quaylog.methods.iso2922.observation import (
    Observation,
    discard_checks,
    not_discarded,
    observation_checks,
    observe,
    shared_results,
    usable_backgrounds,
)
from quaylog.methods.iso2922.survey import Iso2922Survey, Point
from quaylog.methods.iso2922.verdict import Judged, limit_notes, room_db, within_limits
from quaylog.survey.assessment import Assessment, Interpretation
from quaylog.survey.checks import Check, Condition
from quaylog.survey.level_changes.steady import level_change, steady_check
from quaylog.survey.logs import Logs
from quaylog.survey.lost_periods import LostPeriods
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading, reading_notes
from quaylog.survey.reading_checks import duplicate_checks
from quaylog.wording import counted

SHORTEST_S = 30
_COMPONENT_M = (0.9, 1.1)


def assess_stationary(survey: Iso2922Survey, logs: Logs) -> Assessment:
    lost_periods = LostPeriods()
    backgrounds = logs.backgrounds(lost_periods)
    usable = usable_backgrounds(logs, backgrounds)
    points = lost_periods.cut_the_rest(partial(_observe_point, survey, logs, usable), len(survey.points))
    measurements = [*backgrounds, *(each.measurement for each in points)]
    judged = _judged(survey, not_discarded(points))
    headline = {each.key: each.level_db for each in sorted(judged, key=lambda each: each.level_db) if each.binding}
    results = {
        "LAeq_25m": headline.get("LAeq_25m"),
        "LAeq_1m": headline.get("LAeq_1m"),
        **uncertainty(list(dict.fromkeys(each.quantity for each in judged))),
        "points": [
            {**each.to_dict("1m" if _component(each) else "25m"), "component": _component(each)} for each in points
        ],
        "berth": survey.site.berth,
        **shared_results(survey, logs, points, backgrounds),
    }
    return Assessment(
        method=survey.method,
        title=f"ISO 2922:2020 {survey.test} test, stationary vessel",
        results=results,
        checks=[*_checks(survey, logs, points), *lost_periods.checks("4.2")],
        within_limits=within_limits(survey, judged),
        simulated=logs.simulated,
        figures=[each.figure(survey) for each in judged],
        tables=[
            tables.periods_table(points, backgrounds),
            tables.corrections_table(points),
            *tables.shared_tables(survey, points, results),
        ],
        notes=[*reading_notes(measurements), *limit_notes(survey, judged), *length_notes(survey), *logs.notes],
        interpretations=[
            *background_interpretations(survey),
            Interpretation(
                "10.2",
                "The standard defines no mean of several points, so the result is the level at the loudest point. "
                "A level that ends in exactly 0.5 dB is rounded up.",
            ),
            *tables.character_interpretations(points),
        ],
        measurements=measurements,
    )


def _component(point: Observation) -> str | None:
    return point.given.component if isinstance(point.given, Point) else None


def _observe_point(survey: Iso2922Survey, logs: Logs, backgrounds: Sequence[Measurement], place: int) -> Observation:
    given, measurement = survey.points[place], logs.measure_one("point", survey.points, place)
    background = Background.beside(backgrounds, measurement)
    # At 1 m a component is no point source, and the standard gives it no law of distance.
    distance_db = 0.0 if given.component else distance_correction_db(given.distance_m)
    level = corrected_level(survey, "LAeq", measurement.leq(), background.leq(), distance_db)
    return observe(survey, logs, given, measurement, background, (level,))


def _stated_apart(survey: Iso2922Survey, point: Observation, points: Sequence[Observation]) -> bool:
    """In acceptance, doors open are stated apart (8.5)."""
    shut_too = any(other.doors == "shut" and _component(other) == _component(point) for other in points)
    return survey.acceptance and point.doors == "open" and shut_too


def _judged(survey: Iso2922Survey, points: Sequence[Observation]) -> list[Judged]:
    """The loudest point of the vessel and of each component."""
    groups: dict[tuple[str | None, bool], list[float]] = {}
    for each in sorted(points, key=lambda each: (_component(each) is not None, each.doors == "open")):
        groups.setdefault((_component(each), _stated_apart(survey, each, points)), []).append(each.result_db("LAeq"))
    return [
        Judged(
            "LAeq_1m" if component else "LAeq_25m",
            "LAeq_1m" if component else "LAeq",
            (f"LAeq at 1 m, {component}" if component else "LAeq at 25 m, loudest point") + ", doors open" * apart,
            max(levels),
            binding=not apart,
        )
        for (component, apart), levels in groups.items()
    ]


def _enough(survey: Iso2922Survey, points: Sequence[Observation]) -> bool:
    """Whether a result stands without the discarded points: a verdict must not pass over what it has lost."""

    def under_limits(chosen: Sequence[Observation]) -> set[str]:
        return {each.label for each in _judged(survey, chosen) if each.limit_db(survey) is not None}

    left = [each for each in points if not each.discarded]
    return bool(left) and under_limits(left) >= under_limits(points)


def _steady_checks(
    survey: Iso2922Survey, points: Sequence[Observation], rooms_db: Mapping[Observation, float]
) -> Iterator[Check]:
    """If the vessel's sound stopped or was lost, it is as loud as the louder stretch says."""
    condition = Condition("steady_level", "10.2")
    changes = {each: change for each in points if (change := level_change(survey, each.measurement))}
    if not changes:
        yield steady_check(condition)
    for each, change in changes.items():
        yield change.check(condition, withholds_pass=each in rooms_db and change.gain_db > rooms_db[each])


def _checks(survey: Iso2922Survey, logs: Logs, points: Sequence[Observation]) -> Iterator[Check]:
    kept = not_discarded(points)
    round_vessel = [each for each in kept if not _component(each)]
    yield from stated_checks(survey, [each.measurement for each in kept])
    yield from observation_checks(survey, logs, points, ("LAeq",), _enough(survey, points))
    rooms_db = {
        each: room_db(survey, "LAeq_1m" if _component(each) else "LAeq_25m", each.result_db("LAeq"))
        for each in points
        if not _stated_apart(survey, each, points)
    }
    yield from discard_checks(survey, logs, rooms_db)
    if logged := [each for each in kept if not isinstance(each.measurement, Reading)]:
        yield from _steady_checks(survey, logged, rooms_db)
    yield from duplicate_checks([each.measurement for each in kept], "9.4", survey.keep)
    yield doors_check(survey, [each.given.doors for each in kept])
    if round_vessel:
        message = f"The vessel was measured at {counted(len(round_vessel), 'point')}; the standard asks for several."
        yield Condition("points", "9.4").require(len(round_vessel) >= 2, message, otherwise="warn")
    for one, other in combinations((each.measurement for each in kept), 2):
        if one.log is other.log and min(one.end, other.end) - max(one.start, other.start) > one.log.step:
            yield Condition("overlap", "9.4").check(
                "warn", f"{other.label} overlaps {one.label} in time, in the same log."
            )
    for each in kept:
        if _component(each):
            distance = Condition("distance", "Table 2").within(
                f"{each.label}: the distance from the component",
                each.given.distance_m,
                "m",
                key="distance_m",
                least=_COMPONENT_M[0],
                most=_COMPONENT_M[1],
                otherwise=deviation_status(survey),
            )
            yield for_all_periods(distance, "Every component was measured at 1 ± 0.1 m.")
        else:
            yield distance_check(survey, each.label, each.given.distance_m)
        measured_s = min(each.measurement.kept.duration_s, each.measurement.span_s)
        duration = Condition("duration", "10.2").within(
            f"{each.label}: the duration",
            measured_s,
            "s",
            key="duration_s" if each.given.duration_s else "end",
            least=SHORTEST_S,
        )
        yield for_all_periods(duration, f"Every point was measured for at least {SHORTEST_S} s.")
