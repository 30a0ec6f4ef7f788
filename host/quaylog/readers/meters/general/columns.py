"""Which column of a table becomes which quantity."""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

from quaylog.errors import Doubt, InputError
from quaylog.history.columns import FROM_LOGGER, SIMULATED
from quaylog.readers.doubts import doubt_error
from quaylog.readers.meters.general import marks
from quaylog.readers.meters.general.advice import column_choices, time_doubts
from quaylog.readers.meters.general.weightings import with_weightings
from quaylog.readers.meters.heading_meanings import THIRD_OCTAVE, UNSTATED, Meaning, meaning_of
from quaylog.readers.meters.layout import Layout
from quaylog.readers.options import ReadOptions
from quaylog.readers.tables import Heading, Sheet, mapped_column, time_columns
from quaylog.readers.tables.time_content import time_candidates
from quaylog.readers.tables.time_parts import with_parts

# What a table may hold beside levels, times and marks: its headings, and the cells that bear such a heading out.
_EXTRAS = {
    "duration_s": (
        ("duration_s", "duration", "dauer", "duur"),
        r"|[\d.,: ]+[a-z]*|\d+d [\d.:]+|\([\d.:]+\)|[\d.]+e-?\d+",
    ),
    "origin": (("origin",), rf"(?:(?:{FROM_LOGGER}|{SIMULATED}) *)*"),
    "derived": (("derived",), r"|yes|no|true|false|0|1|.*:.*"),
    "reference_upa": (("reference_upa",), r".*"),
}
# Fewer may be chosen third octaves, as 63 and 125 Hz often are under water.
_OCTAVES_IN_A_RUN = 4
_TIMES = ("time", "date", "elapsed_s")


@dataclass(frozen=True)
class Columns:
    """Places among a sheet's headings. `levels` and `extras` go by their names in a history and in the column map."""

    start: tuple[int, ...]
    end: tuple[int, ...]
    levels: dict[str, tuple[int, Meaning]]
    extras: dict[str, int]
    marks: dict[int, str]
    remarks: tuple[int, ...]
    notes: tuple[str, ...]

    @property
    def is_exported(self) -> bool:
        """Whether `export` wrote the table, so that it holds no meter's markers."""
        return "origin" in self.extras and "flags" in self.marks.values()


def has_time_heading(headings: list[Heading], options: ReadOptions) -> bool:
    return bool(time_columns(headings) or options.columns.keys() & _TIMES)


def level_heading_score(headings: list[Heading], options: ReadOptions) -> float:
    """How many of these headings a table of levels would have. None count if a mapped column is not there."""
    mapped = {name: mapped_column(headings, given) for name, given in options.columns.items() if given}
    if None in mapped.values():
        return 0
    meanings = _levels(dict(enumerate(meaning_of(heading.text) for heading in headings))).values()
    named = sum(3 if meaning.weighting else 1 for meaning in meanings if meaning.column or not meaning.weighting)
    return named + any(meaning_of(name) for name in mapped)


def check_map(options: ReadOptions) -> None:
    others = (*_TIMES, *_EXTRAS, *marks.KINDS)
    for name in options.columns:
        if name not in others and not ((each := meaning_of(name)) and each.weighting and each.column):
            raise InputError(
                f"{name!a}: cannot be given a column. Name a level, such as LAeq, LASmax or LZeq_31.5, "
                f"or one of: {', '.join(others)}."
            )


def columns_of(layout: Layout, options: ReadOptions) -> Columns:
    sheet = layout.sheet
    mapped = {name: mapped_column(sheet.headings, given) for name, given in options.columns.items()}
    chosen = {place: each for name, place in mapped.items() if place is not None and (each := meaning_of(name))}
    taken = {each.column for name in mapped if (each := meaning_of(name))}
    unread = layout.unread | set(mapped.values())
    stated = {p: _meaning(layout, p) for p in range(len(sheet.headings)) if p not in unread}
    titles = " ".join(cell for row in sheet.titles for cell in row).lower()
    found = _levels(stated, may_be_octaves=not THIRD_OCTAVE.search(titles))
    are_taken_as_octaves = any(each != stated[place] for place, each in found.items() if each.column)
    found, notes = with_weightings(layout, found, chosen, options)
    found = {place: each for place, each in found.items() if each.column and each.column not in taken}
    if layout.holds_leq:
        found = {place: replace(each, kind=each.kind.replace(UNSTATED, "eq")) for place, each in found.items()}
    if are_taken_as_octaves:
        notes += (f"{sheet.path.name}: its bands are taken as whole octaves, since they are an octave apart.",)
    centres = {each.band.number for each in found.values() if each.band and not each.is_octave}
    if len(centres) > 3 and not any(number % 3 for number in centres):
        notes += (
            f"{sheet.path.name}: its bands are an octave apart, but their names make them third octaves. "
            "Name an octave like LZeq_octave_63.",
        )
    times, time_notes = _times(layout, mapped)
    levels = _one_each(sheet, found | chosen)
    free = [p for p in range(len(sheet.headings)) if p not in unread and p not in found and p not in sum(times, ())]
    others = _others(layout, free, mapped)
    # A column that the user has left out needs no warning.
    unknown = {p: sheet.headings[p] for p in free if p not in others and marks.mark_kind(sheet, p) not in mapped}
    return Columns(
        *times,
        levels=levels,
        extras={name: place for place, name in reversed(others.items()) if name in _EXTRAS},
        marks={place: name for place, name in others.items() if name in marks.KINDS},
        remarks=tuple(place for place, heading in unknown.items() if marks.REMARKS.fullmatch(heading.key)),
        notes=(*notes, *time_notes, *marks.unread_mark_notes(sheet.path.name, unknown)),
    )


