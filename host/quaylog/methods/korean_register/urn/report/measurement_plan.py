"""The URN measurement plan of the Korean Register's guidance, chapter 1, 202.1(1)."""

import math
from collections.abc import Iterator

from quaylog.methods.korean_register.report_blocks import GUIDANCE, course_sketch, planned_weather, run_plan_facts
from quaylog.methods.korean_register.runs import RUDDER_BELOW_DEG, WINDOW_DEG
from quaylog.methods.korean_register.urn import criteria
from quaylog.methods.korean_register.urn.conditions import least_water_depth_m
from quaylog.methods.korean_register.urn.criteria import USUAL_SPEEDS_KN, Mode
from quaylog.methods.korean_register.urn.propagation_loss import NOMINAL_ANGLES_DEG
from quaylog.methods.korean_register.urn.report import particulars, pictures
from quaylog.methods.korean_register.urn.run_checks import SHORTEST_STATION_S
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.report.document import Block, Fact, Facts, Heading, Paragraph
from quaylog.report.survey_blocks import site_facts

SEQUENCE = (
    "The background noise is recorded for at least 1 min, with the ship 2,000 m away, or as far as possible, and its "
    "engines idling. The ship reaches its operating condition before the start of the test range (COMEX). It keeps "
    f"that condition and a straight course, with a rudder angle below {RUDDER_BELOW_DEG}°, until the end of the test "
    "range (FINEX). The background noise is then recorded again, and the ship makes a Williamson turn to present its "
    "other side."
)


def plan(survey: UrnSurvey) -> Iterator[Block]:
    modes = survey.planned_modes
    speeds_kn = {mode: _speed_kn(survey, mode) for mode in modes}
    sought = criteria.notation({mode: speeds_kn[mode] for mode in modes if survey.curve(mode).quantity == "L_URN"})
    highest_hz = max(criteria.required_bands(mode, survey.curve(mode))[-1].nominal_hz for mode in modes)
    yield Heading("Scope")
    yield Facts([Fact("Rules", f"{GUIDANCE}, chapter 3"), Fact("Notation sought", sought or "None")])
    yield particulars.limit_facts(survey, modes)
    yield pictures.limit_curves(survey, modes)
    yield Heading("Ship and participants")
    yield particulars.ship_facts(survey)
    yield Facts(particulars.participant_facts(survey), "Participants")
    yield Heading("Test site")
    least_m = least_water_depth_m(max(speed_kn or 0 for speed_kn in speeds_kn.values()))
    yield Facts(
        [
            *site_facts(survey),
            *particulars.sea_facts(survey),
            Fact("Least water depth allowed", math.ceil(least_m), unit="m"),
        ]
    )
    weather = planned_weather(survey, "of Beaufort 4 or less")
    yield Facts(
        [*weather.facts, Fact("Weather forecast", survey.conditions.forecast, "conditions.forecast")], weather.title
    )
    yield Heading("Measurement system")
    yield from _deployment(survey)
    yield particulars.system_facts(survey)
    yield Paragraph(
        "The whole system will be checked with the calibrator before and after the measurements. The Surveyor will "
        "be given the results of these checks and the calibration certificates. The calibrator's certificate will be "
        "at most 12 months old, and the others at most 24 months. The sample rate "
        f"will be at least {250 if highest_hz > 50_000 else 128} kHz."
    )
    yield Heading("Sea test")
    yield Facts(
        [
            Fact("Test schedule", survey.schedule, "schedule"),
            Fact("Monitoring of site and ship", survey.monitoring, "monitoring"),
        ]
    )
    if modes != ["thruster"]:
        yield Paragraph(SEQUENCE)
        caption = "The course of the ship's acoustic centre past the hydrophones."
        yield course_sketch(_distance_m(survey, 1), WINDOW_DEG, survey.vessel.ends_m, "Hydrophones", caption)
    for mode in modes:
        stated = particulars.operation_facts(survey, mode, speeds_kn[mode])
        yield Facts([*stated.facts, *_runs(survey, mode)], stated.title)
    yield Heading("Post-processing and analysis")
    yield particulars.procedure_facts(survey)
    yield particulars.uncertainty_method(survey)


def _speed_kn(survey: UrnSurvey, mode: Mode) -> float | None:
    return survey.setting(mode).speed_kn or USUAL_SPEEDS_KN.get(mode)


def _distance_m(survey: UrnSurvey, line: int) -> float:
    stated_m = (run.distance_m[line - 1] for run in survey.runs if len(run.distance_m) >= line)
    return next(stated_m, survey.vessel.nominal_distance_m)


def _deployment(survey: UrnSurvey) -> Iterator[Block]:
    lines = {}
    for line in survey.line_numbers:
        distance_m = _distance_m(survey, line)
        best_m = [distance_m * math.tan(math.radians(angle_deg)) for angle_deg in NOMINAL_ANGLES_DEG]
        # In shallow water, the same shares of nine tenths of its depth.
        scale = min(1, 0.9 * (survey.conditions.water_depth_m or math.inf) / best_m[-1])
        stated_m = [survey.hydrophones[place].depth_m for place in survey.on_line(line)]
        lines[line] = distance_m, stated_m or [scale * depth_m for depth_m in best_m]
    if not survey.hydrophones:
        yield Paragraph("The hydrophones are not stated. The sketch shows depths that would suit the site.")
    yield pictures.deployment_sketch(survey, lines)
    yield from particulars.hydrophone_blocks(survey)


def _runs(survey: UrnSurvey, mode: Mode) -> list[Fact]:
    facts = run_plan_facts(_distance_m(survey, 1), _speed_kn(survey, mode), WINDOW_DEG, survey.vessel.ends_m)
    if len(survey.line_numbers) > 1:
        facts[0] = Fact("Runs", "2, in opposite directions, between the two lines")
    if mode == "thruster":
        station = Fact("Data window", f"At least {SHORTEST_STATION_S} s on station, at 40 % of rated power or more")
        return [*facts[:2], station, facts[-1]]
    return facts
