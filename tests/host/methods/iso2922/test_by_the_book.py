"""Work done by the book is not downgraded, and the fault that looks most like it is still named."""

import numpy as np
import pytest

from host.methods.iso2922.trial import HALF_POWER_S, passing, run
from host.survey.surveys import at, check, period

SECONDS = np.arange(1200)
SHUT = {"distance_m": 25, "side": "port", "doors": "shut"}
LONE = {"test": "monitoring", "pass": [{"cpa_time": at(420), "speed_kn": 12, **SHUT}]}


def source(abeam_s, level_db, half_power_s=HALF_POWER_S):
    away_s = abs(SECONDS - abeam_s)
    return (away_s < 100) * 10 ** (level_db / 10) / (1 + (away_s / half_power_s) ** 2)


def heard(*energies, background_db=40):
    return 10 * np.log10(10 ** (background_db / 10) + sum(energies))


def with_beam(half_beam_deg):
    """It is 9 dB louder abeam, and goes 25 m in 4 s."""
    off_deg = np.degrees(np.arctan((SECONDS - 420.5) / 4))
    return heard(source(420.5, 64, 4) * (1 + 7 * np.exp2(-((off_deg / half_beam_deg) ** 2))))


def test_a_beam_in_a_lone_pass_is_the_vessels_own_but_a_horn_as_loud_is_named(tmp_path):
    assert run(tmp_path, LONE, with_beam(18)).validity == "valid"
    horn = 10**7.2 * (abs(SECONDS - 420.5) < 3)
    assert check(run(tmp_path, LONE, heard(source(420.5, 64, 4), horn)), "disturbance").status == "warn"


def test_a_rounded_peak_that_is_too_short_for_a_slow_vessel_is_named(tmp_path):
    motorcycle = 10**7.8 * np.exp(-(((SECONDS - 445) / 2.2) ** 2))
    slow = LONE | {"pass": [{"cpa_time": at(420), "speed_kn": 2, **SHUT}]}
    assert check(run(tmp_path, slow, heard(source(420, 70, 24), motorcycle)), "disturbance").status == "warn"


@pytest.mark.parametrize(("starboard_db", "validity"), [(70.2, "valid"), (71.2, "indicative")])
def test_formula_3_alone_makes_no_side_the_noisier(tmp_path, starboard_db, validity):
    """A point source at 30 m has 1.8 dB more LAE at 25 m than one at 20 m, by Formula (3)."""
    sides = {"pass.0.distance_m": 20, "pass.1.distance_m": 30, "pass.1.side": "starboard"}
    near, far = source(420, 70 + 1.94, 4.8), source(620, starboard_db - 1.58, 7.2)
    assert run(tmp_path, sides, heard(near, far, source(820, 73), source(1020, 73))).validity == validity


@pytest.mark.parametrize(("end_s", "status"), [(442, "pass"), (432, "fail")])
def test_a_gust_at_the_end_of_a_period_is_not_the_vessel(tmp_path, end_s, status):
    """The vessel is 10 dB down from 18 s after its closest point. The background had such a gust by itself."""
    levels_db = heard(source(420, 70), source(100, 58, 3), source(442, 58, 3), background_db=55)
    found = run(tmp_path, LONE | {"pass": [period(390, end_s, **SHUT)]}, levels_db)
    assert check(found, "window").status == status


def test_a_flat_top_is_no_ceiling_if_the_meter_read_higher_in_another_pass(tmp_path):
    levels_db = passing((72.5, 70.5, 73, 73))
    levels_db[:500] = np.minimum(levels_db[:500], 70)
    assert check(run(tmp_path, {}, levels_db), "signal").status == "pass"
    assert "a ceiling" in check(run(tmp_path, {}, np.minimum(levels_db, 70)), "signal").message


def test_two_maxima_that_the_other_passes_have_too_are_one_hull(tmp_path):
    levels_db = heard(*(source(time_s + after_s, 70, 3) for time_s in (420, 820) for after_s in (0, 45)))
    passes = [{"cpa_time": at(440), **SHUT}, {"cpa_time": at(840), **SHUT, "side": "starboard"}]
    assert run(tmp_path, LONE | {"pass": passes}, levels_db).validity == "valid"
    assert run(tmp_path, LONE | {"pass": passes[:1]}, levels_db).validity == "indicative"


def test_table_1_is_doubted_by_what_it_does_to_the_mean(tmp_path):
    """A gust costs the quieter pass 1.0 dB, of which the background at its mean adds 0.3 dB. It costs the other 0.6."""
    levels_db = heard(source(420, 70), source(620, 71.8), source(100, 61.7, 2), background_db=58.6)
    passes = [{"cpa_time": at(time_s), **SHUT} for time_s in (420, 620)]
    assert run(tmp_path, LONE | {"pass": passes}, levels_db).validity == "valid"
    lone = run(tmp_path, LONE | {"pass": passes[:1]}, levels_db)
    assert "1.0 dB is taken off LASmax" in check(lone, "background_current").message
