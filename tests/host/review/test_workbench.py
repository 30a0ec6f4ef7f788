import io
import json
import re
import shutil
from datetime import datetime
from pathlib import Path

import docx
import numpy as np
import platformdirs
import pytest
import soundfile

from host.review.made_surveys import BANG_S, CLOSEST_S, START_S, at, meter_csv, whole_survey
from quaylog.errors import InputError
from quaylog.methods.sound_power import campaign_levels
from quaylog.methods.survey_file import assess_file
from quaylog.readers import inputs
from quaylog.readers.audio.clips import clip_span_s, wave_clip
from quaylog.review import campaign_edits, kept_details, period_edits
from quaylog.review.answers import answer
from quaylog.review.downloads import FORMATS, download
from quaylog.review.findings import in_words
from quaylog.review.form_fields import survey_form
from quaylog.review.opening import choose_method, open_workbench
from quaylog.review.time_window import time_window

CASES = Path(__file__).parents[2] / "cases"


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def opened(*paths, method=None):
    bench = open_workbench(paths)
    if method:
        choose_method(bench, method)
    bench.refresh()
    return bench


def case(name):
    shutil.copytree(CASES / name, ".", dirs_exist_ok=True)
    return opened()


def finding(bench, heading):
    bench.refresh()
    return next(each for each in bench.outcome.findings if each.heading.startswith(heading))


@pytest.mark.parametrize("name", ["iso2922-stationary", "kr-urn", "imo-onboard", "sound-power-campaign"])
def test_after_an_edit_the_result_is_that_of_the_saved_file_and_no_log_is_read_again(name, monkeypatch):
    bench = case(name)
    levels = bench.recording.levels
    assert time_window(bench, levels, levels.start_s, levels.end_s, 500)["curves"]
    with monkeypatch.context() as patch:
        patch.setattr(inputs, "find_readers", lambda *_: pytest.fail("A log is read again."))
        bench.document.set({("conditions", "wind_m_s"): 9.5})
        period_edits.add_period(bench, "exclude", (levels.start_s + 5, levels.start_s + 7))
        bench.document.set({("exclude", len(bench.document.get(("exclude",))) - 1, "reason"): "Gull"})
        bench.refresh()
    bench.document.save()
    shown, saved = bench.outcome.assessed.assessment, assess_file(bench.document.path).assessment
    assert json.dumps(shown.to_dict(), default=str) == json.dumps(saved.to_dict(), default=str)
    assert all(bench.form.at(link.place) for each in bench.outcome.findings for link in each.links if link.place)


def test_each_finding_leads_to_its_field_or_its_moment(tmp_path):
    bench = opened(whole_survey(tmp_path, bang=True))
    spans_s = [link.span_s for each in bench.outcome.findings for link in each.links if link.span_s]
    assert any(start_s <= START_S + BANG_S < end_s for start_s, end_s in spans_s)
    bench.document.set({("conditions", "wind_m_s"): 9, ("pass", 2, "doors"): None, ("pass", 1, "distance_m"): 31})
    assert [link.place for link in finding(bench, "Wind").links] == [("conditions", "wind_m_s")]
    assert [link.place for link in finding(bench, "Doors").links] == [("pass", 2, "doors")]
    assert [link.place for link in finding(bench, "Measurement distance ·").links] == [("pass", 1, "distance_m")]
    bench.document.set({("pass", 3, "end"): at(9000)})
    assert "the log stops at" in finding(bench, "Pass 4").message
    bench.document.set({("pass", 0, "distance_m"): None, ("site", "colour"): "red"})
    assert finding(bench, "Pass 1 › Distance").message == "This is required."
    assert finding(bench, "Site").stray == ("site", "colour")
    assert bench.outcome.assessed is None and bench.recording


@pytest.mark.parametrize(("label", "level_db"), [("Exclude it", 73), ("Keep it", 78)])
def test_a_named_bang_is_excluded_or_kept_from_its_finding(tmp_path, label, level_db):
    bench = opened(whole_survey(tmp_path, bang=True))
    remedy = next(each for each in finding(bench, "Other sounds").remedies if each.label == label)
    bench.document.set({period_edits.add_remedy(bench, remedy): "Heard on the quay"})
    bench.refresh()
    assert bench.outcome.assessed.assessment.figures[0].shown == f"{level_db} dB"
    assert not any(each.heading.startswith("Other sounds") for each in bench.outcome.findings)


