import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.special import ellipe

from host.methods.prediction.models import AT_1K, model, predict, room, terms, two_rooms
from host.survey.surveys import changed
from quaylog.methods.prediction import reference_tables
from quaylog.methods.prediction.airborne import mass_law_db, with_openings_db
from quaylog.methods.prediction.ducts import end_reflection_db, plenum_db
from quaylog.methods.prediction.machinery import Footprint
from quaylog.methods.prediction.materials import Materials
from quaylog.methods.prediction.spectra import spectrum
from quaylog.methods.prediction.structure import damping_db, spreading_db

HALL_DB = 92.0206


def cabin_db(folder, changes):
    return predict(folder, changed(two_rooms(), changes)).rooms[1].octaves_db


def test_partition(tmp_path):
    assert cabin_db(tmp_path, {}) == approx([HALL_DB - 40 - 3.0103] * 9, abs=1e-3)


def test_the_documents_example_of_40_db_with_one_percent_open_gives_20_db(tmp_path):
    loss_db = HALL_DB - 3.0103 - cabin_db(tmp_path, {"partition.0.open_area_m2": 0.1})[0]
    assert round(loss_db, 1) == 20
    assert loss_db <= 20


@given(st.floats(0, 150), st.floats(1e-6, 0.999))
def test_openings_never_allow_more_than_their_limit_nor_take_over_3_db_more(loss_db, share):
    limit_db = min(loss_db, -10 * math.log10(share))
    assert limit_db - 3.011 <= with_openings_db(spectrum(loss_db), share)[0] <= limit_db + 1e-9


def test_layers_add(tmp_path):
    levels_db = cabin_db(tmp_path, {"partition.0.layers": ["Steel-6mm", "thermal-insulation-25mm"]})
    assert HALL_DB - 3.0103 - levels_db == approx([16, 22, 26, 31, 38, 49, 55, 69, 86], abs=1e-3)


def test_two_plates_are_warned_of(tmp_path):
    sections = changed(two_rooms(), {"partition.0.layers": ["steel-6mm", "aluminum-6mm"]})
    assert "overstates a double wall" in predict(tmp_path, sections).warnings[0]


def test_mass_law(tmp_path):
    # The textbook form, 20 lg(f·m) − 42.4 head on; at 60° the reactance is halved.
    assert mass_law_db(47.1, 0)[AT_1K] == approx(20 * math.log10(47_100) - 42.4, abs=0.05)
    layer = {"thickness_mm": 6, "density_kg_m3": 7850, "incidence_deg": 60}
    level_db = cabin_db(tmp_path, {"partition.0.layers": [layer]})[AT_1K]
    assert HALL_DB - 3.01 - level_db == approx(20 * math.log10(47_100) - 42.4 - 6.02, abs=0.05)
    assert mass_law_db(1e-4, 0)[0] == approx(0, abs=1e-6)


def test_large_opening(tmp_path):
    door = {"name": "Door", "from": "Hall", "to": "Cabin", "area_m2": 2}
    prediction = predict(tmp_path, two_rooms(partition=[], opening=[door]))
    assert prediction.rooms[1].octaves_db[0] == approx(HALL_DB + 3.01 - 13.98 + 6, abs=0.01)
    assert not prediction.warnings
    wide = predict(tmp_path, two_rooms(partition=[], opening=[door | {"area_m2": 20}]))
    assert 'makes "Cabin" louder than "Hall"' in wide.warnings[0]


def test_sound_passes_through_a_chain_of_rooms_in_any_order_without_the_direct_field(tmp_path):
    sections = changed(two_rooms(), {"machine.0.listener_distance_m": 0.5})
    sections["room"].insert(0, room("Far"))
    sections["partition"].insert(0, sections["partition"][0] | {"name": "Next", "from": "cabin", "to": "Far"})
    assert predict(tmp_path, sections).rooms[0].octaves_db[0] == approx(HALL_DB - 2 * 43.0103, abs=1e-3)


def test_spreading_from_a_square_is_cylindrical():
    assert spreading_db(Footprint(length_m=2, width_m=2, frame_spacing_m=0.5), 14, 16) == approx(10)


def test_spreading_from_an_oblong():
    footprint = Footprint(length_m=4, width_m=2, frame_spacing_m=0.5)
    # ε0 = 16/25 and εr = 16/100, so 10 × 0.944 over 5 × 0.776.
    assert spreading_db(footprint, 4, 6) == approx(3.861, abs=1e-3)
    # The true perimeters of the two ellipses.
    assert spreading_db(footprint, 4, 6) == approx(10 * math.log10(10 * ellipe(0.16) / (5 * ellipe(0.64))), abs=0.15)
    assert spreading_db(footprint, 2, 2.2) == 0


def test_damping_in_si_and_by_the_us_constant():
    assert damping_db(10, 0.01, spectrum(0.004))[AT_1K] == approx(0.8348, abs=1e-4)
    in_us_units = 0.126 * math.sqrt(1000) * 30 * 0.004 / math.sqrt(0.5)
    assert damping_db(30 * 0.3048, 0.0127, spectrum(0.004))[AT_1K] == approx(in_us_units, rel=0.003)


