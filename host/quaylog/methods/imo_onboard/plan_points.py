"""Whether each point has a place on its picture. That is best known on board, long before a report is written."""

from quaylog.errors import InputError
from quaylog.methods.imo_onboard.survey import OnboardSurvey


def refuse_misplaced_points(survey: OnboardSurvey) -> None:
    if not survey.arrangement:
        return
    from quaylog.report.photographs import upright_size

    sizes = {each.path: upright_size(each.path) for each in survey.arrangement}
    mistakes = []
    for number, space in enumerate(survey.spaces, 1):
        if arrangement := survey.arrangement_of(space):
            (width, height), x_px, y_px = sizes[arrangement.path], space.x_px or 0, space.y_px or 0
            if x_px > width or y_px > height:
                mistakes.append(
                    f"{space.row or survey.place(f'space {number}')}: x_px = {x_px:g}, y_px = {y_px:g} lies outside "
                    f"{arrangement.path.name}, which is {width} by {height} pixels."
                )
    if mistakes:
        raise InputError("\n".join(mistakes) + " Count pixels from the top left corner.")
