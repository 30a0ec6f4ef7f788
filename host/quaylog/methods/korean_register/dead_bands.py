"""A band that was lost without a flag. It would make a ship seem quieter."""

import numpy as np

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.runs import run_edges
from quaylog.methods.korean_register.background import Mask

_HOLE_DB = 15


def with_holes_filled_db(bands_db: Floats, masked: Mask) -> Floats:
    """A masked band takes the background's level, which bounds the ship's only if that band was heard at all.

    One that lies far below the bands that were heard beside it was not, and may have held a tone as far above them.
    """
    heard = ~masked & np.isfinite(bands_db)
    if not heard.any():
        return bands_db
    beside_db = np.interp(np.arange(len(bands_db)), np.flatnonzero(heard), bands_db[heard])
    edges = masked & np.convolve(heard, [1, 0, 1], "same").astype(bool)
    holes = np.zeros_like(masked)
    for first, last in run_edges(masked):
        holes[first:last] = (edges & (bands_db < beside_db - _HOLE_DB))[first:last].any()
    return np.where(holes, np.fmax(bands_db, beside_db + _HOLE_DB), bands_db)
