import json

import pytest

from firmware.rig import Tone, client_of
from firmware.ui.surveyor import Sound, Surveyor
from host.methods.imo_onboard.walk import written
from host.report.pdfs import pages
from quaylog.acoustics.bands import third_octaves
from quaylog.link.pull import pull
from quaylog_sim.runner import SimulatedLogger


def ship(folder, count):
    """The last three cabins are over their limit."""
    spaces = [("galley", 70)] + [("cabin", 58.5 - place) for place in range(count - 1, 0, -1)]
    spaces = [(kind, max(level_db, 45)) for kind, level_db in spaces]
    names = {f"space.{place}.name": f"Room {100 + place} #$_[x]" for place in range(count)}
    bands = {band.column(): 50.0 for band in third_octaves(25, 10_000)}
    return written(folder, spaces, names, bands | {"LASmax": 70.0, "LAFmax": 70.0})


def test_a_hundred_spaces_fit_a_screen(quaylog, tmp_path):
    run = quaylog("assess", ship(tmp_path, 100))
    assert (run.returncode, len(run.stdout.splitlines()) < 45) == (4, True)
    assert "over their limit 3 of 100 LAeq, Room 199 #$_[x] (no. 100) 57.5 dB" in " ".join(run.stdout.split())


def test_the_first_page_has_the_worst_and_the_report_has_all(quaylog, tmp_path):
    quaylog("assess", ship(tmp_path, 6), "--report", tmp_path / "report.pdf")
    first, *others = pages(tmp_path / "report.pdf")
    assert all(shown in first for shown in ("3 of 6", "Room 105 #$_[x] (no. 6) 57.5 dB", "Signature"))
    assert first.count("Room ") == 3
    assert all(f"Room {number} #$_[x] Cabin" in " ".join(others) for number in range(101, 106))


def test_an_invalid_survey_has_a_report(quaylog, tmp_path):
    survey = written(tmp_path, [("cabin", 50)], {"operation.engine_percent": 50})
    assert quaylog("assess", survey, "--report", tmp_path / "report.pdf").returncode == 3
    assert "Spaces with no verdict 1 of 1" in pages(tmp_path / "report.pdf")[0]


def test_from_the_loggers_buttons_to_an_assessment(quaylog, tmp_path):
    with SimulatedLogger(Tone(), tmp_path / "logger") as simulation:
        hand = Surveyor(simulation)
        sound = Sound(simulation)
        hand.wait(0.5)
        hand.press("Menu")
        hand.choose("Measure periods", "Space")
        for sound.level_db in (52.0, 58.0):
            hand.wait(1)
            hand.press("Start")
            hand.wait(3)
            hand.press("End", "Keep")
        hand.wait(2)
        pull(client_of(simulation.port), tmp_path / "logs")
    survey = tmp_path / "survey.toml"
    assert quaylog("new", "imo-onboard", survey, "--from", tmp_path / "logs").returncode == 0
    assert "space 1 and 2: needs kind" in quaylog("assess", survey).stderr
    text = survey.read_text("utf-8").replace("# kind =", "kind =").replace("# gross_tonnage =", "gross_tonnage = 1e4")
    survey.write_text(text, "utf-8")
    spaces = json.loads(quaylog("assess", survey, "--json").stdout)["results"]["spaces"]
    assert [(each["name"], each["verdict"]) for each in spaces] == [("Space 1", "pass"), ("Space 2", "fail")]
    for space, level_db in zip(spaces, (52, 58), strict=True):
        assert [space[key] for key in ("LAeq", "LCeq", "LCpeak")] == pytest.approx([level_db] * 3, abs=0.01)
        assert list(space["octaves"].values()) == pytest.approx([level_db - 15 + 4.77] * 9, abs=0.01)
