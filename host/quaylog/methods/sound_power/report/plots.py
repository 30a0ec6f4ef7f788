"""The plots of a campaign: one pass, and the classes of ships. They name only what the results name."""

from collections.abc import Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from quaylog.acoustics.bands import Band
from quaylog.errors import InputError
from quaylog.methods.sound_power.campaign import Campaign
from quaylog.methods.sound_power.formulas import TO_MAXIMUM_DB
from quaylog.methods.sound_power.pass_window import PassWindow
from quaylog.methods.sound_power.tables import has_interval, ship_name
from quaylog.report import plot_style as style
from quaylog.report.spectrum_plot import draw_spectrum
from quaylog.report.survey_blocks import PAGE_WIDTH_IN
from quaylog.survey.assessment import Assessment
from quaylog.survey.check_titles import TITLES

Result = dict[str, Any]

PLOTTED_CLASSES = len(style.SERIES)
_SHOWN_WINDOWS, _LEAST_SHOWN_S = 3, 60


def pass_figure(
    campaign: Campaign, assessment: Assessment, number: int, width_in: float = 9.0, panel_in: float | None = None
) -> Figure:
    passes = assessment.results["passes"]
    if not 1 <= number <= len(passes):
        raise InputError(f"There is no pass {number}: the survey has {len(passes)}. They are numbered from 1.")
    result, observed = passes[number - 1], campaign.passes[number - 1]
    if observed.pass_window is None:
        raise InputError(f"Pass {number} cannot be plotted: the log has no levels for it. Choose another.")
    figure, (above, below) = style.new_figure(2, panel_in or width_in / 3.2, width_in)
    title = style.plot_text(_names(result) + " (simulated sound)" * assessment.simulated) + f"\n{_outcome(result)}"
    figure.suptitle(title, x=0.01, ha="left", fontsize=style.FONT_PT + 1, fontweight="bold")
    _draw_history(above, result, observed.pass_window, observed.known_pass.time_s, campaign.heard.log.step_s)
    _mark_others(above, campaign, number)
    style.add_legend(above)
    added_db = TO_MAXIMUM_DB[result["angle_deg"]]
    thirds = {Band.nearest(float(band)): level_db + added_db for band, level_db in result["LAeq_thirds"].items()}
    for place, tone in enumerate(result["tones"]):
        band = Band.nearest(float(tone["band"]))
        below.plot(
            band.number, thirds[band], "o", color=style.ALERT, fillstyle="none", ms=10, label="_" * bool(place) + "tone"
        )
    draw_spectrum(below, {"L'Amax, A-weighted": thirds})
    return figure


def _names(result: Result) -> str:
    when = result.get("cpa_time", "").replace("T", " ")
    kind = result["ship_class"] if result["ship_class"] != "unknown" else None
    return ", ".join(filter(None, [f"Pass {result['number']}", when, ship_name(result), kind]))


def _outcome(result: Result) -> str:
    figures = f"L'WA {result['LWA']:.1f} dB at {result['distance_m']:.0f} m and {result['speed_km_h']:.1f} km/h"
    if not (reasons := result["reasons"]):
        return f"{figures}: {result['validity']}"
    more = f", and {len(reasons) - 1} more" * (len(reasons) > 1)
    return f"{figures}\nREJECTED. Check not met: {TITLES[reasons[0]]}{more}"


def _draw_history(axes: Axes, result: Result, pass_window: PassWindow, time_s: float, step_s: float) -> None:
    logged_db, used_db = pass_window.shown_db
    middles_s = pass_window.shown_from_s - time_s + (np.arange(len(used_db)) + 0.5) * step_s
    window_s = pass_window.start_s - time_s, pass_window.end_s - time_s
    axes.axvspan(*window_s, color=style.SHADES[0], linewidth=0, zorder=0, label=f"{result['angle_deg']}° window")
    axes.plot(middles_s, used_db, color=style.INK, linewidth=1, label="LAeq")
    if (removed := abs(logged_db - used_db) > 0.01).any():
        axes.plot(middles_s[removed], logged_db[removed], "x", color=style.ALERT, markersize=4, label="removed")
    axes.plot(window_s, [result["LAmax"]] * 2, color=style.ACCENT, linewidth=2, label="L'Amax")
    if result["LAeq_background"] is not None:
        axes.axhline(result["LAeq_background"], color=style.MUTED, linestyle="--", linewidth=1, label="residual noise")
    reach_s = max(_SHOWN_WINDOWS * result["window_s"], _LEAST_SHOWN_S)
    axes.set_xlim(max(min(window_s[0], 0) - reach_s, middles_s[0]), min(max(window_s[1], 0) + reach_s, middles_s[-1]))
    axes.set_xlabel("Time from the closest point (s)")
    axes.set_ylabel("Level (dB re 20 µPa)")


def _mark_others(axes: Axes, campaign: Campaign, number: int) -> None:
    own = campaign.passes[number - 1].known_pass
    first_s, last_s = axes.get_xlim()
    others_s = [each.time_s - own.time_s for each in campaign.known_passes if each is not own]
    if shown_s := [each for each in others_s if first_s < each < last_s]:
        look: dict[str, Any] = {"color": style.MUTED, "transform": axes.get_xaxis_transform()}
        axes.plot(shown_s, [0.04] * len(shown_s), "^", label="other vessel", **look)


def spectra_figure(groups: Sequence[Result]) -> Figure:
    figure, [axes] = style.new_figure(1, 2.8, PAGE_WIDTH_IN)
    for place, (group, look) in enumerate(zip(groups, cycle(style.SERIES))):
        bands = group["LWA_octaves"]
        errors_db = list(group["LWA_octaves_interval_db"].values()) if has_interval(group) else None
        across = np.arange(len(bands)) + (place - (len(groups) - 1) / 2) * 0.07
        label = style.plot_text(group["ship_class"][:24])
        axes.errorbar(across, list(bands.values()), errors_db, label=label, lw=1, markersize=3, capsize=2, **look)
    axes.set_xticks(range(len(bands)), list(bands))
    axes.set_xlabel("Octave band (Hz)")
    axes.set_ylabel("Mean L'WA (dB re 1 pW)")
    style.add_legend(axes)
    return figure


def speed_figure(groups: Sequence[Result], usable: Sequence[Result]) -> Figure:
    """A panel for each class. Every group has its `speed`."""
    figure, panels = style.new_figure(len(groups), 1.75, PAGE_WIDTH_IN)
    for axes, group in zip(panels, groups, strict=True):
        fit, own = group["speed"], [each for each in usable if each["ship_class"] == group["ship_class"]]
        points = [each[fit["of"]] for each in own], [each["LWA"] for each in own]
        axes.plot(*points, "o", color=style.INK, markersize=2.5, alpha=0.6, markeredgewidth=0)
        speeds_km_h = np.linspace(fit["lowest_km_h"], fit["highest_km_h"], 40)
        line_db = fit["LWA_reference"] + fit["slope_db"] * np.log10(speeds_km_h / fit["reference_km_h"])
        axes.plot(speeds_km_h, line_db, color=style.ACCENT, linewidth=1.6)
        name = style.plot_text(group["ship_class"][:40])
        title = f"{name}: k = {fit['slope_db']:.0f} ± {fit['slope_interval_db']:.0f} dB"
        axes.set_title(title, loc="left", fontsize=style.FONT_PT)
        axes.set_xlabel(f"Speed {'over the ground' if fit['of'] == 'speed_km_h' else 'through the water'} (km/h)")
        axes.set_ylabel("L'WA (dB)")
    return figure
