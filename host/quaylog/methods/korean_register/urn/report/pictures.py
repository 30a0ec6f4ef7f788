"""The plots and sketches of the URN plan and report."""

from collections.abc import Container, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from quaylog.acoustics.bands import Band
from quaylog.acoustics.decibels import Floats, energy_mean, to_level
from quaylog.history.levels import WATER_UPA
from quaylog.methods.korean_register.report_blocks import ring_low_margins
from quaylog.methods.korean_register.urn import criteria
from quaylog.methods.korean_register.urn.criteria import Mode
from quaylog.methods.korean_register.urn.limit_curves import bandwidths_db
from quaylog.methods.korean_register.urn.results import close_bands_text
from quaylog.methods.korean_register.urn.survey import UrnSurvey
from quaylog.report import plot_style as style
from quaylog.report import sketch
from quaylog.report.document import Picture
from quaylog.report.spectrum_plot import BandLevels, draw_spectrum, draw_steps
from quaylog.report.survey_blocks import PAGE_WIDTH_IN

_AT_1_M = "L_URN (dB re 1 µPa at 1 m)"
_EITHER_AT_1_M = "Level (dB re 1 µPa at 1 m)"
_SMALL: dict[str, Any] = {"fontsize": style.FONT_PT - 1, "textcoords": "offset points"}


def _line(by_label: Mapping[str, float | None]) -> dict[Band, float | None]:
    return {Band.nearest(float(label)): value for label, value in by_label.items()}


def _only(line: Mapping[Band, float | None], labels: Container[str]) -> dict[Band, float]:
    return {band: value for band, value in line.items() if band.label in labels and value is not None}


def _array(by_label: Mapping[str, Any]) -> Floats:
    return np.array(list(by_label.values()), np.float64)


def _finish(axes: Axes, lines: Mapping[str, BandLevels], label: str, bars: int = 1) -> None:
    draw_spectrum(axes, lines, WATER_UPA, bars)
    axes.set_xlabel("Decidecade band (Hz)")
    axes.set_ylabel(label)


def limit_curves(survey: UrnSurvey, modes: Sequence[Mode]) -> Picture:
    figure, [axes] = style.new_figure(1, 2.2, PAGE_WIDTH_IN)
    lines: dict[str, dict[Band, float]] = {}
    for mode in modes:
        curve = survey.curve(mode)
        bands = criteria.required_bands(mode, curve)
        lines[f"{mode.capitalize()} mode, {curve.quantity}"] = dict(
            zip(bands, curve.band_limits_db(bands), strict=True)
        )
    _finish(axes, lines, _EITHER_AT_1_M, bars=0)
    return Picture(figure, "The limit on the level in each band.")


def both_quantities(mode: str, results: Mapping[str, Any]) -> Picture:
    figure, [axes] = style.new_figure(1, 2.6, PAGE_WIDTH_IN)
    lines = {quantity: _line(results[quantity]) for quantity in ("L_URN", "L_RN")}
    ring_low_margins(axes, [_only(line, results["low_margin_bands"]) for line in lines.values()])
    _finish(axes, lines, _EITHER_AT_1_M)
    return Picture(figure, f"L_URN and L_RN in {mode} mode.")


