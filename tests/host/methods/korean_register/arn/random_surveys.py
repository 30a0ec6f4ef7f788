"""A seeded survey of the simulator, assessed and compared with its truth."""

from dataclasses import replace

import quaylog
from quaylog_sim.surveys.kr_arn import write_survey
from quaylog_sim.surveys.scoring import Outcome


def outcome(seed, number, folder):
    truth = write_survey(folder, seed, number)
    try:
        found = quaylog.assess(folder / "survey.toml")
    except quaylog.InputError:
        return Outcome(number, truth.troubles, "refused")
    scored = Outcome(
        number,
        truth.troubles,
        found.validity,
        found.results[truth.mode]["L_ARN"] - truth.level_db,
        found.verdict,
        truth.level_db - truth.limit_db,
        objections=tuple(each.id for each in found.checks if each.status != "pass"),
    )
    return replace(scored, traceless=truth.traceless) if scored.valid_and_wrong else scored
