"""The entries that a surveyor can add to a survey to settle a check, and the advice that says so."""

from dataclasses import dataclass


@dataclass(frozen=True)
class KeepPeriod:
    """A [[keep]] for a whole period, such as "pass 2". `when` is a clause that follows "If"."""

    period: str
    when: str

    @property
    def advice(self) -> str:
        return f'If {self.when}, add [[keep]] with period = "{self.period}" and a reason.'


@dataclass(frozen=True)
class ExcludeOrKeep:
    """An [[exclude]] or a [[keep]] for a stretch of time. `start` and `end` are written as a survey writes them."""

    start: str
    end: str

    @property
    def advice(self) -> str:
        return (
            "Add [[exclude]] if it is not the vessel's sound, or [[keep]] if it is, "
            f"with start = {self.start}, end = {self.end} and a reason."
        )


Remedy = KeepPeriod | ExcludeOrKeep
