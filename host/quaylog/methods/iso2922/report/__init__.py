"""The test report of ISO 2922:2020, clause 12."""

from collections.abc import Iterator
from dataclasses import replace

from quaylog.methods.iso2922.report.particulars import particulars
from quaylog.methods.iso2922.report.sketches import course_sketch, points_sketch
from quaylog.methods.iso2922.report.spectra import merged_rows, spectrum_blocks
from quaylog.methods.iso2922.report.summary import first_page
from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.report.document import Block, Heading, Paragraph
from quaylog.report.survey_blocks import period_remarks, time_histories
from quaylog.survey.assessment import Assessment
from quaylog.survey.logs import Logs

__all__ = ["first_page", "sections"]

_LOG = "lg(d/25\u00a0m)"


def sections(survey: Iso2922Survey, logs: Logs, assessment: Assessment) -> Iterator[Block]:
    observed = assessment.results["passes" if survey.passes else "points"]
    spectra = [table for table in assessment.tables if table.columns[0] == "Band (Hz)"]
    periods, *others = (table for table in assessment.tables if table not in spectra)
    yield Heading("Results")
    yield Paragraph(_procedure(survey))
    for table in others:
        yield replace(table, rows=merged_rows(table.rows)) if "Tones" in table.columns else table
    yield Heading("Measurements")
    yield periods
    yield period_remarks(assessment.measurements)
    if survey.passes:
        yield course_sketch(survey, assessment)
    elif not all(each.component for each in survey.points):
        yield points_sketch(survey)
    yield from time_histories(assessment.measurements, derived=bool(survey.passes))
    if spectra:
        yield Heading("Spectra")
        yield from spectrum_blocks([each for each in observed if each["spectrum"]], spectra)
    yield Heading("Site, vessel and instruments")
    yield from particulars(survey, logs, assessment)


def _procedure(survey: Iso2922Survey) -> str:
    corrected = "is corrected" if survey.acceptance else "is corrected for the background, and then"
    if survey.passes:
        return (
            "LASmax is the maximum A-weighted sound pressure level with time weighting S, and LAE is the A-weighted "
            f"sound exposure level. Each reading {corrected} from the distance d to 25 m by adding 20\u00a0{_LOG} "
            f"to LASmax and {survey.corrections.exposure_k}\u00a0{_LOG} to LAE. The result is the arithmetic mean "
            "of the passes, rounded to a whole decibel."
        )
    text = "LAeq is the time-averaged A-weighted sound pressure level."
    if not all(each.component for each in survey.points):
        text += f" Each reading round the vessel {corrected} from the distance d to 25 m by adding 20\u00a0{_LOG}."
    if any(each.component for each in survey.points):
        text += " A reading at 1 m from a component is not corrected for distance."
    return f"{text} The result is the level at the loudest point, rounded to a whole decibel."
