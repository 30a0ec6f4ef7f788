import math
from dataclasses import replace

import pytest

from host.methods.imo_onboard.walk import notebook, reading, short, walk, written
from host.survey.surveys import assess, at, period
from quaylog import InputError
from quaylog.history import Fault, Flag
from quaylog.methods import imo_onboard
from quaylog.methods.survey_file import read_survey
from quaylog.survey.log_reader import read_logs
from quaylog.survey.logs import Logs

CABIN = reading("Cabin", "cabin", 50)
DAY = {"Engine room": 4, "Cabin": 20}
LOGGED = [("cabin", 50), ("machinery-space", 80), ("machinery-space", 84)]
NAMED = {"space.0.name": "Cabin", "space.1.name": "Engine room", "space.2.name": "Engine room"}
NAMED |= {"crew": [{"name": "Oiler", "hours": DAY}]}


def engine_room(level_db, **keys):
    return reading("Engine room", "machinery-space", level_db, **({"LCpeak": 125} | keys))


def oiler(folder, spaces, hours=DAY, changes=None, **keys):
    result = assess(folder, notebook(spaces, {"crew": [{"name": "Oiler", "hours": hours, **keys}]} | (changes or {})))
    return result, result.results["crew"][0]


def lex_db(*stays):
    return 10 * math.log10(sum(hours * 10 ** (level_db / 10) for hours, level_db in stays) / 24)


def test_the_exposure_and_each_spaces_share(tmp_path):
    result, crew = oiler(tmp_path, [CABIN, engine_room(105)], {"engine  ROOM": 4, "Cabin": 20}, protector_db=25)
    assert (result.validity, result.verdict, crew["verdict"]) == ("valid", "pass", "pass")
    assert crew["LEX_24h"] == pytest.approx(lex_db((4, 80), (20, 50)))
    assert [each["share"] for each in crew["spaces"]] == pytest.approx([4e8 / 4.02e8, 2e6 / 4.02e8])
    assert crew["spaces"][0]["LEX_24h"] == pytest.approx(lex_db((4, 80)))


@pytest.mark.parametrize(("level_db", "verdict"), [(80, "pass"), (80.01, "fail")])
def test_the_limit_alone_decides_a_ship_whose_spaces_pass(tmp_path, level_db, verdict):
    result, _ = oiler(tmp_path, [engine_room(level_db)], {"Engine room": 24})
    assert (result.verdict, result.results["spaces"][0]["verdict"]) == (verdict, "pass")
    assert any("the time below 75 dB(A) is 0 h a day" in note for note in result.notes)


@pytest.mark.parametrize(
    ("levels_db", "at_ear_db"), [([85], 85), ([85.1], 60.1), ([100, 106, 98], 81), ([84, 100], 84)]
)
def test_a_protector_counts_over_85_db_at_the_worst_position(tmp_path, levels_db, at_ear_db):
    _, crew = oiler(tmp_path, [CABIN, *map(engine_room, levels_db)], protector_db=25)
    assert crew["LEX_24h"] == pytest.approx(lex_db((4, at_ear_db), (20, 50)))


def test_a_loud_space_that_no_exposure_takes_in_is_named(tmp_path):
    result, _ = oiler(tmp_path, [CABIN, engine_room(80), reading("Engine rom", "machinery-space", 100)])
    assert "LAeq is over 80 dB in space 3, in which no category of crew is stated to spend time." in result.notes


def test_names_match_however_they_were_typed(tmp_path):
    cabin = reading("Chef’s cafe\u0301", "messroom", 50)
    assert oiler(tmp_path, [cabin], {"chef's café": 24})[1]["LEX_24h"] == pytest.approx(50)


def test_another_condition_counts_where_it_is_named(tmp_path):
    spaces = [CABIN, engine_room(84), engine_room(70, condition="port")]
    assert oiler(tmp_path, spaces)[1]["LEX_24h"] == pytest.approx(lex_db((4, 84), (20, 50)))
    _, crew = oiler(tmp_path, spaces, {"Engine room": 1, "Engine room (port)": 3, "Cabin": 20})
    assert crew["LEX_24h"] == pytest.approx(lex_db((1, 84), (3, 70), (20, 50)))


