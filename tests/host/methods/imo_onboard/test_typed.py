import pytest
from PIL import Image

from host.methods.imo_onboard.walk import column, notebook, reading, short, survey_of
from host.report.pdfs import pages
from host.survey.surveys import assess, at, period, write_survey
from quaylog import InputError
from quaylog.methods.imo_onboard.arrangement import marked_arrangements
from quaylog.methods.survey_file import read_survey

OCTAVES = {"31.5": 72.0, "63": 68.0, "125": 60.0, "250": 53.0, "500": 46.0, "1000": 41.0, "2000": 37.0}
OCTAVES |= {"4000": 33.0, "8000": 28.0}


def test_typed_tabled_and_logged_spaces_together(tmp_path):
    survey = survey_of(tmp_path, [("cabin", 52)], {"observed": notebook([])["observed"], "space_tables": ["more.csv"]})
    survey["space"].append(reading("Master", "cabin", 50.0, LCeq=73, LCpeak=86, bands=OCTAVES))
    (tmp_path / "more.csv").write_text("Name;Kind;Condition;LAeq;Duration (s)\nMess;Messroom;Sea;60,1;15\n")
    result = assess(tmp_path, survey)
    assert (result.validity, column(result, "verdict")) == ("valid", ["pass", "pass", "fail"])
    assert column(result, "LAeq") == pytest.approx([52, 50, 60.1])
    assert result.results["spaces"][1]["octaves"] == pytest.approx(OCTAVES)


def test_a_list_beside_a_log_leaves_the_log_its_step(tmp_path):
    survey = survey_of(tmp_path, [("cabin", 52), ("galley", 74)], {"logs": ["levels.csv", "list.csv"]})
    survey["space"].append(period(600, 645, kind="workshop"))
    (tmp_path / "list.csv").write_text(
        f"time,duration_s,LAeq\n{at(500).isoformat()},20,70\n{at(600).isoformat()},45,84\n"
    )
    assert column(assess(tmp_path, survey), "LAeq") == pytest.approx([52, 74, 84])


def test_what_only_a_log_could_show_has_to_be_stated(tmp_path):
    found = short(assess(tmp_path, notebook([reading("Master", "cabin", 50)], {"observed": None})))
    assert found == dict.fromkeys(("overload", "disturbance", "gap", "steady_level", "reading_times"), "unknown")


@pytest.mark.parametrize(("keys", "name"), [({"LAeq": 20}, "steady_level"), ({"duration_s": 14}, "duration")])
def test_a_reading_has_the_checks_of_a_logged_space(tmp_path, keys, name):
    assert short(assess(tmp_path, notebook([reading("Master", "cabin", 50) | keys]))) == {name: "warn"}


def test_a_wrong_kind_names_its_row(tmp_path):
    (tmp_path / "spaces.csv").write_text("name,kind,LAeq,duration_s\nMaster,cabin,50,20\nMess,mesroom,55,20\n")
    with pytest.raises(InputError, match=r'spaces.csv, line 3: unknown kind "mesroom". Did you mean "messroom"'):
        assess(tmp_path, notebook([], {"space_tables": ["spaces.csv"]}))


def marked(folder, x_px=300, arrangement=({"path": "a.png", "decks": ["A"]}, {"path": "rest.jpg"})):
    Image.new("RGB", (400, 200), "white").save(folder / "a.png")
    turned = Image.Exif()
    turned[0x0112] = 6
    Image.new("RGB", (200, 400), "white").save(folder / "rest.jpg", exif=turned)
    spaces = [
        reading("Master", "cabin", 50, deck="a", x_px=100, y_px=50),
        reading("Engine room", "machinery-space", 111, LCpeak=125, x_px=x_px, y_px=150),
    ]
    crew = [{"name": "Oiler", "hours": {"Engine room": 4, "Master": 20}, "protector_db": 30}]
    return notebook(spaces, {"arrangement": list(arrangement), "crew": crew})


