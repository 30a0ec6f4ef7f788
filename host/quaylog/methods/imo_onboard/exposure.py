"""The daily noise exposure of each category of crew: Code 5.1, by the simplified procedure of its appendix 4."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from quaylog.acoustics.decibels import energy_sum, exposure_level, to_energy, without_rounding_noise
from quaylog.errors import InputError
from quaylog.methods.imo_onboard.spaces import (
    PROTECTION_LAEQ_DB,
    PROTECTION_LCPEAK_DB,
    JudgedSpace,
    name_key,
    space_numbers_text,
    titled,
)
from quaylog.methods.imo_onboard.survey import Crew, OnboardSurvey
from quaylog.survey.assessment import Verdict, verdict_of
from quaylog.survey.checks import Check, Condition, validity_of
from quaylog.survey.toml_file import suggestion
from quaylog.wording import first_of

# Code 5.1.1.
LIMIT_DB = 80
# Code 5.3: a third of each day is spent below this level.
QUIET_DB, QUIET_H = 75, 8
_MOST_CHOICES = 12


@dataclass(frozen=True, eq=False)
class Stay:
    """The hours in one space. `unmeasured` are the numbers of its positions that have no level to rely on."""

    space: str
    hours: float
    day_share: float
    points: Sequence[JudgedSpace]
    unmeasured: Sequence[int]
    protector_db: float

    def _attenuation_db(self, point: JudgedSpace) -> float:
        return self.protector_db * (without_rounding_noise(point.levels.laeq_db or 0) > PROTECTION_LAEQ_DB)

    @cached_property
    def worst(self) -> JudgedSpace | None:
        """The position that is loudest at the ear, so that one more reading can never lower an exposure."""
        if self.unmeasured:
            return None
        return max(self.points, key=lambda point: (point.levels.laeq_db or 0) - self._attenuation_db(point))

    @property
    def laeq_db(self) -> float | None:
        return self.worst.levels.laeq_db if self.worst else None

    @property
    def attenuation_db(self) -> float | None:
        return self._attenuation_db(self.worst) if self.worst else None

    @property
    def at_ear_db(self) -> float | None:
        return None if self.laeq_db is None else self.laeq_db - (self.attenuation_db or 0)

    @property
    def contribution_db(self) -> float | None:
        """The exposure of a day that held nothing else."""
        return None if self.at_ear_db is None else float(exposure_level(self.at_ear_db, self.day_share))

    @property
    def peaks_db(self) -> list[tuple[float, float]]:
        """Each LCpeak, and its attenuation. Whoever has a protector wears it wherever a warning notice asks for one."""
        levels = [point.levels for point in self.points]
        return [
            (each.lcpeak_db, self.protector_db * each.need_protection) for each in levels if each.lcpeak_db is not None
        ]

    @property
    def lacking_peaks(self) -> list[int]:
        """The numbers of the positions with no LCpeak that are loud enough at the ear for it to matter."""
        lacking = (point for point in self.points if point.levels.lcpeak_db is None)
        return [each.number for each in lacking if (each.levels.laeq_db or 0) - self._attenuation_db(each) >= QUIET_DB]


@dataclass(frozen=True, eq=False)
class Exposure:
    given: Crew
    stays: Sequence[Stay]

    @cached_property
    def lex_db(self) -> float | None:
        """None if any space lacks its level: to leave that out would lower the result."""
        parts_db = [stay.contribution_db for stay in self.stays if stay.contribution_db is not None]
        return float(energy_sum(parts_db)) if len(parts_db) == len(self.stays) else None

    @property
    def margin_db(self) -> float | None:
        return None if self.lex_db is None else without_rounding_noise(LIMIT_DB - self.lex_db)

    @property
    def unprotected_peak_db(self) -> float | None:
        return max((peak_db for stay in self.stays for peak_db, off_db in stay.peaks_db if not off_db), default=None)

    @property
    def peak_at_ear_db(self) -> float | None:
        return max((peak_db - off_db for stay in self.stays for peak_db, off_db in stay.peaks_db), default=None)

    @property
    def is_peak_over(self) -> bool:
        return without_rounding_noise(self.peak_at_ear_db or 0) > PROTECTION_LCPEAK_DB

    @property
    def is_within_limits(self) -> bool | None:
        if self.is_peak_over:
            return False
        return None if self.margin_db is None else self.margin_db >= 0

    @property
    def verdict(self) -> Verdict | None:
        points = [point for stay in self.stays for point in stay.points]
        return verdict_of(
            self.is_within_limits, [check for each in points for check in (*each.ship_checks, *each.checks)]
        )

    def share(self, stay: Stay) -> float | None:
        """Of the day's sound energy at the ear, from 0 to 1."""
        if self.lex_db is None or stay.contribution_db is None:
            return None
        return float(to_energy(stay.contribution_db - self.lex_db))

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.given.name,
            "LEX_24h": self.lex_db,
            "limit_db": LIMIT_DB,
            "margin_db": self.margin_db,
            "protector_db": self.given.protector_db,
            "LCpeak_unprotected": self.unprotected_peak_db,
            "LCpeak_at_ear": self.peak_at_ear_db,
            "verdict": self.verdict,
            "spaces": [
                {
                    "name": stay.space,
                    "number": stay.worst.number if stay.worst else None,
                    "hours": stay.hours,
                    "LAeq": stay.laeq_db,
                    "protector_db": stay.attenuation_db,
                    "LAeq_at_ear": stay.at_ear_db,
                    "LEX_24h": stay.contribution_db,
                    "share": self.share(stay),
                }
                for stay in self.stays
            ],
        }


