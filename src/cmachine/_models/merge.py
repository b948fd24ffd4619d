"""Merge states that behave alike: bisimulation with multiplicities, by refining a partition.

States are alike for one input entry if they have the same size, and for r entries if their pops
are alike for r and their pushes can be paired off alike for r - 1. A state of depth d matters for
reach - d entries only, so it gives way to the first state that is like it for that many.
"""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import count

from cmachine._models.graph import Parts, StateGraph
from cmachine._runtime.budget import Budget


def merge(graph: StateGraph, budget: Budget) -> StateGraph:
    """A graph that gives the same terms and has no two states that behave alike."""
    return _quotient(graph, _first_alike(graph, budget))


def _first_alike(graph: StateGraph, budget: Budget) -> list[int]:
    sizes = [0]
    for parts in graph.pops[1:]:
        sizes.append(1 + sum(sizes[part] for part in parts))
    first_of_size: dict[int, int] = {}
    alike = [first_of_size.setdefault(size, state) for state, size in enumerate(sizes)]
    for entries in count(2):
        first: dict[Hashable, int] = {}
        finer = alike.copy()
        for state, depth in enumerate(graph.depths):
            if graph.reach is not None and depth + entries > graph.reach:
                break
            budget.check()
            popped = tuple([finer[part] for part in graph.pops[state]])
            pushed = _renamed(graph.pushes[state], alike)
            finer[state] = first.setdefault((alike[state], popped, pushed), state)
        if finer == alike:
            break
        alike = finer
    return alike


def _renamed(
    moves: Iterable[tuple[int, Parts]], names: Sequence[int]
) -> tuple[tuple[int, Parts], ...]:
    total: Counter[Parts] = Counter()
    for multiplicity, parts in moves:
        total[tuple([names[part] for part in parts])] += multiplicity
    return tuple([(total[parts], parts) for parts in sorted(total)])


def _quotient(graph: StateGraph, alike: list[int]) -> StateGraph:
    kept = [state for state, first in enumerate(alike) if state == first]
    number = {state: index for index, state in enumerate(kept)}
    names = [number[first] for first in alike]
    return StateGraph(
        depths=tuple(graph.depths[state] for state in kept),
        pops=tuple(tuple(names[part] for part in graph.pops[state]) for state in kept),
        pushes=tuple(_renamed(graph.pushes[state], names) for state in kept),
        reach=graph.reach,
    )
