"""Definitions written out with no cleverness and no code of the product, and random bases."""

from functools import cache
from itertools import combinations, combinations_with_replacement, permutations

from hypothesis import strategies as st


def basis_of(text):
    return in_order(tuple(map(int, word)) for word in text.split(",") if word)


def in_order(patterns):
    return tuple(sorted(set(patterns), key=lambda pattern: (len(pattern), pattern)))


def pattern_of(values):
    ordered = sorted(values)
    return tuple(ordered.index(value) + 1 for value in values)


def contains(perm, pattern):
    return any(pattern_of(values) == pattern for values in combinations(perm, len(pattern)))


def antichain(patterns):
    patterns = in_order(patterns)
    return tuple(p for p in patterns if not any(q != p and contains(p, q) for q in patterns))


@cache
def members(basis, n):
    """A permutation is a member if it is no basis element and all its deletions are members."""
    if n == 0:
        return frozenset() if () in basis else frozenset({()})
    shorter = members(basis, n - 1)
    longer = ((*perm[:gap], n, *perm[gap:]) for perm in shorter for gap in range(n))
    return frozenset(
        perm
        for perm in longer
        if perm not in basis
        and all(tuple(v - (v > gone) for v in perm if v != gone) in shorter for gone in perm)
    )


def brute_force_terms(basis, n):
    return [len(members(basis, length)) for length in range(n + 1)]


def generated_by(container):
    """The basis of the class that the machine with this container generates."""
    return tuple((len(pattern) + 1, *pattern) for pattern in container)


# The containers of the 63 classes whose bases have patterns of length 4 that begin with 4.
LENGTH_3_CONTAINERS = [
    chosen for k in range(1, 7) for chosen in combinations(permutations((1, 2, 3)), k)
]


def patterns(shortest=1, longest=4):
    lengths = st.integers(shortest, longest)
    return lengths.flatmap(lambda n: st.permutations(range(1, n + 1))).map(tuple)


def bases(shortest=2, longest=4, most=4):
    return st.lists(patterns(shortest, longest), min_size=1, max_size=most).map(antichain)


def pegs(longest):
    """Peg permutations, as pairs of a permutation and a string of marks."""
    return patterns(1, longest).flatmap(
        lambda perm: st.tuples(
            st.just(perm), st.text("+-.", min_size=len(perm), max_size=len(perm))
        )
    )


def grid(perm, marks, n):
    """The inflations of length n of a peg permutation."""
    return {
        pattern_of([(perm[c], -i if marks[c] == "-" else i) for i, c in enumerate(cells)])
        for cells in combinations_with_replacement(range(len(perm)), n)
        if all(cells.count(c) <= 1 for c, mark in enumerate(marks) if mark == ".")
    }
