"""What each hydrophone heard, re 1 µPa, from audio or from level tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_sum, to_energy
from quaylog.errors import InputError
from quaylog.history import LevelHistory
from quaylog.methods.korean_register.urn.equipment import Hydrophone
from quaylog.methods.korean_register.urn.sensitivity import Chain, chain_of
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.packed_files import (
    files_in,
    head_of,
    is_file,
    is_folder,
)
from quaylog.readers.audio import reader as audio
from quaylog.survey.log_files import LogFile, ReadingOptions
from quaylog.survey.log_reader import Progress, on_survey_clock, part_of_progress, read_files, read_options
from quaylog.wording import counted

if TYPE_CHECKING:
    from quaylog.readers.audio.hydrophones import Channel, Recording

Span = tuple[datetime, datetime]

_OF_THE_CHAIN = ("channel", "full_scale_db", "calibrator_recording", "calibrator_db")


@dataclass(frozen=True, eq=False)
class HydrophoneSound:
    """`densities` are in µPa² a hertz. They, `chain` and `rates_hz` are those of audio."""

    history: LevelHistory
    densities: Mapping[str, Floats] = field(default_factory=dict)
    chain: Chain | None = None
    rates_hz: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False)
class _Input:
    place: int
    recordings: Sequence["Recording"]
    index: int
    chain: Chain


def read_hydrophones(
    survey: UrnSurvey, wanted: Sequence[Span], averaged: Mapping[str, Sequence[Span]], progress: Progress = None
) -> list[HydrophoneSound]:
    """`wanted` and `averaged` are those of `hydrophones.measure`. A file is read once for all its channels."""
    heard: dict[int, HydrophoneSound] = {}
    groups: dict[tuple[Any, ...], list[_Input]] = {}
    owners: dict[tuple[Any, ...], int] = {}
    for place, given in enumerate(survey.hydrophones):
        files = _files(survey, place)
        if sound := _audio_among(survey, place, files):
            one = _open(survey, place, sound)
            groups.setdefault(tuple((each.audio.path.resolve(), each.start) for each in one.recordings), []).append(one)
            claims: list[tuple[Any, ...]] = [(file.path.resolve(), one.index) for file in sound]
        else:
            heard[place] = HydrophoneSound(_usable(_tables(survey, files), given, None))
            claims = [(file.path.resolve(), file.sheet, file.columns) for file in files]
        for claim in claims:
            if (owner := owners.setdefault(claim, place)) != place:
                raise InputError(
                    f"{survey.place(f'hydrophone {place + 1}')}: reads the same levels as hydrophone {owner + 1}, "
                    f"from {claim[0].name}. Give each its own logs, or its own channel."
                )
    for at, group in enumerate(groups.values()):
        heard |= _measured(survey, group, wanted, averaged, part_of_progress(progress, at, len(groups)))
    return [heard[place] for place in range(len(survey.hydrophones))]


def _files(survey: UrnSurvey, place: int) -> tuple[LogFile, ...]:
    where, files = survey.place(f"hydrophone {place + 1}"), survey.hydrophones[place].logs or survey.logs
    if not files:
        raise InputError(f'{where}: has no logs. Add logs = ["FILE"] here, or at the top with a channel here.')
    if "air" in (survey.reading.medium, *(file.medium for file in files)):
        raise InputError(f'{where}: its logs are marked as sound in air. Remove medium = "air" if that is wrong.')
    return files


def _tables(survey: UrnSurvey, files: Sequence[LogFile]) -> LevelHistory:
    return read_files(survey, [file.model_copy(update={"medium": "water"}) for file in files])


def _audio_among(survey: UrnSurvey, place: int, files: Sequence[LogFile]) -> list[LogFile]:
    """A folder that holds audio stands for that audio, but for the pistonphone's."""
    checks = [each.calibrator_recording for each in (survey.reading, *files)]
    checks += [each.calibrator_recording for each in survey.hydrophones]
    pistonphones = {path.resolve() for path in checks if path}
    found = [_audio_at(file.path, pistonphones) for file in files]
    if any(found) and not all(found):
        odd = files[found.index([])].path
        cause = (
            "is no audio, as its other logs are. Give audio or tables"
            if is_file(odd) or is_folder(odd)
            else "is not there. Check it"
        )
        raise InputError(f"{survey.place(f'hydrophone {place + 1}')}: {odd} {cause}.")
    named = [file.model_copy(update={"path": path}) for file, own in zip(files, found, strict=True) for path in own]
    return list({file.path.resolve(): file for file in named}.values())


def _audio_at(path: Path, passed_over: set[Path]) -> list[Path]:
    paths = [path]
    if is_folder(path):
        paths = [each for each in files_in(path) if each.resolve() not in passed_over]
    return [each for each in paths if is_file(each) and audio.recognises(each, head_of(each))]


def _open(survey: UrnSurvey, place: int, files: Sequence[LogFile]) -> _Input:
    where = survey.place(f"hydrophone {place + 1}")
    stated: dict[str, Any] = {}
    for key in _OF_THE_CHAIN:
        values = {getattr(file, key) or getattr(survey.reading, key) for file in files}
        if len(values) > 1:
            raise InputError(f"{where}: its files differ in {key}. Use the same channel and gain for all of them.")
        stated[key] = values.pop()
    stated["channel"] = channel = survey.hydrophones[place].channel or stated["channel"]
    recordings = _recordings(survey, files)
    for each in recordings:
        count = each.audio.channels
        if (channel is None and count > 1) or (channel or 1) > count:
            raise InputError(f"{where}: {each.audio.path.name} has {count} channels. Give channel, from 1 to {count}.")
    return _Input(place, recordings, (channel or 1) - 1, chain_of(survey, place, ReadingOptions(**stated)))


