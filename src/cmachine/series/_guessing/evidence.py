"""Whether a solution of the linear system deserves to be called a guess.

Its spare terms are the least of three counts, each of which defeats one kind of accident:

- equations less unknowns, for short data;
- equations that do not read 0 = 0, less the free coefficients that occur, for sparse data;
- the terms after the last one that it leaves undetermined, for a factor that only hides a misfit.

Nor is it believed if random numbers in place of the terms that are not zero have an equation of the
same shape, for then the zeros alone account for it.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from flint import fmpq_poly

from cmachine.series._guessing.equation import Equation
from cmachine.series._guessing.frame import Frame
from cmachine.series._guessing.lifting import lift
from cmachine.series._guessing.residues import Reals
from cmachine.series._guessing.shapes import Shape
from cmachine.series._guessing.solver import Solver
from cmachine.series._guessing.substitution import Linearisation, first_misfit, linearise


@dataclass(frozen=True)
class Fit:
    """An equation of the frame's series that holds exactly on all terms.

    It determines every known term from the index `determined` on.
    """

    frame: Frame
    equation: Equation
    linearisation: Linearisation
    determined: int
    spare: int

    @property
    def original(self) -> Equation:
        """The primitive equation of the generating function itself."""
        return self.equation.rescaled(self.frame.factor, self.frame.shift)

    def __reduce__(self) -> tuple[Any, ...]:
        """FLINT's polynomials cannot be pickled, and results travel between processes."""
        frame, response = (
            replace(self.frame, series=None),
            replace(self.linearisation, indicial=None),
        )
        polynomials = (self.frame.series, self.linearisation.indicial)
        plain = [([*map(int, p.numer().coeffs())], int(p.denom())) for p in polynomials]
        return _restored, (frame, self.equation, response, self.determined, self.spare, *plain)


def _restored(
    frame: Frame,
    equation: Equation,
    response: Linearisation,
    determined: int,
    spare: int,
    *plain: Any,
) -> Fit:
    series, indicial = (fmpq_poly(*polynomial) for polynomial in plain)
    frame, response = replace(frame, series=series), replace(response, indicial=indicial)
    return Fit(frame, equation, response, determined, spare)


@dataclass(frozen=True)
class Misfit:
    """A solution that is not believed. If many terms fit before one that does not, its index."""

    index: int | None = None


def weigh(
    frame: Frame,
    shape: Shape,
    image: Equation,
    prime: int,
    table: Reals,
    spare: int,
    solver: Solver,
) -> Fit | Misfit | None:
    """Judge a solution modulo a prime, cheapest test first. None if it could not be lifted."""
    check = solver.budget.check
    surplus = frame.surplus(image.shape)
    informative = _informative_equations(frame, shape, image, table) - (len(image.terms) - 1)
    if min(surplus, informative) < spare:
        return Misfit()
    if frame.decoy and solver.screen(frame.decoy, image.shape) <= image.shape.x_degree:
        return Misfit()

    def misfit_at(index: int) -> Misfit:
        # Worth a remark only if most of the terms before it were spare.
        confirmed = min(surplus, informative) - (frame.used - index) >= max(spare, index / 2)
        return Misfit(index + frame.shift if confirmed else None)

    residues, plain = frame.modulo(prime, frame.used), _ordinary(frame, image)
    response = linearise(plain, residues, frame.used, check)
    if response is None or response.first + spare > frame.used:
        return Misfit()
    if (index := first_misfit(plain, residues, frame.used, response.lag, check)) is not None:
        return misfit_at(index)

    if (lifted := lift(frame, shape, image, prime, solver)) is None:
        return None
    equation = _ordinary(frame, lifted).primitive()
    if (response := linearise(equation, frame.series, frame.length, check)) is None:
        return None
    index = first_misfit(equation, frame.series, frame.length, response.lag, check)
    if index is not None:
        return None if index < frame.used else misfit_at(index)
    free = (n for n in reversed(range(frame.length)) if response.indicial(n) == 0)
    determined = max(response.first, next(free, -1) + 1)
    if frame.length - determined < spare:
        return Misfit()
    later = frame.length - frame.used
    later_informative = sum(frame.series[n] != 0 for n in range(frame.used, frame.length))
    confirmed = min(surplus + later, informative + later_informative, frame.length - determined)
    return Fit(frame, equation, response, determined, confirmed)


def _ordinary(frame: Frame, equation: Equation) -> Equation:
    return equation.from_euler() if frame.euler else equation


def _informative_equations(frame: Frame, shape: Shape, image: Equation, table: Reals) -> int:
    """How many powers of x occur in at least one term of the equation."""
    rows = {monomial: row for row, monomial in enumerate(frame.monomials(shape))}
    occurs = np.zeros(table.shape[1], bool)
    for monomial, power, _ in image.terms:
        occurs[power:] |= table[rows[monomial], : len(occurs) - power] != 0
    return int(occurs.sum())
