"""One walk through a stream of levels, which keeps of it only the passes, the backgrounds and the events."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.acoustics.events import Event
from quaylog.acoustics.weightings import band_weightings_db
from quaylog.history import LevelHistory
from quaylog.methods.sound_power.daily_levels import DailyLevels, DailyOverview
from quaylog.methods.sound_power.formulas import THIRDS, in_octaves, summed
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.level_stretches import Stretch, stretches
from quaylog.methods.sound_power.pass_window import PassWindow, measure_pass
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.survey.logs import Logs, marked_periods
from quaylog.survey.noise_floor import lowest_true_level_db
from quaylog.threads import read_ahead

Span = tuple[float, float]


@dataclass(frozen=True, eq=False)
class CampaignLevels:
    """What one meter heard. `logs` has the facts of the whole stream, and none of its rows."""

    logs: Logs
    span_s: Span
    known_passes: Sequence[KnownPass]
    pass_windows: Sequence[PassWindow | None]
    backgrounds: dict[Span, Floats]
    """The mean A-weighted energy in each octave, of those that have levels."""
    events: Sequence[Event]
    overview: DailyOverview | None

    @property
    def log(self) -> LevelHistory:
        return self.logs.histories[()]


def scan_levels(
    survey: SoundPowerSurvey,
    chunks: Iterable[LevelHistory],
    known_passes: Sequence[KnownPass],
    backgrounds: Sequence[Span],
) -> CampaignLevels:
    """`known_passes` are in time order. With no `backgrounds`, those marked on the logger serve."""
    chunks = iter(chunks)
    first = next(chunks)
    quantity = "LZS" if first.bands("LZS") and not first.bands() else "LZeq"
    columns = [band.column(quantity) for band in THIRDS]
    pass_windows: list[PassWindow | None] = [None] * len(known_passes)
    events: list[Event] = []
    sums: dict[Span, Floats] = {}
    days = DailyLevels(known_passes)
    for stretch, energies, totals in read_ahead(_with_energies(chain([first], chunks), columns)):
        log = stretch.log
        logs = Logs(survey, {(): log.rows(np.zeros(len(log), bool))})
        events += stretch.events(to_level(totals))
        edges = (bisect_left(known_passes, s, key=lambda each: each.time_s) for s in (stretch.first_s, stretch.last_s))
        for place in (places := range(*edges)):
            pass_windows[place] = measure_pass(survey, known_passes[place], stretch, energies, logs.exclusions)
        days.add(stretch, totals, [(known_passes[at], pass_windows[at]) for at in places], logs.exclusions)
        marked = [(each.start.timestamp(), each.end.timestamp()) for each in marked_periods(log.marks, "background")]
        for span in dict.fromkeys(backgrounds or marked):
            sums[span] = sums.get(span, 0) + _sums_and_count(stretch, energies, span, logs)
    means = {span: summed[:-1] / summed[-1] for span, summed in sums.items() if summed[-1]}
    # The tracks of a month would fill the memory.
    known_passes = [replace(each, neighbours=()) for each in known_passes]
    return CampaignLevels(
        logs, (first.start.timestamp(), log.end.timestamp()), known_passes, pass_windows, means, events, days.overview()
    )


def _with_energies(chunks: Iterable[LevelHistory], columns: Sequence[str]) -> Iterator[tuple[Stretch, Floats, Floats]]:
    """Each stretch, its A-weighted energies by row and third octave, and their totals."""
    for stretch in stretches(chunks, columns):
        energies = stretch.energies(columns, band_weightings_db("A", THIRDS))
        totals = summed(energies)
        # A dead microphone that no flag shows would pass for quiet time.
        dead = totals < to_energy(lowest_true_level_db(stretch.log))
        energies[dead], totals[dead] = np.nan, np.nan
        yield stretch, energies, totals


def _sums_and_count(stretch: Stretch, energies: Floats, span: Span, logs: Logs) -> Floats:
    rows = slice(*np.searchsorted(stretch.times_s, [max(span[0], stretch.first_s), min(span[1], stretch.last_s)]))
    times_s, octaves, half_s = stretch.times_s[rows], in_octaves(energies[rows]), stretch.log.step_s / 2
    kept = ~np.isnan(octaves.sum(axis=1))
    for each in logs.exclusions if len(times_s) else ():
        kept &= (times_s + half_s <= each.start.timestamp()) | (times_s - half_s >= each.end.timestamp())
    return np.append(octaves[kept].sum(axis=0), kept.sum())
