"""Each condition of sections 2 to 4, just met and just broken. `VALID` itself lies on most of the limits."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest

from host.methods.korean_register.urn.trials import (
    DEPTHS_M,
    VALID,
    assessed,
    fully_assessed,
    histories,
    history,
    hydrophone,
    in_mode,
    opened,
    ship_db,
    short_of,
    thermal_db,
)
from host.survey.surveys import at, check
from quaylog import InputError
from quaylog.history import Flag
from quaylog.methods.korean_register.urn.conditions import condition_checks
from quaylog.methods.korean_register.urn.sensitivity import Chain
from quaylog.methods.korean_register.urn.system_checks import system_checks
from quaylog.survey.checks import gravest_by_id

SHALLOW = {"hydrophone": [hydrophone(depth_m) for depth_m in (15, 30, 45)], "conditions.water_depth_m": 60}


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({}, {}),
        ({"hydrophone": VALID["hydrophone"][:2]}, {"hydrophones": "fail"}),
        ({"hydrophone.1.depth_m": 54}, {"hydrophones": "fail"}),
        ({"hydrophone.0.frequency_range_hz": [10, 80_000]}, {"hydrophone_range": "warn"}),
        ({"hydrophone.0.frequency_range_hz": None}, {"hydrophone_range": "unknown"}),
        ({"hydrophone.2.sensitivity_uncertainty_db": 2.6}, {"sensitivity_uncertainty": "fail"}),
        ({"instrument.omnidirectional": False}, {"omnidirectional": "fail"}),
        ({"instrument.meets_iso_17208": False}, {"acquisition": "fail"}),
        ({"instrument.distance_error_m": 10.1}, {"distance_accuracy": "fail"}),
        ({"instrument.calibrated_to_iec_60565": False}, {"calibration_standard": "fail"}),
        ({"hydrophone.1.certificate_date": date(2024, 5, 12)}, {}),
        ({"hydrophone.1.certificate_date": date(2024, 5, 11)}, {"hydrophone_certificate": "fail"}),
        ({"instrument.calibrator_certificate_date": date(2025, 5, 12)}, {}),
        ({"instrument.calibrator_certificate_date": date(2025, 5, 11)}, {"calibrator_certificate": "fail"}),
        ({"instrument.certificate_date": date(2024, 5, 12)}, {}),
        ({"instrument.certificate_date": date(2024, 5, 11)}, {"instrument_certificate": "fail"}),
        ({"propagation.seabed_type": "sand", "instrument.profiler_certificate_date": date(2024, 5, 12)}, {}),
        (
            {"propagation.seabed_type": "sand", "instrument.profiler_certificate_date": date(2024, 5, 11)},
            {"profiler_certificate": "fail"},
        ),
        ({"line.0.decoupled": False}, {"decoupled": "fail"}),
        ({"line.0.anchored": False}, {}),
        (SHALLOW | {"line.0.anchored": False}, {"mooring": "warn"}),
        ({"line.0.broadcast": False}, {"line_broadcast": "warn"}),
        ({"instrument.synchronous": False}, {"synchronous": "fail"}),
        ({"instrument.verified": False}, {"system_verified": "fail"}),
        ({"operation.as_planned": False}, {"as_planned": "warn"}),
        ({"operation.away_for_background": False}, {"background_distance": "fail"}),
        ({"operation.idle_for_background": False}, {"background_idle": "fail"}),
        ({"operation.steady_engines": False}, {"steady_engines": "fail"}),
        ({"vessel.loading": None}, {"loading": "unknown"}),
        (SHALLOW, {}),
        (SHALLOW | {"conditions.water_depth_m": 59.9}, {"water_depth": "fail"}),
        # 0.3 v² is 71.5 m at 30 kn.
        (SHALLOW | {"run.0.speed_kn": 30, "conditions.water_depth_m": 71.5}, {}),
        (SHALLOW | {"run.0.speed_kn": 30, "conditions.water_depth_m": 71.4}, {"water_depth": "fail"}),
        ({"conditions.sea_state": 4}, {"sea_state": "fail"}),
        ({"conditions.wind_m_s": 8}, {"wind": "fail"}),
        ({"conditions.precipitation_mm_h": 0.1}, {"precipitation": "warn"}),
        ({"conditions.current_m_s": 2.1}, {"current": "fail"}),
        ({"conditions.current_m_s": 2.1, "conditions.current_assessed": True}, {"current": "warn"}),
        ({"conditions.current_change_kn": 0.6}, {"current_change": "warn"}),
        ({"site.depth_variation_percent": 11}, {"seabed": "warn"}),
        ({"site.clear_of_traffic": False}, {"quiet_site": "warn"}),
        ({"operation.rudder_deg": 2}, {"rudder": "fail"}),
        ({"mode.normal.engine_percent": 84}, {"main_engines": "fail"}),
        ({"mode.normal.engine_percent": 70, "mode.normal.service_speed": True}, {}),
        ({"mode.normal.seagoing_pitch": False}, {"pitch": "fail"}),
        ({"mode.normal.speed_kn": 12.2}, {}),
        ({"mode.normal.speed_kn": 12.3}, {"speed": "warn"}),
        ({"mode.normal.speed_kn": 13.3}, {"speed": "fail"}),
        (in_mode("quiet"), {}),
        (in_mode("seismic", towing_as_required=True), {"speed": "warn"}),
        (in_mode("seismic", towing_as_required=True, speed_kn=5), {"speed": "fail"}),
        (in_mode("seismic", speed_kn=11), {"towing": "unknown"}),
        (in_mode("research", towing_as_required=False), {"towing": "fail"}),
        (in_mode("thruster", engine_percent=39, thrusters_only=True), {"thruster_power": "fail"}),
        (in_mode("thruster", engine_percent=40, thrusters_only=False), {"thrusters_only": "fail"}),
    ],
)
def test_a_condition_that_the_survey_states(tmp_path, changes, expected):
    survey, trial = opened(tmp_path, changes)
    checks = gravest_by_id(
        [*system_checks(survey, trial, date(2026, 5, 12)), *condition_checks(survey, trial.passages)]
    )
    assert {each.id: each.status for each in checks if each.status != "pass"} == expected


@pytest.mark.parametrize(
    ("changes", "name", "status"),
    [
        ({"calibration.1.level_db": 150.6}, "calibration_drift", "warn"),
        ({"calibration.1.level_db": 152.6}, "calibration_drift", "fail"),
        ({"calibration.1.hydrophone": 1}, "calibration_drift", "unknown"),
        ({"calibration.0.nominal_db": 149}, "calibration_level", "pass"),
        ({"calibration.0.nominal_db": 147.5}, "calibration_level", "warn"),
        ({"calibration.0.nominal_db": 147.4}, "calibration_level", "fail"),
        ({"calibration.0.nominal_db": None, "calibration.1.nominal_db": 160}, "calibration_level", "fail"),
        ({"calibration": [VALID["calibration"][0] | {"nominal_db": 160}]}, "calibration_level", "fail"),
        ({"mode.normal.limit_curve": [[1000, 168], [50_000, 147.6]]}, "limit_curve", "pass"),
        ({"background": VALID["background"][:4]}, "background_before_after", "fail"),
        ({"background": VALID["background"][::2]}, "background_before_after", "warn"),
        ({"background": []}, "background_margin", "fail"),
        ({"background.0.start": at(1)}, "background_duration", "fail"),
        ({"run.0.distance_m": 100}, "distance", "pass"),
        ({"run.0.distance_m": 99}, "distance", "warn"),
        ({"run.0.distance_m": 89}, "distance", "fail"),
        ({"run.0.distance_m": 251}, "distance", "warn"),
        ({"vessel.length_m": 200}, "distance", "pass"),
        ({"vessel.length_m": 211}, "distance", "fail"),
        ({"run.1.side": "port"}, "runs", "fail"),
        # 220 s of log lie before the first run, and 843 m take that long at 7.45 kn.
        ({"run.0.speed_kn": 7.46}, "record_length", "pass"),
        ({"run.0.speed_kn": 7.44}, "record_length", "fail"),
        ({"run.0.cpa_time": at(240)}, "closest_point", "pass"),
        ({"run.0.cpa_time": at(255)}, "closest_point", "warn"),
        ({"hydrophone.0.depth_m": 36}, "propagation", "pass"),
        ({"hydrophone.0.depth_m": 34}, "propagation", "warn"),
        (in_mode("thruster") | {"run.0.end": at(230)}, "duration", "pass"),
        (in_mode("thruster") | {"run.0.end": at(229)}, "duration", "warn"),
    ],
)
def test_a_condition_of_the_runs(tmp_path, changes, name, status):
    assert check(assessed(tmp_path, changes), name).status == status


@pytest.mark.parametrize(
    ("flag", "row", "name"),
    [(Flag.OVERLOAD, 220, "overload"), (Flag.DEAD_MICROPHONE, 30, "signal"), (Flag.GAP, 1360, "gap")],
)
def test_a_fault_of_one_hydrophone_fails(tmp_path, flag, row, name):
    heard = histories()
    heard[1].table.iloc[row, -1] = np.uint16(flag)
    found = check(fully_assessed(tmp_path, heard=heard), name)
    assert (found.status, "hydrophone 2" in found.message, "microphone" in found.message) == ("fail", True, False)


@pytest.mark.parametrize(("step_s", "status"), [(4, "pass"), (5, "fail")])
def test_rows_must_be_no_longer_than_a_tenth_of_the_window(tmp_path, step_s, status):
    heard = [history(ship_db(depth_m), step_s=step_s) for depth_m in DEPTHS_M]
    assert check(assessed(tmp_path, heard=heard), "window").status == status


@pytest.mark.parametrize(("error_db", "expected"), [(5.9, {}), (6.1, {"spread": "warn"}), (15.1, {"spread": "fail"})])
def test_a_hydrophone_that_differs_from_the_rest_warns(tmp_path, error_db, expected):
    assert short_of(assessed(tmp_path, heard=[*histories()[:2], histories(140 - error_db)[2]])) == expected


@pytest.mark.parametrize(("below_db", "expected"), [(2.3, {}), (2.7, {"noise_floor": "warn"})])
def test_a_background_quieter_than_water_can_be_shows_a_wrong_calibration(tmp_path, below_db, expected):
    assert short_of(assessed(tmp_path, heard=histories(140, thermal_db() - below_db))) == expected


@pytest.mark.parametrize(("keys", "warned"), [({}, True), ({"sensitivity_db": -170, "full_scale_v": 2}, False)])
def test_a_gain_that_is_not_applied_warns(tmp_path, keys, warned):
    survey, trial = opened(tmp_path, {"hydrophone": [hydrophone(each, gain_db=20, **keys) for each in DEPTHS_M]})
    heard = [replace(each, chain=Chain(160, 250, "a pistonphone recording")) for each in trial.heard]
    checks = system_checks(survey, replace(trial, heard=heard), date(2026, 5, 12))
    assert any(each.status == "warn" and "stated gain is not applied" in each.finding for each in checks) == warned


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"run": []}, "quaylog plan survey.toml"),
        ({"vessel.aft_draught_m": None}, "needs aft_draught_m"),
        (in_mode("thruster") | {"vessel.thruster_depth_m": None}, "needs thruster_depth_m"),
        ({"conditions.water_depth_m": None}, "needs water_depth_m"),
        ({"conditions.water_depth_m": 150}, "hydrophone 3 is 200 m deep"),
        ({"mode.quiet": {"speed_kn": 9}}, "no run with mode"),
        ({"run.1.cpa_time": at(230)}, "run 2: its data window overlaps that of run 1"),
        ({"run.0.distance_m": None}, "run 1: needs distance_m, speed_kn and side, or a .track"),
        ({"run.0.distance_m": [200, 200]}, "one distance_m for each line"),
        ({"run.0.speed_kn": None}, "needs cpa_time, side and a speed_kn"),
        ({"run.3.cpa_time": at(5000)}, "the log stops at"),
        ({"background.4.end": at(1700)}, "background 5, hydrophone 1: ends at"),
        ({"hydrophone.0.sensitivity_db": 170}, "hydrophone 1, sensitivity_db: must be less"),
        ({"mode.normal.limit_curve": [[1000, 160], [10, 170]]}, "whose first figures rise"),
        ({"propagation.loss": "modelled"}, "the model needs a seabed"),
        ({"propagation.loss": "measured"}, "needs measured_file"),
        ({"propagation.seabed_speed_m_s": 1600}, "all three"),
        (
            {"propagation": {"seabed_type": "sand", "sound_speed_profile": [[0, 4900], [9, 4910]]}},
            "propagation: A speed",
        ),
    ],
)
def test_a_mistake_is_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        assessed(tmp_path, changes)
