"""Further terms of a series from its equation.

A correction d of order x**n changes the left side by L(d), for a linear operator L, up to terms of
about twice that order. So Newton's iteration nearly doubles the number of terms in a step. L(d) = r
is triangular, with the indicial polynomial on the diagonal, and is solved by halving.
"""

from collections.abc import Callable

from flint import fmpq_poly

from cmachine._runtime.budget import Budget
from cmachine.series._guessing.evidence import Fit
from cmachine.series._guessing.substitution import Poly, derivatives, evaluate


def first_free(fit: Fit, length: int) -> int:
    """The first index after the known terms that the equation leaves open, or else `length`."""
    roots = (root for root, _ in fit.linearisation.indicial.roots())
    later = [int(root.p) for root in roots if root.q == 1 and root >= fit.frame.length]
    return min([length, *later])


def extended(fit: Fit, length: int, budget: Budget) -> Poly:
    """The first terms of the frame's series, which the equation must determine."""
    equation, lag, order = fit.equation, fit.linearisation.lag, fit.equation.shape.order
    series, known, linear = fit.frame.series, fit.frame.length, equation.shape.degree == 1
    while known < length:
        budget.progress("extending the series", known, length)
        goal = length if linear else min(length, 2 * (known - order) - lag)
        variables = derivatives(series, order)
        # Row k holds what multiplies x**k d^(k), divided by x**lag.
        operator = {
            k: _shifted(
                evaluate(partial, variables, goal - known + lag + order, budget.check), -lag - k
            )
            for k, partial in equation.partials().items()
        }
        rest = evaluate(equation, variables, goal + lag, budget.check).right_shift(known + lag)
        correction = _solve(
            operator, fit.linearisation.indicial, -rest, known, goal - known, budget.check
        )
        series, known = series + correction.left_shift(known), goal
    return series


def _solve(
    operator: dict[int, Poly],
    indicial: Poly,
    target: Poly,
    start: int,
    count: int,
    check: Callable[[], None],
) -> Poly:
    """The first coefficients of d with L(x**start d) = x**(start + lag) `target`."""
    check()
    if count == 1:
        return fmpq_poly([target[0] / indicial(start)])
    half = count // 2
    low = falling = _solve(operator, indicial, target.truncate(half), start, half, check)
    for k in range(max(operator) + 1):
        if k in operator:
            target = target - operator[k].mul_low(falling, count)
        falling = falling.derivative().left_shift(1) + (start - k) * falling
    high = _solve(operator, indicial, target.right_shift(half), start + half, count - half, check)
    return low + high.left_shift(half)


def _shifted(series: Poly, power: int) -> Poly:
    return series.left_shift(power) if power >= 0 else series.right_shift(-power)
