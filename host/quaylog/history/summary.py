"""The overall levels of a stream of chunks, in constant memory."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import exposure_level, to_energy, to_level
from quaylog.acoustics.weightings import FAST_S, SLOW_S
from quaylog.history.calibrator_tone import Mask, with_calibrator_rows
from quaylog.history.columns import OCTAVE, SILENCE_DB, band_of, series_of
from quaylog.history.levels import LevelHistory
from quaylog.history.metadata import Flag

Spectra = dict[str, dict[Band, float | None] | None]

PERCENTILES = {"LAF10": 10, "LAF50": 50, "LAF90": 90}
# A level that more than a tenth of the rows lack does not speak for the whole input, or for an hour or a day.
LEAST_KNOWN = 0.9

# A time-weighted level that is sampled less often than Fast's time constant misses events altogether.
_LONGEST_SAMPLING_S = FAST_S
_BAND_MAXIMA = {"LZSmax": ("LZS", SLOW_S), "LZFmax": ("LZF", FAST_S)}
_BINS_PER_DB = 100
_BIN_COUNT = 400 * _BINS_PER_DB


@dataclass(frozen=True)
class Summary:
    """What the input cannot give is None. `derived` says how a value was found that no meter measured as such."""

    start: str
    end: str
    offset_s: float | None
    """For a recording with no clock: the seconds from its first sample to `start`."""
    duration_s: float
    levels: dict[str, float | None]
    bands: Spectra
    octaves: Spectra
    """A meter's own octaves. `bands` are third octaves."""
    flags: Flag
    simulated: bool
    derived: dict[str, str]
    notes: tuple[str, ...]
    reference_upa: float


def summarise(chunks: Iterable[LevelHistory]) -> Summary:
    """Chunks are as `stream_history` gives them: at least one, in time order, with one step and set of columns.

    A calibrator's tone is left out.
    """
    marked = with_calibrator_rows(chunks)
    totals = _Totals(*next(marked))
    for chunk, of_calibrator in marked:
        totals.add(chunk, of_calibrator)
    return totals.summary()


