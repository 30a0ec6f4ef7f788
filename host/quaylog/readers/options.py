"""What a user may have to say about a file before it can be read."""

import datetime as dt
import json
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from quaylog.errors import InputError

CHOICES = {
    "date_order": ("dmy", "mdy", "ymd"),
    "stamps": ("start", "end"),
    "weighting": ("A", "C", "Z"),
    "medium": ("air", "water"),
    "wind_unit": ("m/s", "km/h", "kn", "mph"),
}


@dataclass(frozen=True)
class ReadOptions:
    """Each field has a command-line option and a survey key of the same name."""

    timezone: dt.tzinfo | None = None
    """The zone of times that carry no offset, and the zone in which times are shown."""
    full_scale_db: float | None = None
    """Audio: the peak level at digital full scale."""
    calibrator_recording: Path | None = None
    """Audio: a recording of a calibrator through the same chain, in place of `full_scale_db`."""
    calibrator_db: float = 94.0
    channel: int | None = None
    """Audio: counted from 1."""
    audio_start: dt.datetime | None = None
    """The time of the first sample of audio, or of second 0 of a table of elapsed time."""
    one_take: bool = False
    """Audio: the files are the parts of one recording, in the order of their names."""
    date_order: str | None = None
    """Tables: how 01/02/2026 is meant."""
    date: dt.date | None = None
    """Tables: the day on which times with no date begin."""
    stamps: str | None = None
    """Tables: whether a row's time is the start or the end of its interval."""
    weighting: str | None = None
    """Tables: the frequency weighting of levels whose heading names none."""
    medium: str | None = None
    """Whether levels are re 20 µPa or re 1 µPa, where a file does not say."""
    sheet: str | None = None
    """Workbooks: the name of the sheet to read."""
    encoding: str | None = None
    """Text: the code page of a file that is not Unicode."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """Tables: the heading, or the number from 1, of the column that holds each quantity."""
    progress: Callable[[float], None] | None = None
    """Called with the fraction that has been read."""
    wind_unit: str | None = None
    """Weather: the unit of a wind speed whose heading names none."""

    def __post_init__(self) -> None:
        if self.full_scale_db is not None and not 0 <= self.full_scale_db <= 260:
            raise InputError(
                f"A full scale of {self.full_scale_db:g} dB cannot be right. Give the sound pressure level of a peak "
                "at digital full scale, such as 128.1, not a sensitivity in dBFS."
            )
        if not 40 <= self.calibrator_db <= 220:
            raise InputError(f"A calibrator of {self.calibrator_db:g} dB cannot be right. Give its level, such as 94.")
        if self.date is not None and not (isinstance(self.date, dt.date) and 1971 <= self.date.year <= 2200):
            raise InputError(f"{self.date!s}: cannot be the date of a measurement. Give a date like 2026-05-12.")
        for key, choices in CHOICES.items():
            if (given := getattr(self, key)) is not None:
                chosen = next((choice for choice in choices if choice.lower() == str(given).lower()), None)
                if chosen is None:
                    raise InputError(f"{given!a}: is not a choice for {key}. Give one of: {', '.join(choices)}.")
                object.__setattr__(self, key, chosen)
        try:
            "time".encode(self.encoding or "ascii").decode(self.encoding or "ascii", "replace")
        except (LookupError, ValueError) as error:
            raise InputError(f"{self.encoding!a}: is not an encoding. Give one like cp1252 or cp949.") from error


def how_to_give(key: str, *values: str) -> str:
    """The sentence that ends an error about a doubt: the option that settles it, as a flag and as a survey key."""
    flags = " or ".join(f"--{key.replace('_', '-')} {_quoted(value) if ' ' in value else value}" for value in values)
    written = values[0] if key in ("date", "audio_start") else _quoted(values[0])
    return f"Give {flags} (in a survey: {key} = {written}, under [reading] or beside the file's path)."


def how_to_map(columns: Mapping[str, str]) -> str:
    """The same for the column map."""
    flags = " ".join(f"--column {_quoted(f'{name}={heading}')}" for name, heading in columns.items())
    keys = ", ".join(f"{_quoted(name) if '.' in name else name} = {_quoted(each)}" for name, each in columns.items())
    return f"Give {flags} (in a survey: columns = {{ {keys} }}, under [reading] or beside the file's path)."


def without_how_to_give(note: str) -> str:
    """For a report: without the sentence of `how_to_give` or `how_to_map`, and the question that leads up to it."""
    return re.sub(r"(?:(?<=\.) [A-Z](?:(?!\. [A-Z])[^?])*\?)? Give --.* beside the file's path\)\.", "", note)


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=not text.isprintable())
