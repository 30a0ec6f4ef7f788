"""A quintic spline through evenly spaced values.

It is SciPy's `make_interp_spline` with k = 5, whose import takes 25 MB, and longer than a trial's parabolic equation.
"""

from math import comb

import numpy as np
from scipy.linalg import solve_banded

from quaylog.acoustics.decibels import Floats
from quaylog.acoustics.propagation.ocean import Complexes

DEGREE = 5

_SPAN = DEGREE + 1
_SIXTH_DIFFERENCE = np.array([(-1) ** place * comb(_SPAN, place) for place in range(_SPAN + 1)])


def spline_values(values: Complexes, places: Floats) -> Complexes:
    """`values` has a row for each of the places 0, 1, 2 and so on. The result has one for each of `places`."""
    count = len(values)
    # The equations for the B-splines' weights, by diagonal. The two at each end take the knots out of its pieces.
    diagonals = np.zeros((2 * _SPAN + 1, count + 4))
    for shift, height in enumerate(_b_spline(np.arange(-2.0, 3)), -2):
        diagonals[_SPAN - shift, 2 + shift : count + 2 + shift] = height
    for row, first in ((0, 0), (1, 1), (count + 2, count - 4), (count + 3, count - 3)):
        columns = first + np.arange(_SPAN + 1)
        diagonals[_SPAN + row - columns, columns] = _SIXTH_DIFFERENCE
    weights = solve_banded((_SPAN, _SPAN), diagonals, np.pad(values, ((2, 2), (0, 0))))
    nearby = places.astype(int).clip(0, count - 2)[:, None] + np.arange(_SPAN)
    return np.asarray(np.einsum("pn,pnc->pc", _b_spline(places[:, None] + 2 - nearby), weights[nearby]))


def _b_spline(offsets: Floats) -> Floats:
    reaches = (3 - np.abs(offsets)[..., None] - np.arange(3)).clip(min=0)
    return np.asarray(reaches**DEGREE @ _SIXTH_DIFFERENCE[:3] / 120)
