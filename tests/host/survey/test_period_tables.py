"""Readings from a spreadsheet, and from a meter's list of measurements."""

from datetime import time, timedelta

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from host.survey.notebooks import MOVING, STATIONARY, clock_times, shortfalls
from host.survey.surveys import assess, at, changed, check, period, write_survey
from quaylog.errors import InputError
from quaylog.methods.survey_file import read_survey
from quaylog.survey.period_tables import with_table_rows

TABLED = changed(MOVING, {"pass": None, "pass_tables": ["passes.csv"]})
HEAD = "LASmax,LAE,duration_s,distance_m,side,doors\n"
ROWS = "73.1,86.4,82,23,port,shut\n72.0,85.9,77,28,port,shut\n"


def passes(folder, text, survey=TABLED):
    (folder / "passes.csv").write_text(text, encoding="utf-8")
    return with_table_rows(read_survey(write_survey(folder, survey))).passes


def figures(periods):
    return [(each.LASmax, each.LAE, each.measured_s, round(each.distance_m), each.side, each.doors) for each in periods]


WANTED = [(73.1, 86.4, 82, 23, "port", "shut"), (72.0, 85.9, 77, 28, "port", "shut")]


@pytest.mark.parametrize(
    "text",
    [
        HEAD + ROWS,
        f"Name,{HEAD}A,73.1,86.4,82,23,Port.,shut\nB,72.0,85.9,77,28,port,shut\nMean,72.6,86.2,80,25,,\n",
        "Trial of MV Heron\n\nPass;LAS max (dB);SEL [dB(A)];Duration;Distance (m);Side;Doors\n"
        "1;73,1;86,4;1:22;23;PS;Closed\n\n2;72;85,9;0:01:17;28;Port;closed\n",
        "Distance (ft)\tL_AE\tLmax Slow dB(A)\tTime (s)\tside\tdoors\n75.5\t86.4 dB\t73.1\t82 s\tport\tshut\n"
        "91.9\t85.9\t72\t77\tport\tshut\n",
        "Date,Start,End,LASmax,LAE,Distance,Side,Doors\n2026-05-12,09:07:40,09:09:02,73.1,86.4,23,port,shut\n"
        "2026-05-12,09:14:20,09:15:37,72,85.9,28,port,shut\n",
    ],
)
def test_headings_and_cells_as_people_write_them(tmp_path, text):
    assert figures(passes(tmp_path, text)) == WANTED


