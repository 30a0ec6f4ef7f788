"""The conditions of clauses 5 to 9 that the survey states, each as a named check."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

from quaylog.methods.iso2922.survey import Doors, Iso2922Survey
from quaylog.survey.certificates import calibrator_class_check, day_measured, meter_certificate_checks
from quaylog.survey.checks import Check, Condition, Status
from quaylog.survey.measurement import Measurement
from quaylog.survey.signal_checks import instrument_class


def stated_checks(survey: Iso2922Survey, measurements: Sequence[Measurement]) -> Iterator[Check]:
    yield instrument_class(survey.instrument, [each.log for each in measurements], "5.1")
    yield from _equipment(survey, day_measured(survey, measurements))
    yield from _site(survey)
    yield from _weather(survey)
    yield from _course(survey) if survey.passes else ()
    yield from _operation(survey)
    yield from _microphone(survey)


def deviation_status(survey: Iso2922Survey) -> Status:
    """10.1.3: monitoring tolerates deviations of site, background, distance and operation."""
    return "fail" if survey.acceptance else "warn"


def _equipment(survey: Iso2922Survey, day: date | None) -> Iterator[Check]:
    instrument = survey.instrument
    yield Condition("anemometer", "5.1").within(
        "The anemometer's error",
        instrument.anemometer_error_percent,
        "%",
        key="instrument.anemometer_error_percent",
        most=10,
    )
    if survey.passes:
        yield Condition("tachometer", "5.1").within(
            "The tachometer's error",
            instrument.tachometer_error_rpm,
            "r/min",
            key="instrument.tachometer_error_rpm",
            most=50,
        )
    yield Condition("windscreen", "5.2").confirmed(
        "a windscreen was used", instrument.windscreen, key="instrument.windscreen"
    )
    yield calibrator_class_check(instrument, "5.3")
    yield from meter_certificate_checks(instrument, day, "5.4")


def _site(survey: Iso2922Survey) -> Iterator[Check]:
    site = survey.site
    reflectors = Condition("reflectors", "6.2.1" if survey.passes else "6.2.2").within(
        "The distance to the nearest large reflector",
        site.nearest_reflector_m,
        "m",
        key="site.nearest_reflector_m",
        least=30,
        otherwise=deviation_status(survey) if survey.passes else "warn",
    )
    yield reflectors
    if survey.passes:
        yield Condition("clear_path", "6.2.1").confirmed(
            "there was open water, and no person or obstacle, between vessel and microphone",
            site.clear_path,
            key="site.clear_path",
            otherwise=deviation_status(survey),
        )
    elif reflectors.status == "warn":
        berth = Condition("berth", "6.5")
        described = "The berth is described. The result applies only to this berth."
        yield (
            berth.check("pass", described) if site.berth else berth.unknown("A description of the berth", "site.berth")
        )


def _weather(survey: Iso2922Survey) -> Iterator[Check]:
    conditions = survey.conditions
    yield Condition("wind", "6.3.1").within(
        "The wind speed", conditions.wind_m_s, "m/s", key="conditions.wind_m_s", most=7
    )
    yield Condition("precipitation", "6.3.2").within(
        "Precipitation", conditions.precipitation_mm_h, "mm/h", key="conditions.precipitation_mm_h", most=0
    )
    waves = Condition("sea_state", "6.3.2")
    if conditions.sea_state is not None:
        yield waves.within("The sea state", conditions.sea_state, "", key="conditions.sea_state", most=1)
    if conditions.sea_state is None or conditions.wave_height_m is not None:
        yield waves.within("The wave height", conditions.wave_height_m, "m", key="conditions.wave_height_m", most=0.1)


def _course(survey: Iso2922Survey) -> Iterator[Check]:
    operation, otherwise = survey.operation, deviation_status(survey)
    yield Condition("water_depth", "7.1").confirmed(
        "the water was deep enough for normal operation",
        survey.site.depth_sufficient,
        key="site.depth_sufficient",
        otherwise=otherwise,
    )
    yield Condition("course", "7.2").confirmed(
        "the course was straight", operation.straight_course, key="operation.straight_course", otherwise=otherwise
    )
    current = Condition("current", "7.3")
    if operation.current is None:
        yield current.unknown("Whether the vessel ran against the current", "operation.current")
    else:
        ran = "in slack water" if operation.current == "slack" else f"{operation.current} the current"
        yield current.require(operation.current != "with", f"The vessel ran {ran}.", otherwise)
    yield Condition("distance_accuracy", "7.4").within(
        "The uncertainty of the distance",
        survey.instrument.distance_error_m,
        "m",
        key="instrument.distance_error_m",
        most=1,
        otherwise=otherwise,
    )
    yield Condition("steady_engines", "8.1").confirmed(
        "the engines were steady before each pass",
        operation.steady_engines,
        key="operation.steady_engines",
        otherwise=otherwise,
    )


def _operation(survey: Iso2922Survey) -> Iterator[Check]:
    operation = survey.operation
    if survey.acceptance:
        yield Condition("loading", "8.2").confirmed(
            "the vessel was at minimum loading", operation.minimum_loading, key="operation.minimum_loading"
        )
    if survey.acceptance and survey.passes:
        yield _main_engines(survey)
    else:
        how = (
            "the vessel ran as it normally sails"
            if survey.passes
            else "the machinery ran as it normally does at this berth or anchorage"
        )
        yield Condition("normal_operation", "8.6" if survey.passes else "8.3.2, 9.4").confirmed(
            how, operation.normal_operation, key="operation.normal_operation", otherwise=deviation_status(survey)
        )
    yield Condition("auxiliaries", "8.4").confirmed(
        "the auxiliary machinery ran at its normal speed and load",
        operation.auxiliaries_normal,
        key="operation.auxiliaries_normal",
        otherwise=deviation_status(survey),
    )


def _main_engines(survey: Iso2922Survey) -> Check:
    engines = Condition("main_engines", "8.3.1")
    if survey.operation.engine_as_agreed:
        return engines.check("pass", "The main engines ran at the contracted or the maximum continuous rate.")
    return engines.within(
        "The speed or power of the main engines, as a share of their rating,",
        survey.operation.engine_percent,
        "%",
        key="operation.engine_percent",
        least=95,
    )


def length_notes(survey: Iso2922Survey) -> list[str]:
    """Clause 1 sets no limit to the length, so it earns a note and no check."""
    length_m = survey.vessel.length_m
    if length_m is None or length_m <= 50:
        return []
    return [
        f"The vessel is {length_m:g} m long. Clause 1 treats a vessel as a point source at 25 m, which may not be "
        "true of one so long. The result applies at 25 m, and should not be used to predict levels at other distances."
    ]


def doors_check(survey: Iso2922Survey, doors: Sequence[Doors | None]) -> Check:
    """`doors` has an entry for each measurement."""
    condition = Condition("doors", "8.5" if survey.acceptance else "8.6")
    if None in doors:
        return condition.unknown("Whether the engine room's doors and windows were shut or open", "doors")
    states = " and, separately, ".join(state for state in ("shut", "open") if state in doors)
    message = f"The vessel was measured with the doors and windows of the engine room {states}."
    if not survey.acceptance or len(set(doors)) == 2:
        return condition.check("pass", message)
    required = "The standard asks for measurements with them shut, and then with them open."
    return condition.check("warn" if "shut" in doors else "fail", f"{message} {required}")


def _microphone(survey: Iso2922Survey) -> Iterator[Check]:
    conditions = survey.conditions
    yield Condition("microphone_height", "9.1").within(
        "The microphone's height above the water",
        conditions.microphone_height_m,
        "m",
        key="conditions.microphone_height_m",
        least=3,
        most=4,
    )
    yield Condition("microphone_surface", "9.1").within(
        "The microphone's height above the quay or deck",
        conditions.microphone_above_surface_m,
        "m",
        key="conditions.microphone_above_surface_m",
        least=1.2,
        otherwise=deviation_status(survey),
    )
    yield Condition("microphone_edge", "9.1").within(
        "The microphone's distance from the edge of the quay or deck",
        conditions.microphone_from_edge_m,
        "m",
        key="conditions.microphone_from_edge_m",
        most=0.5,
        otherwise=deviation_status(survey),
    )


def distance_check(survey: Iso2922Survey, label: str, distance_m: float) -> Check:
    """9.2 and 9.4. We take a slight deviation (10.1.3) to be up to twice the tolerance."""
    clause, tolerance_m = ("9.2", 5) if survey.passes else ("9.4", 2)
    slight = abs(distance_m - 25) <= 2 * tolerance_m
    check = Condition("distance", clause).within(
        f"{label}: the distance",
        distance_m,
        "m",
        key="distance_m",
        least=25 - tolerance_m,
        most=25 + tolerance_m,
        otherwise=deviation_status(survey) if slight else "fail",
    )
    return for_all_periods(check, f"Every distance from the vessel's side is within 25 ± {tolerance_m} m.")


def for_all_periods(check: Check, met: str) -> Check:
    """A check of one period. Where it is met, it has the same words for each, so that they are said only once."""
    return replace(check, message=met) if check.status == "pass" else check
