"""The models of a class: one for each of its machines, with cuts and without, where one exists."""

from collections.abc import Iterator
from dataclasses import dataclass

from cmachine._machine.recognition import Presentation, presentations
from cmachine._models.derive import find_model
from cmachine._models.explore import explore
from cmachine._models.graph import StateGraph
from cmachine._models.model import CounterModel, Mode, Part, Rule
from cmachine._patterns.basis import Basis
from cmachine._patterns.growth import growth_type
from cmachine._runtime.budget import Budget

_MOST_STATES = 200_000


@dataclass(frozen=True)
class Candidate:
    presentation: Presentation
    model: CounterModel

    @property
    def has_splits(self) -> bool:
        return any(rule.split for rule in self.model.pushes)

    @property
    def complexity(self) -> tuple[int, bool, int]:
        """Fewer counters are simpler; then no cuts, as in the paper; then fewer rules."""
        model = self.model
        return model.dimension, model.has_cuts, len(model.pushes) + len(model.pops)


def candidates(basis: Basis, cuts: bool | None, budget: Budget) -> Iterator[Candidate]:
    """Each is derived when it is asked for. Cuts come first, since they shorten the search."""
    machines = presentations(basis)
    finite = not cuts and machines and is_finite(machines[0].container)
    if finite and (model := _finite_model(machines[0].container, budget)):
        yield Candidate(machines[0], model)
        return
    seen = set()
    for setting in (True, False) if cuts is None else (cuts,):
        for machine in machines:
            derivation = find_model(machine.container, cuts=setting, budget=budget)
            if derivation and derivation.model not in seen:
                seen.add(derivation.model)
                yield Candidate(machine, derivation.model)


def is_finite(basis: Basis) -> bool:
    return growth_type(basis)[0] == "finite"


def _finite_model(container: Basis, budget: Budget) -> CounterModel | None:
    graph = explore(container, None, cuts=False, budget=budget, most_states=_MOST_STATES)
    return None if graph.reach is not None else _as_model(graph)


def _as_model(graph: StateGraph) -> CounterModel:
    modes = [Mode("E", 0, 0)]
    for state, parts in enumerate(graph.pops[1:], 1):
        modes.append(Mode(f"M{state}", 0, 1 + sum(modes[part].base for part in parts)))
    pushes = (
        Rule(state, (), tuple(Part(part, ()) for part in parts), None, weight)
        for state, moves in enumerate(graph.pushes)
        for weight, parts in moves
    )
    pops = (
        Rule(state, (), tuple(Part(part, ()) for part in parts))
        for state, parts in enumerate(graph.pops)
        if state
    )
    return CounterModel(tuple(modes), tuple(pushes), tuple(pops))
