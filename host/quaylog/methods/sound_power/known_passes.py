"""What is known of each pass before its sound is looked at: from AIS, from the surveyor, or from both."""

import math
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from quaylog.errors import InputError
from quaylog.methods.sound_power.formulas import window_s
from quaylog.methods.sound_power.survey import Addition, MannedPass, Particulars, SoundPowerSurvey
from quaylog.survey.assessment import Advice
from quaylog.survey.log_files import LogFile
from quaylog.traffic import Pass, Track
from quaylog.wording import counted

# How far the loudest moment may lie from the time given, besides the time that the hull takes to pass.
_AIS_PLAY_S, _MANNED_PLAY_S = 15, 30
# Where a manned pass has no length: a push tow of six barges, and the largest container ships.
_LONGEST_M = {"inland": 270.0, "sea": 400.0}
_LONGEST_HULL_S = 900
_SAME_PASS_S, _LONGEST_PERIOD_S = 60, 3600
# A distance or speed by hand and one from AIS may each be 10 % out. Much further apart, they are of two vessels.
_SAME_PASS_SHARE = 0.25
_IDENTITY = ("mmsi", "eni", "imo")
_OF_THE_VESSEL = (
    "name",
    "eni",
    "imo",
    "length_m",
    "beam_m",
    "year_built",
    "gross_tonnage",
    "deadweight_t",
    "draught_m",
)


@dataclass(frozen=True, eq=False, slots=True)
class KnownPass:
    """Times are Unix times on the clock of the levels. `where` is the place of a manned pass, for messages."""

    time_s: float
    distance_m: float
    speed_km_h: float
    distance_error_m: float | None
    speed_error_km_h: float | None
    stated: Particulars
    bearing_deg: float | None = None
    where: str | None = None
    marked_s: float | None = None
    """Half the length of a period that was given in place of a time."""
    engine_lag_s: float = 0.0
    """When the antenna, which is mostly near the engine room, follows the middle of the hull."""
    lashed: tuple[int, ...] = ()
    neighbours: tuple[Track, ...] = ()
    logs: tuple[LogFile, ...] = ()
    """Those that a manned pass names as its own."""
    by_ais: tuple[float, float] | None = None
    """The distance and the speed that AIS gives for a manned pass."""
    site_shipping: str | None = None
    clear_s: tuple[float, float] = (math.inf, math.inf)
    """The time since the pass before, and until the next."""

    @property
    def angle_deg(self) -> int:
        return self.stated.angle_deg or 90

    @property
    def window_s(self) -> float:
        return window_s(self.distance_m, self.speed_km_h, self.angle_deg)

    @property
    def half_width_s(self) -> float:
        """The time in which a monopole falls by 3 dB."""
        return self.distance_m / (self.speed_km_h / 3.6)

    @property
    def errors_db(self) -> tuple[float, ...]:
        """10 lg of the factors by which the distance and the speed may be out. The protocol allows 10 %."""
        pairs = (self.distance_error_m, self.distance_m), (self.speed_error_km_h, self.speed_km_h)
        return tuple(10 * math.log10(1.1 if error is None else 1 + error / figure) for error, figure in pairs)

    @property
    def hull_s(self) -> float:
        """The time that the hull takes to pass a point."""
        return (self.stated.length_m or 0) / (self.speed_km_h / 3.6)

    @property
    def shipping(self) -> str:
        return self.site_shipping or ("sea" if self.stated.imo and not self.stated.eni else "inland")

    @property
    def longest_hull_s(self) -> float:
        """The time that the hull may take. AIS places the antenna, which is mostly near the engines."""
        if self.stated.length_m or not self.where:
            return self.hull_s
        return min(_LONGEST_M[self.shipping] / (self.speed_km_h / 3.6), _LONGEST_HULL_S)

    @property
    def reach_s(self) -> float:
        """How far from `time_s` this vessel can be at its loudest. A surveyor may note the bow or the stern."""
        return self._play_s + self.hull_s / (1 if self.where else 2)

    @property
    def search_s(self) -> tuple[float, float]:
        """The earliest and the latest middle of the window. What lies nearer to another pass is left to that."""
        furthest_s, least_s = self.reach_s - self.hull_s + self.longest_hull_s, self._play_s + self.hull_s / 2
        before_s, after_s = (max(min(furthest_s, each / 2), least_s) for each in self.clear_s)
        return self.time_s - before_s, self.time_s + after_s

    @property
    def _play_s(self) -> float:
        return self.marked_s or max(self.half_width_s, _MANNED_PLAY_S if self.where else _AIS_PLAY_S)


