"""The messages that one check has for several periods, as one text that says nothing twice."""

import re
from collections.abc import Iterable, Sequence

from quaylog.wording import listed

_OF_A_PERIOD = re.compile(r"([A-Z][a-z]+ \d+(?: \([^()]*\))?): (.*)", re.DOTALL)


def joined(messages: Sequence[str], advice: Iterable[str]) -> str:
    """Periods with the same finding share it. A sentence of `advice` stands once, after the last that it follows."""
    labels_by_text: dict[str, list[str]] = {}
    for message in messages:
        label, text = found.groups() if (found := _OF_A_PERIOD.fullmatch(message)) else ("", message)
        labels_by_text.setdefault(text, []).extend(filter(None, [label]))
    whole = " ".join(f"{listed(labels)}: {text}" if labels else text for text, labels in labels_by_text.items())
    for sentence in (f" {each}" for each in advice if each.endswith(".")):
        whole = whole.replace(sentence, "", max(whole.count(sentence) - 1, 0))
    return whole
