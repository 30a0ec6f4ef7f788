"""Manned surveys of sound power: a few passes on a river, of which some go wrong."""

import math
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from quaylog_sim.surveys.look_alike import Heard, has_look_alike
from quaylog_sim.surveys.meter import level_table, write_table
from quaylog_sim.surveys.sound import A_GAINS, BANDS_HZ, TICK_S, Sound, decibels, ticks
from quaylog_sim.surveys.surroundings import gusty_background, random_bang
from quaylog_sim.surveys.surveyor import Surveyor, random_surveyor, survey_text
from quaylog_sim.surveys.vessel import Passage, random_vessel

START = datetime(2026, 5, 12, 8, tzinfo=UTC)
TROUBLES = (
    *("bang", "noisy site", "strong gusts", "background rose", "unnoted vessel", "gap"),
    *("mistyped distance", "mistyped speed", "mistyped time"),
)
_CLEAN_SHARE = 0.4
_LENGTHS_M = (15, 24, 39, 55, 67, 85, 110, 110, 135, 172, 193, 269)
_FASTEST_KM_H = 32
_FIGURES = ("mistyped distance", "mistyped speed")
_BACKGROUND_S, _PASS_S = 120, 600
# The protocol's Table 1 for each third octave from 25 Hz to 10 kHz, and its step from the mean to the maximum.
_BANDS = (BANDS_HZ > 22) & (BANDS_HZ < 11_000)
_AIR_DB_M = np.repeat([0, 0, 0, 0.001, 0.002, 0.004, 0.010, 0.023, 0.058], 3)
_TO_MAXIMUM_DB = {90: 1.15, 120: 2.35}
_BY_THE_BOOK = {
    "method": "sound-power",
    "logs": ["levels.parquet"],
    "instrument": {"iec_class": 1, "windscreen": True, "directional_variation_db": 0.5}
    | {"distance_error_percent": 5, "speed_error_percent": 5},
    "site": {"nearest_reflector_m": 80, "clear_path": True, "straight_reach": True},
    "conditions": {"wind_m_s": 3, "precipitation_mm_h": 0, "temperature_c": 14}
    | {"microphone_height_m": 4, "microphone_above_surface_m": 2, "microphone_from_edge_m": 3},
    "calibration": [
        {"time": START + timedelta(hours=hours), "level_db": 94.0, "nominal_db": 94.0} for hours in (-0.1, 1)
    ],
}


@dataclass(frozen=True)
class Slip:
    """A mistyped figure or an unnoted vessel. `power_db` is the sum on the figures noted and on both vessels."""

    place: int
    kinds: tuple[str, ...]
    power_db: float
    heard: Heard
    repeats: tuple[Heard, ...]
    lengths_m: tuple[float, ...]
    residual: float

    def traceless(self) -> str | None:
        """What the slip was, if a clean survey could have given the same data. It takes a second or so."""
        if self.heard.noted.speed_m_s * 3.6 > _FASTEST_KM_H:
            return None
        if not has_look_alike(self.heard, self.repeats, self.lengths_m, self.residual):
            return None
        return f"{' and '.join(self.kinds)}, of a ship that {'came back' if self.repeats else 'passed once'}"


@dataclass(frozen=True)
class MannedSurvey:
    """`powers_db` is the true L'WA of each pass in time order."""

    path: Path
    troubles: tuple[str, ...]
    powers_db: tuple[float, ...]
    slips: tuple[Slip, ...]


def protocol_power_db(sounds: list[Sound], distance_m: float, speed_m_s: float, angle_deg: int) -> float:
    """Section 3.4, on the sound of one passage."""
    count = round(2 * distance_m * math.tan(math.radians(angle_deg / 2)) / speed_m_s / TICK_S)
    count = min(count, len(sounds[0].energy) - 1)
    summed = np.cumsum(sum(each.energy for each in sounds))
    first = int(np.argmax(summed[count:] - summed[:-count])) + 1
    thirds = sum(each.energy[first : first + count].mean() * each.shape.bands * A_GAINS for each in sounds)
    level_db = decibels(np.asarray(thirds)[_BANDS] @ 10 ** (_AIR_DB_M * distance_m / 10))
    return level_db + _TO_MAXIMUM_DB[angle_deg] + 20 * math.log10(distance_m) + 9.1


