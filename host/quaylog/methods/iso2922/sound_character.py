"""The character of the sound: spectra (4.4), their margins (6.4.1), and tones and impulses (10.1.5, 10.2)."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from quaylog.acoustics.bands import Band, octaves, third_octaves
from quaylog.acoustics.decibels import Floats, without_rounding_noise
from quaylog.acoustics.impulses import COARSEST_STEP_S, PROMINENT_ABOVE, find_onsets
from quaylog.acoustics.tones import find_tones
from quaylog.acoustics.weightings import band_weightings_db
from quaylog.history.columns import OCTAVE
from quaylog.history.octaves import octave_columns, octave_levels_db
from quaylog.methods.iso2922.corrections import ACCEPTANCE_MARGIN_DB, Background
from quaylog.methods.iso2922.survey import Iso2922Survey, Spectrum
from quaylog.survey.band_results import by_band
from quaylog.survey.checks import Check, Condition
from quaylog.survey.measurement import Measurement


@dataclass(frozen=True, eq=False)
class BandLevels:
    """Spectra at the microphone, uncorrected. `slow_at_maximum` and `exposure` are those of a pass."""

    form: Spectrum
    bands: tuple[Band, ...]
    equivalent: Floats
    background: Floats | None
    slow_at_maximum: Floats | None
    exposure: Floats | None

    @property
    def margins_db(self) -> Floats | None:
        return None if self.background is None else self.equivalent - self.background

    @property
    def low_margin(self) -> list[bool]:
        if self.margins_db is None:
            return [False] * len(self.bands)
        return [not without_rounding_noise(margin_db) >= ACCEPTANCE_MARGIN_DB for margin_db in self.margins_db]

    def to_dict(self) -> dict[str, Any]:
        def known(levels: Floats | None) -> dict[str, float | None] | None:
            return None if levels is None else by_band(self.bands, levels)

        curve = self.form.weighting
        of_pass = {f"L{curve}S": known(self.slow_at_maximum), f"L{curve}E": known(self.exposure)}
        return {
            "bands": self.form.bands,
            "weighting": curve,
            **(of_pass if self.exposure is not None else {}),
            f"L{curve}eq": known(self.equivalent),
            f"L{curve}eq_background": known(self.background),
            "background_margin_db": known(self.margins_db),
            "low_margin_bands": [band.label for band, low in zip(self.bands, self.low_margin, strict=True) if low],
        }


def band_levels(survey: Iso2922Survey, measurement: Measurement, background: Background) -> BandLevels | None:
    """The spectrum that the survey asks for; if it asks for none, whatever bands the log has."""
    form = survey.spectrum or Spectrum(bands="octave" if measurement.log.has_only_octaves else "third-octave")
    bands = (octaves if form.bands == "octave" else third_octaves)(form.lowest_hz, form.highest_hz)
    if survey.spectrum is None:
        bands = tuple(band for band in bands if all(map(measurement.kept.has, band_columns(form, [band], measurement))))
    if not bands:
        return None

    def is_logged(period: Measurement, quantity: str = "LZeq") -> bool:
        return all(name in period.log.table for name in band_columns(form, bands, period, quantity))

    def shaped(period: Measurement, level_of: Callable[[str], float], quantity: str = "LZeq") -> Floats:
        if form.bands == "octave":
            return octave_levels_db(period.kept, bands, level_of, quantity, form.weighting)
        levels_db: Floats = np.array([level_of(band.column(quantity)) for band in bands])
        return levels_db + band_weightings_db(form.weighting, bands)

    # One error names all the bands that are lacking.
    measurement.kept.values(band_columns(form, bands, measurement))
    beneath, slow, exposure = None, None, None
    if background.periods and all(map(is_logged, background.periods)):
        beneath = background.mean([shaped(period, period.leq) for period in background.periods])
    if survey.passes:
        exposure = shaped(measurement, measurement.exposure)
        row = measurement.loudest_row("LASmax")
        if row is not None and is_logged(measurement, "LZS"):
            at_peak = _row_ending_at_peak(measurement, row)
            slow = shaped(measurement, lambda name: measurement.whole.values(name)[at_peak], "LZS")
    return BandLevels(form, bands, shaped(measurement, measurement.leq), beneath, slow, exposure)


def band_columns(form: Spectrum, bands: Sequence[Band], period: Measurement, quantity: str = "LZeq") -> list[str]:
    """The columns that a spectrum is made of."""
    if form.bands == "octave":
        return octave_columns(period.kept, bands, quantity)
    return [band.column(quantity) for band in bands]


def band_weighting_check(levels: BandLevels | None, period: Measurement) -> Check | None:
    """C falls by 2.4 dB between the outer thirds of the 31.5 Hz octave, so its value at the centre is an estimate."""
    if levels is None or levels.form.weighting == "Z":
        return None
    if not any(OCTAVE in name for name in band_columns(levels.form, levels.bands, period)):
        return None
    message = (
        "The C-weighted octave levels were not measured. They were derived with the weighting at each band's centre."
    )
    return Condition("derived", "4.4").check("warn", message)


def _row_ending_at_peak(measurement: Measurement, row: int) -> int:
    """Band levels are those at a row's end, and the maximum may lie at its very start."""
    if row == 0 or not measurement.whole.has("LAS"):
        return row
    before_db, after_db = measurement.whole.values("LAS")[row - 1 : row + 1]
    return row - 1 if before_db > after_db else row


