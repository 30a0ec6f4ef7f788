"""Points, runs and backgrounds that are one reading each."""

from math import log10

import numpy as np
import pytest
from pytest import approx

from host.methods.korean_register.arn.ships import A_DB, BERTH, BOTH, LABELS, POSITIONS, total
from host.survey.notebooks import clock_times, shortfalls
from host.survey.surveys import assess, at, changed, check
from quaylog.errors import InputError


def reading(band_db, duration_s, **keys):
    laeq_db = round(float(total(band_db + A_DB)), 1)
    bands = dict.fromkeys(LABELS, float(band_db))
    return {"LAeq": laeq_db, "LAFmax": laeq_db + 2, "bands": bands, "duration_s": duration_s, **keys}


def point(place):
    return reading(
        36, 30 + place, distance_m=110, side="starboard" if place > 3 else "port", position=POSITIONS[place % 4]
    )


def run(place):
    return reading(44, 21 + place, distance_m=100, speed_kn=10, side="starboard" if place % 2 else "port")


OBSERVED = {
    "overload": False,
    "disturbed": False,
    "between_checks": True,
    "steady": True,
    "whole_passage": True,
    "centred": True,
}
TYPED = changed(
    BOTH,
    {
        "notation_sought": "ARN(S1, B1)",
        "observed": OBSERVED,
        "background": [reading(26, 60 + place) for place in range(5)],
        "point": list(map(point, range(8))),
        "run": list(map(run, range(4))),
    },
)


def less_background(level_db, background_db):
    return 10 * log10(10 ** (level_db / 10) - 10 ** (background_db / 10))


def test_typed_bands_follow_section_5_and_are_valid(tmp_path):
    result = assess(tmp_path, TYPED)
    assert (shortfalls(result), result.verdict) == ({}, "pass")
    berth_db = total(less_background(36, 26) + 20 * log10(1.1) + A_DB)
    assert result.results["berth"]["L_ARN"] == approx(berth_db, abs=0.02)
    assert result.results["sailing"]["L_ARN"] == approx(total(less_background(44, 26) + A_DB), abs=0.02)
    assert clock_times(result) == {"08:59:00", "09:38:00"}


@pytest.mark.parametrize(
    ("changes", "name", "status", "words"),
    [
        ({"observed.centred": None}, "closest_point", "unknown", "observed.centred"),
        ({"observed.whole_passage": None}, "record_length", "unknown", "800 m"),
        ({"run.0.duration_s": 40}, "window", "warn", "takes 22 s, so its level is too low"),
        ({"run.0.duration_s": 300}, "window", "fail", "takes 22 s"),
        ({"run.0.start": at(641), "run.0.cpa_time": at(642)}, "closest_point", "warn", "10 s from the closest"),
        ({"run.2": run(2) | reading(48, 22)}, "repeats", "warn", "differ by 4."),
        ({"point.0.LAeq": 51.0, "point.0.LAFmax": 55.0}, "reading_figures", "warn", "its LAeq is 51.0 dB"),
        ({"point.0.bands": point(0)["bands"] | {"63": 3.6}}, "reading_figures", "warn", "63 Hz is 3.6 dB"),
        (
            {"point.1": point(1) | {"duration_s": 30}},
            "duplicate_readings",
            "warn",
            "Point 2: this reading has the same",
        ),
        ({"background": TYPED["background"][:1]}, "background_before_after", "fail", "before and after"),
        ({"background": TYPED["background"][:3]}, "background_before_after", "warn", "5 are needed"),
    ],
)
def test_what_falls_short_is_named(tmp_path, changes, name, status, words):
    found = check(assess(tmp_path, changed(TYPED, changes)), name)
    assert found.status == status and words in found.message


def test_bands_that_were_typed_a_weighted_cannot_pass(tmp_path):
    unweighted_db = 62 - 1.5 * np.arange(25)
    laeq_db = round(float(total(unweighted_db + A_DB)), 1)
    bands = dict(zip(LABELS, (unweighted_db + A_DB).round(1).tolist(), strict=True))
    result = assess(tmp_path, changed(TYPED, {"point.0": point(0) | {"bands": bands, "LAeq": laeq_db, "LAFmax": 60}}))
    assert result.verdict != "pass" and "seem to be A-weighted" in check(result, "reading_figures").message


def test_a_band_that_is_lacking_is_named(tmp_path):
    with pytest.raises(InputError, match="run 3: needs bands, with the unweighted Leq at 400 Hz"):
        assess(tmp_path, changed(TYPED, {"run.2.bands": {label: 44.0 for label in LABELS if label != "400"}}))


def test_a_typed_point_may_stand_among_logged_ones(assessed):
    place = {key: BERTH["point"][0][key] for key in ("start", "end", "distance_m", "side", "position")}
    result = assessed(BERTH, {"observed": OBSERVED, "point.0": reading(35, 30, **place)})
    assert result.validity == "valid" and check(result, "reading_against_log").status == "pass"
    assert result.results["berth"]["L_ARN"] == approx(total(35 + A_DB), abs=0.03)
