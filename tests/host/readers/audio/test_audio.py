from datetime import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest
import soundfile
from pytest import approx
from scipy import signal

from quaylog.errors import InputError
from quaylog.history import Flag
from quaylog.history.summary import summarise
from quaylog.readers import ReadOptions, read_history
from quaylog.readers.audio import reader as audio
from quaylog.readers.audio.calibrator_recording import full_scale_from

# A sine of amplitude 0.1 at a full scale of 120 dB.
TONE_DB = 120 - 20 - 10 * np.log10(2)


def tone(seconds=1.0, rate_hz=8000, frequency_hz=1000.0):
    return 0.1 * np.sin(2 * np.pi * frequency_hz * np.arange(round(seconds * rate_hz)) / rate_hz)


@pytest.fixture
def saved(tmp_path):
    def save(samples, rate_hz=8000, subtype="PCM_24", container="WAV"):
        soundfile.write(tmp_path / "sound.bin", samples, rate_hz, subtype, format=container)
        return tmp_path / "sound.bin"

    return save


def read(path, **options):
    return read_history(path, ReadOptions(full_scale_db=120, **options))


def rows_with(history, flag):
    return list(np.flatnonzero(history.table["flags"] & flag.value))


@pytest.mark.parametrize(
    ("rate_hz", "subtype", "container", "top_band"),
    [
        (8000, "PCM_16", "WAV", "3150"),
        (11025, "PCM_32", "WAVEX", "4000"),
        (22050, "PCM_16", "FLAC", "8000"),
        (44100, "FLOAT", "WAV", "16000"),
        (48000, "PCM_24", "RF64", "20000"),
        (384000, "PCM_24", "FLAC", "20000"),
    ],
)
def test_a_tone_on_a_dc_offset_reads_true_in_any_format(saved, rate_hz, subtype, container, top_band):
    history = read(saved(tone(1.05, rate_hz) + 0.3, rate_hz, subtype, container))
    assert (len(history), history.flags, history.bands()[-1].label) == (10, Flag.SETTLING, top_band)
    assert [history.leq(name) for name in ("LAeq", "LCeq", "LZeq", "LZeq_1000")] == approx([TONE_DB] * 4, abs=0.05)
    assert history.values(["LAS", "LZS_1000"])[-1] == approx(TONE_DB + 10 * np.log10(1 - np.exp(-1)), abs=0.05)
    assert history.leq("LZeq_10") < TONE_DB - 60
    assert any("may be too low" in note for note in history.notes) == (rate_hz < 40_000)


def test_time_weightings_are_true_exponentials_across_blocks(saved, monkeypatch):
    monkeypatch.setattr(audio, "_BLOCK_FRAMES", 1)
    samples = tone(3, 22050) * np.repeat(np.random.default_rng(0).uniform(0.1, 1, 30), 2205)
    history = read(saved(samples, 22050))
    poles = -2 * np.pi * np.array([20.599, 20.599, 107.653, 737.862, 12194.2, 12194.2])
    a_weighting = signal.zpk2sos(*signal.bilinear_zpk([0] * 4, poles, 1, 22050))
    weighted = signal.sosfilt(a_weighting, samples) / abs(signal.sosfreqz(a_weighting, [1000], fs=22050)[1])
    for name, time_constant_s in (("LAS", 1), ("LAF", 0.125)):
        kept = np.exp(-1 / (22050 * time_constant_s))
        expected = 120 + 10 * np.log10(signal.lfilter([1 - kept], [1, -kept], weighted**2) + 1e-30)
        assert history.values(name) == approx(expected[2204::2205], abs=0.03)
        assert history.values(f"{name}max") == approx(expected.reshape(30, -1).max(axis=1), abs=0.05)
    assert history.laf_trace.ravel() == approx(expected[440::441], abs=0.05)


@pytest.mark.parametrize(("subtype", "rows"), [("PCM_16", [3, 6]), ("PCM_24", [3, 6]), ("FLOAT", [3])])
def test_clipping_is_overload_but_a_float_may_pass_full_scale(saved, subtype, rows):
    samples = tone()
    samples[2500], samples[5000] = -1, 1.5
    assert rows_with(read(saved(samples, subtype=subtype)), Flag.OVERLOAD) == rows


