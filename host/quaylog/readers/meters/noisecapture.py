"""The track.geojson of NoiseCapture, a phone app: a feature for about each second, with its LAeq and bands."""

import json
import re
from contextlib import suppress
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

from quaylog.acoustics.decibels import energy_sum
from quaylog.errors import InputError
from quaylog.history import Instrument
from quaylog.readers.meters.layout import Layout
from quaylog.readers.tables import limits
from quaylog.readers.tables.made_grid import made_sheet
from quaylog.readers.text_files import encoding_of, whole_text

_BAND = re.compile(r"leq_([0-9]{2,5})")
_TRIED_ROWS, _ROUNDING_DB = 200, 0.03


def layout_of(path: Path, head: bytes) -> Layout | None:
    start = head.decode(encoding_of(head), "replace")
    if not (start.lstrip().startswith("{") and '"leq_utc"' in start and '"leq_mean"' in start):
        return None
    try:
        features: list[dict[str, Any]] = [dict(each["properties"]) for each in json.loads(whole_text(path))["features"]]
    except (ValueError, LookupError, TypeError, RecursionError) as error:
        raise InputError(f"{path}: is not a complete NoiseCapture track. Export it from the app again.") from error
    bands = list(dict.fromkeys(key for feature in features for key in feature if _BAND.fullmatch(key)))
    names = ["leq_utc", "leq_mean", *bands[: limits.BANDS]]
    rows = [[ascii(feature.get(name, "")).strip("'") for name in names] for feature in features]
    is_sum = _is_sum_of_bands(rows)
    quantity = "LAeq" if is_sum else "LZeq"
    spellings = {place: f"1/3 {quantity} {name[4:]} Hz" for place, name in enumerate(names) if place > 1}
    note = (
        f"{path.name}: this version of the app exports the sum of its bands as LAeq, so sound outside them, as "
        "below 90 Hz, is left out. The app's own mean may include it, and be higher."
    )
    return Layout(
        made_sheet(path, "GeoJSON", names, rows, "feature"),
        "NoiseCapture track",
        is_a_meters=True,
        stamps="start",
        spellings={1: "LAeq"} | spellings,
        notes=(note,) if is_sum else (),
        start_columns=(0,),
        jitters=True,
        instrument=Instrument("NoiseCapture on a phone"),
    )


def _is_sum_of_bands(rows: list[list[str]]) -> bool:
    """Before version 1.3, the bands are A-weighted and each LAeq is their sum. Since then they are unweighted."""
    misses_db = []
    for _, *cells in rows[:_TRIED_ROWS]:
        with suppress(ValueError):
            total_db, *bands_db = map(float, cells)
            if bands_db and all(abs(level) < 200 for level in (total_db, *bands_db)):
                misses_db.append(abs(float(energy_sum(np.array(bands_db))) - total_db))
    return bool(misses_db) and median(misses_db) < _ROUNDING_DB
