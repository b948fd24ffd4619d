"""A guess as plain text, as a fragment of LaTeX, and as input for SymPy."""

import textwrap
from collections.abc import Iterator
from typing import TYPE_CHECKING

from cmachine.series._guessing.shapes import KIND_NAMES, KINDS, Shape
from cmachine.series._guessing.spelling import LATEX, PYTHON

if TYPE_CHECKING:
    from cmachine.series._guessing.result import Guess

_SHAPES_SHOWN = 6
_WIDTH = 96


def plain(guess: "Guess") -> str:
    """The equation with its evidence, or a summary of the shapes."""
    if not guess.found:
        return "\n".join(_nothing(guess))
    lines = [_verdict(guess), "", f"    {guess.equation} = 0", "", _legend(guess)]
    if guess.shape and guess.shape.kind == "rational":
        lines += ["That is,", "", f"    F0 = {PYTHON.quotient(guess._equation)}", ""]
    if guess.recurrence:
        lines += [f"For n >= {guess.recurrence_start},", "", f"    {guess.recurrence} = 0", ""]
    return "\n".join([*lines, *_remarks(guess)]).rstrip()


def latex(guess: "Guess") -> str:
    """The formulas, in inline mathematics so that long ones break, with the words as comments."""
    if not guess.found:
        return _commented("%", plain(guess))
    lines = [_commented("%", "\n".join([_verdict(guess), *_remarks(guess)]))]
    term = r"a(n) x^{n} / n!" if guess.egf else f"a(n) x^{{{_exponent(guess)}}}"
    lines += [rf"$F = \sum_{{n \ge {guess.series.offset}}} {term}$ appears to satisfy"]
    lines += [f"${guess.latex()}$."]
    if guess._recurrence:
        recurrence = LATEX.recurrence(guess._recurrence)
        lines += [rf"Then, for $n \ge {guess.recurrence_start}$,", f"${recurrence} = 0$."]
    return "\n".join(lines)


def sympy_input(guess: "Guess") -> str:
    """A Python program that defines `equation` and, where there is one, `recurrence`."""
    if not guess.shape:
        return _commented("#", plain(guess))
    lines = [
        _commented("#", "\n".join([_verdict(guess), _legend(guess), *_remarks(guess)])),
        "from sympy import Eq, Function, symbols",
        "",
        'x, n = symbols("x n")',
        'F, a = symbols("F a", cls=Function)',
        *(f"F{k} = F(x)" + f".diff(x, {k})" * (k > 0) for k in range(guess.shape.order + 1)),
        f"equation = Eq({guess.equation}, 0)",
    ]
    if guess.recurrence:
        lines.append(f"recurrence = Eq({guess.recurrence}, 0)  # n >= {guess.recurrence_start}")
    return "\n".join(lines)


def _verdict(guess: "Guess") -> str:
    assert guess.kind
    assert guess.shape
    order, degree, x_degree = guess.shape.order, guess.shape.degree, guess.shape.x_degree
    sizes = [f"order {order}"] * (order > 0) + [f"degree {degree}"] * (degree > 1)
    return (
        f"Guessed, not proved: {KIND_NAMES[guess.kind]}, {', '.join([*sizes, f'x-degree {x_degree}'])}."
        f"\nIt fits all {len(guess.series):,} terms, with {guess.spare:,} to spare."
    )


def _legend(guess: "Guess") -> str:
    power = _exponent(guess)
    term = f"a(n)*x**{f'({power})' if guess.origin else power}" + "/n!" * guess.egf
    derivatives = ", and Fk is its k-th derivative" if guess.shape and guess.shape.order else ""
    return f"F0 is the sum of {term} over n >= {guess.series.offset}{derivatives}."


def _exponent(guess: "Guess") -> str:
    return f"n {'-' if guess.origin > 0 else '+'} {abs(guess.origin)}" if guess.origin else "n"


def _nothing(guess: "Guess") -> Iterator[str]:
    ending = "" if guess.complete else " before the search was stopped"
    terms = f"{len(guess.series):,} term{'s' * (len(guess.series) > 1)}"
    yield f"No equation found for {terms}{ending}."
    yield _legend(guess)
    for title, shapes in (
        ("Excluded (proved): no equation has a shape within", guess.excluded),
        ("Undecided, except for what is excluded:", guess.undecided),
    ):
        if shapes:
            yield ""
            yield f"{title} {len(shapes)} maximal shape{'s' * (len(shapes) > 1)}"
            yield from _by_kind(shapes)
    if guess.excluded or guess.undecided:
        yield ""
        yield "A shape is (order, total degree in F0 and its derivatives, degree in x)."
        yield "Larger shapes need more terms."
    yield from _remarks(guess)


def _by_kind(shapes: tuple[Shape, ...]) -> Iterator[str]:
    for kind in KINDS:
        own = [shape for shape in shapes if shape.kind == kind]
        if len(own) > _SHAPES_SHOWN:
            steps = [i * (len(own) - 1) // (_SHAPES_SHOWN - 2) for i in range(_SHAPES_SHOWN - 1)]
            shown, more = [own[i] for i in steps], f" and {len(own) - len(steps)} more"
        else:
            shown, more = own, ""
        if own:
            listed = " ".join(f"({s.order},{s.degree},{s.x_degree})" for s in shown)
            yield f"  {KIND_NAMES[kind]:<26}{listed}{more}"


def _remarks(guess: "Guess") -> Iterator[str]:
    for remark in guess.remarks:
        yield textwrap.fill(f"Note: {remark}", _WIDTH)


def _commented(mark: str, text: str) -> str:
    return "\n".join(f"{mark} {line}".rstrip() for line in text.splitlines())
