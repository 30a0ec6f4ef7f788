"""Sources that are estimated from a diesel engine's rating."""

import math

import pytest

from host.methods.prediction.models import model, predict
from quaylog import InputError
from quaylog.acoustics.decibels import energy_sum

HP_IN_A_KW = 1.341


def with_source(kind, **keys):
    if kind == "machine":
        return model(machine=[{"name": "Diesel", "room": "Hall", **keys}])
    outlet = {"name": "Diesel", "listeners": [{"deck": "Wing", "distance_m": 10}], **keys}
    return model(deck=[{"name": "Wing"}], **{kind: [outlet]})


@pytest.mark.parametrize(
    ("kind", "keys", "overall_db"),
    [
        ("machine", {"rated_speed_rpm": 599}, 118),
        ("machine", {"rated_speed_rpm": 600}, 121),
        ("machine", {"rated_speed_rpm": 1500, "cylinders": "v"}, 120),
        ("machine", {"rated_speed_rpm": 1800}, 123),
        ("intake", {}, 110),
        # UFC 3-450-02, in horsepower.
        ("exhaust", {"turbocharged": False}, 119 + 10 * math.log10(1000 * HP_IN_A_KW)),
        ("exhaust", {"turbocharged": True}, 113 + 10 * math.log10(1000 * HP_IN_A_KW)),
    ],
)
def test_the_octaves_add_up_to_the_formula_and_are_called_an_estimate(tmp_path, kind, keys, overall_db):
    prediction = predict(tmp_path, with_source(kind, diesel={"rated_power_kw": 1000, **keys}))
    [term] = [path.terms[0] for room in prediction.rooms for path in room.paths if path.origin == "Diesel"]
    # The published spectra are in whole decibels, and add up to a little more than the overall level.
    assert 0 <= energy_sum(term.octaves_db) - overall_db < 0.7
    assert term.name == "Sound power, estimated from 1000 kW"
    assert "estimate from the rated power: Diesel." in prediction.warnings[0]
    assert any("Bies and Hansen" in each.text for each in prediction.interpretations)


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("machine", {"diesel": {"rated_power_kw": 750}}, "diesel: needs rated_speed_rpm"),
        ("exhaust", {"diesel": {"rated_power_kw": 750}}, "diesel: needs turbocharged"),
        ("intake", {"diesel": {"rated_power_kw": 750_000}}, "rated_power_kw: must be less"),
        ("intake", {"diesel": {"rated_power_kw": 750}, "weighting": "A"}, "applies only to sound_power_db"),
        ("intake", {"diesel": {"rated_power_kw": 750}, "sound_power_db": [90] * 9}, "diesel"),
        ("exhaust", {}, "sound_power_db"),
    ],
)
def test_an_estimate_that_is_incomplete_or_doubled_is_refused(tmp_path, kind, keys, message):
    with pytest.raises(InputError, match=message):
        predict(tmp_path, with_source(kind, **keys))
