"""A report as data. Nothing in it is markup, so a user's text can only ever be shown as text."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from matplotlib.figure import Figure as Drawing
from pydantic import BaseModel

from quaylog.survey.assessment import Figure, Table

NOT_STATED = "not stated"


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 1


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Fact:
    """`key` is where the survey gives a required item. A fact with no value and no key is left out."""

    label: str
    value: str | float | date | None
    key: str | None = None
    unit: str = ""

    @property
    def missing(self) -> bool:
        return self.value is None or self.value == ""

    @property
    def shown(self) -> str:
        if self.missing:
            return NOT_STATED
        if isinstance(self.value, bool):
            return "yes" if self.value else "no"
        return f"{self.value:.10g} {self.unit}".strip() if isinstance(self.value, int | float) else str(self.value)


@dataclass(frozen=True)
class Facts:
    facts: Sequence[Fact]
    title: str = ""

    @property
    def shown(self) -> list[Fact]:
        return [fact for fact in self.facts if fact.key or not fact.missing]


@dataclass(frozen=True)
class Picture:
    """A plot, or the path of a photograph."""

    source: Drawing | Path
    caption: str


Block = Heading | Paragraph | Facts | Table | Picture


@dataclass(frozen=True)
class Answer:
    """What the first page says. `outcomes` are a label, a word to stress and its explanation.

    `blocks` follow it on that page, and show what decides the matter.
    """

    figures: Sequence[Figure] = ()
    outcomes: Sequence[tuple[str, str, str]] = ()
    remarks: Sequence[str] = ()
    blocks: Sequence[Block] = ()


@dataclass(frozen=True)
class Document:
    """`marks` stand on every page. `signer` is None where no signature is wanted."""

    kind: str
    title: str
    subject: str
    issued: date
    cover: Facts
    blocks: Sequence[Block]
    answer: Answer = field(default_factory=Answer)
    marks: Sequence[str] = ()
    company: str | None = None
    number: str | None = None
    logo: Path | None = None
    signer: Fact | None = None
    key_order: Sequence[str] = ()
    """The order in which the survey's file has its keys."""
    verbatim: Sequence[str] = ()
    """The texts that the user typed."""

    def warnings(self, target: Path) -> list[str]:
        missing = self.missing_keys()
        return [f'{target.name} shows "not stated" for: {", ".join(missing)}.'] if missing else []

    def missing_keys(self) -> list[str]:
        """The survey keys of the required items that show as "not stated"."""
        groups = [self.cover, *(block for block in self.blocks if isinstance(block, Facts))]
        facts = [*(fact for group in groups for fact in group.facts), *filter(None, [self.signer])]
        missing = [fact.key for fact in facts if fact.key and fact.missing]
        return [key for key in dict.fromkeys([*self.key_order, *missing]) if key in missing]


def texts_in(value: object) -> Iterator[str]:
    """Every text of a survey or a model."""
    if isinstance(value, str):
        yield value
    elif isinstance(value, BaseModel | dict | list | tuple):
        for each in dict(value).items() if isinstance(value, BaseModel | dict) else value:
            yield from texts_in(each)
