"""The plan and the report of chapter 1, 202.2."""

import re
import tomllib
from dataclasses import replace

import pytest

from host.methods.korean_register.arn.ships import BERTH, BOTH, SAILING, levels, write_levels
from host.report.pdfs import pages
from host.survey.surveys import changed, write_survey
from quaylog.history import Fault, Flag
from quaylog.methods.documents import plan_document, report_document
from quaylog.methods.korean_register.arn import METHOD
from quaylog.methods.survey_file import assess_file, read_survey
from quaylog.methods.templates import template
from quaylog.report.document import Picture
from quaylog.survey.assessment import Marked, Table
from quaylog.survey.logs import Logs
from quaylog.survey.method import Assessed

FILLED = tomllib.loads(re.sub(r"^# (?=\w+ = |\[\[?[\w.]+\]\]?( |$))", "", template("kr-arn"), flags=re.MULTILINE))
DESCRIBED = {key: FILLED[key] for key in FILLED.keys() - {"logs", "timezone", "exclude"}}


def test_the_report_of_a_filled_survey_lacks_nothing_and_marks_masked_bands(quaylog, tmp_path):
    bands = levels()
    bands[70:100, 0] = 11
    periods = {key: BOTH[key] for key in ("point", "run", "background", "calibration")}
    survey = DESCRIBED | periods | {"logs": [write_levels(tmp_path / "a.csv", bands)], "uncertainty_db": 2}
    run = quaylog("assess", write_survey(tmp_path, survey), "--report", tmp_path / "report.pdf")
    assert run.returncode == 0
    assert "not stated" not in run.stderr
    assert "berth 31.5 Hz" in run.stdout
    first, *others = pages(tmp_path / "report.pdf")
    assert all(text in first for text in ("ARN(S2, B1)", "PASS", "50 dB(A)", "±2.0 dB", "under 3 dB", "9000001"))
    text = " ".join(others)
    assert "not stated" not in text
    for item in ("Deadweight 1500 t", "Engine room fans", "400 kW, 400 kW", "a crane", "LAFmax", "COMEX", "11.0*"):
        assert item in text


def test_a_masked_band_is_marked_in_each_table_and_spectrum(tmp_path):
    bands = levels()
    bands[70:100, 0] = 11
    survey = BERTH | {"logs": [write_levels(tmp_path / "a.csv", bands)]}
    document = report_document(assess_file(write_survey(tmp_path, survey)))
    tables = [block for block in document.blocks if isinstance(block, Table)]
    marked = [table for table in tables if any(isinstance(cell, Marked) for row in table.rows for cell in row)]
    assert [table.title.split()[0] for table in marked] == ["Energy", "From", "Berth:", "Point"]
    assert all("* " in table.note for table in marked)
    panels = [axes for block in document.blocks if isinstance(block, Picture) for axes in block.source.axes]
    rings = [line for axes in panels for line in axes.lines if line.get_label() == "under 3 dB above background"]
    assert [set(line.get_xdata()) for line in rings] == [{-15}] * 3
    assert {"machinery.silencer", "source", "vessel.funnel_height_m"} <= set(document.missing_keys())
    assert "operation.shaft_rpm" not in document.missing_keys()


def test_a_sailing_report_has_no_berth(tmp_path, steady_log):
    document = report_document(assess_file(write_survey(tmp_path, SAILING | {"logs": [steady_log]})))
    titles = [block.title for block in document.blocks if isinstance(block, Table)]
    assert "Runs" in titles
    assert not any("berth" in title.lower() for title in titles)
    assert "operation.shaft_rpm" in document.missing_keys()


def test_a_plan_needs_no_log_time_or_point(quaylog, tmp_path):
    survey = write_survey(tmp_path, {"method": "kr-arn", "logs": ["not-yet"]})
    run = quaylog("plan", survey, "--out", tmp_path / "plan.pdf")
    assert run.returncode == 0
    assert "vessel.length_m" in run.stderr
    text = " ".join(pages(tmp_path / "plan.pdf"))
    assert all(item in text for item in ("Abeam of the funnel", "COMEX", "calibrator", "drawn as an example"))


@pytest.mark.parametrize(("funnel_m", "places_m"), [(30, [-20, 30, 80, 130]), (120, [20, 70, 120, 170])])
def test_the_plan_lays_the_points_out_from_the_funnel(tmp_path, funnel_m, places_m):
    changes = {"point": None, "run": None, "vessel.length_m": 200, "vessel.funnel_from_stern_m": funnel_m}
    document = plan_document(read_survey(write_survey(tmp_path, changed(DESCRIBED, changes))))
    [table] = [block for block in document.blocks if isinstance(block, Table) and block.columns[0] == "Point"]
    assert [row[3] for row in table.rows] == places_m * 2
    [drawn] = [block for block in document.blocks if isinstance(block, Picture) and "berth" in block.caption]
    microphones = [tuple(line.get_xydata()[0]) for line in drawn.source.axes[0].lines if line.get_marker() == "o"]
    assert microphones == [(place_m, sign * (100 + 9.5 / 2)) for sign in (1, -1) for place_m in places_m]
    assert document.missing_keys() == []


def test_a_run_lost_with_the_end_of_the_log_is_reported_so(tmp_path):
    survey = read_survey(
        write_survey(tmp_path, SAILING | {"logs": [write_levels(tmp_path / "a.csv", levels()[:1800])]})
    )
    [log] = METHOD.read(survey, None).histories.values()
    cut = Fault(log.end, log.end, Flag.UNCLOSED, "a.qlog: was not closed.")
    logs = Logs(survey, {survey.logs: replace(log, faults=(cut,))})
    document = report_document(Assessed(survey, logs, METHOD.assess(survey, logs)))
    [runs] = [block for block in document.blocks if isinstance(block, Table) and block.title == "Runs"]
    [checks] = [block for block in document.blocks if isinstance(block, Table) and "Finding" in block.columns]
    assert [row[0] for row in runs.rows] == ["1", "2", "3"]
    assert any(
        row[:2] == ["not met", "Completeness of the record"] and "Run 4: the log has no levels" in row[3]
        for row in checks.rows
    )
