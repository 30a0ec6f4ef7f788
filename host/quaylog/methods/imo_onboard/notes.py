"""What a report must say beside its figures and checks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from quaylog.acoustics.decibels import round_half_up, without_rounding_noise
from quaylog.methods.imo_onboard import limits
from quaylog.methods.imo_onboard.exposure import Exposure, crew_exposures, exposure_notes
from quaylog.methods.imo_onboard.notices import notice_notes
from quaylog.methods.imo_onboard.spaces import (
    OWN,
    JudgedSpace,
    Levels,
    space_numbers_text,
)
from quaylog.methods.imo_onboard.survey import OnboardSurvey
from quaylog.readers.measurement_lists import ListedMeasurement
from quaylog.survey.assessment import Interpretation
from quaylog.survey.logs import Logs, marked_periods
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.wording import first_of


def survey_notes(
    logs: Logs, survey: OnboardSurvey, spaces: Sequence[JudgedSpace], crew: Sequence[Exposure], on_table_2: bool
) -> Iterator[str]:
    """`on_table_2` is whether any space is judged by the IMO limits."""
    yield from _limit_notes(survey, spaces, on_table_2)
    yield from notice_notes(spaces, len(survey.spaces))
    yield from exposure_notes(crew, spaces)
    yield from _report_notes(survey, spaces)
    yield from _left_out_notes(logs, spaces)
    yield from _excluded_exposure_notes(survey, spaces, crew)


def _limit_notes(survey: OnboardSurvey, spaces: Sequence[JudgedSpace], on_table_2: bool) -> Iterator[str]:
    if on_table_2 and (note := limits.tonnage_note(survey.vessel.gross_tonnage or 0)):
        yield note
    passed = [each for each in spaces if each.verdict == "pass"]
    if lax := [each.number for each in passed if (each.margin_to_db(each.imo_limit_db) or 0) < 0]:
        yield f"The level meets the survey's own limit, but exceeds the IMO limit, in {space_numbers_text(lax)}."
    if near := [each.number for each in spaces if _turns_on_rounding(each)]:
        how, other = (
            ("rounded to whole decibels", "Without") if survey.limits.whole_decibels else ("not rounded", "With")
        )
        yield f"Levels are {how}. {other} rounding, the verdict would change for {space_numbers_text(near)}."
    if stated := [each.number for each in spaces if each.given.emergency_equipment]:
        yield (
            "Levels measured with emergency equipment running are given for reference only (Code 3.3.4). This applies "
            f"to {space_numbers_text(stated)}."
        )
    if stated := [each.number for each in spaces if each.for_reference and not each.given.emergency_equipment]:
        yield (
            "The surveyor states that the limits do not apply while a thruster is running, so there is no verdict for "
            f"{space_numbers_text(stated)}."
        )


def _turns_on_rounding(space: JudgedSpace) -> bool:
    level_db, limit_db = space.levels.laeq_db, space.limit_db
    if space.verdict is None or level_db is None or limit_db is None:
        return False
    return (without_rounding_noise(level_db) <= limit_db) != (round_half_up(level_db) <= limit_db)


def _report_notes(survey: OnboardSurvey, spaces: Sequence[JudgedSpace]) -> Iterator[str]:
    unmarked = [each.number for each in spaces if each.given.x_px is None]
    if unmarked and survey.arrangement:
        yield f"The general arrangement does not show {space_numbers_text(unmarked)}."
    if survey.background:
        yield "The background measurements are not used, because the limits apply to all the sound in a space."


def _left_out_notes(logs: Logs, spaces: Sequence[JudgedSpace]) -> Iterator[str]:
    for each in spaces:
        whole_db = each.measurement.whole.leq() if each.verdict == "pass" and each.measurement.own_exclusions else 0
        if whole_db and replace(each, levels=replace(each.levels, laeq_db=whole_db)).verdict == "fail":
            yield (
                f"{each.measurement.label} passes only because part of its time is excluded. Over the whole period, "
                f"LAeq is {whole_db:.1f} dB."
            )
    marked = (
        Measurement("", one.start, one.end, log)
        for log in logs.histories.values()
        for one in marked_periods(log.marks, "space")
    )
    unlisted = [one for one in marked if not any(one.overlaps(each.measurement) for each in spaces)]
    if times := list(dict.fromkeys(one.clock_time(one.start) for one in unlisted)):
        yield f"Some spaces that were marked on the logger are not assessed. They were measured at {first_of(times)}."
    rows = {row.place: row for listed in logs.listed.values() for row in listed}.values()
    if unused := [_row_text(row) for row in rows if not any(_stands_for(each.measurement, row) for each in spaces)]:
        yield f"These entries of the meter's list are not in the survey, and are not assessed: {first_of(unused, 6)}."


def _stands_for(measurement: Measurement, row: ListedMeasurement) -> bool:
    if isinstance(measurement, Reading):
        if measurement.logged and _stands_for(measurement.logged, row):
            return True
        if not measurement.timed:
            return False
    return bool(measurement.start <= row.start + (row.end - row.start) / 2 < measurement.end)


def _row_text(row: ListedMeasurement) -> str:
    level_db = row.levels.get("LAeq")
    return (row.name or row.history.stamp(row.start)) + ("" if level_db is None else f" ({level_db:.1f} dB)")


def _excluded_exposure_notes(
    survey: OnboardSurvey, spaces: Sequence[JudgedSpace], crew: Sequence[Exposure]
) -> Iterator[str]:
    if crew and any(each.measurement.own_exclusions for each in spaces):
        uncut = [replace(each, levels=Levels.of(replace(each.measurement, exclusions=()))) for each in spaces]
        for kept, whole in zip(crew, crew_exposures(survey, uncut), strict=True):
            if kept.verdict == "pass" and whole.is_within_limits is False:
                yield f"{kept.given.name}: the exposure meets its limits only because some time is excluded."


def interpretations(survey: OnboardSurvey) -> Iterator[Interpretation]:
    how = "after rounding to the nearest decibel, halves upward" if survey.limits.whole_decibels else "without rounding"
    yield Interpretation(
        "Limits",
        "The IMO limits are taken from the ABS Guidance Notes on Onboard Noise Analysis (2019), section 3, Table 2. "
        f"The LAeq at each position is compared with its limit {how}, and may equal it. No allowance is made for "
        "uncertainty or furnishing. The verdict covers only the spaces that are listed.",
    )
    yield Interpretation(
        "Procedure",
        'A clause marked "Code" is in the IMO Code on Noise Levels on Board Ships, resolution MSC.337(91). A check '
        f'marked "{OWN}" is a further check made by the software. Compliance with the rest of the Code rests on the '
        "surveyor's statement.",
    )
    if survey.crew:
        yield Interpretation(
            "Code 5.1 and appendix 4",
            "The daily exposure LEX_24h is the energy mean over 24 hours of the levels at the ear, and is not rounded. "
            "The attenuation of a hearing protector is subtracted from LAeq where that is over 85 dB. It is subtracted "
            "from LCpeak there too, and wherever LCpeak is over 135 dB. In a space with several positions, the highest "
            "level at the ear is used. Readings in port, or with a thruster or emergency equipment running, are used "
            "only if hours are stated for that condition or the space has no other readings.",
        )
