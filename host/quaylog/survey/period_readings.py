"""Whether a period is a reading, and what the survey's files hold of the same time."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from quaylog.errors import InputError
from quaylog.history import LevelHistory
from quaylog.readers.measurement_lists import ListedMeasurement
from quaylog.survey.listed_readings import listed_row, no_row_cause, row_of
from quaylog.survey.measurement import Measurement, label_of
from quaylog.survey.reading import Reading, ReadingRow, typed_row
from quaylog.survey.sections import Exclusion, Survey
from quaylog.survey.typed_period import TypedPeriod

_COVERED_SHARE = 0.9
_OBJECTIONS = {"overload": True, "disturbed": True, "steady": False, "whole_passage": False, "centred": False}


@dataclass(frozen=True)
class PeriodFiles:
    """A period, and what its `logs` hold. `marked` cuts it from the log without times, if that can be done."""

    survey: Survey
    period: TypedPeriod
    where: str
    log: LevelHistory | None
    listed: Sequence[ListedMeasurement]
    exclusions: Sequence[Exclusion]
    marked: Callable[[], Measurement | None]

    def reading(self) -> Reading | None:
        """None where it is to be cut from the log. A meter that lists a measurement may have logged it too."""
        period, listed = self.period, row_of(self.period, self.listed)
        if period.levels_db:
            row = typed_row(self.survey, period, self.where)
            beside = self._of_row(listed_row(listed), listed.levels) if listed else self._logged(row)
            return self._of_row(row, period.levels_db, beside)
        if listed:
            logged = self._logged(row := listed_row(listed))
            is_placed = period.start or period.logs or getattr(period, "cpa_time", None)
            if not (is_placed and logged and logged.whole.duration_s >= _COVERED_SHARE * row.step_s):
                return self._of_row(row, listed.levels, logged, listed.name)
        if self.listed and self.log is None:
            raise InputError(f"{self.survey.place(self.where)}: {no_row_cause(period, self.listed)}")
        if key := next((key for key, value in _OBJECTIONS.items() if getattr(period, key, None) is value), None):
            raise InputError(
                f"{period.row or self.survey.place(self.where)}: {key} is for a reading, but this period is taken from "
                "a log. Remove the spoiled part with [[exclude]], or remove the period."
            )
        return None

    def _logged(self, row: ReadingRow) -> Measurement | None:
        if self.log is None or not row.timed:
            return None if self.log is None else self.marked()
        start = row.start if self.period.start or row.sources else row.start - row.step / 2
        same = Measurement("", start, start + row.step, self.log)
        return same if len(same.whole) else None

    def _of_row(
        self,
        row: ReadingRow,
        levels_db: Mapping[str, float],
        logged: Measurement | None = None,
        name: str | None = None,
    ) -> Reading:
        # Every method needs it, so its lack is refused at once.
        row.values("LAeq")
        period = self.period
        start, end = row.start, row.end if period.start or row.sources else row.start
        return Reading(
            label_of(self.where, period.name or name),
            start,
            end,
            log=row,
            remark=period.remark,
            given=period,
            levels_db=levels_db,
            logged=logged,
            may_be_logged=not (row.timed or logged) and (self.log is not None or bool(self.listed)),
            touching=[each for each in self.exclusions if each.start < end and each.end > start],
        )
