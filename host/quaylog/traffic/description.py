"""What is understood of a file of AIS or weather, and where in a survey it goes."""

import json
from collections.abc import Callable
from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from quaylog.errors import InputError
from quaylog.readers.description import Column, Description
from quaylog.readers.options import ReadOptions
from quaylog.traffic.ais import nmea
from quaylog.traffic.ais.decoded_tables import find_ais_table
from quaylog.traffic.ais.reader import receive_files
from quaylog.traffic.ais.reception import Reception, new_spool
from quaylog.traffic.files import find_files
from quaylog.traffic.site import Site
from quaylog.traffic.weather.quantities import QUANTITIES
from quaylog.traffic.weather.recognition import WeatherFile, weather_file

Contents = tuple[list[float], list[str]]
"""Unix times that include the first and the last, and notes."""

_NO_ZONE = 'Its times have no time zone. Give the zone of its clock beside its path, such as timezone = "UTC".'


def describe_traffic(path: Path, options: ReadOptions) -> Description | None:
    """None for a file that is neither. What would keep a survey from reading it stands in the notes."""
    try:
        if nmea.recognises(path):
            known, key, read = Description(path, "AIS; NMEA sentences"), "ais", partial(_ais_contents, path)
        elif sheet := find_ais_table(path, options):
            known, key, read = Description(path, f"AIS; {sheet.grid.form}"), "ais", partial(_ais_contents, path)
        elif file := weather_file(path, options):
            known, key, read = _of_weather(path, file), "weather", partial(_weather_contents, file)
        else:
            return None
    except InputError:
        return None
    place = f"In a sound-power survey, name it as {key} = [{json.dumps(path.name, ensure_ascii=False)}]."
    described = _with_contents(known, read, options)
    return replace(described, notes=(*described.notes, place))


def _with_contents(known: Description, read: Callable[[ReadOptions], Contents], options: ReadOptions) -> Description:
    zone = options.timezone or UTC
    try:
        times_s, notes = read(options)
        is_zoned = True
    except InputError as error:
        if options.timezone:
            return replace(known, notes=(str(error),))
        as_written = _with_contents(known, read, replace(options, timezone=UTC))
        if not as_written.start:
            return replace(known, notes=(str(error),)) if len(error.doubts) > 1 else as_written
        times_s = [datetime.fromisoformat(str(each)).timestamp() for each in (as_written.start, as_written.end)]
        notes, is_zoned = [_NO_ZONE, *(note for note in as_written.notes if "name no zone" not in note)], False
    if not times_s:
        return replace(known, notes=tuple(notes))
    start, end = (
        datetime.fromtimestamp(time_s, zone).replace(tzinfo=zone if is_zoned else None).isoformat("T", "seconds")
        for time_s in (min(times_s), max(times_s))
    )
    span = replace(known, start=start, end=end, duration_s=round(max(times_s) - min(times_s), 3))
    return replace(span, timezone=str(zone) if is_zoned else None, notes=tuple(notes))


def _of_weather(path: Path, file: WeatherFile) -> Description:
    keys = {place: QUANTITIES[name].key for name, place in file.columns.items()}
    columns = tuple(
        Column(file.sheet.grid.name, place + 1, heading.text, keys.get(place))
        for place, heading in enumerate(file.sheet.headings)
        if place in keys
    )
    form = f"weather from {file.source}; {file.sheet.grid.form}"
    return Description(path, form, quantities=tuple(keys.values()), columns=columns)


def _weather_contents(file: WeatherFile, options: ReadOptions) -> Contents:
    notes: list[str] = []
    records = file.read(options, notes)
    for name, words, unit in (("wind_m_s", "Wind", "m/s"), ("precipitation_mm_h", "Rain", "mm/h")):
        values = np.concatenate([[np.nan], *(each.values for each in records if each.quantity == name)])
        if not np.isnan(values).all():
            notes.append(f"{words} is from {np.nanmin(values):.1f} to {np.nanmax(values):.1f} {unit}.")
    return [float(edge) for each in records for edge in (each.starts_s.min(), each.ends_s.max())], notes


class _Census(Reception):
    """It has no site, and only counts the vessels."""

    def __init__(self, spool: IO[bytes]) -> None:
        super().__init__(Site(0, 0), spool)
        self.vessels: set[int] = set()

    def add_reports(self, reports: NDArray[Any]) -> None:
        self.vessels.update(np.unique(reports["mmsi"]).tolist())
        super().add_reports(reports)


def _ais_contents(path: Path, options: ReadOptions) -> Contents:
    with new_spool() as spool:
        census = _Census(spool)
        notes = receive_files(find_files(path, options), census)[path]
        next(census.watches(), None)
    tally = census.tally
    held = f"Messages: {tally.messages:,}. Positions: {tally.positions:,}. Vessels: {len(census.vessels - {0}):,}."
    return [time.timestamp() for period in census.heard() for time in period], [held, *notes, *tally.notes()]
