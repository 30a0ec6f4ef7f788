"""What clause 12 asks a report to state of the site, the vessel, its operation and the instruments."""

from collections.abc import Iterator

from quaylog.methods.iso2922.survey import Iso2922Survey, Pass, Point
from quaylog.report.document import Block, Fact, Facts
from quaylog.report.survey_blocks import instrument_facts, site_facts, vessel_facts, weather_facts
from quaylog.survey.assessment import Assessment
from quaylog.survey.logs import Logs
from quaylog.wording import first_of

_REQUIRED_OF_VESSEL = ("name", "type", "length_m", "draught_m", "main_engine", "auxiliaries", "loading")


def particulars(survey: Iso2922Survey, logs: Logs, assessment: Assessment) -> Iterator[Block]:
    yield Facts(_site(survey, assessment), "Test and site")
    yield Facts(weather_facts(survey), "Weather")
    yield Facts(vessel_facts(survey, _REQUIRED_OF_VESSEL), "Vessel")
    yield Facts(_operation(survey), "Operating conditions")
    yield instrument_facts(survey, logs.every_history)
    tones, impulses = survey.heard.tones, survey.heard.impulses
    heard = [Fact("Audible tones", tones, "heard.tones"), Fact("Audible impulses", impulses, "heard.impulses")]
    yield Facts(heard, "Heard by the surveyor")


def _under_way(survey: Iso2922Survey, key: str) -> str | None:
    """The key of an item that only the report of a moving vessel must have."""
    return key if survey.passes else None


def _site(survey: Iso2922Survey, assessment: Assessment) -> list[Fact]:
    conditions, site = survey.conditions, survey.site
    kind = f"{survey.test.capitalize()} test of a {'moving' if survey.passes else 'stationary'} vessel"
    backgrounds = [f"{each['LAeq']:.1f} dB" for each in assessment.results["backgrounds"]]
    height_m = conditions.microphone_height_m
    return [
        Fact("Kind of test", f"{kind} to ISO 2922:2020"),
        *site_facts(survey, assessment),
        Fact("Description of the berth", site.berth, None if survey.passes else "site.berth"),
        Fact("Distance to the nearest large reflector", site.nearest_reflector_m, "site.nearest_reflector_m", "m"),
        Fact("Water depth", conditions.water_depth_m, _under_way(survey, "conditions.water_depth_m"), "m"),
        Fact("Speed of the current", conditions.current_m_s, _under_way(survey, "conditions.current_m_s"), "m/s"),
        Fact("Background level", first_of(backgrounds, 6) + " (A-weighted)" * bool(backgrounds), "background"),
        Fact("Microphone height above the water", height_m, "conditions.microphone_height_m", "m"),
        Fact("Microphone height above the quay or deck", conditions.microphone_above_surface_m, unit="m"),
        Fact("Microphone distance from the edge", conditions.microphone_from_edge_m, unit="m"),
    ]


def _operation(survey: Iso2922Survey) -> list[Fact]:
    operation = survey.operation
    periods: list[Pass | Point] = [*survey.passes, *survey.points]
    kind, doors = "pass" if survey.passes else "point", {each.doors for each in periods}
    states = " and, separately, ".join(state for state in ("shut", "open") if state in doors)
    speeds = ", ".join(f"{each.speed_kn:g} kn" if each.speed_kn else "–" for each in survey.passes)
    return [
        Fact("Engine speed", operation.engine_rpm, _under_way(survey, "operation.engine_rpm"), "r/min"),
        Fact("Share of rated speed or power", operation.engine_percent, unit="%"),
        Fact("Shaft speed", operation.shaft_rpm, _under_way(survey, "operation.shaft_rpm"), "r/min"),
        Fact("Propeller pitch", operation.pitch, _under_way(survey, "operation.pitch")),
        Fact("Speed in each pass", speeds if any(each.speed_kn for each in survey.passes) else None),
        Fact("Engine room doors and windows", None if None in doors else states, f"{kind}.doors"),
    ]
