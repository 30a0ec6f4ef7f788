"""One recording that its recorder split into several files."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from quaylog.errors import InputError
from quaylog.history import LevelHistory
from quaylog.readers.audio import reader as audio
from quaylog.readers.audio.name_times import start_in_name
from quaylog.readers.audio.tags import seconds_between, tags_of
from quaylog.readers.options import ReadOptions

# A start in a name or a header is in whole seconds.
_SLACK_S = 2.0
_APART = "so they are not one continuous recording. Give all the files of one recording, and no others."


@dataclass(frozen=True)
class Take:
    """A reader of the first file, which carries on through the `later` ones without a break."""

    first: Path
    later: tuple[Path, ...]

    @classmethod
    def of(cls, paths: Iterable[Path]) -> "Take":
        """In the order of their names, in which 9 goes before 10."""
        first, *later = sorted(paths, key=_name_parts)
        _check_numbers([first, *later])
        _check_headers([first, *later])
        return cls(first, tuple(later))

    def read(self, path: Path, options: ReadOptions) -> Iterator[LevelHistory]:
        return audio.read(path, options, self.later)


def _name_parts(path: Path) -> list[str | int]:
    return [int(part) if odd % 2 else part for odd, part in enumerate(re.split(r"([0-9]+)", path.stem.lower()))]


def _check_numbers(paths: list[Path]) -> None:
    """Names that differ only in a last, short number count the files. Longer numbers are times."""
    for one, following in pairwise(paths):
        own, other = (re.fullmatch(r"(.*?)(?<![0-9])([0-9]{1,4})", path.stem) for path in (one, following))
        skips = own and other and own[1] == other[1] and int(other[2]) != int(own[2]) + 1
        if skips and not start_in_name(following.name):
            raise InputError(f"{one} and {following.name}: are not numbered one after the other, {_APART}")


def _check_headers(paths: list[Path]) -> None:
    """A recorder gives each file its own start, or that of the take."""
    from quaylog.readers.audio.samples import AudioFile

    files = [(sound := AudioFile.open(path), tags_of(path, sound.rate_hz)) for path in paths]
    for (sound, tags), (following, its_tags) in pairwise(files):
        both = f"{sound.path} and {following.path.name}"
        if sound.truncated:
            raise InputError(f"{both}: the first is cut short, {_APART}")
        if (sound.rate_hz, sound.channels, sound.encoding) != (
            following.rate_hz,
            following.channels,
            following.encoding,
        ):
            raise InputError(f"{both}: differ in rate, channels or depth, {_APART}")
        if (tags.full_scale_db, tags.instrument) != (its_tags.full_scale_db, its_tags.instrument):
            raise InputError(f"{both}: differ in full scale or instrument, {_APART}")
        if tags.start and its_tags.start:
            apart_s = seconds_between(tags.start, its_tags.start)
            if abs(apart_s) >= 1 and abs(apart_s - sound.duration_s) > _SLACK_S:
                raise InputError(
                    f"{both}: start {apart_s:g} s apart, but the first lasts {sound.duration_s:g} s, {_APART}"
                )
