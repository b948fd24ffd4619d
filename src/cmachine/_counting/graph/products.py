"""A graph with cuts, as a list of power series that are sums and products of one another.

The equations are those of `_models/model.py`. The series are ordered so that coefficient r of each
needs coefficient r only of earlier ones, and all advance together, one coefficient at a time.
"""

from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from operator import mul

from cmachine._counting.task import Watch
from cmachine._models.graph import Parts, StateGraph
from cmachine._runtime.budget import Budget

# An addend is m x^shift left right. As `right`, ONE costs no convolution.
Addend = tuple[int, int, int, int]
ONE, RESULT = 0, 1

_PLAIN_SECONDS_PER_ADDEND = 1e-6
_PLAIN_SECONDS_PER_PRODUCT = 90e-9
_PLAIN_SECONDS_PER_SQUARE_BIT = 2e-12
_SECONDS_PER_ADDEND = 15e-9
_SECONDS_PER_PRODUCT = 0.4e-9


@dataclass(frozen=True)
class Products:
    """A `Job`. Step i adds up `addends[4 * starts[i] : 4 * starts[i + 1]]` into `series[i]`.

    That series is needed up to x^`orders[i]`, and the orders never increase.
    """

    n: int
    series: "array[int]"
    orders: "array[int]"
    starts: "array[int]"
    addends: "array[int]"
    bits = 31
    lanes = 1

    @classmethod
    def of(cls, graph: StateGraph, n: int) -> "Products":
        steps = _Compiler(graph, n).steps
        return cls(
            n,
            array("q", [series for series, _, _ in steps]),
            array("q", [order for _, order, _ in steps]),
            array("q", accumulate([len(addends) for _, _, addends in steps], initial=0)),
            array("q", [word for _, _, addends in steps for addend in addends for word in addend]),
        )

    @property
    def seconds(self) -> float:
        addends, products = self._work
        return addends * _SECONDS_PER_ADDEND + products * _SECONDS_PER_PRODUCT

    @property
    def memory(self) -> int:
        return 4 * sum(self._lengths) + 16 * len(self._lengths) + 48 * (self.n + 1)

    def run(self, moduli: Sequence[int], watch: Watch) -> list[list[int]]:
        import numpy as np

        from cmachine._counting.graph.kernels import multiply_out

        (modulus,) = moduli
        places = np.cumsum([0, *self._lengths])
        values = np.zeros(places[-1], np.uint32)
        values[places[ONE]] = 1
        series, orders = np.asarray(self.series), np.asarray(self.orders)
        steps = series, orders, np.asarray(self.starts), np.asarray(self.addends)
        work, cells = float(sum(self._work)), np.asarray(watch.cells)
        finished = multiply_out(*steps, places, values, modulus, work, cells)
        return [values[places[RESULT] :][:finished].tolist()]

    def plain_cost(self, bits: float) -> tuple[float, float]:
        """The seconds and bytes of `plainly`, if the last term has this many bits."""
        addends, products = self._work
        each = _PLAIN_SECONDS_PER_PRODUCT + bits * bits / 12 * _PLAIN_SECONDS_PER_SQUARE_BIT
        seconds = addends * _PLAIN_SECONDS_PER_ADDEND + products * each
        return seconds, sum(self._lengths) * (40 + bits / 14)

    def plainly(self, modulus: int | None, budget: Budget) -> Iterator[int]:
        """Yield the terms or their remainders, from Python's own integers."""
        values = [[0] * length for length in self._lengths]
        values[ONE][0] = 1
        steps, done, work = list(self._steps()), 0, sum(self._work)
        for r in range(self.n + 1):
            budget.progress(f"counting to n = {self.n}", done, work)
            for series, order, addends in steps:
                if order < r:
                    break
                total = 0
                for count, shift, left, right in addends:
                    if (k := r - shift) < 0:
                        continue
                    if right == ONE:
                        total += count * values[left][k]
                    else:
                        budget.check()
                        done += k + 1
                        total += count * sum(map(mul, values[left], values[right][k::-1]))
                values[series][r] = total % modulus if modulus else total
                done += len(addends)
            yield values[RESULT][r]

    def _steps(self) -> Iterator[tuple[int, int, list[Addend]]]:
        words = iter(self.addends)
        addends = list(zip(words, words, words, words, strict=True))
        for i, series in enumerate(self.series):
            yield series, self.orders[i], addends[self.starts[i] : self.starts[i + 1]]

    @cached_property
    def _lengths(self) -> list[int]:
        """One more than is needed: a product reads a zero there, and multiplies it by zero."""
        lengths = [self.n + 2] * (max(self.series) + 1)
        for series, order in zip(self.series, self.orders, strict=True):
            lengths[series] = order + 2
        return lengths

    @cached_property
    def _work(self) -> tuple[int, int]:
        """The number of addends, and of products of coefficients, in a whole run."""
        visits = products = 0
        for _, order, addends in self._steps():
            visits += (order + 1) * len(addends)
            products += (order + 1) * (order + 2) // 2 * sum(a[3] != ONE for a in addends)
        return visits, products


class _Compiler:
    """State s has N(s) as series 2s + 2 and T(s) as 2s + 3. Equal products are made once."""

    def __init__(self, graph: StateGraph, n: int) -> None:
        self.steps: list[tuple[int, int, list[Addend]]] = []
        states = [s for s, depth in enumerate(graph.depths) if depth <= max(n - 1, 0)]
        self._unused = 2 * len(states) + 2
        self._products: dict[tuple[int, int, int], int] = {}
        for s in states:
            order = n - graph.depths[s]
            no_pop, may_pop = 2 * s + 2, 2 * s + 3
            addends = [(1, 1, may_pop, ONE)]
            for count, (first, *later) in graph.pushes[s] if order > 1 else ():
                addends.append((count, *self._times(1, 2 * first + 2, tuple(later), order), ONE))
            self.steps.append((no_pop, order, addends))
            if s:
                start = 2 * graph.pops[s][0] + 3 if graph.pops[s] else ONE
                popped = (1, *self._times(0, start, graph.pops[s][1:], order), ONE)
                self.steps.append((may_pop, order, [(1, 0, no_pop, ONE), popped]))
            else:  # with T(empty) = 1, N(empty) counts the runs until the container is next empty
                self.steps.append((may_pop, order, [(1, 0, ONE, ONE)]))
                self.steps.append((RESULT, order, [(1, 0, ONE, ONE), (1, 0, no_pop, RESULT)]))

    def _times(self, shift: int, series: int, parts: Parts, order: int) -> tuple[int, int]:
        """x^shift, the series and T of each part, multiplied into a shift and a series.

        A shifted product has no constant term, so it can do without a part's newest coefficient.
        """
        for part in parts:
            key = shift, series, 2 * part + 3
            if key not in self._products:
                self._products[key] = self._unused
                self.steps.append((self._unused, order, [(1, *key)]))
                self._unused += 1
            shift, series = 0, self._products[key]
        return shift, series
