"""Checks of the microphone: its raw I2S words, and the quietest that it hears."""

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.bands import LOGGER_BANDS, Band
from quaylog.link.client import Client, Fields
from quaylog.link.exchange import RefusedError, exchange
from quaylog.link.selftest.result import SelftestResult
from quaylog_firmware import record
from quaylog_firmware.meter.front_ends import FRONT_ENDS

Samples = NDArray[np.int64]

_BITS = 24
_FULL_SCALE = 1 << _BITS - 1
_BLOCKS = 4
# An SPH0645 has about 5 %. Wind moves the mean too, but not in every block alike.
_OFFSET_LIMIT = 0.02
# A one-bit shift is 6 dB, and the widest tolerance of a supported microphone is 3 dB.
_SHIFTED_DB = 4.0

_NOISE_READINGS = 4
_NOISE_PAUSE_S = 0.5
# Builders of similar meters find up to 14 dB more than the data sheet's noise.
_NOISE_ABOVE_RATED_DB = 15
_NOISE_BELOW_RATED_DB = 8
# White noise has about 7 dB less in each band of the treble than its A-weighted level.
_HISS_ABOVE_RATED_DB = _NOISE_ABOVE_RATED_DB - 8
_TONE_PROMINENCE_DB = 10

_WIRES = "Check the microphone's 3.3 V and ground, and its data, bit clock and word select wires."
_SLOT = "Tie the microphone's L/R (SEL) pin to ground."
_FORMAT = "Check that the converter is set to I2S and not left-justified, and keep the clock wires under 15 cm."
_SUPPLY = "Give the microphone its own ground wire and 100 nF at its pins, away from the card and the radio."


def check_i2s(client: Client) -> SelftestResult:
    blocks = [_samples(client, "words") for _ in range(_BLOCKS)]
    if not all(map(len, blocks)):
        return SelftestResult("fail", "No samples are being captured.", "Restart the logger, or run: quaylog install")
    samples = np.stack(blocks)
    if _is_undriven(samples):
        return _empty_slot(client, samples)
    return _misread(samples) or _offset(samples) or _live_bits(samples, client.status())


def _samples(client: Client, step: str) -> Samples:
    words = exchange(client.transport, {"command": "selftest", "step": step})[1]
    return np.frombuffer(words, "<i4").astype(np.int64) >> 32 - _BITS


def _is_undriven(samples: Samples) -> bool:
    """Constant, or with all the bits of each word alike: an undriven input keeps the last bit of the other slot."""
    return bool(np.isin(samples, (0, -1)).all() or np.ptp(samples) == 0)


def _empty_slot(client: Client, samples: Samples) -> SelftestResult:
    line = "is not driven" if np.ptp(samples) else f"is stuck {'high' if samples.any() else 'low'}"
    try:
        other = _samples(client, "other_slot")
    except RefusedError:
        advice = f"{_SLOT} {_WIRES} With the log stopped, this test can tell which."
        return SelftestResult("fail", f"The data line {line} in the left slot.", advice)
    if _is_undriven(other):
        return SelftestResult("fail", f"The data line {line} in both slots.", _WIRES)
    return SelftestResult("fail", "The microphone is in the wrong slot: it sends in the right one.", _SLOT)


