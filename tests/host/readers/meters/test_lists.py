import datetime as dt
import json
import math

import openpyxl
import pytest

from quaylog.errors import InputError
from quaylog.history import Flag
from quaylog.readers import ReadOptions, read_history
from quaylog.readers.measurement_lists import read_lists

STARTS = ("09:00:00", "09:07:40", "09:14:20")
ENDS = ("09:05:00", "09:09:02", "09:15:37")
CLOCKS = ("00:05:00", "00:01:22", "00:01:17")
LENGTHS_S, LEVELS_DB, NAMES = (300, 82, 77), (45.2, 67.3, 68.0), ("Background", "Up", "Down")


def listed(folder, header, row, name="list.csv"):
    cells = zip(STARTS, ENDS, CLOCKS, LENGTHS_S, LEVELS_DB, NAMES, strict=True)
    keys = ("start", "end", "clock", "s", "db", "name")
    lines = [row.format(**dict(zip(keys, each, strict=True))) for each in cells]
    (folder / name).write_text("\n".join([header, *lines]) + "\n", "utf-8")
    return folder / name


def figures(path, **options):
    measurements, others = read_lists(path, ReadOptions(**options))
    assert not others
    return [(f"{each.start:%T}", each.duration_s, each.levels["LAeq"], each.name) for each in measurements]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time,duration_s,LAeq,Name", "2026-05-12T{start},{s},{db},{name}"),
        ("Name,Start Time,End Time,Duration,LAeq (dB)", "{name},2026-05-12 {start},2026-05-12 {end},{clock},{db}"),
        ("Location\tDate\tStart\tStop\tLAeq", "{name}\t12.05.2026\t{start}\t{end}\t{db}"),
        ("Project Name,Start Time,Elapsed Time,LAeq", "{name},2026-05-12 {start},{clock},{db}"),
        ("Description,End time,Duration,LAeq", "{name},2026-05-12 {end},{s} s,{db}"),
        ("File,Date,Duration,LAeq", "{name},2026-05-12 {start},({clock}.0),{db}"),
        ("Address,Start Time,Measurement Time,LAeq,Name", "1,2026/05/12 {start},000d {clock}.0,{db},{name}"),
        (
            "Date,Time,Run Duration,Run Time,Pause,LAeq,Name",
            "2026-05-12,{start},{clock}.0,{clock}.0,00:00:00.0,{db},{name}",
        ),
    ],
)
def test_lists_in_several_layouts(tmp_path, header, row):
    assert figures(listed(tmp_path, header, row)) == list(zip(STARTS, LENGTHS_S, LEVELS_DB, NAMES, strict=True))


def test_a_workbook_with_durations_as_times(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Name", "Start", "Duration", "LAeq"])
    for name, start, length_s, level_db in zip(NAMES, STARTS, LENGTHS_S, LEVELS_DB, strict=True):
        book.active.append(
            [name, dt.datetime.fromisoformat(f"2026-05-12T{start}"), dt.timedelta(0, length_s), level_db]
        )
    book.save(tmp_path / "list.xlsx")
    assert figures(tmp_path / "list.xlsx") == list(zip(STARTS, LENGTHS_S, LEVELS_DB, NAMES, strict=True))


def written(folder, *rows, header="time,duration_s,LAeq", name="list.csv"):
    (folder / name).write_text("\n".join([header, *(f"2026-05-12T{row}" for row in rows)]) + "\n")
    return folder / name


@pytest.mark.parametrize("nothing", ["00:00:00", ""])
def test_a_measurement_with_no_length_is_left_out_with_a_note(tmp_path, nothing):
    rows = ("09:00:00,00:00:20,50", f"09:01:00,{nothing},99", "09:02:00,00:00:45,60")
    measurements, _ = read_lists(written(tmp_path, *rows, header="time,Duration,LAeq"))
    assert [each.duration_s for each in measurements] == [20, 45]
    assert any("line 3: has no length" in note for note in measurements[0].history.notes)


def test_each_row_keeps_its_exposure_and_its_overload(tmp_path):
    path = written(
        tmp_path, "09:00:00,20,50,63.0,No", "09:02:00,45,60,,Yes", header="time,duration_s,LAeq,LAE,Overload"
    )
    first, second = read_lists(path)[0]
    assert (first.levels, second.levels) == ({"LAeq": 50, "LAE": 63}, {"LAeq": 60})
    assert (first.history.flags, Flag.OVERLOAD in second.history.flags) == (Flag(0), True)


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("time,duration_s,LAeq", ["09:00:00,60,50", "09:01:00,60,51", "09:02:00,17,52"]),
        ("time,duration_s,LAeq", ["09:00:00,60,50", "09:01:00,17,52"]),
        ("time,Elapsed time,LAeq", ["09:00:00,00:01:00,50", "09:01:00,00:02:00,51", "09:02:00,00:03:00,52"]),
        ("time,Elapsed time,LAeq", ["09:00:00,00:00:00,50", "09:01:00,00:01:00,51"]),
        ("time,Elapsed time,LAeq", ["09:00:00,00:00:00,50", "09:01:00,00:01:00,51", "09:02:00,00:02:00,52"]),
        ("time,LAeq", ["09:00:00,50", "09:01:00,51"]),
    ],
)
def test_a_time_history_is_no_list(tmp_path, header, rows):
    path = written(tmp_path, *rows, header=header)
    assert read_lists(path) == ((), [path])


