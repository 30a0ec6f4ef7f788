"""An ISO 2922 survey of a random day, as a surveyor would hand it in: by the book, or with one thing gone wrong."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Any

import numpy as np

from quaylog_sim.surveys.iso2922_day import BACKGROUND_S, Day, Run, between, random_day, throttle, to_25_m_db
from quaylog_sim.surveys.meter import level_table, write_table
from quaylog_sim.surveys.scoring import TOLERANCE_DB
from quaylog_sim.surveys.sound import Sound, decibels, time_weighted
from quaylog_sim.surveys.surroundings import Bang, gusty_background, random_bang
from quaylog_sim.surveys.surveyor import Surveyor, random_surveyor, survey_text
from quaylog_sim.surveys.vessel import Passage, random_vessel

_START = datetime(2026, 5, 12, 9)
_KNOT_M_S = 1852 / 3600
_SPREAD_DB = 3
_LONGEST_M = 300
_COLUMNS = (
    ("LAeq", "LASmax"),
    ("LAeq", "LASmax", "LAFmax"),
    ("LAeq", "LASmax", "LAFmax", "LAS", "LAF"),
)
_BY_THE_BOOK = {
    "instrument": {
        "iec_class": 1,
        "certificate": "Laboratory, 1",
        "certificate_date": date(2026, 1, 15),
        "calibrator_class": 1,
        "calibrator_certificate_date": date(2026, 1, 15),
        "windscreen": True,
        "anemometer_error_percent": 5,
        "tachometer_error_rpm": 10,
        "distance_error_m": 1,
    },
    "site": {"nearest_reflector_m": 80, "clear_path": True, "depth_sufficient": True},
    "conditions": {
        "wind_m_s": 3,
        "precipitation_mm_h": 0,
        "wave_height_m": 0.05,
        "microphone_height_m": 3.5,
        "microphone_above_surface_m": 1.5,
        "microphone_from_edge_m": 0.3,
    },
    "operation": {
        "current": "slack",
        "engine_percent": 97,
        **dict.fromkeys(
            ("straight_course", "steady_engines", "minimum_loading", "auxiliaries_normal", "normal_operation"), True
        ),
    },
}


@dataclass(eq=False)
class Fieldwork:
    """`troubles` is empty for work by the book. `traceless` says why the data cannot show a slip."""

    rng: np.random.Generator
    day: Day
    surveyor: Surveyor
    survey: dict[str, Any]
    sounds: list[Sound]
    troubles: list[str] = field(default_factory=list)
    traceless: str | None = None

    @property
    def periods(self) -> list[dict[str, Any]]:
        periods: list[dict[str, Any]] = self.survey["pass" if self.day.runs else "point"]
        return periods

    def any_place(self) -> int:
        """Of a period with the doors shut, on which the result may rest."""
        return int(self.rng.integers(sum(each["doors"] == "shut" for each in self.periods)))


def write_survey(seed: int, number: int, folder: Path) -> Fieldwork:
    """Leave `survey.toml` and its level table in the folder. About half are by the book."""
    rng = np.random.default_rng([seed, number])
    day, surveyor = random_day(rng), random_surveyor(rng)
    work = Fieldwork(rng, day, surveyor, _survey(rng, day, surveyor), [day.vessel, day.background])
    work.troubles += _unmet_conditions(work)
    slips = [slip for slip in _SLIPS if day.runs or slip not in _UNDER_WAY]
    if rng.random() < 0.5:
        shares = np.array([_SLIPS[slip] for slip in slips], dtype=np.float64)
        slip = slips[rng.choice(len(slips), p=shares / shares.sum())]
        work.troubles.append(slip.__name__.strip("_").replace("_", " "))
        slip(work)
    step_s = 0.1 if rng.random() < 0.3 else 1.0
    columns = list(_COLUMNS[rng.integers(len(_COLUMNS))]) + ["bands"] * (step_s == 1 and rng.random() < 0.1)
    if rng.random() < 0.03:
        columns.remove("LASmax")
        work.troubles += ["no Slow maximum in the table"] * bool(day.runs)
    if len(work.troubles) > 1:
        work.traceless = None
    table = level_table(rng, work.sounds, _START, step_s, columns, rng.uniform(0.1, 0.4))
    write_table(table, folder / "levels.parquet")
    (folder / "survey.toml").write_text(survey_text(work.survey), encoding="utf-8")
    return work


def _at(time_s: float) -> datetime:
    return _START + timedelta(seconds=round(time_s))


def _seconds(time: datetime) -> float:
    return (time - _START).total_seconds()


def _survey(rng: np.random.Generator, day: Day, surveyor: Surveyor) -> dict[str, Any]:
    truth_db = day.truth_db()
    limited = "LAE_25m" if day.runs and rng.random() < 0.2 else next(iter(truth_db))
    notes_closest, states_speed = rng.random() < 0.65, rng.random() < 0.4
    passes = [
        {
            **({"cpa_time": _at(surveyor.closest_s(run.passage))} if notes_closest else _timed_by_ear(rng, day, run)),
            "distance_m": run.passage.distance_m,
            "side": run.passage.side,
            "doors": run.doors,
            "speed_kn": round(run.passage.speed_m_s / _KNOT_M_S * rng.uniform(0.9, 1.1), 1) if states_speed else None,
        }
        for run in day.runs
    ]
    points = [
        {"start": _at(each.start_s), "end": _at(each.end_s), "distance_m": each.distance_m, "doors": each.doors}
        for each in day.points
    ]
    return {
        "method": "iso2922",
        "test": "acceptance" if day.acceptance else "monitoring",
        "logs": ["levels.parquet"],
        "vessel": {"length_m": day.length_m if rng.random() < 0.7 else None},
        **_BY_THE_BOOK,
        "limits": {limited: round(truth_db[limited] + rng.uniform(-4, 4))},
        "calibration": [_calibration(-120, 94.0), _calibration(day.times_s[-1] + 60, 94.1)],
        "background": [{"start": _at(0), "end": _at(BACKGROUND_S)}],
        "pass": passes or None,
        "point": points or None,
    }


def _calibration(time_s: float, level_db: float) -> dict[str, Any]:
    return {"time": _at(time_s), "level_db": level_db, "nominal_db": 94.0}


def _timed_by_ear(rng: np.random.Generator, day: Day, run: Run) -> dict[str, datetime]:
    """From well before the highest 10 dB until well after them, but not on into the background."""
    start_s, end_s = run.above(max(run.maximum_db - rng.uniform(14, 26), day.background_db + rng.uniform(2, 6)))
    return {"start": _at(start_s - rng.uniform(2, 5)), "end": _at(end_s + rng.uniform(2, 5))}


def _unmet_conditions(work: Fieldwork) -> Iterator[str]:
    """Those of 6.4 and 10.1.2 that this day did not meet, or met by less than the meter's flutter."""
    day, total = work.day, work.day.vessel.energy + work.day.background.energy
    quiet = day.background.energy[between(0, BACKGROUND_S)]
    spans_s: list[tuple[float, float]] = [(each.start_s, each.end_s) for each in day.points]
    for run, period in zip(day.runs, work.periods, strict=False):
        given = "start" in period
        spans_s.append((_seconds(period["start"]), _seconds(period["end"])) if given else run.above(math.inf))
    margins_db = [decibels(total[between(*span_s)].mean() / quiet.mean()) for span_s in spans_s]
    margins_db += [run.maximum_db - decibels(time_weighted(quiet, 1.0).max()) for run in day.runs]
    if min(margins_db) < (10 if day.acceptance else 6) + 0.5:
        yield "background too loud"
    if day.runs:
        judged = day.judged_runs()
        sides = {run.passage.side for run in day.runs}
        if day.acceptance and len(judged) < 2 and len(sides) > 1:
            yield "one pass on the noisier side"
        for runs in (judged, [run for run in day.runs if run.doors == "open"]):
            if runs and np.ptp([day.levels_db(run)["LAE_25m"] for run in runs]) > _SPREAD_DB - 0.2:
                yield "passes differ by over 3 dB"


