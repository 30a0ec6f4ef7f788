"""The manual shows nothing that is not there: no link, picture, command, option or message."""

import ast
import re
from functools import cache
from pathlib import Path

import pytest
from typer.main import get_command

from quaylog.cli.app import _application

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("hardware/*.md"))]
FENCED = re.compile(r"^ *```.*?\n(.*?)^ *```", re.DOTALL | re.MULTILINE)
OPTION = re.compile(r"(?<![\w-])--[a-z][a-z-]*")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())


def prose(page):
    return FENCED.sub("", page.read_text(encoding="utf-8"))


def links(page):
    """The file and the anchor of each relative link and picture."""
    for target in re.findall(r"\]\(([^)\s]+)\)", prose(page)):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            yield (page.parent / name).resolve() if name else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def code(page):
    """Each line of a fenced block, less its comment, and each span of code in the prose."""
    blocks = FENCED.findall(page.read_text(encoding="utf-8"))
    lines = [line.partition(" #")[0].strip() for block in blocks for line in block.splitlines()]
    return lines + [" ".join(span.split()) for span in re.findall(r"`([^`]+)`", prose(page))]


@cache
def root_command():
    return get_command(_application([]))


def options_of(command):
    return {"--help", *(name for each in command.params for name in each.opts + each.secondary_opts)}


def options_under(command):
    return options_of(command).union(*map(options_under, getattr(command, "commands", {}).values()))


@cache
def every_option():
    """An option that stands alone may be of any command, or of a benchmark's script."""
    scripts = (path.read_text(encoding="utf-8") for path in ROOT.glob("tests/benchmarks/*.py"))
    return options_under(root_command()).union(*map(OPTION.findall, scripts))


def unknown_parts(words):
    command = root_command()
    for word in words:
        if not hasattr(command, "commands") or not re.fullmatch("[a-z][a-z-]*", word):
            break
        if word not in command.commands:
            return {word}
        command = command.commands[word]
    return set(OPTION.findall(" ".join(words))) - options_of(command)


@each_page
def test_every_link_and_picture_resolves(page):
    broken = [
        f"{path}#{anchor}"
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert not broken


def test_the_index_lists_every_page_of_the_manual():
    index = ROOT / "docs" / "README.md"
    assert not set(ROOT.glob("docs/*/**/*.md")) - {path for path, _ in links(index)}


def test_the_readme_leads_to_every_page_through_the_indexes():
    reached = {path for path, _ in links(ROOT / "README.md")}
    for index in (ROOT / "docs" / "README.md", ROOT / "hardware" / "README.md"):
        assert index in reached
        reached |= {path for path, _ in links(index)}
    assert not {page.resolve() for page in PAGES[1:]} - reached


@each_page
def test_every_command_and_option_exists(page):
    unknown = {}
    for shown in filter(None, code(page)):
        words = shown.split()
        if words[0] == "quaylog":
            unknown[shown] = unknown_parts(words[1:])
        elif words[0] in root_command().commands:
            unknown[shown] = unknown_parts(words)
        elif OPTION.match(shown):
            unknown[shown] = set(OPTION.findall(shown)) - every_option()
    assert not {shown: parts for shown, parts in unknown.items() if parts}


def test_a_wrong_command_or_option_is_noticed():
    assert unknown_parts(["sim", "serf"]) == {"serf"}
    assert unknown_parts(["sim", "serve", "--card", "logger", "--report"]) == {"--report"}


def test_troubleshooting_quotes_real_messages():
    """In a quotation, … stands for what varies."""
    said = "\n".join(
        node.value
        for folder in ("host", "firmware/quaylog_firmware", "simulator")
        for path in (ROOT / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    )
    text = re.sub(r"`[^`]+`", "", prose(ROOT / "docs" / "guides" / "troubleshooting.md"))
    parts = [part.strip() for quotation in re.findall(r'"([^"]+)"', text) for part in quotation.split("…")]
    assert parts
    assert not [part for part in parts if part not in said]