def pictures(folder, survey):
    spaces = assess(folder, survey).results["spaces"]
    return list(marked_arrangements(read_survey(folder / "survey.toml"), spaces))


def test_each_point_is_marked_on_the_picture_of_its_deck(tmp_path):
    axes = [picture.source.axes[0] for picture in pictures(tmp_path, marked(tmp_path))]
    assert [[(text.get_text(), text.get_position()) for text in each.texts] for each in axes] == [
        [("1", (100, 50))],
        [("2", (300, 150))],
    ]
    assert [(each.get_xlim(), each.get_ylim()) for each in axes] == [((0, 400), (200, 0))] * 2


def test_a_point_needs_a_place_on_a_picture(tmp_path):
    with pytest.raises(InputError, match=r"space 2: x_px = 401, y_px = 150 lies outside rest.jpg, which is 400 by 200"):
        assess(tmp_path, marked(tmp_path, x_px=401))
    with pytest.raises(InputError, match="space 1: has x_px and y_px, but no one"):
        assess(tmp_path, marked(tmp_path, arrangement=()))


def test_the_report_of_a_typed_survey(quaylog, tmp_path):
    assert quaylog("assess", write_survey(tmp_path, marked(tmp_path)), "--report", tmp_path / "r.pdf").returncode == 4
    text = " ".join(pages(tmp_path / "r.pdf"))
    for shown in (
        "Date of measurement 2026-05-12",
        "entered by hand",
        "Daily exposure of the crew",
        "need a warning notice",
        "General arrangement, deck A",
    ):
        assert shown in text
    assert "Time histories" not in text
    assert "1970" not in text


@pytest.mark.parametrize(
    ("name", "cause"), [("lost.png", "no such picture"), ("plan.pdf", "cannot be read"), ("plan.svg", "has no pixels")]
)
def test_a_picture_is_checked_without_a_report(tmp_path, name, cause):
    (tmp_path / "plan.pdf").write_text("%PDF-1.4")
    (tmp_path / "plan.svg").write_text("<svg/>")
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        assess(tmp_path, marked(tmp_path, arrangement=[{"path": name}]))


@pytest.mark.parametrize(("kind", "imo_limit_db"), [("Mess room", 60), ("lookout post", 70), ("Work_shop", 85)])
def test_a_kind_in_another_spelling_keeps_its_imo_limit(tmp_path, kind, imo_limit_db):
    survey = notebook([reading("Here", kind, 86, limit_db=90)], {"vessel.gross_tonnage": 12000})
    result = assess(tmp_path, survey)
    assert column(result, "imo_limit_db") == [imo_limit_db]
    assert any("exceeds the IMO limit, in space 1" in note for note in result.notes)


def with_a_list(folder, spaces):
    rows = [("Master", 0, 50), ("Cook", 100, 68), ("Mess", 200, 52), ("Mess", 300, 53)]
    lines = [f"{name},{at(start_s).isoformat()},20,{level_db}\n" for name, start_s, level_db in rows]
    (folder / "list.csv").write_text("".join(["name,time,duration_s,LAeq\n", *lines]))
    return notebook(spaces, {"logs": ["list.csv"]})


def test_rows_of_a_list_that_are_not_judged_are_named(tmp_path):
    spaces = [reading("Master", "cabin", 50), period(200, 220, kind="messroom")]
    notes = assess(tmp_path, with_a_list(tmp_path, spaces)).notes
    assert any(note.endswith("are not assessed: Cook (68.0 dB), Mess (53.0 dB).") for note in notes)


@pytest.mark.parametrize(("name", "count"), [("Mess", "2"), ("Galley", "no")])
def test_a_name_must_be_that_of_one_row(tmp_path, name, count):
    with pytest.raises(
        InputError, match=f"space 1: has no times, and the meter's list has {count} measurements of its"
    ):
        assess(tmp_path, with_a_list(tmp_path, [{"name": name, "kind": "messroom"}]))
