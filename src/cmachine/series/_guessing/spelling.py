"""Equations and recurrences as Python expressions and as LaTeX."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby

from cmachine._runtime.digits import to_decimal
from cmachine.series._guessing.equation import Equation
from cmachine.series._guessing.recurrence import Recurrence


@dataclass(frozen=True)
class Notation:
    """How products, powers and derivatives are written."""

    times: str
    power: Callable[[str, int], str]
    derivative: Callable[[int], str]
    fraction: Callable[[str, str], str]

    def equation(self, equation: Equation) -> str:
        """The left side of an equation."""
        return self._combination(
            "x",
            (
                (polynomial, [self._raised(self.derivative(k), len([*g])) for k, g in groupby(m)])
                for m, polynomial in equation.by_monomial().items()
            ),
        )

    def recurrence(self, recurrence: Recurrence) -> str:
        """The left side of a recurrence."""
        steps = reversed(list(enumerate(recurrence.coefficients)))
        return self._combination("n", ((p, [f"a(n + {i})" if i else "a(n)"]) for i, p in steps))

    def quotient(self, equation: Equation) -> str:
        """The solution of an equation of order 0 and degree 1, in ascending powers."""
        parts = equation.by_monomial()
        sign = 1 if next(c for c in parts[(0,)] if c) > 0 else -1
        top, bottom = (
            _sum(self._terms("x", [factor * c for c in parts.get(monomial, [])], []))
            for monomial, factor in (((), -sign), ((0,), sign))
        )
        return top if bottom == "1" else self.fraction(top, bottom)

    def _combination(self, variable: str, parts: Iterable[tuple[Sequence[int], list[str]]]) -> str:
        terms: list[tuple[bool, str]] = []
        for polynomial, factors in parts:
            if factors and sum(c != 0 for c in polynomial) > 1:
                sign = 1 if polynomial[-1] > 0 else -1
                inner = _sum(self._terms(variable, [sign * c for c in polynomial], [])[::-1])
                terms.append((sign < 0, self.times.join([f"({inner})", *factors])))
            else:
                terms += self._terms(variable, polynomial, factors)[::-1]
        return _sum(terms)

    def _terms(
        self, variable: str, polynomial: Sequence[int], factors: list[str]
    ) -> list[tuple[bool, str]]:
        terms = []
        for power, c in enumerate(polynomial):
            if c:
                rest = [self._raised(variable, power), *factors] if power else factors
                number = [] if abs(c) == 1 and rest else [to_decimal(abs(c))]
                terms.append((c < 0, self.times.join(number + rest)))
        return terms

    def _raised(self, base: str, exponent: int) -> str:
        return base if exponent == 1 else self.power(base, exponent)


def _sum(terms: list[tuple[bool, str]]) -> str:
    text = "".join(f" {'-' if negative else '+'} {term}" for negative, term in terms)
    return ("-" if text.startswith(" -") else "") + text[3:] or "0"


def _python_fraction(top: str, bottom: str) -> str:
    return "/".join(f"({part})" if " " in part else part for part in (top, bottom))


PYTHON = Notation("*", "{}**{}".format, "F{}".format, _python_fraction)
LATEX = Notation(
    " ",
    lambda base, exponent: f"{base if len(base) == 1 else f'({base})'}^{{{exponent}}}",
    lambda k: "F" + "'" * k if k <= 3 else f"F^{{({k})}}",
    r"\frac{{{}}}{{{}}}".format,
)
