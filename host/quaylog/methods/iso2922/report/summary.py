"""What the first page shows beside the result: the passes or points that decide it, and any tone or impulse."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.methods.iso2922.verdict import room_db
from quaylog.report.document import Block, Paragraph
from quaylog.survey.assessment import Assessment, Cell, Table
from quaylog.survey.logs import Logs
from quaylog.wording import first_of

Period = dict[str, Any]

_MOST_ROWS = 6


def first_page(survey: Iso2922Survey, _: Logs, assessment: Assessment) -> Iterator[Block]:
    results = assessment.results
    kept = [each for each in results["passes" if survey.passes else "points"] if not each["discarded"]]
    if survey.passes:
        yield _passes(results["passes"], results["series"])
    elif len(kept) > 1:
        yield _points(survey, kept, assessment.verdict == "fail")
    if character := _character(kept):
        yield Paragraph(character)


def _passes(passes: Sequence[Period], series: Sequence[dict[str, Any]]) -> Table:
    averaged = [each for each in passes if any(each["name"] in one["averaged"] for one in series)]
    rows: list[list[Cell]] = [
        [each["name"], each["side"], each["doors"], each["distance_m"], each["LASmax_25m"], each["LAE_25m"]]
        for each in averaged[:_MOST_ROWS]
    ]
    columns = ("Pass", "Side", "Doors", "Distance (m)", "LASmax at 25 m (dB)", "LAE at 25 m (dB)")
    note = f"All {len(passes)} passes are listed under Results." * (len(rows) < len(passes))
    return _without_empty_columns("Passes used for the result", columns, rows, note)


def _points(survey: Iso2922Survey, points: Sequence[Period], failed: bool) -> Table:
    """Those furthest over their limits, or nearest to them. With no limit, the loudest."""

    def standing(point: Period) -> tuple[float, float]:
        key = "LAeq_1m" if point["component"] else "LAeq_25m"
        return room_db(survey, key, point[key]) if point["name"] in judged else math.inf, -point[key]

    # In acceptance, doors open are only stated where the same source was also measured with them shut (8.5).
    shut = {each["component"] for each in points if each["doors"] != "open" and survey.acceptance}
    judged = {each["name"] for each in points if each["doors"] != "open" or each["component"] not in shut}
    over = [each["name"] for each in points if failed and standing(each)[0] < 0]
    rows: list[list[Cell]] = [
        [
            each["name"],
            each["component"] or each["side"],
            each["doors"],
            each.get("LAeq_25m"),
            each.get("LAeq_1m"),
            "fail" if each["name"] in over else None,
        ]
        for each in sorted(points, key=standing)[:_MOST_ROWS]
    ]
    columns = ("Point", "Position", "Doors", "LAeq at 25 m (dB)", "LAeq at 1 m (dB)", "Outcome")
    note = f"The limit is exceeded at {len(over)} points. " * (len(over) > len(rows))
    note += f"All {len(survey.points)} points are listed under Results." * (len(rows) < len(survey.points))
    return _without_empty_columns("Points that decide the result", columns, rows, note)


def _without_empty_columns(title: str, columns: Sequence[str], rows: list[list[Cell]], note: str) -> Table:
    used = [place for place in range(len(columns)) if any(row[place] is not None for row in rows)]
    return Table(title, [columns[place] for place in used], [[row[place] for place in used] for row in rows], note)


def _character(periods: Sequence[Period]) -> str:
    """10.1.5 and 10.2. A tone that the background has too is not put down to the vessel."""
    bands = {tone["band"] for each in periods for tone in each["tones"] or () if not tone["in_background"]}
    impulsive = [
        each["name"].partition(" (")[0].lower() for each in periods if (each["impulses"] or {}).get("prominent")
    ]
    sentences = [
        f"The analysis found {'tones' if len(bands) > 1 else 'a tone'} at {', '.join(sorted(bands, key=float))} Hz."
        * bool(bands),
        f"The sound was impulsive in {first_of(impulsive, 4)}." * bool(impulsive),
    ]
    return " ".join(filter(None, sentences))
