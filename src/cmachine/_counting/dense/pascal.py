"""Jump over a drift (see `drift`) with two products by Pascal's matrix for each t.

Let B raise the second counter, and Z = x / (1 - x B). Here N = Z T and T(a) = N(a) + T(a - 1),
so N(a) = Z (1 - Z)^(-a) E, where E is T on the exit row. Expand both powers:

    W_i        = the sum over j of C(i + j, j) x^j E(j)
    N(a + 1, 0) = x * the sum over i of C(a + i, i) x^i W_i

The coefficient of x^m in all W_i is one product with the matrix C(i + j, j), and the factors x^i
delay entry i by i rounds. The matrix is the Hankel matrix (i + j)!, scaled on both sides.
"""

from itertools import accumulate
from math import gcd
from typing import NamedTuple

import numpy as np

from cmachine._counting.dense.drift import Drift
from cmachine._counting.dense.fourier import (
    Doubles,
    Hankel,
    centred,
    hankel_matrix,
    multiply_by,
    scale,
)
from cmachine._counting.dense.lanes import Pointer, advance, inlined, pointer
from cmachine._counting.dense.memory import Memory
from cmachine._counting.dense.program import Words
from cmachine._runtime.jit import kernel

_STRIP = 16


class Pascal(NamedTuple):
    """The matrix C(i + j, j), where i + j is less than the number of inverse factorials."""

    factorials: Hankel
    inverse_factorials: Doubles


def pascal_matrix(length: int, modulus: int) -> Pascal | None:
    """None unless the modulus has the roots of unity for this length, and no factor below it."""
    factorials = list(accumulate(range(1, length), lambda f, i: f * i % modulus, initial=1))
    hankel = hankel_matrix(factorials, modulus) if gcd(factorials[-1], modulus) == 1 else None
    if hankel is None:
        return None
    last = pow(factorials[-1], -1, modulus)
    inverses = accumulate(range(length - 1, 0, -1), lambda f, i: f * i % modulus, initial=last)
    return Pascal(hankel, centred(list(inverses)[::-1], modulus))


class Jump:
    """Keeps one drift's edge supplied, if `after(t)` is called for t = 1, 2, ... in turn."""

    def __init__(self, drift: Drift, pascal: Pascal, n: int, memory: Memory, words: Words) -> None:
        self._pascal, self._first = pascal, drift.exit.base
        self._rounds = rounds = max(n - 1 - drift.exit.base, 0)
        self._exit = words[memory.offsets[drift.exit] :][:rounds]
        self._edge = words[memory.offsets[drift.edge] :][:rounds]
        self._pending = np.zeros(rounds, np.int64)
        rows = sum(_height(start, rounds) for start in range(0, rounds, _STRIP))
        self._delayed = np.empty((2, rows * _STRIP))
        self._values = centred(np.zeros_like(pascal.inverse_factorials), 2)

    def after(self, t: int) -> None:
        """The exit at time t completes the edge for the time t + 2."""
        self._edge[:] = self._pending
        m = t - self._first
        if 0 <= m < self._rounds:
            hankel, divisors = self._pascal
            _round(m, self._exit, self._pending, self._delayed, self._values, divisors, *hankel)


@kernel
def _round(
    m: int,
    exit_row: Words,
    edge: Words,
    delayed: Doubles,
    values: Doubles,
    divisors: Doubles,
    twiddles: Doubles,
    blocks: Doubles,
    modulus: float,
) -> None:
    """From the coefficients of x^m in x^j E(j), those of x^(m + 1 - a) in N(a + 1, 0)."""
    rounds, cells = len(exit_row), pointer(values)
    for j in range(m + 1):
        cells[j] = exit_row[j]
    for side in range(2):
        for j in range(m + 1, len(values)):
            cells[j] = 0.0
        scale(cells, pointer(divisors), m + 1, modulus)
        multiply_by(Hankel(twiddles, blocks, modulus), values)
        scale(cells, pointer(divisors), rounds - m, modulus)
        _delay(cells, pointer(delayed[side]), m, rounds)
    for i in range(m + 1):
        edge[i] = cells[i] + modulus if cells[i] < 0 else cells[i]


@inlined
def _delay(values: Pointer, strip: Pointer, m: int, rounds: int) -> None:
    """Put values[i] in the row m + i of a triangle, then take out the row m, which is now full.

    The triangle is stored in narrow strips of columns, so that a diagonal touches few pages. Each
    strip is a ring of rows, just long enough for its delays.
    """
    for start in range(0, max(m + 1, rounds - m), _STRIP):
        height = _height(start, rounds)
        row = m % height
        for k in range(min(_STRIP, rounds - m - start)):
            strip[row * _STRIP + k] = values[start + k]
            row = row + 1 if row + 1 < height else 0
        row = (m - start) % height
        for k in range(min(_STRIP, m + 1 - start)):
            values[start + k] = strip[row * _STRIP + k]
        strip = advance(strip, height * _STRIP)


@inlined
def _height(start: int, rounds: int) -> int:
    return min(start + _STRIP, rounds - start)
