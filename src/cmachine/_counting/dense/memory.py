"""The words that one modulus needs: the tables, and after them the buffers for N."""

from math import comb
from typing import NamedTuple

from cmachine._counting.dense.recurrence import Recurrence
from cmachine._counting.dense.statements import Place, Table

# A row is read and written in whole vectors, and so up to this many words past its end.
_PADDING = 8

ZERO_ROW = Table("zeros", Place.SCRATCH, 2, 0)
SUMS_ROW = Table("partial sums", Place.SCRATCH, 2, 0)


class Memory(NamedTuple):
    """Offsets in words. Those of tables that are fresh or above count from a buffer's start."""

    offsets: dict[Table, int]
    row: int
    table_words: int
    buffer_words: int


def plan_memory(recurrence: Recurrence, n: int) -> Memory:
    terms = (term for s in recurrence.statements for term in (*s.terms, *s.results))
    tables = dict.fromkeys([*recurrence.results, *(term.table for term in terms)])
    row = n + 1 - min(table.base for table in tables)
    offsets = {ZERO_ROW: 0, SUMS_ROW: row + _PADDING}
    table_words, buffer_words = 2 * (row + _PADDING), 0
    for table in tables:
        if table.place in (Place.KEPT, Place.SCRATCH):
            offsets[table] = table_words
            table_words += cells(table, n) + _PADDING
        elif table not in offsets:
            for place in Place.FRESH, Place.ABOVE:
                offsets[table._replace(place=place)] = buffer_words
            buffer_words += cells(table, n) + _PADDING
    return Memory(offsets, row, table_words, buffer_words)


def cells(table: Table, n: int) -> int:
    """How many entries the table holds at once, for sizes up to n."""
    dimension = table.counters if table.place is Place.KEPT else max(table.counters - 1, 0)
    return comb(n - table.base + dimension, dimension) if n >= table.base else 0
