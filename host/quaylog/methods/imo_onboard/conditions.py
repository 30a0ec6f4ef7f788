"""The conditions of a survey, each as a named check.

The ABS guidance does not say how to measure. A clause "Code 3.3.2" is of MSC.337(91); "Quaylog" is our own practice.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from quaylog.methods.imo_onboard.environment import code_checks
from quaylog.methods.imo_onboard.limits import OUTDOOR_ROWS, ROW_OF
from quaylog.methods.imo_onboard.spaces import OWN, JudgedSpace, space_numbers_text
from quaylog.methods.imo_onboard.survey import OnboardSurvey, Operation
from quaylog.survey.calibration import calibration_checks
from quaylog.survey.certificates import day_measured
from quaylog.survey.checks import Check, Condition, Status
from quaylog.survey.logs import Logs
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.survey.reading_checks import reading_checks
from quaylog.survey.signal_checks import instrument_class, signal_checks

# Steady noise in the 31.5 Hz octave, 22 Hz wide, then has a standard deviation of 4.34 / sqrt(22 * 15) = 0.24 dB.
SHORTEST_S = 15
LEAST_ENGINE_PERCENT = 80
THRUSTER_PERCENT = 40
MACHINERY_HEIGHTS_M = (1.2, 1.6)
# Hardly steerage way.
_SLOWEST_KN = 3
_MOST_FINDINGS = 3


def ship_checks(survey: OnboardSurvey, measurements: Sequence[Measurement]) -> Iterator[Check]:
    """Those that bear on every space."""
    operation, rows = survey.operation, {ROW_OF.get(space.kind) for space in survey.spaces}
    yield instrument_class(survey.instrument, [each.log for each in measurements], "Code 2.1.1")
    if rows.intersection(OUTDOOR_ROWS):
        yield Condition("windscreen", OWN).confirmed(
            "a windscreen was used on deck", survey.instrument.windscreen, key="instrument.windscreen", otherwise="warn"
        )
    if not survey.is_sea_trial:
        message = "This was not a sea trial, so it does not show that the ship meets the Code under way."
        yield Condition("sea_trial", "Code 3.3").check("warn", message)
    yield from _on_board(operation)
    if "machinery-space" in rows:
        positions = Condition("machinery_positions", "Code 3.11")
        if (height_m := survey.conditions.microphone_height_m) is not None:
            (least, most), key = MACHINERY_HEIGHTS_M, "conditions.microphone_height_m"
            yield positions.within(
                "The microphone's height", height_m, "m", key=key, least=least, most=most, otherwise="warn"
            )
        yield positions.confirmed(
            "machinery spaces were measured at work stations, and 1 m from each machine, 1.2 to 1.6 m high",
            operation.machinery_positions,
            key="operation.machinery_positions",
            otherwise="warn",
        )
    yield from code_checks(survey, day_measured(survey, measurements))


def condition_checks(survey: OnboardSurvey, condition: str) -> Iterator[Check]:
    """Those that bear on the spaces that were measured at sea, with a thruster running, or in port."""
    operation = survey.operation
    if condition == "port":
        yield from _in_port(operation)
        return
    if condition == "thruster":
        yield from _with_thruster(operation)
    elif operation.sea_trial:
        yield from _under_way(operation)
    yield Condition("machinery", "Code 3.3.3").confirmed(
        "all normal machinery and instruments were running, and that no fog signal or helicopter was heard",
        operation.machinery_normal,
        key="operation.machinery_normal",
    )


def _with_thruster(operation: Operation) -> Iterator[Check]:
    """Too little power could pass a space that fails. Too much is no more than a deviation."""
    thruster, percent, key = (
        Condition("thruster", "Code 3.3.9"),
        operation.thruster_percent,
        "operation.thruster_percent",
    )
    if percent is None:
        yield thruster.unknown("The thrusters' power, as a share of their maximum,", key)
    else:
        message = f"The thrusters ran at {percent:g} % of their maximum power; {THRUSTER_PERCENT} % is required."
        otherwise: Status = "fail" if percent < THRUSTER_PERCENT else "warn"
        yield thruster.require(percent == THRUSTER_PERCENT, message, otherwise).of_keys(key)
    yield Condition("thruster_speed", "Code 3.3.9").confirmed(
        "the ship's speed was suitable for the thrusters",
        operation.thruster_speed_suitable,
        key="operation.thruster_speed_suitable",
    )


def _in_port(operation: Operation) -> Iterator[Check]:
    yield Condition("port_machinery", "Code 3.4").confirmed(
        "the machinery ran as it does in port", operation.port_machinery, key="operation.port_machinery"
    )
    yield Condition("cargo_handling", "Code 3.4").confirmed(
        "the ship's cargo handling equipment, if it has any, was working",
        operation.cargo_handling,
        key="operation.cargo_handling",
        otherwise="warn",
    )


def _under_way(operation: Operation) -> Iterator[Check]:
    yield Condition("loading", "Code 3.3.1").confirmed(
        "the ship was loaded or in ballast",
        operation.loaded_or_ballast,
        key="operation.loaded_or_ballast",
        otherwise="warn",
    )
    yield Condition("course", "Code 3.3.1").confirmed(
        "the course was as straight as possible", operation.straight_course, key="operation.straight_course"
    )
    speed = Condition("speed", "Code 3.3.2")
    if operation.speed_kn is not None and operation.speed_kn < _SLOWEST_KN:
        message = f"The ship's speed is stated as {operation.speed_kn:g} kn, which is too low for a service speed."
        yield speed.check("fail", message).of_keys("operation.speed_kn")
    if operation.shaft_rpm == 0:
        yield speed.check("fail", "The propeller shaft speed is stated as zero.").of_keys("operation.shaft_rpm")
    yield speed.confirmed(
        "the ship ran at normal service speed and seagoing pitch",
        operation.service_speed,
        key="operation.service_speed",
    )
    engines = Condition("main_engines", "Code 3.3.2")
    for key in ("engine_percent", "engine_rpm", "engine_kw", "engines_running"):
        if getattr(operation, key) == 0:
            yield engines.check("fail", "The stated figures show no main engine running.").of_keys(f"operation.{key}")
    if operation.engine_as_agreed:
        yield engines.check("pass", "The propulsion ran as agreed with the Administration.")
    else:
        yield engines.within(
            "The engine power, as a share of the maximum continuous rating,",
            operation.engine_percent,
            "%",
            key="operation.engine_percent",
            least=LEAST_ENGINE_PERCENT,
        )


def _on_board(operation: Operation) -> Iterator[Check]:
    """What the Code words with "shall" fails; what it words with "should" warns."""
    yield Condition("ventilation", "Code 3.3.5").confirmed(
        "ventilation, heating and air conditioning ran as designed",
        operation.ventilation_normal,
        key="operation.ventilation_normal",
    )
    yield Condition("doors", "Code 3.3.6").confirmed(
        "doors and windows were shut", operation.doors_shut, key="operation.doors_shut", otherwise="warn"
    )
    yield Condition("furnishing", "Code 3.3.7").confirmed(
        "the spaces were furnished", operation.furnished, key="operation.furnished", otherwise="warn"
    )


def period_checks(logs: Logs, measurement: Measurement, all_periods: Sequence[Measurement]) -> Iterator[Check]:
    if isinstance(measurement, Reading):
        yield from reading_checks(logs.survey, measurement, OWN, steady_clause=OWN)
    else:
        yield from signal_checks(measurement, OWN, ("LAeq",))
    yield from calibration_checks(logs, measurement, OWN)
    duration, seconds = Condition("duration", OWN), measurement.kept.duration_s
    if seconds < SHORTEST_S:
        yield duration.check(
            "warn", f"{measurement.label}: the measurement lasted only {seconds:g} s; {SHORTEST_S} s is advised."
        )
    else:
        yield duration.check("pass", f"Each space was measured for at least {SHORTEST_S} s.")
    overlap = Condition("overlap", OWN)
    if any(_share_time(measurement, other) for other in all_periods):
        yield overlap.check("warn", f"{measurement.label}: part of its time is also used for another space.")
    else:
        yield overlap.check("pass", "The measurement periods of the spaces do not overlap.")


def _share_time(one: Measurement, other: Measurement) -> bool:
    return one is not other and one.log is other.log and one.start < other.end and other.start < one.end


def gathered_checks(spaces: Sequence[JudgedSpace]) -> Iterator[Check]:
    """The checks of every period, with a finding that many spaces share said once, so that a hundred can be read."""
    findings: dict[tuple[str, str, bool], dict[str, list[tuple[int, Check]]]] = {}
    for space in spaces:
        for check in space.checks:
            finding = check.message.removeprefix(f"{space.measurement.label}: ")
            if finding == check.message:
                yield check
            else:
                kind = check.id, check.status, check.withholds_pass
                findings.setdefault(kind, {}).setdefault(finding, []).append((space.number, check))
    for alike in findings.values():
        groups = list(alike.items())
        for finding, [(number, check), *others] in groups[:_MOST_FINDINGS]:
            where = space_numbers_text([number, *(other for other, _ in others)]).capitalize()
            yield replace(check, message=f"{where}: {finding}") if others else check
        if rest := [number for _, found in groups[_MOST_FINDINGS:] for number, _ in found]:
            yield replace(check, message=f"There are similar findings for {space_numbers_text(rest)}.")