def test_a_sound_to_exclude_is_listed_before_the_warnings_that_it_causes(tmp_path):
    warnings = [each for each in opened(whole_survey(tmp_path, bang=True)).outcome.findings if each.status == "warn"]
    assert [each.heading.split(" · ")[0] for each in warnings[:2]] == [
        "Other sounds",
        "Agreement of repeated measurements",
    ]


def test_a_period_is_kept_from_its_finding(tmp_path):
    bench = opened(whole_survey(tmp_path, bang=True))
    repeats = finding(bench, "Agreement of repeated")
    assert "period =" not in repeats.message
    bench.document.set({period_edits.add_remedy(bench, repeats.remedies[0]): "Full power"})
    bench.refresh()
    assert bench.document.get(("keep",)) == [{"period": "pass 1", "reason": "Full power"}]
    assert not any(each.heading.startswith("Agreement of repeated") for each in bench.outcome.findings)


def test_the_report_is_offered_for_word():
    bench = case("iso2922-typed")
    bench.wait_until_idle = bench.refresh
    made = download(bench, ".docx")
    assert ".docx" in FORMATS and made.name == "survey-report.docx"
    assert "Checks" in " ".join(each.text for each in docx.Document(io.BytesIO(made.content)).paragraphs)


def test_proposals_go_with_the_method_that_has_their_kind(tmp_path):
    bench = opened(meter_csv(tmp_path / "meter.csv"), method="iso2922")
    bench.proposals = period_edits.first_proposals(bench)
    choose_method(bench, "imo-onboard")
    bench.changed()
    assert period_edits.take_proposals(bench) == "background-1"
    assert period_edits.take_proposals(bench) is None


def test_a_key_in_a_message_has_its_name_on_the_page():
    told = in_words("See site.csv, or state conditions.wind_m_s.", survey_form("iso2922"))
    assert told == "See site.csv, or state “Conditions › Wind”."


def test_doubts_are_answered_and_events_are_proposed(tmp_path):
    meter_csv(tmp_path / "meter.csv", time_form="%d/%m/%Y %H:%M:%S")
    bench = opened(Path("meter.csv"))
    answer(bench, finding(bench, "meter.csv").doubt, "dmy")
    choose_method(bench, "iso2922")
    bench.refresh()
    bench.proposals = background, *passes = period_edits.first_proposals(bench)
    assert (background.start_s, background.end_s) == (START_S, START_S + 300)
    # A point source is 10 dB down at three times the distance in which it falls by 3 dB.
    assert all(
        x.start_s < START_S + s - 24 and START_S + s + 24 < x.end_s for x, s in zip(passes, CLOSEST_S, strict=True)
    )
    assert period_edits.take_proposals(bench) == "pass-4"
    assert bench.document.get(("background", 0)) == {
        "start": datetime(2026, 5, 12, 9),
        "end": datetime(2026, 5, 12, 9, 5),
    }
    assert period_edits.propose(bench, "events") == []


def test_times_with_and_without_a_zone_raise_the_question_of_the_zone(tmp_path):
    survey = whole_survey(tmp_path)
    survey.write_text(re.sub(r"(T\d\d:\d\d:\d\d)", r"\1+02:00", survey.read_text()))
    bench = opened(survey)
    answer(bench, finding(bench, "Time zone").doubt, "Europe/Amsterdam")
    bench.refresh()
    assert bench.outcome.assessed.assessment.validity == "valid"
    assert bench.recording.levels.start_s == START_S - 7200


def test_each_file_may_be_a_period(tmp_path):
    (folder := tmp_path / "files").mkdir()
    for minute, name in enumerate(("Cabin", "Galley")):
        rows = (f"2026-05-12T09:0{minute}:{s:02},{50 + 20 * minute}\n" for s in range(20))
        (folder / f"{name}.csv").write_text("time,LAeq\n" + "".join(rows))
    bench = opened(folder, method="imo-onboard")
    bench.proposals = period_edits.first_proposals(bench)
    period_edits.take_proposals(bench)
    assert bench.document.get(("space", 1)) == {"logs": ["files/Galley.csv"], "name": "Galley"}
    bench.document.set(
        {("space", 0, "kind"): "cabin", ("space", 1, "kind"): "galley", ("vessel", "gross_tonnage"): 2000}
    )
    bench.show_logs_of(("space", 1))
    bench.refresh()
    assert [each["LAeq"] for each in bench.outcome.assessed.assessment.results["spaces"]] == pytest.approx([50, 70])
    assert bench.recording.levels.start_s == START_S + 60


