"""Plans of the microphone's positions (clause 9)."""

import math

from quaylog.methods.iso2922.survey import Iso2922Survey
from quaylog.report import sketch
from quaylog.report.document import Picture
from quaylog.survey.assessment import Assessment


def course_sketch(survey: Iso2922Survey, assessment: Assessment) -> Picture:
    """The first passage. It has a second microphone only if a second meter measured it too."""
    passes = {each["name"]: each for each in assessment.results["passes"]}
    first, *others = (each for each in assessment.measurements if each.label in passes)
    shown = [passes[each.label] for each in (first, *filter(first.overlaps, others))]
    figure, axes = sketch.new_plan(2.0)
    length, half = sketch.draw_hull(axes, survey.vessel.length_m, survey.vessel.beam_m)
    sketch.draw_course(axes, -0.25 * length, 1.25 * length)
    for side, sign in (("port", 1), ("starboard", -1)):
        distances_m = sorted({each["distance_m"] for each in shown if (each["side"] or "port") == side})
        label = (
            f"Microphone{'s' * (len(distances_m) > 1)}, {' and '.join(f'{m:g} m' for m in distances_m)} from the side"
        )
        for distance_m in distances_m:
            at, hull = (length / 2, sign * (half + distance_m)), (length / 2, sign * half)
            sketch.draw_microphone(axes, at, hull, label * (distance_m == distances_m[-1]))
    caption = f"The vessel and the microphone in {first.label.partition(' (')[0].lower()}, seen from above."
    caption += " The table above gives the other passes." * bool(others)
    return Picture(figure, caption + _assumed(survey, any(each["side"] is None for each in shown)))


def points_sketch(survey: Iso2922Survey) -> Picture:
    figure, axes = sketch.new_plan()
    length, half = sketch.draw_hull(axes, survey.vessel.length_m, survey.vessel.beam_m)
    numbered = [(number, each) for number, each in enumerate(survey.points, 1) if not each.component]
    # About the width of the plot. A number needs 3.5 % of it, and one with its distance 9 %.
    flanks = len({each.side or "port" for _, each in numbered} & {"port", "starboard"})
    width_m = max([1.9 * length, *(3.6 * max(flanks, 1) * each.distance_m for _, each in numbered)])
    for side in ("port", "starboard", "bow", "stern"):
        here = [(number, each) for number, each in numbered if (each.side or "port") == side]
        for place, (number, each) in enumerate(here):
            offset, sign = place - (len(here) - 1) / 2, 1 if side in ("port", "bow") else -1
            if side in ("port", "starboard"):
                apart_m = max(0.8 * length / len(here), width_m * (0.09 if len(here) <= 2 else 0.035))
                at = (0.45 * length + offset * apart_m, sign * (half + each.distance_m))
                hull = (min(max(at[0], 0), 0.85 * length), sign * half)
                roomy = apart_m >= 0.09 * width_m
            else:
                hull = (length if side == "bow" else 0.0, 0.0)
                angle = offset * min(0.4, 2.4 / len(here))
                at = (hull[0] + sign * each.distance_m * math.cos(angle), each.distance_m * math.sin(angle))
                roomy = len(here) <= 3
            sketch.draw_microphone(axes, at, hull, f"{number}" + f": {each.distance_m:g} m" * roomy)
    caption = "The measurement points by number, seen from above. Only their distances from the hull are to scale."
    return Picture(figure, caption + _assumed(survey, any(each.side is None for _, each in numbered)))


def _assumed(survey: Iso2922Survey, side_unknown: bool) -> str:
    size = " The vessel's length is not stated, so the hull is only an example." * (survey.vessel.length_m is None)
    return " Where the side is not stated, the port side is drawn." * side_unknown + size
