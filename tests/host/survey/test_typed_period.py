"""The keys of a typed reading, and figures that cannot all be true."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import lfilter

from host.survey.surveys import at
from quaylog.errors import InputError
from quaylog.survey.fields import FileContext
from quaylog.survey.level_conflicts import level_conflicts
from quaylog.survey.toml_file import validate
from quaylog.survey.typed_period import TypedPeriod


def typed(**keys):
    return validate(TypedPeriod, keys, "here", FileContext("."))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"LAeq": 6.73}, "LAeq: must be a level from 15 to 180 dB: check its decimal point"),
        ({"LAeq": 673}, "decimal point"),
        ({"LAeq": 67.3, "LASmax": 63.1}, "LASmax of 63.1 dB cannot be so far below LAeq of 67.3 dB"),
        ({"LAE": 73.1, "LASmax": 86.4}, "LAE of 73.1 dB cannot be below LASmax"),
        ({"LAE": 96.4, "LASmax": 73.1}, "can give in 100 s, which is 93.1 dB"),
        ({"LAE": 84.3, "LAeq": 67.3}, "gives LAE 87.3 dB, not 84.3 dB"),
        ({"LAeq": 45.0, "LASmax": 70.1}, "is too high for an LAeq of 45 dB"),
        ({"LAeq": 78, "LCeq": 54}, "LCeq of 54 dB"),
        ({"LCeq": 92, "LCpeak": 78}, "LCpeak of 78 dB"),
        ({"LAeq": 60, "duration_s": None}, "needs duration_s"),
        ({}, "has a duration_s, but no level"),
        ({"LAeq": 60, "start": at(1), "end": at(81)}, "start and end are 80 s apart"),
        ({"bands": {"45": 60}}, '"45" is not the frequency of a third octave'),
        ({"bands": {"1k": 60, "1000": 61}}, "1000 Hz twice"),
        ({"bands": [60, 61]}, "must be written like"),
        ({"bands": {"63": 620}}, "decimal point"),
    ],
)
def test_a_bad_figure_is_refused_with_its_cause(keys, words):
    with pytest.raises(InputError, match=words):
        typed(**{"duration_s": 100} | keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"bands": {"31": {"5": 62}, "40": 61}},
        {"bands": {"31,5 Hz": 62, "40Hz": 61}},
        {"bands": {"LZeq": {"31.5": 62, "40": 61}}},
        {"LZeq_31": {"5": 62}, "LZeq_40": 61},
    ],
)
def test_bands_may_be_written_in_the_ways_that_toml_and_the_level_table_invite(keys):
    assert typed(duration_s=30, **keys).levels_db == {"LZeq_31.5": 62, "LZeq_40": 61}


def test_bands_an_octave_apart_are_octaves():
    assert list(typed(duration_s=30, bands={"125": 60, "63": 62}).levels_db) == ["LZeq_octave_63", "LZeq_octave_125"]


def test_the_end_follows_from_the_start_and_whole_minutes_are_loose():
    assert typed(time=at(7), duration_s=82, LAeq=60).end == at(89)
    assert typed(start=at(0), end=at(60), duration_s=82, LAeq=60).measured_s == 82


@given(st.lists(st.floats(30, 110), min_size=2, max_size=200), st.sampled_from([0, 1]))
def test_the_levels_of_a_true_sound_never_conflict(levels_db, decimals):
    energy = np.repeat(10 ** (np.array(levels_db) / 10), 20)

    def maximum(time_constant_s):
        decay = np.exp(-0.05 / time_constant_s)
        return lfilter([1 - decay], [1, -decay], energy)

    # Silence follows, so that the Slow level of the last second is seen whole.
    energy = np.append(energy, np.zeros(200))
    read = {"LAeq": energy.mean(), "LAE": energy.sum() / 20, "LASmax": maximum(1).max(), "LAFmax": maximum(0.125).max()}
    shown = {name: round(float(10 * np.log10(each)), decimals) for name, each in read.items()}
    for names in (shown, ("LAE", "LASmax")):
        assert not list(level_conflicts({name: shown[name] for name in names}, len(energy) / 20))


@given(st.dictionaries(st.text("0123456789.,k Hz-", max_size=7), st.floats() | st.text(max_size=3), max_size=4))
def test_any_bands_are_read_or_refused(bands):
    try:
        period = typed(duration_s=30, LAeq=60, bands=bands)
    except InputError:
        return
    assert len(period.levels_db) == 1 + len(bands)
