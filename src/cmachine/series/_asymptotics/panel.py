"""The approximants that are consulted for a given number of terms."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx

from cmachine._runtime.budget import Budget
from cmachine.series._asymptotics.approximant import Approximant
from cmachine.series._asymptotics.consensus import STAGES
from cmachine.series._asymptotics.roots import Points, zeros
from cmachine.series._asymptotics.sweep import Family, plan, replay


@dataclass(frozen=True)
class Member:
    """An approximant with the zeros of its leading coefficient, in the panel's unit."""

    approximant: Approximant
    zeros: Points


@dataclass(frozen=True)
class Panel:
    """Approximants by stage, computed with `precision` bits from the first `used` terms.

    If `spare` is set there is one stage: one equation that all terms satisfy, at two precisions.
    """

    stages: tuple[tuple[Member, ...], ...]
    unit: arb
    used: int
    precision: int
    spare: int | None = None


def exact_panel(
    terms: Sequence[int], residues: Sequence[int], used: int, bits: int, budget: Budget
) -> Panel | None:
    """The equation of least order that all terms satisfy, if the first `used` determine one."""
    for order in range(7):
        budget.check()
        plans = [plan(residues, Family(order, lag), [used]) for lag in (used, 0, -used // 3)]
        best = max(plans, key=lambda choices: choices.spare or 0)
        if best.spare is None:
            continue
        size = len(best.steps)
        # Telling a multiple zero from a cluster takes 50 bits for each time that it occurs.
        precision = 3 * size + (order + 3) * bits + 64 + 50 * size // (order + 1) + _start(terms)
        unit = _radius(terms)
        members = []
        for extra in (64, 0):
            with ctx.workprec(precision + extra):
                members += [_member(found, unit) for found in replay(terms, best, budget)]
        if members:
            return Panel((tuple(members),), unit, size, precision, best.spare)
    return None


def approximate_panel(
    terms: Sequence[int],
    residues: Sequence[int],
    used: int,
    bits: int,
    bias: Fraction | None,
    budget: Budget,
) -> Panel:
    """Approximants of several orders, degrees of the right side and truncations."""
    last = {used - round(k * max(1, used / 40)) for k in range(3 if used < 100 else 2)}
    truncations = [*({round(share * used)} for share in STAGES[:-1]), last]
    stages: list[list[Member]] = [[] for _ in STAGES]
    families = _families(used, bias)
    # Elimination loses about three bits a term.
    precision = 3 * used + (bits if bias is None else 3 * bits) + 64 + min(_start(terms), 1000)
    unit = _radius(terms[:used])
    for done, family in enumerate(families):
        budget.progress(f"approximants on {used} terms", done, len(families))
        choices = plan(residues, family, set().union(*truncations))
        with ctx.workprec(precision):
            for approximant in replay(terms, choices, budget):
                budget.check()
                member = _member(approximant, unit)
                for stage, sizes in zip(stages, truncations, strict=True):
                    if approximant.used in sizes:
                        stage.append(member)
    return Panel(tuple(map(tuple, stages)), unit, used, precision)


def _families(used: int, bias: Fraction | None) -> list[Family]:
    """For each order, right sides whose degree ends at these shares of the coefficients'."""
    orders = (1, 2) if used < 24 else (1, 2, 3) if used < 48 else (2, 3, 4)
    shares = (0.0, 0.3, 0.7, 1.2) if used < 100 else (0.0, 0.4, 1.0) if used < 320 else (0.0, 0.7)
    families = [
        Family(order, round((1 - share) * used / (order + 1 + share)) if share else used, bias)
        for order in orders
        for share in shares
        # Order 1 without a right side has no solution left for the regular part of the function.
        if share or order > 1
    ]
    return list(dict.fromkeys(families))


def _member(approximant: Approximant, unit: arb) -> Member:
    return Member(approximant, zeros(approximant.coefficients[-1], unit))


def _start(terms: Sequence[int]) -> int:
    """The bits that may cancel because the terms begin large."""
    return 4 * max(term.bit_length() for term in terms[:3])


def _radius(terms: Sequence[int]) -> arb:
    """A power of 2 near the radius of convergence."""
    half = len(terms) // 2
    early, late = (max(t.bit_length() for t in part) for part in (terms[:half], terms[half:]))
    return arb(2) ** -round((late - early) / (len(terms) - half))
