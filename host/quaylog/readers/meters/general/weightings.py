"""The frequency weighting of levels whose headings name none."""

import re
from dataclasses import replace

import numpy as np

from quaylog.acoustics.decibels import energy_sum
from quaylog.acoustics.weightings import band_weightings_db
from quaylog.errors import Doubt, InputError
from quaylog.readers.doubts import doubt_error
from quaylog.readers.meters.general.row_labels import column_weightings
from quaylog.readers.meters.heading_meanings import UNITS, UNSTATED, Meaning
from quaylog.readers.meters.layout import Layout
from quaylog.readers.options import ReadOptions, how_to_map
from quaylog.readers.tables import Sheet

Meanings = dict[int, Meaning]

_WORDS = {"A": "A-weighted", "C": "C-weighted", "Z": "unweighted"}
_TITLE = re.compile(
    r"(?i)(?:freq\w*\.? ?)?(?:weighting|pondération|bewertung|weging)[ :=]+(?:db ?\(?)?([ACZ])\)?(?: \1)*"
)
_FITS_DB, _MISFITS_DB = 0.5, 2.0
_FITS_CLOSELY_DB, _MISFITS_SLIGHTLY_DB = 0.15, 0.7


def with_weightings(
    layout: Layout, found: Meanings, chosen: Meanings, options: ReadOptions
) -> tuple[Meanings, tuple[str, ...]]:
    """Those of `found` whose weighting is known or can be settled, and notes. `chosen` are those of the column map."""
    sheet = layout.sheet
    known = {place: each for place, each in found.items() if each.weighting}
    bands = {place: each for place, each in found.items() if each.band and not each.weighting}
    broadband = {place: each for place, each in found.items() if not (each.band or each.weighting)}
    laeq = next((place for place, each in (known | chosen).items() if each.column == "LAeq"), None)
    given = options.weighting or ("Z" if options.medium == "water" else None)
    if not bands:
        titles = (_TITLE.fullmatch(" ".join(row).strip("# ")) for row in sheet.titles)
        stated = {title[1].upper() for title in titles if title}
        source = "title" if stated else "column of weightings"
        stated = stated or column_weightings(sheet)
        if len(stated) == 1 and broadband and laeq is None and given != (titled := stated.pop()):
            note = f"{sheet.path.name}: its levels are taken as {_WORDS[titled]}, as its {source} says"
            return known | _as(broadband, titled), (f"{note}{_overruling(options.weighting, titled)}.",)
        if not given and broadband and laeq is None and not chosen:
            raise _doubt(sheet, broadband)
        return known | _as(broadband, given), ()
    leq = next((place for kind in ("eq", UNSTATED) for place, each in broadband.items() if each.kind == kind), None)
    if laeq is None and leq is not None and options.medium != "water":
        unnamed, notes = _beside_unnamed_leq(layout, leq, broadband, bands, given)
        return known | unnamed, notes
    shown = _shown(_misses_db(sheet, laeq, bands), bool(given)) if laeq is not None and given != "C" else None
    if (weighting := shown or given or layout.usual_band_weighting) is None:
        raise _doubt(sheet, bands)
    taken = f"{sheet.path.name}: its bands are taken as {_WORDS[weighting]}"
    if shown and shown != (given or layout.usual_band_weighting):
        note = f"{taken}, since they then add up to its LAeq{_overruling(options.weighting, shown)}."
        return known | _as(bands, shown), (note,)
    if not shown and layout.usual_band_weighting not in (None, weighting):
        return known | _as(bands, weighting), (
            f"{taken}, as you specified, although that is not usual for this meter.",
        )
    return known | _as(bands, weighting), () if shown or given else (f"{taken}, as is usual for this meter.",)


def _overruling(given: str | None, taken: str) -> str:
    return "" if given in (None, taken) else f". The weighting {given} that you specified is not used for them"


def _beside_unnamed_leq(
    layout: Layout, leq: int, broadband: Meanings, bands: Meanings, given: str | None
) -> tuple[Meanings, tuple[str, ...]]:
    """One option cannot say two weightings, so the sum of the bands has to show how they stand to the Leq."""
    sheet = layout.sheet
    name, heading = sheet.path.name, sheet.headings[leq].text
    misses_db = _misses_db(sheet, leq, bands)
    if _shown(misses_db, given == "Z") == "Z" and given != "C":
        note = f"{name}: {heading!r} is taken as A-weighted and the bands as unweighted, since they then agree."
        return _as(broadband, "A") | _as(bands, "Z"), (note,)
    if given is None:
        raise _doubt(sheet, broadband if layout.weighting_is_broadband else bands)
    if misses_db and misses_db["A"] < min(_FITS_DB, misses_db["Z"]):
        return _as(broadband | bands, given), ()
    if layout.weighting_is_broadband:
        return _as(broadband, given), (
            f"{name}: its bands are not read, because their weighting cannot be determined.",
        )
    advice = how_to_map({"LAeq": str(leq + 1)})
    note = f"{name}: the weighting {given} is taken for the bands alone. Is {heading!r} A-weighted? {advice}"
    return _as(bands, given), (note,)


def _as(meanings: Meanings, weighting: str | None) -> Meanings:
    return {place: replace(each, weighting=weighting) for place, each in meanings.items() if weighting}


def _doubt(sheet: Sheet, doubtful: Meanings) -> InputError:
    place, meaning = next(iter(doubtful.items()))
    heading = sheet.headings[place].text
    question = f"Which frequency weighting do the {'bands' if meaning.band else f'levels in {heading!r}'} have?"
    choices = {letter: _WORDS[letter] for letter in ("ZAC" if meaning.band else "ACZ")}
    cause = f"{sheet.place}: {heading!r} does not state its frequency weighting."
    return doubt_error(cause, Doubt(sheet.path, "weighting", question, choices))


def _misses_db(sheet: Sheet, total: int, bands: Meanings) -> dict[str, float]:
    """How far the bands are from adding up to an A-weighted total, if they are A-weighted and if they are not."""
    in_octaves = all(each.is_octave for each in bands.values())
    equivalent = {
        place: each.band
        for place, each in bands.items()
        if each.band and each.kind in ("eq", UNSTATED) and each.is_octave == in_octaves
    }
    if len(equivalent) < (7 if in_octaves else 20) or (rows := next(sheet.blocks(), None)) is None:
        return {}
    try:
        levels = np.column_stack([rows.numbers(place, UNITS, ignoring_heading=True) for place in (total, *equivalent)])
    except InputError:
        # Cells such as "OVER" are read, or refused, with the rows.
        return {}
    levels = levels[(np.abs(levels) < 200).all(axis=1)]
    return {
        weighting: float(abs(np.median(energy_sum(levels[:, 1:] + added, axis=1) - levels[:, 0])))
        for weighting, added in (("A", 0), ("Z", band_weightings_db("A", equivalent.values())))
        if len(levels)
    }


def _shown(misses_db: dict[str, float], is_against_user: bool) -> str | None:
    """Bands that stop short of the low frequencies can miss by a decibel, so that little overrules nobody."""
    if not misses_db:
        return None
    best, other = sorted(misses_db.values())
    is_clear = best < _FITS_DB and other > _MISFITS_DB
    is_likely = best < _FITS_CLOSELY_DB and other > _MISFITS_SLIGHTLY_DB and not is_against_user
    return min(misses_db, key=misses_db.__getitem__) if is_clear or is_likely else None
