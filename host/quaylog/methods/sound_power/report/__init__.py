"""The report of the ICSV30 protocol, section 5."""

from collections.abc import Iterator
from typing import Any

from quaylog.methods.sound_power import tables
from quaylog.methods.sound_power.campaign import Campaign
from quaylog.methods.sound_power.report.daily_levels import daily_blocks
from quaylog.methods.sound_power.report.plots import PLOTTED_CLASSES, pass_figure, spectra_figure, speed_figure
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.report.document import Block, Fact, Facts, Heading, Paragraph, Picture
from quaylog.report.survey_blocks import PAGE_WIDTH_IN, instrument_facts, site_facts
from quaylog.survey.assessment import Assessment, Table

OF_ONE_VESSEL = False
# More would make over 200 pages.
MOST_LISTED = 2500

# No cell of these can wrap, so several lines can share a row.
_OF_NUMBERS = (tables.WEATHER, tables.BY_OCTAVE, tables.BY_THIRD)

_ANALYSIS = (
    "Short peaks are removed. A window as long as the vessel takes to cross the angle of view is slid along the "
    "A-weighted level to its highest energy mean. The third octaves are averaged in it, raised by 1.15 dB (90°) or "
    "2.35 dB (120°) to L'Amax, and summed to octaves. L'WA = L'Amax + 20 lg D + δair D + 9.1 dB in each octave."
)
_FROM_AIS = "From AIS: the track near the closest point, taken to the vessel's centre line. Speed is over the ground."


class _InFives(Table):
    """Five lines to a ruled row. That guides the eye, and the fewer cells are laid out sooner."""

    def shown_rows(self) -> list[list[str]]:
        rows = super().shown_rows()
        return [["\n".join(cells) for cells in zip(*rows[at : at + 5], strict=True)] for at in range(0, len(rows), 5)]


def sections(survey: SoundPowerSurvey, campaign: Campaign, assessment: Assessment) -> Iterator[Block]:
    results = assessment.results
    usable = [each for each in results["passes"] if not each["reasons"]]
    if usable:
        yield Heading("Sound power of the ships")
        yield from _classes(assessment, usable)
    if results["yield"]["rejected"]:
        yield Heading("Yield")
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
    if usable:
        typical = sorted(usable, key=lambda each: each["LWA"])[len(usable) // 2]
        figure = pass_figure(campaign, assessment, typical["number"], PAGE_WIDTH_IN)
        yield Picture(figure, "The usable pass of median sound power.")


def appendices(assessment: Assessment) -> Iterator[Block]:
    if (count := len(assessment.results["passes"])) > MOST_LISTED:
        yield Heading("The passes")
        yield Paragraph(
            f"The {count:,} passes are too many to print. Their table goes with this report as a file (--passes)."
        )
        return
    for heading, titles in (
        ("The usable passes", (tables.USABLE, tables.REMOVED, tables.KEPT, tables.TONES, tables.SHIPS, *_OF_NUMBERS)),
        ("The rejected passes", (tables.REJECTED,)),
    ):
        if found := _titled(assessment, *titles):
            yield Heading(heading)
            yield from (_InFives(**vars(each)) if each.title in _OF_NUMBERS else each for each in found)


def _titled(assessment: Assessment, *titles: str) -> list[Table]:
    return [table for title in titles for table in assessment.tables if table.title == title]


def _classes(assessment: Assessment, usable: list[dict[str, Any]]) -> Iterator[Block]:
    groups = assessment.results["classes"]
    yield Paragraph("The protocol ends with the sound power of each pass. These statistics go beyond it.")
    yield from _titled(assessment, tables.CLASSES)
    caption = "Mean spectra of the largest classes, with 95 % intervals where a class has three ships or more."
    yield Picture(spectra_figure(groups[:PLOTTED_CLASSES]), caption)
    yield from _titled(assessment, tables.SPECTRA, tables.INTERVALS, tables.SPEED)
    if fitted := [group for group in groups if group["speed"]][:PLOTTED_CLASSES]:
        yield Picture(speed_figure(fitted, usable), "Sound power by speed in the largest classes. Each dot is a pass.")
    else:
        yield Paragraph("No class has the five ships, and the range of speeds, that its dependence on speed needs.")


def _site(survey: SoundPowerSurvey, campaign: Campaign, assessment: Assessment) -> Facts:
    site, conditions, hours = survey.site, survey.conditions, assessment.results["duration_s"] / 3600
    facts = [
        Fact("Purpose", survey.report.purpose, "report.purpose"),
        *(fact for fact in site_facts(survey, assessment) if fact.label != "Purpose"),
        Fact("Duration", f"{hours / 24:.1f} days" if hours > 48 else f"{hours:.1f} hours"),
        Fact("Kind of measurement", "manned" if campaign.tally is None else "with AIS"),
        Fact("Width of the waterway", site.width_m, "site.width_m", "m"),
        Fact("Average current", site.current_km_h, "site.current_km_h", "km/h"),
        Fact("CEMT class", site.cemt_class, "site.cemt_class"),
        Fact("Microphone above the water", conditions.microphone_height_m, "conditions.microphone_height_m", "m"),
        Fact("Microphone above the ground", conditions.microphone_above_surface_m, unit="m"),
        Fact("Microphone from the edge", conditions.microphone_from_edge_m, unit="m"),
        Fact("Water depth", conditions.water_depth_m, unit="m"),
        Fact("Wave height", conditions.wave_height_m, unit="m"),
        Fact("Sea state", conditions.sea_state),
        Fact("Relative humidity", conditions.humidity_percent, unit="%"),
        Fact("Air pressure", conditions.pressure_hpa, unit="hPa"),
        Fact("Overview map", "below" if site.map else None, "site.map"),
        Fact("Photographs of the site", "see Photographs" if survey.report.photo else None, "report.photo"),
    ]
    return Facts(facts, "Site")


def _methods(survey: SoundPowerSurvey, campaign: Campaign) -> Facts:
    report, has_ais = survey.report, campaign.tally is not None
    identified = "The ENI or IMO number that the vessel sent by AIS." if has_ais else None
    return Facts(
        [
            Fact("Sound power", _ANALYSIS),
            Fact("Speed and distance", report.speed_method or (_FROM_AIS if has_ais else None), "report.speed_method"),
            Fact("Tones", "ISO 1996-2, Annex K, on the L'Amax third octaves. Any that were found are listed."),
            Fact("Source height", report.source_height_method, "report.source_height_method"),
            Fact("Identification", report.identification_method or identified, "report.identification_method"),
        ]
    )
