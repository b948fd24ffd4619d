"""The functional equations of a counter model: two unknowns per mode, a variable per counter.

Without cuts the unknowns count the ways to *reach* a state, and x marks output, as in the paper.
With `Push` and `Pop` the sums over the rules that lead into a mode,

    Any = CanPop + Push(Any),    CanPop = x Any + x Pop(CanPop),    F = 1 + x F + x Pop(CanPop).

With cuts they count the ways to *empty* a state, x marks input, and the equations are the
recurrences of `_models/model.py` summed over the counters.

A rule is cut into *pieces*, free numbers d >= 0: the excess of each free counter over its guard,
and two of them for a split. Every counter on either side is a constant plus a sum of pieces, so
both directions need only sums of the form U[shift + d1 + ... + dk] v1^d1 ... vk^dk, which are
divided differences.

Give x the weight 2 and each catalytic variable the weight 1. Then every cycle of dependence among
the unknowns raises the weight, so the system has one solution in power series.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import Literal, NamedTuple

from cmachine._equations.expression import (
    Argument,
    Expression,
    Value,
    add,
    divided_difference,
    generic,
    multiply,
    scale,
    taylor,
    to_spare_variables,
)
from cmachine._equations.ratio import MOST_COUNTERS, ONE, X, constant, variable
from cmachine._models.model import CounterModel, Part, Rule, Split, Sum
from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import LimitReached

Role = Literal["class", "reach", "reach and pop", "empty", "empty without pop"]


class Unknown(NamedTuple):
    """A series in x and the first `counters` catalytic variables, which mark a mode's counters.

    It counts the class; or the ways to reach a state of the mode (all, or those after which a pop
    is allowed); or the ways to empty it (all, or those that do not begin with a pop).
    """

    mode: int
    counters: int
    role: Role
    base: int  # the mode's


@dataclass(frozen=True)
class System:
    """Unknown i, at its own variables, equals `sides[i]`. Unknown 0 is the class's series F."""

    unknowns: tuple[Unknown, ...]
    sides: tuple[Expression, ...]

    @property
    def dimension(self) -> int:
        return max(unknown.counters for unknown in self.unknowns)


class Slot(NamedTuple):
    """A counter as `shift` plus some pieces, each given by a number."""

    shift: int
    pieces: tuple[int, ...]


def build_system(model: CounterModel, budget: Budget, *, backward: bool = False) -> System:
    """The equations, unsimplified. Mode m > 0 has the unknowns 2m - 1 and 2m.

    These are Any and CanPop; or T and N, if the model has cuts or `backward` is set.
    """
    if model.dimension > MOST_COUNTERS:
        raise LimitReached(f"equations are limited to {MOST_COUNTERS} counters")
    backward = backward or model.has_cuts
    roles: tuple[Role, Role] = (
        ("empty", "empty without pop") if backward else ("reach", "reach and pop")
    )
    unknowns = [Unknown(0, 0, "class", 0)]
    terms: list[list[Expression]] = [[{(): ONE, (Value(0),): X}]]
    for index, mode in enumerate(model.modes[1:], 1):
        unknowns += [Unknown(index, mode.counters, role, mode.base) for role in roles]
        terms.append([{(generic(2 * index, mode.counters),): ONE}])
        terms.append([{(generic(2 * index - 1, mode.counters),): X}])
    for push, rules in ((True, model.pushes), (False, model.pops)):
        for rule in chain.from_iterable(map(_plain_rules, rules)):
            budget.check()
            unknown, term = (_backward if backward else _forward)(rule, push)
            terms[unknown].append(scale(constant(rule.multiplicity), term))
    return System(tuple(unknowns), tuple(add(*parts) for parts in terms))


