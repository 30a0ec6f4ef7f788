"""What a table says of itself outside its levels is believed: its zone, its stamps, its weighting and its marks."""

import bz2
import json

import pytest
from pytest import approx

import quaylog as library
from host.readers.meters import meter_files
from quaylog.acoustics.bands import third_octaves
from quaylog.errors import InputError
from quaylog.history import Flag


@pytest.fixture
def read(tmp_path):
    def saved(header, *rows, **options):
        (tmp_path / "a.csv").write_text("\n".join([header, *rows]) + "\n")
        return library.read(tmp_path / "a.csv", **options)

    return saved


def seconds(*cells):
    return [f"2026-05-19 09:00:{second:02},{cell}" for second, cell in enumerate(cells)]


@pytest.mark.parametrize(
    ("header", "utc"),
    [
        ("Time (CEST)", "07:00"),
        ("DateTimeUTC", "09:00"),
        ("Time [+02:00]", "07:00"),
        ("Time (Z)", "09:00"),
        ("Time (Europe/Oslo)", "07:00"),
        ("Time (UTC+5.5)", "03:30"),
        ("Time UTC–4", "13:00"),
        ("time_utc_plus_2", "07:00"),
        ("Time (CET)", "08:00"),
        ("Time zone,Asia/Seoul\nTime", "00:00"),
        ("TIME ZONE,AMERICA/NEW_YORK\nTime", "13:00"),
        ("UTC offset,+02:00\nTime", "07:00"),
        ("# All times are in UTC\nTime", "09:00"),
        ("Local time (not UTC)", "14:00"),
    ],
)
def test_a_stated_zone_is_not_moved_by_the_option(read, header, utc):
    start = read(f"{header},LAeq", *seconds(60, 60), timezone="America/Lima").start
    assert f"{start.tz_convert('UTC'):%H:%M}" == utc


@pytest.mark.parametrize("header", ["Time (CET)", "Time zone,(UTC+01:00) Amsterdam\nTime"])
def test_a_name_of_standard_time_gives_way_to_its_own_country(read, header):
    history = read(f"{header},LAeq", *seconds(60, 60), timezone="Europe/Oslo")
    assert history.stamp(history.start) == "2026-05-19T09:00:00+02:00"
    assert any("with summer time" in note for note in history.notes)


def test_a_column_of_offsets_carries_a_table_through_the_end_of_summer_time(read):
    rows = ["2026-10-25 02:30,CEST,60", "2026-10-25 02:00,CET,60", "2026-10-25 02:30,CET,60"]
    history = read("Time,Time zone,LAeq", *rows)
    assert (history.stamp(history.start), history.duration_s) == ("2026-10-25T02:30:00+02:00", 5400)


@pytest.mark.parametrize(
    "spelling",
    [
        "2026年05月19日 09時00分0{}秒",
        "Tue May 19 09:00:0{} UTC 2026",
        "20260519-09000{}",
        "2026-05-19-09-00-0{}",
        "5/19/2026 9:00:0{}\u202fAM",
        "2026-05-19T09:00:0{}+02:00[Europe/Oslo]",
        "Tue May 19 2026 09:00:0{} GMT+0200 (Central European Summer Time)",
        "19. toukokuuta 2026 09:00:0{}",
    ],
)
def test_spellings_of_other_programs(read, spelling):
    history = read("Time;LAeq", *(f"{spelling.format(second)};60" for second in range(3)))
    assert (history.stamp(history.start)[:19], history.step_s) == ("2026-05-19T09:00:00", 1)


def test_the_finnish_november_is_not_march(read):
    assert read("Time;LAeq", "19. marraskuuta 2026 9:00;60", "19. marraskuuta 2026 9:01;60").start.month == 11


def test_the_end_of_a_period_is_no_offset(read):
    history = read("Date,Time,LAeq", "2026-05-19,09:00-10:00,60", "2026-05-19,10:00-11:00,60")
    assert (history.stamp(history.start), history.step_s) == ("2026-05-19T09:00:00", 3600)


@pytest.mark.parametrize("heading", ["Time (end)", "Period ending", "Hour ending", "Heure de fin", "종료 시간"])
def test_a_heading_that_says_end(read, heading):
    assert read(f"{heading},LAeq", "2026-05-19 10:00,60", "2026-05-19 11:00,60").start.hour == 9


def test_counters_that_look_like_other_times(read):
    assert read("Time (ms),LAeq", "200000000,60", "200001000,60").step_s == 1
    assert read("Time (mm:ss),LAeq", "00:00,60", "00:01,60").step_s == 1
    assert any("(mm:ss)" in note for note in read("Elapsed,LAeq", "00:00,60", "00:01,60").notes)
    assert any("unlikely year 2092" in note for note in read("Time,LAeq", "3862026000,60", "3862026001,60").notes)