class _Totals:
    def __init__(self, first: LevelHistory, of_calibrator: Mask) -> None:
        self._first = first
        self._columns = [name for name in first.table.columns if name != "flags"]
        self._is_equivalent = np.array([name.partition("_")[0].endswith("eq") for name in self._columns], dtype=bool)
        self._energies = np.zeros(len(self._columns))
        self._maxima = np.full(len(self._columns), np.nan)
        self._known_s = np.zeros(len(self._columns))
        self._fast = FastDistribution()
        self._duration_s = self._empty_s = self._calibrator_s = 0.0
        self._silent = True
        self._end: pd.Timestamp = first.start
        self._flags = Flag(0)
        self._simulated = False
        self._derived: dict[str, str] = {}
        self._notes: dict[str, None] = {}
        self.add(first, of_calibrator)

    def add(self, chunk: LevelHistory, of_calibrator: Mask) -> None:
        self._flags |= chunk.flags | (Flag.GAP if chunk.start - self._end > chunk.step / 2 else 0)
        self._end = chunk.end
        self._simulated |= chunk.simulated
        self._derived |= chunk.derived
        self._notes |= dict.fromkeys([*chunk.notes, *(fault.message for fault in chunk.faults)])
        if of_calibrator.any():
            self._flags |= Flag.CALIBRATING
            self._calibrator_s += float(chunk.lengths_s[of_calibrator].sum())
            chunk = chunk.rows(~of_calibrator)
        if len(chunk):
            self._add_levels(chunk)

    def _add_levels(self, chunk: LevelHistory) -> None:
        levels = chunk.table[self._columns].to_numpy()
        known, lengths_s = ~np.isnan(levels), chunk.lengths_s
        energies = np.where(known[:, self._is_equivalent], to_energy(levels[:, self._is_equivalent]), 0)
        self._energies[self._is_equivalent] += lengths_s @ energies
        self._maxima = np.fmax(self._maxima, np.fmax.reduce(levels, axis=0))
        self._known_s += lengths_s @ known
        self._duration_s += chunk.duration_s
        self._empty_s += float(lengths_s[~known.any(axis=1)].sum())
        self._silent &= bool((chunk.table["flags"].to_numpy() & Flag.DEAD_MICROPHONE.value).all())
        self._fast.add(chunk)

    def summary(self) -> Summary:
        first = self._first
        overall = self._overall()
        levels = {name: overall.get(name) for name in ("LAeq", "LCeq", "LZeq", "LAE", "LASmax", "LAFmax", "LCpeak")}
        if levels["LAeq"] is not None:
            levels["LAE"] = exposure_level(levels["LAeq"], self._known_s[self._columns.index("LAeq")])
        levels |= self._percentiles()
        bands, octaves = self._spectra(overall, ""), self._spectra(overall, OCTAVE)
        return Summary(
            start=first.stamp(first.start),
            end=first.stamp(self._end),
            offset_s=first.start.value / 1e9 if first.clock == "relative" else None,
            duration_s=round(self._duration_s + self._calibrator_s, 6),
            levels=levels,
            bands=bands,
            octaves=octaves,
            flags=self._flags,
            simulated=self._simulated,
            derived=self._derived,
            notes=tuple(self._notes),
            reference_upa=first.reference_upa,
        )

    def _overall(self) -> dict[str, float | None]:
        """Each column's energy mean or maximum. One that only some of the inputs have does not speak for the whole."""
        with np.errstate(invalid="ignore"):
            levels = np.where(self._is_equivalent, to_level(self._energies / self._known_s), self._maxima)
        patchy = self._known_s < LEAST_KNOWN * (self._duration_s - self._empty_s) - 1e-6
        lacking = np.array(self._columns)[patchy & (self._known_s > 0)]
        if named := _in_words([name for name in lacking if not self._has_stand_in(series_of(name))]):
            self._notes[f"These levels are not given, because over a tenth of the rows lack them: {named}."] = None
        if self._calibrator_s:
            left_out = f"{round(self._calibrator_s, 1):g} s are left out of these levels"
            self._notes[f"{left_out}, because they contain a calibrator's tone or its decay."] = None
        if self._empty_s:
            self._notes[f"{self._empty_s:g} s of the rows have no levels, and are not counted."] = None
        return {
            name: _heard(level)
            for name, level in zip(self._columns, np.where(patchy | self._silent, np.nan, levels), strict=True)
        }

    def _has_stand_in(self, series: str) -> bool:
        """Whether these are band maxima, and there are levels at the ends of rows to take their place."""
        return "max" in series and any(
            band_of(name) and series_of(name) == series.replace("max", "") for name in self._columns
        )

    def _percentiles(self) -> dict[str, float | None]:
        if not self._silent and self._fast.known_s > LEAST_KNOWN * (self._duration_s - self._empty_s):
            return {name: _heard(self._fast.exceeded(percent)) for name, percent in PERCENTILES.items()}
        if "LAF" in self._columns and self._first.step_s > _LONGEST_SAMPLING_S:
            self._notes[f"LAF every {self._first.step_s:g} s is not often enough to calculate percentiles."] = None
        return dict.fromkeys(PERCENTILES)

    def _spectra(self, overall: dict[str, float | None], width: str) -> Spectra:
        maxima = {name: self._band_maxima(name, width, overall) for name in _BAND_MAXIMA}
        return {"LZeq": _by_band(overall, f"LZeq{width}")} | maxima

    def _band_maxima(self, name: str, width: str, overall: dict[str, float | None]) -> dict[Band, float | None] | None:
        """Where rows lack the maxima, as those of a log in format 1 do, the levels at their ends stand in."""
        quantity, time_constant_s = _BAND_MAXIMA[name]
        step_s = self._first.step_s
        measured, sampled = _by_band(overall, name + width), _by_band(overall, quantity + width)
        known_s = dict(zip(self._columns, self._known_s, strict=True))
        pairs = {band: (band.column(name + width), band.column(quantity + width)) for band in sampled or ()}
        if sampled is None or (
            measured and all(known_s.get(maximum, math.inf) > known_s[end] - 1e-6 for maximum, end in pairs.values())
        ):
            return measured
        if measured is None and step_s > _LONGEST_SAMPLING_S:
            self._notes[f"Band levels every {step_s:g} s are not often enough to give LZSmax and LZFmax."] = None
            return None
        highest = dict(zip(self._columns, self._maxima, strict=True))
        where = "in rows that have no maximum, " * any(known_s.get(maximum) for maximum, _ in pairs.values())
        decay_db = 10 * math.log10(math.e) * step_s / time_constant_s
        self._derived[name + width] = (
            f"{where}the highest {quantity} at the end of a row of {step_s:g} s; "
            f"an impulse may read {decay_db:.1f} dB low"
        )
        return (measured or {}) | {
            band: None if level is None else float(np.fmax(level, highest.get(pairs[band][0], level)))
            for band, level in sampled.items()
        }


