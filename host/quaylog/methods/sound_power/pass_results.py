"""One pass, from its window to its sound power and its validity."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from quaylog.acoustics.decibels import energy_sum
from quaylog.acoustics.tones import find_tones
from quaylog.history import LevelHistory
from quaylog.methods.sound_power import formulas, pass_conditions, sound_conditions
from quaylog.methods.sound_power.agreement import agreement_checks
from quaylog.methods.sound_power.band_margins import BandMargins, band_margins
from quaylog.methods.sound_power.campaign import Campaign, ObservedPass
from quaylog.methods.sound_power.campaign_levels import CampaignLevels
from quaylog.methods.sound_power.class_statistics import number_ships
from quaylog.methods.sound_power.clock_offset import mismatch_checks
from quaylog.methods.sound_power.pass_window import PassWindow, Peak, utc_time
from quaylog.methods.sound_power.residual_noise import OtherSound, Surroundings
from quaylog.methods.sound_power.site_conditions import meter_class, site_checks
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.survey.band_results import by_band
from quaylog.survey.calibration import calibration_checks, checks_around_period
from quaylog.survey.checks import Check, Condition, gravest_by_id, validity_of
from quaylog.survey.measurement import Measurement

Result = dict[str, Any]

_STATED = (
    *("mmsi", "eni", "imo", "name", "length_m", "beam_m", "year_built", "gross_tonnage", "deadweight_t", "draught_m"),
    *("source_height_m", "photograph", "reefers", "direction", "side", "remark"),
)
_UNHEARD = dict.fromkeys(
    (
        *("start", "end", "LAeq", "LAeq_thirds", "LAeq_background", "background_from", "background_margin_db"),
        *("other_vessels_db", "LAmax", "LAmax_octaves", "LWA", "LWA_less_residual", "LWA_octaves"),
        *("low_margin_bands", "sigma_db", "sigma_parts_db", "tones", "removed", "kept_peaks"),
    )
)


def pass_results(
    survey: SoundPowerSurvey,
    campaign: Campaign,
    surroundings: Mapping[CampaignLevels, Surroundings],
    offset_s: float | None,
) -> list[tuple[Result, Sequence[Check]]]:
    shared = {meter: list(site_checks(survey, meter.log)) for meter in surroundings}
    if len(shared) > 1 and not all(each.logs for each in survey.calibration):
        whose = Condition("calibration_drift", "4").unknown("The meter of each calibrator check", "calibration.logs")
        shared = {meter: [*checks, whose] for meter, checks in shared.items()}
    # Most checks are worded alike for every pass, and a year has many passes.
    known: dict[Check, tuple[Check, Result, str]] = {}

    def judged(result: Result, checks: Sequence[Check]) -> tuple[Result, Sequence[Check]]:
        forms = [
            known.get(each) or known.setdefault(each, (each, each.to_dict(), each.finding))
            for each in gravest_by_id(checks)
        ]
        merged = [check for check, _, _ in forms]
        reasons = [check.id for check in merged if check.status == "fail"]
        result |= {"validity": validity_of(merged), "reasons": reasons, "checks": [shown for _, shown, _ in forms]}
        result["findings"] = {check.id: finding for check, _, finding in forms if check.status != "pass"}
        return result, merged

    found = []
    for number, observed in enumerate(campaign.passes, 1):
        known_pass, pass_window, log = observed.known_pass, observed.pass_window, observed.heard.log
        levels, own = _levels_and_checks(survey, observed, surroundings[observed.heard], offset_s, f"Pass {number}")
        time_s = pass_window.middle_s if pass_window and known_pass.marked_s else known_pass.time_s
        outcome = {"number": number, "cpa_time": log.stamp(utc_time(round(time_s))), "validity": None, "reasons": None}
        found.append(judged(outcome | _particulars(survey, observed) | levels, [*shared[observed.heard], *own]))
    results = [result for result, _ in found]
    number_ships(results)
    for place, checks in agreement_checks(survey, campaign.passes, results, surroundings).items():
        found[place] = judged(results[place], [*found[place][1], *checks])
    return found


def _levels_and_checks(
    survey: SoundPowerSurvey, observed: ObservedPass, surroundings: Surroundings, offset_s: float | None, label: str
) -> tuple[Result, list[Check]]:
    known_pass, pass_window, logs, log = (
        observed.known_pass,
        observed.pass_window,
        observed.heard.logs,
        observed.heard.log,
    )
    period = period_of(observed, log)
    calibration = checks_around_period(logs, period)
    checks = [
        *pass_conditions.weather_checks(survey, observed),
        *pass_conditions.distance_checks(survey, observed, log.clock == "zoned"),
        *mismatch_checks(known_pass, offset_s),
    ]
    levels = _UNHEARD
    if pass_window:
        others = surroundings.of(known_pass, pass_window)
        drift_db = calibration.drift_db if calibration.drifted and calibration.drift_db else 0.0
        sigmas_db = formulas.sigma_parts_db(known_pass.distance_m, meter_class(survey, log), drift_db)
        margins = band_margins(known_pass, pass_window, others.background)
        levels = _levels(observed, pass_window, others, margins, sigmas_db)
        is_kept = survey.keeps(label)
        checks += sound_conditions.sound_checks(label, known_pass, pass_window, others, margins, is_kept)
    else:
        checks += sound_conditions.unheard_checks()
    checks += [pass_conditions.angle_check(known_pass), *pass_conditions.record_checks(known_pass)]
    checks.append(pass_conditions.drift_check(calibration))
    checks += (each for each in calibration_checks(logs, period, "4") if each.id == "calibration_level")
    return levels, checks


def period_of(observed: ObservedPass, log: LevelHistory) -> Measurement:
    pass_window, time_s = observed.pass_window, observed.known_pass.time_s
    start_s, end_s = (pass_window.start_s, pass_window.end_s) if pass_window else (time_s, time_s)
    return Measurement("The pass", utc_time(start_s), utc_time(end_s), log)


def _particulars(survey: SoundPowerSurvey, observed: ObservedPass) -> Result:
    known_pass, stated, weather = observed.known_pass, observed.known_pass.stated, observed.weather
    usual_km_h = None if survey.conditions.current_m_s is None else survey.conditions.current_m_s * 3.6
    currents_km_h = (stated.current_km_h, usual_km_h, survey.site.current_km_h)
    current_km_h = next((each for each in currents_km_h if each is not None), None)
    through_water_km_h = None
    if current_km_h is not None and (stated.direction or not current_km_h):
        through_water_km_h = known_pass.speed_km_h + (current_km_h if stated.direction == "upstream" else -current_km_h)
    return {
        "ship": None,
        "ship_class": " ".join((stated.ship_class or "").lower().split()) or "unknown",
        **{key: getattr(stated, key) for key in _STATED},
        "lashed": list(known_pass.lashed),
        "distance_m": known_pass.distance_m,
        "distance_error_m": known_pass.distance_error_m,
        "speed_km_h": known_pass.speed_km_h,
        "speed_error_km_h": known_pass.speed_error_km_h,
        "current_km_h": current_km_h,
        "speed_through_water_km_h": through_water_km_h,
        "wind_m_s": weather.wind_m_s,
        "wind_direction_deg": weather.wind_from_deg,
        "downwind_m_s": pass_conditions.downwind_m_s(observed),
        "precipitation_mm_h": weather.precipitation_mm_h,
        "temperature_c": weather.temperature_c,
        "angle_deg": known_pass.angle_deg,
        "window_s": known_pass.window_s,
    }


def _levels(
    observed: ObservedPass, pass_window: PassWindow, others: OtherSound, margins: BandMargins | None, sigmas_db: Result
) -> Result:
    known_pass, log = observed.known_pass, observed.heard.log

    def listed(peak: Peak) -> Result:
        return {
            "start": log.stamp(utc_time(peak.start_s)),
            "after_cpa_s": round(peak.start_s - known_pass.time_s, 1),
            "duration_s": round(peak.end_s - peak.start_s, 3),
            "highest_db": peak.highest_db,
            "reason": peak.reason,
        }

    maximum_db = formulas.maximum_octaves_db(pass_window.thirds_db, known_pass.angle_deg)
    power_db = formulas.power_octaves_db(maximum_db, known_pass.distance_m)
    tones = find_tones(formulas.THIRDS, pass_window.thirds_db + formulas.TO_MAXIMUM_DB[known_pass.angle_deg])
    return {
        "start": log.stamp(utc_time(pass_window.start_s)),
        "end": log.stamp(utc_time(pass_window.end_s)),
        "LAeq": pass_window.level_db,
        "LAeq_thirds": by_band(formulas.THIRDS, pass_window.thirds_db),
        "LAeq_background": others.background_db,
        "background_from": others.background_from,
        "background_margin_db": None if others.background_db is None else pass_window.level_db - others.background_db,
        "other_vessels_db": others.share_db if math.isfinite(others.share_db) else None,
        "LAmax": float(energy_sum(maximum_db)),
        "LAmax_octaves": by_band(formulas.OCTAVES, maximum_db),
        "LWA": float(energy_sum(power_db)),
        "LWA_less_residual": margins.less_residual_db if margins else None,
        "LWA_octaves": by_band(formulas.OCTAVES, power_db),
        "low_margin_bands": [band.label for band in margins.low_bands] if margins else None,
        "sigma_db": math.hypot(*sigmas_db.values()),
        "sigma_parts_db": sigmas_db,
        "tones": [{"band": tone.band.label, "excess_db": tone.excess_db} for tone in tones],
        "removed": list(map(listed, pass_window.removed)),
        "kept_peaks": list(map(listed, pass_window.kept)),
    }