def test_the_zone_is_asked_for_with_the_other_doubts(read, tmp_path):
    rows = ["01/11/2026 01:10,60", "01/11/2026 01:11,60", "01/11/2026 01:12,60"]
    with pytest.raises(InputError, match="--timezone -04:00 or --timezone -05:00") as refusal:
        read("Time,Leq", *rows, timezone="America/New_York", date_order="dmy")
    assert [doubt.option for doubt in refusal.value.doubts] == ["weighting", "timezone"]
    (tmp_path / "b.csv").write_text("time,LAeq\n2026-05-19T09:00Z,60\n2026-05-19T09:01Z,60\n")
    with pytest.raises(InputError) as refusal:
        library.read(tmp_path)
    assert [doubt.option for doubt in refusal.value.doubts] == ["weighting", "date_order", "timezone"]


@pytest.mark.parametrize("cells", [("Paused", "Running"), ("Tak", "Nie"), ("예", "아니오"), ("T", "F")])
def test_a_word_for_no_leaves_no_row_out(read, cells):
    history = read("Time,LAeq,Pause", *seconds(f"90,{cells[0]}", f"60,{cells[1]}"))
    assert (history.leq(), list(history.table["flags"])) == (approx(60), [Flag.PAUSED, 0])


@pytest.mark.parametrize(
    ("heading", "cell"), [("Status", "Übersteuert"), ("Marker", "Excluded: aircraft"), ("Remarks", "calibrator on")]
)
def test_words_that_are_not_acted_on_are_named(read, heading, cell):
    history = read(f"Time,LAeq,{heading}", *seconds("60,", f"60,{cell}", "60,ferry passes"))
    assert sum(f"{cell!r}, which is not acted on" in note for note in history.notes) == 1


@pytest.mark.parametrize("heading", ["Sound speed", "Noise floor dB", "SNR dB", "Noise C value", "Noise events"])
def test_another_quantity_of_sound_is_never_proposed(read, heading):
    with pytest.raises(InputError, match="LAeq=HEADING"):
        read(f"Time,{heading}", *seconds(60, 64, 61))


def test_a_weighting_in_a_title_or_a_cell(read):
    history = read("Weighting,C\nTime,Leq", *seconds(60, 60), weighting="A")
    assert history.leq("LCeq") == approx(60) and not history.has("LAeq") and "not used" in history.notes[0]
    with pytest.raises(InputError, match=r"line 3: '70 dBC' has another weighting"):
        read("Time,SPL", *seconds("60 dBA", "70 dBC"))


def test_only_a_clear_sum_overrules_the_given_weighting(read):
    bands = third_octaves(25, 10_000)

    def with_tone(label, laeq_db):
        cells = ",".join([str(laeq_db), *("80" if band.label == label else "10" for band in bands)])
        return read(f"time,LAeq,{','.join(band.label for band in bands)}", *seconds(cells, cells), weighting="Z")

    # A is -0.8 dB at 800 Hz, and -19.1 dB at 100 Hz.
    assert with_tone("800", 80).leq("LZeq_800") == approx(80)
    overruled = with_tone("100", 80)
    assert overruled.leq("LZeq_100") == approx(99.1) and "Z that you specified is not used" in overruled.notes[0]


def test_a_weighting_meant_for_another_file_leaves_cirrus_bands_alone(read):
    assert read(meter_files.cirrus_bands(), weighting="A").leq("LZeq_1250") == approx(40.5)


@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_a_svantek_leq_has_the_weighting_of_its_profile(read, gap):
    header = gap.join([',"P1 (C, Fast)","P2 (A, Fast)"', ",Leq (TH) [dB],Leq (TH) [dB]", "Date & time,,"])
    history = read(header, *seconds("70,60", "70,60"), weighting="A")
    assert (history.leq(), history.leq("LCeq")) == approx((60, 70))


def test_noisecapture_has_unweighted_bands_where_laeq_is_not_their_sum(read):
    older = read(meter_files.noisecapture())
    assert any("below 90 Hz" in note for note in older.notes)
    track = json.loads(meter_files.noisecapture())
    for feature in track["features"]:
        feature["properties"]["leq_100"] = 80
    newer = read(json.dumps(track))
    assert (newer.leq(), newer.leq("LZeq_100")) == approx((60.9, 80)) and not newer.derived


def test_another_packing_is_named(tmp_path):
    (tmp_path / "a.csv.bz2").write_bytes(bz2.compress(b"time,LAeq\n"))
    with pytest.raises(InputError, match="packed with bzip2"):
        library.read(tmp_path / "a.csv.bz2")
