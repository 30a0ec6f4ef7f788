"""The ship, the conditions and the instruments, for the report."""

from collections.abc import Iterator

from quaylog.methods.imo_onboard.survey import OnboardSurvey
from quaylog.report.document import Fact, Facts
from quaylog.report.survey_blocks import instrument_facts, site_facts, vessel_facts
from quaylog.survey.assessment import Assessment
from quaylog.survey.logs import Logs


def particulars(survey: OnboardSurvey, logs: Logs, assessment: Assessment) -> Iterator[Facts]:
    ship = vessel_facts(survey, ("name", "type", "gross_tonnage", "main_engine"))
    yield Facts([fact for fact in ship if fact.label not in ("Loading", "Draught")], "Ship")
    conditions = [*site_facts(survey, assessment), *_surroundings(survey), *_machinery(survey)]
    yield Facts(conditions, "Conditions during the measurement")
    yield Facts(_other_conditions(survey), "Other conditions")
    yield instrument_facts(survey, [*logs.histories.values(), *(each.log for each in assessment.measurements)])


def _surroundings(survey: OnboardSurvey) -> list[Fact]:
    """Items 3 to 5 of the conditions in the Code's report form. One figure may stand in for another."""
    vessel, conditions = survey.vessel, survey.conditions

    def unless(other: float | None, key: str) -> str | None:
        return key if other is None else None

    return [
        Fact("Loading condition", vessel.loading, "vessel.loading"),
        Fact("Draught", vessel.draught_m, unit="m"),
        Fact("Draught forward", vessel.draught_forward_m, unless(vessel.draught_m, "vessel.draught_forward_m"), "m"),
        Fact("Draught aft", vessel.draught_aft_m, unless(vessel.draught_m, "vessel.draught_aft_m"), "m"),
        Fact("Water depth", conditions.water_depth_m, unit="m"),
        Fact(
            "Depth of water under the keel",
            conditions.depth_under_keel_m,
            unless(conditions.water_depth_m, "conditions.depth_under_keel_m"),
            "m",
        ),
        Fact("Wind force", conditions.wind_force, unless(conditions.wind_m_s, "conditions.wind_force"), "Beaufort"),
        Fact("Wind speed", conditions.wind_m_s, unit="m/s"),
        Fact("Sea state", conditions.sea_state, unless(conditions.wave_height_m, "conditions.sea_state")),
        Fact("Wave height", conditions.wave_height_m, unit="m"),
    ]


def _machinery(survey: OnboardSurvey) -> list[Fact]:
    """Items 6 to 16, in the order of the form."""
    items = (
        ("Ship's speed", "speed_kn", "kn"),
        ("Propeller shaft speed", "shaft_rpm", "r/min"),
        ("Propeller pitch", "pitch", ""),
        ("Propulsion machinery speed", "engine_rpm", "r/min"),
        ("Propulsion machinery power", "engine_kw", "kW"),
        ("Propulsion units running", "engines_running", ""),
        ("Auxiliary diesel engines running", "auxiliaries_running", ""),
        ("Turbogenerators running", "turbogenerators_running", ""),
        ("Engine room ventilation mode", "ventilation_mode", ""),
        ("Engine load", "engine_percent", "% of MCR"),
        ("Other equipment running", "other_equipment", ""),
        ("Ventilation, heating and air conditioning running", "ventilation_normal", ""),
    )
    return [
        Fact(label, getattr(survey.operation, key), f"operation.{key}" if survey.is_sea_trial else None, unit)
        for label, key, unit in items
    ]


def _other_conditions(survey: OnboardSurvey) -> list[Fact]:
    conditions = survey.conditions
    return [
        Fact("Sea trial", survey.is_sea_trial),
        Fact("Thruster power", survey.operation.thruster_percent, unit="% of the maximum"),
        Fact("Microphone height above the deck", conditions.microphone_height_m, unit="m"),
        Fact("Speed of the current", conditions.current_m_s, unit="m/s"),
        Fact("Wind direction", conditions.wind_direction_deg, unit="degrees"),
        Fact("Precipitation", conditions.precipitation_mm_h, unit="mm/h"),
        Fact("Air temperature", conditions.temperature_c, unit="°C"),
        Fact("Relative humidity", conditions.humidity_percent, unit="%"),
        Fact("Air pressure", conditions.pressure_hpa, unit="hPa"),
    ]
