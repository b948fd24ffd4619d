"""Algebraic systems, as unambiguous grammars give them, and their solution by elimination.

Each unknown equals a polynomial in x and the unknowns with positive coefficients, and iteration
from zero converges to the series that it counts.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from typing import Generic, NamedTuple, TypeVar

from flint import fmpz_mpoly_ctx

from cmachine._equations.algebra.blocks import CONSTANT, Blocks, Row
from cmachine._equations.algebra.components import components
from cmachine._equations.algebra.point import PRIME, Point
from cmachine._equations.algebra.polynomials import generator
from cmachine._equations.algebra.tower import RING, Element
from cmachine._runtime.budget import Budget

Label = TypeVar("Label", bound=Hashable)

_PRECISION = 1024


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


def eliminate(grammar: Grammar[Label], budget: Budget) -> Blocks:
    """Solve the system, in which unknown i is named `y{i}`."""
    order = components([0], grammar.uses)
    point = Point(lambda n: _iterate(grammar, order, n, budget), _PRECISION, budget)
    blocks = Blocks(point, budget)
    for done, block in enumerate(order):
        budget.progress("eliminating", done, len(order))
        inside = set(block)
        sides = {f"y{i}": _with_known_values(grammar.sides[i], inside, blocks) for i in block}
        if all(len(product) <= 1 for side in sides.values() for product in side):
            rows: dict[str, Row] = {
                name: {product[0] if product else CONSTANT: c for product, c in side.items()}
                for name, side in sides.items()
            }
            blocks.add_linear(rows)
        else:
            _add_nonlinear(sides, blocks)
    return blocks


def _with_known_values(
    side: Iterable[Term[int]], inside: set[int], blocks: Blocks
) -> dict[tuple[str, ...], Element]:
    result: dict[tuple[str, ...], Element] = {}
    for weight, power, factors in side:
        value = blocks.tower.element(weight * generator(RING, "x") ** power)
        for factor in factors:
            if factor not in inside:
                value *= blocks.value(f"y{factor}")
        product = tuple(f"y{factor}" for factor in factors if factor in inside)
        result[product] = result[product] + value if product in result else value
    return result


def _add_nonlinear(sides: dict[str, dict[tuple[str, ...], Element]], blocks: Blocks) -> None:
    ring = fmpz_mpoly_ctx.get((*sides, *reversed(blocks.tower.polynomials), "x"), "lex")
    polynomials = []
    for name, side in sides.items():
        common = RING.constant(1)
        for value in side.values():
            common *= value.denominator / common.gcd(value.denominator)
        polynomial = -common.project_to_context(ring) * generator(ring, name)
        for product, value in side.items():
            term = (value.numerator * (common / value.denominator)).project_to_context(ring)
            for factor in product:
                term *= generator(ring, factor)
            polynomial += term
        polynomials.append(polynomial)
    blocks.add_polynomials(polynomials, sides)


def _iterate(
    grammar: Grammar[Label], order: list[list[int]], precision: int, budget: Budget
) -> dict[str, int]:
    """The unknowns at x = PRIME, modulo its power."""
    modulus = PRIME**precision
    values = [0] * len(grammar.sides)
    for block in order:
        changed = True
        while changed:
            budget.check()
            changed = False
            for unknown in block:
                total = 0
                for weight, power, factors in grammar.sides[unknown]:
                    term = weight * PRIME**power
                    for factor in factors:
                        term *= values[factor]
                    total += term
                total %= modulus
                changed |= total != values[unknown]
                values[unknown] = total
    return {"x": PRIME} | {f"y{index}": value for index, value in enumerate(values)}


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
