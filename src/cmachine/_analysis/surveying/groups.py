"""Apparent Wilf classes: classes whose terms agree as far as they are known."""

from collections.abc import Iterable

from cmachine._patterns.basis import Basis

Terms = tuple[int, ...]

# Up to the length of its patterns, a class is counted like any other with as many of them.
_TERMS_BEYOND_THE_PATTERNS = 4


def group(classes: Iterable[tuple[int, Basis, Terms]], n: int) -> tuple[tuple[int, ...], ...]:
    """The line numbers of each group, in order.

    A class with fewer terms than others joins them only if it fits no second group. One with too
    few terms to tell anything is in no group.
    """
    groups: dict[Terms, list[int]] = {}
    homes: dict[Terms, Terms] = {}
    for line, basis, terms in sorted(classes, key=lambda each: -len(each[2])):
        longest = max(map(len, basis), default=0)
        if len(terms) <= min(n, longest + _TERMS_BEYOND_THE_PATTERNS - 1):
            continue
        if terms not in homes:
            fits = [] if len(terms) > n else [t for t in groups if t[: len(terms)] == terms]
            homes[terms] = fits[0] if len(fits) == 1 else terms
        groups.setdefault(homes[terms], []).append(line)
    return tuple(sorted(tuple(sorted(lines)) for lines in groups.values()))
