import csv
import json
from math import log10

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

from host.history.made import made
from quaylog.history import Flag
from quaylog.history.calibrator_tone import with_calibrator_rows
from quaylog.history.periods import PeriodTotals

ZONE = "Europe/Amsterdam"
# 60, 52 and 47 dB: 10 lg[(12·10⁶ + 4·10^5.7 + 8·10^5.7) / 24].
LDEN = 58.754


def local_times(first, last, step="15min"):
    return pd.date_range(first, last, freq=step, tz=ZONE, inclusive="left")


def by_the_clock(times):
    return np.select([(times.hour >= 7) & (times.hour < 19), (times.hour >= 19) & (times.hour < 23)], [60, 52], 47)


def write(path, times, levels=None, **columns):
    levels = by_the_clock(times) if levels is None else levels
    pd.DataFrame({"time": [each.isoformat() for each in times], "LAeq": levels, **columns}).to_csv(path, index=False)
    return path


def answer(quaylog, path, by, *options):
    run = quaylog("levels", path, "--by", by, "--json", *options)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


def assert_whole_days(days, night_h):
    assert len(days) == 3
    for day in days:
        assert [day[key] for key in ("Lday", "Levening", "Lnight", "Lden")] == approx([60, 52, 47, LDEN], abs=0.001)
        assert (day["coverage"], day["note"], day["start"][11:16]) == (1, None, "07:00")
    energy = 12 * 10**6 + 4 * 10**5.2 + night_h * 10**4.7
    assert days[1]["LAeq"] == approx(10 * log10(energy / (16 + night_h)), abs=0.001)


@pytest.mark.parametrize(("first", "last", "night_h"), [("03-27", "03-30", 7), ("10-23", "10-26", 9)])
@pytest.mark.parametrize(
    ("stamped", "options"),
    [
        (lambda times: times, ()),
        (lambda times: times.tz_convert("UTC"), ("--timezone", ZONE)),
        (lambda times: times.tz_convert("+02:00"), ("--timezone", ZONE)),
        (lambda times: times.tz_localize(None), ("--timezone", ZONE)),
        (lambda times: times.tz_convert("+01:00").tz_localize(None), ("--timezone", "+01:00", "--site-timezone", ZONE)),
    ],
)
def test_the_change_of_summer_time(tmp_path, quaylog, first, last, night_h, stamped, options):
    times = local_times(f"2026-{first} 07:00", f"2026-{last} 07:00")
    path = write(tmp_path / "a.csv", stamped(times), by_the_clock(times))
    assert_whole_days(answer(quaylog, path, "day", *options)["periods"], night_h)


def test_a_file_a_day_with_the_offset_of_its_day(tmp_path, quaylog):
    times = local_times("2026-10-23 07:00", "2026-10-26 07:00")
    for day in set(times.day):
        write(tmp_path / f"{day}.csv", times[times.day == day])
    assert_whole_days(answer(quaylog, tmp_path, "day")["periods"], 9)
    starts = [hour["start"][8:] for hour in answer(quaylog, tmp_path, "hour")["periods"]]
    assert len(starts) == 73
    assert starts[43:45] == ["25T02:00:00+02:00", "25T02:00:00+01:00"]


@pytest.mark.parametrize(("zone", "note"), [("+02:00", "follow UTC+02:00 throughout"), (None, "meter's own clock")])
def test_a_clock_with_no_known_zone_gets_a_note(tmp_path, quaylog, zone, note):
    times = local_times("2026-05-12 07:00", "2026-05-13 07:00").tz_localize(None).tz_localize(zone)
    found = answer(quaylog, write(tmp_path / "a.csv", times), "day")
    assert found["periods"][0]["start"] == f"2026-05-12T07:00:00{zone or ''}"
    assert found["Lden"] == approx(LDEN, abs=0.001)
    assert note in found["notes"][-1]


@pytest.fixture
def broken_days(tmp_path):
    """The first day lacks 3 h of its daytime, the second is lost, and the third has a dead microphone from 01:00."""
    times = local_times("2026-05-12 10:00", "2026-05-15 07:00")
    times = times[(times < "2026-05-13 07:00+02:00") | (times >= "2026-05-14 07:00+02:00")]
    return write(tmp_path / "a.csv", times, np.where(times >= "2026-05-15 01:00+02:00", 3, by_the_clock(times)))


def test_a_day_with_too_little_data_says_so(quaylog, broken_days):
    late, lost, dead = answer(quaylog, broken_days, "day")["periods"]
    assert (late["Lden"], late["coverage"], late["enough_data"]) == (approx(LDEN, abs=0.001), 21 / 24, True)
    assert late["note"] == "Incomplete: 75 % of the day."
    assert (lost["LAeq"], lost["coverage"], lost["note"]) == (None, 0, "No data.")
    assert (dead["Lday"], dead["Lnight"], dead["Lden"]) == (60, None, None)
    assert (dead["note"], dead["flags"]) == ("Too little data: 25 % of the night.", ["dead_microphone"])
    text = quaylog("levels", broken_days, "--by", "day").stdout
    assert "58.8*" in text
    assert "Too little data: 2026-05-13, 2026-05-14." in text


