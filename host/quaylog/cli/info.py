"""`quaylog info`."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from quaylog.cli.console import AsJson, print_json, print_notes, progress_bar, terminal
from quaylog.cli.level_inputs import LevelInputs, reads_files
from quaylog.safe_text import printable

if TYPE_CHECKING:
    from quaylog.readers.description import Column, Description


@reads_files
def info(reading: LevelInputs, as_json: AsJson = False) -> None:
    """Show how Quaylog understands each file.

    It gives the format, times, time zone and columns of a file of levels, audio, AIS or weather.
    """
    from quaylog.readers.description import describe
    from quaylog.readers.file_search import find_readers

    traffic: dict[Path, Description] = {}

    def is_traffic(path: Path) -> bool:
        from quaylog.traffic.description import describe_traffic

        if path not in traffic and (found := describe_traffic(path, replace(reading.options, progress=progress))):
            traffic[path] = found
        return path in traffic

    def report(place: int, fraction: float) -> None:
        progress((place + fraction) / len(files))

    with progress_bar("Reading") as progress:
        files, notes = find_readers(reading.inputs, reading.options, is_traffic)
        described = [
            describe(path, reader, replace(reading.options, progress=partial(report, place)))
            for place, (path, reader) in enumerate(files.items())
        ]
    described += traffic.values()
    if as_json:
        print_json({"files": [asdict(each) for each in described], "notes": notes})
        return
    for number, description in enumerate(described):
        _print(description, is_first=not number)
    if notes:
        print()
        print_notes(notes)


def _print(description: "Description", is_first: bool) -> None:
    from rich.table import Column, Table

    table = Table(Column(no_wrap=True), Column(overflow="fold"), box=None, show_header=False)
    for label, text in _lines(description):
        if text:
            table.add_row(label, "\n".join(map(printable, text.split("\n"))))
    terminal().print("\n" * (not is_first) + printable(str(description.path)), soft_wrap=True)
    terminal().print(table)


def _lines(file: "Description") -> Iterator[tuple[str, str | None]]:
    from quaylog.history.columns import by_derivation

    meter = file.instrument
    labelled = (("", meter.model), ("serial ", meter.serial), ("firmware ", meter.firmware))
    yield "Format", file.format
    yield "Instrument", ", ".join(f"{label}{fact}" for label, fact in labelled if fact)
    yield "Full scale", f"{meter.full_scale_db:g} dB" if meter.full_scale_db else None
    is_undated = not file.start or (file.start.startswith("1970") and not file.timezone)
    if file.duration_s:
        yield "Span", "no start time" if is_undated else f"{file.start} to {file.end}"
        yield "Measured", f"{file.duration_s:.10g} s" + " of simulated sound" * file.simulated
    stamped = f", each stamped at its {file.stamps or 'start (assumed)'}" if file.columns else ""
    yield "Step", f"rows of {file.step_s:g} s{stamped}" if file.step_s else None
    yield "Measurements", f"{file.measurements}{stamped * (not file.step_s)}" if file.measurements else None
    yield "Time zone", None if is_undated else file.timezone or "not stated: times stay as written, unless --timezone"
    yield "Reference", f"{file.reference_upa:g} µPa" if file.reference_upa else None
    if not file.columns:
        yield "Levels", ", ".join(_span(list(run)) for _, run in groupby(file.quantities, _kind))
    for sheet, own in groupby(file.columns, lambda column: column.sheet):
        columns = list(own)
        yield "Sheet", sheet
        yield "Read", "\n".join(_read([each for each in columns if each.quantity]))
        yield "Ignored", _ignored([each.heading for each in columns if not each.quantity])
    derived = by_derivation(file.derived, file.quantities)
    yield "Derived", "\n".join(f"{', '.join(names)}: {how}" for how, names in derived.items())
    yield "Flags", ", ".join(file.flags)
    yield from (("Note", note) for note in file.notes)


def _read(columns: list["Column"]) -> Iterator[str]:
    for _, own in groupby(columns, lambda column: _kind(str(column.quantity))):
        run = list(own)
        headings = [each.heading or f"column {each.number}" for each in run]
        yield f"{_span(headings)} -> {_span(list(dict.fromkeys(str(each.quantity) for each in run)))}"


def _ignored(headings: list[str]) -> str:
    runs = (list(run) for _, run in groupby(headings, lambda heading: heading.rstrip("0123456789.,kHz []dB")))
    return ", ".join(_span(run) for run in runs)


def _kind(quantity: str) -> str:
    return quantity.rstrip("0123456789.")


def _span(names: list[str]) -> str:
    return f"{names[0]} ... {names[-1]} ({len(names)})" if len(names) > 3 else ", ".join(names)
