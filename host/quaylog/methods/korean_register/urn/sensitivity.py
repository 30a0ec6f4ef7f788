"""From digital full scale to sound pressure, for one hydrophone's chain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_mean
from quaylog.errors import InputError
from quaylog.methods.korean_register.urn.curve_files import read_curve
from quaylog.methods.korean_register.urn.equipment import SENSITIVITIES_DB, Hydrophone
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.survey.log_files import ReadingOptions

_USUAL_PISTONPHONE_HZ = 250.0


@dataclass(frozen=True)
class Chain:
    """`full_scale_db` is the peak level, re 1 µPa, at digital full scale and at `at_hz`. `curve` gives its shape.

    `calibrator_offset_db` is how much the chain read above the pistonphone, where it has a calibration of its own.
    """

    full_scale_db: float
    at_hz: float
    basis: str
    curve: Sequence[tuple[float, float]] = ()
    calibrator_db: float | None = None
    calibrator_offset_db: float | None = None
    sources: tuple[Path, ...] = ()

    def full_scale_at_db(self, frequencies_hz: Floats) -> Floats:
        if not self.curve:
            return np.full(frequencies_hz.shape, self.full_scale_db)
        return self.full_scale_db + _on(self.curve, np.array(self.at_hz)) - _on(self.curve, frequencies_hz)

    def band_full_scale_db(self, band: Band) -> float:
        """For sound that is spread evenly over the band."""
        return -float(energy_mean(-self.full_scale_at_db(np.geomspace(band.lower_hz, band.upper_hz, 9))))


def _on(curve: Sequence[tuple[float, float]], frequencies_hz: Floats) -> Floats:
    known_hz, sensitivities_db = np.array(curve).T
    return np.asarray(np.interp(np.log(frequencies_hz.clip(0.01)), np.log(known_hz), sensitivities_db), np.float64)


def chain_of(survey: UrnSurvey, place: int, reading: ReadingOptions) -> Chain:
    """`reading` holds the options of its files. A pistonphone calibrates only a chain that is not known otherwise."""
    from quaylog.readers.audio.calibrator_recording import tone_in

    given, where = survey.hydrophones[place], survey.place(f"hydrophone {place + 1}")
    curve = read_curve(survey, given.sensitivity_file) if given.sensitivity_file else given.sensitivity_curve
    least_db, most_db = SENSITIVITIES_DB
    if not all(hz > 0 and least_db <= sensitivity_db <= most_db for hz, sensitivity_db in curve):
        raise InputError(f"{where}: sensitivity_curve must be pairs of Hz and dB re 1 V/µPa, like [10, -170.5].")
    if given.has_known_chain and reading.full_scale_db is not None:
        raise InputError(f"{where}: has two calibrations. Give full_scale_v and a sensitivity, or full_scale_db.")
    recording = given.calibrator_recording or reading.calibrator_recording
    calibrator_db = given.calibrator_db or reading.calibrator_db if recording else None
    heard_db, at_hz = None, _USUAL_PISTONPHONE_HZ
    if recording:
        if calibrator_db is None:
            raise InputError(f"{where}: needs calibrator_db, re 1 µPa. That is 26.0 dB more than a level re 20 µPa.")
        tone_db, at_hz = tone_in(recording, reading.channel)
        heard_db = calibrator_db - tone_db
    sources = tuple(filter(None, [given.sensitivity_file.path if given.sensitivity_file else None, recording]))
    stated_db = _electrical_full_scale_db(given, curve, at_hz) if given.has_known_chain else reading.full_scale_db
    if stated_db is not None:
        basis = "sensitivity, gain and full-scale voltage" if given.has_known_chain else "the stated full scale"
        offset_db = None if heard_db is None else stated_db - heard_db
        return Chain(stated_db, at_hz, basis, curve, calibrator_db, offset_db, sources)
    if heard_db is None:
        raise InputError(
            f"{where}: audio has no levels until it is calibrated. Give sensitivity_db, gain_db and full_scale_v, "
            "or calibrator_recording and calibrator_db."
        )
    return Chain(heard_db, at_hz, "a pistonphone recording", curve, calibrator_db, None, sources)


def _electrical_full_scale_db(given: Hydrophone, curve: Sequence[tuple[float, float]], at_hz: float) -> float:
    sensitivity_db = float(_on(curve, np.array(at_hz))) if curve else given.sensitivity_db
    assert sensitivity_db and given.full_scale_v
    return 20 * math.log10(given.full_scale_v) - given.gain_db - sensitivity_db
