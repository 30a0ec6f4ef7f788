"""An assessment for publication: section 5 allows that times and ships' numbers may have to be left out."""

import re
from dataclasses import replace
from typing import Any

from quaylog.methods.sound_power.pass_window import OWN_PEAK, SHORT_PEAK
from quaylog.methods.sound_power.tables import tables
from quaylog.survey.assessment import Assessment

Result = dict[str, Any]

_WITHHELD = ("cpa_time", "start", "end", "time", "mmsi", "eni", "imo", "name", "lashed", "photograph", "remark")
# These messages can quote a user's words, or a file's name and the times of its faults.
_PLAIN_MESSAGES = {
    "analyst": "Rejected by the analyst.",
    "gap": "Levels are missing, or the log has a fault.",
    "repeats": "The result differs from another of the same vessel.",
    "derived": "Some levels were not measured, but derived.",
}
_NOTE = "Times, ships' identities, remarks on passes and the names of files are left out."


def anonymous(assessment: Assessment) -> Assessment:
    results = assessment.results | {
        "passes": [_anonymous_pass(each) for each in assessment.results["passes"]],
        "overview": None,
        "calibrations": [_without_secrets(each) for each in assessment.results["calibrations"]],
    }
    checks = [replace(each, message=_message(each.id, each.status, each.message)) for each in assessment.checks]
    notes = [_NOTE + " The notes on the inputs are left out too." * bool(assessment.notes)]
    return replace(
        assessment, results=results, checks=checks, tables=tables(results), notes=notes, span=None, anonymous=True
    )


def _anonymous_pass(result: Result) -> Result:
    peaks = {
        key: result[key]
        and [_without_secrets(each) | {"reason": rule if each["reason"] == rule else word} for each in result[key]]
        for key, rule, word in (("removed", SHORT_PEAK, "excluded"), ("kept_peaks", OWN_PEAK, "kept by the analyst"))
    }
    checks = [
        each | {"message": _message(each["id"], each["status"], each["message"])}
        if each["id"] in _PLAIN_MESSAGES
        else each
        for each in result["checks"]
    ]
    findings = {name: _PLAIN_MESSAGES.get(name, finding) for name, finding in result["findings"].items()}
    return _without_secrets(result) | peaks | {"checks": checks, "findings": findings}


def _without_secrets(result: Result) -> Result:
    return {key: value for key, value in result.items() if key not in _WITHHELD}


def _message(name: str, status: str, message: str) -> str:
    if name == "repeats" and status == "pass":
        return "The results of each vessel agree, or the analyst keeps them."
    if status == "pass" or name not in _PLAIN_MESSAGES:
        return message
    counted = re.match(r"In \d+ of \d+ [a-z ]+", message)
    return f"{counted[0]}: {_PLAIN_MESSAGES[name]}" if counted else _PLAIN_MESSAGES[name]
