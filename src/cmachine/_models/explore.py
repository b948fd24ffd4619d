"""List a machine's states breadth first, by the number of input entries read."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from typing import Generic, TypeVar

from cmachine._models.graph import Parts, StateGraph
from cmachine._models.merge import merge
from cmachine._models.signature import Signature, empty_signature, pop_parts, push_parts
from cmachine._models.watch import watched_by
from cmachine._patterns.basis import Basis
from cmachine._runtime.budget import Budget

S = TypeVar("S", bound=Hashable)


class Unfolding(Generic[S]):
    """Grows a state graph one depth at a time. It stays usable when a budget stops it.

    `pushes` gives the multiplicity and the parts of each push from a state, and `pop` the parts.
    """

    def __init__(
        self,
        empty: S,
        pushes: Callable[[S], Iterable[tuple[int, tuple[S, ...]]]],
        pop: Callable[[S], tuple[S, ...]],
    ) -> None:
        self._pushes_from = pushes
        self._pop_from = pop
        self._states = [empty]
        self._numbers = {empty: 0}
        self._depths = [0]
        self._pops: list[Parts] = [()]
        self._pushes: list[tuple[tuple[int, Parts], ...]] = []
        self.moves = 0

    @property
    def states(self) -> int:
        return len(self._pops)

    @property
    def reach(self) -> int | None:
        """The last term that the graph gives so far; None once it gives them all."""
        done = len(self._pushes)
        return self._depths[done] + 1 if done < self.states else None

    def deepen(self, budget: Budget, most_states: int | None = None) -> bool:
        """Raise the reach by one. False if the states came to exceed `most_states` before that."""
        reach = self.reach
        while reach is not None and self.reach == reach:
            if most_states is not None and self.states > most_states:
                return False
            moves: Counter[Parts] = Counter()
            with watched_by(budget):
                for multiplicity, parts in self._pushes_from(self._states[len(self._pushes)]):
                    budget.check()
                    moves[tuple([self._number(part, reach) for part in parts])] += multiplicity
            self._pushes.append(tuple((count, parts) for parts, count in moves.items()))
            self.moves += len(moves)
        return True

    def unmerged(self) -> StateGraph:
        """The graph as far as it is complete."""
        reach = self.reach
        kept = listed = self.states
        if reach is not None:
            listed, kept = bisect_left(self._depths, reach - 1), bisect_left(self._depths, reach)
        pushes = self._pushes[:listed] + [()] * (kept - listed)
        return StateGraph(
            tuple(self._depths[:kept]), tuple(self._pops[:kept]), tuple(pushes), reach
        )

    def _number(self, state: S, depth: int) -> int:
        """Number a state, after all that its pops lead to."""
        pending = [state]
        while pending:
            current = pending.pop()
            if current in self._numbers:
                continue
            parts = self._pop_from(current)
            if new := [part for part in parts if part not in self._numbers]:
                pending += [current, *new]
                continue
            self._numbers[current] = self.states
            self._states.append(current)
            self._depths.append(depth)
            self._pops.append(tuple([self._numbers[part] for part in parts]))
        return self._numbers[state]


class Explorer(Unfolding[Signature]):
    """The unfolding of a machine's signatures."""

    def __init__(self, container: Basis, *, cuts: bool) -> None:
        super().__init__(
            empty_signature(container),
            lambda signature: ((1, parts) for _, parts in push_parts(signature, cuts)),
            lambda signature: pop_parts(signature, cuts),
        )

    def graph(self, budget: Budget | None = None) -> StateGraph:
        """The graph as far as it is complete, with states that behave alike merged."""
        return merge(self.unmerged(), budget or Budget())


def explore(
    container: Basis, n: int | None, *, cuts: bool, budget: Budget, most_states: int | None = None
) -> StateGraph:
    """The graph for a(0)..a(n), or all of it for n = None; less if it outgrows `most_states`."""
    explorer = Explorer(container, cuts=cuts)
    while explorer.reach is not None and (n is None or explorer.reach < n):
        if not explorer.deepen(budget, most_states):
            break
    return explorer.graph(budget)
