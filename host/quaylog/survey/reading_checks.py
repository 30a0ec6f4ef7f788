"""What can be checked of a reading: the surveyor's statements, its own figures, and any log of the same time."""

from collections.abc import Hashable, Iterable, Iterator, Sequence

import numpy as np

from quaylog.acoustics.bands import Band, octaves, third_octaves
from quaylog.acoustics.decibels import energy_sum, exposure_level
from quaylog.acoustics.weightings import FAST_S, band_weightings_db
from quaylog.history import Flag
from quaylog.history.columns import OCTAVE, band_of
from quaylog.survey.checks import Check, Condition, Status
from quaylog.survey.level_conflicts import level_conflicts
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.survey.sections import Keep, Survey
from quaylog.survey.signal_checks import signal_checks
from quaylog.wording import first_of

# Two class 1 meters side by side, or a meter's bands and its LAeq, agree within this.
_SAME_DB = 1.5
# A third-octave filter passes the next band about 20 dB down, so none can read this far below both neighbours.
_HOLE_DB = 25
# What a tone at 31.5 Hz would give is 36 dB.
_MOST_C_OVER_A_DB = 42
_COVERED_SHARE = 0.9
# Two or three levels of a steady sound can be equal by chance, but not as many as this.
_NEVER_EQUAL = 4


def stated(survey: Survey, reading: Reading, key: str) -> bool | None:
    """A statement of the period, or else that of `[observed]`."""
    own: bool | None = getattr(reading.given, key, None)
    return getattr(getattr(survey, "observed", None), key, None) if own is None else own


def statement_check(
    survey: Survey,
    reading: Reading,
    condition: Condition,
    statement: str,
    *,
    key: str,
    wanted: bool = True,
    otherwise: Status = "fail",
) -> Check:
    """`statement` is a clause that follows "that", and holds if the key has the `wanted` value."""
    answer = stated(survey, reading, key)
    if answer is None or answer == wanted:
        return condition.confirmed(statement, None if answer is None else True, key=f"observed.{key}")
    return condition.check(otherwise, f"{reading.label}: the surveyor denies that {statement}.").of_keys(key)


def levels_checks(
    survey: Survey, period: Measurement, clause: str, columns: Iterable[str], steady_clause: str | None = None
) -> Iterator[Check]:
    """`reading_checks` for a reading, and `signal_checks` for a period of a log."""
    if isinstance(period, Reading):
        return reading_checks(survey, period, clause, steady_clause)
    return signal_checks(period, clause, columns)


def reading_checks(survey: Survey, reading: Reading, clause: str, steady_clause: str | None = None) -> Iterator[Check]:
    """In place of `signal_checks` and the detectors. Give `steady_clause` where the sound has to be steady."""
    label, flags = reading.label, reading.log.flags
    overload, gap = Condition("overload", clause), Condition("gap", clause)
    if Flag.OVERLOAD in flags:
        yield overload.check("fail", f"{label}: the meter flagged an overload, so the measured level is too low.")
    else:
        yield statement_check(survey, reading, overload, "the meter showed no overload", key="overload", wanted=False)
    for condition, statement in (
        (Condition("disturbance", clause), "the readings were free of other sounds"),
        (gap, "the readings ran without a pause"),
    ):
        yield statement_check(survey, reading, condition, statement, key="disturbed", wanted=False, otherwise="warn")
    if others := flags & ~(Flag.OVERLOAD | Flag.NO_VALUE):
        named = ", ".join(others.names).replace("_", " ")
        yield Condition("signal", clause).withhold_pass(f"{label}: the meter flagged this measurement ({named}).")
    if reading.log.simulated:
        yield Condition("simulated", clause).check("warn", "The sound is simulated: no vessel was measured.")
    if steady_clause or reading.given.steady is False:
        steady = Condition("steady_level", steady_clause or clause)
        yield statement_check(survey, reading, steady, "the sound was steady", key="steady", otherwise="warn")
    if not reading.timed:
        # Otherwise a reading from outside the session would gain by losing its time.
        times = Condition("reading_times", clause)
        statement = "the readings with no time were taken in one session, between the calibrator checks"
        yield statement_check(survey, reading, times, statement, key="between_checks", otherwise="warn")
    for each in reading.touching:
        found = f"{label}: an excluded sound ({each.reason}) falls within this reading, and cannot be removed from it."
        yield Condition("exclusions", clause).check("warn", found).advise("Measure it again.")
    if how := reading.log.derived.get("LAeq"):
        yield Condition("derived", clause).check("warn", f"LAeq was not read from the meter, but derived ({how}).")
    condition = Condition("reading_figures", clause)
    yield condition.check("pass", "The figures of each reading do not contradict each other.")
    for doubt in _doubts(reading):
        yield condition.withhold_pass(f"{label}: {doubt}").advise("Check these figures.")
    if reading.logged:
        yield from _against_log(reading, reading.logged, Condition("reading_against_log", clause))


def _doubts(reading: Reading) -> Iterator[str]:
    levels_db = reading.levels_db
    yield from level_conflicts(levels_db, reading.span_s)
    laeq_db = reading.leq()
    if (lceq_db := levels_db.get("LCeq", 0)) > laeq_db + _MOST_C_OVER_A_DB:
        yield f"LCeq is {lceq_db - laeq_db:.0f} dB above LAeq, which is more than any audible sound can cause."
    for quantity, needed in (("LZeq", third_octaves(63, 5000)), (f"LZeq{OCTAVE}", octaves(63, 4000))):
        if bands := reading.log.bands(quantity):
            yield from _band_doubts(reading, bands, quantity, is_whole=set(needed) <= set(bands))


