"""The ARN report of the Korean Register's guidance, chapter 1, 202.2(2)."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from quaylog.methods.korean_register.arn.assessment import TITLE
from quaylog.methods.korean_register.arn.report import particulars
from quaylog.methods.korean_register.arn.report.measurement_plan import plan, positions_table, procedure_facts
from quaylog.methods.korean_register.arn.report.pictures import berth_sketch, measured_spectra, ship_spectra
from quaylog.methods.korean_register.arn.survey import ArnRun, ArnSurvey, Point
from quaylog.methods.korean_register.background import cell_with_margin_mark
from quaylog.methods.korean_register.report_blocks import GUIDANCE, course_sketch
from quaylog.methods.korean_register.runs import SIDES
from quaylog.report.document import Block, Fact, Facts, Heading, Paragraph
from quaylog.report.survey_blocks import period_remarks, site_facts, time_histories, weather_facts
from quaylog.survey.assessment import Assessment, Cell, Table
from quaylog.survey.logs import Logs
from quaylog.survey.measurement import Measurement

__all__ = ["PLAN_TITLE", "first_page", "plan", "sections"]

PLAN_TITLE = TITLE
_REQUIRED_OF_VESSEL = ("name", "imo", "type", "year_built", "length_m", "beam_m", "deadweight_t")
_CPA_FROM = {"survey": "the surveyor's notes", "mark": "a mark in the log", "levels": "the loudest moment"}


def first_page(survey: ArnSurvey, _: Logs, assessment: Assessment) -> Iterator[Block]:
    """The two sides that make each result, and the criteria that give its notation."""
    rows: list[list[Cell]] = []
    for mode in survey.measured_modes:
        sides = (assessment.results[mode]["sides"][side] for side in SIDES)
        levels = [each and cell_with_margin_mark(each["L_ARN"], bool(each["low_margin_bands"])) for each in sides]
        rows.append([mode.capitalize(), *levels, particulars.criteria_text(mode)])
    columns = ("Condition", "Port", "Starboard", "Criteria for the mean of both sides (Table 4.1)")
    marked = any(assessment.results[mode]["low_margin_bands"] for mode in survey.measured_modes)
    yield Table("L_ARN on each side, in dB(A)", columns, rows, "* The level is an upper bound." * marked)


def sections(survey: ArnSurvey, logs: Logs, assessment: Assessment) -> Iterator[Block]:
    modes, results = survey.measured_modes, assessment.results
    periods, corrections, means, *others = assessment.tables
    bands = [table for table in others if table.title.endswith("bands at 100 m (dB)")]
    steps = [table for table in others if table.columns[1] == "31.5"]
    yield Heading("Results")
    yield Paragraph(
        f"The ship was measured and assessed to chapter 4 of the {GUIDANCE}. L_ARN is the A-weighted "
        "sound pressure level at 100 m from the hull, corrected for the background and averaged over both sides."
    )
    yield from (particulars.criteria_facts(modes), means, corrections)
    yield Heading("Measurements")
    yield periods
    yield period_remarks(assessment.measurements)
    yield from _positions(survey, results)
    yield from _histories(survey, assessment)
    yield Heading("Spectra")
    for mode, table in zip(modes, bands, strict=True):
        yield ship_spectra(mode, results[mode])
        yield table
        yield measured_spectra(mode, _measured(results, mode))
    yield Heading("Site and weather")
    yield Facts([*site_facts(survey, assessment), *_at_site(survey)])
    yield Facts(weather_facts(survey), "Weather")
    yield Heading("Ship")
    yield from particulars.ship_blocks(survey, (*_REQUIRED_OF_VESSEL, "auxiliaries", "loading"))
    yield from particulars.source_blocks(survey, "Running")
    yield particulars.machinery_facts(survey)
    yield particulars.operation_facts(survey, modes, "During the measurements")
    yield Heading("Instruments and data processing")
    yield particulars.instrument_list(survey, logs.every_history)
    yield from (table for table in others if table not in bands + steps)
    yield Facts(procedure_facts(survey, bool(survey.runs)).facts, "Data processing")
    yield Heading("Band levels of each measurement")
    yield from steps


def _measured(results: dict[str, Any], mode: str) -> list[dict[str, Any]]:
    return list(results[mode]["points" if mode == "berth" else "runs"])


def _histories(survey: ArnSurvey, assessment: Assessment) -> Iterator[Block]:
    periods = {each.label: each for each in assessment.measurements}
    for mode in survey.measured_modes:
        measured = [(periods.pop(each["name"]), each.get("cpa_time")) for each in _measured(assessment.results, mode)]
        closest = {each.label: _on_clock(time, each) for each, time in measured if time}
        yield from time_histories([each for each, _ in measured], closest)
    yield from time_histories(list(periods.values()))


def _on_clock(stamp: str, period: Measurement) -> datetime:
    """The results give a time no offset where the log has none."""
    time = datetime.fromisoformat(stamp)
    return time if time.tzinfo else time.replace(tzinfo=period.log.start.tzinfo)


def _at_site(survey: ArnSurvey) -> list[Fact]:
    each_has_own = all(each.microphone_height_m for each in _given(survey))
    key = None if each_has_own else "conditions.microphone_height_m"
    return [
        Fact("Microphone height", survey.conditions.microphone_height_m, key, "m"),
        Fact("Sources of background noise", survey.site.background_sources, "site.background_sources"),
    ]


def _given(survey: ArnSurvey) -> list[Point | ArnRun]:
    return [*survey.points, *survey.runs]


def _positions(survey: ArnSurvey, results: dict[str, Any]) -> Iterator[Block]:
    if survey.points:
        yield berth_sketch(survey, survey.points)
        yield positions_table(survey, list(survey.points))
    if survey.runs:
        caption = "The funnel's course past the microphone in run 1. The distance is from the hull."
        yield course_sketch(survey.runs[0].distance_m, survey.window_deg, survey.vessel.ends_m, "Microphone", caption)
        assessed = {run["name"].partition(" (")[0]: run for run in results["sailing"]["runs"]}
        rows: list[list[Cell]] = [
            [
                str(number),
                given.side,
                run["cpa_time"] and run["cpa_time"][11:19],
                _CPA_FROM.get(run["cpa_from"]),
                given.speed_kn,
                given.distance_m,
                survey.height_m(given),
            ]
            for number, given in enumerate(survey.runs, 1)
            if (run := assessed.get(f"Run {number}"))
        ]
        yield Table(
            "Runs",
            (
                "Run",
                "Side",
                "Closest point at",
                "Time taken from",
                "Speed (kn)",
                "Distance (m)",
                "Microphone height (m)",
            ),
            rows,
        )
