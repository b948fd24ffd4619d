"""Tell signatures apart by what they do in the next few pushes, and find one that acts alike.

This only ever suggests which states to identify. `verify.py` decides.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from cmachine._models.effort import Effort
from cmachine._models.model import State
from cmachine._models.signature import Parts, Signature, at_counts, pop_parts, push_parts
from cmachine._models.threats import Threats


class Family(NamedTuple):
    """The signatures with these threats and counts, the counts at `sides` raised by counters."""

    threats: Threats
    counts: tuple[int, ...]
    sides: tuple[int, ...]

    def at(self, counters: tuple[int, ...]) -> Signature:
        counts = list(self.counts)
        for side, value in zip(self.sides, counters, strict=True):
            counts[side] += value
        return at_counts(self.threats, tuple(counts))


class Behaviour:
    """Numbers signatures so that equal numbers mean alike for `depth` pushes and any pops."""

    def __init__(self, depth: int, cuts: bool, effort: Effort) -> None:
        self._depth = depth
        self._cuts = cuts
        self._effort = effort
        self._moves: dict[Signature, tuple[Parts, list[Parts]]] = {}
        self._known: dict[tuple[Signature, int], int] = {}
        self._numbers: dict[Hashable, int] = {}

    def of(self, signature: Signature) -> int:
        return self._to_depth(signature, self._depth)

    def at_a_glance(self, signature: Signature) -> int:
        return self._to_depth(signature, 1)

    def legal_gaps(self, signature: Signature) -> int:
        return len(self._moves_of(signature)[1])

    def _moves_of(self, signature: Signature) -> tuple[Parts, list[Parts]]:
        if signature not in self._moves:
            self._effort.spend(signature)
            popped = pop_parts(signature, self._cuts) if signature.counts else ()
            pushed = [parts for _, parts in push_parts(signature, self._cuts)]
            self._moves[signature] = popped, pushed
        return self._moves[signature]

    def _to_depth(self, signature: Signature, depth: int) -> int:
        if depth == 0:
            return signature.size
        number = self._known.get((signature, depth))
        if number is None:
            popped, pushed = self._moves_of(signature)
            after_pop = tuple([self._to_depth(part, depth) for part in popped])
            after_pushes = [
                tuple([self._to_depth(part, depth - 1) for part in parts]) for parts in pushed
            ]
            conduct = (depth, after_pop, *sorted(after_pushes))
            number = self._numbers.setdefault(conduct, len(self._numbers))
            self._known[signature, depth] = number
        return number


class Atlas:
    """A list of families, searched for the first member that behaves like a given signature."""

    def __init__(self, behaviour: Behaviour, families: list[Family]) -> None:
        self.families = families
        self._behaviour = behaviour
        self._indexed: dict[int, int] = {}
        self._by_glance: dict[int, list[tuple[State, Signature]]] = {}

    def find(self, signature: Signature) -> State | None:
        self._index(signature.size)
        for state, member in self._by_glance.get(self._behaviour.at_a_glance(signature), ()):
            if member == signature or self._behaviour.of(member) == self._behaviour.of(signature):
                return state
        return None

    def _index(self, size: int) -> None:
        for mode in range(self._indexed.get(size, 0), len(self.families)):
            family = self.families[mode]
            for counters in _compositions(size - sum(family.counts), len(family.sides)):
                member = family.at(counters)
                alike = self._by_glance.setdefault(self._behaviour.at_a_glance(member), [])
                alike.append((State(mode, counters), member))
        self._indexed[size] = len(self.families)


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    if parts == 0:
        if total == 0:
            yield ()
        return
    for first in range(total + 1):
        for rest in _compositions(total - first, parts - 1):
            yield first, *rest
