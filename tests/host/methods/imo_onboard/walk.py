"""A walk through a ship, with every condition met."""

from datetime import date

import numpy as np

from host.survey.surveys import assess, at, changed, period, write_survey, write_table

EACH_S = 20
SURVEY = {
    "method": "imo-onboard",
    "logs": ["levels.csv"],
    "vessel": {"name": "Example", "gross_tonnage": 12_000, "draught_m": 9},
    "conditions": {"wind_m_s": 7.9, "wave_height_m": 1, "water_depth_m": 45, "precipitation_mm_h": 1},
    "instrument": {"iec_class": 1, "windscreen": True, "calibrator_class": 1}
    | dict.fromkeys(("certificate_date", "calibrator_certificate_date"), date(2024, 5, 12)),
    "operation": {"engine_percent": 80}
    | dict.fromkeys(("loaded_or_ballast", "straight_course", "service_speed", "machinery_normal"), True)
    | dict.fromkeys(("ventilation_normal", "doors_shut", "furnished", "machinery_positions", "code_followed"), True),
    "calibration": [{"time": at(-60), "level_db": 94.0}, {"time": at(4000), "level_db": 94.0}],
}


def survey_of(folder, spaces, changes=None, columns=None, drop=()):
    """`spaces` are a kind and a steady LAeq each."""
    levels = np.repeat([float(level_db) for _, level_db in spaces], EACH_S)
    write_table(folder / "levels.csv", {"LAeq": levels} | (columns or {}), drop=drop)
    periods = [period(place * EACH_S, (place + 1) * EACH_S, kind=kind) for place, (kind, _) in enumerate(spaces)]
    return changed(SURVEY | {"space": periods}, changes or {})


def walk(folder, *arguments, **keys):
    return assess(folder, survey_of(folder, *arguments, **keys))


def written(folder, *arguments, **keys):
    return write_survey(folder, survey_of(folder, *arguments, **keys))


def column(assessment, key):
    return [each[key] for each in assessment.results["spaces"]]


def reading(name, kind, level_db, **keys):
    return {"name": name, "kind": kind, "LAeq": level_db, "duration_s": EACH_S, **keys}


def notebook(spaces, changes=None):
    """The same walk with typed readings, and all that a log would show stated."""
    observed = {"overload": False, "disturbed": False, "between_checks": True, "steady": True}
    return changed(SURVEY | {"space": spaces, "observed": observed}, {"logs": None} | (changes or {}))


def short(assessment):
    return {each.id: each.status for each in assessment.checks if each.status != "pass"}