@pytest.mark.parametrize(
    ("peak_db", "keys", "verdict"), [(135, {}, "pass"), (135.1, {}, "fail"), (140, {"protector_db": 20}, "pass")]
)
def test_an_unprotected_peak(tmp_path, peak_db, keys, verdict):
    result, crew = oiler(tmp_path, [CABIN, engine_room(84, LCpeak=peak_db)], **keys)
    assert (result.verdict, crew["verdict"]) == (verdict, verdict)
    assert crew["LEX_24h"] == pytest.approx(lex_db((4, 84), (20, 50)))
    assert len(result.results["warning_notices"]) == (peak_db > 135)


@pytest.mark.parametrize(
    ("level_db", "peak_db", "protector_db", "at_ear_db", "verdict"),
    [(84, 145, 10, 135, "pass"), (84, 145, 9, 136, "fail"), (84, 134, 20, 134, "pass"), (86, 134, 20, 114, "pass")],
)
def test_a_protector_takes_only_its_attenuation_off_a_peak(
    tmp_path, level_db, peak_db, protector_db, at_ear_db, verdict
):
    result, crew = oiler(tmp_path, [CABIN, engine_room(level_db, LCpeak=peak_db)], protector_db=protector_db)
    assert (crew["LCpeak_at_ear"], crew["verdict"], result.verdict) == (at_ear_db, verdict, verdict)


@pytest.mark.parametrize(
    ("level_db", "keys", "known"), [(84, {}, False), (86, {"protector_db": 1}, False), (86, {"protector_db": 25}, True)]
)
def test_a_peak_that_was_not_measured_is_unknown(tmp_path, level_db, keys, known):
    result, _ = oiler(tmp_path, [CABIN, reading("Engine room", "machinery-space", level_db)], **keys)
    assert short(result) == ({} if known else {"crew_peak": "unknown"})


@pytest.mark.parametrize(
    ("hours", "message"),
    [
        ({"Engine room": 4, "Cabin": 19}, "crew 1: the hours of Oiler add up to 23, and must add up to 24"),
        ({"Engine room": 4, "Cabin": 20.1}, "add up to 24.1"),
        ({"Engine room": -4, "Cabin": 28}, "Engine room: must be greater than or equal to 0"),
        ({"Engineroom": 4, "Cabin": 20}, 'no space of that name was measured. Did you mean "Engine room"'),
        ({"Engine room": 4, "Off duty": 20}, "Off-duty hours go to the cabin"),
    ],
)
def test_mistakes_in_the_hours(tmp_path, hours, message):
    with pytest.raises(InputError, match=message):
        oiler(tmp_path, [CABIN, engine_room(84)], hours)


def test_a_spoiled_position_leaves_no_exposure(tmp_path):
    result, crew = oiler(tmp_path, [CABIN, engine_room(80), engine_room(79, overload=True)])
    assert (crew["LEX_24h"], crew["verdict"], result.verdict) == (None, None, None)


def test_a_position_lost_with_its_log_leaves_no_exposure(tmp_path):
    survey = read_survey(written(tmp_path, [*LOGGED, ("cabin", 50)], NAMED, drop=range(40, 60)))
    cut = (Fault(at(40), at(60), Flag.DAMAGED, "The card is damaged."),)
    histories = {files: replace(log, faults=cut) for files, log in read_logs(survey).histories.items()}
    result = imo_onboard.assess(survey, Logs(survey, histories))
    assert (result.results["crew"][0]["LEX_24h"], short(result)["crew_exposure"]) == (None, "warn")
    assert "It is not known whether a warning notice is needed in space 3." in result.notes


def test_an_exclusion_that_hides_a_peak_is_named(tmp_path):
    peaks = {"LCpeak": [100.0] * 50 + [140.0] + [100.0] * 9}
    result = walk(tmp_path, LOGGED, NAMED | {"exclude": [period(50, 51, reason="Hammer")]}, peaks)
    assert "Oiler: the exposure meets its limits only because some time is excluded." in result.notes


def test_a_space_has_one_notice_with_its_highest_levels(tmp_path):
    emergency = reading("Generator", "machinery-space", 112, emergency_equipment=True)
    spaces = [reading("Workshop", "workshop", 85), engine_room(100), engine_room(104, LCpeak=120), emergency]
    assert assess(tmp_path, notebook(spaces)).results["warning_notices"] == [
        {"name": "Engine room", "deck": None, "numbers": [2, 3], "LAeq": pytest.approx(104), "LCpeak": 125},
        {"name": "Generator", "deck": None, "numbers": [4], "LAeq": pytest.approx(112), "LCpeak": None},
    ]
