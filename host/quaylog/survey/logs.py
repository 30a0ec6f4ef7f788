"""The level histories that a survey names, and the cutting of its periods from them."""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cached_property, partial
from operator import attrgetter
from pathlib import Path
from typing import NoReturn

from quaylog.errors import InputError
from quaylog.history import CalibratorCheck, Fault, LevelHistory, Mark
from quaylog.readers.measurement_lists import ListedMeasurement
from quaylog.survey.calibrator_drift import ChecksAround, checks_around
from quaylog.survey.log_files import LogFile
from quaylog.survey.lost_periods import LostPeriodError, LostPeriods
from quaylog.survey.measurement import Measurement, label_of
from quaylog.survey.period_readings import PeriodFiles
from quaylog.survey.reading import Reading, ReadingRow
from quaylog.survey.sections import Exclusion, MeterCheck, Period, Survey
from quaylog.survey.typed_period import TypedPeriod
from quaylog.wording import counted
from quaylog_firmware.ui.marks import DISCARD

_DRIFT_ALLOWANCE = timedelta(seconds=0.5)
_PULL_THE_REST = "Check the time zone, or pull the rest of the log."
_SAME_CHECK = timedelta(seconds=3)
# The time of a stated check is noted loosely.
_SAME_ATTEMPT = timedelta(minutes=10)


@dataclass(frozen=True)
class MarkedPeriod:
    start: datetime
    end: datetime
    text: str


def marked_periods(marks: Sequence[Mark], kind: str) -> list[MarkedPeriod]:
    """Pair each end mark with the start before it. A start that was never ended was abandoned.

    A mark with no edge that says "discard" withdraws the period that was begun last.
    """
    periods: list[MarkedPeriod] = []
    opened = begun = None
    for mark in sorted(marks, key=lambda mark: mark.time):
        if mark.kind == kind and mark.edge == "start":
            opened = begun = mark
        elif mark.kind == kind and mark.edge == "end" and opened and mark.time > opened.time:
            periods.append(MarkedPeriod(opened.time, mark.time, opened.text or mark.text))
            opened = None
        elif mark.kind == kind and mark.edge is None and mark.text == DISCARD and begun:
            if not opened and periods and periods[-1].start == begun.time:
                periods.pop()
            opened = begun = None
    return periods


def _one_meter(log: LevelHistory, other: LevelHistory) -> bool:
    serial = log.instrument.serial
    return serial == other.instrument.serial and (serial is not None or log.sources == other.sources)


def _two_meters(log: LevelHistory, other: LevelHistory) -> bool:
    """Without serial numbers, only different files of the same time show it."""
    if log.instrument.serial and other.instrument.serial:
        return log.instrument.serial != other.instrument.serial
    if log.sources == other.sources or set(log.sources) & set(other.sources):
        return False
    shared: timedelta = min(log.end, other.end) - max(log.start, other.start)
    return shared > max(log.step, other.step, _SAME_CHECK)


