"""The classes of a survey: the lines of a file, or a family."""

import math
import os
import re
from collections.abc import Iterable, Iterator
from itertools import combinations, permutations
from typing import NamedTuple

from cmachine._analysis.av import Av
from cmachine._patterns.basis import Basis
from cmachine._patterns.symmetry import least_image
from cmachine._runtime.errors import InputError
from cmachine._runtime.text import read_text

MOST_CLASSES = 100_000
_LONGEST_IN_A_FAMILY = 9
_LARGEST_FILE = 64 << 20

# Spreadsheets write an empty row as separators.
_NO_CLASS = re.compile(r"""[\s,;|"'\u200b]*(?:(?:#|%|//).*)?""")


class Line(NamedTuple):
    """A class as it was written, and its basis or else why it has none."""

    number: int
    text: str
    basis: Basis | None
    error: str | None = None


def read_lines(classes: str | os.PathLike[str] | Iterable[object], container: bool) -> list[Line]:
    """The lines of a file, or the items of a list, numbered from 1. Blank ones give nothing."""
    if isinstance(classes, str | os.PathLike):
        classes = read_text(classes, most_bytes=_LARGEST_FILE).split("\n")
    elif not isinstance(classes, Iterable):
        raise InputError("give the name of a file of classes, or a list of them")
    lines = []
    for number, item in enumerate(classes, 1):
        if not (isinstance(item, str) and _NO_CLASS.fullmatch(item)):
            lines.append(_read_line(number, item, container))
        if len(lines) > MOST_CLASSES:
            raise InputError(f"a survey may have {MOST_CLASSES:,} classes")
    if not lines:
        raise InputError("there are no classes to survey; write one basis a line")
    return lines


def _read_line(number: int, item: object, container: bool) -> Line:
    text = str(item).strip()
    if text.startswith("@"):
        return Line(number, text, None, "a line must hold a basis, not the name of a file")
    try:
        return Line(number, text, (Av.from_container(item) if container else Av(item)).basis)
    except InputError as error:
        return Line(number, text, None, str(error))


def family(length: int, patterns: int | None = None, *, all_symmetries: bool = False) -> list[Av]:
    """The classes with so many patterns of one length, each of which begins with its maximum.

    `patterns` is by default any number from 1. Of the classes that are symmetries of each other
    only the first is kept, unless `all_symmetries` is set.

    >>> family(4, 1)
    [Av('4123'), Av('4132'), Av('4231'), Av('4312'), Av('4321')]
    """
    if not isinstance(length, int) or not 2 <= length <= _LONGEST_IN_A_FAMILY:
        raise InputError(
            f"a family's length must be from 2 to {_LONGEST_IN_A_FAMILY}, not {length}"
        )
    choices = math.factorial(length - 1)
    if patterns is not None and not (isinstance(patterns, int) and 1 <= patterns <= choices):
        raise InputError(f"the number of patterns must be from 1 to {choices}, not {patterns}")
    sizes = range(1, choices + 1) if patterns is None else [patterns]
    if (2**choices - 1 if patterns is None else math.comb(choices, patterns)) > MOST_CLASSES:
        raise InputError(f"that family has more than {MOST_CLASSES:,} bases; take fewer patterns")
    return [Av(basis) for basis in _bases(length, sizes, all_symmetries)]


def _bases(length: int, sizes: Iterable[int], all_symmetries: bool) -> Iterator[Basis]:
    choices = [(length, *rest) for rest in permutations(range(1, length))]
    seen = set()
    for size in sizes:
        for basis in combinations(choices, size):
            key = basis if all_symmetries else least_image(basis)
            if key not in seen:
                seen.add(key)
                yield basis
