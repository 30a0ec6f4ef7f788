"""The modelled loss of 503.1(1): the ocean that a survey describes, and its seabed fitted to measured losses."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_mean
from quaylog.acoustics.propagation import seawater
from quaylog.acoustics.propagation.fitting import MeasuredLoss, SeabedFit, fit_seabed
from quaylog.acoustics.propagation.loss import band_loss_db, doubtful_rays
from quaylog.acoustics.propagation.marching import require_pyram
from quaylog.acoustics.propagation.ocean import Ocean, Seabed, SoundSpeedProfile
from quaylog.errors import InputError
from quaylog.methods.korean_register.urn.curve_files import MeasuredLosses, read_cast
from quaylog.methods.korean_register.urn.geometry import MIDDLE
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.remembering import remembered
from quaylog.survey.checks import Check, Condition
from quaylog.survey.log_reader import Progress, part_of_progress

LARGEST_MISFIT_DB = 3
_FIRST_GUESS = "sand"


@dataclass(frozen=True, eq=False)
class ModelledLoss:
    """`place` opens an error's message. `has_profile` and `knows_water` are false where a default stands in."""

    ocean: Ocean
    place: str
    has_profile: bool
    knows_water: bool
    measured: Sequence[MeasuredLoss] = ()
    fit: SeabedFit | None = None
    progresses: Iterator[Progress] = field(default_factory=lambda: iter(()))
    """One for each call of `loss_db`."""

    def loss_db(self, bands: Sequence[Band], source_depth_m: float, depths_m: Floats, ranges_m: Floats) -> Floats:
        """The ship moves, so the sound that gets through is averaged over each part's ranges: 503.1(1)(B)."""
        distinct_m, places = np.unique(ranges_m.round(1), return_inverse=True)
        progress = next(self.progresses, None)
        with _placed(self.place):
            loss_db = remembered(band_loss_db)(self.ocean, bands, source_depth_m, depths_m, distinct_m, progress)
        return np.asarray(-energy_mean(-loss_db[:, places.reshape(ranges_m.shape)], axis=2), np.float64)

    def checks(self, label: str, source_depth_m: float, depths_m: Floats, ranges_m: Floats) -> Iterator[Check]:
        doubtful = doubtful_rays(self.ocean, source_depth_m, depths_m, ranges_m[:, MIDDLE]).any(axis=1)
        model = Condition("propagation", "503.1(1)")
        yield model.check("pass", "The loss is modelled, and no hydrophone lies in a shadow or a focus.")
        for depth_m in depths_m[doubtful]:
            yield model.check("warn", f"The hydrophone at {depth_m:g} m lies in a shadow or a focus, where rays err.")
        profile, reach_m = Condition("sound_speed_profile", "205.1, 205.2"), self.ocean.profile.depths_m[-1]
        if self.has_profile:
            message = f"The sound-speed profile reaches {reach_m:.0f} m, and the hydrophones {depths_m.max():g} m."
            yield profile.require(round(reach_m) >= depths_m.max().round(), message, otherwise="warn")
        else:
            yield profile.check("warn", "No sound-speed profile is given, so the water is taken to be uniform.")
        if not self.knows_water:
            what = "The water's temperature or salinity, which set the absorption,"
            yield Condition("absorption", "503.1(1)").unknown(what, "conditions.water_temperature_c")
        if self.fit:
            yield Condition("seabed_fit", "503.1(1)(A)").within(
                "The model's r.m.s. difference from the measured losses",
                self.fit.rms_db,
                "dB",
                key="propagation.measured_file",
                most=LARGEST_MISFIT_DB,
                otherwise="warn",
            )

    def to_dict(self) -> dict[str, Any]:
        ocean = self.ocean
        return {
            "loss": "modelled",
            "sound_speed_profile": [list(pair) for pair in zip(*asdict(ocean.profile).values(), strict=True)],
            "water_temperature_c": ocean.temperature_c,
            "salinity_psu": ocean.salinity_psu,
            "seabed": asdict(ocean.seabed),
            "fit": self.fit and _fit_results(self.measured, self.fit),
        }