@dataclass(frozen=True, eq=False)
class Logs:
    """Each distinct `logs` list of the survey is in `histories`, in `listed` (a meter's measurements), or in both."""

    survey: Survey
    histories: Mapping[tuple[LogFile, ...], LevelHistory]
    listed: Mapping[tuple[LogFile, ...], Sequence[ListedMeasurement]] = field(default_factory=dict)

    @property
    def every_history(self) -> list[LevelHistory]:
        """With the one row of each listed measurement."""
        return [*self.histories.values(), *(each.history for rows in self.listed.values() for each in rows)]

    @property
    def simulated(self) -> bool:
        return any(history.simulated for history in self.every_history)

    @property
    def sources(self) -> tuple[Path, ...]:
        logged = (path for history in self.every_history for path in history.sources)
        return tuple(dict.fromkeys([*self.survey.origin.tables, *logged]))

    @property
    def notes(self) -> list[str]:
        logged = (note for history in self.every_history for note in history.notes)
        return list(dict.fromkeys([*self.survey.origin.table_notes, *logged]))

    @cached_property
    def exclusions(self) -> list[Exclusion]:
        """Those of the survey, and those marked on the logger."""
        marked = [
            Exclusion.model_construct(start=each.start, end=each.end, reason=each.text or "marked on the logger")
            for history in self.histories.values()
            for each in marked_periods(history.marks, "exclude")
        ]
        return [*self.survey.exclude, *marked]

    def calibrations(self, log: LevelHistory) -> list[CalibratorCheck]:
        """The checks in any log of the instrument that made `log`, refused or not, and its own in the survey."""
        if log not in self._calibrations:
            self._calibrations[log] = self._distinct_checks(log)
        return self._calibrations[log]

    def checks_around(self, log: LevelHistory, start: datetime, end: datetime) -> ChecksAround:
        """It is the same for all periods between the same checks, and a year has many of both."""
        checks, time_of = self.calibrations(log), attrgetter("time")
        place = log, bisect_right(checks, start, key=time_of), bisect_left(checks, end, key=time_of)
        if place not in self._checks_around:
            self._checks_around[place] = checks_around(checks, start, end)
        return self._checks_around[place]

    @cached_property
    def _calibrations(self) -> dict[LevelHistory, list[CalibratorCheck]]:
        return {}

    @cached_property
    def _checks_around(self) -> dict[tuple[LevelHistory, int, int], ChecksAround]:
        return {}

    def _distinct_checks(self, log: LevelHistory) -> list[CalibratorCheck]:
        is_typed = isinstance(log, ReadingRow) and not log.sources
        own = [each for each in self.every_history if each.instrument.serial == log.instrument.serial and not is_typed]
        given = [
            CalibratorCheck(each.time, each.level_db, each.nominal_db, adjustment_db=each.adjustment_db)
            for each, checked in self._stated_checks
            if (isinstance(log, ReadingRow) and not each.logs)
            or (not is_typed and any(_one_meter(log, other) for other in checked))
        ]
        distinct: list[CalibratorCheck] = []
        logged = [check for each in own for check in (*each.calibrations, *each.refused_checks)]
        # What the logger refused is not made good by stating that it was read.
        refusals = [check.time for check in logged if check.refused]
        given = [check for check in given if all(abs(check.time - time) > _SAME_ATTEMPT for time in refusals)]
        for check in sorted([*given, *logged], key=lambda check: check.time):
            # The logger repeats a check at the head of its next log, and only one copy may know of an adjustment.
            if distinct and check.level_db == distinct[-1].level_db and check.time - distinct[-1].time < _SAME_CHECK:
                distinct[-1] = max(distinct[-1], check, key=lambda copy: abs(copy.adjustment_db))
            else:
                distinct.append(check)
        return distinct

    @cached_property
    def _stated_checks(self) -> list[tuple[MeterCheck, list[LevelHistory]]]:
        """Each with the logs that it applies to.

        Where a meter that logs its checks ran beside one that does not, a check that names no logs is the latter's.
        """
        histories = list(self.histories.values())
        logging = {each.instrument.serial for each in histories if each.calibrations}
        unnamed = [each for each in histories if each.instrument.serial not in logging] or histories
        return [
            (check, [log for path in check.logs for log in self._holding(path, f"calibration {number}")] or unnamed)
            for number, check in enumerate(self.survey.calibration, 1)
        ]

    def _holding(self, path: Path, where: str) -> list[LevelHistory]:
        found = [log for log in self.every_history if any(each.is_relative_to(path) for each in log.sources)]
        return found or self.refuse(
            where, f"{path.name} is not among the survey's logs. Write its path as it is written there."
        )

    def shares_checks(self, log: LevelHistory) -> bool:
        """Whether a check of the survey stands for this log's meter and for another, though it was made on one."""
        return any(
            any(_one_meter(log, other) for other in checked) and any(_two_meters(log, other) for other in checked)
            for each, checked in self._stated_checks
            if not each.logs
        )

    def of(self, period: Period, where: str) -> LevelHistory:
        files = period.logs or self.survey.logs
        if not files:
            typed = ", or give the levels that were read and their duration_s" * isinstance(period, TypedPeriod)
            self.refuse(where, f'has no logs. Add logs = ["FILE"] at the top, or here{typed}.')
        return self.histories[files]

    def measure(self, kind: str, periods: Sequence[Period]) -> list[Measurement]:
        """Cut every period of one kind, such as "background"."""
        return [self.measure_one(kind, periods, place) for place in range(len(periods))]

    def measure_one(self, kind: str, periods: Sequence[Period], place: int) -> Measurement:
        return self.reading(kind, periods, place) or self._logged(kind, periods, place)

    def reading(self, kind: str, periods: Sequence[Period], place: int) -> Reading | None:
        """None for a period that has to be cut from a log."""
        if not isinstance(period := periods[place], TypedPeriod):
            return None
        files, marked = period.logs or self.survey.logs, partial(self._marked_too, kind, periods, place)
        held = self.histories.get(files), self.listed.get(files, ())
        return PeriodFiles(self.survey, period, f"{kind} {place + 1}", *held, self.exclusions, marked).reading()

    def _marked_too(self, kind: str, periods: Sequence[Period], place: int) -> Measurement | None:
        """What a typed period with no time would be without its levels: its mark, or the whole of its own logs."""
        period = periods[place]
        marked = marked_periods(self.histories[period.logs or self.survey.logs].marks, kind)
        if period.logs or period.mark or len(marked) == sum(not each.logs for each in periods):
            return self._logged(kind, periods, place)
        return None

    def _logged(self, kind: str, periods: Sequence[Period], place: int) -> Measurement:
        period, where = periods[place], f"{kind} {place + 1}"
        log = self.of(period, where)
        if period.start and period.end:
            return self.cut(where, log, period.start, period.end, period.name, remark=period.remark)
        marked = marked_periods(log.marks, kind)
        if period.logs and period.mark is None and not marked:
            return self.cut(where, log, log.start, log.end, period.name, remark=period.remark)
        chosen = marked[self._mark_place(kind, periods, place, len(marked), log.faults)]
        return self.cut(where, log, chosen.start, chosen.end, period.name or chosen.text, remark=period.remark)

    def backgrounds(self, lost_periods: LostPeriods) -> list[Measurement]:
        """Those of the survey or, if it has none, those marked on the logger."""
        periods = self.survey.background
        if not periods and self.survey.logs in self.histories:
            periods = (Period(),) * len(marked_periods(self.histories[self.survey.logs].marks, "background"))
        return lost_periods.cut_the_rest(partial(self.measure_one, "background", periods), len(periods), needed=False)

    def refuse(self, where: str, cause: str) -> NoReturn:
        raise InputError(f"{self.survey.place(where)}: {cause}")

    def cut(
        self,
        where: str,
        log: LevelHistory,
        start: datetime,
        end: datetime,
        name: str | None = None,
        excluding: bool = True,
        remark: str | None = None,
    ) -> Measurement:
        """A period that the log cannot hold is an error, unless a fault of the log explains it: then it is a gap."""
        measurement = Measurement(label_of(where, name), start, end, log, self.exclusions if excluding else (), remark)
        if not len(measurement.whole):
            self._refuse_lost(where, measurement)
        cause = None
        slack = max(log.step / 2, _DRIFT_ALLOWANCE)
        explained = bool(measurement.whole.faults and len(measurement.whole))
        if start < log.start - slack and not explained:
            cause = f"starts at {log.stamp(start)}, but the log begins at {log.stamp(log.start)}. Check the time zone."
        elif end > log.end + slack and not explained:
            cause = f"ends at {log.stamp(end)}, but the log stops at {log.stamp(log.end)}. {_PULL_THE_REST}"
        elif not len(measurement.whole) and end - start < log.step:
            cause = f"lasts {measurement.span_s:g} s, and the log's rows of {log.step_s:g} s are too long to hold it."
        elif not len(measurement.whole):
            cause = f"the log has a gap, and no levels, from {log.stamp(start)} to {log.stamp(end)}."
        elif not len(measurement.kept):
            cause = "is excluded from start to end. Shorten the exclusion, or remove the period."
        if cause:
            self.refuse(where, cause)
        return measurement

    def _refuse_lost(self, where: str, empty: Measurement) -> None:
        """A fault explains an empty period if no row lies between the two: a log that is cut says nothing of later."""
        log, start, end = empty.log, empty.start, empty.end
        causes = [each.message for each in log.faults if each.start < end and not len(log.between(each.end, start))]
        if causes:
            lost = f"has no levels from {log.stamp(start)} to {log.stamp(end)}. {' '.join(causes)}"
            error = LostPeriodError(f"{self.survey.place(where)}: {lost} {_PULL_THE_REST}")
            error.finding = f"{empty.label}: the log {lost}"
            raise error

    def _mark_place(
        self, kind: str, periods: Sequence[Period], place: int, marked_count: int, faults: Sequence[Fault]
    ) -> int:
        period, where = periods[place], self.survey.place(f"{kind} {place + 1}")
        lost = f" Marks may have been lost. {faults[0].message}" if faults else ""
        if period.mark is not None:
            if period.mark > marked_count:
                raise InputError(
                    f"{where}: asks for mark {period.mark}, but the log has {marked_count} of this kind.{lost}"
                )
            return period.mark - 1
        if not marked_count:
            raise InputError(f"{where}: has no times, and the log has no {kind} marked. Give start and end.{lost}")
        peers = [index for index, other in enumerate(periods) if other.logs == period.logs]
        if len(peers) != marked_count:
            peers = [index for index in peers if not getattr(periods[index], "levels_db", None)]
        if len(peers) != marked_count:
            raise InputError(
                f"{where}: has no times, and the survey's {counted(len(peers), kind)} cannot be matched with the "
                f"{marked_count} marked in the log. Say which is meant with mark = N, or give start and end.{lost}"
            )
        return peers.index(place)
