"""The assessment of a ship at berth, sailing, or both."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from quaylog.errors import InputError
from quaylog.methods.korean_register.arn import notation, tables
from quaylog.methods.korean_register.arn.conditions import stated_checks
from quaylog.methods.korean_register.arn.levels import BANDS, Series, Spectrum, a_weighted_db, broadband_levels
from quaylog.methods.korean_register.arn.notation import LIMITS_DB, Mode
from quaylog.methods.korean_register.arn.period_checks import SPEED_TOLERANCE_KN, point_checks, run_checks
from quaylog.methods.korean_register.arn.periods import observe_point, observe_run, refuse_overlap
from quaylog.methods.korean_register.arn.survey import ArnSurvey
from quaylog.methods.korean_register.background import BACKGROUND_READING, LEAST_MARGIN_DB
from quaylog.methods.korean_register.notation import notation_figure, notation_unless_invalid
from quaylog.survey.assessment import Assessment, Figure, Interpretation
from quaylog.survey.band_results import by_band
from quaylog.survey.calibration import calibration_results, calibration_table
from quaylog.survey.checks import decimals_to_tell_apart
from quaylog.survey.logs import Logs, marked_periods
from quaylog.survey.lost_periods import LostPeriods
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import reading_notes
from quaylog.survey.reading_backgrounds import untimed_interpretations
from quaylog.survey.reading_checks import duplicate_checks
from quaylog.wording import counted

TITLE = "Korean Register airborne radiated noise (ARN)"
_KINDS: dict[Mode, str] = {"berth": "point", "sailing": "run"}


def assess(survey: ArnSurvey, logs: Logs) -> Assessment:
    lost_periods = LostPeriods()
    backgrounds = logs.backgrounds(lost_periods)
    points = lost_periods.cut_the_rest(partial(observe_point, survey, logs, backgrounds), len(survey.points))
    runs = lost_periods.cut_the_rest(partial(observe_run, survey, logs, backgrounds), len(survey.runs))
    observations = [*points, *runs]
    refuse_overlap(logs, observations)
    series = {mode: Series(points if mode == "berth" else runs) for mode in survey.measured_modes}
    ships = {mode: one.ship for mode, one in series.items()}
    measurements = [each.measurement for each in observations]
    checks = [
        *stated_checks(survey, measurements),
        *(point_checks(survey, logs, points) if points else ()),
        *(run_checks(survey, logs, runs) if runs else ()),
        *duplicate_checks([*backgrounds, *measurements], "302.2, 303.3(6)", survey.keep),
        *lost_periods.checks("202.1"),
    ]
    grades = {mode: notation.grade_of(mode, ship.total_db) for mode, ship in ships.items()}
    reached = notation.notation_text(grades.values())
    calibrations = calibration_results(logs, measurements)
    met = [notation.meets_grade(mode, grade, ships[mode].total_db) for mode, grade in survey.sought.items()]
    return Assessment(
        method=survey.method,
        title=f"{TITLE}: {' and '.join(series)}",
        results={
            "notation": notation_unless_invalid(reached, checks),
            "notation_sought": survey.notation_sought,
            **_results(series, grades, backgrounds),
            "calibrations": calibrations,
        },
        checks=checks,
        within_limits=all(met) if met else None,
        simulated=logs.simulated,
        figures=[*_figures(survey, ships), notation_figure(reached, checks)],
        tables=[
            tables.periods_table(observations, backgrounds),
            tables.corrections_table(series),
            tables.means_table(series),
            *([calibration_table(calibrations)] if calibrations else []),
            *(tables.bands_table(mode, one) for mode, one in series.items()),
            *map(tables.steps_table, observations),
        ],
        notes=[
            *reading_notes([*backgrounds, *measurements]),
            *_masking_notes(ships),
            *_unused_marks(survey, logs),
            *logs.notes,
        ],
        interpretations=[*_interpretations(survey), *untimed_interpretations(backgrounds, measurements, "502")],
        measurements=[*backgrounds, *measurements],
    )


def require_periods(survey: ArnSurvey) -> None:
    name = survey.origin.path.name
    if not survey.measured_modes:
        raise InputError(
            f"{name}: needs a [[point]] for each place at the berth, or a [[run]] for each run, with its distance_m "
            f"and side. For the measurement plan, run: quaylog plan {name}"
        )
    for mode, grade in survey.sought.items():
        if mode not in survey.measured_modes:
            raise InputError(
                f"{name}: seeks {grade}, but has no [[{_KINDS[mode]}]]. Add them, or change notation_sought."
            )


def _results(
    series: Mapping[Mode, Series], grades: Mapping[Mode, str], backgrounds: Sequence[Measurement]
) -> dict[str, Any]:
    by_mode = {
        mode: {
            "grade": grades[mode],
            **one.to_dict(),
            f"{_KINDS[mode]}s": [each.to_dict() for each in one.observations],
        }
        for mode, one in series.items()
    }
    return {
        **{mode: by_mode.get(mode) for mode in _KINDS},
        "backgrounds": [
            {**each.to_dict(), **broadband_levels(each), "bands": by_band(BANDS, each.spectrum(BANDS))}
            for each in backgrounds
        ],
    }


def _figures(survey: ArnSurvey, ships: Mapping[Mode, Spectrum]) -> Iterator[Figure]:
    mark = f" (upper bound: some bands are under {LEAST_MARGIN_DB} dB above the background)"
    for mode, ship in ships.items():
        limit_db = LIMITS_DB[mode].get(survey.sought.get(mode, ""), math.inf)
        # To one decimal, 50.04 would seem to meet a limit of 50.
        exceeded = [each for each in LIMITS_DB[mode].values() if ship.total_db > each]
        yield Figure(
            f"L_ARN, {mode}" + mark * ship.marked,
            ship.total_db,
            "dB(A)",
            decimals=decimals_to_tell_apart(ship.total_db, exceeded, fewest=1),
            limit=limit_db if math.isfinite(limit_db) else None,
            uncertainty_db=survey.uncertainty_db,
        )
        yield Figure(f"L_ARN to 160 Hz, {mode}" + mark * ship.low_frequency_marked, ship.low_frequency_db, "dB(A)")
    if survey.uncertainty_db is None:
        yield Figure("Measurement uncertainty", "not stated")
    if survey.notation_sought:
        yield Figure("Notation sought", survey.notation_sought)


def _masking_notes(ships: Mapping[Mode, Spectrum]) -> Iterator[str]:
    for mode, ship in ships.items():
        if ship.marked:
            least_db = a_weighted_db(ship.least_db)
            without = f"Without those bands it would be {least_db:.1f} dB(A)."
            yield (
                f"{mode.capitalize()}: L_ARN of {ship.total_db:.1f} dB(A) is an upper bound, since the level of the "
                f"background is used in the bands marked *. {without if math.isfinite(least_db) else 'All are marked.'}"
            )


def _unused_marks(survey: ArnSurvey, logs: Logs) -> Iterator[str]:
    for mode, kind in _KINDS.items():
        count = sum(len(marked_periods(log.marks, kind)) for log in logs.histories.values())
        if count and mode not in survey.measured_modes:
            yield f"The log also has marks for {counted(count, kind)}, which this survey does not assess."


def _interpretations(survey: ArnSurvey) -> Iterator[Interpretation]:
    yield BACKGROUND_READING
    if survey.points:
        yield Interpretation(
            "302.2",
            "The distances L/4 and L/2, where L is the ship's length, are measured from the funnel outlet of the "
            "auxiliary engines.",
        )
        yield Interpretation(
            "302.3",
            "The margin of 3 dB above the background is required of the A-weighted level at each point. "
            "Each band is then corrected by 502.",
        )
    if survey.runs:
        yield Interpretation(
            "301.2", "For a run, the minimum of 30 s applies to the whole record, not to the data window."
        )
        yield Interpretation(
            "403.1", f"The guidance gives no tolerance on speed. A difference of {SPEED_TOLERANCE_KN} kn is accepted."
        )
        yield Interpretation(
            "504.3",
            f"Each run is averaged over ±{survey.window_deg:g}° about its closest point"
            f"{', as in chapter 3' if survey.window_deg == 30 else ' (chapter 3 uses ±30°)'}. This "
            "average is corrected with the closest distance. The runs of each side are then averaged.",
        )
    yield Interpretation(
        "601", "L_ARN is compared with Table 4.1 before it is rounded. A level equal to a limit meets that limit."
    )
