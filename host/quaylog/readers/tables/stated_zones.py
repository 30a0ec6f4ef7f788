"""The time zone that a table states apart from its times: in a heading, a title or a column."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import pandas as pd

from quaylog.errors import InputError
from quaylog.readers.tables.headings import key_of
from quaylog.readers.tables.sheet import Sheet
from quaylog.readers.time_zones import NAMED_OFFSETS_H, STANDARD_OFFSETS_H, offset_min, parse_zone

_LABELS = "time ?zone|zeitzone|tijdzone|tidszone|tidssone|fuseau horaire|zona horaria|시간대|(?:utc|gmt)[ _]?offset"
_TITLE = re.compile(rf"\W*(?:{_LABELS}|(?:all )?time(?:stamp)?s? (?:are |is )?(?:given )?in\b)", re.IGNORECASE)
_VALUE_FIRST = re.compile(rf"(.{{1,60}}?)(?:{_LABELS}|\btime(?:stamp)?s?)\W*", re.IGNORECASE)
_UTC = re.compile(r"(?i:(?<![a-z])|(?<=time)|(?<=stamp))(?i:UTC|GMT)(?i:(?![a-z])|(?=time|date))( ?[-+] ?\d[\d:.]*)?")
_WINDOWS_NAME = re.compile(r"\((?:UTC|GMT)[-+]\d\d:\d\d\) [A-Z]")
_BARE_OFFSET = re.compile(r"(?<![\w:])[-+]\d\d:?\d\d(?![\w:])|(?<=[(\[])Z(?=[)\]])")
_COLUMNS = ("time zone", "tz", "utc offset", "gmt offset", "zeitzone", "tijdzone")


@dataclass(frozen=True)
class StatedZone:
    """`label` is set if it may stand for a country's clock, summer time included, as "CET" often does."""

    zone: dt.tzinfo
    label: str | None = None

    def for_times(self, times: pd.DatetimeIndex, given: dt.tzinfo | None) -> tuple[dt.tzinfo | None, str | None]:
        """The zone of the times, or None for the given one; and what to warn of."""
        if self.label is None or not len(times):
            return self.zone, None
        if given is None and self.label in STANDARD_OFFSETS_H:
            return None, None
        standard = self.zone.utcoffset(None)
        ends = [time.to_pydatetime(warn=False).replace(tzinfo=given) for time in (times.min(), times.max())]
        offsets = {end.utcoffset() for end in ends}
        if offsets == {standard}:
            return None, None
        is_summer_of_it = standard is not None and standard + dt.timedelta(hours=1) in offsets
        if is_summer_of_it and (isinstance(given, dt.timezone) or any(end.dst() for end in ends)):
            return (
                None,
                f"it says {self.label}, and is read in {given}, with summer time. "
                "Did the meter's clock follow summer time?",
            )
        return self.zone, f"it says {self.label}, and is read in {self.zone}, with no summer time. Is that right?"


def stated_zone(sheet: Sheet, columns: tuple[int, ...]) -> StatedZone | None:
    for names, values in pairwise(sheet.titles):
        offset_s = dict(zip(map(key_of, names), values, strict=False)).get("utcoffsetseconds", "")
        if re.fullmatch(r"-?[0-5]?[0-9]{1,4}", offset_s):
            return StatedZone(dt.timezone(dt.timedelta(seconds=int(offset_s))))
    headings = [sheet.headings[column].text for column in reversed(columns)]
    titles = [" ".join(row).strip() for row in sheet.titles]
    # In "UTC offset: +02:00", the first word is no zone.
    values = [title[found.end() :] for title in titles if (found := _TITLE.match(title))]
    # A title that has a date, or names a second thing, may give the zone of something else.
    firsts = [found[1] for title in titles if (found := _VALUE_FIRST.fullmatch(title))]
    values += [first for first in firsts if not re.search(r"(?i)\d[-/.]\d+[-/.]\d|offset|local|time", first)]
    return next(filter(None, (_zone_in(text[:200]) for text in (*headings, *values))), None)


def offset_column(sheet: Sheet) -> int | None:
    """A column beside the times that gives the offset of each."""
    if (column := sheet.column(*_COLUMNS)) is None:
        return None
    try:
        return column if [offset_min(cell) for cell in sheet.sample(column)] else None
    except ValueError:
        return None


def _zone_in(text: str) -> StatedZone | None:
    text = re.sub("(?i)[−–]|_?minus_?", "-", re.sub("(?i)_?plus_?", "+", text))
    text = re.sub(r"(?i)\bnot (?:in )?(?:UTC|GMT)", "", text)
    if found := _UTC.search(text) or _BARE_OFFSET.search(text):
        with suppress(ValueError):
            zone = dt.timezone(dt.timedelta(minutes=offset_min(found[0])))
            return StatedZone(zone, str(zone) if _WINDOWS_NAME.search(text) else None)
    if named := _named_zone(text):
        return StatedZone(named)
    if name := next((word for word in re.findall(r"[A-Za-z]+", text) if word in NAMED_OFFSETS_H), None):
        return StatedZone(
            dt.timezone(dt.timedelta(hours=NAMED_OFFSETS_H[name])), name if name in STANDARD_OFFSETS_H else None
        )
    return None


def _named_zone(text: str) -> dt.tzinfo | None:
    areas = "Africa|America|Antarctica|Asia|Atlantic|Australia|Europe|Indian|Pacific"
    if not (found := re.search(rf"(?:{areas})(?:/[a-z_-]+)+", text, re.IGNORECASE)):
        return None
    for name in (found[0], found[0].title()):
        with suppress(InputError):
            return parse_zone(name)
    return None