def with_clear_times(known_passes: Sequence[KnownPass]) -> list[KnownPass]:
    """For the passes that one meter heard, in time order."""
    times_s = [-math.inf, *(each.time_s for each in known_passes), math.inf]
    return [
        replace(each, clear_s=(each.time_s - before_s, after_s - each.time_s))
        for before_s, each, after_s in zip(times_s, known_passes, times_s[2:], strict=False)
    ]


def from_ais(survey: SoundPowerSurvey, found: Pass) -> KnownPass:
    vessel = found.vessel
    members = (vessel, *found.lashed)
    stated = Particulars.model_construct(
        name=vessel.name,
        mmsi=vessel.mmsi,
        eni=vessel.eni,
        imo=str(vessel.imo) if vessel.imo else None,
        ship_class="coupled convoy" if found.lashed and "convoy" not in vessel.category else vessel.category,
        length_m=found.length_m,
        beam_m=None if found.lashed else vessel.beam_m,
        draught_m=max((each.draught_m for each in members if each.draught_m), default=None),
        direction=found.direction,
        side=found.side,
        angle_deg=survey.angle_deg,
    )
    return KnownPass(
        found.time.timestamp() + survey.clock_offset_s,
        found.distance_m,
        found.speed_km_h,
        found.distance_error_m,
        found.speed_error_km_h,
        stated,
        found.bearing_deg,
        engine_lag_s=-(vessel.antenna_forward_m or 0) / (found.speed_km_h / 3.6),
        lashed=tuple(each.mmsi for each in found.lashed),
        neighbours=tuple(track for track in found.neighbours if not track.moored),
        site_shipping=survey.site.shipping,
    )


def from_surveyor(survey: SoundPowerSurvey, where: str, given: MannedPass) -> KnownPass:
    """`given` has a `cpa_time`, or a `start` and an `end`."""
    stated = Particulars.model_construct(**_given(given))
    if not any(getattr(given, key) for key in (*_IDENTITY, "name")) or given.name == survey.vessel.name:
        own = {key: getattr(survey.vessel, key) for key in _OF_THE_VESSEL} | {"ship_class": survey.vessel.type}
        stated = stated.model_copy(update=own | _given(given))
    distance_m = given.distance_m
    if given.distance_to == "side":
        if stated.beam_m is None:
            raise InputError(f"{where}: its distance is to the vessel's side, and D is to the centre. Give beam_m.")
        distance_m += stated.beam_m / 2
    edges_s = [edge.timestamp() for edge in (given.start, given.end) if edge]
    meter = survey.instrument
    return KnownPass(
        given.cpa_time.timestamp() if given.cpa_time else sum(edges_s) / 2,
        distance_m,
        given.speed_km_h,
        _error(given.distance_error_m, meter.distance_error_percent, distance_m),
        _error(given.speed_error_km_h, meter.speed_error_percent, given.speed_km_h),
        stated.model_copy(update={"angle_deg": given.angle_deg or survey.angle_deg}),
        survey.site.bearing_deg,
        where,
        marked_s=None if given.cpa_time else (edges_s[1] - edges_s[0]) / 2,
        logs=tuple(given.logs),
        site_shipping=survey.site.shipping,
    )


def without_repeats(manned: Sequence[KnownPass], notes: list[str]) -> list[KnownPass]:
    """A row that two sheets both hold would be two vessels that spoil each other."""
    once = {
        (each.time_s, each.distance_m, each.speed_km_h, each.logs, *_given(each.stated).items()): each
        for each in manned
    }
    if repeats := len(manned) - len(once):
        notes.append(f"The survey lists {counted(repeats, 'pass')} twice. Each is counted once.")
    return list(once.values())


def merge_known_passes(automatic: Sequence[KnownPass], manned: Iterable[KnownPass]) -> list[KnownPass]:
    """In time order. A manned pass takes the place of the same pass in AIS, and keeps what AIS knows besides."""
    known_passes, alone = list(automatic), []
    for own in manned:
        near = _near(automatic, own.time_s, own.stated)
        places = [at for at in near if known_passes[at].where is None and _is_same_vessel(own, automatic[at])]
        if places:
            twin = automatic[places[0]]
            stated = twin.stated.model_copy(update=_given(own.stated))
            known_passes[places[0]] = replace(
                own,
                stated=stated,
                bearing_deg=twin.bearing_deg,
                lashed=twin.lashed,
                neighbours=twin.neighbours,
                by_ais=(twin.distance_m, twin.speed_km_h),
            )
        else:
            alone.append(own)
    return sorted([*known_passes, *alone], key=lambda each: each.time_s)


