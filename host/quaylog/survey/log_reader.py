"""Opening the logs that a survey names, on the survey's clock."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import groupby

from quaylog.errors import InputError
from quaylog.history import LevelHistory, join
from quaylog.history.derived_levels import with_derived
from quaylog.history.levels import AIR_UPA
from quaylog.readers import read_history
from quaylog.readers.measurement_lists import ListedMeasurement, in_time_order, read_lists
from quaylog.readers.options import ReadOptions
from quaylog.readers.time_zones import parse_zone
from quaylog.survey.listed_readings import row_of
from quaylog.survey.log_files import LogFile
from quaylog.survey.logs import Logs
from quaylog.survey.sections import Survey
from quaylog.survey.typed_period import ReadingSurvey, TypedPeriod

Progress = Callable[[float], None] | None


def read_logs(survey: Survey, progress: Progress = None) -> Logs:
    lists = list(dict.fromkeys(files for files in (survey.logs, *(p.logs for p in survey.periods())) if files))
    histories: dict[tuple[LogFile, ...], LevelHistory] = {}
    listed: dict[tuple[LogFile, ...], tuple[ListedMeasurement, ...]] = {}
    for at, files in enumerate(lists):
        rows, logged = _read_lists(survey, files) if isinstance(survey, ReadingSurvey) else ((), files)
        if rows and _needs_rows_as_history(survey, files, rows, has_log=bool(logged)):
            # Rows of equal length are a time history too, from which a period may take several.
            with suppress(InputError):
                histories[files] = read_files(survey, files)
                continue
        if rows:
            listed[files] = rows
        if logged:
            histories[files] = read_files(survey, logged, part_of_progress(progress, at, len(lists)))
    logs = Logs(survey, histories, listed)
    for history in logs.every_history:
        if history.reference_upa != AIR_UPA:
            raise InputError(f"{history.name}: holds underwater levels, and {survey.method} is for sound in air.")
    return logs


def _read_lists(survey: Survey, files: Iterable[LogFile]) -> tuple[tuple[ListedMeasurement, ...], Sequence[LogFile]]:
    """The measurements that these files list, and the files that hold time histories."""
    rows: list[ListedMeasurement] = []
    logged: list[LogFile] = []
    for file in files:
        listed, others = read_lists([file.path], read_options(survey, file))
        rows += (replace(each, history=on_survey_clock(survey, each.history)) for each in listed)
        logged += (file.model_copy(update={"path": path}) for path in others)
    return in_time_order(rows), logged


def _needs_rows_as_history(
    survey: Survey, files: tuple[LogFile, ...], rows: Sequence[ListedMeasurement], has_log: bool
) -> bool:
    """A period that meets no row is left to the log. Joined with the rows, that would be coarsened to their length."""
    own = (each for each in survey.periods() if isinstance(each, TypedPeriod) and (each.logs or survey.logs) == files)
    others = [each for each in own if not (each.levels_db or row_of(each, rows))]
    spans = [(each.start, each.end) for each in others if each.start and each.end]
    meets_a_row = any(start < row.end and row.start < end for start, end in spans for row in rows)
    # With only a name, a period cannot be found in a history either.
    is_placed = any(each.start or each.logs or getattr(each, "cpa_time", None) for each in others)
    return meets_a_row if has_log else is_placed


def part_of_progress(progress: Progress, place: int, count: int) -> Progress:
    """The progress of one of several equal tasks."""
    return None if progress is None else lambda fraction: progress((place + fraction) / count)


def read_files(survey: Survey, files: Iterable[LogFile], progress: Progress = None) -> LevelHistory:
    alike = [(key, list(group)) for key, group in groupby(files, key=lambda file: read_options(survey, file))]
    parts = [
        read_history(
            [file.path for file in group], replace(options, progress=part_of_progress(progress, at, len(alike)))
        )
        for at, (options, group) in enumerate(alike)
    ]
    return with_derived(join([on_survey_clock(survey, part) for part in parts]))


def read_options(survey: Survey, file: LogFile) -> ReadOptions:
    given = survey.reading.model_dump(exclude_none=True) | file.model_dump(exclude_none=True, exclude={"path"})
    if "audio_start" in given and survey.origin.has_local_times:
        given["audio_start"] = given["audio_start"].replace(tzinfo=None)
    given["timezone"] = parse_zone(given["timezone"]) if given.get("timezone") else survey.origin.named_zone
    given["columns"] = dict(survey.reading.columns or ()) | dict(file.columns or ())
    return ReadOptions(**given)


def on_survey_clock(survey: Survey, history: LevelHistory) -> LevelHistory:
    """Refuse a history whose times cannot be compared with the survey's; show the others in the survey's zone."""
    origin = survey.origin
    advice = f'Add timezone = "Europe/Amsterdam", or the zone that applies, at the top of {origin.path.name}.'
    if history.clock == "relative":
        raise InputError(
            f"{history.name}: does not say when it began. In {origin.path.name}, name it as "
            f'logs = [{{ path = "{history.sources[0].name}", audio_start = 2026-05-12T09:00:00+02:00 }}].'
        )
    if history.clock == "local" and origin.first_zoned_time:
        raise InputError(f"{history.name}: its times have no time zone, but the survey's have. {advice}")
    if history.clock == "zoned" and origin.has_local_times:
        raise InputError(f"{origin.path.name}: its times have no time zone, but those of {history.name} have. {advice}")
    return history.in_zone(origin.shown_zone) if origin.shown_zone and history.clock == "zoned" else history
