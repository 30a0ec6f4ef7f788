"""The test report of clause 12."""

import numpy as np
import pytest

from host.methods.iso2922.trial import MOVING, STATIONARY, passing, run
from host.survey.surveys import period
from quaylog.acoustics.bands import third_octaves
from quaylog.methods.documents import report_document
from quaylog.methods.survey_file import assess_file
from quaylog.report.document import Facts, Paragraph, Picture
from quaylog.survey.assessment import Table


def report(folder, *changes, **trial):
    run(folder, *changes, **trial)
    return report_document(assess_file(folder / "survey.toml"))


def microphones(document):
    [axes] = next(b for b in document.blocks if isinstance(b, Picture) and "from above" in b.caption).source.axes
    return [line.get_ydata()[0] for line in axes.lines if line.get_marker() == "o"]


def bands_of(levels_db, tone_db=0):
    return {band.column(): levels_db - 12 + tone_db * (band.label == "500") for band in third_octaves(31.5, 8000)}


def test_a_fixed_microphone_is_drawn_once_and_a_second_meter_too(tmp_path):
    assert microphones(report(tmp_path, {"vessel.beam_m": 10})) == [30]
    (tmp_path / "far.csv").write_text((tmp_path / "levels.csv").read_text())
    far = MOVING["pass"][0] | {"side": "starboard", "distance_m": 27, "logs": ["far.csv"]}
    assert microphones(report(tmp_path, {"vessel.beam_m": 10, "pass": [*MOVING["pass"], far]})) == [30, -32]


def test_the_first_page_has_the_passes_a_tone_and_what_was_left_out(tmp_path):
    tonal = bands_of(passing(), np.where(np.arange(1200) > 320, 9, 0))
    document = report(tmp_path, {"pass.0.distance_m": 20, "pass.1.doors": None}, **tonal)
    table, tone = document.answer.blocks
    assert table.rows[0][-2] == pytest.approx(70 + 20 * np.log10(20 / 25), abs=0.05)
    assert tone == Paragraph("The analysis found a tone at 500 Hz.")
    facts = [fact for block in document.blocks if isinstance(block, Facts) for fact in block.facts]
    left_out = {fact.label for fact in facts if fact.key and fact.missing}
    assert {"Loading", "Audible tones", "Engine room doors and windows", "Shaft speed"} <= left_out
    assert "Background level" not in left_out


def test_many_points_lead_with_the_loudest_and_share_their_tables_of_bands(tmp_path):
    levels_db = np.full(1200, 40.0)
    levels_db[400:640] = np.repeat([60, 61, 62, 67, 63, 64, 65, 60], 30)
    points = [period(400 + 30 * n, 430 + 30 * n, distance_m=25) for n in range(8)]
    document = report(
        tmp_path, {"point": points, "limits.LAeq_25m": 64}, levels=levels_db, survey=STATIONARY, **bands_of(levels_db)
    )
    leading = [(row[0], row[-1]) for row in document.answer.blocks[0].rows[:3]]
    assert leading == [("Point 4", "fail"), ("Point 7", "fail"), ("Point 6", None)]
    tables = {block.title: block for block in document.blocks if isinstance(block, Table)}
    plotted = [b.caption[6] for b in document.blocks if isinstance(b, Picture) and "spectrum" in b.caption]
    assert plotted == list("234567")
    assert not any("Point" in row[-1] for row in tables["Requirements and findings"].rows)
    assert [row[1] for row in tables["LZeq in each band, at the microphone (dB)"].rows] == pytest.approx(
        levels_db[400:640:30] - 12
    )
    assert [row[0] for row in tables["Background in each band, at the microphone (dB)"].rows] == ["Point 1 to point 8"]
