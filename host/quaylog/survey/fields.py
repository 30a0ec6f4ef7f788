"""The kinds of value that a survey holds: sections, times, paths and bounded numbers."""

import os
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, tzinfo
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationInfo, model_validator

_LONGEST_PATH, _LONGEST_NAME = 3000, 255


@dataclass
class FileContext:
    """What validators know of the file, and what they find in it."""

    folder: Path
    zone: tzinfo | None = None
    zoned_times: list[datetime] = field(default_factory=list)
    local_times: list[datetime] = field(default_factory=list)


class Section(BaseModel):
    """A TOML table. An unknown key is an error; a choice may be written in any letter case."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @classmethod
    def spellings(cls, key: str) -> list[str]:
        """The key, and any other that may stand for it."""
        return [key]

    @classmethod
    def choices(cls, key: str) -> list[Any]:
        """Empty for a key that takes any value of its kind."""
        return _choices(_kinds_by_key(cls).get(key, []))

    @model_validator(mode="before")
    @classmethod
    def _as_typed(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        kinds = _kinds_by_key(cls)
        return {key: _tidy(key, value, kinds[key]) if key in kinds else value for key, value in given.items()}


@cache
def _kinds_by_key(section: type[BaseModel]) -> dict[str, list[Any]]:
    return {info.alias or name: list(_kinds(info.annotation)) for name, info in section.model_fields.items()}


def _kinds(annotation: Any) -> Any:
    yield annotation
    if get_origin(annotation) is not Literal:
        for inner in get_args(annotation):
            yield from _kinds(inner)


def _choices(kinds: list[Any]) -> list[Any]:
    return [choice for kind in kinds if get_origin(kind) is Literal for choice in get_args(kind)]


def _tidy(key: str, value: Any, kinds: list[Any]) -> Any:
    if isinstance(value, bool) and bool not in kinds:
        raise ValueError(f"{key} cannot be true or false")
    if isinstance(value, str):
        return next((choice for choice in _choices(kinds) if str(choice).lower() == value.strip().lower()), value)
    return value


def _time(value: object, info: ValidationInfo) -> datetime:
    if isinstance(value, str) and ":" in value:
        try:
            value = datetime.fromisoformat(value.strip())
        except ValueError:
            value = None
    if not isinstance(value, datetime):
        raise ValueError("must be a date and time, such as 2026-05-12T09:06:50+02:00")
    if not 1970 <= value.year < 2200:
        raise ValueError(f"has the year {value.year}, but must lie from 1970 to 2199")
    context = info.context or FileContext(Path())
    if value.tzinfo is None and context.zone is None:
        context.local_times.append(value)
        return value.replace(tzinfo=UTC)
    if value.tzinfo is None:
        value = value.replace(tzinfo=context.zone)
        if value.utcoffset() != value.replace(fold=1).utcoffset():
            raise ValueError("falls in the hour when the clocks change: write its offset, such as +02:00")
    context.zoned_times.append(value)
    # Python subtracts two times of one zone by their wall clocks, which is wrong across a change to summer time.
    return value.astimezone(UTC)


def _path(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError("must be a file name in quotes")
    folder = info.context.folder if info.context else Path()
    # A survey written on Windows has to open elsewhere.
    name = str(value).strip().replace("\\", "/")
    if "\0" in name or len(name) > _LONGEST_PATH or max(map(len, name.split("/"))) > _LONGEST_NAME:
        raise ValueError("cannot be the name of a file")
    # Unlike Path.expanduser, this leaves ~name as it is where there is no such user.
    return folder / os.path.expanduser(name)


def as_list(value: Any) -> Any:
    """Let `logs = "a.csv"` or `[background]` stand for a list of one."""
    return value if isinstance(value, list | tuple) else [value]


Time = Annotated[datetime, BeforeValidator(_time)]
Day = Annotated[date, BeforeValidator(lambda value: value.date() if isinstance(value, datetime) else value)]
FilePath = Annotated[Path, BeforeValidator(_path)]
Many = BeforeValidator(as_list)
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Level = Annotated[float, Field(ge=-50, le=300)]
Compass = Annotated[float, Field(ge=0, le=360)]
Temperature = Annotated[float, Field(ge=-70, le=70)]
Side = Literal["port", "starboard"]
