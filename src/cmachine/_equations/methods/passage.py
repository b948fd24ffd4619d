"""A model with at most one counter and no splits, as an algebraic system.

Far from zero the rules do not depend on the counter. So a path from a high state falls into a first
passage below its starting level, and the rest. The series of first passages do not depend on the
level, and satisfy polynomial equations; the eigenvalues of their matrix are the small roots of the
kernel. What is left are the finitely many low states.

A state's level is its counter plus an offset for its mode. Any offsets would be right. They are
chosen so that few modes can be entered by a step down, since only those end a passage.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cmachine._equations.algebra.components import components
from cmachine._equations.methods.grammar import Grammar, Term, collect
from cmachine._equations.rules import least_value, write_shifted, write_state
from cmachine._models.model import EMPTY, CounterModel, State
from cmachine._runtime.budget import Budget


class Emptying(NamedTuple):
    """T(state), or N(state) if a pop is not allowed at first; F for the empty state."""

    state: State
    can_pop: bool


class Node(NamedTuple):
    mode: int
    can_pop: bool


class Passage(NamedTuple):
    """The paths from `source`, `height` above a level, until they first fall below that level.

    They then stand `depth` below it, at `target`, and the counter has changed by `change`.
    """

    source: Node
    height: int
    target: Node
    depth: int
    change: int


Label = Emptying | Passage


class _Move(NamedTuple):
    """A move of a high state, with the parts of fixed size that are cut off on the way."""

    weight: int
    power: int
    others: tuple[Label, ...]
    target: Node
    change: int


def first_passage_grammar(model: CounterModel, budget: Budget) -> Grammar[Label]:
    """The system for F. Without counters it is the model's own grammar."""
    start: Label = Emptying(EMPTY, True)
    return collect(start, _Passages(model, budget).terms_of, budget)


def describe(label: Label, model: CounterModel) -> str:
    """What an unknown counts, in prose with formulas between backticks."""
    if isinstance(label, Emptying):
        mode = model.modes[label.state.mode]
        state = write_state(mode.name, [str(c + least_value(mode)) for c in label.state.counters])
        first = "" if label.can_pop else " that do not begin with a pop"
        return "the class" if label.state == EMPTY else f"the ways to empty `{state}`{first}"
    source, target = (model.modes[node.mode] for node in (label.source, label.target))
    end = write_shifted(["k"], label.change + least_value(target) - least_value(source))
    start, stop = (
        "" if node.can_pop else " with no pop allowed" for node in (label.source, label.target)
    )
    return f"the first passages from `{source.name}(k)`{start} to `{target.name}({end})`{stop}"


