import json
import math
import re
import tomllib
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

from host.methods.prediction.models import model, predict, room, two_rooms, write_model
from host.report.pdfs import pages
from host.survey.surveys import changed, period, write_survey, write_table
from quaylog.acoustics.bands import third_octaves
from quaylog.methods.prediction import reference_tables
from quaylog.methods.prediction.fields import ModelSection
from quaylog.methods.prediction.interpretations import INTERPRETATIONS
from quaylog.methods.prediction.model import Model, ModelVessel
from quaylog.methods.prediction.model_file import predict_file
from quaylog.methods.prediction.report import prediction_document
from quaylog.methods.templates import template

TEMPLATE = template("onboard-model")
# A flat spectrum's A-weighted level is 6.99 dB above each octave.
CABIN_DB = 49.01
CABIN_LA = CABIN_DB + 6.99
US_UNITS = {
    "_kg_m3": ("_lb_ft3", 16.018463),
    "_db_per_m": ("_db_per_ft", 3.280840),
    "_m3": ("_ft3", 0.02831685),
    "_m2": ("_ft2", 0.09290304),
    "_mm": ("_in", 25.4),
    "_m": ("_ft", 0.3048),
    "_kn": ("_m_s", 1.943844),
}


def in_us_units(value):
    if isinstance(value, list):
        return [in_us_units(each) for each in value]
    if not isinstance(value, dict):
        return value
    converted = {}
    for key, inner in value.items():
        if si := next((end for end in US_UNITS if key.endswith(end)), None):
            us, size = US_UNITS[si]
            converted[key.removesuffix(si) + us] = (
                [v / size for v in inner] if isinstance(inner, list) else inner / size
            )
        else:
            converted[key] = in_us_units(inner)
    return converted


def test_the_example_runs_as_it_stands(tmp_path, quaylog):
    assert quaylog("new", "onboard-model", tmp_path / "ship.toml").returncode == 0
    run = quaylog("predict", tmp_path / "ship.toml", "--json")
    assert run.returncode == 0
    rooms = json.loads(run.stdout)["results"]["rooms"]
    assert len(rooms) >= 4
    kinds = {path["kind"] for each in rooms for path in each["paths"]}
    assert kinds == {"direct", "reverberant", "airborne", "structure", "duct", "energy"}
    for each in rooms:
        assert list(each["octaves"]) == ["31.5", "63", "125", "250", "500", "1000", "2000", "4000", "8000"]
        assert 0 < each["limit_db"] - each["LA"] < 30
        levels = [path["LA"] for path in each["paths"]]
        assert levels == sorted(levels, reverse=True)
        assert 10 * math.log10(sum(10 ** (level / 10) for level in levels)) == approx(each["LA"])
        for path in each["paths"]:
            assert sum(term["octaves"]["250"] for term in path["terms"]) == approx(path["octaves"]["250"], abs=1e-4)


def test_the_first_part_of_the_example_is_a_whole_model(tmp_path):
    prediction = predict(tmp_path, tomllib.loads(TEMPLATE.partition("# PART 2")[0]))
    [path] = prediction.rooms[1].paths
    assert (path.room, path.origin, path.kind, prediction.warnings) == ("Cabin", "Main engine", "structure", [])
    assert {"A1/3.5, intersections"} <= {each.clause for each in prediction.interpretations}


def sections(base):
    for each in base.__subclasses__():
        yield each
        yield from sections(each)


def test_the_example_shows_every_key_and_the_guide_every_row_and_reading():
    kinds = {Model, *sections(ModelSection)} - {ModelVessel}
    keys = {info.alias or name for kind in kinds for name, info in kind.model_fields.items()}
    assert [key for key in keys if not re.search(rf"\b{key}( =|\]|\.)", TEMPLATE)] == []
    guide = (Path(__file__).parents[4] / "docs" / "methods" / "prediction.md").read_text(encoding="utf-8")
    rows = [name for key, table in vars(reference_tables).items() if key.isupper() for name in table]
    assert [name for name in rows if name not in TEMPLATE or name not in guide] == []
    assert [reading.clause for reading in INTERPRETATIONS.values() if f"| {reading.clause} |" not in guide] == []


def test_us_units_give_the_same_answer(tmp_path):
    si = tomllib.loads(TEMPLATE)
    for ours, theirs in zip(predict(tmp_path, si).rooms, predict(tmp_path, in_us_units(si)).rooms, strict=True):
        assert theirs.octaves_db == approx(ours.octaves_db, abs=1e-4)


def test_a_model_of_the_first_release_gives_its_answer(quaylog):
    run = quaylog("predict", Path(__file__).parent / "samples" / "model-1.toml", "--json")
    # The bulkhead is 100 ft², or 9.29 m².
    assert json.loads(run.stdout)["results"]["rooms"][1]["LA"] == approx(CABIN_LA - 0.32, abs=0.01)


@pytest.mark.parametrize(
    ("keys", "gross_tonnage", "limit_db", "code"),
    [
        ({"kind": "cabin"}, 9_999, 60, 0),
        ({"kind": "Cabin"}, 10_000, 55, 4),
        ({"kind": "cabin", "limit_db": 55.9}, 900, 55.9, 4),
        ({}, 900, None, 0),
    ],
)
def test_a_room_over_its_limit_exits_with_4(tmp_path, quaylog, keys, gross_tonnage, limit_db, code):
    ship = two_rooms(room=[room("Hall"), room("Cabin", **keys)], vessel={"gross_tonnage": gross_tonnage})
    run = quaylog("predict", write_model(tmp_path, ship), "--json")
    assert (json.loads(run.stdout)["results"]["rooms"][1]["limit_db"], run.returncode) == (limit_db, code)


