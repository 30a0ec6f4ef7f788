"""What makes a plot unreadable: labels on labels, lines on the frame, and an axis with no ticks."""

from datetime import UTC, datetime, timedelta
from itertools import combinations, pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest

from host.methods.iso2922.trial import STATIONARY, run
from host.survey.surveys import at, period
from quaylog.acoustics.bands import third_octaves
from quaylog.history import LevelHistory
from quaylog.history.overview import Overview
from quaylog.methods.documents import report_document
from quaylog.methods.survey_file import assess_file
from quaylog.report import plot_style as style
from quaylog.report import sketch
from quaylog.report.document import Facts, Picture
from quaylog.report.history_plot import Period, draw_history
from quaylog.report.spectrum_plot import draw_spectrum
from quaylog.report.survey_blocks import time_histories
from quaylog.survey.measurement import Measurement
from quaylog.survey.sections import Exclusion


def log_of(levels_db, start=None):
    times = pd.date_range(start or at(0), periods=len(levels_db), freq="s", unit="ns", name="time")
    return LevelHistory(pd.DataFrame({"LAeq": levels_db, "LASmax": levels_db, "flags": np.uint16(0)}, times), 1.0)


def history_axes(levels_db, spans_s, start=None):
    start = start or at(0)
    log = log_of(levels_db, start)
    edges = [[start.astimezone(UTC) + timedelta(seconds=second) for second in span] for span in spans_s]
    [picture] = time_histories([Measurement(f"Point {n}", *span, log) for n, span in enumerate(edges, 1)])
    return picture.source.axes[0]


def lies_inside(artist, box):
    own = artist.get_window_extent()
    return box.x0 <= own.x0 and own.x1 <= box.x1 and box.y0 <= own.y0 and own.y1 <= box.y1


def overlapping(axes, texts):
    axes.figure.draw_without_rendering()
    return [
        pair for pair in combinations(texts, 2) if pair[0].get_window_extent().overlaps(pair[1].get_window_extent())
    ]


def test_a_calibrator_between_periods_does_not_stretch_the_axis():
    levels_db = np.full(300, 45.0)
    levels_db[105:115], levels_db[200:260] = 114, 60
    assert 60 < history_axes(levels_db, [(0, 100), (200, 260)]).get_ylim()[1] < 75


def test_labels_of_short_periods_side_by_side_stand_apart():
    _, [axes] = style.new_figure(1, 2.7, 7.2)
    periods = [Period(f"Point {first}", at(first), at(last)) for first, last in [(0, 300), (1400, 1430), (1440, 1470)]]
    draw_history(axes, Overview(log_of(np.full(1500, 45.0))), periods)
    assert not overlapping(axes, axes.texts)


def test_the_times_of_a_short_history_stand_apart():
    axes = history_axes(np.full(10, 45.0), [(0, 10)])
    axes.figure.draw_without_rendering()
    boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert min(later.x0 - earlier.x1 for earlier, later in pairwise(boxes)) > boxes[0].width / 4


@pytest.mark.parametrize("start_min", [53, 70])
def test_the_hour_that_repeats_has_its_ticks(start_min):
    start = (datetime(2026, 10, 25, tzinfo=UTC) + timedelta(minutes=start_min)).astimezone(ZoneInfo("Europe/Berlin"))
    axes = history_axes(np.full(1200, 45.0), [(0, 1200)], start)
    low, high = axes.get_xlim()
    assert sum(low < tick < high for tick in axes.get_xticks()) >= 4
    assert axes.get_xlabel() == f"Time (UTC+0{2 if start_min < 60 else 1}:00)"


def test_a_flat_spectrum_is_not_drawn_on_the_frame():
    _, [axes] = style.new_figure()
    draw_spectrum(axes, {"Flat": dict.fromkeys(third_octaves(63, 8000), 44.0)})
    low, high = axes.get_ylim()
    assert low + 5 < 44 < high - 5


def test_each_pass_fills_a_plot_of_its_own_and_its_maximum_is_not_the_excluded_bang():
    levels_db = np.full(900, 45.0)
    levels_db[420], levels_db[430], levels_db[720] = 71.3, 90, 68.4
    log, bang = log_of(levels_db), Exclusion(start=at(430), end=at(431), reason="a door")
    spans = {"Background 1": (0, 300), "Pass 1": (400, 440), "Pass 2": (700, 740)}
    passes, background = time_histories([Measurement(n, at(a), at(b), log, [bang]) for n, (a, b) in spans.items()])
    assert passes.caption.startswith("Time history of passes 1 and 2. Excluded (hatched): a door at")
    assert background.caption == "Time history of background 1."
    assert [axes.get_title("left") for axes in passes.source.axes] == ["Pass 1", "Pass 2"]
    assert [text.get_text() for axes in passes.source.axes for text in axes.texts] == ["71.3", "68.4"]
    assert np.ptp(passes.source.axes[0].get_xlim()) * 86_400 == pytest.approx(60, abs=0.01)


def test_many_points_share_a_few_pages():
    log = log_of(np.full(700, 45.0))
    pictures = list(time_histories([Measurement(f"Point {n}", at(30 * n), at(30 * n + 30), log) for n in range(1, 19)]))
    assert sum(len(each.source.axes) for each in pictures) == 18
    assert sum(each.source.get_figheight() for each in pictures) < 9.5


def test_the_first_spectrum_is_bars_and_a_band_with_no_level_has_none():
    _, [axes] = style.new_figure()
    bands = third_octaves(100, 200)
    draw_spectrum(axes, {"Ship": dict(zip(bands, [60, None, 70, -np.inf], strict=True)), "Quiet": {bands[0]: 40}})
    assert [bar.get_y() + bar.get_height() for bar in axes.patches] == pytest.approx([60, 70])
    assert list(axes.lines[0].get_ydata()) == [40, 40]
    assert axes.get_ylim()[0] < 40


def test_a_legend_of_long_names_stays_in_the_figure():
    figure, [axes] = style.new_figure(1, 2.6, 7.2)
    flat = dict.fromkeys(third_octaves(63, 8000), 44.0)
    draw_spectrum(axes, {f"Space {n} (officers' mess on the upper deck)": flat for n in range(6)}, bars=0)
    figure.draw_without_rendering()
    assert lies_inside(axes.get_legend(), figure.bbox)


def test_the_labels_of_a_sketch_do_not_cross_its_axes():
    figure, axes = sketch.new_plan(1.5)
    sketch.draw_hull(axes, 10, 3)
    sketch.draw_microphone(axes, (0, -100), (0, 0), "Microphone on the quay,\n100 m")
    figure.draw_without_rendering()
    assert lies_inside(axes.texts[0], axes.bbox)


def test_many_points_round_a_small_vessel_are_told_apart(tmp_path):
    points = [period(400 + 30 * n, 430 + 30 * n, distance_m=25, side=("port", "starboard")[n % 2]) for n in range(10)]
    run(tmp_path, {"point": points, "vessel.length_m": 20, "background.0.remark": "Cranes at work"}, survey=STATIONARY)
    blocks = report_document(assess_file(tmp_path / "survey.toml")).blocks
    [axes] = next(each for each in blocks if isinstance(each, Picture) and "by number" in each.caption).source.axes
    assert len(axes.texts) == 10
    assert not overlapping(axes, axes.texts)
    assert "Cranes at work" in [fact.value for each in blocks if isinstance(each, Facts) for fact in each.shown]
