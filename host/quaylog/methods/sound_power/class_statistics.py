"""Beyond the protocol: the sound power of classes of ships. A ship counts once, however often it passes."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

from quaylog.acoustics.decibels import Floats, to_energy, to_level

Result = dict[str, Any]

# Section 3.3 and its footnote.
SHIPS_WANTED = (500, 1000)
_WANTED_WITHIN_DB = 0.5
_CONFIDENCE = 0.95
# For a dependence on speed, and for a spread that is worth showing.
FEWEST_SHIPS = 5
_LEAST_SPEED_RATIO = 1.2


def number_ships(passes: Sequence[Result]) -> None:
    """Set `ship` to one number for all the passes of a ship. A pass with no identity is a ship of its own."""
    numbers: dict[tuple[str, Any], int] = {}
    count = 0
    for each in passes:
        keys = [(key, each[key]) for key in ("eni", "imo", "mmsi") if each[key]]
        keys = keys or [("name", each["name"].casefold()) if each["name"] else ("pass", each["number"])]
        each["ship"] = ship = next((numbers[key] for key in keys if key in numbers), count + 1)
        count = max(count, ship)
        numbers |= dict.fromkeys(keys, ship)


def sample_size(usable: Sequence[Result]) -> Result:
    ships = len({each["ship"] for each in usable})
    return {
        "ships": ships,
        "unidentified_ships": sum(not any(each[key] for key in ("eni", "imo", "mmsi", "name")) for each in usable),
        "ships_wanted": list(SHIPS_WANTED),
        "ships_short": [max(wanted - ships, 0) for wanted in SHIPS_WANTED],
    }


def ship_classes(usable: Sequence[Result]) -> list[Result]:
    """The largest first."""
    groups: dict[str, list[Result]] = {}
    for each in usable:
        groups.setdefault(each["ship_class"], []).append(each)
    return sorted(
        (class_statistics(*group) for group in groups.items()), key=lambda each: (-each["ships"], each["ship_class"])
    )


def class_statistics(name: str, passes: Sequence[Result]) -> Result:
    """Each `…_interval_db` is half the width of a 95 % confidence interval, for the sampling of ships alone."""
    _, ships, counts = np.unique([each["ship"] for each in passes], return_inverse=True, return_counts=True)
    levels_db = np.array([[each["LWA"], *each["LWA_octaves"].values()] for each in passes])
    by_ship_db = np.column_stack([np.bincount(ships, column) / counts for column in levels_db.T])
    energies = np.bincount(ships, to_energy(levels_db[:, 0])) / counts
    means_db, intervals_db = by_ship_db.mean(axis=0).tolist(), [_interval(column) for column in by_ship_db.T]
    deviation_db = float(by_ship_db[:, 0].std(ddof=1)) if len(counts) > 1 else None
    # The interval of the mean energy, as a share of it, is taken to decibels along the tangent.
    energy_interval_db = _interval(energies / energies.mean() * 10 / math.log(10))
    excesses_db = [each["LWA"] - each["LWA_less_residual"] for each in passes if each["LWA_less_residual"] is not None]
    bands = passes[0]["LWA_octaves"]
    return {
        "ship_class": name,
        "ships": len(counts),
        "passes": len(passes),
        "LWA_mean": means_db[0],
        "LWA_mean_interval_db": intervals_db[0],
        "LWA_energy_mean": float(to_level(energies.mean())),
        "LWA_energy_mean_interval_db": energy_interval_db,
        "residual_excess_db": float(np.mean(excesses_db)) if excesses_db else None,
        "deviation_db": deviation_db,
        "ships_for_half_db": deviation_db and math.ceil((1.96 * deviation_db / _WANTED_WITHIN_DB) ** 2),
        "LWA_octaves": dict(zip(bands, means_db[1:], strict=True)),
        "LWA_octaves_interval_db": dict(zip(bands, intervals_db[1:], strict=True)),
        "speed": _speed_dependence(passes, ships, 1 / counts[ships]),
    }


def _interval(values: Floats) -> float | None:
    count = len(values)
    return _student(count - 1) * float(values.std(ddof=1)) / math.sqrt(count) if count > 1 else None


def _student(freedom: int) -> float:
    return float(stdtrit(freedom, (1 + _CONFIDENCE) / 2))


def _speed_dependence(passes: Sequence[Result], ships: Any, weights: Floats) -> Result | None:
    """L'WA = LWA_reference + slope_db · lg(V / reference_km_h). The interval is a jackknife's, by whole ships."""
    through_water = all((each["speed_through_water_km_h"] or 0) > 0 for each in passes)
    key = "speed_through_water_km_h" if through_water else "speed_km_h"
    speeds_km_h, powers_db = (np.array([each[name] for each in passes]) for name in (key, "LWA"))
    count = int(ships.max()) + 1
    if count < FEWEST_SHIPS or speeds_km_h.max() < _LEAST_SPEED_RATIO * speeds_km_h.min():
        return None
    middle, mean_db = (float(np.average(each, weights=weights)) for each in (np.log10(speeds_km_h), powers_db))
    x, y = np.log10(speeds_km_h) - middle, powers_db - mean_db
    sums = np.array([np.bincount(ships, weights * term) for term in (x, y, x * x, x * y)])
    sx, sy, sxx, sxy = sums.sum(axis=1, keepdims=True) - sums
    spreads = sxx - sx * sx / (count - 1)
    if spreads.min() < 1e-9:
        return None
    slopes_db = (sxy - sx * sy / (count - 1)) / spreads
    return {
        "of": key,
        "lowest_km_h": float(speeds_km_h.min()),
        "highest_km_h": float(speeds_km_h.max()),
        "reference_km_h": 10**middle,
        "LWA_reference": mean_db,
        "slope_db": float(sums[3].sum() / sums[2].sum()),
        "slope_interval_db": _student(count - 2) * math.sqrt((count - 1) * slopes_db.var()),
    }
