"""`quaylog levels`."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from quaylog.cli.console import AsJson, print_json, print_written, terminal
from quaylog.cli.level_inputs import LevelInputs, reads_levels
from quaylog.errors import InputError
from quaylog.safe_text import printable

if TYPE_CHECKING:
    from rich.table import Table

    from quaylog.history import LevelHistory
    from quaylog.history.summary import Spectra, Summary

_FLAG_MEANINGS = {
    "overload": "the signal was clipped, so the levels are too low",
    "under_range": "some sound was near the meter's own noise",
    "settling": "the filters were still settling, so Slow levels are too low for 4 s at the start and after a gap",
    "gap": "some time was not measured",
    "dead_microphone": "the microphone gave no signal for some of the time",
    "clock_unset": "the logger's clock was not set",
    "calibrating": "a calibrator check was made, and its tone is left out",
    "radio": "the logger's radio was on",
    "clock_in_doubt": "comparisons of the logger's clock disagree, so the times may be wrong",
    "damaged": "part of a file could not be read",
    "unclosed": "a log was not closed properly",
    "no_value": "some rows lack a level",
    "paused": "the meter was paused",
}


@reads_levels
def levels(
    reading: LevelInputs,
    by: Annotated[
        str | None, typer.Option(metavar="hour|day", help="Give the levels of each hour, or of each day with its Lden.")
    ] = None,
    site_timezone: Annotated[
        str | None,
        typer.Option(
            metavar="ZONE",
            help="With --by: the time zone of the site, if it differs from that of the meter's clock, "
            "which --timezone gives.",
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="With --by: write the table as .csv or .xlsx.")
    ] = None,
    plot: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE", help="Draw the time history and spectrum as .png, .svg or .pdf. With --by, draw a calendar."
        ),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Show the levels and spectrum of logs, audio or meters' files."""
    from quaylog.cli.listed_levels import listed_levels, measurements_json, print_measurements
    from quaylog.history.summary import summarise

    if by is not None:
        _by_period(reading, by, site_timezone, out, plot, as_json)
        return
    if site_timezone or out:
        option = "--out" if out else "--site-timezone"
        raise InputError(f"{option} is for levels by period. Add --by hour or --by day.")
    if plot is None and (listed := listed_levels(reading)):
        measurements, summary = listed
        if as_json:
            print_json(_as_json(summary) | {"measurements": measurements_json(measurements)})
        else:
            _print(summary)
            print_measurements(measurements)
        return
    with reading.chunks() as chunks:
        summary = summarise(chunks) if plot is None else _summarise_and_plot(chunks, plot, reading.files())
    if as_json:
        print_json(_as_json(summary))
    else:
        _print(summary)
    if plot:
        print_written(plot)


def _by_period(
    reading: LevelInputs, by: str, site_timezone: str | None, out: Path | None, plot: Path | None, as_json: bool
) -> None:
    from quaylog.cli.assessment_text import print_table
    from quaylog.cli.level_periods import check_period_files, read_periods, write_period_files
    from quaylog.report.period_tables import period_json, short_table

    inputs = reading.files() if out or plot else []
    check_period_files(out, plot, inputs)
    summary, totals = read_periods(reading, by, site_timezone)
    periods = totals.periods()
    if as_json:
        overall = totals.overall() if totals.by == "day" else {}
        print_json(_as_json(summary) | overall | {"periods": [period_json(period) for period in periods]})
    else:
        _print_span(summary)
        print_table(terminal(), short_table(periods, totals))
        _print_remarks(summary, has_dashes=False)
    write_period_files(periods, totals, summary, out, plot, inputs)


def _summarise_and_plot(chunks: Iterator["LevelHistory"], target: Path, inputs: list[Path]) -> "Summary":
    from quaylog.history.overview import Overview
    from quaylog.history.summary import summarise
    from quaylog.report.history_plot import overview_figure
    from quaylog.report.plot_style import check_plot_target, save_figure

    check_plot_target(target, inputs)
    overview = Overview(first := next(chunks))

    def watched() -> Iterator["LevelHistory"]:
        yield first
        for chunk in chunks:
            overview.add(chunk)
            yield chunk

    summary = summarise(watched())
    save_figure(overview_figure(overview, summary), target, inputs)
    return summary


def _as_json(summary: "Summary") -> dict[str, Any]:
    def rounded(level_db: float | None) -> float | None:
        return None if level_db is None else round(level_db, 3)

    def labelled(spectra: "Spectra") -> dict[str, Any]:
        return {
            name: spectrum and {band.label: rounded(level) for band, level in spectrum.items()}
            for name, spectrum in spectra.items()
        }

    return {
        "start": summary.start,
        "duration_s": summary.duration_s,
        **{name: rounded(level) for name, level in summary.levels.items()},
        "flags": summary.flags.names,
        "bands": labelled(summary.bands),
        "octaves": labelled(summary.octaves),
        "reference_upa": summary.reference_upa,
        "simulated": summary.simulated,
        "derived": summary.derived,
        "notes": summary.notes,
    }


def _print_span(summary: "Summary") -> None:
    minutes, seconds = divmod(summary.duration_s, 60)
    parts = ((minutes // 60, "h"), (minutes % 60, "min"), (round(seconds, 3), "s"))
    duration = " ".join(f"{amount:g} {unit}" for amount, unit in parts if amount)
    span = f"{summary.start} to {summary.end}"
    if summary.offset_s is not None:
        span = f"from {summary.offset_s:g} s into an undated recording"
    terminal().print(f"{duration} of {'simulated ' * summary.simulated}sound, {span}", soft_wrap=True)


def _print(summary: "Summary") -> None:
    console = terminal()
    _print_span(summary)
    console.print()
    console.print(_table(list(summary.levels), [[_decibels(level) for level in summary.levels.values()]]))
    for heading, found in (("Band (Hz)", summary.bands), ("Octave (Hz)", summary.octaves)):
        if spectra := {name: spectrum for name, spectrum in found.items() if spectrum}:
            bands = sorted({band for spectrum in spectra.values() for band in spectrum})
            rows = [[band.label, *(_decibels(spectrum.get(band)) for spectrum in spectra.values())] for band in bands]
            console.print()
            console.print(_table([heading, *spectra], rows))
    _print_remarks(summary, has_dashes=None in summary.levels.values())


def _print_remarks(summary: "Summary", has_dashes: bool) -> None:
    from quaylog.history.columns import by_derivation

    remarks = [
        f"Levels are in dB re {summary.reference_upa:g} µPa."
        + " A dash means that the input does not contain that level." * has_dashes,
        *(
            f"{', '.join(names)}: {how}."
            for how, names in by_derivation(summary.derived, list(summary.derived)).items()
        ),
        *(f"Note: {note}" for note in summary.notes),
        *(f"Flag {name}: {_FLAG_MEANINGS[name]}." for name in summary.flags.names),
    ]
    terminal().print("", *map(printable, remarks), sep="\n", soft_wrap=True)


def _table(headings: list[str], rows: list[list[str]]) -> "Table":
    from rich.table import Column, Table

    table = Table(
        *(Column(heading, justify="right", overflow="fold") for heading in headings), box=None, pad_edge=False
    )
    for row in rows:
        table.add_row(*row)
    return table


def _decibels(level_db: float | None) -> str:
    return "-" if level_db is None else f"{level_db:.1f}"
