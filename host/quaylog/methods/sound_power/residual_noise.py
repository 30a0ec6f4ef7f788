"""Section 3.1: the residual noise round a pass, and what other vessels add to it, with or without AIS."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.acoustics.events import Event
from quaylog.methods.sound_power.bell import Bell, measure_bell
from quaylog.methods.sound_power.campaign_levels import CampaignLevels
from quaylog.methods.sound_power.formulas import TO_MAXIMUM_DB, energy_per_picowatt
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.levels_around import MeanSound
from quaylog.methods.sound_power.pass_window import PassWindow

_BACKGROUND_REACH_S = 3600
_NEIGHBOUR_REACH_S = 1200
_LOUDER_BESIDE_DB, _CONTRADICTING_DB = 3, 1
_GUST_PERCENTILES, _FEWEST_BLOCKS = (75, 95), 3
# The search for the loudest window finds the one gust in a hundred, which a few minutes seldom show. It lies this many
# standard deviations over the 95th percentile.
_RARE_DEVIATIONS, _RAREST_DB = 0.8, 5
# Where the known vessels give more than this share of the level in the window, they hide the residual noise.
_HIDING_SHARE = 0.1
_TIMING_S, _FAR_PERCENTILE = 10, 20


@dataclass(frozen=True, eq=False, slots=True)
class OtherSound:
    """`with_track_db` and `unseen_db` are shares of the level in the window."""

    background: Floats | None
    """A-weighted energies by octave."""
    background_from: str
    gusts_db: float | None
    """The level that the residual noise reaches now and then, for as long as the window."""
    with_track_db: float
    unseen_db: float
    rival_s: float | None
    """From the time noted, to a top that lies nearer to it than the window and is not shown to be of the same hull."""
    bell: Bell | None
    """What is left of a manned pass without the other sound."""

    @property
    def background_db(self) -> float | None:
        return None if self.background is None else float(to_level(self.background.sum()))

    @property
    def share_db(self) -> float:
        return float(to_level(to_energy([self.with_track_db, self.unseen_db]).sum()))


def possible_sources(known_passes: Sequence[KnownPass], time_s: float) -> list[int]:
    """The places of the passes that may be the source of a sound at this time, the nearest first."""
    near = _between(known_passes, time_s - _NEIGHBOUR_REACH_S, time_s + _NEIGHBOUR_REACH_S)
    return sorted(
        (place for place in near if abs(known_passes[place].time_s - time_s) <= known_passes[place].reach_s),
        key=lambda place: abs(known_passes[place].time_s - time_s),
    )


def _between(known_passes: Sequence[KnownPass], first_s: float, last_s: float) -> range:
    return range(*(bisect_left(known_passes, edge_s, key=lambda each: each.time_s) for edge_s in (first_s, last_s)))


class Surroundings:
    """The passes and events of a campaign, as sources of sound in one another's windows."""

    def __init__(self, heard: CampaignLevels) -> None:
        self._known_passes, self._pass_windows, self._events = heard.known_passes, heard.pass_windows, heard.events
        self._step_s = heard.log.step_s
        self._backgrounds = [(sum(span) / 2, heard.backgrounds[span]) for span in sorted(heard.backgrounds, key=sum)]
        self.unseen: list[Event] = [event for event in heard.events if not self._is_explained(event)]
        self._powers = list(map(_power, self._known_passes, self._pass_windows))
        padded = [None, *self._pass_windows, None]
        apart = [
            power
            for power, before, own, after in zip(self._powers, padded, padded[1:], padded[2:], strict=False)
            if own and not (_overlap(before, own) or _overlap(own, after))
        ]
        self._usual_power = float(np.median(apart or [0]))

    def _is_explained(self, event: Event) -> bool:
        near = _between(self._known_passes, event.time_s - _NEIGHBOUR_REACH_S, event.time_s + _NEIGHBOUR_REACH_S)
        return any(_is_of_hull(self._known_passes[place], self._pass_windows[place], event) for place in near)

    def of(self, known_pass: KnownPass, pass_window: PassWindow) -> OtherSound:
        level_db = pass_window.level_db
        (background, source), bell = self._background(pass_window), None
        if known_pass.where and background is not None and np.isfinite(pass_window.shown_db[1]).sum() > 1:
            times_s = pass_window.shown_from_s + (np.arange(pass_window.shown_db.shape[1]) + 0.5) * self._step_s
            # With a wrong distance or speed, the vessel's own flanks pass for residual noise. Further off they do not.
            residual = min(background.sum(), to_energy(np.nanpercentile(pass_window.shown_db[1], _FAR_PERCENTILE)))
            other = residual + self._vessels_at(times_s, but=known_pass)
            bell = measure_bell(known_pass, pass_window, times_s, other)
        return OtherSound(
            background,
            source,
            self._gusts_db(pass_window),
            float(to_level(self._from_vessels(known_pass, pass_window))) - level_db,
            float(to_level(self._from_unseen(known_pass, pass_window))) - level_db,
            bell.second_top_s if bell and bell.second_top_s is not None else self._rival_s(known_pass, pass_window),
            bell,
        )

    def _background(self, pass_window: PassWindow) -> tuple[Floats | None, str]:
        """What is stated serves unless the log round the pass is louder, with the passing vessels taken off."""
        quiet, stated = pass_window.around.quiet, self._stated_background(pass_window.middle_s)
        found, source = quiet.octaves if quiet else None, "quiet time"
        if stated is not None and not (quiet and _exceeds(self._unexplained(quiet), stated, _CONTRADICTING_DB)):
            found, source = stated, "stated periods"
        # A road or a pump that is loud on both sides of the pass was loud during it, however quiet other minutes were.
        beside = min(map(self._unexplained, pass_window.around.flanks), key=np.sum, default=None)
        if found is not None and beside is not None and _exceeds(beside, found, _LOUDER_BESIDE_DB):
            return beside, "beside the pass"
        return found, source

    def _unexplained(self, sound: MeanSound) -> Floats:
        """What the passing vessels leave of it. They are no exact monopoles, so under half counts as none."""
        share = 1 - float(self._vessels_at(sound.times_s).mean()) / sound.energy
        return sound.octaves * (share if share > 0.5 else 0)

    def _vessels_at(self, times_s: Floats, but: KnownPass | None = None) -> Floats:
        energies = np.zeros(len(times_s))
        for place in _between(self._known_passes, times_s[0] - _NEIGHBOUR_REACH_S, times_s[-1] + _NEIGHBOUR_REACH_S):
            if (its := self._pass_windows[place]) and self._known_passes[place] is not but:
                energies += self._powers[place] * _transmissions(self._known_passes[place], times_s - its.middle_s)
        return energies

    def _gusts_db(self, pass_window: PassWindow) -> float | None:
        around = pass_window.around
        if len(around.block_times_s) < _FEWEST_BLOCKS:
            return None
        vessels = self._vessels_at(around.block_times_s)
        is_free = vessels < _HIDING_SHARE * to_energy(pass_window.level_db)
        # A vessel is taken off as one source, so the rest of a long hull would pass for a gust.
        middle_s = pass_window.middle_s
        for place in _between(self._known_passes, middle_s - _NEIGHBOUR_REACH_S, middle_s + _NEIGHBOUR_REACH_S):
            if (each := self._known_passes[place]).where and (its := self._pass_windows[place]):
                is_free &= abs(around.block_times_s - its.middle_s) > each.longest_hull_s + each.window_s / 2
        left = (around.block_energies - vessels)[is_free]
        if len(left) < _FEWEST_BLOCKS:
            return None
        usual, high = np.percentile(np.maximum(left, 0), _GUST_PERCENTILES)
        # Second differences show the gusts, and not the slow flanks of vessels.
        bends_db = np.sort(abs(np.diff(to_level(around.block_energies), 2)))
        rare = high * to_energy(
            min(_RARE_DEVIATIONS * bends_db[len(bends_db) // 2] / 0.6745 / math.sqrt(6), _RAREST_DB)
        )
        # It matters by what it adds to the usual residual noise, so a noise that is nearly steady costs no more margin.
        return float(to_level(max(high, rare - usual)))

    def _stated_background(self, time_s: float) -> Floats | None:
        after = bisect_right(self._backgrounds, time_s, key=lambda each: each[0])
        nearest = self._backgrounds[max(after - 1, 0) : after + 1]
        means = [octaves for middle_s, octaves in nearest if abs(middle_s - time_s) <= _BACKGROUND_REACH_S]
        return np.mean(means, axis=0) if means else None

    def _rival_s(self, own: KnownPass, pass_window: PassWindow) -> float | None:
        if not own.where:
            return None
        window_s = pass_window.middle_s - own.time_s
        if not own.stated.length_m and abs(window_s) <= own.reach_s:
            return None
        edges_s = own.time_s - abs(window_s), own.time_s + abs(window_s)
        first, stop = (bisect_left(self._events, edge_s, key=lambda each: each.time_s) for edge_s in edges_s)
        rivals_s = [
            each.time_s - own.time_s for each in self._events[first:stop] if not _is_with(own, pass_window, each)
        ]
        return min(rivals_s, key=abs, default=None)

    def _from_vessels(self, own: KnownPass, pass_window: PassWindow) -> float:
        """Each has the power that its own pass showed. One that was not heard apart is as loud as this or most."""
        own_power = _power(own, pass_window)
        assumed = max(own_power, self._usual_power)
        tracked, energy = dict(pass_window.transmissions), 0.0
        near = _between(self._known_passes, own.time_s - _NEIGHBOUR_REACH_S, own.time_s + _NEIGHBOUR_REACH_S)
        for place in sorted(near, key=lambda place: abs(self._known_passes[place].time_s - own.time_s)):
            other, its = self._known_passes[place], self._pass_windows[place]
            if other is own:
                continue
            power = self._powers[place] or assumed
            if its:
                ours = _as_power(other, own_power * _along_line(own, pass_window.middle_s, its))
                power = max(0 if _overlap(its, pass_window) else power - ours, min(power, assumed))
            by_track = [tracked.pop(mmsi) for mmsi in (other.stated.mmsi, *other.lashed) if mmsi and mmsi in tracked]
            abeam_s = its.middle_s if its and other.where else other.time_s
            energy += power * (max(by_track) if by_track else _along_line(other, abeam_s, pass_window))
        return energy + assumed * sum(tracked.values())

    def _from_unseen(self, own: KnownPass, pass_window: PassWindow) -> float:
        """Each event that no known vessel explains is taken for a monopole that passes."""
        edges_s = pass_window.middle_s - _NEIGHBOUR_REACH_S, pass_window.middle_s + _NEIGHBOUR_REACH_S
        first, stop = (bisect_left(self.unseen, edge_s, key=lambda each: each.time_s) for edge_s in edges_s)
        energy = 0.0
        for event in self.unseen[first:stop]:
            along_m = (event.time_s - pass_window.middle_s) * own.speed_km_h / 3.6
            ours = _power(own, pass_window) * energy_per_picowatt(math.hypot(own.distance_m, along_m))
            top = max(to_energy(event.level_db) - to_energy(event.background_db) - ours, 0)
            before, after = (
                math.atan((s - event.time_s) / event.half_width_s) for s in (pass_window.start_s, pass_window.end_s)
            )
            energy += top * event.half_width_s * (after - before) / (pass_window.end_s - pass_window.start_s)
        return energy


def _is_with(known_pass: KnownPass, pass_window: PassWindow, event: Event) -> bool:
    """Whether one hull can make both the event and the sound in the window."""
    return abs(event.time_s - pass_window.middle_s) <= known_pass.hull_s + max(known_pass.half_width_s, _TIMING_S)


def _is_of_hull(known_pass: KnownPass, pass_window: PassWindow | None, event: Event) -> bool:
    in_reach = abs(event.time_s - known_pass.time_s) <= known_pass.reach_s
    if not (known_pass.where and pass_window):
        return in_reach
    if known_pass.stated.length_m:
        return _is_with(known_pass, pass_window, event)
    return _is_with(known_pass, pass_window, event) or (in_reach and not known_pass.marked_s)


def _exceeds(octaves: Floats, other: Floats, by_db: float) -> bool:
    return bool(octaves.sum() > other.sum() * to_energy(by_db))


def _power(known_pass: KnownPass, pass_window: PassWindow | None) -> float:
    """In picowatts, by the broadband loss of footnote 9, and without the residual noise."""
    if pass_window is None:
        return 0.0
    level, quiet = to_energy(pass_window.level_db), pass_window.around.quiet
    return _as_power(known_pass, max(level - (quiet.energy if quiet else 0), level / 10))


def _as_power(known_pass: KnownPass, mean_energy: float) -> float:
    return float(
        mean_energy * to_energy(TO_MAXIMUM_DB[known_pass.angle_deg]) / energy_per_picowatt(known_pass.distance_m)
    )


def _transmissions(known_pass: KnownPass, after_abeam_s: Floats) -> Floats:
    """From a vessel that keeps its course and speed."""
    return np.asarray(energy_per_picowatt(np.hypot(known_pass.distance_m, after_abeam_s * known_pass.speed_km_h / 3.6)))


def _along_line(known_pass: KnownPass, abeam_s: float, window: PassWindow) -> float:
    """The mean transmission in a window."""
    return float(_transmissions(known_pass, np.linspace(window.start_s, window.end_s, 25) - abeam_s).mean())


def _overlap(one: PassWindow | None, other: PassWindow | None) -> bool:
    return bool(one and other and one.start_s < other.end_s and one.end_s > other.start_s)
