"""Classes with the same counts, by the theorem of Backelin, West and Xin.

If every pattern of a basis ends in the block 12...k, below all its other entries, then putting
k...21 there in every pattern changes the class but not its counts.
"""

from cmachine._patterns.basis import Basis, sort_patterns
from cmachine._patterns.symmetry import Symmetry, least_image

_MOST_CLASSES = 24


def equinumerous(basis: Basis) -> list[Basis]:
    """Other classes that exchanges lead to, in any symmetry, each in one symmetry.

    >>> equinumerous(((1, 3, 2),))
    [((1, 2, 3),)]
    """
    found = [least_image(basis)]
    for current in found:
        for symmetry in Symmetry:
            for exchanged in map(least_image, _exchanges(symmetry.of_basis(current))):
                if exchanged not in found and len(found) < _MOST_CLASSES:
                    found.append(exchanged)
    return found[1:]


def _exchanges(basis: Basis) -> list[Basis]:
    results = []
    for k in range(2, min(map(len, basis), default=0) + 1):
        rising = tuple(range(1, k + 1))
        for old, new in ((rising, rising[::-1]), (rising[::-1], rising)):
            if all(pattern[-k:] == old for pattern in basis):
                results.append(sort_patterns(pattern[:-k] + new for pattern in basis))
    return results
