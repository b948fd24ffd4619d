"""The radius of convergence of an algebraic series with terms >= 0 and constant term 1.

By Pringsheim's theorem the radius is the first singularity on the positive axis. It is a root of
the discriminant or the leading coefficient, but many of those belong to other branches. Between
two of them the real branches cannot meet, so ours keeps its rank among the real roots. At each one
we enclose G = 1/F, which stays bounded, in a box that no branch leaves by the top or the bottom:

- if no real branch comes out on the right, or G must reach 0, the series is singular there;
- if the curve has no vertical tangent or crossing in the box, it is regular, and we go on.

Where neither holds, several real branches meet. Then 1 + x F' is followed instead: it has the same
singularities, and its branches have less contact.
"""

from collections.abc import Sequence
from typing import NamedTuple

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_mpoly_ctx, fmpz_poly

from cmachine._equations.algebra.polynomials import Curve, from_curve, to_curve, univariate
from cmachine._equations.algebra.real_roots import Ball, Rational, Root, small_positive_roots
from cmachine._runtime.budget import Budget

_RING = fmpz_mpoly_ctx.get(("F", "H", "x"), "lex")
_MOST_DERIVATIVES = 4
_BITS_PER_DEGREE = 256


class Sample(NamedTuple):
    """At this small x the series lies in the ball, and no other real branch does."""

    x: Rational
    value: Ball


class _Undecided(Exception):
    pass


def radius_of_convergence(curve: Curve, terms: Sequence[int], budget: Budget) -> Root | None:
    """The radius with its minimal polynomial, for a series that is no polynomial.

    The terms must single out the branch, and have a few to spare. None means that it stayed open.
    """
    for _ in range(_MOST_DERIVATIVES + 1):
        try:
            root = _first_singularity(curve, terms, budget)
        except _Undecided:
            curve = _derivative(curve)
            terms = [1, *(n * term for n, term in enumerate(terms) if n)]
            continue
        pieces = (factor for factor, _ in root.polynomial.factor()[1])
        return Root(next(filter(root.solves, pieces)), root.low, root.high)
    return None


def sample(curve: Curve, terms: Sequence[int], inside: Rational, budget: Budget) -> Sample:
    """`inside` is positive and below the radius. There a(n) x^n is at most the largest root."""
    at = [fmpz_poly(list(row))(inside) for row in curve]
    while not at[-1]:
        inside /= 2
        at = [fmpz_poly(list(row))(inside) for row in curve]
    bound = 1 + max(abs(value / at[-1]) for value in at[:-1])
    for halvings in (2**k for k in range(1, 13)):
        budget.check()
        x = inside / 2**halvings
        least = fmpz_poly(list(terms))(x)
        with ctx.workprec(64 + (halvings + 1) * len(terms)):
            value = arb(least).union(arb(least + 2 * bound / 2 ** (halvings * len(terms))))
            near = [root for root in _real_roots(curve, x) if root.overlaps(value)]
        if len(near) == 1:
            return Sample(x, near[0])
    raise ArithmeticError("the terms do not single out a branch")


def _first_singularity(curve: Curve, terms: Sequence[int], budget: Budget) -> Root:
    lead = fmpz_poly(list(curve[-1]))
    pieces = [piece for piece, _ in lead.factor_squarefree()[1]]
    if len(curve) > 2:
        discriminant = univariate(from_curve(curve, _RING, "F").discriminant("F"))
        pieces += [piece for piece, _ in discriminant.factor_squarefree()[1]]
    candidates = fmpz_poly([1])
    pieces = [piece if piece[0] else piece.right_shift(1) for piece in pieces]
    for piece in pieces:
        candidates *= piece // piece.gcd(candidates)

    reciprocal = curve[::-1]
    rank = None
    for root in small_positive_roots(candidates, budget):
        if len(curve) == 2:
            return root
        if rank is None:
            root.narrow(1)
            x, value = sample(curve, terms, root.low, budget)
            rank = _rank(reciprocal, x, value)
        rank = _cross(reciprocal, root, rank, budget)
        if rank is None:
            least = min(filter(root.solves, pieces), key=len)
            return Root(least, root.low, root.high)
    raise ArithmeticError("a series with whole terms is singular in the closed unit disc")


def _rank(reciprocal: Curve, x: Rational, value: Ball) -> int:
    """The place of 1/value among the real roots."""
    with ctx.workprec(value.rel_accuracy_bits() + 64 if value.rad() else value.bits() + 4096):
        roots = _real_roots(reciprocal, x)
        (rank,) = (place for place, root in enumerate(roots) if root.overlaps(1 / value))
    return rank


def _cross(curve: Curve, root: Root, rank: int, budget: Budget) -> int | None:
    """The branch's rank to the right of the candidate, or None if it ends there or meets 0."""
    rows = [fmpz_poly(list(row)) for row in curve]
    vanishing = next(power for power, row in enumerate(rows) if not root.solves(row))
    height = max(row.height_bits() + len(row) for row in rows)
    bits, gaps = 32, None
    while bits <= _BITS_PER_DEGREE * len(curve):
        budget.check()
        root.narrow(bits)
        with ctx.workprec(2 * bits + height):
            before = _real_roots(curve, root.low)
            centre = before.pop(rank).mid()
            beyond = _real_roots(curve, root.high)
            across = [arb_poly(row)(root.ball()) for row in rows]
            local = arb_poly(across)(arb_poly([centre, 1]))
            for share in (3, len(curve)):
                reach = arb(fmpq(1, 2 ** (bits // share)))
                if local(reach).contains(0) or local(-reach).contains(0):
                    continue
                offset = arb(0, reach)
                inside = [place for place, y in enumerate(beyond) if offset.overlaps(y - centre)]
                others = arb_poly(across[vanishing:])(arb_poly([centre, 1]))
                if not inside or not others(offset).contains(0):
                    return None
                regular = not local.derivative()(offset).contains(0)
                if regular and len(inside) == 1 and not (vanishing and offset.overlaps(centre)):
                    return inside[0]
            # If branches on both sides close in as the box shrinks, more bits are no use.
            earlier = gaps
            gaps = [min((abs(y - centre).mid() for y in ys), default=1) for ys in (before, beyond)]
            if earlier and all(16 * now < then for now, then in zip(gaps, earlier, strict=True)):
                break
        bits *= 2
    raise _Undecided


def _real_roots(curve: Curve, x: Rational) -> list[Ball]:
    """In increasing order, in disjoint balls."""
    section = fmpq_poly([fmpz_poly(list(row))(x) for row in curve]).numer()
    roots = [root.real for root, _ in section.complex_roots() if root.imag.is_zero()]
    return sorted(roots, key=lambda root: root.mid())


def _derivative(curve: Curve) -> Curve:
    """The curve of 1 + x F'. The resultant is a power of it, times a polynomial in x."""
    polynomial = from_curve(curve, _RING, "F")
    _, h, x = _RING.gens()
    relation = (h - 1) * polynomial.derivative("F") + x * polynomial.derivative("x")
    factors = polynomial.resultant(relation, "F").factor()[1]
    (minimal,) = (factor for factor, _ in factors if factor.degrees()[1])
    return to_curve(minimal, "H")