def test_digital_silence_is_flagged_and_counts_as_no_sound(saved):
    history = read(saved(np.concatenate([np.zeros(8000), tone()])))
    assert rows_with(history, Flag.DEAD_MICROPHONE) == list(range(10))
    assert history.leq() == approx(TONE_DB - 3.01, abs=0.02)
    assert set(summarise([read(saved(np.zeros(8000)))]).levels.values()) == {None}


def test_samples_that_are_not_numbers_cost_only_their_rows(saved):
    samples = tone()
    samples[1000], samples[4100] = np.nan, np.inf
    history = read(saved(samples, subtype="FLOAT"))
    assert rows_with(history, Flag.NO_VALUE) == list(np.flatnonzero(np.isnan(history.values("LAeq")))) == [1, 5]
    assert history.leq() == approx(TONE_DB, abs=0.02)


@pytest.mark.parametrize("container", ["WAV", "RF64", "FLAC"])
def test_a_cut_file_gives_what_it_has_and_says_so(saved, container):
    path = saved(tone(6) + np.random.default_rng(0).normal(0, 1e-4, 48_000), container=container)
    path.write_bytes(path.read_bytes()[: path.stat().st_size // 2])
    history = read(path)
    assert Flag.DAMAGED in history.flags and 2 <= history.duration_s <= 3
    assert history.leq() == approx(TONE_DB, abs=0.02)


def test_a_header_that_stops_short_of_its_samples_is_damage(saved):
    path = saved(tone())
    path.write_bytes(path.read_bytes() + bytes(24_000))
    assert Flag.DAMAGED in read(path).flags


def test_one_of_several_channels_must_be_named(saved):
    path = saved(np.column_stack([tone(), tone() / 10]))
    assert read(path, channel=2).leq() == approx(TONE_DB - 20, abs=0.02)
    for channel in (None, 0, 3):
        with pytest.raises(InputError, match="--channel"):
            read(path, channel=channel)


def test_audio_is_undated_until_it_is_given_a_start(saved):
    path, start = saved(tone()), datetime(2026, 5, 12, 9)
    assert (read(path).clock, read(path, audio_start=start).clock) == ("relative", "local")
    history = read(path, audio_start=start, timezone=ZoneInfo("Europe/Oslo"))
    assert history.stamp(history.end) == "2026-05-12T09:00:01+02:00"


@pytest.mark.parametrize("frequency_hz", [251.19, 1003.0])
def test_a_calibrator_is_found_between_handling_noises(saved, frequency_hz):
    handling = np.random.default_rng(0).normal(0, 0.2, 9000)
    path = saved(np.concatenate([handling, tone(3, frequency_hz=frequency_hz), handling]))
    assert full_scale_from(path, 114) == approx(120 + 114 - TONE_DB, abs=0.02)


@pytest.mark.parametrize(
    ("samples", "cause"),
    [
        (tone(0.5), "too short"),
        (np.zeros(24_000), "no pure tone"),
        (np.random.default_rng(0).normal(0, 0.1, 24_000), "no pure tone"),
        (np.clip(tone(3) * 10.5, -1, 1), "clipped"),
        (tone(8) * np.linspace(1, 1.1, 64_000), "not steady"),
        (np.concatenate([tone(4), tone(2) / 10]), "not steady"),
        (tone(3, frequency_hz=440), "440 Hz"),
    ],
)
def test_what_is_no_calibrator_is_refused(saved, samples, cause):
    with pytest.raises(InputError, match=cause):
        full_scale_from(saved(samples), 94)


def test_a_real_tanker_is_read_despite_its_offset(shared_data):
    path = shared_data / "underwater" / "Tanker_50.wav"
    samples, rate_hz = soundfile.read(path)
    frequencies_hz, density = signal.welch(samples, rate_hz, nperseg=rate_hz // 4)
    history = read(path)
    for band in history.bands()[14:]:
        inside = (frequencies_hz >= band.lower_hz) & (frequencies_hz < band.upper_hz)
        assert history.leq(band.column()) == approx(120 + 10 * np.log10(density[inside].sum() * 4), abs=1)
