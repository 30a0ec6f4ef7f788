"""Columns that would be taken for something else, or passed over, and advice that would do harm."""

import datetime as dt

import openpyxl
import pytest
from pytest import approx

import quaylog as library
from quaylog.errors import InputError
from quaylog.history import Flag

START = dt.datetime(2024, 5, 24, 10)


@pytest.fixture
def read(tmp_path):
    def saved(header, *rows, **options):
        (tmp_path / "a.csv").write_text("\n".join([header, *rows]) + "\n")
        return library.read(tmp_path / "a.csv", **options)

    return saved


def seconds(*cells):
    return [f"2026-05-12 09:00:{second:02},{cell}" for second, cell in enumerate(cells)]


def flags_of(history):
    return list(history.table["flags"])


@pytest.mark.parametrize(
    ("form", "step_s", "order"),
    [
        ("%Y%m%d%H", 3600, None),
        ("%Y%m%d%H.0", 3600, None),
        ("%Y%m%d%H%M", 600, None),
        ("%Y%m%d%H%M%S", 1, None),
        ("%Y%m%d%H%M%S000", 1, None),
        ("%Y%j%H", 3600, None),
        ("%Y%j%H%M%S", 1, None),
        ("%Y-%m-%dT%H", 3600, None),
        ("%d%m%Y%H%M", 600, None),
        ("%y%m%d%H%M", 60, "ymd"),
        ("%y%m%d%H%M%S", 1, "ymd"),
    ],
)
def test_a_number_that_spells_a_date_is_no_unix_time(read, form, step_s, order):
    rows = [f"{START + dt.timedelta(seconds=n * step_s):{form}},60" for n in range(20)]
    for heading in ("time", "MESS_DATUM"):
        history = read(f"{heading},LAeq", *rows, date_order=order)
        assert (history.stamp(history.start), history.step_s) == (START.isoformat(), step_s)


def test_such_a_number_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["time", "LAeq"], [20240524100000, 60], [20240524100001, 60]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert library.read(tmp_path / "a.xlsx").start.replace(tzinfo=None) == START


@pytest.mark.parametrize(
    ("first", "step", "unit"), [(1705241000, 1, 1), (2024052400, 60, 1), (1716544800000, 100, 1000)]
)
def test_a_unix_time_that_looks_like_a_date_at_first_stays_one(read, first, step, unit):
    history = read("time,LAeq", *(f"{first + n * step},60" for n in range(100)))
    assert (history.start.timestamp(), history.step_s) == (first / unit, step / unit)


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Nr,Zeitpunkt,Kalibriert", "{0},2026-05-12 09:00:0{0},2026-05-11 08:00:00"),
        ("Dag,Klokke,Lengde", "12.05.2026,09:00:0{},00:00:01"),
        ("Datum,Klokke", "12.05.2026,09:00:0{}"),
        ("Time,Zeitpunkt", "00:00:01,2026-05-12 09:00:0{}"),
        ("Tag,Zeit", "12.05.2026,09:00:0{}"),
        ("", "2026-05-12T09:00:0{}"),
    ],
)
def test_a_time_is_found_by_its_content(read, header, form):
    history = read(f"{header},LAeq", *(f"{form.format(n)},60" for n in range(3)))
    assert (history.stamp(history.start), history.duration_s) == ("2026-05-12T09:00:00", 3)
    assert "the time is taken from" in history.notes[0]


def test_two_columns_of_times_are_a_question(read):
    with pytest.raises(InputError, match="2 columns could be the time") as refusal:
        read("Sent,Received,LAeq", *seconds("2026-05-12 09:01:00,60", "2026-05-12 09:01:01,60"))
    assert [(each.column, list(each.choices)) for each in refusal.value.doubts] == [("time", ["1", "2"])]


@pytest.mark.parametrize("heading", ["Momentary Overload", "OBA Overload", "is_overloaded", "ovl_time", "Overload [%]"])
def test_every_column_of_overloads_is_honoured(read, heading):
    history = read(f"time,LAeq,Overload,{heading}", *seconds("60,1,0", "60,0,0", "60,0,1"))
    assert flags_of(history) == [Flag.OVERLOAD, 0, Flag.OVERLOAD]


