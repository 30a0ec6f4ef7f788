"""ISO 17208-1's radiated noise level L_RN, beside the guidance's L_URN. A curve limits one of the two."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from quaylog.methods.korean_register.urn.geometry import MIDDLE
from quaylog.methods.korean_register.urn.levels import ModeLevels, RunLevels, depths_m
from quaylog.methods.korean_register.urn.survey import UrnSurvey


@dataclass(frozen=True, eq=False)
class ModeQuantities:
    """One mode's L_URN, which is that of a source in unbounded water, and its L_RN, which holds the surface."""

    survey: UrnSurvey
    source: ModeLevels

    @cached_property
    def radiated(self) -> ModeLevels:
        """The same windows, background and averages, with 20 lg(r / 1 m) in place of the loss."""
        return replace(self.source, quantity="L_RN", runs=[self._with_spreading(run) for run in self.source.runs])

    @property
    def judged(self) -> ModeLevels:
        """The one that the mode's curve limits. The verdict, and every check that guards it, rest on it."""
        return self.radiated if self.source.curve.quantity == "L_RN" else self.source

    @property
    def earns_notation(self) -> bool:
        return self.judged is self.source and self.source.met and self.source.table_met

    def _with_spreading(self, run: RunLevels) -> RunLevels:
        slant_m = np.hypot(depths_m(self.survey, run.passage.line)[:, None], run.passage.ranges_m[:, MIDDLE])
        spreading_db = np.repeat(20 * np.log10(slant_m)[..., None], len(self.source.bands), axis=2)
        pairs = zip(run.receptions, spreading_db, strict=True)
        return RunLevels(run.passage, [replace(each, loss_db=own_db) for each, own_db in pairs])
