"""Explore a class's machines side by side, with cuts and without, to find the cheapest graph.

The favourite has the fewest states at the depths that its rivals have reached. It gets most of the
time, and the rivals share the rest, so that one which gains late is still noticed.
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
_BYTES_PER_STATE = 2500


class Machine(NamedTuple):
    """A container whose machine gives the counts that were asked for, and why."""

    container: Basis
    remarks: tuple[str, ...] = ()


class Runner:
    def __init__(self, machine: Machine, cuts: bool, request: Request) -> None:
        self.machine, self._cuts, self._request = machine, cuts, request
        self._explorer = Explorer(machine.container, cuts=cuts)
        self.states = [1, 1]  # for each reach
        self.seconds = 0.0

    @property
    def reach(self) -> int:
        return min(self._explorer.reach or self._request.n, self._request.n)

    def beats(self, other: "Runner") -> bool:
        depth = min(len(self.states), len(other.states)) - 1
        return self._cost(depth) < other._cost(depth)

    def take_turn(self) -> None:
        """Go one depth further, or part of the way."""
        budget, start = self._request.budget, time.thread_time()
        turn = budget.within(max(_SHORTEST_TURN, self.seconds / 4))
        try:
            self._explorer.deepen(turn)
            self.states.append(self._explorer.states)
        except LimitReached:
            if turn.seconds_left or not budget.seconds_left:
                raise
        finally:
            self.seconds += time.thread_time() - start

    def forecast(self, n: int) -> tuple[float, float]:
        """The further seconds, and the bytes, that it takes to reach n."""
        bits = Growth.of(self.states).bits_of(n)
        if bits > 900:
            return math.inf, math.inf
        so_far = self._explorer.states
        return max(0, 2**bits - so_far) * self.seconds / so_far, 2**bits * _BYTES_PER_STATE

    def route(self) -> GraphRoute:
        graph = self._explorer.graph()
        return GraphRoute(graph, Source("states", self.machine.remarks), self._request)

    def _cost(self, depth: int) -> float:
        return self.states[depth] * (_PRICE_OF_CUTS if self._cuts else 1)


class Race:
    def __init__(self, machines: Sequence[Machine], request: Request) -> None:
        self._n = request.n
        self.running = [Runner(m, cuts, request) for cuts in (False, True) for m in machines]
        self.seconds = 0.0

    @property
    def favourite(self) -> Runner:
        return reduce(lambda best, rival: rival if rival.beats(best) else best, self.running)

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
