"""Section 3.1: a hump on the vessel's bell that no source on board makes, and that is not sudden enough for a peak.

A car or a boat near the microphone draws a bell of its own, narrower than any beam. A horn draws a flat top.
"""

import math
from functools import cache

import numpy as np

from quaylog.acoustics.decibels import Floats, to_level
from quaylog.acoustics.events import Mask

# A beam that is 3 dB down at 10° from its axis falls by that in this share of the time D/v.
_NARROWEST_BEAM = math.tan(math.radians(10))
# A bell has skirts, which a beam has not. One that is a third as wide as a monopole's takes 10 dB of directivity.
_BELL_AS_BEAM = 3 * _NARROWEST_BEAM
_BULGE_WIDTHS, _LEAST_BULGE_DB = 0.3, 1.5
_SPAN_WIDTHS, _FEWEST_ROWS, _MOST_ROWS = 0.6, 7, 40
_LONGEST_HORN_ROWS = 8
# The misfit that any beam leaves must be this many times that of the other sound. Flat tops fit chance more easily.
_BETTER, _FLAT_BETTER = 2, 3
# At this many half widths from its top, a bell as loud as the vessel adds 0.6 dB.
_SKIRTS = 2.5


def foreign_hump(octaves: Floats, inside: Mask, half_width_s: float, step_s: float) -> slice | None:
    """The rows of the largest, in the window or at its edge. `octaves` are energies by row, without gaps."""
    width = half_width_s / step_s
    lag, half = max(round(_BULGE_WIDTHS * width), 3), min(max(round(_SPAN_WIDTHS * width), _FEWEST_ROWS), _MOST_ROWS)
    first, last = np.flatnonzero(inside)[[0, -1]]
    margin = max(lag, half)
    rows = np.arange(max(first - lag, margin), min(last + lag + 1, len(octaves) - margin))
    if not len(rows):
        return None
    before, here, after = (octaves[rows + shift] for shift in (-lag, 0, lag))
    beside = np.sqrt(before * after)
    top = int((here - beside).sum(axis=1).argmax())
    if to_level(here[top].sum() / beside[top].sum()) < _LEAST_BULGE_DB:
        return None
    span = octaves[rows[top] - half : rows[top] + half + 1]
    lifted = int((np.maximum(here[top] - beside[top], 0) ** 2 / beside[top]).argmax())
    shapes, middles, half_widths, beam_widths = _shapes(half)
    is_beam = beam_widths >= _NARROWEST_BEAM * width
    totals = span.sum(axis=1)
    # The distance and the engine's load move all octaves alike, so the octave is also judged against the rest.
    for energies in (span[:, lifted], totals, span[:, lifted] / np.maximum(totals - span[:, lifted], 1e-6 * totals)):
        misfits = _misfits(energies, shapes)
        best = misfits.argmin()
        if misfits[is_beam].min(initial=misfits.max()) > misfits[best] * (
            _BETTER if beam_widths[best] else _FLAT_BETTER
        ):
            skirts = _SKIRTS * math.sqrt(max(totals.max() / totals.min() - 1, 1)) if beam_widths[best] else 1
            middle, reach = rows[top] + 0.5 + middles[best], min(skirts * half_widths[best], half)
            return slice(max(math.floor(middle - reach), 0), math.ceil(middle + reach))
    return None


@cache
def _shapes(half: int) -> tuple[Floats, Floats, Floats, Floats]:
    """Bells, beams and flat tops over the rows of a span; their middles and half widths; and those of like beams."""
    rows = np.arange(-half, half + 1)
    middles, widths = (each.ravel() for each in np.meshgrid(np.arange(-3, 3.1, 0.5), np.geomspace(0.5, half, 14)))
    off = (rows - middles[:, None]) / widths[:, None]
    starts, lengths = (
        each.ravel() for each in np.meshgrid(np.arange(-6, 0.1, 0.5), np.arange(2, _LONGEST_HORN_ROWS + 0.1, 0.5))
    )
    flat = (np.minimum(rows + 0.5, (starts + lengths)[:, None]) - np.maximum(rows - 0.5, starts[:, None])).clip(0)
    return (
        np.vstack([1 / (1 + off**2), np.exp2(-(off**2)), flat]),
        np.concatenate([middles, middles, starts + lengths / 2]),
        np.concatenate([widths, widths, lengths / 2]),
        np.concatenate([widths * _BELL_AS_BEAM, widths, 0 * starts]),
    )


def _misfits(energies: Floats, shapes: Floats) -> Floats:
    """The relative errors, squared and summed, that each shape leaves when it is added to a smooth course."""
    weights = energies.min() / energies
    smooth = np.linalg.qr(_cubics(len(energies)) * weights[:, None])[0]
    left = 1 - smooth @ smooth.sum(axis=0)
    on_smooth, shared = shapes @ (smooth * weights[:, None]), np.maximum(shapes @ (weights * left), 0)
    own = (shapes * shapes) @ (weights * weights) - (on_smooth * on_smooth) @ np.ones(4)
    return np.asarray(left @ left - shared**2 / (np.maximum(own, 0) + 1e-12))


@cache
def _cubics(rows: int) -> Floats:
    return np.asarray(np.vander(np.linspace(-1, 1, rows), 4), np.float64)
