"""Surveys for the Korean Register's ARN notation, at berth or sailing, with their true L_ARN.

The truth is the guidance's own sum on the ship's sound alone, at the true distances, round the moment at which the
funnel was truly abeam.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from quaylog_sim.surveys.meter import level_table, write_table
from quaylog_sim.surveys.sound import A_GAINS, BANDS_HZ, TICK_S, Floats, Shape, Sound, decibels, ticks
from quaylog_sim.surveys.surroundings import gusty_background, random_bang
from quaylog_sim.surveys.surveyor import Surveyor, random_surveyor, survey_text
from quaylog_sim.surveys.twin_vessel import twin_difference_db
from quaylog_sim.surveys.vessel import Passage, Side, Vessel, random_vessel

_START = datetime(2026, 5, 12, 9, tzinfo=UTC)
_KNOT_M_S = 1852 / 3600
_A_GAINS = A_GAINS * ((BANDS_HZ > 30) & (BANDS_HZ < 9000))
_LIMITS_DB = {"sailing": {"S2": 58, "S1": 63}, "berth": {"B2": 45, "B1": 50}}
_POSITIONS = {"stern-quarter": -0.25, "funnel": 0.0, "bow-quarter": 0.25, "bow-half": 0.5}
_SIDES: tuple[Side, Side] = ("port", "starboard")
_BACKGROUND_S = 70
# The level of one ship strays by more than this from second to second.
_SAME_SOUND_DB = 0.5
# The A-weighted noise of a quiet class 1 meter, which is about as loud in every third octave.
_OWN_NOISE_DB, _OWN_NOISE = 15.0, Shape(20000, 0)
_SHARED_TROUBLES = ("bang", "bang in a background", "mistyped distance", "loud background", "dropout")
_TROUBLES = {
    "berth": _SHARED_TROUBLES,
    "sailing": (*_SHARED_TROUBLES, "mistyped time", "part sighted is not stated", "watch is wrong"),
}
_PARTICULARS: dict[str, dict[str, Any]] = {
    "instrument": {
        "iec_class": 1,
        "calibrator_class": 1,
        "certificate_date": date(2026, 1, 15),
        "calibrator_certificate_date": date(2026, 1, 15),
        "windscreen_diameter_cm": 9,
        "distance_error_percent": 1,
        "distance_certificate": "Laboratory",
    },
    "site": {"clear_path": True},
    "conditions": {"wind_m_s": 4, "precipitation_mm_h": 0, "sea_state": 2, "microphone_height_m": 4.5},
    "operation": {
        **dict.fromkeys(("as_planned", "normal_berth_load", "steady_engines", "away_for_background"), True),
        "rudder_deg": 1,
    },
}


@dataclass(frozen=True)
class Truth:
    """`late_s` is by how much every time misses the funnel.

    That comes of a wrong watch, a part that is not stated, or loose times that all err one way.
    """

    mode: str
    level_db: float
    limit_db: float
    troubles: tuple[str, ...]
    late_s: float
    passages: Sequence[Passage]
    background: Sound

    @property
    def traceless(self) -> str | None:
        """Why the data cannot show the slip, if a clean survey of another ship could have given them. It is slow."""
        if not self.late_s or twin_difference_db(self.passages[:2], self.late_s, self.background) > _SAME_SOUND_DB:
            return None
        when = f"{abs(self.late_s):.0f} s {'late' if self.late_s > 0 else 'early'}"
        cause = ", ".join(self.troubles) or "clean, with loose times that all err one way"
        return f"{cause}: the times are {when}, and a ship that was timed rightly sounds the same"


@dataclass
class _Day:
    """`periods` are the runs or points as written, and `spans_s`, `heard_db` and `true_db` are what they truly were."""

    sounds: list[Sound] = field(default_factory=list)
    keys: dict[str, Any] = field(default_factory=dict)
    periods: list[dict[str, Any]] = field(default_factory=list)
    backgrounds_s: list[float] = field(default_factory=list)
    spans_s: list[tuple[float, float]] = field(default_factory=list)
    heard_db: list[float] = field(default_factory=list)
    true_db: list[float] = field(default_factory=list)
    passages: list[Passage] = field(default_factory=list)
    late_s: float = 0.0
    sighted: str = ""

    def add(self, period: dict[str, Any], span_s: tuple[float, float], heard_db: float, distance_m: float) -> None:
        self.periods.append(period)
        self.spans_s.append(span_s)
        self.heard_db.append(heard_db)
        self.true_db.append(heard_db + 20 * math.log10(distance_m / 100))


def _at(seconds: float) -> datetime:
    return _START + timedelta(seconds=round(seconds))


def _heard_db(sounds: list[Sound]) -> float:
    """A-weighted, from 31.5 Hz to 8 kHz."""
    return decibels(sum(float(each.energy.mean() * each.shape.bands @ _A_GAINS) for each in sounds))


def _funnel_m(vessel: Vessel) -> float:
    """From the bow."""
    return vessel.sources[0].from_bow_m


def _joined(parts: list[list[Sound]]) -> list[Sound]:
    return [Sound(np.concatenate([each.energy for each in own]), own[0].shape) for own in zip(*parts, strict=True)]


def _silence(vessel: Vessel) -> list[Sound]:
    return [Sound(np.zeros(len(ticks(_BACKGROUND_S))), each.shape) for each in vessel.sources]


def _berth(rng: np.random.Generator, vessel: Vessel) -> _Day:
    day, parts, now_s = _Day(backgrounds_s=[0]), [_silence(vessel)], _BACKGROUND_S
    for side in _SIDES:
        for position, lengths in _POSITIONS.items():
            distance_m, duration_s = rng.uniform(82, 118), int(rng.integers(32, 61))
            ahead_m = np.full(len(ticks(duration_s + 20)), lengths * vessel.length_m - _funnel_m(vessel))
            parts.append([Sound(each.energy(ahead_m, distance_m, side), each.shape) for each in vessel.sources])
            span_s = (now_s + 10, now_s + 10 + duration_s)
            point = {"start": _at(span_s[0]), "end": _at(span_s[1]), "side": side, "position": position}
            day.add(point | {"distance_m": round(distance_m)}, span_s, _heard_db(parts[-1]), distance_m)
            now_s += duration_s + 20
        day.backgrounds_s.append(now_s)
        parts.append(_silence(vessel))
        now_s += _BACKGROUND_S
    day.sounds = _joined(parts)
    return day


def _sailing(rng: np.random.Generator, vessel: Vessel, troubles: tuple[str, ...]) -> _Day:
    day, parts, now_s = _Day(backgrounds_s=[0]), [_silence(vessel)], _BACKGROUND_S
    shares = {"funnel": _funnel_m(vessel) / vessel.length_m, "bow": 0.0, "amidships": 0.5, "stern": 1.0}
    part = str(rng.choice(list(shares)))
    surveyor = Surveyor(rng, shares[part], random_surveyor(rng).looseness_s)
    watch_s = float(rng.choice([-60, -30, -15, 15, 30, 60])) * ("watch is wrong" in troubles)
    mistimed = int(rng.integers(4)) if "mistyped time" in troubles else None
    usual_m, planned_kn = rng.choice([100, 100, 120, 150]), float(rng.choice([10, 12]))
    loose_s = []
    for number in range(4):
        distance_m, speed_m_s = usual_m + rng.uniform(0, 20), (planned_kn + rng.uniform(-0.5, 0.5)) * _KNOT_M_S
        duration_s = round((2 * 1150 + 2 * vessel.length_m) / speed_m_s)
        passage = Passage(vessel, now_s + duration_s / 2, distance_m, speed_m_s, _SIDES[number % 2])
        parts += [passage.sounds(now_s + ticks(duration_s)), _silence(vessel)]
        funnel_s, half_s = passage.bow_s + _funnel_m(vessel) / speed_m_s, distance_m * math.tan(math.pi / 6) / speed_m_s
        noted_s: float = surveyor.closest_s(passage) + watch_s
        loose_s.append(noted_s - watch_s - passage.bow_s - shares[part] * vessel.length_m / speed_m_s)
        noted_s = surveyor.mistimed_s(noted_s) if number == mistimed else noted_s
        run = {"cpa_time": _at(noted_s), "side": passage.side, "speed_kn": round(speed_m_s / _KNOT_M_S, 1)}
        window_s: Floats = np.linspace(-half_s, half_s, 101)
        heard_db = _heard_db(passage.sounds(funnel_s + window_s))
        day.add(run | {"distance_m": round(distance_m)}, (funnel_s - half_s, funnel_s + half_s), heard_db, distance_m)
        day.passages.append(passage)
        day.backgrounds_s.append(now_s + duration_s)
        now_s += duration_s + _BACKGROUND_S
    day.sounds, day.sighted, day.late_s = _joined(parts), part, watch_s
    if mistimed is None and (min(loose_s) > 0 or max(loose_s) < 0):
        day.late_s += float(np.mean(loose_s))
    day.keys = {"operation": _PARTICULARS["operation"] | {"speed_kn": planned_kn}}
    if "part sighted is not stated" not in troubles:
        day.keys["cpa_noted_at"] = part
    else:
        day.late_s += (shares[part] - shares["funnel"]) * vessel.length_m / (planned_kn * _KNOT_M_S)
    return day


def write_survey(folder: Path, seed: int, number: int) -> Truth:
    """Writes survey.toml and its level table. About half of the surveys have one trouble or two."""
    rng = np.random.default_rng([seed, number])
    mode = "berth" if rng.random() < 0.3 else "sailing"
    troubles = tuple(map(str, rng.choice(_TROUBLES[mode], rng.choice([0, 1, 2], p=[0.5, 0.4, 0.1]), replace=False)))
    grade, limit_db = list(_LIMITS_DB[mode].items())[rng.integers(2)]
    vessel = random_vessel(rng, rng.uniform(40, 300), limit_db + 13 + rng.uniform(-6, 6), rng.uniform(-3, 3))
    day = _berth(rng, vessel) if mode == "berth" else _sailing(rng, vessel, troubles)
    times_s = (np.arange(len(day.sounds[0].energy)) + 0.5) * TICK_S
    margin_db = rng.uniform(0, 8) if "loud background" in troubles else rng.uniform(10, 25)
    background_db = min(day.heard_db) - margin_db
    background = gusty_background(rng, times_s, background_db, rng.uniform(0.5, 3))
    sounds = [*day.sounds, background]
    place = int(rng.integers(len(day.periods)))
    if "bang" in troubles:
        sounds.append(random_bang(rng, *day.spans_s[place], day.heard_db[place]).sound(times_s))
    if "bang in a background" in troubles:
        start_s = float(rng.choice(day.backgrounds_s))
        sounds.append(random_bang(rng, start_s + 5, start_s + 55, day.heard_db[place]).sound(times_s))
    if "mistyped distance" in troubles:
        day.periods[place]["distance_m"] = random_surveyor(rng).mistyped(day.periods[place]["distance_m"])
    if "dropout" in troubles:
        start_s = rng.uniform(*day.spans_s[place])
        gain = np.where((times_s > start_s) & (times_s < start_s + rng.uniform(2, 60)), 10 ** -rng.uniform(1, 4), 1)
        sounds = [Sound(each.energy * gain, each.shape) for each in sounds]
    sounds.append(Sound(np.full(len(times_s), 10 ** (_OWN_NOISE_DB / 10)), _OWN_NOISE))
    table = level_table(rng, sounds, _START, float(rng.choice([0.5, 1.0])), ["LAeq", "LAFmax", "bands"])
    write_table(table, folder / "levels.parquet")
    survey = {
        "method": "kr-arn",
        "logs": ["levels.parquet"],
        "notation_sought": grade,
        "vessel": {
            "length_m": round(vessel.length_m, 1),
            "funnel_from_stern_m": round(vessel.length_m - _funnel_m(vessel), 1),
            "loading": "Ballast",
        },
        **_PARTICULARS,
        **day.keys,
        "calibration": [{"time": _at(each), "level_db": 94.0, "nominal_db": 94.0} for each in (-60, times_s[-1] + 60)],
        "background": [{"start": _at(each + 3), "end": _at(each + _BACKGROUND_S - 3)} for each in day.backgrounds_s],
        "point" if mode == "berth" else "run": day.periods,
    }
    (folder / "survey.toml").write_text(survey_text(survey), encoding="utf-8")
    level_db = decibels(float(np.mean(10 ** (np.array(day.true_db) / 10))))
    named = tuple(each.replace("part sighted", f"sighting of the {day.sighted}") for each in troubles)
    return Truth(mode, level_db, limit_db, named, day.late_s, day.passages, background)
