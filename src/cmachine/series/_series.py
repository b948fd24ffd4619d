"""A finite run of an integer sequence, with the index at which it starts."""

import operator
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from cmachine._runtime.errors import InputError


@dataclass(frozen=True, init=False, repr=False)
class Series:
    """The terms a(offset), a(offset + 1), ... of an integer sequence.

    >>> series = Series([1, 2, 5, 14], offset=1)
    >>> series.terms, series.offset, series.last
    ((1, 2, 5, 14), 1, 4)
    """

    terms: tuple[int, ...]
    offset: int

    def __init__(self, terms: Iterable[int], offset: int = 0) -> None:
        if isinstance(terms, str | bytes) or not isinstance(terms, Iterable):
            raise InputError("a series is a list of integers; read_series reads one from a file")
        if isinstance(terms, set | frozenset | dict):
            raise InputError(f"a series is a list of integers, not a {type(terms).__name__}")
        object.__setattr__(self, "terms", tuple(_integer(term, "a term") for term in terms))
        object.__setattr__(self, "offset", _integer(offset, "the offset"))
        if not self.terms:
            raise InputError("the series has no terms")

    @property
    def last(self) -> int:
        """The index of the last term."""
        return self.offset + len(self.terms) - 1

    def __len__(self) -> int:
        return len(self.terms)

    def __iter__(self) -> Iterator[int]:
        return iter(self.terms)

    def __repr__(self) -> str:
        return f"<Series a({self.offset})..a({self.last})>"


def as_series(terms: Series | Iterable[int], offset: int | None = None) -> Series:
    """What a public function was given, as a `Series`. A plain list starts at `offset`, or at 0."""
    if not isinstance(terms, Series):
        return Series(terms, 0 if offset is None else offset)
    return terms if offset is None else Series(terms.terms, offset)


def _integer(value: int, role: str) -> int:
    try:
        return int(operator.index(value))
    except TypeError:
        raise InputError(f"{role} must be an integer, not {value!r:.40}") from None
