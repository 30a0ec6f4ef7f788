"""Phrases that many messages share."""

from collections.abc import Sequence

_SINGULAR_UNITS = {
    f"{unit}s": unit for unit in ("degree", "knot", "second", "minute", "hour", "day", "month", "year", "ship length")
}


def first_of(names: Sequence[str], most: int = 1) -> str:
    """A list that may be long, cut to its first names: "a, b and 3 more"."""
    more = len(names) - most
    return ", ".join(names[:most]) + (f" and {more} more" if more > 0 else "")


def listed(names: Sequence[str]) -> str:
    """ "a, b and c"."""
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))


def number_ranges(numbers: Sequence[int]) -> str:
    """ "1 to 4, 7 and 9"."""
    runs: list[list[int]] = []
    for number in sorted(set(numbers)):
        if runs and number == runs[-1][-1] + 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    parts = [part for run in runs for part in ([f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run))]
    return listed(parts)


def counted(count: int, noun: str, plural: str = "") -> str:
    """ "1 pass", "2 passes", "1,200 rows". Give the `plural` where it is not made with "s" or "es"."""
    regular = noun + ("es" if noun.endswith(("s", "sh", "ch", "x")) else "s")
    return f"{count:,} {noun if count == 1 else plural or regular}"


def with_unit(value: float, unit: str, spec: str = "g") -> str:
    """ "2.5 m", "2 degrees", "1 degree". `spec` is the format of the number."""
    number = format(value, spec)
    return f"{number} {_SINGULAR_UNITS.get(unit, unit) if number in ('1', '-1') else unit}".rstrip()
