"""The routes that a state graph and a counter model offer.

Each begins with a pilot: a few terms in Python's integers, which forecast the size of the rest and
are compared with them in the end.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

from cmachine._analysis.choice.plans import Plan, Scale, cheapest, graph_plans, kernel_plan
from cmachine._analysis.choice.request import Request, Source
from cmachine._counting.graph.products import Products
from cmachine._counting.graph.sums import Sums
from cmachine._counting.growth import Growth
from cmachine._models.explore import Unfolding
from cmachine._models.graph import StateGraph
from cmachine._models.model import EMPTY, CounterModel
from cmachine._runtime.budget import Budget

_WORD = 64
_PILOTS = (8, 12, 18, 27, 40, 60)
_SECONDS_OF_A_PILOT = 0.01
_MOVES_OF_A_SAMPLE, _LONGEST_SAMPLE = 3000, 200
_SECONDS_PER_MOVE, _BYTES_PER_MOVE = 10e-6, 400


class GraphRoute:
    """It serves any n that the graph reaches."""

    def __init__(self, graph: StateGraph, source: Source, request: Request) -> None:
        self._source, self._request = source, request
        cuts = graph.has_cuts
        self.job: Callable[[int], Sums | Products] = lru_cache(2)(
            lambda n: Products.of(graph, n) if cuts else Sums.of(graph, n)
        )
        last = min(request.n, graph.reach or request.n)
        for length in _PILOTS:
            job = self.job(min(length, last))
            if length >= last or job.plain_cost(0)[0] > _SECONDS_OF_A_PILOT:
                break
        pilot = list(job.plainly(None, Budget()))  # too short to report on, or to stop
        self.growth = Growth.of(pilot)
        request.attempt(source, pilot[: request.n])

    def __call__(self, n: int) -> Iterator[Plan]:
        return graph_plans(self.job(n), self.growth, self._source, self._request)


class ModelRoute:
    """The dense kernel if it takes the model, and the model's states listed one by one."""

    def __init__(self, model: CounterModel, source: Source, request: Request) -> None:
        self._model, self._source, self._request = model, source, request
        self._states = Unfolding(EMPTY, model.pushes_from, model.pop_from)
        moves = [0, 0]  # for each reach
        while (self._states.reach or math.inf) < min(request.n, _LONGEST_SAMPLE) and (
            moves[-1] < _MOVES_OF_A_SAMPLE or len(moves) <= _PILOTS[0]
        ):
            self._states.deepen(request.budget)
            moves.append(self._states.moves)
        self._moves, self._reach = moves, self._states.reach
        self._sample = GraphRoute(self._states.unmerged(), source, request)
        self.growth = self._sample.growth

    def __call__(self, n: int) -> Iterator[Plan]:
        from cmachine._counting.dense import prepare

        if self._reach is None or n <= self._reach:
            yield from self._sample(n)
        else:
            yield from self._listings(n, self._reach)
        if self._reach is None:  # finitely many states have no rows for the dense kernel
            return
        mod = self._request.mod
        if job := prepare(self._model, n, mod if mod and mod.bit_length() < _WORD else None):
            yield kernel_plan(job, self.growth, self._source, self._request)

    def _listings(self, n: int, reach: int) -> Iterator[Plan]:
        """The sample's plans, scaled up by the power of n with which its moves grow."""
        earlier = 2 * reach // 3
        degree = math.log(self._moves[reach] / self._moves[max(2, earlier)], reach / earlier)
        scale = n / reach
        moves = self._moves[reach] * scale**degree
        size = scale ** (degree + self._model.has_cuts)
        job = self._sample.job(reach)
        for plan in graph_plans(job, self.growth, self._source, self._request, Scale(n, size)):
            seconds = plan.seconds + moves * _SECONDS_PER_MOVE
            memory = plan.memory + moves * _BYTES_PER_MOVE
            yield Plan(self._source, seconds, memory, partial(self._list_and_count, n))

    def _list_and_count(self, n: int, terms: list[int]) -> None:
        request, states = self._request, self._states
        while (reach := states.reach or n) < n:
            request.budget.progress("listing the model's states", reach, n)
            states.deepen(request.budget)
        plan = cheapest([GraphRoute(states.unmerged(), self._source, request)], n, request)
        if plan is None:
            raise request.budget.out_of_memory()
        plan.run(terms)
