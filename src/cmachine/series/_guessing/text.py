"""A guess in words. Whatever stands between backticks in the prose is a formula."""

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

from cmachine.series._guessing.shapes import KIND_NAMES, KINDS, Shape
from cmachine.series._guessing.spelling import PYTHON

if TYPE_CHECKING:
    from cmachine.series._guessing.result import Guess

# Prose, then the formulas and the further lines of prose that are displayed below it.
Paragraph = tuple[str, tuple[str, ...], tuple[str, ...]]

_SHAPES_SHOWN = 5
_WIDTH = 100


def plain(guess: "Guess") -> str:
    """The paragraphs as text. Formulas are not wrapped, so that they can be copied."""
    return "\n\n".join(
        "\n    ".join([textwrap.fill(prose.replace("`", ""), _WIDTH), *formulas, *notes])
        for prose, formulas, notes in paragraphs(guess)
    )


def paragraphs(guess: "Guess") -> Iterator[Paragraph]:
    """The equation with its evidence, or else a summary of the shapes."""
    yield verdict(guess), (), ()
    if guess.shape:
        derivatives = ", and `F1`, `F2`, ... its derivatives" if guess.shape.order else ""
        yield f"With `F0` {_series(guess)}{derivatives}:", (f"{guess.equation} = 0",), ()
        if guess.shape.kind == "rational" and guess.shape.x_degree:
            yield "That is:", (f"F0 = {PYTHON.quotient(guess._equation)}",), ()
        if guess.recurrence:
            yield f"For `n >= {guess.recurrence_start}`:", (f"{guess.recurrence} = 0",), ()
    else:
        if guess.excluded:
            title = f"Excluded, which is proved: {_number(guess.excluded)} and all smaller ones."
            yield title, (), _by_kind(guess.excluded)
        if guess.undecided:
            yield f"Undecided: {_number(guess.undecided)}.", (), _by_kind(guess.undecided)
        if guess.excluded or guess.undecided:
            meaning = (
                "A shape is (order, total degree in the series and its derivatives, degree in `x`)"
            )
            yield f"{meaning}, for {_series(guess)}. Larger shapes need more terms.", (), ()
    for remark in guess.remarks:
        yield f"Note: {remark}", (), ()


def verdict(guess: "Guess") -> str:
    """The outcome in a line."""
    terms = f"{len(guess.series):,} term{'s' * (len(guess.series) > 1)}"
    if not (guess.kind and guess.shape):
        return (
            f"No equation found for {terms}{' before the search stopped' * (not guess.complete)}."
        )
    order, degree = guess.shape.order, guess.shape.degree
    sizes = [f"order {order}"] * (order > 0) + [f"degree {degree}"] * (degree > 1)
    shape = ", ".join([KIND_NAMES[guess.kind], *sizes, f"x-degree {guess.shape.x_degree}"])
    return f"Guessed: {shape}. It fits all {terms}, {guess.spare:,} of them spare."


def _series(guess: "Guess") -> str:
    power = f"(n {'-' if guess.origin > 0 else '+'} {abs(guess.origin)})" if guess.origin else "n"
    term = f"`a(n)*x**{power}`" + " / `n`!" * guess.egf
    return f"the sum of {term} over `n >= {guess.series.offset}`"


def _number(shapes: tuple[Shape, ...]) -> str:
    return f"{len(shapes)} maximal shape{'s' * (len(shapes) > 1)}"


def _by_kind(shapes: tuple[Shape, ...]) -> tuple[str, ...]:
    lines = []
    for kind in KINDS:
        shown = own = [shape for shape in shapes if shape.kind == kind]
        if len(own) > _SHAPES_SHOWN:
            shown = [own[i * (len(own) - 1) // (_SHAPES_SHOWN - 1)] for i in range(_SHAPES_SHOWN)]
        listed = " ".join(f"({s.order},{s.degree},{s.x_degree})" for s in shown)
        more = f" and {len(own) - len(shown)} more" * (len(own) > len(shown))
        lines += [f"{KIND_NAMES[kind]}: {listed}{more}"] if own else []
    return tuple(lines)