def _slots(rule: Rule) -> tuple[list[Slot], list[list[Slot]]]:
    """The source's counters and each part's, in pieces: i for counter i's, and -1 for j."""
    source = [Slot(low, () if exact else (i,)) for i, (low, exact) in enumerate(rule.guard)]
    if rule.split:
        source[rule.split.counter] = Slot(rule.split.margin, (-1, rule.split.counter))

    def slot(counter: Sum) -> Slot:
        j = counter.split + (rule.split is not None and rule.split.counter in counter.counters)
        shift = counter.constant + sum(source[i].shift for i in counter.counters)
        return Slot(shift, (-1,) * j + counter.counters)

    return source, [[slot(counter) for counter in part.counters] for part in rule.parts]


def _plain_rules(rule: Rule) -> Iterator[Rule]:
    """Rules whose splits have the guard's bound as their margin, and which add up to this one.

    Where the guard asks for more than the margin, the last values of j become rules of their own.
    """
    if rule.split is None:
        yield rule
        return
    index, margin = rule.split
    low, exact = rule.guard[index]

    def fixed(value: int, with_counter: bool) -> Rule:
        """The move with j = `value`, plus the split counter if `with_counter`."""

        def at(counter: Sum) -> Sum:
            counters = set(counter.counters)
            if with_counter and counter.split:
                counters ^= {index}
            return Sum(counter.constant + counter.split * value, tuple(sorted(counters)))

        parts = tuple(Part(part.mode, tuple(map(at, part.counters))) for part in rule.parts)
        return rule._replace(parts=parts, split=None)

    if exact:
        yield from (fixed(j, False) for j in range(low - margin + 1))
    else:
        yield rule._replace(split=Split(index, low))
        yield from (fixed(-less, True) for less in range(margin, low))


def _forward(rule: Rule, push: bool) -> tuple[int, Expression]:
    source, parts = _slots(rule)
    mode = rule.parts[0].mode if rule.parts else 0
    if push:
        return 2 * mode - 1, _transfer(parts[0], [(max(2 * rule.source - 1, 0), source)])
    return 2 * mode, scale(X, _transfer(parts[0] if parts else [], [(2 * rule.source, source)]))


def _backward(rule: Rule, push: bool) -> tuple[int, Expression]:
    source, parts = _slots(rule)
    factors = [
        (2 * part.mode - (place > 0 or not push), slots)
        for place, (part, slots) in enumerate(zip(rule.parts, parts, strict=True))
    ]
    if not push:
        return 2 * rule.source - 1, _transfer(source, factors)
    if rule.source == 0:
        factors.append((0, []))
    return 2 * rule.source, scale(X, _transfer(source, factors))


def _transfer(marked: Sequence[Slot], factors: Sequence[tuple[int, list[Slot]]]) -> Expression:
    """The sum over all pieces of the factors' coefficients, with a, b, ... marking `marked`."""
    marks = {piece: index for index, slot in enumerate(marked, 1) for piece in slot.pieces}
    monomial = ONE
    for index, slot in enumerate(marked, 1):
        monomial *= variable(index) ** slot.shift
    sums: list[Expression] = []
    for unknown, slots in factors:
        shape = tuple(Slot(s.shift, tuple(sorted(marks[p] for p in s.pieces))) for s in slots)
        sums.append({(Value(unknown, v.arguments),): c for (v,), c in _summed(shape).items()})
    return multiply({(): monomial}, *sums)


@cache
def _summed(slots: tuple[Slot, ...]) -> Expression:
    """The sum for unknown 0, where the pieces are given by the variables that mark them."""
    indices = range(1, len(slots) + 1)
    result = to_spare_variables({(generic(0, len(slots)),): ONE}, indices)
    for index, (shift, nodes) in zip(indices, slots, strict=True):
        spare = index + MOST_COUNTERS
        if not nodes:
            result = taylor(result, spare, Argument(None, shift))
            continue
        t = variable(spare)
        head = [scale(-(t**k), taylor(result, spare, Argument(None, k))) for k in range(shift)]
        tail = scale(t ** (len(nodes) - 1 - shift), add(result, *head))
        result = divided_difference(tail, spare, nodes)
    return result
