"""`quaylog levels` on a list of measurements: each of them, and all together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from quaylog.cli.assessment_text import print_table
from quaylog.cli.console import terminal
from quaylog.cli.level_inputs import LevelInputs
from quaylog.history.columns import in_order
from quaylog.history.excerpt import excerpt
from quaylog.history.summary import Summary, summarise
from quaylog.readers.measurement_lists import ListedMeasurement, read_lists
from quaylog.survey.assessment import Cell, Table

_LEVELS = ("LAeq", "LCeq", "LZeq", "LAE", "LASmax", "LAFmax", "LCpeak")
_MOST_PRINTED = 200


def listed_levels(reading: LevelInputs) -> tuple[list[ListedMeasurement], Summary] | None:
    """None unless the inputs are two or more measurements, and no time history."""
    listed, others = read_lists(reading.inputs, reading.options)
    if len(listed) < 2 or others:
        return None
    columns = in_order(name for each in listed for name in each.history.table.columns)[:-1]
    rows = [
        replace(row, table=row.table.reindex(columns=columns).astype(np.float32).assign(flags=row.table["flags"]))
        for row in (each.history for each in listed)
    ]
    if reading.start is not None or reading.end is not None:
        rows = list(excerpt(rows, reading.start, reading.end))
    starts, summary = {row.start for row in rows}, summarise(rows)
    note = "This is a list of measurements. The overall levels combine them all, weighted by their durations."
    return [each for each in listed if each.start in starts], replace(summary, notes=(note, *summary.notes))


def measurements_json(listed: Sequence[ListedMeasurement]) -> list[dict[str, Any]]:
    """Each has the levels that the meter gave, and null for the others."""
    return [
        {
            "name": each.name,
            "start": each.history.stamp(each.start),
            "duration_s": each.duration_s,
            **{name: levels.get(name) for levels in [each.levels] for name in _LEVELS},
            "flags": each.history.flags.names,
        }
        for each in listed
    ]


def print_measurements(listed: Sequence[ListedMeasurement]) -> None:
    found = measurements_json(listed[:_MOST_PRINTED])
    first = 11 if len({each["start"][:10] for each in found}) == 1 else 0
    for each in found:
        each |= {"start": each["start"][first:19].replace("T", " "), "flags": ", ".join(each["flags"]) or None}
    headings = {"name": "Name", "start": "Start", "duration_s": "Length (s)", "flags": "Flags"}
    keys = [key for key in found[0] if any(each[key] is not None for each in found)]
    rows: list[list[Cell]] = [[each[key] for key in keys] for each in found]
    note = f"These are the first {len(found)} of {len(listed)}. Use --json to list them all." * (
        len(found) < len(listed)
    )
    print_table(terminal(), Table("Measurements (dB)", [headings.get(key, key) for key in keys], rows, note))
