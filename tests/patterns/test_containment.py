import random
from itertools import combinations, permutations

import pytest
from hypothesis import given, settings

from cmachine import Budget, LimitReached
from cmachine._patterns.containment import avoids, contains, find_occurrence
from tests import plain


@settings(max_examples=300)
@given(plain.patterns(0, 11), plain.patterns(0, 6))
def test_an_occurrence_is_found_exactly_when_there_is_one(perm, pattern):
    found = find_occurrence(perm, [pattern])
    assert (found is not None) == plain.contains(perm, pattern)
    if found is not None:
        assert list(found) == sorted(set(found))
        assert plain.pattern_of([perm[i] for i in found]) == pattern


def test_every_pair_of_short_permutations():
    for perm in permutations(range(1, 7)):
        present = {plain.pattern_of(values) for values in combinations(perm, 4)}
        assert {p for p in permutations(range(1, 5)) if contains(perm, p)} == present


def merge_of_increasing(n, sequences, rng):
    by_position = [rng.randrange(sequences) for _ in range(n)]
    by_value = rng.sample(by_position, n)
    values = [iter([v + 1 for v in range(n) if by_value[v] == s]) for s in range(sequences)]
    return tuple(next(values[s]) for s in by_position)


def test_long_permutations_and_long_patterns():
    rng = random.Random(1)
    perm = merge_of_increasing(2000, 2, rng)
    assert avoids(perm, [(3, 2, 1), (2, 1, 4, 3, 6, 5, 9, 8, 7, 11, 10, 13, 12, 14, 16, 15)])
    planted = plain.pattern_of([perm[i] for i in sorted(rng.sample(range(2000), 16))])
    assert plain.pattern_of([perm[i] for i in find_occurrence(perm, [planted])]) == planted


def test_the_only_occurrence_in_a_long_permutation():
    perm = (*range(1, 3000), 3001, 3003, 3000, 3002, *range(3004, 5000))
    assert find_occurrence(perm, [(2, 4, 1, 3)]) == (2999, 3000, 3001, 3002)


def test_the_search_honours_a_budget():
    with pytest.raises(LimitReached):
        avoids((2, 1, 3), [(1, 2)], Budget(0))