def _any_bang(work: Fieldwork) -> Bang:
    place = work.any_place()
    if work.day.points:
        point = work.day.points[place]
        return random_bang(work.rng, point.start_s, point.end_s, point.level_db + 5)
    run = work.day.runs[place]
    return random_bang(work.rng, *run.above(run.maximum_db - 15), run.maximum_db)


def _bang(work: Fieldwork) -> None:
    work.sounds += [_any_bang(work).sound(work.day.times_s) for _ in range(work.rng.choice([1, 1, 1, 2, 3]))]


def _long_horn(work: Fieldwork) -> None:
    work.sounds.append(replace(_any_bang(work), duration_s=work.rng.uniform(6, 18)).sound(work.day.times_s))


def _excluded_bang(work: Fieldwork) -> None:
    bang = _any_bang(work)
    work.sounds.append(bang.sound(work.day.times_s))
    work.survey["exclude"] = [{"start": _at(bang.start_s - 0.5), "end": _at(bang.end_s + 0.5), "reason": "Bang"}]


def _bang_in_the_background(work: Fieldwork) -> None:
    bang = random_bang(work.rng, 5, BACKGROUND_S - 10, work.day.background_db + 10)
    work.sounds.append(bang.sound(work.day.times_s))


def _mistyped_distance(work: Fieldwork) -> None:
    day, place = work.day, work.any_place()
    true_m = work.periods[place]["distance_m"]
    typed_m = work.periods[place]["distance_m"] = work.surveyor.mistyped(true_m)
    if abs(to_25_m_db(typed_m) - to_25_m_db(true_m)) <= TOLERANCE_DB / 2:
        return
    if day.points and 23 <= typed_m <= 27:
        work.traceless = "a wrong distance within 25 ± 2 m, at a point that has no repeat"
    elif day.runs and 20 <= typed_m <= 30:
        run = day.runs[place]
        fellows = [each for each in day.runs if (each.doors, each.passage.side) == (run.doors, run.passage.side)]
        levels_db = [list(day.levels_db(each, typed_m if each is run else None).values()) for each in fellows]
        if np.ptp(levels_db, axis=0).max() <= _SPREAD_DB - 0.2:
            work.traceless = "a wrong distance within 25 ± 5 m, in a lone pass or one still within 3 dB of its repeats"


