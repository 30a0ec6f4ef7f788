"""Stretches of consecutive rows that meet a condition."""

import numpy as np
from numpy.typing import NDArray


def run_edges(mask: NDArray[np.bool_]) -> NDArray[np.intp]:
    """For each run: its first row, and the row after its last."""
    padded = np.zeros(len(mask) + 2, bool)
    padded[1:-1] = mask
    return np.nonzero(padded[1:] != padded[:-1])[0].reshape(-1, 2)


def true_runs(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    """The same as a list."""
    return list(zip(*run_edges(mask).T.tolist(), strict=True))
