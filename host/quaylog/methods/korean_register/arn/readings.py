"""The conditions of 302 and 303 for a point or a run that is one reading, or whose background is."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from quaylog.methods.korean_register.arn.levels import Observation
from quaylog.methods.korean_register.arn.survey import ArnRun, ArnSurvey
from quaylog.methods.korean_register.background import Background, before_and_after_checks
from quaylog.methods.korean_register.runs import RECORD_M, WINDOW_DEG, half_window_m
from quaylog.survey.checks import Check, Condition
from quaylog.survey.measurement import Measurement
from quaylog.survey.reading import Reading
from quaylog.survey.reading_checks import statement_check
from quaylog.units import KNOT_M_S

# A point source reads 0.4 dB lower over 1.5 data windows than over one, and 2 dB lower over three.
_LONG, _TOO_LONG, _SHORT = 1.5, 3.0, 0.6


def run_reading_checks(survey: ArnSurvey, given: ArnRun, reading: Reading) -> Iterator[Check]:
    """The reading of a run stands for its data window."""
    recorded = f"each run was recorded from {RECORD_M} m ahead to {RECORD_M} m astern"
    yield statement_check(survey, reading, Condition("record_length", "303.2"), recorded, key="whole_passage")
    centred = "each reading was centred on the funnel's closest point"
    yield statement_check(survey, reading, Condition("closest_point", "303.3(4)"), centred, key="centred")
    if given.cpa_time and reading.start < reading.end:
        off_s = abs((given.cpa_time - reading.start).total_seconds() - reading.span_s / 2)
        if survey.noted_ahead_m == 0 and off_s > max(reading.span_s / 4, given.time_slack.total_seconds()):
            found = f"{reading.label}: the middle of the reading is {off_s:.0f} s from the closest point."
            yield Condition("closest_point", "303.3(4)").withhold_pass(found)
    window, angle_deg = Condition("window", "504.3"), min(survey.window_deg, WINDOW_DEG)
    window_s = 2 * half_window_m(given.distance_m, angle_deg) / (given.speed_kn * KNOT_M_S)
    found = f"{reading.label} lasts {reading.span_s:g} s, but its data window of ±{angle_deg:g}° takes {window_s:.0f} s"
    if reading.span_s > _TOO_LONG * window_s:
        yield window.check("fail", f"{found}, so its level is too low.")
    elif reading.span_s > _LONG * window_s:
        yield window.withhold_pass(f"{found}, so its level is too low.")
    elif reading.span_s < _SHORT * window_s:
        yield window.check("warn", f"{found}.")
    else:
        yield window.check("pass", f"Each reading lasts about as long as its data window of ±{angle_deg:g}°.")


def enclosing_checks(
    survey: ArnSurvey,
    label: str,
    one: Observation,
    span: tuple[datetime, datetime],
    others: Sequence[Measurement],
    clause: str,
) -> Iterator[Check]:
    """A background before and after. Without times, only their number shows that each side or run has its own."""
    periods = one.background.periods
    if all(each.timed for each in (one.measurement, *periods)):
        before, after = (
            each and replace(each, end=each.sure_end) for each in (one.background.before, one.background.after)
        )
        yield from before_and_after_checks(label, Background(before, after), span, others, clause)
        return
    condition = Condition("background_before_after", clause)
    needed = 1 + len(survey.runs if isinstance(one.given, ArnRun) else {each.side for each in survey.points})
    if len(periods) < 2:
        yield condition.check("fail", "A background is required both before and after the measurements.")
    elif (count := len(survey.background)) < needed:
        found = f"There are {count} backgrounds, and {needed} are needed to have one before and after each side or run."
        yield condition.check("warn", found)
    else:
        yield condition.check("pass", "There are enough backgrounds to have one before and after each side or run.")
