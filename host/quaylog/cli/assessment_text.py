"""An assessment or a prediction in the terminal: the tables, the checks, and last the answer."""

from typing import TYPE_CHECKING

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from quaylog.cli.console import terminal
from quaylog.safe_text import without_controls, without_direction_overrides
from quaylog.survey.assessment import Assessment, Figure, Table
from quaylog.survey.checks import VALIDITY_MEANINGS

if TYPE_CHECKING:
    from quaylog.methods.prediction.results import Prediction

_STYLES = {"pass": "green", "valid": "green", "fail": "bold red", "invalid": "bold red"}


def print_assessment(assessment: Assessment, all_checks: bool = False) -> None:
    console = terminal()
    console.print(assessment.title, style="bold")
    for table in assessment.tables:
        if not table.detail:
            print_table(console, table)
    _print_checks(console, assessment, all_checks)
    for note in assessment.notes:
        console.print(f"Note: {_shown(note)}")
    console.print()
    _print_answer(console, assessment)


def print_prediction(prediction: "Prediction", all_terms: bool = False) -> None:
    from quaylog.methods.prediction.terminal_text import terminal_parts

    console = terminal()
    console.print(f"Predicted noise on board: {_shown(prediction.design)}", style="bold")
    for part in terminal_parts(prediction, all_terms):
        if isinstance(part, Table):
            print_table(console, part)
        else:
            console.print(_shown(part))
    if prediction.verdict:
        console.print("\nPredicted verdict ", styled(prediction.verdict))
    if prediction.simulated:
        console.print("Some of these levels are from simulated sound.", style="yellow")


def print_table(console: Console, table: Table) -> None:
    grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, numeric in zip(table.columns, table.numeric_columns(), strict=True):
        # A number that is cut short to fit reads as another number.
        longest = max(map(len, column.split()), default=0)
        grid.add_column(_shown(column), justify="right" if numeric else "left", overflow="fold", min_width=longest)
    for row in table.shown_rows():
        grid.add_row(*map(_shown, row))
    console.print(f"\n{_shown(table.title)}", style="bold")
    console.print(grid, crop=False)
    if table.note:
        console.print(_shown(table.note))


def _print_checks(console: Console, assessment: Assessment, all_checks: bool) -> None:
    from quaylog.methods.templates import in_template_order

    listed = [check for check in assessment.checks if all_checks or not (check.status == "pass" or check.missing_key)]
    missing = in_template_order(assessment.method, filter(None, (check.missing_key for check in assessment.checks)))
    passed = sum(check.status == "pass" for check in assessment.checks)
    console.print(f"\nChecks: {passed} of {len(assessment.checks)} passed", style="bold")
    grid = Grid.grid(padding=(0, 1))
    for _ in range(2):
        grid.add_column(overflow="fold")
    for check in sorted(listed, key=lambda check: ("pass", "unknown", "warn", "fail").index(check.status)):
        # The id is what the JSON and the manual call the check.
        place = f" [{check.clause}]" + f" ({check.id})" * all_checks
        grid.add_row(
            styled(check.status), Text.assemble((check.title, "bold"), _shown(f"{place}: "), _shown(check.message))
        )
    if missing and not all_checks:
        keys = f": {', '.join(missing)}. Add --all-checks to see what each is needed for."
        grid.add_row(styled("unknown"), Text.assemble((f"{len(missing)} not stated", "bold"), _shown(keys)))
    console.print(grid)
    console.print()


def _print_answer(console: Console, assessment: Assessment) -> None:
    grid = Grid.grid(padding=(0, 2))
    for _ in range(3):
        grid.add_column(overflow="fold")
    for figure in assessment.figures:
        grid.add_row(_shown(figure.label), Text(_shown(figure.shown), style="bold"), _beside(figure))
    grid.add_row("Validity", styled(assessment.validity), VALIDITY_MEANINGS[assessment.validity])
    if assessment.verdict:
        grid.add_row("Verdict", styled(assessment.verdict))
    elif assessment.within_limits and assessment.validity != "invalid":
        grid.add_row("Verdict", styled("withheld"), assessment.verdict_reason)
    console.print(grid)
    if assessment.simulated:
        console.print("This result is from simulated sound.", style="yellow")


def _beside(figure: Figure) -> str:
    parts = [] if figure.limit is None else [f"limit {figure.limit:g} {figure.unit}"]
    if figure.uncertainty_db is not None:
        parts.append(f"uncertainty ±{figure.uncertainty_db:.1f} dB (k = 2)")
    return ", ".join(parts)


def styled(word: str) -> Text:
    return Text(word, style=_STYLES.get(word, "yellow"))


def _shown(text: str) -> str:
    return without_controls(without_direction_overrides(text))
