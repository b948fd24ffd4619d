"""Fields Q(x)(t1, ..., tk) of power series, with exact arithmetic.

Each generator comes with its minimal polynomial over the field below it. An element is a
polynomial in x and the generators, reduced by those, over a polynomial in x. Keeping elements so
is what stops the swell that plain elimination suffers when several roots are in play.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from math import prod

from flint import fmpz_mpoly_ctx

from cmachine._equations.algebra.point import Point
from cmachine._equations.algebra.polynomials import Polynomial, coefficients, degrees, generator
from cmachine._equations.algebra.triangular import Undetermined

MOST_DEGREE = 256
GENERATORS = tuple(f"t{index}" for index in range(1, MOST_DEGREE.bit_length() + 1))
# In this order a generator's polynomial leads with its highest power, so `%` reduces by it.
RING = fmpz_mpoly_ctx.get(("z", *reversed(GENERATORS), "x"), "lex")
_ONE, _Z = RING.constant(1), generator(RING, "z")
_SHIFTS_TO_TRY = 4


@dataclass(frozen=True, slots=True)
class Element:
    """A member of a `Tower`, in lowest terms."""

    numerator: Polynomial
    denominator: Polynomial
    tower: "Tower"

    def __bool__(self) -> bool:
        return not self.numerator.is_zero()

    def __neg__(self) -> "Element":
        return Element(-self.numerator, self.denominator, self.tower)

    def __add__(self, other: "Element") -> "Element":
        common = self.denominator.gcd(other.denominator)
        mine, theirs = self.denominator / common, other.denominator / common
        numerator = self.numerator * theirs + other.numerator * mine
        common = numerator.gcd(common)
        return Element(numerator / common, self.denominator / common * theirs, self.tower)

    def __sub__(self, other: "Element") -> "Element":
        return self + -other

    def __mul__(self, other: "Element") -> "Element":
        product = self.numerator * other.numerator
        return self.tower.element(product, self.denominator * other.denominator)

    def inverse(self) -> "Element":
        """By the Cayley-Hamilton theorem over the field below the highest generator in it."""
        tower = self.tower
        present = [name for name in tower.polynomials if name in degrees(self.numerator)]
        if not present:
            return tower.element(self.denominator, self.numerator)
        top = present[-1]
        characteristic = tower.polynomials[top].resultant(_Z - self.numerator, top)
        norm, *others = (tower.element(c) for c in coefficients(characteristic, "z"))
        cofactor = tower.at(others, tower.element(self.numerator))
        return -cofactor * norm.inverse() * tower.element(self.denominator)


class Tower:
    """`polynomials` has the minimal polynomial of each generator, from the bottom up."""

    def __init__(self) -> None:
        self.polynomials: dict[str, Polynomial] = {}
        self._steps: list[tuple[int, int, Polynomial, Polynomial]] = []

    @property
    def degree(self) -> int:
        return prod(degree for _, degree, _, _ in self._steps)

    def element(self, numerator: Polynomial | int, denominator: Polynomial = _ONE) -> Element:
        """A polynomial of `RING` over one in x alone."""
        top = RING.constant(numerator) if isinstance(numerator, int) else numerator
        for index, degree, lead, polynomial in reversed(self._steps):
            if (excess := top.degrees()[index] - degree + 1) > 0:
                top, denominator = top * lead**excess % polynomial, denominator * lead**excess
        if denominator.is_one():
            return Element(top, denominator, self)
        common = top.gcd(denominator)
        if denominator.leading_coefficient() < 0:
            common = -common
        return Element(top / common, denominator / common, self)

    def at(self, polynomial: list[Element], value: Element) -> Element:
        """A polynomial, given by rising powers, at the value."""
        result = self.element(0)
        for coefficient in reversed(polynomial):
            result = result * value + coefficient
        return result

    def evaluate(self, polynomial: Polynomial, values: Mapping[str, Element]) -> Element:
        """A polynomial in x, the generators and the variables that have values."""
        name = next((name for name in degrees(polynomial) if name in values), None)
        if name is None:
            return self.element(polynomial.project_to_context(RING))
        parts = [self.evaluate(part, values) for part in coefficients(polynomial, name)]
        return self.at(parts, values[name])

    def extend(self, minimal: Polynomial) -> Element:
        """Adjoin a root of an irreducible polynomial in z, whose leading coefficient is in x."""
        *lower, lead = coefficients(minimal, "z")
        if self.degree * len(lower) > MOST_DEGREE:
            raise Undetermined(f"a field of degree above {MOST_DEGREE}")
        name = GENERATORS[len(self._steps)]
        root = generator(RING, name)
        self.polynomials[name] = minimal = minimal.compose(root, *RING.gens()[1:])
        self._steps.append((RING.variable_to_index(name), len(lower), lead, minimal))
        return self.element(root)

    def root(self, polynomial: list[Element], name: str, point: Point) -> Element:
        """The unknown `name`, which is a root of the polynomial; the field grows if it must."""
        polynomial = _monic(polynomial)
        if len(polynomial) < 2:
            raise Undetermined(name)
        if len(polynomial) > 2:
            polynomial = self._irreducible_factor(polynomial, name, point)
        if len(polynomial) == 2:
            return -polynomial[0]
        point.define(GENERATORS[len(self._steps)], {name: 1})
        return self.extend(self.at(polynomial, self.element(_Z)).numerator)

    def minimal_polynomial(self, value: Element, name: str, point: Point) -> Polynomial:
        """The irreducible polynomial in x and z that the unknown `name`, of this value, solves."""
        point.define("z", {name: 1})
        return self._norm(value.denominator * _Z - value.numerator, point)

    def _norm(self, polynomial: Polynomial, point: Point) -> Polynomial:
        for name in reversed(self.polynomials):
            if name in degrees(polynomial):
                norm = self.element(self.polynomials[name].resultant(polynomial, name)).numerator
                polynomial = norm / _content_in_x(norm)
        part = point.vanishing_part(polynomial)
        if part is not polynomial and len(part.factor()[1]) > 1:
            raise Undetermined("z")
        return part

    def _irreducible_factor(self, monic: list[Element], name: str, point: Point) -> list[Element]:
        """Trager's method: the norm of a shift is factored over Q(x), then a gcd is taken."""
        for step in range(1, _SHIFTS_TO_TRY + 1):
            weights = dict(zip(self.polynomials, count(step, step), strict=False))
            shift = self.element(sum(w * generator(RING, t) for t, w in weights.items()))
            point.define("z", {name: 1, **weights})
            z = self.element(_Z)
            norm = self._norm(self.at(monic, z - shift).numerator, point)
            degree = degrees(norm)["z"]
            if degree == self.degree * (len(monic) - 1):
                return monic
            back = self.at([self.element(c) for c in coefficients(norm, "z")], z + shift)
            factor = _gcd([self.element(c) for c in coefficients(back.numerator, "z")], monic)
            if degree == self.degree * (len(factor) - 1):
                return factor
        raise Undetermined(name)


def _content_in_x(polynomial: Polynomial) -> Polynomial:
    """For a polynomial in z whose leading coefficient is in x alone."""
    return polynomial.gcd(coefficients(polynomial, "z")[-1])


def _monic(polynomial: list[Element]) -> list[Element]:
    polynomial = list(polynomial)
    while polynomial and not polynomial[-1]:
        polynomial.pop()
    if not polynomial:
        return []
    inverse = polynomial[-1].inverse()
    return [coefficient * inverse for coefficient in polynomial]


def _gcd(dividend: list[Element], monic: list[Element]) -> list[Element]:
    while monic:
        rest = list(dividend)
        while len(rest) >= len(monic):
            top = rest.pop()
            for index, coefficient in enumerate(monic[:-1], len(rest) - len(monic) + 1):
                rest[index] -= top * coefficient
        dividend, monic = monic, _monic(rest)
    return dividend
