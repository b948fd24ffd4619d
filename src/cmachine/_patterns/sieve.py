"""A quick way to rule out most of many short patterns as parts of a slightly longer one.

An entry of an occurrence has at least as many entries in each of its four quadrants as the point
of the pattern that it plays. Whether the points can be given such entries from left to right is
decided for all patterns at once, with a bit for each.
"""

from collections.abc import Iterator, Sequence
from itertools import accumulate
from operator import or_

from cmachine._patterns.permutation import Perm


class Sieve:
    """Patterns, to be sought in permutations of at most `longest` entries."""

    def __init__(self, patterns: Sequence[Perm], longest: int) -> None:
        self._patterns = tuple(patterns)
        size = max(map(len, patterns), default=0)
        self._of_length = [0] * (size + 1)
        exact = [[[0] * longest for _ in range(4)] for _ in range(size)]
        for index, pattern in enumerate(patterns):
            bit = 1 << index
            self._of_length[len(pattern)] |= bit
            for point, counts in enumerate(_quadrants(pattern)):
                for quadrant, count in enumerate(counts):
                    exact[point][quadrant][count] |= bit
        # For a point, a quadrant and a count: the patterns that need no more than that.
        self._content = [[list(accumulate(row, or_)) for row in rows] for rows in exact]

    def candidates(self, perm: Perm) -> Iterator[Perm]:
        """Patterns in their given order, among them all that `perm` contains."""
        if not self._patterns:
            return
        matched = [-1] + [0] * len(self._content)  # the patterns whose first j points have entries
        for position, (a, b, c, d) in enumerate(_quadrants(perm)):
            for j in range(min(position, len(self._content) - 1), -1, -1):
                if matched[j]:
                    first, second, third, fourth = self._content[j]
                    matched[j + 1] |= matched[j] & first[a] & second[b] & third[c] & fourth[d]
        passed = sum(some & whole for some, whole in zip(matched, self._of_length, strict=True))
        while passed:
            yield self._patterns[(passed & -passed).bit_length() - 1]
            passed &= passed - 1


def _quadrants(perm: Perm) -> Iterator[tuple[int, int, int, int]]:
    """For each entry, how many lie to its lower left, upper left, lower right and upper right."""
    seen = 0
    for position, value in enumerate(perm):
        lower_left = (seen & ((1 << value) - 1)).bit_count()
        upper_left = position - lower_left
        yield lower_left, upper_left, value - 1 - lower_left, len(perm) - value - upper_left
        seen |= 1 << value
