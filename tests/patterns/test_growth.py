from itertools import combinations, permutations

import permuta
import pytest
from hypothesis import given, settings

from cmachine._patterns.growth import growth_type, is_sum_closure_of_polynomial
from tests import plain


@settings(max_examples=200)
@given(plain.bases(2, 5, 7))
def test_finite_and_polynomial_agree_with_permuta(basis):
    theirs = permuta.Av([permuta.Perm.one_based(pattern) for pattern in basis])
    kind, obstacle = growth_type(basis)
    assert (kind == "finite") == theirs.is_finite()
    assert (kind != "other") == theirs.is_polynomial()
    if obstacle:
        assert all(
            p in plain.members(basis, 5) for p in permutations(range(1, 6)) if obstacle.has(p)
        )


def test_the_63_containers_against_their_counts():
    for container in plain.LENGTH_3_CONTAINERS:
        *_, a, b, c = plain.brute_force_terms(container, 7)
        seen = (
            "finite" if c == 0 else "bounded" if b == c else "polynomial" if c < a + b else "other"
        )
        if seen == "other" and c == b + (b - a) + 1:
            seen = "polynomial"
        assert growth_type(container)[0] == seen, container


def indecomposable(perm):
    return all(max(perm[:i]) > i for i in range(1, len(perm)))


def test_sum_closures_against_the_indecomposables_of_short_bases():
    for container in plain.LENGTH_3_CONTAINERS:
        last = sum(map(indecomposable, plain.members(container, 7)))
        assert is_sum_closure_of_polynomial(container) == (
            all(map(indecomposable, container)) and last <= 7
        ), container


@pytest.mark.parametrize("spared", ["321,2341,3412,4123", "231,4321,4123", "312,4321,2341"])
def test_few_indecomposables_may_still_hold_exponentially_many_patterns(spared):
    basis = plain.basis_of(spared)
    pairs = (2, 1, 4, 3, 6, 5)
    holds = any(
        plain.pattern_of(values) == pairs
        for perm in filter(indecomposable, plain.members(basis, 8))
        for values in combinations(perm, 6)
    )
    assert is_sum_closure_of_polynomial(basis) == (not holds)
