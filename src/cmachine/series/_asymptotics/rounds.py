"""Consult approximants on more and more terms, until the digits that are wanted are there."""

import math
from collections.abc import Iterator
from fractions import Fraction

from flint import acb, arb, ctx

from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import InputError
from cmachine.series._asymptotics.consensus import Consensus, rounded
from cmachine.series._asymptotics.limits import (
    DEFAULT_DIGITS,
    FIRST_ROUND,
    most_terms,
)
from cmachine.series._asymptotics.panel import approximate_panel, exact_panel
from cmachine.series._asymptotics.shape import FASTER, Support, other_growth
from cmachine.series._asymptotics.sweep import PRIME
from cmachine.series._asymptotics.verdict import LOGARITHM, OSCILLATION, Verdict, judge


def verdicts(
    given: Support, digits: int, bits: int, known: arb | None, budget: Budget
) -> Iterator[Verdict]:
    """Verdicts on growing numbers of terms; the last one stands."""
    terms = given.terms
    residues = [term % PRIME for term in terms]
    most = min(len(terms), most_terms(digits))
    panel = exact_panel(terms, residues, min(len(terms), most_terms(DEFAULT_DIGITS)), bits, budget)
    used = min(most, FIRST_ROUND)
    while True:
        used = most if used > 0.92 * most else used
        panel = panel or approximate_panel(terms, residues, used, bits, None, budget)
        with ctx.workprec(panel.precision):
            verdict = judge(panel, terms, bits, budget)
        yield verdict
        if panel.spare or used == most or digits_reached(verdict) >= digits + 1:
            break
        if verdict.doubt and other_growth(terms) == FASTER:
            break
        used, panel = _next_round(verdict, digits), None
    if known is not None:
        yield _biased(verdict, given, residues, known, bits, budget)


def _next_round(verdict: Verdict, digits: int) -> int:
    """The terms that should give `digits`. Digits grow a little faster than terms at first."""
    used, reached = verdict.panel.used, digits_reached(verdict)
    if reached <= 0:
        return 2 * used
    position = _digits(verdict.dominant[0].position.relative_error)
    factor = (1 + (digits + 2 - reached) / position) ** (1 / (1 + 20 / used))
    return round(used * min(max(factor, 1.2), 3.5))


def _biased(
    free: Verdict, given: Support, residues: list[int], known: arb, bits: int, budget: Budget
) -> Verdict:
    """The verdict of approximants that are made singular at a point that the free ones allow."""
    with ctx.workprec(2 * bits):
        point = (known**given.period).mid()
        exact = Consensus(acb(point), arb(0))
        findings = [*free.dominant, *free.beyond]
        if free.doubt is None and not any(f.position.agrees_with(exact) for f in findings):
            nearest = free.dominant[0].distance
            radius = nearest.value.real ** (arb(1) / given.period)
            raise InputError(
                f"the terms show no singularity at {known.str(12, radius=False)}; the nearest is "
                f"at distance {rounded(radius, radius * nearest.relative_error, 12)} from 0. "
                "Give the position (1/g for a growth rate g), exactly"
            )
    if free.panel.spare:
        return free
    mantissa, exponent = point.man_exp()
    bias = Fraction(int(mantissa)) * Fraction(2) ** int(exponent)
    panel = approximate_panel(given.terms, residues, free.panel.used, bits, bias, budget)
    with ctx.workprec(panel.precision):
        return judge(panel, given.terms, bits, budget)


def digits_reached(verdict: Verdict) -> float:
    """The digits of the least accurate constant that exists."""
    if verdict.doubt not in (None, LOGARITHM, OSCILLATION):
        return 0.0
    first = verdict.dominant[0]
    assert first.alpha is not None
    assert first.amplitude is not None
    errors = [first.position.relative_error, first.alpha.error]
    if verdict.doubt is None:
        errors.append(first.amplitude.relative_error)
    return _digits(max(errors))


def _digits(error: arb) -> float:
    return -float(error.log()) / math.log(10)
