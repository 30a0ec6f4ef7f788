"""The passes of a campaign, as AIS tells them."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Literal

from quaylog.traffic.ais.tally import Tally
from quaylog.traffic.ais.tracks import Track
from quaylog.traffic.ais.vessels import Vessel


@dataclass(frozen=True, eq=False, slots=True)
class Pass:
    """One vessel, or several lashed together, at its closest to the microphone."""

    time: datetime
    """In UTC: when the middle of the hull was abeam. An engine room aft comes half a length later."""
    vessel: Vessel
    """With the static data that held at the time, draught included. Of a convoy, the longest that is identified."""
    lashed: tuple[Vessel, ...]
    """The other vessels of a convoy. They are not neighbours."""
    distance_m: float
    """To the centre line of the vessel, or of the whole convoy."""
    distance_error_m: float
    """A bound that holds 95 times in 100. It grows with scatter, drop-outs and an antenna whose place is unknown."""
    speed_km_h: float
    """Over the ground."""
    speed_error_km_h: float
    """The same kind of bound."""
    longest_gap_s: float
    """The longest time without a position, while the vessel was within 60° of abeam."""
    course_deg: float
    bearing_deg: float
    """The compass direction from the microphone to the vessel. Wind from there blows toward the microphone."""
    side: Literal["port", "starboard"]
    """The side that faces the microphone."""
    direction: Literal["upstream", "downstream"] | None
    length_m: float | None
    """Of the vessel, or of the whole convoy."""
    track: Track
    """Its own, over at least five minutes either side where it was heard that long."""
    neighbours: tuple[Track, ...]
    """Every other vessel within 1.5 km beyond the site's reach in that time, moored ones included.

    The track of one under way may be much longer, and is shared with other passes.
    """


@dataclass(frozen=True)
class Traffic:
    passes: tuple[Pass, ...]
    """In time order."""
    tally: Tally
    heard: tuple[tuple[datetime, datetime], ...]
    """The periods in which AIS came with no silence over ten minutes."""
    sources: tuple[Path, ...]
    notes: tuple[str, ...]
    """Whole sentences for the user."""
