"""Where a ship or a buoy was: from AIS, or from a GPS receiver's NMEA, GPX or table."""

import io
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats
from quaylog.errors import InputError
from quaylog.packed_files import (
    head_of,
    open_input,
)
from quaylog.readers.options import ReadOptions
from quaylog.readers.tables import Heading, column_of, find_sheet, read_times
from quaylog.readers.text_files import encoding_of
from quaylog.survey.log_files import LogFile
from quaylog.survey.log_reader import read_options
from quaylog.survey.sections import Survey
from quaylog.traffic import Site, Vessel
from quaylog.traffic.ais import nmea, nmea_times
from quaylog.traffic.ais.legs import complex_positions, legs_of
from quaylog.traffic.ais.position_reports import REPORT
from quaylog.traffic.ais.reader import receive_files
from quaylog.traffic.ais.reception import Reception
from quaylog.traffic.files import find_files
from quaylog.traffic.table_times import require_zone, stamp_columns, unix_times

Places = NDArray[np.complex128]
Fix = tuple[float, float, float]

REACH_M = 30_000
# A GPS file names no vessel, so its fixes are filed under this number.
_OWN_MMSI = 1
_NAMES = {"latitude": ("latitude", "lat"), "longitude": ("longitude", "lon", "long", "lng")}
_DEGREES = dict.fromkeys(("°", "deg", "degrees", "°n", "°e"), 1.0)


@dataclass(frozen=True, eq=False)
class Fixes:
    """An antenna's places at rising Unix times, in metres from the site. North is real and east imaginary."""

    times_s: Floats
    places: Places
    vessel: Vessel | None = None
    sources: tuple[Path, ...] = ()

    def at(self, times_s: Floats) -> Places:
        return np.asarray(np.interp(times_s, self.times_s, self.places), np.complex128)

    def longest_gap_s(self, first_s: float, last_s: float) -> float:
        """Between the fixes in and next to that time. Infinite if they do not enclose it."""
        first, stop = np.searchsorted(self.times_s, first_s, "right"), np.searchsorted(self.times_s, last_s)
        if first == 0 or stop == len(self.times_s):
            return np.inf
        return float(np.diff(self.times_s[first - 1 : stop + 1]).max(initial=0))


def read_fixes(survey: Survey, files: Sequence[LogFile], mmsi: int | None, site: Site, where: str) -> Fixes:
    """Repeats and jumps are dropped, as they are from any AIS."""
    found = find_files({file.path: read_options(survey, file) for file in files}, ReadOptions())
    with tempfile.TemporaryFile() as spool:
        reception = Reception(replace(site, reach_m=REACH_M), spool)
        if mmsi:
            receive_files(found, reception)
        for path, options in () if mmsi else found.others.items():
            reception.add_reports(_reports(path, options))
        watches = [
            fixes[(fixes["mmsi"] == (mmsi or _OWN_MMSI)) & (fixes["time_s"] >= start_s) & (fixes["time_s"] < end_s)]
            for start_s, end_s, fixes in reception.watches()
        ]
    if sum(map(len, watches)) < 2:
        raise InputError(
            f"{survey.place(where)}: its files hold no track {f'of MMSI {mmsi} ' if mmsi else ''}within "
            f"{REACH_M // 1000} km of {site.latitude:g}°, {site.longitude:g}°. Check that place, and the files."
        )
    sound = np.concatenate(legs_of(np.concatenate(watches))[0])
    vessel = reception.fleet.vessel(mmsi, float(np.median(sound["time_s"])), "A") if mmsi else None
    return Fixes(sound["time_s"], complex_positions(sound), vessel, (*found.logs, *found.others))


def _reports(path: Path, options: ReadOptions) -> NDArray[np.void]:
    head = head_of(path)
    if "<gpx" in head.decode(encoding_of(head), "replace"):
        fixes = list(_gpx(path))
    else:
        fixes = list(_sentences(path) if nmea.recognises(path) else _table(path, options))
    if not fixes:
        raise InputError(
            f"{path}: holds no timed GPS fix. Give RMC sentences, GPX, or a table of time, latitude and longitude. "
            "For AIS, give the mmsi too."
        )
    reports = np.zeros(len(fixes), REPORT)
    reports["time_s"], reports["latitude"], reports["longitude"] = np.array(fixes).T
    reports["mmsi"] = _OWN_MMSI
    reports["speed_kn"] = reports["course_deg"] = reports["heading_deg"] = np.nan
    return np.asarray(reports[~np.isnan(reports["time_s"])])


def _sentences(path: Path) -> Iterator[Fix]:
    """RMC alone has both a date and a place. A broken sentence is passed over."""
    with io.TextIOWrapper(open_input(path), encoding_of(head_of(path)), "replace") as file:
        for line in file:
            sentence = "$" + line.rpartition("$")[2]
            fields = sentence.partition("*")[0].split(",")
            if fields[0].endswith("RMC") and nmea_times.is_sound(sentence):
                time_s = nmea_times.satellite_time(fields)
                try:
                    if time_s is not None:
                        yield time_s, _degrees(*fields[3:5]), _degrees(*fields[5:7])
                except ValueError:
                    continue


def _degrees(text: str, hemisphere: str) -> float:
    degrees, minutes = divmod(float(text), 100)
    return (degrees + minutes / 60) * (-1 if hemisphere in ("S", "W") else 1)


def _gpx(path: Path) -> Iterator[Fix]:
    try:
        for _, point in ElementTree.iterparse(path):
            if point.tag.endswith("trkpt") and (stamp := point.findtext("{*}time")):
                time = datetime.fromisoformat(stamp.strip())
                time_s = (time if time.tzinfo else time.replace(tzinfo=UTC)).timestamp()
                yield time_s, float(point.attrib["lat"]), float(point.attrib["lon"])
                point.clear()
    except (ElementTree.ParseError, KeyError, ValueError) as error:
        raise InputError(f"{path}: cannot be read as GPX: {error}. Export the track again.") from error


def _table(path: Path, options: ReadOptions) -> Iterator[Fix]:
    def columns(headings: list[Heading]) -> list[int]:
        named = ([options.columns[key]] if key in options.columns else names for key, names in _NAMES.items())
        return [place for names in named if (place := column_of(headings, *names)) is not None]

    sheet = find_sheet(path, lambda each: len(columns(each)) == 2 and bool(stamp_columns(each, options)), options)
    if sheet is None:
        return
    if (column := sheet.column("mmsi")) is not None and len({row[column] for row in sheet.first_rows}) > 1:
        raise InputError(f"{path}: holds the AIS of several vessels. Give the mmsi of the one that is meant.")
    timed = require_zone(read_times(sheet, stamp_columns(sheet.headings, options), replace(options, progress=None)))
    for rows, times in timed.blocks():
        latitudes, longitudes = (rows.numbers(place, _DEGREES) for place in columns(sheet.headings))
        yield from zip(unix_times(times), latitudes, longitudes, strict=True)
