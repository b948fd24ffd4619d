"""Put a power series into an equation, exactly or modulo a prime.

Changing the term a(n) by e changes the result first at x**(n + lag), by e times a polynomial in n,
the indicial polynomial. So N terms are all tested only if the result vanishes up to x**(N + lag),
and each term where the indicial polynomial is not zero follows from those before it.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from flint import nmod_poly

from cmachine.series._guessing.equation import Equation
from cmachine.series._guessing.shapes import Monomial

Poly = Any  # FLINT's fmpq_poly or nmod_poly


@dataclass(frozen=True)
class Linearisation:
    """How an equation responds to a change in a term with index `first` or more."""

    lag: int
    indicial: Poly
    first: int


def derivatives(series: Poly, order: int) -> list[Poly]:
    """The series and its derivatives up to that order."""
    found = [series]
    for _ in range(order):
        found.append(found[-1].derivative())
    return found


def products(
    monomials: Iterable[Monomial], variables: list[Poly], precision: int, check: Callable[[], None]
) -> Iterator[tuple[Monomial, Poly]]:
    """Each monomial with its value below x**`precision`. Common beginnings are multiplied once."""
    path: Monomial = ()
    values = [_like(variables[0], [1])]
    for monomial in sorted(monomials):
        while path != monomial[: len(path)]:
            path = path[:-1]
            values.pop()
        for k in monomial[len(path) :]:
            check()
            values.append(values[-1].mul_low(variables[k], precision))
        path = monomial
        yield monomial, values[-1]


def evaluate(
    equation: Equation, variables: list[Poly], precision: int, check: Callable[[], None]
) -> Poly:
    """The equation's left side below x**`precision`, with `variables[k]` for Fk."""
    coefficients = equation.by_monomial()
    total = _like(variables[0], [])
    for monomial, value in products(coefficients, variables, precision, check):
        total += value.mul_low(_like(value, coefficients[monomial]), precision)
    return total


def linearise(
    equation: Equation, series: Poly, length: int, check: Callable[[], None]
) -> Linearisation | None:
    """The linearisation at a series of which `length` terms are known, if they suffice."""
    shape = equation.shape
    linear = shape.degree == 1
    most = shape.x_degree + shape.order + 1 if linear else length - shape.order
    partials = equation.partials()
    precision = shape.order + 4
    while most > 0:
        precision = min(2 * precision, most)
        variables = derivatives(series.truncate(precision + shape.order), shape.order)
        slopes = {k: evaluate(p, variables, precision, check) for k, p in partials.items()}
        lag = min((valuation(s) - k for k, s in slopes.items() if s), default=precision)
        if lag + shape.order < precision:
            indicial, falling = _like(series, []), _like(series, [1])
            for k in range(shape.order + 1):
                if k in slopes and lag + k >= 0:
                    indicial += falling * slopes[k][lag + k]
                falling *= _like(series, [-k, 1])
            # Below `first`, the square of a change can show as early as the change itself.
            return Linearisation(lag, indicial, 0 if linear else max(0, lag + 2 * shape.order + 1))
        if precision == most:
            break
    return None


def first_misfit(
    equation: Equation, series: Poly, length: int, lag: int, check: Callable[[], None]
) -> int | None:
    """The index of the first of `length` terms that breaks the equation; None if all fit."""
    rest = evaluate(equation, derivatives(series, equation.shape.order), length + lag, check)
    return valuation(rest) - lag if rest else None


def valuation(series: Poly) -> int:
    """The lowest power in a series that is not zero."""
    return next(power for power in range(series.length()) if series[power] != 0)


def _like(model: Poly, coefficients: list[int]) -> Poly:
    if isinstance(model, nmod_poly):
        return nmod_poly(coefficients, model.modulus())
    return type(model)(coefficients)