def structure(folder, **keys):
    """1 mm/s on 10 m² of a floor that radiates with an efficiency of 1 at 2 kHz."""
    footprint = {"length_m": 2, "width_m": 2, "frame_spacing_m": 0.5}
    machine = {"name": "Pump", "velocity_db": [100] * 9, "footprint": footprint}
    path = {"name": "Deck", "from": "Pump", "to": "Hall", "radiators": [{"material": "poured-floor", "area_m2": 10}]}
    return predict(folder, model(machine=[machine], structure=[path | keys]))


def test_radiation_in_watts_and_pascals(tmp_path):
    power_w = 413 * 10 * 1e-3**2
    pressure_pa = math.sqrt(4 * 413 * power_w / 25)
    # The document's +6 dB takes ρc as 400.
    expected_db = 20 * math.log10(pressure_pa / 2e-5) - 10 * math.log10(413 / 400)
    assert structure(tmp_path).rooms[0].octaves_db[6] == approx(expected_db, abs=0.03)


def test_a_structure_borne_path_is_the_sum_of_its_losses(tmp_path):
    plates = [{"plate": name, "length_m": 10, "thickness_mm": 10} for name in ("steel-wetted", "free-layer")]
    joint = {"intersection_db": 12}
    steps = [joint, plates[0], {"pillar": True}, joint, plates[1], joint, joint]
    treated = structure(tmp_path, steps=steps, junction_distances_m=[14, 16])
    loss_db = structure(tmp_path).rooms[0].octaves_db - treated.rooms[0].octaves_db
    assert loss_db[AT_1K] == approx(10 + (12 + 8.485 + 6.928 + 6) + 208.71 * (0.013 + 0.3), abs=0.01)
    assert "2/5.3.2, damping layers" in [each.clause for each in treated.interpretations]
    assert "step 5: the table's loss factor of 0.3 may overstate" in treated.warnings[0]


def test_a_floating_floor_quietens_only_its_own_surface(tmp_path):
    floor = {"material": "poured-floor", "area_m2": 10}
    term = terms(structure(tmp_path, radiators=[floor, floor | {"floating_floor_db": 10}]), "Hall")
    assert term("Floating floor") == approx([10 * math.log10(1.1 / 2)] * 9)


def test_plenum_is_the_share_of_a_diffuse_field_that_meets_the_outlet():
    assert plenum_db(spectrum(20), 0.1)[0] == approx(-10 * math.log10(4 * 0.1 / 20), abs=0.03)
    assert plenum_db(spectrum(0.1), 0.1)[0] == 0


@pytest.mark.parametrize(("flush", "speed_m_s"), [(False, 343), (True, 0.8 * 343)])
def test_end_reflection(flush, speed_m_s):
    # At this diameter the ratio is 1 at 250 Hz and 2 at 125 Hz, and 2^1.88 is 3.681.
    loss_db = end_reflection_db(speed_m_s / (math.pi * 250), flush)
    assert loss_db[2:4] == approx([6.703, 3.010], abs=1e-3)


def test_a_duct_is_the_sum_of_its_six_losses(tmp_path):
    elements = [
        {"plenum": [{"material": "soft", "area_m2": 40}], "outlet_area_m2": 0.1},
        {"silencer": "high-drop-0.9m"},
        {"straight": "lined-duct", "length_m": 2},
        {"branch_area_m2": 0.01, "total_area_m2": 0.1},
        {"turn": "lined-turn"},
    ]
    duct = {"name": "Air", "from": "Fan", "to": "Hall", "elements": elements, "listener_distance_m": 10}
    duct |= {"outlet": "free", "outlet_diameter_mm": 343_000 / (math.pi * 1000)}
    fan = {"name": "Fan", "duct_power_db": [120] * 9}
    reverberant, direct = predict(tmp_path, model(machine=[], fan=[fan], duct=[duct])).rooms[0].paths
    outlet_db = 120 - 14 - 30 - 18.36 - 10 - 12 - 3.01
    assert reverberant.octaves_db[AT_1K] == approx(outlet_db - 7.98, abs=0.01)
    assert direct.octaves_db[AT_1K] == approx(outlet_db - 20 + 3.01 - 11, abs=0.01)


def test_the_table_of_ducts_per_metre_agrees_with_that_per_foot():
    per_foot = [[0.1, 0.09, 0.06, 0.03, 0.02, 0.02, 0.02, 0.02, 0.02], [0.21, 0.24, 0.29, 1.05, 2, 2.8, 2.7, 2.3, 1.49]]
    assert np.array(list(reference_tables.DUCT_DB_PER_M.values())) * 0.3048 == approx(np.array(per_foot), abs=0.003)


def test_a_silencer_may_be_named_in_feet():
    materials = Materials()
    assert materials.find("attenuation_db", "low-drop-3ft", "").tolist() == [1, 4, 7, 9, 12, 15, 16, 14, 9]
    assert materials.find("attenuation_db", "high-drop-7ft", "").tolist() == [5, 13, 18, 30, 40, 44, 48, 42, 36]
