"""What a way of finding the loss cannot know, worked out for one trial: absorption, and the depth of the source.

L_RN assumes no depth, but it depends on the angles from which the ship was heard.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.acoustics.propagation.interference import two_path_energies
from quaylog.acoustics.propagation.seawater import absorption_db_per_km
from quaylog.methods.korean_register.background import band_ranges
from quaylog.methods.korean_register.urn.geometry import MIDDLE
from quaylog.methods.korean_register.urn.levels import ModeLevels, RunLevels, depths_m, final_level_db
from quaylog.methods.korean_register.urn.propagation_loss import NOMINAL_ANGLES_DEG, SimpleLaw
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.survey.checks import Check, Condition

_SEA_TEMPERATURES_C = (0, 5, 10, 15, 20, 25, 30)
_OCEAN_SALINITY_PSU = 35
# Half to one and a half times the assumed depth, in steps of 3 %.
_DEPTH_RATIOS = 1.03 ** np.arange(-23, 15)
# A cavitating propeller is no point. These are the standard deviations of its depth, in those steps.
_SMEARS = (4, 10)
# Of those steps, every so many are tried for the angles.
_ANGLE_STRIDE = 6
# The wavenumber times the source's depth, over which hydrophones at 15° to 45° have their first nulls.
_NULLS = (2, 40)
# Another depth fits the data as well as the best if its scatter is within this ratio and margin of the best's.
_ALIKE_RATIO, _ALIKE_DB = 1.15, 0.05


@dataclass(frozen=True, eq=False)
class BlindSpot:
    """`shifts_db`, as (cases, bands), are what the final level would gain in each case that the trial allows."""

    cause: str
    clause: str
    finding: str
    advice: str
    shifts_db: Floats

    @property
    def largest_db(self) -> Floats:
        return np.asarray(np.abs(self.shifts_db).max(axis=0), np.float64)

    def check(self, levels: ModeLevels) -> Check:
        condition, name = Condition(self.cause, self.clause), f"{levels.mode.capitalize()} mode"
        decisive = np.array([levels.decisive_bands(levels.level_db + each) for each in self.shifts_db])
        doubtful = np.asarray(decisive.any(axis=0))
        if not doubtful.any():
            return condition.check("pass", f"{name}: {self.finding} This cannot change the verdict.")
        found = f"{name}: {self.finding} This could change the verdict at {band_ranges(levels.bands, doubtful)}."
        if levels.met and all(levels.exceeded_by(levels.level_db + each) for each in self.shifts_db):
            return condition.withhold_pass(found).advise(self.advice)
        return condition.check("warn", found).advise(self.advice)


def blind_spots(survey: UrnSurvey, levels: ModeLevels) -> list[BlindSpot]:
    """A modelled or measured loss holds the absorption. L_RN never does."""
    if levels.quantity == "L_RN":
        return [_absorption(survey, levels), _angles(survey, levels)]
    absorption = [_absorption(survey, levels)] if survey.propagation.way == "simple" else []
    return [*absorption, _source_depth(survey, levels)]


def _sources_db(run: RunLevels) -> Floats:
    """As (hydrophones, parts, bands)."""
    return np.array([each.source_db for each in run.receptions])


def _shift_db(levels: ModeLevels, sources_db: Sequence[Floats]) -> Floats:
    return np.asarray(np.nan_to_num(final_level_db(sources_db) - levels.level_db), np.float64)


def _largest_text(levels: ModeLevels, shifts_db: Floats) -> str:
    largest_db = np.abs(shifts_db).max(axis=0)
    if largest_db.max() < 0.1:
        return "less than 0.1 dB"
    return f"up to {largest_db.max():.1f} dB (at {levels.bands[int(largest_db.argmax())].label} Hz)"


def _absorption(survey: UrnSurvey, levels: ModeLevels) -> BlindSpot:
    stated_c, stated_psu = survey.conditions.water_temperature_c, survey.conditions.salinity_psu
    salinity_psu = _OCEAN_SALINITY_PSU if stated_psu is None else stated_psu
    centres_hz = [band.exact_hz for band in levels.bands]

    def absorbed_db(run: RunLevels, temperature_c: float) -> Floats:
        return np.array(
            [
                np.outer(
                    np.hypot(depth_m, run.passage.ranges_m[:, MIDDLE]) / 1000,
                    absorption_db_per_km(centres_hz, temperature_c, salinity_psu, depth_m / 2),
                )
                for depth_m in depths_m(survey, run.passage.line)
            ]
        )

    shifts_db = np.array(
        [
            _shift_db(levels, [_sources_db(run) + absorbed_db(run, temperature_c) for run in levels.runs])
            for temperature_c in (_SEA_TEMPERATURES_C if stated_c is None else [stated_c])
        ]
    )
    water = "of 0 to 30 °C" if stated_c is None else f"of {stated_c:g} °C"
    law, remedy = "the simple propagation law", "Model or measure the loss"
    if levels.quantity == "L_RN":
        law, remedy = "L_RN", "Pass nearer to the hydrophones"
    finding = (
        f"{law} ignores absorption. In water {water}, the levels are too low by {_largest_text(levels, shifts_db)}."
    )
    advice = remedy + ", or state conditions.water_temperature_c" * (stated_c is None)
    return BlindSpot("absorption", "503.1(2)", finding, f"{advice}.", shifts_db)


def _angles(survey: UrnSurvey, levels: ModeLevels) -> BlindSpot:
    """The surface cancels more of the sound at flatter angles, so a shallow or distant line would flatter a ship."""

    def surface_gains_db(run: RunLevels, source_m: float, hydrophones_m: Floats) -> Floats:
        own_m, ranges_m = hydrophones_m[:, None], run.passage.ranges_m[:, MIDDLE]
        energies = two_path_energies(levels.bands, source_m, own_m, ranges_m, survey.conditions.speed_of_sound_m_s)
        return np.asarray(to_level(energies * (own_m**2 + ranges_m**2)[..., None]), np.float64)

    def shift_db(source_m: float) -> Floats:
        slopes = np.tan(np.radians(NOMINAL_ANGLES_DEG))
        nominal_db = [surface_gains_db(run, source_m, run.passage.distance_m * slopes) for run in levels.runs]
        actual_db = [surface_gains_db(run, source_m, depths_m(survey, run.passage.line)) for run in levels.runs]
        return final_level_db(nominal_db) - final_level_db(actual_db)

    shifts_db = np.array([shift_db(ratio * levels.source_depth_m) for ratio in _DEPTH_RATIOS[::_ANGLE_STRIDE]])
    finding = (
        "L_RN depends on the hydrophones' angles below the ship. At exactly 15°, 30° and 45° the levels would differ "
        f"by {_largest_text(levels, shifts_db)}."
    )
    return BlindSpot("hydrophone_angles", "302.5", finding, "Repeat the runs nearer to those angles.", shifts_db)


def _source_depth(survey: UrnSurvey, levels: ModeLevels) -> BlindSpot:
    """Each hydrophone has its nulls in other bands, so only near the true depth do their results agree."""
    measured_m = survey.propagation.measured_source_depth_m if survey.propagation.way == "measured" else None
    assumed_m = measured_m or levels.source_depth_m
    u = 2 * np.pi * np.array([band.exact_hz for band in levels.bands]) * assumed_m / 1500
    in_nulls = (u >= _NULLS[0]) & (u <= _NULLS[1]) & np.isfinite(levels.level_db)

    weights = np.array(list(_depth_weights()))
    # The first case is the loss as it stands. Each run's are (cases, hydrophones, parts, bands).
    cases_db = [
        np.array([_sources_db(run), *_moved_db(survey, levels, run, assumed_m, weights)]) for run in levels.runs
    ]
    scatters_db = np.zeros(len(weights) + 1)
    if in_nulls.any():
        scatters_db = np.mean([_scatters_db(each[..., in_nulls]) for each in cases_db], axis=0)
    best_m = assumed_m * [1, *weights @ _DEPTH_RATIOS][int(scatters_db.argmin())]
    fitting = np.flatnonzero(scatters_db <= _ALIKE_RATIO * scatters_db.min() + _ALIKE_DB)
    shifts_db = np.array([_shift_db(levels, [each[case] for each in cases_db]) for case in fitting])
    simple = survey.propagation.way == "simple"
    finding = (
        f"the source is assumed to be {assumed_m:g} m deep, and the hydrophones agree best for {best_m:.1f} m. "
        f"The interference with the sea surface for depths that fit the data changes the levels by "
        f"{_largest_text(levels, shifts_db)}."
    )
    advice = (
        f"Check the aft draught, and compare with the result of {'a modelled loss' if simple else 'the simple law'}."
    )
    return BlindSpot("source_depth", "503.1", finding, advice, shifts_db)


def _depth_weights() -> Iterator[Floats]:
    """The shares of a source's power at each of the depths: all at one, or spread round one."""
    steps = np.arange(len(_DEPTH_RATIOS))
    yield from np.eye(len(steps))
    for smear in _SMEARS:
        for centre in steps[::3]:
            weights = np.exp(-0.5 * ((steps - centre) / smear) ** 2)
            yield weights / weights.sum()


