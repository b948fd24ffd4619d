from functools import reduce
from itertools import islice

import numpy as np
import pytest
from flint import nmod_poly
from hypothesis import given
from hypothesis import strategies as st

from cmachine.series._guessing.order_basis import MOST_EQUATIONS
from cmachine.series._guessing.residues import SCREENING_BITS, monomial_table, primes, reduced
from cmachine.series._guessing.shapes import monomials

LARGEST_PRIMES = [2**16 - 15, 2**21 - 9]


def check_against_flint(variables, degree, prime):
    length = variables.shape[1]
    table = monomial_table(variables, degree, prime, lambda: None)
    factors = [nmod_poly([int(entry) for entry in row], prime) for row in variables]
    for row, monomial in zip(table, monomials(len(variables) - 1, degree), strict=True):
        product = reduce(
            lambda p, k: p.mul_low(factors[k], length), monomial, nmod_poly([1], prime)
        )
        assert nmod_poly([int(entry) for entry in row], prime) == product


@given(st.integers(1, 4), st.integers(1, 4), st.integers(1, 60), st.sampled_from(LARGEST_PRIMES))
def test_products_agree_with_flint(count, degree, length, prime):
    entries = np.random.default_rng(length).integers(0, prime, (count, length))
    check_against_flint(reduced(1.0 * entries, prime), degree, prime)


@pytest.mark.parametrize("prime", LARGEST_PRIMES)
def test_the_longest_rows_of_the_largest_entries_are_exact(prime):
    largest = np.full(MOST_EQUATIONS, prime // 2, float)
    signs = (-1) ** np.arange(MOST_EQUATIONS)
    check_against_flint(np.array([largest, largest * signs, largest - 1019]), 3, prime)


def test_primes_exceed_the_number_of_terms_and_depend_on_them():
    chosen = [next(primes([1, term], SCREENING_BITS)) for term in range(20)]
    assert min(chosen) > MOST_EQUATIONS
    assert len(set(chosen)) > 10
    assert list(islice(primes([5], 21), 3)) == list(islice(primes([5], 21), 3))
