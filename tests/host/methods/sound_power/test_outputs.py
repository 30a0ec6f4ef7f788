"""The report, the table of passes, the plot and the demo, through the command."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest

from host.methods.sound_power.river import UNMANNED, River
from host.report.pdfs import pages
from host.survey.surveys import at, changed, period, write_survey
from quaylog.methods.sound_power import report as template
from quaylog.methods.survey_file import assess_file
from quaylog_sim.demo import campaign

SECRETS = r"2026-05|20260512|\b0[79]:\d\d|24400000|0990000|HIDDEN|SECRET|ais\.nmea|survey\.toml"


def read_workbook(path):
    return pd.read_excel(path, engine="openpyxl")


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    folder = tmp_path_factory.mktemp("river")
    river = River(1500).ship(mmsi=244000001).ship(700, mmsi=244000002).track(244000003, 1200, 50, 5)
    river.write(folder, river.table().drop(index=range(1100, 1300)))
    (folder / "levels.csv").rename(folder / "20260512.csv")
    additions = [
        {"mmsi": 244000001, "eni": "09900001", "photograph": "SECRET.jpg", "remark": "=SECRET()"},
        {"mmsi": 244000002, "reject": "SECRET at 09:11"},
    ]
    changes = {"logs": ["20260512.csv"], "addition": additions, "exclude": [period(302, 304, reason="SECRET horn")]}
    return write_survey(folder, changed(UNMANNED, changes | {"calibration.1.time": at(1600)}))


def test_the_table_is_the_same_in_each_format(quaylog, survey, tmp_path):
    tables = {}
    for suffix, read in (("csv", pd.read_csv), ("xlsx", read_workbook), ("parquet", pd.read_parquet)):
        run = quaylog("assess", survey, "--json", "--passes", tmp_path / f"passes.{suffix}")
        assert run.returncode == 0
        tables[suffix] = read(tmp_path / f"passes.{suffix}")
    first = json.loads(run.stdout)["results"]["passes"][0]
    for table in tables.values():
        assert list(table.columns) == list(tables["csv"].columns)
        assert list(table["reasons"][1:]) == ["analyst", "gap"]
        assert (table["LWA"][0], table["LWA_31.5"][0]) == pytest.approx((first["LWA"], first["LWA_octaves"]["31.5"]))
        assert pd.Timestamp(table["cpa_time"][0]) == at(300)
    assert (tables["csv"]["remark"][0], tables["parquet"]["eni"][0]) == ("'=SECRET()", "09900001")
    assert tables["parquet"]["gross_tonnage"].dtype == float


@pytest.mark.parametrize("options", [[], ["--anonymous"]])
def test_times_and_identities_are_in_every_output_or_in_none(quaylog, survey, tmp_path, options):
    names = {"--report": "r.pdf", "--tables": "t.csv", "--passes": "p.csv", "--plot": "p.svg"}
    files = [part for option, name in names.items() for part in (option, tmp_path / name)]
    run = quaylog("assess", survey, "--all-checks", "--pass", 1, *files, *options)
    report = " ".join(pages(tmp_path / "r.pdf"))
    drawn = " ".join(re.findall("<!-- (.*) -->", (tmp_path / "p.svg").read_text(encoding="utf-8")))
    texts = [run.stdout, quaylog("assess", survey, "--json", *options).stdout, report, drawn]
    texts += [(tmp_path / name).read_text(encoding="utf-8") for name in ("t.csv", "p.csv")]
    assert [bool(re.search(SECRETS, text)) for text in texts] == [not options] * 6
    for item in ("CEMT class", "LAeq by third octave", "Rejected by the analyst", "passes by reason", "Source height"):
        assert item in report


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--plot", "p.png"], "go together"),
        (["--plot", "p.png", "--pass", "4"], "There is no pass 4"),
        (["--plot", "p.png", "--pass", "3"], "no levels"),
        (["--passes", "p.txt"], ".xlsx, .csv or .parquet"),
        (["--passes", "p.csv", "--tables", "p.csv"], "two outputs"),
        (["--passes", "20260512.csv"], "is an input"),
    ],
)
def test_an_output_that_cannot_be_made(quaylog, survey, monkeypatch, options, message):
    monkeypatch.chdir(survey.parent)
    run = quaylog("assess", survey, *options)
    assert (run.returncode, message in run.stderr) == (2, True)


def test_too_many_passes_are_left_to_the_table(survey, monkeypatch):
    monkeypatch.setattr(template, "MOST_LISTED", 2)
    _, paragraph = template.appendices(assess_file(survey).assessment)
    assert "3 passes are too many to print" in paragraph.text


def test_the_options_are_refused_for_another_method(quaylog):
    run = quaylog("assess", Path(__file__).parents[3] / "cases/iso2922-acceptance/survey.toml", "--anonymous")
    assert (run.returncode, run.stdout) == (2, "")
    assert "--anonymous: is for sound-power surveys" in run.stderr


def test_the_demo_leaves_a_survey_that_can_be_assessed_again(quaylog, tmp_path, monkeypatch):
    monkeypatch.setattr(campaign, "DAYS", 0.15)
    run = quaylog("demo", "--campaign", tmp_path)
    assert run.returncode == 0
    assert "Compared with the true" in run.stdout
    assert "SIMULATED" in pages(tmp_path / "report.pdf")[0].replace(" ", "")
    again = json.loads(quaylog("assess", tmp_path / "survey.toml", "--json").stdout)["results"]["passes"]
    assert list(read_workbook(tmp_path / "passes.xlsx")["mmsi"]) == [each["mmsi"] for each in again]
