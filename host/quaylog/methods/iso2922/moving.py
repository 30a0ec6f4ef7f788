"""Moving vessels (10.1)."""

from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Any

from quaylog.methods.iso2922 import tables
from quaylog.methods.iso2922.conditions import distance_check, doors_check, length_notes, stated_checks
from quaylog.methods.iso2922.corrections import (
    background_interpretations,
    distance_correction_db,
    uncertainty,
)
from quaylog.methods.iso2922.observation import (
    Observation,
    discard_checks,
    not_discarded,
    observation_checks,
    shared_results,
    usable_backgrounds,
)
from quaylog.methods.iso2922.pass_readings import window_checks
from quaylog.methods.iso2922.passage_checks import one_hull_checks, passage_checks
from quaylog.methods.iso2922.passes import MeasuredPass, PassBy, logged_passes, observe_passes
from quaylog.methods.iso2922.series import (
    QUANTITIES,
    Series,
    agreement_checks,
    like_passes,
    series_checks,
    series_of,
    side_checks,
)
from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.methods.iso2922.verdict import Judged, limit_notes, within_limits
from quaylog.survey.assessment import Assessment, Interpretation
from quaylog.survey.checks import Check, Condition
from quaylog.survey.logs import Logs
from quaylog.survey.lost_periods import LostPeriods
from quaylog.survey.reading import Reading, reading_notes
from quaylog.survey.reading_checks import duplicate_checks


def assess_moving(survey: Iso2922Survey, logs: Logs) -> Assessment:
    lost_periods = LostPeriods()
    backgrounds = logs.backgrounds(lost_periods)
    passes = observe_passes(survey, logs, usable_backgrounds(logs, backgrounds), lost_periods)
    observations = [each.observation for each in passes]
    series = series_of(survey, _kept(passes))
    main, measurements = series[0], [*backgrounds, *(each.measurement for each in passes)]
    judged = [
        Judged(
            f"{quantity}_25m",
            quantity,
            f"{quantity} at 25 m" + f", doors {each.doors}" * (len(series) > 1),
            each.mean_db(quantity),
            each in _binding(survey, series),
        )
        for each in series
        for quantity in QUANTITIES
    ]
    results = {
        **main.to_dict(),
        **uncertainty(QUANTITIES),
        "series": [each.to_dict() for each in series],
        "passes": [_pass_results(survey, each) for each in passes],
        **shared_results(survey, logs, observations, backgrounds),
    }
    return Assessment(
        method=survey.method,
        title=f"ISO 2922:2020 {survey.test} test, moving vessel",
        results=results,
        checks=[*_checks(survey, logs, passes, series), *lost_periods.checks("4.2")],
        within_limits=within_limits(survey, judged),
        simulated=logs.simulated,
        figures=[each.figure(survey) for each in judged],
        tables=[
            tables.periods_table(observations, backgrounds),
            tables.corrections_table(observations),
            tables.series_table(results["series"]),
            *tables.shared_tables(survey, observations, results),
        ],
        notes=[
            *reading_notes(measurements),
            *limit_notes(survey, judged),
            _other_law_note(survey, main),
            *length_notes(survey),
            *logs.notes,
        ],
        interpretations=_interpretations(survey, observations),
        measurements=measurements,
    )


def _kept(passes: Sequence[MeasuredPass]) -> list[MeasuredPass]:
    kept = not_discarded([each.observation for each in passes])
    return [each for each in passes if each.observation in kept]


def _binding(survey: Iso2922Survey, series: Sequence[Series]) -> Sequence[Series]:
    """In acceptance, doors open are only stated (8.5)."""
    return series[:1] if survey.acceptance else series


def _pass_results(survey: Iso2922Survey, pass_by: MeasuredPass) -> dict[str, Any]:
    measurement = pass_by.measurement
    return {
        **pass_by.observation.to_dict(),
        "LASmax_time": measurement.log.stamp(pass_by.maximum_time) if isinstance(pass_by, PassBy) else None,
        "cpa_time": pass_by.given.cpa_time and measurement.log.stamp(pass_by.given.cpa_time),
        "LAeq": measurement.leq(),
        **{f"LAE_25m_k{k}": _exposure_by_law(survey, pass_by.observation, k) for k in (10, 20)},
    }


