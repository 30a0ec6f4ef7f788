import json
from datetime import datetime
from math import log10

import numpy as np
import pytest
from pytest import approx

from host.methods.sound_power.river import SURVEY, River
from host.report.pdfs import pages
from host.survey.surveys import changed, write_survey
from quaylog.methods.sound_power import campaign
from quaylog.methods.survey_file import assess_file

STEP_S, RESIDUAL_DB = 10, 45
# One is at the edge of a stretch of the walk, two overlap, and the last is on the second day.
PASSES_S = (3000, 25_190, 40_000, 40_250, 60_000, 88_000)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """25 hours from 07:00, with a road that is loud for an hour, and a bang near a pass."""
    folder = tmp_path_factory.mktemp("days")
    river = River(90_000, RESIDUAL_DB, STEP_S, datetime.fromisoformat("2026-05-12T07:00+02:00"))
    river.add(58_000, 61_600, 50).add(3300, 3310, 80)
    others = river.energies.sum(axis=1)
    for time_s in PASSES_S:
        river.ship(time_s, distance_m=60, speed_m_s=2, power_db=108)
    passes = [SURVEY["pass"][0] | {"cpa_time": river.when(s), "distance_m": 60, "speed_km_h": 7.2} for s in PASSES_S]
    changes = {"pass": passes, "timezone": "Europe/Amsterdam", "calibration.0.time": river.when(-60)}
    return write_survey(river.write(folder), changed(SURVEY, changes)), river.energies.sum(axis=1), others


def test_the_days_and_the_ships_share_come_from_one_reading(quaylog, site, monkeypatch, tmp_path):
    survey, energies, others = site
    readings, stream = [], campaign.stream_history
    monkeypatch.setattr(campaign, "stream_history", lambda *given: readings.append(given) or stream(*given))
    run = quaylog("assess", survey, "--json", "--report", tmp_path / "a.pdf")
    assert len(readings) == 1
    overview = json.loads(run.stdout)["results"]["overview"]
    whole, rest = overview["days"]
    day, evening, night = (part.mean() for part in np.split(energies, [4320, 5760, 8640])[:3])
    Lden = 10 * log10((12 * day + 4 * 10**0.5 * evening + 80 * night) / 24)
    assert (whole["Lden"], whole["coverage"], whole["passes"]) == (approx(Lden, abs=0.01), 1, 5)
    assert whole["ship_share"] == approx(1 - others[:8640].sum() / energies[:8640].sum(), abs=0.02)
    assert overview["ship_share"] == approx(1 - others.sum() / energies.sum(), abs=0.02)
    assert (rest["Lden"], rest["enough_data"], rest["passes"]) == (None, False, 1)
    text = " ".join(" ".join(pages(tmp_path / "a.pdf")).split())
    assert "Too little data: 2026-05-13." in text
    assert "% of the A-weighted sound energy" in text


def test_an_anonymous_result_has_no_days(quaylog, site):
    assert "2026-05" not in quaylog("assess", site[0], "--json", "--anonymous").stdout


def test_a_residual_noise_that_comes_and_goes_is_not_given_to_quiet_ships_on_a_busy_river(tmp_path):
    river, passes_s = River(45_000, RESIDUAL_DB, STEP_S), range(600, 44_500, 1100)
    for start_s in range(0, 45_000, 170):
        river.add(start_s, start_s + 80, RESIDUAL_DB + 3)
    others = river.energies.sum()
    for time_s in passes_s:
        river.ship(time_s, distance_m=60, speed_m_s=2, power_db=102)
    passes = [SURVEY["pass"][0] | {"cpa_time": river.when(s), "distance_m": 60, "speed_km_h": 7.2} for s in passes_s]
    found = assess_file(write_survey(river.write(tmp_path), changed(SURVEY, {"pass": passes}))).assessment
    assert found.results["overview"]["ship_share"] == approx(1 - others / river.energies.sum(), abs=0.05)
