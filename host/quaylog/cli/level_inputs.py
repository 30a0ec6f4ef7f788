"""The arguments of every command that reads levels."""

import functools
import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from quaylog.cli.console import progress_bar
from quaylog.errors import InputError
from quaylog.freed_memory import lasting_imports

if TYPE_CHECKING:
    from quaylog.history import LevelHistory
    from quaylog.history.excerpt import Moment
    from quaylog.readers import ReadOptions

_LONGEST_S = 1e9


@dataclass(frozen=True)
class LevelInputs:
    """What to read, and how."""

    inputs: list[Path]
    options: "ReadOptions"
    start: "Moment | None"
    end: "Moment | None"

    def files(self) -> list[Path]:
        from quaylog.readers import input_files

        return input_files(self.inputs, self.options)

    @contextmanager
    def chunks(self) -> Iterator[Iterator["LevelHistory"]]:
        """The history as a stream, under a progress bar."""
        from quaylog.history.excerpt import excerpt
        from quaylog.readers import stream_history

        with progress_bar("Reading") as progress:
            chunks = stream_history(self.inputs, replace(self.options, progress=progress))
            yield chunks if self.start is None and self.end is None else excerpt(chunks, self.start, self.end)


def _option(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text, show_default=False)


def _reading(
    inputs: Annotated[
        list[Path], typer.Argument(metavar="INPUT", help="Logs, audio files, meters' tables, or folders of them.")
    ],
    start: Annotated[
        str | None,
        _option(
            "--from",
            "T",
            "Start at this time: 09:14:05, 2026-05-12T09:14:05, or a number of seconds from the beginning.",
        ),
    ] = None,
    end: Annotated[str | None, _option("--to", "T", "End at this time. Write it in the same way as --from.")] = None,
    timezone: Annotated[
        str | None,
        _option(
            "--timezone",
            "ZONE",
            "The time zone, such as Europe/Oslo or +02:00. It applies to times that state none, and "
            "all times are shown in it.",
        ),
    ] = None,
    full_scale: Annotated[
        float | None,
        _option("--full-scale", "DB", "For audio: the peak sound level that corresponds to digital full scale."),
    ] = None,
    calibrator_recording: Annotated[
        Path | None,
        _option(
            "--calibrator-recording", "FILE", "For audio: find the full scale from this recording of a calibrator."
        ),
    ] = None,
    calibrator_db: Annotated[
        float | None,
        _option("--calibrator-db", "DB", "The level of the calibrator in that recording, if it is not 94 dB."),
    ] = None,
    channel: Annotated[
        int | None, _option("--channel", "N", "For audio: the channel to measure. The first is 1.")
    ] = None,
    audio_start: Annotated[
        str | None, _option("--audio-start", "TIME", "For audio: the date and time of the first sample.")
    ] = None,
    one_take: Annotated[
        bool,
        typer.Option("--one-take", help="For audio: read the files as one recording, in the order of their names."),
    ] = False,
    date_order: Annotated[
        str | None,
        _option(
            "--date-order", "dmy|mdy|ymd", "For tables: the order of day, month and year in a date such as 01/02/2026."
        ),
    ] = None,
    day: Annotated[
        str | None, _option("--date", "DATE", "For tables whose times have no date: the date of the first row.")
    ] = None,
    stamps: Annotated[
        str | None,
        _option("--stamps", "start|end", "For tables: whether a row's time is the start or the end of its interval."),
    ] = None,
    weighting: Annotated[
        str | None,
        _option("--weighting", "A|C|Z", "For tables: the frequency weighting, where a heading does not state it."),
    ] = None,
    medium: Annotated[
        str | None,
        _option(
            "--medium",
            "air|water",
            "Whether levels are re 20 µPa (air) or re 1 µPa (water), where a file does not say.",
        ),
    ] = None,
    sheet: Annotated[str | None, _option("--sheet", "NAME", "For workbooks: the sheet to read.")] = None,
    encoding: Annotated[
        str | None, _option("--encoding", "NAME", "For tables: the code page of the text, such as cp949.")
    ] = None,
    columns: Annotated[
        list[str] | None,
        _option(
            "--column",
            "NAME=HEADING",
            "For tables: say which column holds the time or a level, such as LAeq=Pegel or time=1. "
            "Give it once for each column.",
        ),
    ] = None,
    wind_unit: Annotated[
        str | None,
        _option(
            "--wind-unit",
            "m/s|km/h|kn|mph",
            "For weather files: the unit of the wind speed, where a heading does not state it.",
        ),
    ] = None,
) -> LevelInputs:
    with lasting_imports():
        from quaylog.readers import ReadOptions
        from quaylog.readers.time_zones import parse_zone

    if calibrator_db is not None and calibrator_recording is None:
        raise InputError(
            "--calibrator-db is the level in a recording of a calibrator. Give --calibrator-recording too."
        )
    options = ReadOptions(
        timezone=None if timezone is None else parse_zone(timezone),
        full_scale_db=full_scale,
        calibrator_recording=calibrator_recording,
        calibrator_db=ReadOptions.calibrator_db if calibrator_db is None else calibrator_db,
        channel=channel,
        audio_start=None if audio_start is None else _date_and_time(audio_start, "--audio-start"),
        one_take=one_take,
        date_order=date_order,
        date=None if day is None else _day(day),
        stamps=stamps,
        weighting=weighting,
        medium=medium,
        sheet=sheet,
        encoding=encoding,
        columns=dict(map(_mapped, columns or ())),
        wind_unit=wind_unit,
    )
    return LevelInputs(inputs, options, _moment(start, "--from"), _moment(end, "--to"))


