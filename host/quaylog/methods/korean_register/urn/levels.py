"""Section 5: from each hydrophone's rows to the final level of a mode. NaN is a band that is not covered."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_mean, to_energy, to_level
from quaylog.methods.korean_register.background import Adjusted, Background, Mask
from quaylog.methods.korean_register.urn import criteria
from quaylog.methods.korean_register.urn.criteria import Mode
from quaylog.methods.korean_register.urn.geometry import PARTS, Passage
from quaylog.methods.korean_register.urn.limit_curves import Curve, Quantity
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.methods.korean_register.urn.trial import Trial
from quaylog.survey.checks import Check, Condition
from quaylog.survey.logs import Logs
from quaylog.survey.measurement import Measurement, backgrounds_around


@dataclass(frozen=True, eq=False)
class Reception:
    """One passage at one hydrophone. Arrays are (parts, bands), or (bands). `place` is in the survey's list."""

    place: int
    window: Measurement
    background: Background
    received_db: Floats
    before_db: Floats
    after_db: Floats
    loss_db: Floats

    @cached_property
    def adjusted(self) -> Adjusted:
        """502.2"""
        known = [each for each, period in zip((self.before_db, self.after_db), self._periods, strict=True) if period]
        return Adjusted(self.received_db, energy_mean(known) if known else self.before_db)

    @property
    def _periods(self) -> tuple[Measurement | None, Measurement | None]:
        return self.background.before, self.background.after

    @property
    def marked(self) -> Mask:
        return np.asarray(self.adjusted.low_margin.any(axis=0))

    @property
    def variation_db(self) -> Floats:
        """502.2(2)"""
        return self.after_db - self.before_db

    @cached_property
    def source_db(self) -> Floats:
        """503.2"""
        return self.adjusted.level_db + self.loss_db


@dataclass(frozen=True, eq=False)
class RunLevels:
    passage: Passage
    receptions: Sequence[Reception]

    @cached_property
    def parts_db(self) -> Floats:
        """504.1"""
        return np.asarray(energy_mean([each.source_db for each in self.receptions]), np.float64)

    @property
    def level_db(self) -> Floats:
        """504.2"""
        return np.asarray(self.parts_db.mean(axis=0), np.float64)

    @property
    def least_db(self) -> Floats:
        """The level if the ship were silent wherever the margin is under 3 dB."""
        levels_db = [np.where(each.adjusted.low_margin, -np.inf, each.source_db) for each in self.receptions]
        return np.asarray(energy_mean(levels_db).mean(axis=0), np.float64)

    @property
    def low_margin(self) -> Mask:
        """As (hydrophones, parts, bands)."""
        return np.array([each.adjusted.low_margin for each in self.receptions])

    @property
    def marked(self) -> Mask:
        return np.asarray(self.low_margin.any(axis=(0, 1)))


@dataclass(frozen=True, eq=False)
class ModeLevels:
    """`speed_kn` is that of the notation. A curve for another quantity than these levels' sets them no limit."""

    mode: Mode
    bands: tuple[Band, ...]
    curve: Curve
    source_depth_m: float
    speed_kn: float
    runs: Sequence[RunLevels]
    quantity: Quantity = "L_URN"

    @cached_property
    def limit_db(self) -> Floats:
        return self._limits_db(self.curve)

    def _limits_db(self, curve: Curve) -> Floats:
        return curve.band_limits_db(self.bands) if curve.quantity == self.quantity else np.full(len(self.bands), np.nan)

    @property
    def receptions(self) -> list[Reception]:
        return [each for run in self.runs for each in run.receptions]

    @cached_property
    def level_db(self) -> Floats:
        """504.3"""
        return np.asarray(np.mean([run.level_db for run in self.runs], axis=0), np.float64)

    @property
    def margin_db(self) -> Floats:
        """Below the limit."""
        return self.limit_db - self.level_db

    @cached_property
    def low_margin_share(self) -> Floats:
        """Of all the parts of all runs at all hydrophones."""
        return np.asarray(np.concatenate([run.low_margin for run in self.runs]).mean(axis=(0, 1)), np.float64)

    @property
    def marked(self) -> Mask:
        return (self.low_margin_share > 0) & ~self.uncovered

    @property
    def uncovered(self) -> Mask:
        return np.isnan(self.level_db)

    @property
    def exceeded(self) -> Mask:
        return _above(self.level_db, self.limit_db)

    @cached_property
    def least_db(self) -> Floats:
        return np.asarray(np.mean([run.least_db for run in self.runs], axis=0), np.float64)

    @property
    def undecided(self) -> Mask:
        """Above the limit only by what was put in for the parts that the background hides."""
        return self.exceeded & ~_above(self.least_db, self.limit_db)

    @cached_property
    def table_limit_db(self) -> Floats:
        """That of Table 3.1, whatever curve the survey has."""
        return self._limits_db(criteria.CURVES[self.mode])

    @property
    def above_table(self) -> Mask:
        return _above(self.level_db, self.table_limit_db)

    @property
    def table_met(self) -> bool:
        return not (self.above_table | (self.uncovered & ~np.isnan(self.table_limit_db))).any()

    def exceeded_by(self, other_db: Floats) -> bool:
        return bool(_above(other_db, self.limit_db).any())

    def doubt_check(self, condition: Condition, other_db: Floats, message: str) -> Check:
        """A warning that the level may truly be `other_db`. If that is above a limit which is met, no pass is given."""
        if (self.decisive_bands(other_db) & (other_db > self.level_db)).any():
            return condition.withhold_pass(message)
        return condition.check("warn", message)

    def decisive_bands(self, other_db: Floats) -> Mask:
        """The bands by which another final level would have another verdict or notation. Else none."""
        decisive = np.zeros(len(self.bands), np.bool_)
        for limit_db in (self.limit_db, np.fmin(self.limit_db, self.table_limit_db)):
            above, other_above = _above(self.level_db, limit_db), _above(other_db, limit_db)
            if above.any() != other_above.any():
                decisive |= above | other_above
        return decisive

    @property
    def met(self) -> bool:
        return not (self.exceeded | (self.uncovered & ~np.isnan(self.limit_db))).any()

    @property
    def grade(self) -> str:
        return criteria.grade(self.mode, self.speed_kn)


