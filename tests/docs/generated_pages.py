"""The pages of the manual that are made from the code."""

from pathlib import Path

from docs.commands_page import commands_page
from docs.survey_keys_page import survey_keys_page

REFERENCE = Path(__file__).parents[2] / "docs" / "reference"
PAGES = {REFERENCE / "commands.md": commands_page, REFERENCE / "survey-keys.md": survey_keys_page}
