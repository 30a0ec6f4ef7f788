"""The test report of ISO 2922:2020, clause 12."""

import math
from collections.abc import Iterator
from typing import Any

from quaylog.acoustics.bands import Band
from quaylog.methods.iso2922.corrections import ACCEPTANCE_MARGIN_DB
from quaylog.methods.iso2922.survey import Iso2922Survey, Pass, Point
from quaylog.report import plot_style as style
from quaylog.report import sketch
from quaylog.report.document import Block, Fact, Facts, Heading, Picture
from quaylog.report.history_plot import draw_spectrum
from quaylog.report.survey_blocks import (
    PAGE_WIDTH_IN,
    instrument_facts,
    period_remarks,
    site_facts,
    time_histories,
    vessel_facts,
    weather_facts,
)
from quaylog.survey.assessment import Assessment
from quaylog.survey.logs import Logs


def sections(survey: Iso2922Survey, logs: Logs, assessment: Assessment) -> Iterator[Block]:
    observed = assessment.results["passes" if survey.passes else "points"]
    spectra = [table for table in assessment.tables if table.columns[0] == "Band (Hz)"]
    periods, *others = (table for table in assessment.tables if table not in spectra)
    yield Heading("Measurements")
    yield from time_histories(assessment.measurements)
    yield periods
    if survey.passes or not all(each.component for each in survey.points):
        yield _positions(survey)
    yield period_remarks(assessment.measurements)
    yield Heading("Results")
    yield from others
    if spectra:
        yield Heading("Spectra")
        for each, table in zip((each for each in observed if each["spectrum"]), spectra, strict=True):
            yield _spectrum(each["name"], each["spectrum"])
            yield table
    yield Heading("Site, vessel and instruments")
    yield from _particulars(survey, logs, assessment)


def _particulars(survey: Iso2922Survey, logs: Logs, assessment: Assessment) -> Iterator[Block]:
    conditions, operation, site = survey.conditions, survey.operation, survey.site

    def under_way(key: str) -> str | None:
        return key if survey.passes else None

    yield Facts(
        [
            Fact("Test", f"{survey.test}, {'moving' if survey.passes else 'stationary'} vessel, to ISO 2922:2020"),
            *site_facts(survey, assessment),
            Fact("Berth", site.berth, None if survey.passes else "site.berth"),
            Fact("Nearest large reflector", site.nearest_reflector_m, "site.nearest_reflector_m", "m"),
            Fact("Water depth", conditions.water_depth_m, under_way("conditions.water_depth_m"), "m"),
            Fact("Current", conditions.current_m_s, under_way("conditions.current_m_s"), "m/s"),
            Fact("Microphone above the water", conditions.microphone_height_m, "conditions.microphone_height_m", "m"),
            Fact("Microphone above the surface", conditions.microphone_above_surface_m, unit="m"),
            Fact("Microphone from the edge", conditions.microphone_from_edge_m, unit="m"),
        ],
        "Site",
    )
    yield Facts(weather_facts(survey), "Weather")
    required = ("name", "type", "length_m", "draught_m", "main_engine", "auxiliaries", "loading")
    speeds = ", ".join(f"{each.speed_kn:g} kn" if each.speed_kn else "–" for each in survey.passes)
    yield Facts(
        [
            *vessel_facts(survey, required),
            Fact("Engine speed", operation.engine_rpm, under_way("operation.engine_rpm"), "r/min"),
            Fact("Share of rated speed or power", operation.engine_percent, unit="%"),
            Fact("Shaft speed", operation.shaft_rpm, under_way("operation.shaft_rpm"), "r/min"),
            Fact("Propeller pitch", operation.pitch, under_way("operation.pitch")),
            Fact("Speed in each pass", speeds if any(each.speed_kn for each in survey.passes) else None),
        ],
        "Vessel",
    )
    yield instrument_facts(survey, logs.every_history)
    heard = survey.heard
    yield Facts(
        [Fact("Tones", heard.tones, "heard.tones"), Fact("Impulses", heard.impulses, "heard.impulses")],
        "Heard by the surveyor",
    )


def _spectrum(name: str, spectrum: dict[str, Any]) -> Picture:
    curve = spectrum["weighting"]
    keys = {f"L{curve}S at LASmax": f"L{curve}S", f"L{curve}eq": f"L{curve}eq", "Background": f"L{curve}eq_background"}
    lines = {
        label: {Band.nearest(float(band)): level for band, level in spectrum[key].items()}
        for label, key in keys.items()
        if spectrum.get(key)
    }
    figure, [axes] = style.new_figure(1, 2.2, PAGE_WIDTH_IN)
    if low := [Band.nearest(float(band)).number for band in spectrum["low_margin_bands"]]:
        look: dict[str, Any] = {"color": style.ALERT, "markersize": 5, "transform": axes.get_xaxis_transform()}
        axes.plot(low, [0.03] * len(low), "*", label=f"under {ACCEPTANCE_MARGIN_DB} dB above background", **look)
    draw_spectrum(axes, lines)
    axes.set_xlabel(f"{spectrum['bands'].capitalize()} band (Hz)")
    return Picture(figure, f"{name}: spectrum at the microphone, uncorrected.")


def _positions(survey: Iso2922Survey) -> Picture:
    figure, axes = sketch.new_plan()
    length, half = sketch.draw_hull(axes, survey.vessel.length_m, survey.vessel.beam_m)
    numbered: list[tuple[int, Pass | Point]] = list(enumerate(survey.passes, 1))
    numbered += [(number, each) for number, each in enumerate(survey.points, 1) if not each.component]
    # About the width of the plot. A number needs 3.5 % of it, and one with its distance 9 %.
    flanks = len({each.side or "port" for _, each in numbered} & {"port", "starboard"})
    width_m = max([1.9 * length, *(3.6 * max(flanks, 1) * each.distance_m for _, each in numbered)])
    for side in ("port", "starboard", "bow", "stern"):
        here = [(number, each) for number, each in numbered if (each.side or "port") == side]
        for place, (number, each) in enumerate(here):
            offset, sign = place - (len(here) - 1) / 2, 1 if side in ("port", "bow") else -1
            if side in ("port", "starboard"):
                apart_m = max(0.8 * length / len(here), width_m * (0.09 if len(here) <= 2 else 0.035))
                at = (0.45 * length + offset * apart_m, sign * (half + each.distance_m))
                hull = (min(max(at[0], 0), 0.85 * length), sign * half)
                roomy = apart_m >= 0.09 * width_m
            else:
                hull = (length if side == "bow" else 0.0, 0.0)
                angle = offset * min(0.4, 2.4 / len(here))
                at = (hull[0] + sign * each.distance_m * math.cos(angle), each.distance_m * math.sin(angle))
                roomy = len(here) <= 3
            distance = f": {each.distance_m:g} m" * roomy
            sketch.draw_microphone(axes, at, hull, f"{number}{distance}")
    if survey.passes:
        sketch.draw_course(axes, -0.25 * length, 1.25 * length)
    caption = f"The microphone for each {'pass' if survey.passes else 'point'}, by number. Port is up."
    caption += " Distances from the hull are to scale; places along it are not."
    caption += " A side that is not stated is drawn as port." * any(each.side is None for _, each in numbered)
    caption += " The vessel's size is not stated." * (survey.vessel.length_m is None)
    return Picture(figure, caption)
