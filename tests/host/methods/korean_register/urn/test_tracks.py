"""Geometry from GPS and AIS tracks."""

from datetime import UTC, datetime

import numpy as np
import pytest
from pyais.encode import encode_dict

from host.methods.korean_register.urn.trials import CLOSEST_S, KNOT_M_S, SPEED_KN, assessed, levels, opened, short_of
from host.survey.surveys import at, period
from quaylog import InputError

# On WGS 84, at the equator.
NORTH_M, EAST_M = 110_574.3, 111_319.5
TRACKED = {
    "site.latitude": 0,
    "site.longitude": 0,
    "vessel.acoustic_centre_from_stern_m": 10,
    "track": {"files": "track.csv", "antenna_from_stern_m": 70, "antenna_starboard_m": 5},
    "run": [{"cpa_time": at(closest_s + 50)} for closest_s in CLOSEST_S],
}


def fixes(step_s=1, reach_s=160, off_course_m=0, without=(), drift_m_s=0, speeding_m_s2=0, ahead_m=60):
    """The ship passes 200 m to the east, northward first. Its antenna is 60 m ahead and 5 m to starboard."""
    for number, closest_s in enumerate(CLOSEST_S):
        way = (-1) ** number
        for second in range(-reach_s, reach_s + 1, step_s):
            north_m = way * (SPEED_KN * KNOT_M_S * second + speeding_m_s2 * second**2 / 2 + ahead_m)
            east_m = 200 + 5 * way + off_course_m * (second / 146) ** 4 + drift_m_s * (closest_s + second)
            if second not in without:
                yield at(closest_s + second).astimezone(UTC), north_m / NORTH_M, east_m / EAST_M, 90 - 90 * way


def write_table(path, rows):
    path.write_text("time,lat,lon\n" + "".join(f"{t.isoformat()},{lat:.8f},{lon:.8f}\n" for t, lat, lon, _ in rows))


def write_gpx(path):
    points = (f'<trkpt lat="{lat:.8f}" lon="{lon:.8f}"><time>{t:%FT%TZ}</time></trkpt>' for t, lat, lon, _ in fixes(5))
    path.write_text(
        f'<gpx xmlns="http://www.topografix.com/GPX/1/1"><trk><trkseg>{"".join(points)}</trkseg></trk></gpx>'
    )
    return {}


def write_ais(path):
    hull = {"type": 5, "mmsi": 440123456, "to_bow": 16, "to_stern": 70, "to_port": 12, "to_starboard": 2}
    messages = [(at(100), hull)]
    for time, lat, lon, course in fixes(10):
        report = {"type": 1, "lat": lat, "speed": SPEED_KN, "course": course, "second": time.second}
        messages += [
            (time, report | {"mmsi": 440123456, "lon": lon}),
            (time, report | {"mmsi": 440999999, "lon": -lon / 2}),
        ]
    lines = (
        f"{time.isoformat()} {line}\n" for time, said in messages for line in encode_dict(said, sentence_type="VDM")
    )
    path.write_text("".join(lines))
    return {"track": {"files": path.name, "mmsi": 440123456}}


def assert_as_sailed(trial):
    assert [each.side for each in trial.passages] == ["port", "starboard"] * 2
    for each, closest_s in zip(trial.passages, CLOSEST_S, strict=True):
        assert (each.distance_m, each.speed_kn) == (pytest.approx(200, abs=0.3), pytest.approx(SPEED_KN, abs=0.03))
        assert (each.course.cpa_time - at(closest_s)).total_seconds() == pytest.approx(0, abs=0.1)
        assert each.ranges_m[:, 2] == pytest.approx(np.hypot(200, 23.094 * np.arange(-4.5, 5)), abs=0.4)


def test_a_track_gives_the_result_of_the_stated_geometry(tmp_path):
    write_table(tmp_path / "track.csv", fixes())
    found = assessed(tmp_path, TRACKED | {"run.0": period(100, 300)})
    assert (short_of(found), levels(found)) == ({}, pytest.approx(140, abs=0.01))