def test_a_folder_with_a_file_for_each(tmp_path):
    written(tmp_path, "09:02:00,45,60", name="Mess.csv")
    written(tmp_path, "09:00:00,20,50", name="Cabin 2.csv")
    assert figures(tmp_path) == [("09:00:00", 20, 50, "Cabin 2"), ("09:02:00", 45, 60, "Mess")]
    written(tmp_path, "09:00:10,30,55", name="Other meter.csv")
    with pytest.raises(InputError, match=r"Other meter.csv, line 2: starts at .* before the measurement of"):
        read_lists(tmp_path)


def test_two_rows_of_one_time_must_agree(tmp_path):
    assert len(read_lists(written(tmp_path, "09:00:00,20,50", "09:02:00,45,60", "09:00:00,20,50"))[0]) == 2
    with pytest.raises(InputError, match=r"line 4: has the time of .*line 2, but another LAeq"):
        read_lists(written(tmp_path, "09:00:00,20,50", "09:02:00,45,60", "09:00:00,20,51"))


def test_a_row_that_runs_into_the_next_is_named(tmp_path):
    with pytest.raises(InputError, match=r"line 4: starts at .* before the measurement of .*line 3"):
        read_lists(written(tmp_path, "09:00:00,20,50", "09:02:00,450,60", "09:04:00,20,55", "09:14:00,25,55"))


def test_a_list_is_never_taken_for_a_history(tmp_path):
    with pytest.raises(InputError, match="A time history is needed"):
        read_history(listed(tmp_path, "time,duration_s,LAeq", "2026-05-12T{start},{s},{db}"))


def test_levels_and_info_of_a_list(quaylog, tmp_path):
    path = listed(tmp_path, "time,duration_s,LAeq,Name", "2026-05-12T{start},{s},{db},{name}")
    energy = sum(length_s * 10 ** (level_db / 10) for length_s, level_db in zip(LENGTHS_S, LEVELS_DB, strict=True))
    levels = json.loads(quaylog("levels", path, "--json").stdout)
    assert (levels["duration_s"], [each["name"] for each in levels["measurements"]]) == (459, list(NAMES))
    assert (levels["LAE"], levels["LAeq"]) == pytest.approx(
        (10 * math.log10(energy), 10 * math.log10(energy / 459)), abs=0.001
    )
    one = json.loads(quaylog("levels", path, "--json", "--from", "09:07:40", "--to", "09:09:02").stdout)
    assert (one["LAeq"], len(one["measurements"])) == (67.3, 1)
    [file] = json.loads(quaylog("info", path, "--json").stdout)["files"]
    assert [file[key] for key in ("measurements", "step_s", "end")] == [3, None, "2026-05-12T09:15:37"]


def test_measurements_of_one_minute_follow_each_other_where_the_seconds_were_lost(tmp_path):
    rows = ["09:00,20,50", "09:00,45,58", "09:01,15,52", "09:04,15,51", "09:06,15,53", "09:08,15,54"]
    path = tmp_path / "list.csv"
    path.write_text("time,duration_s,LAeq\n" + "".join(f"2026-05-12 {row}\n" for row in rows))
    assert [each[:3] for each in figures(path)[:3]] == [
        ("09:00:00", 20, 50),
        ("09:00:20", 45, 58),
        ("09:01:05", 15, 52),
    ]
    assert any("no seconds" in note for note in read_lists(path)[0][0].history.notes)
    named = ["A,09:00,15,50", "B,09:00,15,58", "C,09:02,15,52", "D,09:04,15,51"]
    (tmp_path / "named.csv").write_text("\n".join(["name,time,duration_s,LAeq", *named]))
    assert figures(tmp_path / "named.csv", date=dt.date(2026, 5, 12))[1] == ("09:00:15", 15, 58, "B")
    (tmp_path / "long.csv").write_text(path.read_text().replace("09:00,20", "09:00,70"))
    with pytest.raises(InputError, match="before the measurement of"):
        read_lists(tmp_path / "long.csv")
