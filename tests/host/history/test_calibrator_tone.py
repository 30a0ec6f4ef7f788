from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from host.survey.surveys import write_table
from quaylog.history.metadata import CalibratorCheck
from quaylog.history.summary import summarise
from quaylog.readers import read_history


def with_tone(folder, step_s, tone_db, on_s=(90, 125), flagged_s=(100, 110)):
    times_s = np.arange(0, 300, step_s)
    levels_db = np.where((times_s >= on_s[0]) & (times_s < on_s[1]), tone_db, 53.4)
    decay, energy = np.exp(-step_s), 10 ** (levels_db / 10)
    slow = lfilter([1 - decay], [1, -decay], energy, zi=[decay * energy[0]])[0]
    flags = np.where((times_s >= flagged_s[0]) & (times_s < flagged_s[1]), "calibrating", "")
    columns = {"LAeq": levels_db, "LASmax": 10 * np.log10(np.maximum(slow, np.roll(slow, 1))), "flags": flags}
    return read_history(write_table(folder / "levels.csv", columns, step_s))


@pytest.mark.parametrize(("step_s", "tone_db", "cut_s"), [(1.0, 94, 95), (1.0, 114, 112), (0.1, 85.4, 127)])
def test_the_whole_tone_and_its_decay_are_left_out_of_the_totals(tmp_path, step_s, tone_db, cut_s):
    history, cut = with_tone(tmp_path, step_s, tone_db), round(cut_s / step_s)
    for chunks in ([history], [history.rows(slice(cut)), history.rows(slice(cut, None))]):
        summary = summarise(chunks)
        assert (summary.levels["LAeq"], summary.levels["LASmax"]) == approx((53.4, 53.4), abs=0.1)
        assert summary.flags.names == ["calibrating"]
        assert any("calibrator's tone" in note for note in summary.notes)


def test_a_tone_that_is_not_flagged_is_sound_like_any_other(tmp_path):
    level_db = summarise([with_tone(tmp_path, 1.0, 94, flagged_s=(0, 0))]).levels["LAeq"]
    assert level_db == approx(94 + 10 * np.log10(35 / 300), abs=0.01)


def test_a_log_of_nothing_but_the_tone_has_no_levels(tmp_path):
    summary = summarise([with_tone(tmp_path, 1.0, 94, on_s=(0, 300))])
    assert set(summary.levels.values()) == {None}


def test_a_log_that_starts_just_after_a_check_does_not_count_the_decay_of_its_tone(tmp_path):
    log = with_tone(tmp_path, 1.0, 94, on_s=(90, 125)).rows(slice(127, None))
    log = replace(log, table=log.table.assign(LAFmax=53.4))
    assert summarise([log]).levels["LASmax"] > 80
    checked = replace(log, calibrations=(CalibratorCheck(log.start - timedelta(seconds=2), 94.0),))
    assert summarise([checked]).levels["LASmax"] == approx(53.4, abs=0.1)