def test_the_files(tmp_path, quaylog, broken_days):
    for by, table in (("day", "days.xlsx"), ("hour", "hours.csv")):
        run = quaylog("levels", broken_days, "--by", by, "--out", tmp_path / table, "--plot", tmp_path / f"{by}.svg")
        assert run.returncode == 0
    heads, *days = openpyxl.load_workbook(tmp_path / "days.xlsx").active.values
    assert [day[heads.index("Lden")] for day in days] == [approx(LDEN, abs=0.001), None, None]
    hours = list(csv.DictReader((tmp_path / "hours.csv").read_text("utf-8-sig").splitlines()))
    assert (len(hours), hours[0]["start"], float(hours[0]["LAeq"])) == (69, "2026-05-12T10:00:00+02:00", 60)
    assert "58.8*" in (tmp_path / "day.svg").read_text()
    assert "LAeq, dB" in (tmp_path / "hour.svg").read_text()


def test_rows_across_the_hour_are_shared_on_a_clock_half_an_hour_from_utc(tmp_path, quaylog):
    times = pd.date_range("2026-05-12 09:00", periods=3, freq="40min", tz="+05:30")
    found = answer(quaylog, write(tmp_path / "a.csv", times, [50, 70, 60]), "hour")
    levels_db = [10 * log10((2e5 + 1e7) / 3), 10 * log10((1e7 + 2e6) / 3)]
    assert [hour["LAeq"] for hour in found["periods"]] == approx(levels_db, abs=0.001)
    assert [hour["coverage"] for hour in found["periods"]] == [1, 1]
    assert "shared between the two hours" in found["notes"][-1]


@pytest.mark.parametrize("chunk_rows", [7200, 1000])
def test_percentiles_and_maxima_in_any_chunks_and_without_the_calibrator(chunk_rows):
    levels_db = np.random.default_rng(1).normal(np.repeat([50, 60], 3600), 4).round(2)
    flags = np.zeros(7200, np.uint16)
    levels_db[3990:4020], flags[4000:4010] = 94, Flag.CALIBRATING
    trace = np.column_stack([levels_db - 1, levels_db + 1]).astype(np.float32)
    log = made({"LAeq": levels_db, "LASmax": levels_db + 2}, laf_trace=trace)
    log.table["flags"] = flags
    totals = PeriodTotals(log, "hour")
    for marked in with_calibrator_rows(log.rows(slice(at, at + chunk_rows)) for at in range(0, 7200, chunk_rows)):
        totals.add(*marked)
    first, second = totals.periods()
    assert first.levels["LAeq"] == approx(10 * log10(np.mean(10 ** (levels_db[:3600] / 10))), abs=0.001)
    assert first.levels["LASmax"] == approx(levels_db[:3600].max() + 2, abs=0.001)
    assert first.levels["LAF10"] == approx(np.percentile(trace[:3600], 90), abs=0.02)
    assert first.levels["LA90"] == approx(np.percentile(levels_db[:3600], 10), abs=0.02)
    rest_db = np.delete(levels_db[3600:], slice(390, 420))
    assert second.levels["LAeq"] == approx(10 * log10(np.mean(10 ** (rest_db / 10))), abs=0.05)
    assert second.levels["LAF50"] == approx(np.median(rest_db), abs=0.1)
    assert second.levels["LASmax"] < 80
    assert 1 - 60 / 3600 < second.coverage <= 1 - 30 / 3600


@pytest.mark.parametrize(
    ("step", "options", "message"),
    [
        ("1h", ("--by", "week"), "Give hour or day."),
        ("1h", ("--out", "a.xlsx"), "Add --by hour or --by day."),
        ("1h", ("--by", "day", "--out", "a.txt"), "End its name in .xlsx or .csv."),
        ("1h", ("--by", "day", "--site-timezone", ZONE), "Give --timezone too"),
        ("2h", ("--by", "day"), "rows of 2 h are too long"),
    ],
)
def test_refusals(tmp_path, quaylog, step, options, message):
    run = quaylog("levels", write(tmp_path / "a.csv", pd.date_range("2026-05-12", periods=5, freq=step)), *options)
    assert run.returncode == 2
    assert message in run.stderr


def test_levels_over_all_days_say_when_they_rest_on_little(quaylog, tmp_path):
    times = local_times("2026-05-11 07:00", "2026-05-15 07:00", "1h")
    path = write(tmp_path / "samples.csv", times, duration_s=900)
    text = " ".join(quaylog("levels", path, "--by", "day").stdout.split())
    assert f"All days 60.0* 52.0* 47.0* {LDEN:.1f}* 25 " in text
    assert "rests on only 25 % of the days, 25 % of the evenings, 25 % of the nights" in text
