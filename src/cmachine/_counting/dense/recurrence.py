"""The counting recurrence of a model, as the statements of one step.

With r entries of the input left, N_r(s) = T_{r-1}(s) + the sum of N_{r-1} over the pushes, and
T_r(s) = N_r(s) + T_r(pop s). A step finds these for one size and one r, when the table T holds
T_{r-1} at that size and T_r at the size below, and the last step left N_{r-1} at the size above.
"""

from collections.abc import Iterator
from typing import NamedTuple

from cmachine._counting.dense.splits import pushed_terms
from cmachine._counting.dense.statements import (
    Box,
    Place,
    Statement,
    Table,
    Term,
    beside,
    boxes,
    own_entry,
)
from cmachine._models.model import CounterModel, Part


class Recurrence(NamedTuple):
    """`results` are the tables T, by mode. They start at one, and all other tables at zero."""

    statements: tuple[Statement, ...]
    results: tuple[Table, ...]


class _Moves(NamedTuple):
    """What the states in one box of a mode read. `buried` are the parts under a pushed stack."""

    may_pop: Table
    box: Box
    pushed: list[Term]
    buried: list[Term]
    popped: Term | None


def recurrence(model: CounterModel) -> Recurrence:
    """If the model has cuts, they must cut off plain stacks only, and the series is in u."""
    results = tuple(
        Table(("T", i), Place.KEPT, mode.counters, mode.base) for i, mode in enumerate(model.modes)
    )
    running_sums: dict[Table, Statement] = {}
    moves = list(_moves(model, results, running_sums))
    if model.has_cuts:
        # Phase by phase, so that T is read everywhere before it is overwritten anywhere.
        updates = [s for phase in zip(*map(_update_in_u, moves), strict=True) for s in phase]
    else:
        updates = list(map(_update, moves))
    return Recurrence((*running_sums.values(), *updates), results)


def _moves(
    model: CounterModel, results: tuple[Table, ...], running_sums: dict[Table, Statement]
) -> Iterator[_Moves]:
    def entry(part: Part, weight: int = 1) -> Term:
        return Term(results[part.mode], part.counters, weight)

    for mode, may_pop in enumerate(results):
        pushes = [rule for rule in model.pushes if rule.source == mode]
        rules = pushes + [rule for rule in model.pops if rule.source == mode]
        for box, chosen in boxes(may_pop.counters, rules):
            pushed, buried, popped = [], [], None
            for k in chosen:
                rule = rules[k]
                if k >= len(pushes):
                    popped = entry(rule.parts[0] if rule.parts else Part(0, ()))
                elif len(rule.parts) > 1:
                    buried.append(entry(rule.parts[1], rule.multiplicity))
                else:
                    above = beside(results[rule.parts[0].mode], "N", Place.ABOVE)
                    pushed += pushed_terms(rule, above, running_sums)
            yield _Moves(may_pop, box, pushed, buried, popped)


def _update(moves: _Moves) -> Statement:
    t = own_entry(moves.may_pop)
    base, terms = moves.may_pop.base, (t, *moves.pushed)
    if moves.popped is None:
        return Statement(base, moves.box, t, terms)
    n = own_entry(beside(moves.may_pop, "N", Place.FRESH))
    return Statement(base, moves.box, n, terms, t, moves.popped)


def _update_in_u(moves: _Moves) -> tuple[Statement, ...]:
    """N = u M - u^2 H, where M = T + the pushed N, and H = M - the buried T (see `stacks`)."""
    t = own_entry(moves.may_pop)
    n = own_entry(beside(moves.may_pop, "N", Place.FRESH))
    m = own_entry(beside(moves.may_pop, "M", Place.SCRATCH))
    minus_h = own_entry(beside(moves.may_pop, "-H", Place.KEPT))
    base, box = moves.may_pop.base, moves.box

    return (
        Statement(base, box, m, (t, *moves.pushed), n, minus_h),
        Statement(base, box, minus_h, (m._replace(weight=-1), *moves.buried)),
        Statement(base, box, t, (n, moves.popped) if moves.popped else (n,)),
    )