def _recordings(survey: UrnSurvey, files: Sequence[LogFile]) -> list["Recording"]:
    """Each later part of one take starts where the last ended."""
    from quaylog.readers.audio.hydrophones import Recording
    from quaylog.readers.audio.split_recording import Take

    recordings = []
    for options, alike in groupby(files, key=lambda file: read_options(survey, file)):
        paths = [file.path for file in alike]
        if not options.one_take:
            recordings += [Recording.open(path, options) for path in paths]
            continue
        take = Take.of(paths)
        recordings.append(first := Recording.open(take.first, options))
        for path in take.later:
            later = Recording.open(path, replace(options, audio_start=recordings[-1].end))
            recordings.append(replace(later, clock=first.clock))
    return recordings


def _measured(
    survey: UrnSurvey,
    group: Sequence[_Input],
    wanted: Sequence[Span],
    averaged: Mapping[str, Sequence[Span]],
    progress: Progress,
) -> dict[int, HydrophoneSound]:
    from quaylog.readers.audio.hydrophones import measure

    recordings = group[0].recordings
    _require_reach(survey, recordings, wanted)
    channels = measure(recordings, [each.index for each in group], wanted, averaged, progress)
    return {one.place: _calibrated(survey, one, channel) for one, channel in zip(group, channels, strict=True)}


def _require_reach(survey: UrnSurvey, recordings: Sequence["Recording"], wanted: Sequence[Span]) -> None:
    """Before hours are read for nothing."""
    import pandas as pd

    for each in recordings:
        blank = LevelHistory(pd.DataFrame(index=pd.DatetimeIndex([each.start])), 1, each.clock)
        on_survey_clock(survey, replace(blank, sources=(each.audio.path,)))
    first, last = min(each.start for each in recordings), max(each.end for each in recordings)
    for start, end in wanted:
        if not any(each.start < end and each.end > start for each in recordings):
            zone = survey.origin.shown_zone or first.tzinfo
            times = [f"{time.astimezone(zone):%F %T}" for time in (start, end, first, last)]
            raise InputError(
                f"{survey.origin.path.name}: needs sound from {times[0]} to {times[1]}, which no recording holds. "
                f"Those with {recordings[0].audio.path.name} lie between {times[2]} and {times[3]}. Check the time "
                "zone and audio_start."
            )


def _calibrated(survey: UrnSurvey, one: _Input, channel: "Channel") -> HydrophoneSound:
    given, chain, history = survey.hydrophones[one.place], one.chain, channel.history
    if history is None:
        raise InputError(f"{one.recordings[0].audio.path}: is cut short before any run or background. Copy it again.")
    bands = history.bands()
    columns = [band.column() for band in bands]
    table = history.table.copy()
    table[columns] += np.array([chain.band_full_scale_db(band) for band in bands], np.float32)
    history = on_survey_clock(survey, replace(history, table=table)).noted(*_start_notes(one.recordings))
    history = _usable(history, given, chain)
    densities = {}
    for name, density in channel.densities.items():
        lines_hz = np.arange(len(density), dtype=np.float64)
        inside = (lines_hz >= history.bands()[0].lower_hz) & (lines_hz <= history.bands()[-1].upper_hz)
        densities[name] = np.where(inside, density * to_energy(chain.full_scale_at_db(lines_hz)), np.nan)
    return HydrophoneSound(history, densities, chain, tuple(sorted({each.audio.rate_hz for each in one.recordings})))


def _start_notes(recordings: Sequence["Recording"]) -> list[str]:
    told = [each for each in recordings if each.start_from]
    if not told:
        return []
    first = told[0]
    others = f" The same applies to {counted(len(told) - 1, 'other file')}." * (len(told) > 1)
    return [
        f"The start time of {first.audio.path.name}, {first.start:%F %T}, is taken from {first.start_from}.{others}"
    ]


def _usable(history: LevelHistory, given: Hydrophone, chain: Chain | None) -> LevelHistory:
    """Only the bands within the hydrophone's range and its curve, with their sum as LZeq."""
    ranges_hz = [given.frequency_range_hz or (0, np.inf)]
    if chain and chain.curve:
        ranges_hz.append((chain.curve[0][0], chain.curve[-1][0]))

    def known(band: Band) -> bool:
        centres_hz = (band.nominal_hz, band.exact_hz)
        return all(lowest <= max(centres_hz) and min(centres_hz) <= highest for lowest, highest in ranges_hz)

    history.refuse_only_octaves()
    columns = [band.column() for band in history.bands() if known(band) and history.has(band.column())]
    if not columns:
        raise InputError(
            f"{history.name}: has no band, such as LZeq_1000, within the hydrophone's range. Give unweighted "
            "decidecade levels, and frequencies in Hz."
        )
    total_db = energy_sum(np.nan_to_num(history.values(columns), nan=-np.inf), axis=1)
    total_db = np.where(np.isfinite(total_db), total_db, np.nan).astype(np.float32)
    return replace(history, table=history.table[[*columns, "flags"]].assign(LZeq=total_db))
