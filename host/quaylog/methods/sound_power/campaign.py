"""Opening a campaign's files. The levels are streamed, and only what `assess` needs of them is kept."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TypeVar

from quaylog.errors import InputError
from quaylog.history import LevelHistory
from quaylog.history.levels import AIR_UPA
from quaylog.history.streams import merge
from quaylog.methods.sound_power.campaign_levels import CampaignLevels
from quaylog.methods.sound_power.known_passes import (
    KnownPass,
    from_ais,
    from_surveyor,
    merge_known_passes,
    with_additions,
    with_clear_times,
    without_repeats,
)
from quaylog.methods.sound_power.meters import logs_by_meter, of_one_meter, passes_by_meter
from quaylog.methods.sound_power.pass_spreadsheets import read_rows
from quaylog.methods.sound_power.pass_window import PassWindow, utc_time
from quaylog.methods.sound_power.remembered_levels import campaign_levels
from quaylog.methods.sound_power.survey import Addition, MannedPass, SoundPowerSurvey
from quaylog.readers import ReadOptions, stream_history
from quaylog.readers.qlog.run import logs_checked_once
from quaylog.survey.assessment import Advice
from quaylog.survey.log_files import LogFile
from quaylog.survey.log_reader import Progress, on_survey_clock, part_of_progress, read_logs, read_options
from quaylog.survey.sections import Period
from quaylog.traffic import PeriodWeather, Site, Tally, Weather, logs_among, read_traffic, read_weather
from quaylog.wording import counted

P = TypeVar("P", bound=Period)

# The shares of the time that AIS, the levels and the weather take, for a progress bar. Judging takes the rest.
_AIS_DONE, _LEVELS_DONE, _WEATHER_DONE = 0.2, 0.85, 0.88


@dataclass(frozen=True, eq=False, slots=True)
class ObservedPass:
    known_pass: KnownPass
    pass_window: PassWindow | None
    weather: PeriodWeather
    heard: CampaignLevels
    """By the meter that measured it."""


@dataclass(frozen=True, eq=False)
class Campaign:
    """`passes` are those within the time of the logs; `known_passes` are all of them. Both are in time order.

    `heard` is by the first meter. There are others only where manned passes name logs of their own.
    """

    passes: Sequence[ObservedPass]
    known_passes: Sequence[KnownPass]
    heard: CampaignLevels
    tally: Tally | None
    notes: Sequence[str]
    sources: tuple[Path, ...]


@logs_checked_once()
def read_campaign(survey: SoundPowerSurvey, progress: Progress = None) -> Campaign:
    notes: list[str] = []
    known_passes, tally, ais_sources = read_known_passes(survey, notes, _part(progress, 0, _AIS_DONE))
    backgrounds = [
        (each.start.timestamp(), each.end.timestamp())
        for each in _timed(survey, "background", survey.background)
        if each.start and each.end
    ]
    files = logs_by_meter(survey, lambda own: stream_levels(survey, None, own))
    meters, measured = [], []
    for number, (own, passing) in enumerate(zip(files, passes_by_meter(known_passes, files), strict=True)):
        share = part_of_progress(_part(progress, _AIS_DONE, _LEVELS_DONE), number, len(files))
        stream = partial(stream_levels, survey, share, own)
        in_order = with_clear_times([each for each, _ in passing])
        meters.append(campaign_levels(of_one_meter(survey, files, number), own, stream, in_order, backgrounds))
        measured += [(meters[-1], place) for place, (_, is_its_own) in enumerate(passing) if is_its_own]
    measured.sort(key=lambda each: each[0].known_passes[each[1]].time_s)
    heard, known_passes = meters[0], [meter.known_passes[place] for meter, place in measured]
    _refuse_unheard(survey, meters, measured, backgrounds)
    on_site = read_weather(_logger_files(survey), ReadOptions(progress=_part(progress, _LEVELS_DONE, _WEATHER_DONE)))
    given = read_weather(_with_options(survey, survey.weather))
    passes = [
        ObservedPass(known_pass, pass_window, _weather(survey, known_pass, pass_window, on_site, given), meter)
        for meter, place in measured
        for known_pass, pass_window in [(meter.known_passes[place], meter.pass_windows[place])]
        if meter.span_s[0] <= known_pass.time_s <= meter.span_s[1]
    ]
    if outside := len(known_passes) - len(passes):
        notes.append(f"AIS shows {counted(outside, 'pass')} outside the time of the logs, which could not be measured.")
    if survey.weather and (uncovered := _without_weather(survey, passes, given)):
        notes.append(f"The weather files have no data for {uncovered} of {counted(len(passes), 'pass')}.")
        notes.append(Advice("Check the dates of the weather files. Where they have no data, [conditions] is used."))
    tables = [file.path for file in (*survey.pass_tables, *survey.addition_tables)]
    logs = [meter.log for meter in meters]
    sources = tuple(
        dict.fromkeys([*(path for log in logs for path in log.sources), *ais_sources, *given.sources, *tables])
    )
    notes = [*dict.fromkeys(note for log in logs for note in log.notes), *notes, *on_site.notes, *given.notes]
    return Campaign(passes, known_passes, heard, tally, notes, sources)


def read_known_passes(
    survey: SoundPowerSurvey, notes: list[str], progress: Progress = None
) -> tuple[list[KnownPass], Tally | None, tuple[Path, ...]]:
    """Every pass in time order, the count of AIS messages, and the files that held them."""
    manned = [(survey.place(f"pass {n}"), each) for n, each in enumerate(_timed(survey, "pass", survey.passes), 1)]
    manned += [row for file in survey.pass_tables for row in read_rows(survey, file, MannedPass, notes)]
    additions = [(survey.place(f"addition {n}"), each) for n, each in enumerate(survey.addition, 1)]
    additions += [row for file in survey.addition_tables for row in read_rows(survey, file, Addition, notes)]
    site, traffic = survey.site, None
    if survey.uses_ais and site.latitude is not None and site.longitude is not None:
        files = _with_options(survey, survey.ais) or _logger_files(survey)
        place = Site(site.latitude, site.longitude, site.downstream_deg, site.reach_m)
        traffic = read_traffic(files, place, ReadOptions(progress=progress))
        notes += traffic.notes
        if not (survey.ais or traffic.tally.messages):
            raise InputError(
                f'{survey.origin.path.name}: has no passes, and its logs hold no AIS. Add ais = ["FILE"] at the top, '
                "or manned passes as [[pass]] or pass_tables."
            )
    automatic = [from_ais(survey, each) for each in traffic.passes] if traffic else []
    known_passes = merge_known_passes(
        automatic, without_repeats([from_surveyor(survey, *each) for each in manned], notes)
    )
    known_passes = with_additions(known_passes, additions, notes)
    return (known_passes, traffic.tally, traffic.sources) if traffic else (known_passes, None, ())


def stream_levels(survey: SoundPowerSurvey, progress: Progress, files: Sequence[LogFile]) -> Iterator[LevelHistory]:
    """Logs of one meter, as one stream."""
    groups = [(key, list(group)) for key, group in groupby(files, partial(read_options, survey))]

    def stream(place: int, progress: Progress) -> Iterator[LevelHistory]:
        options, files = groups[place]
        options = replace(options, progress=part_of_progress(progress, place, len(groups)))
        return (_usable(survey, chunk) for chunk in stream_history([file.path for file in files], options))

    if len(groups) == 1:
        return stream(0, progress)
    return merge([(next(stream(at, None)).rows(slice(1)), partial(stream, at, progress)) for at in range(len(groups))])


def _usable(survey: SoundPowerSurvey, chunk: LevelHistory) -> LevelHistory:
    if chunk.reference_upa != AIR_UPA:
        raise InputError(f"{chunk.name}: holds underwater levels, and {survey.method} is for sound in air.")
    if chunk.clock == "local" and (survey.uses_ais or survey.weather or not survey.origin.has_local_times):
        raise InputError(
            f"{chunk.name}: its times have no time zone, so they cannot be matched with the passes. "
            f'Add timezone = "Europe/Amsterdam", or the zone that applies, at the top of {survey.origin.path.name}.'
        )
    return on_survey_clock(survey, chunk)


def _log_files(survey: SoundPowerSurvey) -> list[LogFile]:
    return list(dict.fromkeys([*survey.logs, *(file for period in survey.periods() for file in period.logs)]))


def _with_options(survey: SoundPowerSurvey, files: Sequence[LogFile]) -> dict[Path, ReadOptions]:
    """`[reading]` is for the levels: its sheet and columns are not those of AIS or weather."""
    plain = survey.model_copy(update={"reading": type(survey.reading)(date_order=survey.reading.date_order)})
    return {file.path: read_options(plain, file) for file in files}


def _logger_files(survey: SoundPowerSurvey) -> dict[Path, ReadOptions]:
    return dict.fromkeys(logs_among([file.path for file in _log_files(survey)]), ReadOptions())


def _timed(survey: SoundPowerSurvey, kind: str, periods: Sequence[P]) -> list[P]:
    """Periods that go by the logger's marks, or by a file of their own, get times. That reads the logs whole."""
    untimed = [at for at, each in enumerate(periods) if not (each.start or getattr(each, "cpa_time", None))]
    timed, logs = list(periods), read_logs(survey) if untimed else None
    for place in untimed:
        if logs:
            found = logs.measure_one(kind, periods, place)
            timed[place] = periods[place].model_copy(update={"start": found.start, "end": found.end})
    return timed


