"""The conditions on the site, the weather and the ship's operation: 304 and section 4."""

from collections.abc import Iterator, Sequence

import numpy as np

from quaylog.methods.korean_register.runs import loading_check, plan_check, rudder_check, sea_state_checks
from quaylog.methods.korean_register.urn.criteria import USUAL_SPEEDS_KN, Mode
from quaylog.methods.korean_register.urn.geometry import Passage
from quaylog.methods.korean_register.urn.survey import Setting, UrnSurvey
from quaylog.survey.checks import Check, Condition, Status
from quaylog.units import KNOT_M_S

# Beaufort 4 reaches 7.9 m/s.
WIND_BELOW_M_S = 8
SPEED_TOLERANCE_KN = 1
_STRONGEST_CURRENT_M_S = 2
_SHALLOWEST_M = 60


def least_water_depth_m(speed_kn: float) -> float:
    """401.2"""
    return max(_SHALLOWEST_M, round(0.3 * (speed_kn * KNOT_M_S) ** 2, 2))


def condition_checks(survey: UrnSurvey, passages: Sequence[Passage]) -> Iterator[Check]:
    yield from _weather(survey)
    yield from _site(survey, max(each.speed_kn for each in passages))
    yield from _operation(survey)
    for mode in survey.measured_modes:
        setting = survey.setting(mode)
        if mode == "thruster":
            yield from _thruster(setting)
            continue
        yield from _normal(setting) if mode == "normal" else _towing(mode, setting)
        yield from _speed(mode, setting, float(np.mean([each.speed_kn for each in passages if each.mode == mode])))


def _weather(survey: UrnSurvey) -> Iterator[Check]:
    conditions = survey.conditions
    yield from sea_state_checks(conditions, "401.3")
    wind = Condition("wind", "401.3")
    yield wind.below("The wind speed", conditions.wind_m_s, "m/s", key="conditions.wind_m_s", limit=WIND_BELOW_M_S)
    rain_mm_h, key = conditions.precipitation_mm_h, "conditions.precipitation_mm_h"
    yield Condition("precipitation", "401.3").within(
        "The rainfall", rain_mm_h, "mm/h", key=key, most=0, otherwise="warn"
    )
    yield Condition("current", "401.4").within(
        "The current",
        conditions.current_m_s,
        "m/s",
        key="conditions.current_m_s",
        most=_STRONGEST_CURRENT_M_S,
        otherwise="warn" if conditions.current_assessed else "fail",
    )
    yield Condition("current_change", "401.5").within(
        "The change in the current over a double run",
        conditions.current_change_kn,
        "kn",
        key="conditions.current_change_kn",
        most=0.5,
        otherwise="warn",
    )


def _site(survey: UrnSurvey, fastest_kn: float) -> Iterator[Check]:
    depth, depth_m = Condition("water_depth", "401.2"), survey.conditions.water_depth_m
    if survey.in_deep_water:
        yield depth.check("pass", f"The water depth is {depth_m:g} m, which counts as deep water.")
    else:
        least_m = least_water_depth_m(fastest_kn)
        yield depth.within("The water depth", depth_m, "m", key="conditions.water_depth_m", least=least_m)
    variation, key = survey.site.depth_variation_percent, "site.depth_variation_percent"
    yield Condition("seabed", "401.6").within(
        "The variation in the water depth", variation, "%", key=key, most=10, otherwise="warn"
    )
    yield Condition("quiet_site", "401.7").confirmed(
        "the site is far from traffic lanes and marine works",
        survey.site.clear_of_traffic,
        key="site.clear_of_traffic",
        otherwise="warn",
    )


def _operation(survey: UrnSurvey) -> Iterator[Check]:
    operation = survey.operation
    yield loading_check(survey.vessel)
    yield plan_check(operation.as_planned, "304.1, 401.9")
    for name, clause, key, statement in (
        ("background_distance", "304.4", "away_for_background", "the ship was 2,000 m away, or as far as possible,"),
        ("background_idle", "304.5", "idle_for_background", "the engines and generators were idling"),
    ):
        answer = getattr(operation, key)
        yield Condition(name, clause).confirmed(f"{statement} during each background", answer, key=f"operation.{key}")
    yield Condition("steady_engines", "304.7").confirmed(
        "the course and the engine settings were constant during each run",
        operation.steady_engines,
        key="operation.steady_engines",
    )
    if survey.measured_modes != ["thruster"]:
        yield rudder_check(operation.rudder_deg, "401.8")


def _normal(setting: Setting) -> Iterator[Check]:
    power = Condition("main_engines", "402.1")
    if setting.service_speed:
        yield power.check("pass", "The ship ran at its normal seagoing speed.")
    else:
        what, key = (
            "The main engine's power, as a share of its maximum continuous rating,",
            "mode.normal.engine_percent",
        )
        yield power.within(what, setting.engine_percent, "%", key=key, least=85)
    yield Condition("pitch", "402.2").confirmed(
        "the propeller pitch was fixed, or in its normal seagoing position",
        setting.seagoing_pitch,
        key="mode.normal.seagoing_pitch",
    )


def _towing(mode: Mode, setting: Setting) -> Iterator[Check]:
    """A seismic ship tows by its trade. Another is asked only if its survey speaks of it."""
    if mode == "seismic" or setting.towing_as_required is not None:
        yield Condition("towing", "403.2").confirmed(
            "the ship towed its equipment or an equivalent load, where that is required",
            setting.towing_as_required,
            key=f"mode.{mode}.towing_as_required",
        )


def _speed(mode: Mode, setting: Setting, sailed_kn: float) -> Iterator[Check]:
    if planned_kn := setting.speed_kn or USUAL_SPEEDS_KN.get(mode):
        miss_kn = round(abs(sailed_kn - planned_kn), 4)
        speed = Condition("speed", "402.1" if mode == "normal" else "403.3")
        found = f"The mean speed in {mode} mode was {sailed_kn:.1f} kn; the intended speed is {planned_kn:g} kn."
        if miss_kn > SPEED_TOLERANCE_KN and not setting.speed_kn:
            # A plan may set any speed, and the notation then has the one that was sailed.
            yield speed.check("warn", found).advise(f"If the plan sets another speed, give mode.{mode}.speed_kn.")
        else:
            otherwise: Status = "warn" if miss_kn <= 2 * SPEED_TOLERANCE_KN else "fail"
            yield speed.require(miss_kn <= SPEED_TOLERANCE_KN, found, otherwise)


def _thruster(setting: Setting) -> Iterator[Check]:
    what, key = "The thrusters' power, as a share of their rating,", "mode.thruster.engine_percent"
    yield Condition("thruster_power", "404.1").within(what, setting.engine_percent, "%", key=key, least=40)
    yield Condition("thrusters_only", "404.1").confirmed(
        "no other propulsion ran in thruster mode", setting.thrusters_only, key="mode.thruster.thrusters_only"
    )
