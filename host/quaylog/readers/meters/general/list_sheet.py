"""A sheet with one row for each measurement. Such rows have their own lengths, and make no time history."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import compress

import numpy as np
import pandas as pd

from quaylog.acoustics.decibels import Floats
from quaylog.errors import InputError
from quaylog.history import LevelHistory
from quaylog.history.joining import CLOSEST_ROWS
from quaylog.readers.meters.general.level_sheet import LevelSheet
from quaylog.readers.meters.general.row_lengths import stated_lengths_s
from quaylog.readers.meters.heading_meanings import UNITS
from quaylog.readers.meters.layout import Layout
from quaylog.readers.meters.listed_measurement import ROUNDING_S, ListedMeasurement
from quaylog.readers.options import ReadOptions
from quaylog.readers.tables import Rows, Timed

MOST_ROWS = 2000
_LONGEST_S = 40 * 86_400
_LENGTHS = ("Run time", "Measurement time", "Meas. time", "Elapsed time", "Messdauer", "Meetduur", "Durée", "측정시간")
_NAMES = (
    *("Name", "Measurement name", "Space", "Room", "Location", "Position", "Point", "Place", "Description", "Title"),
    *(
        "Label",
        "Naam",
        "Ruimte",
        "Locatie",
        "Meetpunt",
        "Messpunkt",
        "이름",
        "위치",
        "File name",
        "File",
        "Project name",
    ),
)
_EXPOSURE = re.compile(r"(?:lae|sela|seldba)(?:db(?:a)?)?")
_A_WEIGHTED_UNITS = {unit: factor for unit, factor in UNITS.items() if set(unit).isdisjoint("cz")}


class ListSheet(LevelSheet):
    """Beside the levels of a history, it reads each row's name and its `LAE`."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        super().__init__(layout, options)
        taken = super().quantities
        free = {place: each for place, each in enumerate(self.sheet.headings) if place not in taken}
        spelt = {place: re.sub(r"[\W_]", "", layout.spellings.get(place, free[place].text)).lower() for place in free}
        found = {
            "name": next((place for place in map(self.sheet.column, _NAMES) if place in free), None),
            "LAE": next((place for place in free if _EXPOSURE.fullmatch(spelt[place])), None),
        }
        if self.columns.end in ((), self.columns.start) and "duration_s" not in (
            *self.columns.extras,
            *options.columns,
        ):
            found["duration_s"] = next((place for place in map(self.sheet.column, _LENGTHS) if place in free), None)
        self._own = {name: place for name, place in found.items() if place is not None}

    @property
    def quantities(self) -> dict[int, str]:
        return dict(sorted((super().quantities | {place: name for name, place in self._own.items()}).items()))

    def measurements(self) -> list[ListedMeasurement] | None:
        """In the order of the rows. None if the sheet is a time history."""
        columns, layout = self.columns, self.layout
        duration = columns.extras.get("duration_s", self._own.get("duration_s"))
        has_ends = columns.end not in ((), columns.start)
        if columns.is_exported or layout.step_s or layout.role == "log" or not (has_ends or duration is not None):
            return None
        timed = self._times(columns.start, None)
        if not 0 < len(timed.times) <= MOST_ROWS or (lengths_s := self._lengths_s(timed, duration)) is None:
            return None
        has_length = (lengths_s > 0) & (lengths_s < _LONGEST_S)
        if "duration_s" in self._own and not has_length[0]:
            # It is the time since the first row.
            return None
        lengths_s = np.where(has_length, lengths_s, 0).round(6)
        starts = timed.times - pd.to_timedelta(lengths_s * (self.stated_stamps == "end"), unit="s")
        delays_s = self._delays_s(timed, starts.asi8 / 1e9, lengths_s)
        starts += pd.to_timedelta(delays_s, unit="s")
        if not _is_list(starts.asi8[has_length] / 1e9, lengths_s[has_length]):
            return None
        facts = self._facts(timed, float(lengths_s.max()), "its measurement")
        rows = list(self._rows(facts, replace(timed, times=starts.as_unit("ns").rename("time"))))
        notes = [f"{row.place}: has no length, and is left out." for row in compress(rows, ~has_length)]
        if delays_s.any():
            notes.append(
                f"{facts.name}: its times have no seconds. Measurements that began in one minute are taken to follow "
                "each other, in the order of the rows."
            )
        notes += self.sheet.code_page_notes(row.name for row in rows if row.name)
        return [
            replace(row, history=replace(row.history, step_s=length_s).noted(*notes))
            for row, length_s in zip(rows, lengths_s.tolist(), strict=True)
            if length_s
        ]

    def _delays_s(self, timed: Timed, starts_s: Floats, lengths_s: Floats) -> Floats:
        """How soon after its stamp each row can have begun, where stamps are whole minutes. All 0 if they do not fit.

        Rows with the same stamp, length and name are one measurement.
        """
        none = np.zeros(len(starts_s))
        if (starts_s % 60).any():
            return none
        names = [name for rows, _ in timed.blocks() for name in self._row_names(rows)]
        keys = list(zip(starts_s, lengths_s, names, strict=True))
        delays_s, free_s = {}, -np.inf
        for key in sorted(dict.fromkeys(keys), key=lambda key: key[0]):
            delays_s[key] = np.ceil(free_s - key[0]) if free_s - key[0] > ROUNDING_S else 0.0
            free_s = key[0] + delays_s[key] + key[1]
        return np.array([delays_s[key] for key in keys]) if max(delays_s.values()) < 60 else none

    def _row_names(self, rows: Rows) -> list[str]:
        return rows.texts(self._own["name"]).tolist() if "name" in self._own else [""] * len(rows)

    def _lengths_s(self, timed: Timed, duration: int | None) -> Floats | None:
        """A duration goes before an end, since a pause lies between the start and the end too."""
        try:
            return stated_lengths_s(timed, self._ends() if duration is None else None, duration)
        except InputError:
            if "duration_s" in self._own:
                # Such a heading may mean something else, and a time history does not need it.
                return None
            return stated_lengths_s(timed, self._ends(), duration)

    def _rows(self, facts: LevelHistory, timed: Timed) -> Iterator[ListedMeasurement]:
        for rows, times in timed.blocks():
            chunk = self._chunk(facts, rows, times)
            names = self._row_names(rows)
            for row, (line, name, lae_db) in enumerate(zip(rows.lines, names, self._exposures_db(rows), strict=True)):
                history = chunk.rows(slice(row, row + 1))
                exposure_db = float(lae_db) if 0 < lae_db < 280 and history.table.iloc[0, :-1].notna().any() else None
                yield ListedMeasurement(
                    history, self.sheet.grid.place(line), " ".join(name.split()) or None, exposure_db
                )

    def _exposures_db(self, rows: Rows) -> Floats:
        if "LAE" not in self._own:
            return np.full(len(rows), np.nan)
        return rows.numbers(self._own["LAE"], _A_WEIGHTED_UNITS, ignoring_heading=True)


def _is_list(starts_s: Floats, lengths_s: Floats) -> bool:
    """Rows that mostly stand apart, or that follow each other and mostly differ in length."""
    starts_s, lengths_s = np.unique([starts_s, lengths_s], axis=1)
    if len(starts_s) < 2:
        return len(starts_s) == 1
    pauses_s = np.diff(starts_s) - lengths_s[:-1]
    if np.median(lengths_s) <= 2 * ROUNDING_S:
        return False
    are_apart = bool((pauses_s > 2 * ROUNDING_S).mean() >= 0.5)
    if (pauses_s < -ROUNDING_S).any():
        # The rows of a history may overlap a little. More is a mistake in a list, which is then refused by its row.
        return are_apart and bool((np.diff(starts_s) < CLOSEST_ROWS * lengths_s[:-1]).any())
    like_the_usual = np.abs(lengths_s - np.sort(lengths_s)[len(lengths_s) // 2]) <= ROUNDING_S + 0.02 * lengths_s
    # Only the first row of a history and its last may be cut short.
    differ = like_the_usual.mean() <= 0.5 and not like_the_usual[1:-1].all()
    return are_apart or bool(differ)
