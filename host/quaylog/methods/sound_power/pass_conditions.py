"""The conditions of sections 2.1, 2.3 and 3.1 that each pass meets or breaks by itself.

No message here holds a time or a ship's identity, so that all can stand in an anonymous report.
"""

import math
from collections.abc import Iterator

from quaylog.acoustics.decibels import without_rounding_noise
from quaylog.methods.sound_power.campaign import ObservedPass
from quaylog.methods.sound_power.daylight import is_daytime
from quaylog.methods.sound_power.known_passes import KnownPass
from quaylog.methods.sound_power.site_conditions import LOWEST_MICROPHONE_M
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.survey.calibrator_drift import LARGEST_DRIFT_DB, ChecksAround
from quaylog.survey.checks import Check, Condition

NEAREST_M = 20
_PROVISIONAL_HEIGHT_M = {"inland": 2.0, "sea": 5.0}
_DOWNWIND_M_S = (1.0, 3.0)
# A figure by hand and one from AIS may each be 10 % out.
_AGREEING_PERCENT = 20


def downwind_m_s(observed: ObservedPass) -> float | None:
    """The part of the wind that blows from the vessel to the microphone."""
    weather, bearing_deg = observed.weather, observed.known_pass.bearing_deg
    if weather.wind_m_s is None or weather.wind_from_deg is None or bearing_deg is None:
        return None
    return weather.wind_m_s * math.cos(math.radians(weather.wind_from_deg - bearing_deg))


def distance_checks(survey: SoundPowerSurvey, observed: ObservedPass, is_zoned: bool) -> Iterator[Check]:
    stated, distance_m = observed.known_pass.stated, observed.known_pass.distance_m
    source_m = (
        _PROVISIONAL_HEIGHT_M[observed.known_pass.shipping]
        if stated.source_height_m is None
        else stated.source_height_m
    )
    furthest_m = without_rounding_noise(
        15 * (source_m + (survey.conditions.microphone_height_m or LOWEST_MICROPHONE_M))
    )
    condition, message = (
        Condition("distance", "2.1"),
        f"The distance is {distance_m:.1f} m; {NEAREST_M} to {furthest_m:g} m is required",
    )
    if without_rounding_noise(distance_m) <= furthest_m:
        yield condition.require(without_rounding_noise(distance_m) >= NEAREST_M, f"{message}.")
        return
    downwind = _downwind(survey, observed, is_zoned)
    yield condition.check(downwind.status, f"{message}, except by day with a light wind from the vessel.")
    yield downwind


def _downwind(survey: SoundPowerSurvey, observed: ObservedPass, is_zoned: bool) -> Check:
    """An exception holds only where it is shown to: the protocol finds this weather in a fifth of daytime hours."""
    condition, site, daytime = Condition("downwind", "2.1"), survey.site, observed.known_pass.stated.daytime
    if daytime is None and is_zoned and site.latitude is not None and site.longitude is not None:
        daytime = is_daytime(observed.known_pass.time_s - survey.clock_offset_s, site.latitude, site.longitude)
    if daytime is None:
        return condition.check("fail", "It is not known whether the pass was in daytime.").advise(
            "Give site.latitude and site.longitude, or daytime for the pass."
        )
    if not daytime:
        return condition.check("fail", "The pass was not in daytime.")
    if (along_m_s := downwind_m_s(observed)) is None:
        advice = "Give site.bearing_deg." * (observed.known_pass.bearing_deg is None)
        return condition.check("fail", "The wind toward the microphone is not known.").advise(advice)
    least, most = _DOWNWIND_M_S
    return condition.within("The wind toward the microphone", along_m_s, "m/s", key="", least=least, most=most)


