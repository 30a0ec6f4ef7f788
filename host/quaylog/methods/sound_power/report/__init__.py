"""The report of the ICSV30 protocol, section 5."""

from collections.abc import Iterator
from typing import Any

from quaylog.methods.sound_power import tables
from quaylog.methods.sound_power.campaign import Campaign
from quaylog.methods.sound_power.report.daily_levels import daily_blocks
from quaylog.methods.sound_power.report.plots import PLOTTED_CLASSES, pass_figure, spectra_figure, speed_figure
from quaylog.methods.sound_power.report.printed_tables import classes_in_brief, for_print, passes_in_brief
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.report.document import Block, Fact, Facts, Heading, Paragraph, Picture
from quaylog.report.survey_blocks import PAGE_WIDTH_IN, instrument_facts, site_facts
from quaylog.survey.assessment import Assessment, Table

OF_ONE_VESSEL = False
# More would make over 200 pages.
MOST_LISTED = 2500

# A manned survey of up to this many passes has a plot of each.
MOST_PLOTTED = 30
_MOST_ON_FIRST_PAGE = 6
_PANEL_IN = 2.0

# Few cells of these can wrap, so several lines can share a row. A short table keeps its rows, to be edited in Word.
_MOST_OWN_ROWS = 100
_UNWRAPPED_LETTERS = 14
_OF_NUMBERS = (tables.WEATHER, tables.BY_OCTAVE, tables.BY_THIRD)

_ANALYSIS = (
    "Short peaks are removed first. The window lasts as long as the vessel takes to cross the angle of view, and is "
    "placed where the A-weighted equivalent level is highest. The third-octave levels are averaged over the window, "
    "raised by 1.15 dB (90°) or 2.35 dB (120°) to give L'Amax, and summed to octaves. In each octave, "
    "L'WA = L'Amax + 20 lg D + δ·D + 9.1 dB, where D is the distance in metres and δ the air absorption in dB/m."
)
_FROM_AIS = (
    "Both are taken from the AIS track near the closest point. The distance is to the vessel's centre line, and the "
    "speed is over the ground."
)


class _InFives(Table):
    """Five lines to a ruled row. That guides the eye, and the fewer cells are laid out sooner."""

    def shown_rows(self) -> list[list[str]]:
        groups: list[list[list[str]]] = []
        for row in super().shown_rows():
            # A cell that wraps would push the lines below it out of step, so its line is the last of a row.
            if not groups or len(groups[-1]) == 5 or max(map(len, groups[-1][-1])) > _UNWRAPPED_LETTERS:
                groups.append([])
            groups[-1].append(row)
        return [["\n".join(cells) for cells in zip(*group, strict=True)] for group in groups]


def first_page(survey: SoundPowerSurvey, campaign: Campaign, assessment: Assessment) -> Iterator[Block]:
    """A few passes are listed themselves. Of many, the largest classes are."""
    passes, groups = assessment.results["passes"], assessment.results["classes"]
    if 0 < len(passes) <= _MOST_ON_FIRST_PAGE:
        yield passes_in_brief(passes)
    elif len(groups) > 1:
        yield classes_in_brief(groups, _MOST_ON_FIRST_PAGE)


