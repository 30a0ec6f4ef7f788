"""A campaign as a whole: its passes, its yield, its classes of ships, and the checks that sum them up."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from datetime import datetime

from quaylog.methods.sound_power import class_statistics
from quaylog.methods.sound_power.campaign import Campaign
from quaylog.methods.sound_power.clock_offset import CLOCK, clock_check, clock_offset_s
from quaylog.methods.sound_power.daily_levels import DailyOverview
from quaylog.methods.sound_power.pass_conditions import is_longer_than_view
from quaylog.methods.sound_power.pass_results import Result, pass_results, period_of
from quaylog.methods.sound_power.pass_window import SHORT_PEAK, utc_time
from quaylog.methods.sound_power.residual_noise import Surroundings
from quaylog.methods.sound_power.survey import SoundPowerSurvey
from quaylog.methods.sound_power.tables import figures, tables
from quaylog.survey.assessment import Advice, Assessment, Interpretation
from quaylog.survey.calibration import calibration_results
from quaylog.survey.checks import Check, Condition, gravest_by_id
from quaylog.wording import counted

TITLE = "Sound power of moving ships (ICSV30 protocol)"
INTERPRETATIONS = (
    Interpretation(
        "2.1",
        "A pass at more than 15 times the sum of the source height and the microphone height is accepted only by day, "
        "with a wind of 1 to 3 m/s from the vessel. Where no source height is recorded, 2 m is assumed for inland "
        "ships and 5 m for seagoing ships.",
    ),
    Interpretation(
        "2.2",
        "LAeq(t) is the A-weighted sum of the third octaves from 25 Hz to 10 kHz. Their equivalent levels in each "
        "second are used, or their Slow levels if the meter logged only those.",
    ),
    Interpretation(
        "3.1, residual noise",
        "The mean level in the window must be at least 7 dB above the residual noise, which is not subtracted.",
    ),
    Interpretation(
        "3.1, peaks",
        "A peak of up to 10 s is removed if it begins or ends more suddenly than a directional source on board can. "
        "The levels before and after it are interpolated in its place.",
    ),
    Interpretation(
        "3.1, one vessel",
        "A pass is rejected if other vessels contribute more than 5 % of the energy in the window, which is 0.2 dB. "
        "A moored vessel counts as residual noise.",
    ),
    Interpretation(
        "3.1, records", "A pass without a photograph, a source height or a ship number is used, but is only indicative."
    ),
    Interpretation(
        "3.4", "At a distance D and a speed V, the window lasts 2·D/V for an angle of 90°, and 2·√3·D/V for 120°."
    ),
    Interpretation(
        "4",
        "The meteorological uncertainty in dB is D/100, with D in metres. An instrument that is not shown to be of "
        "class 1 is given the uncertainty of class 2. A calibration drift of more than 0.5 dB, divided by √3, is "
        "added to the instrument's uncertainty in quadrature.",
    ),
)


def assess(survey: SoundPowerSurvey, campaign: Campaign) -> Assessment:
    heard, log = campaign.heard, campaign.heard.log
    meters = list(dict.fromkeys([heard, *(each.heard for each in campaign.passes)]))
    surroundings = {meter: Surroundings(meter) for meter in meters}
    offset_s = clock_offset_s(campaign.known_passes, heard.events, heard.span_s)
    judged = pass_results(survey, campaign, surroundings, offset_s)
    passes = [result for result, _ in judged]
    usable = [each for each in passes if not each["reasons"]]
    results = {
        "passes": passes,
        "yield": _yield(passes),
        "classes": class_statistics.ship_classes(usable),
        "fleet": class_statistics.class_statistics("all", usable) if usable else None,
        "sample": class_statistics.sample_size(usable),
        "duration_s": heard.span_s[1] - heard.span_s[0],
        "overview": heard.overview.results() if heard.overview else None,
        "unidentified_events": len(surroundings[heard].unseen),
        "clock_offset_s": None if offset_s is None else survey.clock_offset_s + offset_s,
        "ais": asdict(campaign.tally) if campaign.tally else None,
        "calibrations": [
            check
            for meter in meters
            for check in calibration_results(
                meter.logs, [period_of(each, meter.log) for each in campaign.passes if each.heard is meter]
            )
        ],
    }
    summed = _summed_up(
        [(result["number"], own) for result, own in judged if not (usable and result["reasons"])], usable
    )
    checks = [
        Condition("usable_passes", "3.1").require(
            bool(usable), f"Of {counted(len(passes), 'pass')}, {len(usable) or 'none'} can be used."
        ),
        *(check for check in summed if check.id != CLOCK.id),
        *_clock_checks(survey, campaign, passes, offset_s),
    ]
    first, last = (datetime.fromisoformat(log.stamp(utc_time(edge_s))) for edge_s in heard.span_s)
    return Assessment(
        survey.method,
        TITLE,
        results,
        checks,
        simulated=any(meter.log.simulated for meter in meters),
        figures=figures(results),
        tables=[*tables(results), *([heard.overview.table()] if heard.overview else [])],
        notes=[
            *campaign.notes,
            *_length_notes(campaign, passes),
            *map(Advice, _keep_notes(survey, passes)),
            *_advice(heard.overview, results),
        ],
        interpretations=INTERPRETATIONS,
        span=(first, last),
    )


def _clock_checks(
    survey: SoundPowerSurvey, campaign: Campaign, passes: Sequence[Result], offset_s: float | None
) -> Iterator[Check]:
    """Too few passes show no steady offset, but each that is usable has its top where AIS puts the vessel."""
    by_ais = [result for result, each in zip(passes, campaign.passes, strict=True) if not each.known_pass.where]
    if offset_s is not None:
        yield clock_check(offset_s, survey.clock_offset_s)
    elif any(not each["reasons"] for each in by_ais):
        yield CLOCK.check("pass", "The usable passes are loudest when AIS has them near their closest point.")
    elif by_ais:
        yield CLOCK.check("unknown", "Too few passes were heard to compare the clock of the levels with AIS.")


def _length_notes(campaign: Campaign, passes: Sequence[Result]) -> Iterator[str]:
    usable = [each.known_pass for each, result in zip(campaign.passes, passes, strict=True) if not result["reasons"]]
    if count := sum(each.angle_deg == 90 and is_longer_than_view(each) for each in usable):
        yield (
            f"In {counted(count, 'usable pass')}, the vessel is longer than the part of the sailing line that lies "
            "within the 90° angle of view. Sources that lie far apart on such a vessel may be underestimated."
        )
        yield Advice("For long vessels, section 3.4 allows angle_deg = 120.")


def _advice(overview: DailyOverview | None, results: Result) -> Iterator[Advice]:
    if overview and (advice := overview.zone_advice):
        yield advice
    if any(each["speed"] and each["speed"]["of"] == "speed_km_h" for each in results["classes"]):
        yield Advice("To use speeds through the water, give site.current_km_h and the direction of each pass.")


def _keep_notes(survey: SoundPowerSurvey, passes: Sequence[Result]) -> Iterator[str]:
    for number, keep in enumerate(survey.keep, 1):
        named = [each for each in passes if keep.names(f"Pass {each['number']}")]
        if keep.period and not named:
            yield f'Keep {number} has no effect, since its period names no pass. Give one such as "pass 2".'
        for each in named:
            if any(peak["reason"] == SHORT_PEAK for peak in each["removed"] or ()):
                yield (
                    f"Pass {each['number']} is kept without the short peaks that were removed from it. To bring one "
                    "back, add [[keep]] with its start and end."
                )


def _yield(passes: Sequence[Result]) -> Result:
    """`first` counts each rejected pass once; `only` is what would be gained without that condition."""
    # The downwind rule fails only with the distance that called for it.
    reasons = [[name for name in each["reasons"] if name != "downwind"] for each in passes if each["reasons"]]
    counts = Counter(reason for own in reasons for reason in own)
    return {
        "passes": len(passes),
        "usable": len(passes) - len(reasons),
        "rejected": len(reasons),
        "reasons": [
            {
                "id": reason,
                "passes": count,
                "first": sum(own[0] == reason for own in reasons),
                "only": sum(own == [reason] for own in reasons),
            }
            for reason, count in counts.most_common()
        ],
    }


def _summed_up(judged: Sequence[tuple[int, Sequence[Check]]], usable: Sequence[Result]) -> Iterator[Check]:
    """One check of each id, over the passes that the result rests on; or over all, where none is usable."""
    by_id: dict[str, list[tuple[int, Check]]] = {}
    for number, checks in judged:
        for check in checks:
            by_id.setdefault(check.id, []).append((number, check))
    kind = "usable pass" if usable else "pass"
    for own in by_id.values():
        [gravest] = gravest_by_id({check.status: check for _, check in own}.values())
        short = [(number, check) for number, check in own if check.status == gravest.status]
        number, example = short[0]
        alike = all(check.message == example.message for _, check in short)
        if alike and len(short) == len(judged):
            yield example
        elif gravest.status == "pass":
            yield replace(example, message=f"This is met in every {kind} to which it applies.", advice=(), remedies=())
        else:
            which = f", namely pass {number}" if len(short) == 1 else f", such as pass {number}" * (not alike)
            opening = f"In {len(short)} of {len(judged)} {kind}es{which}"
            yield replace(example, message=f"{opening}: {example.message.removeprefix(f'Pass {number}: ')}")
