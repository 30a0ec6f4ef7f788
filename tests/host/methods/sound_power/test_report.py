"""What the report shows a client, and what it keeps from them."""

import re
from dataclasses import replace

import pytest

from host.methods.sound_power.river import SURVEY, River
from host.survey.surveys import at, changed, write_survey
from quaylog.methods.documents import report_document
from quaylog.methods.sound_power import report as template
from quaylog.methods.sound_power import tables
from quaylog.methods.sound_power.report.printed_tables import classes_in_brief, for_print
from quaylog.methods.survey_file import assess_file
from quaylog.report.document import Picture
from quaylog.survey.assessment import Table

PASS = SURVEY["pass"][0]


@pytest.fixture(scope="module")
def assessed(tmp_path_factory):
    """Two ships that can be used, and one beside a machine that starts."""
    folder = tmp_path_factory.mktemp("manned")
    River(1500).ship().ship(700, power_db=110).ship(1200).add(1200, 1230, 72).write(folder)
    passes = [PASS | {"cpa_time": at(time_s), "eni": f"0990{time_s:04}"} for time_s in (300, 700, 1200)]
    return assess_file(write_survey(folder, changed(SURVEY, {"pass": passes})))


def blocks_of(assessed):
    return list(template.sections(assessed.survey, assessed.inputs, assessed.assessment))


def test_each_pass_of_a_manned_survey_has_its_plot(assessed, monkeypatch):
    def plotted():
        return [each.caption[:7] for each in blocks_of(assessed) if isinstance(each, Picture)]

    assert plotted()[:3] == ["Pass 1:", "Pass 2:", "Pass 3:"]
    monkeypatch.setattr(template, "MOST_PLOTTED", 2)
    assert not any(each.startswith("Pass") for each in plotted())


def test_the_first_page_lists_a_few_passes_but_not_the_level_of_a_rejected_one(assessed):
    [table] = template.first_page(assessed.survey, assessed.inputs, assessed.assessment)
    assert [(row[4] is None, row[6]) for row in table.rows] == [(False, "valid"), (False, "valid"), (True, "invalid")]


def test_advice_and_ids_stay_out_of_the_report(assessed):
    rejected = assessed.assessment.results["passes"][2]
    assert any('period = "pass 3"' in check["message"] for check in rejected["checks"])
    blocks = report_document(assessed).blocks
    texts = [str((each.shown_rows(), each.note)) for each in blocks if isinstance(each, Table)]
    texts += [each.caption for each in blocks if isinstance(each, Picture)]
    assert "another sound starts or stops" in " ".join(texts)
    assert not re.search(r"\[\[[a-z]|[a-z]_[a-z]{3}", " ".join(texts))


def test_two_ships_are_too_few_for_an_interval(assessed):
    assessment = assessed.assessment
    assert assessment.results["fleet"]["LWA_mean_interval_db"] > 20
    assert not any("±" in each.shown for each in assessment.figures)
    [table] = [for_print(each) for each in assessment.tables if each.title == tables.CLASSES]
    assert table.columns == ["Class", "Ships", "Passes", "Mean", "Energy mean"]
    assert "too few" in table.note
    assert "too few" in classes_in_brief(assessment.results["classes"], 6).rows[0][3]


@pytest.mark.parametrize(("interval_db", "shown"), [(43.0, ["–", "–"]), (6.0, ["1.0", "6.0"])])
def test_a_slope_is_shown_only_if_it_says_something(assessed, interval_db, shown):
    speed = {"of": "speed_km_h", "lowest_km_h": 10.0, "highest_km_h": 20.0, "reference_km_h": 14.0}
    speed |= {"LWA_reference": 108.0, "slope_db": 1.0, "slope_interval_db": interval_db}
    results = assessed.assessment.results
    results = results | {"classes": [results["classes"][0] | {"speed": speed}]}
    [table] = [each for each in tables.tables(results) if each.title == tables.SPEED]
    assert table.shown_rows()[0][-2:] == shown
    assert ("too few ships to tell" in table.note) == (shown[0] == "–")


def test_a_cell_that_may_wrap_ends_its_row(assessed):
    rows = [[1, "none"], [2, "31.5 63 125 250 500 8000"], [3, "none"]]
    [_, short] = template.appendices(replace(assessed.assessment, tables=[Table(tables.WEATHER, ["Pass", "a"], rows)]))
    assert len(short.shown_rows()) == 3
    rows += [[number, "none"] for number in range(4, 200)]
    assessment = replace(assessed.assessment, tables=[Table(tables.WEATHER, ["Pass", tables.LOW_OCTAVES], rows)])
    _, table = template.appendices(assessment)
    assert [row[0] for row in table.shown_rows()[:2]] == ["1\n2", "3\n4\n5\n6\n7"]
