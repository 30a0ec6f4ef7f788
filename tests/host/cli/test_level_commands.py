import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import soundfile
from pytest import approx

from firmware.log.reading import SAMPLES
from host.history.made import at, made
from promises.ledger import assert_promised_keys
from quaylog.history import join
from quaylog.history.overview import Overview
from quaylog.history.summary import summarise
from quaylog.report.history_plot import Period, overview_figure

CONTRACT = "start duration_s LAeq LCeq LZeq LAE LASmax LAFmax LCpeak LAF10 LAF50 LAF90 flags bands"


@pytest.fixture(scope="module")
def wav(tmp_path_factory):
    """2 s of 1 kHz, at 94 dB if full scale is 117.01 dB."""
    path = tmp_path_factory.mktemp("audio") / "tone.wav"
    soundfile.write(path, 0.1 * np.sin(2 * np.pi * np.arange(96_000) / 48), 48_000, "PCM_24")
    return path


def test_json_has_the_promised_keys(quaylog, wav):
    found = json.loads(quaylog("levels", wav, "--full-scale", 117.01, "--from", 1, "--to", 1.5, "--json").stdout)
    # Audio gives true band maxima. Only those of a log in format 1 are derived.
    sampled = json.loads(quaylog("levels", SAMPLES[1], "--json").stdout)["derived"]
    assert_promised_keys("levels-of-audio", found | {"derived": sampled})
    assert found["derived"] == {}
    assert list(found) == [*CONTRACT.split(), "octaves", "reference_upa", "simulated", "derived", "notes"]
    assert (found["start"], found["duration_s"], found["flags"]) == ("1970-01-01T00:00:01", 0.5, [])
    assert [found[key] for key in ("LAeq", "LAE", "LCpeak", "LAF50")] == approx([94, 90.99, 97.01, 94], abs=0.08)
    assert found["bands"]["LZFmax"]["1000"] == approx(94, abs=0.03)


def test_an_export_gives_the_same_levels_and_a_plot(quaylog, wav, tmp_path):
    out, plot = tmp_path / "levels.csv", tmp_path / "levels.png"
    assert "Wrote 20 rows" in quaylog("export", wav, "--calibrator-recording", wav, "--out", out).stdout
    lines = quaylog("levels", out, "--plot", plot).stdout.splitlines()
    assert lines[0] == "2 s of sound, from 0 s into an undated recording"
    assert lines[3].split()[:4] == ["94.0", "94.0", "94.0", "97.0"]
    assert plot.read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("", "--full-scale DB"),
        ("--full-scale -26", "dBFS"),
        ("--full-scale nan", "cannot be right"),
        ("--full-scale 120 --from 09:00", "no start time"),
        ("--full-scale 120 --from soon", "is not a time"),
        ("--full-scale 120 --from 2 --to 1", "does not end after"),
        ("--full-scale 120 --timezone Mars/Olympus", "is not a time zone"),
        ("--full-scale 120 --plot levels.doc", ".png"),
    ],
)
def test_bad_arguments_say_what_to_give(quaylog, wav, arguments, message):
    done = quaylog("levels", wav, *arguments.split())
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr


def test_an_export_is_whole_or_absent_and_never_over_an_input(quaylog, tmp_path):
    source, old = tmp_path / "in.csv", tmp_path / "old.csv"
    source.write_text("time,LAeq\n2026-05-12T09:00:00,60\n2026-05-12T09:00:01,loud\n")
    old.write_text("kept")
    assert quaylog("export", source, "--out", old).returncode == 2
    assert "is an input" in quaylog("export", tmp_path, "--out", source).stderr
    assert (old.read_text(), len(list(tmp_path.iterdir()))) == ("kept", 2)


def test_a_plot_breaks_at_a_gap_and_shows_text_as_typed():
    history = join([made([60, 61]), made([62], start_s=9)])
    figure = overview_figure(Overview(history), summarise([history]), [Period(r"$\pass$ 1", at(0), at(2))])
    figure.draw_without_rendering()
    np.testing.assert_allclose(figure.axes[0].lines[0].get_ydata(), [60, 60, 61, 61, np.nan, 62, 62])


def test_reading_needs_neither_scipy_nor_matplotlib():
    code = "import sys, quaylog.readers.audio.samples; print({'scipy', 'matplotlib'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_a_plot_is_titled_with_all_its_files():
    chunks = [replace(made([60, 61], start_s=2 * number), sources=(Path(f"{number}.csv"),)) for number in range(3)]
    assert overview_figure(Overview.of(chunks), summarise(chunks)).get_suptitle() == "0.csv and 2 more"


def test_missing_bands_are_not_called_the_broadband_level():
    history, patchy = made([60, 60, 60]), [50, np.nan, np.nan]
    table = history.table.assign(**{"LZeq": 70.0, "LZeq_10": patchy, "LZeq_12.5": patchy, "LZeq_1000": 70.0})
    summary = summarise([replace(history, table=table)])
    assert summary.levels["LZeq"] == approx(70)
    assert summary.notes[0].endswith(": LZeq in 2 bands between 10 and 12.5 Hz.")
