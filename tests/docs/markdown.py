"""The little Markdown that the generated pages need."""

import re

NOTICE = "<!-- `make docs` writes this page from the code. Change the code, and not this page. -->"


def anchor(heading):
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


def link(text, heading):
    return f"[{text}](#{anchor(heading)})"


def table(headings, rows):
    """Empty if there are no rows."""
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in (headings, *rows)]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]]) if lines[1:] else ""


def listed(words, conjunction="and"):
    *others, last = words
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def page(title, blocks):
    return "\n\n".join(filter(None, [f"# {title}", NOTICE, *blocks])) + "\n"
