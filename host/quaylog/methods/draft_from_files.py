"""A survey with a period for each measurement in a meter's list, or for each file of a folder."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

from quaylog.errors import InputError
from quaylog.methods.filled_template import Draft, DraftPeriod, filled_template, paths_text, period_kinds
from quaylog.methods.templates import template_sections
from quaylog.readers.measurement_files import FoundMeasurement
from quaylog.readers.options import ReadOptions
from quaylog.safe_text import toml_string
from quaylog.wording import first_of

_WORDS = {
    "background": "background|ambient|residual|bg|bkg|achtergrond|hintergrund|배경[가-힣]*",
    "pass": "pass|passby|passage",
    "point": "point|punt",
    "run": "run",
}
_CALIBRATION = "cal|[ck]alib[a-z]*|교정"
_CALIBRATORS_DB = (94, 114)
# The peak of a pure tone is 3 dB over its level. That of any noise on a ship is 10 dB over, or more.
_TONE_CREST_DB = 4
_BACKGROUND_MARGIN_DB = 10


def draft_from_files(
    method: str, found: Sequence[FoundMeasurement], logs: Sequence[Path], options: ReadOptions, folder: Path
) -> Draft:
    """`found` are the measurements in `logs`. `folder` is where the survey will lie."""
    models = period_kinds(method)
    shown = [
        kind for kind in re.findall(r"^\[\[(\w+)\]\]", template_sections(method)[1], re.MULTILINE) if kind in models
    ]
    usual = next(kind for kind in shown if kind != "background")
    sounds = [each for each in found if not _is_calibration(each)]
    if not sounds:
        raise InputError(f"{first_of([str(each) for each in logs])}: holds only calibrator checks. Name other files.")
    named = [_named_kind(each, [kind for kind in models if kind != "background" or kind in shown]) for each in found]
    quiet = _far_quieter(sounds) if "background" in shown and "background" not in named else []
    kinds = [kind or ("background" if each in quiet else usual) for each, kind in zip(found, named, strict=True)]
    has_own_logs = "logs" in models[usual].model_fields
    periods = [
        DraftPeriod(kind, _keys(each, has_own_logs, folder), each in sounds, _comment(each, each in quiet))
        for each, kind in zip(found, kinds, strict=True)
    ]
    shared = list(dict.fromkeys(path for each in found if each.is_listed or not has_own_logs for path in each.files))
    is_all = all(each.is_listed for each in found) or not has_own_logs
    known = {"logs": paths_text(logs if is_all else shared, folder)} if shared else {}
    title = "A period for each measurement. Delete those that are not of this survey."
    draft = filled_template(method, known, title + " Change a [[kind]] that is wrong." * (len(set(shown)) > 1), periods)
    warnings = list(dict.fromkeys(note for each in found for note in each.notes))
    warnings += _warnings(method, found, sounds, quiet, takes_readings="LAeq" in models[usual].model_fields)
    return replace(draft, text=draft.text + _reading_section(options), warnings=warnings)


def _says(measurement: FoundMeasurement, words: str) -> bool:
    return any(re.fullmatch(words, word) for word in re.findall(r"[^\W\d_]+", (measurement.name or "").lower()))


def _is_calibration(measurement: FoundMeasurement) -> bool:
    """A room may be named for calibration, so a level that no calibrator has goes before the name."""
    levels = measurement.levels
    if "LAeq" not in levels:
        return _says(measurement, _CALIBRATION)
    is_tone = levels["LCpeak"] - levels["LAeq"] < _TONE_CREST_DB if "LCpeak" in levels else False
    is_near = any(abs(levels["LAeq"] - level_db) <= 1.5 for level_db in _CALIBRATORS_DB)
    return is_near and (is_tone or _says(measurement, _CALIBRATION))


def _named_kind(measurement: FoundMeasurement, kinds: Sequence[str]) -> str | None:
    return next((kind for kind, words in _WORDS.items() if kind in kinds and _says(measurement, words)), None)


def _far_quieter(sounds: Sequence[FoundMeasurement]) -> list[FoundMeasurement]:
    """Those below the lowest wide gap between the levels, unless their names say what they are."""
    ranked = sorted((each for each in sounds if "LAeq" in each.levels), key=lambda each: each.levels["LAeq"])
    for count, (lower, higher) in enumerate(pairwise(ranked), 1):
        if higher.levels["LAeq"] - lower.levels["LAeq"] >= _BACKGROUND_MARGIN_DB:
            # One loud measurement, as of a horn, does not make all the others backgrounds.
            is_likely = count <= 2 * (len(ranked) - count)
            return [each for each in ranked[:count] if is_likely and not _named_kind(each, list(_WORDS))]
    return []


def _keys(measurement: FoundMeasurement, has_own_logs: bool, folder: Path) -> dict[str, str]:
    keys = {"name": toml_string(measurement.name)} if measurement.name else {}
    if has_own_logs and not measurement.is_listed:
        return keys | {"logs": paths_text(measurement.files, folder)}
    if not (measurement.start and measurement.end):
        raise InputError(f"{measurement.files[0]}: does not say when it began. Leave out --from, and type the times.")
    return {"start": measurement.start, "end": measurement.end} | keys


def _comment(measurement: FoundMeasurement, is_quiet: bool) -> str:
    level = f", LAeq {measurement.levels['LAeq']:.1f} dB" if "LAeq" in measurement.levels else ""
    remark = ": taken for a background, since it is far quieter than the others" * is_quiet
    remark += ": a calibrator check, which belongs in [[calibration]]" * _is_calibration(measurement)
    return f"{measurement.duration_s:.0f} s{level}{remark}"


def _warnings(
    method: str,
    found: Sequence[FoundMeasurement],
    sounds: Sequence[FoundMeasurement],
    quiet: Sequence[FoundMeasurement],
    takes_readings: bool,
) -> Iterator[str]:
    if quiet:
        yield (
            f"measurements at least {_BACKGROUND_MARGIN_DB} dB below the others ({len(quiet)}) are written as "
            "backgrounds. Check that they are."
        )
    if checks := len(found) - len(sounds):
        yield f"measurements of a calibrator ({checks}) are behind ##. Give each as a [[calibration]]."
    if len({each.start[:10] for each in sounds if each.start}) > 1:
        yield "the measurements are from more than one day. Delete any that belong to another survey."
    if not takes_readings and any(each.is_listed for each in sounds):
        yield f"{method} needs a time history of each period, which a list does not have. Name that in logs."


def _reading_section(options: ReadOptions) -> str:
    """The options that the files needed, so that the survey reads them alike."""
    texts = {key: getattr(options, key) for key in ("date_order", "stamps", "weighting", "sheet", "encoding")}
    texts["timezone"] = options.timezone and str(options.timezone)
    keys = {key: toml_string(text) for key, text in texts.items() if text}
    if options.date:
        keys["date"] = options.date.isoformat()
    if options.columns:
        pairs = (f"{toml_string(name)} = {toml_string(heading)}" for name, heading in options.columns.items())
        keys["columns"] = f"{{ {', '.join(pairs)} }}"
    return "".join(["\n[reading]\n", *(f"{key} = {value}\n" for key, value in keys.items())]) if keys else ""