def sections(survey: SoundPowerSurvey, campaign: Campaign, assessment: Assessment) -> Iterator[Block]:
    results = assessment.results
    usable = [each for each in results["passes"] if not each["reasons"]]
    has_plots = campaign.tally is None and len(results["passes"]) <= MOST_PLOTTED
    if has_plots:
        yield Heading("Sound power of each pass")
        yield from _pass_plots(campaign, assessment)
    if results["sample"]["ships"] > 1 or (usable and not has_plots):
        yield Heading("Sound power by class of ship")
        yield from _classes(assessment, usable)
    if results["yield"]["rejected"]:
        yield Heading("Reasons for rejecting passes")
        yield from _titled(assessment, tables.YIELD)
    yield from daily_blocks(campaign.heard.overview, assessment)
    yield Heading("Site and instruments")
    yield _site(survey, campaign, assessment)
    if survey.site.map:
        yield Picture(survey.site.map, "The measurement location.")
    yield instrument_facts(survey, [campaign.heard.log])
    yield from _titled(assessment, tables.CALIBRATION)
    yield Heading("Method")
    yield _methods(survey, campaign)
    if usable and not has_plots:
        typical = sorted(usable, key=lambda each: each["LWA"])[len(usable) // 2]
        figure = pass_figure(campaign, assessment, typical["number"], PAGE_WIDTH_IN, _PANEL_IN)
        yield Picture(figure, "An example of the analysis: the usable pass with the median sound power.")


def appendices(assessment: Assessment) -> Iterator[Block]:
    if (count := len(assessment.results["passes"])) > MOST_LISTED:
        yield Heading("The passes")
        yield Paragraph(f"The {count:,} passes are too many to print. Their table is supplied as a separate file.")
        return
    for heading, titles in (
        ("The rejected passes", (tables.REJECTED,)),
        ("The usable passes", (tables.USABLE, tables.REMOVED, tables.KEPT, tables.TONES, tables.SHIPS, *_OF_NUMBERS)),
    ):
        if found := [table for title in titles for table in assessment.tables if table.title == title]:
            yield Heading(heading)
            for table in found:
                printed = for_print(table)
                in_fives = table.title in _OF_NUMBERS and len(table.rows) > _MOST_OWN_ROWS
                yield _InFives(**vars(printed)) if in_fives else printed


def _titled(assessment: Assessment, *titles: str) -> list[Table]:
    return [for_print(table) for title in titles for table in assessment.tables if table.title == title]


def _pass_plots(campaign: Campaign, assessment: Assessment) -> Iterator[Block]:
    """The caption holds what was found in this pass and not in all of them."""
    passes = assessment.results["passes"]
    yield Paragraph(
        "Each figure shows the A-weighted level during a pass, with the window that was analysed, and the third-octave "
        "spectrum in that window. The tables at the end of this report give the values of the usable passes."
    )
    for result, observed in zip(passes, campaign.passes, strict=True):
        label = f"Pass {result['number']}"
        own = [
            finding.removeprefix(f"{label}: ")
            for name, finding in result["findings"].items()
            if name in result["reasons"] or any(each["findings"].get(name) != finding for each in passes)
        ]
        if observed.pass_window is None:
            yield Paragraph(f"{label} has no figure, because the log has no usable levels for it.")
        else:
            figure = pass_figure(campaign, assessment, result["number"], PAGE_WIDTH_IN, _PANEL_IN)
            yield Picture(figure, " ".join([f"{label}: level and spectrum.", *own]))


def _classes(assessment: Assessment, usable: list[dict[str, Any]]) -> Iterator[Block]:
    groups = assessment.results["classes"]
    yield Paragraph("The protocol gives the sound power of each pass. The statistics below are an addition to it.")
    yield from _titled(assessment, tables.CLASSES)
    plotted = groups[:PLOTTED_CLASSES]
    caption = (
        "Mean sound power spectrum of each class." if plotted == groups else "Mean spectra of the largest classes."
    )
    caption += " The vertical lines are 95 % confidence intervals." * any(map(tables.has_interval, plotted))
    yield Picture(spectra_figure(plotted), caption)
    yield from _titled(assessment, tables.SPECTRA, tables.INTERVALS)
    if not any(map(tables.has_slope, [*groups, assessment.results["fleet"]])):
        yield Paragraph("There are too few ships, or too narrow a range of speeds, to tell how L'WA depends on speed.")
        return
    yield from _titled(assessment, tables.SPEED)
    if fitted := [*filter(tables.has_slope, groups)][:PLOTTED_CLASSES]:
        yield Picture(speed_figure(fitted, usable), "Sound power against speed. Each dot is a pass.")


def _site(survey: SoundPowerSurvey, campaign: Campaign, assessment: Assessment) -> Facts:
    site, conditions = survey.site, survey.conditions
    facts = [
        Fact("Purpose of the measurements", survey.report.purpose, "report.purpose"),
        *(fact for fact in site_facts(survey, assessment) if fact.label != "Purpose"),
        Fact("Duration", _duration(assessment.results["duration_s"])),
        Fact("Kind of measurement", "Manned" if campaign.tally is None else "Passes found by AIS"),
        Fact("Width of the waterway", site.width_m, "site.width_m", "m"),
        Fact("Average current", site.current_km_h, "site.current_km_h", "km/h"),
        Fact("CEMT class", site.cemt_class, "site.cemt_class"),
        Fact("Microphone height above water", conditions.microphone_height_m, "conditions.microphone_height_m", "m"),
        Fact("Microphone height above ground", conditions.microphone_above_surface_m, unit="m"),
        Fact("Distance from the water's edge", conditions.microphone_from_edge_m, unit="m"),
        Fact("Water depth", conditions.water_depth_m, unit="m"),
        Fact("Wave height", conditions.wave_height_m, unit="m"),
        Fact("Sea state", conditions.sea_state),
        Fact("Relative humidity", conditions.humidity_percent, unit="%"),
        Fact("Air pressure", conditions.pressure_hpa, unit="hPa"),
        Fact("Overview map", "See below" if site.map else None, "site.map"),
        Fact("Photographs of the site", "See Photographs" if survey.report.photo else None, "report.photo"),
    ]
    return Facts(facts, "Site")


def _duration(seconds: float) -> str:
    hours = seconds / 3600
    return f"{hours / 24:.1f} days" if hours > 48 else f"{hours:.1f} hours" if hours > 2 else f"{seconds / 60:.0f} min"


def _methods(survey: SoundPowerSurvey, campaign: Campaign) -> Facts:
    report, has_ais = survey.report, campaign.tally is not None
    identified = "The ENI or IMO number that the vessel sent by AIS." if has_ais else None
    return Facts(
        [
            Fact("Sound power", _ANALYSIS),
            Fact(
                "Method for speed and distance",
                report.speed_method or (_FROM_AIS if has_ais else None),
                "report.speed_method",
            ),
            Fact("Tones", "The third octaves of L'Amax are tested for tones as in ISO 1996-2, Annex K."),
            Fact("Method for source height", report.source_height_method, "report.source_height_method"),
            Fact(
                "Method of ship identification",
                report.identification_method or identified,
                "report.identification_method",
            ),
        ]
    )