def _refuse_unheard(
    survey: SoundPowerSurvey,
    meters: Sequence[CampaignLevels],
    measured: Sequence[tuple[CampaignLevels, int]],
    backgrounds: Sequence[tuple[float, float]],
) -> None:
    def advice(meter: CampaignLevels) -> str:
        first, last = (meter.log.stamp(utc_time(edge_s)) for edge_s in meter.span_s)
        return f"The log runs from {first} to {last}. Check the time zone, or pull the rest."

    for meter, place in measured:
        each = meter.known_passes[place]
        if each.where and not meter.span_s[0] <= each.time_s <= meter.span_s[1]:
            raise InputError(f"{each.where}: is at {meter.log.stamp(utc_time(each.time_s))}. {advice(meter)}")
    for number, span in enumerate(backgrounds, 1):
        if not any(span in meter.backgrounds for meter in meters):
            raise InputError(f"{survey.place(f'background {number}')}: has no levels. {advice(meters[0])}")


def _without_weather(survey: SoundPowerSurvey, passes: Sequence[ObservedPass], given: Weather) -> int:
    times = (utc_time(each.known_pass.time_s - survey.clock_offset_s) for each in passes)
    return sum(given.during(time, time) == PeriodWeather() for time in times)


def _weather(
    survey: SoundPowerSurvey, known_pass: KnownPass, pass_window: PassWindow | None, on_site: Weather, given: Weather
) -> PeriodWeather:
    """What is stated for the pass; or else the logger's wind, the files, and last `[conditions]`.

    A statement does not overrule more wind at the logger's anemometer.
    """
    edges_s = (pass_window.start_s, pass_window.end_s) if pass_window else (known_pass.time_s, known_pass.time_s)
    logged = on_site.during(*map(utc_time, edges_s))
    filed = given.during(*(utc_time(edge_s - survey.clock_offset_s) for edge_s in edges_s))
    own, usual = known_pass.stated, survey.conditions

    def first(*values: float | None) -> float | None:
        return next((value for value in values if value is not None), None)

    wind_m_s = first(own.wind_m_s, logged.wind_m_s, filed.wind_m_s, usual.wind_m_s)
    wind_m_s = wind_m_s if logged.wind_m_s is None else max(wind_m_s or 0, logged.wind_m_s)
    return PeriodWeather(
        wind_m_s=wind_m_s and round(wind_m_s, 2),
        wind_from_deg=first(own.wind_direction_deg, filed.wind_from_deg, usual.wind_direction_deg),
        precipitation_mm_h=first(own.precipitation_mm_h, filed.precipitation_mm_h, usual.precipitation_mm_h),
        temperature_c=first(own.temperature_c, filed.temperature_c, usual.temperature_c),
        wind_at_site=first(own.wind_m_s, logged.wind_m_s) is not None or filed.wind_m_s is None or filed.wind_at_site,
    )


def _part(progress: Progress, first: float, last: float) -> Progress:
    return None if progress is None else lambda fraction: progress(first + fraction * (last - first))
