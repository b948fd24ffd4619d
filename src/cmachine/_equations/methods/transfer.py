"""The rational series of a finite automaton, from its transfer matrix.

The recurrences of `_models/model.py` give T_r = M T_(r-1) for a matrix M of order d, the number of
states. By the Cayley-Hamilton theorem the terms obey a recurrence of order d. So a recurrence of
order L that holds for the first d + L terms holds for ever, however it was found. It is found
modulo primes, by the algorithm of Berlekamp and Massey.
"""

from collections.abc import Sequence

from flint import fmpz_mod_poly_ctx, fmpz_poly

from cmachine._counting.graph.sums import Sums
from cmachine._counting.growth import Growth
from cmachine._counting.modular import find_exactly
from cmachine._counting.pool import Pool, open_workers
from cmachine._counting.remainders import primes_of
from cmachine._counting.task import Watch
from cmachine._equations.algebra.polynomials import Curve, Univariate
from cmachine._models.explore import Unfolding
from cmachine._models.graph import StateGraph
from cmachine._models.model import EMPTY, CounterModel
from cmachine._runtime.budget import Budget

_MOST_STATES_WITHOUT_KERNEL = 500
_PILOT = 40
_BITS = 62
_SPARE_BITS = 16


def transfer_curve(model: CounterModel, budget: Budget) -> tuple[Curve, int]:
    """Denominator * F - numerator, for a model without counters or cuts, and the terms used."""
    states = Unfolding(EMPTY, model.pushes_from, model.pop_from)
    while states.reach is not None:
        states.deepen(budget)
    graph, size = states.unmerged(), states.states
    primes = primes_of(_BITS)
    while True:
        prime = next(primes)
        order = len(_recurrence(_remainders(graph, 2 * size, prime, budget), prime)) - 1
        terms = _terms(graph, size + order - 1, budget)
        if (denominator := _lifted(terms[: 2 * order], order, budget)) is None:
            continue
        numerator = denominator.mul_low(fmpz_poly(terms), len(terms))
        if numerator.degree() < order:
            common = denominator.gcd(numerator) * (1 if denominator.coeffs()[-1] > 0 else -1)
            rows = (-numerator // common, denominator // common)
            return tuple(tuple(map(int, row.coeffs())) for row in rows), len(terms)


def _remainders(graph: StateGraph, n: int, prime: int, budget: Budget) -> list[int]:
    job = Sums.of(graph, n)
    if len(graph.pops) <= _MOST_STATES_WITHOUT_KERNEL:
        return list(job.plainly(prime, budget))
    return job.run([prime], Watch())[0]


def _terms(graph: StateGraph, n: int, budget: Budget) -> list[int]:
    if len(graph.pops) <= _MOST_STATES_WITHOUT_KERNEL:
        return list(Sums.of(graph, n).plainly(None, budget))
    growth = Growth.of(list(Sums.of(graph, _PILOT).plainly(None, budget)))
    terms: list[int] = []
    with open_workers(None, None, None, budget) as workers, Pool(workers) as pool:
        find_exactly(terms, Sums.of(graph, n), growth, pool, None, budget)
    return terms


def _recurrence(terms: Sequence[int], prime: int) -> list[int]:
    """The shortest one modulo the prime, as the coefficients of a denominator."""
    return [int(c) for c in reversed(fmpz_mod_poly_ctx(prime).minpoly(terms).coeffs())]


def _lifted(terms: list[int], order: int, budget: Budget) -> Univariate | None:
    """By the Chinese remainder theorem. None if the order came from an unlucky prime."""
    known, modulus = [0] * (order + 1), 1
    exact = fmpz_poly(terms).coeffs()
    for prime in primes_of(_BITS):
        budget.check()
        row = _recurrence(exact, prime)
        if len(row) > order + 1:
            return None
        if len(row) == order + 1:
            inverse = pow(modulus, -1, prime)
            steps = ((new - old) * inverse % prime for old, new in zip(known, row, strict=True))
            centred = (step - prime * (2 * step > prime) for step in steps)
            known = [old + modulus * step for old, step in zip(known, centred, strict=True)]
            modulus *= prime
            if max(map(abs, known)) << _SPARE_BITS < modulus:
                break
    return fmpz_poly(known)