def _fit_results(measured: Sequence[MeasuredLoss], fit: SeabedFit) -> dict[str, Any]:
    return {
        "rms_db": fit.rms_db,
        "rms_before_db": fit.rms_before_db,
        "intervals": {name: asdict(interval) for name, interval in fit.intervals.items()},
        "losses": [
            {
                "depth_m": each.receiver_depth_m,
                "range_m": each.range_m,
                "band": each.band.label,
                "measured_db": each.loss_db,
                "modelled_db": float(modelled_db),
                "difference_db": float(difference_db),
            }
            for each, modelled_db, difference_db in zip(measured, fit.modelled_db, fit.differences_db, strict=True)
        ],
    }


@contextmanager
def _placed(place: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from error


def read_model(
    survey: UrnSurvey, water_depth_m: float, measured: MeasuredLosses | None, of_fit: Progress, of_loss: Progress
) -> ModelledLoss:
    given, conditions, place = survey.propagation, survey.conditions, survey.place("propagation")
    if not (given.seabed_type or given.seabed_figures or measured):
        raise InputError(f'{place}: the model needs a seabed. Give seabed_type, such as "sand", or its three figures.')
    with _placed(place):
        require_pyram()
    cast = read_cast(survey, given.profile_file) if given.profile_file else {}
    if "pressure_dbar" in cast:
        latitude = 45 if survey.site.latitude is None else survey.site.latitude
        cast["depth_m"] = seawater.depth_from_pressure_m(cast["pressure_dbar"], latitude)
    with _placed(str(given.profile_file.path) if given.profile_file else place):
        profile = _profile(survey, cast)
    stated = {"temperature_c": conditions.water_temperature_c, "salinity_psu": conditions.salinity_psu}
    water = _water_means(survey, cast) | {key: value for key, value in stated.items() if value is not None}
    with _placed(place):
        named = Seabed.named(given.seabed_type or _FIRST_GUESS, float(profile.speed_m_s(water_depth_m)))
        ocean = Ocean(water_depth_m, profile, Seabed(*given.seabed_figures) if given.seabed_figures else named, **water)
        losses = _by_band(measured) if measured else []
        fit = remembered(fit_seabed)(ocean, losses, of_fit) if losses else None
    ocean = replace(ocean, seabed=fit.seabed) if fit else ocean
    count = len(survey.measured_modes) * len(survey.line_numbers)
    progresses = (part_of_progress(of_loss, call, count) for call in range(count))
    return ModelledLoss(ocean, place, given.has_profile, water.keys() == stated.keys(), losses, fit, progresses)


def _profile(survey: UrnSurvey, cast: dict[str, Floats]) -> SoundSpeedProfile:
    if "sound_speed_m_s" in cast:
        return SoundSpeedProfile.from_cast(cast["depth_m"], cast["sound_speed_m_s"])
    if cast:
        return SoundSpeedProfile.from_ctd(cast["depth_m"], cast["temperature_c"], cast["salinity_psu"])
    pairs = survey.propagation.sound_speed_profile or ((0.0, survey.conditions.speed_of_sound_m_s),)
    return SoundSpeedProfile(tuple(depth_m for depth_m, _ in pairs), tuple(speed for _, speed in pairs))


def _water_means(survey: UrnSurvey, cast: dict[str, Floats]) -> dict[str, float]:
    """Down to the deepest hydrophone, each depth counting alike however long the probe hung there."""
    if "temperature_c" not in cast:
        return {}
    order = np.argsort(cast["depth_m"])
    depths_m = np.linspace(1, max(each.depth_m for each in survey.hydrophones), 100)
    keys = ("temperature_c", "salinity_psu")
    return {key: float(np.interp(depths_m, cast["depth_m"][order], cast[key][order]).mean()) for key in keys}


def _by_band(measured: MeasuredLosses) -> list[MeasuredLoss]:
    """Several frequencies in one band are averaged, as the model's are."""
    groups: dict[tuple[float, float, Band], list[float]] = {}
    rows = zip(measured.depth_m, measured.range_m, measured.frequency_hz, measured.loss_db, strict=True)
    for depth_m, range_m, frequency_hz, loss_db in rows:
        groups.setdefault((float(depth_m), float(range_m), Band.nearest(frequency_hz)), []).append(-loss_db)
    return [MeasuredLoss(measured.source_depth_m, *key, -float(energy_mean(groups[key]))) for key in sorted(groups)]
