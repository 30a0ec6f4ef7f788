"""What the first page says beside the result: whether it is close to its limit, and what the survey left out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from quaylog.report.document import Document, Facts
from quaylog.survey.assessment import Figure

_HEADINGS = ("", "Result", "Limit", "Uncertainty, k = 2")
_NONE = "–"
_LINE_LETTERS, _ROOMY_LINES = 110, 14


@dataclass(frozen=True)
class FigureRows:
    """A column that no figure fills is left out."""

    headings: list[str]
    rows: list[list[str]]
    failing: list[bool]

    @classmethod
    def of(cls, figures: Sequence[Figure]) -> "FigureRows":
        rows = [
            [
                figure.label,
                figure.shown,
                _NONE if figure.limit is None else f"{figure.limit:g} {figure.unit}",
                _NONE if figure.uncertainty_db is None else f"±{figure.uncertainty_db:.1f} dB",
            ]
            for figure in figures
        ]
        used = [place for place in range(len(_HEADINGS)) if place < 2 or any(row[place] != _NONE for row in rows)]
        return cls(
            [_HEADINGS[place] for place in used],
            [[row[place] for place in used] for row in rows],
            [(_excess_db(figure) or 0) > 0 for figure in figures],
        )


def remarks(document: Document) -> list[str]:
    """The stated uncertainty does not hold for an invalid measurement."""
    near = () if "invalid" in document.marks else _near_limits(document.answer.figures)
    return [*near, *document.answer.remarks, *_left_out(document)]


def is_crowded(document: Document) -> bool:
    """Then the cover's facts are set in two columns, to keep the signature on the page."""
    return bool(document.answer.blocks) or len(document.answer.figures) + remark_lines(document) > _ROOMY_LINES


def remark_lines(document: Document) -> int:
    """An estimate."""
    return sum(1 + len(remark) // _LINE_LETTERS for remark in remarks(document))


def _excess_db(figure: Figure) -> float | None:
    """Of the figure as it is shown."""
    if figure.limit is None or not isinstance(figure.value, int | float):
        return None
    return round(round(figure.value, figure.decimals) - figure.limit, 6)


def _near_limits(figures: Sequence[Figure]) -> Iterator[str]:
    near = [
        figure.label
        for figure in figures
        if figure.uncertainty_db and (excess_db := _excess_db(figure)) is not None
        if abs(excess_db) <= figure.uncertainty_db
    ]
    if near:
        yield (
            f"{'; '.join(near)}: the result is within its uncertainty of the limit, so the true level may lie on "
            "either side of the limit. The uncertainty is neither added nor subtracted in the comparison."
        )


def _left_out(document: Document) -> Iterator[str]:
    """The cover shows its own gaps."""
    on_cover = {fact.key for fact in document.cover.facts}
    facts = (fact for block in document.blocks if isinstance(block, Facts) for fact in block.facts)
    labels = {fact.key: fact.label for fact in facts if fact.key and fact.missing and fact.key not in on_cover}
    if labels:
        items = dict.fromkeys(
            label[0].lower() + label[1:] if label[1:2].islower() else label for label in labels.values()
        )
        yield f"This {document.kind.lower()} should state the following, which were not provided: {'; '.join(items)}."
