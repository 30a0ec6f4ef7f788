"""The calibrator check: wait for a steady, clean tone, and read its level or say why not.

The reading is the unweighted Leq of the tone's third octave. A weighting would take 8.6 dB off a
250 Hz tone, and any broadband level would add what leaks into the coupler.
"""

from array import array
from math import log10, sqrt

from quaylog_firmware import record
from quaylog_firmware.errors import Invalid

WAITING = "waiting"
DONE = "done"
REFUSED = "refused"

FREQUENCIES_HZ = (250, 1000)
USUAL_LEVELS_DB = (94.0, 114.0)
STATED_RANGE_DB = (84, 130)

# docs/reference/calibration.md gives the reason for each limit.
FREQUENCY_TOLERANCE_PERCENT = 2
LEVEL_TOLERANCE_DB = 4
DISTORTION_LIMIT_PERCENT = 3
NOISE_MARGIN_DB = 20
SPREAD_LIMIT_DB = 0.2
QUIETEST_TONE_DB = 70
STEADY_S = 4
PATIENCE_S = 10
TIMEOUT_S = 60

_LOWEST_BAND = 3  # 20 Hz
_HARMONIC_BANDS = (3, 5, 6, 7)  # Third octaves from a tone to its 2nd to 5th harmonics.

_ADVICE = {
    "no_tone": "No calibrator tone is heard. Fit the calibrator over the microphone and switch it on.",
    "dead_microphone": "The microphone gives no signal. Check its cable, its supply and the I2S slot.",
    "interrupted": "Samples were lost, or the meter was still settling. Try again.",
    "late": "The tone began too late to be read. Try again.",
    "overload": "The tone overloads the microphone. Set the calibrator to 94 dB.",
    "noise": "Other sound is only {:.1f} dB below the tone. Seat the calibrator fully, or move somewhere quieter.",
    "frequency": "The tone is near {:.0f} Hz, not 1000 Hz or 250 Hz. Check the calibrator's setting and battery.",
    "distortion": "The tone has {:.1f} % distortion. Use 94 dB, and check the calibrator's battery and the microphone.",
    "level": "The tone reads {:.1f} dB, not {:.1f} dB. Check the calibrator's level and seal, and the front end.",
    "unsteady": "The level moves by {:.2f} dB. Seat the calibrator fully, and let go of it.",
}


class _Second:
    """What a second of records adds up to. Energies are sums of squared pressure, re 20 µPa."""

    def __init__(self) -> None:
        self.records = 0
        self.flags = 0
        self.bands = array("f", bytes(4 * record.BAND_COUNT))
        self.tone_hz_sum = 0.0
        self.lowest_cdb = 32767
        self.highest_cdb = -32768

    def add(self, levels: "array[int]", flags: int, tone_hz: float) -> None:
        self.records += 1
        self.flags |= flags
        self.tone_hz_sum += tone_hz
        for band in range(_LOWEST_BAND, record.BAND_COUNT):
            self.bands[band] += 10 ** (levels[record.BAND_LEQ + band] / 1000)
        # The LAF trace shows a wobble equally well whatever the length of a record.
        trace = levels[record.TRACE : record.TRACE + record.trace_length(len(levels))]
        self.lowest_cdb = min(self.lowest_cdb, min(trace))
        self.highest_cdb = max(self.highest_cdb, max(trace))

    def level_db(self) -> float:
        return 10 * log10(max(self.bands) / self.records)

    def loudest_band(self) -> int:
        return max(range(record.BAND_COUNT), key=lambda band: self.bands[band])

    def split(self) -> "tuple[float, float, float]":
        """The energies of the loudest band with its neighbours, of its harmonics and of the rest."""
        loudest = self.loudest_band()
        tone = harmonics = rest = 0.0
        for band, energy in enumerate(self.bands):
            if abs(band - loudest) <= 1:
                tone += energy
            elif band - loudest in _HARMONIC_BANDS:
                harmonics += energy
            else:
                rest += energy
        return tone, harmonics, rest


