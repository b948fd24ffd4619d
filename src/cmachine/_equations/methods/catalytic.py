"""One catalytic variable with products, by the method of Bousquet-Melou and Jehanne.

Elimination leaves an equation P(Y(a), a) = 0 for one unknown Y, in which x and some series in x
alone also occur. Its derivative is P_Y Y'(a) + P_a = 0. So wherever P_Y vanishes, P and P_a do too:
three equations for two new unknowns, a and Y(a). With the equations' Taylor coefficients at a = 0,
those usually determine all the series in x.

The roots a are found p-adically, at x = p^2. A simple root persists when x moves a little, as does
every factor that is seen not to vanish. The final polynomial so vanishes at (x, F(x)) for
infinitely many x in a closed p-adic disc, and by Strassmann's theorem identically.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from flint import fmpz_mod_ctx, fmpz_mod_poly_ctx, fmpz_mpoly_ctx, fmpz_poly

from cmachine._equations.algebra.blocks import Blocks
from cmachine._equations.algebra.components import components
from cmachine._equations.algebra.point import PRIME, Point, Undetermined
from cmachine._equations.algebra.polynomials import (
    Polynomial,
    Univariate,
    coefficients,
    degrees,
    generator,
)
from cmachine._equations.algebra.triangular import triangulate
from cmachine._equations.expression import (
    Argument,
    Expression,
    Value,
    add,
    evaluate,
    generic,
    rank,
    values_in,
)
from cmachine._equations.iteration import fixed_point
from cmachine._equations.ratio import ONE, RING
from cmachine._equations.system import System
from cmachine._runtime.budget import Budget

_PRECISION = 64
_ROOT_PRECISION = 32
_MOST_ROOTS = 6
_ANYWHERE = 12_345_678_901  # a = PRIME times this stands for a variable a


@dataclass(frozen=True)
class Reduction:
    """`critical` has each equation P that gave a root, and `values` names its variables."""

    blocks: Blocks
    values: dict[str, Value]
    critical: tuple[Polynomial, ...]
    roots: int


def reduce_catalytic(system: System, budget: Budget) -> Reduction:
    """Solve a system with one catalytic variable for F, which is named `y0`."""
    equations = list(_equations(system))
    values = sorted({value for equation in equations for value in values_in(equation)}, key=rank)
    if any(at and order for value in values for at, order in value.arguments):
        raise Undetermined("derivatives")
    named = {f"y{index}": value for index, value in enumerate(values)}
    moving = {value.unknown: name for name, value in named.items() if _moves(value)}
    extra = [f"{letter}{index}" for index in range(_MOST_ROOTS) for letter in "Ya"]
    ring = fmpz_mpoly_ctx.get((*named, *extra, "a", "x"), "lex")
    polynomials = [_polynomial(equation, named, ring) for equation in equations]
    series = _Series(system, named, budget)
    point = Point(series.values, _PRECISION, budget)

    def uses(unknown: int) -> list[int]:
        return [value.unknown for value in values_in(system.sides[unknown]) if _moves(value)]

    conditions = [p for p in polynomials if not degrees(p).keys() & {"a", *moving.values()}]
    critical = []
    for block in components(moving, uses):
        if len(block) == 1 and block[0] not in uses(block[0]):
            continue
        below = [unknown for inner in components(block, uses) for unknown in inner]
        triangle = triangulate(
            (polynomials[unknown] for unknown in below),
            [moving[unknown] for unknown in below],
            point,
            budget,
            last=[moving[unknown] for unknown in block],
        )
        name, equation = triangle.popitem()
        places = series.add_roots(equation.derivative(name), name)
        critical += [equation] * bool(places)
        for place in places:
            renamed = {name: f"Y{place}", "a": f"a{place}"}
            images = [generator(ring, renamed.get(old, old)) for old in ring.names()]
            triple = (equation, equation.derivative(name), equation.derivative("a"))
            conditions += [polynomial.compose(*images) for polynomial in triple]
    blocks = Blocks(Point(series.values, _PRECISION, budget), budget)
    blocks.add_polynomials(conditions, [*named, *extra], last=extra[1::2])
    return Reduction(blocks, named, tuple(critical), len(series.roots))


def _moves(value: Value) -> bool:
    return value.arguments == (Argument(1),)


def _equations(system: System) -> Iterator[Expression]:
    """Expressions that vanish: the equations, and then their first Taylor coefficients."""
    pairs = list(zip(system.unknowns, system.sides, strict=True))
    whole = [add(side, {(generic(i, u.counters),): -ONE}) for i, (u, side) in enumerate(pairs)]
    yield from whole
    values = set().union(*map(values_in, whole))
    most = max((order for value in values for _, order in value.arguments), default=0)
    for unknown, equation in zip(system.unknowns, whole, strict=True):
        for order in range((most + 1) * unknown.counters):
            yield evaluate(equation, [Argument(None, order)])


def _polynomial(expression: Expression, named: dict[str, Value], ring: Polynomial) -> Polynomial:
    variables = {value: generator(ring, name) for name, value in named.items()}
    common = RING.constant(1)
    for factor in expression.values():
        common *= factor.denominator / common.gcd(factor.denominator)
    result = ring.constant(0)
    for product, factor in expression.items():
        term = (factor.numerator * (common / factor.denominator)).project_to_context(ring)
        for value in product:
            term *= variables[value]
        result += term
    return result


class _Series:
    """The unknowns at x = p^2 and a = p w, as polynomials in w modulo a power of p."""

    def __init__(self, system: System, named: dict[str, Value], budget: Budget) -> None:
        self._system, self._named, self._budget = system, named, budget
        self._at = cache(self._expand)
        self.roots: list[tuple[Polynomial, str, int, int]] = []

    def add_roots(self, polynomial: Polynomial, name: str) -> range:
        """Take the simple roots other than 0, and return their numbers."""
        first = len(self.roots)
        for root, lost in _simple_roots(self._in_w(polynomial, _ROOT_PRECISION), _ROOT_PRECISION):
            if root and len(self.roots) < _MOST_ROOTS:
                self.roots.append((polynomial, name, root, lost))
        return range(first, len(self.roots))

    def values(self, precision: int) -> dict[str, int]:
        working = max([precision] + [precision + lost for *_, lost in self.roots])
        series = self._at(working)
        values = {name: int(value(_ANYWHERE)) for name, value in series.items()}
        for place, (polynomial, name, near, lost) in enumerate(self.roots):
            modulus = PRIME ** min(_ROOT_PRECISION - lost, precision)
            roots = _simple_roots(self._in_w(polynomial, working), working)
            (root,) = (w for w, _ in roots if (w - near) % modulus == 0)
            values |= {f"a{place}": PRIME * root, f"Y{place}": int(series[name](root))}
        return {name: value % PRIME**precision for name, value in values.items()}

    def _expand(self, precision: int) -> dict[str, Univariate]:
        orders = (order for value in self._named.values() for _, order in value.arguments)
        slack = max(orders, default=0) + max(unknown.base for unknown in self._system.unknowns)
        series = fixed_point(self._system, precision + slack, self._budget)
        result = {"x": fmpz_poly([PRIME**2]), "a": fmpz_poly([0, PRIME])}
        for name, value in self._named.items():
            row = [0] * (precision + slack + 1)
            for (i, j, *_), number in series[value.unknown].terms():
                row[j] += number * PRIME ** (2 * i)
            if _moves(value):
                result[name] = fmpz_poly([c * PRIME**j for j, c in enumerate(row[:precision])])
            else:
                result[name] = fmpz_poly([row[sum(order for _, order in value.arguments)]])
        return result

    def _in_w(self, polynomial: Polynomial, precision: int) -> Univariate:
        ring = fmpz_mod_poly_ctx(PRIME**precision)
        series = {name: ring(value.coeffs()) for name, value in self._at(precision).items()}

        def value(part: Polynomial) -> Univariate:
            name = next(iter(degrees(part)), None)
            if name is None:
                return ring(sum(part.coeffs()))
            result = ring(0)
            for coefficient in reversed(coefficients(part, name)):
                result = result * series[name] + value(coefficient)
            return result

        return fmpz_poly([int(c) for c in value(polynomial).coeffs()])


def _simple_roots(polynomial: Univariate, precision: int) -> Iterator[tuple[int, int]]:
    """Roots in Z_p of a polynomial known modulo p^precision, each with the digits that it loses."""
    field = fmpz_mod_poly_ctx(fmpz_mod_ctx(PRIME))
    stack = [(polynomial, precision, 0, 0)]
    while stack:
        local, known, start, depth = stack.pop()
        local = fmpz_poly([c % PRIME**known for c in local.coeffs()])
        if local == 0:
            continue
        while local.content() % PRIME == 0:
            local, known = local // PRIME, known - 1
        for digit, multiplicity in field(local.coeffs()).roots():
            w = int(digit)
            if multiplicity > 1:
                closer = local(fmpz_poly([w, PRIME]))
                stack.append((closer, known, start + w * PRIME**depth, depth + 1))
                continue
            for _ in range(known.bit_length()):
                slope = pow(int(local.derivative()(w)), -1, PRIME**known)
                w = (w - int(local(w)) * slope) % PRIME**known
            yield start + w * PRIME**depth, precision - known - depth
