"""The closed form as `solve` and `count` hold it."""

import math
from collections.abc import Callable
from functools import cached_property
from itertools import islice
from typing import Any

from flint import ctx

from cmachine._equations.algebra.properties import exact_growth_rate
from cmachine._equations.algebra.real_roots import Ball, Root
from cmachine._equations.answer import ClosedForm, GrowthRate, Step
from cmachine._equations.closed import wording
from cmachine._equations.closed.linear import DoesNotApply
from cmachine._equations.closed.real import root_in_x
from cmachine._equations.closed.singularities import Axis, Pole
from cmachine._equations.closed.solver import derive
from cmachine._equations.closed.terms import terms
from cmachine._models.model import CounterModel
from cmachine._runtime.budget import Budget
from cmachine._runtime.digits import to_decimal

_SPARE_BITS = (32, 256)


def solve_closed(model: CounterModel, budget: Budget) -> ClosedForm | None:
    """The class's series as a continued fraction or by q-series, if the method applies."""
    try:
        return _Closed(model, budget)
    except DoesNotApply:
        return None


class _Closed:
    proved = True

    def __init__(self, model: CounterModel, budget: Budget) -> None:
        self._model = model
        self._linked, self._form = derive(model, budget)

    def __reduce__(self) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        """FLINT's polynomials cannot be pickled, and are quickly derived again."""
        return _Closed, (self._model, Budget())

    @cached_property
    def formulas(self) -> tuple[str, ...]:
        return wording.formulas(self._linked, self._form)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        return wording.steps(self._linked, self._form)

    def terms(self, n: int, budget: Budget) -> list[int]:
        return terms(self._form, n, budget)

    def growth_rate(self, digits: int, budget: Budget) -> GrowthRate | None:
        """By Pringsheim's theorem, it is 1/x at the first singularity on the positive axis."""
        first = next(self._axis.singularities(budget), None)
        if isinstance(first, Root):
            return exact_growth_rate(root_in_x(first, budget), digits)
        if first is None:
            return None
        return GrowthRate(_decimal(first, lambda r, _: r + 2 + 1 / r, digits, budget))

    def amplitude(self, digits: int, budget: Budget) -> str | None:
        """The renewal theorem gives a(n) ~ C g^n, as F = 1/(1 - x - ...) with terms >= 0."""
        first = next(self._axis.singularities(budget), None)
        if not isinstance(first, Pole):
            return None
        return _decimal(first, lambda r, slope: (r - 1) / (r * (1 + r) * slope), digits, budget)

    def poles(self, count: int, digits: int, budget: Budget) -> tuple[str, ...]:
        return tuple(
            _decimal(pole, lambda r, _: r / (1 + r) ** 2, digits, budget)
            for pole in islice(self._axis.singularities(budget), count)
            if isinstance(pole, Pole)
        )

    @cached_property
    def _axis(self) -> Axis:
        return Axis(self._form)


def _decimal(pole: Pole, value: Callable[[Ball, Ball], Ball], digits: int, budget: Budget) -> str:
    """A positive function of r and the slope of 1/F at a pole, cut off after `digits` places.

    Zeros after the point do not count. Only a number that is all but a short decimal is rounded.
    """
    for spare in _SPARE_BITS:
        bits = digits * 10 // 3 + spare
        pole = pole.refined(bits, budget)
        with ctx.workprec(bits):
            number = value(pole.r, pole.slope)
            places = digits + max(0, -math.floor(math.log10(number)) - 1)
            scaled = (number * 10**places).floor()
            whole = int(scaled.mid().ceil().unique_fmpz())
        if scaled.is_exact():
            break
    text = to_decimal(whole).zfill(places + 1)
    return f"{text[:-places]}.{text[-places:]}"