def reads_levels(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the arguments above. They reach it as a `LevelInputs`, in its first parameter."""
    return _with_arguments(command, without=("wind_unit",))


def reads_files(command: Callable[..., None]) -> Callable[..., None]:
    """The same, for a command that takes its inputs whole."""
    return _with_arguments(command, without=("start", "end"))


def reads_tables(command: Callable[..., None]) -> Callable[..., None]:
    """The options for tables alone, for a command that names its files in its own way."""
    of_audio = ("full_scale", "calibrator_recording", "calibrator_db", "channel", "audio_start", "one_take")
    return _with_arguments(command, without=("inputs", "start", "end", "medium", "wind_unit", *of_audio))


def _with_arguments(command: Callable[..., None], without: tuple[str, ...]) -> Callable[..., None]:
    shared = {name: each for name, each in inspect.signature(_reading).parameters.items() if name not in without}
    own = list(inspect.signature(command).parameters.values())[1:]

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        given = {name: arguments.pop(name) for name in shared}
        command(_reading(given.pop("inputs", []), **given), **arguments)

    parameters = [each.replace(kind=inspect.Parameter.KEYWORD_ONLY) for each in (*own, *shared.values())]
    run.__dict__["__signature__"] = inspect.Signature(parameters)
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    return run


def _moment(text: str | None, option: str) -> "Moment | None":
    if text is None:
        return None
    try:
        if re.match(r"\d{4}-\d\d-", text):
            return _date_and_time(text, option)
        if ":" in text:
            return time.fromisoformat(re.sub(r"^(\d):", r"0\1:", text))
        if 0 <= (seconds := float(text)) < _LONGEST_S:
            return seconds
    except ValueError:
        pass
    raise InputError(
        f"{option} {text!a}: is not a time. Give 09:14:05, 2026-05-12T09:14:05, or seconds from the start."
    )


def _day(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError as error:
        raise InputError(f"--date {text!a}: is not a date. Write it like 2026-05-12.") from error


def _mapped(text: str) -> tuple[str, str]:
    name, equals, heading = text.partition("=")
    if not equals:
        raise InputError(f'--column {text!a}: does not name a column. Write it like --column "LAeq=Level (dB)".')
    return name.strip(), heading.strip()


def _date_and_time(text: str, option: str) -> datetime:
    try:
        if 1900 <= (moment := datetime.fromisoformat(text)).year <= 2200:
            return moment
    except ValueError:
        pass
    raise InputError(f"{option} {text!a}: is not a date and time. Write it like 2026-05-12T09:14:05+02:00.")
