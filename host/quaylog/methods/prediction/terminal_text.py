"""What the terminal shows of a prediction: the paths, the terms to treat, and last the rooms."""

from collections.abc import Iterator

from quaylog.methods.prediction import result_tables
from quaylog.methods.prediction.results import Prediction
from quaylog.survey.assessment import Table

_MOST_PATHS = 5


def terminal_parts(prediction: Prediction, all_terms: bool = False) -> Iterator[Table | str]:
    """Without `all_terms`, only the loudest path of each room over its limit shows its terms."""
    rooms = prediction.rooms if all_terms else prediction.tightest(result_tables.MOST_DETAILED_ROOMS)
    if len(rooms) < len(prediction.rooms):
        yield f"Paths are shown for the {len(rooms)} of {len(prediction.rooms)} rooms with the least margin."
    yield result_tables.ranking_table(rooms, None if all_terms else _MOST_PATHS)
    for room in rooms:
        for path in room.paths if all_terms else room.paths[: room.verdict == "fail"]:
            yield result_tables.terms_table(path, with_clauses=False)
    yield from prediction.further_tables if all_terms else ()
    yield result_tables.octaves_table(prediction)
    yield from result_tables.comparison_tables(prediction)
    yield from result_tables.survey_tables(prediction)
    yield result_tables.rooms_table(prediction)
    yield ""
    yield from (f"Note: {note}" for note in prediction.notes)
    if not all_terms:
        yield "To see every term of every path, add --terms."