@pytest.mark.parametrize(("heading", "mark"), [("exclude", "1"), ("Excluded", "x"), ("Markers", "Wind;Exclude")])
def test_excluded_rows_are_left_out_with_a_note(read, heading, mark):
    history = read(f"time,LAeq,{heading}", *seconds("60,", f"90,{mark}"))
    assert (history.leq(), flags_of(history)) == (approx(60), [0, Flag.PAUSED]) and "left out" in history.notes[-1]


@pytest.mark.parametrize("heading", ["Not excluded", "Valid", "pauze", "Overload threshold", "Clipping"])
def test_a_mark_that_may_mean_something_else_is_named(read, heading):
    history = read(f"time,LAeq,{heading}", *seconds("60,1", "60,1"))
    assert not history.flags and f"{heading!r} may mark rows" in history.notes[0]


def test_foreign_columns_with_our_names(read):
    history = read("time,LAeq,flags,origin,derived,Low", *seconds("60,0.0,Quay 4,2.5,41.5", "0,8,Quay 4,2.5,40.0"))
    assert (flags_of(history), history.derived, history.leq()) == ([0, Flag.NO_VALUE], {}, approx(60))
    assert "'flags' contains marks that are not understood" in history.notes[-1]


def test_a_mistyped_flag_in_a_level_table_is_refused(read):
    with pytest.raises(InputError, match="line 3: 'overlaod' is not a list of flags"):
        read("time,LAeq,flags,origin", *seconds("60,,", "60,overlaod,"))


@pytest.mark.parametrize(
    ("header", "cells", "advice"),
    [
        ("Row,Span,Temp", "{},60,21.5", "HEADING"),
        ("50,100,200", "41.5,{},43.1", "HEADING"),
        ("Sound no,Sound duration,Peak dB,Outer dB(C)", "{},30.5,88.1,71.2", "HEADING"),
        ("Noise left,Noise right", "61.5,62.5", "HEADING"),
        ("Row,Humidity,Geluid", "{},55.5,61.5", "Geluid"),
    ],
)
def test_advice_proposes_only_what_can_be_laeq(read, header, cells, advice):
    with pytest.raises(InputError) as refusal:
        read(f"time,{header}", *seconds(*(cells.format(20 + n) for n in range(4))))
    assert f'--column "LAeq={advice}"' in str(refusal.value)
    assert not any(shown.startswith("Row") for shown in refusal.value.doubts[0].choices.values())


def test_a_lacking_level_double_columns_and_the_date_are_asked_together(read):
    with pytest.raises(InputError) as refusal:
        read("time,LAeq,LAeq,LCeq,LCeq", "09:00:00,1,2,3,4", "09:00:01,1,2,3,4")
    assert [each.column or each.option for each in refusal.value.doubts] == ["LAeq", "LCeq", "date"]
    with pytest.raises(InputError) as refusal:
        read("Wann,Pegel 1", "01/02/2026 09:00,61.5", "01/02/2026 09:01,60.2")
    assert [each.column or each.option for each in refusal.value.doubts] == ["LAeq", "date_order"]


def test_a_markers_free_text_sets_no_flag(read):
    history = read("time,LAeq,Marker", *seconds("60,plane flying over", "60,pause in the traffic", "60,Wind;Over"))
    assert flags_of(history) == [0, 0, Flag.OVERLOAD]


def test_a_list_of_results_in_a_folder_is_not_taken_for_a_history(read, tmp_path):
    (tmp_path / "passes.csv").write_text("Closest,LAeq\n2026-05-12 10:00:00,70\n2026-05-12 10:20:00,72\n")
    read("time,LAeq", *seconds(60, 60))
    history = library.read(tmp_path)
    assert history.leq() == approx(60) and "passes.csv" in history.notes[-1]
