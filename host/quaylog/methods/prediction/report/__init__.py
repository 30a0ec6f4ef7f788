"""The report of a prediction."""

from collections.abc import Iterator
from datetime import date

from quaylog.methods.prediction import result_tables
from quaylog.methods.prediction.cautions import finding_of
from quaylog.methods.prediction.model_file import Predicted
from quaylog.methods.prediction.report.plots import levels_pictures, room_picture
from quaylog.methods.prediction.results import UNPROVEN, Prediction, RoomLevel
from quaylog.report.document import Answer, Block, Document, Fact, Facts, Heading, Paragraph, texts_in
from quaylog.report.frame import as_sentence, provenance_blocks, remark_blocks
from quaylog.survey.assessment import Figure
from quaylog.wording import counted

_MOST_COVER_WARNINGS = 2
_MOST_COVER_ROOMS = 12
_MOST_PATHS_WITH_TERMS = 8
_MOST_PATHS_OF_OTHER_ROOMS = 3
_METHOD = (
    "The levels are calculated in octave bands from 31.5 Hz to 8 kHz, according to the ABS Guidance Notes on Onboard "
    "Noise Analysis (April 2019). A clause such as 2/7.3 is in Section 2 of that guidance, and A1/3.1 is in its "
    "Appendix 1. The level in a room is the energy sum of the paths into it, and only the sources and paths in the "
    "model are counted. The limits are those of the IMO Code (3/5.3, Table 2), unless the model sets its own."
)


def prediction_document(predicted: Predicted) -> Document:
    model, prediction = predicted.model, predicted.prediction
    details, vessel = model.report, model.vessel
    issued = details.date or date.today()
    cover = [
        Fact("Vessel", vessel.name, "vessel.name"),
        Fact("IMO number", vessel.imo),
        Fact("ENI number", vessel.eni),
        Fact("Gross tonnage", vessel.gross_tonnage),
        Fact("Design", prediction.design),
        Fact("Purpose", details.purpose),
        Fact("Client", details.client),
        Fact("Company", details.company),
        Fact("Address", details.address),
        Fact("Measured by", details.measured_by),
        Fact("Author", details.author),
        Fact("Date of issue", issued),
    ]
    blocks = [
        *_results(prediction),
        *_rooms(prediction),
        Heading("Sources, rooms and materials"),
        *result_tables.input_tables(prediction),
        *([Heading("Statistical energy analysis"), *prediction.further_tables] if prediction.further_tables else ()),
        *_interpretations(prediction),
        *remark_blocks(details, [finding_of(each) for each in prediction.notes], measured=False),
        *provenance_blocks(predicted.sources),
    ]
    return Document(
        kind="Prediction report",
        title="Noise on board, predicted by the ABS guidance",
        subject=vessel.name or "",
        issued=issued,
        cover=Facts(cover),
        blocks=blocks,
        answer=_answer(prediction),
        marks=["predicted", *["simulated"] * prediction.simulated],
        company=details.company,
        number=details.number,
        logo=details.logo,
        signer=Fact("Supervisor", details.supervisor) if details.supervisor else None,
        verbatim=list(texts_in(model)),
    )


def _answer(prediction: Prediction) -> Answer:
    rooms, reasons = prediction.tightest(_MOST_COVER_ROOMS), [UNPROVEN]
    if len(rooms) < len(prediction.rooms):
        reasons.append(f"This page shows the {len(rooms)} rooms with the least margin, out of {len(prediction.rooms)}.")
    reasons += [as_sentence(finding_of(each)) for each in prediction.warnings[:_MOST_COVER_WARNINGS]]
    if further := prediction.warnings[_MOST_COVER_WARNINGS:]:
        reasons.append(f"Section 1 gives {counted(len(further), 'further warning')} about the model.")
    judged = [room.verdict for room in prediction.rooms if room.verdict]
    why = "Every predicted level is within its limit." if judged else "The model sets no limit."
    if over := judged.count("fail"):
        why = f"The predicted level is over the limit in {over} of {counted(len(judged), 'room')}."
    figures = [Figure(room.name, room.LA, "dB(A)", room.decimals, room.limit_db) for room in rooms]
    return Answer(figures, [("Verdict", prediction.verdict or "none", why)], reasons)


def _results(prediction: Prediction) -> Iterator[Block]:
    yield Heading("Results")
    yield Paragraph(_METHOD)
    yield result_tables.rooms_table(prediction)
    yield from levels_pictures(prediction)
    yield result_tables.octaves_table(prediction)
    yield from result_tables.comparison_tables(prediction)
    yield from result_tables.survey_tables(prediction)
    if prediction.warnings:
        yield Heading("Warnings", 2)
        yield from (Paragraph(as_sentence(finding_of(each))) for each in prediction.warnings)


def _rooms(prediction: Prediction) -> Iterator[Block]:
    detailed = prediction.tightest(result_tables.MOST_DETAILED_ROOMS)
    yield Heading("Rooms and their paths")
    yield Paragraph(
        "The table of each path gives its terms in the octave bands from 31.5 to 8000 Hz. They add up to the level "
        "that this path alone would cause in the room. A loss is shown as a negative number."
    )
    for room in detailed:
        yield from _room(room, prediction)
    if others := [room for room in prediction.rooms if room not in detailed]:
        yield Heading("The other rooms", 2)
        yield Paragraph(
            f"The {len(detailed)} rooms above have the least margin. For the others, only the loudest paths are listed."
        )
        yield result_tables.ranking_table(others, _MOST_PATHS_OF_OTHER_ROOMS)


def _room(room: RoomLevel, prediction: Prediction) -> Iterator[Block]:
    yield Heading(room.name, 2)
    yield result_tables.ranking_table([room], named=False)
    yield room_picture(room, prediction)
    yield from map(result_tables.terms_table, room.paths[:_MOST_PATHS_WITH_TERMS])
    if rest := room.paths[_MOST_PATHS_WITH_TERMS:]:
        share = sum(map(room.share_percent, rest))
        yield Paragraph(f"The remaining paths carry {share:.0f} % of the sound energy, and their terms are not shown.")


def _interpretations(prediction: Prediction) -> Iterator[Block]:
    if prediction.interpretations:
        yield Heading("How the guidance was applied")
        yield Paragraph(
            "The results depend on the following formulas and assumptions. The tables named are those of the guidance."
        )
        yield Facts([Fact(each.clause, each.text) for each in prediction.interpretations])
