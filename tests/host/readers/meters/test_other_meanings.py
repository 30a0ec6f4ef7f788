"""Tables that could be read as something else are read rightly, refused by their cause, or given a note."""

import pytest
from pytest import approx

import quaylog as library
from quaylog.errors import InputError


@pytest.fixture
def read(tmp_path):
    def saved(header, *rows, **options):
        (tmp_path / "a.csv").write_text("\n".join([header, *rows]) + "\n")
        return library.read(tmp_path / "a.csv", **options)

    return saved


def seconds(*cells):
    return [f"2026-05-19 09:00:{second:02},{cell}" for second, cell in enumerate(cells)]


def notes(history):
    return " ".join(history.notes)


def test_a_date_with_points_may_begin_with_its_year(read):
    rows = ["26.05.19 23:59:58,60", "26.05.19 23:59:59,60"]
    assert "day first, as 2019-05-26. Is it 2026-05-19?" in notes(read("Time,LAeq", *rows))
    assert "day first" not in notes(read("Time,LAeq", *rows, date_order="dmy"))
    assert "day first" not in notes(read("Time,LAeq", *rows, "27.05.19 00:00:00,60"))
    with pytest.raises(InputError, match="--date-order dmy or --date-order ymd"):
        read("Time,LAeq", *rows, "26.05.20 00:00:00,60")
    assert read("Time,LAeq", *rows, "26.05.20 00:00:00,60", date_order="ymd").duration_s == 3


def test_a_count_headed_gps_is_given_both_ways(read):
    assert "would be 2026-05-19 09:00:00 UTC" in notes(read("GPS time,LAeq", "1463216418,60", "1463216419,60"))
    assert "unlikely" not in notes(read("Time (ms),LAeq", "200000000,60", "200001000,60"))


def test_a_time_with_an_exponent_reads_as_its_digits(read):
    for first, second in (("2.026051909E+09", "2.02605191E+09"), ("1.7791812e9", "1.7791848e9")):
        history = read("Time,LAeq", f"{first},60", f"{second},60")
        assert (f"{history.start:%F %R}", history.step_s) == ("2026-05-19 09:00", 3600)
    with pytest.raises(InputError, match="lost its last digits"):
        read("Time,LAeq", "2.02605E+11,60", "2.02605E+11,60")


def test_undated_times_may_be_minutes_and_seconds(read):
    assert "(mm:ss)" in notes(read("Time,LAeq", "00:00,60", "00:01,60", date="2026-05-19"))
    assert "(mm:ss)" not in notes(read("Time,LAeq", "23:59,60", "00:00,60", date="2026-05-19"))


def test_rows_of_several_instruments_are_not_one_history(read):
    for rows in (seconds("A,60", "B,70", "A,60", "B,70"), seconds("A,60", "A,60") + seconds("B,70", "B,70")):
        with pytest.raises(InputError, match=r"'Sensor ID' names 'A'.*'B', whose rows are mixed"):
            read("Time,Sensor ID,LAeq", *rows)
    assert "all its rows" in notes(read("Time,Sensor,LAeq", *seconds("A,60", "A,60", "B,70")))
    assert "all its rows" in notes(read("Time,Location,LAeq", *seconds("A,60", "B,70", "A,60", "B,70")))
    assert "all its rows" not in notes(read("Time,ID,Sensor,LAeq", *seconds("1,A,60", "2,A,60", "3,A,60")))
    assert read("Time,Sensor,LAeq", *seconds(*["12.5,60", "12.6,60"] * 2)).leq() == approx(60)


def test_a_column_of_weightings_is_believed(read):
    history = read("Time,Leq,Weighting", *seconds("60,C", "60,C"), weighting="A")
    assert (history.has("LAeq"), history.leq("LCeq")) == (False, approx(60))
    assert "not used" in notes(history)
    assert read("Time,Leq,Unit", *seconds("60,dB(A)", "60,dB(A)")).leq() == approx(60)
    assert "not used" in notes(read("Time,LAeq,Weighting", *seconds("60,C", "60,C")))
    with pytest.raises(InputError, match="gives the weighting A and C"):
        read("Time,Leq,Weighting", *seconds(*["60,A"] * 55, "70,C"))


@pytest.mark.parametrize("title", ["UTC+2 time zone", "Europe/Oslo,Time zone", "+02:00,UTC offset", "# CEST times"])
def test_a_title_may_give_its_zone_first(read, title):
    start = read(f"{title}\nTime,LAeq", *seconds(60, 60), timezone="America/Lima").start
    assert f"{start.tz_convert('UTC'):%R}" == "07:00"


@pytest.mark.parametrize(
    ("header", "first", "second", "step_s"),
    [
        ("Year,Month,Day,Hour,Minute,Second", "2026,5,3,9,0,0", "2026,5,3,9,0,0.5", 0.5),
        ("Day,Month,Year,Hour,Min", "3,5,2026,9,0", "3,5,2026,9,5", 300),
        ("Min,Year,Month,Day,Hour", "41,2026,5,3,9", "45,2026,5,3,10", 3600),
        ("Year,Month,Day,Time", "2026,5,3,09:00", "2026,5,3,09:01", 60),
        ("Date,Hour", "2026-05-03,9", "2026-05-03,10", 3600),
        ("Date,Hour", "2026-05-03,09:00", "2026-05-03,09:30", 1800),
        ("Date,Hour", "2026-05-03 09:00,9", "2026-05-03 09:30,9", 1800),
    ],
)
def test_a_time_may_be_spread_over_columns(read, header, first, second, step_s):
    history = read(f"{header},LAeq", f"{first},60", f"{second},60")
    assert (f"{history.start:%F %T}", history.step_s) == ("2026-05-03 09:00:00", step_s)


def test_hours_that_run_to_24_are_a_question(read):
    rows = ["2026-05-03,23,60", "2026-05-03,24,60", "2026-05-04,1,60"]
    with pytest.raises(InputError, match="--stamps end or --stamps start"):
        read("Date,Hour,LAeq", *rows)
    history = read("Date,Hour,LAeq", *rows, stamps="end")
    assert (f"{history.start:%F %R}", history.duration_s) == ("2026-05-03 22:00", 3 * 3600)


@pytest.mark.parametrize("row", ["2026,5,3,", "2026,5,3,25", "2026,13,3,10", "2026,,3,10"])
def test_a_part_that_is_missing_or_wrong_is_refused(read, row):
    with pytest.raises(InputError, match="line 3"):
        read("Year,Month,Day,Hour,LAeq", "2026,5,3,9,60", f"{row},60")
