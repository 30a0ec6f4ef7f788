"""The names and order of a level table's columns."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

from quaylog.acoustics.bands import Band
from quaylog.safe_text import printable
from quaylog_firmware import record

BROADBAND = ("LAeq", "LCeq", "LZeq", "LASmax", "LAFmax", "LCpeak", "LAS", "LAF")
PER_BAND = (*record.PER_BAND, *record.BAND_MAXIMA)

OCTAVE = "_octave"
"""After a quantity, it makes the band a whole octave: `LZeq_octave_63`."""
_SERIES = (*PER_BAND, *(quantity + OCTAVE for quantity in PER_BAND))

SILENCE_DB = -100.0
"""The level given to digital silence. Unlike a missing value it counts in a mean, where it adds nothing."""

FROM_LOGGER, SIMULATED = "quaylog", "simulated"
"""The words of the column `origin`."""

FROM_WEIGHTED_BAND = "the {}-weighted band"
"""How `derived` begins for a band that a reader has taken the A or C weighting off."""

NOT_LOGGED = "not_logged"
"""Among a table's flags: the row's empty cells are no fault, but levels that only other inputs had."""

_MARKED = "marked as derived in the table"


def in_order(names: Iterable[str]) -> list[str]:
    """Each name once: broadband levels, each quantity's bands from the lowest, any others, then `flags`."""
    return sorted(dict.fromkeys(names), key=_place)


@lru_cache(maxsize=4096)
def band_of(name: str) -> Band | None:
    """The centre of a third octave or an octave. `series_of` tells which."""
    series, _, label = name.rpartition("_")
    return Band.nearest(float(label)) if series in _SERIES and label[:1].isdigit() else None


def series_of(name: str) -> str:
    """A column's name without its frequency: "LZeq" for a third octave, "LZeq_octave" for an octave."""
    return name.rpartition("_")[0] if band_of(name) else name


def derived_as_text(derived: Mapping[str, str], columns: Sequence[str]) -> str:
    """As it stands in a table's `derived` column: "LAeq: how | LZeq_*: how", where * is all the bands."""
    return " | ".join(f"{' '.join(names)}: {how}" for how, names in by_derivation(derived, columns).items())


def by_derivation(derived: Mapping[str, str], columns: Sequence[str]) -> dict[str, list[str]]:
    """The names that were derived in each way."""
    names: dict[str, list[str]] = {}
    for name, how in derived.items():
        bands = [each for each in columns if _starred(each) == _starred(name)]
        short = _starred(name) if all(derived.get(each) == how for each in bands) else name
        if short not in names.setdefault(how, []):
            names[how].append(short)
    return names


def derived_from_text(text: str, columns: Sequence[str]) -> dict[str, str]:
    """Text that names no level, such as "yes", marks them all."""
    if ":" not in text:
        return {} if text.lower() in ("", "no", "false", "0") else dict.fromkeys(columns, _MARKED)
    derived: dict[str, str] = {}
    for part in text.split(" | "):
        names, _, how = part.partition(":")
        how = printable(how.strip()[:200], "") or _MARKED
        words = names.lower().split()
        derived |= {name: how for name in columns if name.lower() in words or _starred(name).lower() in words}
    return derived


@lru_cache(maxsize=4096)
def _starred(name: str) -> str:
    return f"{series_of(name)}_*" if band_of(name) else name


@lru_cache(maxsize=4096)
def _place(name: str) -> tuple[int, int, int]:
    if name in BROADBAND:
        return 0, BROADBAND.index(name), 0
    if band := band_of(name):
        return 1, _SERIES.index(series_of(name)), band.number
    return 2, name == "flags", 0