def band_margin_check(survey: Iso2922Survey, label: str, levels: BandLevels | None) -> Check | None:
    """Only bands that the survey requires bear on its validity."""
    if survey.spectrum is None or levels is None:
        return None
    condition = Condition("band_margin", "6.4.1")
    if levels.background is None:
        return condition.check("unknown", "The background was not measured in the required bands.")
    low = [band.label for band, is_low in zip(levels.bands, levels.low_margin, strict=True) if is_low]
    if not low:
        return condition.check(
            "pass", f"Every required band is at least {ACCEPTANCE_MARGIN_DB} dB above the background."
        )
    message = f"{label} is less than {ACCEPTANCE_MARGIN_DB} dB above the background at {', '.join(low)} Hz."
    return condition.check("fail" if survey.acceptance else "warn", message)


def tones(measurement: Measurement, background: Background) -> list[dict[str, Any]] | None:
    """None where the log has too few bands to tell. A tone that the background has too is marked so."""
    bands = tuple(band for band in measurement.log.bands() if measurement.kept.has(band.column()))
    if not any(set(band.thirds) <= set(bands) for band in bands):
        return None
    beneath = background.spectrum(bands)
    ambient = [] if beneath is None else [tone.band for tone in find_tones(bands, beneath)]
    return [
        {
            "band": tone.band.label,
            "LZeq": tone.level_db,
            "excess_db": tone.excess_db,
            "criterion_db": tone.criterion_db,
            "in_background": tone.band in ambient,
        }
        for tone in find_tones(bands, measurement.spectrum(bands))
    ]


def impulses(measurement: Measurement) -> dict[str, Any] | None:
    """The most prominent onset outside the exclusions. None where LAF was not sampled every 25 ms or faster."""
    whole = measurement.whole
    trace = whole.laf_trace
    if trace is None and whole.has("LAF"):
        trace = whole.values("LAF").astype(np.float32)[:, np.newaxis]
    if trace is None or (step_s := whole.step_s / trace.shape[1]) > COARSEST_STEP_S or np.isnan(trace).all():
        return None
    levels = np.where(measurement.excluded[:, np.newaxis], np.nan, trace).astype(np.float64).ravel()
    onset = max(find_onsets(levels, step_s), key=lambda each: each.prominence, default=None)
    if onset is None:
        return {"prominent": False, "prominence": None, "time": None, "onset_rate_db_s": None, "difference_db": None}
    return {
        "prominent": onset.prominence > PROMINENT_ABOVE,
        "prominence": onset.prominence,
        "time": whole.stamp(whole.start + timedelta(seconds=onset.start_s + step_s)),
        "onset_rate_db_s": onset.rate_db_s,
        "difference_db": onset.difference_db,
    }
