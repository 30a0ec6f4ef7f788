"""Levels of one measurement that cannot all be true, whatever the sound was."""

from collections.abc import Iterator, Mapping

from quaylog.acoustics.decibels import exposure_level, to_level

# The first is never below the second, but for this much: A lies up to 2 dB above C, from 2 to 10 kHz.
_ORDER = (
    ("LASmax", "LAeq", 0.0),
    ("LAFmax", "LAeq", 0.0),
    ("LAFmax", "LASmax", 0.0),
    ("LCeq", "LAeq", 2.0),
    ("LCpeak", "LCeq", 0.0),
    ("LCpeak", "LAeq", 2.0),
    ("LCpeak", "LASmax", 2.0),
    ("LCpeak", "LAFmax", 2.0),
)
# A duration from a stopwatch may be a tenth out.
_DURATION_DB = 0.4


def level_conflicts(levels_db: Mapping[str, float], duration_s: float) -> Iterator[str]:
    """A sentence for each. Levels in whole decibels are allowed their rounding."""
    rounding_db = 1.0 if all(float(each).is_integer() for each in levels_db.values()) else 0.25
    for high, low, allowed_db in _ORDER:
        if high in levels_db and low in levels_db and levels_db[high] < levels_db[low] - allowed_db - rounding_db:
            yield f"{high} of {levels_db[high]:g} dB cannot be so far below {low} of {levels_db[low]:g} dB."
    laeq_db, lae_db, slow_db = (levels_db.get(name) for name in ("LAeq", "LAE", "LASmax"))
    timing_db = rounding_db + max(_DURATION_DB, float(to_level(1 + 1 / duration_s)))
    if laeq_db is not None:
        exposure_db = float(exposure_level(laeq_db, duration_s))
        if lae_db is not None and abs(lae_db - exposure_db) > timing_db:
            yield f"LAeq of {laeq_db:g} dB for {duration_s:g} s gives LAE {exposure_db:.1f} dB, not {lae_db:g} dB."
        elif slow_db is not None and slow_db > exposure_db + timing_db:
            yield f"LASmax of {slow_db:g} dB is too high for an LAeq of {laeq_db:g} dB over {duration_s:g} s."
    elif lae_db is not None and slow_db is not None:
        # With its time constant of 1 s, the Slow level never exceeds the exposure level.
        if slow_db > lae_db + rounding_db:
            yield f"LAE of {lae_db:g} dB cannot be below LASmax of {slow_db:g} dB."
        elif lae_db > (most_db := float(exposure_level(slow_db, duration_s))) + timing_db:
            found = f"LAE of {lae_db:g} dB is more than LASmax of {slow_db:g} dB can give in {duration_s:g} s"
            yield f"{found}, which is {most_db:.1f} dB."
