"""Seeded manned surveys of sound power against their truth: manned_passes.py [COUNT [SEED]]"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import quaylog
from quaylog.errors import InputError
from quaylog_sim.surveys.scoring import TOLERANCE_DB, Outcome, summary
from quaylog_sim.surveys.sound_power import write_survey

VALIDITIES = ("valid", "indicative", "invalid")


def outcome(folder, seed, number):
    """One pass that is valid and wrong makes the survey so. Otherwise it has the validity of its worst pass."""
    truth = write_survey(folder, np.random.default_rng([seed, number]))
    try:
        passes = quaylog.assess(truth.path).results["passes"]
    except InputError:
        return Outcome(number, truth.troubles, "refused")
    errors_db = {
        place: result["LWA"] - power_db
        for place, (result, power_db) in enumerate(zip(passes, truth.powers_db, strict=True))
        if result["validity"] == "valid"
    }
    error_db = max(errors_db.values(), key=abs, default=None)
    if wrong := [place for place, each in errors_db.items() if abs(each) > TOLERANCE_DB]:
        # A slip excuses its own pass alone, and only the error that it makes.
        causes = (
            slip.traceless()
            for slip in truth.slips
            if wrong == [slip.place] and abs(passes[slip.place]["LWA"] - slip.power_db) <= TOLERANCE_DB / 2
        )
        return Outcome(number, truth.troubles, "valid", error_db, traceless=next(filter(None, causes), None))
    objections = {check["id"] for each in passes for check in each["checks"] if check["status"] != "pass"}
    validity = max((each["validity"] for each in passes), key=VALIDITIES.index)
    return Outcome(number, truth.troubles, validity, error_db, objections=tuple(sorted(objections)))


def main(count=1000, seed=90417):
    with tempfile.TemporaryDirectory() as folder:
        print(summary([outcome(Path(folder), int(seed), number) for number in range(int(count))]))


if __name__ == "__main__":
    main(*sys.argv[1:])
