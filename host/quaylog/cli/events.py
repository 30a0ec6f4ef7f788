"""`quaylog events`."""

from typing import Any

from quaylog.cli.console import AsJson, print_json, progress_bar, terminal, warn_of_code_page
from quaylog.cli.level_inputs import LevelInputs, reads_levels
from quaylog.errors import InputError
from quaylog.safe_text import printable


@reads_levels
def events(reading: LevelInputs, as_json: AsJson = False) -> None:
    """List the sounds that may be passing vessels.

    These are the sounds that rise and fall as a pass does. Give a sound-power survey as the INPUT to see which of
    them match a vessel in AIS.
    """
    from quaylog.methods.sound_power.event_list import list_events
    from quaylog.methods.sound_power.terminal_text import event_lines

    if any(path.suffix.lower() == ".toml" for path in reading.inputs):
        listed = _of_survey(reading)
    else:
        with reading.chunks() as chunks:
            listed = list_events(chunks, None)
    if as_json:
        print_json(listed)
    else:
        terminal().out(printable("\n".join(event_lines(listed)), "", keep="\n"))


def _of_survey(reading: LevelInputs) -> dict[str, Any]:
    from quaylog.methods.sound_power.event_list import survey_events
    from quaylog.methods.sound_power.survey import SoundPowerSurvey
    from quaylog.methods.survey_file import read_survey
    from quaylog.readers import ReadOptions

    if len(reading.inputs) > 1 or reading.options != ReadOptions():
        raise InputError(
            "A survey names its own files and how to read them. Give only the survey, with --from and --to if needed."
        )
    survey = read_survey(reading.inputs[0])
    if not isinstance(survey, SoundPowerSurvey):
        raise InputError(f"{reading.inputs[0].name}: is for {survey.method}, not sound-power. Give its logs instead.")
    warn_of_code_page(reading.inputs[0])
    with progress_bar("Reading") as progress:
        return survey_events(survey, reading.start, reading.end, progress)
