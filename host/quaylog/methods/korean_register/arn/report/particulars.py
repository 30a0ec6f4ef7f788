"""What an ARN plan and report both say of the ship, its operation and the instruments."""

import math
from collections.abc import Iterator, Sequence

from quaylog.history import LevelHistory
from quaylog.methods.korean_register.arn.notation import LIMITS_DB, Mode
from quaylog.methods.korean_register.arn.report.pictures import ship_sketch
from quaylog.methods.korean_register.arn.survey import ArnSurvey
from quaylog.report.document import Block, Fact, Facts
from quaylog.report.survey_blocks import instrument_facts, vessel_facts
from quaylog.survey.assessment import Cell, Table


def ship_blocks(survey: ArnSurvey, required: Sequence[str]) -> Iterator[Block]:
    """Chapter 1, 202.2(1)(A) and 202.2(2)(C)(b)."""
    vessel = survey.vessel
    funnel = [
        Fact("Distance of the funnel from the stern", vessel.funnel_from_stern_m, "vessel.funnel_from_stern_m", "m"),
        Fact("Height of the funnel above the quay", vessel.funnel_height_m, "vessel.funnel_height_m", "m"),
    ]
    yield Facts([*vessel_facts(survey, required), *funnel])
    yield ship_sketch(survey)


def source_blocks(survey: ArnSurvey, running: str) -> Iterator[Block]:
    if not survey.sources:
        yield Facts([Fact("Sound sources on board", None, "source")])
        return
    rows: list[list[Cell]] = [
        [str(number), each.name, each.count, each.running, each.from_stern_m]
        for number, each in enumerate(survey.sources, 1)
    ]
    yield Table("Sound sources", ("No.", "Source", "On board", running, "From the stern (m)"), rows)
    if lacking := [str(number) for number, each in enumerate(survey.sources, 1) if each.running is None]:
        yield Facts([Fact(f"Number of sound sources running (no. {', '.join(lacking)})", None, "source.running")])


def machinery_facts(survey: ArnSurvey) -> Facts:
    """Chapter 1, 202.2(2)(C)(c)."""
    items = (
        ("Number of auxiliary engines", "auxiliary_engines", ""),
        ("Number of funnel outlets", "funnel_outlets", ""),
        ("Silencer on the auxiliary engines", "silencer", ""),
        ("Maximum load of each auxiliary engine", "auxiliary_max_kw", "kW"),
        ("Auxiliary engine speed at maximum load", "auxiliary_max_rpm", "r/min"),
        ("Maximum electric load when moored", "moored_max_kw", "kW"),
        ("Average electric load when moored", "moored_average_kw", "kW"),
        ("Maximum number of reefers", "reefers_max", ""),
        ("Average number of reefers at berth", "reefers_average", ""),
    )
    facts = [_fact(label, getattr(survey.machinery, key), f"machinery.{key}", unit) for label, key, unit in items]
    return Facts(facts, "Machinery")


def operation_facts(survey: ArnSurvey, modes: Sequence[Mode], title: str) -> Facts:
    """Chapter 1, 202.2(1)(C)(c) and 202.2(2)(C)(d); chapter 4, 303.3(2)."""
    stated = survey.operation
    facts = [
        _fact("Load of each auxiliary engine", stated.auxiliary_load_kw, "operation.auxiliary_load_kw", "kW"),
        Fact("Number of reefers plugged in", stated.reefers_plugged, "operation.reefers_plugged"),
    ]
    sailing = [
        Fact("Planned speed", survey.planned_speed_kn, "operation.speed_kn", "kn"),
        Fact("Main engine output", stated.engine_kw, "operation.engine_kw", "kW"),
        Fact("Shaft speed", stated.shaft_rpm, "operation.shaft_rpm", "r/min"),
        Fact("Propeller pitch", stated.pitch, "operation.pitch"),
    ]
    return Facts(facts + sailing * ("sailing" in modes), title)


def _fact(label: str, value: tuple[float, ...] | float | None, key: str, unit: str) -> Fact:
    if isinstance(value, tuple):
        return Fact(label, ", ".join(f"{each:g} {unit}" for each in value), key)
    return Fact(label, value, key, unit)


def instrument_list(survey: ArnSurvey, logs: Sequence[LevelHistory] = ()) -> Facts:
    """Chapter 1, 202.2(1)(B) and 202.2(2)(C)(e)."""
    stated = survey.instrument
    more = [
        Fact("Windscreen diameter", stated.windscreen_diameter_cm, "instrument.windscreen_diameter_cm", "cm"),
        Fact("Type of microphone", stated.microphone, "instrument.microphone"),
        Fact("Distance meter", stated.distance_meter, "instrument.distance_meter"),
        Fact("Accuracy of the distance meter", stated.distance_error_percent, "instrument.distance_error_percent", "%"),
        Fact("Certificate of the distance meter", stated.distance_certificate, "instrument.distance_certificate"),
        Fact("Recorded time signals", stated.time_signals, "instrument.time_signals"),
    ]
    return Facts([*instrument_facts(survey, logs).facts, *more])


def criteria_text(mode: Mode) -> str:
    return "; ".join(
        f"{grade}: " + (f"at most {limit_db:g} dB(A)" if math.isfinite(limit_db) else "measured, no limit")
        for grade, limit_db in LIMITS_DB[mode].items()
    )


def criteria_facts(modes: Sequence[Mode]) -> Facts:
    return Facts([Fact(mode.capitalize(), criteria_text(mode)) for mode in modes], "Criteria for L_ARN (Table 4.1)")
