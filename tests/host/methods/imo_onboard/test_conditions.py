import pytest

from host.methods.imo_onboard.walk import column, notebook, reading, short
from host.survey.surveys import assess

AT_SEA = reading("Bosun", "cabin", 50)
THRUSTER, PORT = (reading("Bosun", "cabin", 54, condition=each) for each in ("thruster", "port"))
STATED = {"operation.thruster_percent": 40} | {
    f"operation.{key}": True for key in ("thruster_speed_suitable", "port_machinery", "cargo_handling")
}


@pytest.mark.parametrize(
    ("changes", "found", "verdicts"),
    [
        ({}, {}, ["pass"] * 3),
        ({"operation.thruster_percent": 32}, {"thruster": "fail"}, ["pass", None, "pass"]),
        ({"operation.thruster_percent": 60}, {"thruster": "warn"}, ["pass"] * 3),
        ({"operation.port_machinery": False}, {"port_machinery": "fail"}, ["pass", "pass", None]),
        ({"operation.cargo_handling": False}, {"cargo_handling": "warn"}, ["pass"] * 3),
        ({"operation.engine_percent": 50}, {"main_engines": "fail"}, [None, "pass", "pass"]),
    ],
)
def test_each_condition_has_its_own_checks(tmp_path, changes, found, verdicts):
    result = assess(tmp_path, notebook([AT_SEA, THRUSTER, PORT], STATED | changes))
    assert (short(result), column(result, "verdict")) == (found, verdicts)


def test_conditions_that_are_not_stated_are_unknown(tmp_path):
    found = short(assess(tmp_path, notebook([AT_SEA, THRUSTER, PORT])))
    assert found == dict.fromkeys(("thruster", "thruster_speed", "port_machinery", "cargo_handling"), "unknown")


@pytest.mark.parametrize("others", [[], [reading("Mess", "messroom", 50)]])
def test_a_reading_in_port_does_not_stand_for_one_at_sea(tmp_path, others):
    assert short(assess(tmp_path, notebook([PORT, *others], STATED))) == {"sea_trial": "warn"}


def test_a_thruster_is_judged_unless_it_is_stated_to_be_for_reference(tmp_path):
    loud, waived = THRUSTER | {"LAeq": 70}, STATED | {"operation.thruster_for_reference": True}
    assert assess(tmp_path, notebook([AT_SEA, loud], STATED)).verdict == "fail"
    assert assess(tmp_path, notebook([AT_SEA, loud], waived)).verdict == "pass"
    assert assess(tmp_path, notebook([reading("Mess", "messroom", 50), loud], waived)).verdict is None


def test_the_figures_of_the_report_form_serve_the_checks(tmp_path):
    conditions = {"wind_force": 4, "sea_state": 3, "depth_under_keel_m": 36}
    draughts = {"vessel.draught_m": None, "vessel.draught_forward_m": 8, "vessel.draught_aft_m": 9}
    assert assess(tmp_path, notebook([AT_SEA], {"conditions": conditions} | draughts)).validity == "valid"
