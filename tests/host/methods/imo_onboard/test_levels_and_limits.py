import re

import numpy as np
import pytest

from host.methods.imo_onboard.walk import column, walk
from host.survey.surveys import period
from promises.ledger import assert_promised_keys
from quaylog import InputError
from quaylog.acoustics.bands import third_octaves
from quaylog.methods.imo_onboard.first_page import first_page
from quaylog.methods.imo_onboard.limits import KINDS, limit_db
from quaylog.methods.templates import template

# ABS section 3, Table 2, in its order.
PRINTED = {
    "machinery-space": (110, 110),
    "machinery-control-room": (75, 75),
    "workshop": (85, 85),
    "other-work-space": (85, 85),
    "bridge chartroom": (65, 65),
    "look-out-post bridge-wing": (70, 70),
    "radio-room": (60, 60),
    "radar-room": (65, 65),
    "cabin hospital": (60, 55),
    "messroom": (65, 60),
    "recreation-room": (65, 60),
    "open-recreation-area": (75, 75),
    "office": (65, 60),
    "galley": (75, 75),
    "servery pantry": (75, 75),
    "unoccupied-space": (90, 90),
}
CABIN = [("cabin", 50)]


def test_every_row_of_table_2():
    expected = {kind: limits for kinds, limits in PRINTED.items() for kind in kinds.split()}
    assert {kind: (limit_db(kind, 9_999), limit_db(kind, 10_000)) for kind in KINDS} == expected


def test_the_template_lists_the_same_limits():
    for kind in KINDS:
        listed = re.search(rf"[ ]{kind}(?: or [\w-]+)? (\d+)(?:/(\d+))?", template("imo-onboard"))
        assert (int(listed[1]), int(listed[2] or listed[1])) == (limit_db(kind, 1_600), limit_db(kind, 10_000))


@pytest.mark.parametrize(("tonnage", "noted"), [(1599, True), (1600, False)])
def test_a_small_ship_gets_a_note(tmp_path, tonnage, noted):
    result = walk(tmp_path, [("cabin", 58)], {"vessel.gross_tonnage": tonnage})
    assert (column(result, "limit_db"), result.verdict) == ([60], "pass")
    assert any("under 1,600 GT" in note for note in result.notes) == noted
    assert result.title.endswith(f"the IMO limits for {tonnage:,} GT")
    assert any("under 1,600 GT" in block.text for block in first_page(None, None, result)) == noted


@pytest.mark.parametrize(("whole", "margins"), [(False, [0, -0.1, -0.4, -0.5]), (True, [0, 0, 0, -1])])
def test_margins_and_rounding(tmp_path, whole, margins):
    result = walk(tmp_path, [("cabin", level) for level in (55, 55.1, 55.4, 55.5)], {"limits.whole_decibels": whole})
    assert column(result, "margin_db") == pytest.approx(margins)
    assert column(result, "verdict") == ["pass" if margin == 0 else "fail" for margin in margins]
    assert (result.validity, result.verdict) == ("valid", "fail")
    assert result.notes[0].endswith("spaces 2–3.")


def test_own_limits_go_from_the_space_to_its_kind_to_the_table(tmp_path):
    spaces = [("Cabin", 57), ("cabin", 52), ("hospital", 45), ("Drill floor", 84), ("galley", 70)]
    own = {"limits": {"name": "Class X", "by_kind": {"cabin": 50, "drill_floor": 85}}, "space.0.limit_db": 58}
    result = walk(tmp_path, spaces, own)
    assert column(result, "limit_db") == [58, 50, 50, 85, 75]
    assert column(result, "imo_limit_db") == [55, 55, 55, None, 75]
    assert column(result, "verdict") == ["pass", "fail", "pass", "pass", "pass"]
    assert result.title == "Noise on board, against the IMO limits for 12,000 GT and Class X"
    assert "The level meets the survey's own limit, but exceeds the IMO limit, in space 1." in result.notes


def test_own_limits_need_no_tonnage(tmp_path):
    assert walk(tmp_path, CABIN, {"vessel.gross_tonnage": None, "space.0.limit_db": 45}).verdict == "fail"


