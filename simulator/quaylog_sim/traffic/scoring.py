"""The passes of an assessment beside the truth of the campaign that it was made from."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

from quaylog.survey.assessment import Cell, Table
from quaylog_sim.traffic.truth import TruePass

Result = dict[str, Any]

_SAME_PASS = timedelta(seconds=60)
_WITHIN_DB = 0.5


@dataclass(frozen=True)
class Score:
    """Each pair is a true pass and its result. A kept result that has no true pass counts as spoiled."""

    clean: list[tuple[TruePass, Result | None]]
    kept: list[tuple[TruePass | None, Result]]

    @property
    def clean_kept(self) -> int:
        return sum(bool(result and not result["reasons"]) for _, result in self.clean)

    @property
    def spoiled_kept(self) -> int:
        return sum(truth is None or bool(truth.spoiled_by) for truth, _ in self.kept)

    def errors_db(self, key: str = "LWA") -> list[float]:
        return [result[key] - truth.LWA for truth, result in self.kept if truth and result[key] is not None]

    def accurate(self, key: str = "LWA") -> int:
        return sum(abs(error_db) <= _WITHIN_DB for error_db in self.errors_db(key))

    def table(self) -> Table:
        counts = (
            ("Clean passes that were kept", self.clean_kept, len(self.clean)),
            ("Kept passes that were spoiled", self.spoiled_kept, len(self.kept)),
            (f"Within {_WITHIN_DB} dB, less the residual noise", self.accurate("LWA_less_residual"), len(self.kept)),
        )
        rows: list[list[Cell]] = [
            [what, part, whole, 100 * part / whole if whole else None] for what, part, whole in counts
        ]
        return Table("Compared with the true values of the simulation", ("", "Passes", "Of", "%"), rows)


def score(truths: Sequence[TruePass], results: Sequence[Result]) -> Score:
    by_mmsi: dict[int, list[TruePass]] = {}
    for each in truths:
        for mmsi in each.mmsis:
            by_mmsi.setdefault(mmsi, []).append(each)
    found: dict[TruePass, Result] = {}
    kept = []
    for result in results:
        time = datetime.fromisoformat(result["cpa_time"])
        near = (each for each in by_mmsi.get(result["mmsi"], ()) if abs(each.time - time) < _SAME_PASS)
        if truth := next((each for each in near if each not in found), None):
            found[truth] = result
        if not result["reasons"]:
            kept.append((truth, result))
    return Score([(each, found.get(each)) for each in truths if each.clean], kept)
