"""Tell signatures apart by what they do in the next few pushes, and find one that acts alike.

This only ever suggests which states to identify. `verify.py` decides.
"""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from cmachine._models.effort import Effort
from cmachine._models.model import State
from cmachine._models.signature import (
    Parts,
    Signature,
    at_counts,
    legal_gaps,
    pop_parts,
    push_parts,
)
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
        self._searched: dict[tuple[int, ...], tuple[int, list[State]]] = {}

    def find(self, signature: Signature) -> State | None:
        for state in self._with_profile(_profile(signature)):
            member = self.families[state.mode].at(state.counters)
            if member == signature or self._behaviour.of(member) == self._behaviour.of(signature):
                return state
        return None

    def _with_profile(self, profile: tuple[int, ...]) -> list[State]:
        done, states = self._searched.get(profile, (0, []))
        for mode, family in enumerate(self.families[done:], done):
            spare = len(profile) - sum(family.counts)
            if spare == 0 or (spare > 0 and family.sides):
                for counts in _matching(family, profile, (), spare):
                    counters = tuple(counts[side] - family.counts[side] for side in family.sides)
                    states.append(State(mode, counters))
        self._searched[profile] = len(self.families), states
        return states


def _profile(signature: Signature) -> tuple[int, ...]:
    """The number of legal gaps when one entry is left, two entries, and so on."""
    threats, counts = signature
    return tuple(
        legal_gaps(threats, (*[0] * block, kept, *counts[block + 1 :]))
        for block in reversed(range(len(counts)))
        for kept in range(1, counts[block] + 1)
    )


def _matching(
    family: Family, profile: tuple[int, ...], later: tuple[int, ...], spare: int
) -> Iterator[tuple[int, ...]]:
    """The family's counts that have this profile and end in `later`, with `spare` more entries
    than the least in the blocks before those.
    """
    block = len(family.counts) - len(later) - 1
    if block < 0:
        if spare == 0:
            yield later
        return
    least, before, size = family.counts[block], (0,) * block, sum(later)
    for count in range(least + (spare if block in family.sides else 0) + 1):
        counts = (count, *later)
        if count and legal_gaps(family.threats, before + counts) != profile[size + count - 1]:
            return
        if count >= least:
            yield from _matching(family, profile, counts, spare - (count - least))
