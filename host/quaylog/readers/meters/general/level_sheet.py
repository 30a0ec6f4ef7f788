"""One sheet of levels as a history. Rows in time order are streamed; any others are sorted in memory."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from quaylog.errors import Doubt, InputError
from quaylog.history import Fault, Flag, Instrument, LevelHistory
from quaylog.history.columns import FROM_LOGGER, FROM_WEIGHTED_BAND, SIMULATED, derived_from_text, in_order
from quaylog.history.joining import CLOSEST_ROWS, SAME_LEVEL_DB
from quaylog.history.levels import AIR_UPA, REFERENCES_UPA
from quaylog.readers.doubts import doubt_error
from quaylog.readers.meters.general.advice import unrecognised
from quaylog.readers.meters.general.cells import levels_and_flags, looks_cumulative
from quaylog.readers.meters.general.columns import columns_of
from quaylog.readers.meters.general.jitter import with_even_times
from quaylog.readers.meters.general.marks import Flags
from quaylog.readers.meters.general.row_labels import label_notes
from quaylog.readers.meters.general.row_lengths import stated_lengths_s, step_of_lengths, with_part_rows
from quaylog.readers.meters.general.row_spacing import spacing_of
from quaylog.readers.meters.heading_meanings import UNSTATED, reference_upa_of
from quaylog.readers.meters.layout import Layout
from quaylog.readers.options import ReadOptions, how_to_give, how_to_map
from quaylog.readers.tables import Rows, Timed, read_times, time_columns
from quaylog.readers.tables.grid import Progress
from quaylog.readers.tables.time_cells import is_half_of_day
from quaylog.readers.tables.time_parts import counts_hours_to_24
from quaylog.wording import first_of

_TIMES_SHARE = 0.4
_SORTED_CHUNK_ROWS = 20_000
_MOST_NAMED = 8
_LOGGER = Instrument("Quaylog", is_logger=True)
_CUMULATIVE = "a column that behaves like a running mean since the start, and not like the level of each row"


class LevelSheet:
    """A sheet, and what is understood of it from its top alone."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self.layout, self.sheet = layout, (sheet := layout.sheet)
        if reference_upa_of(" ".join(heading.text for heading in sheet.headings)) == REFERENCES_UPA["water"]:
            options = replace(options, medium="water")
        self._options = options
        self.columns = columns_of(layout, options)
        self._names = in_order(self.columns.levels)
        self._logged = np.zeros(len(self._names), np.bool_)
        if not (self._names and self.columns.start):
            raise self._no_levels()

    @property
    def quantities(self) -> dict[int, str]:
        """What each column that is read becomes, by its place."""
        columns = self.columns
        found = dict.fromkeys(columns.end, "end") | dict.fromkeys(columns.start, "time")
        beside = columns.start[-1] + 1
        if any(is_half_of_day(cell) for row in self.sheet.first_rows[:1] for cell in row[beside : beside + 1]):
            found[beside] = "time"
        found |= {place: name for name, place in columns.extras.items()} | columns.marks
        return dict(sorted((found | {place: name for name, (place, _) in columns.levels.items()}).items()))

    @property
    def ignored(self) -> list[str]:
        read = self.quantities
        return [heading.text for place, heading in enumerate(self.sheet.headings) if heading.text and place not in read]

    @property
    def stated_stamps(self) -> str | None:
        """Whether times are starts or ends, if anything says so. Those of a level table are starts."""
        columns, headings = self.columns, self.sheet.headings
        edges = [edge for edge in ("start", "end") if columns.start == time_columns(headings, edge)]
        is_own = [headings[place].text for place in columns.start] == ["time"] and all(
            meaning.is_own_name for _, meaning in columns.levels.values()
        )
        stated = self.layout.stamps or next(iter(edges), "start" if is_own and columns.is_exported else None)
        return stated or self._options.stamps or ("start" if is_own else None)

    def read(self, progress: Progress = None) -> Iterator[LevelHistory]:
        timed = self._times(self.columns.start, progress and (lambda done: progress(done * _TIMES_SHARE)))
        if not len(timed.times):
            return
        if self.stated_stamps is None and counts_hours_to_24(self.sheet, self.columns.start):
            choices = {"end": "Hour 1 ends at 01:00", "start": "Hour 1 begins at 01:00"}
            doubt = Doubt(self.sheet.path, "stamps", "Does each hour's number give its end or its start?", choices)
            raise doubt_error(
                f"{self.sheet.place}: its hours run to 24, so each number may give the end of its hour.", doubt
            )
        if not self.layout.is_a_meters:
            unread = sorted(set(range(len(self.sheet.headings))) - self.quantities.keys())
            notes = label_notes(timed, dict(self.columns.levels.values()), unread)
            timed = replace(timed, notes=(*timed.notes, *notes))
        timed, even_s = with_even_times(timed) if self.layout.jitters else (timed, None)
        stated_s, part_rows_s = (even_s, {}) if even_s else self._stated_step(timed)
        spacing = spacing_of(timed, self.columns.start[-1], stated_s, self.stated_stamps or "start")
        facts = self._facts(timed, spacing.step_ns / 1e9, f"its row of {spacing.step_ns / 1e9:g} s")
        if spacing.part_rows:
            name = self.sheet.path.name
            facts = facts.noted(f"{name}: a row at one end is shorter than {facts.step_s:g} s, and is left out.")
        later = progress and (lambda done: progress(_TIMES_SHARE + done * (1 - _TIMES_SHARE)))
        chunks: Iterator[LevelHistory] = (self._chunk(facts, rows, times) for rows, times in timed.blocks(later))
        if spacing.order is not None:
            chunks = self._sorted(list(chunks), timed, spacing.order)
        left_out = timed.times[list(spacing.part_rows)]
        for chunk in chunks:
            chunk = chunk.rows(~chunk.table.index.isin(left_out)) if len(left_out) else chunk
            chunk = with_part_rows(chunk, part_rows_s) if part_rows_s else chunk
            if len(chunk):
                yield _from_ends(chunk) if self.stated_stamps == "end" else chunk

    def _stated_step(self, timed: Timed) -> tuple[float | None, dict[int, float]]:
        """The step that the layout, the rows or the headings state, and the rows that state another length."""
        columns = self.columns
        if self.layout.step_s:
            return self.layout.step_s, {}
        if (lengths_s := stated_lengths_s(timed, self._ends(), columns.extras.get("duration_s"))) is not None:
            return step_of_lengths(timed, lengths_s, columns.is_exported)
        return self._headed_step_s(timed), {}

    def _ends(self) -> Timed | None:
        return self._times(self.columns.end, None) if self.columns.end not in ((), self.columns.start) else None

    def _headed_step_s(self, timed: Timed) -> float | None:
        """Rows headed "LAeq,15min" last 15 minutes, though they be an hour apart. Closer ones overlap."""
        periods = [(each.period_s, name, place) for name, (place, each) in self.columns.levels.items() if each.period_s]
        if not periods:
            return None
        period_s, name, place = max(periods)
        if timed.times.min() == timed.times.max():
            return period_s
        step_s = spacing_of(timed, self.columns.start[-1], None, self.stated_stamps or "start").step_ns / 1e9
        if step_s < CLOSEST_ROWS * period_s:
            raise InputError(
                f"{self.sheet.place}: {self.sheet.headings[place].text!r} is a running mean, since its rows are only "
                f"{step_s:g} s apart. Set the meter to log the level of each interval. "
                f"Or is this column already that level? {how_to_map({name: str(place + 1)})}"
            )
        return period_s if period_s < CLOSEST_ROWS * step_s else None

    def _times(self, columns: tuple[int, ...], progress: Progress) -> Timed:
        options = replace(self._options, progress=progress)
        return read_times(self.sheet, columns, options, self.layout.zone, self.layout.date)

    def _facts(self, timed: Timed, step_s: float, interval: str) -> LevelHistory:
        """What every chunk has, with no rows. `interval` is what a note calls the time of one row."""
        name = self.sheet.path.name
        notes = [*self.layout.notes, *self.columns.notes, *timed.notes]
        if self.stated_stamps is None:
            advice = how_to_give("stamps", "end")
            notes.append(f"{name}: each time is taken as the start of {interval}. Is it the end? {advice}")
        if (ignored := self.ignored) and not self.layout.is_a_meters:
            notes.append(f"{name}: columns not read: {first_of([repr(each) for each in ignored], _MOST_NAMED)}.")
        return LevelHistory(
            pd.DataFrame(),
            step_s,
            timed.clock,
            self._reference_upa(),
            self.layout.instrument,
            faults=self._early_end(timed, step_s),
            derived=self._derived(),
            notes=tuple(notes),
            sources=(self.sheet.path,),
        )

    def _reference_upa(self) -> float:
        texts = [*(cell for row in self.sheet.titles for cell in row), *(each.text for each in self.sheet.headings)]
        stated = {upa for text in texts if "re" in text.lower() and (upa := reference_upa_of(text))}
        if len(stated) > 1:
            raise InputError(f"{self.sheet.place}: has levels re 1 µPa and re 20 µPa. Give each a file of its own.")
        if stated or self.layout.is_a_meters:
            return stated.pop() if stated else AIR_UPA
        return REFERENCES_UPA[self._options.medium or "air"]

    def _derived(self) -> dict[str, str]:
        derived = {}
        for name, (place, meaning) in self.columns.levels.items():
            if meaning.band and meaning.weighting != "Z":
                derived[name] = f"{FROM_WEIGHTED_BAND.format(meaning.weighting)}, less the weighting at its centre"
            elif meaning.kind == UNSTATED and not meaning.band:
                text = self.sheet.headings[place].text
                derived[name] = f"the column {text!r}, whose heading does not state that it is an Leq"
        return derived

    def _early_end(self, timed: Timed, step_s: float) -> tuple[Fault, ...]:
        last, stated = timed.times.max(), self.layout.last_stamp
        if stated is None:
            return ()
        missing = stated - last.tz_convert(self.layout.zone or last.tz).tz_localize(None)
        if missing <= dt.timedelta(seconds=step_s + 1):
            return ()
        message = f"{self.sheet.path.name}: its rows stop {missing.total_seconds():g} s before the end that it states."
        return (Fault(last, last + missing, Flag.DAMAGED, message),)

    def _chunk(self, facts: LevelHistory, rows: Rows, times: pd.DatetimeIndex) -> LevelHistory:
        is_first = not self._logged.any()
        levels, flags, notes = levels_and_flags(rows, self.columns, self._names, self._logged)
        said = {name: rows.distinct(place)[0] for name, place in self.columns.extras.items()}
        derived = {
            name: how for text in said.get("derived", ()) for name, how in derived_from_text(text, self._names).items()
        }
        origin = {word for text in said.get("origin", ()) for word in text.lower().split()}
        is_guessed = not (self.columns.is_exported or self.layout.is_a_meters or "LAeq" in self._options.columns)
        if is_first and is_guessed and self._names[0] == "LAeq" and looks_cumulative(levels[:, 0]):
            # Every chunk shares `facts`, so the later ones say so too.
            facts.derived["LAeq"] = _CUMULATIVE
        return replace(
            facts,
            table=_table(levels, flags, times, self._names),
            instrument=_LOGGER if FROM_LOGGER in origin else facts.instrument,
            simulated=SIMULATED in origin,
            derived=facts.derived | derived,
            notes=(*facts.notes, *notes),
            reference_upa=self._reference_in(rows) or facts.reference_upa,
        )

    def _reference_in(self, rows: Rows) -> float | None:
        if (column := self.columns.extras.get("reference_upa")) is None:
            return None
        values = rows.numbers(column)
        wrong = (values != values[0]) | ~np.isin(values, list(REFERENCES_UPA.values()))
        rows.refuse(column, wrong, "cannot be the reference: it is 20 in every row for air, or 1 for water.")
        return float(values[0])

    def _sorted(self, chunks: list[LevelHistory], timed: Timed, order: NDArray[np.intp]) -> Iterator[LevelHistory]:
        """Rows that are repeated count once, and must agree."""
        facts = replace(
            chunks[0],
            instrument=_LOGGER if any(chunk.instrument.is_logger for chunk in chunks) else chunks[0].instrument,
            simulated=any(chunk.simulated for chunk in chunks),
            derived={name: how for chunk in chunks for name, how in chunk.derived.items()},
            notes=tuple(dict.fromkeys(note for chunk in chunks for note in chunk.notes)),
        )
        if any(chunk.reference_upa != facts.reference_upa for chunk in chunks):
            raise InputError(f"{self.sheet.place}: has levels in air and in water. Give each a file of its own.")
        table = pd.concat([chunk.table for chunk in chunks])
        chunks.clear()
        firsts = np.flatnonzero(np.append(True, np.diff(timed.times.asi8[order]) > 0))
        for at in range(0, len(firsts), _SORTED_CHUNK_ROWS):
            starts, beyond = firsts[at : at + _SORTED_CHUNK_ROWS], firsts[at + _SORTED_CHUNK_ROWS :]
            part = table.iloc[order[starts[0] : beyond[0] if len(beyond) else None]]
            values, own = part[self._names].to_numpy(), starts - starts[0]
            highest = np.fmax.reduceat(values, own)
            if (differing := (highest - np.fmin.reduceat(values, own) > SAME_LEVEL_DB).any(axis=1)).any():
                row = int(order[starts[differing.argmax()] + 1])
                timed.refuse(row, self.columns.start[-1], _repeated(timed, row))
            flags = np.bitwise_or.reduceat(part["flags"].to_numpy(), own)
            yield replace(facts, table=_table(highest, flags, part.index[own], self._names))

    def _no_levels(self) -> InputError:
        if self.layout.without_levels:
            return InputError(f"{self.sheet.place}: {self.layout.without_levels}")
        return unrecognised(self.sheet, self._options)


def _table(levels: NDArray[np.float32], flags: Flags, times: pd.DatetimeIndex, names: list[str]) -> pd.DataFrame:
    return pd.DataFrame(levels, index=times, columns=names, copy=False).assign(flags=flags)


def _from_ends(chunk: LevelHistory) -> LevelHistory:
    step = pd.Timedelta(chunk.step)
    part_rows_s = {end - step.value: length_s for end, length_s in chunk.part_rows_s.items()}
    return replace(chunk, table=chunk.table.set_axis(chunk.table.index - step), part_rows_s=part_rows_s)


def _repeated(timed: Timed, row: int) -> str:
    cause = "is the time of another row too, which has other levels. Save times with all their seconds and decimals."
    # Summer time ends at night, and repeats a whole hour.
    is_set_back = row > 0 and timed.times[row].hour in (23, 0, 1, 2, 3)
    if timed.clock != "local" or not is_set_back or (timed.times[1:] == timed.times[:-1]).sum() > 1:
        return cause
    return f"{cause} Or did summer time end then? {how_to_give('timezone', 'Europe/Amsterdam')}"