class _Passages:
    def __init__(self, model: CounterModel, budget: Budget) -> None:
        self.model = model
        self.moves = _high_moves(model)
        self.offsets, falls = _offsets(self.moves, budget)
        uniform = [0] * len(model.modes)
        for rule in model.pushes + model.pops:
            for low, exact in rule.guard:
                uniform[rule.source] = max(uniform[rule.source], low + exact)
        self.high: dict[Node, int] = {}
        self.exits: dict[Node, list[tuple[Node, int]]] = {}
        for block in components(self.moves, lambda n: [move.target for move in self.moves[n]]):
            later = {move.target for node in block for move in self.moves[node]} - set(block)
            levels = [uniform[node.mode] + self.offsets[node] for node in block]
            exits = {(node, depth + 1) for node in block for depth in range(falls[node])}
            exits.update(*(self.exits[node] for node in later))
            self.high |= dict.fromkeys(block, max(levels + [self.high[node] for node in later]))
            self.exits |= dict.fromkeys(block, sorted(exits))

    def terms_of(self, label: Label) -> Iterator[Term[Label]]:
        if isinstance(label, Passage):
            yield from self._passage(label)
            return
        node = Node(label.state.mode, label.can_pop)
        level = sum(label.state.counters) + self.offsets.get(node, 0)
        if node not in self.moves or level < self.high[node]:
            yield from self._low(label)
            return
        for target, depth in self.exits[node]:
            state = State(target.mode, (level - depth - self.offsets[target],))
            if state.counters[0] >= 0:
                rest = Emptying(state, target.can_pop)
                yield Term(1, 0, (self._label(node, 0, target, depth), rest))

    def _label(self, source: Node, height: int, target: Node, depth: int) -> Passage:
        change = self.offsets[source] - height - depth - self.offsets[target]
        return Passage(source, height, target, depth, change)

    def _low(self, label: Emptying) -> Iterator[Term[Label]]:
        state = label.state
        again = (label,) if state == EMPTY else ()
        if state == EMPTY:
            yield Term(1, 0, ())
        elif label.can_pop:
            yield Term(1, 0, (Emptying(state, False),))
            yield Term(1, 0, tuple(Emptying(part, True) for part in self.model.pop_from(state)))
            return
        yield Term(1, 1, (Emptying(state, True),))
        for weight, parts in self.model.pushes_from(state):
            factors = tuple(Emptying(part, place > 0) for place, part in enumerate(parts))
            yield Term(weight, 1, factors + again)

    def _passage(self, label: Passage) -> Iterator[Term[Label]]:
        source, height, target, depth, _ = label
        steps: list[tuple[Term[Label], Node, int]]
        if height:
            steps = [
                (Term(1, 0, (self._label(source, 0, node, fall),)), node, height - fall)
                for node, fall in self.exits[source]
            ]
        else:
            steps = [
                (Term(weight, power, others), to, change + self.offsets[to] - self.offsets[source])
                for weight, power, others, to, change in self.moves[source]
            ]
        for term, node, level in steps:
            if level >= 0 and (target, depth) in self.exits[node]:
                yield term._replace(
                    factors=(*term.factors, self._label(node, level, target, depth))
                )
            elif (node, -level) == (target, depth):
                yield term


def _high_moves(model: CounterModel) -> dict[Node, list[_Move]]:
    moves = {}
    for index, mode in enumerate(model.modes):
        if mode.counters:
            moves[Node(index, True)] = [_Move(1, 0, (), Node(index, False), 0)]
            moves[Node(index, False)] = [_Move(1, 1, (), Node(index, True), 0)]
    for pop, rules in ((False, model.pushes), (True, model.pops)):
        for rule in rules:
            if not rule.guard or rule.guard[0].exact:
                continue
            others: list[Label] = []
            for place, part in enumerate(rule.parts):
                constants = tuple(counter.constant for counter in part.counters)
                if part.counters and part.counters[0].counters:
                    target, change = Node(part.mode, pop or place > 0), constants[0]
                else:
                    others.append(Emptying(State(part.mode, constants), pop or place > 0))
            move = _Move(rule.multiplicity, int(not pop), tuple(others), target, change)
            moves[Node(rule.source, pop)].append(move)
    return moves


def _offsets(
    moves: dict[Node, list[_Move]], budget: Budget
) -> tuple[dict[Node, int], dict[Node, int]]:
    """Offsets, and for each node the most that a move into it may then lower the level.

    Bellman and Ford's algorithm finds offsets unless some cycle falls further than its nodes
    allow. Then the node on it with the most incoming moves is allowed one more.
    """
    falls = dict.fromkeys(moves, 0)
    incoming = dict.fromkeys(moves, 0)
    for node in moves:
        for move in moves[node]:
            incoming[move.target] += 1
            if move.target == node:
                falls[node] = max(falls[node], -move.change)
    offsets = dict.fromkeys(moves, 0)
    causes: dict[Node, list[Node]] = {node: [] for node in moves}
    changed = True
    while changed:
        budget.check()
        changed = False
        for node in moves:
            for move in moves[node]:
                least = offsets[node] - move.change - falls[move.target]
                if offsets[move.target] < least:
                    offsets[move.target], causes[move.target], changed = least, [node], True
        if cycles := [block for block in components(moves, causes.__getitem__) if len(block) > 1]:
            falls[max(cycles[0], key=lambda node: (falls[node], incoming[node]))] += 1
            offsets, causes = dict.fromkeys(moves, 0), {node: [] for node in moves}
    return offsets, falls
