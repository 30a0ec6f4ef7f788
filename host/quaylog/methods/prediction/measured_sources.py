"""The octaves round each machine whose `pressure` names a log."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from quaylog.acoustics.decibels import Floats
from quaylog.history.octaves import octave_columns
from quaylog.methods.imo_onboard.spaces import octave_spectrum_db
from quaylog.methods.prediction.cautions import Caution
from quaylog.methods.prediction.model import Model
from quaylog.methods.prediction.spectra import LABELS, OCTAVES
from quaylog.survey.log_reader import Progress, read_logs
from quaylog.survey.logs import Logs
from quaylog.survey.measurement import Measurement
from quaylog.survey.sections import Period, Survey
from quaylog.survey.signal_checks import signal_checks


@dataclass(frozen=True, eq=False)
class Measured:
    octaves_db: dict[str, Floats] = field(default_factory=dict)
    """By the machine's name."""
    sources: tuple[Path, ...] = ()
    warnings: tuple[str, ...] = ()
    simulated: bool = False


def read_measured(model: Model, progress: Progress = None) -> Measured:
    boxes = [(place, m.name, m.pressure) for place, m in model.machines() if m.pressure and m.pressure.logs]
    if not boxes:
        return Measured()
    # As the periods of a survey, the logs are read, put on the model's clock and cut like any other.
    periods = tuple(Period.model_construct(logs=box.logs) for _, _, box in boxes)
    survey = Survey.model_construct(method="a machine's sound pressure", background=periods)
    survey._origin = model.origin
    logs = read_logs(survey, progress)
    octaves_db, warnings = {}, logs.notes
    for place, name, box in boxes:
        log, where = logs.histories[box.logs], f"{place}, pressure"
        measurement = logs.cut(where, log, box.start or log.start, box.end or log.end)
        octaves_db[name] = _octaves(measurement, logs, where)
        warnings += _doubts(measurement, logs, where)
    return Measured(octaves_db, logs.sources, tuple(warnings), logs.simulated)


def _octaves(measurement: Measurement, logs: Logs, where: str) -> Floats:
    levels_db = octave_spectrum_db(measurement.kept)
    if missing := [label for label in LABELS if levels_db.get(label) is None]:
        logs.refuse(where, f"{measurement.log.name} has no octaves at {', '.join(missing)} Hz. Give levels_db instead.")
    return np.array([levels_db[label] for label in LABELS], dtype=np.float64)


def _doubts(measurement: Measurement, logs: Logs, where: str) -> list[str]:
    """A period that would make a survey invalid is refused."""
    checks = list(signal_checks(measurement, "2/3.3.1", octave_columns(measurement.kept, OCTAVES)))
    for check in checks:
        if check.status == "fail":
            cause = check.message.removeprefix(f"{measurement.label}: ")
            logs.refuse(where, f"{cause} Choose another period.")
    return [Caution(check.finding, " ".join(check.advice)) for check in checks if check.status == "warn"]
