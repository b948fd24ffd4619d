import random

from hypothesis import given, settings
from hypothesis import strategies as st

from cmachine._patterns.basis import reduce_basis, spell_basis
from cmachine._patterns.parse import parse_basis
from cmachine._patterns.sieve import Sieve
from tests import plain


@settings(max_examples=100)
@given(st.lists(plain.patterns(3, 7), max_size=12))
def test_reduction_keeps_the_minimal_patterns(patterns):
    assert reduce_basis(patterns) == plain.antichain(patterns)


@given(st.lists(plain.patterns(1, 7), max_size=20), plain.patterns(7, 8))
def test_the_sieve_passes_every_pattern_that_occurs(patterns, perm):
    passed = set(Sieve(patterns, 8).candidates(perm))
    assert {p for p in patterns if plain.contains(perm, p)} <= passed <= set(patterns)


def test_thousands_of_long_patterns():
    rng = random.Random(0)
    short = [tuple(rng.sample(range(1, 15), 14)) for _ in range(1000)]
    longer = [plain.pattern_of([*p[:3], 4.5, *p[3:9], 11.5, *p[9:]]) for p in short]
    assert parse_basis([*longer, *short]) == plain.in_order(short)


@given(st.lists(plain.patterns(1, 12), max_size=4))
def test_a_spelled_basis_reads_back(patterns):
    basis = reduce_basis(patterns)
    assert parse_basis(spell_basis(basis)) == basis
