"""What the corrections of 502 and 503 cannot know, and how far that could move L_ARN."""

from collections.abc import Iterator

import numpy as np

from quaylog.acoustics.propagation.air import absorption_db_per_km
from quaylog.methods.korean_register.arn.levels import BANDS, REFERENCE_M, Series, a_weighted_db
from quaylog.methods.korean_register.arn.notation import Mode, changes_grade, doubt_check
from quaylog.methods.korean_register.arn.survey import ArnSurvey
from quaylog.methods.korean_register.background import LEAST_MARGIN_DB, NEGLIGIBLE_DB, Adjusted, band_ranges
from quaylog.methods.korean_register.dead_bands import with_holes_filled_db
from quaylog.survey.checks import Check, Condition

_USUAL_C, _USUAL_PERCENT = 15, 70
_LARGEST_ABSORPTION_DB = 1.0
LARGEST_VARIATION_DB = 0.7


def blind_spot_checks(survey: ArnSurvey, mode: Mode, series: Series) -> Iterator[Check]:
    yield _masked_bands(mode, series)
    yield _background_variation(mode, series)
    yield _absorption(survey, mode, series)


def _masked_bands(mode: Mode, series: Series) -> Check:
    condition, name, ship = Condition("background_margin", "502.2"), mode.capitalize(), series.ship
    if not ship.marked:
        if not all(each.background.periods for each in series.observations):
            return condition.check("unknown", "No background was measured, so none is subtracted.")
        least_db = min(each.adjusted.margin_db.min() for each in series.observations)
        return condition.check("pass", f"{name}: every band is at least {least_db:.1f} dB above the background.")
    found = f"{name}: the level is less than {LEAST_MARGIN_DB} dB above the background"
    found += f" at {band_ranges(BANDS, ship.low_margin)}."
    spectra = {each: each.spectrum for each in series.observations}
    filled_db = series.total_with(
        {each: with_holes_filled_db(own.bands_db, own.low_margin) - own.bands_db for each, own in spectra.items()}
    )
    if _matters(mode, ship.total_db, filled_db, NEGLIGIBLE_DB):
        found += " Some of these bands are far below their neighbours, as if they were not recorded."
        found += f" L_ARN could then be as high as {filled_db:.1f} dB(A)."
        return doubt_check(condition.check("warn", found), mode, ship.total_db, filled_db)
    least_db = a_weighted_db(ship.least_db)
    if _matters(mode, ship.total_db, least_db, NEGLIGIBLE_DB):
        better = " Without these bands, the ship would meet a stricter notation." * changes_grade(
            mode, ship.total_db, least_db
        )
        return condition.check("warn", f"{found}{better} The Society decides whether to measure again.")
    added = f"This adds at most {ship.total_db - least_db:.2f} dB to L_ARN, and does not change the notation."
    return condition.check("pass", f"{found} The level of the background is used in these bands. {added}")


def _matters(mode: Mode, level_db: float, other_db: float, allowed_db: float) -> bool:
    return abs(other_db - level_db) > allowed_db or changes_grade(mode, level_db, other_db)


def _background_variation(mode: Mode, series: Series) -> Check:
    """A bang in one background, or a crane that stopped, makes the mean of the two a poor guess."""
    condition, name, level_db = Condition("background_variation", "502.1"), mode.capitalize(), series.ship.total_db
    pairs = {each: [one.spectrum(BANDS) for one in each.background.periods] for each in series.observations}
    if not any(len(pair) == 2 for pair in pairs.values()):
        return condition.check(
            "unknown", f"{name}: the background was not measured both before and after, so its change is not known."
        )
    bounds_db = [
        series.total_with(
            {
                each: Adjusted(each.adjusted.reading_db, choose(pair, axis=0)).level_db - each.adjusted.level_db
                for each, pair in pairs.items()
                if pair
            }
        )
        for choose in (np.min, np.max)
    ]
    other_db = max(bounds_db, key=lambda each_db: abs(each_db - level_db))
    found = f"{name}: the difference between the backgrounds before and after could change L_ARN by up to"
    found += f" {max(abs(other_db - level_db), 0.1):.1f} dB."
    if abs(other_db - level_db) <= LARGEST_VARIATION_DB:
        return condition.check("pass", found)
    check = condition.check("warn", f"{found} One of the backgrounds may include another sound.")
    return doubt_check(check.advise("If so, add [[exclude]] for it."), mode, level_db, max(bounds_db))


def _absorption(survey: ArnSurvey, mode: Mode, series: Series) -> Check:
    """503 corrects for spreading alone."""
    condition, name, level_db = Condition("absorption", "503.1"), mode.capitalize(), series.ship.total_db
    stated_c, stated_percent = survey.conditions.temperature_c, survey.conditions.humidity_percent
    air = (_USUAL_C if stated_c is None else stated_c, _USUAL_PERCENT if stated_percent is None else stated_percent)
    rates_db = absorption_db_per_km([band.exact_hz for band in BANDS], *air)
    beyond_km = {each: max(each.given.distance_m - REFERENCE_M, 0) / 1000 for each in series.observations}
    other_db = series.total_with({each: rates_db * km for each, km in beyond_km.items()})
    found = (
        f"{name}: the distance correction does not include absorption in the air beyond {REFERENCE_M} m. At "
        f"{air[0]:g} °C and {air[1]:g} % humidity, this could make L_ARN {other_db - level_db:.1f} dB too low."
    )
    if round(other_db - level_db, 1) == 0:
        return condition.check("pass", f"{name}: absorption in the air beyond {REFERENCE_M} m does not change L_ARN.")
    if other_db - level_db <= NEGLIGIBLE_DB or not _matters(mode, level_db, other_db, _LARGEST_ABSORPTION_DB):
        return condition.check("pass", found)
    grade = " This could change the notation." * changes_grade(mode, level_db, other_db)
    return condition.check("warn", f"{found}{grade} Check the distances, or measure nearer to {REFERENCE_M} m.")