class FastDistribution:
    """How long LAF spent at each level. `known_s` is the time of the rows that had a value, settled or not."""

    def __init__(self) -> None:
        self.known_s = 0.0
        self._shares = np.zeros(_BIN_COUNT)

    def add(self, chunk: LevelHistory) -> None:
        settled = (chunk.table["flags"].to_numpy() & Flag.SETTLING.value) == 0
        counted = np.zeros(len(chunk), dtype=bool)
        for samples in _fast_samples(chunk):
            fresh = ~counted & ~np.isnan(samples).any(axis=1)
            bins = np.rint((samples[fresh & settled].ravel().astype(np.float64) - SILENCE_DB) * _BINS_PER_DB)
            counts = np.bincount(bins.clip(0, _BIN_COUNT - 1).astype(np.intp), minlength=_BIN_COUNT)
            self._shares += counts / samples.shape[1]
            counted |= fresh
        self.known_s += float(chunk.lengths_s[counted].sum())

    def exceeded(self, percent: float) -> float:
        below = np.cumsum(self._shares)
        if not below[-1]:
            return math.nan
        return float(np.searchsorted(below, below[-1] * (1 - percent / 100) - 1e-6) / _BINS_PER_DB + SILENCE_DB)


def _fast_samples(chunk: LevelHistory) -> Iterable[Any]:
    """The records of LAF that are close enough together, the finer first."""
    if chunk.laf_trace is not None:
        yield chunk.laf_trace
    if "LAF" in chunk.table and chunk.step_s <= _LONGEST_SAMPLING_S:
        yield chunk.values(["LAF"])


def _by_band(overall: dict[str, float | None], quantity: str) -> dict[Band, float | None] | None:
    levels = {
        band: level for name, level in overall.items() if (band := band_of(name)) and name == band.column(quantity)
    }
    return levels if any(level is not None for level in levels.values()) else None


def _heard(level_db: float) -> float | None:
    return float(level_db) if level_db > SILENCE_DB + 0.001 else None


def _in_words(columns: list[str]) -> str:
    """A band's level has the name of the broadband one, so its frequency is given too."""
    bands: dict[str, list[str]] = {}
    for name in columns:
        if band := band_of(name):
            bands.setdefault(series_of(name), []).append(band.label)
    spans = (
        f"{series.removesuffix(OCTAVE)} in the {labels[0]} Hz band"
        if len(labels) == 1
        else f"{series.removesuffix(OCTAVE)} in {len(labels)} bands between {labels[0]} and {labels[-1]} Hz"
        for series, labels in bands.items()
    )
    return ", ".join([*(name for name in columns if not band_of(name)), *spans])