def _misread(samples: Samples) -> SelftestResult | None:
    """A word that is a bit late has the idle line for its sign, so a small sound lies at zero and at full scale."""
    size = np.abs(samples)
    if size.max() < _FULL_SCALE // 2:
        return None
    at_either_end = (size < _FULL_SCALE // 8) | (size > _FULL_SCALE * 7 // 8)
    if at_either_end.all() and (size.min() < _FULL_SCALE // 8 or np.ptp(samples) < _FULL_SCALE):
        return SelftestResult("fail", "The data is shifted one bit late: its sign is lost.", _FORMAT)
    if np.abs(np.diff(samples)).mean() > _FULL_SCALE // 4:
        return SelftestResult("fail", "The data is random, as from a floating line.", _WIRES)
    return SelftestResult(
        "unknown", "The sound is too loud to check the microphone's data format.", "Test again in a quiet place."
    )


def _offset(samples: Samples) -> SelftestResult | None:
    means = samples.mean(axis=1) / _FULL_SCALE
    if means.min() < _OFFSET_LIMIT and means.max() > -_OFFSET_LIMIT:
        return None
    percent = 100 * float(means.mean())
    advice = "An SPH0645 does this, and is not supported. On an IEPE input, check the coupling capacitor."
    return SelftestResult(
        "fail", f"There is a DC offset of {percent:+.1f} % of full scale.", advice, {"offset_percent": percent}
    )


def _live_bits(samples: Samples, status: Fields) -> SelftestResult:
    """A word that is a bit early ends in the idle line: low, high, or holding the bit before."""
    bits = [samples >> place & 1 for place in range(_BITS)]
    dead = next(
        (place for place in range(_BITS - 1) if np.ptp(bits[place]) and (bits[place] != bits[place + 1]).any()),
        _BITS - 1,
    )
    figures = {"live_bits": _BITS - dead, "offset_percent": 100 * float(samples.mean()) / _FULL_SCALE}
    if dead == 1 and not _is_vouched_for(status):
        message = "The lowest bit is dead, as when the data is shifted one bit early. Levels would be 6 dB high."
        advice = f"{_FORMAT} If the part has only 23 bits, a run of quaylog calibrate clears this."
        return SelftestResult("fail", message, advice, figures)
    return SelftestResult("pass", f"Left slot, {_BITS - dead} live bits, no DC offset.", figures=figures)


def _is_vouched_for(status: Fields) -> bool:
    """Whether a calibrator has found the sensitivity near the front end's nominal one."""
    check = status["calibration"]["last"]
    if check is None:
        return False
    adjusted_db = status["full_scale_db"] - FRONT_ENDS[status["settings"]["front_end"]].full_scale_db
    error_db = check["level_db"] + (check["adjustment_db"] or 0) - check["nominal_db"] - adjusted_db
    return bool(abs(error_db) < _SHIFTED_DB)


def check_noise_floor(client: Client) -> SelftestResult:
    readings = []
    for _ in range(_NOISE_READINGS):
        client.transport.receive(_NOISE_PAUSE_S)
        readings.append(client.request("selftest", step="levels"))
    # A line that is stuck gives less than 0 dB. A microphone that is flagged with more is too quiet, or drops out.
    heard = [each for each in readings if each["levels"] and (not _is_dead(each) or each["levels"][record.LAEQ] > 0)]
    if not heard:
        return SelftestResult("unknown", "The microphone gives no sound to measure.", "See the i2s check.")
    quietest = min((each["levels"] for each in heard), key=lambda levels: levels[record.LAEQ])
    bands_db = np.array(quietest[record.BAND_SLOW : record.BAND_FAST]) / 100
    result = _judge_noise(quietest[record.LAEQ] / 100, bands_db, client.status())
    if result.status != "fail" and any(_is_dead(each) and not each["flags"] & record.SETTLING for each in heard):
        return SelftestResult("fail", "The microphone drops out, or holds its value.", _WIRES, result.figures)
    return result


def _is_dead(reading: Fields) -> bool:
    return bool(reading["flags"] & record.DEAD_MICROPHONE)


def _judge_noise(level_db: float, bands_db: NDArray[np.float64], status: Fields) -> SelftestResult:
    front_end = FRONT_ENDS[status["settings"]["front_end"]]
    rated_db = front_end.noise_floor_db + status["full_scale_db"] - front_end.full_scale_db
    figures = {"LAeq": level_db, "rated_db": rated_db}
    message = f"{level_db:.1f} dB(A) at the quietest; the {front_end.name} front end is rated at {rated_db:.0f}."
    if level_db < rated_db - _NOISE_BELOW_RATED_DB:
        advice = (
            "No such microphone is that quiet. Check front_end in quaylog config, and an IEPE set's cable and supply."
        )
        return SelftestResult("fail", message, advice, figures)
    if level_db <= rated_db + _NOISE_ABOVE_RATED_DB:
        return SelftestResult("pass", message, figures=figures)
    # The sound of a room or a quay falls toward the treble. Electrical noise is white, and so rises by bands.
    treble_db = _median_db(bands_db, 8000, 16_000)
    if treble_db > max(_median_db(bands_db, 500, 2000) + 3, rated_db + _HISS_ABOVE_RATED_DB):
        return SelftestResult("fail", f"{message} It is hiss, as from a noisy supply.", _SUPPLY, figures)
    prominences_db = bands_db[2:-2] - np.maximum(bands_db[:-4], bands_db[4:])
    if prominences_db.max() > _TONE_PROMINENCE_DB:
        band = LOGGER_BANDS[2 + int(prominences_db.argmax())]
        advice = f"If you cannot hear it, it is from a noisy supply. {_SUPPLY}"
        return SelftestResult("warn", f"{message} There is a tone near {band.label} Hz.", advice, figures)
    advice = f"That may be noise in the room. Test again under a blanket in a quiet room. If it remains: {_SUPPLY}"
    return SelftestResult("warn", message, advice, figures)


def _median_db(bands_db: NDArray[np.float64], lowest_hz: float, highest_hz: float) -> float:
    first, last = (LOGGER_BANDS.index(Band.nearest(edge_hz)) for edge_hz in (lowest_hz, highest_hz))
    return float(np.median(bands_db[first : last + 1]))
