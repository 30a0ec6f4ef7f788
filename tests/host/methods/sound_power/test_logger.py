"""A survey whose passes, background and exclusions are all in the logger's own log."""

from array import array

import numpy as np
import pytest
from pyais.encode import encode_dict

from host.methods.sound_power.river import BANDS, UNMANNED, River, passes_in, protocol_power_db, status
from host.survey.surveys import MORNING, at
from quaylog.acoustics.bands import LOGGER_BANDS
from quaylog.readers.qlog import run
from quaylog_firmware import record
from quaylog_firmware.log.folder import LogFolder
from quaylog_firmware.log.format import DAY_MS
from quaylog_firmware.log.writer import LogWriter

MARKS = {10: ("background", "start"), 70: ("background", "end"), 250: ("pass", "start"), 340: ("pass", "end")}
MARKS |= {302: ("exclude", "start"), 304: ("exclude", "end")}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder, river = tmp_path_factory.mktemp("logger"), River().ship(mmsi=244000001).add(302, 304, 90)
    (folder / "logs").mkdir()
    writer = LogWriter(LogFolder(str(folder / "logs")), {}, 1000, *divmod(round(MORNING.timestamp() * 1000), DAY_MS))
    first = len(record.BROADBAND) + LOGGER_BANDS.index(BANDS[0])
    for second, levels_db in enumerate(river.table().to_numpy()[:, 1:].astype(float), 1):
        levels = np.full(record.level_count(1000), 4000, np.int16)
        levels[first : first + len(BANDS)] = np.rint(100 * levels_db)
        writer.add_record(array("h", levels.tobytes()), 0)
        if second in MARKS:
            writer.mark(*MARKS[second])
        for report in (report for time_s, report in river.reports if time_s == second):
            for sentence in encode_dict(report, talker_id="AI", sentence_type="VDM"):
                writer.nmea(sentence.encode())
    writer.close("stopped")
    return folder


@pytest.mark.parametrize(
    ("passes", "mmsi"),
    [({}, 244000001), ({"pass": [{"distance_m": 50, "speed_km_h": 18}]}, None)],
    ids=["AIS", "marks"],
)
def test_the_log_holds_the_pass(folder, passes, mmsi):
    [found] = passes_in(folder, {"logs": ["logs"], "ais": None} | passes, UNMANNED)
    assert (found["cpa_time"], found["mmsi"], found["reasons"]) == (at(300).isoformat(), mmsi, [])
    assert found["LWA"] == pytest.approx(protocol_power_db(), abs=0.05)
    assert found["background_from"] == "stated periods"
    assert [each["reason"] for each in found["removed"]] == ["marked on the logger"]
    assert (status(found, "instrument_class"), found["sigma_parts_db"]["slm"]) == ("warn", 1.5)


def test_levels_ais_and_wind_share_one_check_of_the_log(folder, monkeypatch):
    checked, scan = [], run.scan
    monkeypatch.setattr(run, "scan", lambda path, kinds: checked.append(path) or scan(path, kinds))
    for count in (1, 2):
        assert passes_in(folder, {"logs": ["logs"], "ais": None}, UNMANNED)
        assert len(checked) == count