def write_survey(folder: Path, rng: np.random.Generator) -> MannedSurvey:
    """The truth holds the vessel and the mean of the residual noise. Gusts, bangs and other vessels disturb it."""
    count = 0 if rng.random() < _CLEAN_SHARE else int(rng.choice([1, 1, 1, 2]))
    troubles = tuple(sorted(rng.choice(TROUBLES, count, replace=False).tolist()))
    passages, surveyor = _passages(rng), random_surveyor(rng)
    times_s, angle_deg = ticks(_BACKGROUND_S + _PASS_S * len(passages)), int(rng.choice([90, 90, 90, 120]))
    own = [each.sounds(times_s) for each in passages]
    tops = [sum(sound.energy for sound in sounds) for sounds in own]
    tops_db = [decibels(np.max(each)) for each in tops]
    unlucky = int(rng.integers(len(passages)))
    passage, top_s = passages[unlucky], float(times_s[np.argmax(tops[unlucky])])
    half_width_s = passage.distance_m / passage.speed_m_s

    below_db = rng.uniform(3, 15) if {"noisy site", "background rose"} & set(troubles) else rng.uniform(16, 32)
    gusts_db = rng.uniform(4, 7) if "strong gusts" in troubles else rng.uniform(0.5, 3)
    residual_db = min(tops_db) - below_db
    residual = gusty_background(rng, times_s, residual_db, gusts_db)
    steady = replace(residual, energy=np.full(len(times_s), 10 ** (residual_db / 10)))
    if "background rose" in troubles:
        rise_s = rng.uniform(_BACKGROUND_S, passages[0].amidships_s - 100)
        residual = replace(residual, energy=residual.energy * np.where(times_s < rise_s, 0.03, 1))
    sounds = [residual, *(sound for each in own for sound in each)]
    unnoted: list[Sound] = []
    for _ in range(rng.integers(1, 4) if "bang" in troubles else 0):
        sounds.append(random_bang(rng, top_s - 2 * half_width_s, top_s + half_width_s, tops_db[unlucky]).sound(times_s))
    if "unnoted vessel" in troubles:
        boat = random_vessel(rng, rng.uniform(8, 110), passage.vessel.loudest_db() + rng.uniform(-12, 5))
        other = Passage(boat, top_s + rng.uniform(-150, 150), rng.uniform(20, 120), rng.uniform(2, 7))
        unnoted = other.sounds(times_s)
        sounds += unnoted

    notes = [_noted(rng, surveyor, each, passages) for each in passages]
    noted = notes[unlucky]
    for trouble, key in (("mistyped distance", "distance_m"), ("mistyped speed", "speed_km_h")):
        if trouble in troubles:
            noted[key] = surveyor.mistyped(noted[key])
    if "mistyped time" in troubles:
        noted["cpa_time"] += timedelta(seconds=surveyor.mistimed_s(0))
    powers_db = tuple(
        protocol_power_db([*sounds, steady], each.distance_m, each.speed_m_s, angle_deg)
        for each, sounds in zip(passages, own, strict=True)
    )
    same = [place for place, each in enumerate(passages) if each.vessel is passage.vessel]
    repeats = tuple(Heard(passages[place], np.asarray(tops[place])) for place in same if place != unlucky)
    lengths_m = tuple({notes[place]["length_m"] for place in same} - {None} or sorted(set(_LENGTHS_M))[::2])

    def slip(kinds: tuple[str, ...]) -> Slip:
        heard = [*own[unlucky], *(unnoted if "unnoted vessel" in kinds else ())]
        typed = replace(passage, distance_m=noted["distance_m"], speed_m_s=noted["speed_km_h"] / 3.6)
        power_db = protocol_power_db([*heard, steady], typed.distance_m, typed.speed_m_s, angle_deg)
        energy = np.sum([each.energy for each in heard], axis=0)
        return Slip(unlucky, kinds, power_db, Heard(typed, energy), repeats, lengths_m, 10 ** (residual_db / 10))

    # A figure may be mistyped without a trace while an unnoted vessel, far off, does no harm.
    figures = tuple(each for each in troubles if each in _FIGURES)
    slips = [slip(figures)] if figures else []
    slips += [slip((*figures, "unnoted vessel"))] if unnoted else []

    table = level_table(rng, sounds, START, 1.0, ["LAeq", "bands"], rng.uniform(0.2, 0.6))
    if "gap" in troubles:
        first = round(top_s + rng.uniform(-60, 20))
        table = table.drop(table.index[first : first + rng.integers(2, 80)])
    write_table(table, folder / "levels.parquet")
    stated = "background rose" in troubles or rng.random() < 0.5
    background = [{"start": START, "end": START + timedelta(seconds=_BACKGROUND_S)}] if stated else None
    survey = _BY_THE_BOOK | {"angle_deg": angle_deg, "background": background, "pass": notes}
    (folder / "survey.toml").write_text(survey_text(survey), encoding="utf-8")
    return MannedSurvey(folder / "survey.toml", troubles, powers_db, tuple(slips))


def _passages(rng: np.random.Generator) -> list[Passage]:
    """One to three, ten minutes apart. Half of the vessels come back."""
    passages: list[Passage] = []
    for number in range(rng.integers(1, 4)):
        if passages and rng.random() < 0.5:
            vessel, speed_km_h = passages[-1].vessel, round(passages[-1].speed_m_s * 3.6 * rng.uniform(0.9, 1.1))
        else:
            length_m = rng.choice(_LENGTHS_M)
            vessel, speed_km_h = random_vessel(rng, float(length_m), rng.uniform(68, 76)), int(rng.integers(8, 27))
        amidships_s = _BACKGROUND_S + _PASS_S * (number + 0.5) + rng.uniform(-30, 30)
        passages.append(Passage(vessel, amidships_s, float(rng.integers(20, 91)), speed_km_h / 3.6))
    return passages


def _noted(rng: np.random.Generator, surveyor: Surveyor, passage: Passage, passages: list[Passage]) -> dict[str, Any]:
    ship = next(number for number, each in enumerate(passages) if each.vessel is passage.vessel)
    return {
        "cpa_time": START + timedelta(seconds=surveyor.closest_s(passage)),
        "distance_m": passage.distance_m,
        "speed_km_h": round(passage.speed_m_s * 3.6),
        "length_m": passage.vessel.length_m if rng.random() < 0.85 else None,
        "eni": f"0990000{ship}",
        "source_height_m": 2,
        "photograph": True,
    }
