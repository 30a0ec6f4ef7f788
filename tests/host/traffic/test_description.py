"""`quaylog info` on AIS and weather."""

import json

from host.traffic.ais.test_receivers import FILES as AIS
from host.traffic.ais.vessels import saved
from host.traffic.weather.test_services import FILES as WEATHER
from quaylog.readers.options import ReadOptions
from quaylog.traffic.description import describe_traffic


def test_info_sorts_levels_ais_and_weather(quaylog, tmp_path):
    saved(tmp_path / "a.csv", ["time,LAeq,wind_m_s", "2026-05-14T10:00:00Z,50,2", "2026-05-14T10:00:01Z,50,2"])
    saved(tmp_path / "b.json", AIS["rxtime"])
    saved(tmp_path / "c.txt", WEATHER["dwd"])
    levels, ais, weather = json.loads(quaylog("info", *sorted(tmp_path.iterdir()), "--json").stdout)["files"]
    assert levels["quantities"] == ["LAeq"]
    assert (ais["start"], ais["notes"][0]) == ("2026-05-14T09:58:21+00:00", "Messages: 21. Positions: 20. Vessels: 1.")
    assert 'ais = ["b.json"]' in ais["notes"][-1] and 'weather = ["c.txt"]' in weather["notes"][-1]
    assert (weather["format"].partition(";")[0], weather["end"]) == ("weather from DWD", "2024-05-24T14:00:00+00:00")
    folder = json.loads(quaylog("info", tmp_path, "--json").stdout)
    assert (len(folder["files"]), folder["notes"]) == (3, [])


def test_what_a_survey_would_need_is_a_note(tmp_path):
    local = describe_traffic(saved(tmp_path / "a", WEATHER["meteostat"]), ReadOptions())
    assert (local.start, local.timezone) == ("2024-05-24T12:00:00", None) and "have no time zone" in local.notes[0]
    unitless = describe_traffic(saved(tmp_path / "b", ["time,wind", "2024-05-24T12:30Z,10"]), ReadOptions())
    assert "wind_unit" in unitless.notes[0]