def _exposure_by_law(survey: Iso2922Survey, observation: Observation, k: int) -> float:
    change_db = distance_correction_db(observation.given.distance_m, k - survey.corrections.exposure_k)
    return observation.result_db("LAE") + change_db


def _other_law_note(survey: Iso2922Survey, series: Series) -> str:
    k = 30 - survey.corrections.exposure_k
    mean_db = fmean(fmean(_exposure_by_law(survey, each.observation, k) for each in one) for one in series.passages)
    law = "applies to a moving point source" if k == 10 else "is the value in the standard"
    other, own = f"{mean_db:.1f} dB", f"{series.mean_db('LAE'):.1f} dB"
    outcome = f"also be {own}" if other == own else f"be {other} instead of {own}"
    return f"With k = {k} in Formula (3), which {law}, the mean LAE at 25 m would {outcome}."


def _checks(
    survey: Iso2922Survey, logs: Logs, passes: Sequence[MeasuredPass], series: Sequence[Series]
) -> Iterator[Check]:
    kept, observations = _kept(passes), [each.observation for each in passes]
    enough = not kept[0].observation.discarded and len(series[0].passages) >= (2 if survey.acceptance else 1)
    yield from stated_checks(survey, [each.measurement for each in kept])
    yield from observation_checks(survey, logs, observations, ("LAeq", "LASmax"), enough)
    yield from discard_checks(survey, logs, _rooms_db(survey, passes))
    yield doors_check(survey, [each.given.doors for each in kept])
    for alike in like_passes(kept):
        yield from agreement_checks(survey, alike)
        for each in alike.passes:
            yield distance_check(survey, each.label, each.given.distance_m)
            if isinstance(each.measurement, Reading):
                yield from window_checks(survey, each.given, each.measurement)
            elif isinstance(each, PassBy):
                fellows = [other for other in logged_passes(alike.passes) if other is not each]
                others = [other for other in logged_passes(kept) if other is not each]
                yield from passage_checks(survey, each, fellows, others)
    yield from one_hull_checks(logged_passes(kept))
    yield from duplicate_checks([each.measurement for each in kept], "10.1.2", survey.keep, least_equal=2)
    for one in series:
        yield from series_checks(survey, one, f"Doors {one.doors}: " if len(series) > 1 else "", one is series[0])
    yield from side_checks(survey, kept, _binding(survey, series))
    if survey.corrections.exposure_k != 20:
        message = "LAE is corrected for distance with k = 10, but the standard gives k = 20."
        yield Condition("distance_law", "10.1.4").check("warn", message)


def _rooms_db(survey: Iso2922Survey, passes: Sequence[MeasuredPass]) -> dict[Observation, float]:
    """For each pass that bears on the verdict, how far the result would be under the limit with none discarded."""
    return {
        each.observation: min(alike.room_db(survey), series.room_db(survey))
        for series in _binding(survey, series_of(survey, passes))
        for alike in like_passes(passes)
        if alike.doors == series.doors
        for each in alike.passes
    }


def _interpretations(survey: Iso2922Survey, passes: Sequence[Observation]) -> list[Interpretation]:
    interpretations = [
        *background_interpretations(survey),
        Interpretation(
            "Formula (1)", "The background's exposure is taken over the duration of the pass, not over 5 min."
        ),
        Interpretation(
            "10.1.2", "The levels at 25 m are averaged before rounding. A mean that ends in 0.5 dB is rounded up."
        ),
        Interpretation("Formula (3)", f"LAE is corrected for distance with k = {survey.corrections.exposure_k}."),
    ]
    if any(each.measurement.own_exclusions for each in passes):
        text = (
            "An excluded interval, and the decay of the Slow level after it, are left out of LASmax. For LAE, the "
            "level in the interval is interpolated from the levels before and after it."
        )
        interpretations.append(Interpretation("10.1.1", text))
    return [*interpretations, *tables.character_interpretations(passes)]
