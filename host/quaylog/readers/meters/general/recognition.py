"""The sheets of levels in a file, and their reading as one history."""

import re
from collections.abc import Iterator
from pathlib import Path

from quaylog.errors import InputError
from quaylog.history import LevelHistory, join
from quaylog.readers.doubts import doubt_error
from quaylog.readers.meters import makers
from quaylog.readers.meters.general.advice import unrecognised
from quaylog.readers.meters.general.columns import check_map, has_time_heading, level_heading_score
from quaylog.readers.meters.general.level_sheet import LevelSheet
from quaylog.readers.meters.layout import Layout
from quaylog.readers.options import ReadOptions
from quaylog.readers.tables import Heading, find_sheets
from quaylog.readers.tables.header_search import grids_of, sheet_doubt, sheets_in
from quaylog.readers.tables.time_content import time_candidates
from quaylog.wording import first_of

_MOST_SHEETS_NAMED = 6


def level_sheets(path: Path, options: ReadOptions) -> list[Layout]:
    """Times are sought by their content only in a file in which no table has a heading for them."""

    def score(headings: list[Heading]) -> float:
        usual = level_heading_score(headings, options) if has_time_heading(headings, options) else 0
        return usual + makers.is_makers_header(headings)

    check_map(options)
    if layout := makers.layout_of_file(path):
        return [layout]
    grids = grids_of(path, options)
    headed = map(makers.layout_of, sheets_in(grids, score))
    if layouts := [each for each in headed if each.spellings or level_heading_score(each.sheet.headings, options)]:
        return layouts
    others = map(makers.layout_of, sheets_in(grids, lambda headings: level_heading_score(headings, options)))
    return [each for each in others if each.start_columns or time_candidates(each.sheet)]


def read_sheets(layouts: list[Layout], options: ReadOptions) -> Iterator[LevelHistory]:
    """The sheets of a workbook are read as one history if they can be one: broadband and bands, or day after day."""
    if len(layouts) < 2:
        for layout in layouts:
            yield from LevelSheet(layout, options).read(options.progress)
        return
    path, names = layouts[0].sheet.path, [str(layout.sheet.grid.name) for layout in layouts]
    which = sheet_doubt(path, names)
    try:
        chunks = [chunk for layout in layouts for chunk in LevelSheet(layout, options).read(options.progress)]
    except InputError as error:
        if error.doubts:
            raise
        raise doubt_error(f"{error} Should only one sheet be read?", which) from error
    cause = (
        f"{path}: {len(names)} sheets hold levels, which do not form one time history. Should only one sheet be read?"
    )
    if len({chunk.step_s for chunk in chunks}) > 1:
        raise doubt_error(cause, which)
    try:
        wholes = [join(chunks)] if chunks else []
    except InputError as error:
        raise doubt_error(cause, which) from error
    named = first_of([repr(name) for name in names], _MOST_SHEETS_NAMED)
    for whole in wholes:
        yield whole.noted(f"{path.name}: these sheets are read as one: {named}. To read one of them, give --sheet.")


def why_no_levels(path: Path, options: ReadOptions) -> InputError | None:
    """Why a table is none of levels, with a column map to fill in. None if the file is no table at all."""
    tables = [
        sheet
        for sheet in find_sheets(path, lambda headings: len(headings) > 1, options)
        if sheet.grid.form == "Parquet" or any(re.search(r"\d", "".join(row)) for row in sheet.first_rows[:1])
    ]
    return unrecognised(max(tables, key=lambda sheet: len(sheet.grid.top)), options) if tables else None
