"""Whether a pass that is one reading holds the whole passage (10.1.1), and what was heard in a reading (10.1.5)."""

import math
from collections.abc import Iterator

from quaylog.acoustics.decibels import to_energy
from quaylog.methods.iso2922.survey import Iso2922Survey, Pass
from quaylog.survey.checks import Check, Condition
from quaylog.survey.reading import Reading
from quaylog.survey.reading_checks import statement_check
from quaylog.units import KNOT_M_S

_WINDOW = Condition("window", "10.1.1")
# Over the highest 10 dB, LAeq is 3.8 dB below the maximum for a point source, and 2 dB for a line of ten distances.
_LEAST_FALL_DB = 1.5
# In units of the time that a vessel takes to cover its closest distance, a point source is within 10 dB of its maximum
# for 6, and its exposure there equals that of the maximum for 2.5. A source that beams may have half of each.
_HIGHEST_10_DB, _EQUIVALENT = 6, 2.5
_BEAMING_SHARE = 0.5
_FASTEST_KN = 40


def window_checks(survey: Iso2922Survey, given: Pass, reading: Reading) -> Iterator[Check]:
    """The surveyor's statement, and the figures that would contradict it."""
    statement = "the highest 10 dB of the passage were measured"
    yield statement_check(survey, reading, _WINDOW, statement, key="whole_passage")
    maximum_db, label = reading.maximum("LASmax"), reading.label
    unit_s = given.distance_m / ((given.speed_kn or _FASTEST_KN) * KNOT_M_S)
    if (fall_db := maximum_db - reading.leq()) < _LEAST_FALL_DB:
        found = f"{label}: LAeq is only {fall_db:z.1f} dB below LASmax, so the reading cannot cover the highest 10 dB"
        yield _WINDOW.withhold_pass(f"{found} of a passage. Check LASmax, LAE and the duration.")
    elif given.speed_kn and reading.span_s < _BEAMING_SHARE * _HIGHEST_10_DB * unit_s:
        found = f"{label} lasts {reading.span_s:g} s, but at this speed and distance the highest 10 dB take about"
        yield _WINDOW.withhold_pass(f"{found} {math.ceil(_HIGHEST_10_DB * unit_s)} s.")
    elif to_energy(over_db := reading.exposure() - maximum_db) < _BEAMING_SHARE * _EQUIVALENT * unit_s:
        found = f"{label}: LAE is only {over_db:z.1f} dB above LASmax, which is too little for a vessel that passes at"
        doubt = "One of the two may be wrong, or the maximum may come from another sound."
        yield _WINDOW.withhold_pass(f"{found} {given.distance_m:g} m. {doubt}")


def heard_checks(survey: Iso2922Survey, has_third_octaves: bool) -> Iterator[Check]:
    """The report must say whether there were tones or impulses, and a reading cannot show that."""
    condition = Condition("tones_and_impulses", "10.1.5" if survey.passes else "10.2")
    for name in ("impulses",) if has_third_octaves else ("tones", "impulses"):
        if remark := getattr(survey.heard, name):
            yield condition.check("pass", f"{name.capitalize()} heard by the surveyor: {remark.rstrip('.')}.")
        else:
            yield condition.unknown(f"Whether the surveyor heard {name}", f"heard.{name}")