def test_emergency_equipment_is_stated_and_not_judged(tmp_path):
    result = walk(tmp_path, [*CABIN, ("machinery-space", 115)], {"space.1.emergency_equipment": True})
    assert (column(result, "verdict"), result.verdict) == (["pass", None], "pass")
    assert column(result, "LAeq")[1] == pytest.approx(115)


def test_levels_are_energy_means_without_what_is_excluded(tmp_path):
    swing = np.r_[[0.0] * 9, [10.0] * 9, 40, 40]
    columns = {"LAeq": 40 + swing, "LCeq": 60 + swing, "LCpeak": 80 + swing}
    columns |= {band.column(): 50 + band.number + swing for band in third_octaves(25, 10_000)}
    [space] = walk(tmp_path, CABIN, {"exclude": [period(18, 20, reason="Door")]}, columns).results["spaces"]
    assert_promised_keys("imo-onboard-exclusion", space)
    # Half the time 10 dB up adds 10 lg 5.5; three thirds 1 dB apart add 4.848 dB to the middle one.
    assert (space["LAeq"], space["LCeq"], space["LCpeak"]) == pytest.approx((47.404, 67.404, 90), abs=0.001)
    assert list(space["octaves"]) == ["31.5", "63", "125", "250", "500", "1000", "2000", "4000", "8000"]
    assert list(space["octaves"].values()) == pytest.approx(np.arange(35, 60, 3) + 7.404 + 4.848, abs=0.002)


def test_what_the_log_lacks_is_null(tmp_path):
    [space] = walk(tmp_path, CABIN).results["spaces"]
    assert (space["LCeq"], space["LCpeak"], space["octaves"]) == (None, None, None)
    columns = {band.column(): 40.0 for band in third_octaves(31.5, 8000)} | {"LCpeak": [90.0] * 19 + [None]}
    result = walk(tmp_path, CABIN, columns=columns)
    [space] = result.results["spaces"]
    assert (space["LCeq"], space["LCpeak"], result.validity) == (None, None, "valid")
    assert [band for band, level in space["octaves"].items() if level is None] == ["31.5", "8000"]


def test_hearing_protection(tmp_path):
    spaces = [("machinery-space", level) for level in (85, 85.1, 80, 80)]
    result = walk(tmp_path, spaces, columns={"LCpeak": np.repeat([100, 100, 135, 135.1], 20)})
    assert column(result, "hearing_protection") == [False, True, False, True]
    assert result.notes[0].endswith("spaces 2, 4.")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"space.0.kind": "cabn"}, 'space 1: unknown kind "cabn". Did you mean "cabin"?'),
        ({"space.0.kind": None}, "space 1: needs kind"),
        ({"space": None}, "needs a [[space]]"),
        ({"vessel.gross_tonnage": None}, "survey.toml, vessel: needs gross_tonnage"),
        ({"limits.by_kind": {"cabins": 50}}, 'no space is of the kind "cabins". Did you mean "cabin"?'),
        ({"limits.by_kind": {"cabin": 50, "Cabin": 60}}, "names one kind twice"),
        ({"space.0.limit_db": 55, "space.0.emergency_equipment": True}, "space 1: has limit_db, but emergency"),
        ({"space.0.limit_db": 550}, "space 1, limit_db: must be less than or equal to 140"),
    ],
)
def test_a_mistake_is_named_with_its_place(tmp_path, changes, message):
    with pytest.raises(InputError, match=re.escape(message)):
        walk(tmp_path, CABIN, changes)


def test_no_space_over_its_limit_is_left_off_the_screen(tmp_path):
    result = walk(tmp_path, [("cabin", 56)] * 3 + [("cabin", 60)] * 10 + CABIN * 8)
    notes = [table.note for table in result.tables if not table.detail]
    assert notes == ["", "The limit is also exceeded in spaces 1–3."]
    [others] = first_page(None, None, result)
    assert ([row[0] for row in others.rows], others.note) == (
        [7, 8, 9, 10, 11],
        "The limit is also exceeded in spaces 1–3, 12–13.",
    )


def test_a_level_just_over_its_limit_is_shown_so(tmp_path):
    result = walk(tmp_path, [("cabin", 55.03)])
    assert result.tables[0].shown_rows()[0][3:] == ["55.03", "55.0", "-0.03", "fail"]
    assert result.figures[-1].shown == "55.03 dB"
