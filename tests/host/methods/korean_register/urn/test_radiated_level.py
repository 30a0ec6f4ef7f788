"""L_RN, and the curves that limit it. The sound falls off as 20 lg r, so its L_RN is known exactly."""

import numpy as np
import pytest

from host.methods.korean_register.urn.test_blind_spots import HZ, SECONDS, two_path_loss_db
from host.methods.korean_register.urn.trials import (
    BANDS,
    DEPTHS_M,
    KNOT_M_S,
    SPEED_KN,
    assessed,
    histories,
    history,
    hydrophone,
    in_mode,
    levels,
    opened,
    short_of,
)
from host.survey.surveys import check
from quaylog import InputError
from quaylog.acoustics.bands import third_octaves
from quaylog.methods.korean_register.urn.report import summary

TO_100_KHZ = third_octaves(10, 100_000)
FLAT = {"mode.normal.limit_curve": [[10, 150], [5000, 150]], "mode.normal.limit_quantity": "L_RN"}
RANGES_M = np.hypot(200, (((SECONDS - 220 + 190) % 380 - 190) // 4 * 4 + 2) * SPEED_KN * KNOT_M_S)
AWAY = (SECONDS % 380 < 60)[:, None]


def radiating(radiated_db, bands=BANDS, background_db=None):
    heard_db = (radiated_db + np.zeros(len(bands)) - 20 * np.log10(np.hypot(RANGES_M, d))[:, None] for d in DEPTHS_M)
    return [history(np.where(AWAY, -np.inf, each), background_db, bands) for each in heard_db]


def test_l_rn_lacks_the_mirror_of_iso_17208_2_and_nothing_else(tmp_path):
    found = assessed(tmp_path, heard=histories(140))
    u = 2 * np.pi * HZ * 5.6 / 1500
    mirror_db = 10 * np.log10((2 * u**4 + 14 * u**2) / (14 + 2 * u**2 + u**4))
    assert levels(found, key="L_RN") == pytest.approx(140 + mirror_db, abs=0.001)
    assert levels(found, key="L_RN_per_hz") == pytest.approx(140 + mirror_db - 10 * np.log10(0.2308 * HZ), abs=0.002)
    assert (found.results["modes"]["normal"]["limit_quantity"], found.tables[1].columns[-1]) == ("L_URN", "L_RN")


@pytest.mark.parametrize(
    ("keys", "exceeded"),
    [
        # L_URN is above L_RN to 40 Hz, and below it from there on.
        ({}, ["10", "12.5", "16", "20", "25", "31.5", "40"]),
        ({"limit_quantity": "l_rn"}, []),
        # At 16 Hz the mirror adds 8.6 dB and the band's width takes off 5.6 dB; at 20 Hz both are 6.6 dB.
        ({"limit_quantity": "L_URN", "limit_per_hz": True}, ["10", "12.5", "16"]),
    ],
)
def test_a_curve_is_applied_to_its_own_quantity_alone(tmp_path, keys, exceeded):
    changes = {"mode.normal.limit_curve": [[10, 150], [5000, 150]]} | {f"mode.normal.{k}": v for k, v in keys.items()}
    found = assessed(tmp_path, changes, radiating(np.where(HZ < 6000, 149.5, 130)))
    assert found.results["modes"]["normal"]["exceeded_bands"] == exceeded


def test_ices_209_gives_a_verdict_and_no_notation(tmp_path):
    hz = np.array([band.exact_hz for band in TO_100_KHZ])
    ices_db = np.where(hz < 1001, 135 - 1.66 * np.log10(hz), 130 - 22 * np.log10(hz / 1000))
    margins_db = np.where(hz < 10_000, 1, 12)
    heard = radiating(ices_db + 10 * np.log10(0.2308 * hz) - margins_db, TO_100_KHZ, 0)
    found = assessed(tmp_path, in_mode("research", limit="ICES-209"), heard)
    assert levels(found, "research", "margin_db") == pytest.approx(margins_db, abs=0.002)
    assert [row[2] for row in found.tables[1].rows] == pytest.approx(ices_db)
    assert (found.verdict, found.results["notation"]) == ("pass", None)
    assert summary(found).facts[0].value.startswith("The limit on L_RN from ICES 209 is met.")


def test_an_l_rn_curve_earns_no_notation_even_below_table_3_1(tmp_path):
    found = assessed(tmp_path, FLAT, radiating(135))
    assert (found.validity, found.verdict, found.results["notation"]) == ("valid", "pass", None)
    assert found.results["modes"]["normal"]["table_met"]


@pytest.mark.parametrize(
    ("mode", "radiated_db", "bands", "status", "verdict"),
    [
        # ICES 209 allows 133.3 dB a hertz at 10 Hz and 92.6 dB at 50 kHz: band levels of 137.0 and 133.2 dB.
        ("normal", 115, BANDS, "warn", None),
        ("normal", 160, BANDS, "warn", "fail"),
        ("normal", 160, BANDS[:-1], "fail", None),
        ("research", 160, BANDS, "fail", None),
    ],
)
def test_bands_that_only_the_curve_needs_rule_out_a_pass_but_not_a_fail(
    tmp_path, mode, radiated_db, bands, status, verdict
):
    found = assessed(tmp_path, in_mode(mode, limit="ices-209"), radiating(radiated_db, bands))
    assert (short_of(found)["bandwidth"], found.verdict) == (status, verdict)
    assert ("is not met" in summary(found).facts[0].value) == (verdict == "fail")


def test_hydrophones_at_flat_angles_do_not_earn_a_pass(tmp_path):
    depths_m, source_db = (15, 30, 45), np.where(HZ < 13, 165, 135)
    changes = FLAT | {"hydrophone": [hydrophone(each) for each in depths_m]}
    ranges_m, places = np.unique(RANGES_M, return_inverse=True)
    heard_db = ((source_db - two_path_loss_db(ranges_m, each, 5.6))[places] for each in depths_m)
    found = assessed(tmp_path, changes, [history(np.where(AWAY, -np.inf, each)) for each in heard_db])
    normal = found.results["modes"]["normal"]
    # Far below the first null, the pressure goes with the sine of the angle.
    flat, nominal = (np.mean([d**2 / (d**2 + 210**2) for d in each]) for each in (depths_m, DEPTHS_M))
    assert normal["blind_spots_db"]["hydrophone_angles"]["10"] == pytest.approx(10 * np.log10(nominal / flat), abs=0.2)
    assert (normal["met"], check(found, "hydrophone_angles").withholds_pass, found.verdict) == (True, True, None)


def dead_band():
    return radiating(np.where(np.isclose(HZ, 100), -np.inf, 135))


def deaf_hydrophone():
    return [*radiating(151)[:2], radiating(143)[2]]


@pytest.mark.parametrize(
    ("changes", "heard", "check_id", "verdict"),
    [
        ({"mode.normal.limit_curve": [[10, 150], [50_000, 150]]}, lambda: radiating(149), "absorption", None),
        ({}, dead_band, "background_margin", None),
        ({}, deaf_hydrophone, "spread", None),
        ({}, lambda: radiating(135, background_db=np.where(np.isclose(HZ, 100), 110, 60)), "background_margin", None),
        ({"vessel.length_m": 190}, lambda: radiating(135), "deep_water", "pass"),
    ],
)
def test_the_checks_guard_a_verdict_on_l_rn(tmp_path, changes, heard, check_id, verdict):
    found = assessed(tmp_path, FLAT | changes, heard())
    assert (check_id in short_of(found), found.verdict) == (True, verdict)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"limit_quantity": "L_RN"}, "Table 3.1 limits L_URN by band"),
        ({"limit_per_hz": True}, "Table 3.1 limits L_URN by band"),
        ({"limit": "ices-209", "limit_quantity": "L_URN"}, "ICES 209 limits L_RN per hertz"),
        ({"limit": "ices-209", "limit_per_hz": False}, "ICES 209 limits L_RN per hertz"),
        ({"limit": "ices-209", "limit_curve": [[10, 150], [100, 150]]}, "not both"),
    ],
)
def test_a_published_curve_cannot_be_moved_to_another_quantity(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        opened(tmp_path, {"mode.normal": keys})
