"""Counter models: finitely many modes, each with counters, and guarded moves between them.

A state is a mode and a value >= 0 for each of its counters; every such vector is a state. It
stands for containers of `base + sum(counters)` entries. Mode 0 is the empty container.

A move leads to a sequence of *parts*, from left to right. Without cuts there is one part, or none
when a pop empties the container. With cuts, the first part runs until it is empty, then the second,
and so on. Let x mark an entry taken from the input, and let T(s) and N(s) count the ways to empty
s for the first time, when a pop is allowed at first and when it is not. For s not empty,

    N(s) = x T(s) + x * sum over pushes of N(first part) * product of T(later parts)
    T(s) = N(s) + product of T(parts of the pop)

and the class has the series F = 1 / (1 - x - x * (that sum over pushes, for the empty container)).

Counters measure stretches of the container from left to right, and moves keep that order: each
counter that the guard leaves free feeds exactly one counter of the parts (a split feeds j to one
and the rest to the same or a later one), and never one left of where an earlier counter went.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


class State(NamedTuple):
    mode: int
    counters: tuple[int, ...]


EMPTY = State(0, ())


class Mode(NamedTuple):
    name: str
    counters: int
    base: int


class Bound(NamedTuple):
    """A guard on one counter: it equals `low` if `exact`, and otherwise is at least `low`."""

    low: int
    exact: bool

    def admits(self, value: int) -> bool:
        return value == self.low if self.exact else value >= self.low


class Sum(NamedTuple):
    """`constant` + the source's counters with these indices + `split` * j, for split -1, 0 or 1.

    Counters that the guard fixes are folded into the constant and do not appear.
    """

    constant: int
    counters: tuple[int, ...] = ()
    split: int = 0


class Part(NamedTuple):
    mode: int
    counters: tuple[Sum, ...]

    def at(self, source: tuple[int, ...], j: int = 0) -> State:
        values = []
        for value, indices, split in self.counters:
            for index in indices:
                value += source[index]
            values.append(value + split * j)
        return State(self.mode, tuple(values))


class Split(NamedTuple):
    """One move for each j in 0..(this counter - `margin`). The guard makes that range nonempty."""

    counter: int
    margin: int


class Rule(NamedTuple):
    """`multiplicity` moves from each state of the mode `source` that the guard admits."""

    source: int
    guard: tuple[Bound, ...]
    parts: tuple[Part, ...]
    split: Split | None = None
    multiplicity: int = 1

    def moves(self, counters: tuple[int, ...]) -> Iterator[tuple[State, ...]]:
        """The parts of each move from these counters, once whatever the multiplicity."""
        if all(map(Bound.admits, self.guard, counters)):
            for j in range(self.width(counters)):
                yield self.parts_at(counters, j)

    def width(self, counters: tuple[int, ...]) -> int:
        """How many values j takes."""
        return counters[self.split.counter] - self.split.margin + 1 if self.split else 1

    def parts_at(self, counters: tuple[int, ...], j: int) -> tuple[State, ...]:
        return tuple([part.at(counters, j) for part in self.parts])


@dataclass(frozen=True)
class CounterModel:
    """Exactly one pop rule admits each state but the empty one. Push rules add up."""

    modes: tuple[Mode, ...]
    pushes: tuple[Rule, ...]
    pops: tuple[Rule, ...]

    @property
    def dimension(self) -> int:
        """The most counters in any mode."""
        return max(mode.counters for mode in self.modes)

    @property
    def has_cuts(self) -> bool:
        return any(len(rule.parts) > 1 for rule in self.pushes + self.pops)

    def size(self, state: State) -> int:
        return self.modes[state.mode].base + sum(state.counters)

    def pushes_from(self, state: State) -> Iterator[tuple[int, tuple[State, ...]]]:
        """The multiplicity and the parts of each push."""
        for rule in self.rules_of(state.mode)[0]:
            for parts in rule.moves(state.counters):
                yield rule.multiplicity, parts

    def pop_from(self, state: State) -> tuple[State, ...]:
        rules = self.rules_of(state.mode)[1]
        (parts,) = (parts for rule in rules for parts in rule.moves(state.counters))
        return parts

    def rules_of(self, mode: int) -> tuple[list[Rule], list[Rule]]:
        """The mode's pushes and its pops."""
        return self._by_source[mode]

    @cached_property
    def _by_source(self) -> list[tuple[list[Rule], list[Rule]]]:
        table: list[tuple[list[Rule], list[Rule]]] = [([], []) for _ in self.modes]
        for side, rules in enumerate((self.pushes, self.pops)):
            for rule in rules:
                table[rule.source][side].append(rule)
        return table
