"""Measured losses, and what a survey hands to the model and reports of it."""

import sys

import numpy as np
import pytest

from host.methods.korean_register.urn.trials import (
    BANDS,
    DEPTHS_M,
    VALID,
    assessed,
    levels,
    opened,
    short_of,
    simple_loss_db,
)
from host.survey.surveys import write_survey
from promises.ledger import assert_promised_keys
from quaylog import InputError, assess
from quaylog.acoustics.bands import third_octaves
from quaylog.methods.korean_register.urn.tables import fit_tables
from quaylog_sim.sea.field import Sea


def write_losses(folder, ranges_m=(200, 850), depths_m=DEPTHS_M, bands=BANDS, extra_db=2):
    rows = [
        f"{depth_m},{range_m},{band.nominal_hz / 1000},{loss_db + extra_db:.3f}"
        for depth_m in depths_m
        for range_m, losses_db in zip(ranges_m, simple_loss_db(ranges_m, depth_m, bands=bands), strict=True)
        for band, loss_db in zip(bands, losses_db, strict=True)
    ]
    (folder / "losses.csv").write_text("\n".join(["Depth (m),Range (m),Frequency (kHz),Loss (dB)", *rows]))
    return {"propagation.measured_file": "losses.csv", "propagation.measured_source_depth_m": 5.6}


def test_measured_losses_stand_in_for_the_law_at_every_range(tmp_path):
    found = assessed(tmp_path, write_losses(tmp_path))
    assert_promised_keys("kr-urn-measured-loss", found.results["propagation"])
    assert (short_of(found), found.results["propagation"]["loss"]) == ({}, "measured")
    assert levels(found) == pytest.approx(142, abs=0.002)


@pytest.mark.parametrize(
    ("measured", "source_m", "expected"),
    [
        ({"bands": third_octaves(50, 20_000)}, 5.6, {"bandwidth": "fail"}),
        (
            {"depths_m": (54, 115)},
            5.6,
            {"bandwidth": "fail", "propagation": "fail", "spread": "unknown", "repeats": "unknown"},
        ),
        ({"ranges_m": (400, 850)}, 5.6, {"propagation": "warn"}),
        ({}, 4.5, {"propagation": "warn"}),
        ({}, 10, {"propagation": "fail"}),
    ],
)
def test_measured_losses_are_not_stretched_to_where_they_were_not_measured(tmp_path, measured, source_m, expected):
    changes = write_losses(tmp_path, **measured) | {"propagation.measured_source_depth_m": source_m}
    assert short_of(assessed(tmp_path, changes)) == expected


def test_a_loss_with_the_wrong_sign_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"losses.csv, line 2: .* Check its sign"):
        opened(tmp_path, write_losses(tmp_path, extra_db=-120))


def test_a_missing_pyram_is_named_before_any_sound_is_read(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyram", None)
    with pytest.raises(InputError, match=r"propagation: .* not installed. Install Quaylog again with its .underwater."):
        assess(write_survey(tmp_path, VALID | {"logs": ["unread.wav"], "propagation": {"seabed_type": "sand"}}))


def statuses(trial):
    checks = trial.model.checks("Run 1", 5.6, np.array(DEPTHS_M, float), trial.passages[0].ranges_m)
    return {each.id: each.status for each in checks if each.status != "pass"}


def test_a_ctd_cast_gives_the_profile_and_the_water(tmp_path):
    rows = "".join(f"{dbar};10,0;35,0\n" for dbar in range(0, 251, 10))
    (tmp_path / "ctd.csv").write_text(f"Pressure [dbar];Temperature [°C];Salinity [PSU]\n{rows}", "utf-8")
    _, trial = opened(tmp_path, {"propagation": {"profile_file": "ctd.csv", "seabed_type": "silt"}})
    found = trial.model.to_dict()
    # Del Grosso and Mackenzie both give 1489.8 m/s for such water at the surface.
    assert found["sound_speed_profile"][0] == pytest.approx([0, 1489.8], abs=0.1)
    assert found["sound_speed_profile"][-1] == pytest.approx([248, 1493.9], abs=0.3)
    assert (found["water_temperature_c"], statuses(trial), trial.sources[-1].name) == (10, {}, "ctd.csv")


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        ({"sound_speed_profile": [[0, 1500], [200, 1499]]}, {}),
        ({"sound_speed_profile": [[0, 1500], [199, 1499]]}, {"sound_speed_profile": "warn"}),
        ({}, {"sound_speed_profile": "warn"}),
    ],
)
def test_the_profile_must_reach_the_hydrophones(tmp_path, keys, expected):
    _, trial = opened(tmp_path, {"propagation": {"seabed_type": "sand", **keys}})
    assert statuses(trial) == {"absorption": "unknown", **expected}


@pytest.mark.parametrize(("error_db", "status"), [(0, None), (8, "warn")])
def test_the_seabed_is_fitted_and_the_differences_are_reported(tmp_path, error_db, status):
    sea, rows = Sea(260, 1500, seabed_speed_m_s=1800, seabed_density_kg_m3=2000), []
    for place, (depth_m, range_m) in enumerate((depth_m, range_m) for depth_m in DEPTHS_M for range_m in (200, 850)):
        for band in third_octaves(2000, 2500):
            gain = sea.gain(np.linspace(band.lower_hz, band.upper_hz, 500), 5.6, depth_m, range_m).mean()
            rows.append(f"{depth_m},{range_m},{band.label},{error_db * (-1) ** (place // 2) - 10 * np.log10(gain):.2f}")
    (tmp_path / "losses.csv").write_text("\n".join(["depth_m,range_m,frequency_hz,loss_db", *rows]))
    keys = {"seabed_type": "clay", "measured_file": "losses.csv", "measured_source_depth_m": 5.6}
    _, trial = opened(tmp_path, {"propagation": keys})
    found = trial.model.to_dict()
    seabed, differences = fit_tables(found)
    assert statuses(trial).get("seabed_fit") == status
    assert [row[5] for row in differences.rows] == pytest.approx([row[4] - row[3] for row in differences.rows])
    if not error_db:
        assert found["fit"]["rms_db"] < 0.3 < found["fit"]["rms_before_db"]
        assert seabed.rows[0][1] > 1650