def _band_doubts(reading: Reading, bands: tuple[Band, ...], quantity: str, is_whole: bool) -> Iterator[str]:
    """Bands that are not the whole spectrum may add up to less than LAeq, but never to more."""
    bands_db, laeq_db = reading.log.values([band.column(quantity) for band in bands])[0], reading.leq()
    sum_db = float(energy_sum(bands_db + band_weightings_db("A", bands)))
    weighted = abs(float(energy_sum(bands_db)) - laeq_db) <= _SAME_DB / 3
    # Weighting most sounds a second time takes only a decibel or two off them.
    allowed_db = _SAME_DB / 2 if weighted else _SAME_DB
    if sum_db > laeq_db + allowed_db or (is_whole and sum_db < laeq_db - allowed_db):
        hint = " The bands seem to be A-weighted, and must be unweighted." * weighted
        yield f"its bands add up to {sum_db:.1f} dB(A), but its LAeq is {laeq_db:.1f} dB.{hint}"
    # A spectrum can fall steeply at its ends, where a band has one neighbour.
    padded_db = np.pad(bands_db, 1, mode="reflect") - np.pad(np.zeros(len(bands)), 1, constant_values=10)
    for place in np.flatnonzero(bands_db < np.fmin(padded_db[:-2], padded_db[2:]) - _HOLE_DB):
        yield f"the band of {bands[place].label} Hz is {bands_db[place]:g} dB, far below the bands beside it."


def _against_log(reading: Reading, logged: Measurement, condition: Condition) -> Iterator[Check]:
    """A log that holds only a part of the period can show that a reading is too low, but not that it is too high."""
    whole = logged.whole.duration_s >= _COVERED_SHARE * reading.span_s
    pairs_db: dict[str, tuple[float, float]] = {}
    for name, typed_db in reading.levels_db.items():
        if logged.whole.has("LAeq" if name == "LAE" else name):
            pairs_db[name] = typed_db, _logged_db(logged, name, 0 if whole else reading.span_s)
    shown = [name for name in pairs_db if not band_of(name)]
    # A narrow band flutters more than a sum does.
    apart = [
        name
        for name, (typed_db, logged_db) in pairs_db.items()
        if (abs(logged_db - typed_db) if whole else logged_db - typed_db) > _SAME_DB * (1 if name in shown else 2)
    ]
    figures = "; ".join(
        f"{name} {pairs_db[name][0]:g} dB against {pairs_db[name][1]:.1f} dB" for name in (apart or shown)[:3]
    )
    source = first_of([path.name for path in logged.log.sources]) or "the log"
    log = f"{source}, which covers {'the same period' if whole else 'a part of it'}"
    if Flag.OVERLOAD in logged.whole.flags:
        yield condition.check("warn", f"{reading.label}: {log}, is flagged with an overload.")
    if not pairs_db:
        yield condition.check("unknown", f"{reading.label}: {log}, has no level that can be compared with the reading.")
    elif apart:
        yield condition.withhold_pass(
            f"{reading.label}: the reading is used, but it differs from {log}: {figures}."
        ).advise("Correct the reading or its time, or remove its levels so that the log is used.")
    else:
        yield condition.check("pass", f"{reading.label}: the reading is used, and agrees with {log}: {figures}.")


def _logged_db(logged: Measurement, name: str, spread_over_s: float) -> float:
    """With `spread_over_s`, a mean is the least that it could be over that longer time."""
    if name == "LAE":
        return logged.exposure()
    if name.endswith(("max", "peak")):
        return logged.maximum(name, FAST_S) if name != "LASmax" else logged.maximum(name)
    share = logged.whole.duration_s / spread_over_s if spread_over_s else 1
    return float(exposure_level(logged.leq(name), share))


def duplicate_checks(
    periods: Sequence[Measurement], clause: str, keep: Sequence[Keep] = (), least_equal: int = _NEVER_EQUAL
) -> Iterator[Check]:
    """One reading entered twice would pass for a repeat, or for a place that was never measured.

    `least_equal` is the number of levels from which two readings of one duration are hardly equal by chance.
    """
    readings = [each for each in periods if isinstance(each, Reading)]
    condition = Condition("duplicate_readings", clause)
    if readings:
        yield condition.check("pass", "No reading appears to be entered twice.")
    firsts: dict[Hashable, Reading] = {}
    for each in readings:
        levels = (*each.levels_db.items(), each.span_s)
        # Fewer levels count only if all else is the same too.
        mark = levels if len(each.levels_db) >= least_equal else (levels, each.given.model_dump_json())
        first = firsts.setdefault(mark if each.by_hand else each.log.name, each)
        if first is each:
            continue
        if not each.by_hand:
            found = f"{each.label}: this is the same measurement of the meter's list as {first.label}."
            yield condition.check("fail", found).advise("Check its times.")
        elif not any(one.names(each.label) or one.names(first.label) for one in keep):
            found = (
                f"{each.label}: this reading has the same levels and duration as {first.label}, and may have been "
                "entered twice."
            )
            is_copy = each.given.model_dump() == first.given.model_dump()
            check = condition.withhold_pass(found) if is_copy else condition.check("warn", found)
            yield check.or_keep(each.label, "both are right")
