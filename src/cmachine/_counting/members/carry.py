"""Carrying a generation sequence from one machine to another that shares its counter model.

In states that the model identifies, both machines have equally many pushes to each result. So the
j-th push to a result, from the left, is answered by the j-th push to the same result. Bypasses and
pops are copied, which keeps the left-to-right maxima, and the same rule carries the run back.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache

from cmachine._machine.machine import Operation, push
from cmachine._models.derive import Derivation
from cmachine._models.model import State
from cmachine._models.signature import Parts, Signature, empty_signature, pop_parts, push_parts
from cmachine._patterns.basis import Basis
from cmachine._runtime.budget import Budget

_MOST_MOVES_KEPT = 1 << 16


class Carrier:
    """Takes the legal runs of the machine with container `source` to those of `target`."""

    def __init__(self, source: Basis, target: Basis, derivation: Derivation, cuts: bool) -> None:
        self._empty = empty_signature(source), empty_signature(target)
        self._cuts = cuts
        self._locate = lru_cache(_MOST_MOVES_KEPT)(derivation.locate)
        self._answer = lru_cache(_MOST_MOVES_KEPT)(self._find_answer)

    def __call__(self, operations: Iterable[Operation], budget: Budget) -> Iterator[Operation]:
        pending: list[tuple[Signature, Signature]] = []  # the parts, from the right
        for operation in operations:
            if operation.op != "bypass":
                budget.check()
                ours, theirs = pending.pop() if pending else self._empty
                operation, parts = self._answer(ours, theirs, operation.gap)
                pending += parts
            yield operation

    def _find_answer(
        self, ours: Signature, theirs: Signature, gap: int | None
    ) -> tuple[Operation, list[tuple[Signature, Signature]]]:
        if gap is None:
            return Operation("pop"), _paired(*(pop_parts(s, self._cuts) for s in (ours, theirs)))
        results = []
        for each, parts in push_parts(ours, self._cuts):
            results.append(self._states(parts))
            if each == gap:
                break
        earlier = results.count(results[-1]) - 1
        for answer, other in push_parts(theirs, self._cuts):
            if self._states(other) == results[-1]:
                if not earlier:
                    return push(answer), _paired(parts, other)
                earlier -= 1
        raise AssertionError("the machines do not follow their common model")

    def _states(self, parts: Parts) -> tuple[State, ...]:
        return tuple(map(self._locate, parts))


def _paired(ours: Parts, theirs: Parts) -> list[tuple[Signature, Signature]]:
    return list(zip(reversed(ours), reversed(theirs), strict=True))
