"""Find the modes that `pascal` can jump over, and take them out of the recurrence.

A *drift* is a mode with two counters (a, b), whose only push raises b, and whose pop lowers a until
it is 0. If other states read nothing of it but T on the exit a = 0, N on the edges a = 0 and
b = 0, and the sum of N over a whole size, then nothing else need be stored or computed.

Such a sum has its own recurrence. Add up N(a, b) = T(a, b) + N(a, b + 1) and T(a, b) = N(a, b) +
T(a - 1, b) over a + b = m with a > 0, and the right sides are again such sums, but for one entry on
an edge each.
"""

from typing import NamedTuple

from cmachine._counting.dense.recurrence import Recurrence
from cmachine._counting.dense.statements import Place, Statement, Table, Term, beside, own_entry
from cmachine._models.model import Bound, Sum

_INTERIOR = (Bound(1, False), Bound(0, False))
_EDGE = (Bound(1, False), Bound(0, True))
_PUSHED = (Sum(0, (0,)), Sum(1, (1,)))
_POPPED = (Sum(-1, (0,)), Sum(0, (1,)))
_WHOLE_SIZE = (Sum(0, (0,)), Sum(-1, (1,)))


class Drift(NamedTuple):
    """The steps keep T(0, b) in `exit`, and expect N(a + 1, 0) in `edge`.

    `sums` has at m - 1 the sum of T over a + b = m with a > 0, and so must start at 1, 2, 3, ...
    """

    exit: Table
    edge: Table
    sums: Table | None


def without_drifts(recurrence: Recurrence) -> tuple[Recurrence, tuple[Drift, ...]]:
    """The recurrence with each drift's interior replaced by a copy from `edge`, and the drifts."""
    statements = list(recurrence.statements)
    drifts: dict[Table, Drift] = {}
    for interior in filter(_is_drift, recurrence.statements):
        adding = [other for other in statements if _adds_a_size(other, interior)]
        others = [other for other in statements if other != interior and other not in adding]
        if any(_looks_inside(other, interior) for other in others):
            continue
        may_pop = interior.terms[0].table
        edge, sums = (
            Table((name, may_pop.name), Place.KEPT, 1, may_pop.base + 1)
            for name in ("edge", "sums")
        )
        drifts[may_pop] = Drift(may_pop._replace(counters=1), edge, sums if adding else None)
        copy = Statement(interior.base, _EDGE, interior.target, (Term(edge, _POPPED[:1]),))
        # Sums of N come before the statements that read them.
        statements = [
            *(each for other in adding for each in _from_sums(other, sums)),
            *others,
            copy,
            *(_keep_sums(interior, sums) if adding else ()),
        ]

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


def _adds_a_size(statement: Statement, interior: Statement) -> bool:
    is_whole = statement.running and statement.target.table.counters == 1
    return is_whole and statement.terms == (Term(_above(interior), _WHOLE_SIZE),)


def _from_sums(adding: Statement, sums: Table) -> tuple[Statement, ...]:
    """The sum of N over a + b = c - 1, for c = 1 and for larger c."""
    on_exit = adding.terms[0]._replace(counters=(Sum(0), _shifted(-1)))
    inside = Term(beside(sums, "N", Place.ABOVE), (_shifted(-2),))
    target = own_entry(adding.target.table)
    return (
        Statement(adding.base, (Bound(1, True),), target, (on_exit,)),
        Statement(adding.base, (Bound(2, False),), target, (on_exit, inside)),
    )


def _keep_sums(interior: Statement, sums: Table) -> tuple[Statement, ...]:
    t, n = own_entry(sums), own_entry(beside(sums, "N", Place.FRESH))
    pushed = Term(beside(sums, "N", Place.ABOVE), (_shifted(1),))
    not_pushed = Term(_above(interior), (_shifted(2), Sum(0)), weight=-1)
    on_exit = Term(interior.terms[0].table, (Sum(0), _shifted(0)))
    return (
        Statement(sums.base, (Bound(0, False),), n, (t, pushed, not_pushed), t, on_exit),
        Statement(sums.base, (Bound(1, False),), t, (t, Term(sums, (_shifted(-1),)))),
    )


def _shifted(constant: int) -> Sum:
    return Sum(constant, (0,))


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