def weather_checks(survey: SoundPowerSurvey, observed: ObservedPass) -> Iterator[Check]:
    weather, conditions = observed.weather, survey.conditions
    yield Condition("wind", "2.3").within("The wind", weather.wind_m_s, "m/s", key="conditions.wind_m_s", most=5)
    position = Condition("wind_position", "2.2")
    if weather.wind_m_s is None:
        yield position.check("unknown", "No measurement of the wind is recorded.")
    else:
        where = "at the site" if weather.wind_at_site else "at a weather station, not at the microphone"
        yield position.require(weather.wind_at_site, f"The wind was measured {where}.", "warn")
    yield Condition("precipitation", "2.3").within(
        "Precipitation", weather.precipitation_mm_h, "mm/h", key="conditions.precipitation_mm_h", most=1
    )
    yield Condition("temperature", "2.3").within(
        "The air temperature",
        weather.temperature_c,
        "°C",
        key="conditions.temperature_c",
        least=conditions.lowest_temperature_c,
        most=conditions.highest_temperature_c,
    )


def angle_check(known_pass: KnownPass) -> Check:
    """120° is an option and no condition, so a long vessel earns a remark alone."""
    in_view_m = without_rounding_noise(known_pass.window_s * known_pass.speed_km_h / 3.6)
    message = f"The angle of view is {known_pass.angle_deg}°, which spans {in_view_m:.0f} m of the sailing line."
    if is_longer_than_view(known_pass):
        message += f" The vessel is {known_pass.stated.length_m:.0f} m long, so its sound may be underestimated."
    return Condition("angle", "3.4").check("pass", message)


def is_longer_than_view(known_pass: KnownPass) -> bool:
    return without_rounding_noise(known_pass.hull_s - known_pass.window_s) > 0


def record_checks(known_pass: KnownPass) -> Iterator[Check]:
    """How well the pass is known, and what the analyst made of it."""
    stated = known_pass.stated
    yield _accuracy("distance", known_pass.distance_error_m, known_pass.distance_m)
    yield _accuracy("speed", known_pass.speed_error_km_h, known_pass.speed_km_h)
    if known_pass.by_ais:
        yield from _beside_ais("distance", known_pass.distance_m, known_pass.by_ais[0], "m")
        yield from _beside_ais("speed", known_pass.speed_km_h, known_pass.by_ais[1], "km/h")
    for name, is_known, what in (
        ("photograph", bool(stated.photograph), "photograph or video"),
        ("identity", bool(stated.eni or stated.imo), "ENI or IMO number"),
        ("source_height", stated.source_height_m is not None, "source height"),
    ):
        yield Condition(name, "3.1").require(is_known, f"{'The' if is_known else 'No'} {what} is recorded.", "unknown")
    if stated.reject:
        reason = "" if stated.reject is True else f": {stated.reject.rstrip('.')}"
        yield Condition("analyst", "3.1").check("fail", f"Rejected by the analyst{reason}.")


def _accuracy(name: str, error: float | None, value: float) -> Check:
    condition = Condition(f"{name}_accuracy", "3.1")
    if error is None:
        return condition.unknown(f"The accuracy of the {name}", f"instrument.{name}_error_percent")
    percent = without_rounding_noise(100 * error / max(value, 1e-3))
    return condition.require(
        percent < 10, f"The {name} is known to within {percent:.1f} %; better than 10 % is required."
    )


def _beside_ais(name: str, noted: float, by_ais: float, unit: str) -> Iterator[Check]:
    if 100 * abs(noted - by_ais) > _AGREEING_PERCENT * by_ais:
        message = f"The {name} is noted as {noted:.1f} {unit}, but AIS gives {by_ais:.1f} {unit}."
        yield Condition(f"{name}_accuracy", "3.1").check("warn", message).advise("Check for a typing error.")


def drift_check(found: ChecksAround) -> Check:
    """Section 4 rejects nothing for drift, and sets no time between checks."""
    condition = Condition("calibration_drift", "4")
    if found.drifted:
        return condition.check(
            "warn", f"The calibrator reading changed by {found.drift_db:+.2f} dB, which is included in the uncertainty."
        )
    if not (found.before and found.after):
        lacking = "after" if found.before else "before" if found.after else "before or after"
        return condition.check("unknown", f"No calibration check is recorded {lacking} the pass.")
    return condition.check("pass", f"The calibrator reading changed by no more than {LARGEST_DRIFT_DB} dB.")
