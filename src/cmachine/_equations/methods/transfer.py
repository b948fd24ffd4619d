"""The rational series of a finite automaton, from its transfer matrix.

The recurrences of `_models/model.py` give T_r = M T_(r-1) for a matrix M of order d, the number of
states. By the Cayley-Hamilton theorem the terms obey a recurrence of order d. So a recurrence of
order L that holds for the first d + L terms holds for ever, however it was found.
"""

from collections.abc import Iterator

from flint import fmpz_mod_poly_ctx, fmpz_poly

from cmachine._equations.algebra.point import Undetermined
from cmachine._equations.algebra.polynomials import Curve
from cmachine._models.model import CounterModel, State
from cmachine._runtime.budget import Budget

_MERSENNE_EXPONENTS = (61, 127, 521, 1279, 2281, 4423, 9689)


def transfer_curve(model: CounterModel, budget: Budget) -> tuple[Curve, int]:
    """Denominator * F - numerator, for a model without counters or cuts, and the terms used."""
    stream, terms = _terms(model), []
    size = order = len(model.modes)
    wanted = size + 1
    for exponent in _MERSENNE_EXPONENTS:
        prime = 2**exponent - 1
        while True:
            while len(terms) < wanted:
                budget.progress("applying the transfer matrix", len(terms), wanted)
                terms.append(next(stream))
            recurrence = fmpz_mod_poly_ctx(prime).minpoly(terms).coeffs()
            order = len(recurrence) - 1
            if size + order <= len(terms):
                break
            wanted = size + order
        denominator = fmpz_poly(
            [(int(c) + prime // 2) % prime - prime // 2 for c in reversed(recurrence)]
        )
        numerator = denominator.mul_low(fmpz_poly(terms), len(terms))
        if numerator.degree() < order:
            common = denominator.gcd(numerator)
            sign = 1 if denominator.leading_coefficient() > 0 else -1
            rows = (-sign * numerator // common, sign * denominator // common)
            return tuple(tuple(map(int, row.coeffs())) for row in rows), len(terms)
    raise Undetermined(f"the recurrence of order {order} has coefficients that are too large")


def _terms(model: CounterModel) -> Iterator[int]:
    states = [State(mode, ()) for mode in range(len(model.modes))]
    pushes = [
        [part.mode for weight, (part,) in model.pushes_from(state) for _ in range(weight)]
        for state in states
    ]
    pops = [
        (state.mode, sum(part.mode for part in model.pop_from(state)))
        for state in sorted(states[1:], key=model.size)
    ]
    can_pop, cannot = [1] * len(states), [0] * len(states)
    while True:
        yield can_pop[0]
        get = cannot.__getitem__
        cannot = [sum(map(get, row), bypass) for row, bypass in zip(pushes, can_pop, strict=True)]
        can_pop = list(cannot)
        for mode, popped in pops:
            can_pop[mode] += can_pop[popped]
