"""Terms in a column, usually beside their indices: b-files, CSV, TSV and printed tables."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from cmachine._runtime.errors import InputError
from cmachine.series._reading import cells
from cmachine.series._reading.lines import Line

_INDEX_NAMES = ("n", "length", "size", "k", "i", "index")
_TERM_NAME = re.compile(r"[a-z]_?[(\[{]n[)\]}]|[a-z]_n|counts?|terms?|values?|coefficients?")
_QUOTED = re.compile(r'"[^"]*"')
_SMALL_INTEGER = re.compile(r"[-+]?[0-9]{1,18}")


def delimiter_of(line: str) -> str:
    """What separates the cells of a line; a space stands for any white space."""
    bare = _QUOTED.sub("0", line)
    inner = bare.strip().rstrip(";")
    if re.search(r",\s|\s,", inner) and not re.search(r"[;|&]", inner):
        return ","
    return next((mark for text in (inner, bare) for mark in "\t;|&," if mark in text), " ")


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, unquoted, without the empty ones at its end."""
    if delimiter == " ":
        found = re.findall(r'(?:"[^"]*"|[^\s"]+|")+', line) if '"' in line else line.split()
    elif '"' in line:
        mark = re.escape(delimiter)
        found = re.findall(rf'((?:"[^"]*"|[^{mark}"]+|")*+){mark}', line + delimiter)
    else:
        found = line.split(delimiter)
    found = [cells.unquoted(cell) for cell in found]
    while found and not found[-1]:
        found.pop()
    return found


def counts_up(column: Sequence[str]) -> bool:
    """Whether most steps in a column are +1, as in indices with perhaps a slip."""
    values = [int(cell) if _SMALL_INTEGER.fullmatch(cell) else None for cell in column]
    steps = sum(a is not None and a + 1 == b for a, b in pairwise(values))
    return 2 * steps >= len(column) > 1


@dataclass(frozen=True)
class Table:
    """Rows of cells, the lines that they came from, and the names of the columns, if any."""

    lines: Sequence[Line]
    rows: Sequence[Sequence[str]]
    names: Sequence[str] = ()

    @property
    def width(self) -> int:
        """The number of columns."""
        return max(len(self.names), len(self.rows[0]))

    def texts(self, column: int) -> list[str]:
        """The cells of a column; empty where a row is too short."""
        return [row[column] if column < len(row) else "" for row in self.rows]

    def cells(self, column: int) -> list[Line]:
        """The cells of a column, each with the number of its line."""
        pairs = zip(self.lines, self.texts(column), strict=True)
        return [Line(line.number, text) for line, text in pairs]

    def named_index(self) -> int | None:
        """The column whose name marks it as the index."""
        names = [name.lower() for name in self.names]
        return next((names.index(name) for name in _INDEX_NAMES if name in names), None)


def read_table(table: Table, column: str | int | None) -> tuple[Sequence[Line], int | None]:
    """The cells of the terms, and the first index if the table has indices."""
    _check_widths(table)
    chosen = None if column is None else _find(table, column)
    others = [c for c in range(table.width) if c != chosen and any(table.texts(c))]
    index = _index_column(table, others, alone=chosen is None)
    if chosen is None:
        if table.width == 1 and table.named_index() == 0 and counts_up(table.texts(0)):
            raise table.lines[0].error("there is a column of indices, but none of terms")
        chosen = _terms_column(table, [c for c in others if c != index])
    if index is None:
        return table.cells(chosen), None
    return cells.ungrouped(table.cells(chosen)), _first_index(table, index)


def _index_column(table: Table, columns: list[int], alone: bool) -> int | None:
    """Which of the columns has the indices. If they are `alone`, another must have the terms."""
    named = table.named_index()
    if named in columns and table.width > 1:
        return named
    if alone and len(columns) < 2:
        return None
    counting = next((c for c in columns if counts_up(table.texts(c))), None)
    if alone and len(columns) == 2 and (counting is None or not table.names):
        return columns[0]
    return counting


def _check_widths(table: Table) -> None:
    for line, row in zip(table.lines, table.rows, strict=True):
        if len(row) > table.width:
            extra = row[table.width :]
            if all(len(cell) == 3 and cell.isdigit() for cell in extra):
                raise cells.thousands_error(line)
            # Words after the last column are a remark; a number there may be part of the term.
            if not re.match(r"\(?[^\W\d]{2}", next(cell for cell in extra if cell)):
                raise line.error(
                    f"{line.quoted} has {len(row)} columns, but the table has {table.width}"
                )


def _find(table: Table, column: str | int) -> int:
    names, wanted = [name.lower() for name in table.names], str(column).strip().lower()
    if names.count(wanted) == 1 and isinstance(column, str):
        return names.index(wanted)
    if _SMALL_INTEGER.fullmatch(wanted) and 1 <= int(wanted) <= table.width:
        return int(wanted) - 1
    raise InputError(f"there is no column {column!r}; {_choices(table, range(table.width))}")


def _terms_column(table: Table, columns: list[int]) -> int:
    def may_be_terms(column: int) -> bool:
        texts = table.texts(column)
        numbers = [text for text in texts if cells.is_numeric(text)]
        unnamed_index = table.names[column : column + 1] == [""] and counts_up(texts)
        fractions = sum(map(cells.is_fractional, numbers))
        return 2 * len(numbers) > len(texts) and 3 * fractions < len(texts) and not unnamed_index

    named = [c for c in columns if _TERM_NAME.fullmatch("".join(table.names[c : c + 1]).lower())]
    for candidates in (columns, named, list(filter(may_be_terms, columns))):
        if len(candidates) == 1:
            return candidates[0]
    if not columns:
        raise table.lines[0].error("a term is missing")
    raise table.lines[0].error(
        f"it is not clear which column has the terms; give --column ({_choices(table, columns)})"
    )


def _choices(table: Table, columns: Sequence[int]) -> str:
    names = [f"{c + 1} {''.join(table.names[c : c + 1])[:20]}".strip() for c in columns[:8]]
    return "the choices are " + ", ".join(names) + ", ..." * (len(columns) > len(names))


def _first_index(table: Table, column: int) -> int:
    indices = []
    for line, cell in zip(table.lines, cells.ungrouped(table.cells(column)), strict=True):
        text = re.sub(r"[.,](?:0{0,2})$|,(?=[0-9]{3}$)", "", cell.text)
        if not _SMALL_INTEGER.fullmatch(text):
            raise line.error(f"expected an index and a term, but found {line.quoted}")
        indices.append(int(text))
    for line, before, index in zip(table.lines[1:], indices, indices[1:], strict=False):
        if index == before + 1:
            continue
        if all(cells.is_grouped(each.text) for each in table.lines) and not table.names:
            raise cells.thousands_error(table.lines[0])
        if indices[0] <= index <= before:
            raise line.error(f"index {index} is repeated")
        if index < before or before + 1 in indices:
            raise line.error(f"index {index} follows {before}; sort the rows by rising index")
        raise line.error(f"index {before + 1} is missing: {index} follows {before}")
    return indices[0]
