"""Repeats must agree, backgrounds are tested against the record, and no loss of data improves a result."""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from host.methods.korean_register.urn.trials import (
    DEPTHS_M,
    VALID,
    assessed,
    fully_assessed,
    histories,
    history,
    ship_db,
    short_of,
    thermal_db,
)
from host.survey.surveys import at, check, period

SECONDS, BAND = np.arange(1580)[:, None], np.arange(38)
RUN_2 = (SECONDS > 440) & (SECONDS < 760)


def test_a_run_far_from_its_repeat_is_named_until_it_is_kept(tmp_path):
    heard = histories(135 + 4.0 * RUN_2)
    found = assessed(tmp_path, heard=heard)
    assert (short_of(found), "Run 2 at 09:10:00" in check(found, "repeats").message) == ({"repeats": "warn"}, True)
    assert assessed(tmp_path, {"keep": [{"period": "run 2", "reason": "A pump ran"}]}, heard).validity == "valid"


def test_one_band_of_one_run_is_named(tmp_path):
    found = assessed(tmp_path, heard=histories(135 + 11.0 * RUN_2 * (BAND == 5)))
    assert "Run 2 differs from the other runs by up to 11.0 dB, at 31.5 Hz" in check(found, "repeats").message


def test_a_knock_on_one_hydrophone_is_named_until_it_is_excluded(tmp_path):
    heard = [*histories()[:2], history(ship_db(DEPTHS_M[2], 140 + 25.0 * (SECONDS == 601)))]
    found = check(fully_assessed(tmp_path, heard=heard), "disturbance")
    assert (found.status, "(hydrophone 3): a sudden sound at 09:10:01" in found.message) == ("warn", True)
    assert fully_assessed(tmp_path, {"exclude": [period(601, 602, reason="Knock")]}, heard).validity == "valid"


@pytest.mark.parametrize(
    "background_db",
    [np.where(SECONDS % 380 < 60, 92.0, 60.0), np.where(SECONDS % 380 < 60, 60.0, 105.0)],
    ids=["louder than in the runs", "quieter than in the runs"],
)
def test_a_background_that_the_runs_contradict_is_named(tmp_path, background_db):
    found = check(
        assessed(tmp_path, heard=histories(140, np.where(BAND == 20, background_db, 60))), "background_current"
    )
    assert (found.status, "at 1000 Hz" in found.message) == ("warn", True)


def test_a_window_beside_the_passing_gives_no_pass_to_a_ship_over_the_limit(tmp_path):
    early = {f"run.{place}.cpa_time": at(200 + 380 * place) for place in range(4)}
    heard = histories(np.where(BAND == 20, 168.3, 140))
    assert (assessed(tmp_path, heard=heard).verdict, assessed(tmp_path, early, heard).verdict) == ("fail", None)


def test_without_the_pistonphone_s_level_its_check_is_unknown(tmp_path):
    assert short_of(assessed(tmp_path, {"calibration.0.nominal_db": None})) == {"calibration_level": "unknown"}


@settings(max_examples=5, derandomize=True, deadline=None)
@given(
    st.sets(st.integers(0, 2), min_size=1),
    st.sampled_from([(0, 1580), (441, 760), (590, 610), (598, 602)]),
    st.sampled_from([(0, 38), (20, 21), (15, 38)]),
    st.sampled_from([None, "run", "hydrophone"]),
)
@example({0, 1, 2}, (0, 1580), (20, 21), None)
@example({0}, (441, 760), (0, 38), None)
@example({0, 1, 2}, (598, 602), (0, 38), None)
def test_losing_sound_never_passes_a_ship_that_fails(tmp_path_factory, places, span_s, bands, dropped):
    """The ship is 0.3 dB over the limit of 168 dB at 1 kHz. What is lost reads as the recorder's own noise."""
    heard = histories(np.where(BAND == 20, 168.3, 140), np.maximum(60, thermal_db()))
    for place in places:
        for band in range(*bands):
            heard[place].table.iloc[slice(*span_s), band] = max(40, thermal_db()[band])
    changes = {dropped: VALID[dropped][:-1]} if dropped else {}
    found = fully_assessed(tmp_path_factory.mktemp("urn"), changes, heard[:2] if dropped == "hydrophone" else heard)
    assert (found.verdict != "pass", found.results["notation"]) == (True, None)


def test_a_hydrophone_that_reads_low_does_not_buy_a_pass(tmp_path):
    """The ship is 0.8 dB over the 168 dB of 1 kHz. One of three that is 5 dB low takes off 1.1 dB."""
    source_db = np.where(BAND == 20, 168.8, 140)
    heard = [*histories(source_db)[:2], history(ship_db(DEPTHS_M[2], source_db - 5))]
    found = assessed(tmp_path, heard=heard)
    assert (found.verdict, "Hydrophone 3 differs the most" in check(found, "spread").message) == (None, True)


def test_a_thump_that_puts_a_low_band_over_the_limit_is_named(tmp_path):
    """The limit at 100 Hz is 173 dB."""
    thump_db = 20.0 * (np.abs(SECONDS % 380 - 220) < 3)
    found = fully_assessed(tmp_path, heard=histories(np.where(BAND == 10, 171.5 + thump_db, 140)))
    assert (found.verdict, check(found, "disturbance").status) == ("fail", "warn")


@pytest.mark.parametrize(("low", "mirrored"), [((0, 1), False), ((1, 2), True)])
def test_hydrophones_that_lose_the_low_bands_do_not_buy_a_pass(tmp_path, low, mirrored):
    """The ship is 0.8 dB over the 178 dB of 10 Hz, where the surface gives each hydrophone the square of its sine."""
    squares = np.array(DEPTHS_M) ** 2 / (np.array(DEPTHS_M) ** 2 + 200**2)
    surface_db = 10 * np.log10(squares / squares.mean()) * mirrored

    def found(lost_db):
        gains_db = [(surface_db[place] * (BAND < 4) - lost_db * (place in low)) * (BAND < 13) for place in range(3)]
        source_db = np.where(BAND == 0, 178.8, 140)
        heard = [history(ship_db(m, source_db + db)) for m, db in zip(DEPTHS_M, gains_db, strict=True)]
        return assessed(tmp_path, heard=heard)

    whole, lost = found(0), found(12)
    assert (whole.verdict, check(whole, "spread").status) == ("fail", "pass")
    assert (lost.verdict, "more than Lloyd's mirror explains" in check(lost, "spread").message) == (None, True)
