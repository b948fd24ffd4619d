"""Algebraic systems, as unambiguous grammars give them, and their solution by elimination.

Each unknown equals a polynomial in x and the unknowns with positive coefficients, and iteration
from zero converges to the series that it counts.
"""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from flint import fmpz_mpoly_ctx, fmpz_poly

from cmachine._equations.algebra.blocks import Blocks
from cmachine._equations.algebra.components import components
from cmachine._equations.algebra.expansion import single_out
from cmachine._equations.algebra.field import Element
from cmachine._equations.algebra.linear import CONSTANT
from cmachine._equations.algebra.point import PRIME, Point
from cmachine._equations.algebra.poles import Parametrisation
from cmachine._equations.algebra.polynomials import to_curve
from cmachine._runtime.budget import Budget

Label = TypeVar("Label", bound=Hashable)

_PRECISION = 512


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
    nonlinear: list[int] = []

    def at_prime(precision: int) -> dict[str, int]:
        series = _iterate(grammar, nonlinear, precision - 1, budget)
        return {"x": PRIME} | {f"y{i}": value(PRIME) for i, value in series.items()}

    for block in order:
        inside = set(block)
        terms = (term for unknown in block for term in grammar.sides[unknown])
        if any(sum(factor in inside for factor in term.factors) > 1 for term in terms):
            nonlinear.append(block[0])
    blocks = Blocks(Point(at_prime, _PRECISION, budget), budget)
    for done, block in enumerate(order):
        budget.progress("eliminating", done, len(order))
        inside = set(block)
        sides = {f"y{i}": _with_known_values(grammar.sides[i], inside, blocks) for i in block}
        if block[0] not in nonlinear:
            rows = {
                name: {product[0] if product else CONSTANT: c for product, c in side.items()}
                for name, side in sides.items()
            }
            blocks.add_linear(rows)
        else:
            _add_nonlinear(sides, blocks)
    return blocks


def parametrise(grammar: Grammar[Label], blocks: Blocks, budget: Budget) -> Parametrisation:
    """Unknown 0 in terms of the roots that the solution adjoined."""
    value, field = blocks.value("y0"), blocks.field

    def terms(unknown: int, n: int) -> list[int]:
        series = _iterate(grammar, [unknown], n, budget)[unknown] + 1
        return [int(series[index]) for index in range(n + 1)]

    roots = []
    for name in blocks.tower.roots.values():
        minimal = blocks.tower.minimal_polynomial(blocks.value(name) + field.number(1))
        roots.append(single_out(to_curve(minimal, "z"), partial(terms, int(name[1:]))))
    numerator = tuple(
        (tuple(field.exponents(monomial)), tuple(map(int, row.coeffs())))
        for monomial, row in value.coordinates.items()
    )
    return Parametrisation(tuple(roots), numerator, tuple(map(int, value.denominator.coeffs())))


def _with_known_values(
    side: Iterable[Term[int]], inside: set[int], blocks: Blocks
) -> dict[tuple[str, ...], Element]:
    result: dict[tuple[str, ...], Element] = {}
    for weight, power, factors in side:
        value = blocks.field.number(fmpz_poly([0] * power + [weight]))
        for factor in factors:
            if factor not in inside:
                value *= blocks.value(f"y{factor}")
        product = tuple(f"y{factor}" for factor in factors if factor in inside)
        result[product] = result[product] + value if product in result else value
    return result


def _add_nonlinear(sides: dict[str, dict[tuple[str, ...], Element]], blocks: Blocks) -> None:
    """The unknown in most products is kept for last: the others tend to be linear in it."""
    ring = fmpz_mpoly_ctx.get((*sides, *blocks.tower.roots, "x"), "lex")
    zero, one = map(blocks.field.number, (0, 1))
    polynomials = [
        blocks.tower.polynomial(side | {(name,): side.get((name,), zero) - one}, ring)
        for name, side in sides.items()
    ]
    products = (product for side in sides.values() for product in side if len(product) > 1)
    ((busiest, _),) = Counter(name for product in products for name in product).most_common(1)
    blocks.add_polynomials(polynomials, sides, last=[busiest])


def _iterate(grammar: Grammar[Label], roots: list[int], n: int, budget: Budget) -> dict[int, Any]:
    """These unknowns and those that they need, as polynomials, up to x^n."""
    series: dict[int, Any] = {}
    for block in components(roots, grammar.uses):
        series |= dict.fromkeys(block, fmpz_poly())
        changed = True
        while changed:
            budget.check()
            changed = False
            for unknown in block:
                total = fmpz_poly()
                for weight, power, factors in grammar.sides[unknown]:
                    term = fmpz_poly([0] * power + [weight])
                    for factor in factors:
                        term = term.mul_low(series[factor], n + 1)
                    total += term
                changed |= total != series[unknown]
                series[unknown] = total
    return series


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
