"""The level of each day of a campaign, and the share of its sound that the passing ships made."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.acoustics.events import LONGEST_PEAK_S, Mask, running_median, with_gaps_filled
from quaylog.history import LevelHistory
from quaylog.history.periods import PeriodLevels, PeriodTotals
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.level_stretches import MARGIN_S, Stretch
from quaylog.methods.sound_power.pass_window import PassWindow
from quaylog.report.period_tables import period_json, period_notes, short_table, zone_advice
from quaylog.survey.assessment import Advice, Table
from quaylog.survey.sections import Exclusion

SHARE = "Ships (%)"
# A monopole gives 97 % of its exposure within this many times its distance along the waterway.
_OWN_WIDTHS = 20
# On a busy river the residual noise is sought ever nearer to the ships. At the last, a monopole is 16 dB down.
_FREE_WIDTHS = (_OWN_WIDTHS, 10, 6)
_RESIDUAL_REACH_S, _SHORTEST_RESIDUAL_S = 900, 60
_SHORTEST_CAMPAIGN_S = 12 * 3600


class DailyLevels:
    """Give it the stretches of a campaign in order, each with the passes that were measured in it."""

    def __init__(self, known_passes: Sequence[KnownPass]) -> None:
        self._times_s = np.array([each.time_s for each in known_passes])
        self._reaches_s = [np.array([_reach_s(each, widths) for each in known_passes]) for widths in _FREE_WIDTHS]
        self._totals: PeriodTotals | None = None
        self._ship_exposures: dict[date, float] = {}
        self._pass_counts: Counter[date] = Counter()

    def add(
        self,
        stretch: Stretch,
        energies: Floats,
        passes: Sequence[tuple[KnownPass, PassWindow | None]],
        exclusions: Sequence[Exclusion],
    ) -> None:
        """`energies` are A-weighted, by row of the stretch, and NaN where nothing was heard."""
        times_s, step_s = stretch.times_s, stretch.log.step_s
        own = (times_s >= stretch.first_s) & (times_s < stretch.last_s) & ~np.isnan(energies)
        if not own.any():
            return
        levels = _as_history(stretch.log, times_s[own], energies[own])
        self._totals = self._totals or PeriodTotals(levels, "day")
        self._totals.add(levels, np.zeros(len(levels), bool))
        usable = ~np.isnan(energies)
        for each in exclusions:
            usable[slice(*np.searchsorted(times_s, [each.start.timestamp(), each.end.timestamp()]))] = False
        if not (passes and usable.any()):
            return
        filled = with_gaps_filled(energies[:, np.newaxis], ~usable)[:, 0]
        without_peaks = np.where(usable, running_median(filled, 2 * LONGEST_PEAK_S, step_s), np.nan)
        free = [usable & ~self._near_ships(times_s, reaches_s) for reaches_s in self._reaches_s]
        for known_pass, pass_window in passes:
            if pass_window:
                day = self._totals.day_of(known_pass.time_s)
                exposure = _exposure(known_pass, pass_window, times_s, without_peaks, free, step_s)
                self._ship_exposures[day] = self._ship_exposures.get(day, 0.0) + exposure
                self._pass_counts[day] += 1

    def overview(self) -> "DailyOverview | None":
        """None for a campaign too short to fill most of a day."""
        days = self._totals.periods() if self._totals else []
        if self._totals is None or sum(day.coverage for day in days) * 24 * 3600 < _SHORTEST_CAMPAIGN_S:
            return None
        exposures = [float(to_energy(day.levels["LAE"] or -np.inf)) for day in days]
        dates = [day.start.date() for day in days]
        of_ships = [float(np.clip(self._ship_exposures.get(a, 0), 0, b)) for a, b in zip(dates, exposures, strict=True)]
        shares = [ships / whole if whole else None for ships, whole in zip(of_ships, exposures, strict=True)]
        counts = [self._pass_counts[each] for each in dates]
        return DailyOverview(self._totals, days, counts, shares, sum(of_ships) / sum(exposures))

    def _near_ships(self, times_s: Floats, reaches_s: Floats) -> Mask:
        near = np.zeros(len(times_s), bool)
        passes = slice(*np.searchsorted(self._times_s, [times_s[0] - MARGIN_S, times_s[-1] + MARGIN_S]))
        for time_s, reach_s in zip(self._times_s[passes], reaches_s[passes], strict=True):
            near[slice(*np.searchsorted(times_s, [time_s - reach_s, time_s + reach_s]))] = True
        return near


@dataclass(frozen=True, eq=False)
class DailyOverview:
    """A share is of the A-weighted sound energy, from 0 to 1."""

    totals: PeriodTotals
    days: Sequence[PeriodLevels]
    pass_counts: Sequence[int]
    ship_shares: Sequence[float | None]
    ship_share: float

    def results(self) -> dict[str, Any]:
        days = [
            period_json(day) | {"passes": count, "ship_share": share}
            for day, count, share in zip(self.days, self.pass_counts, self.ship_shares, strict=True)
        ]
        return self.totals.overall() | {"ship_share": self.ship_share, "days": days}

    @property
    def zone_advice(self) -> Advice | None:
        advice = zone_advice(self.totals, 'Give the survey timezone = "Europe/Amsterdam"')
        return Advice(advice) if advice else None

    def table(self) -> Table:
        table = short_table(self.days, self.totals)
        added = [*zip(self.pass_counts, self.ship_shares, strict=True), (sum(self.pass_counts), self.ship_share)]
        rows = [
            [*row, count, None if share is None else round(100 * share)]
            for row, (count, share) in zip(table.rows, added, strict=False)
        ]
        note = " ".join([table.note, *period_notes(self.totals)])
        return replace(table, columns=[*table.columns, "Passes", SHARE], rows=rows, note=note, detail=True)


def _as_history(log: LevelHistory, times_s: Floats, energies: Floats) -> LevelHistory:
    """The rows of `log` whose middles are `times_s`, with these energies as their LAeq."""
    rows = np.searchsorted(log.table.index.asi8 / 1e9, times_s) - 1
    levels = {"LAeq": to_level(energies), "flags": log.table["flags"].to_numpy()[rows]}
    return replace(log, table=pd.DataFrame(levels, index=log.table.index[rows]), laf_trace=None)


def _reach_s(known_pass: KnownPass, widths: float = _OWN_WIDTHS) -> float:
    return min(known_pass.reach_s + widths * known_pass.half_width_s, MARGIN_S - _RESIDUAL_REACH_S)


def _exposure(
    known_pass: KnownPass,
    pass_window: PassWindow,
    times_s: Floats,
    energies: Floats,
    free: Sequence[Mask],
    step_s: float,
) -> float:
    """The sound above the residual noise, up to halfway to the next pass. `free` has the rows of each free width."""
    time_s, reach_s = known_pass.time_s, _reach_s(known_pass)
    around = slice(*np.searchsorted(times_s, time_s + np.array([-1, 1]) * (reach_s + _RESIDUAL_REACH_S)))
    quiet = pass_window.around.quiet
    between_ships = (energies[around][each[around]] for each in free)
    means = (float(each.mean()) for each in between_ships if len(each) * step_s >= _SHORTEST_RESIDUAL_S)
    residual = next(means, quiet.energy if quiet else 0.0)
    before_s, after_s = (min(reach_s, clear_s / 2) for clear_s in known_pass.clear_s)
    rows = slice(*np.searchsorted(times_s, [time_s - before_s, time_s + after_s]))
    # In the window the peaks have been judged one by one, and a median would cut the top off a close pass.
    in_window = (times_s[rows] >= pass_window.start_s) & (times_s[rows] < pass_window.end_s) & ~np.isnan(energies[rows])
    heard = np.where(in_window, to_energy(pass_window.level_db), energies[rows])
    return float(np.nansum(heard - residual)) * step_s
