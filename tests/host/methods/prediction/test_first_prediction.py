"""Makers' octaves, the defaults for the structure, and open decks."""

import json
from math import log10, pi, sqrt

import pytest
from pytest import approx

from host.methods.prediction.models import model, predict, room, terms, two_rooms, write_model
from host.report.pdfs import pages
from host.survey.surveys import changed
from quaylog.errors import InputError

# Section 3, Table 1, from 63 Hz.
A_DB = [-26.2, -16.1, -8.6, -3.2, 0, 1.2, 1, -1.1]
EIGHT = [101, 102, 103, 104, 105, 106, 107, 108]
# 6 − 10 lg 25.
HALL_DB = -7.98


@pytest.mark.parametrize(
    "keys",
    [
        {"sound_power_db": EIGHT},
        {"sound_power_db": [level + a for level, a in zip(EIGHT, A_DB, strict=True)], "weighting": "A"},
    ],
)
def test_eight_octaves_start_at_63_hz(tmp_path, keys):
    prediction = predict(tmp_path, model(machine=[{"name": "Engine", "room": "Hall"} | keys]))
    assert prediction.rooms[0].octaves_db == approx([level + HALL_DB for level in (101, *EIGHT)], abs=0.01)
    assert prediction.notes[1].endswith('also used for 31.5 Hz. This applies to sound_power_db of "Engine".')
    assert prediction.warnings == []


@pytest.mark.parametrize(("loss_db", "warned"), [([10, *[70] * 7], True), ([10, 10, *[70] * 7], False)])
def test_an_assumed_octave_that_matters_is_warned_of(tmp_path, loss_db, warned):
    prediction = predict(tmp_path, changed(two_rooms(), {"material.1.transmission_loss_db": loss_db}))
    assert prediction.rooms[1].octaves_db[0] == approx(100 + HALL_DB - 10 - 3.01, abs=0.01)
    assert any("A-weighted level of: Cabin." in each for each in prediction.warnings) == warned


def test_an_assumed_octave_is_followed_from_its_source_through_the_rooms(tmp_path):
    ship = changed(two_rooms(), {"material.1.transmission_loss_db": [10, *[70] * 8]})
    assert predict(tmp_path, changed(ship, {"machine.0.sound_power_db": EIGHT})).warnings[0].count("of: Cabin.") == 1
    funnel = {"name": "Funnel", "sound_power_db": EIGHT, "listeners": [{"deck": "Wing", "distance_m": 9}]}
    assert predict(tmp_path, ship | {"deck": [{"name": "Wing"}], "exhaust": [funnel]}).warnings == []


def shaken(steps=(), **radiator):
    radiators = [{"area_m2": 10} | (radiator or {"material": "poured-floor"})]
    path = {"name": "Hull", "from": "Engine", "to": "Hall", "steps": list(steps), "radiators": radiators}
    return model(machine=[{"name": "Engine", "velocity_db": [100] * 9}], structure=[path])


def test_the_default_losses_of_intersections(tmp_path):
    """Head on, 2/n² of a bending wave passes into each of n equal plates. A diffuse field passes two thirds of that."""
    steps = [{"intersection": "corner"}, {"intersection_db": 6}, {"intersection": "tee"}, {"intersection": "cross"}]
    term = terms(predict(tmp_path, shaken(steps)), "Hall")
    for number, plates in ((1, 2), (3, 3), (4, 4)):
        assert term(f"Intersection {number}") == approx([10 * log10(4 / 3 / plates**2) / sqrt(number)] * 9, abs=0.01)


def test_the_default_radiation_of_bare_steel(tmp_path):
    def efficiency_db(**keys):
        prediction = predict(tmp_path, shaken(metal="steel", thickness_mm=8, **keys))
        assert "2/7.1, bare plating" in [each.clause for each in prediction.interpretations]
        return terms(prediction, "Hall")("Radiation") - 10 + 13.84

    coincidence_hz = 343**2 / (2 * pi * 0.008 * sqrt(210e9 / (12 * 7850 * 0.91)))
    found_db = efficiency_db()
    assert found_db[8] == approx(-5 * log10(1 - coincidence_hz / 8000), abs=0.05)
    # Far below coincidence the edges radiate: σ = P λc √(f/fc) / (π² S).
    assert found_db[1] == approx(
        10 * log10(6 * 343 / coincidence_hz * sqrt(63 / coincidence_hz) / pi**2 / 1.44), abs=0.5
    )
    assert efficiency_db(frame_spacing_m=1.2, span_m=4.8)[1] == approx(found_db[1] - 3.01, abs=0.01)


