"""The passes that are averaged into one result, and whether they agree (8.5, 10.1.2)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import fmean, median
from typing import Any

from quaylog.acoustics.decibels import round_half_up, without_rounding_noise
from quaylog.methods.iso2922.corrections import REFERENCE_M
from quaylog.methods.iso2922.passes import MeasuredPass
from quaylog.methods.iso2922.survey import Doors, Iso2922Survey
from quaylog.methods.iso2922.verdict import room_db
from quaylog.survey.checks import Check, Condition, beside_limit
from quaylog.survey.repeats import by_passage, repeat_checks
from quaylog.wording import counted

QUANTITIES = ("LASmax", "LAE")
LARGEST_SPREAD_DB = 3
# A mean of both sides that is further below the noisier one than this does not stand for it.
# Less is allowed in monitoring, where Table 1 may have taken a little too much off both.
_SAME_SIDES_DB = {"acceptance": 0.85, "monitoring": 0.65}
_TIED_DB, _UNTIED_EXPOSURE_DB = 0.4, 0.75
_SYMMETRICAL_DB = 1.0


@dataclass(frozen=True)
class Series:
    doors: Doors
    passes: Sequence[MeasuredPass]

    @property
    def side(self) -> str | None:
        sides = {each.given.side for each in self.passes}
        return sides.pop() if len(sides) == 1 else None

    @property
    def spread_db(self) -> float:
        exposures = [each.result_db("LAE") for each in self.passes]
        return without_rounding_noise(max(exposures) - min(exposures))

    @cached_property
    def passages(self) -> list[list[MeasuredPass]]:
        """Two meters that heard one passage count once."""
        passes = {each.repeat("LASmax"): each for each in self.passes}
        return [[passes[each] for each in group] for group in by_passage(list(passes))]

    def mean_db(self, quantity: str) -> float:
        return fmean(fmean(each.result_db(quantity) for each in passage) for passage in self.passages)

    def room_db(self, survey: Iso2922Survey) -> float:
        return min(room_db(survey, f"{quantity}_25m", self.mean_db(quantity)) for quantity in QUANTITIES)

    def to_dict(self) -> dict[str, Any]:
        return {
            "doors": self.doors if any(each.given.doors for each in self.passes) else None,
            "side": self.side,
            "averaged": [each.label for each in self.passes],
            "spread_db": self.spread_db,
            **{f"{quantity}_25m_mean": self.mean_db(quantity) for quantity in QUANTITIES},
            **{f"{quantity}_25m": round_half_up(self.mean_db(quantity)) for quantity in QUANTITIES},
        }


def like_passes(passes: Sequence[MeasuredPass]) -> list[Series]:
    """One for each state of the doors and each side."""
    groups: dict[tuple[Doors, str | None], list[MeasuredPass]] = {}
    for each in passes:
        groups.setdefault((each.observation.doors, each.given.side), []).append(each)
    return [Series(doors, group) for (doors, _), group in groups.items()]


def series_of(survey: Iso2922Survey, passes: Sequence[MeasuredPass]) -> list[Series]:
    """8.5: doors shut and open apart. The first is the result: shut for acceptance, and the louder for monitoring."""
    by_doors = [
        _noisier_side(survey, Series(doors, alike))
        for doors in ("shut", "open")
        if (alike := [each for each in passes if each.observation.doors == doors])
    ]
    return by_doors if survey.acceptance else sorted(by_doors, key=lambda series: -series.mean_db("LASmax"))


def _noisier_side(survey: Iso2922Survey, both: Series) -> Series:
    """10.1.2. A lone pass on a side that is not obviously the noisier is averaged with the rest."""
    sides = like_passes(both.passes)
    if {each.side for each in sides} != {"port", "starboard"}:
        return both
    quiet, loud = sorted(sides, key=lambda side: (side.mean_db("LASmax"), side.side == "starboard"))
    # Where the maxima tie, chance would choose the side, and its exposure with it.
    tied = loud.mean_db("LASmax") - quiet.mean_db("LASmax") < _TIED_DB and both.spread_db <= LARGEST_SPREAD_DB
    if tied and abs(loud.mean_db("LAE") - quiet.mean_db("LAE")) > _UNTIED_EXPOSURE_DB:
        return both
    obvious = without_rounding_noise(loud.mean_db("LASmax") - quiet.mean_db("LASmax")) > LARGEST_SPREAD_DB
    return loud if obvious or len(loud.passages) >= 2 or not survey.acceptance else both


def series_checks(survey: Iso2922Survey, series: Series, prefix: str, is_main: bool) -> Iterator[Check]:
    count, least = len(series.passages), 2 if survey.acceptance else 1
    where = f" on the {series.side} side" if series.side else ""
    message = (
        f"{prefix}{counted(count, 'passage')} {'were' if count > 1 else 'was'} measured{where}; "
        f"at least {least} {'are' if least > 1 else 'is'} required."
    )
    yield Condition("passes", "10.1.2").require(count >= least, message, otherwise="fail" if is_main else "warn")
    spread = Condition("spread", "10.1.2")
    if count >= 2:
        shown = beside_limit(series.spread_db, LARGEST_SPREAD_DB)
        message = f"{prefix}The spread of LAE at 25 m is {shown} dB; at most {LARGEST_SPREAD_DB} dB is allowed."
        binding = survey.acceptance and is_main
        yield spread.require(series.spread_db <= LARGEST_SPREAD_DB, message, otherwise="fail" if binding else "warn")
    elif survey.acceptance:
        yield spread.check("unknown", f"{prefix}The spread cannot be found from one passage.")
    else:
        yield spread.check("pass", f"{prefix}A monitoring test needs only one passage, so there is no spread.")


def agreement_checks(survey: Iso2922Survey, alike: Series) -> Iterator[Check]:
    """The standard limits the spread of the exposure only. A maximum can stray while the exposure hardly moves."""
    quantities = QUANTITIES if len(alike.passages) < len(alike.passes) else ("LASmax",)
    usual_m = median([REFERENCE_M, *(each.distance_m for each in survey.passes)])
    for quantity in quantities:
        repeats = [each.repeat(quantity) for each in alike.passes]
        yield from repeat_checks(survey, repeats, "10.1.1, 10.1.2", f"{quantity} at 25 m", LARGEST_SPREAD_DB, usual_m)


def side_checks(survey: Iso2922Survey, passes: Sequence[MeasuredPass], judged: Sequence[Series]) -> Iterator[Check]:
    """`judged` are the series that a limit would apply to."""
    condition = Condition("side", "10.1.2")
    if any(each.given.side is None for each in passes):
        yield condition.unknown("The side that faced the microphone", "side")
    for series in judged:
        sides = [each for each in like_passes(passes) if each.doors == series.doors and each.side]
        if len(sides) == 1:
            yield condition.check("pass", f"Only the {sides[0].side} side was measured, and is taken as the noisier.")
        elif sides:
            noisier = f"The {series.side} side is the noisier."
            yield condition.check("pass", noisier if series.side else "Neither side is obviously noisier.")
            maxima_db = [each.mean_db("LASmax") for each in sides]
            symmetrical = max(maxima_db) - min(maxima_db) < _SYMMETRICAL_DB
            for side in sides:
                # One passage of a symmetrical vessel cannot be an acceptance test's result.
                may_be_result = not (series.side or (symmetrical and survey.acceptance and len(side.passages) < 2))
                yield from _against_side(survey, series, side, condition, may_be_result)


def _against_side(
    survey: Iso2922Survey, series: Series, side: Series, condition: Condition, may_be_result: bool
) -> Iterator[Check]:
    for quantity in QUANTITIES:
        key, own_db, result_db = f"{quantity}_25m", side.mean_db(quantity), series.mean_db(quantity)
        found = f"On the {side.side} side {quantity} at 25 m is {own_db:.1f} dB"
        advice = f"Make another pass with the {side.side} side to the microphone."
        if room_db(survey, key, own_db) < 0 <= room_db(survey, key, result_db):
            yield condition.withhold_pass(f"{found}, which is over the limit, though the result is not. {advice}")
        elif may_be_result and own_db - result_db > _SAME_SIDES_DB[survey.test]:
            yield condition.check("warn", f"{found}, and the mean of both sides is {result_db:.1f} dB. {advice}")
