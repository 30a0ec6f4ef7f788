import csv
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy import signal

from quaylog.acoustics.band_bank import BandBank
from quaylog.acoustics.bands import Band, third_octaves
from quaylog.acoustics.filter_design import band_sections, can_filter, halving_sections, weighting_sections
from quaylog.acoustics.filtering import Filters
from quaylog.acoustics.weightings import weighting_db

RATES_HZ = [8000, 11025, 16000, 22050, 32000, 44100, 48000, 88200, 96000, 192000, 384000]
MASK = list(csv.DictReader((Path(__file__).parent / "iec" / "iec61260_mask.csv").read_text().splitlines()))


def response_db(sections, frequencies_hz, rate_hz):
    return 20 * np.log10(np.abs(signal.sosfreqz(sections, frequencies_hz, fs=rate_hz)[1]))


@pytest.mark.parametrize("rate_hz", RATES_HZ)
def test_weightings_follow_the_design_goal(rate_hz):
    frequencies_hz = np.geomspace(10, min(20_000, 0.45 * rate_hz), 200)
    for curve in "ACZ":
        found = response_db(weighting_sections(curve, rate_hz), frequencies_hz, rate_hz)
        assert found == approx(weighting_db(curve, frequencies_hz), abs=0.1)


@pytest.mark.parametrize("centre", [0.002, 0.106, 0.2109, 0.212, 0.33, 0.4188])
def test_a_band_meets_class_1_wherever_it_lies_below_half_the_rate(centre):
    rate_hz = 1000 / centre
    assert can_filter(Band(0), rate_hz)
    sections = band_sections(Band(0), rate_hz)
    for row in MASK:
        edges_hz = np.array([1000 * float(row[f"omega_{side}_third"]) for side in ("low", "high")])
        loss_db = -response_db(sections, edges_hz[edges_hz < rate_hz / 2], rate_hz)
        assert (loss_db >= float(row["class1_min_db"])).all() and (loss_db <= float(row["class1_max_db"])).all()


def test_the_halving_filter_is_scipys():
    assert halving_sections() == approx(signal.ellip(6, 0.005, 100, 0.3, output="sos"), rel=1e-6)


@settings(max_examples=25)
@given(
    st.sampled_from([weighting_sections("A", 384_000), band_sections(Band(13), 48_000), halving_sections()]),
    st.lists(st.integers(0, 30_000), max_size=4),
    st.booleans(),
)
def test_filtering_in_any_blocks_is_scipys_recursion(sections, cuts, halve):
    samples = np.random.default_rng(1).normal(1, 1, (2, 30_000))
    running = Filters([sections], halve, np.float64)
    found = np.hstack([next(running(block)) for block in np.split(samples, sorted(cuts), axis=1)])
    assert np.abs(found - signal.sosfilt(sections, samples)[:, :: 1 + halve]).max() < 1e-7


@pytest.mark.parametrize("rate_hz", [8_000, 48_000, 768_000])
def test_single_precision_is_120_db_below_a_slow_signal_even_with_poles_near_zero_frequency(rate_hz):
    designs = [*(weighting_sections(curve, rate_hz) for curve in "ACZ"), band_sections(Band(10), 750)]
    samples = np.sin(2 * np.pi * 15 * np.arange(200_000) / rate_hz).astype(np.float32)
    running = Filters(designs)
    found = np.hstack([list(running(block)) for block in np.split(samples, [777, 90_001])])
    for sections, output in zip(designs, found, strict=True):
        assert np.std(output - signal.sosfilt(sections, samples.astype(float))) < 1e-6 * np.std(samples)


def test_hydrophones_are_banded_apart_up_to_100_khz():
    time_s = np.arange(384_000) / 384_000
    tones = np.array([np.sin(2 * np.pi * 100_000 * time_s), 0.1 * np.sin(2 * np.pi * 1000 * time_s) + 0.5])
    bank = BandBank(384_000, third_octaves(10, 100_000), step_s=0.5)
    squares = bank.equivalent(tones)[..., -1]
    assert [bank.bands[place].label for place in squares.argmax(axis=1)] == ["100000", "1000"]
    assert squares.max(axis=1) == approx([0.5, 0.005], rel=0.01)
    assert BandBank(192_000, third_octaves(10, 100_000)).bands[-1].label == "80000"


def test_rows_do_not_depend_on_how_samples_arrive():
    samples = np.random.default_rng(2).normal(size=33_075)
    whole = np.array(BandBank(11_025, third_octaves(100, 4000)).time_weighted(samples))
    bank = BandBank(11_025, third_octaves(100, 4000))
    parts = [bank.time_weighted(block) for block in np.split(samples, [7, 11_000, 11_001, 20_003])]
    assert whole.shape == (5, 17, 30)
    assert np.concatenate(parts, axis=-1)[..., 5:] == approx(whole[..., 5:], rel=2e-3)


@pytest.mark.parametrize("rate_hz", [11_025, 44_100, 48_000])
@pytest.mark.parametrize("label_hz", [31.5, 250, 4000])
def test_a_bands_maxima_are_those_of_a_detector_that_sees_every_sample(rate_hz, label_hz):
    band, rng = Band.nearest(label_hz), np.random.default_rng(3)
    samples = rng.normal(size=2 * rate_hz) * 0.01
    samples[rate_hz + 60 :][: rate_hz // 100] *= 100
    squares = signal.sosfilt(band_sections(band, rate_hz), samples) ** 2
    *_, slow_max, fast_max = BandBank(rate_hz, [band]).time_weighted(samples)[:, 0]
    for found, constant_s in ((slow_max, 1), (fast_max, 0.125)):
        kept = np.exp(-1 / rate_hz / constant_s)
        right = signal.lfilter([1 - kept], [1, -kept], squares)
        assert 10 * np.log10(found.max() / right.max()) == approx(0, abs=0.1)
        # Long after the burst, a row's highest value is its first, which the halving filters delay a little.
        assert 10 * np.log10(found[14] / right[round(1.4 * rate_hz) :].max()) == approx(0, abs=0.3)