class CalibratorCheck:
    """Feed it each record until `feed` returns True; `state` is then DONE or REFUSED.

    `nominal_db` is the level on the calibrator's certificate. Without one it becomes 94 or 114 dB,
    whichever is nearer. When DONE, `reading_db` and `frequency_hz` hold the result. Otherwise they
    are None, `reason` names what is wrong at present, and `message` says it with what to do.
    """

    def __init__(self, nominal_db: "float | None" = None) -> None:
        low_db, high_db = STATED_RANGE_DB
        if nominal_db is not None and not (isinstance(nominal_db, (int, float)) and low_db <= nominal_db <= high_db):
            raise Invalid(f"A calibrator's level is a number from {low_db} to {high_db} dB. Give its certificate's.")
        self._nominal_levels_db = USUAL_LEVELS_DB if nominal_db is None else (nominal_db,)
        self.nominal_db = self._nominal_levels_db[0]
        self.state = WAITING
        self.reading_db: "float | None" = None
        self.frequency_hz: "float | None" = None
        self.reason = "no_tone"
        self.message = _ADVICE["no_tone"]
        self.elapsed_s = 0
        self._second = _Second()
        self._second_ms = 0
        self._clean: "list[_Second]" = []
        self._clean_s = 0
        self._faults: "dict[str, tuple[int, str]]" = {}
        self._same_fault_s = 0

    def feed(self, levels: "array[int]", flags: int, tone_hz: float) -> bool:
        """Take a record of 100 ms or 1 s, with its flags and `Meter.tone_hz()`. True once the check has ended."""
        if self.state == WAITING:
            self._second.add(levels, flags, tone_hz)
            self._second_ms += record.trace_length(len(levels)) * record.TRACE_MS
            if self._second_ms >= 1000:
                self._judge(self._second)
                self._second = _Second()
                self._second_ms = 0
        return self.state != WAITING

    def _judge(self, second: _Second) -> None:
        self.elapsed_s += 1
        fault = (
            _flag_fault(second.flags)
            or _tone_fault(second)
            # The second in which a good tone begins has a wrong mean frequency and level, so this comes first.
            or _steadiness_fault([second])
            or _frequency_fault(second)
            or self._level_fault(second.level_db())
        )
        self._clean = [] if fault else self._clean[1 - STEADY_S :] + [second]
        self._clean_s += not fault
        fault = fault or _steadiness_fault(self._clean)
        if fault:
            self._note(*fault)
        elif len(self._clean) == STEADY_S:
            self._accept()
        else:
            self.reason, self.message = "", "The tone is good. Keep still."
        if self.state == WAITING and self.elapsed_s >= TIMEOUT_S:
            self._time_out()

    def _level_fault(self, level_db: float) -> "tuple[str, str] | None":
        self.nominal_db = min(self._nominal_levels_db, key=lambda nominal_db: abs(level_db - nominal_db))
        if abs(level_db - self.nominal_db) > LEVEL_TOLERANCE_DB:
            return _fault("level", level_db, self.nominal_db)
        return None

    def _note(self, reason: str, message: str) -> None:
        self._same_fault_s = self._same_fault_s + 1 if reason == self.reason else 1
        self.reason, self.message = reason, message
        if reason == "no_tone":
            return
        self._faults[reason] = (self._faults.get(reason, (0, ""))[0] + 1, message)
        if self._same_fault_s >= PATIENCE_S and reason != "interrupted":
            self.state = REFUSED

    def _accept(self) -> None:
        records = sum(second.records for second in self._clean)
        self.reading_db = 10 * log10(sum(max(second.bands) for second in self._clean) / records)
        self.frequency_hz = sum(second.tone_hz_sum for second in self._clean) / records
        self.state, self.reason = DONE, ""
        self.message = f"The {self.nominal_db:.1f} dB calibrator reads {self.reading_db:.2f} dB."

    def _time_out(self) -> None:
        """Give the fault that lasted longest. One that passed as quickly as a knock explains nothing."""
        self.state = REFUSED
        if self._clean_s > len(self._clean):
            self.reason, message = "unsteady", f"The tone never held for {STEADY_S} s. Check the calibrator's battery."
        else:
            self.reason, message = _fault("late" if self._clean else "no_tone")
        longest_s = STEADY_S
        for reason, (lasted_s, said) in self._faults.items():
            if lasted_s > longest_s:
                self.reason, message, longest_s = reason, said, lasted_s
        self.message = f"No reading in {TIMEOUT_S} s. {message}"


def _fault(reason: str, *figures: float) -> "tuple[str, str]":
    return reason, _ADVICE[reason].format(*figures)


def _flag_fault(flags: int) -> "tuple[str, str] | None":
    if flags & record.DEAD_MICROPHONE:
        return _fault("dead_microphone")
    if flags & record.OVERLOAD:
        return _fault("overload")
    if flags & (record.GAP | record.SETTLING):
        return _fault("interrupted")
    return None


def _tone_fault(second: _Second) -> "tuple[str, str] | None":
    tone, harmonics, rest = second.split()
    # A loud quay has a loudest band too, but it does not outweigh the rest.
    if tone < second.records * 10 ** (QUIETEST_TONE_DB / 10) or tone < rest:
        return _fault("no_tone")
    distortion_percent = 100 * sqrt(harmonics / max(second.bands))
    distorted = distortion_percent > DISTORTION_LIMIT_PERCENT
    if distorted and harmonics > rest:
        return _fault("distortion", distortion_percent)
    # Broadband noise fills the harmonics' bands too.
    margin_db = 10 * log10(max(second.bands) / rest)
    if distorted or margin_db < NOISE_MARGIN_DB:
        return _fault("noise", margin_db)
    return None


def _frequency_fault(second: _Second) -> "tuple[str, str] | None":
    tone_hz = second.tone_hz_sum / second.records
    mid_band_hz = 1000 * 10 ** ((second.loudest_band() + record.FIRST_BAND) / 10)
    # The meter counts crossings only up to 1.4 kHz. Where it disagrees with the bands, they are right.
    if not 0.8 < tone_hz / mid_band_hz < 1.25:
        return _fault("frequency", mid_band_hz)
    if all(100 * abs(tone_hz / wanted_hz - 1) > FREQUENCY_TOLERANCE_PERCENT for wanted_hz in FREQUENCIES_HZ):
        return _fault("frequency", tone_hz)
    return None


def _steadiness_fault(seconds: "list[_Second]") -> "tuple[str, str] | None":
    spread_cdb = max(second.highest_cdb for second in seconds) - min(second.lowest_cdb for second in seconds)
    return _fault("unsteady", spread_cdb / 100) if spread_cdb > round(100 * SPREAD_LIMIT_DB) else None
