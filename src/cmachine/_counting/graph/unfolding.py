"""List the states of a counter model breadth first."""

from collections import Counter
from collections.abc import Callable, Iterable

from cmachine._models.graph import Parts, StateGraph
from cmachine._models.model import State
from cmachine._runtime.budget import Budget


class Unfolding:
    def __init__(
        self,
        empty: State,
        pushes: Callable[[State], Iterable[tuple[int, tuple[State, ...]]]],
        pop: Callable[[State], tuple[State, ...]],
    ) -> None:
        self._push, self._pop = pushes, pop
        self._states, self._numbers, self._depths = [empty], {empty: 0}, [0]
        self._pops: list[Parts] = [()]
        self._pushes: list[tuple[tuple[int, Parts], ...]] = []
        self.moves = 0

    @property
    def reach(self) -> int | None:
        done = len(self._pushes)
        return self._depths[done] + 1 if done < len(self._states) else None

    def deepen(self, budget: Budget) -> None:
        reach = self.reach
        while reach is not None and self.reach == reach:
            budget.check()
            moves: Counter[Parts] = Counter()
            for count, parts in self._push(self._states[len(self._pushes)]):
                moves[tuple([self._number(part, reach) for part in parts])] += count
            self.moves += len(moves)
            self._pushes.append(tuple((count, parts) for parts, count in moves.items()))

    def unmerged(self) -> StateGraph:
        pushes = self._pushes + [()] * (len(self._states) - len(self._pushes))
        return StateGraph(tuple(self._depths), tuple(self._pops), tuple(pushes), self.reach)

    def _number(self, state: State, depth: int) -> int:
        pending = [state]
        while pending:
            if (current := pending.pop()) in self._numbers:
                continue
            parts = self._pop(current)
            if new := [part for part in parts if part not in self._numbers]:
                pending += [current, *new]
                continue
            self._numbers[current] = len(self._states)
            self._states.append(current)
            self._depths.append(depth)
            self._pops.append(tuple([self._numbers[part] for part in parts]))
        return self._numbers[state]
