"""Recursive filters run as matrix products.

A recursion waits on its own last result, so it uses a small part of a processor. Cut into pieces, the same filter is
a product of each piece, and of the state that the piece starts in, with a fixed matrix. Those states obey a shorter
recursion, which is cut up in turn. The result is SciPy's `sosfilt` to rounding, several times sooner.
"""

import math
from collections.abc import Iterator, Sequence
from copy import copy
from functools import cached_property, lru_cache
from itertools import groupby
from typing import Any

import numpy as np
from numpy.typing import NDArray

from quaylog.acoustics.decibels import Floats

Precision = type[np.float32] | type[np.float64]
Samples = NDArray[Any]

_PIECE = 32
_GROUP = 8
# Smaller numbers are dropped, since in digital silence they would become subnormal, and many times slower.
_NEGLIGIBLE = 1e-18
# Any response has died away after 2 to this power of samples.
_DOUBLINGS = 24


class Filters:
    """Filters of one signal, each of second-order sections, that keep their state from one block to the next.

    Time is the last axis. With `halve_last`, only every second output of the last filter is worked out, starting
    from the first. Single precision is twice as fast, and its rounding noise is some 120 dB below the signal.
    """

    def __init__(self, designs: Sequence[Floats], halve_last: bool = False, precision: Precision = np.float32) -> None:
        by_order = (np.array(list(alike), np.float64) for _, alike in groupby(designs, len))
        self._sets = [copy(_at_rest(alike.tobytes(), alike.shape, np.dtype(precision))) for alike in by_order]
        self._to_outputs = [matrix for each in self._sets for matrix in each.to_outputs]
        self._halve_last, self._precision = halve_last, precision
        self._is_odd = False

    def __call__(self, samples: Samples) -> Iterator[Samples]:
        """The output of each in turn, so that one can be used while it is still in the processor's cache."""
        *channels, length = samples.shape
        whole, rest = divmod(length, _PIECE)
        signals = np.ascontiguousarray(samples, self._precision).reshape(math.prod(channels), length)
        pieces = np.empty((len(signals), whole + 1, max(map(len, self._to_outputs))), self._precision)
        _copy_rows(signals[:, : length - rest].reshape(len(signals), whole, _PIECE), pieces[:, :whole, :_PIECE])
        pieces[:, whole, :rest], pieces[:, whole, rest:] = signals[:, length - rest :], 0
        states = [one for each in self._sets for one in each.states(pieces[..., :_PIECE], rest)]
        skip, self._is_odd = int(self._is_odd), self._is_odd != (length % 2 == 1)
        for place, (state, to_output) in enumerate(zip(states, self._to_outputs, strict=True), 1):
            count = length
            if self._halve_last and place == len(states):
                to_output, count = np.ascontiguousarray(to_output[:, skip::2]), (length - skip + 1) // 2
            _copy_rows(state, pieces[..., _PIECE : len(to_output)])
            yield (pieces[..., : len(to_output)] @ to_output).reshape(*channels, -1)[..., :count]


class Filter:
    """One of them, in double precision."""

    def __init__(self, sections: Floats) -> None:
        self._filters = Filters([sections], precision=np.float64)

    def __call__(self, samples: Samples) -> Samples:
        return next(self._filters(samples))


def offset_of(samples: Samples) -> Samples:
    """To be taken off a stream: filters that start from rest would take a DC offset for a step, and ring."""
    return np.asarray(samples.mean(axis=-1, keepdims=True, dtype=np.float64), samples.dtype)


class _SameOrder:
    """Filters whose states are found together. Arrays run over filters, channels, pieces and a state's parts."""

    def __init__(self, designs: Floats, precision: Precision) -> None:
        transition, inlet, outlet, direct = (np.array(part) for part in zip(*map(_state_space, designs), strict=True))
        transition, inlet, outlet = _evenly_scaled(transition, inlet, outlet)
        self._powers = _powers(transition, _PIECE)
        self._to_state = np.einsum("fi,nfij->fnj", inlet, self._powers[_PIECE - 1 :: -1])
        self._to_pushes = _flushed(np.hstack(list(self._to_state)).astype(precision))
        from_state = np.einsum("nfij,fj->fin", self._powers[:_PIECE], outlet)
        responses = np.column_stack([direct, np.einsum("fi,fin->fn", inlet, from_state[..., :-1])])
        self.to_outputs = [
            _flushed(np.vstack([_delayed(response), rows]).astype(precision))
            for response, rows in zip(responses, from_state, strict=True)
        ]
        self._recursion = _Recursion(self._powers[_PIECE], precision)
        self._state: Floats | None = None

    def states(self, pieces: Samples, rest: int) -> Samples:
        """The state in which each piece starts. The last holds `rest` samples."""
        count, _, order = self._to_state.shape
        pushes = (pieces @ self._to_pushes).reshape(*pieces.shape[:2], count, order).transpose(2, 0, 1, 3)
        start = np.zeros((count, len(pieces), order)) if self._state is None else self._state
        states = self._recursion.states(start, pushes)
        self._state = _flushed(
            states[:, :, -1] @ self._powers[rest] + pieces[:, -1, :rest] @ self._to_state[:, _PIECE - rest :]
        )
        return states


