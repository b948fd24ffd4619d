"""What `asymptotics` returns."""

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction


@dataclass(frozen=True)
class Estimate:
    """A number, cut to the digits that its error supports. The error is no proved bound.

    >>> estimate = Estimate(Decimal("4.4684"), Decimal("0.00002"))
    >>> print(estimate)
    4.4684 +/- 2e-5
    >>> estimate.covers(4.46841), float(estimate)
    (True, 4.4684)
    """

    value: Decimal
    error: Decimal

    def covers(self, number: float | Decimal | Fraction | str) -> bool:
        """Whether `number` lies within the error."""
        return abs(Fraction(number) - Fraction(self.value)) <= Fraction(self.error)

    def __float__(self) -> float:
        return float(self.value)

    def __str__(self) -> str:
        return f"{decimal_text(self.value)} +/- {error_text(self.error)}"


@dataclass(frozen=True)
class Singularity:
    """A singular point real + i imag that most approximants share.

    It adds a multiple of (real + i imag)^-n n^(-1-alpha) to a(n). `alpha` is None if the
    approximants do not agree on a real one. A `dominant` point lies on the circle of convergence.
    """

    real: Estimate
    imag: Estimate
    alpha: Estimate | None
    dominant: bool

    def __complex__(self) -> complex:
        return complex(float(self.real), float(self.imag))


@dataclass(frozen=True)
class Asymptotics:
    """Estimates of C, g and alpha in a(n) ~ C g^n n^(-1-alpha).

    If there are `doubts`, the estimate is not `reliable`: any of the three may be None, and the
    errors of the others may be too small. With a `period` above 1 the formula is for the n that
    leave `residue`, and the other terms are zero. `predicted` pairs further indices with their
    terms. `zeros` holds every singular point of every approximant, for plotting.
    """

    growth_rate: Estimate | None = None
    alpha: Estimate | None = None
    amplitude: Estimate | None = None
    doubts: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    period: int = 1
    residue: int = 0
    singularities: tuple[Singularity, ...] = ()
    predicted: tuple[tuple[int, Estimate], ...] = ()
    terms_used: int = 0
    approximants: int = 0
    defective: int = 0
    zeros: tuple[complex, ...] = field(default=(), repr=False)

    @property
    def reliable(self) -> bool:
        """Whether the formula fits the terms and the errors can be trusted."""
        return not self.doubts

    def __str__(self) -> str:
        from cmachine.series._asymptotics.text import describe

        return describe(self)


def decimal_text(value: Decimal) -> str:
    """Every digit of `value` and no more; with an exponent only where zeros would mislead."""
    if value.is_zero():
        return "0"
    exponent = int(value.as_tuple().exponent)
    return f"{value:f}" if exponent <= 0 and value.adjusted() > -7 else f"{value:e}"


def error_text(error: Decimal) -> str:
    """An error, as `0.03` or `3e-12`."""
    return "0" if error.is_zero() else f"{error:f}" if -4 < error.adjusted() < 3 else f"{error:e}"
