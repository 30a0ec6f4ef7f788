"""`quaylog predict`."""

from pathlib import Path
from typing import Annotated

import typer

from quaylog.cli.assess import EXIT_LIMIT_EXCEEDED
from quaylog.cli.console import AsJson, print_json, progress_bar, warn, warn_of_code_page
from quaylog.cli.output_files import ReportFile, TablesFile, check_targets, reader_may_leave, write_report, write_tables


def predict(
    model: Annotated[
        Path,
        typer.Argument(metavar="MODEL.toml", help="The model's TOML file. Start one with: quaylog new onboard-model"),
    ],
    as_json: AsJson = False,
    report: ReportFile = None,
    tables: TablesFile = None,
    compare: Annotated[
        Path | None,
        typer.Option("--compare", metavar="OTHER.toml", help="Show how the levels differ from those of another model."),
    ] = None,
    survey: Annotated[
        Path | None,
        typer.Option(
            "--survey", metavar="SURVEY.toml", help="Compare the prediction with the levels of an imo-onboard survey."
        ),
    ] = None,
    terms: Annotated[
        bool, typer.Option("--terms", help="Print each term in the calculation of each sound path.")
    ] = False,
) -> None:
    """Predict the noise in a ship's rooms from a model.

    Exits with 4 if a room exceeds its limit.
    """
    from quaylog.methods.prediction.model_file import predict_file
    from quaylog.methods.prediction.result_tables import spreadsheet_tables

    check_targets(report, tables)
    with progress_bar("Predicting") as update:
        predicted = predict_file(model, compare, survey, update)
    for toml in filter(None, (model, compare, survey)):
        warn_of_code_page(toml)
    prediction = predicted.prediction
    with reader_may_leave():
        if as_json:
            print_json(prediction.to_dict())
        else:
            from quaylog.cli.assessment_text import print_prediction

            print_prediction(prediction, terms)
    for warning in prediction.warnings:
        warn(warning)
    if tables:
        write_tables(spreadsheet_tables(prediction), tables, predicted.sources)
    if report:
        from quaylog.methods.prediction.report import prediction_document

        write_report(lambda: prediction_document(predicted), report, predicted.sources)
    if prediction.verdict == "fail":
        raise typer.Exit(EXIT_LIMIT_EXCEEDED)
