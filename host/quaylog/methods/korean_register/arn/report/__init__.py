"""The ARN report of the Korean Register's guidance, chapter 1, 202.2(2)."""

from collections.abc import Iterator
from typing import Any

from quaylog.methods.korean_register.arn.assessment import TITLE
from quaylog.methods.korean_register.arn.report import particulars
from quaylog.methods.korean_register.arn.report.measurement_plan import plan, positions_table, procedure_facts
from quaylog.methods.korean_register.arn.report.pictures import berth_sketch, measured_spectra, ship_spectra
from quaylog.methods.korean_register.arn.survey import ArnRun, ArnSurvey, Point
from quaylog.methods.korean_register.report_blocks import GUIDANCE, course_sketch
from quaylog.report.document import Block, Fact, Facts, Heading, Paragraph
from quaylog.report.survey_blocks import period_remarks, site_facts, time_histories, weather_facts
from quaylog.survey.assessment import Assessment, Cell, Table
from quaylog.survey.logs import Logs

__all__ = ["PLAN_TITLE", "plan", "sections"]

PLAN_TITLE = TITLE
_REQUIRED_OF_VESSEL = ("name", "imo", "type", "year_built", "length_m", "beam_m", "deadweight_t")
_CPA_FROM = {"survey": "the surveyor", "mark": "a mark in the log", "levels": "the loudest moment"}


def sections(survey: ArnSurvey, logs: Logs, assessment: Assessment) -> Iterator[Block]:
    modes, results = survey.measured_modes, assessment.results
    periods, corrections, means, *others = assessment.tables
    bands = [table for table in others if table.title.endswith("bands at 100 m (dB)")]
    steps = [table for table in others if table.columns[1] == "31.5"]
    yield Heading("Results")
    yield Paragraph(f"Measured and assessed to the {GUIDANCE}, chapter 4.")
    yield from (particulars.criteria_facts(modes), means, corrections)
    yield Heading("Measurements")
    for mode in modes:
        names = {name for each in _measured(results, mode) for name in (each["name"], *each["backgrounds"])}
        yield from time_histories([each for each in assessment.measurements if each.label in names])
    yield periods
    yield from _positions(survey, results)
    yield period_remarks(assessment.measurements)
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
    yield Heading("Each measurement, band by band")
    yield from steps


def _measured(results: dict[str, Any], mode: str) -> list[dict[str, Any]]:
    return list(results[mode]["points" if mode == "berth" else "runs"])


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
        yield Table("Runs", ("Run", "Side", "Closest at", "Timed by", "Speed (kn)", "Distance (m)", "Height (m)"), rows)