def against_limit(mode: str, results: Mapping[str, Any], height_in: float = 3.0) -> Picture:
    """In the terms of the curve: its quantity, by band or per hertz."""
    figure, [axes] = style.new_figure(1, height_in, PAGE_WIDTH_IN)
    quantity, per_hz = results["limit_quantity"], results["limit_per_hz"]
    bands = list(_line(results[quantity]))
    numbers, widths_db = np.array([band.number for band in bands]), bandwidths_db(bands) * per_hz
    level_db, limit_db = (_array(results[key]) - widths_db for key in (quantity, "limit_db"))
    levels = {band: each if np.isfinite(each) else None for band, each in zip(bands, level_db, strict=True)}
    draw_steps(axes, dict(zip(bands, limit_db, strict=True)), color=style.ALERT, linewidth=1.6, label="Limit")
    if (over := np.isin(list(results[quantity]), results["exceeded_bands"])).any():
        look: dict[str, Any] = {"color": style.ALERT, "alpha": 0.6, "zorder": 1.5, "label": "Above the limit"}
        axes.bar(numbers[over], (level_db - limit_db)[over], bottom=limit_db[over], **look)
        axes.use_sticky_edges = False
    whiskers: dict[str, Any] = {"ecolor": style.INK, "elinewidth": 0.6, "capsize": 1.5, "capthick": 0.6}
    axes.errorbar(numbers, level_db, _array(results["uncertainty_db"]), fmt="none", label="Uncertainty", **whiskers)
    ring_low_margins(axes, [_only(levels, results["low_margin_bands"])])
    for place, label in enumerate(results["uncovered_bands"]):
        number = Band.nearest(float(label)).number
        axes.axvspan(
            number - 0.5, number + 0.5, color=style.SHADES[1], lw=0, zorder=0, label=None if place else "Not covered"
        )
    _finish(axes, {quantity: levels}, f"{quantity}\n(dB re 1 µPa{'²/Hz' * per_hz} at 1 m)")
    caption = (
        f"{quantity}{' per hertz' * per_hz} in {mode} mode, with its uncertainty (k = 2) and the limit from "
        f"{results['limit_name']}{' of the guidance' * (not results['limit_overridden'])}."
    )
    if close := close_bands_text(results):
        caption += f" The level is within its uncertainty of the limit at {close}."
    ringed = " A circled level is close to the background, and is an upper bound." * bool(results["low_margin_bands"])
    return Picture(figure, caption + ringed)


def by_run(mode: str, results: Mapping[str, Any]) -> Picture:
    figure, [axes] = style.new_figure(1, 2.6, PAGE_WIDTH_IN)
    lines = {run["name"]: _line(run["L_URN"]) for run in results["runs"]}
    ring_low_margins(axes, [_only(lines[run["name"]], run["low_margin_bands"]) for run in results["runs"]])
    _finish(axes, {"Mean": _line(results["L_URN"]), **lines}, _AT_1_M)
    return Picture(figure, f"L_URN of each run in {mode} mode, and the mean of the runs.")


def _by_hydrophone(results: Mapping[str, Any], key: str, mean: Any) -> dict[str, dict[Band, float]]:
    """The mean over runs and windows, at each hydrophone."""
    gathered: dict[int, list[Floats]] = {}
    for each in (each for run in results["runs"] for each in run["hydrophones"]):
        gathered.setdefault(each["hydrophone"], []).append(_array(each[key]).reshape(len(each[key]), -1))
    bands = list(_line(results["L_URN"]))
    return {
        f"H{number}": dict(zip(bands, mean(np.hstack(gathered[number]), axis=1), strict=True))
        for number in sorted(gathered)
    }


def by_hydrophone(mode: str, results: Mapping[str, Any]) -> Picture:
    figure, [axes] = style.new_figure(1, 2.6, PAGE_WIDTH_IN)
    lines = _by_hydrophone(results, "L_URN_windows", np.mean)
    heard = (each for run in results["runs"] for each in run["hydrophones"])
    ring_low_margins(axes, [_only(lines[f"H{each['hydrophone']}"], each["low_margin_windows"]) for each in heard])
    _finish(axes, {"Final level": _line(results["L_URN"]), **lines}, _AT_1_M)
    return Picture(figure, f"L_URN from each hydrophone (H) in {mode} mode, averaged over the runs.")


def over_background(mode: str, results: Mapping[str, Any]) -> Picture:
    figure, [axes] = style.new_figure(1, 2.6, PAGE_WIDTH_IN)
    backgrounds = _by_hydrophone(results, "background_db", energy_mean)
    highest = {
        band: float(np.fmax.reduce([line[band] for line in backgrounds.values()])) for band in _line(results["L_URN"])
    }
    lines = {"Highest background": highest, **_by_hydrophone(results, "received_db", energy_mean)}
    _finish(axes, lines, "Level (dB re 1 µPa)")
    caption = f"The mean level received by each hydrophone (H) in {mode} mode, and the highest of their backgrounds."
    return Picture(figure, caption)


def loss_picture(mode: str, results: Mapping[str, Any]) -> Picture:
    figure, [axes] = style.new_figure(1, 2.4, PAGE_WIDTH_IN)
    _finish(axes, _by_hydrophone(results, "loss_db", np.mean), "Loss (dB re 1 m)", bars=0)
    return Picture(figure, f"The propagation loss to each hydrophone (H) in {mode} mode, averaged over the runs.")


