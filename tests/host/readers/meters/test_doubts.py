"""Each doubt names an option, which settles it alike on the command line, in Python and in a survey."""

import json
import re
import shlex
import tomllib
import zipfile

import openpyxl
import pytest
from pytest import approx

import quaylog as library
from quaylog.acoustics.bands import third_octaves
from quaylog.errors import InputError
from quaylog.methods.survey_file import read_survey
from quaylog.readers import ReadOptions, read_history
from quaylog.readers.doubts import answered
from quaylog.survey.log_reader import read_files

PASS = 'pass = [{ distance_m = 25, side = "port" }]'
ROWS = "2026-05-12 09:00:00,60\n2026-05-12 09:00:01,60\n"


@pytest.mark.parametrize(
    "text",
    [
        "time,LAeq\n" + ROWS.replace("2026-05-12", "12/05/2026"),
        "time,LAeq\n" + ROWS.replace("2026-05-12 ", ""),
        "time,Leq\n" + ROWS,
        "Wann,Wie laut\n" + ROWS,
        "time,LAeq,LAeq\n" + ROWS.replace("60", "60,70"),
        ROWS,
    ],
)
def test_the_advice_of_an_error_works_as_it_is_written(quaylog, tmp_path, text):
    (path := tmp_path / "meter.csv").write_text(text)
    refusal = quaylog("levels", path)
    flags, keys = re.search(r"Give (--.*?)(?: or .*)? \(in a survey: (.*), under", refusal.stderr).groups()
    found = json.loads(quaylog("levels", path, "--json", *shlex.split(flags)).stdout)
    assert (refusal.returncode, found["start"], found["LAeq"]) == (2, "2026-05-12T09:00:00", 60)
    histories = [library.read(path, **tomllib.loads(keys))]
    for logs in (f'[{{ path = "meter.csv", {keys} }}]', f'"meter.csv"\n[reading]\n{keys}'):
        (tmp_path / "survey.toml").write_text(f'method = "iso2922"\ntest = "monitoring"\n{PASS}\nlogs = {logs}')
        survey = read_survey(tmp_path / "survey.toml")
        histories.append(read_files(survey, survey.logs))
    assert [(each.stamp(each.start), each.leq()) for each in histories] == [(found["start"], approx(60))] * 3


def test_an_assumed_start_is_said_and_can_be_overruled(tmp_path):
    (path := tmp_path / "meter.csv").write_text("datetime, LEQ dB -A \n" + ROWS)
    assumed, told = library.read(path), library.read(path, stamps="end")
    assert "--stamps end" in assumed.notes[0] and not told.notes
    assert assumed.start - told.start == assumed.step


def test_a_level_that_may_be_no_leq_is_derived_until_it_is_mapped(tmp_path):
    (path := tmp_path / "meter.csv").write_text("time,dB(A)\n" + ROWS)
    assert list(library.read(path).derived) == ["LAeq"]
    assert not library.read(path, columns={"LAeq": 2}).derived


def test_bands_take_the_weighting_under_which_they_add_up_to_laeq(tmp_path):
    bands = third_octaves(25, 10_000)

    def read(laeq_db):
        levels = ",".join("80" if band.label == "100" else "10" for band in bands)
        rows = ROWS.replace("60", f"{laeq_db},{levels}")
        (tmp_path / "meter.csv").write_text(f"time,LAeq,{','.join(band.label for band in bands)}\n{rows}")
        return library.read(tmp_path / "meter.csv").leq("LZeq_100")

    assert (read(60.9), read(80)) == (approx(80), approx(99.1))
    with pytest.raises(InputError, match="--weighting Z"):
        read(70)


def test_octaves_and_percentiles_are_not_taken_for_third_octaves(tmp_path):
    rows = ROWS.replace("60", ",".join(["60"] * 7))
    (path := tmp_path / "meter.csv").write_text(f"time,LAeq,LAF10,LAF50,63 Hz,125 Hz,250 Hz,500 Hz\n{rows}")
    history = library.read(path, weighting="Z")
    assert list(history.table) == ["LAeq", *(f"LZeq_octave_{hz}" for hz in (63, 125, 250, 500)), "flags"]
    assert "whole octaves" in history.notes[0] and not history.bands()


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.active.append(["Notes", "of the day"])
    for name, (heading, level_db) in sheets.items():
        sheet = book.create_sheet(name)
        for row in (
            ["Quay 4"],
            [],
            [None, "Time", heading],
            *([None, 46154.375 + n / 86_400, level_db] for n in (0, 1)),
        ):
            sheet.append(row)
        sheet["B4"].number_format = sheet["B5"].number_format = "yyyy-mm-dd hh:mm:ss"
    book.save(path)
    return path


def test_sheets_are_joined_unless_they_disagree(tmp_path):
    history = library.read(workbook(tmp_path / "a.xlsx", Broadband=("LAeq", 60), Bands=("LZeq_63", 50)))
    assert (history.stamp(history.end), history.leq("LZeq_63")) == ("2026-05-12T09:00:02", approx(50))
    path = workbook(tmp_path / "b.xlsx", Bow=("LAeq", 60), Stern=("LAeq", 70))
    with pytest.raises(InputError, match="--sheet Bow or --sheet Stern"):
        library.read(path)
    assert library.read(path, sheet="stern").leq() == approx(70)


def test_a_workbook_that_is_cut_or_would_fill_the_memory_is_refused(tmp_path):
    path = workbook(tmp_path / "a.xlsx", Levels=("LAeq", 60))
    (cut := tmp_path / "cut.xlsx").write_bytes(path.read_bytes()[:2000])
    book = openpyxl.load_workbook(path)
    book["Levels"]["XFD1048576"] = 1
    book.save(wide := tmp_path / "wide.xlsx")
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(101_000_000))
    for file, cause in ((cut, "not a complete XLSX"), (wide, "16384 columns"), (path, "unpacks to")):
        with pytest.raises(InputError, match=cause):
            library.read(file)


def test_all_doubts_come_at_once_and_as_data(tmp_path):
    (path := tmp_path / "meter.csv").write_text("time,Leq\n" + ROWS.replace("2026-05-12", "12/05/2026"))
    with pytest.raises(InputError, match=r"--weighting A.*\n.*--date-order dmy") as refusal:
        library.read(path)
    weighting, order = refusal.value.doubts
    assert (weighting.path, weighting.option, list(weighting.choices)) == (path, "weighting", ["A", "C", "Z"])
    assert order.choices["mdy"] == "2026-12-05 (month first)"
    history = read_history(path, answered(ReadOptions(), [(weighting, "A"), (order, "mdy")]))
    assert (history.start.month, history.leq()) == (12, approx(60))