def test_ais_proposes_the_passes_that_a_campaign_finds():
    campaign = case("sound-power-campaign")
    passes = campaign.outcome.assessed.assessment.results["passes"]
    ais = Path(campaign.document.get(("ais", 0)))
    bench = opened(Path("levels.csv"), ais, method="kr-arn")
    bench.document.set({("site", key): campaign.document.get(("site", key)) for key in ("latitude", "longitude")})
    bench.refresh()
    times_s = [datetime.fromisoformat(each["cpa_time"]).timestamp() for each in passes]
    assert [each.cpa_s for each in period_edits.propose(bench, "ais")] == pytest.approx(times_s, abs=1)


def test_a_found_period_is_shifted_by_its_closest_point_or_taken_over():
    bench = case("iso2922-window-found")
    before = bench.outcome.assessed.assessment.results
    found = next(each for each in bench.periods() if each.origin == "found")
    period_edits.move_period(bench, found, (found.span_s[0] + 5, found.span_s[1] + 5), is_shift=True)
    assert bench.clock.seconds(bench.document.get((*found.place, "cpa_time"))) == found.cpa_s + 5
    bench.document.undo()
    period_edits.take_over(bench, found)
    bench.refresh()
    taken = next(each for each in bench.periods() if each.id == found.id)
    assert (taken.origin, taken.span_s) == ("stated", found.span_s)
    assert bench.outcome.assessed.assessment.results["passes"][0]["LAE_25m"] == before["passes"][0]["LAE_25m"]


def test_a_rejection_needs_a_reason_and_no_new_walk_through_the_levels(monkeypatch):
    bench = case("sound-power-campaign")
    monkeypatch.setattr(campaign_levels, "stretches", lambda *_: pytest.fail("The levels are walked through again."))
    before, result = bench.document.text, bench.outcome.assessed.assessment.results["passes"][0]
    with pytest.raises(InputError, match="reason"):
        campaign_edits.reject_pass(bench, result, " ")
    campaign_edits.reject_pass(bench, result, "Horn")
    bench.refresh()
    rejected = bench.outcome.assessed.assessment.results["passes"][0]
    assert "analyst" in rejected["reasons"]
    campaign_edits.keep_pass(bench, rejected)
    assert bench.document.text == before


def test_a_kept_instrument_takes_the_place_of_the_whole_table(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "user_config_path", lambda *_, **__: tmp_path / "config")
    bench = opened(whole_survey(tmp_path))
    kept = bench.document.get(("instrument",))
    kept_details.keep(bench.document, "instrument")
    bench.document.set({("instrument",): None, ("instrument", "certificate"): "Of another meter"})
    bench.document.set(kept_details.kept_changes(bench.form["instrument"]))
    assert bench.document.get(("instrument",)) == kept


def test_a_selection_plays_the_sound_of_its_own_time(tmp_path):
    times_s = np.arange(3 * 16_000) / 16_000
    soundfile.write("20260512-090000.wav", 0.01 * np.sin(2 * np.pi * 500 * (1 + times_s // 1) * times_s), 16_000)
    bench = opened(Path("20260512-090000.wav"))
    answer(bench, finding(bench, "20260512").doubt, "120")
    bench.refresh()
    sounds = bench.recording.sounds
    assert clip_span_s(sounds, START_S + 4, START_S + 5) is None
    (tmp_path / "clip.wav").write_bytes(wave_clip(sounds, *clip_span_s(sounds, START_S + 2, START_S + 9)))
    samples, rate_hz = soundfile.read("clip.wav")
    assert (len(samples), np.abs(np.fft.rfft(samples)).argmax()) == (rate_hz, 1500)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["gone.csv"], "no such file"), (["bad.toml"], "not valid TOML"), (["bad.toml", "."], "Give it alone")],
)
def test_what_cannot_be_opened_is_refused_on_the_terminal(quaylog, arguments, cause):
    Path("bad.toml").write_text("method = iso2922")
    refused = quaylog("review", *arguments, "--no-browser")
    assert refused.returncode == 2 and cause in refused.stderr and not refused.stdout


def test_errors_beyond_those_listed_lead_nowhere(tmp_path):
    bench = opened(whole_survey(tmp_path))
    bench.document.set({("site", f"stray_{number}"): 1 for number in range(30)})
    assert finding(bench, "And ").links == ()
