"""The conditions of sections 2.1 and 2.2 that are the same for every pass."""

from collections.abc import Iterator

from quaylog.history import LevelHistory
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.survey.checks import Check, Condition
from quaylog.survey.signal_checks import instrument_class, is_uncertified_logger

LOWEST_MICROPHONE_M = 4.0
_FURTHEST_FROM_EDGE_M = 5.0


def site_checks(survey: SoundPowerSurvey, log: LevelHistory) -> Iterator[Check]:
    site, conditions, instrument = survey.site, survey.conditions, survey.instrument
    yield Condition("microphone_height", "2.1").within(
        "The microphone's height above the water",
        conditions.microphone_height_m,
        "m",
        key="conditions.microphone_height_m",
        least=LOWEST_MICROPHONE_M,
    )
    yield Condition("microphone_surface", "2.1").within(
        "The microphone's height above the ground",
        conditions.microphone_above_surface_m,
        "m",
        key="conditions.microphone_above_surface_m",
        least=2,
    )
    yield _edge(survey)
    yield Condition("clear_path", "2.1").confirmed(
        "the sailing line is unobstructed within the angle of view", site.clear_path, key="site.clear_path"
    )
    yield Condition("reflectors", "2.1").within(
        "The distance to the nearest reflector", site.nearest_reflector_m, "m", key="site.nearest_reflector_m", least=50
    )
    yield Condition("straight_reach", "2.1").confirmed(
        "the waterway has no bend nearby", site.straight_reach, key="site.straight_reach"
    )
    yield instrument_class(instrument, [log], "2.2", required=2)
    yield Condition("windscreen", "2.2").confirmed(
        "the microphone had a windscreen", instrument.windscreen, key="instrument.windscreen"
    )
    yield _directivity(instrument.directional_variation_db)
    yield Condition("record_rate", "2.2").require(
        log.step_s <= 1, f"A spectrum was logged every {log.step_s:g} s; at least one a second is required."
    )


def meter_class(survey: SoundPowerSurvey, log: LevelHistory) -> int:
    """For the uncertainty: class 2 unless the instrument is shown to be of class 1."""
    return 1 if survey.instrument.iec_class == 1 and not is_uncertified_logger(survey.instrument, [log]) else 2


def _edge(survey: SoundPowerSurvey) -> Check:
    condition, from_edge_m = Condition("microphone_edge", "2.1"), survey.conditions.microphone_from_edge_m
    if survey.site.hard_flat_ground or (from_edge_m or 0) > _FURTHEST_FROM_EDGE_M:
        return condition.confirmed(
            "the ground between the microphone and the water is flat and hard",
            survey.site.hard_flat_ground,
            key="site.hard_flat_ground",
        )
    what, key = "The microphone's distance from the water's edge", "conditions.microphone_from_edge_m"
    return condition.within(what, from_edge_m, "m", key=key, most=_FURTHEST_FROM_EDGE_M)


def _directivity(variation_db: float | None) -> Check:
    condition, what = Condition("microphone_directivity", "2.2"), "The change in sensitivity over the angle of view"
    if variation_db is None:
        return condition.unknown(what, "instrument.directional_variation_db")
    return condition.require(variation_db < 1, f"{what} is {variation_db:g} dB; under 1 dB is required.")
