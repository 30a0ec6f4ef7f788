"""Stretches of consecutive rows that meet a condition."""

import numpy as np
from numpy.typing import NDArray


def run_edges(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """For each run: its first row, and the row after its last."""
    return np.flatnonzero(np.diff(mask, prepend=0, append=0)).reshape(-1, 2)


def true_runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The same as a list."""
    return [(first, stop) for first, stop in run_edges(mask).tolist()]
