"""The model with every input running: levels, the flow of power, and where the method is out of its range."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from quaylog.acoustics.decibels import Floats, to_energy, to_level
from quaylog.acoustics.weightings import band_weightings_db
from quaylog.methods.prediction.energy.balance import Balance
from quaylog.methods.prediction.energy.plates import BANDWIDTHS_HZ, OMEGA_RAD_S
from quaylog.methods.prediction.energy.power_inputs import Response
from quaylog.methods.prediction.energy.subsystems import Subsystems
from quaylog.methods.prediction.spectra import LABELS, OCTAVES
from quaylog.wording import first_of

FEWEST_MODES = 5
LARGEST_DECAY_DB = 10
_MOST_NAMED = 3


@dataclass(frozen=True, eq=False)
class State:
    subsystems: Subsystems
    balance: Balance
    responses: Sequence[Response]

    @cached_property
    def energy_j(self) -> Floats:
        return np.asarray(sum(each.energy_j for each in self.responses))

    @cached_property
    def levels_db(self) -> Floats:
        """A plate's velocity re 10 nm/s, or a cavity's pressure re 20 µPa."""
        return np.asarray(to_level(self.energy_j * self.subsystems.square_per_j))

    @cached_property
    def _a_weighted(self) -> Floats:
        return np.asarray(to_energy(self.levels_db + band_weightings_db("A", OCTAVES)))

    @cached_property
    def a_weighted_db(self) -> Floats:
        return np.asarray(to_level(self._a_weighted.sum(axis=1)))

    @cached_property
    def modes(self) -> Floats:
        return self.subsystems.modal_density_per_hz * BANDWIDTHS_HZ

    @cached_property
    def input_w(self) -> Floats:
        power_w = np.zeros_like(self.energy_j)
        for each in self.responses:
            power_w[each.drive.rows] += each.power_w
        return power_w

    @property
    def dissipated_w(self) -> Floats:
        return OMEGA_RAD_S * self.subsystems.loss_factor * self.energy_j

    def coupling_loss_factor(self) -> Floats:
        """The sum over each subsystem's neighbours."""
        sums = [self.balance.coupling_matrix(octave).sum(axis=1) for octave in range(len(OCTAVES))]
        return np.asarray(np.transpose(sums) / self.subsystems.modal_density_per_hz)

    @cached_property
    def feeders(self) -> list[tuple[str | None, float]]:
        """For each subsystem, the neighbour to which most of its A-weighted level is owed, and that share of it.

        Only net flows count, so the chain leads back to a subsystem that is fed most by an input: there it is None.
        """
        owed = sum(self._inflow_shares(octave) * self._a_weighted[:, [octave]] for octave in range(len(OCTAVES)))
        shares = sparse.csr_array(owed / np.maximum(self._a_weighted.sum(axis=1, keepdims=True), np.finfo(float).tiny))
        largest = zip(shares.argmax(axis=1), shares.max(axis=1).toarray().tolist(), strict=True)
        names = self.subsystems.names
        return [(names[by] if share and by != row else None, share) for row, (by, share) in enumerate(largest)]

    def _inflow_shares(self, octave: int) -> sparse.csr_array:
        """Row i holds the shares of its net inflow, with that of the inputs on the diagonal."""
        coupling = self.balance.coupling_matrix(octave).tocoo()
        per_mode = self.energy_j[:, octave] / self.subsystems.modal_density_per_hz[:, octave]
        net_w = OMEGA_RAD_S[octave] * coupling.data * (per_mode[coupling.col] - per_mode[coupling.row])
        inflow_w = sparse.csr_array((np.maximum(net_w, 0), (coupling.row, coupling.col)), shape=coupling.shape)
        inflow_w += sparse.diags_array(np.maximum(self.input_w[:, octave], 0))
        return sparse.csr_array(inflow_w / np.maximum(inflow_w.sum(axis=1), np.finfo(float).tiny)[:, np.newaxis])

    def warnings(self) -> Iterator[str]:
        if (few := self.modes < FEWEST_MODES).any():
            yield (
                f"The energy analysis has too few modes (fewer than {FEWEST_MODES} in an octave) "
                f"{self._where(few)}. The levels in those octaves are uncertain."
            )
        plates, count = self.subsystems.plates, self.subsystems.plate_count
        free_path_m = np.pi * plates.area_m2 / self.subsystems.perimeter_m[:, np.newaxis]
        decay = OMEGA_RAD_S * self.subsystems.loss_factor[:count] * free_path_m / plates.group_speed_m_s
        if (damped := 10 * np.log10(np.e) * decay > LARGEST_DECAY_DB).any():
            yield (
                f"In the energy analysis, a wave loses over {LARGEST_DECAY_DB} dB in crossing a plate "
                f"{self._where(damped)}. Such a plate does not vibrate evenly, so the levels beyond it are too high."
            )

    def _where(self, found: NDArray[np.bool_]) -> str:
        """The octaves, and the subsystems that are affected in most of them."""
        octaves = [LABELS[octave] for octave in np.flatnonzero(found.any(axis=0))]
        counts = found.sum(axis=1)
        rows = np.argsort(-counts, kind="stable")[: np.count_nonzero(counts)]
        named = first_of([self.subsystems.names[row] for row in rows], _MOST_NAMED)
        return f"at {', '.join(octaves)} Hz in {named}"
