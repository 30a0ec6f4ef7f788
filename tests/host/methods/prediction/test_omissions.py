"""What a verdict leaves out is said, and what was not modelled is not compared."""

import re

import pytest
from pytest import approx

from host.methods.prediction.models import model, predict, room, two_rooms, write_model
from host.survey.surveys import changed, period, write_survey, write_table
from quaylog.cli.assessment_text import print_prediction
from quaylog.errors import InputError
from quaylog.methods.prediction.cautions import finding_of, prefixed
from quaylog.methods.prediction.model_file import predict_file
from quaylog.methods.prediction.report import prediction_document
from quaylog.report.document import Heading


def beside(folder, ship, *spaces):
    """The log has 20 s at 50 dB(A), then 20 s at 70."""
    write_table(folder / "log.csv", {"LAeq": [50.0] * 20 + [70.0] * 20})
    spaces = [period(20 * at, 20 * at + 20, name="Cabin", kind="cabin", **keys) for at, keys in enumerate(spaces)]
    survey = {"method": "imo-onboard", "logs": ["log.csv"], "vessel": {"gross_tonnage": 2000}, "space": spaces}
    return predict_file(write_model(folder, ship), survey=write_survey(folder, survey)).prediction


def test_a_position_with_emergency_equipment_is_not_averaged_in(tmp_path):
    prediction = beside(tmp_path, two_rooms(), {}, {"emergency_equipment": True})
    [cabin] = prediction.further_results["survey"]["rooms"]
    assert (cabin["positions"], cabin["LAeq"]) == (1, approx(50))
    assert any("leaves out space 2 of the survey" in note for note in prediction.notes)
    with pytest.raises(InputError, match="none of its spaces"):
        beside(tmp_path, two_rooms(), {"emergency_equipment": True})


def test_a_predicted_pass_does_not_hide_a_measured_failure(tmp_path):
    ship = changed(two_rooms(), {"room.1.limit_db": 60})
    [blind_spot] = beside(tmp_path, ship, {}).warnings
    prediction = beside(tmp_path, ship, {}, {})
    assert prediction.verdict == "pass"
    measured = "In survey.toml, these rooms were measured over their limit, which the model does not predict: Cabin."
    assert prediction.warnings == [blind_spot, measured]


def test_a_room_outside_the_verdict_is_named(tmp_path):
    prediction = predict(tmp_path, changed(two_rooms(), {"room.1.limit_db": 60}))
    assert "These rooms have no limit, and do not count in the verdict: Hall." in map(finding_of, prediction.notes)


def coupled_rooms(*driving):
    energy = {
        "cavity": [{"name": f"{name} air", "room": name} for name in ("Hall", "Cabin")],
        "partition": [{"between": ["Hall air", "Cabin air"], "area_m2": 10, "transmission_loss_db": 40}],
        "input": [{"source": name, "into": "Hall air"} for name in driving],
    }
    machines = [{"name": name, "room": "Hall", "sound_power_db": [100] * 9} for name in ("Engine", "Pump")]
    return model(room=[room("Hall", volume_m3=60), room("Cabin", volume_m3=60)], machine=machines, energy=energy)


@pytest.mark.parametrize(("driving", "warned"), [(["Pump"], True), (["Pump", "Engine"], False)])
def test_a_machine_in_a_cavity_that_it_does_not_drive_is_warned_of(tmp_path, driving, warned):
    warnings = " ".join(predict(tmp_path, coupled_rooms(*driving)).warnings)
    assert ('does not carry the airborne sound of "Engine" out of "Hall"' in warnings) == warned


def test_all_terms_include_the_energy_analysis(tmp_path, capsys):
    print_prediction(predict(tmp_path, coupled_rooms("Pump")), all_terms=True)
    assert re.search(r"Cabin air +[\d.]+ +Hall air +100", capsys.readouterr().out)


def test_an_open_deck_is_not_judged_as_a_room_in_silence(tmp_path):
    [warning] = predict(tmp_path, model(room=[room("Hall", kind="bridge wing", limit_db=70)])).warnings
    assert warning.endswith("as closed rooms: Hall. Give each as a [[deck]].")


def test_a_large_ship_is_detailed_where_its_margins_are_least(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr("quaylog.methods.prediction.result_tables.MOST_DETAILED_ROOMS", 2)
    limits_db = {"Aft": 70, "Mid": 50, "Fore": 60}
    walls = [{"name": f"{to} wall", "from": "Hall", "to": to, "area_m2": 10, "layers": ["wall"]} for to in limits_db]
    rooms = [room("Hall"), *(room(name, limit_db=limit_db) for name, limit_db in limits_db.items())]
    predicted = predict_file(write_model(tmp_path, model(room=rooms, partition=walls)))
    headings = [block.text for block in prediction_document(predicted).blocks if isinstance(block, Heading)]
    assert headings[headings.index("Mid") :][:3] == ["Mid", "Fore", "The other rooms"]
    print_prediction(predicted.prediction)
    paths, levels = capsys.readouterr().out.split("Octaves")
    assert "2 of 4 rooms" in paths
    assert ("Mid wall" in paths, "Aft wall" in paths, "Aft wall" in levels) == (True, False, True)


def shaken(source):
    """The cabin passes, and one machine in the hall reaches it through the structure."""
    pump = {"name": "Pump", "room": "Hall", "sound_power_db": [80] * 9}
    machines = [*model()["machine"], pump]
    machines = [each | {"velocity_db": [40] * 9} if each["name"] == source else each for each in machines]
    path = {"name": "Deck", "from": source, "to": "Cabin", "radiators": [{"material": "poured-floor", "area_m2": 10}]}
    return changed(two_rooms(machine=machines, structure=[path]), {"room.1.limit_db": 60})


def test_a_room_that_passes_with_no_structure_borne_path_is_warned_of(tmp_path):
    [warning] = predict(tmp_path, changed(two_rooms(), {"room.0.limit_db": 110, "room.1.limit_db": 60})).warnings
    assert warning.startswith("No structure-borne path reaches these rooms, so their levels may be too low: Cabin.")
    assert not predict(tmp_path, changed(two_rooms(), {"room.1.limit_db": 40})).warnings
    assert not predict(tmp_path, shaken("Engine")).warnings


def test_a_path_from_a_pump_does_not_stand_for_the_engines(tmp_path):
    [warning] = predict(tmp_path, shaken("Pump")).warnings
    assert warning.endswith('Add a [[structure]] path from "Engine" to "Cabin".')
    assert finding_of(prefixed("b.toml", warning)).endswith("may be too low: Cabin.")


def test_a_room_that_would_fail_near_its_machine_is_warned_of(tmp_path):
    # The reverberant level is 99.0 dB(A). The direct field at 2 m is 93.0, and the two make 100.0.
    assert "Near this machine" in predict(tmp_path, model(room=[room("Hall", limit_db=99.5)])).warnings[0]
    assert not predict(tmp_path, model(room=[room("Hall", limit_db=100.5)])).warnings