def test_a_workbook_with_times_of_day_and_a_row_without_one(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Time", "LASmax", "LAE", "Duration", "Distance", "Side", "Doors", "Overload", "Wind"])
    book.active.append([None, 73.1, 86.4, timedelta(seconds=82), 23, "port", "shut", "no", 3])
    book.active.append([time(9, 14), 72.0, 85.9, time(0, 1, 17), 28, "port", "shut", "no", 4])
    book.save(tmp_path / "passes.xlsx")
    result = assess(tmp_path, changed(TABLED, {"pass_tables": ["passes.xlsx"]}))
    assert result.validity == "valid" and result.results["LAE_25m"] == 86
    assert [(each["start"], each["duration_s"]) for each in result.results["passes"]] == [
        (None, 82),
        ("2026-05-12T09:14:00+02:00", 77),
    ]
    assert "passes.xlsx: these columns were not read: Wind." in result.notes


def test_rows_follow_the_periods_of_the_file_and_bands_are_unweighted(tmp_path):
    (tmp_path / "points.csv").write_text("Point,LAeq,Seconds,Distance,LAeq 500 Hz,1k\nCrane,58.0,30,25,50.0,52.0\n")
    survey = with_table_rows(read_survey(write_survey(tmp_path, changed(STATIONARY, {"point_tables": ["points.csv"]}))))
    assert [each.name for each in survey.points] == [None, None, "Crane"]
    assert survey.points[2].bands == approx({"500": 53.2, "1000": 52.0}, abs=0.05)
    assert survey.origin.tables == (tmp_path / "points.csv",)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (HEAD + ROWS + "7x.1,86,80,25,port,shut\n", "line 4: '7x.1' in 'LASmax' is not a number"),
        (HEAD + ROWS + "731,86.0,80,25,port,shut\n", "line 4, LASmax: must be a level"),
        (HEAD + ROWS + "86.4,73.1,80,25,port,shut\n", "line 4: LAE of 73.1 dB cannot be below"),
        (HEAD + ROWS + "73.1,86.0,,25,port,shut\n", "line 4: needs duration_s"),
        (HEAD + ROWS + "73.1,86.0,80,,port,shut\n", "line 4: needs distance_m"),
        (HEAD + ROWS + ",,,25,port,shut\n", "line 4: has no level and no time"),
        (HEAD + ROWS + "73.1,86.0,80,25,left,shut\n", "line 4, side: must be"),
        (HEAD + ROWS + ",86.0,80,25,port,shut\n", "line 4: needs LASmax"),
        (HEAD.replace("LASmax", "LAmax") + ROWS, "line 2: needs LASmax.*not read: LAmax"),
        (HEAD.replace("LASmax", "SEL") + ROWS, "both 'SEL' and 'LAE' could hold LAE"),
        (f"Speed,{HEAD}8,73.1,86.4,82,23,port,shut\n", "'Speed' does not say its unit"),
        (f"Time,{HEAD}morning,73.1,86.4,82,23,port,shut\n", "line 2"),
        (HEAD, "has headings, but no rows"),
        ("a,b\n1,2\n", "has no table with a row for each reading"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(tmp_path, text, words):
    (tmp_path / "passes.csv").write_text(text)
    with pytest.raises(InputError, match=f"passes.csv.*{words}"):
        assess(tmp_path, TABLED)


@settings(max_examples=20)
@given(
    st.lists(st.tuples(st.integers(500, 990), st.integers(20, 599), st.integers(20, 30)), min_size=1, max_size=6),
    st.permutations(range(4)),
    st.sampled_from([(",", "."), (";", ","), ("\t", ","), (";", ".")]),
    st.booleans(),
)
def test_a_table_reads_back_whatever_its_layout(tmp_path_factory, rows, order, marks, on_a_clock):
    separator, point = marks
    lines = [["LASmax", "LAE (dB)", "Duration", "Distance"]] + [
        [
            *(f"{tenths / 10 + more:.1f}".replace(".", point) for more in (0, 10)),
            f"{seconds // 60}:{seconds % 60:02}" if on_a_clock else str(seconds),
            str(metres),
        ]
        for tenths, seconds, metres in rows
    ]
    text = "".join(separator.join(line[at] for at in order) + "\n" for line in lines)
    read = passes(tmp_path_factory.mktemp("table"), text)
    assert [(round(each.LASmax * 10), each.duration_s, each.distance_m) for each in read] == rows


LIST = """time,duration_s,LAeq,LASmax,LAE
2026-05-12T09:00:00,300,45.2,50.1,70.0
2026-05-12T09:07:40,82,67.3,73.1,86.4
2026-05-12T09:14:20,77,68.0,73.5,86.9
"""
PLACE = {"distance_m": 25, "side": "port", "doors": "shut"}
LISTED = changed(
    MOVING,
    {
        "logs": ["all.csv"],
        "background": [period(0, 300)],
        "pass": [period(460, 542, **PLACE), {"cpa_time": at(900), **PLACE}],
    },
)


def from_list(folder, changes=(), text=LIST):
    (folder / "all.csv").write_text(text)
    return assess(folder, changed(LISTED, dict(changes)))


@pytest.mark.parametrize("first", [period(460, 542), period(420, 540), period(400, 600)])
def test_a_period_picks_its_row_out_of_a_list(tmp_path, first):
    result = from_list(tmp_path, {"pass.0": first | PLACE})
    assert shortfalls(result) == {}
    assert result.results["LAE_25m_mean"] == approx((86.4 + 86.9) / 2)
    assert result.results["passes"][0]["source"] == "list"
    assert {"09:07:40", "09:09:02", "09:14:20"} <= clock_times(result)


@pytest.mark.parametrize("first", [period(471, 521), period(460, 937), period(601, 701)])
def test_a_row_cannot_be_cut_or_joined(tmp_path, first):
    with pytest.raises(InputError, match=r"pass 1: is not one whole measurement.*09:07:40.*line 3"):
        from_list(tmp_path, {"pass.0": first | PLACE})


def test_one_row_cannot_be_two_passes(tmp_path):
    assert from_list(tmp_path, {"pass.1.cpa_time": at(500)}).validity == "invalid"


def test_a_list_outranks_a_statement_and_a_typed_figure(tmp_path):
    flagged = "".join(f"{line},{flag}\n" for line, flag in zip(LIST.split(), ("Overload", 0, 1, 0), strict=True))
    assert check(from_list(tmp_path, text=flagged), "overload").status == "fail"
    result = from_list(tmp_path, {"pass.0.LASmax": 71.3, "pass.0.LAE": 86.4})
    assert result.verdict is None and "71.3 dB against 73.1 dB" in check(result, "reading_against_log").message


def test_a_folder_has_a_file_for_each_measurement(tmp_path):
    (tmp_path / "meter").mkdir()
    head, *rows = LIST.split()
    for name, row in zip(("Quiet", "Up", "Down"), rows, strict=True):
        (tmp_path / "meter" / f"{name}.csv").write_text(f"{head}\n{row}\n")
    chosen = [{"name": "up", **PLACE}, {"logs": ["meter/Down.csv"], **PLACE}]
    result = assess(tmp_path, changed(LISTED, {"logs": ["meter"], "pass": chosen}))
    assert result.validity == "valid" and [each["LAE"] for each in result.results["passes"]] == approx([86.4, 86.9])


def test_every_bad_row_is_listed(tmp_path):
    bad = "731,86.4,82,23,port,shut\n72,8x,77,28,port,shut\n72,85,77,28,left,shut\n72,,77,28,port,shut\n"
    with pytest.raises(InputError) as caught:
        passes(tmp_path, HEAD + ROWS + bad)
    wanted = ("line 4, LASmax: must be", "line 5: '8x'", "line 6, side: must be", "line 7: needs LAE")
    assert all(words in line for words, line in zip(wanted, str(caught.value).splitlines(), strict=True))


TURNED = "MV Heron\n\n{};Crane;Bow\nDistance (m);25;63\nDuration;0:40;100\n31,5;70,0;71,5\n500;50,0;51,0\n1k;52;53\n"


def points(folder, name):
    survey = changed(STATIONARY, {"point": None, "point_tables": [name]})
    return with_table_rows(read_survey(write_survey(folder, survey))).points


@pytest.mark.parametrize(
    ("corner", "added_db"), [("Frequency (Hz)", (0, 0)), ("", (0, 0)), ("Band, dB(A)", (39.4, 3.2))]
)
def test_bands_as_rows(tmp_path, corner, added_db):
    (tmp_path / "points.csv").write_text(TURNED.format(corner))
    read = points(tmp_path, "points.csv")
    assert [(each.name, each.distance_m, each.duration_s) for each in read] == [("Crane", 25, 40), ("Bow", 63, 100)]
    assert read[1].bands == approx({"31.5": 71.5 + added_db[0], "500": 51 + added_db[1], "1000": 53}, abs=0.06)


def test_a_workbook_with_a_reading_in_each_column(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Time", time(9, 10), time(9, 14)], ["Duration", timedelta(seconds=40), time(0, 1, 17)]):
        book.active.append([None, *row])
    for row in (["Distance", 25, 25], ["LAeq", 63, 61.5], [31.5, 70, 71], [40, 60.5, 61]):
        book.active.append([None, *row])
    book.save(tmp_path / "points.xlsx")
    read = points(tmp_path, "points.xlsx")
    assert [(each.start.minute, each.duration_s, each.LAeq) for each in read] == [(10, 40, 63), (14, 77, 61.5)]
    assert read[0].bands == {"31.5": 70, "40": 60.5} and read[1].row.endswith("column 3")


def test_a_bad_column_is_named(tmp_path):
    (tmp_path / "points.csv").write_text(TURNED.format("Hz").replace("51,0", "510"))
    with pytest.raises(InputError, match="column 3, bands, 500: must be a level"):
        points(tmp_path, "points.csv")


def test_minutes_and_seconds_that_a_workbook_took_for_hours_are_refused(tmp_path):
    book = openpyxl.Workbook()
    for row in (["LAeq", "Duration", "Distance"], [61, time(0, 20), 25], [62, 1200, 25]):
        book.active.append(row)
    book.save(tmp_path / "points.xlsx")
    with pytest.raises(InputError, match=r"2: .* may mean minutes and seconds. Give the duration in seconds.$"):
        points(tmp_path, "points.xlsx")


def test_a_key_that_many_rows_lack_is_listed_once(tmp_path):
    with pytest.raises(InputError, match=r"^[^\n]*line 2: needs distance_m. The same holds for 3[^\n]*$"):
        passes(tmp_path, "LASmax,LAE,duration_s\n" + "73.1,86.4,82\n" * 30)
