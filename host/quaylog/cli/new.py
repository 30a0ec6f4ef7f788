"""`quaylog new`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.console import print_line, progress_bar, warn
from quaylog.cli.level_inputs import LevelInputs, reads_tables
from quaylog.errors import InputError
from quaylog.methods.registry import PACKAGES
from quaylog.output import check_target, whole_file

if TYPE_CHECKING:
    from quaylog.methods.filled_template import Draft
    from quaylog.readers import ReadOptions


@reads_tables
def new(
    reading: LevelInputs,
    method: Annotated[
        str, typer.Argument(metavar="METHOD", help=f"One of: {', '.join(PACKAGES)}; or onboard-model, for predict.")
    ],
    file: Annotated[
        Path | None,
        typer.Argument(metavar="FILE", help="The new file to write. By default, survey.toml or model.toml."),
    ] = None,
    logs: Annotated[
        list[Path] | None,
        typer.Option(
            "--from",
            metavar="LOGS",
            help="Fill in the periods from a logger's marks, a meter's list of measurements, or a folder "
            "with one file for each period.",
        ),
    ] = None,
) -> None:
    """Write a new survey file for you to fill in.

    It shows every key, with an example and a comment.
    """
    from quaylog.methods.templates import MODEL, template

    method = method.lower()
    text = template(method)
    file = file or Path("model.toml" if method == MODEL else "survey.toml")
    if file.exists():
        raise InputError(f"{file}: exists already. Name another file: quaylog new {method} FILE")
    check_target(file)
    if logs and method == MODEL:
        raise InputError("A model is not made from logs. Leave out --from.")
    draft = _draft(method, logs, reading.options, file.parent) if logs else None
    with whole_file(file) as scratch:
        scratch.write_text(draft.text if draft else text, encoding="utf-8")
    then = f"then run: quaylog {'predict' if method == MODEL else 'assess'} {file}"
    if draft is None:
        print_line(f"Wrote {file}. Its figures and times are examples: replace every one.")
        if "quaylog plan" in text:
            print_line(f"For the measurement plan: quaylog plan {file}")
        print_line(f"Fill it in, {then}")
        return
    for warning in draft.warnings:
        warn(warning)
    counts = (f"{n} {kind}{'' if n == 1 else 'es' if kind == 'pass' else 's'}" for kind, n in draft.counts.items())
    print_line(f"Wrote {file}, with {', '.join(counts)}.")
    print_line(f"Fill in {''.join(f'{key}, ' for key in draft.missing)}the vessel and the conditions, {then}")


def _draft(method: str, logs: list[Path], options: "ReadOptions", folder: Path) -> "Draft":
    from quaylog.methods.draft_from_files import draft_from_files
    from quaylog.methods.draft_survey import draft_survey
    from quaylog.readers import stream_history
    from quaylog.readers.measurement_files import measurements_in

    with progress_bar("Reading") as progress:
        if measurements := measurements_in(logs, options):
            return draft_from_files(method, measurements, logs, options, folder)
        chunks = stream_history(logs, replace(options, progress=progress))
        marks = dict.fromkeys(mark for chunk in chunks for mark in chunk.marks)
    return draft_survey(method, sorted(marks, key=lambda mark: mark.time), logs, folder)
