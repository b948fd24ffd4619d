"""A push that splits a counter anywhere, read from a table of running sums.

The moves of a split reach N(.., p + j, .., q - j, ..) for j = 0..L. With

    R(p, m) = the sum over j < m of N(p + j, m - 1 - j) = N(p, m - 1) + R(p + 1, m - 1)

their sum is R(p, q + 1) - R(p + L + 1, q - L). If q - L is constant, the sums in R start from it,
and there is nothing to subtract. R has only the counters that vary among the rule's targets.
"""

from cmachine._counting.dense.statements import Place, Statement, Table, Term, own_entry
from cmachine._models.model import Bound, Rule, Sum


def pushed_terms(rule: Rule, above: Table, running_sums: dict[Table, Statement]) -> list[Term]:
    """The sum of N over the rule's moves. Tables of sums that it needs join `running_sums`."""
    sums = rule.parts[0].counters
    if rule.split is None:
        return [Term(above, sums, rule.multiplicity)]
    split, margin = rule.split
    directions = [total.split for total in sums]
    if 1 not in directions:  # Both pieces go to one counter, so all the moves end alike.
        return [Term(above, sums, rule.multiplicity, factor=Sum(1 - margin, (split,)))]

    left, right = directions.index(1), directions.index(-1)
    p, q = sums[left], sums[right]
    rest = Sum(q.constant + margin, tuple(i for i in q.counters if i != split))
    floor = 0 if rest.counters else rest.constant
    varying = [i for i, total in enumerate(sums) if total.counters or i == left]
    summand = [
        Sum(0, (varying.index(i),)) if i in varying else total for i, total in enumerate(sums)
    ]
    summand[right] = Sum(floor - 1, summand[right].counters)
    whole_row = right == varying[-1] and not p.counters and not rest.counters
    if whole_row:
        summand[left] = Sum(p.constant, summand[left].counters)
    places = varying.index(left), varying.index(right)
    statement = _running_sum(Term(above, tuple(summand)), *places, whole_row)
    table = running_sums.setdefault(statement.target.table, statement).target.table

    def term(sign: int, *middle: Sum) -> Term:
        before = (sums[i] for i in varying if i < left)
        after = (sums[i] for i in varying if i > right)
        return Term(table, (*before, *middle, *after), sign * rule.multiplicity)

    end = Sum(q.constant + 1 - floor, q.counters)
    if whole_row:
        return [term(1, end)]
    terms = [term(1, Sum(p.constant, p.counters), end)]
    if rest.counters:
        terms.append(term(-1, Sum(p.constant + 1 - margin, (*p.counters, split)), rest))
    return terms


def _running_sum(summand: Term, left: int, right: int, whole_row: bool) -> Statement:
    """R, in the step for the size below that of its summands. R(p, 0) is never written.

    If only R(0, m) is read, the table has the one counter p + m, and keeps each row's last sum.
    """
    counters = sum(len(total.counters) for total in summand.counters)
    base = summand.table.base + sum(total.constant for total in summand.counters) - 1
    box = tuple(Bound(int(i == right), False) for i in range(counters))
    table = Table((summand, left), Place.SCRATCH, counters - whole_row, base)
    target = own_entry(table)
    if whole_row:
        target = Term(table, (*target.counters[:-1], Sum(0, (left, right))))
    if right == counters - 1:
        return Statement(base, box, target, (summand,), running=True)
    before = tuple(Sum((i == left) - (i == right), (i,)) for i in range(counters))
    return Statement(base, box, target, (summand, Term(table, before)))
