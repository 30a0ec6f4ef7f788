import json
import re
from dataclasses import replace

import pytest
from pytest import approx

import quaylog
from host.history.made import at, made
from host.readers.meters import meter_files
from quaylog.errors import InputError
from quaylog.history import Flag, Instrument, join
from quaylog.history.derived_levels import with_derived
from quaylog.history.summary import summarise


@pytest.fixture
def saved(tmp_path):
    def save(content, name="meter.txt"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def test_an_xl2_log_gives_its_intervals_and_no_running_level_or_summary(saved):
    history = quaylog.read(saved(meter_files.xl2_log()))
    assert (history.start, history.end, history.instrument.serial) == (at(0), at(3), "A2A-00001-E0")
    assert history.table.to_dict("list") == {"LAeq": [60, 70, 50], "LASmax": [61, 71, 69], "flags": [0, 0, 0]}
    assert not history.calibrations and re.search(
        "42.0 mV/Pa .* 08:50. This does not replace the calibration checks", history.notes[0]
    )


def test_an_xl2_log_keeps_its_own_zone_and_stamps_whatever_is_given_for_other_files(saved):
    history = quaylog.read(saved(meter_files.xl2_log()), timezone="UTC", stamps="start")
    assert history.stamp(history.start) == "2026-05-12T07:00:00+00:00"


def test_an_xl2s_overload_pause_and_early_end_are_flagged(saved):
    history = quaylog.read(saved(meter_files.xl2_log(end_s=30, overload="OVLD", pause="PAUSE")))
    assert list(history.table["flags"]) == [0, Flag.OVERLOAD, Flag.PAUSED]
    assert history.leq() == approx(67.4, abs=0.05)
    assert "27 s before" in history.faults[0].message


@pytest.mark.parametrize("as_folder", [True, False])
def test_an_xl2s_folder_is_its_logs_joined(saved, tmp_path, as_folder):
    files = [
        saved(meter_files.xl2_log(), "2026-05-12_SLM_000_123_Log.txt"),
        saved(meter_files.xl2_spectrum_log(quantity_in_title=as_folder), "2026-05-12_SLM_000_RTA_3rd_Log.txt"),
        saved(meter_files.xl2_report(), "2026-05-12_SLM_000_123_Report.txt"),
        saved(meter_files.xl2_wave(), "2026-05-12_SLM_000_Audio_FS120.0dB(PK)_00.wav"),
    ]
    history = quaylog.read(*([tmp_path] if as_folder else files))
    assert history.values(["LAeq", "LZeq_6.3", "LZeq_20000"]).tolist() == [[60, 41, 41], [70, 42, 42], [50, 43, 43]]
    assert "Report" in history.notes[-1] and "wav" in history.notes[-1]


def test_an_xl2_report_alone_is_one_row(saved):
    history = quaylog.read(saved(meter_files.xl2_report()))
    assert (history.start, history.step_s, history.leq()) == (at(0), 3, approx(65.7))


def test_a_recording_gives_its_own_full_scale_and_start(saved):
    history = quaylog.read(saved(meter_files.xl2_wave(), "a.wav"))
    assert (history.start, history.leq("LZeq")) == (at(0), approx(96.99, abs=0.05))
    overruled = quaylog.read(saved(meter_files.xl2_wave(), "a.wav"), full_scale_db=110, audio_start=at(5))
    assert (overruled.start, overruled.leq("LZeq")) == (at(5), approx(86.99, abs=0.05))
    assert "states a full scale of 120" in overruled.notes[0]
    named = quaylog.read(saved(meter_files.broadcast_wave(), "20260512_090000_FS120.0dB(PK).wav"), timezone="+2")
    assert (named.start, named.leq("LZeq")) == (at(0), approx(96.99, abs=0.05)) and "its name" in named.notes[-1]


def test_the_loggers_recording_is_known_for_its_own(saved):
    description = "full_scale_db=120.00 time_zone=UTC serial=e661 front_end=flat simulated=sound"
    history = quaylog.read(saved(meter_files.broadcast_wave(description, "Quaylog", "2026-05-1209:00:00", 0.25), "a"))
    assert (history.start, history.simulated, history.instrument.is_logger) == (at(7200.25), True, True)


def test_a_log_with_no_clock_is_not_blamed_on_audio():
    undated = replace(made([60, 60]), clock="relative", instrument=Instrument(is_logger=True))
    with pytest.raises(InputError, match="clock was not set"):
        join([made([60, 60]), undated])


def test_cirrus_bands_at_a_sixteenth_of_a_second(saved):
    history = quaylog.read(saved(meter_files.cirrus_bands()))
    assert (history.step_s, history.bands(), history.leq("LZeq_1250")) == (0.0625, meter_files.BANDS, approx(40.5))


def test_larson_davis_bands_lose_their_weighting_and_are_marked(saved):
    history = quaylog.read(saved(meter_files.LARSON_DAVIS))
    # IEC 61672-1 has A at -22.5 dB for 80 Hz, and -19.1 dB for 100 Hz.
    assert history.values(["LZeq_80", "LZeq_100", "LCpeak"])[0] == approx([52.5, 49.1, 80])
    assert list(summarise([history]).bands["LZFmax"].values()) == approx([55.1])
    assert set(history.derived) == {"LZeq_80", "LZeq_100", "LZFmax_100"}
    assert list(history.table["flags"]) == [0, Flag.OVERLOAD]


def test_nvspl(saved):
    history = quaylog.read(saved(meter_files.NVSPL))
    names = ["LAeq", "LCeq", "LZeq", "LZeq_12.5", "LZeq_16", "LZeq_20"]
    assert history.table.iloc[0].to_dict() == dict(zip(names, [40, 55, 60, 50, 51, 52], strict=True)) | {"flags": 0}
    assert (history.flags, history.derived, history.notes) == (Flag.NO_VALUE, {}, ())


def test_info_says_what_was_understood(quaylog, saved):
    log, wave = saved(meter_files.xl2_log()), saved(meter_files.broadcast_wave(), "a.wav")
    shown = quaylog("info", log, wave).stdout
    assert all(text in shown for text in ("NTi XL2 log", "UTC+02:00", "at its end", "LAeq_dt [dB] -> LAeq"))
    assert re.search(r"Ignored +Timer.*, LAeq \[dB\]", shown) and "--full-scale" in shown
    [found] = json.loads(quaylog("info", log, "--json").stdout)["files"]
    assert (found["start"], found["step_s"], found["columns"][3]["quantity"]) == (at(0).isoformat(), 1, "LAeq")


def test_every_real_meters_file_is_read(shared_data):
    paths = [
        path for name in ("xl2", "cirrus", "larson-davis", "nps", "tables") for path in (shared_data / name).iterdir()
    ]
    assert len(paths) >= 21 and all(len(quaylog.read(path)) for path in paths if path.suffix != ".wav")
    assert quaylog.read(shared_data / "xl2").duration_s == 50


def rows_of(path):
    return [[cell.strip() for cell in line.split("\t")[1:]] for line in path.read_text().splitlines()]


@pytest.mark.parametrize("number", ["000", "001", "003"])
def test_real_xl2_logs_reproduce_the_meters_reports(shared_data, number):
    stem = shared_data / "xl2" / f"2026-02-06_SLM_{number}"
    found = summarise([quaylog.read(f"{stem}_123_Log.txt", f"{stem}_RTA_3rd_Log.txt")])
    names, _, values = (row for row in rows_of(stem.with_name(f"{stem.name}_123_Report.txt")) if len(row) > 20)
    reported = dict(zip(names, values, strict=True))
    for name in ("LAeq", "LCeq", "LZeq", "LAE", "LASmax", "LAFmax", "LCpeak"):
        assert found.levels[name] == approx(float(reported[name.replace("peak", "PKmax")]), abs=0.1)
    [bands] = (row[1:] for row in rows_of(stem.with_name(f"{stem.name}_RTA_3rd_Report.txt")) if row[:1] == ["LZeq"])
    assert list(found.bands["LZeq"].values()) == approx(list(map(float, bands)), abs=0.1)


@pytest.mark.parametrize(
    ("bands", "broadband"),
    [("cirrus/det_third*", "cirrus/det_global_1000ms_comma*"), ("larson-davis/*", "larson-davis/*")],
)
def test_real_bands_add_up_to_the_meters_own_laeq(shared_data, bands, broadband):
    history = quaylog.read(*shared_data.glob(bands))
    summed = with_derived(replace(history, table=history.table.drop(columns="LAeq", errors="ignore")))
    assert summed.leq() == approx(quaylog.read(*shared_data.glob(broadband)).leq(), abs=0.3)
