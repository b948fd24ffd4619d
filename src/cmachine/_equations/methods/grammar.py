"""Algebraic systems, as unambiguous grammars give them, and their series.

Each unknown equals a polynomial in x and the unknowns with positive coefficients, and iteration
from zero converges to the series that it counts. There is no other solution in power series.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from operator import mul
from typing import Generic, NamedTuple, TypeVar

from cmachine._equations.algebra.components import components
from cmachine._runtime.budget import Budget

Label = TypeVar("Label", bound=Hashable)


class Term(NamedTuple, Generic[Label]):
    """`weight` * x^`power` * the product of the unknowns."""

    weight: int
    power: int
    factors: tuple[Label, ...]


@dataclass(frozen=True)
class Grammar(Generic[Label]):
    """Unknown i counts `labels[i]` and is the sum of `sides[i]`. Unknown 0 is the one we want."""

    labels: tuple[Label, ...]
    sides: tuple[tuple[Term[int], ...], ...]

    def uses(self, unknown: int) -> list[int]:
        return [factor for term in self.sides[unknown] for factor in term.factors]


class Expansion:
    """The series of some unknowns and of all that they need, a term at a time."""

    def __init__(self, grammar: Grammar[Label], roots: Sequence[int], budget: Budget) -> None:
        self._sides, self._budget = grammar.sides, budget
        self.unknowns = [i for block in components(roots, grammar.uses) for i in block]
        self._rows: dict[tuple[int, ...], list[int]] = {(): []}  # by product of unknowns
        self._order: dict[tuple[int, ...], None] = {}
        for unknown in self.unknowns:
            for *_, factors in grammar.sides[unknown]:
                self._order |= dict.fromkeys(factors[:k] for k in range(2, len(factors) + 1))
            self._order[unknown,] = None
        self._rows |= {product: [] for product in self._order}

    def terms(self, unknown: int, n: int) -> list[int]:
        """Its coefficients up to that of x^n."""
        while len(self._rows[()]) <= n:
            self._budget.check()
            self._extend(len(self._rows[()]))
        return self._rows[unknown,][: n + 1]

    def _extend(self, n: int) -> None:
        """The new terms depend on each other, but not in a cycle, so a few rounds settle them."""
        rows = self._rows
        for product, row in rows.items():
            row.append(int(n == 0 and not product))
        pairs = {key: (rows[key[:-1]], rows[key[-1:]]) for key in self._order if len(key) > 1}
        settled = {key: sum(map(mul, a, reversed(b))) for key, (a, b) in pairs.items()}
        changed = True
        while changed:
            changed = False
            for product in self._order:
                if product in pairs:
                    a, b = pairs[product]
                    term = settled[product] + a[0] * b[n] + (a[n] * b[0] if n else 0)
                else:
                    side = self._sides[product[0]]
                    term = sum(w * rows[key][n - power] for w, power, key in side if power <= n)
                changed |= term != rows[product][n]
                rows[product][n] = term


def collect(
    start: Label, terms_of: Callable[[Label], Iterable[Term[Label]]], budget: Budget
) -> Grammar[Label]:
    """The unknowns that `start` needs, without those that are zero, and equal ones merged."""
    labels, place = [start], {start: 0}
    sides = []
    for label in labels:
        budget.check()
        side = []
        for weight, power, factors in terms_of(label):
            for factor in factors:
                if factor not in place:
                    place[factor] = len(labels)
                    labels.append(factor)
            side.append(Term(weight, power, tuple(place[factor] for factor in factors)))
        sides.append(tuple(side))
    return _merged(_without_zeros(Grammar(tuple(labels), tuple(sides))), budget)


def _without_zeros(grammar: Grammar[Label]) -> Grammar[Label]:
    alive: set[int] = set()
    for block in components([0], grammar.uses):
        before = -1
        while before != len(alive):
            before = len(alive)
            for unknown in block:
                if any(alive.issuperset(term.factors) for term in grammar.sides[unknown]):
                    alive.add(unknown)
    sides = (tuple(t for t in side if alive.issuperset(t.factors)) for side in grammar.sides)
    return Grammar(grammar.labels, tuple(sides))


def _merged(grammar: Grammar[Label], budget: Budget) -> Grammar[Label]:
    """The coarsest partition in which equal unknowns have equal sides, so equal iterates."""
    used = sorted(unknown for block in components([0], grammar.uses) for unknown in block)
    kind, count = dict.fromkeys(used, 0), 1
    while True:
        budget.check()
        kinds: dict[tuple[int, tuple[Term[int], ...]], int] = {}
        finer = {}
        for unknown in used:
            side: Counter[tuple[int, tuple[int, ...]]] = Counter()
            for weight, power, factors in grammar.sides[unknown]:
                side[power, tuple(sorted(kind[factor] for factor in factors))] += weight
            terms = tuple(Term(side[key], *key) for key in sorted(side))
            finer[unknown] = kinds.setdefault((kind[unknown], terms), len(kinds))
        if len(kinds) == count:
            first = {kind[unknown]: grammar.labels[unknown] for unknown in reversed(used)}
            return Grammar(tuple(first[i] for i in range(count)), tuple(side for _, side in kinds))
        kind, count = finer, len(kinds)
