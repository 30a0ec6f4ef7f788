"""Tables that would give a plausible wrong number if they were taken at face value."""

import datetime as dt
import math

import pytest
from pytest import approx

import quaylog as library
from host.history.made import made
from quaylog.acoustics.bands import third_octaves
from quaylog.errors import InputError
from quaylog.history import Flag, join
from quaylog.history.resampling import resample
from quaylog.history.summary import summarise
from quaylog.readers import input_files
from quaylog.report.export import export_table

SUFFIXES = [".csv", ".xlsx", ".parquet"]


@pytest.fixture
def read(tmp_path):
    def saved(header, rows, end="\n", **options):
        (tmp_path / "a.csv").write_text("\n".join([header, *rows]) + end)
        return library.read(tmp_path / "a.csv", **options)

    return saved


def seconds(*cells):
    return [f"2026-05-12 09:00:{second:02},{cell}" for second, cell in enumerate(cells)]


def flags_of(history):
    return list(history.table["flags"])


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_partly_measured_rows_keep_their_weight_through_an_export(tmp_path, suffix):
    export_table([resample(made([60, math.nan, 60, 50, 50, 50, 80]), 3)], path := tmp_path / f"a{suffix}")
    history, exposure_db = library.read(path), 10 * math.log10(2e6 + 3e5 + 1e8)
    assert (history.step_s, list(history.lengths_s)) == (3, [2, 3, 1])
    assert history.leq() == approx(exposure_db - 10 * math.log10(6), abs=0.005)
    for each in (history, resample(history, 9)):
        assert summarise([each]).levels["LAE"] == approx(exposure_db, abs=0.005)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_levels_that_only_some_inputs_have_read_back_unflagged(tmp_path, suffix):
    history = join([made([60, 60]), made({"LAeq": [60, 60], "LCpeak": [90, 90]}, start_s=2)])
    export_table([history], path := tmp_path / f"a{suffix}")
    assert library.read(path).table.equals(history.table)


def test_a_meters_short_last_row_counts_for_its_own_length(read):
    rows = [
        f"2026-05-12 09:0{minute},{cells}" for minute, cells in enumerate(["0:01:00,60", "0:01:00,60", "0:00:06,80"])
    ]
    history = read("Start time,Duration,LAeq", rows)
    assert (history.duration_s, flags_of(history)) == (126, [0, 0, Flag.GAP])
    assert summarise([history]).levels["LAE"] == approx(10 * math.log10(120e6 + 6e8))


def test_a_heading_that_states_its_period_is_held_to_it(read):
    hourly = [f"2026-05-12 {hour}:00,60" for hour in (10, 11, 12)]
    assert read("time,LAeq 15min", hourly).duration_s == 2700
    assert read("time,LAeq 15min,LAeq 1s", seconds("50,60", "50,60")).leq() == approx(60)
    with pytest.raises(InputError, match=r"running mean.*LAeq=2"):
        read("time,LAeq 15min", seconds(60, 60))
    assert read("time,LAeq 15min", seconds(60, 60), columns={"LAeq": 2}).duration_s == 2


@pytest.mark.parametrize(
    ("clocks", "cause"),
    [
        ("23:58 23:59 00:00 00:01", "line 4: .* day before"),
        ("12:58 12:59 01:00 01:01", "line 4: .* 12-hour clock"),
        ("09:00 09:01 09:02 09:03 09:04 09:15 09:30 09:45 10:00", "line 7: .* 900 s apart"),
    ],
)
def test_a_clock_that_wraps_or_changes_its_step_is_refused(read, clocks, cause):
    with pytest.raises(InputError, match=cause):
        read("time,LAeq", [f"2026-05-12 {clock},60" for clock in clocks.split()])


@pytest.mark.parametrize(
    ("header", "form"), [("Date,Time,AM/PM", "2026-05-12,9:00:0{},PM"), ("time", "(2026-05-12 21:00:0{})")]
)
def test_more_spellings_of_a_time(read, header, form):
    history = read(f"{header},LAeq", [f"{form.format(second)},60" for second in (0, 1)], stamps="start")
    assert (history.stamp(history.start), history.notes) == ("2026-05-12T21:00:00", ())


