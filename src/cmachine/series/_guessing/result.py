"""What a search for an equation has found, and what it has ruled out."""

from dataclasses import dataclass, field
from functools import cached_property
from math import factorial
from typing import TYPE_CHECKING, Any

from cmachine._runtime.budget import Budget
from cmachine._runtime.errors import InputError, LimitReached
from cmachine.series._guessing import text
from cmachine.series._guessing.equation import Equation
from cmachine.series._guessing.evidence import Fit
from cmachine.series._guessing.extension import extended, first_free
from cmachine.series._guessing.recurrence import Recurrence, recurrence_of
from cmachine.series._guessing.shapes import Kind, Shape
from cmachine.series._guessing.spelling import LATEX, PYTHON
from cmachine.series._series import Series

if TYPE_CHECKING:
    import sympy

_MOST_FURTHER_TERMS = 100_000


@dataclass(frozen=True, repr=False, eq=False)
class Guess:
    """An equation for F, the sum of a(n) x**(n - `origin`) (over n! if `egf`), if one was found.

    An equation is a guess, however many terms are spare. That no equation has one of the `excluded`
    shapes is proved. The `undecided` ones are the maximal shapes that were to be searched, of the
    kinds simpler than `kind`, and are not excluded. `complete` is false if the search was stopped.
    """

    series: Series
    egf: bool
    origin: int
    kind: Kind | None
    excluded: tuple[Shape, ...]
    undecided: tuple[Shape, ...]
    remarks: tuple[str, ...]
    complete: bool
    _fit: Fit | None = field(default=None)

    @property
    def found(self) -> bool:
        """Whether an equation fits."""
        return self._fit is not None

    @property
    def equation(self) -> str | None:
        """The polynomial that vanishes, in Python's syntax; `Fk` is the k-th derivative of F."""
        return PYTHON.equation(self._equation) if self._fit else None

    @property
    def shape(self) -> Shape | None:
        """The order and degrees of the equation."""
        return self._equation.shape if self._fit else None

    @property
    def spare(self) -> int | None:
        """How many terms confirm the equation, beyond those that it takes to find it."""
        return self._fit.spare if self._fit else None

    @property
    def recurrence(self) -> str | None:
        """For a linear equation, an expression in `n` and `a(n + i)` that vanishes."""
        return PYTHON.recurrence(self._recurrence) if self._recurrence else None

    @property
    def recurrence_start(self) -> int | None:
        """The least n from which the recurrence holds."""
        return self._recurrence.start if self._recurrence else None

    def excludes(self, order: int, degree: int, x_degree: int) -> bool:
        """Whether it is proved that no equation has this shape."""
        return any(shape.contains(Shape(order, degree, x_degree)) for shape in self.excluded)

    def extend(self, n: int, *, budget: Budget | None = None) -> list[int]:
        """The terms from the series' offset to a(n), if the equation is true.

        Where the equation leaves a term open, or makes it a fraction, `LimitReached` is raised,
        with the terms before that one as its `partial`.
        """
        fit, offset = self._require_fit(), self.series.offset
        check_extension(self.series, n)
        terms = list(self.series.terms[: n - offset + 1])
        first = self.origin + fit.frame.shift
        length = first_free(fit, n + 1 - first)
        values = extended(fit, length, budget or Budget())
        scale = fit.frame.factor * (factorial(self.series.last) if self.egf else 1)
        for index in range(self.series.last + 1, first + length):
            scale *= index if self.egf else 1
            term = values[index - first] * scale
            if term.q != 1:
                raise LimitReached(f"the equation makes a({index}) a fraction", terms)
            terms.append(int(term.p))
        if offset + len(terms) <= n:
            raise LimitReached(f"the equation does not determine a({first + length})", terms)
        return terms

    def to_sympy(self) -> "sympy.Eq":
        """The equation for the function `F(x)`."""
        import sympy

        x = sympy.Symbol("x")
        function = sympy.Function("F")(x)
        parts = (
            sympy.Poly(polynomial[::-1], x).as_expr()
            * sympy.Mul(*(function.diff(x, k) for k in monomial))
            for monomial, polynomial in self._equation.by_monomial().items()
        )
        return sympy.Eq(sympy.Add(*parts), 0)

    def to_latex(self) -> str:
        """The equation, for LaTeX's mathematics mode."""
        return f"{LATEX.equation(self._equation)} = 0"

    def __str__(self) -> str:
        return text.plain(self)

    def __repr__(self) -> str:
        found = f"{self.kind}, on {self.spare} spare terms" if self._fit else "nothing found"
        return f"<Guess for a({self.series.offset})..a({self.series.last}): {found}>"

    def _repr_latex_(self) -> str | None:
        if not self._fit:
            return None
        return (
            rf"$\displaystyle {self.to_latex()} \quad \text{{(guessed; {self.spare} spare terms)}}$"
        )

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        printer.text(str(self))

    @cached_property
    def _equation(self) -> Equation:
        return self._require_fit().original

    @cached_property
    def _recurrence(self) -> Recurrence | None:
        if not self._fit or self._equation.shape.degree > 1:
            return None
        return recurrence_of(self._equation, self.series, self.origin, self.egf)

    def _require_fit(self) -> Fit:
        if self._fit is None:
            raise InputError("no equation was found")
        return self._fit


def check_extension(series: Series, n: int) -> None:
    """Refuse to extend to an index before the first term, or too far after the last."""
    most = series.last + _MOST_FURTHER_TERMS
    if not series.offset <= n <= most:
        raise InputError(f"the index to extend to must lie between {series.offset} and {most:,}")
