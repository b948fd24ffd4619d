"""Permutations as tuples of the values 1..n."""

from collections.abc import Iterable, Sequence

Perm = tuple[int, ...]


def standardize(values: Sequence[int]) -> Perm:
    """The permutation in the same relative order as `values`, which are distinct."""
    rank = {value: index for index, value in enumerate(sorted(values), 1)}
    return tuple(rank[value] for value in values)


def spell(perm: Iterable[int]) -> str:
    """`4123`, or with spaces once a value has two digits."""
    words = [str(value) for value in perm]
    return (" " if len(words) > 9 else "").join(words)
