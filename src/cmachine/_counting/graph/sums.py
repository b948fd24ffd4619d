"""A graph without cuts, whose recurrences need only additions.

With r entries of the input left, T_r(s) counts the ways to finish from state s, and N_r(s) those
that do not begin with a pop:

    N_r(s) = T_{r-1}(s) + the sum of N_{r-1}(s') over the pushes from s to s'
    T_r(s) = N_r(s) + T_r(pop s), without the second term for the empty container

from N_0 = 0 and T_0 = 1. Then a(r) = T_r(empty). Step r needs the states of depth at most n - r.
"""

from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from cmachine._counting.task import Watch
from cmachine._models.graph import StateGraph
from cmachine._runtime.budget import Budget

LANES = 8  # the words of one state fill a cache line

_PLAIN_SECONDS_PER_STATE = 700e-9
_PLAIN_SECONDS_PER_MOVE = 70e-9
_PLAIN_SECONDS_PER_BIT = 0.04e-9
_SECONDS_PER_MOVE = 2.5e-9
_SECONDS_PER_TERM = 0.2e-6
_STATES_BETWEEN_CHECKS = 256


@dataclass(frozen=True)
class Sums:
    """A `Job`. State s pushes to `targets[starts[s]:starts[s + 1]]`, with repeats."""

    n: int
    depths: "array[int]"
    pops: "array[int]"
    starts: "array[int]"
    targets: "array[int]"
    bits = 63
    lanes = LANES

    @classmethod
    def of(cls, graph: StateGraph, n: int) -> "Sums":
        states = max(1, bisect_right(graph.depths, n - 1))
        pushes = [graph.pushes[s] if graph.depths[s] <= n - 2 else () for s in range(states)]
        sizes = (sum([count for count, _ in moves]) for moves in pushes)
        targets = (to for moves in pushes for count, (to,) in moves for _ in range(count))
        return cls(
            n,
            array("i", graph.depths[:states]),
            array("i", [parts[0] if parts else 0 for parts in graph.pops[:states]]),
            array("q", accumulate(sizes, initial=0)),
            array("i", targets),
        )

    @property
    def seconds(self) -> float:
        states, moves = self._work()
        return (moves + 2 * states) * _SECONDS_PER_MOVE + self.n * _SECONDS_PER_TERM

    @property
    def memory(self) -> int:
        return LANES * (3 * 8 * len(self.depths) + 56 * (self.n + 1))

    def run(self, moduli: Sequence[int], watch: Watch) -> list[list[int]]:
        import numpy as np

        from cmachine._counting.graph.kernels import add_up

        lanes = np.resize(np.array(moduli, np.int64), LANES)
        tables = np.zeros((3, len(self.depths) * LANES), np.int64)
        terms = np.zeros((self.n + 1, LANES), np.int64)
        depths, pops = np.asarray(self.depths), np.asarray(self.pops)
        starts, targets = np.asarray(self.starts), np.asarray(self.targets)
        work, cells = float(sum(self._work())), np.asarray(watch.cells)
        finished = add_up(depths, pops, starts, targets, lanes, tables, terms, work, cells)
        return [terms[:finished, lane].tolist() for lane in range(len(moduli))]

    def plain_cost(self, bits: float) -> tuple[float, float]:
        """The seconds and bytes of `plainly`, if the last term has this many bits."""
        states, moves = self._work()
        seconds = states * _PLAIN_SECONDS_PER_STATE + moves * _PLAIN_SECONDS_PER_MOVE
        seconds += (2 * states + moves) * bits / 2 * _PLAIN_SECONDS_PER_BIT
        return seconds, 3 * len(self.depths) * (40 + bits / 7) + 40 * len(self.targets)

    def plainly(self, modulus: int | None, budget: Budget) -> Iterator[int]:
        """Yield the terms or their remainders, from Python's own integers."""
        states = range(len(self.depths))
        targets = [self.targets[self.starts[s] : self.starts[s + 1]].tolist() for s in states]
        pops, no_pop, may_pop = self.pops, [0 for _ in states], [1 for _ in states]
        done, work = 0, self._work()[0]
        yield 1
        for r in range(1, self.n + 1):
            pushed, no_pop = no_pop.__getitem__, []
            for s in range(bisect_right(self.depths, self.n - r)):
                if (done := done + 1) % _STATES_BETWEEN_CHECKS == 0:
                    budget.progress(f"counting to n = {self.n}", done, work)
                ways = sum(map(pushed, targets[s]), may_pop[s])
                no_pop.append(ways)
                may_pop[s] = ways + may_pop[pops[s]] if s else ways
                if modulus:
                    no_pop[s] %= modulus
                    may_pop[s] %= modulus
            yield may_pop[0]

    def _work(self) -> tuple[int, int]:
        """How often a state, and how often a push, is visited in all the steps."""
        states = moves = first = 0
        while first < len(self.depths):
            end = bisect_right(self.depths, self.depths[first])
            steps = self.n - self.depths[first]
            states += steps * (end - first)
            moves += steps * (self.starts[end] - self.starts[first])
            first = end
        return states, moves