def final_level_db(sources_db: Sequence[Floats]) -> Floats:
    """504, for levels other than those measured. Each run's are (hydrophones, parts, bands)."""
    return np.asarray(np.mean([energy_mean(each).mean(axis=0) for each in sources_db], axis=0), np.float64)


def _above(level_db: Floats, limit_db: Floats) -> Mask:
    return (limit_db - level_db).round(4) < 0


def depths_m(survey: UrnSurvey, line: int) -> Floats:
    return np.array([survey.hydrophones[place].depth_m for place in survey.on_line(line)])


def cut_backgrounds(survey: UrnSurvey, trial: Trial) -> list[list[Measurement]]:
    """For each hydrophone, which only an error names: their recordings may differ in length."""
    logs = Logs(survey, {})
    return [
        [
            replace(
                logs.cut(f"background {number}, hydrophone {place + 1}", heard.history, given.start, given.end),
                label=f"Background {number}" + f" ({given.name})" * bool(given.name),
            )
            for number, given in enumerate(survey.background, 1)
        ]
        for place, heard in enumerate(trial.heard)
    ]


def mode_levels(survey: UrnSurvey, trial: Trial, mode: Mode, backgrounds: Sequence[list[Measurement]]) -> ModeLevels:
    setting, source_depth_m = survey.setting(mode), survey.vessel.source_depth_m(mode)
    assert source_depth_m
    bands = criteria.required_bands(mode, survey.curve(mode))
    passages = [each for each in trial.passages if each.mode == mode]
    runs = []
    for line in survey.line_numbers:
        own = [each for each in passages if each.line == line]
        ranges_m = np.concatenate([each.ranges_m for each in own])
        loss_db = trial.model.loss_db(bands, source_depth_m, depths_m(survey, line), ranges_m)
        for passage, losses_db in zip(own, np.split(loss_db, len(own), axis=1), strict=True):
            receptions = [
                _reception(survey, trial, passage, place, backgrounds[place], bands, own_db)
                for place, own_db in zip(survey.on_line(line), losses_db, strict=True)
            ]
            runs.append(RunLevels(passage, receptions))
    runs.sort(key=lambda run: (run.passage.run, run.passage.line))
    # Runs in opposite directions cancel the current.
    speed_kn = setting.speed_kn or float(np.mean([each.speed_kn for each in passages]))
    return ModeLevels(mode, bands, survey.curve(mode), source_depth_m, speed_kn, runs)


def _reception(
    survey: UrnSurvey,
    trial: Trial,
    passage: Passage,
    place: int,
    backgrounds: Sequence[Measurement],
    bands: tuple[Band, ...],
    loss_db: Floats,
) -> Reception:
    logs, where = Logs(survey, {}), f"run {passage.run + 1}, hydrophone {place + 1}"
    window = logs.cut(where, trial.heard[place].history, *passage.window)
    received_db, heard_s = _parts(window, bands, PARTS)
    if window.own_exclusions and not heard_s.all():
        logs.refuse(where, "a tenth of its data window is wholly excluded. Shorten the exclusion, or repeat the run.")
    periods = backgrounds_around(backgrounds, window)
    before_db, after_db = (_parts(each, bands, 1)[0][0] if each else np.full(len(bands), np.nan) for each in periods)
    return Reception(place, window, Background(*periods), received_db, before_db, after_db, loss_db)


def _parts(period: Measurement, bands: tuple[Band, ...], count: int) -> tuple[Floats, Floats]:
    """501.5: the mean square over each of `count` equal parts, and the time that it rests on.

    A row that lies in two parts counts in each for its share.
    """
    log = period.log
    near = Measurement(period.label, period.start - log.step, period.end + log.step, log, period.exclusions)
    rows = near.kept if count > 1 else period.kept
    starts_s, edges_s = rows.seconds_from(period.start), np.linspace(0, period.span_s, count + 1)[:, None]
    shares_s = (np.minimum(starts_s + log.step_s, edges_s[1:]) - np.maximum(starts_s, edges_s[:-1])).round(6).clip(0)
    energy = to_energy(rows.table.reindex(columns=[band.column() for band in bands]).to_numpy(np.float64))
    with np.errstate(invalid="ignore"):
        return to_level(shares_s @ np.nan_to_num(energy) / (shares_s @ ~np.isnan(energy))), shares_s.sum(axis=1)