def test_the_terminal_shows_what_to_treat(tmp_path, quaylog):
    ship = two_rooms(room=[room("Hall"), room("Cabin", kind="hospital", limit_db=50)])
    text = quaylog("predict", write_model(tmp_path, ship)).stdout
    assert "Cabin: Wall, 56.0 dB(A)" in text
    assert "Hall: Engine" not in text
    assert "its own limit, not that of the IMO table, for: Cabin." in text
    assert "not been compared with a real ship" in text
    assert "Hall: Engine" in quaylog("predict", tmp_path / "model.toml", "--terms").stdout


def test_a_small_ship_gets_the_note_on_tonnage(tmp_path):
    ship = changed(two_rooms(vessel={"gross_tonnage": 900}), {"room.1.kind": "cabin"})
    assert "under 1,600 GT" in predict(tmp_path, ship).notes[1]


def test_two_designs(tmp_path, quaylog):
    other = write_model(tmp_path, changed(two_rooms(), {"material.1.transmission_loss_db": 33}), "thin.toml")
    run = quaylog("predict", write_model(tmp_path, two_rooms()), "--compare", other, "--json")
    comparison = json.loads(run.stdout)["results"]["comparison"]
    assert comparison["design"] == "thin.toml"
    assert [each["change_db"] for each in comparison["rooms"]] == approx([0, -7])


def survey_of(folder, *names):
    """20 s in each space: first 50 dB(A) and 40 dB in every third octave, then 10 dB more."""
    thirds = {band.column(): [40.0] * 20 + [50.0] * 20 for band in third_octaves(25, 10_000)}
    write_table(folder / "log.csv", {"LAeq": [50.0] * 20 + [60.0] * 20, **thirds})
    spaces = [period(20 * at, 20 * at + 20, name=name, kind="cabin") for at, name in enumerate(names)]
    survey = {"method": "imo-onboard", "logs": ["log.csv"], "vessel": {"gross_tonnage": 2000}, "space": spaces}
    return write_survey(folder, survey)


def test_a_survey_is_laid_beside_the_prediction(tmp_path, quaylog):
    survey = survey_of(tmp_path, "Cabin", "cabin")
    answer = json.loads(quaylog("predict", write_model(tmp_path, two_rooms()), "--survey", survey, "--json").stdout)
    [cabin] = answer["results"]["survey"]["rooms"]
    assert cabin["positions"] == 2
    assert cabin["difference_db"] == approx(CABIN_LA - 57.40, abs=0.01)
    assert cabin["octave_differences_db"]["500"] == approx(CABIN_DB - 47.40 - 4.77, abs=0.01)
    assert "These rooms are not in survey.toml, and are not compared: Hall." in answer["notes"]


def test_a_survey_of_other_rooms_is_refused(tmp_path, quaylog):
    run = quaylog("predict", write_model(tmp_path, two_rooms()), "--survey", survey_of(tmp_path, "Galley"))
    assert run.returncode == 2
    assert "shares no name" in run.stderr


def test_a_predicted_pass_has_its_warning_on_the_first_page():
    predicted = predict_file(Path(__file__).parent / "samples" / "model-1.toml", None, None, None)
    answer = prediction_document(predicted).answer
    assert answer.outcomes[0][1] == "pass"
    assert any("their levels may be too low: Cabin" in each for each in answer.remarks)


def test_report_and_tables(tmp_path, quaylog):
    name = "=Wall $x$ #[b]"
    ship = changed(two_rooms(), {"partition.0.name": name, "partition.0.open_area_m2": 0.1, "room.1.limit_db": 60})
    path, report, book = write_model(tmp_path, ship), tmp_path / "a.pdf", tmp_path / "a.xlsx"
    beside = ("--compare", write_model(tmp_path, two_rooms(), "b.toml"), "--survey", survey_of(tmp_path, "Cabin"))
    assert quaylog("predict", path, *beside, "--report", report, "--tables", book).returncode == 4
    first, *rest = pages(report)
    assert "not been compared with a real ship" in first
    assert "76.0 dB(A)" in first
    text = " ".join(rest)
    for wanted in (name, "Two designs", "Prediction beside the survey", "2/5.1, openings", "log.csv", "b.toml"):
        assert wanted in text
    assert "plenum" not in text
    assert not re.search(r"\[\[|_db|printed|misprint", text)
    sheet = openpyxl.load_workbook(book)["Predicted levels"]
    assert (sheet["B3"].value, sheet["F3"].data_type) == (approx(CABIN_LA + 20.04, abs=0.01), "s")


def test_a_machine_in_a_room_that_is_also_a_cavity_counts_once(tmp_path):
    energy = {"cavity": [{"name": "Air", "room": "Hall"}], "input": [{"source": "Engine", "into": "Air"}]}
    [hall] = predict(tmp_path, model(room=[room("Hall", volume_m3=60)], energy=energy)).rooms
    assert [path.kind for path in hall.paths] == ["energy"]


def test_a_source_that_reaches_a_room_both_ways_is_warned_of(tmp_path):
    ship = tomllib.loads(TEMPLATE)
    ship["structure"].append(ship["structure"][2] | {"name": "Deck", "from": "Generator", "to": "Workshop"})
    assert any('"Generator" reaches "Workshop" both' in text for text in predict(tmp_path, ship).warnings)


def test_a_level_just_over_its_limit_is_not_shown_on_it(tmp_path, quaylog):
    ship = changed(two_rooms(), {"room.1.limit_db": 56, "material.1.transmission_loss_db": 39.97})
    assert re.search(r"Cabin +56.03 +56.0 +-0.03 +fail", quaylog("predict", write_model(tmp_path, ship)).stdout)
