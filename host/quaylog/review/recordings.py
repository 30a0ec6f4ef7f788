"""What the time history shows: the survey's logs, a period's own, or a hydrophone's."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from quaylog.history.zoom import ZoomLevels
from quaylog.readers.audio.clips import Sound, find_sounds
from quaylog.remembering import fingerprint
from quaylog.review.form_fields import FILE_KEYS, FormField
from quaylog.review.toml_edits import Place, entries, value_at
from quaylog.survey.clock import validate_on_clock
from quaylog.survey.log_reader import Progress, read_options
from quaylog.survey.log_stream import stream_files
from quaylog.survey.sections import Survey

_HYDROPHONE = "hydrophone"


@dataclass(frozen=True, eq=False)
class Recording:
    """`place` is that of the table whose `logs` it holds, and `source` tells whether they must be read again."""

    place: Place
    source: Hashable
    levels: ZoomLevels
    sounds: list[Sound]


def file_name(entry: Any) -> str:
    """Of an entry of `logs`, which is a name or a table with a `path`."""
    return str(entry.get("path", "") if isinstance(entry, dict) else entry)


def logs_key(form: FormField) -> str:
    """The key without which there is nothing to show."""
    return _HYDROPHONE if _HYDROPHONE in form else "logs"


def named_recordings(data: dict[str, Any], form: FormField) -> dict[Place, str]:
    """Each with a name for the user. Periods that name the same logs have one between them."""
    if _HYDROPHONE in form:
        return {(_HYDROPHONE, at): f"Hydrophone {at + 1}" for at in range(len(entries(data.get(_HYDROPHONE))))}
    places: list[Place] = [()]
    places += [(kind.key, at) for kind in form.period_kinds for at in range(len(entries(data.get(kind.key))))]
    firsts: dict[str, Place] = {}
    for place in places:
        if logs := entries(value_at(data, (*place, "logs"))):
            firsts.setdefault(", ".join(map(file_name, logs)), place)
    return {place: name for name, place in firsts.items()}


def read_recording(
    data: dict[str, Any], path: Path, place: Place, held: Recording | None, progress: Progress
) -> Recording:
    """The rest of the survey may be unfinished. `held` is given back if nothing that it rests on has changed."""
    keys = {key: data[key] for key in FILE_KEYS if key in data} | {"method": str(data.get("method", ""))}
    if place[:1] == (_HYDROPHONE,):
        return _of_hydrophone(keys | {_HYDROPHONE: data[_HYDROPHONE]}, path, place, held, progress)
    survey = validate_on_clock(Survey, keys | {"logs": value_at(data, (*place, "logs"))}, path)
    source = fingerprint([(file.path, read_options(survey, file)) for file in survey.logs])
    if held and held.source == source:
        return held if held.place == place else replace(held, place=place)
    levels = ZoomLevels(stream_files(survey, survey.logs, progress))
    zone = levels.log.table.index.tz
    sounds = [sound for file in survey.logs for sound in find_sounds([file.path], read_options(survey, file), zone)]
    return Recording(place, source, levels, sorted(sounds, key=lambda sound: sound.start_s))


def _of_hydrophone(
    keys: dict[str, Any], path: Path, place: Place, held: Recording | None, progress: Progress
) -> Recording:
    from quaylog.methods.korean_register.urn.survey import UrnSurvey
    from quaylog.methods.korean_register.urn.whole_recording import whole_history

    survey = validate_on_clock(UrnSurvey, keys, path)
    given = survey.hydrophones[int(place[1])]
    source = fingerprint([given, survey.logs, survey.reading, survey.timezone])
    if held and held.source == source:
        return held if held.place == place else replace(held, place=place)
    history = whole_history(survey, int(place[1]), progress)
    sounds = [
        replace(sound, channel=given.channel or sound.channel)
        for file in given.logs or survey.logs
        for sound in find_sounds([file.path], read_options(survey, file), history.table.index.tz)
    ]
    return Recording(place, source, ZoomLevels([history]), sorted(sounds, key=lambda sound: sound.start_s))
