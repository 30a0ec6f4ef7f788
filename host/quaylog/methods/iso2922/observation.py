"""What a pass and a stationary point have in common: a measurement, its corrected levels, and its checks."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from quaylog.errors import InputError
from quaylog.methods.iso2922.corrections import Background, Corrected, background_checks, least_margin_db
from quaylog.methods.iso2922.pass_readings import heard_checks
from quaylog.methods.iso2922.sound_character import (
    BandLevels,
    band_columns,
    band_levels,
    band_margin_check,
    band_weighting_check,
    impulses,
    tones,
)
from quaylog.methods.iso2922.survey import Doors, Iso2922Survey, Pass, Point, Spectrum
from quaylog.survey.calibration import calibration_checks, calibration_results, checks_around_period
from quaylog.survey.checks import Check, Condition
from quaylog.survey.disturbances import disturbance_checks, find_disturbances
from quaylog.survey.logs import Logs
from quaylog.survey.measurement import Measurement
from quaylog.survey.omissions import Omission, omission_checks
from quaylog.survey.reading import Reading
from quaylog.survey.reading_backgrounds import background_current_checks
from quaylog.survey.reading_checks import levels_checks

# As long as it may be and still leave a part of the shortest period at a point.
LONGEST_DISTURBANCE_S = 20
_STRONGEST_GUST_DB = 6
_SMALL_CORRECTION_DB = 0.65


@dataclass(frozen=True, eq=False)
class Observation:
    """`discarded` is set where it follows the last good calibrator check (5.3)."""

    given: Pass | Point
    measurement: Measurement
    background: Background
    levels: tuple[Corrected, ...]
    bands: BandLevels | None
    tones: list[dict[str, Any]] | None
    impulses: dict[str, Any] | None
    discarded: bool

    @property
    def label(self) -> str:
        return self.measurement.label

    @property
    def doors(self) -> Doors:
        return self.given.doors or "shut"

    def result_db(self, quantity: str) -> float:
        return next(level.result_db for level in self.levels if level.quantity == quantity)

    def to_dict(self, reference: str = "25m") -> dict[str, Any]:
        return {
            **self.measurement.to_dict(),
            "distance_m": self.given.distance_m,
            "side": self.given.side,
            "doors": self.given.doors,
            "discarded": self.discarded,
            "backgrounds": [period.label for period in self.background.periods],
            **{key: value for level in self.levels for key, value in level.to_dict(reference).items()},
            "spectrum": self.bands.to_dict() if self.bands else None,
            "tones": self.tones,
            "impulses": self.impulses,
        }


def observe(
    survey: Iso2922Survey,
    logs: Logs,
    given: Pass | Point,
    measurement: Measurement,
    background: Background,
    levels: tuple[Corrected, ...],
) -> Observation:
    for level in levels:
        for value, whose in ((level.reading_db, measurement.label), (level.background_db, "its background")):
            if value != value:
                place = survey.place(measurement.label.lower())
                raise InputError(f"{place}: the log has no value of {level.quantity} for {whose}. Check the period.")
    return Observation(
        given,
        measurement,
        background,
        levels,
        band_levels(survey, measurement, background),
        tones(measurement, background),
        impulses(measurement),
        discarded=checks_around_period(logs, measurement).drifted,
    )


def usable_backgrounds(logs: Logs, backgrounds: Sequence[Measurement]) -> list[Measurement]:
    """5.3 discards a background too. If that leaves none, their check fails the survey."""
    return [each for each in backgrounds if not checks_around_period(logs, each).drifted] or list(backgrounds)


def not_discarded(observations: Sequence[Observation]) -> list[Observation]:
    """Those not discarded; or all, so that an invalid survey still shows its figures."""
    return [each for each in observations if not each.discarded] or list(observations)


def observation_checks(
    survey: Iso2922Survey, logs: Logs, observations: Sequence[Observation], columns: Sequence[str], enough: bool
) -> Iterator[Check]:
    """`enough` says that a result stands without the discarded ones."""
    for each in observations:
        yield from calibration_checks(logs, each.measurement, "5.3", drifted="warn" if enough else "fail")
        if each.discarded:
            found = f"{each.label}: the measurement is therefore discarded."
            yield Condition("calibration_drift", "5.3").check("warn", found)
    checked: set[Measurement] = set()
    periods = [each.measurement for each in observations]
    for each in not_discarded(observations):
        required = each.bands.bands if survey.spectrum and each.bands else ()
        form = survey.spectrum or Spectrum()
        read = [*columns, *band_columns(form, required, each.measurement)]
        yield from levels_checks(survey, each.measurement, "4.2", read, None if survey.passes else "10.2")
        if isinstance(each.measurement, Reading):
            yield from heard_checks(survey, has_third_octaves=each.tones is not None)
        for period in each.background.periods:
            if period not in checked:
                checked.add(period)
                yield from levels_checks(survey, period, "4.2", [*columns, *band_columns(form, required, period)])
                yield from (check for check in calibration_checks(logs, period, "5.3") if check.status == "fail")
            if period.overlaps(each.measurement):
                yield Condition("background_margin", "3.6").check(
                    "fail", f"{period.label} overlaps {each.label} in time."
                )
        yield from background_checks(survey, each.label, each.background, each.levels)
        yield from background_current_checks(
            each.measurement,
            each.background.periods,
            "6.4",
            least_margin_db=least_margin_db(survey),
            passing=bool(survey.passes),
            subtracted=not survey.acceptance,
            others=periods,
        )
        yield from _disturbance_checks(survey, each)
        yield from filter(None, [band_margin_check(survey, each.label, each.bands)])
        yield from filter(None, [band_weighting_check(each.bands, each.measurement)])


def _disturbance_checks(survey: Iso2922Survey, observation: Observation) -> Iterator[Check]:
    """At a point, and in a background where it costs the margin or may have made the correction large."""
    periods = [] if survey.passes else [observation.measurement]
    needed_db = least_margin_db(survey)
    if any(
        level.background_correction_db < -_SMALL_CORRECTION_DB or (level.margin_db or needed_db) < needed_db
        for level in observation.levels
    ):
        periods += observation.background.periods
    clause = "10.1.1" if survey.passes else "4.2"
    for period in (each for each in periods if not isinstance(each, Reading)):
        found = find_disturbances(period, longest_s=LONGEST_DISTURBANCE_S)
        if period is not observation.measurement:
            found = [each for each in found if each.excess_db > _STRONGEST_GUST_DB]
        yield from disturbance_checks(survey, period, found, clause, maximum=bool(survey.passes))


def discard_checks(survey: Iso2922Survey, logs: Logs, rooms_db: Mapping[Observation, float]) -> Iterator[Check]:
    """`rooms_db` says, for each that bears on the verdict, how far the result would be under the limit with it."""
    if survey.limits.model_dump(exclude_none=True):
        omissions = [
            Omission(
                each.label,
                "was discarded for calibration drift",
                room_db,
                checks_around_period(logs, period).drift_db or 0.0,
            )
            for each, room_db in rooms_db.items()
            for period in [each.measurement]
            if each.discarded
        ]
        yield from omission_checks(omissions, "5.3")


def shared_results(
    survey: Iso2922Survey, logs: Logs, observations: Sequence[Observation], backgrounds: Sequence[Measurement]
) -> dict[str, Any]:
    return {
        "test": survey.test,
        "backgrounds": [
            {
                **each.to_dict(),
                "LAeq": each.leq(),
                "LASmax": each.maximum("LASmax") if each.whole.has("LASmax") else None,
            }
            for each in backgrounds
        ],
        "calibrations": calibration_results(logs, [each.measurement for each in observations]),
        "heard": survey.heard.model_dump(),
        "limits": survey.limits.model_dump(exclude_none=True),
    }
