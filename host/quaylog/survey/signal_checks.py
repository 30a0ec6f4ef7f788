"""Checks on the levels themselves, which every method makes on every period."""

from collections.abc import Iterable, Iterator

import numpy as np

from quaylog.history import Flag, LevelHistory
from quaylog.history.columns import band_of
from quaylog.survey.checks import Check, Condition, Status
from quaylog.survey.measurement import Measurement
from quaylog.survey.noise_floor import below_noise_s, lowest_true_level_db
from quaylog.survey.sections import Instrument
from quaylog.wording import first_of

_SIGNAL_FLAGS: dict[Flag, tuple[Status, str]] = {
    Flag.DEAD_MICROPHONE: ("fail", "the {sensor} gave no signal"),
    Flag.CALIBRATING: ("fail", "a calibrator check was running"),
    Flag.UNDER_RANGE: ("warn", "the level was near the instrument's own noise"),
    Flag.SETTLING: ("warn", "the filters had not settled"),
    Flag.CLOCK_UNSET: ("warn", "the logger's clock was not set"),
    Flag.CLOCK_IN_DOUBT: ("warn", "the logger's clock was in doubt"),
}
_HOLES = Flag.GAP | Flag.DAMAGED | Flag.NO_VALUE | Flag.PAUSED
_LARGEST_SPILL_SHARE = 0.1


def signal_checks(
    measurement: Measurement, clause: str, columns: Iterable[str], sensor: str = "microphone"
) -> Iterator[Check]:
    """Overload, gaps and other flags, and whether any of the `columns` that the method reads was derived."""
    label, whole, kept = measurement.label, measurement.whole, measurement.kept
    read = [name for name in columns if name in whole.table]

    overload = Condition("overload", clause)
    if seconds := _flagged_s(kept, Flag.OVERLOAD):
        yield overload.check(
            "fail", f"{label}: the meter was overloaded for {seconds:g} s, so the measured level is too low."
        )
    elif _flagged_s(whole, Flag.OVERLOAD):
        yield overload.check("warn", f"{label}: the meter was overloaded during an excluded interval.")
    elif whole.instrument.is_logger:
        yield overload.check("pass", "No overload is flagged.")
    else:
        yield overload.check("pass", "No overload is flagged. A file that does not record overloads cannot show one.")

    yield _gap(measurement, Condition("gap", clause), read)

    signal = Condition("signal", clause)
    yield signal.check("pass", "No fault of the signal is flagged.")
    for flag, (status, meaning) in _SIGNAL_FLAGS.items():
        if seconds := _flagged_s(kept, flag):
            yield signal.check(status, f"{label}: {meaning.format(sensor=sensor)} for {seconds:g} s.")
    if (seconds := below_noise_s(kept)) > _flagged_s(kept, Flag.DEAD_MICROPHONE):
        found = f"{label}: the level was under {lowest_true_level_db(kept):.0f} dB for {seconds:g} s"
        yield signal.check("fail", f"{found}, which is far below a {sensor}'s own noise.").advise(
            f"Check the {sensor}'s cable."
        )
    if len(whole) and (spill_s := _spill_s(measurement)) > max(1, _LARGEST_SPILL_SHARE * measurement.span_s):
        found = f"{label}: the logging intervals of {whole.step_s:g} s take in {spill_s:g} s from outside the period."
        yield signal.check("warn", found).advise("Let the period start and end where a logging interval does.")

    for how in dict.fromkeys(whole.derived[name] for name in read if name in whole.derived):
        names = [name for name in read if whole.derived.get(name) == how]
        named = f"{first_of([_in_words(name) for name in names])} {'was' if len(names) == 1 else 'were'}"
        yield Condition("derived", clause).check("warn", f"{named} not measured, but derived ({how.rstrip('.')}).")
    if whole.simulated:
        yield Condition("simulated", clause).check("warn", "The sound is simulated: no vessel was measured.")


def _in_words(column: str) -> str:
    return f"{column.partition('_')[0]} at {band.label} Hz" if (band := band_of(column)) else column


def _flagged_s(history: LevelHistory, flag: Flag) -> float:
    return round(int(((history.table["flags"].to_numpy() & int(flag)) != 0).sum()) * history.step_s, 3)


def _spill_s(measurement: Measurement) -> float:
    edges = (measurement.start - measurement.whole.start, measurement.whole.end - measurement.end)
    return round(sum(max(edge.total_seconds(), 0.0) for edge in edges), 1)


def _gap(measurement: Measurement, gap: Condition, columns: list[str]) -> Check:
    label, whole, kept = measurement.label, measurement.whole, measurement.kept
    # A period that is a whole file, or was found in one, ends just where the file was cut.
    touched = (each for each in measurement.log.faults if each.end >= measurement.start)
    faults = "".join(f" {each.message}" for each in touched if each.start < measurement.end + whole.step / 2)
    missing_s = measurement.span_s - whole.duration_s
    empty_rows = int(np.any([np.isnan(kept.table[name].to_numpy()) for name in columns], axis=0).sum())
    if whole.gaps() or missing_s > max(1.5 * whole.step_s, 0.5):
        return gap.check("fail", f"{label}: {max(missing_s, whole.step_s):.1f} s are missing from the log.{faults}")
    # A value that is missing from a column which the method does not read takes nothing from its result.
    if seconds := max(_flagged_s(kept, _HOLES & ~Flag.NO_VALUE), round(empty_rows * whole.step_s, 3)):
        causes = ", ".join((whole.flags & _HOLES or Flag.NO_VALUE).names).replace("_", " ")
        return gap.check("fail", f"{label}: levels are missing or incomplete for {seconds:g} s ({causes}).{faults}")
    if faults:
        return gap.check(
            "warn", f"{label}: no levels are missing, but the log has a fault next to this period.{faults}"
        )
    if _flagged_s(whole, _HOLES & ~Flag.NO_VALUE):
        return gap.check("warn", f"{label}: the log has a gap inside an excluded interval.")
    return gap.check("pass", "No levels are missing.")


def is_uncertified_logger(stated: Instrument, logs: Iterable[LevelHistory]) -> bool:
    """Such a logger has no IEC class, whatever class the survey states."""
    return any(log.instrument.is_logger for log in logs) and not stated.certificate


def instrument_class(stated: Instrument, logs: Iterable[LevelHistory], clause: str, required: int = 1) -> Check:
    condition = Condition("instrument_class", clause)
    if is_uncertified_logger(stated, logs):
        found = "The Quaylog logger has no IEC class, because no laboratory certificate is stated for it."
        return condition.check("warn", found).advise("If it has one, give it as instrument.certificate.")
    if stated.iec_class is None:
        return condition.unknown("The instrument's IEC 61672-1 class", "instrument.iec_class")
    message = f"The instrument is of class {stated.iec_class}; class {'1' if required == 1 else '1 or 2'} is required."
    return condition.require(stated.iec_class <= required, message, otherwise="warn")