@lru_cache(maxsize=64)
def _at_rest(designs: bytes, shape: tuple[int, ...], precision: np.dtype) -> _SameOrder:
    """To be copied. Each channel and each stretch of a trial needs the same matrices."""
    return _SameOrder(np.frombuffer(designs).reshape(shape), precision.type)


class _Recursion:
    """Solves next = state @ transition + push, a group of steps at a time."""

    def __init__(self, transition: Floats, precision: Precision) -> None:
        count, order, _ = transition.shape
        self._powers = _powers(transition, _GROUP)
        # Row 0 takes a group's first state, and row n its nth push; column n gives its nth state.
        spread = _delayed(self._powers[:_GROUP]).transpose(2, 0, 3, 1, 4)
        self._spread = _flushed(spread.reshape(count, 1, _GROUP * order, -1).astype(precision))
        carry = self._powers[_GROUP - 1 :: -1].transpose(1, 0, 2, 3)
        self._carry = _flushed(carry.reshape(count, 1, -1, order).astype(precision))

    @cached_property
    def _above(self) -> "_Recursion":
        return _Recursion(self._powers[_GROUP], self._spread.dtype.type)

    def states(self, start: Samples, pushes: Samples) -> Samples:
        """The state before each push."""
        *signals, count, order = pushes.shape
        groups = -(-count // _GROUP)
        shifted = np.empty((*signals, groups * _GROUP + 1, order), pushes.dtype)
        _copy_rows(pushes, shifted[:, :, 1 : count + 1])
        shifted[:, :, count + 1 :] = 0
        if groups > 1:
            carried = shifted[:, :, 1:].reshape(*signals, groups, -1) @ self._carry
            _copy_rows(self._above.states(start, carried), shifted[:, :, :-1:_GROUP])
        else:
            shifted[:, :, 0] = start
        states: Samples = shifted[:, :, :-1].reshape(*signals, groups, -1) @ self._spread
        return states.reshape(*signals, -1, order)[:, :, :count]


def _copy_rows(source: Samples, target: Samples) -> None:
    """NumPy copies short rows three times as fast if it takes each for one item."""
    row = f"V{source.shape[-1] * source.itemsize}"
    target.view(row)[...] = source.view(row)


def _evenly_scaled(transition: Floats, inlet: Floats, outlet: Floats) -> tuple[Floats, Floats, Floats]:
    """The same filters, with states that white noise drives equally and independently.

    Those of a section with poles near zero frequency all but cancel each other, which single precision cannot hold.
    """
    # The root of the states' covariance. The diagonal stands in for a state that no input reaches.
    inlet, power = inlet[:, None], transition
    root = np.hstack([inlet, 1e-9 * np.abs(inlet).max(axis=-1, keepdims=True) * np.eye(inlet.shape[-1])])
    for _ in range(_DOUBLINGS):
        root, power = np.asarray(np.linalg.qr(np.hstack([root, root @ power]), mode="r")), power @ power
        if np.abs(power).max() < 1e-3:
            break
    inverse = np.linalg.inv(root)
    return root @ transition @ inverse, (inlet @ inverse)[:, 0], (root @ outlet[..., None])[..., 0]


def _state_space(sections: Floats) -> tuple[Floats, Floats, Floats, float]:
    """One step of the cascade, in transposed direct form II, taken on each unit state and on a unit input."""
    order = 2 * len(sections)
    units = np.eye(order + 1)
    signal, following = units[order], []
    for place, (b0, b1, b2, _, a1, a2) in enumerate(sections):
        output = b0 * signal + units[2 * place]
        following += [b1 * signal - a1 * output + units[2 * place + 1], b2 * signal - a2 * output]
        signal = output
    step = np.column_stack(following)
    return step[:order], step[order], signal[:order], float(signal[order])


def _delayed(response: Floats) -> Floats:
    """Row n is the response to something that comes n steps late."""
    steps = np.arange(len(response))
    return np.take(np.concatenate([response, np.zeros_like(response)]), steps - steps[:, None], axis=0)


def _powers(matrices: Floats, highest: int) -> Floats:
    powers = [np.broadcast_to(np.eye(matrices.shape[-1]), matrices.shape)]
    for _ in range(highest):
        powers.append(powers[-1] @ matrices)
    return _flushed(np.array(powers))


def _flushed(values: Samples) -> Samples:
    return np.where(np.abs(values) < _NEGLIGIBLE, 0, values)