def _others(layout: Layout, free: list[int], mapped: dict[str, int | None]) -> dict[int, str]:
    """The columns that are neither times nor levels, but are read. No heading alone makes a column ours."""
    sheet = layout.sheet
    found = {place: kind for place in free if (kind := marks.mark_kind(sheet, place))}
    for name, (words, pattern) in _EXTRAS.items():
        place = sheet.column(*words)
        if place in free and place is not None:
            cells = [cell.lower() for cell in sheet.sample(place)]
            if 2 * sum(bool(re.fullmatch(pattern, cell, re.DOTALL)) for cell in cells) >= len(cells):
                found[place] = name
    found = {place: name for place, name in layout.extras.items() if place in free} | {
        place: name for place, name in found.items() if place not in layout.extras
    }
    given = {place: name for name, place in mapped.items() if place is not None and name in (*_EXTRAS, *marks.KINDS)}
    # To name one more column of overloads must not silence another.
    replaced = {name for name, place in mapped.items() if place is None or name != "overload"}
    return {place: name for place, name in found.items() if name not in replaced} | given


def _times(
    layout: Layout, mapped: dict[str, int | None]
) -> tuple[tuple[tuple[int, ...], tuple[int, ...]], tuple[str, ...]]:
    """The columns of the start and of the end, and a note if they were found by their content."""
    sheet = layout.sheet
    if (elapsed := mapped.get("elapsed_s")) is not None:
        sheet.headings[elapsed] = Heading(f"{sheet.headings[elapsed].text.removesuffix(' (s)')} (s)")
        return ((elapsed,), ()), ()
    candidates = [layout.start_columns] if layout.start_columns else time_candidates(sheet)
    start = candidates[0] if candidates else ()
    if mapped.keys() & _TIMES:
        date = mapped.get("date", start[0] if len(start) > 1 else sheet.column("date", "datum"))
        time = mapped.get("time", start[-1] if start else None)
        return (tuple(dict.fromkeys(place for place in (date, time) if place is not None)), ()), ()
    if len(candidates) > 1:
        cause = f"{sheet.place}: {len(candidates)} columns could be the time, and their headings do not say which."
        raise doubt_error(cause, *time_doubts(sheet, candidates))
    end = layout.end_columns or time_columns(sheet.headings, "end")
    start = start if layout.start_columns else with_parts(sheet, start)
    if layout.start_columns or start == time_columns(sheet.headings):
        return (start, end), ()
    named = " and ".join(repr(sheet.headings[place].text or f"column {place + 1}") for place in start)
    return (start, end), (f"{sheet.path.name}: the time is taken from {named}, which holds dates or times.",)


def _meaning(layout: Layout, place: int) -> Meaning | None:
    """A weighting may stand in the cells, as in "61.2 dB(A)"."""
    text = layout.spellings.get(place, layout.sheet.headings[place].text)
    meaning = meaning_of(text)
    if meaning and not meaning.weighting and (cells := layout.sheet.sample(place)):
        return meaning_of(f"{text} {cells[0].lstrip('-+.,0123456789')}") or meaning
    return meaning


def _levels(meanings: dict[int, Meaning | None], may_be_octaves: bool = True) -> dict[int, Meaning]:
    """Without numbers that are no run of bands, such as percentiles. A run of bands an octave apart are octaves."""
    found = {place: each for place, each in meanings.items() if each}
    numbers = defaultdict(set)
    for each in found.values():
        if each.band and not each.is_octave:
            numbers[each.weighting, each.kind].add(each.band.number)
    for place, each in list(found.items()):
        if each.band and not (each.is_own_name or each.is_octave):
            own = numbers[each.weighting, each.kind]
            is_run = any({number + 1, number + 2} <= own for number in own)
            are_apart = len(own) > 1 and not any(number % 3 for number in own) and not each.says_third
            is_octave_run = any({number + 3 * step for step in range(_OCTAVES_IN_A_RUN)} <= own for number in own)
            if are_apart and is_octave_run and may_be_octaves:
                found[place] = replace(each, is_octave=True)
            elif are_apart or not (is_run or each.is_sure_band):
                del found[place]
    return found


def _one_each(sheet: Sheet, found: dict[int, Meaning]) -> dict[str, tuple[int, Meaning]]:
    """A column that says what it is goes before one that does not, and an unweighted band before a weighted one.

    Of averages over stated times, the shortest is that of the row.
    """

    def rank(meaning: Meaning) -> tuple[bool, bool]:
        return meaning.kind == UNSTATED, meaning.band is not None and meaning.weighting != "Z"

    levels: dict[str, tuple[int, Meaning]] = {}
    doubles: dict[str, list[int]] = {}
    for place, each in sorted(found.items(), key=lambda item: (rank(item[1]), item[1].period_s or 0)):
        first, held = levels.setdefault(name := str(each.column), (place, each))
        is_longer = held.period_s is not None and held.period_s != each.period_s
        if first != place and rank(held) == rank(each) and not is_longer:
            doubles.setdefault(name, [first]).append(place)
    if not doubles:
        return levels
    name, (first, second, *_) = next(iter(doubles.items()))
    texts = [sheet.headings[place].text for place in (first, second)]
    raise doubt_error(
        f"{sheet.place}: has two columns for {name}: {first + 1}, {texts[0]!r}, and {second + 1}, {texts[1]!r}."
        + f" The same applies to {len(doubles) - 1} more levels." * (len(doubles) > 1)
        + " Should the first one be used?",
        *(
            Doubt(sheet.path, "columns", f"Which column is {name}?", column_choices(sheet, own), str(own[0] + 1), name)
            for name, own in doubles.items()
        ),
    )
