"""The passes of one watch, each with the vessels round it."""

import cmath
import math
from collections.abc import Iterator
from datetime import UTC, datetime
from functools import partial
from typing import Literal

import numpy as np

from quaylog.traffic.ais.closest_approach import Approach, closest_approach, closest_moments
from quaylog.traffic.ais.convoys import Passer, as_one, convoys
from quaylog.traffic.ais.leg_tracks import neighbour_tracks, own_track
from quaylog.traffic.ais.legs import legs_of
from quaylog.traffic.ais.passes import Pass
from quaylog.traffic.ais.reception import Fixes, Reception
from quaylog.traffic.ais.tracks import Track
from quaylog.traffic.ais.vessels import Vessel
from quaylog.traffic.site import Site

_SHORTEST_HALF_SPAN_S, _LONGEST_HALF_SPAN_S = 300, 1200
# A course within 30° of square to the stream crosses the river.
_ALONG_STREAM = 0.5


def find_passes(reception: Reception, start_s: float, end_s: float, fixes: Fixes) -> list[Pass]:
    """Those whose leading vessel was abeam in the watch. Its repeats and jumps are added to the tally."""
    legs = []
    for own in np.split(fixes, np.flatnonzero(np.diff(fixes["mmsi"])) + 1) if len(fixes) else ():
        sailed, repeats_s, jumps_s = legs_of(own)
        legs += sailed
        reception.tally.repeated += int(((repeats_s >= start_s) & (repeats_s < end_s)).sum())
        reception.tally.jumps += int(((jumps_s >= start_s) & (jumps_s < end_s)).sum())
    groups = convoys([passer for leg in legs for passer in _passers(reception, leg)])
    groups = [group for group in groups if start_s <= group[0].approach.time_s < end_s]
    if not groups:
        return []
    wholes = [as_one(group) for group in groups]
    members = [{passer.approach.vessel.mmsi for passer in group} for group in groups]
    moments_s = np.array([whole.time_s for whole, _ in wholes])
    spans_s = np.array([_span(group[0].approach) for group in groups])
    tracks: list[list[Track]] = [[] for _ in groups]
    for leg in legs:
        for place, track in neighbour_tracks(leg, moments_s, spans_s, partial(_vessel, reception, leg)):
            if track.vessel.mmsi not in members[place]:
                tracks[place].append(track)
    return [_pass(reception.site, group, *whole, own) for group, whole, own in zip(groups, wholes, tracks, strict=True)]


def _passers(reception: Reception, leg: Fixes) -> Iterator[Passer]:
    for moment_s, distance_m in closest_moments(leg, reception.site.reach_m):
        vessel = _vessel(reception, leg, moment_s)
        if found := closest_approach(leg, moment_s, distance_m, vessel):
            yield Passer(found, own_track(leg, vessel, _span(found)))


def _vessel(reception: Reception, leg: Fixes, time_s: float) -> Vessel:
    return reception.fleet.vessel(int(leg["mmsi"][0]), time_s, "B" if leg["class_b"][0] else "A")


def _span(found: Approach) -> tuple[float, float]:
    """Twice the widest window of the protocol, which is 120°."""
    half_s = min(
        max(2 * math.sqrt(3) * abs(found.place) / found.speed_m_s, _SHORTEST_HALF_SPAN_S), _LONGEST_HALF_SPAN_S
    )
    return found.time_s - half_s, found.time_s + half_s


def _pass(site: Site, group: list[Passer], whole: Approach, length_m: float | None, neighbours: list[Track]) -> Pass:
    return Pass(
        time=datetime.fromtimestamp(round(whole.time_s, 3), UTC),
        vessel=whole.vessel,
        lashed=tuple(passer.approach.vessel for passer in group[1:]),
        distance_m=abs(whole.place),
        distance_error_m=whole.distance_error_m,
        speed_km_h=whole.speed_m_s * 3.6,
        speed_error_km_h=whole.speed_error_m_s * 3.6,
        longest_gap_s=whole.longest_gap_s,
        course_deg=math.degrees(cmath.phase(whole.course)) % 360,
        bearing_deg=math.degrees(cmath.phase(whole.place)) % 360,
        side="starboard" if (-whole.place / whole.heading).imag > 0 else "port",
        direction=_direction(whole.course, site),
        length_m=length_m,
        track=group[0].track,
        neighbours=tuple(neighbours),
    )


def _direction(course: complex, site: Site) -> Literal["upstream", "downstream"] | None:
    if site.downstream_deg is None:
        return None
    along = math.cos(cmath.phase(course) - math.radians(site.downstream_deg))
    return None if abs(along) < _ALONG_STREAM else "downstream" if along > 0 else "upstream"
