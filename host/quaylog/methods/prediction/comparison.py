"""A prediction beside another design, or beside a survey. Rooms are matched by name, in any letter case."""

import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from quaylog.acoustics.decibels import energy_mean
from quaylog.errors import InputError
from quaylog.methods.imo_onboard.spaces import space_numbers_text
from quaylog.methods.prediction.cautions import prefixed
from quaylog.methods.prediction.results import Prediction, RoomLevel
from quaylog.methods.prediction.spectra import LABELS, by_octave
from quaylog.survey.assessment import Assessment


def with_other_design(prediction: Prediction, other: Prediction, file_name: str) -> Prediction:
    """A change is this design's level less the other's."""
    others = {_key(room.name): room for room in other.rooms}
    rooms = [
        {
            "name": room.name,
            "LA": before.LA,
            "verdict": before.verdict,
            "change_db": room.LA - before.LA,
            "octave_changes_db": by_octave(room.octaves_db - before.octaves_db),
        }
        for room in prediction.rooms
        if (before := others.get(_key(room.name)))
    ]
    unmatched = _unmatched(prediction.rooms, [room.name for room in other.rooms], file_name)
    comparison = {"design": file_name if other.design == prediction.design else other.design, "rooms": rooms}
    doubts = [prefixed(file_name, warning) for warning in other.warnings if warning not in prediction.warnings]
    return replace(
        prediction,
        further_results=prediction.further_results | {"comparison": comparison},
        warnings=[*prediction.warnings, *doubts],
        notes=[*prediction.notes, *unmatched],
        interpretations=list(dict.fromkeys([*prediction.interpretations, *other.interpretations])),
        simulated=prediction.simulated or other.simulated,
    )


def with_survey(prediction: Prediction, assessment: Assessment, file_name: str) -> Prediction:
    """A difference is the predicted level less the measured one."""
    positions: dict[str, list[dict[str, Any]]] = {}
    left_out = []
    for number, space in enumerate(assessment.results["spaces"], 1):
        # A space has no limit when emergency equipment ran in it, which is not the condition that was modelled.
        if space["limit_db"] is None or space["LAeq"] is None:
            left_out.append(number)
        else:
            positions.setdefault(_key(space["name"]), []).append(space)
    if not positions:
        raise InputError(f"{file_name}: none of its spaces has a level measured without emergency equipment running.")
    notes = _unmatched(prediction.rooms, [spaces[0]["name"] for spaces in positions.values()], file_name)
    if left_out:
        spaces = space_numbers_text(left_out)
        notes.append(f"The comparison leaves out {spaces} of the survey, for lack of a level in normal operation.")
    rooms = [_measured(room, positions[_key(room.name)]) for room in prediction.rooms if _key(room.name) in positions]
    failed = [check.finding for check in assessment.checks if check.status == "fail"]
    doubts = [f"{file_name} is invalid, so its levels cannot be relied on. {' '.join(failed)}"] if failed else []
    doubts += _contradictions(prediction.rooms, positions, file_name)
    survey = {"validity": assessment.validity, "simulated": assessment.simulated, "rooms": rooms}
    return replace(
        prediction,
        further_results=prediction.further_results | {"survey": survey},
        warnings=[*prediction.warnings, *doubts],
        notes=[*prediction.notes, *notes],
        simulated=prediction.simulated or assessment.simulated,
    )


def _contradictions(
    rooms: Sequence[RoomLevel], positions: dict[str, list[dict[str, Any]]], file_name: str
) -> list[str]:
    """The verdict shown is the prediction's, which must not hide a measured failure."""
    failing = {key for key, spaces in positions.items() if any(space["verdict"] == "fail" for space in spaces)}
    names = [room.name for room in rooms if room.verdict != "fail" and _key(room.name) in failing]
    finding = f"In {file_name}, these rooms were measured over their limit, which the model does not predict"
    return [f"{finding}: {', '.join(names)}."] if names else []


def _measured(room: RoomLevel, spaces: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The model gives a room's mean level, so several positions are averaged on energy."""
    level_db = float(energy_mean(np.array([space["LAeq"] for space in spaces], dtype=np.float64)))
    spectra = [[(space["octaves"] or {}).get(label) for label in LABELS] for space in spaces]
    octaves_db = energy_mean(np.array(spectra, dtype=np.float64))
    known = not np.isnan(octaves_db).all()
    return {
        "name": room.name,
        "positions": len(spaces),
        "LAeq": level_db,
        "octaves": by_octave(octaves_db) if known else None,
        "difference_db": room.LA - level_db,
        "octave_differences_db": by_octave(room.octaves_db - octaves_db) if known else None,
    }


def _key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split()).casefold()


def _unmatched(rooms: Sequence[RoomLevel], names: Sequence[str], file_name: str) -> list[str]:
    ours, theirs = {_key(room.name): room.name for room in rooms}, {_key(name): name for name in names}
    if not ours.keys() & theirs.keys():
        raise InputError(
            f"{file_name}: shares no name with the model's rooms. It has {', '.join(list(names)[:8])}; the model has "
            f"{', '.join(list(ours.values())[:8])}. Name them alike."
        )
    lone = (
        (f"not in {file_name}", [name for key, name in ours.items() if key not in theirs]),
        (f"only in {file_name}", [name for key, name in theirs.items() if key not in ours]),
    )
    return [f"These rooms are {where}, and are not compared: {', '.join(left)}." for where, left in lone if left]