def with_additions(
    known_passes: Sequence[KnownPass], additions: Iterable[tuple[str, Addition]], notes: list[str]
) -> list[KnownPass]:
    """Those for one pass overrule those for a ship. A list of ships may hold some that never came."""
    added, unseen = list(known_passes), 0
    by_number: dict[tuple[str, Any], list[int]] = {}
    for place, each in enumerate(known_passes):
        for number in _numbers(each.stated):
            by_number.setdefault(number, []).append(place)
    for where, addition in sorted(additions, key=lambda each: each[1].cpa_time is not None):
        if addition.cpa_time:
            places = _near(known_passes, addition.cpa_time.timestamp(), addition, in_periods=True)[:1]
            if not places:
                raise InputError(
                    f"{where}: no pass {'of that ship ' * bool(_numbers(addition))}lies within {_SAME_PASS_S} s of its "
                    "cpa_time. Take the time from the table of passes, with its offset."
                )
        else:
            places = sorted({place for number in _numbers(addition) for place in by_number.get(number, ())})
            unseen += not places
        for place in places:
            added[place] = replace(added[place], stated=added[place].stated.model_copy(update=_given(addition)))
    if unseen:
        notes.append(
            Advice(f"No pass was found for the ship in {counted(unseen, 'addition')}. Check the ships' numbers.")
        )
    return added


def _near(known_passes: Sequence[KnownPass], time_s: float, stated: Particulars, in_periods: bool = False) -> list[int]:
    """The places of those that may be this pass, nearest first. One given as a period is shown at its loudest."""

    def apart_s(place: int) -> float:
        each = known_passes[place]
        return abs(each.time_s - time_s) - (each.marked_s + each.longest_hull_s if each.marked_s else 0)

    reach_s = _LONGEST_PERIOD_S if in_periods else _SAME_PASS_S
    first, stop = (bisect_left(known_passes, time_s + s, key=lambda each: each.time_s) for s in (-reach_s, reach_s))
    numbers = dict(_numbers(stated))
    places = [
        place
        for place in range(first, stop)
        if apart_s(place) <= _SAME_PASS_S
        for shared in [
            [numbers[key] == number for key, number in _numbers(known_passes[place].stated) if key in numbers]
        ]
        if any(shared) or not shared or stated.mmsi in known_passes[place].lashed
    ]
    return sorted(places, key=lambda place: abs(known_passes[place].time_s - time_s))


def is_same_passage(one: KnownPass, other: KnownPass) -> bool:
    """Whether two records, from two meters, are of one vessel as it went by once."""
    if abs(one.time_s - other.time_s) > max(one.reach_s, other.reach_s, _SAME_PASS_S):
        return False
    theirs = dict([*_numbers(other.stated), ("name", other.stated.name)])
    for key, value in [*_numbers(one.stated), ("name", one.stated.name)]:
        if value and theirs.get(key):
            return bool(value == theirs[key])
    senses = {one.stated.direction, other.stated.direction} - {None}
    return len(senses) < 2 and abs(one.speed_km_h - other.speed_km_h) <= _SAME_PASS_SHARE * other.speed_km_h


def _is_same_vessel(own: KnownPass, twin: KnownPass) -> bool:
    """By a number, or else by its way: a boat without AIS must not take the name of a ship that passes with it."""
    if set(_numbers(own.stated)) & set(_numbers(twin.stated)) or own.stated.mmsi in twin.lashed:
        return True
    senses = {own.stated.direction, twin.stated.direction} - {None}
    return len(senses) < 2 and all(
        abs(by_hand - by_ais) <= _SAME_PASS_SHARE * by_ais + (error or 0)
        for by_hand, by_ais, error in (
            (own.distance_m, twin.distance_m, twin.distance_error_m),
            (own.speed_km_h, twin.speed_km_h, twin.speed_error_km_h),
        )
    )


def _numbers(stated: Particulars) -> list[tuple[str, Any]]:
    return [(key, getattr(stated, key)) for key in _IDENTITY if getattr(stated, key)]


def _given(stated: Particulars) -> dict[str, Any]:
    return {key: value for key in Particulars.model_fields if (value := getattr(stated, key)) is not None}


def _error(stated: float | None, percent: float | None, value: float) -> float | None:
    return stated if stated is not None or percent is None else value * percent / 100
