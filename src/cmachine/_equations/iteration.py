"""Functional equations iterated as power series: slow, but it checks them as they stand.

The weight of a monomial of an unknown is twice its power of x plus the size of its state, which
is the number of moves in the generation sequences that it counts. No equation lowers it, so the
series can be cut at the weight 2n. A side's denominator is a unit, which is expanded, times
variables and their differences, which divide the numerator exactly.
"""

from math import factorial

from cmachine._equations.expression import Expression, Value, values_in
from cmachine._equations.ratio import GENERATORS, RING, Polynomial, split_off_unit
from cmachine._equations.system import System
from cmachine._runtime.budget import Budget


def iterate(system: System, n: int, budget: Budget) -> list[int]:
    """a(0)..a(n), from the fixed point of the equations."""
    series = fixed_point(system, 2 * n, budget)[0]
    terms = {exponents[0]: int(term) for exponents, term in series.terms()}
    return [terms.get(index, 0) for index in range(n + 1)]


def fixed_point(system: System, weight: int, budget: Budget) -> list[Polynomial]:
    """Each unknown's monomials up to this weight."""
    sides = [
        _Side(side, weight - unknown.base)
        for unknown, side in zip(system.unknowns, system.sides, strict=True)
    ]
    series = [RING.constant(0)] * len(sides)
    before = None
    while series != before:
        before = list(series)
        for index, side in enumerate(sides):
            budget.check()
            series[index] = side.at(series)
    return series


class _Side:
    """A right-hand side over its common denominator, to be cut at a weight."""

    def __init__(self, side: Expression, weight: int) -> None:
        common = RING.constant(1)
        for factor in side.values():
            common *= factor.denominator / common.gcd(factor.denominator)
        self._weight = weight
        self._values = values_in(side)
        self._terms = [(key, c.numerator * (common / c.denominator)) for key, c in side.items()]
        unit, self._poles = split_off_unit(common)
        self._inverse = RING.constant(1)
        for _ in range(weight.bit_length()):
            self._inverse = self._cut(self._inverse * (2 - self._cut(unit * self._inverse)))

    def at(self, series: list[Polynomial]) -> Polynomial:
        values = {value: _value(series[value.unknown], value) for value in self._values}
        numerator = RING.constant(0)
        for product, term in self._terms:
            for value in product:
                term = term * values[value]
            numerator += term
        numerator = self._cut(numerator / self._poles)
        return numerator if self._inverse.is_one() else self._cut(numerator * self._inverse)

    def _cut(self, series: Polynomial) -> Polynomial:
        kept = {key: term for key, term in series.terms() if key[0] + sum(key) <= self._weight}
        return RING.from_dict(kept)


def _value(series: Polynomial, value: Value) -> Polynomial:
    images = list(GENERATORS)
    for index, (point, order) in enumerate(value.arguments, 1):
        for _ in range(order):
            series = series.derivative(index)
        series = series / factorial(order)
        images[index] = RING.constant(0) if point is None else GENERATORS[point]
    return series.compose(*images)