def _moved_db(survey: UrnSurvey, levels: ModeLevels, run: RunLevels, assumed_m: float, weights: Floats) -> Floats:
    """A run's levels for a source at other depths. What the seabed adds to the two paths stays as it is."""
    own_m, speed_m_s = depths_m(survey, run.passage.line)[:, None], survey.conditions.speed_of_sound_m_s

    def energies(source_m: float) -> Floats:
        return two_path_energies(levels.bands, source_m, own_m, run.passage.ranges_m[:, MIDDLE], speed_m_s)

    if survey.propagation.way == "simple":
        deep = SimpleLaw(np.inf, speed_m_s)
        assumed = to_energy(-deep.loss_db(levels.bands, assumed_m, own_m.ravel(), run.passage.ranges_m))
        echoes = np.zeros_like(assumed)
    else:
        assumed = energies(assumed_m)
        echoes = np.fmax(to_energy([-each.loss_db for each in run.receptions]) - assumed, 0)
    moved = np.tensordot(weights, [energies(ratio * assumed_m) for ratio in _DEPTH_RATIOS], 1)
    return np.asarray(_sources_db(run) + to_level((assumed + echoes) / (moved + echoes)), np.float64)


def _scatters_db(cases_db: Floats) -> Floats:
    """What is left in each case when the ship's spectrum, and the gain of each hydrophone and part, are taken out."""
    left_db = cases_db - cases_db.mean(axis=(1, 2), keepdims=True)
    return np.asarray(np.std(left_db - left_db.mean(axis=3, keepdims=True), axis=(1, 2, 3)), np.float64)