def crew_exposures(survey: OnboardSurvey, spaces: Sequence[JudgedSpace]) -> list[Exposure]:
    """`spaces` lack those that were lost with their log."""
    measured = {each.number: each for each in spaces}
    exposures = []
    for place, crew in enumerate(survey.crew, 1):
        stays = []
        for name, hours in crew.hours.items():
            numbers = _positions(survey, measured, name, f"crew {place} ({crew.name})")
            points = [measured[number] for number in numbers if number in measured]
            unmeasured = [number for number in numbers if number not in measured or _is_spoiled(measured[number])]
            if hours:
                day_share = hours / sum(crew.hours.values())
                stays.append(Stay(name, hours, day_share, points, unmeasured, crew.protector_db or 0.0))
        exposures.append(Exposure(crew, stays))
    return exposures


def _is_spoiled(space: JudgedSpace) -> bool:
    return space.levels.laeq_db is None or validity_of(space.checks) == "invalid"


def _positions(survey: OnboardSurvey, measured: dict[int, JudgedSpace], name: str, where: str) -> list[int]:
    """A bare name is the space at sea, or else in whatever condition it was measured. "Hold (port)" names one."""
    names = {n: measured[n].name if n in measured else each.name for n, each in enumerate(survey.spaces, 1)}
    titles = {n: titled(each, survey.spaces[n - 1]) for n, each in names.items() if each}
    # A lost space whose name was on its mark may be this one.
    nameless = [number for number, each in names.items() if not each]
    for known in (titles, names):
        if found := [number for number, each in known.items() if each and name_key(each) == name_key(name)]:
            return found + nameless
    if nameless:
        return nameless
    choices = list(dict.fromkeys(titles.values()))
    advice = suggestion(name, choices)
    raise InputError(
        f'{survey.place(where)}: has hours in "{name[:60]}", but no space of that name was measured. '
        + (advice if len(choices) <= _MOST_CHOICES or advice.endswith("?") else "Name a [[space]].")
        + " Off-duty hours go to the cabin or the messroom."
    )


def exposure_checks(crew: Sequence[Exposure]) -> Iterator[Check]:
    """Whether the exposures could be worked out. Whether they meet their limits is the verdict."""
    levels, peaks = Condition("crew_exposure", "Code 5.1.1"), Condition("crew_peak", "Code 5.1.4")
    for each in crew:
        if unmeasured := [number for stay in each.stays for number in stay.unmeasured]:
            found = f"the exposure cannot be calculated, because {space_numbers_text(unmeasured)} gave no usable level"
            yield levels.withhold_pass(f"{each.given.name}: {found}.")
        else:
            yield levels.check("pass", "A level was measured in every space in which the listed crew spend time.")
        if lacking := [number for stay in each.stays for number in stay.lacking_peaks]:
            found = f"LCpeak was not measured in {space_numbers_text(lacking)}, so the peak at the ear is not known"
            yield peaks.check("unknown", f"{each.given.name}: {found}.")
        else:
            yield peaks.check("pass", f"LCpeak was measured wherever the level at the ear is {QUIET_DB} dB(A) or more.")


def exposure_notes(crew: Sequence[Exposure], spaces: Sequence[JudgedSpace]) -> Iterator[str]:
    visited = {point for each in crew for stay in each.stays for point in stay.points}
    # Only a level over the limit can take a day's mean over it.
    if unvisited := [each.number for each in spaces if (each.margin_to_db(LIMIT_DB) or 0) < 0 and each not in visited]:
        found = f"LAeq is over {LIMIT_DB} dB in {space_numbers_text(unvisited)}"
        if crew:
            yield f"{found}, in which no category of crew is stated to spend time."
        else:
            yield f"{found}, and the daily exposure of the crew was not calculated (Code 5.1.1)."
    for each in crew:
        name, stays = each.given.name, [stay for stay in each.stays if stay.at_ear_db is not None]
        if each.is_peak_over:
            yield (
                f"{name}: the peak level at the ear is {each.peak_at_ear_db:.1f} dB(C); at most "
                f"{PROTECTION_LCPEAK_DB} dB(C) is allowed (Code 5.1.4)."
            )
        if loud := [stay.space for stay in stays if without_rounding_noise(stay.at_ear_db or 0) > PROTECTION_LAEQ_DB]:
            needs = "a hearing protector" + " with more attenuation" * bool(each.given.protector_db)
            yield (
                f"{name}: {needs} is required in {first_of(loud, 6)}, where the level at the ear is over "
                f"{PROTECTION_LAEQ_DB} dB(A) (Code 5.1.2)."
            )
        quiet_h = sum(stay.hours for stay in stays if without_rounding_noise(stay.laeq_db or 0) < QUIET_DB)
        if each.lex_db is not None and round(quiet_h, 1) < QUIET_H:
            found = f"the time below {QUIET_DB} dB(A) is {quiet_h:g} h a day"
            yield f"{name}: {found}; the Code asks for at least {QUIET_H} h."
