"""`quaylog assess` and `quaylog plan`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from quaylog.cli.campaign_outputs import Anonymous, CampaignOutputs, PassesFile, PassNumber, PlotFile
from quaylog.cli.console import AsJson, print_json, progress_bar, warn_of_code_page
from quaylog.cli.output_files import ReportFile, TablesFile, check_targets, reader_may_leave, write_report, write_tables
from quaylog.errors import InputError
from quaylog.freed_memory import lasting_imports

if TYPE_CHECKING:
    from quaylog.survey.method import Assessed

EXIT_INVALID, EXIT_LIMIT_EXCEEDED = 3, 4

SurveyFile = Annotated[
    Path, typer.Argument(metavar="SURVEY.toml", help="The survey's TOML file. Start one with: quaylog new METHOD")
]


def assess(
    survey: SurveyFile,
    as_json: AsJson = False,
    report: ReportFile = None,
    tables: TablesFile = None,
    all_checks: Annotated[
        bool, typer.Option("--all-checks", help="List all the checks, including those that were passed.")
    ] = False,
    passes: PassesFile = None,
    plot: PlotFile = None,
    pass_number: PassNumber = None,
    anonymous: Anonymous = False,
) -> None:
    """Apply a standard to a survey, and write its report.

    Exits with 3 if the measurement is invalid, and with 4 if a limit is exceeded.
    """
    with lasting_imports():
        from quaylog.cli.assessment_text import print_assessment
        from quaylog.methods.survey_file import assess_file
    from quaylog.own_process import processes_allowed

    check_targets(report, tables)
    _refuse_same_file(report, tables, passes, plot)
    campaign = CampaignOutputs(passes, plot, pass_number, anonymous)
    campaign.check(survey)
    # The underwater model's compiler takes 100 MB that cannot be freed, and a report would come on top of that.
    with progress_bar("Assessing") as update, processes_allowed(report is not None):
        assessed = campaign.as_shown(assess_file(survey, update))
    warn_of_code_page(survey)
    assessment = assessed.assessment
    with reader_may_leave():
        if as_json:
            print_json(assessment.to_dict())
        else:
            print_assessment(assessment, all_checks)
    _write_documents(assessed, report, tables)
    campaign.write(assessed)
    if assessment.validity == "invalid":
        raise typer.Exit(EXIT_INVALID)
    if assessment.verdict == "fail":
        raise typer.Exit(EXIT_LIMIT_EXCEEDED)


def _refuse_same_file(*targets: Path | None) -> None:
    files = [target.resolve() for target in targets if target]
    if twice := next((file for file in files if files.count(file) > 1), None):
        raise InputError(
            f"{twice.name}: is named for two outputs, so one of them would be lost. Give each output its own name."
        )


def _write_documents(assessed: "Assessed", report: Path | None, tables: Path | None) -> None:
    if tables:
        from quaylog.report.spreadsheets import assessment_tables

        write_tables(assessment_tables(assessed.assessment), tables, assessed.sources)
    if report:
        from quaylog.methods.documents import report_document

        write_report(lambda: report_document(assessed), report, assessed.sources)


def plan(
    survey: SurveyFile,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The plan to write, as .pdf or .docx.")] = Path(
        "plan.pdf"
    ),
) -> None:
    """Write the measurement plan of a kr-arn or kr-urn survey. No data is needed."""
    from quaylog.methods.documents import plan_document
    from quaylog.methods.survey_file import read_survey

    check_targets(out, None)
    document = plan_document(read_survey(survey))
    warn_of_code_page(survey)
    write_report(lambda: document, out, [survey])
