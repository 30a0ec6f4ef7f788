"""The simulated trial in short, and the plan and report. tests/benchmarks/sea_trial.py runs it at full size."""

from unittest import mock

import numpy as np
import pytest

from host.methods.korean_register.urn.trials import assessed, histories
from host.report.pdfs import pages
from host.survey.surveys import write_survey
from promises.ledger import assert_promised_keys
from quaylog.acoustics.bands import third_octaves
from quaylog.methods.korean_register.urn.report import first_page, summary
from quaylog.methods.korean_register.urn.report.pictures import against_limit, by_hydrophone, by_run
from quaylog_sim.sea import scenario, trial_demo
from quaylog_sim.sea.field import Sea

# Two runs, with only their data windows, and bands to 3150 Hz.
SHORT = scenario.Trial(rate_hz=8000, runs=2, half_record_s=14, background_s=12)


def test_the_field_of_deep_water_is_that_of_two_paths():
    frequencies_hz, direct_m, reflected_m = np.array([10.0, 100.0]), np.hypot(200, 95), np.hypot(200, 105)
    phase = 2 * np.pi * frequencies_hz / 1490 * (reflected_m - direct_m)
    expected = direct_m**-2 + reflected_m**-2 - 2 * np.cos(phase) / (direct_m * reflected_m)
    assert Sea(depth_m=1e6).gain(frequencies_hz, 5, 100, 200) == pytest.approx(expected, rel=0.002)


def test_the_demo_recovers_the_source_with_the_modelled_loss_and_writes_the_report(quaylog, tmp_path):
    pytest.importorskip("pyram")
    assessments, run = [], trial_demo.run_sea_trial

    def shortened(folder, _, progress):
        assessments.append(run(folder, SHORT, progress))
        return assessments[0]

    with mock.patch.object(trial_demo, "run_sea_trial", shortened):
        outcome = quaylog("demo", "--sea-trial", tmp_path)
    assert (outcome.returncode, "Compared with the true" in outcome.stdout) == (0, True)
    [found] = assessments
    assert_promised_keys("kr-urn-modelled-loss", found.results)
    errors_db = trial_demo.errors_db(found)
    assert (tuple(errors_db), found.simulated) == (third_octaves(10, 3150), True)
    assert list(errors_db.values()) == pytest.approx([0] * len(errors_db), abs=1.5)
    normal = found.results["modes"]["normal"]
    assert [each["distance_m"] for each in normal["runs"]] == pytest.approx([204, 197], abs=0.5)
    tones_db = {round(each["frequency_hz"]): each["source_db"] for each in normal["narrow_band"]["tones"]}
    assert tones_db == pytest.approx(scenario.TONES_DB, abs=1.5)
    text = pages(tmp_path / "report.pdf")
    assert all("SIMULATED" in page.replace(" ", "") for page in text)
    for part in ("Introduction", "Surveyor's signature", "Distance adjustments", "Narrow-band analysis", "not covered"):
        assert part in " ".join(text)


def test_the_plan_needs_no_data(quaylog, tmp_path):
    modes = {"normal": {"speed_kn": 14}, "quiet": {}, "thruster": {}}
    survey = write_survey(tmp_path, {"method": "kr-urn", "vessel": {"length_m": 250}, "mode": modes})
    assert quaylog("plan", survey, "--out", tmp_path / "plan.pdf").returncode == 0
    text = " ".join(pages(tmp_path / "plan.pdf"))
    for part in ("URN(N14, Q11, THR)", "Closest distance 250 m", "Williamson", "Owner's representative", "uncertainty"):
        assert part in text


@pytest.mark.parametrize(
    ("source_db", "changes", "outcome"),
    [
        (140, {}, "The limit for N11 is met."),
        (140, {"conditions.sea_state": 4}, "The limit for N11 would be met if the measurement were valid."),
        (151, {}, "The limit for N11 is not met. The level is above the limit at 31500 to 50000 Hz."),
        (
            151,
            {"mode.normal.limit_curve": [[10, 160], [50_000, 160]]},
            "The survey's own curve is met. Table 3.1 is not shown to be met, so N11 is not earned.",
        ),
    ],
)
def test_the_summary_claims_no_more_than_was_shown(tmp_path, source_db, changes, outcome):
    assert summary(assessed(tmp_path, changes, histories(source_db))).facts[0].value == outcome


def test_the_first_page_shows_the_level_against_its_limit(tmp_path):
    # The limit is 168 - 12 lg 50 = 147.6 dB at 50 kHz, and 148.8 dB at 40 kHz.
    found = assessed(tmp_path, heard=histories(148.5))
    worst = found.figures[0]
    assert ("at 50000 Hz" in worst.label, worst.shown, worst.limit) == (True, "148.5 dB", 147.6)
    [picture] = first_page(None, None, found)
    assert picture.caption.endswith("to 50000 Hz.")
    assert "within its uncertainty of the limit" in picture.caption
    [excess] = [bars for bars in picture.source.axes[0].containers if bars.get_label() == "Above the limit"]
    assert [bar.get_height() for bar in excess] == pytest.approx([0.9], abs=0.01)


def test_each_plot_of_the_result_rings_an_upper_bound(tmp_path):
    heard = histories()
    heard[2].table.iloc[604:608, 20] = 41
    results = assessed(tmp_path, heard=heard).results["modes"]["normal"]
    for plot in (by_hydrophone, by_run, against_limit):
        with mock.patch("quaylog.methods.korean_register.urn.report.pictures.ring_low_margins") as ring:
            plot("normal", results)
        assert [band.label for line in ring.call_args.args[1] for band in line] == ["1000"]