def test_a_summary_above_the_table_gives_way_with_a_note(read):
    history = read("Start time,LAeq,LAFmax\n2026-05-12 09:00:00,55,70\n\ntime,LAeq", seconds(60, 60))
    assert history.leq() == approx(60) and "summary" in history.notes[0]


def test_a_number_that_the_end_of_the_file_cut_is_a_hole(read):
    history = read("time,LAeq,LAFmax", seconds("85,90", "85,90", "8"), end="")
    assert (history.leq(), flags_of(history)) == (approx(85), [0, 0, Flag.NO_VALUE])


def test_zero_is_a_marker_but_a_level_may_be_below_it(read):
    history = read("time,LAeq,LZeq_1000", seconds("-3.5,0", "0,0", "-1,5"))
    assert flags_of(history) == [0, Flag.NO_VALUE, Flag.NO_VALUE]
    assert (history.leq(), history.leq("LZeq_1000")) == approx((-3.5, 10 * math.log10((1 + 10**0.5) / 2)))


def test_the_range_is_flagged_however_it_is_written(read):
    rows = seconds("60,OK,0.00 %", "<20,,", "OVER,,", "60,Overload,", ">130 dB,,", "60,,1.5 %")
    history = read("time,LAeq,Status,Overload", rows)
    assert flags_of(history) == [0, Flag.UNDER_RANGE, *[Flag.OVERLOAD] * 4]
    assert list(history.values("LAeq")) == approx([60, 20, math.nan, 60, 130, 60], nan_ok=True)


def test_a_whole_nvspl_file_with_levels_that_were_not_logged(read):
    bands = third_octaves(12.5, 20_000)
    names = ["H12p5", "H15p8", *(f"H{band.label.replace('.', 'p')}" for band in bands[2:])]
    cells = ",".join(str(30 - place) for place in range(33)) + ",41.5,0.0,-99.9,12.1,0"
    header = f"SiteID,STime,{','.join(names)},dbA,dbC,dbF,Voltage,Status"
    history = read(header, [f"GLBA001,{row}" for row in seconds(cells, cells)])
    assert list(history.spectrum(bands)) == approx(list(range(30, -3, -1)), abs=1e-4)
    assert (history.leq(), history.has("LCeq"), history.flags, history.derived) == (approx(41.5), False, 0, {})


def test_octaves_under_the_names_of_thirds_are_noted(read):
    history = read("time,LZeq_63,LZeq_125,LZeq_250,LZeq_500", seconds("1,2,3,4", "1,2,3,4"))
    assert "an octave apart" in history.notes[0]


def test_a_table_in_an_input_folder_is_kept_though_it_is_not_read(read, tmp_path):
    history = read("time,LAeq", seconds(60, 60))
    (weather := tmp_path / "weather.csv").write_text("time,wind\n")
    with pytest.raises(InputError, match="is an input"):
        export_table([history], weather, input_files(tmp_path))


def test_read_takes_what_a_notebook_has_at_hand(read, tmp_path):
    read("time,LAeq", ["09:00:00,60", "09:00:01,60"], date="2026-05-12")
    history = library.read(tmp_path.glob("*.csv"), date="2026-05-12", timezone=dt.UTC)
    assert history.start == dt.datetime(2026, 5, 12, 9, tzinfo=dt.UTC)


def test_a_mean_from_the_start_is_marked_until_it_is_mapped(read):
    own_db = [70 if 10 <= row < 15 else 50 for row in range(60)]
    running_db = [round(10 * math.log10(sum(10 ** (db / 10) for db in own_db[:n]) / n), 1) for n in range(1, 61)]
    assert "running mean since the start" in read("time,LAeq", seconds(*running_db)).derived["LAeq"]
    assert not read("time,LAeq", seconds(*running_db), columns={"LAeq": 2}).derived
    assert not read("time,LAeq", seconds(*own_db)).derived
