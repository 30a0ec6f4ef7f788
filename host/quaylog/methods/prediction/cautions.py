"""A warning or note that ends in advice on editing the model. The terminal and the JSON give it whole."""

from typing import Self


class Caution(str):
    """`finding` is the part that a report gives."""

    finding: str

    def __new__(cls, finding: str, advice: str = "") -> Self:
        whole = super().__new__(cls, f"{finding} {advice}".strip())
        whole.finding = finding
        return whole


def finding_of(text: str) -> str:
    return text.finding if isinstance(text, Caution) else text


def prefixed(prefix: str, text: str) -> Caution:
    finding = finding_of(text)
    return Caution(f"{prefix}: {finding}", text.removeprefix(finding).strip())
