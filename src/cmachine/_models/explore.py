"""List a machine's signatures breadth first, by the number of input entries read."""

from collections import Counter

from cmachine._models.graph import Parts, StateGraph
from cmachine._models.merge import merge
from cmachine._models.signature import Signature, empty_signature, pop_parts, push_parts
from cmachine._patterns.basis import Basis
from cmachine._runtime.budget import Budget


class Explorer:
    """Grows a state graph one depth at a time. It stays usable when a budget stops it."""

    def __init__(self, container: Basis, *, cuts: bool) -> None:
        self._cuts = cuts
        self._signatures = [empty_signature(container)]
        self._numbers = {self._signatures[0]: 0}
        self._depths = [0]
        self._pops: list[Parts] = [()]
        self._pushes: list[tuple[tuple[int, Parts], ...]] = []

    @property
    def states(self) -> int:
        return len(self._signatures)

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
            for _, parts in push_parts(self._signatures[len(self._pushes)], self._cuts):
                budget.check()
                moves[tuple([self._number(part, reach) for part in parts])] += 1
            self._pushes.append(tuple((count, parts) for parts, count in moves.items()))
        return True

    def graph(self) -> StateGraph:
        """The graph as far as it is complete, with states that behave alike merged."""
        reach, states = self.reach, len(self._pops)
        listed = sum(reach is None or depth < reach - 1 for depth in self._depths)
        kept = sum(reach is None or depth < reach for depth in self._depths[:states])
        pushes = self._pushes[:listed] + [()] * (kept - listed)
        graph = StateGraph(
            tuple(self._depths[:kept]), tuple(self._pops[:kept]), tuple(pushes), reach
        )
        return merge(graph)

    def _number(self, signature: Signature, depth: int) -> int:
        """Number a signature, after all that its pops lead to."""
        pending = [signature]
        while pending:
            current = pending.pop()
            if current in self._numbers:
                continue
            parts = pop_parts(current, self._cuts)
            if new := [part for part in parts if part not in self._numbers]:
                pending += [current, *new]
                continue
            self._numbers[current] = self.states
            self._signatures.append(current)
            self._depths.append(depth)
            self._pops.append(tuple([self._numbers[part] for part in parts]))
        return self._numbers[signature]


def explore(
    container: Basis, n: int | None, *, cuts: bool, budget: Budget, most_states: int | None = None
) -> StateGraph:
    """The graph for a(0)..a(n), or all of it for n = None; less if it outgrows `most_states`."""
    explorer = Explorer(container, cuts=cuts)
    while explorer.reach is not None and (n is None or explorer.reach < n):
        if not explorer.deepen(budget, most_states):
            break
    return explorer.graph()
