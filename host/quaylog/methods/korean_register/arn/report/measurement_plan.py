"""The measurement plan of the Korean Register's guidance, chapter 1, 202.2(1)."""

from collections.abc import Iterator

from quaylog.methods.korean_register.arn.conditions import WIND_BELOW_M_S
from quaylog.methods.korean_register.arn.levels import REFERENCE_M
from quaylog.methods.korean_register.arn.period_checks import (
    FARTHEST_M,
    LOWEST_MICROPHONE_M,
    NEAREST_M,
    SHORTEST_POINT_S,
)
from quaylog.methods.korean_register.arn.report import particulars
from quaylog.methods.korean_register.arn.report.pictures import berth_sketch
from quaylog.methods.korean_register.arn.survey import OFFSETS, POSITION_NAMES, ArnSurvey, Point
from quaylog.methods.korean_register.report_blocks import (
    GUIDANCE,
    SOFTWARE,
    course_sketch,
    planned_weather,
    run_plan_facts,
)
from quaylog.methods.korean_register.runs import RUDDER_BELOW_DEG, SIDES
from quaylog.report.document import NOT_STATED, Block, Fact, Facts, Heading, Paragraph
from quaylog.report.survey_blocks import site_facts
from quaylog.survey.assessment import Cell, Table
from quaylog.survey.calibrator_drift import LARGEST_DRIFT_DB


def plan(survey: ArnSurvey) -> Iterator[Block]:
    modes = survey.planned_modes
    yield Heading("Scope")
    yield Facts(
        [
            Fact("Rules", f"{GUIDANCE}, chapter 4"),
            Fact("To be measured", " and ".join(modes).capitalize()),
            Fact("Notation sought", survey.notation_sought),
            Fact("Schedule", survey.schedule),
        ]
    )
    yield particulars.criteria_facts(modes)
    yield Heading("Ship")
    yield from particulars.ship_blocks(survey, ("name", "imo", "type", "length_m", "beam_m", "draught_m", "loading"))
    yield Heading("Measuring equipment")
    yield particulars.instrument_list(survey)
    yield Paragraph(
        "Each measuring system will be checked with a class 1 calibrator before and after each series, and may change "
        f"by no more than {LARGEST_DRIFT_DB} dB. The certificates and these checks will be given to the Surveyor."
    )
    yield Heading("Measurement conditions")
    yield Facts(site_facts(survey), "Site")
    yield planned_weather(survey, f"below {WIND_BELOW_M_S} m/s")
    yield particulars.operation_facts(survey, modes, "Operating condition")
    yield from particulars.source_blocks(survey, "To run")
    yield Heading("Measuring locations")
    height = Fact(
        "Planned microphone height", survey.conditions.microphone_height_m, "conditions.microphone_height_m", "m"
    )
    yield Facts(
        [Fact("Required microphone height", f"At least {LOWEST_MICROPHONE_M} m above the ground or the sea"), height]
    )
    yield from _berth(survey) if "berth" in modes else ()
    yield from _sailing(survey) if "sailing" in modes else ()
    yield Heading("Data acquisition and analysis")
    yield procedure_facts(survey, "sailing" in modes)


def positions_table(survey: ArnSurvey, points: list[Point]) -> Table:
    length_m, funnel_m = survey.vessel.length_m, survey.vessel.funnel_from_stern_m
    rows: list[list[Cell]] = []
    for number, point in enumerate(points, 1):
        along_m = None
        if point.position and length_m and funnel_m is not None:
            along_m = funnel_m + OFFSETS[point.position] * length_m
        name = POSITION_NAMES[point.position] if point.position else None
        position = name[0].upper() + name[1:] if name else NOT_STATED
        rows.append([str(number), point.side, position, along_m, point.distance_m, survey.height_m(point)])
    columns = ("Point", "Side", "Position", "From the stern (m)", "From the hull (m)", "Microphone height (m)")
    return Table("Points at the berth", columns, rows, "L is the length of the ship." * any(p.position for p in points))


def _berth(survey: ArnSurvey) -> Iterator[Block]:
    """The survey's own points are drawn once each has a position, and until then those of 302.2."""
    points = list(survey.points)
    if {point.side for point in points} != set(SIDES) or not all(point.position for point in points):
        points = [Point(distance_m=REFERENCE_M, side=s, position=at) for s in SIDES for at in survey.vessel.positions]
    yield Heading("At berth", 2)
    yield Paragraph(
        f"Each point is measured for at least {SHORTEST_POINT_S} s. It lies {REFERENCE_M} m from the hull or, where "
        f"that is not possible, {NEAREST_M} to {FARTHEST_M} m from it, with no barrier or reflector in between. The "
        "ship runs steadily at its normal load at berth. The background is measured before and after each side."
    )
    yield berth_sketch(survey, points)
    yield positions_table(survey, points)


def _sailing(survey: ArnSurvey) -> Iterator[Block]:
    ends_m, distance_m = survey.vessel.ends_m, survey.runs[0].distance_m if survey.runs else REFERENCE_M
    yield Heading("Sailing", 2)
    helm = Fact("Course", f"Straight, with steady engines and the rudder below {RUDDER_BELOW_DEG}°")
    yield Facts([*run_plan_facts(distance_m, survey.planned_speed_kn, survey.window_deg, ends_m), helm])
    caption = "The funnel's course past the microphone. The distance is from the hull."
    yield course_sketch(distance_m, survey.window_deg, ends_m, "Microphone", caption)


def procedure_facts(survey: ArnSurvey, sailing: bool) -> Facts:
    """Section 5, which the report describes too."""
    window = f"Each run is averaged over ±{survey.window_deg:g}° about the funnel's closest point."
    return Facts(
        [
            Fact("Required quantities", "LAeq, LCeq, LAFmax and the third-octave bands from 31.5 Hz to 8 kHz"),
            Fact("Data window", window if sailing else None),
            Fact(
                "Background (502)",
                "The energy of the background is subtracted in each band. Where a band is less than 3 dB above the "
                "background, the level of the background is used, and the band is marked.",
            ),
            Fact("Distance (503)", "20 lg(d/100 m) is added, where d is the distance from the hull."),
            Fact("Averaging (504)", "In each band, the energy mean is taken for each side, and then of the two sides."),
            Fact(
                "Result (504.5)",
                "L_ARN is the A-weighted sum of the bands from 31.5 Hz to 8 kHz. The sum of the bands up to 160 Hz is "
                "also given.",
            ),
            SOFTWARE,
        ]
    )