def sound_speed(profile: Sequence[Sequence[float]], water_depth_m: float) -> Picture:
    figure, [axes] = style.new_figure(1, 1.9, PAGE_WIDTH_IN)
    depths_m, speeds_m_s = np.array(profile).T
    shown_m = np.unique([0, *depths_m[depths_m < water_depth_m], water_depth_m])
    axes.plot(np.interp(shown_m, depths_m, speeds_m_s), shown_m, color=style.INK)
    axes.set_xlim(speeds_m_s.min() - 5, speeds_m_s.max() + 5)
    axes.set_ylim(water_depth_m, 0)
    axes.set_xlabel("Speed of sound (m/s)")
    axes.set_ylabel("Depth (m)")
    return Picture(figure, "The sound-speed profile of the model.")


def narrow_band(mode: str, density: Floats, background: Floats | None, tones: Sequence[Mapping[str, Any]]) -> Picture:
    figure, [axes] = style.new_figure(1, 2.9, PAGE_WIDTH_IN)
    axes.plot(*_highest_lines(density), color=style.INK, linewidth=0.7, label="Ship")
    if background is not None:
        axes.plot(*_highest_lines(background), color=style.MUTED, linewidth=0.5, label="Background", zorder=1.5)
    for tone in tones:
        line = round(tone["frequency_hz"])
        at = (tone["frequency_hz"], float(to_level(np.nanmax(density[line - 1 : line + 2]))))
        axes.annotate(f"{at[0]:.0f}", at, (0, 3), ha="center", va="bottom", rotation=90, **_SMALL)
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.margins(0.01, 0.2)
    axes.set_xlabel("Frequency (Hz)")
    axes.set_ylabel("Density (dB re 1 µPa²/Hz)")
    style.add_legend(axes)
    caption = f"The received spectrum in {mode} mode, at a resolution of 1 Hz, averaged over the runs and hydrophones."
    return Picture(figure, caption + " The strongest tones are marked with their frequency in Hz." * bool(tones))


def _highest_lines(density: Floats) -> tuple[Floats, Floats]:
    """Thinned to what a page can show, without losing a tone."""
    starts = np.unique(np.geomspace(1, len(density) - 1, 4000).astype(int))
    return starts.astype(np.float64), to_level(np.fmax.reduceat(density, starts))


def deployment_sketch(survey: UrnSurvey, lines: Mapping[int, tuple[float, Sequence[float]]]) -> Picture:
    """`lines` has the distance and the depths of each. The ship is seen from astern."""
    figure, axes = sketch.new_plan(2.9)
    source_m = survey.vessel.source_depth_m(survey.planned_modes[0]) or 0
    deepest_m = max(max(depths_m) for _, depths_m in lines.values())
    axes.axhline(0, color=style.INK, linewidth=0.8)
    water_m = survey.conditions.water_depth_m
    if water_m and water_m < 1.6 * deepest_m:
        axes.axhline(water_m, color=style.ACCENT, linewidth=2)
    axes.plot(0, source_m, "*", color=style.ALERT, markersize=9)
    axes.annotate("Acoustic centre" + f", {source_m:g} m" * bool(source_m), (0, 0), (0, 5), ha="center", **_SMALL)
    for number, (distance_m, depths_m) in lines.items():
        sign = 1 if number == 1 else -1
        axes.plot([sign * distance_m] * 2, [0, max(depths_m)], color=style.INK, linewidth=0.8)
        axes.annotate(f"Line {number}, {distance_m:.0f} m", (sign * distance_m, 0), (0, 5), ha="center", **_SMALL)
        for depth_m in depths_m:
            axes.plot([0, sign * distance_m], [source_m, depth_m], color=style.MUTED, linestyle=":", linewidth=0.8)
            axes.plot(sign * distance_m, depth_m, "o", color=style.INK, markersize=5)
            text = f"{depth_m:.0f} m, {np.degrees(np.arctan2(depth_m, distance_m)):.0f}°"
            outward = "left" if sign > 0 else "right"
            axes.annotate(text, (sign * distance_m, depth_m), (6 * sign, 0), ha=outward, va="center", **_SMALL)
    axes.invert_yaxis()
    axes.set_xlabel("Across the course (m)")
    axes.set_ylabel("Depth (m)")
    seabed = f" The seabed is at {water_m:g} m." if water_m else ""
    return Picture(figure, f"The hydrophones at the closest point, to scale.{seabed}")
