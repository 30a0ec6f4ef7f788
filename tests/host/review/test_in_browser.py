"""`quaylog review` as a surveyor uses it, with the mouse and the keyboard in a real Chromium."""

import json
import shutil
import tomllib
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect
from pypdf import PdfReader

from host.review.browser import CHROMIUM, Surveyor, chromium, serving
from host.review.made_surveys import BANG_S, CLOSEST_S, START_S, STATED, at, meter_csv, whole_survey

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no browser. On Debian: apt install chromium")

expect.set_options(timeout=60_000)

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture(scope="module")
def browser():
    with chromium() as opened:
        yield opened


@contextmanager
def reviewing(browser, folder, *arguments):
    """No request may go to another host, and neither side may report a fault."""
    with serving(folder, *arguments) as server, (surveyor := Surveyor(browser, server.address)).page:
        yield surveyor
        assert surveyor.hosts == {urlsplit(server.address).netloc}
        assert surveyor.errors == []
    assert "Traceback" not in server.errors
    assert server.returncode == 0


def test_from_a_meters_csv_to_a_valid_report(browser, tmp_path, quaylog):
    meter_csv(tmp_path / "meter.csv", time_form="%d/%m/%Y %H:%M:%S")
    with reviewing(browser, tmp_path, "meter.csv") as surveyor:
        page = surveyor.page
        page.locator(".finding button", has_text="2026-05-12").click()
        surveyor.shown_s()
        page.locator(".method", has_text="ISO 2922").click()
        surveyor.sees(".offer", "Accept all 5")
        surveyor.press("Dismiss")
        surveyor.drag("[data-lane=background]", START_S + 2, START_S + 320)
        surveyor.sees(".editor", "Background 1")
        for place, (closest_s, doors) in enumerate(zip(CLOSEST_S, ("shut", "shut", "open", "open"), strict=True)):
            surveyor.drag("[data-lane=pass]", START_S + closest_s - 60, START_S + closest_s + 60)
            for key, value in {"distance_m": "25", "side": "port", "doors": doors}.items():
                surveyor.give(f"pass.{place}.{key}", value)
        page.locator(".statement", has_text="Test").click()
        surveyor.give("test", "acceptance")
        for table, keys in STATED.items():
            page.locator(".index .item", has_text=table.capitalize()).click()
            for key, value in keys.items():
                surveyor.give(f"{table}.{key}", "Yes" if value is True else str(value))
        surveyor.sees(".validity", "indicative")
        page.locator(".statement", has_text="Calibration before and after").click()
        for place, time in enumerate(("08:58", "09:31:40")):
            surveyor.press("Add calibration")
            for key, value in {"time": time, "level_db": "94,0", "nominal_db": "94"}.items():
                surveyor.give(f"calibration.{place}.{key}", value)
        page.wait_for_selector(".side:not(.stale) .validity.valid")
        shown = page.locator(".figure .value").all_inner_texts()
        with page.expect_download() as download:
            surveyor.press("Get the report")
        report = " ".join(each.extract_text() for each in PdfReader(download.value.path()).pages)
    assessed = json.loads(quaylog("assess", tmp_path / "survey.toml", "--json").stdout)
    assert assessed["validity"] == "valid"
    assert shown[:2] == ["73 dB", f"{assessed['results']['LAE_25m']} dB"]
    assert "73 dB" in report and "valid" in report.lower() and "indicative" not in report.lower()


