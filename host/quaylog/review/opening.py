"""From the command line's survey or inputs to a workbench."""

from collections.abc import Sequence
from pathlib import Path

from quaylog.errors import InputError, no_such_file
from quaylog.packed_files import files_in, head_of, is_file, is_folder
from quaylog.review.form_fields import survey_form
from quaylog.review.survey_document import SurveyDocument, free_name, name_in_survey
from quaylog.review.workbench import Workbench

USUAL_SURVEY = Path("survey.toml")


def open_workbench(paths: Sequence[Path]) -> Workbench:
    """Inputs begin a new survey in the current folder. With none, that folder's survey is opened, if it has one."""
    if missing := next((path for path in paths if not (is_file(path) or is_folder(path))), None):
        raise no_such_file(missing, "file or folder")
    surveys = [path for path in paths if path.suffix.lower() == ".toml"]
    if surveys and len(paths) > 1:
        raise InputError(f"{surveys[0]}: a survey names its own files. Give it alone, or give only the files.")
    if surveys or not paths:
        return Workbench(SurveyDocument((surveys or [USUAL_SURVEY])[0].absolute()))
    document = SurveyDocument(free_name(USUAL_SURVEY.absolute()))
    ais = list(filter(_is_ais, paths))
    document.set({("logs",): [name_in_survey(path, document.path) for path in paths if path not in ais] or None})
    document.forget_steps()
    return Workbench(document, [path.absolute() for path in ais])


def choose_method(bench: Workbench, method: str) -> None:
    """A method that has a key for AIS is given that of the command line."""
    document = bench.document
    ais = [name_in_survey(path, document.path) for path in bench.other_ais if "ais" in survey_form(method)]
    document.set({("method",): method} | ({("ais",): ais} if ais else {}))


def _is_ais(path: Path) -> bool:
    """NMEA sentences, or a folder of nothing else."""
    if is_folder(path):
        return bool(files := files_in(path)) and all(map(_is_ais, files))
    head = head_of(path, 4096)
    return b"\0" not in head and b"VDM," in head
