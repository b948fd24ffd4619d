"""Read a series from a file of any of the known formats."""

import os
from collections.abc import Sequence

from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import InputError
from cmachine._runtime.text import read_text
from cmachine.series._reading import lists, records
from cmachine.series._reading.cells import integer
from cmachine.series._reading.layout import read_plain
from cmachine.series._reading.lines import Line, content_lines, plain_characters
from cmachine.series._reading.tables import read_table
from cmachine.series._series import Series

MOST_LINES = 250_000
_LARGEST_FILE = 1 << 30


def read_series(
    path: str | os.PathLike[str],
    *,
    offset: int | None = None,
    column: str | int | None = None,
    budget: Budget | None = None,
) -> Series:
    """The series in a b-file, an OEIS entry, a list, a table or JSON; `-` is standard input.

    Terms without indices start at `offset`, or at 0. `column` names or numbers (from 1) the column
    of the terms, for a table that has several. What can be read in two ways is refused, with an
    `InputError` that gives the line.
    """
    name = "standard input" if os.fspath(path) == "-" else os.fspath(path)
    text = read_text(path, most_bytes=_LARGEST_FILE)
    try:
        return parse_series(text, offset, column, budget or Budget())
    except InputError as error:
        raise InputError(f"{name}{',' if str(error).startswith('line') else ':'} {error}") from None


def parse_series(text: str, offset: int | None, column: str | int | None, budget: Budget) -> Series:
    """The series in the text of a file."""
    cells, first = _cells(plain_characters(text), column, budget)
    if first is not None and offset not in (None, first):
        raise InputError(f"the indices start at {first}, but the offset given is {offset}")
    terms: list[int] = []
    for cell in cells:
        budget.progress("reading terms", len(terms), len(cells))
        terms.append(integer(cell))
    return Series(terms, (offset or 0) if first is None else first)


def _cells(
    text: str, column: str | int | None, budget: Budget
) -> tuple[Sequence[Line], int | None]:
    if not text.strip():
        raise InputError("the file is empty")
    if text.count("\n") > MOST_LINES:
        raise InputError(f"the file has more than {MOST_LINES:,} lines; keep the first ones")
    if found := records.oeis_entry(text) or records.json_object(text):
        return _without_columns(found, column)
    records.check_not_residues(text)
    lines = []
    for line in content_lines(text):
        budget.check()
        lines.append(line)
    if not lines:
        raise InputError("there are no terms: the file is empty but for comments")
    inside = lists.bracketed(lines)
    if inside is None:
        return read_plain(lines, column)
    if not inside:
        raise lines[-1].error("the list is empty")
    if table := lists.pairs(inside):
        return read_table(table, column)
    return _without_columns((lists.items(inside), None), column)


def _without_columns(found: records.Found, column: str | int | None) -> records.Found:
    if column is not None:
        raise InputError("a column was named, but this is not a table")
    return found
