"""The pages that `make docs` writes are up to date, and leave nothing out."""

import re

import pytest

from docs.commands_page import commands_page
from docs.generated_pages import PAGES
from docs.survey_keys_page import survey_keys_page
from promises.surface import commands, survey_keys


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_page_is_up_to_date(path):
    is_current = path.read_text(encoding="utf-8") == PAGES[path]()
    assert is_current, f"{path.name} no longer agrees with the code. Run `make docs`, and commit the page."


def test_every_command_and_option_is_listed():
    assert not {name for _, name in commands()} - set(re.findall(r"[\w-]+", commands_page()))


def test_every_survey_key_is_listed():
    assert not {key for _, key in survey_keys()} - set(re.findall(r"[`\[.](\w+)(?=[`\].])", survey_keys_page()))