def test_a_track_that_is_not_used_is_said_so(tmp_path):
    notes = assessed(tmp_path, {"track": {"files": "track.csv"}}).notes
    assert "The track is not used for the runs that state their distance_m: 1, 2, 3, 4." in notes


@pytest.mark.parametrize("write", [write_gpx, write_ais])
def test_each_format_places_the_acoustic_centre(tmp_path, write):
    _, trial = opened(tmp_path, TRACKED | {"track.files": "track.txt"} | write(tmp_path / "track.txt"))
    assert_as_sailed(trial)


def test_a_drifting_buoy_is_followed(tmp_path):
    write_table(tmp_path / "track.csv", fixes(drift_m_s=0.4))
    write_table(tmp_path / "buoy.csv", ((at(s), 0, 0.4 * s / EAST_M, 0) for s in range(0, 1600, 60)))
    assert_as_sailed(opened(tmp_path, TRACKED | {"line.0.files": "buoy.csv"})[1])


def test_a_jump_of_the_receiver_is_dropped(tmp_path):
    write_table(tmp_path / "track.csv", ((t, lat, lon * (4 if t == at(221) else 1), c) for t, lat, lon, c in fixes()))
    assert_as_sailed(opened(tmp_path, TRACKED)[1])


@pytest.mark.parametrize(
    ("sailed", "changes", "expected"),
    [
        ({"without": range(29), "off_course_m": 20, "speeding_m_s2": 0.002}, {}, {}),
        ({"without": range(30)}, {}, {"track": "warn"}),
        ({"without": range(-65, 65)}, {}, {"track": "fail"}),
        ({"reach_s": 100}, {}, {"track": "warn"}),
        ({"off_course_m": 40}, {}, {"course": "warn"}),
        ({"speeding_m_s2": 0.003}, {}, {"course": "warn"}),
        ({}, {"line.0.anchored": False}, {"track": "warn"}),
        ({}, {"run.0.side": "starboard"}, {"track": "warn"}),
        ({"ahead_m": 0}, {"track.antenna_from_stern_m": None}, {"track": "unknown"}),
    ],
)
def test_the_conditions_of_a_track(tmp_path, sailed, changes, expected):
    write_table(tmp_path / "track.csv", fixes(**sailed))
    assert short_of(assessed(tmp_path, TRACKED | changes)) == expected


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"run.0.cpa_time": at(3600)}, "run 1: the track shows no pass"),
        ({"site.latitude": 58}, "hold no track within 30 km of 58°"),
        ({"site": {}}, "needs latitude and longitude"),
        ({"track.files": "survey.toml"}, "holds no timed GPS fix"),
    ],
)
def test_a_track_that_does_not_fit_is_refused(tmp_path, changes, message):
    write_table(tmp_path / "track.csv", fixes(10))
    with pytest.raises(InputError, match=message):
        opened(tmp_path, TRACKED | changes)


def test_a_real_ais_log_gives_the_pass_that_its_fixes_show(tmp_path, shared_data):
    """Its ship has a fix 17 m from 58.01° N, 11.77° E at 09:33:55, at 10.7 kn."""
    log = shared_data / "ais" / "Hakefjord.log"
    day = next(line.split(",")[9] for line in log.read_text("latin-1").splitlines() if line.startswith("$GPRMC"))
    moment = datetime.strptime(f"{day} 093355", "%d%m%y %H%M%S").replace(tzinfo=UTC)
    changes = {"site.latitude": 58.01, "site.longitude": 11.7735, "run": [{"cpa_time": moment}]}
    [passage] = opened(tmp_path, changes | {"track": {"files": str(log), "mmsi": 259196000}})[1].passages
    assert passage.speed_kn == pytest.approx(10.7, abs=0.3)
    assert passage.ranges_m.min() < 206 + 17
