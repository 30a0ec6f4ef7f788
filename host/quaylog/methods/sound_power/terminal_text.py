"""The list of events as the terminal shows it."""

from typing import Any

_HEADINGS = f"{'Lasting':>9}{'Highest':>9}{'LAE':>7}{'Residual':>10}"


def event_lines(listed: dict[str, Any]) -> list[str]:
    """Line by line, since a month has a thousand."""
    found = listed["events"]
    times = [each["time"] if isinstance(each["time"], str) else f"{each['time']:.0f} s" for each in found]
    width = max(map(len, times), default=0)
    with_vessels = any(each["vessels"] is not None for each in found)
    lines = [f"{'Time':{width}}{_HEADINGS}{'  Vessel' * with_vessels}"] if found else []
    for time, each in zip(times, found, strict=True):
        levels = f"{each['highest_db']:9.1f}{each['LAE']:7.1f}{each['LAeq_background']:10.1f}"
        vessels = f"  {'; '.join(map(_vessel, each['vessels'])) or 'none known'}" if with_vessels else ""
        lines.append(f"{time:{width}}{each['duration_s']:7.0f} s{levels}{vessels}")
    unexplained = sum(each["vessels"] == [] for each in found)
    unknown = f", {unexplained} of them with no known vessel" * bool(unexplained)
    lines.append(f"\nEvents: {len(found)}{unknown}.")
    if found:
        lines.append("Levels are in dB(A). Highest is the smoothed maximum, and Residual the level of the quiet time.")
        lines.append("LAE is the sound exposure level, and is the only one that includes short peaks.")
    lines += ["The sound is simulated."] * listed["simulated"] + [f"Note: {note}" for note in listed["notes"]]
    return lines


def _vessel(vessel: dict[str, Any]) -> str:
    numbers = (f"{key.upper()} {vessel[key]}" for key in ("eni", "imo", "mmsi") if vessel[key])
    name = vessel["name"] or next(numbers, "an unnamed vessel")
    return f"{name} at {vessel['distance_m']:.0f} m"
