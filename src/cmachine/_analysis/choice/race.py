"""Explore a class's machines side by side, with cuts and without, to find the cheapest graph.

The favourite has the fewest states and moves at the depths that its rivals have reached. It gets
most of the time, and the rivals share the rest, so that one which gains late is still noticed.
"""

import math
import time
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from cmachine._analysis.choice.request import Request, Source
from cmachine._analysis.choice.routes import GraphRoute
from cmachine._counting.growth import Growth
from cmachine._models.explore import Explorer
from cmachine._patterns.basis import Basis
from cmachine._runtime.errors import LimitReached

_PRICE_OF_CUTS = 1.5
_LEAD_OF_THE_FAVOURITE = 4  # its time, over that of all the others
_SHORTEST_TURN = 0.02
_BYTES_EACH = 600
_DEPTHS_TO_TRUST = 7
_LEAST_SHARE_TO_COME = 0.2


class Machine(NamedTuple):
    """A container whose machine gives the counts that were asked for, and why."""

    container: Basis
    remarks: tuple[str, ...] = ()


class Runner:
    def __init__(self, machine: Machine, cuts: bool, request: Request) -> None:
        self.machine, self.cuts, self._request = machine, cuts, request
        self._explorer = Explorer(machine.container, cuts=cuts)
        self.sizes = [1, 1]  # the states and moves at each reach
        self.seconds = 0.0

    @property
    def reach(self) -> int:
        return min(self._explorer.reach or self._request.n, self._request.n)

    def beats(self, other: "Runner") -> bool:
        depth = min(len(self.sizes), len(other.sizes)) - 1
        return self._cost(depth) < other._cost(depth)

    def take_turn(self) -> None:
        """Go one depth further, or part of the way."""
        budget, start = self._request.budget, time.thread_time()
        turn = budget.within(max(_SHORTEST_TURN, self.seconds / 4))
        try:
            self._explorer.deepen(turn)
            self.sizes.append(self._size)
        except LimitReached:
            if turn.seconds_left:
                raise
            budget.check()
        finally:
            self.seconds += time.thread_time() - start

    def forecast(self, n: int) -> tuple[float, float]:
        """The further seconds, and the bytes, that it takes to reach n."""
        bits = Growth.of(self.sizes).bits_of(n)
        if len(self.sizes) < _DEPTHS_TO_TRUST:  # so far every permutation may have been a state
            bits = max(bits, math.log2(self._size) + 2 * (n - self.reach))
        if bits > 900:
            return math.inf, math.inf
        factor = max(2**bits / self._size - 1, _LEAST_SHARE_TO_COME)
        return factor * self.seconds, 2**bits * _BYTES_EACH

    def route(self) -> GraphRoute:
        graph = self._explorer.graph(self._request.budget)
        return GraphRoute(graph, Source("states", self.machine.remarks), self._request)

    @property
    def _size(self) -> int:
        return self._explorer.states + self._explorer.moves

    def _cost(self, depth: int) -> float:
        return self.sizes[depth] * (_PRICE_OF_CUTS if self.cuts else 1)


class Race:
    def __init__(self, machines: Sequence[Machine], request: Request) -> None:
        self._n = request.n
        self._runners = [Runner(m, cuts, request) for cuts in (False, True) for m in machines]
        self.running = list(self._runners)
        self.seconds = 0.0

    @property
    def favourite(self) -> Runner:
        return reduce(lambda best, rival: rival if rival.beats(best) else best, self.running)

    def ranking(self) -> list[tuple[bool, Machine]]:
        """The runners' settings of cuts and machines, the most promising first."""
        ranked = sorted(self._runners, key=lambda one: sum(r.beats(one) for r in self._runners))
        return [(runner.cuts, runner.machine) for runner in ranked]

    def step(self) -> GraphRoute | None:
        """Give one runner a turn. If that takes it to n, it leaves the race with its route."""
        runner = self.favourite
        if rivals := [rival for rival in self.running if rival is not runner]:
            last = min(rivals, key=lambda rival: rival.seconds)
            lead = _LEAD_OF_THE_FAVOURITE * len(rivals) * last.seconds + _SHORTEST_TURN
            runner = last if runner.seconds > lead else runner
        if runner.reach < self._n:
            before = runner.seconds
            runner.take_turn()
            self.seconds += runner.seconds - before
        if runner.reach < self._n:
            return None
        self.running.remove(runner)
        return runner.route()
