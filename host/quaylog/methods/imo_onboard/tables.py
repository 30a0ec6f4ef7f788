"""The spaces as figures and tables. A ship has a hundred, so the terminal and the first page get the worst."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from quaylog.methods.imo_onboard.limits import KINDS, kind_text
from quaylog.methods.imo_onboard.spaces import OCTAVES, JudgedSpace, space_numbers_text, titled
from quaylog.survey.assessment import Cell, Figure, Marked, Table
from quaylog.survey.measurement import start_times
from quaylog.survey.reading import Reading

ALL_SPACES = "Spaces (dB)"
PERIODS = "Periods and levels"
OCTAVE_LEVELS = "Octave bands, LZeq (dB)"
MOST_FIGURES = 3
_MOST_IN_TERMINAL = 20
_WORST_LISTED = 10
_LONGEST_NAME = 48


def _worst_first(spaces: Sequence[JudgedSpace]) -> list[JudgedSpace]:
    return sorted((each for each in spaces if each.margin_db is not None), key=lambda each: each.margin_db or 0)


def figures(spaces: Sequence[JudgedSpace], count: int) -> Iterator[Figure]:
    """`count` includes spaces that were lost with their log."""
    judged = [each for each in _worst_first(spaces) if each.verdict]
    if judged:
        yield Figure("Spaces over their limit", f"{_over(judged)} of {len(judged)}")
    if len(judged) < count:
        yield Figure("Spaces with no verdict", f"{count - len(judged)} of {count}")
    for each in judged[:MOST_FIGURES]:
        name = titled(shortened(each.name), each.given)
        label = f"LAeq, {name}" + f" (no. {each.number})" * (name != f"Space {each.number}")
        yield Figure(label, each.judged_db, decimals=0 if each.whole_decibels else each.decimals, limit=each.limit_db)


def shortened(name: str, longest: int = _LONGEST_NAME) -> str:
    return name if len(name) <= longest else f"{name[: longest - 1]}…"


def also_over_text(numbers: Sequence[int]) -> str:
    return f"The limit is also exceeded in {space_numbers_text(numbers)}." if numbers else ""


def _over(spaces: Sequence[JudgedSpace]) -> int:
    return sum(each.verdict == "fail" for each in spaces)


def space_tables(spaces: Sequence[JudgedSpace]) -> Iterator[Table]:
    many = len(spaces) > _MOST_IN_TERMINAL
    if many:
        yield _by_kind(spaces)
        if worst := _worst_first(spaces)[:_WORST_LISTED]:
            table = _verdicts(f"The {len(worst)} spaces with the least margin (dB)", worst, detail=False)
            unlisted = [each.number for each in spaces if each.verdict == "fail" and each not in worst]
            yield replace(table, note=f"{table.note} {also_over_text(unlisted)}".strip())
    yield _verdicts(ALL_SPACES, spaces, detail=many)
    yield _periods(spaces)
    rows = [[each.number, each.title, *each.levels.octaves_db.values()] for each in spaces if each.levels.octaves_db]
    if rows:
        yield Table(OCTAVE_LEVELS, ("No.", "Space", *(f"{band.label} Hz" for band in OCTAVES)), rows, detail=True)


def _by_kind(spaces: Sequence[JudgedSpace]) -> Table:
    rows: list[list[Cell]] = []
    for kind in dict.fromkeys([*KINDS, *(each.given.kind for each in spaces)]):
        if alike := [each for each in spaces if each.given.kind == kind]:
            worst = _worst_first(alike)[:1]
            cells = [worst[0].levels.laeq_db, _limit(worst[0]), worst[0].margin_db] if worst else [None] * 3
            over = _over(alike) if any(each.verdict for each in alike) else None
            rows.append([kind_text(kind), len(alike), over, *cells])
    columns = ("Kind", "Measured", "Over the limit", "Worst LAeq", "Its limit", "Margin")
    decimals = dict.fromkeys(("Worst LAeq", "Margin"), max(each.decimals for each in spaces))
    return Table("By kind of space (dB)", columns, rows, limit_note(rows), decimals)


def _verdicts(title: str, spaces: Sequence[JudgedSpace], detail: bool) -> Table:
    rows: list[list[Cell]] = [
        [
            each.number,
            each.title,
            kind_text(each.given.kind),
            each.levels.laeq_db,
            _limit(each),
            each.margin_db,
            "invalid" if each.validity == "invalid" else each.verdict,
        ]
        for each in spaces
    ]
    columns = ("No.", "Space", "Kind", "LAeq", "Limit", "Margin", "Verdict")
    decimals = dict.fromkeys(("LAeq", "Margin"), max(each.decimals for each in spaces))
    return Table(title, columns, rows, limit_note(rows), decimals, detail)


def _limit(space: JudgedSpace) -> Cell:
    if space.limit_db is None:
        return None
    return float(space.limit_db) if space.own_limit_db is None else Marked(space.limit_db)


def limit_note(rows: Sequence[Sequence[Cell]]) -> str:
    return "* This limit is set by the survey, and not by the IMO Code." * any(
        isinstance(cell, Marked) for row in rows for cell in row
    )


def _periods(spaces: Sequence[JudgedSpace]) -> Table:
    starts = start_times([each.measurement for each in spaces])
    rows: list[list[Cell]] = [
        [
            each.number,
            each.title,
            each.given.deck,
            starts[each.measurement],
            each.measurement.kept.duration_s,
            each.levels.laeq_db,
            each.levels.lceq_db,
            each.levels.lcpeak_db,
        ]
        for each in spaces
    ]
    columns = ("No.", "Space", "Deck", "Start", "Duration (s)", "LAeq (dB)", "LCeq (dB)", "LCpeak (dB)")
    note = "A level shown as – was not measured." * any(None in row[-3:] for row in rows)
    if any(isinstance(each.measurement, Reading) for each in spaces):
        rows = [[*row, _source(each)] for row, each in zip(rows, spaces, strict=True)]
        return Table(PERIODS, (*columns, "Source"), rows, note, detail=True)
    return Table(PERIODS, columns, rows, note, detail=True)


def _source(space: JudgedSpace) -> str:
    if isinstance(space.measurement, Reading):
        return "by hand" if space.measurement.by_hand else "meter's list"
    return "log"
