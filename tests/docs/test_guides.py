"""A reader who types in what a guide gives gets the figures that it shows."""

import re
from pathlib import Path

import pytest

GUIDES = Path(__file__).parents[2] / "docs" / "guides"
BLOCK = re.compile(r"(?:(as|end of) `([\w.]+)`:\n\n)?```(\w+)\n(.*?)```", re.DOTALL)


def figures(line):
    """The numbers and the outcomes, without the wording around them."""
    return re.findall(r"-?\d+(?:\.\d+)?|\b(?:pass|fail|valid|invalid|indicative)\b", line)


@pytest.mark.parametrize("guide", ["notebook.md", "on-board.md"])
def test_a_guide_of_typed_readings_gives_what_it_shows(guide, quaylog, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shown, printed = [], []
    for how, name, kind, block in BLOCK.findall((GUIDES / guide).read_text(encoding="utf-8")):
        if name:
            with (tmp_path / name).open("w" if how == "as" else "a", encoding="utf-8") as file:
                file.write(block)
        elif kind == "sh":
            arguments = block.partition(" --report")[0].split()[1:]
            printed = [figures(line) for line in quaylog(*arguments).stdout.splitlines()]
        elif not block.startswith("Error:"):
            shown = [figures(line) for line in block.splitlines() if figures(line)]
            assert [line for line in shown if line not in printed] == []
    assert ["valid"] in shown
