"""What is understood of a file, for a user to check before trusting its levels."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

import pandas as pd

from quaylog.errors import InputError
from quaylog.history import Flag, Instrument, LevelHistory
from quaylog.history.streams import with_rows
from quaylog.readers.audio import reader as audio
from quaylog.readers.file_search import Reader
from quaylog.readers.measurement_lists import ListedMeasurement, in_time_order, listed_in
from quaylog.readers.meters.reader import LevelFile, with_all_doubts
from quaylog.readers.options import ReadOptions
from quaylog.readers.qlog import reader as qlog


@dataclass(frozen=True)
class Column:
    """`number` counts from 1. `quantity` is None for a column that is ignored."""

    sheet: str | None
    number: int
    heading: str
    quantity: str | None


@dataclass(frozen=True)
class Description:
    """The fields are the keys of `quaylog info --json`. None is what the file does not say."""

    path: Path
    format: str
    instrument: Instrument = field(default_factory=Instrument)
    start: str | None = None
    end: str | None = None
    duration_s: float = 0.0
    step_s: float | None = None
    timezone: str | None = None
    stamps: str | None = None
    reference_upa: float | None = None
    quantities: tuple[str, ...] = ()
    columns: tuple[Column, ...] = ()
    flags: tuple[str, ...] = ()
    simulated: bool = False
    derived: dict[str, str] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    measurements: int | None = None
    """How many there are in a list of measurements. It has a `step_s` only if they are all of one length."""


def describe(path: Path, reader: Reader, options: ReadOptions) -> Description:
    if isinstance(reader, LevelFile):
        return _of_table(path, reader, options)
    if reader is audio:
        return _of_audio(path, options)
    return _with_span(Description(path, "Quaylog log"), qlog.read(path, options))


def _of_table(path: Path, table: LevelFile, options: ReadOptions) -> Description:
    from quaylog.readers.meters.general.level_sheet import LevelSheet
    from quaylog.readers.meters.general.list_sheet import ListSheet
    from quaylog.readers.meters.general.recognition import read_sheets

    listed = in_time_order(listed_in(path, table, options))
    sheets = table.sheets(path, options)
    try:
        understood = [(ListSheet if listed else LevelSheet)(sheet, options) for sheet in sheets]
        span = _of_list(path, listed) if listed else _with_span(Description(path, ""), read_sheets(sheets, options))
    except InputError as error:
        raise with_all_doubts(error, path, options) from error
    columns = tuple(
        Column(each.sheet.grid.name, place + 1, heading.text, quantities.get(place))
        for each, quantities in ((each, each.quantities) for each in understood)
        for place, heading in enumerate(each.sheet.headings)
        if heading.text or place in quantities
    )
    first = understood[0]
    form = f"{first.layout.name}{', as a list of measurements' * (len(listed) > 1)}; {first.sheet.grid.form}"
    return replace(span, format=form, stamps=first.stated_stamps, columns=columns)


def _of_list(path: Path, listed: Sequence[ListedMeasurement]) -> Description:
    span = _with_span(Description(path, ""), (each.history for each in listed))
    return replace(
        span, step_s=span.step_s if len({each.duration_s for each in listed}) == 1 else None, measurements=len(listed)
    )


def _of_audio(path: Path, options: ReadOptions) -> Description:
    """From its header alone, so that it needs no calibration and no channel."""
    from quaylog.readers.audio.samples import AudioFile
    from quaylog.readers.audio.tags import tags_of

    sound = AudioFile.open(path)
    tags = tags_of(path, sound.rate_hz)
    full_scale_db = tags.full_scale_db if options.full_scale_db is None else options.full_scale_db
    notes = audio.start_notes(path, tags, options) + ("It is cut short, or was never closed.",) * sound.truncated
    notes += audio.lossy_notes(sound)
    if full_scale_db is None and options.calibrator_recording is None:
        notes += (
            "It does not state its full scale. To get levels, give --full-scale DB or --calibrator-recording FILE.",
        )
    form = f"audio; {sound.encoding}, {sound.rate_hz} Hz, {sound.channels} channel{'s' * (sound.channels > 1)}"
    instrument = replace(tags.instrument, full_scale_db=full_scale_db)
    description = Description(
        path, form, instrument, duration_s=sound.duration_s, simulated=tags.simulated, notes=notes
    )
    if (first_sample := options.audio_start or tags.start) is None or sound.duration_s > 1e8:
        return description
    table = pd.DataFrame(index=pd.to_datetime([0], utc=True))
    whole = audio.at_start_time(LevelHistory(table, sound.duration_s, "relative"), first_sample, options)
    return replace(description, start=whole.stamp(whole.start), end=whole.stamp(whole.end), timezone=_zone(whole))


def _with_span(description: Description, chunks: Iterable[LevelHistory]) -> Description:
    flags, last = Flag(0), None
    for chunk in with_rows(chunks):
        if not len(chunk):
            return _without_levels(description, chunk)
        flags |= chunk.flags | (Flag.GAP if last and chunk.start - last.end > chunk.step / 2 else 0)
        description = replace(
            description,
            instrument=chunk.instrument,
            start=description.start or chunk.stamp(chunk.start),
            end=chunk.stamp(chunk.end),
            duration_s=round(description.duration_s + chunk.duration_s, 6),
            step_s=chunk.step_s,
            timezone=_zone(chunk),
            reference_upa=chunk.reference_upa,
            quantities=tuple(name for name in chunk.table.columns if name != "flags"),
            flags=tuple(flags.names),
            simulated=description.simulated or chunk.simulated,
            derived=description.derived | chunk.derived,
            notes=tuple(dict.fromkeys([*description.notes, *chunk.notes, *(f.message for f in chunk.faults)])),
        )
        last = chunk
    return description if last else replace(description, notes=("It holds no levels.",))


def _without_levels(description: Description, facts: LevelHistory) -> Description:
    """A logger that is not logging keeps each calibrator check, and each reading of its clock, in a small log."""
    checks = [
        f"a calibrator check of {each.level_db:.2f} dB at {facts.stamp(each.time)}" for each in facts.calibrations
    ]
    held = f"It holds no levels, only {' and '.join(checks)}." if checks else "It holds no levels."
    notes = (held, *facts.notes, *(fault.message for fault in facts.faults))
    return replace(description, instrument=facts.instrument, simulated=facts.simulated, notes=notes)


def _zone(history: LevelHistory) -> str | None:
    return str(history.table.index.tz) if history.clock == "zoned" else None
