"""The language between a model and the kernel: sums of table entries, over boxes of counters.

A *step* runs a list of statements once, in order, on the states of one size.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from enum import Enum
from typing import NamedTuple

from cmachine._models.model import Bound, Rule, Sum

Box = tuple[Bound, ...]


class Place(Enum):
    KEPT = "every size, from one step to the next of that size"
    FRESH = "the size of this step"
    ABOVE = "what was fresh in the last step, whose size was one more"
    SCRATCH = "this step alone; cells that are never written are zero"


class Table(NamedTuple):
    """A number for each vector of counters. A vector has the size `base` + its sum."""

    name: Hashable
    place: Place
    counters: int
    base: int


class Term(NamedTuple):
    """`weight` times an entry of a table, and times `factor` (one counter plus a constant)."""

    table: Table
    counters: tuple[Sum, ...]
    weight: int = 1
    factor: Sum | None = None


class Statement(NamedTuple):
    """In each cell of the box: target = the sum of the terms, then total = target + extra.

    Cells come in decreasing lexicographic order. If `running`, the sum also takes in the target of
    the cell before, if that differs only in the last two counters. `total` and `extra` go together.
    """

    base: int
    box: Box
    target: Term
    terms: tuple[Term, ...]
    total: Term | None = None
    extra: Term | None = None
    running: bool = False

    @property
    def free(self) -> list[int]:
        """The counters that vary in the box."""
        return [i for i, bound in enumerate(self.box) if not bound.exact]

    @property
    def least_size(self) -> int:
        return self.base + sum(bound.low for bound in self.box)

    @property
    def results(self) -> tuple[Term, ...]:
        """The operands other than the terms."""
        return tuple(term for term in (self.target, self.total, self.extra) if term)

    def rewritten(self, change: Callable[[Term], Term]) -> "Statement":
        total, extra = (change(term) if term else None for term in (self.total, self.extra))
        terms = tuple(map(change, self.terms))
        return self._replace(target=change(self.target), terms=terms, total=total, extra=extra)


def own_entry(table: Table) -> Term:
    """The entry with the counters of the cell itself."""
    return Term(table, tuple(Sum(0, (i,)) for i in range(table.counters)))


def beside(table: Table, name: str, place: Place) -> Table:
    """Another table over the same states."""
    return table._replace(name=(name, table.name), place=place)


def boxes(counters: int, rules: Sequence[Rule]) -> Iterator[tuple[Box, list[int]]]:
    """Cut a mode into boxes that no guard divides. Each comes with the indices of its rules."""
    pending = [((Bound(0, False),) * counters, list(range(len(rules))))]
    while pending:
        box, candidates = pending.pop()
        chosen = [k for k in candidates if all(map(_overlap, box, rules[k].guard))]
        divided = (
            i
            for i, bound in enumerate(box)
            if not bound.exact and any(_divides(rules[k].guard[i], bound) for k in chosen)
        )
        i = next(divided, None)
        if i is None:
            yield box, chosen
            continue
        for half in Bound(box[i].low + 1, False), Bound(box[i].low, True):
            pending.append(((*box[:i], half, *box[i + 1 :]), chosen))


def _overlap(first: Bound, second: Bound) -> bool:
    return first.admits(second.low) or second.admits(first.low)


def _divides(guard: Bound, unbounded: Bound) -> bool:
    return guard.exact or guard.low > unbounded.low
