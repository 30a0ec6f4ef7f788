"""`quaylog export`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import print_line, print_notes
from quaylog.cli.level_inputs import LevelInputs, reads_levels
from quaylog.errors import InputError

if TYPE_CHECKING:
    from quaylog.history import LevelHistory

_LONGEST_STEP_S = 31 * 86_400


@reads_levels
def export(
    reading: LevelInputs,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The .csv, .xlsx or .parquet file to write.")],
    step: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Combine the rows into longer ones of this length, by energy averaging."),
    ] = None,
) -> None:
    """Write logs, audio or meters' files as one table of levels."""
    from quaylog.history.streams import resample_stream
    from quaylog.report.export import export_table

    if step is not None and not 0.001 <= step <= _LONGEST_STEP_S:
        raise InputError(f"--step {step:g}: is not a possible length for a row. Give it in seconds, such as 1 or 900.")
    notes: dict[str, None] = {}

    def noted(chunks: Iterator["LevelHistory"]) -> Iterator["LevelHistory"]:
        for chunk in chunks:
            notes.update(dict.fromkeys([*chunk.notes, *(fault.message for fault in chunk.faults)]))
            yield chunk

    with reading.chunks() as chunks:
        rows = export_table(noted(chunks if step is None else resample_stream(chunks, step)), out, reading.files())
    print_line(f"Wrote {rows} row{'s' * (rows != 1)} to {out}")
    print_notes(notes)
