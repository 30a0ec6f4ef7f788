"""Which row of a meter's list of measurements a period stands for."""

from collections.abc import Sequence
from dataclasses import fields, replace

from quaylog.acoustics.decibels import exposure_level
from quaylog.readers.measurement_lists import ListedMeasurement
from quaylog.survey.reading import ReadingRow
from quaylog.survey.typed_period import TypedPeriod
from quaylog.wording import first_of


def row_of(period: TypedPeriod, listed: Sequence[ListedMeasurement]) -> ListedMeasurement | None:
    """The one that its times enclose. Without times, the only one in its own logs, or the only one of its name."""
    start, end, slack = period.start, period.end, period.time_slack
    if start and end:
        found = [each for each in listed if start - slack <= each.start < end and start < each.end <= end + slack]
        if len(found) > 1:
            found = [each for each in found if start <= each.start + (each.end - each.start) / 2 < end]
    elif cpa_time := getattr(period, "cpa_time", None):
        found = [each for each in listed if each.start <= cpa_time < each.end]
    elif period.logs and len(listed) == 1:
        found = list(listed)
    else:
        found = _of_its_name(period, listed)
    return found[0] if len(found) == 1 else None


def _of_its_name(period: TypedPeriod, listed: Sequence[ListedMeasurement]) -> list[ListedMeasurement]:
    return [each for each in listed if period.name and (each.name or "").casefold() == period.name.casefold()]


def no_row_cause(period: TypedPeriod, listed: Sequence[ListedMeasurement]) -> str:
    time = period.start or getattr(period, "cpa_time", None)
    named = _of_its_name(period, listed)
    nearest = sorted(listed, key=lambda each: abs(each.start - time))[:2] if time else named or listed
    spans = [f"{each.history.stamp(each.start)} to {each.history.stamp(each.end)} ({each.place})" for each in nearest]
    if time:
        cause = "is not one whole measurement of the meter's list, and a measurement cannot be cut or joined"
    else:
        cause = f"has no times, and the meter's list has {len(named) or 'no'} measurements of its name"
    return f"{cause}. Give the start and end of one measurement, such as {first_of(spans, 2)}."


def listed_row(listed: ListedMeasurement) -> ReadingRow:
    history = listed.history
    row = ReadingRow(**{each.name: getattr(history, each.name) for each in fields(history)}, place=listed.place)
    table = row.table.drop(columns=[name for name in row.table if name != "flags" and not row.has(name)])
    # In single precision, a margin of just 10 dB could fall short.
    levels_db = listed.levels
    if (lae_db := levels_db.pop("LAE", None)) is not None:
        levels_db.setdefault("LAeq", lae_db - float(exposure_level(0, listed.duration_s)))
    return replace(row, table=table.assign(**levels_db)).with_derived()