def test_excluding_a_bang_then_saving_and_reopening(browser, tmp_path):
    survey = whole_survey(tmp_path, bang=True)
    before = survey.read_text()
    with reviewing(browser, tmp_path, survey) as surveyor:
        page = surveyor.page
        surveyor.sees(".figure .value", "78 dB")
        page.click("[data-period=pass-1]", click_count=2)
        page.wait_for_function("eval(document.querySelector('.timeline').dataset.shown.replace(',', '-')) > -300")
        surveyor.drag("[data-lane=exclude]", START_S + BANG_S - 1, START_S + BANG_S + 2)
        surveyor.give("exclude.0.reason", "<img src=x onerror=alert(1)> & ${bang} `")
        surveyor.sees(".figure .value", "73 dB")
        page.wait_for_selector(".validity.valid")

        # Its end is dragged, and that is undone. A bad value is told beside its field, and survives a reload.
        surveyor.drag("[data-lane=pass]", START_S + CLOSEST_S[0] + 60, START_S + CLOSEST_S[0] + 10)
        page.wait_for_selector(".validity.invalid")
        page.keyboard.press("Control+z")
        page.wait_for_selector(".validity.valid")
        page.locator("[data-period=pass-1]").press("Shift+ArrowRight")
        end = page.locator('[data-key="pass.0.end"] input')
        expect(end).to_have_value(at(CLOSEST_S[0] + 61).replace("T", " "))
        surveyor.press("Undo (Ctrl+Z)")
        surveyor.give("pass.0.distance_m", "far")
        surveyor.sees('[data-key="pass.0.distance_m"] .note', "must be a number")
        page.reload()
        page.locator(".statement", has_text="Distance").click()
        page.wait_for_function("document.activeElement.value === 'far'")
        page.keyboard.press("Control+a")
        page.keyboard.type("25")
        assert survey.read_text() == before
        page.keyboard.press("Control+s")
        surveyor.sees(".state:not(.unsaved)", "Saved")
        surveyor.sees(".periods .item", "<img src=x onerror=alert(1)> & ${bang} `")
        assert survey.read_text().startswith(before)
        [exclusion] = tomllib.loads(survey.read_text())["exclude"]
        assert (exclusion["start"].isoformat(), exclusion["end"].isoformat()) == (at(BANG_S - 1), at(BANG_S + 2))

    with reviewing(browser, tmp_path) as surveyor:
        page = surveyor.page
        surveyor.sees(".figure .value", "73 dB")
        surveyor.sees("[data-period=exclude-1]", "<img src=x")

        # A period is made from the keyboard alone, with no pause for the server.
        page.get_by_label("Selection from").focus()
        for time in ("09:05:10", "09:05:30"):
            page.keyboard.type(time)
            page.keyboard.press("Tab")
        page.keyboard.press("Enter")
        surveyor.sees(".editor", "Background 2")
        for key, time_s in (("start", 310), ("end", 330)):
            expect(page.locator(f'[data-key="background.1.{key}"] input')).to_have_value(at(time_s).replace("T", " "))

        # Another program writes the file while there is unsaved work.
        survey.write_text(before)
        surveyor.press("Use that version")
        page.wait_for_selector(".side:not(.stale) .validity.indicative")
        surveyor.press("Exclude it")
        page.wait_for_function("document.activeElement.ariaLabel === 'Reason'")
        page.keyboard.type("A hatch\n")
        page.wait_for_selector(".side:not(.stale) .validity.valid")
        surveyor.sees(".figure .value", "73 dB")


def test_rejecting_a_pass_of_a_campaign(browser, tmp_path, quaylog):
    shutil.copytree(CASES / "sound-power-campaign", tmp_path, dirs_exist_ok=True)

    def passes():
        return json.loads(quaylog("assess", tmp_path / "survey.toml", "--json").stdout)["results"]["passes"]

    usable = [each["number"] for each in passes() if not each["reasons"]]
    with reviewing(browser, tmp_path, "survey.toml") as surveyor:
        page = surveyor.page
        surveyor.press("Passes")
        surveyor.sees(".detail", "Pass 1")
        page.locator(".filter").click()
        page.get_by_role("option", name="Usable").click()
        surveyor.sees(".toolbar", f"1 of {len(usable)}")
        page.locator(".pass-table").press("ArrowDown")
        surveyor.sees(".detail", f"Pass {usable[1]} ")
        page.get_by_label("Reason for rejecting").fill("A train crossed the bridge")
        surveyor.press("Reject")
        surveyor.sees(".filter", f"Usable ({len(usable) - 1})")
        surveyor.press("Save")
        surveyor.sees(".state:not(.unsaved)", "Saved")
    assert [each["number"] for each in passes() if each["reasons"] == ["analyst"]] == [usable[1]]
    assert tomllib.loads((tmp_path / "survey.toml").read_text())["addition"][-1]["reject"].startswith("A train")
