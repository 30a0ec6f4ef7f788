import json
import tomllib
from datetime import datetime

import pytest

LIST = """Name,Start,Duration,LAeq,LCpeak
,12/05/2026 08:58:00,00:00:10,94.0,97.1
,12/05/2026 09:00:00,00:05:00,45.2,70
"Up ""river"" #1",12/05/2026 09:07:40,00:01:22,67.3,90
Down,12/05/2026 09:14:20,00:01:17,68.0,91
"""


def drafted(quaylog, folder, method, source, *options):
    done = quaylog("new", method, folder / "survey.toml", "--from", source, *options)
    assert done.returncode == 0, done.stderr
    return tomllib.loads((folder / "survey.toml").read_text("utf-8")), done.stderr


@pytest.mark.parametrize(
    ("method", "kind", "backgrounds"),
    [
        ("iso2922", "pass", 1),
        ("kr-arn", "point", 1),
        ("kr-urn", "run", 1),
        ("sound-power", "pass", 0),
        ("imo-onboard", "space", 0),
    ],
)
def test_each_row_but_the_calibrators_becomes_a_period(quaylog, tmp_path, method, kind, backgrounds):
    (tmp_path / "all.csv").write_text(LIST)
    survey, warnings = drafted(quaylog, tmp_path, method, tmp_path / "all.csv", "--date-order", "dmy")
    assert (len(survey.get("background", ())), len(survey[kind])) == (backgrounds, 3 - backgrounds)
    times = {"start": datetime(2026, 5, 12, 9, 7, 40), "end": datetime(2026, 5, 12, 9, 9, 2)}
    assert survey[kind][-2] == times | {"name": 'Up "river" #1'}
    assert (survey["logs"], survey["reading"]) == (["all.csv"], {"date_order": "dmy"})
    assert "calibrator (1)" in warnings


def test_one_loud_row_makes_no_backgrounds(quaylog, tmp_path):
    rows = [f"2026-05-12T09:0{minute}:00,20,{level_db}" for minute, level_db in enumerate((68, 67, 69, 85))]
    (tmp_path / "all.csv").write_text("\n".join(["time,duration_s,LAeq", *rows]))
    assert len(drafted(quaylog, tmp_path, "iso2922", tmp_path / "all.csv")[0]["pass"]) == 4


def test_from_a_folder_of_histories_to_an_assessment(quaylog, tmp_path):
    (tmp_path / "meter").mkdir()
    for minute, (name, level_db) in enumerate({"Master": 52, "Bosun": 58}.items()):
        rows = [f"2026-05-12T09:0{minute}:{second:02},{level_db}" for second in range(20 + minute)]
        (tmp_path / "meter" / f"{name}.csv").write_text("\n".join(["time,LAeq", *rows]))
    survey, _ = drafted(quaylog, tmp_path, "imo-onboard", tmp_path / "meter")
    assert survey["space"] == [{"name": name, "logs": [f"meter/{name}.csv"]} for name in ("Master", "Bosun")]
    path = tmp_path / "survey.toml"
    text = path.read_text("utf-8").replace("# kind =", "kind =")
    path.write_text(text.replace("[vessel]", "[vessel]\ngross_tonnage = 12000\n#", 1), "utf-8")
    spaces = json.loads(quaylog("assess", path, "--json").stdout)["results"]["spaces"]
    assert [(each["duration_s"], each["verdict"]) for each in spaces] == [(20, "pass"), (21, "fail")]


def test_from_a_list_to_an_assessment(quaylog, tmp_path):
    (tmp_path / "all.csv").write_text(LIST)
    drafted(quaylog, tmp_path, "imo-onboard", tmp_path / "all.csv", "--date-order", "dmy")
    path = tmp_path / "survey.toml"
    text = path.read_text("utf-8").replace("# kind =", "kind =").replace("# gross_tonnage =", "gross_tonnage = 2000")
    path.write_text(text, "utf-8")
    spaces = json.loads(quaylog("assess", path, "--json").stdout)["results"]["spaces"]
    assert [(each["duration_s"], each["verdict"]) for each in spaces] == [(300, "pass"), (82, "fail"), (77, "fail")]
    assert [each["LAeq"] for each in spaces] == pytest.approx([45.2, 67.3, 68.0])
