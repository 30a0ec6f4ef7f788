"""docs/reference/commands.md, from the help texts of the commands."""

import inspect
import re

from typer.main import get_command

from docs.markdown import link, listed, page, table
from quaylog.cli.app import _application
from quaylog.cli.level_inputs import reads_files

OPENING = (
    "Use this page to look up a command and its options. `quaylog COMMAND --help` prints the same text. "
    "An argument in square brackets may be left out, and one that ends in `...` may be given several times."
)
READING = "Options for reading files"


def commands_page():
    root = get_command(_application([]))
    commands = dict(_commands(root))
    reading = _reading_options(commands["info"])
    summaries = [(link(f"`{name}`", f"quaylog {name}"), _summary(command)) for name, command in commands.items()]
    return page(
        "Commands",
        [
            OPENING,
            table(("Command", "What it does"), summaries),
            "With no command, `quaylog` takes this option:",
            _parameters(root.params),
            f"## {READING}",
            "The commands that read levels share these options. [Meters' files](files.md) says when you need each.",
            _parameters(reading),
            *(block for name, command in commands.items() for block in _section(name, command, reading)),
        ],
    )


def _commands(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from _commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name, command


def _reading_options(info):
    names = inspect.signature(reads_files(lambda reading: None)).parameters
    return [each for each in info.params if each.name in names and _is_option(each)]


def _section(name, command, reading):
    rows = set(map(_row, command.params))
    taken, others = ([each for each in reading if (_row(each) in rows) is wanted] for wanted in (True, False))
    # A command may have one option of the same name for a purpose of its own.
    shared = set(map(_row, taken)) if len(taken) > 1 else set()
    yield f"## quaylog {name}"
    yield f"```\n{' '.join(['quaylog', name, *_usage(command)])}\n```"
    yield _prose(command.help)
    yield _parameters(each for each in command.params if _row(each) not in shared)
    if shared:
        excepted = f", except {listed([f'`{each.opts[0]}`' for each in others])}" if others else ""
        yield f"It also takes the {link(READING.lower(), READING)}{excepted}."


def _usage(command):
    for each in command.params:
        if not _is_option(each):
            name = each.metavar.strip("[]").removesuffix("...") + "..." * (each.nargs == -1)
            yield name if each.required else f"[{name}]"
    yield from (_written(each) for each in command.params if _is_option(each) and each.required)
    if any(_is_option(each) and not each.required for each in command.params):
        yield "[OPTIONS]"


def _parameters(parameters):
    ordered = sorted((each for each in parameters if not each.hidden), key=_is_option)
    return table(("Argument or option", "Meaning"), map(_row, ordered))


def _row(parameter):
    stated = parameter.default is not None and parameter.default is not False and parameter.show_default
    return f"`{_written(parameter)}`", _prose(parameter.help) + f" The default is `{parameter.default}`." * bool(stated)


def _written(parameter):
    if not _is_option(parameter):
        return parameter.metavar.strip("[]")
    return " ".join(filter(None, [", ".join(parameter.opts + parameter.secondary_opts), parameter.metavar]))


def _is_option(parameter):
    return parameter.param_type_name == "option"


def _summary(command):
    return re.split(r"(?<=\.)\s+(?=[A-Z])", _prose(command.help))[0]


def _prose(text):
    """Commands and options are set as code, so the manual's own test checks that they exist."""
    text = inspect.cleandoc(text or "").replace("`", "")
    return re.sub(
        r"(?<=: )quaylog .*\S|quaylog(?: [a-z]+){2}|--[a-z][a-z-]*(?: socket://\S*\w)?|socket://\S*\w", r"`\g<0>`", text
    )
