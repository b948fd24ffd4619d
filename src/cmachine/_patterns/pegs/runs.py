"""Runs: the maximal monotone intervals of a permutation.

Neighbours with consecutive values belong to one run. No entry can be in both a rising and a
falling one, so the runs partition the permutation.
"""

from cmachine._patterns.permutation import Perm, standardize

RISING, FALLING, DOT = "+", "-", "."


def runs(perm: Perm) -> list[tuple[int, int, str]]:
    """The first index, the length and the mark of each run, from left to right.

    >>> runs((6, 3, 2, 1, 7, 4, 5))
    [(0, 1, '.'), (1, 3, '-'), (4, 1, '.'), (5, 2, '+')]
    """
    found = []
    start = 0
    for end in range(1, len(perm) + 1):
        if end == len(perm) or abs(perm[end] - perm[end - 1]) != 1:
            rise = perm[end - 1] - perm[start]
            found.append((start, end - start, RISING if rise > 0 else FALLING if rise else DOT))
            start = end
    return found


def shorten_runs(perm: Perm) -> Perm:
    """The permutation with each longer run cut to two entries."""
    inner = {
        b for a, b, c in zip(perm, perm[1:], perm[2:], strict=False) if a - b == b - c in (1, -1)
    }
    return standardize([value for value in perm if value not in inner]) if inner else perm
