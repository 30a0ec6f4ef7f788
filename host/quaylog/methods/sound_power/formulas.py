"""The sums of sections 3.4 and 4."""

import math
from typing import Any

import numpy as np

from quaylog.acoustics.bands import octaves, third_octaves
from quaylog.acoustics.decibels import Floats, energy_sum, to_energy

THIRDS = third_octaves(25, 10_000)
OCTAVES = octaves(31.5, 8000)

# From the mean over the angle of view to the maximum of a monopole.
TO_MAXIMUM_DB = {90: 1.15, 120: 2.35}
_GROUND_DB = 9.1
# Table 1, and the broadband figure of footnote 9.
_AIR_DB_M = np.array([0, 0, 0, 0.001, 0.002, 0.004, 0.010, 0.023, 0.058])
_BROADBAND_AIR_DB_M = 0.005
_SIGMA_WET_DB, _SIGMA_RESIDUAL_DB = 0.3, 0.5
_SIGMA_METER_DB = {1: 0.5, 2: 1.5}


def window_s(distance_m: float, speed_km_h: float, angle_deg: int) -> float:
    return 2 * distance_m * math.tan(math.radians(angle_deg / 2)) / (speed_km_h / 3.6)


def loudest_window(energies: Floats, step_s: float, length_s: float, earliest_s: float, latest_s: float) -> float:
    """The start of the window with the most energy, counted from the start of the first row.

    The energy is linear in the start until either end crosses the edge of a row, so only those starts are tried.
    """
    edges_s = np.arange(len(energies) + 1) * step_s
    running = np.append(0, np.cumsum(energies))
    # Of the starts beyond the limits, the nearest stand for all.
    first, stop = edges_s.searchsorted((min(earliest_s, latest_s) - step_s, latest_s + length_s + step_s)).tolist()
    near_s = edges_s[max(first - 1, 0) : stop + 1]
    starts_s = np.clip(np.concatenate([near_s, near_s - length_s]), earliest_s, latest_s)
    held = np.interp(starts_s + length_s, edges_s, running) - np.interp(starts_s, edges_s, running)
    # On a level plateau, the middle serves.
    best_s = np.unique(starts_s[held >= held.max() * (1 - 1e-9)])
    return float(best_s[len(best_s) // 2])


def row_shares(rows: int, step_s: float, start_s: float, length_s: float) -> Floats:
    """The share of a window that each row fills. The rows at its ends count by their fraction."""
    edges_s = np.clip(np.arange(rows + 1) * step_s, start_s, start_s + length_s)
    return np.asarray(np.diff(edges_s) / length_s)


def in_octaves(thirds: Floats) -> Floats:
    """Energies whose last axis is the third octaves."""
    flat = thirds.reshape(-1)
    return np.asarray(flat[0::3] + flat[1::3] + flat[2::3]).reshape(*thirds.shape[:-1], thirds.shape[-1] // 3)


def summed(energies: Floats) -> Floats:
    """Over the last axis. For a few bands, a product is several times as fast as `sum`."""
    return np.asarray(energies @ np.ones(energies.shape[-1]))


def maximum_octaves_db(mean_thirds_db: Floats, angle_deg: int) -> Floats:
    return np.asarray(energy_sum(mean_thirds_db.reshape(-1, 3), axis=1) + TO_MAXIMUM_DB[angle_deg])


def power_octaves_db(maximum_db: Floats, distance_m: float) -> Floats:
    """Formula (1)."""
    return np.asarray(maximum_db + 20 * math.log10(distance_m) + _AIR_DB_M * distance_m + _GROUND_DB)


def energy_per_picowatt(distance_m: Any) -> Any:
    """Footnote 9: the A-weighted energy at the microphone for each picowatt at this distance."""
    distance_m = np.maximum(distance_m, 1.0)
    return to_energy(-_BROADBAND_AIR_DB_M * distance_m - _GROUND_DB) / distance_m**2


def sigma_parts_db(distance_m: float, iec_class: int, drift_db: float) -> dict[str, float]:
    """The terms of Formula (2). A drift came at an unknown time, so its error is anywhere from none to all of it."""
    return {
        "meteo": distance_m / 100,
        "wet": _SIGMA_WET_DB,
        "res": _SIGMA_RESIDUAL_DB,
        "slm": math.hypot(_SIGMA_METER_DB[iec_class], drift_db / math.sqrt(3)),
    }
