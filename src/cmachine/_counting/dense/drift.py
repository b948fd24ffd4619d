"""Find the modes that `pascal` can jump over, and take them out of the recurrence.

A *drift* is a mode with two counters (a, b), whose only push raises b, and whose pop lowers a until
it is 0. If other states read nothing of it but T on the exit a = 0 and N on the edges a = 0 and
b = 0, then nothing else need be stored or computed.
"""

from typing import NamedTuple

from cmachine._counting.dense.recurrence import Recurrence
from cmachine._counting.dense.statements import Place, Statement, Table, Term, own_entry
from cmachine._models.model import Bound, Sum

_INTERIOR = (Bound(1, False), Bound(0, False))
_EDGE = (Bound(1, False), Bound(0, True))
_PUSHED = (Sum(0, (0,)), Sum(1, (1,)))
_POPPED = (Sum(-1, (0,)), Sum(0, (1,)))


class Drift(NamedTuple):
    """The steps keep T(0, b) in `exit`, and expect N(a + 1, 0) in `edge`."""

    exit: Table
    edge: Table


def without_drifts(recurrence: Recurrence) -> tuple[Recurrence, tuple[Drift, ...]]:
    """The recurrence with each drift's interior replaced by a copy from `edge`, and the drifts."""
    statements = list(recurrence.statements)
    drifts: dict[Table, Drift] = {}
    for i, interior in enumerate(recurrence.statements):
        if not _is_drift(interior) or any(
            _looks_inside(other, interior) for other in statements if other is not interior
        ):
            continue
        may_pop = interior.terms[0].table
        edge = Table(("edge", may_pop.name), Place.KEPT, 1, may_pop.base + 1)
        drifts[may_pop] = Drift(may_pop._replace(counters=1), edge)
        statements[i] = Statement(interior.base, _EDGE, interior.target, (Term(edge, _POPPED[:1]),))

    def moved(term: Term) -> Term:
        if term.table not in drifts:
            return term
        return term._replace(table=drifts[term.table].exit, counters=term.counters[1:])

    results = (drifts[table].exit if table in drifts else table for table in recurrence.results)
    rest = Recurrence(tuple(each.rewritten(moved) for each in statements), tuple(results))
    return rest, tuple(drifts.values())


def _is_drift(statement: Statement) -> bool:
    if statement.box != _INTERIOR or statement.total is None:
        return False
    may_pop, pushed = statement.total.table, Term(_above(statement), _PUSHED)
    pops = statement.extra == Term(may_pop, _POPPED)
    return pops and statement.terms == (own_entry(may_pop), pushed)


def _looks_inside(statement: Statement, interior: Statement) -> bool:
    def is_zero(total: Sum) -> bool:
        bounds = [statement.box[i] for i in total.counters]
        return all(b.exact for b in bounds) and total.constant + sum(b.low for b in bounds) == 0

    return any(
        (term.table == interior.terms[0].table and not is_zero(term.counters[0]))
        or (term.table == _above(interior) and not any(map(is_zero, term.counters)))
        for term in (*statement.terms, *statement.results)
    )


def _above(statement: Statement) -> Table:
    return statement.target.table._replace(place=Place.ABOVE)