def on_deck():
    listener = {"deck": "Wing", "distance_m": 10}
    funnel = {"name": "Funnel", "sound_power_db": [110] * 9, "elements": [{"silencer": "low-drop-2.1m"}]}
    louvre = {"name": "Louvre", "sound_power_db": [90] * 9, "position": "bulkhead"}
    return {
        "vessel": {"gross_tonnage": 2000},
        "deck": [{"name": "Wing", "kind": "bridge wing"}],
        "exhaust": [funnel | {"listeners": [listener]}],
        "intake": [louvre | {"listeners": [listener | {"distance_m": 2, "directivity_db": -2, "screening_db": 5}]}],
    }


def test_an_intake_and_an_exhaust_on_an_open_deck(tmp_path, quaylog):
    run = quaylog("predict", write_model(tmp_path, on_deck()), "--json", "--report", tmp_path / "a.pdf")
    [wing] = json.loads(run.stdout)["results"]["rooms"]
    # At 1 kHz: 110 − 22 − 20 + 3.01 − 11, and 90 − 6.02 + 6.02 − 11 − 2 − 5.
    levels_db = {path["from"]: path["octaves"]["1000"] for path in wing["paths"]}
    assert levels_db == approx({"Funnel": 60.01, "Louvre": 72}, abs=0.01)
    assert wing["octaves"]["1000"] == approx(72.27, abs=0.01)
    assert (wing["limit_db"], wing["room_constant_m2"], run.returncode) == (70, None, 4)
    assert "2/3.3, open decks" in " ".join(pages(tmp_path / "a.pdf"))


def test_a_deck_that_passes_without_one_of_the_sources_is_warned_of(tmp_path):
    ship = changed(on_deck(), {"intake.0.listeners.0.deck": "Poop", "exhaust.0.listeners.0.distance_m": 30})
    ship["deck"].append({"name": "Poop"})
    assert predict(tmp_path, ship).warnings == [
        'The level on "Wing" may be too low, because it leaves out: Louvre. Add the deck to their listeners.'
    ]


@pytest.mark.parametrize(
    ("ship", "message"),
    [
        (changed(on_deck(), {"intake.0.listeners.0.deck": "Wng"}), 'listeners 1: there is no deck named "Wng"'),
        (changed(on_deck(), {"deck.0.kind": "cabin"}), "deck 1, kind: is not a kind of open deck"),
        (changed(on_deck(), {"intake.0.name": "Funnel"}), "has the same name as intake 1"),
        (changed(on_deck(), {"intake.0.listeners": [{"deck": "Wing", "distance_m": 3}] * 2}), "would count twice"),
        (on_deck() | {"deck": [{"name": "Wing"}, {"name": "Poop"}]}, "deck 2 (Poop): nothing reaches it"),
        (on_deck() | model(room=[room("Hall"), room("Wing")], deck=[]), '"Wing" is a closed room'),
        (shaken(metal="steel"), "radiators 1: has metal, so it needs thickness_mm"),
        (shaken([{"intersection": "tee", "intersection_db": 7}]), "has intersection and intersection_db"),
        (changed(shaken(), {"machine.0.weighting": "A"}), "has weighting, which applies only to"),
    ],
)
def test_mistakes(tmp_path, ship, message):
    with pytest.raises(InputError) as refusal:
        predict(tmp_path, ship)
    assert message in str(refusal.value)


# Eight octaves of 100 dB make 109.0 dB, or 107.0 dB(A).
@pytest.mark.parametrize(("last_db", "warned"), [(109, True), (107, True), (100, False)])
def test_a_data_sheets_total_is_not_taken_for_an_octave_in_silence(tmp_path, last_db, warned):
    engine = {"name": "Engine", "room": "Hall", "sound_power_db": [*[100] * 8, last_db]}
    warnings = predict(tmp_path, model(machine=[engine])).warnings
    assert any("total of the other eight" in each for each in warnings) == warned