def _mistyped_time(work: Fieldwork) -> None:
    period = work.periods[work.any_place()]
    key = "cpa_time" if "cpa_time" in period else str(work.rng.choice(["start", "end"]))
    period[key] = _at(work.surveyor.mistimed_s(_seconds(period[key])))


def _mistyped_length_or_speed(work: Fieldwork) -> None:
    work.survey["vessel"]["length_m"] = work.surveyor.mistyped(work.day.length_m)
    if (period := work.periods[work.any_place()])["speed_kn"] and work.rng.random() < 0.5:
        work.survey["vessel"]["length_m"] = work.day.length_m
        period["speed_kn"] = work.surveyor.mistyped(period["speed_kn"])


def _periods_round_the_bow_alone(work: Fieldwork) -> None:
    for run, period in zip(work.day.runs, work.periods, strict=True):
        half_s = 4 * run.passage.distance_m / run.passage.speed_m_s
        period.pop("cpa_time", None)
        period.update(start=_at(run.passage.bow_s - half_s), end=_at(run.passage.bow_s + half_s))


def _drift(work: Fieldwork) -> None:
    """The meter loses sensitivity after a good check between two periods."""
    day, place = work.day, int(work.rng.integers(len(work.periods)))
    from_s = day.runs[place].first_s if day.runs else day.points[place].start_s - 5
    loss_db = round(work.rng.uniform(0.7, 9), 1)
    gain = np.where(day.times_s > from_s, 10 ** (-loss_db / 10), 1)
    work.sounds[:] = [Sound(each.energy * gain, each.shape) for each in work.sounds]
    work.survey["calibration"][1:] = [_calibration(from_s - 2, 94.0), _calibration(day.times_s[-1] + 60, 94 - loss_db)]


def _background_rises(work: Fieldwork) -> None:
    """After it was measured, to between 4 and 14 dB below the vessel."""
    day = work.day
    risen = gusty_background(work.rng, day.times_s, day.runs[0].maximum_db - work.rng.uniform(4, 14), 1.0)
    work.sounds.append(Sound(risen.energy * throttle(day.times_s, BACKGROUND_S + 15, math.inf), risen.shape))


def _another_vessel(work: Fieldwork) -> None:
    """It follows or leads by 150 to 500 m of the vessel's own way, and is up to 6 dB louder or quieter."""
    rng, run = work.rng, work.day.runs[work.any_place()]
    own = run.passage
    apart_s = rng.choice([-1, 1]) * (own.vessel.length_m / 2 + rng.uniform(150, 500)) / own.speed_m_s
    other = Passage(random_vessel(rng, 20, run.maximum_db + rng.uniform(-6, 6)), own.amidships_s + apart_s, 25, 5)
    heard = throttle(work.day.times_s, max(other.amidships_s - 60, BACKGROUND_S + 10), other.amidships_s + 60)
    work.sounds.append(Sound(other.energy(work.day.times_s) * heard))
    abeam_s = [each.bow_s + one.from_bow_m / each.speed_m_s for each in (own, other) for one in each.vessel.sources]
    # A slower vessel makes the same maxima if its sources have beams.
    slowest_m_s = own.speed_m_s * (0.9 if work.periods[0]["speed_kn"] else 0.6)
    if len(work.day.runs) == 1 and np.ptp(abeam_s) * slowest_m_s <= (work.survey["vessel"]["length_m"] or _LONGEST_M):
        work.traceless = "another vessel so close to the only pass that one hull could hold the sources of both"


_UNDER_WAY: dict[Callable[[Fieldwork], None], int] = {
    _mistyped_time: 8,
    _mistyped_length_or_speed: 4,
    _periods_round_the_bow_alone: 6,
    _background_rises: 5,
    _another_vessel: 6,
}
_SLIPS = {
    _bang: 35,
    _long_horn: 5,
    _excluded_bang: 8,
    _bang_in_the_background: 5,
    _mistyped_distance: 12,
    _drift: 6,
} | _UNDER_WAY
